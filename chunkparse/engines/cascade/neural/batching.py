"""Which trees a network learns from, which are held out, and which go together in each step."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chunkparse.engines.cascade.neural.settings import NeuralTrainingSettings
from chunkparse.kernels.compiled import Array
from chunkparse.learners.curriculum import Curriculum
from chunkparse.support.errors import InputError, TreebankWarning
from chunkparse.trees.tree import Tree

_FEWEST_STEPS = 200  # a tiny treebank gets more epochs, or it would give too few updates
_POOL = 50  # batches whose sentences are sorted by length together, to save padding
_RUN = 10  # consecutive sentences are held out together, as they tend to share a text
_HELD_OUT_PERIOD = 25  # one run in so many is held out
_MOST_HELD_OUT = 600


class TrainingSplit(NamedTuple):
    """A treebank's two parts.

    Attributes:
        included: bool of shape (n_trees,): whether each tree is trained on.
        held_out: The trees to calibrate on.
    """

    included: Array
    held_out: list[Tree]

    @classmethod
    def of(cls, trees: Sequence[Tree], background: int, longest: int) -> "TrainingSplit":
        """Split the trees. Those with over `longest` tokens are in neither part."""
        held, included = held_out(trees, background)
        included &= _short_enough(trees, longest)
        if not included.any():
            raise InputError("no tree is left to train on. Raise search.max_length.")
        unseen = [trees[number] for number in held if len(trees[number].tokens) <= longest]
        return cls(included, unseen)


def held_out(trees: Sequence[Tree], background: int) -> tuple[Array, Array]:
    """Return the numbers of the trees to calibrate on, and whether each tree may be trained on.

    A copy of a held-out sentence is not trained on either, or the model would seem too sure.
    """
    # The background is of another domain, so only the trees after it are counted and held out.
    places = np.arange(len(trees)) - Curriculum.checked(len(trees), background).background
    is_main = places >= 0
    period = max(_HELD_OUT_PERIOD, is_main.sum() // _MOST_HELD_OUT)
    held = np.flatnonzero(is_main & (places // _RUN % period == period - 1))
    sentences = {trees[number].tokens for number in held.tolist()}
    included = np.array([tree.tokens not in sentences for tree in trees])
    if not included[is_main].any():
        # Every tree is a copy of one that is held out, so none can be spared.
        return held[:0], np.ones_like(included)
    return held, included


def _short_enough(trees: Sequence[Tree], most: int) -> Array:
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


def training_batches(
    sizes: Array, included: Array, epochs: int, batch_size: int, training: NeuralTrainingSettings
) -> list[Array]:
    """Return the numbers of the trees of each step, through all epochs.

    Parameters:
        sizes: int64 of shape (n_trees,): each tree's tokens or word pieces.
        included: bool of shape (n_trees,): whether each tree is trained on.
        epochs: The passes over the trees.
        batch_size: About what the sizes of one step's trees add up to.
        training: It has the seed and the background.
    """
    random = np.random.RandomState(training.seed)
    curriculum = Curriculum(len(sizes), training.background)
    steps_in_epoch = -(-sizes[included].sum() // batch_size)
    passes = 1
    if epochs > 1:
        passes = max(_FEWEST_STEPS // (steps_in_epoch * epochs), 1)
    batches: list[Array] = []
    for epoch in np.repeat(range(epochs), passes):
        wanted = included & curriculum.included(epoch, epochs)
        own = _of_like_length(random.permutation(np.flatnonzero(wanted)), sizes, batch_size)
        # Without this second shuffle, the steps would go from short sentences to long ones.
        batches += [own[number] for number in random.permutation(len(own))]
    return batches


def _of_like_length(order: Array, sizes: Array, batch_size: int) -> list[Array]:
    """Cut the trees with these numbers into batches, whose sentences then need little padding."""
    batches = []
    pools = np.array_split(order, sizes[order].sum() // (_POOL * batch_size) + 1)
    for pool in filter(len, pools):
        pool = pool[np.argsort(sizes[pool], kind="stable")]
        batch_numbers = (np.cumsum(sizes[pool]) - 1) // batch_size
        batches += np.split(pool, np.flatnonzero(np.diff(batch_numbers)) + 1)
    return batches
