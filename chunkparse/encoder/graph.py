"""The encoder as an ONNX graph. It is built here from arrays, so a model brings no operators.

A graph reads one window. Its inputs are `embedded`, float32 of shape (1, n_pieces, hidden), and
`firsts` and `lasts`, int64 of shape (n_boundaries, 2): the first and the last pieces of the two
words at each boundary.
"""

import numpy as np

from chunkparse.encoder.onnx_format import CONTRIB, OnnxGraph
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix
from chunkparse.kernels.compiled import Array


def encoder_graph(weights: EncoderWeights, projection: tuple[QuantisedMatrix, Array]) -> bytes:
    """Build the graph whose output is each boundary's vector times a matrix, plus a bias."""
    builder = _GraphBuilder(weights)
    projected = builder.product(builder.boundaries(), *projection)
    return builder.graph.model({projected: ("boundaries", len(projection[1]))})


def probe_graph(weights: EncoderWeights) -> tuple[bytes, list[str]]:
    """Build a graph whose outputs are the inputs of every product, and list those products."""
    builder = _GraphBuilder(weights)
    builder.boundaries()
    outputs = dict.fromkeys(builder.product_inputs.values())
    return builder.graph.model(outputs), list(builder.product_inputs)


class _GraphBuilder:
    """Each method adds nodes to `graph`, and returns the name of the value that they give."""

    def __init__(self, weights: EncoderWeights) -> None:
        self.graph = OnnxGraph()
        self._weights = weights
        self.product_inputs: dict[str, str] = {}

    def boundaries(self) -> str:
        """Add the whole encoder, whose output has the shape (n_boundaries, width)."""
        graph = self.graph
        width = self._weights.hidden
        embedded = graph.input("embedded", np.float32, (1, "pieces", width))
        hidden = self._norm("embedding_norm", embedded)
        for layer in range(self._weights.layers):
            hidden = self._layer(layer, hidden)
        # A word is the mean of its first and last piece, and a boundary is two words side by side.
        firsts, lasts = (
            graph.node("Gather", hidden, graph.input(name, np.int64, ("boundaries", 2)), axis=1)
            for name in ("firsts", "lasts")
        )
        words = graph.node("Mul", graph.node("Add", firsts, lasts), np.array([0.5], np.float32))
        words = graph.node("Reshape", words, np.array([-1, 2 * width], np.int64))
        return graph.node("Relu", self._dense("boundary", words))

    def product(self, inputs: str, matrix: QuantisedMatrix, bias: Array) -> str:
        """The operator rounds its inputs to 8 bits, with one scale for the whole window."""
        values = np.ascontiguousarray(matrix.int8_values.T)
        operator = f"{CONTRIB}.DynamicQuantizeMatMul"
        return self.graph.node(operator, inputs, values, matrix.scales, "", bias)

    def _layer(self, layer: int, hidden: str) -> str:
        """Add a transformer layer. Its input and output have the shape (1, n_pieces, hidden)."""
        graph = self.graph
        width = self._weights.hidden
        # One product gives the queries, the keys and the values, side by side.
        together = self._dense(f"{layer}.attention", hidden)
        queries_keys_values = [
            self._columns(together, start, start + width) for start in range(0, 3 * width, width)
        ]
        attended = graph.node(
            f"{CONTRIB}.MultiHeadAttention",
            *queries_keys_values,
            num_heads=self._weights.attention_heads,
        )
        output = self._dense(f"{layer}.attention_output", attended)
        hidden = self._norm(f"{layer}.attention_norm", output, hidden)
        # The feed-forward block follows. Each block's output is added to its input, and normalised.
        ffn = graph.node(f"{CONTRIB}.Gelu", self._dense(f"{layer}.ffn_in", hidden))
        return self._norm(f"{layer}.output_norm", self._dense(f"{layer}.ffn_out", ffn), hidden)

    def _columns(self, values: str, start: int, end: int) -> str:
        """Take some columns of a value of shape (1, n_pieces, n_columns)."""
        starts, ends, axes = np.array([[start], [end], [2]], np.int64)
        return self.graph.node("Slice", values, starts, ends, axes)

    def _dense(self, name: str, inputs: str) -> str:
        """Multiply by one of the encoder's matrices, after any scales that `smoothing` chose."""
        weights = self._weights
        self.product_inputs[name] = inputs
        if name in weights.input_scales:
            inputs = self.graph.node("Mul", inputs, weights.input_scales[name])
        matrix = weights.matrices[f"{name}.matrix"]
        bias = weights.arrays[f"{name}.bias"]
        return self.product(inputs, matrix, bias)

    def _norm(self, name: str, inputs: str, skipped: str | None = None) -> str:
        # The fused SkipLayerNormalization takes five times as long as these two.
        summed = self.graph.node("Add", inputs, skipped) if skipped else inputs
        gain, bias = (self._weights.arrays[f"{name}.{part}"] for part in ("gain", "bias"))
        epsilon = self._weights.epsilon
        return self.graph.node("LayerNormalization", summed, gain, bias, epsilon=epsilon)
