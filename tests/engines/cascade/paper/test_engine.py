import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.cascade.paper.base_chunks import _cross_validate
from chunkparse.engines.cascade.paper.settings import BaseSettings
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence
from tests.strategies import ANY_TOKEN, assert_well_formed, tree, trees


def train(corpus, **keys):
    return chunkparse.train(corpus, "paper", keys)


def test_it_parses_an_unseen_sentence(paper):
    parsed = paper.parse("The cook sold a cake to the old farmer.")
    assert str(parsed) == (
        "(TOP (S (NP (DT The) (NN cook)) (VP (VBD sold) (NP (DT a) (NN cake))"
        " (PP (TO to) (NP (DT the) (JJ old) (NN farmer)))) (. .)))"
    )
    assert (parsed.phrases()[0].head, parsed.fallback) == ("sold", False)


@given(st.lists(ANY_TOKEN | st.sampled_from(["the", "boat", "left", "in", "."]), min_size=1))
def test_every_sentence_gets_one_tree_with_all_its_tokens(paper, tokens):
    parsed = paper.parse(tokens)
    assert_well_formed(parsed, tokens)
    assert (parsed.spans[0].start, parsed.spans[0].end) == (0, len(tokens))


@settings(max_examples=25)
@given(st.lists(trees(), min_size=1, max_size=3))
def test_any_treebank_trains(batch):
    for each, parsed in zip(batch, train(batch).parse_many(batch), strict=True):
        assert_well_formed(parsed, each.tokens)


def test_given_tags_are_respected(paper):
    assert paper.parse([("The", "VB"), ("boat", "NEW")]).tags == ("VB", "NEW")


def test_a_parse_does_not_depend_on_its_batch(paper, demo_trees):
    sentences = [each.tokens[::step] for each in demo_trees[:20] for step in (1, -1)]
    assert list(paper.parse_many(sentences)) == list(map(paper.parse, sentences))


def test_unary_chains_survive_and_end():
    gold = [
        tree("(S (VP (VB Go)))"),
        tree("(FRAG (SBAR (S (VP (VP (VBG going) (ADVP (RB home)))))))"),
    ]
    assert list(train(gold * 5).parse_many(gold)) == gold


@pytest.mark.parametrize(
    ("top", "labels"), [("auto", "S NP VP"), ("X", "X NP VP"), ("none", "NP VP")]
)
def test_the_top_closes_an_unfinished_tree(demo_trees, top, labels):
    parsed = train(demo_trees, levels={"count": 0, "top": top}).parse("The dog waited.")
    assert [span.label for span in parsed.spans] == labels.split()
    assert parsed.fallback == (top != "none")


def test_step_5_stops_each_sentence_at_its_first_level_without_a_phrase(paper, demo_trees):
    sentences = [Sentence(t.tokens[::step], t.tags[::step]) for t in demo_trees for step in (1, -1)]
    engine, expected = paper.engine, []
    for sentence in sentences:
        steps = list(engine.climb(engine.encoder.batch([sentence], [sentence.tags])))
        last = next((step for step in steps[1:] if not len(step[1][-1].starts)), steps[-1])
        expected += engine.finish([sentence], [sentence.tags], *last)
    stopping = train(demo_trees, levels={"stop": "no-phrase"}).engine
    assert stopping.parse_batch(sentences) == expected != engine.parse_batch(sentences)


def test_variants_learn_from_the_levels_that_they_name(demo_trees):
    def sizes(training):
        memories = train(demo_trees, levels={"training": training}).engine.levels.memories
        return [memory.counts.sum() for memory in memories]

    current = sizes("current")
    assert sizes("all") == [sum(current)]
    assert sizes("adjacent")[:2] == [sum(current[:2]), sum(current[:3])]


@pytest.mark.parametrize(
    "keys",
    [
        {"levels": {"context": 1}},
        {"levels": {"k": 3}},
        {"levels": {"training": "all"}},
        {"levels": {"pairing": "close-type"}},
        {"levels": {"pairing": "open-type"}},
        {"levels": {"weighting": "none"}},
        {"base": {"representations": ["brackets"]}},
        {"base": {"representations": ["ioe1"]}},
    ],
)
def test_each_key_changes_the_parser(paper, demo_trees, keys):
    sentences = [each.tokens[::-1] for each in demo_trees]
    assert list(train(demo_trees, **keys).parse_many(sentences)) != list(
        paper.parse_many(sentences)
    )


def test_the_second_pass_never_sees_a_fold_classified_by_itself():
    features = np.repeat([[2], [3]], 4, axis=0)
    target = features[:, 0]
    guessed = _cross_validate(
        features, [target], np.arange(9), BaseSettings(k=1, folds=2), TrainingContext()
    )
    assert guessed.tolist() == [target[::-1].tolist()]


def test_own_head_rules_are_used(demo_trees, tmp_path):
    (tmp_path / "left.txt").write_text("* left\n")
    parsed = train(demo_trees, heads=tmp_path / "left.txt").parse("The dog waited.")
    assert parsed.phrases("NP")[0].head == "The"


def test_accuracy_on_the_penn_sample(corpora):
    model = train(chunkparse.read_treebank(corpora / "ptb-sample/train"))
    test = chunkparse.read_treebank(corpora / "ptb-sample/test")
    assert chunkparse.score(test, model.parse_many(test, jobs=2)).f1 >= 74.7
    own = chunkparse.score(test, model.parse_many((each.tokens for each in test), jobs=2))
    assert own.f1 >= 73.9
    assert own.tagging_accuracy >= 96.1


def test_the_vote_on_conll_2000(corpora):
    model = train(chunkparse.read_treebank(corpora / "conll2000/train.txt"), tagger={"epochs": 1})
    test = chunkparse.read_treebank(corpora / "conll2000/test.txt")
    assert chunkparse.score(test, model.chunk_many(test, jobs=2)).f1 >= 92.3
