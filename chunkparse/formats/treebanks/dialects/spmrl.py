"""The SPMRL shared tasks' brackets, with features on the tags: `(NC##lem=bac|n=s## bacs)`."""

import re
from collections.abc import Iterator

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    as_in_penn,
    read_nodes,
    tree_of,
    with_lemma,
)
from chunkparse.support.errors import InputError
from chunkparse.trees.escapes import escape
from chunkparse.trees.tree import Tree

# A lemma may be a bracket, so the features go before brackets are counted.
_FEATURES = re.compile(r"(?<=[^\s(])##\S{0,1000}##(?=\s)")
_LEMMA = re.compile(r"(?:##|\|)lem(?:ma)?=([^|]+?|\|)(?:\||##$)")
_NO_LEMMA = ("_", "--")
# What is left of the features while the brackets are read. No file has this private character.
_LEMMA_MARK = "\ue000"
_FUNCTION = re.compile(r"(?<=[^-])-[A-Za-z]+$")


def _recognises(file: TreebankFile) -> bool:
    return "##" in file.start and file.most_leaves(lambda leaf: _FEATURES.search(leaf[0] + " "))


def _meaning(node: BracketNode) -> Meaning:
    label, _, lemma = node.label.partition(_LEMMA_MARK)
    if node.children:
        return as_in_penn(node, label)
    return with_lemma(as_in_penn(node, _FUNCTION.sub("", label)), lemma)


def _only_lemma(features: re.Match[str]) -> str:
    """Return the lemma in a list of features, escaped and behind its mark, or nothing."""
    found = _LEMMA.search(features[0])
    if not found or found[1] in _NO_LEMMA:
        return ""
    return _LEMMA_MARK + escape(found[1])


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    text, features = _FEATURES.subn(_only_lemma, file.text)
    file.dropped["feature lists"] += features
    return read_nodes(file, lambda root: tree_of(root, _meaning), text)


SPMRL = Dialect("spmrl", "SPMRL brackets, with ##features## on the tags", _recognises, _read)
