"""Makes annotated trees match corrected plain ones, and keeps all that a plain tree lacks.

Words keep their lemmas, and phrases their function tags and indices. Whatever has no word, such as
an empty element or a comment, stays with its phrase and between the same words.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from chunkparse.editing.alignment import align_phrases, align_tokens
from chunkparse.editing.layout import Style, write_tree
from chunkparse.editing.new_trees import new_ids, new_root
from chunkparse.editing.nodes import FileNode, leaf_node
from chunkparse.editing.treebank_text import TreebankText, WrittenTree
from chunkparse.support.errors import InputError
from chunkparse.trees.escapes import escape
from chunkparse.trees.normalise import function_tags, normalise, plain_label
from chunkparse.trees.span import Span, walk
from chunkparse.trees.tree import ROOT, Tree, as_written

_INDICES = re.compile(r"(?:[-=]\d+)+$")
_PROBE = "Leaf"


class _Aside(NamedTuple):
    """A subtree with no word of the text."""

    node: FileNode
    position: int
    """The number of tokens before it."""
    ancestors: list[FileNode]


@dataclass
class _OldTrees:
    """The old trees, end to end. Positions count the tokens of them all."""

    roots: list[FileNode] = field(default_factory=list)
    tokens: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    extents: dict[FileNode, tuple[int, int]] = field(default_factory=dict)
    """The start and end of each leaf and phrase that has words, in written order."""
    asides: list[_Aside] = field(default_factory=list)


def mend_text(text: str, corrected: Tree, dialect: str | None = None) -> str:
    """Return one annotated tree's text, changed to match a corrected plain tree.

    >>> old = "( (S (NP-SBJ (-NONE- *)) (VP (VB Go) (NP-DIR (NN home)))))"
    >>> mend_text(old, Tree.from_string("(S (VP (VB Go) (ADVP (RB home))))"))
    '( (S (NP-SBJ (-NONE- *)) (VP (VB Go) (ADVP-DIR (RB home)))))'
    """
    file = TreebankText.read(text, "the tree", dialect)
    if file.faults:
        raise file.faults[0]
    return str(mend(file, 0, len(file.trees), [corrected]))


def mend(file: TreebankText, start: int, stop: int, corrected: Sequence[Tree]) -> TreebankText:
    """Return the file with the trees from `start` up to `stop` changed into the corrected ones.

    Their numbers may differ, as when a sentence is split, joined, added or removed. A corrected
    tree that shows function tags has exactly those. Any other keeps the old ones.
    """
    old = file.trees[start:stop]
    plain = [normalise(as_written(tree)) for tree in corrected]
    if not all(tree.tokens for tree in plain):
        raise InputError("a corrected tree has no words. Remove the tree instead.", file.name)
    annotation = _annotation(file, old)
    styles = [file.style_of(root) for root in annotation.roots]
    # Those that name their tree must stay beside its top phrase, whatever becomes of that.
    notes = [_take_notes(file, root) for root in annotation.roots]
    roots = _rebuild(file, annotation, plain, [tree.shows_function_tags for tree in corrected])
    ids = new_ids(file, [tree.name for tree in plain[len(old) :]])
    written = []
    for number, (root, tree) in enumerate(zip(roots, plain, strict=True)):
        if number < len(old):
            root = _without_needless_wrapper(root, annotation.roots[number])
            leading, trailing = notes[number]
            root.insert(0, leading)
            root.insert(len(root.children), trailing)
            prefix = old[number].prefix
            text = write_tree(root, styles[number], old[number].margin)
        else:
            root, prefix = new_root(file, root, ids[number - len(old)])
            text = write_tree(root, file.style, len(prefix.expandtabs()))
        written.append(WrittenTree("", prefix, text, _read_back(file, prefix + text, tree)))
    return file.spliced(start, stop, written)


def _annotation(file: TreebankText, trees: Sequence[WrittenTree]) -> _OldTrees:
    found = _OldTrees()
    for tree in trees:
        root = file.nodes(tree)
        plain = normalise(tree.tree)
        nodes = [node for node in root.descendants() if not node.is_word]
        leaves = [node for node in nodes if node.is_leaf]
        lengths = dict(zip(leaves, _leaf_lengths(file, tree), strict=True))
        for node in reversed(nodes):
            if not node.is_leaf:
                lengths[node] = sum(lengths[child] for child in node.children)
        position = len(found.tokens)
        for node in nodes:
            if lengths[node]:
                found.extents[node] = position, position + lengths[node]
                position += lengths[node] if node.is_leaf else 0
                continue
            if node.parent is root:
                is_aside = not file.notation.is_note(node)
            else:  # only the top of a subtree without words is moved
                is_aside = node.parent is not None and lengths[node.parent] > 0
            if is_aside:
                found.asides.append(_Aside(node, position, list(node.ancestors())))
        found.roots.append(root)
        found.tokens += plain.tokens
        found.tags += plain.tags
        if position != len(found.tokens):
            raise InputError("this tree's words cannot be told from its markup.", file.name)
    return found


def _leaf_lengths(file: TreebankText, tree: WrittenTree) -> list[int]:
    """Return how many tokens each leaf is: 0 for an empty element, and 2 for some names.

    Only the dialect's reader knows. So it is given the tree with a numbered phrase round each leaf.
    """
    root = file.nodes(tree)
    holder = FileNode("")
    holder.append(root)
    leaves = [node for node in root.descendants() if node.is_leaf]
    for number, leaf in enumerate(leaves):
        if leaf.parent is not None and not file.notation.is_note(leaf):
            probe = FileNode(f"{_PROBE}{number}")
            leaf.parent.insert(leaf.parent.children.index(leaf), [probe])
            leaf.detach()
            probe.append(leaf)
    probed = normalise(file.reading_of(write_tree(holder.children[0], Style(file.line_end))))
    lengths = {span.label: span.end - span.start for span in probed.spans}
    return [lengths.get(f"{_PROBE}{number}", 0) for number in range(len(leaves))]


def _take_notes(file: TreebankText, root: FileNode) -> tuple[list[FileNode], list[FileNode]]:
    """Take the ID and its like out of the root: those before the analysis, and those after."""
    leading: list[FileNode] = []
    trailing: list[FileNode] = []
    side = leading
    for child in list(root.children):
        if file.notation.is_note(child):
            side.append(child)
            child.detach()
        elif not child.is_comment:
            side = trailing
    return leading, trailing


def _rebuild(
    file: TreebankText, old: _OldTrees, trees: Sequence[Tree], exact: Sequence[bool]
) -> list[FileNode]:
    """Build each corrected tree, under a wrapper, out of the old nodes wherever they fit."""
    starts = list(accumulate((len(tree.tokens) for tree in trees), initial=0))
    tokens = [token for tree in trees for token in tree.tokens]
    tags = [tag for tree in trees for tag in tree.tags]
    spans = [
        Span(span.label, start + span.start, start + span.end)
        for tree, start in zip(trees, starts, strict=False)
        for span in tree.spans
    ]
    boundaries, counterparts = align_tokens(old.tokens, tokens)
    phrases = [
        node
        for node in old.extents
        if node.is_phrase and node.label and not (node.is_wrapper and node in old.roots)
    ]
    old_spans = [_span_of(node, old.extents[node], boundaries) for node in phrases]
    pairs = align_phrases(old_spans, spans)
    edges = {*starts, *(span.start for span in spans), *(span.end for span in spans)}
    leaves = _kept_leaves(old, counterparts, tokens, tags, edges, file)

    roots = []
    extents: dict[FileNode, tuple[int, int]] = {}
    opened = 0
    for number, (tree, (start, end)) in enumerate(zip(trees, pairwise(starts), strict=True)):
        has_wrapper = number < len(old.roots) and old.roots[number].is_wrapper
        root = old.roots[number] if has_wrapper else FileNode(ROOT)
        root.children = []
        extents[root] = start, end
        enclosing = [root]
        covered = start  # a leaf may be several tokens
        for event in walk(tree.spans, len(tree.tokens)):
            if event is None:
                enclosing.pop()
            elif isinstance(event, Span):
                node = phrases[pairs[opened]] if opened in pairs else FileNode("")
                node.label = _label(node.label, event, exact[number])
                node.children = []
                extents[node] = start + event.start, start + event.end
                enclosing[-1].append(node)
                enclosing.append(node)
                opened += 1
            elif start + event == covered:
                leaf, length = leaves.get(covered) or (_new_leaf(file, tree, event), 1)
                extents[leaf] = covered, covered + length
                enclosing[-1].append(leaf)
                covered += length
        roots.append(root)
    for aside in old.asides if roots else ():
        _put_back(aside, boundaries[aside.position], roots, extents)
    return roots


def _category(label: str) -> str:
    """The label as a plain tree has it. Keyaki has notes after a semicolon."""
    return plain_label(label[:1] + label[1:].partition(";")[0])


def _span_of(phrase: FileNode, extent: tuple[int, int], boundaries: list[int]) -> Span:
    start, end = extent
    functions = function_tags(phrase.label)
    return Span(
        _category(phrase.label), boundaries[start], boundaries[end], function_tags=functions
    )


def _label(old: str, span: Span, exact: bool) -> str:
    """Return the label of a corrected phrase. `old` is its counterpart's, or is empty."""
    main, semicolon, note = old.partition(";")
    ending = main[len(_category(old)) :]
    if not old or (exact and span.function_tags != function_tags(main)):
        indices = _INDICES.search(ending)
        ending = "".join(f"-{tag}" for tag in span.function_tags) + (indices[0] if indices else "")
    elif ending.startswith("|") and span.label != _category(old):
        ending = ""  # ADVP|PRT was a doubt, which the correction settles
    return span.label + ending + semicolon + note


