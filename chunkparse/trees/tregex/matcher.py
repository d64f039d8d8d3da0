"""Turns a pattern into functions, and runs them over a tree.

A part that shares no name or variable with another is a plain test of a node. Its answers are
remembered, so it costs at most the square of the tree's size. Only the other parts backtrack.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import lru_cache, partial
from itertools import compress, count
from typing import Any, NoReturn, TypeAlias

from chunkparse.support.errors import UsageError
from chunkparse.support.limits import MAX_SEARCH_STEPS
from chunkparse.support.memo import Memo
from chunkparse.trees.tregex.conditions import (
    AllOf,
    AnyOf,
    Binds,
    Captures,
    Condition,
    HasLabel,
    HasLemma,
    IsRoot,
    Negated,
    Optionally,
    Related,
    SameLabel,
    SameNode,
    asks_for_lemmas,
    within,
)
from chunkparse.trees.tregex.labels import WorkLimitError, accepts, basic_category, find, names_root
from chunkparse.trees.tregex.nodes import NumberedNodes
from chunkparse.trees.tregex.parser import parse_pattern
from chunkparse.trees.tregex.relations import CHAIN_STEPS, NUMBERED, RELATIONS, chained

VARIABLE = "%"
NO_LEMMAS = (
    "the pattern asks for a lemma, and this tree has none. Parse with lemmas=True, or give a "
    "treebank's trees a model's lemmas with model.add_lemmas(trees)."
)

Bindings: TypeAlias = Mapping[str, Any]
"""The node of each name and, under `VARIABLE` and its name, the text of each variable."""

_STEPS_A_MATCH = 50  # so that the limit on steps also bounds the memory of `every`


class _Attempt:
    """One pattern's work on one tree."""

    __slots__ = ("known", "labels", "nodes", "steps")

    def __init__(self, nodes: NumberedNodes) -> None:
        self.nodes = nodes
        self.labels = nodes.labels
        self.steps = 0
        self.known: dict[tuple[object, int], bool] = {}

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > MAX_SEARCH_STEPS:
            _give_up()


def _give_up() -> NoReturn:
    raise WorkLimitError(
        f"the pattern takes over {MAX_SEARCH_STEPS:,} steps on this tree, which is the limit. "
        "Put labels in the place of __, or use fewer back-references."
    )


_Test: TypeAlias = Callable[[_Attempt, int], bool]
_Solver: TypeAlias = Callable[[_Attempt, int, Bindings], Iterable[Bindings]]
"""Gives the bindings, extended in each way that the node meets a condition."""


