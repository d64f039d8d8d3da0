"""Tunes the encoder with the tagger, both chunkers and the span scorer, all in each step."""

import hashlib
import logging
import time
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, softmax

from chunkparse.encoder.tuning.tuner import Tuner, TuningStep, has_bfloat16, new_heads, threads
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.encoder.word_pieces import is_spaceless
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compression import HeadTable, head_rules, head_table
from chunkparse.engines.cascade.decoding.beam import Beam, Stage
from chunkparse.engines.cascade.decoding.lattice import marginals
from chunkparse.engines.cascade.decoding.oracle import GoldSpans
from chunkparse.engines.cascade.decoding.stage_data import StageData, fingerprints, gold_analyses
from chunkparse.engines.cascade.items import Analyses, Tokens, token_rows
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.schedule import chosen_settings
from chunkparse.engines.cascade.neural.settings import NeuralSettings
from chunkparse.engines.cascade.neural.spans import LONGEST_SPAN
from chunkparse.engines.cascade.neural.start import starting_weights
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.learners.curriculum import Curriculum
from chunkparse.learners.dense.network import with_share_alone
from chunkparse.learners.sequences import boundaries_before, sentence_starts
from chunkparse.support.errors import InputError, TreebankWarning
from chunkparse.support.threads import TrainingContext
from chunkparse.support.vocabulary import UNKNOWN
from chunkparse.trees.tree import Tree

CHECKPOINT_SECONDS = 60
SPAN_PROBABILITIES = "span_probabilities"
"""A key of `Tree.details`. The span scorer learns a teacher's `span_probabilities` from there, in
place of the tree's own phrases."""

_WARM_UP = 150  # steps
_FEWEST_STEPS = 200  # a tiny treebank gets more epochs, or it would give too few updates
_POOL = 50  # batches whose sentences are sorted by length together, to save padding
_TAG_WEIGHT, _CHUNKER_WEIGHT, _SPAN_WEIGHT, _FUNCTION_WEIGHT = 0.5, 0.5, 1.0, 0.5
_MOST_FUNCTION_TAGS = 64
_UNKNOWN_TAGS = 0.02  # given tags may be of any tag set
_NOISE = 1.0  # on the scores, since a model soon makes no mistakes on its training data
_RUN = 10  # consecutive sentences are held out together, as they tend to share a text
_HELD_OUT_SHARE, _MOST_HELD_OUT = 25, 600


class Tuned(NamedTuple):
    """What tuning gives, all in floating point.

    Attributes:
        start: The encoder before tuning.
        encoder: Its arrays that were tuned, with any adapters, for `EncoderWeights.with_changes`.
        heads: The heads' arrays.
        held_out: The trees that were not trained on, for calibration.
    """

    inventory: Inventory
    start: EncoderWeights
    encoder: dict[str, Array]
    heads: dict[str, Array]
    held_out: list[Tree]


