"""The scores of many sentences: in all, and by level, label and length."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from chunkparse.scoring.function_tags import FunctionTagCounts
from chunkparse.scoring.parameters import COLLINS
from chunkparse.scoring.parseval import SentenceScore

if TYPE_CHECKING:
    import pandas as pd

Row: TypeAlias = dict[str, Any]

LENGTH_STEP = 10
_RATES = ("precision", "recall", "f1")
_COUNTS = ("gold", "predicted", "matched")
LEVEL_COLUMNS = (
    *("level", "gold", "predicted", "matched_gold", "matched_predicted", *_RATES),
    *("cumulative_predicted", "cumulative_matched", *(f"cumulative_{rate}" for rate in _RATES)),
)


class Band(NamedTuple):
    """A range of values that are reported together."""

    middle: float
    name: str


def length_band(length: int) -> Band:
    """The band that a sentence of this length counts in.

    >>> length_band(20)
    Band(middle=15.5, name='11-20')
    """
    below = max(length - 1, 0) // LENGTH_STEP * LENGTH_STEP
    return Band(below + (LENGTH_STEP + 1) / 2, f"{below + 1}-{below + LENGTH_STEP}")


def percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


def rates(precision: float, recall: float, prefix: str = "") -> Row:
    f1 = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return {f"{prefix}precision": precision, f"{prefix}recall": recall, f"{prefix}f1": f1}


def counted(gold: int, predicted: int, matched: int) -> Row:
    counts = dict(zip(_COUNTS, (gold, predicted, matched), strict=True))
    return counts | rates(percent(matched, predicted), percent(matched, gold))


@dataclass(frozen=True, repr=False)
class Scores:
    """What `chunkparse.score` gives. Rates are per cent, and 0 where there is nothing to count.

    Example:
        >>> from chunkparse import Span, Tree, score
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> flatter = Tree(tree.tokens, tree.tags, spans[:2])
        >>> scores = score([tree], [flatter])
        >>> round(scores.f1), scores.exact_match, scores.labels["label"].tolist()
        (80, 0.0, ['NP', 'S', 'VP'])
    """

    by_sentence: tuple[SentenceScore, ...]
    chunked: bool = False
    function_tag_counts: FunctionTagCounts | None = field(default=None, compare=False, kw_only=True)
    punctuation: tuple[str, ...] = field(default=(), compare=False, kw_only=True)
    """The gold tags whose words were left out."""

    def __repr__(self) -> str:
        shown = ", ".join(f"{rate}={self.totals[rate]:.2f}" for rate in _RATES)
        return f"Scores({shown}, sentences={self.sentences})"

    @cached_property
    def valid(self) -> list[SentenceScore]:
        return [sentence for sentence in self.by_sentence if sentence.status == "valid"]

    def where(self, holds: Callable[[SentenceScore], bool]) -> "Scores":
        return Scores(
            tuple(filter(holds, self.by_sentence)), self.chunked, punctuation=self.punctuation
        )

    @cached_property
    def totals(self) -> Row:
        gold, predicted = (sum(len(getattr(s, side)) for s in self.valid) for side in _COUNTS[:2])
        matched = sum(sentence.matched for sentence in self.valid)
        return counted(gold, predicted, matched)

    @property
    def sentences(self) -> int:
        """How many were scored."""
        return len(self.valid)

    @property
    def precision(self) -> float:
        """The share of the predicted brackets that are right."""
        return self.totals["precision"]

    @property
    def recall(self) -> float:
        """The share of the gold brackets that were found."""
        return self.totals["recall"]

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return self.totals["f1"]

    @property
    def crossing(self) -> float:
        """The mean number of predicted brackets in a sentence that cross a gold one."""
        return sum(sentence.crossing for sentence in self.valid) / max(self.sentences, 1)

    @property
    def exact_match(self) -> float:
        """The share of the sentences with no missed and no wrong bracket."""
        return percent(sum(sentence.exact for sentence in self.valid), self.sentences)

    @property
    def tagging_accuracy(self) -> float:
        """The share of the words, punctuation aside, whose tag is right."""
        return percent(sum(s.right_tags for s in self.valid), sum(s.words for s in self.valid))

    @property
    def levels(self) -> "pd.DataFrame":
        """One row for each level, alone and cumulative."""
        return _frame(self.level_rows(), LEVEL_COLUMNS)

    @property
    def labels(self) -> "pd.DataFrame":
        """One row for each label, the commonest first."""
        return _frame(self.label_rows(), ("label", *_COUNTS, *_RATES))

    @property
    def lengths(self) -> "pd.DataFrame":
        """One row for each band of ten sentence lengths."""
        return _frame(self.length_rows(), ("length", "sentences", *_COUNTS, *_RATES))

    @cached_property
    def function_tags(self) -> Row | None:
        """Counts and rates on the right brackets: in all, and in `tags` for each tag.

        None unless both the gold and the predicted trees have function tags.
        """
        if (counts := self.function_tag_counts) is None:
            return None
        sides = (counts.gold, counts.predicted, counts.matched)
        tags = sorted(counts.gold | counts.predicted, key=lambda tag: (-counts.gold[tag], tag))
        by_tag = {tag: counted(*(side[tag] for side in sides)) for tag in tags}
        return counted(*(side.total() for side in sides)) | {"tags": by_tag}

    def level_rows(self) -> list[Row]:
        tallies = self._tally("level")
        rows = []
        found = right = 0
        for level in range(max(tallies, default=-1) + 1):
            gold, predicted, recalled, confirmed = tallies.get(level, (0, 0, 0, 0))
            found, right = found + predicted, right + confirmed
            counts = (level, gold, predicted, recalled, confirmed)
            rows.append(
                dict(zip(LEVEL_COLUMNS, counts, strict=False))
                | rates(percent(confirmed, predicted), percent(recalled, gold))
                | {"cumulative_predicted": found, "cumulative_matched": right}
                | rates(percent(right, found), percent(right, self.totals["gold"]), "cumulative_")
            )
        return rows

    def label_rows(self) -> list[Row]:
        rows = [
            {"label": label, "gold": gold, "predicted": predicted, "matched": recalled}
            | rates(percent(confirmed, predicted), percent(recalled, gold))
            for label, (gold, predicted, recalled, confirmed) in self._tally("label").items()
        ]
        return sorted(rows, key=lambda row: (-row["gold"], row["label"]))

    def length_rows(self) -> list[Row]:
        bands: dict[Band, list[SentenceScore]] = {}
        for sentence in self.valid:
            bands.setdefault(length_band(sentence.length), []).append(sentence)
        return [
            {"length": band.name, "sentences": len(sentences)} | Scores(tuple(sentences)).totals
            for band, sentences in sorted(bands.items())
        ]

    def _tally(self, attribute: str) -> dict[Any, tuple[int, int, int, int]]:
        """For each value: gold brackets, predicted ones, and how many of each were matched."""
        gold, predicted = (
            Counter(
                (getattr(b, attribute), b.matched) for s in self.valid for b in getattr(s, side)
            )
            for side in _COUNTS[:2]
        )
        return {
            key: (
                gold[key, True] + gold[key, False],
                predicted[key, True] + predicted[key, False],
                gold[key, True],
                predicted[key, True],
            )
            for key, _ in gold + predicted
        }

    def to_dict(self) -> Row:
        """The scores as JSON values, under the keys of `chunkparse score --json`.

        Example:
            >>> from chunkparse import Span, Tree, score
            >>> tree = Tree(("Dogs",), ("NNS",), (Span("NP", 0, 1),))
            >>> score([tree], [tree]).to_dict()["labels"]["NP"]["matched"]
            1
        """
        summary: Row = {"sentences": self.sentences} | self.totals
        if not self.chunked:
            summary |= {
                "crossing": self.crossing,
                "exact_match": self.exact_match,
                "tagging_accuracy": self.tagging_accuracy,
                "levels": self.level_rows(),
            }
        if not COLLINS.deleted.issuperset(self.punctuation):
            summary["punctuation"] = list(self.punctuation)
        if self.function_tags:
            summary["function_tags"] = self.function_tags
        labels = {row.pop("label"): row for row in self.label_rows()}
        return summary | {"labels": labels, "lengths": self.length_rows()}


def _frame(rows: list[Row], columns: Iterable[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(rows, columns=list(columns))
