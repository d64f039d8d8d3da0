"""Runs of lines that each start with a capital: verse, or a list of headlines.

In verse such a capital starts no sentence, and in a list each one does. Verse has punctuation at
the ends of its lines, and lines that start with a word such as "And". Headlines have neither.
"""

from typing import NamedTuple

from chunkparse.segmenting.marks import is_stop
from chunkparse.segmenting.token_window import LONG_LINE, Gap, TokenWindow
from chunkparse.segmenting.word_list import Words, word_set

_SHORTEST_VERSE = 14
_LONGEST_VERSE = 70
_MOST_LINES = 8
_PAUSES = frozenset({",", ";", ":", "—", "--", "–"})
_QUOTES = frozenset("\"'“”‘’«»„()")
_POETIC_LINKS = word_set("upon beneath beyond amid within above along across till until yet so nor")
_STARTS_CLAUSES = word_set("a an the this these those my your his her its our their some no if")


class _Lines(NamedTuple):
    """The lines from a sentence's start up to a sure end, as far as they start with capitals."""

    tokens: list[list[str]]
    """Of each line, without its quotation marks."""
    lengths: list[int]
    is_whole: bool
    """False if a line in lower case, or an overlong one, stopped the run."""


def _lines_round(window: TokenWindow, at: int) -> _Lines:
    """Return the lines before and after the line break at `at`."""
    # Half of the lines may lie before the break.
    start = at - 1
    for _ in range(_MOST_LINES // 2):
        while start > window.first and window.gap(start) < Gap.LINE:
            start -= 1
        start = max(start - 1, window.first)
    while start > window.first and window.gap(start) < Gap.LINE:
        start -= 1
    lines = _Lines([], [], True)
    while len(lines.tokens) < _MOST_LINES:
        end = start + 1
        while window.gap(end) < Gap.LINE and end < at + LONG_LINE:
            end += 1
        if window.gap(end) < Gap.LINE:
            return lines._replace(is_whole=len(lines.tokens) > 3)
        tokens = [token for token in window.tokens[start:end] if token not in _QUOTES]
        if not tokens or not tokens[0].lstrip("'’")[:1].isupper():
            return lines._replace(is_whole=False)
        lines.tokens.append(tokens)
        lines.lengths.append(window.places[end - 1][1] - window.places[start][0])
        if window.gap(end) >= Gap.END:
            break
        start = end
    return lines


def is_verse(window: TokenWindow, at: int, words: Words) -> bool:
    """Return whether the line break at `at` is inside a stanza."""
    if window.tokens[at].endswith("."):  # the letter of a list's item
        return False
    lines, lengths, is_whole = _lines_round(window, at)
    if not is_whole or len(lines) < 2 or max(lengths) > _LONGEST_VERSE:
        return False
    # The first line may be only the end of one, after another sentence.
    whole_lines = lengths if window.gap(window.first) >= Gap.LINE else lengths[1:]
    if min(whole_lines) < max(_SHORTEST_VERSE, 0.45 * max(lengths)):
        return False
    is_punctuated = is_stop(lines[-1][-1]) or lines[-1][-1] in _PAUSES
    if not (is_punctuated or len(lines) == _MOST_LINES):
        return False
    if 2 * sum(is_title(line, words) for line in lines) >= len(lines):
        return False
    pauses = sum(line[-1] in _PAUSES and line[-1] != ":" for line in lines[:-1])
    firsts = [line[0].lower() for line in lines[1:]]
    linking = (words.function_words | _POETIC_LINKS) - _STARTS_CLAUSES
    links = sum(word in linking for word in firsts)
    endings = [next(filter(str.isalpha, reversed(line)), "")[-2:] for line in lines]
    rhymes = len(endings) - len(set(endings))
    if len(lines) == 2 and not links + rhymes:  # a comma alone may end a greeting
        return False
    # Four lines need a comma or a linking word, and a rhyme or another of those.
    return 4 * (pauses + links) + 2 * rhymes >= len(lines) + 1 and (pauses > 0 or is_punctuated)


def is_headline(window: TokenWindow, at: int, words: Words) -> bool:
    """Return whether the line before `at` is one of a list of headlines or titles."""
    if window.gap(window.first) < Gap.LINE or window.line_of(window.first) < window.line_of(at) - 1:
        return False
    lines, _, is_whole = _lines_round(window, at)
    # Two lines alone may be one long title. Further down a list, two are all that may be left.
    if len(lines) == 2 and lines[-1][-1] in "?!":
        is_list = is_title(lines[0], words) and is_title(lines[1], words)
    else:
        is_list = len(lines) > (2 if window.gap(window.first) is Gap.PARAGRAPH else 1)
    if not is_whole or not is_list:
        return False
    return not _runs_on(lines[0], words) and not any(
        "." in line or line[-1] in _PAUSES or line[-1] in words.function_words for line in lines
    )


def _runs_on(line: list[str], words: Words) -> bool:
    """Return whether a line is more like a part of a wrapped sentence than like a headline."""
    is_shouted = len(line) > 9 and not any(map(str.islower, "".join(line)))
    is_open = line[-1].lower() in words.function_words or not line[-1][-1].isalnum()
    return len(line) < 3 or is_open or is_shouted or line.count(",") > 2


def is_title(line: list[str], words: Words) -> bool:
    """Return whether all of a line's words are capitalised, but for function words."""
    return all(not token[0].islower() or token in words.function_words for token in line)
