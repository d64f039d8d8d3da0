"""AnCora's XML, of Spanish and Catalan: an element for each phrase, which is named by its label.

A word has its form in `wd`, its tag in `pos` and its lemma in `lem`. Numbers and dates often have
no `pos`, and are tagged with their element's name. A phrase's `func` is its function tag, and an
elliptic phrase, such as a dropped subject, holds an empty element.
"""

import re
import sys
from collections.abc import Iterator
from xml.etree import ElementTree

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.discontinuous import GraphError, category
from chunkparse.formats.treebanks.faults import TOO_DEEP
from chunkparse.formats.treebanks.xml_sentences import attribute, read_elements
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_DEPTH
from chunkparse.trees.escapes import escape
from chunkparse.trees.normalise import EMPTY_ELEMENT
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

_WORD = r"\swd\s*=\s*[\"']"
_SIGN = re.compile(rf"<sentence[\s>].*?{_WORD}", re.DOTALL)
_ELLIPSIS = "*0*"  # as the bracketed edition of the same trees spells it


def _recognises(file: TreebankFile) -> bool:
    start = file.start.lstrip()
    first = start.find("<sentence")
    return start.startswith("<") and first >= 0 and bool(_SIGN.match(start, first))


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    return read_elements(file, "sentence", _WORD, _tree)


def _tree(sentence: ElementTree.Element) -> Tree:
    tokens: list[str] = []
    tags: list[str] = []
    lemmas: list[str | None] = []
    spans: list[Span] = []
    depth = 0
    agenda: list[ElementTree.Element | int] = [sentence]  # elements to enter, and spans to close
    while agenda:
        element = agenda.pop()
        if isinstance(element, int):
            opened = spans[element]
            spans[element] = Span(opened.label, opened.start, len(tokens))
            depth -= 1
        elif "wd" in element.attrib:
            tokens.append(sys.intern(_word(element)))
            tags.append(sys.intern(escape(attribute(element, "pos") or element.tag)))
            lemmas.append(attribute(element, "lem") or None)
        else:
            depth += 1
            if depth > MAX_DEPTH:
                raise GraphError(TOO_DEEP)
            agenda += [len(spans), *reversed(element)]
            spans.append(Span(_label(element), len(tokens), 0))
            if len(element) == 0 and element.get("elliptic") == "yes":
                tokens.append(_ELLIPSIS)
                tags.append(EMPTY_ELEMENT)
                lemmas.append(None)
    worded = tuple(span for span in spans if span.start < span.end)
    return Tree(tuple(tokens), tuple(tags), worded, lemmas=tuple(lemmas) if any(lemmas) else None)


def _word(element: ElementTree.Element) -> str:
    """Return an element's word. One with spaces is joined by `_`, as nearly all such words are."""
    word = "_".join(attribute(element, "wd").split())
    if not word:
        raise GraphError(f"a <{element.tag}> of this sentence has an empty wd.")
    if len(element):
        raise GraphError(f"a <{element.tag}> of this sentence has both a word and children.")
    return word


def _label(element: ElementTree.Element) -> str:
    label = category(element.tag)
    function = attribute(element, "func")
    return sys.intern(escape(f"{label}-{function}" if function else label))


ANCORA = Dialect("ancora", "AnCora's XML", _recognises, _read, bracketed=False)
