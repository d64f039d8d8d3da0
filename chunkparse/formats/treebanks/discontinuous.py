"""Makes a tree with crossing branches continuous, by raising what a gap cuts off from the head.

From the lowest phrase up, each keeps the unbroken run of children that holds its head or, with no
marked head, the longest run. Its other children go to its parent. A word that hangs from the
root, as punctuation does, makes no gap: it joins the lowest phrase that has words on both sides.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chunkparse.support.errors import excerpt
from chunkparse.trees.escapes import escape, unescape
from chunkparse.trees.normalise import WRAPPERS
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

_NO_EDGE = frozenset({"", "-", "--", "_"})
_HEAD_EDGES = frozenset({"HD", "H", "HEAD"})
_INNER_SEPARATOR = re.compile(r"(?<=\w)[-|](?=\w)")


class GraphNode(NamedTuple):
    """A word's tag or a phrase's category, the label of the edge above it, and its parent's ID."""

    label: str
    edge: str = ""
    parent: str | None = None
    lemma: str | None = None


class GraphError(Exception):
    """The nodes make no tree."""


class _Stretch(NamedTuple):
    start: int
    end: int
    is_head: bool = False


def continuous_tree(
    words: Sequence[tuple[str, GraphNode]], phrases: Mapping[str, GraphNode], dropped: Counter[str]
) -> Tree:
    """The tree of these words, which are in the order of the text."""
    if not words:
        raise GraphError("this sentence has no word.")
    for node in (*(node for _, node in words), *phrases.values()):
        if node.parent is not None and node.parent not in phrases:
            raise GraphError(f"the parent {excerpt(node.parent)} is no phrase of this sentence.")
    roots = {None} | {key for key, node in phrases.items() if _is_virtual_root(node)}
    attached = [at for at, (_, node) in enumerate(words) if node.parent not in roots]
    below: dict[str | None, list[_Stretch]] = defaultdict(list)
    for rank, at in enumerate(attached):
        node = words[at][1]
        below[node.parent].append(_Stretch(rank, rank + 1, node.edge.upper() in _HEAD_EDGES))
    spans = []
    for key in reversed(_top_down(phrases)):
        if key in roots or not below[key]:
            continue
        node = phrases[key]
        runs = _runs(below[key])
        kept = max(runs, key=lambda run: (run.is_head, run.end - run.start))
        if len(runs) > 1:
            dropped["gaps in phrases"] += len(runs) - 1
        for run in runs:
            is_head = run is kept and node.edge.upper() in _HEAD_EDGES
            below[node.parent].append(_Stretch(run.start, run.end, is_head))
        spans.append(Span(_label(node), attached[kept.start], attached[kept.end - 1] + 1))
    spans.reverse()  # of two phrases round the same words, the outer comes first
    lemmas = tuple(node.lemma and sys.intern(unescape(node.lemma)) for _, node in words)
    return Tree(
        tuple(sys.intern(unescape(word)) for word, _ in words),
        tuple(sys.intern(escape(node.label)) for _, node in words),  # the tag $( must be written
        tuple(sorted(spans, key=lambda span: (span.start, -span.end))),
        lemmas=lemmas if any(lemmas) else None,
    )


def _is_virtual_root(node: GraphNode) -> bool:
    return node.parent is None and node.label.upper() in WRAPPERS


def _top_down(phrases: Mapping[str, GraphNode]) -> list[str]:
    children = defaultdict(list)
    for key, node in phrases.items():
        children[node.parent].append(key)
    order = list(children[None])
    for key in order:  # it grows as it is walked
        order += children[key]
    if len(order) < len(phrases):
        raise GraphError("the parents of this sentence's phrases run in a circle.")
    return order


def _runs(stretches: list[_Stretch]) -> list[_Stretch]:
    runs: list[_Stretch] = []
    for stretch in sorted(stretches):
        if runs and runs[-1].end == stretch.start:
            runs[-1] = _Stretch(runs[-1].start, stretch.end, runs[-1].is_head or stretch.is_head)
        else:
            runs.append(stretch)
    return runs


def category(label: str) -> str:
    """A label that has no function tag, spelled so that no part of it is taken for one.

    TüBa's class of a name stays after its `=`, where it is no part of the category.

    >>> category("R-SIMPX"), category("NX=ORG")
    ('R_SIMPX', 'NX=ORG')
    """
    return _INNER_SEPARATOR.sub("_", label)


def _label(node: GraphNode) -> str:
    label = node.label if node.edge in _NO_EDGE else f"{node.label}-{node.edge}"
    return sys.intern(escape(label))
