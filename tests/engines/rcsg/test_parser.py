import json
import math
import random
from itertools import product

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.rcsg import engine
from chunkparse.engines.rcsg.notation import read_grammar
from chunkparse.support.files import TextFile
from evaluation.peers.rcsg_atis import counted_sentences, parse_counts
from tests.engines.rcsg import reference
from tests.engines.rcsg.helpers import counts, details, listed, model_of

PAIRS = "S -> S S | 'a'"


def strings(longest):
    return [words for n in range(1, longest + 1) for words in product("ab", repeat=n)]


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def written(rules):
    lines = (f"{h} -> {' '.join(repr(s) if s.islower() else s for s in b)}" for h, b in rules)
    return "%start S\n" + "\n".join(lines)


def rule_sets(shortest):
    body = st.lists(st.sampled_from("SABab"), min_size=shortest, max_size=3).map(tuple)
    rules = st.sets(st.tuples(st.sampled_from("SAB"), body), min_size=2, max_size=5)
    return rules.map(lambda drawn: sorted(drawn | {("S", ("A",)), ("A", ("a",))}))


@given(rule_sets(0))
def test_counts_and_trees_equal_brute_force_with_cycles_and_empty_rules(rules):
    model = model_of(written(rules))
    for words in strings(2):
        expected = reference.context_free(rules, "S", words)
        trees = listed(model, " ".join(words))
        assert trees[0].details["parse_count"] == len(expected)
        assert trees[0] == model.parse(words)
        found = [str(tree) for tree in trees if not tree.fallback]
        assert sorted(found) == sorted({f"(TOP {reference.shown(d)})" for d in expected})


@given(rule_sets(1))
def test_counts_equal_nltks(rules):
    text = written([*rules, ("B", ("b",))])
    model, peer = model_of(text), nltk.ChartParser(nltk.CFG.fromstring(text))
    if not model.engine.grammar.cycles:
        for words in strings(4):
            assert model.parse(words).details["parse_count"] == len(list(peer.parse(words)))


def random_grammar(seed):
    """Each symbol uses only later ones, and only the first two have slashes."""
    pick = random.Random(seed).choice
    symbols, lines = ["s", "p", "q", "r"], []
    for level, head in [*enumerate(symbols)] * 3:
        below, body = [*symbols[level + 1 :], "[x]", "[y]"], []
        for _ in range(pick([0, 1, 1, 2, 2, 2])):
            symbol = pick(below)
            text = pick(["", "", "<m> ", "<n> "]) + symbol + pick(["", "(A)", "(B)", "(u)"])
            if symbol[0] != "[":
                text += pick(["", "(/u/)", "(/v/)", "(/E/)"])
                slashes = ["/(~[x])", "/([y])", "//r/(~[x](v))", "/(~r)", "/(~[x] [y])", "/()"]
                text += pick([""] * 9 + slashes) if level < 2 else ""
            if "(A)" in text:
                text += pick(["", " {A = u}", " {<m>: A != E}", " {<n>: A = v ; E = u}"])
            body.append(text)
        context = pick([""] * 9 + ["{<m>}", "{~<n>}", "{[x]}", "{~q, [y]}", "{} {~[x]}", "{r} {r}"])
        head += pick(["(A)", "(B)", "(v)"]) + "(/E/)"
        lines.append(f"{context} {head} {pick(['-->', '-->', '==>'])} {' '.join(body)}")
    return "\n".join([*lines, "[x](u) --> 'a'", "[x](v) --> 'a' | 'b'", "[y](_) --> 'b'"])


def test_the_whole_formalism_equals_backtracking():
    traced = 0
    for seed in range(120):
        text = random_grammar(seed)
        model, rules = model_of(text), read_grammar(TextFile("g", text))
        model.engine.grammar.inherits.clear()  # the reference passes externals by position only
        for words in strings(2):
            found = model.parse(words).details
            assert found["parse_count"] == reference.count(rules, list(words)), (text, words)
            traced += "*trace*" in found.get("analysis", "")
    assert traced > 20


