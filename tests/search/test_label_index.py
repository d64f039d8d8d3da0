import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkparse import Tree
from chunkparse.search.label_index import LabelIndex
from chunkparse.trees.tregex.matcher import compile_pattern
from chunkparse.trees.tregex.nodes import NumberedNodes
from tests import strategies
from tests.trees.tregex.test_matcher import SYMBOLS, patterns

# A word may be spelled as a category is.
TREES = st.lists(strategies.trees(st.sampled_from(["a", "b", "NP", "NN"])), min_size=1, max_size=8)
DESCRIPTIONS = ["NP", "NN", "S|VP|DT", "/P$/", "/^[A-Z]/", "@NP", "a", "/^$/", "TOP"]


def candidates(trees, pattern):
    index = LabelIndex()
    for number, tree in enumerate(trees):
        index.add(number, NumberedNodes(tree))
    found = index.candidates(compile_pattern(pattern))
    return range(len(trees)) if found is None else found


def assert_none_is_missed(trees, pattern):
    matching = {number for number, tree in enumerate(trees) if tree.search(pattern)}
    assert matching <= set(candidates(trees, pattern)), pattern


@settings(max_examples=10)
@given(TREES, st.sampled_from(DESCRIPTIONS))
def test_no_relation_loses_a_match(trees, first):
    for symbol in [*SYMBOLS, "<2", ">-1"]:
        for second in DESCRIPTIONS:
            assert_none_is_missed(trees, f"{first} {symbol} {second}")


@given(TREES, patterns())
def test_no_pattern_loses_a_match(trees, pattern):
    text, _ = pattern
    assert_none_is_missed(trees, text)


@pytest.mark.parametrize(
    ("pattern", "kept"),
    [
        ("NP < (DT . DT)", [1]),
        ("DT > NP", [0, 1]),
        ("VP < DT", []),
        ("VBD , NN", [0, 1]),
        ("VP $- NN", [0, 1]),  # they touch, which is all that the index knows
        ("NP , VP", []),
        ("NP !< (DT . DT)", [0, 1]),
    ],
)
def test_it_rules_out_sentences_whose_labels_do_not_touch(pattern, kept):
    subjects = ("(DT the) (NN fog)", "(DT all) (DT the) (NN fog)")
    trees = [Tree.from_string(f"(S (NP {each}) (VP (VBD lifted)))") for each in subjects]
    assert candidates(trees, pattern) == kept
