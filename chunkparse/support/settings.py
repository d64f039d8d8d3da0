"""Recipe keys: an engine declares them as a frozen dataclass, and this fills and checks it."""

import dataclasses
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import (
    Annotated,
    Any,
    Literal,
    TypeAlias,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from chunkparse.support.errors import UsageError, nearest

_Settings = TypeVar("_Settings")

AUTO = "auto"
Auto: TypeAlias = Literal["auto"]
"""The value of a numeric key that training is to choose."""

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a string"}


@dataclass(frozen=True)
class Between:
    """In `Annotated`, the least and the greatest value of a numeric key."""

    least: float
    most: float


@dataclass(frozen=True)
class Matches:
    """In `Annotated`, a pattern for a string key, and how to say it in words."""

    pattern: str
    wanted: str


@dataclass(frozen=True)
class FileIn:
    """In `Annotated`, marks a key that names a file: a shipped one in `folder`, or a path."""

    folder: str
    suffix: str
    optional: bool = False


def fill(kind: type[_Settings], values: Mapping[str, Any], prefix: str = "") -> _Settings:
    """Build nested settings from nested values. A key that is left out keeps its default."""
    hints = get_type_hints(kind, include_extras=True)
    checked = {}
    for name, value in values.items():
        if name not in hints:
            hint = nearest(prefix + name, keys(kind, prefix))
            raise UsageError(f"unknown recipe key {prefix + name!r}. {hint}")
        checked[name] = _checked(hints[name], value, prefix + name)
    return kind(**checked)


def keys(kind: type, prefix: str = "") -> dict[str, Any]:
    """Every dotted key of a settings class, with its annotation."""
    found = {}
    for name, hint in get_type_hints(kind, include_extras=True).items():
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            found.update(keys(hint, f"{prefix}{name}."))
        else:
            found[prefix + name] = hint
    return found


def _checked(hint: Any, value: Any, key: str) -> Any:
    def refuse(wanted: str) -> UsageError:
        return UsageError(f"recipe key {key} is {value!r}, but must be {wanted}.")

    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        value = _checked(arguments[0], value, key)
        for rule in arguments[1:]:
            if isinstance(rule, Between) and not rule.least <= value <= rule.most:
                raise refuse(f"between {rule.least} and {rule.most}")
            if isinstance(rule, Matches) and not re.fullmatch(rule.pattern, value):
                raise refuse(rule.wanted)
            if isinstance(rule, FileIn) and not (value or rule.optional):
                raise refuse("the name of a file")
        return value
    if origin is Union:  # of a number and AUTO, in that order
        if value == AUTO:
            return value
        try:
            return _checked(arguments[0], value, key)
        except UsageError as error:
            raise UsageError(f"{str(error).removesuffix('.')}, or {AUTO}.") from None
    if origin is Literal:
        if not any(type(value) is type(choice) and value == choice for choice in arguments):
            raise refuse("one of " + ", ".join(map(str, arguments)))
        return value
    if origin is tuple:
        items = value.split(",") if isinstance(value, str) else value
        if not isinstance(items, list | tuple) or not items:
            raise refuse("a list of one or more values")
        return tuple(_checked(arguments[0], item, key) for item in items)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        if not isinstance(value, Mapping):
            raise refuse("a table with the keys " + ", ".join(keys(hint, f"{key}.")))
        return fill(hint, value, f"{key}.")
    if hint is float and type(value) in (int, float) and abs(value) <= sys.float_info.max:
        return float(value)
    if type(value) is not hint or hint is float:
        raise refuse(_KINDS[hint])
    return value


TemplateFile: TypeAlias = Annotated[str, FileIn("features", ".toml")]
HeadRuleFile: TypeAlias = Annotated[str, FileIn("data/head-rules", ".txt")]
Epochs: TypeAlias = Annotated[int, Between(1, 1000)]
Seed: TypeAlias = Annotated[int, Between(0, 2**31)]
EncoderSource: TypeAlias = str
"""Of the key `encoder`: a bundled model's name, a model file, a folder or a name on the Hugging
Face hub. It is empty for none."""
