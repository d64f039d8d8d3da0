"""Opens the lemmatiser in a model's file, without the parser."""

from functools import lru_cache
from pathlib import Path

from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.models.archive import damaged, read_archive
from chunkparse.models.bundled import is_bundled
from chunkparse.models.english_lemmatiser import english_lemmatiser
from chunkparse.support.errors import ModelError
from chunkparse.support.state import StateReader


def read_lemmatiser(path: Path) -> Lemmatiser | None:
    """Return the model's lemmatiser, or None if it has none."""
    if is_bundled(path.absolute()):
        return english_lemmatiser()
    reader = StateReader(read_archive(path))
    if not reader.has(Lemmatiser.saved_as):
        return None
    try:
        return Lemmatiser.from_state(reader.part(Lemmatiser.saved_as))
    except ModelError as error:
        raise damaged(path, error) from None


@lru_cache(maxsize=1)
def lemmatiser_of_run(path: Path, run: str) -> Lemmatiser | None:
    """Read a lemmatiser once in each process of a run. A later run sees a file that has changed."""
    return read_lemmatiser(path)
