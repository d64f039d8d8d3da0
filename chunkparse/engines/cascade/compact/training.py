"""Trains the recurrent encoder with the tagger and both chunkers, all in each step."""

from collections.abc import Sequence

import numpy as np

from chunkparse.encoder.recurrent.encoder import RecurrentEncoder
from chunkparse.encoder.recurrent.word_features import WORD, WordFeatures, forms_of
from chunkparse.encoder.tuning.recurrent import RecurrentSizes, RecurrentTuner
from chunkparse.encoder.tuning.tuner import new_heads, threads
from chunkparse.engines.cascade.compact.network import CompactNetwork, compact_sizes
from chunkparse.engines.cascade.compact.settings import CompactSettings
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.neural.batching import TrainingSplit, training_batches
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.losses import CascadeLosses
from chunkparse.engines.cascade.neural.steps import run_digest, take_steps
from chunkparse.engines.protocol import EngineConfig
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Tree

_HIDDEN_WORDS = 0.08
"""The share of tokens that lose their word's own row, so that the other rows learn to stand in."""


def train_network(
    trees: Sequence[Tree], config: EngineConfig, context: TrainingContext
) -> tuple[CompactNetwork, list[Tree]]:
    """Return the trained network, and the trees that it has not seen, for calibration."""
    settings: CompactSettings = config.settings
    seed = settings.training.seed
    lengths = np.array([len(tree.tokens) for tree in trees])
    chosen = settings.compact.chosen(int(lengths.sum()))
    split = TrainingSplit.of(trees, settings.training.background, settings.search.max_length)
    batches = training_batches(
        lengths, split.included, chosen.epochs, chosen.batch, settings.training
    )

    inventory = Inventory.of(trees)
    rules = head_table(head_rules(config), inventory.labels)
    losses = CascadeLosses(inventory, rules, settings.training.mistakes, 1 / chosen.batch)
    # A word that only held-out trees have would get a row that learns nothing.
    learnt_from = (trees[number] for number in np.flatnonzero(split.included).tolist())
    features = WordFeatures.of(forms_of(learnt_from), chosen.words)
    sizes = RecurrentSizes(features.size, chosen.word_width, chosen.width, chosen.layers)
    head_sizes = compact_sizes(inventory, chosen.chunker_width)

    def take_step(number: int, rate_share: float, random: np.random.RandomState) -> None:
        batch = [trees[tree] for tree in batches[number]]
        rows = features.rows(forms_of(batch))
        rows[random.rand(len(rows)) < _HIDDEN_WORDS, WORD] = WORD
        rate = chosen.rate * rate_share
        starts = sentence_starts(batch)
        with tuner.step(rows, starts, rate, chosen.dropout, random.randint(2**31)) as step:
            losses.learn(step, batch, random)

    with threads(context.jobs):
        heads = new_heads(head_sizes.shapes(2 * chosen.width), seed)
        tuner = RecurrentTuner(sizes, head_sizes, heads, seed)
        run = run_digest((settings.training, chosen), rules.ranks.tobytes(), trees)
        take_steps("Training the network", tuner, take_step, len(batches), seed, run, context)
        table, lstms, output_layers = tuner.arrays()
    encoder = RecurrentEncoder.of(features, table, lstms)
    return CompactNetwork.of(inventory, encoder, output_layers), split.held_out
