"""TIGER-XML: each `<s>` lists its terminals, and its nonterminals with their edges."""

from collections.abc import Iterator
from dataclasses import replace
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

_NO_LEMMA = ("", "--")
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


def _recognises(file: TreebankFile) -> bool:
    return file.start.lstrip().startswith("<") and "<terminals" in file.text


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    return read_elements(file, "s", "<terminals", lambda sentence: _tree(sentence, file))


def _id(element: ElementTree.Element) -> str:
    return attribute(element, "id", _XML_ID)


def _tree(sentence: ElementTree.Element, file: TreebankFile) -> Tree:
    terminals = list(sentence.iter("t"))
    nonterminals = list(sentence.iter("nt"))
    ids = set(map(_id, terminals + nonterminals))
    if len(ids) < len(terminals) + len(nonterminals):
        raise GraphError("two nodes of this sentence have the same id.")
    above: dict[str, tuple[str, str | None]] = {}
    for phrase in nonterminals:
        for edge in phrase.findall("edge"):
            child = attribute(edge, "idref")
            if child not in ids:
                raise GraphError(f"an edge leads to {excerpt(child)}, which is no node here.")
            file.dropped["secondary edges"] += child in above
            above.setdefault(child, (attribute(edge, "label"), _id(phrase)))
    file.dropped["secondary edges"] += sum(1 for _ in sentence.iter("secedge"))

    def node(element: ElementTree.Element, label: str) -> GraphNode:
        return GraphNode(label or NO_LABEL, *above.get(_id(element), ("", None)))

    words = []
    for terminal in terminals:
        if not (word := attribute(terminal, "word", "form")):
            raise GraphError(f"the terminal {excerpt(_id(terminal))} has no word.")
        tagged = node(terminal, attribute(terminal, "pos", "postag", "tag"))
        lemma = attribute(terminal, "lemma")
        words.append((word, tagged._replace(lemma=None if lemma in _NO_LEMMA else lemma)))
    phrases = {_id(each): node(each, category(attribute(each, "cat"))) for each in nonterminals}
    tree = continuous_tree(words, phrases, file.dropped)
    return replace(tree, name=_id(sentence) or None)


TIGER_XML = Dialect("tiger-xml", "TIGER-XML, made continuous", _recognises, _read, bracketed=False)
