"""disco-dop's brackets for crossing branches, where each word has its position: `(VB 0=is)`."""

import re
from collections.abc import Iterator

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.discontinuous import GraphNode, continuous_tree
from chunkparse.formats.treebanks.nodes import BracketNode, NodeError, as_in_penn, read_nodes
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.escapes import escape
from chunkparse.trees.tree import Tree

_WORD = re.compile(r"([0-9]{1,9})=(.+)")
_POSITION = re.compile(r"(?<= )([0-9]{1,9})(?=\))")
_BEFORE_TAB = re.compile(r"^(\([^\t\n]*\))\t(.*)", re.MULTILINE)
_ESCAPE = re.compile(r"#([LR]RB)#")


def _recognises(file: TreebankFile) -> bool:
    if "=" in file.start and file.most_leaves(lambda leaf: _WORD.fullmatch(leaf[-1])):
        return True
    return (
        ")\t" in file.start
        and file.most_leaves(lambda leaf: leaf[-1].isdecimal())
        and any(found[2].strip() for found in _BEFORE_TAB.finditer(file.start))
    )


def _with_words(line: re.Match[str]) -> str:
    """After a tab comes a comment or, in older files whose leaves are positions, the sentence."""
    words = line[2].split()

    def worded(found: re.Match[str]) -> str:
        at = int(found[1])
        return f"{at}={escape(words[at])}" if at < len(words) else found[0]

    return _POSITION.sub(worded, line[1])


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    def convert(root: BracketNode) -> Tree:
        words: dict[int, tuple[str, GraphNode]] = {}
        phrases: dict[str, GraphNode] = {}
        agenda: list[tuple[BracketNode, str | None]] = [(root, None)]
        while agenda:
            node, parent = agenda.pop()
            label = node.label.removesuffix("-HD") or node.label
            above = GraphNode(label, "" if label == node.label else "HD", parent)
            if isinstance(as_in_penn(node, node.label), str):
                key = str(len(phrases))
                phrases[key] = above
                agenda += [(child, key) for child in node.children]
                continue
            found = _WORD.fullmatch(node.fields[0])
            if not found or int(found[1]) in words:
                cause = f"{excerpt(node.fields[0])} has no position of its own, as 0=word has."
                raise NodeError(node, cause)
            words[int(found[1])] = _ESCAPE.sub(lambda code: "()"[code[1] == "RRB"], found[2]), above
        if min(words) > 1 or max(words) - min(words) >= len(words):
            raise NodeError(root, "a word is missing: the positions of this tree have a gap.")
        return continuous_tree([words[at] for at in sorted(words)], phrases, file.dropped)

    return read_nodes(file, convert, _BEFORE_TAB.sub(_with_words, file.text))


DISCBRACKET = Dialect("discbracket", "discbracket, made continuous", _recognises, _read)
