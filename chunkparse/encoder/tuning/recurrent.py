"""Trains the recurrent encoder from nothing, in torch. `encoder.recurrent` must agree with it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chunkparse.encoder.heads import HeadSizes
from chunkparse.encoder.recurrent.encoder import DIRECTIONS
from chunkparse.encoder.recurrent.kernels import NORM_EPSILON
from chunkparse.encoder.tuning.checkpoints import Checkpointed
from chunkparse.encoder.tuning.network import HeadNetwork, as_indices, dropped
from chunkparse.encoder.tuning.tuner import LARGEST_GRADIENT, TuningStep, training_device
from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import ChunkparseError

_TABLE_DEVIATION = 0.03
"""A rare word's row hardly moves from where it starts, so that must be close to zero."""
_BETAS = (0.9, 0.98)


class RecurrentSizes(NamedTuple):
    """The rows and the width of the table of words, the width of a state, and the layers."""

    table_rows: int
    word_width: int
    width: int
    layers: int


class RecurrentNetwork(nn.Module):
    """The table of words, and an LSTM for each direction of each layer."""

    def __init__(self, sizes: RecurrentSizes) -> None:
        super().__init__()
        self.sizes = sizes
        self.table = nn.Parameter(
            torch.randn(sizes.table_rows, sizes.word_width) * _TABLE_DEVIATION
        )
        # Torch's own bidirectional LSTM would read the padding first when it goes backward.
        self.lstms = nn.ModuleList(
            _new_lstm(2 * sizes.width if layer else sizes.word_width, sizes.width)
            for layer in range(sizes.layers)
            for _ in DIRECTIONS
        )

    def boundaries(self, rows: Array, starts: Array, dropout: float = 0) -> Tensor:
        """Return each boundary's vector, of shape (n_boundaries, 2 * width).

        Parameters:
            rows: int32 of shape (n_tokens, n_features): each token's rows of the table.
            starts: int64 of shape (n_sentences + 1,): each sentence's first token, and n_tokens.
            dropout: The share of each layer's inputs that is hidden.
        """
        hidden = self._words(rows)
        readings = [_ReadingOrder.of(starts, direction == "backward") for direction in DIRECTIONS]
        lstms = iter(self.lstms)
        for _ in range(self.sizes.layers):
            inputs = dropped(hidden, dropout)
            states = [reading.states(next(lstms), inputs) for reading in readings]
            hidden = torch.cat(states, 1)

        # A token's forward state goes to the boundary after it, and its backward state to the one
        # before. A sentence's edges keep a half of zeros.
        forward, backward = states
        before = np.arange(len(rows)) + np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        zeros = forward.new_zeros(len(rows) + len(starts) - 1, self.sizes.width)
        left = zeros.index_copy(0, as_indices(before + 1, zeros), forward)
        right = zeros.index_copy(0, as_indices(before, zeros), backward)
        return torch.cat([left, right], 1)

    def _words(self, rows: Array) -> Tensor:
        """Return each token's vector, of shape (n_tokens, word_width)."""
        # Each row is fetched once, so that the table's sparse gradient has it once.
        used, places = np.unique(rows, return_inverse=True)
        fetched = functional.embedding(as_indices(used, self.table), self.table, sparse=True)
        bags = as_indices(places.reshape(rows.shape), self.table)
        summed = functional.embedding_bag(bags, fetched, mode="sum")
        return functional.layer_norm(summed, summed.shape[1:], eps=NORM_EPSILON)

    def arrays(self) -> dict[str, Array]:
        """Return the LSTMs' arrays, as `lstm_shapes` names them."""
        arrays = {}
        lstms = iter(self.lstms)
        for layer in range(self.sizes.layers):
            for direction in DIRECTIONS:
                own = {name: t.numpy(force=True) for name, t in next(lstms).named_parameters()}
                matrix = np.hstack([own["weight_ih_l0"], own["weight_hh_l0"]])
                arrays[f"{layer}.{direction}.matrix"] = matrix
                arrays[f"{layer}.{direction}.bias"] = own["bias_ih_l0"] + own["bias_hh_l0"]
        return arrays


