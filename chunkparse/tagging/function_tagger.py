"""The function tagger: gives each phrase of a finished tree its function tags, such as SBJ.

Tagging after parsing is the approach of Blaheta and Charniak (2000). Here one log-linear
classifier chooses a phrase's whole set of tags, among the sets seen with its label. If the
model has an encoder, a small network over the vectors at the phrase's two ends adds to the scores.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice
from typing import TypeAlias

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.network import DenseFeatures, DenseLearner, DenseNetwork, softmax
from chunkparse.learners.linear.crf import WEIGHT_STEP, LinearLearner, LinearScorer
from chunkparse.learners.linear.weight_table import WeightTable
from chunkparse.learners.protocol import Examples
from chunkparse.support.errors import InputError
from chunkparse.support.files import TextFile
from chunkparse.support.resources import bundled
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.relatives import COLUMNS, PhraseDescriber
from chunkparse.templates.template import Template, parse_template
from chunkparse.trees.head_induction import induce_heads
from chunkparse.trees.heads import default_head_rules, default_head_text, parse_head_rules
from chunkparse.trees.tree import Tree

_EPOCHS, _RATE, _DROPOUT, _MARGIN, _SMALLEST, _SEED = 8, 0.12, 0.3, 2.0, 0.15, 1
_MOST_SETS = 250
_MOST_BYTES = 1_800_000
_TREES_AT_ONCE, _ENCODED_AT_ONCE = 1000, 40
_PHRASES_AT_ONCE = 20_000
_RUN = 8  # phrases that the learner takes for one sequence
_BARRED = np.float32(-1e9)

PhraseVectors: TypeAlias = Callable[[Sequence[Tree]], Array]
"""An engine's `phrase_vectors`."""


@dataclass(frozen=True)
class _Features:
    """A template and head rules. The model keeps their texts, so later defaults cannot hurt it."""

    template_text: str
    heads_text: str

    @cached_property
    def parts(self) -> tuple[Template, PhraseDescriber]:
        return (
            parse_template(self.template_text, "function-tags.toml", COLUMNS),
            PhraseDescriber(parse_head_rules(self.heads_text, "heads")),
        )

    def __call__(self, trees: Sequence[Tree]) -> Array:
        template, describer = self.parts
        starts = np.cumsum([0, *(len(tree.spans) for tree in trees)], dtype=np.int64)
        return template.extract_table(describer.table(trees, template.columns), starts)


@dataclass(frozen=True, eq=False)
class FunctionTagger:
    """What `train_function_tagger` gives. It holds hashes and weights, and no word of text.

    Attributes:
        tag_sets: The classes. The first is the empty set.
        allowed: bool of shape (n_labels + 1, n_classes). The last row is for any other label.
    """

    features: _Features
    tag_sets: list[tuple[str, ...]]
    labels: list[str]
    allowed: Array
    scorer: LinearScorer
    vectors: PhraseVectors | None = None

    def tag(self, trees: Sequence[Tree]) -> list[Tree]:
        """The same trees, which now show function tags. Any that they had are replaced."""
        chosen: Iterator[int] = iter(())
        if any(tree.spans for tree in trees):
            rows = _label_rows(trees, self.labels)
            scores = self.scorer.table.score(self.features(trees), WEIGHT_STEP)
            if self.vectors and self.scorer.network:
                scores += self.scorer.network.over(self.vectors(trees))(_ends(trees, rows))
            scores[~self.allowed[rows]] = _BARRED
            chosen = iter(scores.argmax(axis=1).tolist())

        def tagged(tree: Tree) -> Tree:
            sets = map(self.tag_sets.__getitem__, islice(chosen, len(tree.spans)))
            spans = [
                span if tags == span.function_tags else replace(span, function_tags=tags)
                for span, tags in zip(tree.spans, sets, strict=True)
            ]
            return replace(tree, spans=tuple(spans), shows_function_tags=True)

        return list(map(tagged, trees))

    def tag_ranked(self, ranked: Sequence[Sequence[Tree]]) -> list[list[Tree]]:
        """`tag`, for several trees of each sentence."""
        tagged = iter(self.tag([tree for trees in ranked for tree in trees]))
        return [list(islice(tagged, len(trees))) for trees in ranked]

    def state(self) -> State:
        return {
            "features": self.features.template_text,
            "heads": self.features.heads_text,
            "tag_sets": ["-".join(tags) for tags in self.tag_sets],
            "labels": self.labels,
            "allowed": self.allowed,
            "weights": self.scorer.state(),
        }

    @classmethod
    def load(cls, reader: StateReader, vectors: PhraseVectors | None) -> "FunctionTagger":
        features = _Features(reader.value("features", str), reader.value("heads", str))
        reader.require(features.parts[0].columns, "features reads no column")
        tag_sets = [tuple(filter(None, name.split("-"))) for name in reader.strings("tag_sets")]
        labels = reader.strings("labels")
        allowed = reader.array("allowed", np.bool_, (len(labels) + 1, len(tag_sets)))
        weights = reader.part("weights")
        scorer = LinearScorer(WeightTable.load(weights, len(tag_sets)))
        if not weights.has("network"):
            return cls(features, tag_sets, labels, allowed, scorer)
        if vectors is None:
            raise weights.refusal("network needs an encoder")
        width = len(weights.part("network").array("projection", np.float16, (None, None)))
        network = DenseNetwork.load(weights.part("network"), _dense(labels), width, len(tag_sets))
        checked = partial(_of_width, vectors, width, weights)
        return cls(features, tag_sets, labels, allowed, replace(scorer, network=network), checked)


