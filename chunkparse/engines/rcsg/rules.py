"""A grammar as it is written.

A symbol is a string in its written form: `np` a nonterminal, `[vt]` a category of the lexicon
(a terminal to Hayashi et al.), and `'word'` one word.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

ESCAPE = r"-U\+(?!D[89A-F])[0-9A-F]{4}-"
"""Spells a character that the syntax has another use for."""


class Variable(NamedTuple):
    name: str


Value: TypeAlias = str | None
"""An argument's value. None, written `_`, is unspecified and agrees with everything."""
Term: TypeAlias = Variable | Value


class Equality(NamedTuple):
    left: Term
    equal: bool
    right: Term


class Junction(NamedTuple):
    """`all` or `any` of some formulas. Negations are pushed into the comparisons."""

    conjunctive: bool
    parts: tuple["Formula", ...]


Formula: TypeAlias = Equality | Junction


class Constraint(NamedTuple):
    """Basic if it has no labels, else context-sensitive: in force under any of them."""

    labels: tuple[str, ...]
    formula: Formula


class SlashGap(NamedTuple):
    """One trace that a slash category calls for."""

    symbol: str
    arguments: tuple[Term, ...]
    anywhere: bool
    """Whether words may come before it: the gap specifier `~`."""
    within: str | None
    """The B of `//B`: a phrase that must hold the trace."""


class Element(NamedTuple):
    symbol: str
    arguments: tuple[Term, ...] = ()
    externals: tuple[Term, ...] = ()
    slash: tuple[SlashGap, ...] | None = None
    labels: tuple[str, ...] = ()
    constraints: tuple[Constraint, ...] = ()


class Surroundings(NamedTuple):
    """Holds at a position with one of `left` just before it and one of `right` just after."""

    left: tuple[tuple[str, ...], ...] = ((),)
    right: tuple[tuple[str, ...], ...] = ((),)


Context: TypeAlias = Surroundings | str
"""What a rule can ask of a position. A string is a position label."""


class Condition(NamedTuple):
    """Of a context-sensitive rule: one of `wanted` must hold, if there are any, and no `barred`."""

    wanted: frozenset[Context] = frozenset()
    barred: frozenset[Context] = frozenset()


class Rule(NamedTuple):
    head: Element
    """Its constraints are those written before the first element."""
    body: tuple[Element, ...]
    condition: Condition
    traces: bool
    """False for `==>`."""

    def constraints(self) -> Iterator[Constraint]:
        for element in (self.head, *self.body):
            yield from element.constraints

    def contexts(self) -> set[Context]:
        """All that the rule asks about."""
        labels = {label for constraint in self.constraints() for label in constraint.labels}
        return {*self.condition.wanted, *self.condition.barred, *labels}


class Place(NamedTuple):
    line: int
    column: int


@dataclass(frozen=True)
class WrittenGrammar:
    start: str
    rules: dict[Rule, Place]
    """In written order. A rule that is written twice is here once."""
    mentions: dict[str, Place]
    """Where each symbol is first used, other than as a head."""
    weight: Place | None
    """Where the first probability stands, if this is one of NLTK's PCFGs."""


def word_symbol(word: str) -> str:
    return f"'{word}'"


def is_word(symbol: str) -> bool:
    return symbol[0] == "'"


def is_category(symbol: str) -> bool:
    return symbol[0] == "["


def label_of(symbol: str) -> str:
    """A symbol without its brackets, quotes or escapes.

    >>> label_of("[vt]"), label_of("PRP-U+0024-")
    ('vt', 'PRP$')
    """
    label = symbol[1:-1] if symbol[0] in "['" else symbol
    if "-U+" not in label:
        return label
    return re.sub(ESCAPE, lambda found: chr(int(found[0][3:7], 16)), label)
