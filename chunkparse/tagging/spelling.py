"""What is known of a token before it is tagged: its spelling, and its tags in a lexicon."""

import re
import zlib
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.sequences import fold_bounds
from chunkparse.support.memo import Memo
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.tree import Sentence, Tree

COLUMNS = (
    *("word", "lower", "shape"),
    *(f"prefix{length}" for length in (1, 2, 3, 4)),
    *(f"suffix{length}" for length in (1, 2, 3, 4, 5)),
    *("usual_tags", "lower_tags", "last_part_tags", "stem_tags"),
)

_FOLDS = 10
_THIRD_IN_A_RUN = re.compile(r"(?<=(.))(?<=\1\1)\1+")


class TagLexicon:
    """Each word's usual tags: those it has at least a twentieth as often as its commonest."""

    def __init__(self, usual_tags: dict[str, str]) -> None:
        self.usual_tags = usual_tags
        self._packed = Memo(partial(_packed, usual_tags))

    def __reduce__(self) -> tuple[Any, ...]:
        return TagLexicon, (self.usual_tags,)

    @classmethod
    def train(cls, trees: Sequence[Tree]) -> tuple["TagLexicon", Array]:
        """The lexicon, and the trees' tokens as `describe` would see them in new text.

        Each tenth is described by the lexicon of the rest, so that training meets as many
        unknown words and unseen tags as parsing will.
        """
        folds = [trees[first:end] for first, end in pairwise(fold_bounds(len(trees), _FOLDS))]
        parts = list(map(_count, folds))
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for part in parts:
            for word, tags in part.items():
                counts[word].update(tags)
        usual = {word: _usual(counts[word]) for word in sorted(counts)}
        described = []
        for fold, part in zip(folds, parts, strict=True):
            # Only the entries of the fold's own words change, and those seen nowhere else go.
            rest = usual | {word: _usual(counts[word] - tags) for word, tags in part.items()}
            lexicon = cls({word: tags for word, tags in rest.items() if tags})
            described.append(lexicon.describe(fold))
        return cls(usual), np.concatenate(described)

    def describe(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Hash each token's value in each of `COLUMNS`, as int32 of shape (n_tokens, n_columns)."""
        packed = bytearray().join(map(self._packed.__getitem__, _forms(sentences)))
        # Kernels would be compiled a second time for a read-only array.
        return np.frombuffer(packed, dtype=np.int32).reshape(-1, len(COLUMNS))


def spell(usual_tags: Mapping[str, str], word: str) -> tuple[str, ...]:
    """The word's value in each of `COLUMNS`."""
    return _letters(word) + _entries(usual_tags, word)


def _letters(word: str) -> tuple[str, ...]:
    """Return the columns that need no lexicon."""
    lower = word.lower()
    shape = _THIRD_IN_A_RUN.sub("", "".join(map(_kind_of_character, word)))
    prefixes = (lower[:1], lower[:2], lower[:3], lower[:4])
    suffixes = (lower[-1:], lower[-2:], lower[-3:], lower[-4:], lower[-5:])
    return (word, lower, shape, *prefixes, *suffixes)


def _kind_of_character(character: str) -> str:
    if character.isupper():
        return "X"
    if character.isalpha():
        return "x"
    return "9" if character.isdigit() else character


def _entries(usual_tags: Mapping[str, str], word: str) -> tuple[str, ...]:
    """Return the columns from the lexicon. An unknown word gives "", and an idle column "-"."""
    lower = word.lower()
    last_part_tags = usual_tags.get(lower.rpartition("-")[2], "") if "-" in lower else "-"
    stem_tags = "-" if word in usual_tags else _stem_tags(usual_tags, lower)
    return usual_tags.get(word, ""), usual_tags.get(lower, ""), last_part_tags, stem_tags


def _stem_tags(usual_tags: Mapping[str, str], lower: str) -> str:
    """Return the shortest ending that leaves a known word, and that word's tags: "ed VB VBP"."""
    for length in (1, 2, 3):
        stem = lower[:-length]
        if stem in usual_tags:
            return f"{lower[-length:]} {usual_tags[stem]}"
    return ""


def string_hash(value: str) -> int:
    return zlib.crc32(value.encode("utf-8", "surrogatepass"))


def _hashes(values: Iterable[str]) -> bytes:
    return array("I", map(string_hash, values)).tobytes()


_PACKED_LETTERS = Memo(lambda word: _hashes(_letters(word)))


def _packed(usual_tags: Mapping[str, str], word: str) -> bytes:
    return _PACKED_LETTERS[word] + _hashes(_entries(usual_tags, word))


def _forms(sentences: Sequence[Sentence | Tree]) -> Iterable[str]:
    return chain.from_iterable(lookup_forms(sentence.tokens) for sentence in sentences)


def _count(trees: Sequence[Tree]) -> dict[str, Counter[str]]:
    pairs = Counter(zip(_forms(trees), chain.from_iterable(t.tags for t in trees), strict=True))
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for (word, tag), count in pairs.items():
        counts[word][tag] = count
    return counts


def _usual(tags: Counter[str]) -> str:
    most = max(tags.values(), default=0)
    return " ".join(sorted([tag for tag, count in tags.items() if 20 * count >= most]))
