"""What the k best trees of a sentence are."""

import pytest

import chunkparse
from chunkparse import Span
from chunkparse.engines.cascade.decoding.readings import Reading, in_order, repeats
from tests.strategies import tree


@pytest.fixture(scope="module", params=["english-fast", "english"])
def model(request):
    return chunkparse.load(request.param)


def test_both_readings_of_a_doubtful_word_come_early(model):
    ranked = model.kbest("I saw her duck", 6)
    assert ranked[0] == model.parse("I saw her duck")
    assert any(t.tags[3] == "VB" and Span("VP", 3, 4) in t.spans for t in ranked[:3])
    assert any(t.tags[3] == "NN" and Span("NP", 2, 4) in t.spans for t in ranked)


def test_given_tags_never_vary(model):
    tagged = [("I", "PRP"), ("saw", "VBD"), ("her", "PRP$"), ("duck", "NN")]
    assert {t.tags for t in model.kbest(tagged, 6)} == {("PRP", "VBD", "PRP$", "NN")}


def test_the_readings_are_distinct_in_order_and_repeat_no_bracket(model):
    ranked = model.kbest("I saw the man with the telescope.", 10)
    assert len(set(ranked)) == 10
    assert [t.score for t in ranked] == sorted((t.score for t in ranked), reverse=True)
    assert not any(repeats(t.spans) for t in ranked)


def reading(text, score, tagging_cost=0.0):
    plain = tree(text)
    scored = type(plain)(plain.tokens, plain.tags, plain.spans, details={"score": score})
    return Reading(scored, score, tagging_cost, None)


def test_the_leader_stays_first_and_a_stack_comes_last_with_no_higher_score():
    leader = reading("(VP (NN duck))", -2.0)
    verb = reading("(VP (VB duck))", -1.0, 0.5)
    idle_tag = reading("(VP (NNP duck))", -3.0, 1.0)
    stack = reading("(NP (NP (NN duck)))", -4.0)
    noun = reading("(NP (NN duck))", -5.0)
    chosen = in_order([stack, noun, idle_tag, verb, leader], leader, 9)
    assert [r.tree for r in chosen] == [leader.tree, verb.tree, noun.tree, stack.tree]
    assert [r.tree.score for r in chosen] == [-2.0, -2.0, -5.0, -5.0]
