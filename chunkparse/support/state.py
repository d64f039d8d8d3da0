"""A trained part as plain data, and checked access to such data when it comes from a file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from chunkparse.support.errors import ModelError

State: TypeAlias = dict[str, Any]
"""Names to JSON values, numpy arrays, further states, or lists of states."""

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class StateReader:
    """A state that nobody vouches for. Kernels check no bounds, so every value is checked here."""

    values: Mapping[str, Any]
    path: str = ""

    def require(self, holds: object, what: str) -> None:
        """Refuse the model unless a fact about it holds."""
        if not holds:
            raise self.refusal(what)

    def refusal(self, what: str) -> ModelError:
        return ModelError(f"{self.path}{what}")

    def has(self, name: str) -> bool:
        return self.values.get(name) is not None

    def value(self, name: str, kind: type[_Value]) -> _Value:
        found: Any = self.values.get(name)
        self.require(type(found) is kind, f"{name} is missing or is no {kind.__name__}")
        return found

    def strings(self, name: str) -> list[str]:
        found = self.value(name, list)
        self.require(all(type(item) is str for item in found), f"{name} must hold strings")
        return found

    def part(self, name: str) -> "StateReader":
        return StateReader(self.value(name, dict), f"{self.path}{name}/")

    def parts(self, name: str) -> list["StateReader"]:
        found = self.value(name, list)
        self.require(all(type(item) is dict for item in found), f"{name} must hold objects")
        return [StateReader(item, f"{self.path}{name}/{n}/") for n, item in enumerate(found)]

    def array(
        self,
        name: str,
        dtype: DTypeLike | tuple[DTypeLike, ...],
        shape: tuple[int | None, ...],
        *,
        least: float | None = None,
        below: float | None = None,
    ) -> NDArray[Any]:
        """An array of this type and shape (None: any length), with no NaN and values in range."""
        found = self.value(name, np.ndarray)
        types = dtype if isinstance(dtype, tuple) else (dtype,)
        self.require(any(found.dtype == np.dtype(t) for t in types), f"{name} has the wrong type")
        self.require(
            found.ndim == len(shape)
            and all(want in (None, got) for want, got in zip(shape, found.shape, strict=True)),
            f"{name} has the wrong shape",
        )
        if found.size:
            self.require(found.dtype.kind != "f" or not np.isnan(found).any(), f"{name} holds NaN")
            self.require(least is None or found.min().item() >= least, f"{name} is out of range")
            self.require(below is None or found.max().item() < below, f"{name} is out of range")
        return np.ascontiguousarray(found)

    def offsets(self, name: str, groups: int, total: int) -> NDArray[np.int64]:
        """Where each of `groups` consecutive groups starts among `total` items, then `total`."""
        found = self.array(name, np.int64, (groups + 1,), least=0, below=total + 1)
        self.require(
            found[0] == 0 and found[-1] == total and (np.diff(found) >= 0).all(),
            f"{name} does not cover its items in order",
        )
        return found
