import math
from dataclasses import replace

import nltk
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.engines.pcfg.corners import Corners, expected_counts, reach, steps
from chunkparse.engines.pcfg.induction import derivations, induce
from chunkparse.engines.pcfg.island.distances import Distances, neighbour_code, stride
from chunkparse.engines.pcfg.prefixes import prefixes
from chunkparse.engines.pcfg.reestimation import expected_uses, reestimate, unary_chains
from chunkparse.engines.pcfg.settings import GrammarSettings
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence
from tests.engines.pcfg.grammars import HARBOUR, PLAIN, grammar_texts, plain_cky, sentences, written
from tests.strategies import tree, trees


def rules(grammar):
    return {
        " ".join(grammar.names[s] for s in (lhs, *rhs)): pytest.approx(p)
        for (lhs, rhs), p in zip(grammar.rules, grammar.probabilities, strict=True)
    }


def test_plain_induction_equals_nltks(demo_trees):
    used = [rule for each in demo_trees for rule in each.to_nltk().productions()]
    ours = chunkparse.train(demo_trees, "viterbi", {"grammar": PLAIN, "tagging": "lexicon"})
    theirs = nltk.induce_pcfg(nltk.Nonterminal("TOP"), used)
    found, wanted = (
        {(r.lhs(), r.rhs()): r.prob() for r in g.productions()} for g in (ours.grammar(), theirs)
    )
    assert found == pytest.approx(wanted)


def test_annotation_and_markovisation():
    one = tree("(S (NP (DT a) (JJ b) (JJ c) (NN d)) (VB e))")
    assert rules(induce([one], GrammarSettings(parents=1, tag_parents=True, markov=1))) == {
        "TOP S^TOP": 1,
        "S^TOP NP^S VB^S": 1,
        "NP^S DT^NP NP^S<DT>": 1,
        "NP^S<DT> JJ^NP NP^S<JJ>": 1,
        "NP^S<JJ> JJ^NP NN^NP": 1,
    }


@pytest.mark.parametrize(
    ("prune", "kept"), [(0, "abcd"), (20, "abcd"), (22, "ab"), (50, "ab"), (51, "a"), (100, "a")]
)
def test_pruning_drops_the_rarest_rules_that_stay_under_the_share(prune, kept):
    grammar = induce([tree(f"(S ({t} w))") for t in "aaaaabbbcd"], GrammarSettings(prune, **PLAIN))
    total = sum(map("aaaaabbbcd".count, kept))
    wanted = {f"S {tag}": "aaaaabbbcd".count(tag) / total for tag in kept}
    assert rules(grammar) == {"TOP S": 1, **wanted}


@given(
    st.lists(trees(), min_size=1, max_size=3), st.integers(0, 2), st.booleans(), st.integers(-1, 2)
)
def test_a_treebank_is_derived_by_its_own_grammar(treebank, parents, tag_parents, markov):
    keys = GrammarSettings(0, parents, tag_parents, markov)
    grammar = induce(treebank, keys)
    for gold, nodes in zip(treebank, derivations(treebank, grammar, keys), strict=True):
        shown = [(grammar.labels[s], i, j) for s, i, j, r in nodes if r >= 0 and grammar.labels[s]]
        assert shown == [(span.label, span.start, span.end) for span in gold.spans]


def test_nltks_syntax_and_what_people_add_to_it():
    grammar = written(
        "# a comment\n%start S\nPRP$ -> '#' [1e-3] | \"'s\" [ .999 ]  # another\n"
        "S->PRP$ 'of' S [0.25] | \\\n  PRP$ [0.75]\n"
    )
    assert rules(grammar) == {"S PRP$ 'of' S": 0.25, "S PRP$": 0.75}
    assert grammar.lexicon.words == {"#": {1: 0.001}, "'s": {1: 0.999}, "of": {2: 1}}
    assert rules(written("S -> A | A A\nA -> 'a'")) == {"S A": 0.5, "S A A": 0.5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> A [1.0]\n\nA 'a' [1.0]", ":3: .* is no rule"),
        ("S -> A [1.0]\nA -> 'a [1.0]", ":2: .* is no rule"),
        ("S -> 'a' [0.5.1]", ":1: .* is no rule"),
        ("S -> A [1.0]\nA -> 'a' [0.5] | 'b' [0.3]", ":2: .* of A sum to 0.8"),
        ("S -> 'a' [1.5]", ":1: .* over 1"),
        ("S -> 'a' [0.5] | [0.5]", ":1: .* empty right side"),
        ("S -> 'a' [0.5]\nS -> 'a' [0.5]", ":2: .* repeats one on line 1"),
        ("S -> 'a' [1.0] | 'b'", ":1: .* no probability"),
        ("%start T\nS -> 'a' [1.0]", "T has no rule"),
        ("# nothing", "no rule here"),
    ],
)
def test_faults_in_a_grammar_are_named(text, message):
    with pytest.raises(ChunkparseError, match=f"test.pcfg.*{message}"):
        written(text)


