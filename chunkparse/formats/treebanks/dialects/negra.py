"""NEGRA's export format, versions 3 and 4: a line for each word and phrase, with its parent."""

import re
from collections.abc import Iterator
from dataclasses import replace

from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.discontinuous import (
    GraphError,
    GraphNode,
    category,
    continuous_tree,
)
from chunkparse.formats.treebanks.faults import malformed
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Source, Tree

_START = re.compile(r"^[ \t]*#BOS\b.*\n(?![ \t]*\()", re.MULTILINE)
_COMMENT = re.compile(r"(?:^|\s)%%.*")
_TABS = re.compile(r" *\t[ \t]*")
_PHRASE = re.compile(r"#([5-9]\d\d|[1-9]\d{3,})")
_ROOT = "0"
_NO_LEMMA = "--"
_COLUMNS = 5
"""Word, tag, morphology, edge and parent. Version 4 adds a lemma, and a secondary edge two more."""

_Row = tuple[int, list[str]]


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    opening: _Row | None = None
    rows: list[_Row] = []
    in_table = False
    for number, line in enumerate([*file.text.split("\n"), "#BOS"], 1):
        line = _COMMENT.sub("", line).strip()
        keyword, *rest = line.split() or [""]
        if keyword in ("#BOS", "#EOS"):
            if opening and keyword == "#EOS":
                try:
                    yield _tree(opening, rows, file)
                except InputError as error:
                    yield error
            elif opening:
                yield malformed("this sentence is cut off: it has no #EOS.", file.name, opening[0])
            elif rows:
                yield malformed("this sentence has no #BOS line.", file.name, rows[0][0])
            opening, rows, in_table = (number, rest) if keyword == "#BOS" else None, [], False
        elif keyword in ("#BOT", "#EOT"):
            in_table = keyword == "#BOT"
        elif line and not in_table and (opening or len(rest) >= _COLUMNS - 1):
            fields = _TABS.split(line)
            rows.append((number, fields if len(fields) >= _COLUMNS else [keyword, *rest]))


def _tree(opening: _Row, rows: list[_Row], file: TreebankFile) -> Tree:
    words: list[tuple[str, GraphNode]] = []
    phrases: dict[str, GraphNode] = {}
    has_lemmas = 2 * sum(len(fields) % 2 == 0 for _, fields in rows) > len(rows)
    width = _COLUMNS + has_lemmas
    for number, fields in rows:
        if len(fields) < width or (len(fields) - width) % 2 or not fields[width - 1].isdecimal():
            cause = f"this line lacks the {width} columns of a node, with the parent's number last."
            raise malformed(cause, file.name, number)
        label, _, edge, parent = fields[width - 4 : width]
        node = GraphNode(label, edge, None if parent == _ROOT else parent)
        file.dropped["secondary edges"] += (len(fields) - width) // 2
        if not (phrase := _PHRASE.fullmatch(fields[0])):
            lemma = fields[1] if has_lemmas and fields[1] != _NO_LEMMA else None
            words.append((fields[0], node._replace(lemma=lemma)))
        elif phrase[1] in phrases:
            raise malformed(f"the phrase {fields[0]} is here twice.", file.name, number)
        else:
            phrases[phrase[1]] = node._replace(label=category(label))
    line, names = opening
    try:
        tree = continuous_tree(words, phrases, file.dropped)
    except GraphError as error:
        raise malformed(str(error), file.name, line) from None
    return replace(tree, source=Source(file.name, line), name=names[0] if names else None)


NEGRA = Dialect(
    "negra",
    "NEGRA export, made continuous",
    lambda file: "#BOS" in file.text and bool(_START.search(file.text)),
    _read,
    bracketed=False,
)
