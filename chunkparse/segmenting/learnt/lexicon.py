"""What a segmenter learns of a treebank's words: their capitals, and which are abbreviations."""

import unicodedata
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import Self

import numpy as np
import regex

from chunkparse.segmenting.characters import UNSPACED, folded, shapes_of
from chunkparse.segmenting.marks import is_stop
from chunkparse.segmenting.word_list import WordKind, Words
from chunkparse.support.state import State, StateReader

_LONGEST_WORD = 20
_MOST_BYTES = 220_000
"""Of all listed words in UTF-8. A model's file keeps them in about half of that."""
_WORD = regex.compile(r"[\p{L}\p{M}]+(?:['-][\p{L}\p{M}]+)*'?")
_ABBREVIATION = regex.compile(r"\p{L}[\p{L}\p{M}.-]*\.")
_ORDINAL = regex.compile(r"\d{1,3}\.")
_FUNCTION_WORDS = 150


class Abbreviation(Enum):
    LEADING = auto()
    """It stands before a name or another word, and never ends a sentence: Dr., bzw."""
    TRAILING = auto()
    """It often ends a phrase, and so may end a sentence: etc., Inc."""
    OTHER = auto()


class Ordinals(Enum):
    """Whether a number with a full stop is an ordinal, and what may follow one."""

    NONE = auto()
    BEFORE_LOWER_CASE = auto()
    BEFORE_ANY_WORD = auto()


@dataclass(frozen=True)
class TreebankWords(Words):
    """Single words, all folded, with nothing of their order.

    Attributes:
        kinds: The commonest words.
        abbreviations: Without their last full stop.
        function_words: Frequent words that hardly ever come before a mark.
        continuers: Words that follow a quoted stop inside a sentence, as Japanese と does.
        ordinals: How the treebank writes those.
    """

    kinds: Mapping[str, WordKind]
    abbreviations: Mapping[str, Abbreviation]
    function_words: frozenset[str]
    continuers: frozenset[str]
    ordinals: Ordinals

    def kind(self, word: str) -> WordKind | None:
        return self.kinds.get(spelling_of(word))

    @classmethod
    def of(cls, sentences: Sequence[Sequence[str]]) -> Self:
        """Count the words of a treebank's sentences."""
        counts = _WordCounts(sentences)
        words = [word for word, _ in counts.all.most_common() if _is_listable(word)]
        sizes = list(accumulate(len(word.encode()) + 1 for word in words))
        frequent = [word for word in words[:_FUNCTION_WORDS] if counts.all[word] >= 20]
        return cls(
            {word: counts.kind(word) for word in words[: bisect(sizes, _MOST_BYTES)]},
            counts.abbreviations(),
            frozenset(w for w in frequent if 25 * counts.before_mark[w] < counts.all[w]),
            frozenset(w for w, n in counts.after_quote.items() if n > 1 + counts.first[w]),
            counts.ordinals(),
        )

    def state(self) -> State:
        return {
            "words": {kind.name: _packed(self.kinds, kind) for kind in WordKind},
            "abbreviations": {k.name: _packed(self.abbreviations, k) for k in Abbreviation},
            "function_words": sorted(self.function_words),
            "continuers": sorted(self.continuers),
            "ordinals": self.ordinals.name,
        }

    @classmethod
    def from_state(cls, reader: StateReader) -> Self:
        words = reader.part("words")
        abbreviations = reader.part("abbreviations")
        ordinals = reader.value("ordinals", str)
        reader.require(ordinals in Ordinals.__members__, "ordinals is of no known kind")
        return cls(
            {word: kind for kind in WordKind for word in _unpacked(words, kind.name)},
            {word: kind for kind in Abbreviation for word in _unpacked(abbreviations, kind.name)},
            frozenset(reader.strings("function_words")),
            frozenset(reader.strings("continuers")),
            Ordinals[ordinals],
        )


def spelling_of(word: str) -> str:
    """Return the spelling under which a word is listed."""
    if word.isalpha() and word.isascii():
        return word.lower()
    return folded(unicodedata.normalize("NFC", word))


def _is_listable(word: str) -> bool:
    """Return whether a folded token is a word, and no number, address or mark."""
    if len(word) > _LONGEST_WORD:
        return False
    return bool(_WORD.fullmatch(word)) or (
        word.isalnum() and not UNSPACED.isdisjoint(shapes_of(word))
    )


