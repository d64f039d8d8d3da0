"""The lemmatiser that the bundled English models share, in a file of its own beside them."""

from functools import cache, cached_property
from pathlib import Path

from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.models.archive import read_archive, write_archive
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


def write_lemmatiser(path: Path, lemmatiser: Lemmatiser) -> None:
    write_archive(path, {"lemmatiser": lemmatiser.state()})
