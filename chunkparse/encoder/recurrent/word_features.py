"""How a word comes into the recurrent encoder: as a few rows of one table, which are added up.

A common word has a row of its own. Any word, even one that was never seen, also has the rows of its
shape, its endings and its beginnings. Saved models hold these features, so none may change.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.support.memo import Memo
from chunkparse.support.state import State, StateReader
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.tree import Sentence, Tree

KINDS = "wlx1234abc"
"""The first character of a feature, which tells what the rest of it is. In turn they are: the word
in lower case; its last part, if it has a hyphen; its shape; its last one to four letters; and its
first one, three and five. Row n of the table stands for any unknown feature of kind n."""
WORD = 0
"""The place of the word itself among its features."""

_DIGIT = re.compile(r"\d")
_REPEATS = re.compile(r"(.)\1+", re.DOTALL)
_MOST_CHARACTERS = 40
_SHAPE_CHARACTERS = 5
_FEWEST_TOKENS = 2
_FEWEST_WORDS = 3
"""A part of words gets a row if so many different words have it. Fewer would only stand in for
those words, which teaches nothing about a new one."""


def forms_of(sentences: Iterable[Sentence | Tree]) -> Iterator[str]:
    """Return all the tokens in turn, each in the one spelling that a model knows it by."""
    return chain.from_iterable(lookup_forms(sentence.tokens) for sentence in sentences)


def features_of(form: str) -> list[str]:
    """Return a word's features, one of each kind.

    >>> features_of("Re-elected")
    ['wre-elected', 'welected', 'xXx-x', '1d', '2ed', '3ted', '4cted', 'ar', 'bre-', 'cre-el']
    """
    if len(form) > _MOST_CHARACTERS:
        form = form[: _MOST_CHARACTERS // 2] + form[-_MOST_CHARACTERS // 2 :]
    # One number behaves as another of the same layout does.
    word = _DIGIT.sub("0", form.lower())
    before, _, last_part = word.rpartition("-")
    return [
        f"w{word}",
        # That part shares its row with the word that it spells.
        f"w{last_part}" if before and last_part else "l",
        f"x{_shape(form)}",
        f"1{word[-1:]}",
        f"2{word[-2:]}",
        f"3{word[-3:]}",
        f"4{word[-4:]}",
        f"a{word[:1]}",
        f"b{word[:3]}",
        f"c{word[:5]}",
    ]


def _shape(form: str) -> str:
    """Return the kinds of a word's characters, with each run of one kind as one character."""
    kinds = "".join(
        "X" if each.isupper() else "x" if each.isalpha() else "0" if each.isdigit() else each
        for each in form
    )
    return _REPEATS.sub(r"\1", kinds)[:_SHAPE_CHARACTERS]


class WordFeatures:
    """The features that have rows in the table. Several threads may use one."""

    def __init__(self, known: Sequence[str]) -> None:
        self.known = list(known)
        self._rows = {feature: row for row, feature in enumerate(known, len(KINDS))}
        self._of_form = Memo(self._packed_rows)

    @classmethod
    def of(cls, forms: Iterable[str], most_words: int) -> "WordFeatures":
        """Choose the commonest words of a text, and up to half as many parts of words."""
        words: Counter[str] = Counter()
        words_with_part: Counter[str] = Counter()
        for form, count in Counter(forms).items():
            word, *others = features_of(form)
            words[word] += count
            for part in others:
                if not part.startswith("w"):
                    words_with_part[part] += 1
        common = [word for word, count in words.most_common(most_words) if count >= _FEWEST_TOKENS]
        # Parts are ranked by words and not by tokens, as it is rare words that need them.
        shared = words_with_part.most_common(most_words // 2)
        return cls(sorted([*common, *(part for part, count in shared if count >= _FEWEST_WORDS)]))

    @property
    def size(self) -> int:
        """The number of rows in the table."""
        return len(KINDS) + len(self.known)

    def rows(self, forms: Iterable[str]) -> Array:
        """Return each word's rows of the table, as int32 of shape (n_words, len(KINDS))."""
        packed = b"".join(map(self._of_form.__getitem__, forms))
        return np.frombuffer(bytearray(packed), np.int32).reshape(-1, len(KINDS))

    def _packed_rows(self, form: str) -> bytes:
        """The rows are kept as bytes, since those are joined much sooner than lists."""
        rows = [self._rows.get(feature, kind) for kind, feature in enumerate(features_of(form))]
        return np.array(rows, np.int32).tobytes()

    def state(self) -> State:
        return {"known": self.known}

    @classmethod
    def load(cls, reader: StateReader) -> "WordFeatures":
        return cls(reader.strings("known"))
