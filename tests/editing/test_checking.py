"""The search for inconsistencies: its parts against plain references, and the whole."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import log_softmax

from chunkparse import Tree, read_treebank
from chunkparse.editing.checking import finder
from chunkparse.editing.checking.confidence import judge, learn
from chunkparse.editing.checking.finder import find_doubts
from chunkparse.editing.checking.memory import AnswerMemory
from chunkparse.editing.checking.places import Places
from chunkparse.editing.checking.questions import attachment_questions, bracket_questions
from chunkparse.editing.checking.rules import RuleCounts
from chunkparse.editing.checking.table import NodeTable, SequenceCodes
from evaluation.syntax.planted_mistakes import plant, tally
from tests import strategies

RIGHT = "(S (NP (DT The) (NN cook)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN bench)))) (. .))"
SPOILT = {
    "label": (RIGHT.replace("(PP", "(ADJP"), 'Relabel the ADJP "on the bench" as PP.'),
    "missing": (
        RIGHT.replace("(NP (DT the) (NN bench))", "(DT the) (NN bench)"),
        'Put a bracket NP round "the bench".',
    ),
    "spare": (
        RIGHT.replace("(VBD sat)", "(NP (VBD sat))"),
        'Remove the bracket NP round "sat".',
    ),
    "attachment": (
        RIGHT.replace(")))) (. .))", "))) (. .)))"),
        'Move "." out of the VP "sat on the bench .".',
    ),
}


@pytest.fixture(scope="module")
def doubts(demo_trees):
    return find_doubts([*(Tree.from_string(text) for text, _ in SPOILT.values()), *demo_trees])


@pytest.mark.parametrize(("index", "kind"), list(enumerate(SPOILT)))
def test_each_kind_of_mistake_comes_first_and_once(doubts, index, kind):
    (doubt,) = [doubt for doubt in doubts[:5] if doubt.index == index]
    assert (doubt.kind, doubt.advice) == (kind, SPOILT[kind][1])
    assert doubt.corrected == Tree.from_string(RIGHT)
    assert doubt.examples
    for example in doubt.examples:
        brackets = {(span.label, span.start, span.end) for span in example.tree.spans}
        assert example.index != index and example.label == doubt.suggested
        assert not example.label or (example.label, example.start, example.end) in brackets


def test_a_large_treebank_is_checked_in_parts(demo_trees, monkeypatch):
    monkeypatch.setattr(finder, "PART_TOKENS", sum(len(tree.tokens) for tree in demo_trees) + 20)
    trees = [*demo_trees, Tree((), ()), *demo_trees, Tree.from_string(SPOILT["label"][0])]
    (doubt,) = find_doubts(trees, top=1)
    assert doubt.index == len(trees) - 1
    assert all(trees[example.index] is example.tree for example in doubt.examples)


@pytest.mark.parametrize("texts", [[], ["(NN a)"], ["(S (NN a))"], [RIGHT], [RIGHT] * 12])
def test_trees_that_cannot_disagree_give_no_doubt(texts):
    assert find_doubts(list(map(Tree.from_string, texts))) == []


@settings(max_examples=20)
@given(strategies.trees(), st.data())
def test_another_answer_gives_a_tree_with_the_same_question_so_answered(tree, data):
    """So nothing that describes a question gives its answer away."""
    others = Tree.from_string("(S (NP (NN a)) (VP (NN b) (NN c)))")
    for ask in (bracket_questions, attachment_questions):
        table = NodeTable([others, tree])
        questions = ask(table)
        places = Places([others, tree], [0, 1], table, questions, AnswerMemory(questions))
        question = data.draw(st.sampled_from(range(len(questions.answers))))
        given_answer = questions.answers[question]
        rival = data.draw(st.sampled_from(sorted(set(questions.answers) - {given_answer})))
        doubt = places.doubt(question, rival)
        strategies.assert_well_formed(doubt.corrected, doubt.tree.tokens)
        both = ask(NodeTable([others, tree, doubt.corrected]))
        same = both.keys(both.likenesses[-3])
        originals = same[(both.trees == doubt.index) & (both.answers == given_answer)]
        assert np.isin(same[(both.trees == 2) & (both.answers == rival)], originals).any()


@given(st.lists(st.integers(0, 2), min_size=1, max_size=12))
def test_stretches_share_a_code_only_if_they_are_equal(values):
    starts, stops = np.triu_indices(len(values) + 1)
    codes = SequenceCodes(np.array(values)).of(starts, stops).tolist()
    stretches = [tuple(values[start:stop]) for start, stop in zip(starts, stops, strict=True)]
    assert len(set(codes)) == len(set(stretches)) == len(set(zip(codes, stretches, strict=True)))


def test_the_memory_counts_only_other_sentences(demo_trees):
    questions = attachment_questions(NodeTable(demo_trees[:12]))
    answers = questions.answers
    wanted = []
    for question, answer in enumerate(answers):
        shares = np.bincount(answers) / len(answers)
        for names in questions.likenesses:
            keys = questions.keys(names)
            alike = (keys == keys[question]) & (questions.trees != questions.trees[question])
            shares = (np.bincount(answers[alike], minlength=2) + 2 * shares) / (alike.sum() + 2)
        wanted.append(math.log(shares[1 - answer] / shares[answer]))
    assert AnswerMemory(questions).odds(1 - answers) == pytest.approx(wanted)


def test_a_rule_that_only_its_own_tree_has_is_rare():
    right, wrong = Tree.from_string(RIGHT), Tree.from_string(SPOILT["label"][0])
    counts = RuleCounts([wrong, *[right] * 3])
    assert counts.gain(wrong, right).rarest == pytest.approx(math.log(3.3 / 0.3))
    assert counts.gain(wrong, right).probability > 0 > counts.gain(right, wrong).probability


def test_the_kernels_equal_plain_logistic_regression():
    generator = np.random.default_rng(0)
    features = (generator.integers(0, 3, (40, 2)) + np.array([0, 3])).astype(np.int32)
    classes = generator.integers(0, 4, 40).astype(np.int32)
    wanted, squares = np.zeros((6, 4)), np.full(6, 0.1)
    for row, right in zip(features, classes, strict=True):
        gradient = np.exp(log_softmax(wanted[row].sum(0))) - np.eye(4)[right]
        squares[row] += gradient @ gradient
        wanted[row] -= 0.1 / np.sqrt(squares[row, None]) * gradient
    weights = np.zeros((6, 4), np.float32)
    learn(features, classes, np.arange(40), weights, np.full(6, 0.1, np.float32), 0.1, 0.0)
    assert weights == pytest.approx(wanted, abs=1e-5)
    right, rivals, rival = np.zeros(40), np.zeros(40, np.int32), np.zeros(40)
    judge(features, classes, np.arange(40), weights, right, rivals, rival)
    scores = log_softmax(wanted[features].sum(1), axis=1)
    assert right == pytest.approx(scores[np.arange(40), classes], abs=1e-5)
    scores[np.arange(40), classes] = -np.inf
    assert rivals.tolist() == scores[:, :-1].argmax(1).tolist()


def test_the_labels_and_tags_may_be_any(demo_trees):
    def renamed(tree):
        spans = tuple(replace(span, label=f"句{span.label.lower()}") for span in tree.spans)
        return Tree(tree.tokens, tuple(tag[::-1].lower() for tag in tree.tags), spans)

    trees = map(renamed, [Tree.from_string(SPOILT["label"][0]), *demo_trees])
    (doubt,) = find_doubts(list(trees), top=1)
    assert (doubt.index, doubt.label, doubt.suggested) == (0, "句adjp", "句pp")


def test_planted_mistakes_are_found_in_real_trees(corpora):
    spoilt, mistakes = plant(read_treebank(corpora / "ptb-sample/test"), 30, seed=1)
    *_, found, mended = tally(find_doubts(spoilt, top=60), mistakes)
    assert found >= mended >= 24
