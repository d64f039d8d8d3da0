import math
from dataclasses import replace
from itertools import takewhile
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.pcfg.island import chart_arrays, distances
from chunkparse.engines.pcfg.island.engine import IslandParser
from chunkparse.engines.pcfg.island.search import Seeds, built_edges, first_parse
from chunkparse.engines.pcfg.settings import Guide, IslandSettings, NeighbouringSettings
from chunkparse.trees.tree import Sentence
from tests.engines.pcfg.grammars import (
    HARBOUR,
    PLAIN,
    derivation_probability,
    grammar_texts,
    plain_cky,
    sentences,
    written,
)

# Grammar G1 of the island algorithm paper. It has no words, so its sentences come tagged.
G1 = """
S -> NP VP [1.0]
VP -> V NP [0.4] | Vi [0.6]
V -> Vt [1.0]
NP -> ProNP [0.2] | D N [0.3] | N PP [0.2] | N@ [0.3]
D -> Det [1.0]
N -> N@ [1.0]
PP -> P1 N [1.0]
P1 -> P [1.0]
"""
CAT = [("the", "Det"), ("cat", "N@"), ("eats", "Vt"), ("fish", "N@")]
CAT_TREE = "(TOP (S (NP (D (Det the)) (N (N@ cat))) (VP (V (Vt eats)) (NP (N@ fish)))))"


@pytest.fixture
def g1(tmp_path):
    (tmp_path / "g1").write_text(G1)
    return chunkparse.train(tmp_path / "g1", "island", {"guide": "local"})


def steps(trace):
    return [" ".join(line.split()) for line in trace.splitlines()[2:-1]]


def test_the_worked_example_with_every_word_an_island(g1):
    assert str(g1.parse(CAT)) == CAT_TREE
    taken = steps(g1.trace(CAT))
    assert all(step.startswith("extension") for step in taken)
    assert taken[:4] == [
        "extension 1.3 right inactive 1-2 N@ -> • 'cat' •",
        "extension 1.3 left inactive 1-2 N@ -> • 'cat' •",
        "extension 1.3 right inactive 3-4 N@ -> • 'fish' •",
        "extension 1.3 left inactive 3-4 N@ -> • 'fish' •",
    ]
    assert "extension 1 left active 1-2 NP -> D • N •" in taken


def test_the_worked_example_with_two_islands(g1):
    parsed = g1.parse(CAT, islands=[2, 0])
    assert (str(parsed), parsed.details["islands"]) == (CAT_TREE, [0, 2])
    assert parsed.details["log_probability"] == pytest.approx(math.log(0.3 * 0.4 * 0.3))
    taken = steps(g1.trace(CAT, islands=[0, 2]))
    assert [step for step in taken if not step.startswith("extension")] == [
        "prediction 1 right active 0-1 NP -> • D • N",
        "prediction 0.5 right active 2-3 VP -> • V • NP",
    ]
    assert "extension 0.4 right active 0-2 S -> • NP • VP" in taken


