"""A parsed pattern. Every part of one, its labels and names too, is a condition on one node."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True)
class HasLabel:
    """`NP|/^V/`: the label is one of the literals, or one of the expressions is found in it."""

    literals: frozenset[str]
    expressions: tuple[Any, ...] = ()
    basic: bool = False
    """True under `@`, which leaves out function tags and indices."""


@dataclass(frozen=True)
class HasLemma:
    """`{lemma:give}`: the node is a word, and its lemma fits as a label would."""

    spelling: HasLabel


@dataclass(frozen=True)
class IsRoot:
    """`_ROOT_`."""


@dataclass(frozen=True)
class Captures:
    """`/-(.+)/#1%i`: each group holds the same text as its variable does elsewhere."""

    expression: Any
    groups: tuple[tuple[int, str], ...]
    basic: bool = False


@dataclass(frozen=True)
class Binds:
    """The `=name` after a description."""

    name: str


@dataclass(frozen=True)
class SameNode:
    """`=name` alone: a back-reference."""

    name: str


@dataclass(frozen=True)
class SameLabel:
    """`~name`: a link."""

    name: str
    basic: bool = False


@dataclass(frozen=True)
class Related:
    """Some node in this relation to the node meets `target`."""

    symbol: str
    target: "Condition"
    number: int | None = None
    """The i of `<i`, `>i` and `<<<i`. A negative one counts from the end."""
    chain: "Condition | None" = None
    """The C of `<+(C)`."""


@dataclass(frozen=True)
class AllOf:
    """With no parts, this is `__`."""

    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Negated:
    part: "Condition"


@dataclass(frozen=True)
class Optionally:
    part: "Condition"


Condition: TypeAlias = (
    HasLabel
    | HasLemma
    | IsRoot
    | Captures
    | Binds
    | SameNode
    | SameLabel
    | Related
    | AllOf
    | AnyOf
    | Negated
    | Optionally
)

ANY_NODE = AllOf(())


def within(condition: Condition) -> Iterator[Condition]:
    """The condition and all its parts, in written order. The C of `<+(C)` is not among them."""
    agenda = [condition]
    while agenda:
        yield (found := agenda.pop())
        match found:
            case AllOf(parts) | AnyOf(parts):
                agenda += reversed(parts)
            case Negated(part) | Optionally(part) | Related(_, part):
                agenda.append(part)


def asks_for_lemmas(condition: Condition) -> bool:
    """Return whether any part of a condition describes a word by its lemma."""
    for part in within(condition):
        if isinstance(part, HasLemma):
            return True
        if isinstance(part, Related) and part.chain and asks_for_lemmas(part.chain):
            return True
    return False
