"""The encoder as an ONNX graph. It is built here from arrays, so a model brings no operators."""

import numpy as np

from chunkparse.encoder.onnx_format import CONTRIB, OnnxGraph
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix
from chunkparse.kernels.compiled import Array


def encoder_graph(weights: EncoderWeights, projection: tuple[QuantisedMatrix, Array]) -> bytes:
    """From one window's `embedded` pieces, and the `firsts` and `lasts` pieces of the two words
    at each boundary, to each boundary's vector times a matrix, plus a bias."""
    graph, arrays = OnnxGraph(), weights.arrays
    width = arrays["positions"].shape[1]

    def product(inputs: str, matrix: QuantisedMatrix, bias: Array) -> str:
        values = np.ascontiguousarray(matrix.int8_values.T)
        return graph.node(
            f"{CONTRIB}.DynamicQuantizeMatMul", inputs, values, matrix.scales, "", bias
        )

    def dense(name: str, inputs: str) -> str:
        return product(inputs, weights.matrices[f"{name}.matrix"], arrays[f"{name}.bias"])

    def norm(name: str, inputs: str, skipped: str | None = None) -> str:
        # The fused SkipLayerNormalization takes five times as long as these two.
        summed = graph.node("Add", inputs, skipped) if skipped else inputs
        gain, bias = arrays[f"{name}.gain"], arrays[f"{name}.bias"]
        return graph.node("LayerNormalization", summed, gain, bias, epsilon=weights.epsilon)

    hidden = norm("embedding_norm", graph.input("embedded", np.float32, (1, "pieces", width)))
    for layer in range(weights.layers):
        together = dense(f"{layer}.attention", hidden)
        parts = (
            graph.node(
                "Slice", together, *np.array([[part * width], [(part + 1) * width], [2]], np.int64)
            )
            for part in range(3)
        )
        attended = graph.node(
            f"{CONTRIB}.MultiHeadAttention", *parts, num_heads=weights.attention_heads
        )
        hidden = norm(
            f"{layer}.attention_norm", dense(f"{layer}.attention_output", attended), hidden
        )
        inner = graph.node(f"{CONTRIB}.Gelu", dense(f"{layer}.ffn_in", hidden))
        hidden = norm(f"{layer}.output_norm", dense(f"{layer}.ffn_out", inner), hidden)
    firsts, lasts = (
        graph.node("Gather", hidden, graph.input(name, np.int64, ("boundaries", 2)), axis=1)
        for name in ("firsts", "lasts")
    )
    words = graph.node("Mul", graph.node("Add", firsts, lasts), np.array([0.5], np.float32))
    words = graph.node("Reshape", words, np.array([-1, 2 * width], np.int64))
    vectors = graph.node("Relu", dense("boundary", words))
    return graph.model(product(vectors, *projection), ("boundaries", len(projection[1])))