def _new_lstm(inputs: int, width: int) -> nn.LSTM:
    lstm = nn.LSTM(inputs, width, batch_first=True)
    # With its forget gate open at first, it can learn from words that lie far back.
    nn.init.ones_(lstm.get_parameter("bias_hh_l0").data[width : 2 * width])
    return lstm


class _ReadingOrder(NamedTuple):
    """A batch's tokens in the order in which one direction reads them, with padding at the end.

    Attributes:
        tokens: int64 of shape (n_sentences, longest): the token of each step. Padding is token 0.
        places: int64 of shape (n_tokens,): where each token is in that table, row after row.
    """

    tokens: Array
    places: Array

    @classmethod
    def of(cls, starts: Array, backward: bool) -> "_ReadingOrder":
        lengths = np.diff(starts)
        steps = np.arange(lengths.max())
        is_real = steps < lengths[:, None]
        tokens = starts[1:, None] - 1 - steps if backward else starts[:-1, None] + steps
        places = np.empty(starts[-1], np.int64)
        places[tokens[is_real]] = np.flatnonzero(is_real)
        return cls(np.where(is_real, tokens, 0), places)

    def states(self, lstm: nn.Module, inputs: Tensor) -> Tensor:
        """Return the state after each token, of shape (n_tokens, width)."""
        padded = inputs.index_select(0, as_indices(self.tokens.ravel(), inputs))
        states, _ = lstm(padded.unflatten(0, self.tokens.shape))
        return states.flatten(0, 1).index_select(0, as_indices(self.places, inputs))


class RecurrentTuner(Checkpointed):
    """Holds the weights of the encoder and of its heads while they are trained.

    Parameters:
        sizes: The sizes of the encoder.
        head_sizes: The sizes of the heads.
        heads: Their arrays before training.
        seed: For the encoder's random start.
    """

    def __init__(
        self, sizes: RecurrentSizes, head_sizes: HeadSizes, heads: Mapping[str, Array], seed: int
    ) -> None:
        device = training_device()
        torch.manual_seed(seed)
        self.network = RecurrentNetwork(sizes).to(device)
        self._head_sizes = head_sizes
        self._heads = {
            name: torch.tensor(array, device=device, requires_grad=True)
            for name, array in sorted(heads.items())
        }
        self._dense = [*self.network.lstms.parameters(), *self._heads.values()]
        # A batch has few of the table's rows, and only those are moved.
        optimisers = {
            "optimiser": torch.optim.Adam(self._dense, betas=_BETAS, fused=True),
            "table": torch.optim.SparseAdam([self.network.table], betas=_BETAS),
        }
        super().__init__({**dict(self.network.named_parameters()), **self._heads}, optimisers)

    @contextmanager
    def step(
        self, rows: Array, starts: Array, rate: float, dropout: float, seed: int
    ) -> Iterator[TuningStep]:
        """Encode a batch, as `RecurrentNetwork.boundaries` does. The weights move at the end."""
        torch.manual_seed(seed)
        vectors = self.network.boundaries(rows, starts, dropout)
        if not vectors.isfinite().all():
            raise ChunkparseError("training has diverged. Lower compact.rate.")
        step = TuningStep(HeadNetwork(self._head_sizes, self._heads, vectors, dropout))
        yield step
        torch.autograd.backward(step.outputs, step.gradients)
        torch.nn.utils.clip_grad_norm_(self._dense, LARGEST_GRADIENT, foreach=True)
        for optimiser in self._optimisers.values():
            for group in optimiser.param_groups:
                group["lr"] = rate
            optimiser.step()
            optimiser.zero_grad()

    def arrays(self) -> tuple[Array, dict[str, Array], dict[str, Array]]:
        """Return the table of words, the LSTMs' arrays, and the heads' arrays."""
        heads = {name: tensor.numpy(force=True).copy() for name, tensor in self._heads.items()}
        return self.network.table.numpy(force=True).copy(), self.network.arrays(), heads
