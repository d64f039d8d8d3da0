"""The bundled models."""

import json
import shutil
from functools import cache
from pathlib import Path

import pytest

import chunkparse
from chunkparse.models.bundled import bundled_model_path
from chunkparse.models.recipes import read_recipe
from chunkparse.support.resources import bundled
from evaluation.parsers import calibration_error
from evaluation.syntax.model_scores import pairs_split

load = cache(chunkparse.load)
RECIPES = {"english": "english-neural"}
both = pytest.mark.parametrize("name", ["english", "english-fast"])


def texts(tree, label):
    return [phrase.text for phrase in tree.phrases(label)]


def test_parse_works_with_no_model_of_ones_own(cli):
    result = cli("parse", stdin="The cat sat on the mat.")
    assert result.out == (
        "(TOP (S (NP (DT The) (NN cat)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN mat)))) "
        "(. .)))\n"
    )
    assert result.err == "Using the model english.\n"
    assert chunkparse.load().recipe.engine == "neural"


def test_a_file_of_a_bundled_name_comes_first_and_a_folder_does_not(cli, paper_file, monkeypatch):
    shutil.copy(paper_file, "english")
    Path("english-fast").mkdir()
    assert '"recipe": "paper"' in cli("info", "english", "--json").out
    assert '"engine": "cascade"' in cli("info", "english-fast", "--json").out
    monkeypatch.setenv("CHUNKPARSE_MODEL", "english-fast")
    assert "model english-fast." in cli("parse", stdin="Rain fell.").err


@pytest.mark.parametrize(("name", "most"), [("english", 30e6), ("english-fast", 25e6)])
def test_it_is_small_holds_no_sentences_and_matches_its_recipe(name, most):
    path, model = bundled_model_path(name), load(name)
    assert path.stat().st_size <= most
    assert not model.engine.state().get("sources")
    saved, recipe = model.recipe.state(), read_recipe(RECIPES.get(name, name)).state()
    saved["name"] = recipe["name"]
    for settings in (saved["settings"], recipe["settings"]):  # the build sets these two
        settings.pop("encoder", None)
        del settings["training"]["background"]
    assert saved == recipe


def test_the_encoders_licence_ships_with_it():
    assert "all-MiniLM-L12-v2" in bundled("data", "licences", "NOTICE.txt").read_text("utf-8")
    assert "Apache License" in bundled("data", "licences", "Apache-2.0.txt").read_text("utf-8")


@both
@pytest.mark.parametrize("modifier", ["long-term", "long - term", "well-known", "well - known"])
def test_hyphenated_words_may_be_whole_or_split(name, modifier):
    parsed = load(name).parse(f"They rejected a {modifier} plan .".split())
    assert texts(parsed, "NP") == ["They", f"a {modifier} plan"]


@both
def test_asides_and_currency_signs_follow_penn(name):
    parsed = load(name).parse("My brother (a doctor) paid €5 and £7 to the school.")
    assert texts(parsed, "PRN") == ["( a doctor )"]
    tags = dict(zip(parsed.tokens, parsed.tags, strict=True))
    assert [tags[token] for token in ("€", "£", "to")] == ["$", "$", "TO"]


@both
@pytest.mark.parametrize(
    ("text", "verb"),
    [
        ("Where does the last tram stop?", "stop"),
        ("Does the new engine need oil?", "need"),
        ("What does the green flag mean?", "mean"),
        ("How long does the journey take?", "take"),
        ("Storm Forces Port To Close", "Forces"),
        ("Council Backs Plan For New Bridge", "Backs"),
        ("THE DRIVER WANTS A LONGER BREAK.", "WANTS"),
        ("my sister works at the mill", "works"),
        ("They don´t like the rain.", "like"),
    ],
)
def test_the_verb_of_a_question_a_headline_or_odd_typing_heads_a_verb_phrase(name, text, verb):
    assert verb in [phrase.head for phrase in load(name).parse(text).phrases("VP")]


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        ("Never have we seen such a storm.", "we"),
        ("Never before had the river risen so fast.", "the river"),
        ("Rarely does a captain leave the bridge.", "a captain"),
    ],
)
def test_english_finds_inversion_after_a_negative_adverb(text, subject):
    (clause,) = load("english").parse(text).phrases("SINV")
    assert [child.text for child in clause.children if child.label == "NP"] == [subject]


def test_english_finds_a_relative_clause_and_the_subject():
    subject = "The committee that the board appointed last spring"
    parsed = load("english").parse(
        f"{subject} has not yet published its findings.", function_tags=True
    )
    assert texts(parsed, "SBAR") == ["that the board appointed last spring"]
    assert [p.text for p in parsed.phrases("NP") if "SBJ" in p.function_tags] == [
        subject,
        "the board",
    ]


@pytest.mark.parametrize(
    ("name", "corpus", "floor"),
    [
        ("english", "ptb-sample/test", 92.2),
        ("english", "bnc", 89.5),
        ("english", "masc/test", 83.0),
        ("english-fast", "ptb-sample/test", 87.3),
        ("english-fast", "bnc", 84.6),
        ("english-fast", "masc/test", 78.5),
    ],
)
def test_its_scores(name, corpus, floor, corpora):
    test = chunkparse.read_treebank(corpora / corpus)
    parses = list(load(name).parse_many([tree.tokens for tree in test]))
    scores = chunkparse.score(test, parses)
    assert scores.f1 >= floor
    if name == "english":
        assert calibration_error(parses, scores) < 0.03


@both
def test_it_keeps_pairs_of_brackets_together(name, corpora):
    gold = [t for t in chunkparse.read_treebank(corpora / "ptb-sample") if "-LRB-" in t.tags]
    parses = load(name).parse_many([tree.tokens for tree in gold])
    ours, theirs = ([x for tree in trees for x in pairs_split(tree)] for trees in (parses, gold))
    wrongly_split = sum(a and not b for a, b in zip(ours, theirs, strict=True))
    assert len(ours) > 100 and wrongly_split <= 3


def test_a_missing_file_is_an_error_with_a_remedy(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(
        "chunkparse.models.bundled.bundled_model_path", lambda name="": tmp_path / "gone"
    )
    result = cli("parse", stdin="The cat sat.")
    assert (result.status, "Install chunkparse again" in result.err) == (1, True)


def test_reports_call_a_bundled_model_by_its_name_and_old_recipe_names_work(cli, demo):
    (row,) = json.loads(cli("evaluate", demo / "test.mrg", "--json").out)
    assert row["model"] == "english"
    assert read_recipe("english") == read_recipe("english-fast")


def test_english_large_is_small_and_reaches_its_scores(hub, request, monkeypatch, tmp_path):
    assert bundled_model_path("english-large").stat().st_size <= 15e6
    hub("FacebookAI/roberta-base")
    monkeypatch.setattr("chunkparse.models.large.cache_folder", lambda: tmp_path)
    model = chunkparse.load("english-large")
    parsed = model.parse("Never have I seen such a boat.", function_tags=True)
    assert str(parsed).startswith("(TOP (SINV (ADVP-TMP (RB Never)) (VBP have) (NP-SBJ (PRP I))")
    for corpus, floor in (("ptb-sample/test", 94.0), ("bnc", 91.5)):
        test = chunkparse.read_treebank(request.getfixturevalue("corpora") / corpus)
        parses = model.parse_many([tree.tokens for tree in test], jobs=2)
        assert chunkparse.score(test, parses).f1 >= floor
