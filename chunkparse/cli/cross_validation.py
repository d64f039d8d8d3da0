"""`evaluate --folds`: trains and scores recipes on the folds of one treebank."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from chunkparse.cli.terminal import plain_warnings, tell
from chunkparse.models.engines import takes
from chunkparse.models.model import Model
from chunkparse.models.recipes import DEFAULT_RECIPE, Recipe, parse_override, read_recipe
from chunkparse.models.training import train_recipe
from chunkparse.scoring.cross_validation import CrossValidation
from chunkparse.scoring.evaluation import Evaluation
from chunkparse.scoring.parameters import Parameters
from chunkparse.support.errors import UsageError
from chunkparse.support.text import count
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Tree


def check_options(
    folds: int | None, only_with: Mapping[str, Any], never_with: Mapping[str, Any]
) -> None:
    """Refuse the options that were given, and would have no effect with or without `--folds`."""
    for option, value in (only_with if folds is None else never_with).items():
        if value and folds is None:
            raise UsageError(f"{option} is for cross-validation. Add --folds N, or leave it out.")
        if value:
            raise UsageError(f"--folds trains its own models here. Leave out {option}, or --folds.")


def read_recipes(
    names: Sequence[str] | None, settings: Sequence[str] | None, encoding: str | None
) -> dict[str, Recipe]:
    overrides = dict(map(parse_override, settings or ()))
    recipes = {name: read_recipe(name, overrides, encoding) for name in names or [DEFAULT_RECIPE]}
    for name, recipe in recipes.items():
        if "treebank" not in takes(recipe.engine):
            raise UsageError(
                f"the recipe {name} does not learn from trees, so it has no use for --folds. "
                "Train it, and give the model to -m."
            )
    if len(set(map(_background, recipes.values()))) > 1:
        raise UsageError(
            "the recipes differ in training.background, so they would be scored on different "
            "trees. Give them the same."
        )
    return recipes


def _background(recipe: Recipe) -> int:
    return getattr(getattr(recipe.config.settings, "training", None), "background", 0)


def cross_validate(
    recipes: Mapping[str, Recipe],
    gold: Sequence[Tree],
    folds: int,
    test: Callable[[str, Model, Sequence[Tree]], Evaluation],
    context: TrainingContext,
    *,
    parameters: Parameters | None,
    curve: bool,
    function_tags: bool,
) -> list[Evaluation]:
    background = max(map(_background, recipes.values()))
    validation = CrossValidation(gold[background:], folds, parameters, gold[:background])
    if background:
        tell(f"Training always on {count(background, 'tree')} of background, and scoring the rest.")

    def run(name: str, recipe: Recipe) -> Evaluation:
        def train_and_test(training: Sequence[Tree], held_out: Sequence[Tree]) -> Evaluation:
            model = train_recipe(training, recipe, context, function_tags=function_tags)
            return test(name, model, held_out)

        return validation.run(name, train_and_test, curve, context.progress)

    with plain_warnings(once=True):
        return [run(name, recipe) for name, recipe in recipes.items()]
