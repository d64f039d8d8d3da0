"""The one place that decides where batches run: here, in threads, in processes or on a cluster."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Generic, TypeVar

from chunkparse.support.threads import ordered_map
from chunkparse.workers.calls import Workers
from chunkparse.workers.pool import WorkerPool

_Held = TypeVar("_Held")
_Work = TypeVar("_Work")
_Answer = TypeVar("_Answer")

_MOST_WAITING_THREADS = 1024
"""A thread of this process waits for each batch that is elsewhere, so a cluster needs many."""


class Executor(Generic[_Held]):
    """Runs calls on something that every process holds a copy of, such as a model's row of parts.

    | When | The calls run |
    |---|---|
    | There is a cluster. | On its workers. |
    | There is one job. | Here, in the caller's thread. |
    | They release the GIL. | Here, in threads. |
    | They hold the GIL. | In worker processes, and here until those are ready. |

    A call and its work travel as pickles, so a call must be a module's function or the like.

    Parameters:
        held: This process's copy.
        saved: Gives the bytes from which `load` makes a copy in another process.
        load: Makes that copy. It travels as a pickle too.
        cluster: A cluster's workers, which have their copies already.
    """

    def __init__(
        self,
        held: _Held,
        saved: Callable[[], bytes],
        load: Callable[[bytes], _Held],
        cluster: Workers | None = None,
    ) -> None:
        self.held = held
        self.cluster = cluster
        self.pool: WorkerPool | None = None
        self._saved = saved
        self._load = load
        self._lock = threading.Lock()

    def map(
        self,
        call: Callable[[_Held, _Work], _Answer],
        batches: Iterable[_Work],
        jobs: int,
        holds_gil: bool,
    ) -> Iterator[_Answer]:
        """Yield what the call gives for each batch, in order, with a few batches under way."""
        workers = self._workers(jobs, holds_gil)
        if workers is None:
            return ordered_map(partial(call, self.held), batches, jobs)
        ask = partial(workers.answer, call)
        if workers is self.cluster:
            return ordered_map(ask, batches, _MOST_WAITING_THREADS, workers.capacity)
        # Each process has a batch in hand and another waiting, so that it never runs dry.
        return ordered_map(ask, batches, 2 * jobs + 1, workers.capacity)

    def answer(
        self, call: Callable[[_Held, _Work], _Answer], batch: _Work, jobs: int, holds_gil: bool
    ) -> _Answer:
        """Return what the call gives for one batch. Up to `jobs` threads may wait here at once."""
        workers = self._workers(jobs, holds_gil)
        if workers is None:
            return call(self.held, batch)
        return workers.answer(call, batch)

    def start_processes(self, jobs: int) -> None:
        """Have the worker processes start at once, since much work is known to be waiting.

        Otherwise they start one by one, as the work done so far earns them.
        """
        if self.cluster is None and jobs > 1:
            self._own_pool(jobs).start_at_once()

    def close(self) -> None:
        """End the worker processes. They also end when the executor does."""
        with self._lock:
            pool = self.pool
            self.pool = None
        if pool:
            pool.close()

    def _workers(self, jobs: int, holds_gil: bool) -> Workers | None:
        """Return who does the calls, or None if this process does."""
        if self.cluster:
            return self.cluster
        if jobs > 1 and holds_gil:
            return self._own_pool(jobs)
        return None

    def _own_pool(self, jobs: int) -> WorkerPool:
        with self._lock:
            # A fork must not use its parent's children.
            if self.pool is None or self.pool.owner != os.getpid():
                # The pool does not refer to this executor, so it ends as soon as that is dropped.
                here = partial(_call_on, self.held)
                self.pool = WorkerPool(jobs, self._saved, self._load, here)
            self.pool.jobs = max(self.pool.jobs, jobs)
            return self.pool


def _call_on(held: _Held, call: Callable[[_Held, _Work], _Answer], batch: _Work) -> _Answer:
    return call(held, batch)
