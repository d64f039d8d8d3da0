"""An encoder that is tuned no further, as a source of short vectors for other learners."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.runtime import Encoder, product_inputs
from chunkparse.encoder.smoothing import smoothly_quantised
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix, read_floats
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence, Tree

COMPONENTS = 192

_SAMPLE = 200  # sentences that the components are found in
_ABOVE_ZERO = 4  # standard deviations, so that the layer's rectifier cuts off next to nothing
_BATCH = 40
_LARGEST = 100


@dataclass(frozen=True)
class FrozenEncoder:
    """An encoder that gives the first principal components of each boundary's vector.

    Attributes:
        components: Of shape (n_components, the encoder's width).
        bias: float32 of shape (n_components,), which centres them.
    """

    weights: EncoderWeights
    components: QuantisedMatrix
    bias: Array

    @classmethod
    def fit(cls, weights: EncoderWeights, trees: Sequence[Tree]) -> "FrozenEncoder":
        """Find the components, and half whiten them, so that small ones count but not noise."""
        weights.word_pieces.warn_if_unreadable(trees)
        # With an identity after it, the encoder gives the boundaries' whole vectors.
        identity = QuantisedMatrix.of(np.eye(weights.width))
        whole = Encoder(weights, identity, np.zeros(weights.width, np.float32))
        vectors = whole(trees[:: len(trees) // _SAMPLE + 1]).astype(np.float64)
        variances, axes = np.linalg.eigh(np.cov(vectors.T))
        # They come in rising order, and rounding can leave a variance just below zero.
        variances = variances[::-1][:COMPONENTS].clip(0)
        axes = axes.T[::-1][:COMPONENTS]
        # Whitening would divide by the square root of each variance. This is half of that.
        scales = (variances + 0.01 * variances.mean() + 1e-9) ** -0.25
        # The mean variance of the outputs becomes about 1, as the learners expect.
        scales /= np.sqrt((scales**2 * variances).mean() + 1e-3)
        components = QuantisedMatrix.of(axes * scales[:, None])
        bias = (-components.floats() @ vectors.mean(axis=0)).astype(np.float32)
        return cls(weights, components, bias)

    @property
    def width(self) -> int:
        return len(self.bias)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.weights, self.components, self.bias)

    def __call__(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Return float16 of shape (n_boundaries, width). Training keeps a whole treebank's."""
        return self._encoder(sentences).clip(-_LARGEST, _LARGEST).astype(np.float16)

    def of_treebank(self, trees: Sequence[Tree], context: TrainingContext) -> Array:
        batches = [trees[first : first + _BATCH] for first in range(0, len(trees), _BATCH)]
        self(trees[:1])  # so that the threads share one session
        return np.concatenate(context.map("Encoding", self, batches))

    def state(self) -> State:
        return self.weights.state() | {"components": self.components._asdict(), "bias": self.bias}

    @classmethod
    def load(cls, reader: StateReader) -> "FrozenEncoder":
        weights = EncoderWeights.load(reader)
        components = QuantisedMatrix.load(reader.part("components"), (None, weights.width))
        return cls(weights, components, read_floats(reader, "bias", components.scales.shape))


def without_tuning(pretrained: EncoderWeights, trees: Sequence[Tree]) -> EncoderWeights:
    """Make an encoder that was never tuned, and is in floating point, fit to be frozen.

    Its top third is dropped, since the middle layers know most of syntax (Hewitt and Manning
    2019). Its boundary layer, which is still random, only standardises the two words' vectors.
    """
    lower = pretrained.lowest(-(-2 * pretrained.layers // 3))
    sample = trees[:: len(trees) // _SAMPLE + 1]
    words = np.vstack([found["boundary"] for found in product_inputs(lower.quantised(), sample)])
    factors = 1 / (words.std(axis=0) + 1e-3)
    boundary = {
        "boundary.matrix": np.diag(factors),
        "boundary.bias": _ABOVE_ZERO - words.mean(axis=0) * factors,
    }
    return smoothly_quantised(lower.with_changes(boundary), sample)
