"""Files of named patterns, for `measure` and `search`, such as `data/complexity/l2sca.toml`."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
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

_TABLES = ("define", "counts", "indices")
_PIECE = re.compile(r"\$\{(\w+)\}")
_LONGEST = 100_000  # pieces that use pieces can double at each line


@dataclass(frozen=True)
class Structures:
    counts: Mapping[str, tuple[TreePattern, ...]]
    indices: Mapping[str, tuple[str, str]]
    """The counts above and below the line."""


def read_structures(path: str | os.PathLike[str] | None = None) -> Structures:
    """With no path, those of Lu's L2 Syntactic Complexity Analyzer."""
    if path is None:
        return _default_structures()
    file = str(path)
    tables = parse_toml(read_text(Path(path).expanduser()), file)
    for name, table in tables.items():
        if name not in _TABLES or not isinstance(table, dict):
            raise InputError(f"{excerpt(name)} is no table here. {nearest(name, _TABLES)}", file)
    counts = _named_patterns(tables, "counts", file)
    if WORDS not in counts:
        raise InputError(f"[counts] has no {WORDS}, which tells what a word is. Add it.", file)
    indices = {name: _ratio(name, p, counts, file) for name, p in tables.get("indices", {}).items()}
    columns = [*PLACE_COLUMNS, *SHAPE_COLUMNS, *counts, *indices]
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise InputError(f"there is a column {excerpt(twice)} already. Choose another name.", file)
    return Structures(counts, indices)


def read_patterns(path: str | os.PathLike[str]) -> dict[str, tuple[TreePattern, ...]]:
    """Read a file's `[patterns]`, its `[counts]`, and any patterns that stand above its tables."""
    file = str(path)
    tables = parse_toml(read_text(Path(path).expanduser()), file)
    loose = {name: value for name, value in tables.items() if not isinstance(value, dict)}
    for name in tables.keys() - loose.keys() - {*_TABLES, "patterns"}:
        known = ("define", "patterns", "counts")
        raise InputError(f"{excerpt(name)} is no table here. {nearest(name, known)}", file)
    tables = {name: table for name, table in tables.items() if name not in loose}
    tables["patterns"] = loose | tables.get("patterns", {})
    found = _named_patterns(tables, "patterns", file) | _named_patterns(tables, "counts", file)
    if not found or "" in found:
        raise InputError('it needs patterns with names, as in: subject = "NP > S".', file)
    return found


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