def _of_width(
    vectors: PhraseVectors, width: int, reader: StateReader, trees: Sequence[Tree]
) -> Array:
    """Check the width at first use, since to ask for it on loading would start the encoder."""
    found = vectors(trees)
    reader.require(found.shape[1] == width, "network does not fit the encoder. Train anew.")
    return found


def _dense(labels: Sequence[str]) -> DenseFeatures:
    return DenseFeatures(columns=3, boundaries=2, symbols=len(labels) + 1)


def _ends(trees: Sequence[Tree], label_rows: Array) -> Array:
    """Return each phrase's dense features, uint32 of shape (n_phrases, 3): two ends and a label."""
    firsts = np.cumsum([0, *(len(tree.tokens) + 1 for tree in trees)]).tolist()
    ends = [
        (at + s.start, at + s.end) for at, t in zip(firsts, trees, strict=False) for s in t.spans
    ]
    return np.column_stack([2 * np.array(ends) + (0, 1), label_rows]).astype(np.uint32)


def annotated_trees(trees: Sequence[Tree]) -> list[Tree]:
    """Leave out the files with no function tag at all: their phrases are not known to have none."""

    def file(tree: Tree) -> str | None:
        return tree.source.file if tree.source else None

    files = {file(tree) for tree in trees if any(span.function_tags for span in tree.spans)}
    if not files:
        raise InputError(
            "no phrase of these trees has a function tag, such as the SBJ of NP-SBJ. "
            "Give a treebank that has them, or train without function tags."
        )
    return [tree for tree in trees if tree.spans and file(tree) in files]


def train_function_tagger(
    trees: Sequence[Tree],
    heads: TextFile | None = None,
    context: TrainingContext | None = None,
    vectors: PhraseVectors | None = None,
) -> FunctionTagger:
    """Learn from gold trees. With no `heads`, Collins's rules are used, or induced ones."""
    context, trees = context or TrainingContext(), annotated_trees(trees)
    features = _Features(
        bundled("features", "function-tags.toml").read_text(encoding="utf-8"),
        heads.text if heads else _head_text(trees),
    )
    tag_sets, classes = _classes([span.function_tags for tree in trees for span in tree.spans])
    labels = sorted({span.label for tree in trees for span in tree.spans if span.function_tags})
    rows = _label_rows(trees, labels)
    allowed = np.zeros((len(labels) + 1, len(tag_sets)), dtype=bool)
    allowed[rows, classes] = allowed[-1, 0] = True
    firsts = context.steps("Function tags, features", range(0, len(trees), _TREES_AT_ONCE))
    values = np.concatenate([features(trees[first : first + _TREES_AT_ONCE]) for first in firsts])
    dataset, dense = _PhraseDataset(values, classes, rows, allowed), None
    if vectors:
        batches = [
            trees[first : first + _ENCODED_AT_ONCE]
            for first in range(0, len(trees), _ENCODED_AT_ONCE)
        ]
        encoded = np.concatenate(context.map("Function tags, encoding", vectors, batches))
        dataset.ends = _ends(trees, rows)
        dense = DenseLearner(_dense(labels), encoded, len(tag_sets), _SEED)
    learner = LinearLearner(
        dataset,
        len(tag_sets),
        rate=_RATE,
        dropout=_DROPOUT,
        margin=_MARGIN,
        smallest=_SMALLEST,
        seed=_SEED,
        dense=dense,
    )
    learner.partial_fit(dataset, context.steps("Function tags", range(_EPOCHS)))
    return FunctionTagger(features, tag_sets, labels, allowed, _pruned(learner, dataset), vectors)


