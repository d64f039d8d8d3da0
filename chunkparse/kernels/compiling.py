"""What happens when a kernel is not in the cache: a notice, and help from a second core."""

import atexit
import gc
import logging
import subprocess
import sys
from contextlib import suppress
from functools import cache
from typing import Any

from chunkparse.support.threads import thread_count

_waiting: list[tuple[str, str]] = []


def compile_alongside(module: str, function: str) -> None:
    """Have another process call this function, should a kernel turn out to need compiling.

    The function compiles kernels that this process will need later, and then finds in the cache.
    Nothing depends on it: whatever is not there in time is compiled here.
    """
    _waiting[:] = [(module, function)]


def _start_helper() -> None:
    if not _waiting or thread_count(None) == 1 or getattr(sys, "frozen", False):
        return
    module, function = _waiting.pop()
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import {function} as f; f()"
    silence: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with suppress(OSError):
        helper = subprocess.Popen(
            [sys.executable, "-P", "-c", program, *map(str, sys.path)], **silence
        )
        atexit.register(helper.wait)
        atexit.register(helper.kill)


@cache
def watch_compiling() -> None:
    """Log, once, that a kernel is being compiled, since the wait would look like a hang.

    The garbage collector rests meanwhile. It would take a tenth of the time, and find little.
    """
    from numba.core import event

    class Notice(event.Listener):
        told = False
        paused: Any = None  # the kernel for which the collector rests

        def on_start(self, started: Any) -> None:
            dispatcher = started.data["dispatcher"]
            if not dispatcher.__module__.startswith("chunkparse."):
                return
            if dispatcher.stats.cache_path:
                _start_helper()
            if gc.isenabled():
                gc.disable()
                self.paused = started.data
            if not self.told:
                self.told = True
                logging.getLogger("chunkparse").info(
                    "Compiling for this machine. That takes up to a minute, the first time only."
                )

        def on_end(self, ended: Any) -> None:
            if ended.data is self.paused:
                self.paused = None
                gc.enable()

    event.register("numba:compile", Notice())
