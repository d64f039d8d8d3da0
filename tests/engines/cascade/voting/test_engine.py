import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.cascade.decoding.beam import Beam
from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.settings import SearchSettings
from chunkparse.engines.cascade.items import token_rows
from chunkparse.engines.cascade.voting import training
from chunkparse.engines.cascade.voting.settings import CascadeSettings
from chunkparse.learners.knn import index
from chunkparse.models.model import from_bytes, to_bytes
from chunkparse.models.recipes import read_recipe
from chunkparse.trees.tree import Sentence
from tests.strategies import ANY_TOKEN, assert_well_formed, tree, trees

RECIPES = ["memory", "linear"]
SENTENCE = "The cook sold a cake to the old farmer."


@pytest.fixture(scope="module")
def models(demo_trees):
    return {recipe: chunkparse.train(demo_trees, recipe) for recipe in RECIPES}


@pytest.fixture(params=RECIPES)
def model(request, models):
    return models[request.param]


def test_memory_is_the_default_and_the_recipes_state_what_they_change(demo_trees):
    assert chunkparse.train(demo_trees[:3]).recipe.name == "memory"
    memory = read_recipe("memory").config.settings
    tuned = {"memory": memory.memory, "search": SearchSettings(bracket_cost=0.7)}
    assert memory == CascadeSettings(**tuned)
    assert read_recipe("linear").config.settings == CascadeSettings(
        learners=("linear",), search=SearchSettings(bracket_cost=0.5)
    )


@settings(max_examples=25)
@given(
    data=st.data(), stages=st.integers(1, 2), width=st.sampled_from([1, 3, 8]), k=st.integers(1, 3)
)
def test_the_compiled_search_equals_the_one_that_python_runs(models, data, stages, width, k):
    words = st.sampled_from(sorted(models["linear"].engine.tagger.lexicon.usual_tags))
    rows = data.draw(st.lists(st.lists(words, min_size=1, max_size=40), min_size=1, max_size=12))
    engine = models["linear"].engine
    batch = engine._tagged([Sentence(tuple(row)) for row in rows], stages)
    start = token_rows(batch.tokens, np.arange(len(rows)))
    compiled = engine._beam(batch, stages, width, 4.0)
    voting = [chunker.stage(batch.tokens, width) for chunker in batch.chunkers]
    in_python = Beam.of_stages(voting, engine.head_rules, width, 4.0)
    assert compiled.compiled and not in_python.compiled
    for ours, plain in zip(compiled.search(start, k), in_python.search(start, k), strict=True):
        assert ours == pytest.approx(plain, abs=1e-4)


def test_it_learns_the_demo_treebank(model, demo):
    test = chunkparse.read_treebank(demo / "test.mrg")
    assert chunkparse.score(test, model.parse_many(test)).f1 > 85


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_tiny_treebank_comes_back_with_its_unary_chains_and_forests(recipe):
    gold = [
        tree("(S (VP (VB Go)))"),
        tree("(FRAG (SBAR (S (VP (VP (VBG going) (ADVP (RB home)))))))"),
        tree("( (NP (DT a) (NN b)) (. .))"),
    ]
    assert list(chunkparse.train(gold, recipe).parse_many(gold)) == gold


@pytest.mark.parametrize("recipe", RECIPES)
@settings(max_examples=15)
@given(batch=st.lists(trees(), min_size=1, max_size=3))
def test_any_treebank_trains_and_its_model_opens(recipe, batch, tmp_path):
    chunkparse.train(batch, recipe).save(tmp_path / "m")
    for each, parsed in zip(batch, chunkparse.load(tmp_path / "m").parse_many(batch), strict=True):
        assert_well_formed(parsed, each.tokens)


@given(tokens=st.lists(ANY_TOKEN | st.sampled_from(["the", "boat", "left", "."]), min_size=1))
def test_every_sentence_gets_a_tree_and_every_phrase_a_confidence(model, tokens):
    parsed = model.parse(tokens)
    assert_well_formed(parsed, tokens)
    assert all(0 <= phrase.confidence <= 1 for phrase in parsed.phrases())


def test_background_trees_fade_out_and_the_rest_have_the_last_word(cli, demo):
    theirs, ours = tree("(S (NP (NN go) (NN on)) (. .))"), tree("(S (VP (VB go) (RP on)) (. .))")
    corpus = [theirs] * 30 + [ours] * 5
    assert chunkparse.train(corpus, "linear").parse(ours.tokens) == theirs
    model = chunkparse.train(corpus, "linear", {"training.background": 30})
    assert model.parse(ours) == ours
    refused = cli("train", demo / "test.mrg", "--set", "training.background=99")
    assert (refused.status, "training.background is 99" in refused.err) == (2, True)


