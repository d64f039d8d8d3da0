"""Parses for many callers at once, in batches that they share."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from typing import NamedTuple

from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import batches_of

MOST_WAITING_TOKENS = 100_000

_BATCH_TOKENS = 1000  # so few that a short request never waits long behind a long one


class BusyError(ChunkparseError):
    """More work is waiting than the limit allows."""


class _Request(NamedTuple):
    sentences: list[Sentence]
    tokens: int
    trees: Future[list[Tree]]


class SharedParser:
    """Each of its threads takes all that is waiting, so batches grow with the load and no caller
    waits for company."""

    def __init__(self, parse: Callable[[Iterator[Sentence]], Iterator[Tree]], threads: int) -> None:
        self._parse, self._changed = parse, threading.Condition()
        self._first_parts: deque[_Request] = deque()
        self._later_parts: deque[_Request] = deque()
        self._waiting_tokens, self._closed = 0, False
        for _ in range(threads):
            threading.Thread(target=self._work, daemon=True).start()

    def submit(self, sentences: Sequence[Sentence]) -> list[Future[list[Tree]]]:
        """Queue the sentences, and return the future trees of each part of them in turn."""
        parts = [
            _Request(part, sum(len(sentence.tokens) for sentence in part), Future())
            for part in batches_of(iter(sentences), _BATCH_TOKENS)
            if part
        ]
        with self._changed:
            if self._waiting_tokens >= MOST_WAITING_TOKENS:
                raise BusyError(
                    f"over {MOST_WAITING_TOKENS:,} tokens are waiting to be parsed, which is the "
                    "limit. Try again shortly."
                )
            self._waiting_tokens += sum(part.tokens for part in parts)
            self._first_parts += parts[:1]
            self._later_parts += parts[1:]
            self._changed.notify(len(parts))
        return [part.trees for part in parts]

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _work(self) -> None:
        while (requests := self._next_batch()) is not None:
            try:
                trees = self._parse(s for request in requests for s in request.sentences)
                for request in requests:
                    request.trees.set_result([next(trees) for _ in request.sentences])
            except Exception as error:  # its callers must hear of it, and the thread must go on
                for request in requests:
                    if not request.trees.done():
                        request.trees.set_exception(error)

    def _next_batch(self) -> list[_Request] | None:
        with self._changed:
            self._changed.wait_for(lambda: self._first_parts or self._later_parts or self._closed)
            taken, tokens = [], 0
            for queue in (self._first_parts, self._later_parts):
                while queue and tokens < _BATCH_TOKENS:
                    taken.append(request := queue.popleft())
                    tokens += request.tokens
            self._waiting_tokens -= tokens
            # A request whose caller has gone was cancelled.
            wanted = [request for request in taken if request.trees.set_running_or_notify_cancel()]
            return None if self._closed else wanted