def tune(trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Tuned:
    """Tune the encoder that the recipe names, with heads for these trees."""
    settings: NeuralSettings = config.settings
    longest, inventory = settings.search.max_length, Inventory.of(trees)
    held, included = held_out(trees, settings.training.background)
    included &= short_enough(trees, longest)
    table = head_table(head_rules(config), inventory.labels)
    assert config.pretrained is not None
    source = config.pretrained()
    start, heads = starting_weights(source, inventory, settings.training.seed)
    # An encoder that has been tuned already keeps the word pieces that it was tuned with.
    if isinstance(source, Path) and is_spaceless(trees):
        start = start.spaceless()
    start = start.lowest(settings.neural.layers or start.layers)
    start.word_pieces.warn_if_unreadable(trees)
    trainer = NeuralTrainer(trees, inventory, table, start, settings)
    short = [trees[number] for number in held if len(trees[number].tokens) <= longest]
    return Tuned(inventory, start, *trainer.tuned(heads, included, context), short)


def held_out(trees: Sequence[Tree], background: int) -> tuple[Array, Array]:
    """The numbers of the trees to calibrate on, and whether each tree may be trained on.

    A copy of a held-out sentence is not trained on either, or the model would seem too sure.
    """
    main = np.arange(len(trees)) - Curriculum.checked(len(trees), background).background
    period = max(_HELD_OUT_SHARE, (main[-1] + 1) // _MOST_HELD_OUT)
    held = np.flatnonzero((main >= 0) & (main // _RUN % period == period - 1))
    sentences = {trees[number].tokens for number in held.tolist()}
    included = np.array([tree.tokens not in sentences for tree in trees])
    return (held, included) if included[main >= 0].any() else (held[:0], np.ones_like(included))


def short_enough(trees: Sequence[Tree], most: int) -> Array:
    """Return whether each tree has at most `most` tokens. A very long one would take gigabytes."""
    short = np.array([tree.chunked or len(tree.tokens) <= most for tree in trees])
    if not short.all():
        warnings.warn(
            f"left out {(~short).sum():,} of {len(trees):,} trees, which have over {most:,} "
            "tokens. To train on them, raise search.max_length.",
            TreebankWarning,
            stacklevel=2,
        )
    return short


class NeuralTrainer:
    def __init__(
        self,
        trees: Sequence[Tree],
        inventory: Inventory,
        heads: HeadTable,
        start: EncoderWeights,
        settings: NeuralSettings,
    ) -> None:
        self.trees, self.inventory, self.head_rules = trees, inventory, heads
        words = sum(len(tree.tokens) for tree in trees)
        self.start = start
        self.settings: Any = replace(
            settings, neural=chosen_settings(settings.neural, start, words)
        )
        self.windows = [start.word_pieces.windows(tree.tokens, start.positions) for tree in trees]
        counts = Counter(tag for t in trees for span in t.spans for tag in span.function_tags)
        common = counts.most_common(_MOST_FUNCTION_TAGS * (len(inventory.constraints) > 1))
        self.function_tags = sorted(tag for tag, _ in common)

    def tuned(
        self, heads: Mapping[str, Array], included: Array, context: TrainingContext
    ) -> tuple[dict[str, Array], dict[str, Array]]:
        """The weights of the encoder and of the heads, after training on the included trees."""
        if not included.any():
            raise InputError("no tree is left to train on. Raise search.max_length.")
        settings, batches = self.settings.neural, self._batches(included)
        low = settings.precision == "bfloat16" or (settings.precision == "auto" and has_bfloat16())
        with threads(context.jobs):
            sizes, done, run = self.inventory.sizes, 0, self._run()
            extra = new_heads(sizes.function_shapes(len(self.function_tags)), 0)
            limits = (settings.frozen_layers, settings.adapter_rank)
            tuner = Tuner(self.start, sizes, {**heads, **extra}, low, *limits)
            if context.checkpoint and context.checkpoint.exists():
                done = tuner.resume(context.checkpoint, run)
                # It is a warning so that it is also shown off a terminal, and in Python.
                logging.getLogger("chunkparse").warning(
                    f"Training resumes from {context.checkpoint}, at step {done:,} "
                    f"of {len(batches):,}."
                )
            saved, warm_up = time.monotonic(), min(_WARM_UP, len(batches) // 10 + 1)
            for number in context.steps("Tuning the encoder", range(done, len(batches))):
                share = min((number + 1) / warm_up, 1) * (1 - number / len(batches))
                rates = (settings.encoder_rate * share, settings.head_rate * share)
                windows = [window for tree in batches[number] for window in self.windows[tree]]
                random = np.random.RandomState([self.settings.training.seed, number])
                with tuner.step(windows, rates, settings.dropout, random.randint(2**31)) as step:
                    self._learn(step, [self.trees[tree] for tree in batches[number]], random)
                due = time.monotonic() > saved + CHECKPOINT_SECONDS or number + 1 == len(batches)
                if context.checkpoint and due:
                    tuner.save(context.checkpoint, run, number + 1)
                    saved = time.monotonic()
            encoder, tuned_heads = tuner.arrays()
            return encoder, {name: tuned_heads[name] for name in heads}

    def _run(self) -> str:
        """A hash of all that decides the steps."""
        settings = (self.settings.training, replace(self.settings.neural, precision="auto"))
        digest = hashlib.sha256(repr(settings).encode())
        digest.update(
            self.start.arrays["0.ffn_in.bias"].tobytes() + self.head_rules.ranks.tobytes()
        )
        for tree in self.trees:
            digest.update(str(tree).encode("utf-8", "surrogatepass"))
        return digest.hexdigest()

    def _batches(self, included: Array) -> list[Array]:
        """The trees of each step, through all epochs."""
        settings, random = self.settings.neural, np.random.RandomState(self.settings.training.seed)
        sizes = np.array([sum(len(window.pieces) for window in own) for own in self.windows])
        curriculum = Curriculum(len(self.trees), self.settings.training.background)
        steps = -(-sizes[included].sum() // settings.batch)
        passes = max(_FEWEST_STEPS // (steps * settings.epochs), 1) if settings.epochs > 1 else 1
        batches: list[Array] = []
        for epoch in np.repeat(range(settings.epochs), passes):
            wanted = included & curriculum.included(epoch, settings.epochs)
            order, own = random.permutation(np.flatnonzero(wanted)), []
            pools = np.array_split(order, sizes[order].sum() // (_POOL * settings.batch) + 1)
            for pool in filter(len, pools):
                pool = pool[np.argsort(sizes[pool], kind="stable")]
                numbers = (np.cumsum(sizes[pool]) - 1) // settings.batch
                own += np.split(pool, np.flatnonzero(np.diff(numbers)) + 1)
            batches += [own[number] for number in random.permutation(len(own))]
        return batches

    def _learn(self, step: TuningStep, trees: list[Tree], random: np.random.RandomState) -> None:
        """The loss is a sum over the batch, divided by a full batch's size."""
        scale, inventory = 1 / self.settings.neural.batch, self.inventory
        starts, gold = sentence_starts(trees), GoldSpans.of(trees, inventory.labels)
        sentences = np.repeat(np.arange(len(trees)), np.diff(starts))
        tags = inventory.labels.encode(tag for tree in trees for tag in tree.tags)

        def tag_gradient(scores: Array) -> Array:
            gradient = softmax(scores, axis=1)
            gradient[np.arange(len(tags)), np.searchsorted(inventory.tags, tags)] -= 1
            # Half of the sentences go on with the tagger's own tags, as all will when parsing.
            own = (random.rand(len(trees)) < 0.5)[sentences]
            tags[own] = inventory.tags[scores[own].argmax(axis=1)]
            tags[random.rand(len(tags)) < _UNKNOWN_TAGS] = UNKNOWN
            return gradient * np.float32(_TAG_WEIGHT * scale)

        step.learn(step.heads.tags(boundaries_before(starts)), tag_gradient)
        tokens = Tokens.undescribed(starts, tags)
        for stage, data in enumerate(self._stage_data(step, tokens, gold, random)):
            features = item_features(data.analyses, len(inventory.labels))
            gradient = partial(_chunker_gradient, data, _CHUNKER_WEIGHT * scale)
            step.learn(step.heads.items(stage, features), gradient)
        if len(inventory.constraints) > 1:
            firsts, ends, wanted = self._spans(starts, trees)
            weight = np.float32(_SPAN_WEIGHT * scale)
            step.learn(step.heads.spans(firsts, ends), lambda odds: (expit(odds) - wanted) * weight)
        if self.function_tags:
            self._learn_function_tags(step, trees, starts, _FUNCTION_WEIGHT * scale)

    def _learn_function_tags(
        self, step: TuningStep, trees: list[Tree], starts: Array, weight: float
    ) -> None:
        """Make the vectors tell function tags apart, for the function tagger that may read them.

        A tree with none at all is left out, since it may be from a file that never marks them.
        """
        phrases = [
            (starts[number] + number, span)
            for number, tree in enumerate(trees)
            if any(span.function_tags for span in tree.spans)
            for span in tree.spans
        ]
        if not phrases:
            return
        firsts, ends = np.array([(at + span.start, at + span.end) for at, span in phrases]).T
        codes = self.inventory.labels.encode(span.label for _, span in phrases)
        wanted = np.array(
            [[tag in span.function_tags for tag in self.function_tags] for _, span in phrases]
        )
        odds = step.heads.function_tags(
            firsts, ends, np.searchsorted(self.inventory.span_labels, codes)
        )
        step.learn(odds, lambda found: (expit(found) - wanted) * np.float32(weight))

    def _stage_data(
        self, step: TuningStep, tokens: Tokens, gold: GoldSpans, random: np.random.RandomState
    ) -> list[StageData]:
        """The gold rows of items, and the wrong ones that the chunkers make of this batch now."""
        constraints = self.inventory.constraints
        start = token_rows(tokens, np.arange(len(tokens.starts) - 1))
        base = StageData.of(start, gold, constraints[0])
        if len(constraints) == 1:
            return [base]
        rows = gold_analyses(base, gold, constraints[1], self.head_rules)

        def describe(analyses: Analyses) -> Array:
            return item_features(analyses, len(self.inventory.labels))

        def noisy(stage: int, features: Array) -> Array:
            scores = step.item_scores(stage, features)
            return scores + random.gumbel(0, _NOISE, scores.shape).astype(np.float32)

        if self.settings.training.mistakes:
            right = np.concatenate(list(map(fingerprints, rows)))
            stages = [Stage(own, describe, partial(noisy, n)) for n, own in enumerate(constraints)]
            greedy = Beam.of_stages(stages, self.head_rules, 1, 0)
            # An untrained chunker would climb for as many levels as there are words.
            for level in islice(greedy.levels(start), len(rows)):
                rows.append(level.take(np.flatnonzero(~np.isin(fingerprints(level), right))))
        return [base, StageData.of(Analyses.join(rows), gold, constraints[1])]

    def _spans(self, starts: Array, trees: list[Tree]) -> tuple[Array, Array, Array]:
        """Return the two boundaries of every span, and the probability of each of its labels."""
        total, pairs = starts[-1] + len(starts), []
        for number, length in enumerate(np.diff(starts)):
            firsts, ends = np.triu_indices(length + 1, 1)
            kept = ends - firsts <= LONGEST_SPAN
            pairs.append(np.stack([firsts[kept], ends[kept]]) + starts[number] + number)
        firsts, ends = np.hstack(pairs)
        labels = self.inventory.labels.decode(self.inventory.span_labels)
        columns = {label: column for column, label in enumerate(labels)}
        keys, label_columns, probabilities = [], [], []
        for tree, at in zip(trees, (starts[:-1] + np.arange(len(trees))).tolist(), strict=True):
            own = ((span.label, span.start, span.end, 1.0) for span in tree.spans)
            for label, start, end, probability in (tree.details or {}).get(SPAN_PROBABILITIES, own):
                if end - start <= LONGEST_SPAN and label in columns:
                    keys.append((at + start) * total + at + end)
                    label_columns.append(columns[label])
                    probabilities.append(probability)
        wanted = np.zeros((len(firsts), len(labels)), dtype=np.float32)
        wanted[np.searchsorted(firsts * total + ends, keys), label_columns] = probabilities
        return firsts, ends, wanted


def _chunker_gradient(data: StageData, weight: float, scores: Array) -> Array:
    """Return the gradient of the CRF loss with respect to `scores`, of shape (n_items, n_classes).

    A share of the loss is each item's own cross-entropy: `with_share_alone` says why.
    """
    alone = softmax(scores, axis=1)
    gradient = marginals(scores, data.analyses.items, data.analyses.starts, data.constraints)
    gradient = with_share_alone(gradient, alone)
    gradient[np.arange(len(gradient)), data.classes] -= 1
    return gradient * np.float32(weight)
