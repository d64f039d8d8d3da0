"""CoNLL-U, the dependency format of Universal Dependencies."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from chunkparse.formats.io.decoding import read_text, starts_like
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.tree import Source, Tree

_NAME = re.compile(r"\.conllu(\.(gz|bz2|xz))?$", re.IGNORECASE)
_FIRST_WORD = re.compile(
    r"(?>(?:[^\S\n]*+(?:#.*)?\n)*) *1(?:-\d+)?(?>(?:\t[^\t\n]*+){7,})$", re.MULTILINE
)
_TEXT = re.compile(r"#\s*text\s*=(.*)")
_NEW_PARAGRAPH = re.compile(r"#\s*new(?:par|doc)")
_NO_SPACE = "SpaceAfter=No"
_NO_WORD = re.compile(r"\d+[-.]\d+")
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_NUMBER = re.compile(r"[0-9]{1,9}")
_BLANK = "_"

_Line = tuple[int, str]


@dataclass(frozen=True)
class Dependencies:
    """One sentence. `heads` holds positions in `words`, and -1 for the root."""

    text: str
    words: tuple[str, ...]
    tags: tuple[str, ...]
    heads: tuple[int, ...]
    relations: tuple[str, ...]
    source: Source
    written: tuple[str, ...]
    """Each word's part of `text`. The words a and el of the multiword token al have a and l."""


def conllu_files(path: Path, encoding: str | None = None) -> list[Path]:
    """The files in a folder that are named as CoNLL-U, or a file that is named or starts so."""
    if path.is_dir():
        found = (file for file in path.glob("[!.]*") if _NAME.search(file.name))
        return sorted(file for file in found if file.is_file())
    return [path] if _is_conllu(path, encoding) else []


def _is_conllu(path: Path, encoding: str | None) -> bool:
    if _NAME.search(path.name):
        return True
    return starts_like(_FIRST_WORD, path, encoding)


def read_conllu(text: str, file: str) -> Iterator[Dependencies | InputError]:
    """Each sentence, or in its place the error that it holds."""
    for block in _blocks(text):
        try:
            yield _sentence(block, file)
        except InputError as error:
            yield error


def read_lemmatised(path: Path, encoding: str | None = None) -> list[Tree]:
    """Return a file's words, tags and lemmas, as trees with no phrases. It needs no dependencies.

    A word's tag is its treebank's own, in column 5, or else the universal one.
    """
    sentences = []
    for block in _blocks(read_text(path, encoding)):
        rows: list[list[str]] = []
        for number, line in block:
            fields = [field.strip() for field in line.split("\t")]
            if line.startswith("#") or _NO_WORD.fullmatch(fields[0]):
                continue
            if fault := _word_fault(fields, len(rows) + 1):
                raise InputError(fault, path, number)
            rows.append(fields)
        words = tuple(row[1] for row in rows)
        tags = tuple(row[3] if row[4] == _BLANK else row[4] for row in rows)
        lemmas = tuple(None if row[2] == _BLANK else row[2] for row in rows)
        sentences.append(Tree(words, tags, lemmas=lemmas, source=Source(str(path), block[0][0])))
    return sentences


class WrittenSentence(NamedTuple):
    """A sentence as it was typed: its tokens, each with whether a space follows it."""

    tokens: list[tuple[str, bool]]
    starts_paragraph: bool


def read_written(text: str, file: str) -> Iterator[WrittenSentence | InputError]:
    """Yield each sentence's tokens, or in its place its error. It needs no dependencies.

    A multiword token stays whole, unless its words spell it, as `do` and `n't` do.
    """
    for block in _blocks(text):
        try:
            yield _written(block, file)
        except InputError as error:
            yield error


