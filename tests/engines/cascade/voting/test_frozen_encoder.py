"""`memory` and `linear` with the key `encoder`."""

from dataclasses import replace

import pytest

import chunkparse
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


def test_an_untuned_folder_gives_dense_features_and_function_tags(demo_trees, tiny_bert, tmp_path):
    def with_subjects(tree):
        spans = [
            replace(s, function_tags=("SBJ",) * (s.label == "NP" and not s.start))
            for s in tree.spans
        ]
        return replace(tree, spans=tuple(spans))

    trees = list(map(with_subjects, demo_trees[:30]))
    chunkparse.train(trees, "linear", {"encoder": tiny_bert}, function_tags=True).save(
        tmp_path / "m"
    )
    model = chunkparse.load(tmp_path / "m")
    assert model.function_tagger.scorer.network
    parsed = list(model.parse_many([tree.tokens for tree in trees], function_tags=True))
    assert chunkparse.score(trees, parsed).f1 > 90
    assert list(map(str, model.add_function_tags(parsed))) == list(map(str, parsed))
    assert str(parsed[0]) == str(trees[0].with_function_tags())
    assert model.engine.encoder(trees).astype(float).std(axis=0)[:20].min() > 0.1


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