def _kept_leaves(
    old: _OldTrees,
    counterparts: dict[int, int],
    tokens: list[str],
    tags: list[str],
    edges: set[int],
    file: TreebankText,
) -> dict[int, tuple[FileNode, int]]:
    """Return the old leaves that still serve, with their lengths, by their new positions."""
    kept = {}
    for leaf, (start, end) in old.extents.items():
        if not leaf.is_leaf or start not in counterparts:
            continue
        position = counterparts[start]
        covered = range(position, position + end - start)
        respelt = tokens[covered.start : covered.stop] != old.tokens[start:end]
        if len(covered) > 1:
            is_divided = not edges.isdisjoint(covered[1:])
            if respelt or is_divided or len({tags[each] for each in covered}) > 1:
                continue
        elif respelt:
            file.notation.respell(leaf.children[0], tokens[position])
        if tags[position] != old.tags[start]:
            # What the plain tag lacked, such as an index, stays.
            ending = leaf.label.removeprefix(old.tags[start])
            leaf.label = escape(tags[position]) + (ending if ending != leaf.label else "")
        kept[position] = leaf, len(covered)
    return kept


def _new_leaf(file: TreebankText, tree: Tree, position: int) -> FileNode:
    lemma = tree.lemmas[position] if tree.lemmas else None
    word = file.notation.new_word(tree.tokens[position], lemma)
    return leaf_node(escape(tree.tags[position]), word)