def test_depth_is_not_fixed(model):
    parsed = model.parse("She said that " * 15 + "the tea was cold.")
    assert parsed.phrases()[0].level > 30


def test_a_very_long_sentence_is_parsed_in_pieces_and_marked(model):
    words = ["The", "cook", "sold", "a", "cake", "."]
    piece, rest = model.parse(words * 41), model.parse(words * 9)
    whole = model.parse(words * 50)
    assert (piece.fallback, whole.fallback) == (False, True)
    assert str(whole) == str(piece)[:-1] + str(rest).removeprefix("(TOP")
    assert [p.head for p in whole.phrases()] == [p.head for p in piece.phrases() + rest.phrases()]
    assert whole.score == pytest.approx(piece.score + rest.score)
    assert len(set(model.kbest(words * 50, 3))) == 3
    explained = model.explain(words * 50)
    assert (explained.tree, len(explained.reasons)) == (whole, len(whole.spans))
    assert not model.chunk(words * 50).fallback


def test_a_parse_depends_on_neither_its_batch_nor_the_model_file(model, demo_trees, tmp_path):
    model.save(tmp_path / "m")
    sentences = [each.tokens[::step] for each in demo_trees[:15] for step in (1, -1)]
    together = chunkparse.load(tmp_path / "m").parse_many(sentences, jobs=2)
    assert [t.phrases() for t in together] == [model.parse(s).phrases() for s in sentences]


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_same_bytes_on_any_number_of_threads(recipe, demo_trees, tmp_path):
    for jobs in (1, 2):  # enough sentences for calibration
        chunkparse.train(demo_trees * 3, recipe, jobs=jobs).save(tmp_path / str(jobs))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_kbest_gives_distinct_trees_with_falling_scores(model):
    ranked = model.kbest(SENTENCE, 10)
    assert len(set(ranked)) == 10
    assert ranked[0] == model.parse(SENTENCE)
    assert [t.score for t in ranked] == sorted((t.score for t in ranked), reverse=True)


@pytest.mark.parametrize(
    "keys",
    [
        {"learners": ["memory", "linear"]},
        {"training.mistakes": False},
        {"training.tag_folds": 0},
        {"memory.epochs": 1},
        {"memory.base_boost": 1},
        {"memory.sharpness": 1},
        {"memory.values": 500},
        {"memory.base_dimensions": 16},
        {"memory.representations": ["ioe2"]},
        {"memory.search": "exact", "memory.budget": 1},
    ],
)
def test_each_key_changes_the_parser(models, demo_trees, keys):
    other, odd = chunkparse.train(demo_trees, "memory", keys), demo_trees[0].tokens[::-1]
    assert other.parse(odd).score != models["memory"].parse(odd).score


def test_a_chunk_corpus_gives_a_chunker(demo_trees):
    chunks = [each.base_chunks() for each in demo_trees]
    model = chunkparse.train(chunks, "linear")
    assert list(model.chunk_many(chunks)) == list(model.parse_many(chunks)) == chunks


def test_calibration_corrects_a_search_that_is_too_sure():
    random = np.random.RandomState(0)
    chance = random.uniform(0.5, 0.95, 4000)
    phrases, numbers = np.zeros((4000, 5), np.int32), np.arange(4001)
    found = Derivations(numbers[1:], chance, numbers, phrases, (chance**0.2).astype(np.float32))
    calibrated = Calibration.fit(found, random.rand(4000) < chance, 1)(found)
    assert (
        np.abs(calibrated - chance).mean()
        < 0.02
        < np.abs(Calibration.none(1)(found) - chance).mean()
    )


def test_explain_names_training_examples_by_file_and_line(models, demo):
    explanation = models["memory"].explain(SENTENCE)
    assert explanation.tree == models["memory"].parse(SENTENCE)
    by_line = {t.source.line: t for t in chunkparse.read_treebank(demo / "train.mrg")}
    for phrase, reason in zip(explanation.tree.phrases(), explanation.reasons, strict=True):
        assert len(reason.facts.get("votes", ())) == (5 if phrase.level == 0 else 0)
        assert any(neighbour["agrees"] for neighbour in reason.facts["neighbours"])
        for neighbour in reason.facts["neighbours"]:
            tokens = by_line[neighbour["line"]].tokens[neighbour["start"] : neighbour["end"]]
            assert (neighbour["file"], neighbour["words"]) == ("train.mrg", " ".join(tokens))


