"""Cuts a command's input into work for the executor, and puts the results together again.

A small input is read here, and only its batches of sentences are spread over the cores. For a large
one that is not enough, as splitting text and writing trees would then hold everything up. So it is
cut into stretches, and a worker does all the work of a stretch.
"""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, tee
from pathlib import Path
from typing import TYPE_CHECKING

from chunkparse.formats.text import parts
from chunkparse.pipeline.input_batching import runs_of, size_of, take
from chunkparse.pipeline.runner import Runner
from chunkparse.pipeline.tasks import Event, InputStretch, Parse, Part, Step, StretchReply, Task
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.support.threads import thread_count
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import ranked_trees

if TYPE_CHECKING:
    from chunkparse.pipeline.cluster import Cluster

LARGE = 1 << 18
"""An input is large once it has had this many characters of prose."""
BACKLOG = 1 << 15
"""This many characters must be waiting too, since a slow pipe has no use for workers."""
STRETCH_SECONDS = 0.4
"""Stretches grow or shrink to take this long, since engines differ a thousandfold in speed."""
_MOST_GROWTH = 4


class Dispatcher:
    """Runs tasks over a command's input.

    Parameters:
        jobs: Cores to use; -1 is all of them.
        runner: The model, with any cache. A task that only reads a treebank needs none.
        cluster: Where all the work is done, under `--scheduler`.
        parse: A server's queue, through which a small input's sentences then go.
    """

    def __init__(
        self,
        jobs: int,
        runner: Runner | None = None,
        cluster: "Cluster | None" = None,
        parse: Parse | None = None,
    ) -> None:
        self._jobs = thread_count(jobs)
        self._runner = runner or Runner()
        self._executor = self._runner.executor()
        self._cluster = cluster
        self._given_parse = parse
        self._seen = 0  # characters
        self._is_large = False
        self._stretch_size = parts.PART_SIZE
        self._splitter: SentenceSplitter | None = None  # after all that has been answered

    def inputs(self) -> list[Path]:
        """Return the files that it reads, which no output may replace."""
        return [path for path in (self._runner.path, self._runner.cache_path) if path]

    @contextmanager
    def runs(self, task: Task, steps: Iterable[Step | None]) -> Iterator[Iterator[Iterator[Event]]]:
        """Give the events up to each `WAIT`, in order. A model that will not do is refused now."""
        self._is_large = False
        with closing(self._executor):
            runs = map(self._measured, runs_of(steps))
            first = next(runs)
            # It is read before the check, so that the cluster gets the very model that was checked.
            model_file = self._runner.model_file() if self._cluster else b""
            # A worker checks the model for a large input, so that this process need not open it.
            remarks = self._executor.answer(task.check, None, self._jobs, self._is_large)
            for remark in remarks:
                if isinstance(remark, Exception):
                    raise remark
            if self._cluster:
                self._executor.cluster = self._cluster.share(model_file, self._runner.loader())
            yield (self._events(task, run) for run in chain([chain(remarks, first)], runs))

    def _measured(self, run: Iterator[Step]) -> Iterator[Step]:
        """Return the same steps, after a look ahead to see whether the input is large."""
        if self._is_large or self._cluster or self._jobs == 1:
            return run
        ahead = take(run, LARGE) + take(run, BACKLOG)
        sizes = [step.size for step in ahead if isinstance(step, Part)]
        self._seen += sum(sizes)
        # The largest part is work for one process anyway.
        backlog = sum(sizes) - max(sizes, default=0)
        if self._seen > LARGE and backlog >= BACKLOG:
            self._is_large = True
            # A file that cannot be read is refused here, and not in a worker's thread.
            self._runner.model_file()
            self._executor.start_processes(self._jobs)
        return chain(ahead, run)

    def _events(self, task: Task, run: Iterator[Step]) -> Iterator[Event]:
        if self._is_large or self._cluster:
            yield from self._events_by_stretches(task, run)
            return
        reader = InputStretch((), self._splitter).reader(self._runner)
        yield from task.events(self._given_parse or self._parse, self._runner, reader, run)
        self._splitter = reader.seam().end

    def _parse(self, sentences: Iterator[Sentence], options: ParseOptions) -> Iterator[list[Tree]]:
        holds_gil = not self._runner.abilities.releases_gil
        return ranked_trees(self._executor, sentences, options, self._jobs, holds_gil)

    def _events_by_stretches(self, task: Task, run: Iterator[Step]) -> Iterator[Event]:
        # The executor reads a few stretches ahead of its replies, which come in the same order.
        stretches, ahead = tee(self._stretches(run))
        with_parts = filter(_has_part, ahead)
        replies = self._executor.map(task.reply, with_parts, self._jobs, holds_gil=True)
        for stretch in stretches:
            if not _has_part(stretch):
                yield from (step for step in stretch.steps if not isinstance(step, Part))
                continue
            reply = next(replies)
            if not reply.seam.fits(self._splitter):
                # The lead-in misled the worker, so the stretch is done again from the true state.
                again = InputStretch(stretch.steps, self._splitter)
                reply = self._executor.answer(task.reply, again, self._jobs, holds_gil=True)
            self._splitter = reply.seam.after(self._splitter)
            self._stretch_size = _next_size(stretch, reply)
            yield from reply.events
        # If reading ahead has failed, the stretches have merely stopped, and this raises the fault.
        next(replies, None)

    def _stretches(self, run: Iterator[Step]) -> Iterator[InputStretch]:
        before = None
        while steps := take(run, self._stretch_size):
            if before is None:
                # Nothing is under way, so the splitter's state is known.
                yield InputStretch(steps, self._splitter)
            else:
                latest_item = self._splitter.window.item if self._splitter else ""
                yield InputStretch(steps, None, parts.lead_in(before), latest_item)
            before = steps


def _has_part(stretch: InputStretch) -> bool:
    """Return whether there is any work in it. Otherwise it has only remarks and errors."""
    return any(isinstance(step, Part) for step in stretch.steps)


def _next_size(stretch: InputStretch, reply: StretchReply) -> int:
    """Return the size in characters of a stretch that should take `STRETCH_SECONDS`."""
    growth = min(STRETCH_SECONDS / max(reply.seconds, 1e-6), _MOST_GROWTH)
    size = int(min(size_of(stretch.steps) * growth, LARGE))
    return max(size, parts.PART_SIZE)
