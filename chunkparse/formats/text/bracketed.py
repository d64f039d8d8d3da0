r"""`--input bracketed`: a raw sentence a line, with its required phrases in square brackets.

    She watched [NP Gone with the Wind] and [ Up].

What touches an opening bracket is its label, so `[ ` opens a phrase with any label. `\[` and `\]`
are brackets of the text itself, and before either, `\\` is one backslash.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.support.errors import InputError, excerpt
from chunkparse.trees.given_brackets import given_brackets
from chunkparse.trees.tree import Place, Sentence

_MARKUP = re.compile(r"(?P<slashes>\\*+)(?:(?P<close>\])|(?P<open>\[))|\\+")
_LABEL = re.compile(r"[^\s\[\]\\]*")
_LITERAL = r"Write \[ and \] for brackets that belong to the text."


@dataclass
class _TypedBracket:
    """A pair of brackets in a line.

    Attributes:
        column: Where it opens in the line, from 0.
        start: Where it opens in the text without markup.
        end: Where it closes there.
    """

    label: str | None
    column: int
    start: int
    end: int = 0


@dataclass
class _Unmarked:
    """A line without its markup.

    Attributes:
        columns: Where each of its characters stands in the line.
        marks: Its brackets, in the order in which they open.
    """

    line: str
    columns: list[int] = field(default_factory=list)
    marks: list[_TypedBracket] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.line[column] for column in self.columns)


def bracketed_sentence(line: str, segmenter: Segmenter, first_char: int, number: int) -> Sentence:
    """Read line `number` of a text, which starts at `first_char`. Offsets are into that text.

    >>> from chunkparse.segmenting.tokeniser import ENGLISH
    >>> sentence = bracketed_sentence("We saw [NP [ New York]'s parks].", ENGLISH, 0, 1)
    >>> sentence.tokens, list(map(tuple, sentence.brackets.required))
    (('We', 'saw', 'New', 'York', "'s", 'parks', '.'), [('NP', 2, 6), (None, 2, 4)])
    """
    unmarked = _without_markup(line)
    text = unmarked.text
    edges = sorted({edge for mark in unmarked.marks for edge in (mark.start, mark.end)})
    tokens, places = _cut_at(raw_sentence(text, segmenter), text, edges)

    starts = [start for start, _ in places]
    brackets = []
    for mark in unmarked.marks:
        first = bisect_left(starts, mark.start)
        end = bisect_left(starts, mark.end)
        if first == end:
            raise InputError(
                f"{_shown(line, mark.column)} holds no word. What touches a [ is a label, so write "
                f"[NP the dog] or, for any label, [ the dog]. {_LITERAL}"
            )
        brackets.append((mark.label, first, end))

    columns = unmarked.columns
    offsets = [
        (first_char + columns[start], first_char + columns[end - 1] + 1) for start, end in places
    ]
    given = given_brackets(tokens, brackets)
    return Sentence(tuple(tokens), offsets=tuple(offsets), line=number, brackets=given)


def _without_markup(line: str) -> _Unmarked:
    unmarked = _Unmarked(line)
    columns = unmarked.columns
    open_marks: list[_TypedBracket] = []
    at = 0
    while found := _MARKUP.search(line, at):
        if found["slashes"] is None:  # Backslashes before no bracket are plain text.
            columns += range(at, found.end())
            at = found.end()
            continue
        n_slashes = len(found["slashes"])
        columns += range(at, found.start() + n_slashes // 2)
        column = found.end() - 1
        at = found.end()
        if n_slashes % 2:
            columns.append(column)
        elif found["open"]:
            label = _LABEL.match(line, at)
            assert label is not None
            open_marks.append(_TypedBracket(label[0] or None, column, len(columns)))
            unmarked.marks.append(open_marks[-1])
            # One space only ends the label. So ([NP it]) is read as (it), and not as ( it).
            at = label.end() + line.startswith(" ", label.end())
        elif open_marks:
            open_marks.pop().end = len(columns)
        else:
            raise InputError(f"the ] in column {column + 1} closes no bracket. {_LITERAL}")
    columns += range(at, len(line))
    if open_marks:
        shown = _shown(line, open_marks[-1].column)
        raise InputError(f"{shown} is not closed in its line. Add a ]. {_LITERAL}")
    return unmarked


def _shown(line: str, column: int) -> str:
    return f"the bracket in column {column + 1}, at {excerpt(line[column:], 20)},"


def _cut_at(sentence: Sentence, text: str, edges: Sequence[int]) -> tuple[list[str], list[Place]]:
    """Return the tokens and their places, with any token cut in which a bracket opens or closes."""
    tokens: list[str] = []
    places: list[Place] = []
    for token, (start, end) in zip(sentence.tokens, sentence.offsets or (), strict=True):
        inner = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        if not inner:
            tokens.append(token)
            places.append((start, end))
            continue
        for first, last in pairwise([start, *inner, end]):
            # A token can have white space inside, as in 1 1/2, and no part may start or end so.
            part = text[first:last]
            first += len(part) - len(part.lstrip())
            if part := part.strip():
                tokens.append(part)
                places.append((first, first + len(part)))
    return tokens, places
