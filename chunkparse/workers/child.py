"""One worker process, as its parent sees it."""

import logging
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from chunkparse.support.cleanup import at_abort
from chunkparse.support.platforms import apart_from_terminal
from chunkparse.workers.calls import pack
from chunkparse.workers.worker import LogMessage

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from chunkparse.workers.worker import serve; serve()"
)
_GONE = (OSError, EOFError, ValueError, pickle.UnpicklingError)
_LOG = logging.getLogger("chunkparse")
_EXIT_SECONDS = 1


class ChildProcess:
    """One process. Ctrl-C reaches only its parent, which then ends it."""

    def __init__(self, log: Callable[[int, str], object] = _LOG.log) -> None:
        self._log = log
        self._ended = False
        self._errors: IO[bytes] | None = None
        # A file, since a pipe that nobody reads would fill. Without one, only the cause is lost.
        with suppress(OSError):
            self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors or subprocess.DEVNULL,
            **apart_from_terminal(),
        )
        self._spare = at_abort(self._kill)

    def ask(self, request: object) -> Any:
        """The reply, or None if the process has failed."""
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(pack(request))
            self.process.stdin.flush()
            while isinstance(reply := pickle.load(self.process.stdout), LogMessage):
                self._log(*reply)
            return reply
        except _GONE:
            cause = self._cause()
            if not self._ended:
                _LOG.warning("A worker process failed (%s). Its work is done without it.", cause)
            self.end()
            return None

    def _cause(self) -> str:
        """How the process ended: the signal, or else the last line of its traceback."""
        try:
            status = self.process.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            status = None
        if status is not None and status < 0:
            return f"killed by signal {-status}"
        with suppress(OSError, ValueError, IndexError):
            if self._errors:
                self._errors.seek(0)
                return self._errors.read().decode(errors="replace").strip().splitlines()[-1]
        return "no readable reply" if status is None else f"exit status {status}"

    def _kill(self) -> None:
        self._ended = True
        self.process.kill()

    def end(self) -> None:
        with suppress(*_GONE), self.process:
            self._kill()
        self._spare()
        if self._errors:
            self._errors.close()


def start_child(log: Callable[[int, str], object] = _LOG.log) -> ChildProcess | None:
    """A new process or, after a warning, None."""
    if getattr(sys, "frozen", False) or not sys.executable:
        log(logging.WARNING, "A worker process could not start: there is no Python program to run.")
        return None
    try:
        return ChildProcess(log)
    except (OSError, RuntimeError) as error:
        log(logging.WARNING, f"A worker process could not start: {error}.")
        return None
