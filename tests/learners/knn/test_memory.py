"""The value-difference memory and the linear learner, each against plain numpy."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

from chunkparse.learners.knn import index
from chunkparse.learners.knn.memory import MemoryLearner, SearchParameters, ValueMemory
from chunkparse.learners.knn.metric_learning import MetricLearner, MetricParameters, point_gradient
from chunkparse.learners.knn.value_difference import ValueMetric
from chunkparse.learners.linear import kernels
from chunkparse.learners.linear.weight_table import new_training_state, with_capacity
from chunkparse.learners.protocol import Examples
from chunkparse.learners.score_cache import look_up, no_cache
from chunkparse.learners.value_counts import FrequentValues
from chunkparse.learners.value_table import rows_of, value_table
from chunkparse.support.errors import ModelError
from chunkparse.support.state import StateReader

SEEDS = st.integers(0, 10**6)


class Items(NamedTuple):
    """A dataset in which each item is a sentence."""

    features: np.ndarray
    classes: np.ndarray

    @property
    def size(self):
        return len(self.classes)

    def parts(self, random=None):
        numbers = np.arange(self.size + 1)
        token_ranges = np.c_[numbers[:-1], numbers[:-1]]
        features, classes = self.features.astype(np.uint32), self.classes.astype(np.int32)
        yield Examples(features, classes, numbers, numbers[:-1], token_ranges, None)


def metric_learner(dataset, dimensions=32, most_values=1000):
    return MetricLearner(dataset, 2, MetricParameters(dimensions, 1, most_values), 0)


@given(SEEDS, st.sampled_from([0, 7, 3000]))
def test_the_table_of_values_equals_a_dictionary(seed, size):
    random = np.random.RandomState(seed)
    values = np.r_[0, 1, 2**32 - 1, random.randint(0, 2**32, size)]
    keys = np.unique(random.randint(1, 4, size) << 32 | random.choice(values, size))
    rows = {key: row for row, key in enumerate(keys.tolist(), 1)}
    expected = [[rows.get(n << 32 | value, 0) for n in range(1, 6)] for value in values.tolist()]
    features = np.repeat(values[:, None], 5, axis=1).astype(np.uint32)
    assert rows_of(value_table(keys), features).tolist() == expected


@given(SEEDS, st.sampled_from([16, 32]))
def test_a_point_is_the_sum_of_its_values(seed, dimensions):
    random = np.random.RandomState(seed)
    keys = np.array([(feature + 1) << 32 | value for feature in range(40) for value in range(3)])
    positions = random.randint(-127, 128, (121, dimensions)).astype(np.int8)
    features = random.randint(0, 4, (5, 40)).astype(np.uint32)
    sums = positions[np.where(features < 3, 1 + 3 * np.arange(40) + features, 0)].sum(axis=1)
    offsets, metric = random.randint(-2000, 2000, sums.shape), ValueMetric.of(keys, positions)
    assert np.array_equal(metric.place(features), ((sums + 8) // 16).clip(-127, 127))
    moved = metric.place(features, (offsets / 256).astype(np.float32))
    assert np.array_equal(moved, ((sums + offsets + 8) // 16).clip(-127, 127))


def test_the_values_that_tell_least_are_the_first_to_go():
    classes = np.arange(600) % 2
    dataset = Items(np.c_[np.arange(600) // 2 % 5, classes], classes)
    whole, pruned = (metric_learner(dataset, 16, most).metric() for most in (7, 2))
    assert pruned.keys.tolist() == [2 << 32, 2 << 32 | 1]
    assert np.array_equal(pruned.positions, whole.positions[[0, 6, 7]])


def test_values_that_predict_the_same_classes_start_close():
    dataset = Items(np.repeat([7, 8, 9], 100)[:, None], np.repeat([0, 0, 1], 100))
    metric = metric_learner(dataset).metric()
    seven, eight, nine = metric.positions[1:].astype(float)
    assert np.linalg.norm(seven - eight) < 1 < np.linalg.norm(seven - nine)


@given(SEEDS, st.sampled_from([16, 32]))
def test_the_gradient_equals_finite_differences(seed, axes):
    random = np.random.RandomState(seed)
    points, classes, sentences = 0.1 * random.randn(12, 32), np.arange(12) % 2, np.arange(12) // 3

    def loss(points):
        points = points[:, :axes]
        votes = np.exp(-((points[:, None] - points) ** 2).sum(2)) * (
            sentences[:, None] != sentences
        )
        return -np.log((votes * (classes[:, None] == classes)).sum(1) / votes.sum(1)).sum()

    labels = np.array([classes, sentences], np.int32)
    gradient = point_gradient(points.astype(np.float32), *labels, axes)
    step = 1e-6 * random.randn(12, 32)
    expected = loss(points + step) - loss(points)
    assert (gradient * step).sum() == pytest.approx(expected, rel=0.02, abs=2e-8)


@pytest.mark.parametrize(
    ("dimensions", "most", "sharpness", "floor"), [(32, 1, 1.0, 0.97), (16, 4, 1.5, 0.95)]
)
def test_the_vote_is_distance_weighted_and_refining_makes_it_surer_of_the_right_class(
    dimensions, most, sharpness, floor
):
    random = np.random.RandomState(0)
    features = random.randint(0, 8, (6000, 6)).astype(np.uint32)
    classes = (features[:, 1] > features[:, 2]).astype(int)
    dataset, test = Items(features[500:], classes[500:]), features[:500]
    parameters = SearchParameters(10, index.EXACT, sharpness)
    learner = MemoryLearner(metric_learner(dataset, dimensions), 2, parameters, most)
    before = learner.scorer(dataset).shares(test)[range(500), classes[:500]].mean()
    learner.partial_fit(dataset, range(3))
    memory = learner.scorer(dataset)
    assert before < memory.shares(test)[range(500), classes[:500]].mean() > floor
    assert (memory.counts > 1).any() == (most > 1)
    stored = memory.token_ranges[:, 0]  # each is a real item, in its true place
    assert np.array_equal(memory.tree.points, memory.metric.place(dataset.features[stored]))
    assert np.array_equal(memory.classes, dataset.classes[stored])

    found, distances, given_weights = memory.kneighbors(test)
    weights = np.exp(sharpness * (distances.min(axis=1, keepdims=True) - distances))
    weights *= np.sqrt(memory.counts[found].astype(float))
    assert given_weights == pytest.approx(weights, rel=0.003, abs=1e-8)
    votes = (given_weights[:, :, None] * np.eye(2)[memory.classes[found]]).sum(axis=1)
    votes += memory.prior
    assert memory.shares(test) == pytest.approx(votes / votes.sum(axis=1, keepdims=True), abs=1e-5)

    def reloaded(state):
        return ValueMemory.load(StateReader(state), 2, dimensions, 5500, parameters)

    state = memory.state()
    assert np.array_equal(reloaded(state).score(test), memory.score(test))
    keys = memory.metric.keys
    for damage in (
        {"counts": memory.counts * 0},
        {"counts": memory.counts[1:]},
        *({"metric": state["metric"] | {"keys": k}} for k in (keys[::-1], keys << 20, keys >> 32)),
    ):
        with pytest.raises(ModelError):
            reloaded(state | damage)


@given(SEEDS, st.sampled_from([3, 70, 200]))
def test_adagrad_steps_and_scores_equal_dictionaries(seed, width):
    random = np.random.RandomState(seed)
    features = np.minimum(random.zipf(1.5, (40, 3)), 20).astype(np.uint32)
    kernels.drop(features, 0.3, seed)
    gradient = softmax(4 * random.randn(40, width), axis=1).astype(np.float32)
    state, done = new_training_state(width, np.float32), 0
    while (done := kernels.descend(state, features, gradient, 0.5, done)) < 40:
        state = with_capacity(state, 3)
    weights, lags = (defaultdict(lambda: np.zeros(width)) for _ in range(2))
    for values, slope in zip(features, gradient * (gradient > 0.08), strict=True):
        for key in enumerate(values):
            if key[1] != kernels.DROPPED:
                lags[key] += slope**2
                weights[key] -= 0.5 * slope / np.sqrt(lags[key] + 0.1)
    expected = np.array([sum(weights[key] for key in enumerate(values)) for values in features])
    assert kernels.score(state.rows, features, width) == pytest.approx(expected, abs=1e-4)
    assert 0.1 < (features == kernels.DROPPED).mean() < 0.5


@given(st.lists(st.lists(st.tuples(*[st.integers(0, 9)] * 3), min_size=1), max_size=60))
def test_the_cache_changes_no_score(calls):
    cache = no_cache()
    for number, call in enumerate(calls):
        cache, rows, unseen = look_up(cache, np.array(call, np.uint32), 3, 4)
        cache.scores[cache.used - len(unseen) : cache.used] = unseen * 2
        assert np.array_equal(cache.scores[rows], np.array(call) * 2)
        assert number or len(unseen) == len(set(call))


@given(SEEDS, st.integers(1, 4))
def test_no_frequent_value_is_lost_and_few_rare_ones_stay(seed, least):
    features = np.minimum(np.random.RandomState(seed).zipf(1.3, (500, 2)), 999).astype(np.uint32)
    dataset = Items(features, np.zeros(500))
    keys = features + (np.array([1, 2]) << 32)
    distinct, counts = np.unique(keys, return_counts=True)
    frequent = FrequentValues(dataset, least, 10**6)
    kept = frequent.keys(dataset)
    assert set(distinct[counts >= least]) <= set(kept) <= set(distinct)
    assert len(kept) <= (counts >= least).sum() + 12
    frequent.hide_others(features, kernels.DROPPED)
    assert np.array_equal(features != kernels.DROPPED, np.isin(keys, kept))
