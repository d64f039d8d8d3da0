"""What a model's file holds: its row of parts, gathered for saving and checked on loading."""

import io
import os
from dataclasses import replace
from pathlib import Path

from chunkparse.engines.protocol import phrase_width_of
from chunkparse.models.archive import damaged, read_archive, write_state
from chunkparse.models.bundled import LARGE, is_bundled
from chunkparse.models.engines import engine_class
from chunkparse.models.english_lemmatiser import english_lemmatiser
from chunkparse.models.parts import read_part
from chunkparse.models.recipes import Recipe
from chunkparse.models.row import Row
from chunkparse.support.errors import ChunkparseError, ModelError
from chunkparse.support.libraries import LibraryError
from chunkparse.support.state import State, StateReader

_OWN_KEYS = ("format", "format_version", "recipe", "corpus", "engine", "language")
"""Every other key of the file is a part's."""


def row_state(row: Row) -> State:
    """Return all that the file keeps."""
    state: State = {
        "recipe": row.recipe.state(),
        "corpus": dict(row.corpus),
        "engine": row.engine.state(),
    }
    if row.language:
        state["language"] = row.language
    for part in row.parts:
        state[part.saved_as] = part.state()
    return state


def row_bytes(row: Row) -> bytes:
    """Return the file, as another process is sent it."""
    stream = io.BytesIO()
    write_state(stream, row_state(row))
    return stream.getvalue()


def row_from_bytes(data: bytes) -> Row:
    """Open what `row_bytes` gave."""
    return read_row("the model", data)


def read_row(
    path: str | os.PathLike[str], data: bytes | None = None, bundled: bool | None = None
) -> Row:
    """Open a model file and check all of it. `data` is its bytes, if they have been read.

    `bundled` says whether it is one of our English models. A worker on another machine has to be
    told, since the path means nothing there.
    """
    if bundled is None:
        bundled = is_bundled(Path(path).absolute())
    state = read_archive(path, data)
    saved_engine = state.get("engine")
    if isinstance(saved_engine, dict) and "encoder_difference" in saved_engine:
        # Only english-large does not name the encoder that it starts from.
        difference = saved_engine["encoder_difference"]
        name = Path(path).stem if isinstance(difference, dict) and "base" in difference else LARGE
        raise ModelError(
            f"this holds only what differs from a pretrained encoder. Ask for {name} by its "
            f"name, or save it whole with chunkparse.load('{name}').save(PATH).",
            path,
        )
    try:
        row = row_of_state(state)
    except LibraryError as error:
        raise LibraryError(str(error), path) from None
    except ChunkparseError as error:
        raise damaged(path, str(error).rstrip(".")) from None
    if bundled:
        # These files were released before a model had a language or a lemmatiser.
        return replace(row, language="en", parts=(*row.parts, english_lemmatiser()))
    return row


def row_of_state(state: State) -> Row:
    """Make the row again from what `row_state` gave. Each part checks its own share."""
    reader = StateReader(state)
    recipe = Recipe.load(reader.part("recipe"))
    counts = reader.part("corpus")
    corpus = {name: counts.value(name, int) for name in ("sentences", "tokens", "phrases")}
    engine = engine_class(recipe.engine).load(reader.part("engine"), recipe.config)
    language = reader.value("language", str) if reader.has("language") else None
    phrase_width = phrase_width_of(engine)
    keys = [key for key in state if key not in _OWN_KEYS and reader.has(key)]
    parts = tuple(read_part(key, reader, phrase_width) for key in keys)
    return Row(engine, recipe, corpus, language, parts)
