"""Work on a batch, in a form that can go to another process."""

import io
import pickle
from collections.abc import Callable
from dataclasses import fields
from operator import attrgetter
from typing import Any, Protocol, TypeAlias

from chunkparse.trees.span import Span
from chunkparse.trees.tree import Sentence, Tree

Loader: TypeAlias = Callable[[bytes], Any]
"""Opens a model file in another process. It travels as a pickle."""

Call: TypeAlias = Callable[[Any, Any], Any]
"""Takes what a `Loader` gave, and a batch. It travels as a pickle too."""


class Workers(Protocol):
    """Other processes or machines that hold a copy of a model."""

    def answer(self, call: Call, batch: Any) -> Any:
        """What the call gives on one of them. Many threads wait here at once."""
        ...

    def capacity(self) -> int:
        """How many batches under way would keep them all busy just now."""
        ...


def _by_constructor(kind: type) -> Callable[[Any], tuple[type, Any]]:
    values = attrgetter(*(field.name for field in fields(kind)))
    return lambda instance: (kind, values(instance))


class _Pickler(pickle.Pickler):
    # Left alone, a frozen dataclass with slots looks its fields up anew for every instance.
    dispatch_table = {kind: _by_constructor(kind) for kind in (Sentence, Span, Tree)}  # noqa: RUF012


def pack(value: object) -> bytes:
    """Sentences or trees as a pickle, for our own processes only."""
    stream = io.BytesIO()
    _Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()
