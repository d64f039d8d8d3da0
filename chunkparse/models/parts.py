"""How a segmenter or an annotator is found again in a model's file.

A part is saved under a key of its own, `saved_as`, which is also the name of its module in
`segmenting/` or `annotators/`. That module has a function

    def load_part(reader: StateReader, phrase_width: int | None) -> Part

which checks all that it reads. `phrase_width` is the number of a batch's `phrase_columns`, or None
if the model has no encoder. So a new kind of part is listed nowhere, and a file can name no code
but that function in our own modules.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import ClassVar, Protocol

from chunkparse.support.errors import excerpt
from chunkparse.support.state import State, StateReader

_PACKAGES = ("chunkparse.segmenting", "chunkparse.annotators")


class Part(Protocol):
    """A segmenter or an annotator that a model's file keeps."""

    saved_as: ClassVar[str]

    def state(self) -> State: ...


def read_part(key: str, model: StateReader, phrase_width: int | None) -> Part:
    """Return the part that a model's file has under this key."""
    for package in _PACKAGES:
        name = f"{package}.{key}"
        if key.isidentifier() and find_spec(name):
            load_part = getattr(import_module(name), "load_part", None)
            if load_part:
                return load_part(model.part(key), phrase_width)
    raise model.refusal(f"it has an unknown part, {excerpt(key)}")
