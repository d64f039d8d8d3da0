from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

import chunkparse
from chunkparse import Tree
from chunkparse.formats.treebanks.reader import ReadReport, read_as_written
from chunkparse.search.reliability import Reliability, share
from chunkparse.search.sampling import Sample
from chunkparse.search.words import word_positions
from chunkparse.trees.normalise import normalise
from chunkparse.trees.penn_labels import added_up, tally_labels

CITING = """
(S (NP-SBJ (-NONE- *)) (CODE <p>) (VP (VB See) (PRN (-LRB- [) (-NONE- *) (CD 3) (-RRB- ]))
   (NP (CD 4) (HYPH -) (NN %) (NNS gulls))) (. .) (CD 12))
"""


def test_words_are_those_of_measure(tmp_path, demo_trees):
    (tmp_path / "a.mrg").write_text(CITING)
    (annotated,) = read_as_written(tmp_path / "a.mrg", None, ReadReport())
    assert [annotated.tokens[at] for at in sorted(word_positions(annotated))] == [
        "See",
        "4",
        "gulls",
    ]
    trees = [annotated, *demo_trees]
    measured = chunkparse.measure(map(normalise, trees))["W"].tolist()
    assert [len(word_positions(tree)) for tree in trees] == measured


@given(st.integers(0, 300), st.integers(0, 300))
def test_the_interval_equals_scipys(hits, misses):
    if hits + misses == 0:
        assert share(0, 0) is None
        return
    wanted = binomtest(hits, hits + misses).proportion_ci(method="wilson")
    assert share(hits, hits + misses)[1:] == pytest.approx([100 * end for end in wanted], abs=1e-9)


def test_every_item_is_as_likely_to_be_drawn():
    drawn = Counter()
    for seed in range(1000):
        sample = Sample(2, seed)
        for item in range(5):
            sample.offer(item)
        drawn.update(sample.items())
    assert all(350 < drawn[item] < 450 for item in range(5))


def test_a_match_is_right_once_and_by_each_criterion():
    gold = Tree.from_string("(NP (NP (NP (NN a))) (PP (IN b) (NP (NN c) (NN d))))")
    parsed = Tree.from_string("(NP (NP (NN a)) (PP (IN b) (NP (NN c))) (NN d))")
    own = Reliability()
    own.add(gold.search("NP <- __=last"), parsed.search("NP <- __=last"))
    assert (own.gold, own.parsed, own.right) == (4, 3, {"names": 1, "node": 2, "head": 2})
    assert Counter(each.kind for each in own.disagreements) == {
        "differs": 1,
        "missed": 2,
        "spurious": 1,
    }


@pytest.mark.parametrize(
    ("corpus", "is_penn"),
    [
        ("bnc", True),
        ("ptb-sample/test", True),
        ("icon/dev.mrg", False),
        ("languages/french/dev.zip", False),
    ],
)
def test_penn_labels_are_told_from_others(corpora, corpus, is_penn):
    trees = chunkparse.read_treebank(corpora / corpus, skip_bad=True)
    assert added_up(tally_labels(tree.tags, tree.spans) for tree in trees).is_penn == is_penn
