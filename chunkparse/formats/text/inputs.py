"""The `--input` modes: from the text of a file to the sentences in it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import Literal, TypeAlias

from chunkparse.formats.io.streaming import OnFault, TextPiece, stop
from chunkparse.formats.text.bracketed import bracketed_sentence
from chunkparse.formats.text.parts import (
    InputBatch,
    InputPart,
    PartReader,
    WholePart,
    cut,
    parts_of,
    prose_parts,
)
from chunkparse.formats.treebanks.brackets import looks_like_brackets, read_brackets
from chunkparse.formats.treebanks.conll import row_groups, sentence_of
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.penn import PENN
from chunkparse.formats.treebanks.faults import with_fitting_remedy
from chunkparse.formats.treebanks.streaming import joined_text, whole_sentences
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.tokeniser import ENGLISH, raw_sentence
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.text import LINE_END
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Sentence, Tree

InputMode: TypeAlias = Literal["text", "lines", "bracketed", "tokens", "tagged", "conll", "trees"]

PartLists: TypeAlias = Iterator[Sequence[InputPart]]
"""Each list has parts that were read together, with no wait for input between them."""

_BLANK_LINE = re.compile(r"\n[ \t]*\n")
_BEFORE_TREE = re.compile(r"\n(?=\()")
# How much longer annotated text is than its words.
_CONLL_SCALE, _TREE_SCALE = 2, 4
_WORD_SIZE = 5
# Penn and Brown write word/TAG, and CLAWS and the Stanford tagger word_TAG.
_TAG_JOINTS = "/_|"


@dataclass(frozen=True)
class InputOptions:
    """How files are read: `--input`, `--encoding`, `--column` and the options like them."""

    mode: InputMode = "text"
    encoding: str | None = None
    column: str | None = None
    file_format: str | None = None
    on_fault: OnFault = stop
    notify: Callable[[str], None] = lambda message: None
    """Told what was chosen and what was skipped."""
    dialect: str | None = None
    keep: Sequence[str] = ()
    """The columns of a table that go with each of its sentences."""
    speakers: Sequence[str] = ()
    """The only speakers of a transcript whose sentences are read, if any are named."""
    table_columns: Mapping[str, tuple[str, Sequence[str]]] = field(default_factory=dict)
    """The `column` and the `keep` of single tables, by their files' names."""
    on_headings: Callable[[str, Sequence[str], int | None], None] = lambda file, names, text: None
    """Told each table's file, its headings, and the position of its text if that was found."""

    @property
    def is_for_text(self) -> bool:
        """Whether an option is set that no treebank could take."""
        return bool(self.column is not None or self.file_format or self.keep or self.speakers)


def read_sentences(
    pieces: Iterable[TextPiece], mode: InputMode, file: str, segmenter: Segmenter = ENGLISH
) -> Iterator[InputBatch]:
    """The sentences that each piece completes."""
    reader = PartReader(segmenter)
    for parts in input_parts(pieces, mode, file):
        yield list(chain.from_iterable(map(reader.read, parts)))


