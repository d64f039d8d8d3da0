"""Feature templates: which columns, at which distances from an item, a learner sees."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.support.limits import MAX_FEATURES
from chunkparse.support.toml import parse_toml
from chunkparse.templates.extraction import Program, extract, program

MAX_OFFSET = 50

_OFFSET = r"[-+]?(?:\d{1,6}|context)"
_ATOM = re.compile(rf"(\w+)\[({_OFFSET})(?:\.\.({_OFFSET}))?\]")


class Atom(NamedTuple):
    """One column at one distance from the item being classified."""

    column: str
    offset: int

    def __str__(self) -> str:
        return f"{self.column}[{self.offset}]"


@dataclass(frozen=True)
class Template:
    """A list of features, each one atom or several taken together."""

    features: tuple[tuple[Atom, ...], ...]

    @property
    def names(self) -> list[str]:
        return [" ".join(map(str, feature)) or "bias" for feature in self.features]

    @cached_property
    def columns(self) -> list[str]:
        return sorted({atom.column for feature in self.features for atom in feature})

    def extract(self, columns: Mapping[str, Array], starts: Array) -> Array:
        """One row of feature values for each item. `starts` marks the sentences off."""
        used = self.columns
        table = np.empty((len(used), starts[-1]), dtype=np.int32)
        for row, name in enumerate(used):
            table[row] = columns[name]
        return self.extract_table(table, starts)

    def extract_table(self, table: Array, starts: Array) -> Array:
        """The same, from a table with one row for each of `columns`."""
        return extract(table, starts, self.program)

    @cached_property
    def program(self) -> Program:
        used = self.columns
        atoms = [[(used.index(a.column), a.offset) for a in feature] for feature in self.features]
        return program(atoms, len(used))


def parse_template(
    text: str, file: str, columns: Collection[str], context: int | None = None
) -> Template:
    """The template in the text of a TOML file, which may read only the given columns.

    >>> parse_template('features = ["tag[-1..0]", "tag[0] tag[1]"]', "t", ["tag"]).names
    ['tag[-1]', 'tag[0]', 'tag[0] tag[1]']
    """
    document = parse_toml(text, file)
    entries = document.get("features")
    if set(document) != {"features"} or not isinstance(entries, list) or not entries:
        raise InputError('a template has one key, such as features = ["word[-1..1]"].', file)
    features = []
    for entry in map(str, entries):
        try:
            features.extend(_expand(entry, columns, context))
        except ValueError as error:
            line = text[: max(text.find(entry), 0)].count("\n") + 1
            raise InputError(f"in the feature {excerpt(entry)}, {error}", file, line) from None
    if len(features) > MAX_FEATURES:
        raise InputError(f"there are over {MAX_FEATURES} features. Use fewer.", file)
    return Template(tuple(features))


def _expand(entry: str, columns: Collection[str], context: int | None) -> list[tuple[Atom, ...]]:
    if entry == "bias":
        return [()]
    choices = []
    for part in entry.split() or [""]:
        found = _ATOM.fullmatch(part)
        if not found:
            raise ValueError("each part must look like word[0], tag[-1] or tag[-2..2].")
        if found[1] not in columns:
            raise ValueError(f"there is no column {found[1]!r}. {nearest(found[1], columns)}")
        first, last = (_offset(end, context) for end in (found[2], found[3] or found[2]))
        if not -MAX_OFFSET <= first <= last <= MAX_OFFSET:
            raise ValueError(f"offsets must rise, and lie within {MAX_OFFSET} of 0.")
        choices.append([Atom(found[1], offset) for offset in range(first, last + 1)])
    if len({len(atoms) for atoms in choices}) > 1:
        raise ValueError("the ranges move together, so they must be equally long.")
    return list(zip(*choices, strict=True))


def _offset(text: str, context: int | None) -> int:
    if "context" in text and context is None:
        raise ValueError("'context' has no value for this classifier. Write a number.")
    return int(text.replace("context", str(context)))
