"""What raw text costs in each language of `training/language_builds/languages.toml`.

It trains `linear` on each treebank, and scores on `dev` from the gold tokens, from typed lines and
from running text. Where a language has `raw-dev.conllu.gz`, which is real typed text, it scores the
sentences beside those of the English rules. The time is that of running text, and every pass starts
with a segmenter that remembers no word.
"""

import argparse
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from chunkparse import Model, Tree, load, score, train
from chunkparse.formats.io.decoding import read_text
from chunkparse.formats.treebanks.conllu import read_written
from chunkparse.models.model import with_part
from chunkparse.scoring.running_text import GoldText, score_text
from chunkparse.segmenting.learnt_segmenter import LearntSegmenter
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import ENGLISH, raw_sentence
from chunkparse.segmenting.training import train_segmenter
from chunkparse.support.errors import InputError, TreebankWarning
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table
from evaluation.timing import Turns, median, one_core
from training.language_builds.table import read_languages


def linear_model(trees: Sequence[Tree], kept: Path | None) -> Model:
    """Return `linear`, which is trained only if the file `kept` does not have it yet."""
    if kept and kept.exists():
        return load(kept)
    with warnings.catch_warnings(action="ignore", category=TreebankWarning):
        model = train(trees, "linear")
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        model.save(kept)
    return model


def typed_lines(gold: GoldText, segmenter: Segmenter) -> list[Sentence]:
    """Return the gold sentences with a segmenter's tokens, as `--input lines` would give them."""
    extents = [(places[0][0], places[-1][1]) for places in gold.sentences]
    return [raw_sentence(gold.text[start:end], segmenter, start) for start, end in extents]


def bracket_scores(model: Model, segmenter: Segmenter, dev: Sequence[Tree]) -> list[float]:
    """Return the figures of the first table, for a model that has this segmenter."""
    gold = GoldText.of_trees(dev)

    def from_tokens(trees: Sequence[Tree]) -> float:
        return score(trees, model.parse_many([Sentence(tree.tokens) for tree in trees])).f1

    as_annotated = from_tokens(dev)
    apart = as_annotated if gold.trees is dev else from_tokens(gold.trees)
    lines = score_text(gold, list(model.parse_many(typed_lines(gold, segmenter))))
    text = score_text(gold, model.parse_text(gold.text))
    return [
        as_annotated,
        apart,
        lines["brackets"]["f1"],
        apart - lines["brackets"]["f1"],
        *(text[unit]["f1"] for unit in ("tokens", "sentences", "brackets")),
    ]


def time_shares(model: Model, segmenter: LearntSegmenter, text: str, turns: Turns) -> list[str]:
    """Return the microseconds a token of segmenting and of parsing, and the first's share."""
    sentences = list(split_text(text, segmenter))
    tokens = sum(len(sentence.tokens) for sentence in sentences)

    def segment() -> list[Sentence]:
        fresh = LearntSegmenter(segmenter.lexicon, segmenter.chunker, segmenter.marks)
        return list(split_text(text, fresh))

    with one_core():
        seconds = turns.times({"own": segment, "parser": lambda: list(model.parse_many(sentences))})
    own, parser = seconds.values()
    return [*(median(each / tokens * 1e6, 1) for each in (own, parser)), median(own / parser, 2)]


def real_sentences(path: Path, segmenter: Segmenter) -> list[object]:
    """Return the number of a CoNLL-U file's sentences, and their F1 by both segmenters."""
    sentences = []
    for sentence in read_written(read_text(path), str(path)):
        if isinstance(sentence, InputError):
            raise sentence
        sentences.append(sentence)
    gold = GoldText.of_conllu(sentences)
    scored = partial(score_text, gold)
    english, own = (scored(list(split_text(gold.text, each))) for each in (ENGLISH, segmenter))
    before = english["sentences"]["f1"]
    after = own["sentences"]["f1"]
    return [len(sentences), before, after, after - before]


def main() -> None:
    languages = read_languages()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, help="The folder of corpora.")
    parser.add_argument("--languages", nargs="+", choices=languages, default=list(languages))
    parser.add_argument("--models", type=Path, help="A folder in which each `linear` is kept.")
    Turns(seconds=1).add_options(parser)
    arguments = parser.parse_args()
    brackets = []
    times = []
    sentences = []
    for name in arguments.languages:
        language = languages[name]
        trees = language.trees(arguments.corpora / language.train)
        dev = language.trees(arguments.corpora / language.dev)
        segmenter = train_segmenter(trees)
        kept = arguments.models and arguments.models / f"{name}.model"
        model = with_part(linear_model(trees, kept), segmenter)
        del trees  # or the garbage collector's walks over them would be timed
        brackets.append([name, *bracket_scores(model, segmenter, dev)])
        text = GoldText.of_trees(dev).text
        times.append([name, *time_shares(model, segmenter, text, Turns.given(arguments))])
        typed = arguments.corpora / "languages" / name / "raw-dev.conllu.gz"
        if typed.exists():
            sentences.append([name, *real_sentences(typed, segmenter)])
    headings = ["Gold tokens", "Taken apart", "Typed lines", "Cost"]
    headings += ["Text: tokens", "Text: sentences", "Text: brackets"]
    print_table("F1 of linear on dev", ["Language", *headings], brackets)
    print_table("Microseconds a token", ["Language", "Segmenting", "Parsing", "Ratio"], times)
    headings = ["Sentences", "English rules", "Learnt", "Gain"]
    print_table("Whole-sentence F1 on raw-dev", ["Language", *headings], sentences)


if __name__ == "__main__":
    launch(main)
