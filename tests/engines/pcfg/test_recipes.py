"""Both recipes, as the commands and the public interface offer them."""

import json
import math
import re

import nltk
import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.models import engines
from tests.engines.pcfg.grammars import HARBOUR
from tests.strategies import assert_well_formed


@pytest.fixture(scope="module", params=["island", "viterbi"])
def recipe(request):
    return request.param


@pytest.fixture(scope="module")
def model(recipe, demo_trees):
    return chunkparse.train(demo_trees, recipe)


def test_it_parses_and_chunks_with_or_without_tags(model, demo):
    gold = chunkparse.read_treebank(demo / "test.mrg")
    for sentences in (gold, [tree.tokens for tree in gold]):
        assert chunkparse.score(gold, list(model.parse_many(sentences, jobs=2))).f1 > 80
    assert [p.text for p in model.chunk(gold[0]).phrases()] == ["The farmer", "a new cart"]


@pytest.mark.parametrize(
    "text", ["Hello", ", . ;", "the baker opened the shop and " * 170, "of " * 140, "東京 (a) <b>"]
)
def test_any_sentence_gets_a_tree(model, text):
    parsed = model.parse(text.split())
    assert_well_formed(parsed, text.split())
    assert parsed.fallback != ("log_probability" in parsed.details)


@pytest.mark.parametrize("tag", ["VBD", "NEW"])
def test_given_tags_stay_even_if_they_are_wrong_or_unknown(model, tag):
    tags = ("DT", tag, "VBD", "DT", "NN", ".")
    parsed = model.parse(
        list(zip(["The", "baker", "opened", "the", "shop", "."], tags, strict=True))
    )
    assert parsed.tags == tags
    assert parsed.fallback or tag != "NEW"
    assert "the shop" in [phrase.text for phrase in parsed.phrases("NP")]


def test_the_same_data_gives_the_same_bytes(demo_trees, tmp_path):
    for jobs in (1, 2):
        model = chunkparse.train(demo_trees, "island", {"guide": "cycles"}, jobs=jobs)
        model.save(tmp_path / str(jobs))
    chunkparse.load(tmp_path / "1").save(tmp_path / "3")
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_a_written_grammar_through_the_commands(cli, recipe):
    assert cli("train", HARBOUR, "--recipe", recipe).status == 0
    text = "they fish\nthe boat the net\nthe sailor mends a kite\n"
    lines = cli("parse", "--input", "tokens", "--format", "json", stdin=text).out.splitlines()
    assert [(row["tree"], row["fallback"]) for row in map(json.loads, lines)] == [
        ("(TOP (S (NP they) (VP (V fish))))", False),
        ("(TOP (NP (Det the) (N boat)) (NP (Det the) (N net)))", True),
        ("(TOP (S (NP (Det the) (N sailor)) (VP (V mends))) (Det a) (_ kite))", True),
    ]


def test_reestimation_through_the_commands(cli, recipe, tmp_path):
    (tmp_path / "more").write_text("they fish a kite\n")
    result = cli("train", HARBOUR, HARBOUR.with_suffix(".txt"), "more", "--recipe", recipe)
    assert "from 6 of 7 sentences" in result.err
    rules = chunkparse.load("chunkparse.model").grammar().productions(nltk.Nonterminal("P"))
    assert {rule.rhs(): rule.prob() for rule in rules} == pytest.approx(
        {("with",): 0.25, ("in",): 0.75}
    )
    assert "parses none" in cli("train", HARBOUR, "more", "--recipe", recipe).err


def test_a_grammar_may_have_tags_for_its_terminals(recipe):
    grammar = nltk.CFG.fromstring("S -> NP 'VBZ'\nNP -> 'DT' 'NN' | 'PRP'")
    parsed = chunkparse.train(grammar, recipe).parse([("It", "PRP"), ("rains", "VBZ")])
    assert (str(parsed), parsed.fallback) == ("(TOP (S (NP (PRP It)) (VBZ rains)))", False)


@pytest.mark.parametrize("islands", [[], [4], [-1], ["a"], [0.5], 1])
def test_islands_must_be_positions(islands):
    with pytest.raises(ChunkparseError, match="from 0 to 1"):
        chunkparse.train(HARBOUR, "island").parse("they fish", islands=islands)


def test_what_a_recipe_cannot_do_is_refused(paper, cli, demo, tmp_path):
    for call in (paper.grammar, lambda: paper.trace("a"), lambda: paper.parse("a", islands=[0])):
        with pytest.raises(ChunkparseError, match="the recipe paper"):
            call()
    (tmp_path / "chunks").write_text("a DT B-NP\ncat NN I-NP\n")
    for arguments, message in [
        (["chunks"], "needs whole trees"),
        ([HARBOUR, demo / "train.mrg"], "holds trees"),
        ([HARBOUR, "--set", "islands=base-np"], "need a treebank"),
        ([HARBOUR, "--sections", "02"], "Leave it out"),
    ]:
        result = cli("train", *arguments, "--recipe", "island")
        assert result.status and message in result.err


@pytest.mark.parametrize(
    ("takes", "message"), [((), "takes no PATH"), (("grammar",), "a grammar as")]
)
def test_train_asks_the_engine_what_its_path_is(cli, monkeypatch, takes, message):
    monkeypatch.setattr(engines.engine_class("viterbi"), "takes", takes)
    result = cli("train", *([] if takes else [HARBOUR]), "--recipe", "viterbi")
    assert result.status == 2 and message in result.err


def test_nltks_grammar_of_a_treebank_keeps_its_odd_symbols(recipe):
    text = "(S (`` ``) (NP (# #) (PRP$ it's)) (A->B|C [\"'%) ('' ''))"
    gold = nltk.Tree.fromstring(text)
    grammar = nltk.induce_pcfg(nltk.Nonterminal("S"), gold.productions())
    assert chunkparse.train(grammar, recipe).parse(gold.leaves()).to_nltk()[0] == gold


@pytest.mark.parametrize(("text", "fallback"), [("S -> 'a'", False), ("S -> S S", True)])
def test_a_grammar_with_only_words_or_with_none(recipe, text, fallback, tmp_path):
    chunkparse.train(nltk.CFG.fromstring(text), recipe).save(tmp_path / "m")
    model = chunkparse.load(tmp_path / "m")
    assert [model.parse(words).fallback for words in ("a", "a a")] == [fallback, True]


def test_it_accepts_the_atis_sentences_that_have_a_parse(recipe, corpora):
    (grammar,), (listed,) = (list((corpora / "atis").glob(name)) for name in ("*.cfg", "*sent*"))
    rows = re.findall(r"^(\d+) *:(.*)", listed.read_text("latin-1"), re.MULTILINE)
    parsed = chunkparse.train(grammar, recipe).parse_many(text.split() for _, text in rows)
    assert len(rows) == 98
    assert [tree.fallback for tree in parsed] == [count == "0" for count, _ in rows]


def test_the_score_is_the_log_probability(recipe):
    model = chunkparse.train(nltk.PCFG.fromstring("S -> 'a' [0.25] | 'b' [0.75]"), recipe)
    assert model.parse("a").score == pytest.approx(math.log(0.25))
    assert model.parse("a b").score is None


def test_accuracy_on_the_penn_sample(recipe, corpora):
    model = chunkparse.train(chunkparse.read_treebank(corpora / "ptb-sample/train"), recipe)
    test = chunkparse.read_treebank(corpora / "ptb-sample/test")
    least = {"island": 74.4, "viterbi": 75.6}[recipe]
    assert chunkparse.score(test, model.parse_many(tree.tokens for tree in test)).f1 >= least
