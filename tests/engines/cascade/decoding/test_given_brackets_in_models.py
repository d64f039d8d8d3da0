"""`brackets=` and `without=`, as a program uses them."""

from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chunkparse
from chunkparse import ChunkparseError, Span
from chunkparse.trees.given_brackets import given_brackets
from tests.compatibility.interface import MODELS
from tests.strategies import assert_well_formed, spans

WORDS = st.sampled_from(["the", "cook", "sold", "a", "cake", "to", "old", "and", ".", "東"])
TELESCOPE = ["I", "saw", "the", "man", "with", "the", "telescope", "."]


@pytest.fixture(scope="module", params=["1/linear", "1/memory", "1/neural", "3/compact"])
def model(request):
    return chunkparse.load(MODELS.parent / f"{request.param}.model")


@pytest.fixture(scope="module")
def fast():
    return chunkparse.load("english-fast")


@st.composite
def marked(draw, model, longest=9):
    """Tokens, with brackets that nest but make no sense, and forbidden ones."""
    tokens = draw(st.lists(WORDS, min_size=1, max_size=longest))
    labels = st.sampled_from([*model.engine.bracket_labels.phrases, None])
    nested = [span for span in draw(spans(len(tokens))) if draw(st.booleans())]
    required = [(draw(labels), span.start, span.end) for span in nested]
    places = st.sampled_from(list(combinations(range(len(tokens) + 1), 2)))
    free = [(span.label, span.start, span.end) for span in model.parse(tokens).spans]
    banned = [bracket for bracket in free if draw(st.booleans())]
    banned += [(None, *place) for place in draw(st.lists(places, max_size=3))]
    taken = {bracket[1:] for bracket in required}
    return tokens, required, [bracket for bracket in banned if bracket[1:] not in taken]


def assert_obeys(tree, tokens, required, forbidden):
    assert_well_formed(tree, tokens)
    assert given_brackets(tokens, required, forbidden).hold_in(tree.spans)
    assert all(0 <= span.confidence <= 1 for span in tree.spans)
    assert all(s.confidence == 1 for s in tree.spans if (s.label, s.start, s.end) in required)


@settings(max_examples=20)
@given(data=st.data(), beam=st.sampled_from([None, 1]))
def test_every_tree_obeys_however_hopeless_the_brackets(model, data, beam):
    tokens, required, forbidden = data.draw(marked(model))
    tree = model.parse(tokens, beam=beam, brackets=required, without=forbidden)
    assert_obeys(tree, tokens, required, forbidden)


@settings(max_examples=5)
@given(data=st.data())
def test_the_k_best_and_the_explanation_obey_too(model, data):
    tokens, required, forbidden = data.draw(marked(model, 6))
    ranked = model.kbest(tokens, 3, brackets=required, without=forbidden)
    for tree in ranked:
        assert_obeys(tree, tokens, required, forbidden)
    assert len(set(ranked)) == len(ranked)
    assert [tree.score for tree in ranked] == sorted((t.score for t in ranked), reverse=True)
    explained = model.explain(tokens, brackets=required, without=forbidden)
    assert explained.tree == model.parse(tokens, brackets=required, without=forbidden)
    assert len(explained.reasons) == len(explained.tree.spans)


@settings(max_examples=5)
@given(data=st.data())
def test_a_tree_does_not_depend_on_the_brackets_of_its_neighbours(model, data):
    cases = [*data.draw(st.lists(marked(model, 6), min_size=2, max_size=3)), (TELESCOPE, None, [])]
    sentences, required, forbidden = zip(*cases, strict=True)
    together = model.parse_many(sentences, brackets=required, without=forbidden)
    assert list(together) == [model.parse(s, brackets=r, without=f) for s, r, f in cases]


@settings(max_examples=10)
@given(data=st.data())
def test_a_sentence_that_is_parsed_in_pieces_obeys(data):
    whole = chunkparse.load(MODELS / "linear.model")
    settings = whole.engine.settings
    short = replace(settings, search=replace(settings.search, max_length=4))
    model = replace(whole, engine=replace(whole.engine, settings=short))
    tokens, required, forbidden = data.draw(marked(model, 14))
    explained = model.explain(tokens, brackets=required, without=forbidden)
    assert_obeys(explained.tree, tokens, required, forbidden)
    assert explained.tree == model.parse(tokens, brackets=required, without=forbidden)
    assert len(explained.reasons) == len(explained.tree.spans)


