"""What follows from the rules before any sentence is seen."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from chunkparse.engines.rcsg.rules import Context, Rule, Surroundings

_Fact = TypeVar("_Fact", bound=Hashable)


def reached(seeds: Iterable[str], links: Mapping[str, Iterable[str]]) -> set[str]:
    """The seeds, and all that the links lead to from them."""
    found = set(seeds)
    agenda = list(found)
    while agenda:
        for symbol in links.get(agenda.pop(), ()):
            if symbol not in found:
                found.add(symbol)
                agenda.append(symbol)
    return found


def spread(
    facts: Iterable[tuple[str, _Fact]], links: Mapping[str, Iterable[str]]
) -> dict[str, set[_Fact]]:
    """The facts of each symbol, when each is handed on along the links."""
    holders, found = defaultdict(list), defaultdict(set)
    for symbol, fact in facts:
        holders[fact].append(symbol)
    for fact, seeds in holders.items():
        for symbol in reached(seeds, links):
            found[symbol].add(fact)
    return dict(found)


def derivable(rules: Sequence[Rule], given: Iterable[str]) -> set[str]:
    """The given symbols, and those that can be made of nothing else."""
    missing, users = [len(rule.body) for rule in rules], defaultdict(list)
    for number, rule in enumerate(rules):
        for element in rule.body:
            users[element.symbol].append(number)
    found = {*given, *(rule.head.symbol for rule in rules if not rule.body)}
    agenda = list(found)
    while agenda:
        for number in users[agenda.pop()]:
            missing[number] -= 1
            if not missing[number] and (head := rules[number].head.symbol) not in found:
                found.add(head)
                agenda.append(head)
    return found


def parents(rules: Iterable[Rule], empty: set[str] | None = None) -> dict[str, set[str]]:
    """The heads above each symbol. Given the `empty` symbols, only those that it can begin."""
    found = defaultdict(set)
    for rule in rules:
        for element in rule.body:
            found[element.symbol].add(rule.head.symbol)
            if empty is not None and element.symbol not in empty:
                break
    return dict(found)


def cycles(rules: Iterable[Rule], empty: set[str]) -> dict[str, int]:
    """The symbols that may derive themselves alone, numbered alike if they derive each other."""
    below: dict[str, set[str]] = defaultdict(set)
    for rule in rules:
        solid = [element for element in rule.body if element.symbol not in empty]
        if len(solid) < 2:
            below[rule.head.symbol].update(element.symbol for element in solid or rule.body)
    try:
        TopologicalSorter(below).prepare()
    except CycleError:
        return _components(below)
    return {}


def _components(below: Mapping[str, set[str]]) -> dict[str, int]:
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    index = {symbol: number for number, symbol in enumerate(below)}
    pairs = [(a, b) for a in below for b in below[a] if b in index]
    rows, columns = ([index[pair[side]] for pair in pairs] for side in (0, 1))
    graph = coo_matrix(([1] * len(pairs), (rows, columns)), (len(index), len(index)))
    numbers = connected_components(graph, connection="strong")[1].tolist()
    return {a: numbers[index[a]] for a, b in pairs if numbers[index[a]] == numbers[index[b]]}


def contexts_at(rule: Rule, position: int, asked: Iterable[Surroundings]) -> frozenset[Context]:
    """The labels of a position, and those of the `asked` surroundings that it has."""
    found: list[Context] = list(rule.body[position].labels)

    def spells(string: tuple[str, ...], start: int) -> bool:
        part = rule.body[max(start, 0) : start + len(string)]
        return start >= 0 and string == tuple(element.symbol for element in part)

    for surroundings in asked:
        if any(spells(left, position - len(left)) for left in surroundings.left) and any(
            spells(right, position + 1) for right in surroundings.right
        ):
            found.append(surroundings)
    return frozenset(found)
