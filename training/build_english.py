"""Builds the bundled model `english`. Run it again after an interruption, and it goes on.

The first round tunes the lowest layers of MiniLM. Its feed-forward layers are then made narrower,
and a short second round makes up for the loss.
"""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from english_builds.finishing import finished
from english_builds.narrowing import narrowed
from english_builds.script import build_options, building
from english_builds.taught_text import taught_trees, taught_variations
from english_trees.corpora import EnglishTrees

from chunkparse import Model, Tree, load
from chunkparse.encoder.smoothing import smoothly_quantised
from chunkparse.engines.cascade.neural.batching import held_out
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.models.large import HubWeights, checked_download
from chunkparse.models.pretrained import EncoderLocation
from chunkparse.models.recipes import read_recipe
from chunkparse.models.training import train_recipe
from chunkparse.support.threads import TrainingContext

MINILM = HubWeights(
    "sentence-transformers/all-MiniLM-L12-v2",
    "a50ef00143b4d5391434df20ae11632588ac25be",
    134,
    {
        "config.json": "bc451f333af67312ba0de5018ef1c9ba663cb18549443e568f0bd35262dc1c48",
        "tokenizer.json": "be50c3628f2bf5bb5e3a7f17b1f74611b2561a3a27eeab05e5aa30f411572037",
        "model.safetensors": "d2d541e5f101695ae495eacd867a8d025ecfe8f9674fb23aa6cf93cdb60a5542",
    },
)


FIRST_ROUND = {"neural.epochs": 2, "neural.encoder_rate": 0.0003, "neural.head_rate": 0.0012}
"""Where the first round differs from the recipe. Its second epoch has only the gold trees."""

_SAMPLE_PERIOD = 150  # one taught tree in so many shows which units are needed


def tuned(
    background: list[Tree],
    trees: EnglishTrees,
    start: EncoderLocation | Path,
    settings: Mapping[str, object],
    context: TrainingContext,
) -> Model:
    """Tune an encoder on the teacher's trees, which are the background, and on the gold ones."""
    training = [*background, *trees.general, *trees.variations]
    encoder = start if isinstance(start, Path) else start.name
    fixed = {"encoder": encoder, "training.background": len(background)}
    recipe = read_recipe("english-neural", {**settings, **fixed})
    if isinstance(start, EncoderLocation):
        recipe = replace(recipe, config=replace(recipe.config, pretrained=start))
    model = train_recipe(training, recipe, context)
    unseen = [training[number] for number in held_out(training, len(background))[0]]
    return finished(model, trees, unseen, trees.masc, context)


def write_narrowed(wide: Path, narrow: Path, units: int, sample: list[Tree]) -> None:
    engine = load(wide).engine
    state = read_archive(wide)
    assert isinstance(engine, NeuralCascade)
    encoder = smoothly_quantised(narrowed(engine.network.weights, units, sample), sample)
    state["engine"]["encoder"] = encoder.state()
    write_archive(narrow, state)


def build(arguments: argparse.Namespace, context: TrainingContext) -> Model:
    corpora = arguments.corpora
    work = arguments.work
    settings = dict(arguments.set)
    trees = EnglishTrees.read(corpora)
    taught = taught_trees(corpora, work, context)
    background = [*taught, *taught_variations(taught)]
    if not (wide := work / "english-wide.model").exists():
        start = EncoderLocation(MINILM.name, checked_download(MINILM))
        first = replace(context, checkpoint=wide.with_suffix(".checkpoint"))
        tuned(background, trees, start, {**settings, **FIRST_ROUND}, first).save(wide)
    if not (narrow := work / f"english-{arguments.units}-units.model").exists():
        write_narrowed(wide, narrow, arguments.units, taught[::_SAMPLE_PERIOD])
    return tuned(background[::3], trees, narrow, settings, context)


def main() -> None:
    options = build_options(__doc__, "english")
    options.add_argument("--units", type=int, default=768, help="of each feed-forward layer")
    with building(arguments := options.parse_args()) as context:
        build(arguments, context).save(arguments.output)


if __name__ == "__main__":
    main()
