import numpy as np
import onnx
import pytest
import torch

from chunkparse.encoder.frozen import FrozenEncoder
from chunkparse.encoder.graph import encoder_graph
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.smoothing import smoothly_quantised
from chunkparse.encoder.tuning.network import EncoderNetwork
from chunkparse.encoder.weights import EncoderWeights, QuantisedMatrix
from chunkparse.support.state import StateReader
from chunkparse.trees.tree import Sentence

SENTENCES = [Sentence(("The", "ferry", "東京", "x" * 300)), Sentence(("sails", "a.b") * 70)]


@pytest.fixture(scope="module")
def floats(tiny_bert):
    return read_pretrained(tiny_bert, 1)


@pytest.fixture(scope="module")
def encoder(floats):
    identity = QuantisedMatrix.of(np.eye(floats.width))
    return Encoder(floats.quantised(), identity, np.zeros(floats.width, np.float32))


def in_torch(weights, sentences):
    windows = [
        w for s in sentences for w in weights.word_pieces.windows(s.tokens, weights.positions)
    ]
    tensors = {name: torch.tensor(array) for name, array in weights.floats().items()}
    return EncoderNetwork(weights, tensors).boundaries(windows).numpy()


def test_eight_bits_agree_with_torch(floats, encoder):
    expected, found = in_torch(floats, SENTENCES), encoder(SENTENCES)
    assert found.shape == (5 + 141, floats.width)
    assert np.linalg.norm(found - expected) < 0.05 * np.linalg.norm(expected)


def test_a_sentence_has_the_same_vectors_in_any_batch(encoder):
    assert np.array_equal(encoder(SENTENCES), np.vstack([encoder([s]) for s in SENTENCES]))


def test_onnx_accepts_the_graph_and_it_names_no_file(encoder):
    model = onnx.load_from_string(encoder_graph(encoder.weights, (encoder.matrix, encoder.bias)))
    onnx.checker.check_model(model)
    assert not any(tensor.external_data for tensor in model.graph.initializer)


def test_a_frozen_encoder_gives_centred_components_in_order(encoder, demo_trees):
    vectors = FrozenEncoder.fit(encoder.weights, demo_trees)(demo_trees).astype(float)
    assert np.abs(vectors.mean(axis=0)).max() < 0.1
    assert vectors[:, 0].std() > vectors[:, 20].std() > vectors[:, 100].std() > 0


def test_smoothing_rescues_an_encoder_with_outliers_and_is_saved(floats, demo_trees):
    gain, matrix = (
        floats.arrays["1.output_norm.gain"].copy(),
        floats.arrays["boundary.matrix"].copy(),
    )
    gain[3] *= 60
    matrix[:, [3, 3 + floats.hidden]] /= 60
    spiky = floats.with_changes({"1.output_norm.gain": gain, "boundary.matrix": matrix})
    expected, identity = in_torch(spiky, demo_trees[:9]), QuantisedMatrix.of(np.eye(floats.width))

    def error(weights):
        found = Encoder(weights, identity, np.zeros(floats.width, np.float32))(demo_trees[:9])
        return np.linalg.norm(found - expected) / np.linalg.norm(expected)

    smoothed = smoothly_quantised(spiky, demo_trees[9:])
    assert error(smoothed) < 0.05 < 0.1 < error(spiky.quantised())
    assert error(EncoderWeights.load(StateReader(smoothed.state()))) == error(smoothed)
    assert smoothed.floats()["boundary.matrix"] == pytest.approx(matrix, abs=0.01)
