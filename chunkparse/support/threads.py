"""How long work runs: on how many threads, and who hears of its progress."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, TypeVar

from chunkparse.support.errors import UsageError
from chunkparse.support.machine import usable_cores

_In = TypeVar("_In")
_Out = TypeVar("_Out")

Progress: TypeAlias = Callable[[str, int, int], None]
"""Told the name of a stage, the steps done and the steps in all (0 if unknown)."""


def silent(stage: str, done: int, total: int) -> None:
    """The progress listener that shows nothing."""


def thread_count(jobs: int | None) -> int:
    """The cores that `jobs` asks for, but no more than there are. None and -1 mean all."""
    if jobs is None or jobs == -1:
        return usable_cores()
    if jobs < 1:
        raise UsageError(f"jobs is {jobs}. Give 1 or more, or -1 for all cores.")
    return min(jobs, usable_cores())


def ordered_map(
    function: Callable[[_In], _Out],
    items: Iterable[_In],
    jobs: int,
    ahead: Callable[[], int] | None = None,
) -> Iterator[_Out]:
    """`map` on threads: lazy, in order, and never more than a few items ahead of the reader.

    joblib's generators run ahead without a bound, which a stream of sentences cannot afford.
    If `items` raises, the results before that point still come first. `ahead` tells how many
    items may be under way, if that is not twice `jobs`.
    """
    if jobs == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(jobs)
    pending: deque[Future[_Out]] = deque()
    source = iter(items)
    failure: Exception | None = None
    try:
        while True:
            try:
                item = next(source)
            except StopIteration:
                break
            except Exception as error:
                failure = error
                break
            pending.append(pool.submit(function, item))
            while len(pending) > (ahead() if ahead else 2 * jobs):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
        if failure is not None:
            raise failure
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@dataclass(frozen=True)
class TrainingContext:
    """The resources of one training run. None changes its result, except by rounding in torch."""

    jobs: int = 1
    progress: Progress = silent
    checkpoint: Path | None = None
    """Where an engine that trains for long keeps its state, and looks for it at the start."""

    def steps(self, stage: str, items: Sequence[_In]) -> Iterator[_In]:
        """The items one by one, each reported when it is done."""
        self.progress(stage, 0, len(items))
        for done, item in enumerate(items, 1):
            yield item
            self.progress(stage, done, len(items))

    def map(self, stage: str, function: Callable[[_In], _Out], items: Sequence[_In]) -> list[_Out]:
        """`function` of each item, on all the threads."""
        results = ordered_map(function, items, self.jobs)
        return [next(results) for _ in self.steps(stage, items)]