def test_a_thinned_memory_is_smaller_and_its_voters_stand_for_the_rest(
    models, demo_trees, monkeypatch
):
    monkeypatch.setattr(training, "_FEW_WORDS", 0)
    thinned = from_bytes(to_bytes(chunkparse.train(demo_trees, "memory")))
    for chunker in thinned.engine.chunkers:
        assert all(2 * len(memory.counts) < memory.counts.sum() for _, memory in chunker.voters)
    assert chunkparse.score(demo_trees, thinned.parse_many(t.tokens for t in demo_trees)).f1 > 90

    def counts(model):
        reasons = model.explain(SENTENCE).reasons
        return {voter["stands_for"] for reason in reasons for voter in reason.facts["neighbours"]}

    assert counts(models["memory"]) == {1} != counts(thinned)


@pytest.mark.parametrize("value", [24, 16.0, "16"])
def test_dimensions_that_the_search_cannot_measure_are_refused(value):
    with pytest.raises(chunkparse.ChunkparseError, match="one of 16, 32"):
        read_recipe("memory", {"memory.base_dimensions": value})


def test_explain_asks_only_what_the_parse_asked(models, monkeypatch):
    asked, search = [], index.search

    def spy(memory, queries, *parameters):
        asked.extend((id(memory), query.tobytes(), parameters) for query in queries)
        return search(memory, queries, *parameters)

    monkeypatch.setattr(index, "search", spy)
    models["memory"].parse(SENTENCE)
    by_parse = set(asked)
    models["memory"].explain(SENTENCE)
    assert set(asked) == by_parse


def test_explain_leads_to_a_wrong_annotation(cli, demo):
    wrong = "(TOP (S (ADJP (DT The) (NN pilot)) (VP (VBD waved)) (. .)))\n"
    Path("trees.mrg").write_text((demo / "train.mrg").read_text() + wrong)
    cli("train", "trees.mrg", "--set", "memory.neighbours=1")
    text = cli("explain", stdin="The pilot waved.").out
    assert "ADJP  The pilot" in text
    assert "trees.mrg:82  «The» pilot waved" in text


def test_explain_gives_the_heaviest_features_of_linear(cli, models):
    models["linear"].save("chunkparse.model")
    found = json.loads(cli("explain", "--json", stdin=SENTENCE).out)
    largest = found["phrases"][1]["features"]
    assert largest[0]["class"] == "[-NP"
    assert largest[0]["weight"] >= largest[1]["weight"] > 0
    assert {"DT", "the"} & {value for feature in largest for value in feature["values"]}


def test_beam_and_kbest_from_the_command_line(cli, models, paper_file):
    models["linear"].save("chunkparse.model")
    *lines, blank = cli("parse", "--kbest", 3, stdin=SENTENCE).out.splitlines()
    found = json.loads(cli("parse", "--kbest", 3, "--format", "json", stdin=SENTENCE).out)
    assert [f"{each['score']}\t{each['tree']}" for each in found["kbest"]] == lines
    assert (len(lines), blank) == (3, "")
    assert cli("parse", "--beam", 1, stdin=SENTENCE).out == found["tree"] + "\n"
    Path("gold.mrg").write_text(found["tree"])
    assert json.loads(cli("evaluate", "gold.mrg", "--beam", 2, "--json").out)[0]["f1"] == 100
    assert cli("parse", "--beam", 0, stdin=SENTENCE).status == 2
    assert "one analysis" in cli("parse", "--beam", 4, "-m", paper_file, stdin=SENTENCE).err
    assert "level 0, head cook" in cli("explain", "-m", paper_file, stdin=SENTENCE).out


@pytest.mark.parametrize(("recipe", "least"), [("memory", 86.2), ("linear", 86.5)])
def test_accuracy_on_the_penn_sample(corpora, recipe, least):
    model = chunkparse.train(chunkparse.read_treebank(corpora / "ptb-sample/train"), recipe)
    test = chunkparse.read_treebank(corpora / "ptb-sample/test")
    assert chunkparse.score(test, model.parse_many((t.tokens for t in test), jobs=2)).f1 >= least