def test_brackets_that_the_best_tree_obeys_change_nothing(model):
    best = model.parse(TELESCOPE)
    again = model.parse(TELESCOPE, brackets=best.phrases()[1:], without=[(None, 6, 8)])
    assert (again, again.score) == (best, best.score)


def test_chunks_obey(model):
    chunks = model.chunk(TELESCOPE, brackets=[("NP", 1, 5), (None, 7, 8)], without=[(None, 5, 7)])
    assert_obeys(chunks, TELESCOPE, [("NP", 1, 5), (None, 7, 8)], [(None, 5, 7)])
    assert chunks == chunks.base_chunks()
    with pytest.raises(ChunkparseError, match="base chunks do not nest"):
        model.chunk(TELESCOPE, brackets=[("NP", 2, 7), ("NP", 2, 4)])
    with pytest.raises(ChunkparseError, match="no base chunks with that label"):
        model.chunk(TELESCOPE, brackets=[("S", 2, 7)])


def test_the_rest_of_the_tree_adapts(fast):
    best, second = fast.kbest(TELESCOPE, 2)
    (attachment,) = set(best.spans) ^ set(second.spans)
    assert attachment == Span("NP", 2, 7)
    low = fast.parse(TELESCOPE, brackets=[attachment])
    high = fast.parse(TELESCOPE, without=[attachment])
    assert {low, high} == {best, second}
    assert sorted([high.score, low.score]) == pytest.approx([second.score, best.score], abs=0.05)

    garden_path = fast.parse("The horse raced past the barn fell .", brackets=[("NP", 0, 6)])
    assert garden_path.spans[0] == Span("S", 0, 8) and Span("VP", 6, 7) in garden_path.spans


def test_a_doubtful_tag_adapts_unless_it_is_given(fast):
    assert fast.parse("I saw her duck", brackets=[("VP", 3, 4)]).tags[2:] == ("PRP", "VB")
    tagged = [("I", "PRP"), ("saw", "VBD"), ("her", "PRP$"), ("duck", "NN")]
    assert fast.parse(tagged, brackets=[("VP", 3, 4)]).tags[2:] == ("PRP$", "NN")


def test_a_hopeless_bracket_leaves_no_scraps(fast):
    tree = fast.parse("The old man sat on the mat.", brackets=[("ADJP", 1, 2)])
    assert set(tree.spans) == {*fast.parse(tree.tokens).spans, Span("ADJP", 1, 2)}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"brackets": [("np", 2, 4)]}, "no phrase label 'np'.* Did you mean 'NP'"),
        ({"brackets": [("NP-SBJ", 0, 1)]}, "Did you mean 'NP'"),
        ({"without": [("NN", 3, 4)]}, "no phrase label 'NN'.* Choose from: ADJP, "),
        ({"brackets": [("NP", 2, 5), ("PP", 4, 7)]}, "cross"),
    ],
)
def test_brackets_that_the_model_cannot_obey_are_refused(fast, arguments, message):
    for call in (fast.parse, fast.explain, fast.chunk):
        with pytest.raises(ChunkparseError, match=message):
            call(TELESCOPE, **arguments)


def test_a_bracket_needs_a_label_left_and_a_sentence_within_the_limit(fast):
    every_label = [(label, 0, 2) for label in fast.engine.bracket_labels.phrases]
    with pytest.raises(ChunkparseError, match="each label that it could have is forbidden"):
        fast.parse(TELESCOPE, brackets=[(None, 0, 2)], without=every_label)
    with pytest.raises(ChunkparseError, match="5,001 tokens"):
        fast.parse(["a"] * 5001, brackets=[("NP", 0, 2)])


@pytest.mark.parametrize(
    ("brackets", "message"),
    [([None], "fewer entries"), ([None] * 3, "more entries"), ([[], [("NP", 0, 9)]], "row 1,")],
)
def test_many_sentences_need_an_entry_each(fast, brackets, message):
    with pytest.raises(ChunkparseError, match=message):
        list(fast.parse_many([TELESCOPE] * 2, brackets=brackets))


@pytest.mark.parametrize("recipe", ["paper", "rcsg"])
def test_an_engine_without_a_beam_refuses(recipe):
    model = chunkparse.load(MODELS / f"{recipe}.model")
    for call in (model.parse, model.explain):
        with pytest.raises(ChunkparseError, match=f"the recipe {recipe} cannot parse with given"):
            call(TELESCOPE, brackets=[("NP", 2, 4)])
    assert model.parse(TELESCOPE, brackets=[]) == model.parse(TELESCOPE)
