import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import chunkparse
from chunkparse.formats.treebanks.conllu import read_lemmatised
from chunkparse.models import english_lemmatiser
from chunkparse.support.errors import TreebankWarning
from evaluation.syntax.lemmas import accuracies

ROWED = "( (S (NP (NNS Crews crew)) (VP (VBD rowed row) (NP (NNS boats boat))) (. . .)))\n"


@pytest.fixture(scope="module")
def fast():
    return chunkparse.load("english-fast")


def test_every_way_to_parse_gives_lemmas_only_when_asked(fast):
    text, lemmas = "The geese flew.", ("the", "goose", "fly", ".")
    assert fast.parse(text).lemmas is None
    trees = [
        fast.parse(text, lemmas=True),
        *fast.parse_many([text], lemmas=True),
        *fast.parse_text(text, lemmas=True),
        *fast.kbest(text, 1, lemmas=True),
        *fast.add_lemmas([fast.parse(text)]),
    ]
    assert [tree.lemmas for tree in trees] == [lemmas] * 5
    assert fast.parse("", lemmas=True).lemmas == ()


def test_the_shared_file_is_read_only_for_lemmas_and_is_saved_with_the_model(tmp_path):
    english_lemmatiser.english_lemmatiser.cache_clear()
    model = chunkparse.load("english-fast")
    model.parse("Geese flew.")
    assert "packed" not in vars(english_lemmatiser.english_lemmatiser())
    model.save(tmp_path / "copy.model")
    assert chunkparse.load(tmp_path / "copy.model").parse("We flew", lemmas=True).lemmas[1] == "fly"


def test_training_learns_a_treebanks_lemmas(cli):
    Path("a.mrg").write_text(ROWED * 3)
    assert "learnt those too" in cli("train", "a.mrg", "--recipe", "paper").err
    arguments = ("--lemmas", "--format", "json", "--cache", "kept")
    for _ in range(2):
        found = json.loads(cli("parse", *arguments, stdin="Crews rowed boats.").out)
        assert found["lemmas"] == ["crew", "row", "boat", "."]
    assert "lemmas" not in json.loads(cli("parse", "--format", "json", stdin="Crews rowed.").out)
    assert "Add --format json" in cli("parse", "--lemmas").err
    assert "lemmas" in json.loads(cli("info", "chunkparse.model", "--json").out)["offers"]


def test_a_built_model_gains_a_lemmatiser(cli, paper_file):
    def lemmas(model):
        result = cli("parse", "-m", model, "--lemmas", "--format", "json", stdin="The cook rowed.")
        return json.loads(result.out)["lemmas"] if result.status == 0 else result.err

    assert "has not learnt lemmas" in lemmas(paper_file)
    assert cli("train", "english-fast", "--lemmas-for", paper_file, "-o", "a.model").status == 0
    assert lemmas("a.model")[0] == "the"
    # These tags are not the model's, so only its own tagging can tie the lemmas to its tags.
    rows = enumerate(["The THE DET", "cook COOK NOUN", "rowed ROW VERB", ". STOP PUNCT"], 1)
    lines = ("\t".join([str(number), *row.split(), *"______"]) for number, row in rows)
    Path("a.conllu").write_text("\n".join(lines))
    added = cli("train", "a.conllu", "--lemmas-for", "a.model", "-o", "a.model")
    assert "tags them itself" in added.err
    assert lemmas("a.model") == ["THE", "COOK", "ROW", "STOP"]
    with pytest.warns(TreebankWarning):
        model = pickle.loads(pickle.dumps(chunkparse.load(paper_file).with_lemmatiser("a.conllu")))
    assert model.parse("The cook rowed.", lemmas=True).lemmas[2] == "ROW"


def test_a_source_without_lemmas_is_refused(paper, demo_trees):
    for source in (demo_trees, paper, [replace(demo_trees[0], lemmas=())]):
        with pytest.raises(chunkparse.ChunkparseError, match="lemmas"):
            paper.with_lemmatiser(source)


def test_accuracy_on_web_text(corpora):
    gold = read_lemmatised(corpora / "ewt" / "dev.conllu")
    parsed = list(chunkparse.load("english").parse_many([tree.tokens for tree in gold], beam=1))
    scores = [score for _, score in accuracies(gold, parsed).values()]
    assert all(map(float.__gt__, scores, [97.9, 98.7, 96.9])), scores
