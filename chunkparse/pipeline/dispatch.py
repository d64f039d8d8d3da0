"""Decides where a task runs: in this process, in worker processes or on a Dask cluster."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chunkparse.formats.io.decoding import read_bytes
from chunkparse.formats.text import parts
from chunkparse.pipeline.cache_file import CacheFile
from chunkparse.pipeline.cached_model import CachedModel
from chunkparse.pipeline.input_batching import runs_of, size_of, take
from chunkparse.pipeline.tasks import Batch, BatchReply, Event, Part, Step, Task, part_reader
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.support.errors import UsageError
from chunkparse.support.threads import ordered_map, thread_count
from chunkparse.workers.calls import Call, Workers
from chunkparse.workers.pool import WorkerPool

if TYPE_CHECKING:
    from chunkparse.models.model import Model
    from chunkparse.pipeline.cluster import Cluster

LARGE = 1 << 18
"""Worker processes start once the input has had this many characters of prose."""
BACKLOG = 1 << 15
"""They also need this many characters to be waiting, since a slow pipe has no use for them."""
BATCH_SECONDS = 0.4
"""Batches grow or shrink to take this long, since engines differ a thousandfold in speed."""
_GROWTH = 4
_MOST_WAITING = 1024


class Dispatcher:
    """Runs tasks with the model at `path`, or with one that is open already, or with none."""

    def __init__(
        self,
        jobs: int,
        path: Path | None = None,
        model: "Model | None" = None,
        cluster: "Cluster | None" = None,
        cache: Path | None = None,
        data: bytes = b"",
    ) -> None:
        """With a `cache`, every process keeps its parses in that file.

        `data` is the model's file, if that has been read already.
        """
        if cache and cluster:
            raise UsageError("a cluster's workers cannot share --cache. Leave out one of the two.")
        self.cache = cache
        self.path = path
        self._jobs, self._cluster = thread_count(jobs), cluster
        self._model: Model | CachedModel | None = model
        self._opening = threading.Lock()
        self._data, self._seen = data, 0
        if cache and path:  # now, so that a file that is no cache is refused before any work
            self._data = data or read_bytes(path)
            self._model = _open(path, cache, self._data, model)
        self._workers: Workers | None = None
        self._splitter: SentenceSplitter | None = None  # after all that has been answered
        self._batch_size = parts.PART_SIZE

    @contextmanager
    def runs(self, task: Task, steps: Iterable[Step | None]) -> Iterator[Iterator[Iterator[Event]]]:
        """The events up to each `WAIT`, in order. A model that will not do is refused at once."""
        with ExitStack() as opened:
            opened.callback(setattr, self, "_workers", None)
            runs = (self._with_workers_if_large(run, opened) for run in runs_of(steps))
            first = next(runs)
            ask = self._workers.answer if self._workers else self._answer_here
            if self._cluster and self.path:
                self._data, ask = read_bytes(self.path), self._answer_here
            remarks = ask(task.checked, None)
            for refusal in (remark for remark in remarks if isinstance(remark, Exception)):
                raise refusal
            if self._cluster:
                self._workers = self._cluster.share(
                    self._data, partial(_open, self.path, self.cache)
                )
            yield (self._events(task, run) for run in chain([chain(remarks, first)], runs))

    def _with_workers_if_large(self, run: Iterator[Step], opened: ExitStack) -> Iterator[Step]:
        if self._workers or self._cluster or self._jobs == 1:
            return run
        start, more = take(run, LARGE), take(run, BACKLOG)
        at_hand = [step.size for step in start + more if isinstance(step, Part)]
        self._seen += sum(at_hand)
        # The largest part is work for one process anyway.
        if self._seen > LARGE and sum(at_hand) - max(at_hand, default=0) >= BACKLOG:
            self._data = self._data or (read_bytes(self.path) if self.path else b"")
            load = partial(_open, self.path, self.cache)
            self._workers = pool = WorkerPool(
                self._jobs, lambda: self._data, load, self._answer_here
            )
            opened.callback(pool.close)
        return chain(start, more, run)

    def _events(self, task: Task, run: Iterator[Step]) -> Iterator[Event]:
        if self._workers:
            yield from self._from_workers(self._workers, task, run)
            return
        model = self.model_here()
        reader = part_reader(model, Batch((), self._splitter))
        yield from task.events(model, reader, run, self._jobs)
        self._splitter = reader.seam().end

    def _from_workers(self, workers: Workers, task: Task, run: Iterator[Step]) -> Iterator[Event]:
        def answer(batch: Batch) -> tuple[Batch, BatchReply | None]:
            has_part = any(isinstance(step, Part) for step in batch.steps)
            return batch, workers.answer(task, batch) if has_part else None

        for batch, reply in ordered_map(
            answer, self._batches(run), _MOST_WAITING, workers.capacity
        ):
            if reply is None:
                yield from (step for step in batch.steps if not isinstance(step, Part))
                continue
            if not reply.seam.fits(self._splitter):  # the lead-in misled the worker
                reply = workers.answer(task, Batch(batch.steps, self._splitter))
            self._splitter = reply.seam.after(self._splitter)
            growth = min(BATCH_SECONDS / max(reply.seconds, 1e-6), _GROWTH)
            self._batch_size = max(int(min(size_of(batch.steps) * growth, LARGE)), parts.PART_SIZE)
            yield from reply.events

    def _batches(self, run: Iterator[Step]) -> Iterator[Batch]:
        before = None
        while steps := take(run, self._batch_size):
            if before is None:  # nothing is under way, so the splitter is known
                yield Batch(steps, self._splitter)
            else:
                latest_item = self._splitter.window.item if self._splitter else ""
                yield Batch(steps, None, parts.lead_in(before), latest_item)
            before = steps

    def _answer_here(self, call: Call, batch: Any) -> Any:
        return call(self.model_here(), batch)

    def model_here(self) -> "Model | CachedModel | None":
        with self._opening:
            if self._model is None:
                self._model = _open(self.path, None, self._data)
            return self._model


def _open(
    path: Path | None, cache: Path | None, data: bytes, opened: "Model | None" = None
) -> "Model | CachedModel | None":
    """Open the model from its file's bytes, so that all workers agree even if the file changes."""
    if path is None:
        return None
    if cache:
        return CachedModel(CacheFile(cache), data, lambda: opened or _load(path, data))
    return _load(path, data)


def _load(path: Path, data: bytes) -> "Model":
    from chunkparse.models.model import from_bytes, load

    return from_bytes(data, path) if data else load(path)
