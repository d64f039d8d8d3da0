"""Reproduces tables 1 to 4 of the island models paper.

The setting is its own: the plain treebank grammar pruned at 22%, and only the test sentences
that it covers. Tables 1 to 3 have untagged input and unambiguous words for islands. Table 4 has
gold tags, base NPs for islands, and the sentences whose gold tree the grammar can derive.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from chunkparse import Tree, read_treebank, score, train
from chunkparse.engines.pcfg.corners import rule_matrix
from chunkparse.engines.pcfg.engine import GrammarEngine, ParseResult
from chunkparse.engines.pcfg.grammar import DerivationNode, StochasticGrammar
from chunkparse.engines.pcfg.induction import PRUNED, derivations
from chunkparse.engines.pcfg.island.engine import IslandParser
from chunkparse.engines.pcfg.viterbi.engine import ViterbiParser
from chunkparse.scoring.measures import paper_measures
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table

GRAMMAR = {"prune": 22, "parents": 0, "tag_parents": False, "markov": -1}
METHODS: dict[str, dict[str, str]] = {
    "Bottom-up": {"strategy": "bottom-up"},
    "Top-down": {"strategy": "top-down"},
    "Local": {"guide": "local"},
    "Neighbouring": {"guide": "neighbouring"},
    "Hybrid, 40% coverage": {"guide": "coverage"},
    "Hybrid, 4 cycles": {"guide": "cycles"},
    "Hybrid, thresholds": {"guide": "thresholds"},
    "Inside": {"guide": "inside"},
}
CONTROLS = {
    "Bottom-up with look-ahead": {"strategy": "bottom-up", "lookahead": "on"},
    "Local without look-ahead": {"guide": "local", "lookahead": "off"},
    "Thresholds without look-ahead": {"guide": "thresholds", "lookahead": "off"},
}
MEASURES = ("LR", "BR", "CBR", "LP", "BP")

TABLE_1 = {"Bottom-up": (6679, 53164), "Local": (2569, 13777), "Neighbouring": (1488, 14402)}
TABLE_2 = {
    "Treebank": "0.932",
    "Bottom-up": "0.636",
    "Local": "0.774",
    "Neighbouring": "0.389",
    "Hybrid, 40% coverage": "0.641",
    "Hybrid, 4 cycles": "0.590",
    "Hybrid, thresholds": "0.609",
}
TABLE_3 = {
    "Viterbi": (57.7, 63.3, 74.6, 54.1, 59.2),
    "Bottom-up": (41.2, 51.4, 70.5, 29.9, 36.9),
    "Local": (42.3, 49.7, 64.0, 34.4, 40.3),
    "Neighbouring": (37.3, 46.0, 67.5, 23.0, 28.2),
    "Hybrid, 40% coverage": (41.2, 48.3, 64.1, 31.8, 37.0),
    "Hybrid, 4 cycles": (39.4, 46.9, 63.4, 29.4, 34.8),
    "Hybrid, thresholds": (40.5, 48.3, 64.1, 30.6, 36.4),
    "Worst": (34.7, 44.5, 69.6, 17.5, 22.3),
}
TABLE_4 = {
    "Bottom-up": (82.4, 83.7, 89.7, 67.6, 68.7),
    "Local": (90.6, 91.4, 93.4, 88.8, 89.6),
    "Neighbouring": (86.0, 87.5, 90.6, 77.8, 79.0),
}

Run = tuple[list[ParseResult], list[Tree]]


def run(engine: GrammarEngine, gold: Sequence[Tree], tagged: bool = False) -> Run:
    analyses, trees = [], []
    for tree in gold:
        sentence = Sentence(tree.tokens, tree.tags if tagged else None)
        words = engine.readings(sentence)
        analyses.append(engine.analyse(sentence, words))
        trees.append(engine.tree(sentence, words, analyses[-1]))
    return analyses, trees


def variant(engine: IslandParser, **keys: Any) -> IslandParser:
    other = IslandParser(engine.grammar, replace(engine.settings, **keys), engine.distances)
    other.chunker = engine.chunker
    return other


def worst_parser(engine: IslandParser) -> ViterbiParser:
    """Finds the least probable parse. Round a cycle of unary rules there is none, so those go."""
    grammar = engine.grammar
    unary = np.flatnonzero(np.diff(grammar.offsets) == 1)
    below = grammar.rhs[grammar.offsets[unary]]
    _, component = connected_components(rule_matrix(grammar, unary, below), connection="strong")
    parser = ViterbiParser(grammar, engine.settings)
    weights = -parser.trie.weights
    weights[unary[component[grammar.lhs[unary]] == component[below]]] = -np.inf
    parser.trie = parser.trie._replace(weights=weights)
    return parser


def edge_row(
    name: str, analyses: Sequence[ParseResult], baseline: Sequence[ParseResult]
) -> list[Any]:
    def mean(some: Sequence[ParseResult], *kinds: str) -> float:
        return fmean(sum(each.details["edges"][kind] for kind in kinds) for each in some)

    both = "inactive", "active"
    theirs = TABLE_1.get(name)
    return [
        name,
        *(f"{mean(analyses, kind):,.0f}" for kind in both),
        mean(analyses, *both) / mean(baseline, *both),
        *([f"{n:,}" for n in theirs] if theirs else ["", ""]),
        sum(theirs) / sum(TABLE_1["Bottom-up"]) if theirs else "",
    ]


def traits(engine: IslandParser, tree: Tree, islands: Sequence[int]) -> dict[str, float]:
    """The five criteria by which the island models paper groups its sentences."""
    length = len(tree.tokens)
    words = engine.readings(Sentence(tree.tokens))
    gaps = [b - a - 1 for a, b in pairwise([-1, *islands, length]) if b - a > 1] or [0]
    return {
        "Length": length,
        "Tags a word": fmean(len({engine.grammar.labels[s] for s in word}) for word in words),
        "Island density": len(islands) / length,
        "Longest gap": max(gaps),
        "Mean gap": fmean(gaps),
    }


def print_breakdown(engine: IslandParser, gold: Sequence[Tree], runs: dict[str, Run]) -> None:
    """In thirds, since the published ten groups would hold too few sentences each."""
    methods = "Bottom-up", "Local", "Neighbouring", "Hybrid, thresholds"
    edges = [np.array([sum(a.details["edges"].values()) for a in runs[m][0]]) for m in methods]
    pairs = zip(gold, runs["Local"][0], strict=True)
    found = [traits(engine, tree, analysis.details["islands"]) for tree, analysis in pairs]
    rows = []
    for name in found[0]:
        values = np.array([each[name] for each in found])
        groups = np.searchsorted(np.quantile(values, [1 / 3, 2 / 3]), values)
        for group in np.unique(groups):
            chosen = groups == group
            span = f"{values[chosen].min():.3g} to {values[chosen].max():.3g}"
            rows.append([name, span, chosen.sum(), *(f"{e[chosen].mean():,.0f}" for e in edges)])
    print_table(
        "Mean edges by kind of sentence", ["Criterion", "Range", "Sentences", *methods], rows
    )


def probability_row(
    name: str, grammar: StochasticGrammar, parses: Sequence[Sequence[DerivationNode]]
) -> list[Any]:
    logs = [np.log(grammar.probabilities[[n.rule for n in p if n.rule >= 0]]) for p in parses]
    per_rule = fmean(np.exp(each.mean()) for each in logs)
    return [name, fmean(each.sum() for each in logs), f"{per_rule:.3f}", TABLE_2.get(name, "")]


def print_accuracy(
    title: str, gold: Sequence[Tree], runs: dict[str, Run], paper: dict[str, Any]
) -> None:
    rows = []
    for name, (_, trees) in runs.items():
        ours = paper_measures(score(gold, trees))
        theirs = [f" ({value})" for value in paper[name]] if name in paper else [""] * len(MEASURES)
        rows.append([name, *(f"{ours[m]:.1f}{t}" for m, t in zip(MEASURES, theirs, strict=True))])
    print_table(
        f"{title}, {len(gold)} sentences (published figures in brackets)",
        ["Method", *MEASURES],
        rows,
    )


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("train", type=Path)
    arguments.add_argument("test", type=Path)
    paths = arguments.parse_args()
    test = read_treebank(paths.test)
    keys = {"grammar": GRAMMAR, "guide": "neighbouring", "islands": "base-np", "tagging": "lexicon"}
    engine = train(read_treebank(paths.train), "island", keys).engine
    assert isinstance(engine, IslandParser)
    grammar, viterbi = engine.grammar, ViterbiParser(engine.grammar, engine.settings)

    covered = [tree for tree, best in zip(test, run(viterbi, test)[0], strict=True) if best.whole]
    derived = zip(covered, derivations(covered, grammar, engine.settings.grammar), strict=True)
    gold = {
        number: nodes
        for number, (_, nodes) in enumerate(derived)
        if all(PRUNED not in (node.symbol, node.rule) for node in nodes)
    }
    if not gold:
        raise SystemExit("The pruned grammar derives none of the test trees. Give more trees.")
    rules, length = len(grammar.lhs), fmean(len(tree.tokens) for tree in covered)
    print(f"{rules} rules cover {len(covered)} of {len(test)} sentences ({length:.1f} words).")

    runs = {
        name: run(variant(engine, islands="unambiguous", **keys), covered)
        for name, keys in (METHODS | CONTROLS).items()
    }
    without_tp = replace(engine.settings.neighbouring, gap_threshold=0.0)
    runs["Thresholds without Tp"] = run(
        variant(engine, islands="unambiguous", guide="thresholds", neighbouring=without_tp), covered
    )
    print_table(
        "Table 1: mean edges to the first parse",
        [
            "Method",
            "Inactive",
            "Active",
            "To bottom-up",
            "Published: inactive",
            "Active",
            "To bottom-up",
        ],
        [edge_row(name, analyses, runs["Bottom-up"][0]) for name, (analyses, _) in runs.items()],
    )
    print_breakdown(engine, covered, runs)
    runs = {
        "Viterbi": run(viterbi, covered),
        **{name: runs[name] for name in METHODS},
        "Worst": run(worst_parser(engine), covered),
    }
    parses: dict[str, Sequence[Sequence[DerivationNode]]] = {"Treebank": list(gold.values())}
    parses |= {name: [analyses[n].nodes for n in gold] for name, (analyses, _) in runs.items()}
    print_table(
        f"Table 2: the product of a parse's rules, on the {len(gold)} derivable gold trees. "
        "Viterbi and Worst also weigh the words' probabilities, which this leaves out.",
        ["Method", "Mean log", "Geometric mean of a rule", "Published"],
        [probability_row(name, grammar, found) for name, found in parses.items()],
    )
    print_accuracy("Table 3: untagged", covered, runs, TABLE_3)
    subset = [covered[number] for number in gold]
    runs = {
        n: run(variant(engine, **METHODS[n]), subset, tagged=True) for n in (*TABLE_4, "Inside")
    }
    print_accuracy("Table 4: gold tags and base NPs", subset, runs, TABLE_4)


if __name__ == "__main__":
    launch(main)
