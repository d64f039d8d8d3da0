import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

import chunkparse
from chunkparse import ChunkparseError
from tests.strategies import tree

TEXT = "The cook waited. The ferry left the zeppelin.\n\nThe cook waited.\n"


@pytest.fixture
def teacher(neural_file):
    return neural_file.with_name("linear.model")


def test_a_student_learns_from_the_teachers_trees_as_a_background(cli, demo, demo_trees, teacher):
    Path("a.txt").write_text(TEXT)
    Path("b.txt").write_text("Rain fell on the quay.")
    arguments = ("--unlabelled", "a.txt", "b.txt", "--teacher", teacher, "--set", "memory.epochs=1")
    result = cli("train", demo / "train.mrg", *arguments, "--set", "training.mistakes=false")
    assert "3 model-labelled trees" in result.err
    student = chunkparse.load("chunkparse.model")
    assert student.corpus["sentences"] == len(demo_trees) + 3
    assert student.recipe.config.settings.training.background == 3
    found = json.loads(cli("explain", "--json", stdin="The ferry left the zeppelin.").out)
    assert any(
        n["file"].endswith("a.txt (model-labelled)")
        for p in found["phrases"]
        for n in p["neighbours"]
    )


def test_any_recipe_can_be_taught_and_chunks_stay_chunks(demo_trees, teacher):
    options = {"unlabelled": ["The ferry left the zeppelin."], "teacher": teacher}
    assert (
        chunkparse.train(demo_trees, "viterbi", **options).corpus["sentences"]
        == len(demo_trees) + 1
    )
    chunks = [each.base_chunks() for each in demo_trees]
    assert (
        chunkparse.train(chunks, "linear", {"linear.base_epochs": 1}, **options)
        .parse("Rain fell.")
        .chunked
    )


def test_a_teacher_with_other_labels_gets_a_warning(teacher):
    with pytest.warns(
        UserWarning, match="of the teacher's tags and labels are not in the treebank"
    ):
        gold = [tree("(S (NP (N Rain)) (V fell))")]
        chunkparse.train(gold, "viterbi", unlabelled=["The cook waited."], teacher=teacher)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"unlabelled": ["Rain fell."]}, "go together"),
        ({"teacher": "english"}, "go together"),
        ({"unlabelled": "Rain fell.", "teacher": "english"}, "Put it in a list"),
        ({"unlabelled": [""], "teacher": "english"}, "has no sentence"),
    ],
)
def test_misuse_is_refused(demo_trees, teacher, options, message):
    with pytest.raises(ChunkparseError, match=message):
        chunkparse.train(
            demo_trees,
            "viterbi",
            **options | ({"teacher": teacher} if "teacher" in options else {}),
        )


def test_a_teacher_that_lacks_a_common_phrase_gets_a_warning(demo_trees, teacher):
    gold = [
        replace(t, spans=tuple(replace(s, label=s.label.replace("VP", "VG")) for s in t.spans))
        for t in demo_trees
    ]
    with pytest.warns(UserWarning, match="hardly ever makes VG,"):
        chunkparse.train(
            gold, "viterbi", {"heads": "collins"}, unlabelled=demo_trees, teacher=teacher
        )


def test_a_faulty_recipe_is_refused_before_the_teacher_starts(demo_trees, teacher):
    with pytest.raises(ChunkparseError, match="has no encoder"):
        chunkparse.train(demo_trees, "linear", {"encoder": teacher}, unlabelled=[], teacher=teacher)


def test_text_from_a_pipe_arrives_whole(cli, demo, teacher):
    reading, writing = os.pipe()
    os.write(writing, TEXT.encode())
    os.close(writing)
    taught = ("--unlabelled", f"/dev/fd/{reading}", "--teacher", teacher)
    result = cli("train", demo / "train.mrg", "--recipe", "viterbi", *taught)
    os.close(reading)
    assert "2 model-labelled trees" in result.err


def test_teaching_helps_on_the_penn_sample(corpora):
    trees = chunkparse.read_treebank(corpora / "ptb-sample/train")
    gold, text, test = trees[:200], [tree.tokens for tree in trees[200:1400]], trees[-200:]
    alone, taught = (
        chunkparse.score(test, model.parse_many(tree.tokens for tree in test)).f1
        for model in (
            chunkparse.train(gold, "linear", jobs=1),
            chunkparse.train(gold, "linear", unlabelled=text, teacher="english", jobs=1),
        )
    )
    assert taught >= 83.5 and taught > alone + 5
