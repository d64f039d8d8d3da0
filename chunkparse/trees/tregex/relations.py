"""For each relation `A r B`, the nodes B that stand in it to a node A.

Each takes constant time for each node that it gives, so that counting those limits the work.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import TypeAlias

from chunkparse.trees.tregex.nodes import WORD_SIZE, NumberedNodes

Relation: TypeAlias = Callable[[NumberedNodes, int], Iterable[int]]
_Step: TypeAlias = Callable[[NumberedNodes, int], Sequence[int]]
"""A relation that gives one node or none."""


def _parent(nodes: NumberedNodes, node: int) -> Sequence[int]:
    return (nodes.parents[node],) if node else ()


def _descendants(nodes: NumberedNodes, node: int) -> range:
    return range(node + 1, node + nodes.sizes[node])


def _words(nodes: NumberedNodes, node: int) -> Iterable[int]:
    return map(nodes.words.__getitem__, _positions(nodes, node))


def _positions(nodes: NumberedNodes, node: int) -> range:
    return range(*nodes.extent(node)) if nodes.sizes[node] > WORD_SIZE else range(0)


def _nth(number: int) -> slice:
    return slice(number - 1, number) if number > 0 else slice(number, number + 1 or None)


def _nth_word(number: int) -> Relation:
    place = _nth(number)
    return lambda nodes, node: [nodes.words[at] for at in _positions(nodes, node)[place]]


def _nth_child(number: int) -> _Step:
    place = _nth(number)
    return lambda nodes, node: nodes.children(node)[place]


def _only_child(nodes: NumberedNodes, node: int) -> Sequence[int]:
    return below if len(below := nodes.children(node)) == 1 else ()


def _head_child(nodes: NumberedNodes, node: int) -> Sequence[int]:
    return (nodes.head(node),) if nodes.sizes[node] > WORD_SIZE else ()


def _upward(down: _Step) -> _Step:
    """The parent, if `down` leads from it back to the node."""

    def related(nodes: NumberedNodes, node: int) -> Sequence[int]:
        return (above,) if node and node in down(nodes, above := nodes.parents[node]) else ()

    return related


def _repeated(step: _Step) -> Relation:
    def related(nodes: NumberedNodes, node: int) -> Iterator[int]:
        while found := step(nodes, node):
            yield (node := found[0])

    return related


def _next_sister(nodes: NumberedNodes, node: int) -> Sequence[int]:
    after = node + nodes.sizes[node]
    parents = nodes.parents
    return (after,) if after < len(parents) and parents[after] == parents[node] else ()


def _previous_sister(nodes: NumberedNodes, node: int) -> Sequence[int]:
    before = nodes.previous[node]
    return (before,) if before and nodes.parents[before] == nodes.parents[node] else ()


def _sisters(nodes: NumberedNodes, node: int) -> Iterable[int]:
    return filter(node.__ne__, nodes.children(nodes.parents[node])) if node else ()


def _later_sisters(nodes: NumberedNodes, node: int) -> Iterable[int]:
    """The farthest comes first, as in Tregex, and so is the one that gets a name."""
    return takewhile(node.__ne__, reversed(nodes.children(nodes.parents[node]))) if node else ()


def _earlier_sisters(nodes: NumberedNodes, node: int) -> Iterable[int]:
    return takewhile(node.__ne__, nodes.children(nodes.parents[node])) if node else ()


def _following(nodes: NumberedNodes, node: int) -> range:
    return range(node + nodes.sizes[node], len(nodes.sizes))


def _just_following(nodes: NumberedNodes, node: int) -> Iterator[int]:
    for after in _following(nodes, node):
        yield after
        if nodes.sizes[after] == WORD_SIZE:
            return


def _preceding(nodes: NumberedNodes, node: int) -> Iterator[int]:
    while node := nodes.previous[node]:
        yield from range(node, node + nodes.sizes[node])


def _edge_before(down: _Step) -> Relation:
    """The highest node that ends just before this one, and those that `down` leads to from it."""
    edge = _repeated(down)

    def related(nodes: NumberedNodes, node: int) -> Iterator[int]:
        if highest := nodes.previous[node]:
            yield highest
            yield from edge(nodes, highest)

    return related


_FIRST = _nth_child(1)
_LAST = _nth_child(-1)

RELATIONS: dict[str, Relation] = {
    "<": NumberedNodes.children,
    ">": _parent,
    "<<": _descendants,
    ">>": _repeated(_parent),
    "<<<": _words,
    "$": _sisters,
    "$+": _next_sister,
    "$-": _previous_sister,
    "$++": _later_sisters,
    "$--": _earlier_sisters,
    ".": _just_following,
    ",": _edge_before(_LAST),
    "..": _following,
    ",,": _preceding,
    "==": lambda nodes, node: (node,),
    "<=": lambda nodes, node: (node, *nodes.children(node)),
    ":": lambda nodes, node: range(len(nodes.sizes)),
}
for _mark, _step in {
    ",": _FIRST,
    "-": _LAST,
    "`": _LAST,
    ":": _only_child,
    "#": _head_child,
}.items():
    RELATIONS[f"<{_mark}"] = _step
    RELATIONS[f">{_mark}"] = _upward(_step)
    RELATIONS[f"<<{_mark}"] = _repeated(_step)
    RELATIONS[f">>{_mark}"] = _repeated(_upward(_step))
for _synonym, _symbol in {"$.": "$+", "$,": "$-", "$..": "$++", "$,,": "$--"}.items():
    RELATIONS[_synonym] = RELATIONS[_symbol]

NUMBERED: dict[str, Callable[[int], Relation]] = {
    "<": _nth_child,
    ">": lambda number: _upward(_nth_child(number)),
    "<<<": _nth_word,
}

# Tregex's answers show that `,+` goes down the left edge of the phrase before, although `,` goes
# down its right edge. Published counts rest on that, so it is kept.
CHAIN_STEPS: dict[str, Relation] = {**{s: RELATIONS[s] for s in "<>."}, ",": _edge_before(_FIRST)}


def chained(
    step: Relation,
    nodes: NumberedNodes,
    node: int,
    passes: Callable[[int], bool],
    spend: Callable[[], None],
) -> Iterator[int]:
    """The nodes that repeated steps reach, if every node on the way to them `passes`.

    `spend` is told of each node that is reached again, and so is not given.
    """
    seen = set()
    agenda = [node]
    while agenda:
        for reached in step(nodes, agenda.pop()):
            if reached in seen:
                spend()
            else:
                seen.add(reached)
                yield reached
                if passes(reached):
                    agenda.append(reached)