def _put_back(
    aside: _Aside, position: int, roots: list[FileNode], extents: dict[FileNode, tuple[int, int]]
) -> None:
    """Put it in the lowest of its phrases that is left, as near to its old place as that allows."""
    phrases = (node for node in aside.ancestors if node in extents and node not in roots)
    by_position = (root for root in roots if position <= extents[root][1])
    parent = next(phrases, None) or next(by_position)
    start, end = extents[parent]
    position = min(max(position, start), end)
    # A new phrase may now hold the words on both sides of it.
    while inner := next((c for c in parent.children if _surrounds(c, position, extents)), None):
        parent = inner
    place = sum(extents[child][1] <= position for child in parent.children)
    parent.insert(place, [aside.node])
    extents[aside.node] = position, position


def _surrounds(node: FileNode, position: int, extents: dict[FileNode, tuple[int, int]]) -> bool:
    start, end = extents[node]
    return node.is_phrase and start < position < end


def _without_needless_wrapper(root: FileNode, old_root: FileNode) -> FileNode:
    """A tree that had no wrapper gets one only if it now has several top phrases."""
    if root is old_root or len(root.children) > 1:
        return root
    top = root.children[0]
    top.detach()
    return top


def _read_back(file: TreebankText, text: str, wanted: Tree) -> Tree:
    """Prove that the file's reader will get the corrected tree out of this text."""
    try:
        found = file.reading_of(text)
    except InputError:
        found = None
    if found is None or normalise(found) != wanted:
        result = (
            "could not be read back" if found is None else f"would be read as {normalise(found)}"
        )
        raise InputError(
            f"in the dialect {file.notation.dialect.name}, this tree {result}. "
            "Change the word or the label that the dialect cannot spell.",
            file.name,
        )
    return found
