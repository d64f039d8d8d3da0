"""Alpino's XML, of the Dutch treebanks Alpino and Lassy: nested nodes, whose branches may cross.

A phrase has its label in `cat` and its function tag in `rel`. A word has its position in `begin`.
A node with only an `index` stands for another node, as the subject of an infinitive does. It is a
secondary edge, and is dropped. The tag `WW(pv,tgw,ev)` is spelled `WW_pv_tgw_ev`, since bracket
notation cannot hold it.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.discontinuous import (
    GraphError,
    GraphNode,
    category,
    continuous_tree,
)
from chunkparse.formats.treebanks.xml_sentences import attribute, read_elements
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.tree import NO_LABEL, Tree

_FEATURE = re.compile(r"[^(),\s]+")
_POSITION = re.compile(r"[0-9]{1,9}")


def _recognises(file: TreebankFile) -> bool:
    return file.start.lstrip().startswith("<") and "<alpino_ds" in file.start


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    return read_elements(file, "alpino_ds", r"<node\b", partial(_tree, file.dropped))


def _tree(dropped: Counter[str], document: ElementTree.Element) -> Tree:
    phrases: dict[str, GraphNode] = {}
    words: dict[int, tuple[str, GraphNode]] = {}
    agenda: list[tuple[ElementTree.Element, str | None]]
    agenda = [(root, None) for root in document.findall("node")]
    while agenda:
        element, parent = agenda.pop()
        relation = "" if parent is None else attribute(element, "rel")
        children = element.findall("node")
        if children:
            key = str(len(phrases))
            label = category(attribute(element, "cat")) or NO_LABEL
            phrases[key] = GraphNode(label, relation, parent)
            agenda += [(child, key) for child in children]
        elif word := attribute(element, "word"):
            position = _position(element, word)
            if position in words:
                raise GraphError(f"two words of this sentence begin at {position}.")
            lemma = attribute(element, "lemma", "root") or None
            words[position] = (word, GraphNode(_tag(element), relation, parent, lemma))
        elif "index" in element.attrib:
            dropped["secondary edges"] += 1
        else:
            raise GraphError("a <node> of this sentence has no word, no index and no children.")
    tree = continuous_tree([words[position] for position in sorted(words)], phrases, dropped)
    return replace(tree, name=_name(document))


def _position(element: ElementTree.Element, word: str) -> int:
    begin = attribute(element, "begin")
    if not _POSITION.fullmatch(begin):
        raise GraphError(f"the word {excerpt(word)} has no number in its attribute begin.")
    return int(begin)


def _tag(element: ElementTree.Element) -> str:
    """Return the richest tag that a word has. Older releases have only `pos`."""
    return "_".join(_FEATURE.findall(attribute(element, "postag", "pt", "pos"))) or NO_LABEL


def _name(document: ElementTree.Element) -> str | None:
    sentence = document.find("sentence")
    named = attribute(sentence, "sentid") if sentence is not None else ""
    return named or attribute(document, "id") or None


ALPINO = Dialect("alpino", "Alpino's XML, made continuous", _recognises, _read, bracketed=False)