@given(grammar_texts(), st.randoms(use_true_random=True))
def test_whatever_the_islands_and_guide_it_parses_exactly_when_cky_does(text, chance):
    grammar = written(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(distances, "_SAMPLES", 10)
        parser = IslandParser.of(grammar, IslandSettings(guide="neighbouring"), ())
    ways = [{"guide": guide} for guide in get_args(Guide)]
    ways += [{"strategy": "bottom-up"}, {"strategy": "top-down"}]
    for tokens in sentences(grammar, chance):
        best, words = plain_cky(grammar, tokens), parser.readings(Sentence(tokens))
        for way in ways:
            lookahead = chance.choice(["on", "off"])
            near = NeighbouringSettings(
                gap_threshold=chance.choice([0, 0.3, 1]), local_filter=chance.random() < 0.5
            )
            parser.settings = IslandSettings(
                **way, lookahead=lookahead, max_edges=20_000, neighbouring=near
            )
            count = chance.choice([1, chance.randint(1, len(tokens))])
            islands = tuple(sorted(chance.sample(range(len(tokens)), count)))
            seeds = parser.seeds(Sentence(tokens), words, islands or ())
            if "guide" in way and chance.random() < 0.3:
                start = chance.randrange(len(tokens))
                phrase = "A", start, chance.randint(start + 1, len(tokens))
                seeds = Seeds(sorted({*islands, *range(*phrase[1:])}), [phrase])
            chart = parser.searcher.run(words, seeds, parser.settings)
            nodes = first_parse(chart)
            assert (nodes is not None) == (best > 0), (way, seeds, tokens)
            if nodes:
                assert derivation_probability(grammar, nodes, tokens) <= best * (1 + 1e-9)
            edges = built_edges(chart)[["left", "right", "start", "end"]].tolist()
            assert len(set(edges)) == len(edges)
            assert chart.run["active"][0] == sum(left != chart_arrays.NONE for left, *_ in edges)


def test_a_lone_island_grows_from_the_middle_of_a_rule():
    parser = IslandParser(written("S -> 'a' 'b' 'c' [1.0]"), IslandSettings(guide="local"))
    trace = parser.trace(Sentence(tuple("abc")), (1,))
    assert "S -> 'a' • 'b' • 'c'" in trace
    assert "first parse" in trace


@pytest.mark.parametrize(
    ("keys", "islands"),
    [
        ({"islands": "all"}, [0, 1, 2, 3]),
        ({"islands": "unambiguous"}, [0, 2]),
        ({"islands": "one"}, [0]),
        ({"strategy": "bottom-up"}, []),
    ],
)
def test_the_choice_of_islands(keys, islands):
    parsed = chunkparse.train(HARBOUR, "island", keys).parse("she watches the fish")
    assert (parsed.details["islands"], parsed.fallback) == (islands, False)


def test_random_islands_depend_on_the_seed_and_the_sentence_alone():
    text = "a sailor in the boat mends the net"
    one, two = (
        chunkparse.train(HARBOUR, "island", {"islands": "random", "seed": n}) for n in (1, 2)
    )
    *_, last = one.parse_many(["they fish", text])
    assert last.details == one.parse(text).details
    assert last.details["islands"] != two.parse(text).details["islands"]


def test_base_nps_are_islands(demo_trees, tmp_path):
    keys = {"islands": "base-np", "guide": "local", "grammar": PLAIN}
    chunkparse.train(demo_trees, "island", keys).save(tmp_path / "m")
    model, text = chunkparse.load(tmp_path / "m"), "The baker opened the shop ."
    assert model.parse(text).details["islands"] == [0, 1, 3, 4]
    assert steps(model.trace(text))[0].endswith("NP -> • DT NN •")


@pytest.mark.parametrize(
    "keys",
    [
        {"guide": "coverage", "neighbouring.coverage": 0},
        {"guide": "cycles", "neighbouring.cycles": 1},
    ],
)
def test_the_hybrids_back_off_when_told(demo_trees, keys):
    model = chunkparse.train(demo_trees, "island", {**keys, "grammar": PLAIN, "islands": "one"})
    taken = [step.split()[0] for step in steps(model.trace(demo_trees[0], islands=[0]))]
    before = taken[: taken.index("back-off")]
    assert before.count("prediction") == keys.get("neighbouring.cycles", 0)
    assert bool(before) == (keys["guide"] == "cycles")


def early_predictions(rules, text, islands, guide, **keys):
    """The edges that predict before the back-off, with their scores."""
    settings = IslandSettings(
        guide=guide, lookahead="off", neighbouring=NeighbouringSettings(**keys)
    )
    trace = IslandParser.of(written(rules), settings, ()).trace(Sentence(tuple(text)), islands)
    assert "first parse" in trace
    early = takewhile(lambda step: not step.startswith("back-off"), steps(trace))
    return [step for step in early if step.startswith("prediction")]


def test_a_zero_local_probability_filters_a_neighbouring_prediction():
    rules = "S -> 'a' 'c' 'z' [0.9] | 'a' 'b' 'z' [0.1]"
    unfiltered, filtered = (
        early_predictions(rules, "abz", (0, 2), "neighbouring", local_filter=on)
        for on in (False, True)
    )
    assert any("'c'" in step for step in unfiltered)
    assert filtered and not any("'c'" in step for step in filtered)


@pytest.mark.parametrize(
    ("gap", "threshold", "predicts"), [(4, 0.1, True), (4, 0.3, False), (3, 0.3, True)]
)
def test_tp_holds_back_unlikely_predictions_in_long_gaps_alone(gap, threshold, predicts):
    rules = "S -> 'a' X [1.0]\nX -> 'b' X [0.1] | 'b' 'z' [0.1] | 'c' 'z' [0.8]"
    found = early_predictions(
        rules, "a" + "b" * (gap - 1) + "z", (0,), "thresholds", gap_threshold=threshold
    )
    assert bool(found) == predicts


def test_past_the_budget_come_fragments_and_the_batch_goes_on():
    model = chunkparse.train(HARBOUR, "island", {"max_edges": 25})
    long, short = model.parse_many(["a sailor in the boat mends the net with a net", "they fish"])
    assert long.fallback and long.spans and "log_probability" not in long.details
    assert sum(long.details["edges"].values()) == 25
    assert not short.fallback


def test_the_guides_need_fewer_edges_than_bottom_up_and_ours_parses_best(corpora):
    treebank = chunkparse.read_treebank(corpora / "ptb-sample" / "train")
    gold = [tree for tree in treebank[1000:1100] if len(tree.tokens) < 20]
    engine = chunkparse.train(treebank[:1000], "island", {"tagging": "lexicon"}).engine
    first, edges, f1 = engine.settings, [], []
    for keys in ({}, {"guide": "local"}, {"strategy": "bottom-up"}):
        engine.settings = replace(first, **keys)
        parsed = engine.parse_batch([Sentence(tree.tokens, tree.tags) for tree in gold])
        edges.append(sum(sum(tree.details["edges"].values()) for tree in parsed))
        f1.append(chunkparse.score(gold, parsed).f1)
    assert edges == sorted(edges)
    assert f1[0] > max(65, *f1[1:])
