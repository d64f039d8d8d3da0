"""The pool of worker processes, for work that threads cannot spread over the cores.

The pool is our own because it must work while it starts, and end without a word. That of
`multiprocessing` also runs the user's script again, and neither it nor joblib's can be made
inside a user's pool.
"""

import logging
import os
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import cache
from typing import Any

from chunkparse.support.machine import free_memory
from chunkparse.workers.calls import Call, Loader
from chunkparse.workers.child import ChildProcess, start_child

START_SECONDS = 1.0
"""Seconds that a worker takes to start. One more is started for each such period of work."""

_FIRST_WORKERS = 4
_BYTES_TO_RUN, _COPIES_OF_MODEL = 300 << 20, 5
"""A worker needs about so many bytes for Python and its libraries, and so many times its model's
file: as received, unpacked, and in the engine's own form."""


class WorkerPool:
    """Child processes that each hold the model. It offers `calls.Workers`.

    If a child fails, this process does its batch, so a fault of the engine is raised just as it
    would be without children. They end with `close`, or with the pool.

    Parameters:
        jobs: The most children to start. Fewer are started if the free memory would not hold them.
        model_file: Gives the bytes that `load` opens in each child.
        load: Opens the model.
        here: Does a call in this process.
        is_open_here: Whether this process has the model open. Then it works too until all the
            children are ready, and none starts before there has been enough work. Otherwise the
            first few start at once, and this process need never open the model.
    """

    def __init__(
        self,
        jobs: int,
        model_file: Callable[[], bytes],
        load: Loader,
        here: Call,
        is_open_here: bool = False,
    ) -> None:
        self.jobs, self.owner = jobs, os.getpid()
        self.children: list[ChildProcess] = []
        self._model_file, self._load, self._here = cache(model_file), load, here
        self._is_open_here, self._busy_here = is_open_here, False
        self._changed = threading.Condition()
        self._idle: list[ChildProcess] = []
        self._queue: deque[object] = deque()
        self._started = self._starting = self._ready = self._batches = 0
        self._fitting: float | None = None  # how many children the memory holds
        self._worked, self._closed = 0.0, False
        self._log_once = cache(logging.getLogger("chunkparse").log)
        weakref.finalize(self, _end_all, self.children, self.owner)

    def capacity(self) -> int:
        return 2 * max(self._starting + self._ready, 1)

    def answer(self, call: Call, batch: Any) -> Any:
        """What the call gives for the batch, which must not be None."""
        with self._changed:
            self._start_those_earned()
            # First come, first served: answers go out in order, so the oldest holds up the rest.
            self._queue.append(turn := object())
            self._changed.wait_for(
                lambda: self._closed or (self._queue[0] is turn and (self._idle or self._may_work))
            )
            self._queue.remove(turn)
            self._changed.notify_all()
            if self._closed:
                raise CancelledError
            child = self._idle.pop() if self._idle else None
            self._busy_here |= child is None
        start, reply = time.perf_counter(), None
        try:
            reply = child.ask((call, batch)) if child else self._here(call, batch)
        finally:
            self._finished(child, reply is not None, time.perf_counter() - start)
        if reply is None and self._closed:
            raise CancelledError
        return self._here(call, batch) if reply is None else reply

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        _end_all(self.children, self.owner)

    @property
    def _may_work(self) -> bool:
        """Whether this process should do the next batch, since no child is idle."""
        wanted = self._ready < self.jobs if self._is_open_here else not self._starting + self._ready
        return wanted and not self._busy_here

    def _finished(self, child: ChildProcess | None, succeeded: bool, seconds: float) -> None:
        with self._changed:
            if child is None:
                self._busy_here = False
            elif succeeded:
                self._idle.append(child)
            else:
                self._ready -= 1
            # The first batch may load dictionaries, which tells nothing of the work to come.
            # Nor would more children speed up a batch that no other was waiting for.
            if self._batches and (self._queue or child):
                self._worked += seconds
            self._batches += 1
            self._changed.notify_all()

    def _start_those_earned(self) -> None:
        earned = _FIRST_WORKERS * (not self._is_open_here) + int(self._worked / START_SECONDS)
        if earned and self._fitting is None:
            needed = _BYTES_TO_RUN + _COPIES_OF_MODEL * len(self._model_file())
            self._fitting = free_memory() / needed
            if self._fitting < self.jobs:
                message = f"The free memory holds {max(int(self._fitting), 0)} worker processes."
                self._log_once(logging.INFO, f"{message} No more are started.")
        while self._started + 1 <= min(self.jobs, earned, self._fitting or 0):
            self._started, self._starting = self._started + 1, self._starting + 1
            threading.Thread(target=self._start, daemon=True).start()

    def _start(self) -> None:
        with self._changed:  # so that `close` misses none
            child = None if self._closed else start_child(self._log_once)
            self.children += [child] if child else []
        has_model = child and child.ask((self._load, self._model_file()))
        with self._changed:
            self._starting -= 1
            if child and has_model:
                self._ready += 1
                self._idle.append(child)
            self._changed.notify_all()


def _end_all(children: list[ChildProcess], owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        for child in children:
            child.end()
