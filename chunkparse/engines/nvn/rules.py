"""The computational rules of table 9, and the nodes that they make."""

from collections.abc import Iterator
from dataclasses import dataclass

from chunkparse.engines.nvn.categories import AC, CATEGORY, SC, VC, U

RULES = {
    "1": ((AC, AC), AC),
    "2": ((SC, SC), SC),
    "3": ((VC,), SC),
    "4": ((AC,), SC),
    "5": ((VC, AC, VC), VC),
    "6": ((AC, SC), SC),
    "7": ((AC, VC), VC),
    "8": ((VC, AC), VC),
    "9": ((AC, SC), AC),
    "10": ((VC, SC), SC),
    "11": ((SC, VC), SC),
    "12": ((SC, VC, SC), SC),
    "13": ((AC,), VC),
    "14": ((SC, VC, SC), U),
    "15": ((SC, VC), U),
    "16": ((VC, SC), U),
    # Table 9 has no way to a predicate that stands alone, or to one that looks like a noun.
    "drop": ((VC,), U),
    "realize": ((SC,), VC),
}
WORD, COORDINATION = "word", "coordination"
"""In the place of a rule's name: a word's own category, and A Conj A → A."""

_NAMES = {rule: name for name, rule in RULES.items()}


@dataclass(slots=True, eq=False, repr=False)
class Constituent:
    """A constituent over the tokens from `start` up to `end`."""

    category: str
    kind: str
    """The word class that it acts as."""
    start: int
    end: int
    head: int
    rule: str = WORD
    children: tuple["Constituent", ...] = ()
    step: str = "1"
    """The step of table 5 that made it."""
    why: str = ""

    def acting_as(self, kind: str, step: str, why: str) -> "Constituent":
        """The node in another word class, under a unary rule if that is of another category."""
        if CATEGORY[kind] != self.category:
            return apply(CATEGORY[kind], (self,), 0, step, why, kind)
        self.kind = kind
        return self

    def descend(self) -> Iterator["Constituent"]:
        """This node and all below it, in written order."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children[::-1]


def apply(
    category: str,
    children: tuple[Constituent, ...],
    head: int,
    step: str,
    why: str = "",
    kind: str = "",
) -> Constituent:
    """Use the one rule that makes this category of these children. `head` is a child's index."""
    rule = _NAMES[tuple([child.category for child in children]), category]
    first, last, chief = children[0], children[-1], children[head]
    kind = kind or (chief.kind if chief.category == category else "noun")
    return Constituent(category, kind, first.start, last.end, chief.head, rule, children, step, why)


def coordinate(children: tuple[Constituent, ...], step: str, head: int = 0) -> Constituent:
    """A Conj A → A. Between utterances the conjunction may be punctuation, which is no node."""
    chief, start, end = children[head], children[0].start, children[-1].end
    return Constituent(
        chief.category, chief.kind, start, end, chief.head, COORDINATION, children, step
    )


def converts(source: str, target: str) -> bool:
    """Whether a node of one category can act as the other."""
    return source == target or ((source,), target) in _NAMES
