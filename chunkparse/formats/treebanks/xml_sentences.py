"""Reads a treebank in XML one sentence at a time, for the dialects that are written so.

Each sentence's element is parsed alone. So a malformed one spoils no other, and no DTD or entity
is ever read.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

from chunkparse.formats.treebanks.dialect import TreebankFile, blanked
from chunkparse.formats.treebanks.discontinuous import GraphError
from chunkparse.formats.treebanks.faults import malformed
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Source, Tree

_COMMENT = re.compile("(<!--)")


def read_elements(
    file: TreebankFile, name: str, word_sign: str, convert: Callable[[ElementTree.Element], Tree]
) -> Iterator[Tree | InputError]:
    """Yield the tree of each sentence, with an error in the place of a malformed one.

    Parameters:
        file: The treebank's file.
        name: The name of a sentence's element.
        word_sign: A pattern that finds words, so that none outside a sentence is lost in silence.
        convert: Makes the tree of an element. It raises `GraphError` if there is none.
    """
    text, _ = blanked(file.text, _COMMENT, {"<!--": "-->"})
    closing = re.compile(rf"</{name}\s*>")
    empty = re.compile(rf"<{name}(?:\s[^<>]*)?/>")
    words = re.compile(word_sign)
    starts = [found.start() for found in re.finditer(rf"<{name}[\s>/]", text)]

    def lost_words(start: int, limit: int) -> Iterator[InputError]:
        found = words.search(text, start, limit)
        if found:
            line = 1 + text.count("\n", 0, found.start())
            yield malformed(f"these words are in no <{name}>.", file.name, line)

    first = starts[0] if starts else len(text)
    yield from lost_words(0, first)
    line = 1 + text.count("\n", 0, first)
    for start, limit in pairwise([*starts, len(text)]):
        end = empty.match(text, start, limit) or closing.search(text, start, limit)
        try:
            if not end:
                raise GraphError(f"this sentence is cut off: it has no </{name}>.")
            tree = convert(ElementTree.fromstring(text[start : end.end()]))
            yield replace(tree, source=Source(file.name, line))
            yield from lost_words(end.end(), limit)
        except ElementTree.ParseError as error:
            cause = f"this is not well-formed XML: {ErrorString(error.code)}."
            yield malformed(cause, file.name, line + error.position[0] - 1)
        except GraphError as error:
            yield malformed(str(error), file.name, line)
        line += text.count("\n", start, limit)


def attribute(element: ElementTree.Element, *names: str) -> str:
    """Return the first of these attributes that is not blank, or an empty string."""
    for name in names:
        value = element.get(name, "").strip()
        if value:
            return value
    return ""
