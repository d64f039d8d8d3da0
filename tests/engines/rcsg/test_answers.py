import json

import nltk
import pytest

import chunkparse
from tests.engines.rcsg.helpers import counts, details, model_of

GRAMMAR = """
S -> NP VP
NP -> Det N | NP PP | 'PRP'
VP -> V NP | VP PP | V
PP -> 'with' NP
Det -> 'the'
N -> 'dog' | 'saw'
V -> 'saw'
"""


@pytest.fixture(scope="module")
def model():
    return model_of(GRAMMAR)


@pytest.mark.parametrize(
    ("sentence", "unknown", "position", "expected", "message"),
    [
        ("the cat saw a cat", ["cat", "a"], 1, ["N"], "does not know 'cat' or 'a'."),
        ("the dog the", [], 2, ["'with'", "V"], "past word 3, 'the'. Expected 'with' or V."),
        ("the dog saw dog", [], 3, ["'with'", "Det", "NP"], "or the end of the sentence."),
        ("the", [], 1, ["N"], "ends too soon. Expected N."),
        ("?", ["?"], 0, ["Det", "NP"], "does not know '?'."),
    ],
)
def test_diagnosis(model, sentence, unknown, position, expected, message):
    tree = model.parse(sentence.split())
    assert (tree.fallback, tree.spans, tree.details["parse_count"]) == (True, (), 0)
    found = dict(tree.details["diagnosis"])
    assert found.pop("message").endswith(message)
    assert found == {"unknown_words": unknown, "position": position, "expected": expected}


def test_a_failed_constraint_is_told_from_a_wrong_category():
    found = details(model_of("s --> [v](en)\n[v](ed) --> 'ate'"), "ate")["diagnosis"]
    assert (found["position"], "its category fits" in found["message"]) == (0, True)


def test_the_batch_goes_on_after_a_sentence_without_a_parse(cli, model):
    model.save("m")
    lines = "the the\n\nthe dog saw the saw with the dog\n"
    result = cli("parse", "-m", "m", "--input", "tokens", "--format", "json", stdin=lines)
    first, _, last = map(json.loads, result.out.splitlines())
    assert (result.status, first["parse_count"], last["parse_count"]) == (0, 0, 2)
    assert (first["tree"], first["fallback"]) == ("(TOP (Det the) (Det the))", True)


@pytest.mark.parametrize(
    ("tagged", "tree"),
    [
        ("the/Det cat/N saw/V", "(S (NP (Det the) (N cat)) (VP (V saw)))"),
        ("the/DT dog/NN saw/VBD", "(S (NP (DT the) (NN dog)) (VP (VBD saw)))"),
        ("we/PRP saw/V", "(S (NP (PRP we)) (VP (V saw)))"),
        ("the/Det dog/N saw/N", "(Det the) (N dog) (N saw)"),
    ],
)
def test_given_tags_are_heeded_and_kept(model, tagged, tree):
    assert str(model.parse([tuple(pair.split("/")) for pair in tagged.split()])) == f"(TOP {tree})"


def test_lower_case_is_a_second_choice(model):
    assert counts(model, "The dog saw") == [1]
    assert counts(model_of(GRAMMAR, lowercase=False), "The dog saw") == [0]
    assert counts(model_of("S -> 'a' 'A'"), "a A", "A A") == [1, 0]


def test_one_of_nltks_grammars_chunks_and_the_root():
    model = chunkparse.train(nltk.CFG.fromstring("TOP -> S" + GRAMMAR), "rcsg")
    assert str(model.parse("the dog saw")) == "(TOP (S (NP (Det the) (N dog)) (VP (V saw))))"
    assert [phrase.label for phrase in model.chunk("the dog saw").phrases()] == ["NP", "VP"]


def test_a_grammar_of_nltks_with_a_treebanks_symbols():
    text = "(S (NP-SBJ (PRP$ its) (-LRB- [) (NN #)) (RB n't) (, ,) ('' '') (. .))"
    tree = nltk.Tree.fromstring(text)
    model = chunkparse.train(nltk.CFG(nltk.Nonterminal("S"), tree.productions()), "rcsg")
    assert model.parse(tree.leaves()).to_nltk()[0] == tree
    assert not model.parse([("her", "PRP$"), *tree.pos()[1:]]).fallback


def test_kbest_lists_each_tree_once(cli, model):
    model.save("m")
    sentence = "the dog saw the saw with the dog with the dog"
    result = cli("parse", "-m", "m", "--kbest", 9, stdin=sentence)
    trees = [line for line in result.out.splitlines() if "(TOP" in line]
    assert len(trees) == len(set(trees)) == counts(model, sentence)[0] == 5
