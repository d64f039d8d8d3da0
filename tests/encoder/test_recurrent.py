import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit

from chunkparse import ChunkparseError
from chunkparse.encoder.recurrent.encoder import RecurrentEncoder, lstm_shapes
from chunkparse.encoder.recurrent.word_features import KINDS, WordFeatures, forms_of
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.state import StateReader
from chunkparse.trees.tree import Sentence
from tests.strategies import ANY_TOKEN

TEXT = "the cook rowed the boats and the dog waited while Dogs barked at 12 or 34"
FEATURES = WordFeatures.of(TEXT.split() * 2, 100)
TOKENS = st.lists(st.sampled_from(TEXT.split()) | ANY_TOKEN, max_size=12)
SENTENCES = st.lists(TOKENS.map(lambda tokens: Sentence(tuple(tokens))), min_size=1, max_size=20)

_RANDOM = np.random.RandomState(0)
ARRAYS = {name: _RANDOM.randn(*shape) * 0.3 for name, shape in lstm_shapes(10, 16, 3).items()}
ENCODER = RecurrentEncoder.of(FEATURES, _RANDOM.randn(FEATURES.size, 10), ARRAYS)


def plain_lstm(inputs, name):
    state, cell, states = np.zeros(16), np.zeros(16), []
    for vector in inputs:
        sums = ARRAYS[f"{name}.matrix"] @ np.r_[vector, state] + ARRAYS[f"{name}.bias"]
        admit, keep, content, show = np.split(sums, 4)
        cell = expit(keep) * cell + expit(admit) * np.tanh(content)
        state = expit(show) * np.tanh(cell)
        states.append(state)
    return np.reshape(states, (-1, 16))


def plain_vectors(sentence):
    summed = ENCODER.table.floats()[FEATURES.rows(forms_of([sentence]))].sum(axis=1)
    hidden = [(row - row.mean()) / np.sqrt(row.var() + 1e-5) for row in summed]
    for layer in range(3):
        forward = plain_lstm(hidden, f"{layer}.forward")
        backward = plain_lstm(hidden[::-1], f"{layer}.backward")[::-1]
        hidden = np.hstack([forward, backward])
    return np.hstack([np.pad(forward, ((1, 0), (0, 0))), np.pad(backward, ((0, 1), (0, 0)))])


@settings(max_examples=25)
@given(SENTENCES)
def test_it_equals_a_plain_lstm_and_no_sentence_depends_on_another(sentences):
    found = ENCODER(sentences)
    assert np.abs(found - np.vstack(list(map(plain_vectors, sentences)))).max() < 0.02
    assert np.array_equal(found, np.vstack([ENCODER([sentence]) for sentence in sentences]))


def test_it_equals_the_network_that_is_trained():
    torch = pytest.importorskip("torch")
    from chunkparse.encoder.tuning.recurrent import RecurrentNetwork, RecurrentSizes

    torch.manual_seed(0)
    network = RecurrentNetwork(RecurrentSizes(FEATURES.size, 32, 16, 2))
    sentences = [Sentence(tuple(TEXT.split()[:length])) for length in (3, 14, 1)]
    rows, starts = FEATURES.rows(forms_of(sentences)), sentence_starts(sentences)
    expected = network.boundaries(rows, starts).numpy(force=True)
    encoder = RecurrentEncoder.of(FEATURES, network.table.numpy(force=True), network.arrays())
    assert np.abs(encoder(sentences) - expected).max() < 0.02 * np.abs(expected).max()


def test_an_unknown_word_shares_the_rows_of_its_parts():
    rowed, towed, number, other_number = FEATURES.rows(["rowed", "well-towed", "12", "99"])
    assert rowed[0] >= len(KINDS) and towed[0] == 0
    assert rowed[KINDS.index("2")] == towed[KINDS.index("2")] >= len(KINDS)
    assert np.array_equal(number, other_number)
    assert FEATURES.rows(["hard-rowed"])[0, 1] == rowed[0]


@pytest.mark.parametrize(
    "damage",
    [{"layers": 4}, {"features": {"known": []}}, {"1.forward.matrix": np.zeros((64, 47), "i2")}],
)
def test_a_damaged_encoder_is_refused(damage):
    assert RecurrentEncoder.load(StateReader(ENCODER.state())).width == 32
    with pytest.raises(ChunkparseError):
        RecurrentEncoder.load(StateReader(ENCODER.state() | damage))
