"""An encoder that is tuned no further, as a source of short vectors for other learners."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix, read_floats
from chunkparse.kernels.compiled import Array
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence, Tree

COMPONENTS = 192

_SAMPLE = 200  # sentences that the components are found in
_BATCH = 40
_LARGEST = 100


@dataclass(frozen=True)
class FrozenEncoder:
    """It gives the first principal components of each boundary's vector."""

    weights: EncoderWeights
    components: QuantisedMatrix
    bias: Array

    @classmethod
    def fit(cls, weights: EncoderWeights, trees: Sequence[Tree]) -> "FrozenEncoder":
        """The components are half whitened, so that the small ones count but noise does not."""
        weights.word_pieces.warn_if_unreadable(trees)
        identity = QuantisedMatrix.of(np.eye(weights.width))
        whole = Encoder(weights, identity, np.zeros(weights.width, np.float32))
        vectors = whole(trees[:: len(trees) // _SAMPLE + 1]).astype(np.float64)
        variances, axes = np.linalg.eigh(np.cov(vectors.T))
        variances, axes = variances[::-1][:COMPONENTS].clip(0), axes.T[::-1][:COMPONENTS]
        scales = (variances + 0.01 * variances.mean() + 1e-9) ** -0.25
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
        """In 16 bits, since training keeps those of a whole treebank."""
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
