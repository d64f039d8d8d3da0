"""The chunker over characters, whose chunks are tokens: an averaged perceptron."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Self

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.linear.perceptron import Perceptron
from chunkparse.learners.sequences import fold_bounds
from chunkparse.segmenting.characters import folded
from chunkparse.segmenting.learnt.columns import COLUMNS, columns_of, word_table
from chunkparse.segmenting.learnt.junctions import ASK, CUT, Cut, Doubts
from chunkparse.support.resources import bundled
from chunkparse.support.state import State, StateReader
from chunkparse.templates.extraction import Program, extract, program
from chunkparse.templates.template import parse_template

_TEMPLATE = bundled("features", "segmenter.toml")
_CLASSES = 2  # JOIN and CUT
_FOLDS = 10
_EPOCHS = 8
_MARGIN = 60.0
_ENCLOSED = 200
_FEWEST_STEPS = 5000
_MOST_ROWS = 28_000
"""Feature values that keep their weights. Each takes about 5 bytes of a model's file."""
_STEPS = 32  # of a saved weight in one update


@dataclass(frozen=True)
class CharacterChunker:
    """Cuts runs of characters into tokens.

    Attributes:
        doubts: The junctions that the perceptron decides. A rule decides the others.
        template: The text of the template of its features.
        perceptron: None if the treebank never disagrees with the rule.
        words: The known words, folded.
    """

    doubts: Doubts
    template: str
    perceptron: Perceptron | None
    words: Collection[str]

    @classmethod
    def train(cls, cuts: Sequence[Cut], words: Collection[str]) -> Self:
        """Learn from the runs of a treebank's text, in their order."""
        doubts = Doubts.of(Counter(cuts).items())
        template = _TEMPLATE.read_text("utf-8")
        cuts = [*cuts, *_enclosed_words(cuts)]
        features, gold, starts = _examples(cuts, doubts, _program(template), words)
        return cls(doubts, template, _fit(features, gold, starts) if len(gold) else None, words)

    @cached_property
    def _word_table(self) -> Array:
        return word_table(self.words)

    @cached_property
    def _program(self) -> Program:
        return _program(self.template)

    def token_starts(self, runs: Sequence[str]) -> list[list[int]]:
        """Return for each run the positions, after the first, at which a token starts."""
        verdicts = list(map(self.doubts.verdicts, runs))
        doubtful = [number for number, own in enumerate(verdicts) if ASK in own]
        if doubtful and self.perceptron:
            asked = [verdicts[number] for number in doubtful]
            columns, starts = columns_of([runs[number] for number in doubtful], self._word_table)
            joined, rows, sequences = _asked(asked, starts)
            features = extract(columns, starts, self._program)[rows]
            joined[rows] = self.perceptron.decode(features, sequences)
            decided = joined.tolist()
            for number, (first, end) in zip(doubtful, pairwise(starts.tolist()), strict=True):
                verdicts[number] = decided[first:end]
        return [[at for at, verdict in enumerate(own) if verdict == CUT] for own in verdicts]

    def state(self) -> State:
        state = {"doubts": self.doubts.state(), "template": self.template}
        return state | {"perceptron": self.perceptron.state()} if self.perceptron else state

    @classmethod
    def from_state(cls, reader: StateReader, words: Collection[str]) -> Self:
        template = reader.value("template", str)
        _program(template)  # a faulty one is refused now, and not at the first text
        perceptron = None
        if reader.has("perceptron"):
            perceptron = Perceptron.load(reader.part("perceptron"), _CLASSES)
        return cls(Doubts.from_state(reader.part("doubts")), template, perceptron, words)