def _packed(kinds: Mapping[str, object], kind: object) -> object:
    """Return the words of one kind as UTF-8, which is half the size that JSON would give them."""
    text = "\n".join(sorted(word for word, own in kinds.items() if own is kind))
    return np.frombuffer(text.encode(), np.uint8)


def _unpacked(reader: StateReader, name: str) -> list[str]:
    try:
        return reader.array(name, np.uint8, (None,)).tobytes().decode().split()
    except UnicodeDecodeError:
        raise reader.refusal(f"{name} is not UTF-8") from None


class _WordCounts:
    """How often each word, in its folded spelling, stands in each place."""

    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        self.all: Counter[str] = Counter()
        self.first: Counter[str] = Counter()
        self.capitalised: Counter[str] = Counter()  # after another word of its sentence
        self.lower_case: Counter[str] = Counter()
        self.before_mark: Counter[str] = Counter()
        self.before_capital: Counter[str] = Counter()
        self.before_inner_stop: Counter[str] = Counter()
        self.after_quote: Counter[str] = Counter()
        for tokens in sentences:
            self._add(tokens)

    def _add(self, tokens: Sequence[str]) -> None:
        words = [at for at, token in enumerate(tokens) if any(map(str.isalnum, token))]
        for before, at in pairwise([-1, *words]):
            token = tokens[at]
            word = spelling_of(token)
            following = tokens[at + 1] if at + 1 < len(tokens) else ""
            self.all[word] += 1
            if before < 0:
                self.first[word] += 1
            elif not token[0].isupper():
                self.lower_case[word] += 1
            elif before == at - 1 or tokens[at - 1] == ",":
                self.capitalised[word] += 1
            if not following or following in ",;:)" or is_stop(following):
                self.before_mark[word] += 1
            if following[:1].isupper():
                self.before_capital[word] += 1
            if following == "." and at < words[-1]:
                self.before_inner_stop[word] += 1
            # Where a script has capitals, those tell whether the sentence goes on.
            if 0 <= before < at - 2 and is_stop(tokens[at - 2]) and token.lower() == token.upper():
                self.after_quote[word] += 1

    def kind(self, word: str) -> WordKind:
        first = self.first[word]
        capitalised = self.capitalised[word]
        if first > 1 and first >= 3 * capitalised and (self.lower_case[word] or first > 4):
            return WordKind.OPENER
        return WordKind.COMMON if self.lower_case[word] > 3 * capitalised else WordKind.OTHER

    def abbreviations(self) -> dict[str, Abbreviation]:
        found = {}
        for word, count in self.all.items():
            # Where the bare word is far commoner, the stop is an annotator's slip or seldom meant.
            if _ABBREVIATION.fullmatch(word) and self.all[word[:-1]] <= 3 * count:
                if len(word) <= _LONGEST_WORD:
                    found[word[:-1]] = self._abbreviation(word)
            # Some treebanks set the stop apart.
            elif len(word) < 5 and word.isalpha() and 2 * self.before_inner_stop[word] > count > 1:
                found.setdefault(word, Abbreviation.OTHER)
        return found

    def _abbreviation(self, word: str) -> Abbreviation:
        count = self.all[word]
        if 4 * self.before_mark[word] >= count > 2 * self.before_capital[word]:
            return Abbreviation.TRAILING
        is_title = 4 * self.before_capital[word] >= 3 * count
        if not self.before_mark[word] and (is_title or count >= 5):
            return Abbreviation.LEADING
        return Abbreviation.OTHER

    def ordinals(self) -> Ordinals:
        # The numbers of lists stand first, and say nothing of the language.
        ordinals = [word for word in self.all if _ORDINAL.fullmatch(word)]
        inner = sum(self.all[word] - self.first[word] for word in ordinals)
        if inner < max(2, self.all.total() // 20_000):
            return Ordinals.NONE
        before_capital = sum(self.before_capital[word] for word in ordinals)
        often = 2 * before_capital > sum(self.all[word] for word in ordinals)
        return Ordinals.BEFORE_ANY_WORD if often else Ordinals.BEFORE_LOWER_CASE
