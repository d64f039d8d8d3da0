"""Builds the bundled model `english-large`. Run it again after an interruption, and it goes on."""

from dataclasses import replace
from pathlib import Path

from english_builds.finishing import finished
from english_builds.script import build_options, building
from english_trees.corpora import EnglishTrees

from chunkparse import Model
from chunkparse.encoder.difference import difference_state, merged
from chunkparse.encoder.smoothing import input_scales
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.cascade.neural.network import CascadeNetwork
from chunkparse.engines.cascade.neural.training import tune
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.models.large import ROBERTA_BASE, checked_download
from chunkparse.models.model import to_bytes
from chunkparse.models.pretrained import EncoderLocation
from chunkparse.models.recipes import read_recipe
from chunkparse.models.training import corpus_counts
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext


def build(corpora: Path, settings: dict[str, str], context: TrainingContext) -> State:
    """Tune adapters on roberta-base, and return the model with only those for its encoder."""
    trees = EnglishTrees.read(corpora)
    training = [*trees.craft, *trees.general, *trees.variations]
    recipe = read_recipe("english-large", {**settings, "training.background": len(trees.craft)})
    pinned = EncoderLocation(ROBERTA_BASE.name, checked_download(ROBERTA_BASE))
    tuned = tune(training, replace(recipe.config, pretrained=pinned), context)
    scales = input_scales(tuned.start.with_changes(tuned.encoder), training)
    difference = difference_state(tuned.encoder, scales)
    # The rest is fitted to the very encoder that users will have after their merge.
    encoder = merged(tuned.start, StateReader(difference))
    engine = NeuralCascade.of(
        CascadeNetwork.of(tuned.inventory, encoder, tuned.output_layers), recipe.config
    )
    model = Model(engine, recipe, corpus_counts(training))
    model = finished(model, trees, tuned.held_out, trees.masc, context)
    state = read_archive("english-large", to_bytes(model))
    del state["engine"]["encoder"]
    state["engine"]["encoder_difference"] = difference
    return state


def main() -> None:
    arguments = build_options(__doc__, "english-large").parse_args()
    with building(arguments) as context:
        write_archive(arguments.output, build(arguments.corpora, dict(arguments.set), context))


if __name__ == "__main__":
    main()
