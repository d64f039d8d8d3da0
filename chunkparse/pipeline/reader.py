"""Turns a list of files into steps for a task, and makes the task's events take effect in order."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chunkparse.formats.io.decoding import check_encoding
from chunkparse.formats.io.discovery import files_under, is_archive
from chunkparse.formats.io.streaming import STANDARD_INPUT
from chunkparse.formats.text.files import FileReader, InputOptions
from chunkparse.models.bundled import MODELS_BY_LANGUAGE
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.input_batching import (
    WAIT,
    Source,
    is_on_disk,
    is_ready,
    opened_source,
    with_waits,
)
from chunkparse.pipeline.remarks import skipped_remark
from chunkparse.pipeline.runner import Runner
from chunkparse.pipeline.tasks import (
    BAD_SENTENCE,
    Answers,
    BadInput,
    Event,
    FirstTokens,
    HasSentence,
    ModelLanguage,
    Part,
    Remark,
    Step,
    Task,
)
from chunkparse.segmenting.languages import LanguageWatch
from chunkparse.support.errors import ChunkparseError, InputError
from chunkparse.support.platforms import end_of_input_keys
from chunkparse.support.text import count
from chunkparse.support.threads import Progress, silent
from chunkparse.trees.tree import Sentence

if TYPE_CHECKING:
    from chunkparse.models.model import Model


class SentenceReader:
    """The sentences of a command's files, as parts that any process can read.

    Reading runs ahead of the answers. So what it has to say, and its faults, wait among the parts,
    and take effect in `answers`, after all that came before them.
    """

    def __init__(self, files: Sequence[str] | None, options: InputOptions, skip_bad: bool) -> None:
        """With no files it reads standard input. `options.notify` hears every remark."""
        self.files = files or [STANDARD_INPUT]
        self.options = options
        self.skip_bad = skip_bad
        self.tell = options.notify
        self.skipped: Counter[str] = Counter()
        self.answered = 0
        self.files_read: list[str] = []
        self._due: list[Event] = []
        self._watch = LanguageWatch(MODELS_BY_LANGUAGE)
        check_encoding(options.encoding)
        self.paths = [Path(file) for file in self.files if file != STANDARD_INPUT]
        for path in self.paths:
            if not path.exists():
                raise InputError("there is no such file. Check the path.", path)
        self.several = len(self.files) > 1 or any(p.is_dir() or is_archive(p) for p in self.paths)

    @property
    def typed(self) -> bool:
        return STANDARD_INPUT in self.files and bool(sys.stdin) and sys.stdin.isatty()

    @property
    def title(self) -> str:
        """The input, for the heading of a page."""
        names = ["standard input" if file == STANDARD_INPUT else file for file in self.files]
        return ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1:,} more"

    def inputs(self) -> list[Path]:
        """Every file that will be read, the one behind standard input included."""
        found = [f for path in self.paths for f in (files_under(path) if path.is_dir() else [path])]
        return found + [Path("/dev/stdin")] * (STANDARD_INPUT in self.files)

    def sentences(self, model: "Model") -> list[Sentence]:
        """All of them, tokenised as for this model."""
        from chunkparse.models.model import row_of

        task = Task(lambda sentence: sentence, names_files=self.several)
        dispatcher = Dispatcher(1, Runner(row=row_of(model)))
        with self.sentence_runs(dispatcher, task) as runs:
            return list(chain.from_iterable(map(self.answers, runs)))

    @contextmanager
    def sentence_runs(
        self, dispatcher: Dispatcher, task: Task, sources: Iterable[Source] | None = None
    ) -> Iterator[Iterator[Iterator[Event]]]:
        """The task's events for the sources, or else for all files. Each run goes to `answers`."""
        options = replace(
            self.options,
            on_fault=self.on_fault,
            notify=lambda message: self._due.append(Remark(message)),
        )
        self._file_reader = files = FileReader(options, self.files_read)
        if self.typed:
            options.notify(f"Type sentences, and end with {end_of_input_keys()}.")
        with ExitStack() as opened:
            steps = self.steps(sources or self.sources(opened), files.read)
            yield opened.enter_context(dispatcher.runs(task, steps))
        self._warn(self._watch.close())
        for remark in files.closing_remarks():
            self.tell(remark)
        self.tell_skipped(BAD_SENTENCE)

    def sources(self, opened: ExitStack) -> Iterator[Source]:
        return (opened_source(argument, opened) for argument in self.files)

    def steps(
        self, sources: Iterable[Source], read: Callable[[Source], Iterable[Sequence[Part]]]
    ) -> Iterator[Step | None]:
        """The parts that `read` gives, with a `WAIT` wherever reading on might have to wait."""
        has_pipe = not all(map(is_on_disk, self.files))
        try:
            for source in sources:
                if not is_ready(source):
                    yield from [*self._take_due(), WAIT]
                yield from with_waits(([*self._take_due(), *p] for p in read(source)), source)
                yield from self._take_due()
                if has_pipe:  # merely to open one, or to look at its start, may wait
                    yield WAIT
        except (ChunkparseError, OSError) as error:
            yield from [*self._take_due(), error]

    def on_fault(self, error: InputError, noun: str = "") -> None:
        if not self.skip_bad:
            raise error
        self._due.append(BadInput(error, noun))

    def _take_due(self) -> list[Event]:
        due = self._due
        self._due = []
        return due

    def answers(
        self, run: Iterable[Event], progress: Progress = silent, stage: str = ""
    ) -> Iterator[Any]:
        """Yield the answers in order.

        Print each warning, and raise or count each error, when its turn comes.
        """
        for event in run:
            if isinstance(event, Answers):
                yield from event.values
                self.answered += event.sentences
                progress(stage, self.answered, 0)
            elif isinstance(event, HasSentence):
                self._file_reader.with_sentence.add(event.file)
            elif isinstance(event, ModelLanguage):
                self._watch.code = event.code
            elif isinstance(event, FirstTokens):
                self._warn(self._watch.hear(event.tokens, event.file))
            elif isinstance(event, Remark):
                self.tell(event.message)
            elif isinstance(event, BadInput):
                if not self.skip_bad:
                    raise event.error
                self.tell(skipped_remark(event.error))
                self.skipped[event.noun] += 1
            else:
                raise event

    def _warn(self, warning: str | None) -> None:
        if warning:
            self.tell(f"warning: {warning}")

    def tell_skipped(self, noun: str) -> None:
        if self.skipped[noun]:
            self.tell(f"Skipped {count(self.skipped[noun], noun)}.")
