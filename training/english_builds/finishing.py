"""The last steps for a neural model: its confidences and its function tags."""

from collections.abc import Sequence
from dataclasses import replace

from english_trees.corpora import RETYPED_PERIOD, EnglishTrees

from chunkparse import Model, Tree
from chunkparse.annotators.function_tagger import train_function_tagger
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.protocol import phrase_vectors_of
from chunkparse.support.threads import TrainingContext


def finished(
    model: Model,
    trees: EnglishTrees,
    held_out: Sequence[Tree],
    with_function_tags: Sequence[Tree],
    context: TrainingContext,
) -> Model:
    """Calibrate the model, and give it a function tagger that reads its encoder's vectors.

    The confidences are fitted to the held-out trees as MASC's annotators made them, since no user's
    trees follow our conventions as closely as the repaired ones do. A tree of which a retyped copy
    was trained on is left out.
    """
    engine = model.engine
    assert isinstance(engine, NeuralCascade)
    copied = {tree.source for tree in trees.masc[RETYPED_PERIOD // 2 :: RETYPED_PERIOD]}
    places = dict.fromkeys(tree.source for tree in held_out if tree.source not in copied)
    annotated = [
        replace(tree, spans=tuple(s for s in tree.spans if s.label in engine.labels.codes))
        for tree in filter(None, map(trees.as_annotated.get, places))
    ]
    engine = engine.calibrated(annotated, context)
    tagger = train_function_tagger(with_function_tags, None, context, phrase_vectors_of(engine))
    return replace(model, engine=engine, function_tagger=tagger)
