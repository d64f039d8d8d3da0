"""The models of `chunkparse-languages` on their `dev` trees, from gold tokens and from raw text.

Each model tags for itself. The gold tags are made as coarse as those that the model learnt.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from chunkparse import Model, Tree, load, score
from chunkparse.models.bundled import LANGUAGE_MODELS
from chunkparse.models.large import whole_file
from chunkparse.scoring.function_tags import has_function_tags
from chunkparse.scoring.running_text import GoldText, score_text
from chunkparse.trees.tree import Sentence
from evaluation.common import launch, print_table
from evaluation.parsers import calibration_error, error_cell
from training.language_builds.table import read_languages

_NO_FIGURE = "-"


def lemma_accuracy(gold: Sequence[Tree], parses: Sequence[Tree]) -> float | str:
    """Return the percentage of the gold lemmas that the parses have, ignoring case."""
    right = [
        (found or "").lower() == wanted.lower()
        for tree, parse in zip(gold, parses, strict=True)
        if tree.lemmas and parse.lemmas
        for wanted, found in zip(tree.lemmas, parse.lemmas, strict=True)
        if wanted
    ]
    return 100 * sum(right) / len(right) if right else _NO_FIGURE


def from_tokens(model: Model, dev: Sequence[Tree]) -> list[object]:
    """Return the F1, the tagging accuracy, the ECE, and the scores of function tags and lemmas."""
    parses = list(
        model.parse_many(
            [Sentence(tree.tokens) for tree in dev],
            function_tags=has_function_tags(dev),
            lemmas=any(tree.lemmas for tree in dev),
        )
    )
    scores = score(dev, parses)
    return [
        scores.f1,
        scores.tagging_accuracy,
        error_cell(calibration_error(parses, scores)),
        scores.function_tags["f1"] if scores.function_tags else _NO_FIGURE,
        lemma_accuracy(dev, parses),
    ]


def from_text(model: Model, dev: Sequence[Tree]) -> list[float]:
    """Return the F1 of tokens, sentences and brackets, as `evaluate --raw` gives them."""
    gold = GoldText.of_trees(dev)
    scores = score_text(gold, model.parse_text(gold.text))
    return [scores[unit]["f1"] for unit in ("tokens", "sentences", "brackets")]


def _model(name: str, folder: Path | None) -> Model:
    if folder is None:
        return load(name)
    return load(whole_file(folder / f"{name}.model"))


def main() -> None:
    languages = read_languages()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, help="The folder of corpora.")
    published = list(LANGUAGE_MODELS.values())
    parser.add_argument("--languages", nargs="+", choices=languages, default=published)
    parser.add_argument("--models", type=Path, help="A folder of models that are not installed.")
    arguments = parser.parse_args()
    rows = []
    for name in arguments.languages:
        language = languages[name]
        dev = language.trees(arguments.corpora / language.dev)
        model = _model(name, arguments.models)
        rows.append([f"`{name}`", len(dev), *from_tokens(model, dev), *from_text(model, dev)])
    headings = ["Model", "Trees", "Brackets", "Tags", "ECE", "Function tags", "Lemmas"]
    headings += ["Text: tokens", "Text: sentences", "Text: brackets"]
    print_table("Scores on dev", headings, rows)


if __name__ == "__main__":
    launch(main)
