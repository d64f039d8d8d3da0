"""All that a command does between a part of its input and the answers, in whichever process."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, tee
from typing import Any, NamedTuple, TypeAlias, cast

from chunkparse.formats.text.parts import PartReader, ProsePart, Seam, WholePart
from chunkparse.formats.treebanks.parts import TreebankPart
from chunkparse.pipeline.runner import Runner
from chunkparse.segmenting.languages import SAMPLE_TOKENS
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.support.errors import ChunkparseError, InputError
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.support.text import encoded
from chunkparse.trees.normalise import normalise
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import ranked_trees

BAD_SENTENCE = "malformed sentence"
BAD_TREE = "tree"


class Answers(NamedTuple):
    values: list[Any]
    sentences: int = 1
    """How many sentences or trees they answer."""


class Remark(NamedTuple):
    message: str


class BadInput(NamedTuple):
    """A fault that ends the command or, under `--skip-bad`, is told and counted as one `noun`."""

    error: InputError
    noun: str


class HasSentence(NamedTuple):
    file: str


class ModelLanguage(NamedTuple):
    code: str | None


class FirstTokens(NamedTuple):
    """A sentence from the start of a file or of a stretch, by which its language is judged."""

    tokens: tuple[str, ...]
    file: str


Event: TypeAlias = (
    Answers | Remark | BadInput | HasSentence | ModelLanguage | FirstTokens | Exception
)
"""What takes effect in the main process, in the order of the input."""

Part: TypeAlias = WholePart | ProsePart | TreebankPart
Step: TypeAlias = Part | Event


Parse: TypeAlias = Callable[[Iterator[Sentence], ParseOptions], Iterator[list[Tree]]]
"""Gives the trees of each sentence, lazily and in order."""


@dataclass(frozen=True)
class InputStretch:
    """Steps for a worker, with the splitter before them or, if that is not known yet, a lead-in.

    Attributes:
        steps: A stretch of the input.
        splitter: The sentence splitter as the text before has left it.
        lead_in: The text just before, from which the worker guesses that state.
        list_item: The latest number of a list, which may lie further back than the lead-in.
    """

    steps: Sequence[Step]
    splitter: SentenceSplitter | None = None
    lead_in: Sequence[ProsePart] = ()
    list_item: str = ""

    def reader(self, runner: Runner) -> PartReader:
        """Make a reader that stands at the stretch's start, and segments as the model does."""
        return PartReader(
            runner.segmenter, self.splitter, self.lead_in, self.list_item, runner.split_part
        )


class StretchReply(NamedTuple):
    """What comes of a stretch, the splitter's state at its two ends, and the time that it took."""

    events: list[Event]
    seam: Seam
    seconds: float