def _pruned(learner: LinearLearner, dataset: "_PhraseDataset") -> LinearScorer:
    """Keep as many of the largest weights as fit the budget, which only large treebanks reach."""
    while True:
        scorer = learner.scorer(dataset)
        if sum(array.nbytes for array in scorer.table.state().values()) <= _MOST_BYTES:
            return scorer
        learner.smallest *= 1.15


def _head_text(trees: Sequence[Tree]) -> str:
    induced = induce_heads(trees, default_head_rules(), default_head_text())
    return induced.text if induced else default_head_text()


def _classes(found: Sequence[tuple[str, ...]]) -> tuple[list[tuple[str, ...]], Array]:
    """The commonest sets of tags, each in its usual order, and the class of each phrase.

    A rarer set counts as the largest of them that it includes.
    """
    orders: dict[frozenset[str], Counter[tuple[str, ...]]] = defaultdict(Counter)
    counts = Counter(found)
    for tags, count in sorted(counts.items()):
        if tags:
            orders[frozenset(tags)][tags] = count
    kept = sorted(orders.values(), key=lambda order: -order.total())[:_MOST_SETS]
    tag_sets = [(), *(order.most_common(1)[0][0] for order in kept)]

    def class_of(tags: tuple[str, ...]) -> int:
        included = (n for n, known in enumerate(tag_sets) if set(known) <= set(tags))
        return max(included, key=lambda n: len(tag_sets[n]))

    numbers = {tags: class_of(tags) for tags in counts}
    return tag_sets, np.array([numbers[tags] for tags in found], dtype=np.int32)


def _label_rows(trees: Sequence[Tree], labels: Sequence[str]) -> Array:
    rows = {label: row for row, label in enumerate(labels)}
    return np.array([rows.get(span.label, len(labels)) for tree in trees for span in tree.spans])


class _PhraseDataset:
    """The phrases whose label leaves a choice. Each is classified alone."""

    def __init__(self, features: Array, classes: Array, rows: Array, allowed: Array) -> None:
        self._features, self._classes, self._rows = features, classes, rows
        self._penalties = np.where(allowed, np.float32(0), _BARRED)
        self._phrases = np.flatnonzero(allowed.sum(axis=1)[rows] > 1)
        self.size = len(self._phrases)
        self.ends: Array | None = None

    def parts(self, random: np.random.RandomState | None = None) -> Iterator[Examples]:
        order = random.permutation(self._phrases) if random else self._phrases
        for first in range(0, len(order), _PHRASES_AT_ONCE):
            part = order[first : first + _PHRASES_AT_ONCE]
            starts = np.r_[np.arange(0, len(part), _RUN), len(part)]
            shares = partial(self._softmax, self._rows[part], starts)
            token_ranges = np.stack([part, part], axis=1)
            ends = None if self.ends is None else self.ends[part]
            yield Examples(
                self._features[part], self._classes[part], starts, part, token_ranges, shares, ends
            )

    def _softmax(self, rows: Array, starts: Array, scores: Array, first: int, end: int) -> Array:
        return softmax(scores + self._penalties[rows[starts[first] : starts[end]]])
