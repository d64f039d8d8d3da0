"""The kernels that parse, against the torch heads that train and against plain sums."""

import numpy as np
import pytest
import torch

import chunkparse
from chunkparse.encoder.tuning.network import HeadNetwork
from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.items import LABEL, LAST, START, Analyses, token_rows
from chunkparse.engines.cascade.neural.spans import SpanScores
from chunkparse.trees.tree import Sentence

SENTENCES = [
    Sentence(tuple(s.split())) for s in ("The ferry left the harbour .", "Rain", "We wait .")
]


@pytest.fixture(scope="module")
def engine(neural_file):
    return chunkparse.load(neural_file).engine


@pytest.fixture(scope="module")
def batch(engine):
    return engine._tagged(SENTENCES, 2)


@pytest.fixture(scope="module")
def rows(engine, batch):
    start = token_rows(batch.tokens, np.arange(3))
    return Analyses.join([start, *engine._beam(batch, 2, 4, 99).levels(start)])


@pytest.fixture(scope="module")
def both(engine):
    """The torch heads over random vectors, and the same vectors projected for the kernels."""
    network = engine.network
    arrays = {**network.output_layers.arrays, "projection.matrix": network.projection.floats()}
    vectors = np.random.RandomState(0).rand(13, network.weights.width).astype(np.float32)
    tensors = {name: torch.tensor(array) for name, array in arrays.items()}
    projected = vectors @ arrays["projection.matrix"].T + arrays["projection.bias"]
    return HeadNetwork(network.output_layers.sizes, tensors, torch.tensor(vectors)), projected


def test_item_features_equal_a_plain_reference(engine, rows):
    count, expected = len(engine.labels), []
    for row, sentence in enumerate(rows.sentences):
        items = rows.items[rows.starts[row] : rows.starts[row + 1]].tolist()
        for at, item in enumerate(items):
            near = {n - at: other for n, other in enumerate(items)}
            places = [item[it.START], item[it.LAST] + 1, near.get(-1, item)[it.START]]
            places += [near.get(1, item)[it.LAST] + 1, item[it.HEAD]]
            labels = [near[n][it.LABEL] if n in near else 1 for n in range(-2, 3)]
            labels += [item[it.FIRST_CHILD], item[it.LAST_CHILD]]
            ages = int("".join(str(near[n][it.AGE] if n in near else 3) for n in (-1, 0, 1)), 4)
            size = 3 * min(item[it.LAST] - item[it.START], 15) + min(item[it.UNARIES], 2)
            expected.append(
                [5 * (place + sentence) + slot for slot, place in enumerate(places)]
                + [slot * count + label for slot, label in enumerate(labels)]
                + [7 * count + ages, 7 * count + 64 + size]
            )
    assert item_features(rows, count).tolist() == expected


def test_tags_and_items_are_scored_as_in_torch(engine, rows, both):
    (reference, projected), heads = both, engine.network.output_layers
    features, before = item_features(rows, len(engine.labels)), np.arange(12)
    assert heads.tags(projected, before) == pytest.approx(reference.tags(before).numpy(), abs=1e-3)
    for stage in (0, 1):
        found = heads.items(stage, heads.item_rows(projected), features)
        assert found == pytest.approx(reference.items(stage, features).numpy(), abs=1e-2)


def test_contributions_and_biases_sum_to_the_scores(engine, batch, rows):
    heads, features = engine.network.output_layers, item_features(rows, len(engine.labels))[12]
    (_, hidden_bias), (output, bias) = heads.layer("1.hidden"), heads.layer("1.output")
    active = heads._hidden(1, batch.item_rows, features[None])[1][0] > 0
    total = (
        heads.contributions(1, batch.item_rows, features).sum(axis=0)
        + (hidden_bias * active) @ output
        + bias
    )
    assert total == pytest.approx(heads.items(1, batch.item_rows, features[None])[0], abs=1e-3)


def test_spans_are_scored_as_in_torch(engine, batch, both):
    (reference, projected), labels = both, engine.network.inventory.span_labels
    scores = SpanScores.of(
        engine.network.output_layers, projected, batch.tokens.starts, labels, len(engine.labels)
    )
    for first, last, sentence in ((0, 5, 0), (2, 3, 0), (6, 6, 1), (8, 9, 2)):
        expected = reference.spans(*np.array([[first], [last + 1]]) + sentence).numpy()[0]
        found = scores.of_phrases([first] * len(labels), [last] * len(labels), labels)
        assert found == pytest.approx(expected, abs=1e-2)


def test_a_tree_gains_the_odds_of_its_phrases_less_those_of_all_likely_ones(engine, batch):
    start = token_rows(batch.tokens, np.arange(3))
    guided = engine._beam(batch, 2, 1, 0)
    plain = guided.of_stages(guided.scorer.stages, engine.head_rules, 1, 0).search(start)
    made = batch.spans.of_phrases(*plain.phrases[:, [START, LAST, LABEL]].T)
    gain = made.sum() - batch.spans.odds.clip(0).sum()
    weight = engine.settings.search.span_weight
    assert guided.search(start).scores.sum() == pytest.approx(
        plain.scores.sum() + weight * gain, abs=1e-2
    )