@dataclass(frozen=True)
class Task:
    """What a command does with each sentence or tree. For workers, its functions must pickle.

    Attributes:
        answer: Takes a sentence's best tree, and gives an answer, a `BadInput` or None.
        options: How the sentences are parsed. With None nothing is, and `answer` takes each
            sentence, or each tree of a treebank, as it was read.
        join: Makes fewer answers that have the same effect, to spare the main process.
        takes_ranked: Whether `answer` takes the list of a sentence's trees, and not only the best.
        names_files: Whether each sentence is told its file.
        normalises: Whether a treebank's trees are normalised first.
    """

    answer: Callable[[Any], Any]
    options: ParseOptions | None = None
    join: Callable[[list[Any]], list[Any]] = list
    takes_ranked: bool = False
    names_files: bool = False
    normalises: bool = False

    def check(self, runner: Runner, _: None) -> list[Event]:
        """Return the error if the model cannot do this task, or else any remark on its options."""
        try:
            abilities = runner.abilities
            if self.options is None:
                return []
            abilities.check(self.options)
        except ChunkparseError as error:
            return [error]
        remark = abilities.remark_on(self.options)
        return [ModelLanguage(abilities.language), *([Remark(remark)] if remark else [])]

    def events(
        self, parse: Parse, runner: Runner, reader: PartReader, steps: Iterable[Step]
    ) -> Iterator[Event]:
        """Yield the steps, lazily, with what comes of each part in its place."""
        # The parser reads a few batches ahead, while remarks must wait for their turn.
        found, ahead = tee(self._read(steps, runner, reader))
        to_answer = self._to_answer(parse, ahead)
        for each in found:
            if not isinstance(each, Sentence | Tree):
                yield each
                continue
            answer = self.answer(next(to_answer))
            if isinstance(answer, BadInput):
                yield answer
            else:
                yield Answers([] if answer is None else [answer])
        # If reading ahead has failed, `found` has merely stopped, and this raises the fault.
        next(to_answer, None)

    def _to_answer(self, parse: Parse, found: Iterator[Any]) -> Iterator[Any]:
        """Return what `answer` takes, for each sentence or tree among all that was found."""
        given = (each for each in found if isinstance(each, Sentence | Tree))
        if self.options is None:
            return given
        ranked = parse(cast(Iterator[Sentence], given), self.options)
        return ranked if self.takes_ranked else (trees[0] for trees in ranked)

    def reply(self, runner: Runner, stretch: InputStretch) -> StretchReply:
        """Do all the work of one stretch, as a worker does."""
        start = time.perf_counter()
        reader = stretch.reader(runner)
        parse = partial(ranked_trees, runner.executor(), jobs=1, holds_gil=False)
        events: list[Event] = []
        try:
            for event in self.events(parse, runner, reader, stretch.steps):
                events.append(event)  # one by one, to keep those before a fault
        except ChunkparseError as error:
            events.append(error)
        seconds = time.perf_counter() - start
        return StretchReply(list(self._joined(events)), reader.seam(), seconds)

    def _joined(self, events: Iterable[Any]) -> Iterator[Event]:
        for kind, group in groupby(events, type):
            if kind is Answers:
                same = list(group)
                yield Answers(self.join([v for each in same for v in each.values]), len(same))
            else:
                yield from group

    def _read(
        self, steps: Iterable[Step], runner: Runner, reader: PartReader
    ) -> Iterator[Sentence | Tree | Event]:
        has_sentence = None
        sampled = 0
        for step in steps:
            if isinstance(step, TreebankPart):
                yield from self._trees(step)
                continue
            if not isinstance(step, WholePart | ProsePart):
                yield step
                continue
            for found in reader.read(step):
                if isinstance(found, InputError):
                    yield BadInput(found, BAD_SENTENCE)
                    continue
                if found.brackets and (refusal := self._refusal(found, runner, step.file)):
                    yield refusal
                    # An empty sentence stays, so that output line n still answers input line n.
                    found = Sentence((), line=found.line, row=found.row, metadata=found.metadata)
                if found.tokens and has_sentence != step.file:
                    has_sentence = step.file
                    sampled = 0
                    yield HasSentence(step.file)
                if sampled < SAMPLE_TOKENS:
                    sampled += len(found.tokens)
                    yield FirstTokens(found.tokens, step.file)
                if len(found.tokens) > MAX_TOKENS:
                    yield _too_long(found, step.file)
                yield replace(found, file=step.file) if self.names_files else found

    def _refusal(self, sentence: Sentence, runner: Runner, file: str) -> Event | None:
        """Return the error, if the model cannot obey the sentence's given brackets."""
        if not runner.abilities.recipe:
            return None  # There is no model. The sentences are only read.
        try:
            runner.abilities.check_brackets(sentence, self.options or ParseOptions())
        except InputError as error:
            return BadInput(InputError(str(error), file, sentence.line), BAD_SENTENCE)
        except ChunkparseError as error:
            return error
        return None

    def _trees(self, part: TreebankPart) -> Iterator[Tree | BadInput]:
        for tree in part.trees():
            if isinstance(tree, InputError):
                yield BadInput(tree, BAD_TREE)
                continue
            if self.normalises:
                tree = normalise(tree)
            if tree.tokens:
                yield tree


def _too_long(sentence: Sentence, file: str) -> Remark:
    return Remark(
        f"warning: {file}: a sentence has {len(sentence.tokens):,} tokens, and the limit is "
        f"{MAX_TOKENS:,}, so its tree is flat. Split it, or check --input."
    )


def joined_bytes(texts: list[str]) -> list[bytes]:
    """Return many answers as one, which the main process can write as it is."""
    return [b"".join(map(encoded, texts))]
