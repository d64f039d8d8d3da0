"""Builds models of `chunkparse-languages`. Run it again after an interruption, and it goes on."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from english_builds.script import reporting
from language_builds.finishing import difference_model
from language_builds.table import Language, read_languages
from language_builds.tuning import tuned_arrays

from chunkparse.models.archive import write_archive
from chunkparse.models.large import XLM_ROBERTA_BASE
from chunkparse.models.preprocessing import with_induced_heads, within_limits
from chunkparse.models.recipes import read_recipe
from chunkparse.support.state import State
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.joined_words import joins_words, with_typed_copies

MOST_BYTES = 8_000_000
_PACKAGE = Path(__file__).parents[1] / "data/languages/chunkparse_languages"


def build(language: Language, corpora: Path, work: Path, context: TrainingContext) -> State:
    """Tune xlm-roberta-base on a language's treebank, and return the model as a difference."""
    trees = language.trees(corpora / language.train)
    trees = within_limits([tree for tree in trees if tree.tokens])
    recipe = read_recipe("neural", {**language.settings, "encoder": XLM_ROBERTA_BASE.name})
    recipe = with_induced_heads(recipe, trees)
    # People type with spaces what some treebanks join with `_`, so the parser learns both.
    training = with_typed_copies(trees) if joins_words(trees) else trees
    context = replace(context, checkpoint=work / f"{language.name}.checkpoint")
    tuned = tuned_arrays(training, recipe, work / f"{language.name}.tuned.npz", context)
    return difference_model(language, trees, training, recipe, tuned, context)


def main() -> None:
    languages = read_languages()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, help="the folder with languages/ and icon/")
    parser.add_argument("names", nargs="+", choices=list(languages), help="the models to build")
    parser.add_argument("-o", "--output", type=Path, default=_PACKAGE, help="the folder for them")
    parser.add_argument(
        "--work", type=Path, default=Path("build"), help="the folder for work that is under way"
    )
    parser.add_argument("--jobs", type=int, default=-1, help="cores to use; all by default")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    arguments.output.mkdir(parents=True, exist_ok=True)
    too_large = []
    for name in arguments.names:
        path = arguments.output / f"{name}.model"
        with reporting(arguments.jobs, path) as context:
            state = build(languages[name], arguments.corpora, arguments.work, context)
            write_archive(path, state, "small")
            path.with_suffix(".toml").write_text(languages[name].card(), "utf-8")
        if path.stat().st_size > MOST_BYTES:
            too_large.append(name)
    if too_large:
        sys.exit(f"error: over {MOST_BYTES / 1e6:.0f} MB: {', '.join(too_large)}")


if __name__ == "__main__":
    main()
