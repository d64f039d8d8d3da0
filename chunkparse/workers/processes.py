"""Runs an engine of plain Python on several cores, which threads cannot do.

The pool is our own because it must work while it starts, and end without a word. That of
`multiprocessing` also runs the user's script again, and neither it nor joblib's can be made
inside a user's pool.
"""

import os
import threading
import time
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from chunkparse.engines.protocol import Parser
from chunkparse.trees.tree import Sentence
from chunkparse.workers.calls import BatchCall, Loader
from chunkparse.workers.child import ChildProcess, start_child

PATIENCE = 1.0
"""The seconds of work after which more is likely enough to pay for starting processes."""


def _end_all(children: list[ChildProcess], owner: int) -> None:
    if os.getpid() == owner:  # and not a fork of it
        for child in children:
            child.end()


class ProcessPool:
    """Answers batches here until there has been enough work, and then in child processes.

    The children last as long as this object. If one fails, this process does its batch, so a
    fault of the engine is raised just as it would be without them.
    """

    def __init__(self, engine: Parser, file: Callable[[], bytes], load: Loader) -> None:
        self.owner = os.getpid()
        self.children: list[ChildProcess] = []
        self._engine, self._file, self._load = engine, file, load
        self._changed = threading.Condition()
        self._idle: list[ChildProcess] = []
        self._started = self._ready = self._waiting = 0
        self._busy_here = False
        self._worked: float | None = None
        weakref.finalize(self, _end_all, self.children, self.owner)

    def answer(self, jobs: int, call: BatchCall, sentences: Sequence[Sentence]) -> list[Any]:
        """What the call gives. `jobs` threads should ask at once."""
        with self._changed:
            if (self._worked or 0) >= PATIENCE:
                # The last child waits for the first, so that starting takes no core from us.
                for _ in range(self._started, jobs if self._ready else jobs - 1):
                    self._started += 1
                    trial = (call, sentences[:1])
                    threading.Thread(target=self._start, args=(trial,), daemon=True).start()
            self._waiting += 1
            self._changed.wait_for(
                lambda: self._idle or not (self._busy_here or self._ready >= jobs)
            )
            self._waiting -= 1
            child = self._idle.pop() if self._idle else None
            self._busy_here |= child is None
        if child is None:
            return self._answer_here(call, sentences)
        answers = child.ask((call, sentences))
        with self._changed:
            if answers is None:
                self._ready -= 1
            else:
                self._idle.append(child)
            self._changed.notify_all()
        return call(self._engine, sentences) if answers is None else answers

    def _answer_here(self, call: BatchCall, sentences: Sequence[Sentence]) -> list[Any]:
        start = time.perf_counter()
        try:
            return call(self._engine, sentences)
        finally:
            with self._changed:
                # The first batch may load dictionaries, which tells nothing of the work to come.
                # Nor would children speed up a batch that no other was waiting for.
                spent = time.perf_counter() - start if self._waiting else 0
                self._worked = 0 if self._worked is None else self._worked + spent
                self._busy_here = False
                self._changed.notify_all()

    def _start(self, trial: tuple[BatchCall, Sequence[Sentence]]) -> None:
        if (child := start_child()) is None:
            return
        self.children.append(child)
        if child.ask((self._load, self._file())) and child.ask(trial) is not None:
            with self._changed:
                self._ready += 1
                self._idle.append(child)
                self._changed.notify_all()
