"""The trees behind `search` and `measure`: a treebank's as they are, or parses of text."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.formats.treebanks.parts import TreebankPart, treebank_parts
from chunkparse.formats.treebanks.reader import ReadReport
from chunkparse.formats.treebanks.sniffing import is_treebank, starts_treebank
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.input_batching import Source
from chunkparse.pipeline.reader import SentenceReader
from chunkparse.pipeline.remarks import reading_remarks
from chunkparse.pipeline.tasks import BAD_TREE, BadInput, Task
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.threads import Progress, thread_count
from chunkparse.trees.parse_options import checked_options
from chunkparse.trees.tree import Tree, location

_Answer = TypeVar("_Answer")


class TreeSource:
    """Tells each FILE argument to be a treebank or text by its content, unless the options say.

    Parameters:
        reader: The files, and how to read them.
        has_mode: Whether the user chose the reader's input mode.
        parser: Gives the dispatcher with the model. It is only called if there is text.
        jobs: Cores to use for a treebank.
        show_progress: Opens a display of progress, if it is told that the terminal is free.
        function_tags: Whether text is parsed with those.
    """

    def __init__(
        self,
        reader: SentenceReader,
        has_mode: bool,
        parser: Callable[[], Dispatcher],
        jobs: int,
        show_progress: Callable[[bool], AbstractContextManager[Progress]],
        function_tags: bool = False,
    ) -> None:
        options = reader.options
        says_text = has_mode and options.mode != "trees"
        says_text |= options.is_for_text
        says_trees = bool(dialect_named(options.dialect) or options.mode == "trees")
        if says_text and says_trees:
            raise UsageError(
                "--dialect and --input trees are for treebanks, and --column, --keep, --speaker, "
                "--file-format and any other --input for text. Give options of one kind."
            )
        self._annotated = says_trees if says_trees or says_text else None
        self._reader = reader
        self._options = options
        self._jobs = thread_count(jobs)
        self._parser = cache(parser)
        self._function_tags = function_tags
        self._show_progress = show_progress
        self.expects_text = False
        """Whether the user gave options that only text needs, and should hear if there is none."""
        self.title = reader.title
        self.kept = options.keep
        self.may_mix = reader.several and not (says_trees or options.keep)
        """Whether some of the trees may have speakers, and others none."""
        self.files: list[str] = self._reader.files_read
        """Those read so far, with or without a sentence."""

    @property
    def trees(self) -> int:
        """How many have been answered."""
        return self._reader.answered

    def inputs(self) -> list[Path]:
        return self._reader.inputs()

    def answers(
        self,
        work: Callable[[Tree], _Answer | None],
        busy: bool = False,
        plain: bool = False,
        join: Callable[[list[_Answer]], list[_Answer]] = list,
    ) -> Iterator[Iterator[_Answer]]:
        """`work` of each tree, less the Nones, in batches that come without waiting for input.

        A treebank's trees are as annotated, or normalised if `plain`. `work` and `join` are
        as in a `Task`. `busy` tells that the terminal is not free for a progress bar.
        """
        reader = self._reader
        reading = ReadReport(files=self.files)
        answer = partial(_answer, work)
        with ExitStack() as opened, self._show_progress(not (busy or reader.typed)) as progress:
            for annotated, sources in groupby(reader.sources(opened), self._is_treebank):
                if annotated:
                    steps = reader.steps(sources, partial(self._parts, reading))
                    task = Task(answer, join=join, normalises=plain)
                    answering = Dispatcher(self._jobs).runs(task, steps)
                else:
                    options = checked_options(function_tags=self._function_tags)
                    task = Task(answer, options, join, names_files=True)
                    answering = reader.sentence_runs(self._parser(), task, sources)
                with answering as runs:
                    yield from (reader.answers(run, progress, "Trees") for run in runs)
        for remark in reading_remarks(reading):
            reader.tell(remark)
        if reading.dialects and not (self.trees or reader.skipped[BAD_TREE]):
            reader.tell("warning: no tree was found. Check --input and --dialect.")
        reader.tell_skipped(BAD_TREE)
        if self.expects_text and not self._parser.cache_info().currsize:
            reader.tell("The input is a treebank, so no model was used.")

    def _is_treebank(self, source: Source) -> bool:
        if self._annotated is not None:
            return self._annotated
        if isinstance(source, Path):
            return is_treebank(source, self._options.encoding)
        with source.open() as stream:
            start = b"" if not stream or stream.isatty() else stream.peek()
        return starts_treebank(start, source.name, self._options.encoding)

    def _parts(self, reading: ReadReport, source: Source) -> Iterator[list[TreebankPart]]:
        on_fault = partial(self._reader.on_fault, noun=BAD_TREE)
        for part in treebank_parts(
            source, reading, self._options.encoding, self._options.dialect, on_fault
        ):
            yield [part]


def _answer(work: Callable[[Tree], _Answer], tree: Tree) -> _Answer | BadInput:
    try:
        return work(tree)
    except InputError as error:
        file, line, _ = location(tree)
        return BadInput(InputError(str(error), file, line), BAD_TREE)
