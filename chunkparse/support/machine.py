"""How many cores and how much memory this process may use, within a container's limits too."""

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_SYSTEM = Path("/")
_IS_LINUX = sys.platform == "linux"


@cache
def usable_cores() -> int:
    """The cores that the process may run on, or fewer if its share of processor time is less."""
    has_affinity = hasattr(os, "sched_getaffinity")
    limits = [len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1]
    for group in _control_groups("cpu"):
        share = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(share) == 2 and min(share) > 0:  # no limit is written as "max" or -1
            limits.append(math.ceil(share[0] / share[1]))
    return min(limits)


def free_memory() -> float:
    """The bytes that new processes can take. Where the system does not tell, it is infinite."""
    if not _IS_LINUX:
        import psutil

        return float(psutil.virtual_memory().available)
    limits: list[float] = [
        1024 * free for free in _stated(_SYSTEM / "proc/meminfo", "MemAvailable")
    ]
    for group in _control_groups("memory"):
        sizes = _numbers(group, "memory.max", "memory.current") or _numbers(
            group, "memory.limit_in_bytes", "memory.usage_in_bytes"
        )
        if len(sizes) == 2:
            # Files that were read lately count as used, but make way at once.
            cached = _stated(group / "memory.stat", "(?:total_)?inactive_file")
            limits.append(sizes[0] - sizes[1] + max(cached, default=0))
    return min(limits, default=math.inf)


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of Linux's control group for this process, and of all the groups above it."""
    for line in _text(_SYSTEM / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):  # version 2 names none
            top, own = _SYSTEM / "sys/fs/cgroup" / controllers, Path(group.lstrip("/"))
            yield from (top / folder for folder in (own, *own.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    return [int(word) for file in files for word in re.findall(r"-?\d+", _text(folder / file))]


def _stated(file: Path, name: str) -> list[int]:
    return [int(value) for value in re.findall(rf"(?m)^{name}:? +(\d+)", _text(file))]


def _text(file: Path) -> str:
    with suppress(OSError, ValueError):
        return file.read_text("utf-8")
    return ""
