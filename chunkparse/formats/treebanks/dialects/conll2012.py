"""CoNLL-2012's OntoNotes columns, of which the sixth holds a piece of the tree: `(S(NP*`."""

import re
import sys
from collections.abc import Iterator

from chunkparse.formats.treebanks import faults
from chunkparse.formats.treebanks.conll import Row, row_groups
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.support.errors import InputError
from chunkparse.support.limits import MAX_DEPTH
from chunkparse.trees.escapes import escape, unescape
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Source, Tree

_FIRST_WORD = re.compile(r"^ *\S++[ \t]++\d++[ \t]++[01](?:[ \t]++\S++){2}[ \t]++\(\S*\*", re.M)
_DOCUMENT_MARK = re.compile(r"^#\s*(?:begin|end) document.*", re.MULTILINE)
_PIECE = re.compile(r"((?:\([^\s()*]*)*)\*(\)*)")
_MASKED = "[WORD]"
_MASKED_LEMMA = "[LEMMA]"
_SPOKEN_MARKS = frozenset({"/.", "/?", "/-"})


def _recognises(file: TreebankFile) -> bool:
    return "*" in file.start and bool(_FIRST_WORD.search(file.start[:4000]))


def _read(file: TreebankFile) -> Iterator[Tree | InputError]:
    for rows in row_groups(_DOCUMENT_MARK.sub("", file.text).split("\n")):
        if all(fields[3:4] == [_MASKED] for _, fields in rows):
            cause = "this skeleton file has no words. Fill them in with the shared task's scripts."
            yield InputError(cause, file.name, rows[0][0])
            return
        try:
            yield _tree(rows, file.name)
        except InputError as error:
            yield error


def _tree(rows: list[Row], file: str) -> Tree:
    spans: list[Span] = []
    enclosing: list[int] = []
    for position, (number, fields) in enumerate(rows):
        piece = _PIECE.fullmatch(fields[5]) if len(fields) > 5 else None
        if not piece:
            cause = "the sixth column is no piece of a tree, such as (S(NP* or *)."
            raise faults.malformed(cause, file, number)
        if position and fields[2] == "0":
            cause = "a sentence starts here with no blank line before it."
            raise faults.malformed(cause, file, number)
        for label in piece[1].split("(")[1:]:
            enclosing.append(len(spans))
            spans.append(Span(sys.intern(label), position, 0))
        if len(enclosing) > MAX_DEPTH:
            raise faults.malformed(faults.TOO_DEEP, file, number)
        if len(piece[2]) > len(enclosing):
            raise faults.malformed(faults.SPARE_BRACKET, file, number)
        for _ in piece[2]:
            index = enclosing.pop()
            spans[index] = Span(spans[index].label, spans[index].start, position + 1)
    if enclosing:
        raise faults.malformed(faults.cut_off(len(enclosing)), file, rows[0][0])
    lemmas = tuple(_lemma(fields) for _, fields in rows)
    return Tree(
        tuple(sys.intern(_word(fields[3])) for _, fields in rows),
        tuple(sys.intern(escape(fields[4])) for _, fields in rows),
        tuple(spans),
        source=Source(file, rows[0][0]),
        lemmas=lemmas if any(lemmas) else None,
    )


def _lemma(fields: list[str]) -> str | None:
    """Return the seventh column. In English it is filled only for predicates and word senses."""
    if len(fields) < 7 or fields[6] in ("-", _MASKED_LEMMA):
        return None
    return sys.intern(unescape(fields[6]))


def _word(field: str) -> str:
    if field in _SPOKEN_MARKS:
        return field[1:]
    word, *analyses = field.split("#")  # Arabic has word#lemma#unvocalised#vocalised
    return unescape(word if word and len(analyses) == 3 and any(analyses) else field)


CONLL_2012 = Dialect("conll-2012", "CoNLL-2012 columns", _recognises, _read, bracketed=False)
