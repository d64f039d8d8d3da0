"""`memory` and `linear` with the key `encoder`."""

import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.learners.linear import crf
from chunkparse.models.model import from_bytes, to_bytes

QUICK = {
    "memory.epochs": 1,
    "linear.base_epochs": 1,
    "linear.level_epochs": 1,
    "training.mistakes": False,
}


@pytest.fixture(scope="module", params=["memory", "linear"])
def model(request, demo_trees, neural_file):
    return chunkparse.train(demo_trees, request.param, QUICK | {"encoder": neural_file}, jobs=1)


def test_it_learns_and_its_file_parses_alike_in_any_batch(model, demo_trees):
    sentences = [tree.tokens for tree in demo_trees]
    parsed = list(model.parse_many(sentences))
    assert chunkparse.score(demo_trees, parsed).f1 > 90
    again = list(map(from_bytes(to_bytes(model)).parse, sentences))
    assert [(t, t.score) for t in again] == [(t, t.score) for t in parsed]


def test_the_evidence_is_voters_or_weights(model):
    reasons = model.explain("The ferry left the harbour.").reasons
    if model.recipe.name == "memory":
        assert all(reason.facts["neighbours"][0]["file"] == "train.mrg" for reason in reasons)
    else:
        assert "encoder" in {fact["feature"] for r in reasons for fact in r.facts["features"]}


def test_sentences_with_and_without_tags_can_share_a_batch(model):
    tagged = [("Rain", "X"), ("fell", "Y")]
    first, second = model.parse_many([tagged, "The ferry left."])
    assert (first.tags, second) == (("X", "Y"), model.parse("The ferry left."))


def test_an_untuned_folder_is_refused(demo_trees, tiny_bert):
    with pytest.raises(ChunkparseError, match="Tune it with the recipe neural"):
        chunkparse.train(demo_trees, "linear", {"encoder": tiny_bert})


def test_without_the_key_a_model_file_does_not_mention_it(neural_file):
    assert (
        "encoder"
        not in chunkparse.load(neural_file.with_name("linear.model")).recipe.state()["settings"]
    )


def test_sharded_levels_give_one_model_on_any_number_of_cores(demo_trees, monkeypatch):
    monkeypatch.setattr(crf, "_MANY_ITEMS", 0)
    one, two = (chunkparse.train(demo_trees, "linear", QUICK, jobs=jobs) for jobs in (1, 2))
    assert to_bytes(one) == to_bytes(two)
    assert chunkparse.score(demo_trees, one.parse_many(t.tokens for t in demo_trees)).f1 > 90


@pytest.mark.parametrize(("recipe", "floor"), [("memory", 90), ("linear", 88)])
def test_the_bundled_encoder_helps_on_the_penn_sample(corpora, recipe, floor):
    """A few hundred trees, since a fault in learning shows only after thousands of steps."""
    trees = chunkparse.read_treebank(corpora / "ptb-sample/train")
    train, test = trees[:700], trees[-150:]
    model = chunkparse.train(train, recipe, {"encoder": "english"}, jobs=1)
    assert chunkparse.score(test, model.parse_many(t.tokens for t in test)).f1 >= floor
