"""The recipe nvn beside the leftmost-verb baseline, and its speed beside jieba's tagging."""

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path

import jieba
from jieba import posseg

import chunkparse
from chunkparse.cli.gold_data import load_conllu
from chunkparse.formats.treebanks.conllu import Dependencies, read_conllu
from chunkparse.scoring.gold_roles import Places
from chunkparse.scoring.role_scores import leftmost_verb, reported_roles, score_roles
from chunkparse.trees.roles import ROLES
from chunkparse.trees.tree import Tree
from evaluation.common import launch, print_table
from evaluation.timing import OwnSeconds, Turns, median, one_core, ratio, timed

_MEASURES = {
    "coverage": "Coverage",
    "unlabelled_f1": "Unlabelled F1",
    "f1": "Labelled F1",
    "exact_f1": "Exact edges",
}
_COMMAS = frozenset("，；：,;:")


def within_commas(tree: Tree) -> Places:
    """A stronger baseline: the leftmost verb, with chunks that stop at a comma."""
    places = leftmost_verb(tree)
    if places:
        verb, end = places["object"]
        commas = [at for at, token in enumerate(tree.tokens) if token in _COMMAS]
        places["subject"] = max((at for at in commas if at < verb), default=0), verb - 1
        places["object"] = verb, min((at for at in commas if at >= verb), default=end)
    return places


def accuracy(title: str, gold: Sequence[Dependencies]) -> None:
    texts = [sentence.text for sentence in gold]
    chain, first = (
        list(chunkparse.train(recipe="nvn", settings={"main_clause": main}).parse_many(texts))
        for main in ("chain", "first")
    )
    rows = []
    for name, trees, roles in (
        ("`nvn`", chain, reported_roles),
        ("`nvn`, `main_clause=first`", first, reported_roles),
        ("Leftmost verb", chain, leftmost_verb),
        ("Leftmost verb, within commas", chain, within_commas),
    ):
        scores = score_roles(gold, trees, roles).to_dict()
        by_role = (scores["labels"][role]["f1"] for role in ROLES)
        rows.append([name, *(scores[key] for key in _MEASURES), *by_role])
    headings = ["System", *_MEASURES.values(), *map(str.capitalize, ROLES)]
    print_table(f"{title}: {len(gold)} sentences", headings, rows)


def parse_anew(texts: Sequence[str]) -> OwnSeconds:
    """By a new model, since one remembers the tags of the unknown words that it has met."""
    model = chunkparse.train(recipe="nvn")
    model.parse("你好")  # loads the dictionary
    return OwnSeconds(timed(lambda: list(model.parse_many(texts)))[1])


def speed(texts: Sequence[str], turns: Turns) -> None:
    jieba.setLogLevel(logging.ERROR)
    seconds = turns.times(
        {
            "`jieba.posseg`": lambda: list(map(posseg.lcut, texts)),
            "`nvn`": lambda: parse_anew(texts),
        }
    )
    peer = seconds["`jieba.posseg`"]
    print_table(
        "From raw text, with the dictionaries loaded",
        ["System", "Sentences/s", "× jieba"],
        [[name, median(len(texts) / own), ratio(peer, own)] for name, own in seconds.items()],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a CoNLL-U file of Chinese")
    Turns().add_options(parser)
    arguments = parser.parse_args()
    gold = load_conllu([arguments.file], None, False, read_conllu)
    with one_core():
        speed([sentence.text for sentence in gold], Turns.given(arguments))
    accuracy("First half", gold[: len(gold) // 2])
    accuracy("Second half", gold[len(gold) // 2 :])


if __name__ == "__main__":
    launch(main)
