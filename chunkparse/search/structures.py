"""Files of named patterns, for `measure` and `search`, such as `data/complexity/l2sca.toml`."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from chunkparse.formats.io.decoding import read_text
from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.support.resources import bundled
from chunkparse.support.toml import parse_toml
from chunkparse.trees.tregex.matcher import TreePattern, compile_pattern
from chunkparse.trees.tregex.parser import PatternError

WORDS = "W"
PLACE_COLUMNS = ("file", "row", "line", "sentence", "text")
SHAPE_COLUMNS = ("yngve", "frazier", "depth")
RATE_WORDS = 1000

_TABLES = ("about", "define", "patterns", "counts", "indices")
_PIECE = re.compile(r"\$\{(\w+)\}")
_LONGEST = 100_000  # pieces that use pieces can double at each line


@dataclass(frozen=True)
class Structures:
    counts: Mapping[str, tuple[TreePattern, ...]]
    indices: Mapping[str, tuple[str, str]]
    """The counts above and below the line."""
    scales: Mapping[str, int] = field(default_factory=dict)
    """What some of the indices are multiplied by, as a rate for each 1,000 words is."""
    for_penn: bool = False
    """Whether the file says that it is written for Penn's labels."""


@dataclass(frozen=True)
class PatternFile:
    patterns: dict[str, tuple[TreePattern, ...]]
    """Those that stand above the tables, those of `[patterns]`, and those of `[counts]`."""
    rated: Sequence[str]
    """The names that are not from `[counts]`."""
    indices: Mapping[str, Any]
    for_penn: bool


def read_structures(
    path: str | os.PathLike[str] | None = None, per: int = RATE_WORDS
) -> Structures:
    """Read what `measure` counts. With no path, that of Lu's L2 Syntactic Complexity Analyzer.

    A file with no W gets the usual one. Each of its `[patterns]` gets a rate for `per` words.
    """
    if path is None:
        return _default_structures()
    file = str(path)
    given = read_pattern_file(path)
    counts = given.patterns
    if WORDS not in counts:
        counts = {WORDS: _default_structures().counts[WORDS], **counts}
    indices = {name: _ratio(name, pair, counts, file) for name, pair in given.indices.items()}
    rated = given.rated if WORDS in given.patterns or indices else given.patterns
    rates = {f"{name}/{per}{WORDS}": (name, WORDS) for name in rated if name != WORDS}
    columns = [*PLACE_COLUMNS, *SHAPE_COLUMNS, *counts, *indices, *rates]
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise InputError(f"there is a column {excerpt(twice)} already. Choose another name.", file)
    return Structures(counts, indices | rates, dict.fromkeys(rates, per), given.for_penn)


def read_patterns(path: str | os.PathLike[str]) -> dict[str, tuple[TreePattern, ...]]:
    """Read a file's patterns, by their names."""
    return read_pattern_file(path).patterns


def read_pattern_file(path: str | os.PathLike[str]) -> PatternFile:
    file = str(path)
    whole = parse_toml(read_text(Path(path).expanduser()), file)
    tables = {name: value for name, value in whole.items() if isinstance(value, dict)}
    loose = {name: value for name, value in whole.items() if name not in tables}
    for name in tables:
        if name not in _TABLES:
            raise InputError(f"{excerpt(name)} is no table here. {nearest(name, _TABLES)}", file)
    tables["patterns"] = loose | tables.get("patterns", {})
    rated = _named_patterns(tables, "patterns", file)
    found = rated | _named_patterns(tables, "counts", file)
    if not found or "" in found:
        raise InputError('it needs patterns with names, as in: subject = "NP > S".', file)
    about = tables.get("about", {})
    if about not in ({}, {"labels": "penn"}):
        raise InputError('[about] takes only labels = "penn". Leave out the rest.', file)
    return PatternFile(found, list(rated), tables.get("indices", {}), for_penn=bool(about))


def _named_patterns(
    tables: Mapping[str, Any], table: str, file: str
) -> dict[str, tuple[TreePattern, ...]]:
    pieces: dict[str, str] = {}
    for name, text in tables.get("define", {}).items():
        pieces[name] = _expanded(text, pieces, f"define.{name}", file)
    return {
        name: _patterns(texts, pieces, f"{table}.{name}", file)
        for name, texts in tables.get(table, {}).items()
    }


@cache
def _default_structures() -> Structures:
    return read_structures(bundled("data", "complexity", "l2sca.toml"))


def _expanded(text: Any, pieces: Mapping[str, str], key: str, file: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{key} holds {excerpt(str(text))}. Give a pattern in quotes.", file)
    names = _PIECE.findall(text)
    for name in names:
        if name not in pieces:
            remedy = nearest(name, pieces) if pieces else "Add it to [define]."
            raise InputError(f"{key} uses ${{{name}}}, which is not defined yet. {remedy}", file)
    if len(text) + sum(len(pieces[name]) for name in names) > _LONGEST:
        raise InputError(f"{key} grows to over {_LONGEST:,} characters. Shorten it.", file)
    return _PIECE.sub(lambda found: pieces[found[1]], text)


def _patterns(
    texts: Any, pieces: Mapping[str, str], key: str, file: str
) -> tuple[TreePattern, ...]:
    listed = texts if isinstance(texts, list) else [texts]
    try:
        return tuple(compile_pattern(_expanded(text, pieces, key, file)) for text in listed)
    except PatternError as error:
        raise InputError(f"{key}, {error}", file) from None


def _ratio(name: str, pair: Any, counts: Mapping[str, Any], file: str) -> tuple[str, str]:
    match pair:
        case [str(above), str(below)]:
            for count in (above, below):
                if count not in counts:
                    cause = f"indices.{name} uses {excerpt(count)}, which is no count."
                    raise InputError(f"{cause} {nearest(count, counts)}", file)
            return above, below
    raise InputError(f'indices.{name} is no pair of counts. Write it as ["C", "T"].', file)
