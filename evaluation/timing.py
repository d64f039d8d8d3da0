"""The one timer of the benchmarks, which treats every system alike.

Each is warmed up, and then they take turns, round after round, because a machine's speed drifts.
A ratio is taken within each round, and a figure is the median over the rounds.
"""

import argparse
import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import psutil

from chunkparse.kernels.compiled import Array

_Result = TypeVar("_Result")
_JAVA_COMPILERS = ("C1 Compiler", "C2 Compiler")

Clock = Callable[[], float]
wall_clock: Clock = time.perf_counter


def cpu_clock() -> float:
    """The CPU seconds of this process and all that it started, which other work does not add to.

    Java's compiler threads are left out. They work on long after a warm-up, in any system's turn.
    """
    below = sum(os.times()[2:4])
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            below += sum(child.cpu_times()[:4]) - _compiling_seconds(child)
    return below + time.process_time()


def _compiling_seconds(process: psutil.Process) -> float:
    seconds = 0.0
    for thread in process.threads():
        with suppress(OSError):  # it has ended
            name = Path(f"/proc/{process.pid}/task/{thread.id}/comm").read_text()
            if name.startswith(_JAVA_COMPILERS):
                seconds += thread.user_time + thread.system_time
    return seconds


class OwnSeconds(float):
    """What a pass returns if it has timed itself, so as to leave out its set-up."""


def timed(work: Callable[[], _Result], clock: Clock = time.process_time) -> tuple[_Result, float]:
    """The result and the seconds of work that is done once, such as training."""
    start = clock()
    result = work()
    return result, clock() - start


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this thread, and every program that it starts, on one core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@dataclass(frozen=True)
class Turns:
    rounds: int = 5
    seconds: float = 3
    """A turn is as many whole passes as fill this time, and at least one."""
    clock: Clock = cpu_clock

    def add_options(self, parser: argparse.ArgumentParser) -> None:
        """Adds --rounds and --seconds, with these values as their defaults."""
        parser.add_argument("--rounds", type=at_least_one, default=self.rounds)
        parser.add_argument("--seconds", type=float, default=self.seconds, help="of each turn")

    @classmethod
    def given(cls, options: argparse.Namespace, clock: Clock = cpu_clock) -> "Turns":
        return cls(options.rounds, options.seconds, clock)

    def turn(self, work: Callable[[], object]) -> float:
        """The seconds of one pass, as the mean over a turn."""
        start, end = self.clock(), wall_clock() + self.seconds
        passes, own = 0, 0.0
        while not passes or wall_clock() < end:
            result = work()
            passes += 1
            own += result if isinstance(result, OwnSeconds) else 0
        # A pass can be shorter than one tick of the clock.
        return max(own or self.clock() - start, 1e-9) / passes

    def times(self, systems: Mapping[str, Callable[[], object]]) -> dict[str, Array]:
        """Each system's seconds for a pass, in each round."""
        for work in systems.values():
            work()
        rounds = [list(map(self.turn, systems.values())) for _ in range(self.rounds)]
        return dict(zip(systems, np.array(rounds).T, strict=True))

    def speeds(
        self,
        systems: Mapping[str, Callable[[Sequence[Any]], object]],
        shares: Sequence[Sequence[Any]],
        warm_up: Sequence[Any],
    ) -> dict[str, Array]:
        """Each system's items a second, in a round for each share of the items."""
        for work in systems.values():
            self.turn(partial(work, warm_up))
        rounds = [
            [len(share) / self.turn(partial(work, share)) for work in systems.values()]
            for share in shares
        ]
        return dict(zip(systems, np.array(rounds).T, strict=True))

    def shares(self, items: Sequence[Any]) -> list[Sequence[Any]]:
        """The items dealt out to the rounds, so that a slow peer goes through them only once."""
        return [items[first :: self.rounds] for first in range(min(self.rounds, len(items)))]


def at_least_one(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("give 1 or more")
    return int(text)


def median(values: Array, decimals: int = 0) -> str:
    return f"{np.median(values):,.{decimals}f}"


def with_spread(values: Array, decimals: int = 1) -> str:
    """The median, and in brackets the least and the most."""
    least, most = (f"{value:,.{decimals}f}" for value in (values.min(), values.max()))
    return f"{median(values, decimals)} ({least} to {most})"


def ratio(values: Array, baseline: Array, decimals: int = 1) -> str:
    """Round by round. The baseline's own is 1."""
    return "1" if values is baseline else with_spread(values / baseline, decimals)
