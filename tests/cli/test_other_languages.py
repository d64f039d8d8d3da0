"""A treebank that is not English, from `train` to raw text."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import chunkparse
from chunkparse.models.model import row_of, with_part
from chunkparse.pipeline import dispatch
from chunkparse.segmenting.training import train_segmenter
from chunkparse.support.errors import UsageWarning
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence
from tests.segmenting.treebanks import FRENCH, GERMAN

TEXT = "L’amiral cherche tout à coup l’île « du nord ». Que voit-il ? M. Roux voit un phare.\n"
TOKENS = ["L’", "amiral", "cherche", "tout", "à", "coup", "l’", "île", "«", "du", "nord", "»", "."]
GERMAN_TEXT = "Der Koch ist nicht mit dem Boot gekommen, weil es zu kalt war.\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("french")
    (folder / "trees.mrg").write_text("".join(f"{tree}\n" for tree in FRENCH), "utf-8")
    chunkparse.train(FRENCH, "viterbi", {"tagging": "lexicon"}).save(folder / "fr.model")
    return folder


def train(cli, path, *settings):
    options = [f"--set={setting}" for setting in ("tagging=lexicon", *settings)]
    result = cli("train", path, "--recipe", "viterbi", "-o", "new.model", *options)
    return result, result.status == 0 and chunkparse.load("new.model")


def test_train_learns_a_segmenter_and_says_so(cli, folder, caplog):
    caplog.set_level("INFO", "chunkparse")
    _, model = train(cli, folder / "trees.mrg")
    assert "The treebank is French, so the model also learns a segmenter" in caplog.text
    assert (model.language, model.corpus["sentences"]) == ("fr", len(FRENCH))
    tree = model.parse_text(TEXT)[0]
    assert list(tree.tokens) == [TEXT[start:end] for start, end in tree.offsets] == TOKENS
    # The parser knows the parts of tout_à_coup, and takes the guillemets for its own quotes.
    plain = model.parse([token.replace("«", '"').replace("»", '"') for token in TOKENS])
    assert not tree.fallback and (tree.tags, tree.spans) == (plain.tags, plain.spans)
    assert tree.tags[8] == "PU"


def test_the_recipe_keys(cli, folder, demo, caplog):
    caplog.set_level("INFO", "chunkparse")
    _, model = train(cli, folder / "trees.mrg", "segmenter=english", "language=oc")
    assert "learns a" not in caplog.text and model.language == "oc"
    assert row_of(model).segmenter.is_english
    _, model = train(cli, demo / "train.mrg")
    assert "learns a" not in caplog.text and (model.language, model.parts) == ("en", ())
    _, model = train(cli, demo / "train.mrg", "segmenter=learnt")
    assert not row_of(model).segmenter.is_english
    result, _ = train(cli, demo / "train.mrg", "language=French")
    assert "must be auto, or a code such as fr" in result.err


def test_a_recipe_file_takes_the_keys_too(tmp_path):
    recipe = tmp_path / "mine.toml"
    recipe.write_text('engine = "viterbi"\ntagging = "lexicon"\nsegmenter = "english"\n')
    assert chunkparse.train(FRENCH, recipe).parts == ()


def test_workers_and_the_cache_give_the_same(cli, folder, monkeypatch):
    Path("in.txt").write_text(TEXT * 100, "utf-8")
    command = ("parse", "in.txt", "-m", folder / "fr.model", "--format", "json")
    alone = cli(*command, "-j", 1)
    assert json.loads(alone.out.splitlines()[-3])["tokens"] == TOKENS and not alone.err
    assert cli(*command, "--cache", "c") == cli(*command, "--cache", "c") == alone
    monkeypatch.setattr(dispatch, "LARGE", 100)
    monkeypatch.setattr(dispatch, "BACKLOG", 100)
    assert cli(*command, "-j", 2).out == alone.out


def test_foreign_text_gets_one_warning(cli, folder):
    for name in "ab":
        Path(f"{name}.txt").write_text(GERMAN_TEXT, "utf-8")
    result = cli("parse", "a.txt", "b.txt", "-m", folder / "fr.model")
    assert (result.status, len(result.out.splitlines())) == (0, 2)
    (warning,) = result.err.splitlines()
    assert warning.startswith(
        "warning: a.txt: the model is for French, but this text seems to be G"
    )
    with pytest.warns(UsageWarning, match="seems to be English. Use the model 'english'"):
        chunkparse.load(folder / "fr.model").parse_text("The cook was not in the boat with them.")


def test_quotes_that_the_treebank_lacks_change_nothing_else(neural_file):
    model = with_part(chunkparse.load(neural_file), train_segmenter(GERMAN))
    plain = ("The", "cook", "saw", "the", "boat", ".")
    quoted = ("„", "The", "cook", "saw", "“", "the", "boat", "”", ".")
    expected, found = model.parse_many([plain, quoted])
    kept = [1, 2, 3, 5, 6, 8]
    assert found.tokens == quoted and [found.tags[at] for at in kept] == list(expected.tags)
    assert found.tags[0] == "PU" and model.explain(quoted).tree == found

    def words(tree):
        return [(s.label, [*filter(str.isalpha, tree.tokens[s.start : s.end])]) for s in tree.spans]

    assert words(found) == words(expected)
    # An annotator finds a vector for each boundary of the typed sentence.
    batch = Batch([Sentence(quoted), Sentence(plain)], ParseOptions())
    vectors = row_of(model).encode(batch).vectors
    np.testing.assert_array_equal(vectors[[0, *np.add(kept, 1)]], vectors[10:])
    tagged = replace(Sentence(quoted), tags=found.tags[1:2] * len(quoted))
    assert model.parse(tagged).tags == tagged.tags


def test_evaluate_raw(cli, folder, paper_file):
    command = ("evaluate", folder / "trees.mrg", "-m", folder / "fr.model", "--raw")
    own, english = json.loads(cli(*command, "-m", paper_file, "--json", "--csv", "s.csv").out)
    assert own["tokens"]["f1"] == own["sentences"]["f1"] == 100 and own["brackets"]["f1"] > 90
    assert own["tokens"]["gold"] > sum(len(tree.tokens) for tree in FRENCH)  # taken apart
    assert english["tokens"]["f1"] < 90
    with Path("s.csv").open(encoding="utf-8-sig") as stream:
        units = [row["unit"] for row in csv.DictReader(stream)]
    assert units == ["tokens", "sentences", "brackets"] * 2
    assert "From running text" in cli(*command).out
    assert "Leave out --gold-tags or --raw" in cli(*command, "--gold-tags").err


def test_evaluate_raw_on_conllu(cli, folder):
    rows = [(1, "L'", "SpaceAfter=No"), (2, "île", "SpaceAfter=No"), (3, ".", "_")]
    sentence = "".join(f"{n}\t{word}" + "\t_" * 7 + f"\t{notes}\n" for n, word, notes in rows)
    Path("typed.conllu").write_text(f"{sentence}\n" * 3, "utf-8")
    command = ("evaluate", "typed.conllu", "-m", folder / "fr.model", "--raw", "--json")
    (found,) = json.loads(cli(*command).out)
    assert (found["tokens"]["matched"], found["sentences"]["matched"]) == (9, 3)
    assert "brackets" not in found
    Path("typed.conllu").write_text(sentence.replace("2\t", "5\t"), "utf-8")
    assert "typed.conllu:2: the ID is '5', not 2" in cli(*command).err
