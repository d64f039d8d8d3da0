"""Runs the encoder in 8 bits."""

import os
from collections.abc import Sequence

import numpy as np

from chunkparse.encoder.graph import encoder_graph
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix
from chunkparse.kernels.compiled import Array
from chunkparse.trees.tree import Sentence, Tree

_ERRORS_ONLY = 3
_LARGEST = 1e4


class Encoder:
    """An encoder with a linear map after it. Several threads may call it at once."""

    def __init__(self, weights: EncoderWeights, matrix: QuantisedMatrix, bias: Array) -> None:
        # Official builds report their use to Microsoft. Only the variable stops the first report,
        # and only if it is set before the import.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        self.weights, self.matrix, self.bias = weights, matrix, bias
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1  # `jobs` has the threads
        options.log_severity_level = _ERRORS_ONLY
        # The graph's operators are fused already, and looking for more slows the start.
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.enable_mem_pattern = False  # it would keep a plan for every length
        self._session = onnxruntime.InferenceSession(
            encoder_graph(weights, (matrix, bias)), options, providers=["CPUExecutionProvider"]
        )

    def __call__(self, sentences: Sequence[Sentence | Tree]) -> Array:
        """A row for each boundary of each sentence in turn: one more than it has tokens.

        Each call of the graph has one sentence, since the scales of the 8-bit numbers depend on
        all that is in the call, and a tree must not depend on its neighbours.
        """
        weights, done = self.weights, 0
        rows = np.empty((sum(len(s.tokens) + 1 for s in sentences), len(self.bias)), np.float32)
        for sentence in sentences:
            for window in weights.word_pieces.windows(sentence.tokens, weights.positions):
                embedded = weights.matrices["words"].floats(window.pieces)
                embedded += weights.arrays["positions"][: len(embedded)]
                embedded += weights.arrays["shapes"][window.shapes]
                firsts, lasts = window.sides[:, :2].copy(), window.sides[:, 2:].copy()
                inputs = {"embedded": embedded[None], "firsts": firsts, "lasts": lasts}
                (found,) = self._session.run(None, inputs)
                rows[done : (done := done + len(found))] = found
        # Kernels count on finite scores, whatever weights a model file holds.
        if len(rows) and not -_LARGEST < rows.min() <= rows.max() < _LARGEST:
            rows = np.nan_to_num(rows).clip(-_LARGEST, _LARGEST)
        return rows
