"""Words in brackets of their own, `(NN (siang hari))`, as in the Indonesian Treebank."""

from collections.abc import Iterator

from chunkparse.formats.treebanks import faults
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    NodeError,
    Terminals,
    as_in_penn,
    empty_element,
    escape_bare_brackets,
    is_trace,
    read_nodes,
    separate_words,
    tree_of,
)
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.normalise import WRAPPERS
from chunkparse.trees.tree import Tree

_NUMBER = "CD"
_SYMBOLS = ("SYM", "Z")


def _recognises(file: TreebankFile) -> bool:
    """A bracket with one field that is in capitals is rather a tag that has lost its word."""
    lone = [leaf[0] for leaf in file.leaves if len(leaf) == 1 and leaf[0] not in WRAPPERS]
    return 2 * len(lone) > len(file.leaves) and any(
        word.lower() != word.upper() != word or not word.isascii() for word in lone
    )


def _meaning(node: BracketNode) -> Meaning:
    if not node.children:
        if node.label == "0" or is_trace(node.label):
            return empty_element(node.label, None)
        cause = f"the word {excerpt(node.label)} has no tag of its own."
        raise NodeError(node, cause if node.label else faults.wordless(""))
    if len(node.fields) == 1 and node.fields[0].startswith("-"):  # (NP -SBJ ...
        node.label += node.fields.pop()
    only = node.children[0]
    if len(node.children) > 1 or only.children or node.fields or not (only.label and node.label):
        return as_in_penn(node, node.label)
    if (only.label == "0" and node.label != _NUMBER) or (
        is_trace(only.label) and node.label not in _SYMBOLS
    ):
        return node.label
    return Terminals(node.label, separate_words([only.label, *only.fields]))


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    text = escape_bare_brackets(file.text).replace("&brl;", "-LRB-").replace("&brr;", "-RRB-")
    return read_nodes(file, lambda root: tree_of(root, _meaning), text)


BRACKETED_WORDS = Dialect("bracketed-words", "leaves of (TAG (word))", _recognises, _read)
