"""Leaves of three fields, `(tag word lemma)`, as in the CESS treebanks of Spanish and Catalan."""

from collections.abc import Iterator

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    Terminals,
    as_in_penn,
    empty_element,
    is_trace,
    read_nodes,
    tree_of,
)
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

_BRACKETS = {"-Fpa-": "(", "-Fpt-": ")"}


def _recognises(file: TreebankFile) -> bool:
    """Most lemmas start as their words do, which tells these leaves from `(NP the dog)`."""
    return len(file.leaves) > 1 and file.most_leaves(
        lambda leaf: len(leaf) == 3 and leaf[1][0].lower() == leaf[2][0].lower()
    )


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    def meaning(node: BracketNode) -> Meaning:
        if node.children or not 0 < len(node.fields) <= 2:
            return as_in_penn(node, node.label)
        word, *lemma = node.fields
        if is_trace(word) and (word != "*" or not lemma):
            return empty_element(word, node.label)
        lemmas = [_BRACKETS.get(each, each) for each in lemma]
        return Terminals(node.label, [_BRACKETS.get(word, word)], lemmas=lemmas)

    return read_nodes(file, lambda root: tree_of(root, meaning))


TAG_WORD_LEMMA = Dialect("tag-word-lemma", "leaves of (tag word lemma)", _recognises, _read)
