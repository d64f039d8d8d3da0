"""The encoder and its heads in torch. `encoder.graph` and the cascade's kernels must agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from chunkparse.encoder.heads import (
    ITEM_BOUNDARIES,
    SPAN_LENGTHS,
    SPAN_WIDTH,
    HeadSizes,
)
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.encoder.word_pieces import Window
from chunkparse.kernels.compiled import Array

_MASKED = -1e4  # added to the attention score of padding


def _dense(weights: Mapping[str, Tensor], name: str, inputs: Tensor) -> Tensor:
    """A product with a bias. An adapter (Hu et al. 2022) adds `up @ down` to the matrix."""
    if f"{name}.up" not in weights:
        return functional.linear(inputs, weights[f"{name}.matrix"], weights[f"{name}.bias"])
    matrix = weights[f"{name}.matrix"]
    rows = inputs.flatten(0, -2).to(matrix.dtype)
    # The inputs go through the two narrow halves in turn, so their product is never formed.
    narrow = functional.linear(rows, weights[f"{name}.down"])
    change = functional.linear(narrow, weights[f"{name}.up"], weights[f"{name}.bias"])
    return torch.addmm(change, rows, matrix.T).unflatten(0, inputs.shape[:-1])


def as_indices(array: Array, beside: Tensor) -> Tensor:
    """The array as a tensor of int64, on the device of another tensor."""
    return torch.as_tensor(np.ascontiguousarray(array, np.int64), device=beside.device)


def dropped(values: Tensor, share: float) -> Tensor:
    """Apply dropout. Torch's own draws its mask several times more slowly on a CPU."""
    if not share:
        return values
    # Each value needs 16 random bits, so one 64-bit number serves four.
    bits = np.random.PCG64(int(torch.randint(2**62, ()))).random_raw(values.numel() // 4 + 1)
    kept = bits.view(np.uint16)[: values.numel()] >= round(share * 2**16)
    mask = torch.as_tensor(kept, device=values.device).view(values.shape)
    return values * (mask.view(torch.uint8) * (1 / (1 - share)))


@dataclass(frozen=True)
class EncoderNetwork:
    """The encoder, with `layout`'s sizes and with tensors under the names of its arrays."""

    layout: EncoderWeights
    weights: Mapping[str, Tensor]
    frozen_layers: int = 0
    """So many layers, from the lowest, get no dropout, because they cannot adapt to it."""

    def boundaries(self, windows: Sequence[Window], dropout: float = 0) -> Tensor:
        """The vector of each boundary of each window in turn, of shape (n_boundaries, width)."""
        hidden = self.pieces(windows, dropout)
        sides = [window.sides + row * hidden.shape[1] for row, window in enumerate(windows)]
        indices = as_indices(np.concatenate(sides).ravel(), hidden)
        picked = hidden.flatten(0, 1).index_select(0, indices)
        # A word is the mean of its first and last piece, and a boundary is two words side by side.
        words = picked.view(-1, 2, 2 * hidden.shape[-1]).mean(1)
        return functional.relu(_dense(self.weights, "boundary", words))

    def pieces(self, windows: Sequence[Window], dropout: float = 0) -> Tensor:
        """The top layer's vectors, of shape (n_windows, most pieces in a window, hidden)."""
        lengths = np.array([len(w.pieces) for w in windows])
        words = self.weights["words"]
        # Windows are padded to the longest. `real` has the shape (n_windows, most pieces).
        real = np.arange(lengths.max()) < lengths[:, None]
        pieces, shapes = np.zeros((2, *real.shape), dtype=np.int64)
        pieces[real] = np.concatenate([window.pieces for window in windows])
        shapes[real] = np.concatenate([window.shapes for window in windows])
        hidden = words[as_indices(pieces, words)] + self.weights["positions"][: len(real.T)]
        hidden = hidden + functional.embedding(as_indices(shapes, words), self.weights["shapes"])
        hidden = self._norm("embedding_norm", hidden)
        if not self.frozen_layers:
            hidden = dropped(hidden, dropout)
        mask = torch.as_tensor(real[:, None, None], device=words.device)
        for layer in range(self.layout.layers):
            own_dropout = dropout if layer >= self.frozen_layers else 0
            hidden = self._layer(layer, hidden, mask, own_dropout)
        return hidden

    def _layer(self, layer: int, hidden: Tensor, mask: Tensor, dropout: float) -> Tensor:
        parts = _dense(self.weights, f"{layer}.attention", hidden)
        parts = parts.unflatten(-1, (3, self.layout.attention_heads, -1))
        # Each of the three gets the shape (n_windows, attention heads, n_pieces, width).
        queries, keys, values = parts.permute(2, 0, 3, 1, 4).contiguous().unbind()
        attended = _attention(queries, keys, values, mask)
        output = _dense(
            self.weights, f"{layer}.attention_output", attended.transpose(1, 2).flatten(2)
        )
        hidden = self._norm(f"{layer}.attention_norm", hidden + dropped(output, dropout))
        ffn = functional.gelu(_dense(self.weights, f"{layer}.ffn_in", hidden))
        output = _dense(self.weights, f"{layer}.ffn_out", ffn)
        return self._norm(f"{layer}.output_norm", hidden + dropped(output, dropout))

    def _norm(self, name: str, hidden: Tensor) -> Tensor:
        gain = self.weights[f"{name}.gain"]
        bias = self.weights[f"{name}.bias"]
        return functional.layer_norm(hidden, gain.shape, gain, bias, self.layout.epsilon)


def _attention(queries: Tensor, keys: Tensor, values: Tensor, mask: Tensor) -> Tensor:
    """Scaled dot-product attention, over tensors of shape (n_windows, heads, n_pieces, width)."""
    if queries.dtype == torch.float32 or not queries.is_cpu:
        return functional.scaled_dot_product_attention(queries, keys, values, mask)
    # In bfloat16 on a CPU, torch's fused operator takes four times as long as these steps.
    scores = (queries @ keys.transpose(2, 3)).float() * queries.shape[-1] ** -0.5
    return (scores + _MASKED * ~mask).softmax(-1) @ values


class HeadNetwork:
    """The heads, over the boundaries of one batch. A boundary is named by its row in `vectors`."""

    def __init__(
        self, sizes: HeadSizes, weights: Mapping[str, Tensor], vectors: Tensor, dropout: float = 0
    ) -> None:
        self._weights = weights
        projected = _dense(weights, "projection", dropped(vectors, dropout)).float()
        widths = [part.stop - part.start for part in sizes.columns.values()]
        self._parts = dict(zip(sizes.columns, projected.split(widths, 1), strict=True))
        self._items = self._parts["items"].reshape(-1, sizes.item_width)

    def tags(self, starts: Array) -> Tensor:
        """The scores, of shape (n_tokens, n_tags), of the tokens after these boundaries."""
        before = self._pick("tag_start", starts)
        after = self._pick("tag_end", starts + 1)
        return before + after

    def items(self, stage: int, features: Array) -> Tensor:
        """The scores, of shape (n_items, n_classes), of items with these `item_features`."""
        boundaries, symbols = (
            as_indices(part, self._items) for part in np.split(features, [ITEM_BOUNDARIES], axis=1)
        )
        hidden = functional.embedding_bag(boundaries, self._items, mode="sum")
        hidden += functional.embedding_bag(symbols, self._weights[f"{stage}.symbols"], mode="sum")
        hidden = _dense(self._weights, f"{stage}.hidden", hidden.relu_())
        return _dense(self._weights, f"{stage}.output", hidden.relu_())

    def spans(self, starts: Array, ends: Array) -> Tensor:
        """The log odds, of shape (n_spans, n_labels), of the spans between pairs of boundaries."""
        # One share of the two ends' rows is added, and the other multiplied, which lets the scorer
        # ask whether the two ends belong together.
        left, left_factor = self._pick("span_start", starts).split(SPAN_WIDTH, 1)
        right, right_factor = self._pick("span_end", ends).split(SPAN_WIDTH, 1)
        lengths = as_indices(np.minimum(ends - starts, SPAN_LENGTHS - 1), left)
        summed = left + right + self._weights["spans.lengths"].index_select(0, lengths)
        hidden = torch.cat([summed.relu_(), left_factor * right_factor], 1)
        return _dense(self._weights, "spans.output", hidden)

    def function_tags(self, starts: Array, ends: Array, labels: Array) -> Tensor:
        """The log odds, of shape (n_phrases, n_function_tags), for phrases with these labels."""
        edges = torch.cat([self._pick("span_start", starts), self._pick("span_end", ends)], 1)
        hidden = _dense(self._weights, "functions.hidden", edges)
        hidden = hidden + self._weights["functions.labels"].index_select(
            0, as_indices(labels, edges)
        )
        return _dense(self._weights, "functions.output", hidden.relu())

    def _pick(self, part: str, boundaries: Array) -> Tensor:
        return self._parts[part].contiguous().index_select(0, as_indices(boundaries, self._items))
