"""A network of one hidden layer, which turns an item's dense features into scores or a point.

An item's features name some boundaries, whose vectors a frozen encoder gave, and some symbols.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.dense.kernels import adam, affine, scatter_rows, summed_rows
from chunkparse.support.state import State, StateReader

HIDDEN = 160

_LARGEST = 1e3
_RATE = 0.002
_WARM_UP_STEPS = 100
_STEADY_STEPS = 1000  # after about so many, the rate falls with the root of the steps
_DROPOUT = 0.15
_ALONE_SHARE = 0.25


class DenseFeatures(NamedTuple):
    """The last `columns` features of an item, the first `boundaries` of which name boundaries."""

    columns: int
    boundaries: int
    symbols: int  # the values of all the others together


@dataclass(frozen=True)
class DenseNetwork:
    """The trained network. Its arrays are float32.

    Attributes:
        projection: Of shape (vector width, n_boundary_features * HIDDEN): from a boundary's vector
            to what it adds in each role.
        symbols: Of shape (n_symbols, HIDDEN): what each symbol adds.
        output: Of shape (HIDDEN, n_outputs).
        bias: Of shape (n_outputs,).
    """

    features: DenseFeatures
    projection: Array
    symbols: Array
    output: Array
    bias: Array

    def over(self, vectors: Array) -> "BoundNetwork":
        return BoundNetwork(self, vectors)

    def scaled(self, factor: float) -> "DenseNetwork":
        """Return the network with outputs so many times as large, and rounded as in the file."""
        return replace(
            self, output=_as_saved(self.output * factor), bias=_as_saved(self.bias * factor)
        )

    def state(self) -> State:
        names = ("projection", "symbols", "output", "bias")
        return {name: getattr(self, name).astype(np.float16) for name in names}

    @classmethod
    def load(
        cls, reader: StateReader, features: DenseFeatures, inputs: int, outputs: int
    ) -> "DenseNetwork":
        arrays = (
            reader.array(name, np.float16, shape, least=-_LARGEST, below=_LARGEST)
            for name, shape in _shapes(features, inputs, outputs).items()
        )
        return cls(features, *(array.astype(np.float32) for array in arrays))


def _as_saved(array: Array) -> Array:
    """Round to the file's 16 bits, so that a model parses the same before and after it is saved."""
    return array.astype(np.float16).astype(np.float32)


def _shapes(features: DenseFeatures, inputs: int, outputs: int) -> dict[str, tuple[int, ...]]:
    return {
        "projection": (inputs, features.boundaries * HIDDEN),
        "symbols": (features.symbols, HIDDEN),
        "output": (HIDDEN, outputs),
        "bias": (outputs,),
    }


class BoundNetwork:
    """A network over the vectors of one batch. It projects each when it is first asked about."""

    def __init__(self, network: DenseNetwork, vectors: Array) -> None:
        self.network = network
        self._vectors = vectors
        # The projections so far, and each boundary's place among them, or -1.
        self._rows = np.empty((0, network.projection.shape[1]), np.float32)
        self._indices = np.full(len(vectors), -1, np.int32)

    def __call__(self, features: Array) -> Array:
        """Return the outputs, float32 of shape (n_items, n_outputs), for items' whole features."""
        network = self.network
        n_columns, n_roles, _ = network.features
        features = features[:, -n_columns:].copy()

        # A boundary feature is its boundary times `n_roles`, plus its role. Renumber the boundary.
        boundaries, roles = np.divmod(features[:, :n_roles], n_roles)
        self._project(np.unique(boundaries[self._indices[boundaries] < 0]))
        features[:, :n_roles] = self._indices[boundaries] * n_roles + roles
        hidden = summed_rows(self._rows.reshape(-1, HIDDEN), network.symbols, features, n_roles)
        return affine(hidden, network.output, network.bias)

    def _project(self, new: Array) -> None:
        if not len(new):
            return
        projection = self.network.projection
        no_bias = np.zeros(projection.shape[1], np.float32)
        rows = affine(self._vectors[new].astype(np.float32), projection, no_bias)
        self._indices[new] = len(self._rows) + np.arange(len(new))
        self._rows = np.vstack([self._rows, rows]) if len(self._rows) else rows


def without_dense(features: Array, network: DenseNetwork | None) -> Array:
    """The features that a template gave."""
    return np.ascontiguousarray(features[:, : -network.features.columns]) if network else features


