import math

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.pcfg.settings import ViterbiSettings
from chunkparse.engines.pcfg.viterbi import cky
from chunkparse.engines.pcfg.viterbi.engine import ViterbiParser
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.tree import Sentence
from tests.engines.pcfg.grammars import (
    HARBOUR,
    derivation_probability,
    grammar_texts,
    plain_cky,
    sentences,
    written,
)


@given(grammar_texts(), st.randoms(use_true_random=True))
def test_it_equals_nltks_parser_and_plain_cky(text, chance):
    grammar = written(text)
    ours, theirs = (
        ViterbiParser(grammar, ViterbiSettings()),
        nltk.ViterbiParser(nltk.PCFG.fromstring(text)),
    )
    for tokens in sentences(grammar, chance):
        best, parsed = plain_cky(grammar, tokens), ours.parse(Sentence(tokens))
        assert parsed.fallback == (best == 0)
        if best:
            nodes, _ = ours.best(ours.readings(Sentence(tokens)))
            assert derivation_probability(grammar, nodes, tokens) == pytest.approx(best)
            reference = next(theirs.parse(tokens)).prob()
            assert parsed.details["log_probability"] == pytest.approx(math.log(reference))


def test_the_trees_are_nltks():
    grammar = nltk.PCFG.fromstring(HARBOUR.read_text())
    model = chunkparse.train(grammar, "viterbi")
    for line in HARBOUR.with_suffix(".txt").read_text().splitlines():
        assert model.parse(line) == as_tree(next(nltk.ViterbiParser(grammar).parse(line.split())))


def test_a_probability_too_small_for_a_float_is_exact():
    grammar = written("S -> A S [0.00001] | A [0.99999]\nA -> 'a' [1.0]")
    parsed = ViterbiParser(grammar, ViterbiSettings()).parse(Sentence(("a",) * 101))
    assert parsed.details["log_probability"] == pytest.approx(100 * math.log(1e-5) - 1e-5)


def test_unknown_words_are_guessed_from_their_spelling(demo_trees):
    model = chunkparse.train(demo_trees, "viterbi", {"tagging": "lexicon"})
    parsed = model.parse("The zorbler grimped the blicket .")
    assert (parsed.tags, parsed.fallback) == (("DT", "NN", "VBD", "DT", "NN", "."), False)


def test_a_chart_that_outgrows_its_memory_gives_way_to_pieces(monkeypatch):
    monkeypatch.setattr(cky, "MAX_ITEMS", 2000)
    parser = ViterbiParser(written("S -> S S [0.5] | 'a' [0.5]"), ViterbiSettings())
    parsed = parser.parse(Sentence(("a",) * 80))
    assert parsed.fallback
    assert {(0, 40), (40, 80)} <= {(span.start, span.end) for span in parsed.spans}
