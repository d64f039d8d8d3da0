"""Floresta Sintá(c)tica's brackets: labels such as `SUBJ+np`, and punctuation with no tag."""

import re
from collections.abc import Iterator

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.nodes import (
    BracketNode,
    Meaning,
    Terminals,
    as_in_penn,
    escape_bare_brackets,
    read_nodes,
    tree_of,
    with_lemma,
)
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

_HEADER = re.compile(r"^#.*", re.MULTILINE)
# The function, perhaps with an attachment such as [-1], and then the form. Later releases add the
# lemma and the morphology, as in H:n:barco:M_P:::.
_LABEL = re.compile(r"-?((?:\[[^][]*\]|[^+:\[])+)[+:]([^:]+)(?::([^:]*)(:.*)?)?")
_TAG = re.compile(r"[A-Z<>?][^+:]*[+:][a-z]")
_ATTACHMENT = re.compile(r"\[[^][]*\]")
# The treebank leaves a sentence of one word open, as in (UTT+n Resultados.
_OPEN_WORD = re.compile(r"^\([^\s()]+[+:][^\s()]+ +[^\s()]+(?=[ \t]*(?:\n+(?![\s)])|\n*\Z))", re.M)
_BRACKETS = ("-LRB-", "-RRB-")


def _is_mark(text: str) -> bool:
    return text in _BRACKETS or (bool(text) and not any(map(str.isalnum, text)))


def _recognises(file: TreebankFile) -> bool:
    return any(len(leaf) == 2 and _TAG.match(leaf[0]) for leaf in file.leaves) and file.most_leaves(
        lambda leaf: _TAG.match(leaf[0]) or (len(leaf) == 1 and _is_mark(leaf[0]))
    )


def _meaning(node: BracketNode) -> Meaning:
    if not node.fields and not node.children and _is_mark(node.label):
        return Terminals(node.label, [node.label])
    found = _LABEL.fullmatch(node.label)
    if not found or _is_mark(node.label):
        return as_in_penn(node, node.label)
    function = _ATTACHMENT.sub("", found[1])
    form = found[2].strip("-") or found[2]  # a hyphen marks each part of a split phrase
    if node.children:
        return as_in_penn(node, f"{form}-{function}" if function else form)
    lemma = found[3] if found[4] else None
    return with_lemma(as_in_penn(node, form), lemma)


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    text, headers = _HEADER.subn("", file.text)  # each repeats its sentence, brackets and all
    file.dropped["comments"] += headers
    text = _OPEN_WORD.sub(r"\g<0>)", text)
    return read_nodes(file, lambda root: tree_of(root, _meaning), escape_bare_brackets(text))


FLORESTA = Dialect("floresta", "Floresta's FUNCTION+form brackets", _recognises, _read)
