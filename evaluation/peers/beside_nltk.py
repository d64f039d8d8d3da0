"""Times the recipe viterbi beside NLTK's ViterbiParser, on the same grammar and sentences.

The grammar is the recipe's own, or with --plain the unannotated one, and the words have their gold
tags. NLTK gets only the lexical rules that a sentence needs, and building its grammar is not timed.
"""

import argparse
import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import nltk

from chunkparse import Tree, read_treebank, train
from chunkparse.engines.pcfg.viterbi.engine import ViterbiParser
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table
from evaluation.timing import OwnSeconds, Turns, median, one_core, ratio, timed

PLAIN = {"parents": 0, "tag_parents": False, "markov": -1}


def nltk_parser(engine: ViterbiParser, tree: Tree) -> Any:
    """Its words are the positions, each with the readings that our parser has for it."""
    grammar = engine.grammar
    symbols = [nltk.Nonterminal(f"{name} {n}") for n, name in enumerate(grammar.names)]
    rules = [
        nltk.ProbabilisticProduction(symbols[lhs], [symbols[s] for s in rhs], prob=p)
        for (lhs, rhs), p in zip(grammar.rules, grammar.probabilities.tolist(), strict=True)
    ]
    for position, readings in enumerate(engine.readings(Sentence(tree.tokens, tree.tags))):
        rules += [
            nltk.ProbabilisticProduction(symbols[s], [str(position)], prob=p)
            for s, p in readings.items()
        ]
    # A PCFG would insist on the rest of the lexicon. The parser asks no more than a CFG offers.
    parser = nltk.ViterbiParser(nltk.CFG(symbols[0], rules, calculate_leftcorners=False))
    parser._max_time = None  # a limit that only some versions have
    return parser


def agree(ours: Tree, theirs: Any) -> bool:
    if theirs is None or ours.fallback:
        return theirs is None and ours.fallback
    return math.isclose(math.log(theirs.prob()), (ours.details or {})["log_probability"])


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("train", type=Path)
    arguments.add_argument("test", type=Path)
    arguments.add_argument("--sentences", type=int, default=3, help="the first so many that fit")
    arguments.add_argument("--words", type=int, nargs=2, default=(8, 12), metavar=("LEAST", "MOST"))
    arguments.add_argument("--plain", action="store_true")
    Turns(rounds=3).add_options(arguments)
    given = arguments.parse_args()
    keys = {"tagging": "lexicon", "grammar": PLAIN if given.plain else {}}
    model = train(read_treebank(given.train), "viterbi", keys)
    assert isinstance(model.engine, ViterbiParser)
    least, most = given.words
    fitting = [tree for tree in read_treebank(given.test) if least <= len(tree.tokens) <= most]
    if not (chosen := fitting[: given.sentences]):
        raise SystemExit(f"No test sentence has {least} to {most} words. Change --words.")
    engine, turns = model.engine, Turns.given(given)
    their_parses = {}

    def with_nltk(trees: Sequence[Tree]) -> OwnSeconds:
        total = 0.0
        for tree in trees:
            parser, words = nltk_parser(engine, tree), list(map(str, range(len(tree.tokens))))
            their_parses[tree], seconds = timed(partial(parser.parse_one, words))
            total += seconds
        return OwnSeconds(total)

    with one_core():
        speeds = turns.speeds(
            {"NLTK": with_nltk, "`viterbi`": lambda trees: list(model.parse_many(trees))},
            turns.shares(chosen),
            warm_up=[Tree(chosen[0].tokens[:3], chosen[0].tags[:3])],
        )
    same = sum(map(agree, model.parse_many(chosen), (their_parses[tree] for tree in chosen)))
    print_table(
        f"{least} to {most} words, {len(engine.grammar.lhs):,} rules. "
        f"The probability is the same for {same} of {len(chosen)} sentences.",
        ["System", "Sentences/s", "× NLTK"],
        [[name, median(own, 2), ratio(own, speeds["NLTK"], 0)] for name, own in speeds.items()],
    )


if __name__ == "__main__":
    launch(main)
