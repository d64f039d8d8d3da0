"""The tree of clusters, the search in it and the thinning, each against plain Python."""

import heapq
from collections import Counter
from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.learners.knn import clusters, index, thinning

SEEDS = st.integers(0, 10**6)
DIMENSIONS = st.sampled_from([16, 32])
SPREADS = st.sampled_from([2, 128])  # with many ties, and with the largest distances


def scattered(seed, size, dimensions, spread):
    random = np.random.RandomState(seed)
    return (random.randint(-spread, spread, (n, dimensions)).astype(np.int8) for n in (size, 4))


def squares(points, queries):
    return ((queries[:, None].astype(int) - points) ** 2).sum(axis=2)


def rows_in_nearest_leaves(tree, query, budget):
    rows, order = [], count()
    agenda = [(0, next(order), 0)]
    while agenda and len(rows) < budget:
        *_, node = heapq.heappop(agenda)
        children = range(*tree.child_starts[node : node + 2])
        rows += [] if children else range(*tree.ranges[node])
        for child in children:
            is_leaf = tree.child_starts[child] == tree.child_starts[child + 1]
            square = ((tree.centres[child].astype(int) - query) ** 2).sum()
            heapq.heappush(agenda, (square * (1 + is_leaf), next(order), child))
    return np.sort(rows)


@given(SEEDS, st.sampled_from([1, 50, 3000]), st.sampled_from([1, 24]), DIMENSIONS, SPREADS)
def test_exact_search_and_an_unlimited_budget_equal_brute_force(seed, size, k, dimensions, spread):
    points, queries = scattered(seed, size, dimensions, spread)
    tree, order = clusters.build(points)
    assert np.array_equal(tree.points, points[order])
    distances = squares(tree.points, queries)
    expected = np.argsort(distances, axis=1, kind="stable")[:, :k]
    for budget in (index.EXACT, size):
        found, measured = index.search(index.lay_out(tree), queries, k, budget)
        assert np.array_equal(np.sort(found), np.sort(expected))
        assert np.array_equal(measured, np.take_along_axis(distances, found, axis=1))


@given(SEEDS, st.sampled_from([1, 200, 1499]), st.sampled_from([1, 100]), DIMENSIONS, SPREADS)
def test_a_budget_gives_the_nearest_in_the_nearest_leaves(seed, budget, k, dimensions, spread):
    points, queries = scattered(seed, 1500, dimensions, spread)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clusters, "_BRANCHES", 11)  # for a tree of several levels
        tree, _ = clusters.build(points)
    found, _ = index.search(index.lay_out(tree), queries, k, budget)
    for query, own, distances in zip(queries, found, squares(tree.points, queries), strict=True):
        rows = rows_in_nearest_leaves(tree, query, max(budget, k))
        assert sorted(own) == sorted(rows[distances[rows].argsort(kind="stable")[:k]])


def test_a_small_budget_finds_most_neighbours_in_clustered_data():
    random = np.random.RandomState(0)
    centres = random.randint(-60, 60, (200, 32))
    points = (centres[random.randint(0, 200, 20100)] + 4 * random.randn(20100, 32)).astype(np.int8)
    layout = index.lay_out(clusters.build(points[100:])[0])
    exact, quick = (index.search(layout, points[:100], 10, budget)[0] for budget in (0, 300))
    assert np.mean([np.isin(a, b).mean() for a, b in zip(exact, quick, strict=True)]) > 0.95


@given(SEEDS, DIMENSIONS, SPREADS)
def test_the_clusters_are_those_of_plain_k_means(seed, dimensions, spread):
    points, _ = scattered(seed, 500, dimensions, spread)
    centres = points[:10].copy()
    for size in (300, 300, 300, 300, 500):
        members = squares(centres, points[:size]).argmin(axis=1)
        for centre in set(members):
            centres[centre] = points[:size][members == centre].mean(axis=0).round()
    tree, order = clusters.build(points)
    children = slice(*tree.child_starts[:2])
    assert np.array_equal(tree.centres[children], centres[np.unique(members)])
    found = [sorted(order[first:end]) for first, end in tree.ranges[children]]
    assert found == [np.flatnonzero(members == centre).tolist() for centre in np.unique(members)]


def test_equal_points_do_not_split_for_ever():
    tree, _ = clusters.build(np.ones((500, 32), np.int8))
    assert tree.ranges.tolist() == [[0, 500]]


@given(SEEDS, st.sampled_from([2, 4, 63]))
def test_thinning_keeps_each_class_of_each_cluster_with_its_count(seed, most):
    points, _ = scattered(seed, 2000, 16, 128)
    classes = (np.random.RandomState(seed).zipf(5, 2000) % 7).astype(np.uint16)
    rows, counts = thinning.thin(points, classes, most)
    stands_for = dict(zip(rows.tolist(), counts.tolist(), strict=True))
    assert len(stands_for) == len(rows)
    assert counts.sum() == 2000
    tree, order = clusters.build(points)
    for first, end in tree.ranges[np.diff(tree.child_starts) == 0]:
        leaf = order[first:end]
        sizes = Counter(classes[leaf])
        for label, size in sizes.items():
            kept = [stands_for[row] for row in leaf[classes[leaf] == label] if row in stands_for]
            assert sum(kept) == size
            assert len(kept) == -(-size // (most if len(sizes) > 1 else 4 * most))
            assert max(kept) - min(kept) <= 1