def input_parts(pieces: Iterable[TextPiece], mode: InputMode, file: str) -> PartLists:
    if mode == "text":
        return prose_parts(pieces, file)
    if mode == "trees":
        return tree_parts(pieces, file, PENN)
    read: Callable[[TextPiece, Segmenter], InputBatch]
    if mode == "conll":
        pieces = whole_sentences(pieces, bracketed=False)
        read, after, scale = partial(_conll, file), _BLANK_LINE, _CONLL_SCALE
    elif mode == "bracketed":
        read = partial(_bracketed_lines, file)
        after, scale = LINE_END, 1
    else:
        read = _raw_lines if mode == "lines" else partial(_token_lines, mode, file)
        after, scale = LINE_END, 1
    return (
        [WholePart(file, len(p.text) // scale, partial(read, p)) for p in cut(piece, after, scale)]
        for piece in pieces
    )


def tree_parts(pieces: Iterable[TextPiece], file: str, dialect: Dialect) -> PartLists:
    """The words and tags of trees. Penn's are read as they come, and other dialects whole."""
    if dialect is not PENN:
        trees = with_fitting_remedy(dialect.read(TreebankFile(joined_text(pieces), file)))
        yield from ([part] for part in ready_parts(_words(trees), file))
        return
    is_first = True
    for piece in whole_sentences(pieces, bracketed=True):
        parts: list[InputPart] = []
        # Where brackets do not balance, the reader needs the trees around to tell which is broken.
        plain = all(t.count("(") == t.count(")") for t in _BEFORE_TREE.split(piece.text))
        for small in cut(piece, _BEFORE_TREE, _TREE_SCALE) if plain else [piece]:
            read = partial(_penn_words, file, is_first, small)
            parts.append(WholePart(file, len(small.text) // _TREE_SCALE, read))
            is_first = False
        yield parts


def ready_parts(found: InputBatch, file: str) -> Iterator[WholePart]:
    """Return sentences that are tokenised already, as parts."""
    return parts_of(found, _size, _as_read, file)


def _size(found: Sentence | InputError) -> int:
    return _WORD_SIZE * len(found.tokens) if isinstance(found, Sentence) else 0


def _as_read(found: InputBatch, segmenter: Segmenter) -> InputBatch:
    return found


def _raw_lines(piece: TextPiece, segmenter: Segmenter) -> InputBatch:
    for number, (line, start) in enumerate(piece.placed_lines(), piece.first_line):
        yield raw_sentence(line, segmenter, start, number)


def _bracketed_lines(file: str, piece: TextPiece, segmenter: Segmenter) -> InputBatch:
    for number, (line, start) in enumerate(piece.placed_lines(), piece.first_line):
        try:
            yield bracketed_sentence(line, segmenter, start, number)
        except InputError as error:
            yield InputError(str(error), file, number)
            yield Sentence((), line=number)  # so that output line n still answers input line n


def _token_lines(mode: InputMode, file: str, piece: TextPiece, segmenter: Segmenter) -> InputBatch:
    for number, line in enumerate(piece.lines(), piece.first_line):
        yield (sentence := _line(line, mode, file, number))
        if isinstance(sentence, InputError):  # so that output line n still answers input line n
            yield Sentence((), line=number)


def _line(line: str, mode: InputMode, file: str, number: int) -> Sentence | InputError:
    if mode == "tokens":
        return Sentence(tuple(line.split()), line=number)
    words, tags = [], []
    items = line.split()
    joint = next((mark for mark in _TAG_JOINTS if all(mark in item[1:-1] for item in items)), "/")
    for item in items:
        word, _, tag = item.rpartition(joint)
        if not word or not tag:
            cause = f"{excerpt(item)} is not word/TAG. Tag every word, or use --input tokens."
            return InputError(cause, file, number)
        words.append(word)
        tags.append(tag)
    return Sentence(tuple(words), tuple(tags), line=number)


def _conll(file: str, piece: TextPiece, segmenter: Segmenter) -> InputBatch:
    for rows in row_groups(piece.lines(), piece.first_line):
        try:
            yield replace(sentence_of(rows, file), line=rows[0][0])
        except InputError as error:
            yield error


def _penn_words(file: str, is_first: bool, piece: TextPiece, segmenter: Segmenter) -> InputBatch:
    trees = _trees(piece, file)
    return _words(with_fitting_remedy(trees) if is_first else trees)


def _trees(piece: TextPiece, file: str) -> Iterator[Tree | InputError]:
    prose = (
        number
        for number, line in enumerate(piece.lines(), piece.first_line)
        if line.strip()[:1].isalnum()
    )
    if not looks_like_brackets(piece.text) and (number := next(prose, 0)):
        yield InputError("this is no bracketed tree. Choose another --input.", file, number)
    yield from read_brackets(piece.text, file, first_line=piece.first_line)


def _words(trees: Iterable[Tree | InputError]) -> InputBatch:
    for tree in trees:
        if isinstance(tree, InputError):
            yield tree
        elif (plain := normalise(tree)).tokens:
            yield Sentence(plain.tokens, plain.tags, line=tree.source and tree.source.line)
