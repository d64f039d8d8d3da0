"""Processes that do all of a command's work, so that its own process never opens the model."""

import logging
import threading
import time
from collections import deque
from concurrent.futures import CancelledError
from typing import Any

from chunkparse.workers.calls import Call, Loader
from chunkparse.workers.child import ChildProcess, start_child

_FIRST_CHILDREN = 4
_START_SECONDS = 1.0
"""About what one more child costs. So much work earns it, and starting never outweighs working."""


class WorkerProcesses:
    """Up to `jobs` children, as `Workers`. What one fails to do, `fallback` does here."""

    def __init__(self, jobs: int, data: bytes, load: Loader, fallback: Call) -> None:
        self.children: list[ChildProcess] = []
        self._jobs, self._file, self._fallback = jobs, (load, data), fallback
        self._changed = threading.Condition()
        self._idle: list[ChildProcess] = []
        self._queue: deque[object] = deque()
        self._started = self._alive = 0
        self._worked = 0.0
        self._closed = False
        self._logged: set[str] = set()

    def room(self) -> int:
        return 2 * max(self._alive, 1)

    def answer(self, call: Call, batch: Any) -> Any:
        """What the call gives, which must not be None."""
        with self._changed:
            earned = min(self._jobs, _FIRST_CHILDREN + int(self._worked / _START_SECONDS))
            while self._started < earned:
                self._started, self._alive = self._started + 1, self._alive + 1
                threading.Thread(target=self._start, daemon=True).start()
            # First come, first served: answers go out in order, so the oldest holds up the rest.
            self._queue.append(turn := object())
            self._changed.wait_for(
                lambda: (self._idle and self._queue[0] is turn) or not self._alive or self._closed
            )
            self._queue.remove(turn)
            self._changed.notify_all()
            child = self._idle.pop() if self._idle else None
        if child:
            start = time.perf_counter()
            reply = child.ask((call, batch))
            self._returned(None if reply is None else child, time.perf_counter() - start)
            if reply is not None:
                return reply
        if self._closed:
            raise CancelledError
        return self._fallback(call, batch)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for child in self.children:
            child.end()

    def _start(self) -> None:
        with self._changed:  # so that `close` misses none
            child = None if self._closed else start_child(self._log_once)
            self.children += [child] if child else []
        self._returned(child if child and child.ask(self._file) else None)

    def _returned(self, child: ChildProcess | None, seconds: float = 0) -> None:
        """Take back a child that is ready for work, or None for one that is lost."""
        with self._changed:
            if child:
                self._idle.append(child)
            else:
                self._alive -= 1
            self._worked += seconds
            self._changed.notify_all()

    def _log_once(self, level: int, text: str) -> None:
        with self._changed:
            is_new = text not in self._logged
            self._logged.add(text)
        if is_new:
            logging.getLogger("chunkparse").log(level, text)
