"""The memory-based lemmatiser. `lemmatiser.py` says how it works."""

from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.support.state import StateReader


def load_part(reader: StateReader, phrase_width: int | None) -> Lemmatiser:
    """Return the lemmatiser in a model's file. It reads no vectors, so their width is no matter."""
    return Lemmatiser.from_state(reader)
