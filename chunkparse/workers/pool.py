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
_BYTES_TO_RUN = 300 << 20
_COPIES_OF_MODEL = 5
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

    At first this process does the work, and a child is started for each `START_SECONDS` of it, so
    that a short input pays for none.
    """

    def __init__(
        self, jobs: int, model_file: Callable[[], bytes], load: Loader, here: Call
    ) -> None:
        self.jobs = jobs
        self.owner = os.getpid()
        self.children: list[ChildProcess] = []
        self._model_file = cache(model_file)
        self._load = load
        self._here = here
        self._log_once = cache(logging.getLogger("chunkparse").log)
        # This condition guards all that follows.
        self._changed = threading.Condition()
        self._idle: list[ChildProcess] = []
        self._queue: deque[object] = deque()  # a token for each batch that waits for its turn
        self._starts_at_once = False
        self._busy_here = False
        self._closed = False
        self._started = 0  # children, with those that have failed
        self._starting = 0  # children that are still opening the model
        self._ready = 0  # children that have opened it, and are alive
        self._fitting: float | None = None  # how many children the memory holds
        self._batches = 0
        self._worked = 0.0  # seconds of work that more children would have sped up
        weakref.finalize(self, _end_all, self.children, self.owner)

    def start_at_once(self) -> None:
        """Start the first few children with the next batch, and leave all the work to them.

        This process then need never open the model.
        """
        with self._changed:
            self._starts_at_once = True

    def capacity(self) -> int:
        return 2 * max(self._starting + self._ready, 1)

    def answer(self, call: Call, batch: Any) -> Any:
        """Return what the call gives for the batch. A call must never give None."""
        child = self._wait_for_turn()
        start = time.perf_counter()
        reply = None
        try:
            reply = child.ask((call, batch)) if child else self._here(call, batch)
        finally:
            self._finished(child, reply is not None, time.perf_counter() - start)
        if reply is not None:
            return reply
        if self._closed:
            raise CancelledError
        # The child has failed. If the batch was at fault, that is now raised here.
        return self._here(call, batch)

    def _wait_for_turn(self) -> ChildProcess | None:
        """Return the child that is to do the caller's batch, or None if this process is."""
        turn = object()

        def may_go() -> bool:
            # First come, first served: answers go out in order, so the oldest holds up the rest.
            return self._queue[0] is turn and (bool(self._idle) or self._may_work)

        with self._changed:
            self._start_those_earned()
            self._queue.append(turn)
            self._changed.wait_for(lambda: self._closed or may_go())
            self._queue.remove(turn)
            self._changed.notify_all()
            if self._closed:
                raise CancelledError
            if self._idle:
                return self._idle.pop()
            self._busy_here = True
            return None

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        _end_all(self.children, self.owner)

    @property
    def _may_work(self) -> bool:
        """Whether this process should do the next batch, since no child is idle."""
        if self._busy_here:
            return False
        if self._starts_at_once:
            return self._starting + self._ready == 0
        return self._ready < self.jobs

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
        earned = int(self._worked / START_SECONDS)
        if self._starts_at_once:
            earned += _FIRST_WORKERS
        if earned and self._fitting is None:
            needed = _BYTES_TO_RUN + _COPIES_OF_MODEL * len(self._model_file())
            self._fitting = free_memory() / needed
            if self._fitting < self.jobs:
                message = f"The free memory holds {max(int(self._fitting), 0)} worker processes."
                self._log_once(logging.INFO, f"{message} No more are started.")
        while self._started + 1 <= min(self.jobs, earned, self._fitting or 0):
            self._started += 1
            self._starting += 1
            threading.Thread(target=self._start, daemon=True).start()

    def _start(self) -> None:
        with self._changed:  # so that `close` misses none
            child = None if self._closed else start_child(self._log_once)
            if child:
                self.children.append(child)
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