def test_a_count_is_exact_far_beyond_what_can_be_listed():
    model, sentence = model_of(PAIRS), "a " * 60
    assert counts(model, sentence) == [catalan(59)]
    assert len(set(listed(model, sentence, 25))) == 25
    assert len(set(listed(model, "a " * 7))) == catalan(6)


def test_analyses_that_look_alike_are_not_gone_through():
    model = model_of("S -> X S | Y | Z\nX -> E 'a'\nE -> F |\nF ->\nY -> 'b'\nZ -> 'b'")
    trees = listed(model, "a " * 80 + "b")
    assert [tree.tags[-1] for tree in trees] == ["Y", "Z"]
    assert trees[0].details["parse_count"] == 2**81


def test_a_cycle_is_reported_only_where_the_sentence_has_it():
    model = model_of("S -> A | 'b'\nA -> B | 'a'\nB -> A")
    assert details(model, "a") == {"parse_count": 1, "cyclic": True, "analysis": "(S (A a))"}
    assert "cyclic" not in details(model, "b")


@pytest.mark.parametrize("grammar", ["S -> S 'a' | 'a'", "S -> 'a' R\nR -> 'b' | S 'b'"])
def test_deep_trees_need_no_recursion(grammar):
    words = ["a"] * 3000 if "S 'a'" in grammar else ["a"] * 1500 + ["b"] * 1500
    tree = model_of(grammar).parse(words)
    assert (tree.details["parse_count"], len(tree.spans)) == (1, 2999)


def test_an_empty_phrase_of_exponential_size():
    rules = "".join(f"E{n} -> E{n + 1} E{n + 1}\n" for n in range(60))
    assert details(model_of(f"S -> E0 'a'\n{rules}E60 ->"), "a")["analysis"] == "(S (E0) a)"


def test_over_max_steps_there_is_a_tree_without_a_count_and_then_a_flat_one():
    model = model_of(PAIRS, max_steps=30_000)
    uncounted, flat = model.parse(["a"] * 80), model.parse(["a"] * 1000)
    assert (uncounted.fallback, len(uncounted.spans), flat.fallback) == (False, 79, True)
    for tree in (uncounted, flat):
        assert tree.details["parse_count"] is None
        assert "max_steps" in tree.details["diagnosis"]["message"]
    assert details(model, "a " * 999 + "z")["parse_count"] == 0


def test_too_many_ways_through_a_cycle_still_give_a_tree():
    rules = "".join(f"A{a} -> A{b}\n" for a in range(25) for b in range(25))
    tree = model_of(rules + "A3 -> 'a' 'a'", max_steps=50_000).parse(["a", "a"])
    assert (tree.spans[0].label, tree.spans[-1].label) == ("A0", "A3")
    assert (tree.details["parse_count"], tree.details["cyclic"]) == (None, True)


def test_a_count_too_long_for_json_is_left_out():
    rules = "".join(f"E{n} -> E{n + 1} E{n + 1} |\n" for n in range(40))
    found = details(model_of(f"S -> E0 'a'\n{rules}E40 ->"), "a")
    assert json.loads(json.dumps(found))["parse_count"] is None


def test_answers_depend_neither_on_earlier_sentences_nor_on_threads(monkeypatch):
    sentences, text = strings(5) * 30, random_grammar(3)
    alone = [model_of(text).parse(words).details for words in strings(5)] * 30
    assert sum(bool(found["parse_count"]) for found in alone) > 30
    assert [tree.details for tree in model_of(text).parse_many(sentences, jobs=3)] == alone
    monkeypatch.setattr(engine, "_KEPT_STATES", 5)
    assert [tree.details for tree in model_of(text).parse_many(strings(5))] == alone[:62]


@pytest.mark.filterwarnings("ignore::chunkparse.support.errors.GrammarWarning")
def test_atis(corpora):
    true, sentences = zip(*counted_sentences(corpora / "atis" / "atis_sentences.txt"), strict=True)
    model = chunkparse.train(corpora / "atis" / "atis.cfg", "rcsg")
    assert len(true) == 98
    assert parse_counts(model, sentences) == list(true)
    assert len(set(listed(model, " ".join(sentences[0])))) == true[0]
