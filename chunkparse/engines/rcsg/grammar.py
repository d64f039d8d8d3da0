"""The compiled grammar: rules that begin alike share their positions."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from chunkparse.engines.rcsg import relations
from chunkparse.engines.rcsg.constraints import terms_of
from chunkparse.engines.rcsg.lexicon import Lexicon, Word
from chunkparse.engines.rcsg.rules import (
    Condition,
    Constraint,
    Context,
    Element,
    Rule,
    Surroundings,
    Term,
    Variable,
    WrittenGrammar,
)


class Step(NamedTuple):
    """An element, with all that the rest of its rule says about it."""

    element: Element
    contexts: frozenset[Context]
    may_be_trace: bool


@dataclass(slots=True, eq=False)
class Position:
    """The kernel position of Hayashi et al.: a place between the elements of one or more rules."""

    steps: dict[str, dict[Step, "Position"]] = field(default_factory=dict)
    """By the symbol of the next element."""
    ends: list[tuple[int, tuple[Term, ...]]] = field(default_factory=list)
    """The number and the head's arguments of each rule that ends here."""
    live: frozenset[str] = frozenset()
    """The variables that are still needed. Paths that differ only in others can merge."""


class Opening(NamedTuple):
    """What is checked before a rule is begun."""

    externals: tuple[Term, ...]
    condition: Condition
    constraints: tuple[Constraint, ...]


class CompiledGrammar:
    def __init__(self, written: WrittenGrammar) -> None:
        self.start = written.start
        traced = {g.symbol for rule in written.rules for e in rule.body for g in e.slash or ()}
        self.lexicon = Lexicon(written, traced)
        rules = self.lexicon.rules
        self.maybe_empty = relations.derivable(rules, traced)
        self.cycles = relations.cycles(rules, self.maybe_empty)
        self.begun_by = relations.parents(rules, self.maybe_empty)
        above = relations.parents(rules)

        # A goal is told only what can matter to it, so that more paths share it.
        asked = [(rule.head.symbol, context) for rule in rules for context in rule.contexts()]
        self.contexts = relations.spread(asked, self.begun_by)
        elements = [(rule, element) for rule in rules for element in rule.body]
        self.traces = relations.spread(
            ((r.head.symbol, e.symbol) for r, e in elements if r.traces and e.symbol in traced),
            above,
        )
        bare = {element.symbol for _, element in elements if not element.externals}
        heads = [rule.head for rule in rules if rule.head.symbol in bare]
        self.inherits = relations.spread(
            ((head.symbol, name) for head in heads for name in _names(head.externals)), above
        )

        self.openings: dict[str, dict[Opening, Position]] = defaultdict(dict)
        surroundings = {context for _, context in asked if isinstance(context, Surroundings)}
        for number, rule in enumerate(rules):
            self._add(number, rule, surroundings, traced)

    def _add(self, number: int, rule: Rule, asked: set[Surroundings], traced: set[str]) -> None:
        head = rule.head
        opening = Opening(head.externals, rule.condition, head.constraints)
        path = [self.openings[head.symbol].setdefault(opening, Position())]
        for place, element in enumerate(rule.body):
            contexts = relations.contexts_at(rule, place, asked) if asked else element.labels
            may_be_trace = rule.traces and element.symbol in traced and not element.slash
            step = Step(element, frozenset(contexts), may_be_trace)
            steps = path[-1].steps.setdefault(element.symbol, {})
            path.append(steps.get(step) or steps.setdefault(step, Position()))
        path[-1].ends.append((number, head.arguments))
        live = _names(head.arguments)
        for position, element in zip(path[::-1], (*rule.body[::-1], head), strict=True):
            if live:
                position.live |= live
            if element.arguments or element.externals or element.slash or element.constraints:
                live |= _variables(element)

    def viable(self, word: Word | None) -> set[str]:
        """The symbols worth trying before a word, or at the end: it begins them, or none does."""
        symbols = [entry.symbol for entry in word.entries] if word else []
        return relations.reached(symbols, self.begun_by) | self.maybe_empty


def _names(terms: Iterable[Term]) -> frozenset[str]:
    return frozenset(term.name for term in terms if isinstance(term, Variable))


def _variables(element: Element) -> frozenset[str]:
    in_gaps = (term for gap in element.slash or () for term in gap.arguments)
    checked = (term for c in element.constraints for term in terms_of(c.formula))
    return _names((*element.arguments, *element.externals, *in_gaps, *checked))
