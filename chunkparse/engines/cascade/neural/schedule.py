"""Chooses the tuning settings that a recipe leaves at "auto", by the encoder and the treebank."""

from dataclasses import replace
from typing import Any

from chunkparse.encoder.weights import EncoderWeights
from chunkparse.engines.cascade.neural.settings import TuningSettings
from chunkparse.support.settings import AUTO

# What suits the bundled encoder on the Penn sample. The rest is scaled from here.
_EPOCHS = 6
_WORDS = 80_000
_RATE = 2e-4
_HIDDEN = 384

_FEWEST_EPOCHS = 3
_MOST_EPOCHS = 6


def chosen_settings(given: TuningSettings, encoder: EncoderWeights, words: int) -> TuningSettings:
    """The settings with a number for each "auto", for a treebank of so many words."""
    # A larger treebank gives enough steps in fewer epochs.
    epochs = min(max(round(_EPOCHS * (_WORDS / words) ** 0.25), _FEWEST_EPOCHS), _MOST_EPOCHS)
    # Adam moves every weight by about the rate, so a wider layer's output moves further.
    rate = _RATE * min(_HIDDEN / encoder.hidden, 1)
    # An adapter starts at zero and has few weights, so it needs larger steps.
    rate *= 5 if given.adapter_rank else 1
    # Freezing a third of a large encoder saves a quarter of the time. But one that ignores case
    # learns of it through `shapes`, which lies below all its layers.
    split = encoder.word_pieces.splitter.split
    tells_case = split("A") != split("a")
    frozen = encoder.layers // 3 if encoder.hidden > _HIDDEN and tells_case else 0
    chosen: dict[str, Any] = {"epochs": epochs, "encoder_rate": rate, "frozen_layers": frozen}
    return replace(given, **{key: v for key, v in chosen.items() if getattr(given, key) == AUTO})
