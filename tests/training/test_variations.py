"""The retyped and rearranged trees that the bundled models learn from."""

import pytest
from hypothesis import given

from tests.strategies import assert_well_formed, tree, trees
from training.english_trees import retyping
from training.english_trees.constructions import Constructions

SEEN = tree(
    "(S (NP (PRP We)) (VP (VBP have) (VP (VBN seen) (NP (PRP it)))) (. .))",
)
REJECTED = tree(
    "(S (NP (DT The) (NN council)) (VP (VBD rejected) (NP (DT a) (NN plan))) (. .))",
)
VERBS = tree("(X (VB reject) (VBZ rejects))")
HASTY = tree(
    "(S (NP (PRP I)) (VP (VBP do) (RB n't) (VP (VB row) (PP (IN in) (NP (NN fog))))) (. .))"
)


@pytest.mark.parametrize(
    ("style", "typed"),
    [
        (retyping.in_capitals, "I DO N'T ROW IN FOG ."),
        (retyping.in_haste, "i do nt row in fog"),
        (retyping.in_title_case, "I Do n't Row In Fog ."),
    ],
)
def test_a_style_changes_the_spelling_and_keeps_the_phrases(style, typed):
    copy = style(HASTY)
    assert " ".join(copy.tokens) == typed
    assert [span.label for span in copy.spans] == [span.label for span in HASTY.spans]


@given(trees())
def test_every_retyped_copy_is_a_tree_that_differs_from_its_source(made):
    for copy in retyping.retyped([made] * 8, 1):
        assert_well_formed(copy, copy.tokens)
        assert copy.tokens != made.tokens


@pytest.mark.parametrize(
    ("kind", "statement", "expected"),
    [
        (
            "negative_inversion",
            SEEN,
            "(SINV (ADVP (RB Never)) (VBP have) (NP (PRP we)) (VP (VBN seen) (NP (PRP it))) (. .))",
        ),
        (
            "question",
            REJECTED,
            "(SBARQ (WHADVP (WRB Why)) (SQ (VBD did) (NP (DT the) (NN council)) "
            "(VP (VB reject) (NP (DT a) (NN plan)))) (. ?))",
        ),
        (
            "object_question",
            SEEN,
            "(SBARQ (WHNP (WP Who)) (SQ (VBP have) (NP (PRP we)) (VP (VBN seen))) (. ?))",
        ),
        ("headline", REJECTED, "(S (NP (NN Council)) (VP (VBZ rejects) (NP (NN plan))))"),
    ],
)
def test_a_statement_is_rearranged(kind, statement, expected):
    assert getattr(Constructions([VERBS]), kind)(statement, 0) == tree(expected)


def test_a_negated_statement_and_a_verb_of_unknown_forms_are_left_out():
    assert Constructions([VERBS]).negative_inversion(HASTY, 0) is None
    assert Constructions([]).question(REJECTED, 0) is None