@given(grammar_texts(), st.booleans())
def test_the_tables_equal_a_dense_solve(text, right):
    grammar = written(text)
    step = np.zeros((grammar.size, grammar.size))
    for (lhs, rhs), p in zip(grammar.rules, grammar.probabilities, strict=True):
        step[lhs, rhs[-1 if right else 0]] += p
    identity = np.eye(grammar.size)
    # Halved, since a random grammar may have a cycle that it never leaves.
    dense = np.linalg.solve(identity - step / 2, identity)
    assert reach(steps(grammar, right) / 2, identity) == pytest.approx(dense, abs=1e-9)
    if np.abs(np.linalg.eigvals(step)).max() < 0.999:
        dense = np.linalg.solve(identity - step, np.diag(grammar.lexical_mass))
        corners = Corners.of(grammar)
        found = corners.right if right else corners.left
        assert found == pytest.approx(dense[:, grammar.categories], abs=1e-7)


def test_expected_counts_are_the_treebanks_means(demo_trees):
    grammar = induce(demo_trees, GrammarSettings(**PLAIN))
    phrases = sum(span.label == "NP" for each in demo_trees for span in each.spans)
    found = expected_counts(grammar)[grammar.names.index("NP")]
    assert found == pytest.approx(phrases / len(demo_trees), rel=1e-4)


def test_distances_are_shares_of_an_edges_occurrences():
    treebank = [tree("(S (NP (D a)) (VP (V b) (N c)))"), tree("(S (NP (D a)) (VP (V b)))")]
    keys = GrammarSettings(**PLAIN)
    grammar = induce(treebank, keys)
    table = Distances.learn(grammar, derivations(treebank, grammar, keys), 3)
    known = dict(zip(table.keys.tolist(), table.probabilities.tolist(), strict=True))

    def share(symbol, side, distance, tag):
        edge, tag = map([*grammar.names, "end"].index, (symbol, tag))
        code = neighbour_code(distance, tag, grammar.size, 3)
        return known.get((edge * 2 + side) * stride(grammar, 3) + code, 0)

    assert [share("NP", 0, 0, "V"), share("NP", 0, 1, "N"), share("NP", 0, 0, "N")] == [1, 0.5, 0]
    assert [share("VP", 1, 0, "D"), share("V", 0, 0, "end")] == [1, 0.5]
    assert share("D", 0, 0, "V") == 0  # no rule holds either of them with the other below it


@settings(max_examples=25)
@given(grammar_texts(), st.randoms(use_true_random=True))
def test_expected_uses_are_the_slopes_of_a_plain_inside_sum(text, chance):
    grammar = written(text)
    tokens = sentences(grammar, chance)[0][:5]
    found = expected_uses(grammar, prefixes(grammar), unary_chains(grammar), Sentence(tokens))
    total = plain_cky(grammar, tokens, sum, 300)
    assert (found is None) == (total == 0)
    if found:
        assert found[0] == pytest.approx(math.log(total), abs=1e-4)
        assert found[2].sum(axis=1) == pytest.approx(1)
        tilt = np.array([chance.random() for _ in grammar.rules])
        tilted = replace(grammar, probabilities=grammar.probabilities * np.exp(1e-6 * tilt))
        slope = math.log(plain_cky(tilted, tokens, sum, 300) / total) / 1e-6
        assert found[1] @ tilt == pytest.approx(slope, rel=1e-2, abs=1e-4)


def test_each_iteration_makes_the_sentences_more_probable():
    first = written(HARBOUR.read_text())
    lines = HARBOUR.with_suffix(".txt").read_text().splitlines()
    corpus = [Sentence(tuple(line.split())) for line in lines]
    grammars = [first, *(reestimate(first, corpus, n, TrainingContext())[0] for n in (1, 2, 3))]
    likelihoods = [math.prod(plain_cky(g, s.tokens, sum) for s in corpus) for g in grammars]
    assert likelihoods == sorted(set(likelihoods))


def test_unambiguous_sentences_give_relative_frequencies_and_lose_no_word():
    first = written("S -> A [0.5] | A S [0.5]\nA -> 'a' [0.2] | 'b' [0.4] | 'c' [0.4]")
    corpus = [Sentence(tuple(text)) for text in ("aab", "a", "ad")]
    grammar, used = reestimate(first, corpus, 20, TrainingContext())
    assert used == corpus[:2]
    assert rules(grammar) == {"S A": 0.5, "S A S": 0.5}
    assert grammar.lexicon.words["a"][1] == pytest.approx(0.75)
    assert 0 < grammar.lexicon.words["c"][1] < 1e-8
