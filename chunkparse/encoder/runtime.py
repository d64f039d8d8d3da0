"""Runs the encoder in 8 bits."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from chunkparse.encoder.graph import encoder_graph, probe_graph
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix
from chunkparse.kernels.compiled import Array
from chunkparse.trees.tree import Sentence, Tree

_ERRORS_ONLY = 3
_LARGEST = 1e4


class Encoder:
    """An encoder with a linear map after it. Several threads may call it at once."""

    def __init__(self, weights: EncoderWeights, matrix: QuantisedMatrix, bias: Array) -> None:
        self.weights = weights
        self.matrix = matrix
        self.bias = bias
        self._session = _session(encoder_graph(weights, (matrix, bias)))

    def __call__(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """Return float32 of shape (n_boundaries, n_outputs), for each sentence's in turn.

        A sentence has one boundary more than it has tokens. Each call of the graph has one
        sentence, since the scales of the 8-bit numbers depend on all that is in the call, and a
        tree must not depend on its neighbours.
        """
        rows = np.empty((sum(len(s.tokens) + 1 for s in sentences), len(self.bias)), np.float32)
        done = 0
        for inputs in _graph_inputs(self.weights, sentences):
            (found,) = self._session.run(None, inputs)
            rows[done : done + len(found)] = found
            done += len(found)
        # Kernels count on finite scores, whatever weights a model file holds.
        if len(rows) and not -_LARGEST < rows.min() <= rows.max() < _LARGEST:
            rows = np.nan_to_num(rows).clip(-_LARGEST, _LARGEST)
        return rows


def product_inputs(weights: EncoderWeights, trees: Sequence[Tree]) -> Iterator[dict[str, Array]]:
    """Yield, for each window, what each product is given, as float32 of shape (n, n_inputs)."""
    graph, products = probe_graph(weights)
    session = _session(graph)
    for inputs in _graph_inputs(weights, trees):
        found = zip(products, session.run(None, inputs), strict=True)
        yield {product: values.reshape(-1, values.shape[-1]) for product, values in found}


def _graph_inputs(
    weights: EncoderWeights, sentences: Sequence[Sentence | Tree]
) -> Iterator[dict[str, Array]]:
    for sentence in sentences:
        for window in weights.word_pieces.windows(sentence.tokens, weights.positions):
            # The tables are looked up here, so that the graph needs no copy of the largest array.
            embedded = weights.matrices["words"].floats(window.pieces)
            embedded += weights.arrays["positions"][: len(embedded)]
            embedded += weights.arrays["shapes"][window.shapes]
            firsts = window.sides[:, :2].copy()
            lasts = window.sides[:, 2:].copy()
            yield {"embedded": embedded[None], "firsts": firsts, "lasts": lasts}


def _session(graph: bytes) -> Any:
    # Official builds report their use to Microsoft. Only the variable stops the first report,
    # and only if it is set before the import.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # `jobs` has the threads
    options.log_severity_level = _ERRORS_ONLY
    # The graph's operators are fused already, and looking for more slows the start.
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
    options.enable_mem_pattern = False  # it would keep a plan for every length
    return onnxruntime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
