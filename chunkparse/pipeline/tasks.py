"""All that a command does between a part of its input and the answers, in whichever process."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby, tee
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from chunkparse.formats.text.parts import PartReader, ProsePart, Seam, WholePart, split_part
from chunkparse.formats.treebanks.parts import TreebankPart
from chunkparse.pipeline.cached_model import CachedModel
from chunkparse.pipeline.remarks import one_analysis_remark
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.segmenting.tokeniser import ENGLISH
from chunkparse.support.errors import ChunkparseError, InputError
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.support.text import encoded
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Sentence, Tree

if TYPE_CHECKING:
    from chunkparse.models.model import Model

BAD_SENTENCE, BAD_TREE = "malformed sentence", "tree"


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


Event: TypeAlias = Answers | Remark | BadInput | HasSentence | Exception
"""What takes effect in the main process, in the order of the input."""

Part: TypeAlias = WholePart | ProsePart | TreebankPart
Step: TypeAlias = Part | Event


@dataclass(frozen=True)
class Batch:
    """Steps for a worker, with the splitter before them or, if that is not known yet, a lead-in."""

    steps: Sequence[Step]
    splitter: SentenceSplitter | None = None
    lead_in: Sequence[ProsePart] = ()
    list_item: str = ""


class BatchReply(NamedTuple):
    events: list[Event]
    seam: Seam
    seconds: float


@dataclass(frozen=True)
class Task:
    """What a command does with each sentence or tree. For workers, its functions must pickle."""

    answer: Callable[[Any], Any]
    """From a treebank's tree, or from an analysis, to an answer, a `BadInput` or None."""
    analyse: "Callable[[Model, Iterator[Sentence], int], Iterator[Any]] | None" = None
    """Gives each sentence's analysis, on so many jobs. A treebank needs none."""
    join: Callable[[list[Any]], list[Any]] = list
    """Makes fewer answers that have the same effect, to spare the main process."""
    check: "Callable[[Model], str] | None" = None
    """Refuses a model that cannot do this, or gives a remark on it."""
    names_files: bool = False
    normalises: bool = False
    """Whether a treebank's trees are normalised first."""

    def checked(self, model: "Model", _: object = None) -> list[Event]:
        try:
            remark = self.check(model) if self.check else ""
        except ChunkparseError as error:
            return [error]
        return [Remark(remark)] if remark else []

    def events(
        self, model: Any, reader: PartReader, steps: Iterable[Step], jobs: int
    ) -> Iterator[Event]:
        """The steps, lazily, with what comes of each part in its place."""
        found, ahead = tee(self._read(steps, reader))
        given: Iterator[Any] = (each for each in ahead if isinstance(each, Sentence | Tree))
        analyses = self.analyse(model, given, jobs) if self.analyse else given
        for each in found:
            if not isinstance(each, Sentence | Tree):
                yield each
            elif isinstance(answer := self.answer(next(analyses)), BadInput):
                yield answer
            else:
                yield Answers([] if answer is None else [answer])

    def __call__(self, model: Any, batch: Batch) -> BatchReply:
        """Answer one batch, as a worker does."""
        start = time.perf_counter()
        reader = part_reader(model, batch)
        events: list[Event] = []
        try:
            for event in self.events(model, reader, batch.steps, 1):
                events.append(event)  # one by one, to keep those before a fault
        except ChunkparseError as error:
            events.append(error)
        return BatchReply(list(self._joined(events)), reader.seam(), time.perf_counter() - start)

    def _joined(self, events: Iterable[Any]) -> Iterator[Event]:
        for kind, group in groupby(events, type):
            if kind is Answers:
                same = list(group)
                yield Answers(self.join([v for each in same for v in each.values]), len(same))
            else:
                yield from group

    def _read(self, steps: Iterable[Step], reader: PartReader) -> Iterator[Sentence | Tree | Event]:
        has_sentence = None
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
                if found.tokens and has_sentence != step.file:
                    yield HasSentence(has_sentence := step.file)
                if len(found.tokens) > MAX_TOKENS:
                    yield _too_long(found, step.file)
                yield replace(found, file=step.file) if self.names_files else found

    def _trees(self, part: TreebankPart) -> Iterator[Tree | BadInput]:
        for tree in part.trees():
            if isinstance(tree, InputError):
                yield BadInput(tree, BAD_TREE)
            elif (tree := normalise(tree) if self.normalises else tree).tokens:
                yield tree


def _too_long(sentence: Sentence, file: str) -> Remark:
    return Remark(
        f"warning: {file}: a sentence has {len(sentence.tokens):,} tokens, and the limit is "
        f"{MAX_TOKENS:,}, so its tree is flat. Split it, or check --input."
    )


def part_reader(model: "Model | CachedModel | None", batch: Batch) -> PartReader:
    """Make a reader that stands at the start of a batch, and tokenises as the model does."""
    split = model.split_part if isinstance(model, CachedModel) else split_part
    return PartReader(segmenter(model), batch.splitter, batch.lead_in, batch.list_item, split)


def segmenter(model: "Model | CachedModel | None") -> Segmenter:
    """Return the model's own tokeniser if it has one, and else the English one."""
    if isinstance(model, CachedModel):
        has_own = model.fact("has a tokeniser", lambda real: not segmenter(real).is_english)
        model = model.model if has_own else None
    return model._segmenter if model else ENGLISH


@dataclass(frozen=True)
class Parsing:
    """A task's `analyse` that gives a tree or, with `kbest` or `as_lists`, a list of trees."""

    beam: int | None = None
    kbest: int | None = None
    function_tags: bool = False
    as_lists: bool = False

    def check(self, model: "Model | CachedModel") -> str:
        if isinstance(model, CachedModel):
            return model.fact(f"remark on {self._options}", self.check)
        self._ranked(1, model, ())  # it refuses bad options before it reads a sentence
        return one_analysis_remark(model, self.beam, self.kbest)

    def __call__(
        self, model: "Model | CachedModel", sentences: Iterator[Sentence], jobs: int
    ) -> Iterator[Any]:
        if isinstance(model, CachedModel):
            ranked = model.ranked(self._options, partial(self._ranked, jobs), sentences, jobs)
        else:
            ranked = self._ranked(jobs, model, sentences)
        return ranked if self.as_lists or self.kbest is not None else (one for (one,) in ranked)

    @property
    def _options(self) -> str:
        return f"beam={self.beam} kbest={self.kbest} function_tags={self.function_tags}"

    def _ranked(
        self, jobs: int, model: "Model", sentences: Iterable[Sentence]
    ) -> Iterator[list[Tree]]:
        beam, tags = self.beam, self.function_tags
        if self.kbest is not None:
            return model.kbest_many(sentences, self.kbest, jobs, beam=beam, function_tags=tags)
        return ([tree] for tree in model.parse_many(sentences, jobs, beam=beam, function_tags=tags))


def chunks_of(model: "Model", sentences: Iterator[Sentence], jobs: int) -> Iterator[Tree]:
    return model.chunk_many(sentences, jobs)


def joined_bytes(texts: list[str]) -> list[bytes]:
    return [b"".join(map(encoded, texts))]