def _written(block: list[_Line], file: str) -> WrittenSentence:
    rows: list[list[str]] = []
    multiwords: list[tuple[int, int, list[str]]] = []
    for number, line in block:
        fields = [field.strip() for field in line.split("\t")]
        if (span := _RANGE.fullmatch(fields[0])) and len(fields) == 10 and fields[1] != _BLANK:
            multiwords.append((int(span[1]) - 1, int(span[2]), fields))
        elif not line.startswith("#") and not _NO_WORD.fullmatch(fields[0]):
            if fault := _word_fault(fields, len(rows) + 1):
                raise InputError(fault, file, number)
            rows.append(fields)
    tokens = [(row[1], _NO_SPACE not in row[9]) for row in rows]
    for first, end, fields in reversed(multiwords):
        words = [word for word, _ in tokens[first:end]]
        if not words or not fields[1]:
            continue
        *inner, last = words if "".join(words) == fields[1] else [fields[1]]
        tokens[first:end] = [*((word, False) for word in inner), (last, _NO_SPACE not in fields[9])]
    return WrittenSentence(tokens, any(_NEW_PARAGRAPH.match(line) for _, line in block))


def _blocks(text: str) -> Iterator[list[_Line]]:
    """Yield the numbered lines of each sentence, its comments included."""
    block: list[_Line] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if line.strip():
            block.append((number, line.strip()))
            continue
        if any(not kept.startswith("#") for _, kept in block):
            yield block
        block = []


def _sentence(block: list[_Line], file: str) -> Dependencies:
    text = ""
    numbers = []
    rows: list[list[str]] = []
    multiwords: list[tuple[int, int, list[str]]] = []
    for number, line in block:
        if found := _TEXT.match(line):
            text = found[1].strip()
        fields = [field.strip() for field in line.split("\t")]
        if (span := _RANGE.fullmatch(fields[0])) and len(fields) == 10 and fields[1] != "_":
            multiwords.append((int(span[1]) - 1, int(span[2]), fields))
        elif not line.startswith("#") and not _NO_WORD.fullmatch(fields[0]):
            if fault := _fault(fields, len(rows) + 1):
                raise InputError(fault, file, number)
            rows.append(fields)
            numbers.append(number)
    heads = tuple(int(row[6]) - 1 for row in rows)
    if heads.count(-1) != 1:
        fault = f"this sentence has {heads.count(-1)} roots. Give exactly one word the head 0."
        raise InputError(fault, file, block[0][0])
    if (stray := _detached(heads)) is not None:
        fault = "this word's heads run in a circle or out of the sentence. Fix column 7."
        raise InputError(fault, file, numbers[stray])
    words, tags, relations = (tuple(row[column] for row in rows) for column in (1, 3, 7))
    written = list(words)
    spaced = [_NO_SPACE not in row[9] for row in rows]
    for first, end, fields in multiwords:
        if 0 <= first < end <= len(words):
            written[first:end] = _shares(fields[1], words[first:end])
            spaced[first:end] = [False] * (end - first - 1) + [_NO_SPACE not in fields[9]]
    if "".join(text.split()) != "".join("".join(written).split()):
        text = "".join(part + " " * space for part, space in zip(written, spaced, strict=True))
    source = Source(file, numbers[0])
    return Dependencies(text.rstrip(), words, tags, heads, relations, source, tuple(written))


def _shares(token: str, words: tuple[str, ...]) -> list[str]:
    """A multiword token cut into a part for each word. The last has what the others leave."""
    cuts = [0, *accumulate(map(len, words[:-1])), None]
    return [token[start:end] for start, end in pairwise(cuts)]


def _fault(fields: list[str], position: int) -> str | None:
    if fault := _word_fault(fields, position):
        return fault
    if not _NUMBER.fullmatch(fields[6]):
        return f"the head, {excerpt(fields[6])}, is no word's ID. Give a file with dependencies."
    return None


def _word_fault(fields: list[str], position: int) -> str | None:
    if len(fields) != 10:
        return f"CoNLL-U has 10 columns, but this line has {len(fields)}. Put tabs between them."
    if fields[0] != str(position):
        return (
            f"the ID is {excerpt(fields[0])}, not {position}. Number each sentence's words from 1, "
            "and put a blank line after it."
        )
    if not fields[1]:
        return "the word is blank. Write it in column 2."
    return None


def _detached(heads: tuple[int, ...]) -> int | None:
    """A word from which the heads do not lead to the root."""
    rooted = {-1}
    for word in range(len(heads)):
        path = set()
        while word not in rooted:
            if word in path or heads[word] >= len(heads):
                return word
            path.add(word)
            word = heads[word]
        rooted |= path
    return None
