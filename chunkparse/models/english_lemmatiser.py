"""The lemmatiser that the bundled English models share, in a file of its own beside them."""

import os
from functools import cache, cached_property
from pathlib import Path

from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.models.bundled import BUNDLED_MODELS, model_name
from chunkparse.support.resources import bundled
from chunkparse.support.state import StateReader

ENGLISH_LEMMATISER = bundled("data", "models", "english.lemmatiser")


class _SharedLemmatiser(Lemmatiser):
    """Its file is read when the first lemma is asked for, or when its model is saved."""

    def __init__(self) -> None:
        super().__init__(b"")

    @cached_property
    def packed(self) -> bytes:
        reader = StateReader(read_archive(ENGLISH_LEMMATISER))
        return Lemmatiser.from_state(reader.part("lemmatiser")).packed


@cache
def english_lemmatiser() -> Lemmatiser:
    return _SharedLemmatiser()


def shares_english_lemmatiser(path: str | os.PathLike[str]) -> bool:
    """Return whether a file is that of a bundled English model."""
    return model_name(Path(path).absolute()) in BUNDLED_MODELS


def write_lemmatiser(path: Path, lemmatiser: Lemmatiser) -> None:
    write_archive(path, {"lemmatiser": lemmatiser.state()})
