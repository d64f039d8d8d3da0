"""Where brackets, commas and quotes stand in a tree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chunkparse import Span, Tree

from .nodes import EditableNode
from .tags import PUNCTUATION


def bracket_pairs(tags: Sequence[str]) -> Iterator[tuple[int, int]]:
    """The positions of each opening bracket and its closing one, inner pairs first."""
    opened = []
    for position, tag in enumerate(tags):
        if tag == "-LRB-":
            opened.append(position)
        elif tag == "-RRB-" and opened:
            yield opened.pop(), position


def with_asides(tree: Tree) -> Tree | None:
    """Each pair of brackets as the edges of one phrase: a PRN, unless it is a whole sentence or
    the mark of a list item. None if some phrase runs into an aside from outside."""
    spans = list(tree.spans)
    for left, right in bracket_pairs(tree.tags):
        around = []
        inside = []
        for span in spans:
            start = span.start
            end = span.end
            if start >= left and end <= right + 1:
                start = max(start, left + 1)
                end = min(end, right)
                inside += [replace(span, start=start, end=end)] * (start < end)
                continue
            start = right + 1 if start == right else left if start == left + 1 else start
            end = left if end == left + 1 else right + 1 if end == right else end
            if left < start <= right or left < end <= right:
                return None
            around.append(replace(span, start=start, end=end))
        fills = bool(inside) and (inside[0].start, inside[0].end) == (left + 1, right)
        alone = set(tree.tags[:left] + tree.tags[right + 1 :]) <= PUNCTUATION
        if fills and (inside[0].label in ("PRN", "LST") or (alone and not around)):
            inside[0] = replace(inside[0], start=left, end=right + 1)
        elif not (alone and around):
            listed = tree.tags[left + 1 : right] == ("LS",)
            inside.insert(0, Span("LST" if listed else "PRN", left, right + 1))
        spans = sorted(around + inside, key=lambda span: (span.start, -span.end))
    return replace(tree, spans=tuple(spans))


def attach_punctuation(root: EditableNode) -> None:
    """Punctuation stands as high as it can, unless it closes a pair that a phrase holds."""
    for phrase in root.phrases():
        if phrase is not root:
            phrase.children = [node for child in phrase.children for node in _with_edges_out(child)]
    others = [child for child in root.children if child.label not in PUNCTUATION]
    if len(others) == 1 and not others[0].word:
        at = root.children.index(top := others[0])
        top.children = [*root.children[:at], *top.children, *root.children[at + 1 :]]
        root.children = [top]
    for phrase in root.phrases():
        if phrase is not root:
            _close_pairs(phrase)


def _with_edges_out(node: EditableNode) -> list[EditableNode]:
    kept = [at for at, label in enumerate(node.labels) if label not in PUNCTUATION]
    if not kept or node.label == "LST":
        return [node]
    before = node.children[: kept[0]]
    after = node.children[kept[-1] + 1 :]
    node.children = node.children[kept[0] : kept[-1] + 1]
    return [*before, node, *after]


def _close_pairs(phrase: EditableNode) -> None:
    for mark in list(phrase.children):
        if mark.label not in PUNCTUATION or mark not in phrase.children:
            continue
        at = phrase.children.index(mark)
        before = phrase.children[:at]
        after = phrase.children[at + 1 :]
        following = [node.label for node in after[:2]]
        encloses = following == ["PRN", mark.label] and mark.label in ",:" and (before or after[2:])
        if encloses and after[0].children[0].label != "-LRB-":
            after[0].children = [mark, *after[0].children, after[1]]
            phrase.children = [*before, after[0], *after[2:]]
        elif mark.label == "``" and after:
            if holder := next((n for n in _edge(after[0], 0) if _lacks(n, "``", "''")), None):
                holder.children.insert(0, phrase.children.pop(at))
        elif before and following[:1] != ["CC"] and not (mark.label == "," and _is_list(phrase)):
            holder = next((n for n in _edge(before[-1], -1) if _awaits(n, mark)), None)
            if holder:
                holder.children.append(phrase.children.pop(at))


def _edge(node: EditableNode, side: int) -> list[EditableNode]:
    """The phrases down the left or right edge of a node, the lowest first."""
    return [] if node.word else [*_edge(node.children[side], side), node]


def _lacks(phrase: EditableNode, wanted: str, held: str) -> bool:
    return phrase.labels.count(held) > phrase.labels.count(wanted)


def _awaits(phrase: EditableNode, mark: EditableNode) -> bool:
    if mark.label == "''":
        return _lacks(phrase, "''", "``")
    appositive = phrase.label == "NP" and phrase.labels[-2:-1] == [","] and not _is_list(phrase)
    return mark.label == "," and appositive and not phrase.children[-1].word


def _is_list(phrase: EditableNode) -> bool:
    return phrase.label == "NP" and ("CC" in phrase.labels or phrase.labels.count("NP") > 2)
