from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.compact.chunkers import score_into
from chunkparse.engines.cascade.items import token_rows
from chunkparse.engines.cascade.neural import steps
from chunkparse.models.model import to_bytes
from chunkparse.trees.tree import Sentence

SAVED = Path(__file__).parents[3] / "models/released/3/compact.model"
TINY = {"compact": {"word_width": 16, "width": 16, "chunker_width": 32, "batch": 100}}
SHORT = {"compact": TINY["compact"] | {"epochs": 1}}


@pytest.fixture(scope="module")
def model():
    return chunkparse.load(SAVED)


@pytest.fixture(scope="module")
def held_out(demo):
    return chunkparse.read_treebank(demo / "test.mrg")


@pytest.fixture
def torch():
    return pytest.importorskip("torch")


@pytest.mark.parametrize("stage", [0, 1])
def test_a_chunker_equals_its_plain_reference(model, held_out, stage):
    engine = model.engine
    batch = engine._tagged([Sentence(tree.tokens) for tree in held_out], 2)
    features = item_features(token_rows(batch.tokens, np.arange(len(held_out))), len(engine.labels))
    arrays = {name: array.astype(int) for name, array in engine.network.arrays.items()}

    def layer(name, inputs):
        sums = inputs @ arrays[f"{stage}.{name}.matrix"].T + arrays[f"{stage}.{name}.bias"] * 256
        return sums / 1024

    first = batch.item_rows[features[:, :5]].sum(1) + arrays[f"{stage}.symbols"][
        features[:, 5:]
    ].sum(1)
    second = np.floor(layer("hidden", first.clip(0)) + 0.5).clip(0)
    expected = layer("output", second) / 256
    found = np.empty(expected.shape, np.float32)
    score_into(engine.network.chunkers[stage], batch.item_rows, features, found)
    assert np.array_equal(found, expected.astype(np.float32))
    in_floats = engine.network.in_floats.items(stage, batch.item_rows / np.float32(256), features)
    assert np.abs(found - in_floats).max() < 0.05


def test_a_tree_depends_on_no_neighbour_and_not_on_how_the_loop_runs(model, held_out, monkeypatch):
    sentences = [tree.tokens for tree in held_out]
    expected = [astuple(model.parse(tokens)) for tokens in sentences]
    assert list(map(astuple, model.parse_many(sentences * 30, jobs=2))) == expected * 30
    monkeypatch.setattr("chunkparse.engines.cascade.compact.engine.compact_search", None)
    assert list(map(astuple, model.parse_many(sentences))) == expected


def test_it_learns_the_demo_and_explains_itself(torch, demo_trees, held_out):
    trained = chunkparse.train(demo_trees, "compact", {"compact.batch": 100}, jobs=1)
    scores = chunkparse.score(held_out, trained.parse_many(tree.tokens for tree in held_out))
    assert scores.f1 > 85
    explained = trained.explain("The dog waited.")
    assert [bool(reason.facts["features"]) for reason in explained.reasons] == [True] * 3


def test_an_interrupted_run_ends_as_a_whole_one_does(torch, demo_trees, tmp_path, monkeypatch):
    def interrupt(stage, done, total):
        if done == 3:
            raise KeyboardInterrupt

    whole = chunkparse.train(demo_trees, "compact", SHORT, jobs=1)
    monkeypatch.setattr(steps, "CHECKPOINT_SECONDS", 0)
    options = {"jobs": 1, "checkpoint": tmp_path / "run"}
    with pytest.raises(KeyboardInterrupt):
        chunkparse.train(demo_trees, "compact", SHORT, progress=interrupt, **options)
    told = []
    resumed = chunkparse.train(
        demo_trees, "compact", SHORT, progress=lambda *step: told.append(step), **options
    )
    assert to_bytes(resumed) == to_bytes(whole)
    assert max(total for _, _, total in told) < sum(len(t.tokens) for t in demo_trees) / 100 - 2


def test_it_learns_chunks_function_tags_and_from_a_teacher(torch, demo_trees, paper):
    chunker = chunkparse.train([tree.base_chunks() for tree in demo_trees], "compact", SHORT)
    assert chunker.parse("The dog waited.").chunked
    gold = [
        replace(tree, spans=tuple(replace(span, function_tags=("TOP",)) for span in tree.spans))
        for tree in demo_trees
    ]
    text = ["Zebras grazed on the hill.", "Zebras slept."]
    taught = chunkparse.train(
        gold, "compact", SHORT, function_tags=True, unlabelled=text, teacher=paper
    )
    assert "wzebras" in taught.engine.network.encoder.features.known
    assert taught.function_tagger.reads_vectors
    assert "-TOP" in str(taught.parse("The dog waited.", function_tags=True))


def test_what_it_cannot_do_is_refused(model, demo_trees):
    with pytest.raises(ChunkparseError, match=r"compact\.width is 50\. Give a multiple of 16"):
        chunkparse.train(demo_trees, "compact", {"compact.width": 50})
    with pytest.raises(ChunkparseError, match="no pretrained encoder"):
        model.with_examples(demo_trees)
    with pytest.raises(ChunkparseError, match="has no encoder"):
        chunkparse.train(demo_trees, "linear", {"encoder": str(SAVED)})
