"""Which lexical categories a word can have, and how probable the word is in each."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from chunkparse.support.state import State, StateReader

Readings: TypeAlias = Mapping[int, float]
"""For one word, P(word | category) by the category's symbol."""

_LEAST_EXAMPLES = 5
_LEAST_SHARE = 0.02


@dataclass(frozen=True)
class StochasticLexicon:
    words: Mapping[str, Readings]
    classes: Mapping[str, Readings]
    """Readings of unknown words, by spelling class. A hand-written grammar has none."""

    @classmethod
    def count(
        cls, pairs: Mapping[tuple[str, int], int], tags: Sequence[str]
    ) -> "StochasticLexicon":
        """Relative frequencies of words in categories. `tags` has the tag of each category.

        Where a tag is split into several categories, each is smoothed toward the whole tag, the
        more so the more different words it has (Witten-Bell). The rarest words stand in for the
        unknown ones.
        """
        words: dict[str, Counter[str]] = defaultdict(Counter)
        of_tag: Counter[str] = Counter()
        of_symbol: Counter[int] = Counter()
        for (word, symbol), count in sorted(pairs.items()):
            words[word][tags[symbol]] += count
            of_tag[tags[symbol]] += count
            of_symbol[symbol] += count
        kinds = Counter(symbol for _, symbol in pairs)
        splits = defaultdict(list)
        for symbol in sorted(of_symbol):
            splits[tags[symbol]].append(symbol)

        def smoothed(word: str, counts: Mapping[str, float]) -> Readings:
            return {
                s: (pairs.get((word, s), 0) + kinds[s] * (count / of_tag[tag]))
                / (of_symbol[s] + kinds[s])
                for tag, count in counts.items()
                for s in splits[tag]
            }

        rarest = min(map(Counter.total, words.values()))
        examples: dict[str, Counter[str]] = defaultdict(Counter)
        for word, counts in words.items():
            if counts.total() == rarest:
                for name in spelling_classes(word):
                    examples[name].update(counts)
        classes = {}
        for name, counts in sorted(examples.items()):
            if (total := counts.total()) >= _LEAST_EXAMPLES or not name:
                least = _LEAST_SHARE * max(counts.values())
                classes[name] = smoothed(
                    "", {t: n / total for t, n in counts.items() if n >= least}
                )
        return cls({word: smoothed(word, counts) for word, counts in words.items()}, classes)

    def readings(self, word: str) -> Readings:
        if word in self.words or not self.classes:
            return self.words.get(word, {})
        guess = next((self.classes[c] for c in spelling_classes(word) if c in self.classes), {})
        return {**guess, **self.words.get(word.lower(), {})}

    def state(self) -> State:
        return {"words": _pack(self.words), "classes": _pack(self.classes)}

    @classmethod
    def load(cls, reader: StateReader, symbols: int) -> "StochasticLexicon":
        return cls(*(_unpack(reader.part(name), symbols) for name in ("words", "classes")))


def spelling_classes(word: str) -> list[str]:
    """The classes of a word, from the narrowest to the one that holds all words.

    >>> spelling_classes("Co-opted")
    ['X- ted', 'X- ed', 'X- d', 'X-', '']
    """
    shape = "X" if word[:1].isupper() else "x" if any(map(str.isalpha, word)) else "."
    shape += "9" * any(map(str.isdigit, word)) + "-" * ("-" in word)
    endings = [f"{shape} {word[-size:].lower()}" for size in (3, 2, 1) if len(word) > size + 1]
    return [*endings, shape, ""]


def _pack(table: Mapping[str, Readings]) -> State:
    rows = table.values()
    return {
        "names": list(table),
        "offsets": np.array([0, *accumulate(map(len, rows))], dtype=np.int64),
        "symbols": np.array([symbol for row in rows for symbol in row], dtype=np.int32),
        "probabilities": np.array([p for row in rows for p in row.values()], dtype=np.float64),
    }


def _unpack(reader: StateReader, symbol_count: int) -> dict[str, Readings]:
    names = reader.strings("names")
    symbols = reader.array("symbols", np.int32, (None,), least=0, below=symbol_count).tolist()
    values = load_probabilities(reader, len(symbols)).tolist()
    bounds = pairwise(reader.offsets("offsets", len(names), len(symbols)).tolist())
    return {
        name: dict(zip(symbols[first:end], values[first:end], strict=True))
        for name, (first, end) in zip(names, bounds, strict=True)
    }


def load_probabilities(reader: StateReader, count: int) -> np.ndarray:
    """Above 1, a cycle of unary rules would improve a parse without end."""
    values = reader.array("probabilities", np.float64, (count,))
    reader.require(((values > 0) & (values <= 1)).all(), "probabilities is out of range")
    return values
