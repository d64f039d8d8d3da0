"""The short steps of a build, after tuning: rounding, calibration, the segmenter and annotators."""

from collections.abc import Sequence

from chunkparse import Model, Tree
from chunkparse.annotators.function_tagger import FunctionTagger, train_function_tagger
from chunkparse.annotators.lemmas.learning import learn_lemmatiser
from chunkparse.encoder.difference import difference_state, merged
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.smoothing import input_scales
from chunkparse.encoder.splitters import SPACELESS
from chunkparse.encoder.weights import EncoderWeights
from chunkparse.encoder.word_pieces import is_spaceless
from chunkparse.engines.cascade.neural.batching import TrainingSplit
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.network import CascadeNetwork
from chunkparse.engines.protocol import phrase_vectors_of
from chunkparse.models.large import DIFFERENCE, XLM_ROBERTA_BASE, checked_download
from chunkparse.models.model import row_of
from chunkparse.models.recipes import Recipe
from chunkparse.models.row_file import row_state
from chunkparse.models.training import corpus_counts
from chunkparse.segmenting.training import train_segmenter
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from language_builds.table import Language
from language_builds.tuning import TunedArrays

_ADAPTER_STEPS = 15
"""That is five bits. The adapters are half of the file, which must stay under 8 MB."""
_FUNCTION_TAGGER_BYTES = 500_000
_FUNCTION_TAGGER_TOKENS = 250_000
"""The encoder has to read all that the function tagger learns from."""


def difference_model(
    language: Language,
    trees: Sequence[Tree],
    training: Sequence[Tree],
    recipe: Recipe,
    tuned: TunedArrays,
    context: TrainingContext,
) -> State:
    """Return the whole model's state, with only the difference for its encoder.

    `trees` are the treebank's own, and `training` are those that the encoder was tuned on.
    """
    difference, encoder = _difference(tuned, training)
    # The rest is fitted to the very encoder that users will have after their merge.
    network = CascadeNetwork.of(Inventory.of(training), encoder, tuned.output_layers)
    engine = NeuralCascade.of(network, recipe.config)
    split = TrainingSplit.of(training, 0, recipe.config.settings.search.max_length)
    engine = engine.calibrated(split.held_out, context)
    parts = (train_segmenter(trees), learn_lemmatiser(list(training)))
    model = Model(
        engine,
        recipe,
        corpus_counts(trees),
        function_tagger=_function_tagger(engine, training, recipe, context),
        language=language.code,
        parts=tuple(part for part in parts if part is not None),
    )
    state = row_state(row_of(model))
    del state["engine"]["encoder"]
    state["engine"][DIFFERENCE] = difference
    return state


def _difference(tuned: TunedArrays, training: Sequence[Tree]) -> tuple[State, EncoderWeights]:
    """Return the difference as it is saved, and the encoder that merging it gives."""
    base = read_pretrained(checked_download(XLM_ROBERTA_BASE), 0)
    difference: State = {"base": XLM_ROBERTA_BASE.name}
    # Tuning chose its word pieces by the same test.
    if is_spaceless(training):
        base = base.spaceless()
        difference[SPACELESS] = True
    scales = input_scales(base.with_changes(tuned.encoder), training)
    difference |= difference_state(tuned.encoder, scales, _ADAPTER_STEPS)
    return difference, merged(base, StateReader(difference))


def _function_tagger(
    engine: NeuralCascade, training: Sequence[Tree], recipe: Recipe, context: TrainingContext
) -> FunctionTagger | None:
    if not any(span.function_tags for tree in training for span in tree.spans):
        return None
    tokens = sum(len(tree.tokens) for tree in training)
    # An odd period takes both originals and typed copies, which stand side by side.
    period = tokens // _FUNCTION_TAGGER_TOKENS | 1
    return train_function_tagger(
        training[::period],
        recipe.config.files.get("heads"),
        context,
        phrase_vectors_of(engine),
        _FUNCTION_TAGGER_BYTES,
    )