class TreePattern:
    """A compiled pattern. Several threads may use one at once."""

    def __init__(self, text: str) -> None:
        self.text = text
        condition = parse_pattern(text)
        parts = list(within(condition))
        self.names = list(dict.fromkeys(p.name for p in parts if isinstance(p, Binds)))
        self.variables = list(
            dict.fromkeys(name for p in parts if isinstance(p, Captures) for _, name in p.groups)
        )
        self.needs_lemmas = asks_for_lemmas(condition)
        self._shared = {p.name for p in parts if isinstance(p, SameNode | SameLabel)}
        self._tests: dict[int, _Test] = {}
        self.condition = condition  # `_tests` is keyed by the identity of its parts
        first = (
            condition.parts[0] if isinstance(condition, AllOf) and condition.parts else condition
        )
        self._start = Memo(partial(accepts, first)) if isinstance(first, HasLabel) else None
        self._matches = self._test(condition) if self._is_plain(condition) else None
        self._solve = self._solver(condition)
        self._needed = [
            frozenset(each.literals)
            for each in self.required_labels()
            if not (each.basic or each.expressions) and all(map(str.isalnum, each.literals))
        ]
        self._needed_lemmas = [
            each.spelling.literals
            for each in self._required_parts()
            if isinstance(each, HasLemma)
            and not each.spelling.expressions
            and all(map(str.isalnum, each.spelling.literals))
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return compile_pattern, (self.text,)

    def nodes(self, tree: NumberedNodes) -> list[int]:
        """The nodes that match, in pre-order."""
        if (test := self._matches) is None:
            return [node for node, _ in self.bindings(tree)]
        attempt = _Attempt(tree)
        return [node for node in self._candidates(tree) if test(attempt, node)]

    def bindings(self, tree: NumberedNodes, every: bool = False) -> list[tuple[int, Bindings]]:
        """Each node that matches, with its first bindings or with `every` distinct one."""
        attempt = _Attempt(tree)
        found = []
        for node in self._candidates(tree):
            seen = set()
            for bound in self._solve(attempt, node, {}):
                if not every:
                    found.append((node, bound))
                    break
                if (key := frozenset(bound.items())) not in seen:
                    attempt.spend(_STEPS_A_MATCH)
                    seen.add(key)
                    found.append((node, bound))
        return found

    def may_match(self, labels: Set[str]) -> bool:
        """Whether a tree with these words, tags and labels has all that the pattern names."""
        return not any(map(labels.isdisjoint, self._needed))

    def may_match_lemmas(self, lemmas: Sequence[str | None]) -> bool:
        """Whether a tree with these lemmas has all those that the pattern names."""
        return not any(needed.isdisjoint(lemmas) for needed in self._needed_lemmas)

    def required_labels(self) -> list[HasLabel]:
        """List the descriptions that some node of every matching tree must fit, for an index."""
        parts = self._required_parts()
        return [part for part in parts if isinstance(part, HasLabel) and not names_root(part)]

    def _required_parts(self) -> Iterator[Condition]:
        """Yield the conditions that some node of every matching tree must meet."""
        agenda = [self.condition]
        while agenda:
            match agenda.pop():
                case AllOf(parts):
                    agenda += parts
                case Related(_, target):
                    agenda.append(target)
                case part:
                    yield part

    def _candidates(self, tree: NumberedNodes) -> Iterable[int]:
        if self.needs_lemmas and tree.tree.lemmas is None:
            raise UsageError(NO_LEMMAS)
        if self._start is None:
            return range(len(tree.labels))
        wanted = list(map(self._start.__getitem__, tree.labels))
        wanted[0] = True  # the root has other names too
        return compress(count(), wanted)

    def _is_plain(self, condition: Condition) -> bool:
        return not any(
            isinstance(part, SameNode | SameLabel | Captures)
            or (isinstance(part, Binds) and part.name in self._shared)
            for part in within(condition)
        )

    def _test(self, condition: Condition) -> _Test:
        if id(condition) not in self._tests:
            self._tests[id(condition)] = self._make_test(condition)
        return self._tests[id(condition)]

    def _make_test(self, condition: Condition) -> _Test:
        match condition:
            case HasLabel():
                return _label_test(condition)
            case HasLemma():
                return _lemma_test(condition)
            case IsRoot():
                return lambda attempt, node: not node
            case Related(_, target):
                return _related_test(self._related(condition), self._test(target))
            case AllOf(parts):
                return _all_test([self._test(p) for p in parts if not isinstance(p, Binds)])
            case AnyOf(parts):
                tests = list(map(self._test, parts))
                return lambda attempt, node: any(test(attempt, node) for test in tests)
            case Negated(part):
                test = self._test(part)
                return lambda attempt, node: not test(attempt, node)
        return lambda attempt, node: True  # a name, or an optional part

    def _related(self, related: Related) -> Callable[[_Attempt, int], Iterable[int]]:
        symbol = related.symbol
        number = related.number
        if related.chain is None:
            relation = RELATIONS[symbol] if number is None else NUMBERED[symbol](number)
            return lambda attempt, node: relation(attempt.nodes, node)
        step = CHAIN_STEPS[symbol]
        passes = self._test(related.chain)
        return lambda attempt, n: chained(
            step, attempt.nodes, n, partial(passes, attempt), attempt.spend
        )

    def _solver(self, condition: Condition) -> _Solver:
        if not self._is_plain(condition):
            return self._backtracker(condition)
        test = self._test(condition)
        if not any(isinstance(part, Binds) for part in within(condition)):
            return lambda attempt, node, bound: (bound,) if test(attempt, node) else ()
        solve = self._backtracker(condition)
        return lambda attempt, n, bound: solve(attempt, n, bound) if test(attempt, n) else ()

    def _backtracker(self, condition: Condition) -> _Solver:
        match condition:
            case Binds(name):
                return lambda attempt, node, bound: ({**bound, name: node},)
            case SameNode(name):
                return lambda attempt, node, bound: (bound,) if bound.get(name) == node else ()
            case SameLabel():
                return partial(_same_label, condition)
            case Captures():
                return partial(_captured, condition)
            case Related(_, target):
                return partial(_each_related, self._related(condition), self._solver(target))
            case AllOf(parts):
                plain = _all_test([self._test(part) for part in parts if self._is_plain(part)])
                return partial(_each_combination, plain, list(map(self._solver, parts)))
            case AnyOf(parts):
                solvers = list(map(self._solver, parts))
                return lambda *given: (bound for solve in solvers for bound in solve(*given))
            case Negated(part):
                return partial(_unless, self._solver(part))
            case Optionally(part):
                return partial(_if_possible, self._solver(part))
        raise AssertionError("the other conditions are plain, and bind nothing")


@lru_cache(maxsize=256)
def compile_pattern(text: str) -> TreePattern:
    return TreePattern(text)


def _label_test(description: HasLabel) -> _Test:
    accepted = Memo(partial(accepts, description))
    root = names_root(description)
    if root:
        return lambda attempt, node: not node or accepted[attempt.labels[node]]
    return lambda attempt, node: accepted[attempt.labels[node]]


def _lemma_test(description: HasLemma) -> _Test:
    accepted = Memo(partial(accepts, description.spelling))

    def test(attempt: _Attempt, node: int) -> bool:
        lemma = attempt.nodes.lemmas.get(node)
        return lemma is not None and accepted[lemma]

    return test


def _related_test(related: Callable[[_Attempt, int], Iterable[int]], target: _Test) -> _Test:
    def test(attempt: _Attempt, node: int) -> bool:
        if (found := attempt.known.get((related, node))) is not None:
            return found
        found = False
        tried = 1
        for other in related(attempt, node):
            tried += 1
            if target(attempt, other):
                found = True
                break
        attempt.spend(tried)
        attempt.known[related, node] = found
        return found

    return test


def _all_test(tests: list[_Test]) -> _Test:
    if len(tests) == 1:
        return tests[0]

    def test(attempt: _Attempt, node: int) -> bool:
        for each in tests:  # noqa: SIM110 (all() with a generator takes twice as long)
            if not each(attempt, node):
                return False
        return True

    return test


def _same_label(link: SameLabel, attempt: _Attempt, node: int, bound: Bindings) -> list[Bindings]:
    if link.name not in bound:
        return []
    one = attempt.labels[node]
    other = attempt.labels[bound[link.name]]
    same = basic_category(one) == basic_category(other) if link.basic else one == other
    return [bound] if same else []


def _captured(wanted: Captures, attempt: _Attempt, node: int, bound: Bindings) -> list[Bindings]:
    label = attempt.labels[node]
    if not (found := find(wanted.expression, basic_category(label) if wanted.basic else label)):
        return []
    extended = dict(bound)
    for group, name in wanted.groups:
        text = found[group] or ""
        if extended.setdefault(VARIABLE + name, text) != text:
            return []
    return [extended]


def _each_related(
    related: Callable[[_Attempt, int], Iterable[int]],
    solve: _Solver,
    attempt: _Attempt,
    node: int,
    bound: Bindings,
) -> Iterator[Bindings]:
    for other in related(attempt, node):
        attempt.spend()
        yield from solve(attempt, other, bound)


def _each_combination(
    plain: _Test, solvers: list[_Solver], attempt: _Attempt, node: int, bound: Bindings
) -> Iterator[Bindings]:
    # No other bindings could save a plain part that fails, so those are tried first.
    choices = [iter((bound,))] if plain(attempt, node) else []
    while choices:
        attempt.spend()
        if (chosen := next(choices[-1], None)) is None:
            choices.pop()
        elif len(choices) > len(solvers):
            yield chosen
        else:
            choices.append(iter(solvers[len(choices) - 1](attempt, node, chosen)))


def _unless(solve: _Solver, attempt: _Attempt, node: int, bound: Bindings) -> list[Bindings]:
    return [bound] if next(iter(solve(attempt, node, bound)), None) is None else []


def _if_possible(
    solve: _Solver, attempt: _Attempt, node: int, bound: Bindings
) -> Iterator[Bindings]:
    extended = None
    for extended in solve(attempt, node, bound):
        yield extended
    if extended is None:
        yield bound
