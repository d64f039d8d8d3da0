"""What a picture shows of a tree, whatever its style and its format."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from chunkparse.trees.normalise import WRAPPERS
from chunkparse.trees.span import Span, parents
from chunkparse.trees.tree import NO_LABEL, ROOT, Tree, as_written

StyleName: TypeAlias = Literal["plain", "textbook"]

NO_TAG = ""


@dataclass(frozen=True)
class DrawingOptions:
    style: StyleName = "plain"
    collapse: str | None = None
    """A Tregex pattern for the phrases that are drawn as triangles."""
    root: bool = True
    tags: bool = True


class Diagram(NamedTuple):
    """All that is drawn, and no more.

    The tree has no implied root, so its top may be several nodes. A word whose tag is `NO_TAG`
    hangs from its phrase. The words of a collapsed phrase are one token.
    """

    tree: Tree
    triangles: frozenset[int] = frozenset()
    """The positions of those tokens."""


def texts_of(diagram: Diagram) -> list[str]:
    """Return all its words, tags and labels."""
    tree = diagram.tree
    return [*tree.tokens, *tree.tags, *(span.label for span in tree.spans)]


def diagram_of(tree: Tree, options: DrawingOptions, implied_root: bool = True) -> Diagram:
    """Without `implied_root`, a tree gets a root only if it has one or has several top nodes."""
    tree = as_written(tree)
    length = len(tree.tokens)
    collapsed = _outermost_matches(tree, options.collapse) if options.collapse else []
    # Of a collapsed phrase, only the first token is left, and it holds the words of all.
    tokens = list(tree.tokens)
    tags = [tag if options.tags and tag != NO_LABEL else NO_TAG for tag in tree.tags]
    kept = [True] * length
    for index in collapsed:
        span = tree.spans[index]
        tokens[span.start] = " ".join(tree.tokens[span.start : span.end])
        tags[span.start] = NO_TAG
        kept[span.start + 1 : span.end] = [False] * (span.end - span.start - 1)
    before = list(accumulate(kept, initial=0))
    closed = set(collapsed)
    spans = []
    for index, (span, parent) in enumerate(zip(tree.spans, parents(tree.spans), strict=True)):
        if parent in closed:
            closed.add(index)
        else:
            spans.append(Span(span.label, before[span.start], before[span.end]))

    has_one_top = (bool(spans) and spans[0].end - spans[0].start == before[-1]) or length == 1
    root = ROOT if implied_root or not has_one_top else None
    if spans and has_one_top and spans[0].label in WRAPPERS:
        root = spans.pop(0).label or ROOT
    if root and options.root:
        spans.insert(0, Span(root, 0, before[-1]))
    shown = [position for position in range(length) if kept[position]]
    return Diagram(
        Tree(tuple(tokens[at] for at in shown), tuple(tags[at] for at in shown), tuple(spans)),
        frozenset(before[tree.spans[index].start] for index in collapsed),
    )


def _outermost_matches(tree: Tree, pattern: str) -> list[int]:
    """Return the indices of the spans that match, and that lie in no other such span."""
    found: list[int] = []
    for match in tree.search(pattern):
        index = match.nodes.span_index(match.number)
        if index is not None and (not found or tree.spans[found[-1]].end <= match.start):
            found.append(index)
    return found
