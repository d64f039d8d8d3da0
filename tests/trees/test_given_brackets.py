import pickle
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.support.errors import InputError
from chunkparse.trees.given_brackets import NO_BRACKETS, given_brackets
from chunkparse.trees.tree import Sentence
from tests.strategies import tree, trees

TOKENS = ("I", "saw", "her", "duck")


def test_brackets_come_in_written_order_and_each_once():
    brackets = [["NP", 2, 3], (None, 1, 4), ("S", 2, 4), ("VP", 1, 4), ("NP", np.int64(2), 3)]
    assert given_brackets(TOKENS, brackets).required == (("VP", 1, 4), ("S", 2, 4), ("NP", 2, 3))


def test_a_sentence_with_brackets_is_another_sentence_and_survives_a_pickle():
    plain = Sentence(TOKENS)
    marked = Sentence(TOKENS, brackets=given_brackets(TOKENS, without=[("NP", 2, 4)]))
    assert marked.brackets and not plain.brackets
    assert len({plain, marked, pickle.loads(pickle.dumps(marked))}) == 2
    assert given_brackets(TOKENS, [], None) == NO_BRACKETS


@pytest.mark.parametrize(
    ("brackets", "without", "message"),
    [
        ([("NP", 0, 2), (None, 1, 4)], [], "'I saw' and .* 'saw her duck' cross"),
        ([("NP", 2, 5)], [], "outside the sentence, which has 4 tokens"),
        ([], [("NP", -1, 2)], "in without reaches outside"),
        ([("NP", 2, 2)], [], "holds no token"),
        ([("NP", 0, 2.0)], [], "whole numbers"),
        ([("NP", False, True)], [], "whole numbers"),
        ([(0, 2, "NP")], [], "must start with a label"),
        ([("", 0, 2)], [], "must start with a label"),
        (("NP", 0, 2), [], r"must be \(label, start, end\), and one is 'NP'"),
        ([(0, 2)], [], r"must be \(label, start, end\)"),
        ("NP", [], "must be a list"),
        ([("NP", 2, 4)], [("NP", 2, 4)], "forbids it"),
        ([("NP", 2, 4)], [(None, 2, 4)], "forbids it"),
        ([(None, 2, 4)], [(None, 2, 4)], "forbids it"),
    ],
)
def test_bad_brackets_are_refused(brackets, without, message):
    with pytest.raises(InputError, match=message):
        given_brackets(TOKENS, brackets, without)


@given(st.lists(st.sampled_from(list(combinations(range(7), 2))), max_size=5))
def test_brackets_are_refused_exactly_if_two_of_them_cross(places):
    brackets = [(None, start, end) for start, end in places]
    if any(a < c < b < d for a, b in places for c, d in places):
        with pytest.raises(InputError, match="cross"):
            given_brackets("abcdef", brackets)
    else:
        assert set(given_brackets("abcdef", brackets).required) == set(brackets)


@given(trees())
def test_a_trees_own_spans_hold_in_it(gold):
    assert given_brackets(gold.tokens, gold.spans).hold_in(gold.spans)
    for span in gold.spans:
        assert not given_brackets(gold.tokens, without=[span]).hold_in(gold.spans)


@pytest.mark.parametrize(
    ("brackets", "without", "holds"),
    [
        ([("S", 0, 2), ("VP", 0, 2)], [("NP", 0, 2), (None, 0, 1)], True),
        ([("VP", 0, 2), ("S", 0, 2)], [], False),
        ([(None, 1, 2)], [], True),
        ([(None, 0, 1)], [], False),
        ([], [(None, 1, 2)], False),
    ],
)
def test_which_brackets_hold(brackets, without, holds):
    parsed = tree("(S (VP (VB Go) (NP (NN home))))")
    assert given_brackets(parsed.tokens, brackets, without).hold_in(parsed.spans) == holds
