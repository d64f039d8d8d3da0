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
from typing import ClassVar, TypeAlias

import numpy as np

from chunkparse.annotators.annotator import Annotator
from chunkparse.annotators.relatives import COLUMNS, PhraseDescriber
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
from chunkparse.templates.template import Template, parse_template
from chunkparse.trees.batch import Batch, first_boundaries
from chunkparse.trees.head_induction import induce_heads
from chunkparse.trees.heads import default_head_rules, default_head_text, parse_head_rules
from chunkparse.trees.parse_options import FUNCTION_TAGS
from chunkparse.trees.tree import Tree

_EPOCHS = 8
_RATE = 0.12
_DROPOUT = 0.3
_MARGIN = 2.0
_SMALLEST = 0.15
_SEED = 1
_MOST_SETS = 250
_MOST_BYTES = 1_800_000
_TREES_AT_ONCE = 1000
_ENCODED_AT_ONCE = 40
_PHRASES_AT_ONCE = 20_000
_RUN = 8  # phrases that the learner takes for one sequence
_BARRED = np.float32(-1e9)

PhraseVectors: TypeAlias = Callable[[Sequence[Tree]], Array]
"""Gives the `phrase_columns` of some trees' vectors, of shape (n_boundaries, n_columns)."""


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
class FunctionTagger(Annotator):
    """What `train_function_tagger` gives. It holds hashes and weights, and no word of text.

    Attributes:
        tag_sets: The classes. The first is the empty set.
        allowed: bool of shape (n_labels + 1, n_classes). The last row is for any other label.
    """

    saved_as: ClassVar[str] = "function_tagger"
    gives: ClassVar[str] = FUNCTION_TAGS

    features: _Features
    tag_sets: list[tuple[str, ...]]
    labels: list[str]
    allowed: Array
    scorer: LinearScorer

    @property
    def reads_vectors(self) -> bool:
        return self.scorer.network is not None

    def annotate(self, batch: Batch) -> Batch:
        """Return the batch with trees that show function tags. Any that they had are replaced."""
        chosen = iter(self._best_classes(batch))

        def tagged(tree: Tree) -> Tree:
            sets = [self.tag_sets[number] for number in islice(chosen, len(tree.spans))]
            spans = [
                span if tags == span.function_tags else replace(span, function_tags=tags)
                for span, tags in zip(tree.spans, sets, strict=True)
            ]
            return replace(tree, spans=tuple(spans), shows_function_tags=True)

        return replace(batch, ranked=[list(map(tagged, trees)) for trees in batch.ranked])

    def _best_classes(self, batch: Batch) -> list[int]:
        """Return the number of the best set of tags for each phrase of each tree in turn."""
        trees = [tree for ranked in batch.ranked for tree in ranked]
        if not any(tree.spans for tree in trees):
            return []
        rows = _label_rows(trees, self.labels)
        scores = self.scorer.table.score(self.features(trees), WEIGHT_STEP)
        if self.scorer.network:
            assert batch.vectors is not None
            # The network learnt from vectors in half precision, so it is given the same.
            vectors = batch.vectors[:, batch.phrase_columns].astype(np.float16)
            # All the trees of one sentence read that sentence's boundaries.
            starts = zip(first_boundaries(batch.sentences), batch.ranked, strict=False)
            firsts = [first for first, ranked in starts for _ in ranked]
            scores += self.scorer.network.over(vectors)(_ends(trees, firsts, rows))
        # A label only gets a set of tags that it was seen with.
        scores[~self.allowed[rows]] = _BARRED
        return scores.argmax(axis=1).tolist()

    def state(self) -> State:
        return {
            "features": self.features.template_text,
            "heads": self.features.heads_text,
            "tag_sets": ["-".join(tags) for tags in self.tag_sets],
            "labels": self.labels,
            "allowed": self.allowed,
            "weights": self.scorer.state(),
        }


def load_part(reader: StateReader, phrase_width: int | None) -> FunctionTagger:
    """Return the function tagger that a model's file holds."""
    features = _Features(reader.value("features", str), reader.value("heads", str))
    template, _ = features.parts
    reader.require(template.columns, "features reads no column")
    tag_sets = [tuple(filter(None, name.split("-"))) for name in reader.strings("tag_sets")]
    labels = reader.strings("labels")
    allowed = reader.array("allowed", np.bool_, (len(labels) + 1, len(tag_sets)))
    weights = reader.part("weights")
    network = None
    if weights.has("network"):
        if phrase_width is None:
            raise weights.refusal("network needs an encoder")
        saved = weights.part("network")
        network = DenseNetwork.load(saved, _dense(labels), phrase_width, len(tag_sets))
    scorer = LinearScorer(WeightTable.load(weights, len(tag_sets)), network)
    return FunctionTagger(features, tag_sets, labels, allowed, scorer)


def _dense(labels: Sequence[str]) -> DenseFeatures:
    return DenseFeatures(columns=3, boundaries=2, symbols=len(labels) + 1)


def _ends(trees: Sequence[Tree], firsts: Sequence[int], label_rows: Array) -> Array:
    """Return each phrase's dense features, uint32 of shape (n_phrases, 3): two ends and a label.

    `firsts` has the row of each tree's first boundary among the vectors.
    """
    ends = [
        (first + span.start, first + span.end)
        for first, tree in zip(firsts, trees, strict=False)
        for span in tree.spans
    ]
    # The network has two rows for a boundary: as the start of a phrase, and as its end.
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
    most_bytes: int = _MOST_BYTES,
) -> FunctionTagger:
    """Learn from gold trees. With no `heads`, Collins's rules are used, or induced ones.

    The table of weights is pruned until it has at most `most_bytes`.
    """
    context = context or TrainingContext()
    trees = annotated_trees(trees)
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
    dataset = _PhraseDataset(values, classes, rows, allowed)
    dense = None
    if vectors:
        batches = [
            trees[first : first + _ENCODED_AT_ONCE]
            for first in range(0, len(trees), _ENCODED_AT_ONCE)
        ]

        def encode(batch: Sequence[Tree]) -> Array:
            # A whole treebank's vectors are kept, so they are in half precision.
            return vectors(batch).astype(np.float16)

        encoded = np.concatenate(context.map("Function tags, encoding", encode, batches))
        dataset.ends = _ends(trees, first_boundaries(trees), rows)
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
    return FunctionTagger(
        features, tag_sets, labels, allowed, _pruned(learner, dataset, most_bytes)
    )


def _pruned(learner: LinearLearner, dataset: "_PhraseDataset", most_bytes: int) -> LinearScorer:
    """Keep as many of the largest weights as fit the budget, which only large treebanks reach."""
    while True:
        scorer = learner.scorer(dataset)
        if sum(array.nbytes for array in scorer.table.state().values()) <= most_bytes:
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
        self._features = features
        self._classes = classes
        self._rows = rows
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