class DenseLearner:
    """Adam, on gradients that the caller works out. It gives the recent average of its weights."""

    def __init__(self, features: DenseFeatures, vectors: Array, outputs: int, seed: int) -> None:
        self.features = features
        self.vectors = vectors
        self._random = np.random.default_rng(seed)
        self._shapes = _shapes(features, vectors.shape[1], outputs)

        # All the layers lie in one flat array, so that a step of Adam is one call.
        size = sum(int(np.prod(shape)) for shape in self._shapes.values())
        self._weights = np.zeros(size, np.float32)
        self._gradient = np.zeros(size, np.float32)
        self._means = np.zeros(size, np.float32)
        self._squares = np.zeros(size, np.float32)
        self._average = np.zeros(size, np.float32)
        self._steps = 0

        projection, symbols, output, _ = self._parts(self._weights)
        n_inputs = projection.size / HIDDEN
        projection[:] = self._random.normal(0, n_inputs**-0.5, projection.shape)
        symbols[:] = self._random.normal(0, 0.1, symbols.shape)
        output[:] = self._random.normal(0, 0.2 * HIDDEN**-0.5, output.shape)

    def _parts(self, flat: Array) -> list[Array]:
        """Return views of a flat array as the projection, the symbols, the output and the bias."""
        shapes = self._shapes.values()
        parts = np.split(flat, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]

    def forward(self, features: Array) -> Array:
        """The outputs for some items, with dropout. `backward` then learns from these items."""
        columns, count, _ = self.features
        projection, symbols, output, bias = self._parts(self._weights)
        features = features[:, -columns:]
        inputs = self.vectors[features[:, :count] // count].astype(np.float32)
        self._inputs = inputs.reshape(len(inputs), -1)
        self._symbols = np.ascontiguousarray(features[:, count:])
        # Here the projection has a block of rows for each boundary feature; `network` turns it.
        hidden = self._inputs @ projection.reshape(-1, HIDDEN) + symbols[self._symbols].sum(axis=1)
        kept = self._random.random(hidden.shape, np.float32) >= _DROPOUT
        # One factor for each unit rectifies it and drops it, both now and in the gradient.
        self._slope = ((hidden > 0) & kept) * np.float32(1 / (1 - _DROPOUT))
        self._hidden = hidden * self._slope
        return self._hidden @ output + bias

    def gradients(self, of_outputs: Array) -> list[Array]:
        """Return the gradient of each array of weights, from that of `forward`'s last outputs."""
        parts = self._parts(self._gradient)
        projection, symbols, output, bias = parts
        _, _, output_weights, _ = self._parts(self._weights)
        of_hidden = of_outputs @ output_weights.T * self._slope
        np.matmul(self._inputs.T, of_hidden, out=projection.reshape(-1, HIDDEN))
        scatter_rows(symbols, self._symbols, of_hidden)
        output[:] = self._hidden.T @ of_outputs
        bias[:] = of_outputs.sum(axis=0)
        return parts

    def backward(self, of_outputs: Array) -> None:
        """Take one step, from the gradient of `forward`'s last outputs."""
        self.gradients(of_outputs)
        self._steps += 1
        warmth = min(self._steps / _WARM_UP_STEPS, 1)
        rate = _RATE * warmth / (1 + self._steps / _STEADY_STEPS) ** 0.5
        share = 8 / (
            self._steps + 7
        )  # so that the average is of about the last eighth of the steps
        adam(self._weights, self._gradient, self._means, self._squares, self._average, rate, share)

    def network(self) -> DenseNetwork:
        average = self._average if self._steps else self._weights
        projection, *others = self._parts(_as_saved(average))
        blocks = projection.reshape(self.features.boundaries, -1, HIDDEN)
        return DenseNetwork(self.features, np.hstack(list(blocks)), *others)


def softmax(scores: Array) -> Array:
    """Return the softmax of each row. SciPy has one, but is too slow to import for parsing."""
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def with_share_alone(marginals: Array, alone: Array) -> Array:
    """The classes' probabilities over all paths, moved in place toward each item's own softmax.

    The paths say nothing of classes that none of them can take. If a network learns from the paths
    only, such scores drift up until the lattice's floor levels all others, and training diverges.
    """
    marginals += np.float32(_ALONE_SHARE) * (alone - marginals)
    return marginals
