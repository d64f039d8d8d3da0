"""Gathers the sentences of many callers into batches that they share.

All that a server parses at once comes this way, from the page and from CoreNLP's routes alike.
A batch is formed here, once, and goes to the executor as it is.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from itertools import islice
from typing import NamedTuple

from chunkparse.support.errors import ChunkparseError
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import batches_of

MOST_WAITING_TOKENS = 100_000

_BATCH_TOKENS = 1000
"""It is so small that a short request never waits long behind a long one."""


class BusyError(ChunkparseError):
    """More work is waiting than the limit allows."""


class _Request(NamedTuple):
    """Part of what one caller wants, which is no larger than a batch."""

    sentences: Sequence[Sentence]
    options: ParseOptions
    ranked: Future[list[list[Tree]]]

    @property
    def tokens(self) -> int:
        return sum(len(sentence.tokens) for sentence in self.sentences)


class SharedParser:
    """A queue of requests, and the threads that answer them.

    Each thread takes all that is waiting. So batches grow with the load, and no caller waits for
    others to come.

    Parameters:
        run: Gives the trees of each sentence of a batch.
        threads: How many batches may be under way.
    """

    def __init__(self, run: Callable[[Batch], list[list[Tree]]], threads: int) -> None:
        self._run = run
        self._changed = threading.Condition()
        # The start of every request comes before the rest of any, so that a short one is quick.
        self._first_parts: deque[_Request] = deque()
        self._later_parts: deque[_Request] = deque()
        self._waiting_tokens = 0
        self._closed = False
        for _ in range(threads):
            threading.Thread(target=self._work, daemon=True).start()

    def submit(
        self, sentences: Sequence[Sentence], options: ParseOptions
    ) -> list[Future[list[list[Tree]]]]:
        """Queue the sentences, and return the future ranked trees of each part of them in turn."""
        parts = [
            _Request(part, options, Future()) for part in batches_of(iter(sentences), _BATCH_TOKENS)
        ]
        with self._changed:
            if self._waiting_tokens >= MOST_WAITING_TOKENS:
                raise BusyError(
                    f"over {MOST_WAITING_TOKENS:,} tokens are waiting to be parsed, which is the "
                    "limit. Try again shortly."
                )
            self._add(parts[:1], self._first_parts)
            self._add(parts[1:], self._later_parts)
        return [part.ranked for part in parts]

    def parse(self, sentences: Iterator[Sentence], options: ParseOptions) -> Iterator[list[Tree]]:
        """Yield the trees of each sentence, for a caller that can wait in its thread.

        Only one part is in the queue at a time, so this is never refused as too much.
        """
        queue = self._first_parts
        for part in batches_of(sentences, _BATCH_TOKENS):
            request = _Request(part, options, Future())
            with self._changed:
                self._add([request], queue)
            yield from request.ranked.result()
            queue = self._later_parts

    def close(self) -> None:
        """End the threads, and cancel what is still waiting."""
        with self._changed:
            self._closed = True
            for request in (*self._first_parts, *self._later_parts):
                request.ranked.cancel()
            self._changed.notify_all()

    def _add(self, requests: Sequence[_Request], queue: deque[_Request]) -> None:
        if self._closed:
            raise CancelledError
        self._waiting_tokens += sum(request.tokens for request in requests)
        queue.extend(requests)
        self._changed.notify(len(requests))

    def _work(self) -> None:
        while (requests := self._next_requests()) is not None:
            # A batch has one set of options, and most often all the requests have the same.
            for options in dict.fromkeys(request.options for request in requests):
                self._answer([request for request in requests if request.options == options])

    def _answer(self, requests: list[_Request]) -> None:
        """Run requests that have the same options as one batch, and give each its trees."""
        sentences = [sentence for request in requests for sentence in request.sentences]
        try:
            ranked = iter(self._run(Batch(sentences, requests[0].options)))
        except Exception as error:  # the caller must hear of it, and the thread must go on
            if len(requests) == 1:
                requests[0].ranked.set_exception(error)
                return
            # One caller's fault, such as an unknown label, must not fail the others.
            for request in requests:
                self._answer([request])
            return
        for request in requests:
            request.ranked.set_result(list(islice(ranked, len(request.sentences))))

    def _next_requests(self) -> list[_Request] | None:
        """Wait for requests, and take about a batch of them. Return None once it is closed."""
        with self._changed:
            self._changed.wait_for(lambda: self._first_parts or self._later_parts or self._closed)
            if self._closed:
                return None
            taken = []
            tokens = 0
            for queue in (self._first_parts, self._later_parts):
                while queue and tokens < _BATCH_TOKENS:
                    request = queue.popleft()
                    taken.append(request)
                    tokens += request.tokens
            self._waiting_tokens -= tokens
        # A request whose caller has gone was cancelled.
        return [request for request in taken if request.ranked.set_running_or_notify_cancel()]
