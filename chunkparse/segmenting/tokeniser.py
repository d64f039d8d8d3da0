"""Splits English text into Penn Treebank tokens.

NLTK's tokeniser is not used: importing NLTK loads scikit-learn, its sentence splitter needs a
download, and it rewrites quotes, so that tokens are no longer pieces of the text.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import regex

from chunkparse.segmenting.abbreviations import (
    LEADING,
    NUMBERED,
    TRAILING,
    always_keeps_stop,
    keeps_stop,
)
from chunkparse.segmenting.apostrophes import settle_apostrophes
from chunkparse.segmenting.hyphenation import BREAK, HYPHENS, LINE_BREAK, joint
from chunkparse.segmenting.marks import (
    COLOUR_CODE,
    DIRECTION_MARKS,
    EMOTICON,
    ENUMERATOR,
    INVISIBLE,
    MAIL_ADDRESS,
    URL,
)
from chunkparse.segmenting.segmenter import Segmenter, join_tokens, split_off_stop
from chunkparse.segmenting.technical_text import TECHNICAL, is_technical, open_formula_start
from chunkparse.segmenting.word_list import starts_run_on, word_kind, word_set
from chunkparse.trees.tree import Place, Sentence

_FOOTNOTE = rf"""
    (?<=\p{{L}}{{3}}\.)(?<!\b(?i:{"|".join(sorted(NUMBERED))})\.)
    \d{{1,3}}+(?:[,–-]\d{{1,3}}+)*+(?!\S)
    """
_COMMON = rf"""
      # Most words and marks, many in one match. No later branch need be tried on a space.
      # No abbreviation has seven letters, so the stop after such a word stands alone.
      (?:(?P<plain>
            (?!(?i:cannot|gonna|wanna|gotta))[A-Za-z]++
            (?=[\s,;?)"”]|(?<=[A-Za-z]{{7}})\.\s|(?<=[A-Za-z]{{2}})!)
          | , | (?<=[a-z])[.?!;](?=\s) | ["“”]
      )\s*+){{1,1000}}+
    | \s++(*SKIP)(*FAIL)
    | {COLOUR_CODE}(*SKIP)(*FAIL)
    | {URL}
    | {MAIL_ADDRESS}
    """
_OTHER = rf"""
      (?<![^\s.!?]){EMOTICON}(?![\w(/]) | (?<=\p{{L}})[:;]-?(?:\)++|\(++)(?!\S)
    | (?:\p{{L}}{{2,12}}+-(?=\p{{Lu}}))?(?:\p{{L}}\.){{2,8}}+
      (?:(?:-\w++)*+(?!\w)|(?=\p{{Lu}}\p{{Ll}}))
    | (?:Ph\.D|[BM]\.Sc|Ed\.D|LL\.[BDM]|D\.Phil)\.?+(?!\w) | \p{{Lu}}(?:\.\p{{Lu}}){{1,7}}(?!\w)
    | (?=\w{{1,6}}+\.[-.])(?:{"|".join(sorted(LEADING | TRAILING))})\.(?:(?:-\w++)++|(?=\.(?!\.)))
    | \p{{Lu}}{{1,2}}\$ | [Cc]\+\+ | [CcF]\#
    | (?<!\w)['’](?:\d0s|em|til)\b | (?<![\w.,!?])['’][Tt](?=(?:is|was|were|will|would)\b(?!['’]))
    | (?<=[.!)])['’][sS](?![\w'’])
    | (?P<word>(?:(?<=(?<!\S)\.)@|(?<!\S)(?:[\#@]|-?\.?(?=\d)))?(?![\u200d\ufe0f])\w++
        (?:(?:[{HYPHENS}](?:{LINE_BREAK})?|[/&'’\u2011]|[{DIRECTION_MARKS}]++
          |\.(?=[\p{{Ll}}\d])(?!{_FOOTNOTE})
          |(?<=\d)[,:．](?=\d))\w++)*+)
      (?P<stop>\.(?!\.))?
    | (?<!\S)-[LR][RSC]B-(?!\S)  # a leaf of a Penn tree
    | \.{{2,}} | -{{2,}} | \*{{2,}} | ={{2,}} | \#{{2,}} | ~{{2,}} | `` | '' | [?!]++
    | [⁰¹²³⁴-⁹]++
    | \p{{Regional_Indicator}}{{1,2}}\ufe0f?  # \X would count back through a whole row of flags
    | (?![\s{INVISIBLE}])\X
    """
_CLITIC = regex.compile(
    r"(?i)(?<=\w)(?:n['’]t|['’](?:s|re|ve|ll|d|m))$|(?<=^can)not$|(?<=^(?:gon|wan))na$|(?<=^got)ta$"
)
_RUN_ON = regex.compile(r"(\p{L}++)(?:['’]\p{L}++)?\.(\p{Ll}++)(?:['’]\p{L}++)?")
_FOLLOWING = regex.compile(
    rf"(?|([,;])|\s{{0,60}}+[{DIRECTION_MARKS}]*+(\p{{L}}\.(?!\w)|\w++|[§¶(]))"
)
_FIRST_ITEM = regex.compile(rf"\s*+({ENUMERATOR})\.\s++\S")
# The last run of characters without a space, and those that hyphens tie to it.
_TAIL = regex.compile(rf"(?r)((?:[^\s。]+[{HYPHENS}]{LINE_BREAK})*[^\s。]+)\s{{0,60}}")
_ITALICS = regex.compile(r"_?(\p{L}(?:[^_]*\p{L})?)_?")
_SUBJECTS = word_set("i you he she it we they who that there what where when why how this one")
_NEXT_WORDS = ("5", "zzz", "Zzz", "Z.")
MOST_HELD = 100_000
"""The characters whose tokens may wait for the text after them."""


@cache
def _token_pattern() -> Any:
    """Compiled late, since input that is tokenised already should not wait for it."""
    return regex.compile(f"{_COMMON}|{TECHNICAL}|{_OTHER}", regex.VERBOSE)


def token_places(text: str) -> list[Place]:
    """Return where each token starts and ends."""
    places: list[Place] = []
    resume: int | None = 0
    while resume is not None:
        matches = _token_pattern().finditer(text, resume)
        resume = None
        for found in matches:
            kind = found.lastgroup
            if kind == "plain":
                places += found.spans("plain")
            elif kind in ("word", "stop"):
                _add_word(text, found, places)
            elif kind is None or is_technical(found):
                places.append(found.span())
            else:  # only the marks at its start are a token, and the rest is read again
                start = found.start()
                resume = start + (2 if text.startswith("--", start) else 1)
                places.append((start, resume))
                break
    return places


def _add_word(text: str, found: regex.Match[str], places: list[Place]) -> None:
    """Add the tokens of a word, with its clitics and any full stop after it."""
    word = found["word"]
    start, end = found.span("word")
    stop = end if found["stop"] else None
    if "_" in word:
        start, end = _without_italics(text, start, end)
        word = text[start:end]
    parts = "." in word and text[end : end + 1] != "(" and _RUN_ON.fullmatch(word)
    if parts and starts_run_on(parts[1], parts[2]):
        inner_stop = start + parts.start(2) - 1
        places += [*_with_clitics(text, start, inner_stop), _character(inner_stop)]
        start = inner_stop + 1
        word = word[parts.start(2) :]
    if stop == end and word:
        following = _FOLLOWING.match(text, end + 1)
        if keeps_stop(word, following[1] if following else ""):
            places.append((start, end + 1))
            return
    if "\n" in word or "\r" in word:
        for gap in BREAK.finditer(text, start, end):
            if joint(gap) is None:
                places += [*_with_clitics(text, start, gap.start()), _character(gap.start())]
                start = gap.end()
    if word:
        places += _with_clitics(text, start, end)
    if stop is not None:
        places.append(_character(stop))


def _without_italics(text: str, start: int, end: int) -> Place:
    """Return the place of a word without the underscores that mark _italics_.

    Names in programs, such as `_id` and `__init__`, keep theirs.
    """
    word = text[start:end]
    if word == "_":  # after a mark, as in _Yes!_, or before one
        before = text[start - 1 : start].strip()
        after = text[end : end + 1].strip()
        is_mark = (before and before in '.,;:!?)"”’') or (after and after in '"“‘(')
        return (end, end) if is_mark else (start, end)
    found = _ITALICS.fullmatch(word)
    if not found:
        return start, end
    inner = found[1]
    is_known = word_kind(regex.split("['’-]", inner)[0]) is not None and inner != "id"
    is_prose = inner[0].isupper() or is_known
    if is_prose or len(inner) == len(word) - 2:
        return start + found.start(1), start + found.end(1)
    return start, end


@dataclass(frozen=True)
class EnglishRules(Segmenter):
    """The segmenter of every model that has none of its own."""

    is_english: ClassVar[bool] = True

    def token_places(self, text: str) -> list[Place]:
        return token_places(text)

    def settled_length(self, text: str) -> int:
        return min(settled_length(text), open_formula_start(text))

    def settle(self, tokens: list[str], places: list[Place], numbered: bool) -> None:
        if numbered:
            join_tokens(tokens, places, 0)
        # A final "B." or "oz." gives up its full stop, which the sentence needs.
        last = tokens[-1]
        if last[-1] == "." and last[:-1].isalpha() and not always_keeps_stop(last[:-1]):
            split_off_stop(tokens, places, len(tokens) - 1)
        settle_apostrophes(tokens, places)

    def settle_line(self, tokens: list[str], places: list[Place], numbered: bool) -> None:
        # No word follows the last stop, so `token_places` has already set it apart.
        if numbered:
            join_tokens(tokens, places, 0)
        settle_apostrophes(tokens, places)


ENGLISH = EnglishRules()


def _character(start: int) -> Place:
    return start, start + 1


def _with_clitics(text: str, start: int, end: int) -> list[Place]:
    word = text[start:end]
    if word.isalnum() and word[-2:].lower() not in ("ot", "na", "ta"):
        return [(start, end)]
    if word.endswith(("'d", "’d")) and _is_poetic_past(word[:-2]):
        return [(start, end)]
    clitics: list[Place] = []
    while len(clitics) < 3 and (clitic := _CLITIC.search(text[start:end])):
        clitics.append((start + clitic.start(), end))
        end = start + clitic.start()
    return [(start, end), *reversed(clitics)]


def _is_poetic_past(stem: str) -> bool:
    """Return whether `'d` after this is -ed, as in *lov'd*, and not *had* or *would*."""
    if not stem.isalpha() or stem.lower() in _SUBJECTS:
        return False
    is_past = word_kind(f"{stem}ed") is not None
    return is_past if word_kind(stem) or not stem.islower() else True


def settled_length(text: str) -> int:
    """How much of a text that ends in a space has the same tokens whatever comes next."""
    tail = _TAIL.match(text, max(len(text) - MOST_HELD, 0))
    if not tail or len(tail[0]) > MOST_HELD - 100:
        return len(text)
    last = tail[1]
    if last[-1] in HYPHENS and len(last) > 1:
        return tail.start()
    if last[-1] == ".":
        alone = token_places(last)
        if any(token_places(f"{last} {word}")[: len(alone)] != alone for word in _NEXT_WORDS):
            return tail.start()
    return len(text)


def tokenize(text: str, segmenter: Segmenter = ENGLISH) -> tuple[str, ...]:
    """The tokens of one sentence.

    >>> tokenize("Dr. Lee didn't pay $2.40.")
    ('Dr.', 'Lee', 'did', "n't", 'pay', '$', '2.40', '.')
    """
    return raw_sentence(text, segmenter).tokens


def raw_sentence(
    text: str, segmenter: Segmenter = ENGLISH, first_char: int = 0, line: int | None = None
) -> Sentence:
    """Text that is one sentence, and starts at `first_char` of a longer text."""
    places = segmenter.token_places(text)
    tokens = segmenter.tokens_at(text, places)
    item = _FIRST_ITEM.match(text)
    numbered = bool(item and places[:1] == [item.span(1)] and tokens[1:2] == ["."])
    segmenter.settle_line(tokens, places, numbered)
    if first_char:
        places = [(first_char + start, first_char + end) for start, end in places]
    return Sentence(tuple(tokens), offsets=tuple(places), line=line)
