import threading
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import Tree
from chunkparse.pipeline import corpus as corpora
from chunkparse.pipeline import shared_parser
from chunkparse.search.complexity import count_structures
from chunkparse.search.structures import read_patterns
from chunkparse.support.resources import bundled
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence
from chunkparse.trees.tregex.matcher import compile_pattern

LABELS = st.sampled_from(["NP", "@PP", "/^W/", "SBAR|ADJP", "fog", "!NP", "__", "ROOT", "-LRB-"])
RELATIONS = st.sampled_from(["<", "<<", "!<", "?<", ">", "$"])


@pytest.fixture(scope="module")
def filled(demo_trees):
    trees = [*demo_trees, Tree.from_string("(NP (X -LRB-) (NN fog))")]
    trees = [replace(tree, source=None, file=f"{n % 3}.txt") for n, tree in enumerate(trees)]
    corpus = corpora.ServedCorpus()
    corpus.add([(tree, count_structures(corpus.structures, tree)) for tree in trees])
    corpus.remove("1.txt")
    return corpus, [tree for tree in trees if tree.file != "1.txt"]


@given(LABELS, RELATIONS, LABELS, st.sampled_from(["", "|"]), RELATIONS, LABELS)
def test_a_search_in_slices_through_the_index_equals_a_plain_one(filled, a, r, b, either, s, c):
    (corpus, trees), pattern = filled, f"{a} [{r} {b} {either} {s} {c}]"
    query, found, start = corpora.CorpusQuery([compile_pattern(pattern)]), [], 0
    while start is not None:
        pairs, start = list(corpus.search(query, start, 0)), None
        for number, matches in pairs:
            found, start = found + (matches or []), None if matches else number
    assert found == [match for tree in trees for match in tree.search(pattern)]


def test_each_named_pattern_finds_its_construction_and_no_other():
    written = {
        "Passives": "(VP (VBD was) (VP (VBN sold)))",
        "Relative clauses": "(NP (NP (NN man)) (SBAR (WHNP (WP who)) (S (VP (VBD left)))))",
        "Questions": "(SBARQ (WHNP (WP Who)) (SQ (VP (VBD left))))",
        "That-clauses": "(SBAR (IN that) (S (VP (VBD left))))",
        "Adverbial clauses": "(SBAR-PRP (IN Because) (S (VP (VBD left))))",
        "Conditionals": "(SBAR (IN If) (S (VP (VBD left))))",
        "Infinitives": "(VP (TO to) (VP (VB go)))",
        "Perfects": "(VP (VBP 've) (VP (VBN sold)))",
        "Progressives": "(VP (VBP are) (VP (VBG going)))",
        "Phrasal verbs": "(VP (VBD gave) (PRT (RP up)))",
        "Existential there": "(S (NP-SBJ (EX There)) (VP (VBZ is)))",
        "Possessives": "(NP (NP (NNP Ann) (POS 's)) (NN boat))",
        "Coordinated noun phrases": "(NP (NN tea) (CC or) (NN milk))",
        "Imperatives": "(S (VP (VB Stop)))",
    }
    patterns = read_patterns(bundled("data", "patterns", "english.toml"))
    for name, (pattern,) in patterns.items():
        counts = {key: len(Tree.from_string(text).search(pattern)) for key, text in written.items()}
        assert counts == {key: int(key == name) for key in patterns}


def test_waiting_requests_share_a_batch_and_too_many_are_refused(monkeypatch):
    started, go, batches = threading.Event(), threading.Event(), []

    def run(batch):
        batches.append(given := [sentence.tokens[0] for sentence in batch.sentences])
        started.set()
        go.wait(60)
        return [f"trees of {word}" if word != "bad" else 1 / 0 for word in given]

    def submit(word, **options):
        return parser.submit([Sentence((word,))], ParseOptions(**options))[0]

    monkeypatch.setattr(shared_parser, "MOST_WAITING_TOKENS", 5)
    parser = shared_parser.SharedParser(run, 1)
    submit("first")
    assert started.wait(60)
    a, gone = submit("a"), submit("gone")
    b, bad, c = submit("b", k=2), submit("bad", k=2), submit("c")
    with pytest.raises(shared_parser.BusyError):
        submit("d")
    gone.cancel()
    go.set()
    assert isinstance(bad.exception(60), ZeroDivisionError)
    assert [each.result(60) for each in (a, b, c)] == [[f"trees of {word}"] for word in "abc"]
    assert batches == [["first"], ["a", "c"], ["b", "bad"], ["b"], ["bad"]]
    parser.close()
