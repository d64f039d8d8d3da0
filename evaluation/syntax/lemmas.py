"""The English lemmatiser against gold lemmas, from gold tokens and a model's tags, and its cost."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

import chunkparse
from chunkparse import Tree
from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.formats.treebanks.conllu import read_lemmatised
from chunkparse.models.english_lemmatiser import english_lemmatiser
from chunkparse.support.state import StateReader
from evaluation.common import launch, print_table
from evaluation.timing import Turns, one_core, ratio

INFLECTED = {"VBD", "VBG", "VBN", "VBZ", "VBP", "NNS", "JJR", "JJS"}
KINDS: dict[str, Callable[[str], bool]] = {
    "All words": lambda tag: True,
    "Verbs": lambda tag: tag.startswith("VB"),
    "Inflected words": lambda tag: tag in INFLECTED,
}
"""Each kind of word, as a test of its gold tag."""


def accuracies(gold: Sequence[Tree], parsed: Sequence[Tree]) -> dict[str, tuple[int, float]]:
    """Return the number of words of each kind, and the percentage that is right, ignoring case."""
    judged = []
    for wanted, tree in zip(gold, parsed, strict=True):
        found = english_lemmatiser().lemmas(tree.tokens, tree.tags)
        for tag, lemma, guess in zip(wanted.tags, wanted.lemmas or (), found, strict=True):
            # A word with no gold lemma, such as the second half of a split word, counts as wrong.
            judged.append((tag, guess.lower() == (lemma or "_").lower()))
    scores = {}
    for kind, has_kind in KINDS.items():
        right = [is_right for tag, is_right in judged if has_kind(tag)]
        scores[kind] = (len(right), 100 * sum(right) / max(len(right), 1))
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gold", type=Path, help="CoNLL-U, with Penn's tags in column 5")
    parser.add_argument("-m", "--model", default="english", help="gives the tags")
    parser.add_argument("--timed", default="english-fast", help="the model to time it beside")
    parser.add_argument("--timed-on", type=Path, help="a treebank, in the place of the gold words")
    Turns().add_options(parser)
    options = parser.parse_args()
    gold = read_lemmatised(options.gold)
    sentences = [tree.tokens for tree in gold]
    parsed = list(chunkparse.load(options.model).parse_many(sentences, 1))
    rows = [[kind, *figures] for kind, figures in accuracies(gold, parsed).items()]
    print_table("Lemmas, ignoring case", ["Kind", "Words", "Right"], rows)

    timed = chunkparse.load(options.timed)
    if options.timed_on:
        sentences = [tree.tokens for tree in chunkparse.read_treebank(options.timed_on)]
        parsed = list(timed.parse_many(sentences, 1))
    saved = StateReader(english_lemmatiser().state())

    def add_lemmas(lemmatiser: Lemmatiser) -> list[Tree]:
        return list(map(lemmatiser.with_lemmas, parsed))

    with one_core():
        times = Turns.given(options).times(
            {
                "Parsing": lambda: list(timed.parse_many(sentences, 1)),
                "Lemmas, from the packed memory": lambda: add_lemmas(Lemmatiser.from_state(saved)),
                "Lemmas, of words seen before": lambda: add_lemmas(english_lemmatiser()),
            }
        )
    costs = [[name, ratio(seconds, times["Parsing"], 3)] for name, seconds in times.items()]
    title = f"Time on {sum(map(len, sentences)):,} tokens, as a share of that of {options.timed}"
    print_table(title, ["Step", "Share"], costs)


if __name__ == "__main__":
    launch(main)