def _enclosed_words(cuts: Sequence[Cut]) -> list[Cut]:
    """Return some of the words in quotes and brackets, as examples in which those are cut off.

    A Dutch treebank may have a single quote before a letter only in 't and 's. With nothing to set
    against those, the perceptron would never cut one off.
    """
    runs = dict.fromkeys(cut.run for cut in cuts)
    whole = dict.fromkeys(cut.run for cut in cuts if not cut.starts)
    words = [run for run in whole if run.isalpha() and len(run) > 2 and f"{run}'" not in runs]
    enclosed = []
    for word in words[:: len(words) // _ENCLOSED + 1]:
        for opening, closing in ("''", '""', "()"):
            enclosed.append(Cut(opening + word, frozenset({1})))
            enclosed.append(Cut(word + closing, frozenset({len(word)})))
    return enclosed


def _program(text: str) -> Program:
    template = parse_template(text, _TEMPLATE.name, COLUMNS)
    atoms = [[(COLUMNS.index(a.column), a.offset) for a in own] for own in template.features]
    return program(atoms, len(COLUMNS))


def _asked(verdicts: Sequence[list[int]], starts: Array) -> tuple[Array, Array, Array]:
    """Return the verdicts end to end, the positions of `ASK`, and each run's first of those."""
    joined = np.fromiter(chain.from_iterable(verdicts), np.int8, starts[-1])
    rows = np.flatnonzero(joined == ASK)
    return joined, rows, np.searchsorted(rows, starts)


def _examples(
    cuts: Sequence[Cut], doubts: Doubts, plan: Program, words: Collection[str]
) -> tuple[Array, Array, Array]:
    """Return the features and the classes of the doubtful junctions, and where each run starts.

    New text has unknown words, and the training text would have none. So each fold of it is
    described as if only the words of the other folds were known.
    """
    folds = [cuts[first:end] for first, end in pairwise(fold_bounds(len(cuts), _FOLDS))]
    vocabularies = [{token for cut in set(fold) for token in _tokens(cut)} for fold in folds]
    folds_with = Counter(chain.from_iterable(vocabularies))
    verdicts = {run: doubts.verdicts(run) for run in {cut.run for cut in cuts}}
    features = [np.empty((0, len(plan.features)), np.uint32)]
    gold: list[bool] = []
    sizes = [0]
    for fold, own_words in zip(folds, vocabularies, strict=True):
        doubtful = [cut for cut in fold if ASK in verdicts[cut.run]]
        if not doubtful:
            continue
        known = word_table([word for word in words if folds_with[word] > (word in own_words)])
        columns, starts = columns_of([cut.run for cut in doubtful], known)
        _, rows, _ = _asked([verdicts[cut.run] for cut in doubtful], starts)
        features.append(extract(columns, starts, plan)[rows])
        for cut in doubtful:
            asked = [at for at, verdict in enumerate(verdicts[cut.run]) if verdict == ASK]
            gold += [at in cut.starts for at in asked]
            sizes.append(len(asked))
    return np.concatenate(features), np.array(gold, np.int32), np.cumsum(sizes, dtype=np.int64)


def _tokens(cut: Cut) -> list[str]:
    spelling = folded(cut.run)
    return [spelling[start:end] for start, end in pairwise([0, *sorted(cut.starts), len(spelling)])]


def _fit(features: Array, gold: Array, starts: Array) -> Perceptron:
    """Return a perceptron that is small enough, which may take training it twice."""
    runs = np.arange(len(starts) - 1)
    epochs = [runs] * max(_EPOCHS, min(_FEWEST_STEPS // len(runs), 50))

    def fit(smallest: float) -> Perceptron:
        return Perceptron.fit(
            features,
            gold,
            starts,
            _CLASSES,
            epochs=epochs,
            margin=_MARGIN,
            seed=0,
            smallest=smallest,
        )

    perceptron = fit(1 / _STEPS)
    saved = perceptron.state()
    if len(saved["lengths"]) <= _MOST_ROWS:
        return perceptron
    # A row's two weights are equally large.
    sizes = np.sort(np.abs(saved["weights"]))
    return fit((int(sizes[-_CLASSES * _MOST_ROWS]) + 1) / _STEPS)
