"""GreynirCorpus: a `META` node beside each tree, and `lemma` nodes inside the leaves."""

import re
from collections.abc import Iterator, Sequence

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    Terminals,
    as_in_penn,
    read_nodes,
    separate_words,
    tree_of,
)
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

_NOTES = frozenset({"lemma", "exp_seg", "exp_abbrev"})
_IDS = ("ID-LOCAL", "ID-CORPUS")
_BRACKETS = {"\\(": "-LRB-", "\\)": "-RRB-", "&#40;": "-LRB-", "&#41;": "-RRB-"}
_BRACKET = re.compile("|".join(map(re.escape, _BRACKETS)))
_WORD_AND_LEMMA = re.compile(r"\([^\s()]++\s++[^()]++\(lemma\s")


def _recognises(file: TreebankFile) -> bool:
    if any(leaf[0] in _IDS for leaf in file.leaves):
        return True
    return any(leaf[0] == "lemma" for leaf in file.leaves) and bool(
        _WORD_AND_LEMMA.search(file.text)
    )


def _lemmas(leaf: BracketNode, count: int) -> Sequence[str | None]:
    """Return the lemma of each of a leaf's words, or None if they cannot be paired."""
    note = leaf.child("lemma")
    parts = separate_words(note.fields) if note else []
    if count == 1 and parts:
        return [" ".join(parts)]
    return parts if len(parts) == count else [None] * count


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    def meaning(node: BracketNode) -> Meaning:
        if node.label == "META":
            file.dropped["metadata nodes"] += 1
            return None
        if node.fields and all(child.label in _NOTES for child in node.children):
            words = separate_words(node.fields)  # several, in a name or a date
            return Terminals(node.label, words, lemmas=_lemmas(node, len(words)))
        return as_in_penn(node, node.label)

    def convert(root: BracketNode) -> Tree:
        meta = root.child("META")
        name = meta and (meta.child(_IDS[0]) or meta.child(_IDS[1]))
        return tree_of(root, meaning, " ".join(name.fields) if name else None)

    return read_nodes(file, convert, _BRACKET.sub(lambda found: _BRACKETS[found[0]], file.text))


GREYNIR = Dialect("greynir", "GreynirCorpus, with META and lemma nodes", _recognises, _read)
