"""Tunes the encoder with the tagger, both chunkers and the span scorer, all in each step."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chunkparse.encoder.tuning.tuner import Tuner, has_bfloat16, new_heads, threads
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.encoder.word_pieces import is_spaceless
from chunkparse.engines.cascade.compression import HeadTable, head_rules, head_table
from chunkparse.engines.cascade.neural.batching import TrainingSplit, training_batches
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.losses import CascadeLosses
from chunkparse.engines.cascade.neural.schedule import chosen_settings
from chunkparse.engines.cascade.neural.settings import NeuralSettings
from chunkparse.engines.cascade.neural.start import starting_weights
from chunkparse.engines.cascade.neural.steps import run_digest, take_steps
from chunkparse.engines.protocol import EngineConfig
from chunkparse.kernels.compiled import Array
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Tree

_MOST_FUNCTION_TAGS = 64


class Tuned(NamedTuple):
    """What tuning gives, all in floating point.

    Attributes:
        start: The encoder before tuning.
        encoder: Its arrays that were tuned, with any adapters, for `EncoderWeights.with_changes`.
        output_layers: The arrays of the layers above it.
        held_out: The trees that were not trained on, for calibration.
    """

    inventory: Inventory
    start: EncoderWeights
    encoder: dict[str, Array]
    output_layers: dict[str, Array]
    held_out: list[Tree]


def tune(trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Tuned:
    """Tune the encoder that the recipe names, with output layers for these trees."""
    settings: NeuralSettings = config.settings
    inventory = Inventory.of(trees)
    split = TrainingSplit.of(trees, settings.training.background, settings.search.max_length)
    rules = head_table(head_rules(config), inventory.labels)
    assert config.pretrained is not None
    source = config.pretrained()
    start, layers = starting_weights(source, inventory, settings.training.seed)
    # An encoder that has been tuned already keeps the word pieces that it was tuned with.
    if isinstance(source, Path) and is_spaceless(trees):
        start = start.spaceless()
    start = start.lowest(settings.neural.layers or start.layers)
    start.word_pieces.warn_if_unreadable(trees)
    trainer = NeuralTrainer(trees, inventory, rules, start, settings)
    encoder, layers = trainer.tuned(layers, split.included, context)
    return Tuned(inventory, start, encoder, layers, split.held_out)


class NeuralTrainer:
    """One run of tuning, with the settings that "auto" comes to for these trees."""

    def __init__(
        self,
        trees: Sequence[Tree],
        inventory: Inventory,
        rules: HeadTable,
        start: EncoderWeights,
        settings: NeuralSettings,
    ) -> None:
        self.trees = trees
        self.inventory = inventory
        self.start = start
        words = sum(len(tree.tokens) for tree in trees)
        self.training = settings.training
        self.tuning: Any = chosen_settings(settings.neural, start, words)
        self.losses = CascadeLosses(inventory, rules, self.training.mistakes, 1 / self.tuning.batch)
        self.windows = [start.word_pieces.windows(tree.tokens, start.positions) for tree in trees]
        self.function_tags = [] if inventory.chunks_only else _common_function_tags(trees)

    def tuned(
        self, layers: Mapping[str, Array], included: Array, context: TrainingContext
    ) -> tuple[dict[str, Array], dict[str, Array]]:
        """Return the weights of the encoder and the output layers, tuned on the included trees."""
        tuning = self.tuning
        sizes = np.array([sum(len(window.pieces) for window in own) for own in self.windows])
        batches = training_batches(sizes, included, tuning.epochs, tuning.batch, self.training)

        def take_step(number: int, rate_share: float, random: np.random.RandomState) -> None:
            rates = (tuning.encoder_rate * rate_share, tuning.head_rate * rate_share)
            self._step(tuner, batches[number], rates, random)

        with threads(context.jobs):
            tuner = self._tuner(layers)
            seed = self.training.seed
            run = self._run()
            take_steps("Tuning the encoder", tuner, take_step, len(batches), seed, run, context)
            encoder, tuned_layers = tuner.arrays()
        # The layer for function tags has done its work, and is not kept.
        return encoder, {name: tuned_layers[name] for name in layers}

    def _tuner(self, layers: Mapping[str, Array]) -> Tuner:
        tuning = self.tuning
        sizes = self.inventory.sizes
        for_functions = new_heads(sizes.function_shapes(len(self.function_tags)), 0)
        bfloat16 = tuning.precision == "bfloat16" or (tuning.precision == "auto" and has_bfloat16())
        layers = {**layers, **for_functions}
        return Tuner(self.start, sizes, layers, bfloat16, tuning.frozen_layers, tuning.adapter_rank)

    def _run(self) -> str:
        """The precision is left out, so that a run can go on on another kind of machine."""
        settings = (self.training, replace(self.tuning, precision="auto"))
        # One array is enough to tell two encoders apart.
        arrays = (self.start.arrays["0.ffn_in.bias"], self.losses.head_rules.ranks)
        return run_digest(settings, b"".join(array.tobytes() for array in arrays), self.trees)

    def _step(
        self,
        tuner: Tuner,
        batch: Array,
        rates: tuple[float, float],
        random: np.random.RandomState,
    ) -> None:
        """Learn from the trees with these numbers."""
        trees = [self.trees[number] for number in batch]
        windows = [window for number in batch for window in self.windows[number]]
        with tuner.step(windows, rates, self.tuning.dropout, random.randint(2**31)) as step:
            self.losses.learn(step, trees, random)
            if not self.inventory.chunks_only:
                self.losses.learn_spans(step, trees)
            if self.function_tags:
                self.losses.learn_function_tags(step, trees, self.function_tags)


def _common_function_tags(trees: Sequence[Tree]) -> list[str]:
    counts = Counter(tag for tree in trees for span in tree.spans for tag in span.function_tags)
    return sorted(tag for tag, _ in counts.most_common(_MOST_FUNCTION_TAGS))
