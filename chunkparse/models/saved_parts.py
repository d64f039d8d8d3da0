"""What a model file holds, and how those parts are gathered for saving and checked on loading."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from chunkparse.engines.protocol import Parser, phrase_vectors_of
from chunkparse.models.archive import damaged, read_archive
from chunkparse.models.engines import engine_class
from chunkparse.models.recipes import Recipe
from chunkparse.support.errors import ChunkparseError, ModelError
from chunkparse.support.state import State, StateReader

if TYPE_CHECKING:  # it needs numba, which a model with a written grammar does not
    from chunkparse.tagging.function_tagger import FunctionTagger


class SavedParts(NamedTuple):
    """The fields of a `Model` that its file keeps, under the same names."""

    engine: Parser
    recipe: Recipe
    corpus: Mapping[str, int]
    function_tagger: "FunctionTagger | None"

    def state(self) -> State:
        recipe, engine = self.recipe.state(), self.engine.state()
        state = {"recipe": recipe, "corpus": dict(self.corpus), "engine": engine}
        if self.function_tagger:
            state["function_tagger"] = self.function_tagger.state()
        return state


def read_parts(path: str | os.PathLike[str], data: bytes | None = None) -> SavedParts:
    """Open a model file and check all of it. `data` is its bytes, if they have been read."""
    reader = StateReader(read_archive(path, data))
    if isinstance(saved := reader.values.get("engine"), dict) and "encoder_difference" in saved:
        raise ModelError(
            "this holds only what differs from a pretrained encoder. Ask for english-large by its "
            "name, or save it whole with chunkparse.load('english-large').save(PATH).",
            path,
        )
    try:
        recipe = Recipe.load(reader.part("recipe"))
        counts = reader.part("corpus")
        corpus = {name: counts.value(name, int) for name in ("sentences", "tokens", "phrases")}
        engine = engine_class(recipe.engine).load(reader.part("engine"), recipe.config)
        tagger = None
        if reader.has("function_tagger"):
            from chunkparse.tagging.function_tagger import FunctionTagger

            tagger = FunctionTagger.load(reader.part("function_tagger"), phrase_vectors_of(engine))
    except ChunkparseError as error:
        raise damaged(path, str(error).rstrip(".")) from None
    return SavedParts(engine, recipe, corpus, tagger)


def engine_from_bytes(data: bytes) -> Parser:
    """Return the engine in a model file, which is all that a worker process needs of it."""
    return read_parts("the model", data).engine
