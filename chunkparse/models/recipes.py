"""Recipes: TOML files that name an engine and set its keys."""

import os
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import reduce
from pathlib import Path
from typing import Any, get_args

from chunkparse.engines.protocol import EngineConfig, SubEngine
from chunkparse.formats.io.decoding import read_aside
from chunkparse.models.engines import engine_class
from chunkparse.models.pretrained import ENCODER_KEY, EncoderLocation
from chunkparse.models.text_settings import TextSettings
from chunkparse.support.errors import InputError, UsageError, nearest
from chunkparse.support.files import TextFile
from chunkparse.support.resources import bundled
from chunkparse.support.settings import FileIn, fill, keys
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.support.toml import parse_toml
from chunkparse.trees.tree import Tree

DEFAULT_RECIPE = "memory"
FORMER_NAMES = {"english": "english-fast"}
"""What release 0.2.0 called a shipped recipe, and its name now."""


@dataclass(frozen=True)
class Recipe:
    """A recipe as resolved: every key has a value, and every file has been read."""

    name: str
    engine: str
    config: EngineConfig
    overridden: frozenset[str] = field(default=frozenset(), compare=False)
    """The keys that the user set for this run."""
    text: TextSettings = field(default=TextSettings(), compare=False)
    """The keys that every recipe has, whatever its engine."""

    @property
    def plan(self) -> EngineConfig:
        """The name that `config` had in release 0.1.0."""
        return self.config

    def state(self) -> State:
        return {
            "name": self.name,
            "engine": self.engine,
            "settings": asdict(self.config.settings),
            "files": {key: file.text for key, file in self.config.files.items()},
        }

    @classmethod
    def load(cls, reader: StateReader) -> "Recipe":
        engine = reader.value("engine", str)
        settings: Any = fill(engine_class(engine).Settings, reader.value("settings", dict))
        texts = reader.part("files")
        files = {
            key: TextFile(name, texts.value(key, str)) for key, name, _ in _file_keys(settings)
        }
        return cls(
            reader.value("name", str), engine, EngineConfig(settings, files, _ShippedEngines())
        )


class _ShippedEngines:
    """The `SubEngineFactory` of every recipe."""

    def train(
        self,
        recipe: str,
        settings: Mapping[str, Any],
        trees: Sequence[Tree],
        context: TrainingContext,
    ) -> SubEngine:
        resolved = read_recipe(recipe, settings)
        engine = engine_class(resolved.engine).train(trees, resolved.config, context)
        return SubEngine(engine, resolved.state())

    def load(self, recipe: str, saved_recipe: StateReader, saved_engine: StateReader) -> SubEngine:
        saved = Recipe.load(saved_recipe)
        wanted = read_recipe(recipe).engine
        saved_recipe.require(saved.engine == wanted, f"engine is not {wanted}")
        return SubEngine(engine_class(wanted).load(saved_engine, saved.config), saved.state())


def read_recipe(
    recipe: str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    encoding: str | None = None,
) -> Recipe:
    """A shipped recipe by name, or a TOML file, with some dotted keys set anew."""
    name = FORMER_NAMES.get(str(recipe), str(recipe))
    path = _locate(name, FileIn("training", ".toml"), Path(), "recipe")
    values = parse_toml(read_aside(path, encoding), path)
    engine = values.pop("engine", None)
    if not isinstance(engine, str):
        raise InputError('a recipe starts with its engine, as in: engine = "paper"', path)
    shared = {key: values.pop(key) for key in keys(TextSettings) if key in values}
    try:
        fill(TextSettings, shared)
        kind = engine_class(engine).Settings
        values = asdict(fill(kind, values))
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    changes = flatten(overrides or {})
    for key, value in changes.items():
        if key in keys(TextSettings):
            shared[key] = value
            continue
        if key not in keys(kind):
            hint = nearest(key, keys(kind) | keys(TextSettings))
            raise UsageError(f"unknown recipe key {key!r}. {hint}")
        *tables, last = key.split(".")
        reduce(dict.__getitem__, tables, values)[last] = value
    settings: Any = fill(kind, values)
    files = {}
    for key, name, place in _file_keys(settings):
        found = _locate(name, place, Path() if key in changes else path.parent, f"file for {key}")
        files[key] = TextFile(str(found), read_aside(found, encoding))
        # The model keeps the file's text, and must not depend on where the file was.
        *tables, last = key.split(".")
        reduce(dict.__getitem__, tables, values)[last] = Path(name).name
    pretrained = None
    if source := values.get(ENCODER_KEY):
        pretrained = EncoderLocation.of(source, Path() if ENCODER_KEY in changes else path.parent)
        values[ENCODER_KEY] = pretrained.name
    return Recipe(
        path.stem,
        engine,
        EngineConfig(fill(kind, values), files, _ShippedEngines(), pretrained),
        frozenset(changes),
        fill(TextSettings, shared),
    )


def parse_override(text: str) -> tuple[str, Any]:
    """The key and value of a `--set KEY=VALUE`. What is not a TOML value is a string.

    >>> parse_override("levels.k=3"), parse_override("levels.training=all")
    (('levels.k', 3), ('levels.training', 'all'))
    """
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise UsageError(f"cannot read --set {text!r}. Write KEY=VALUE, as in levels.k=3.")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        return key, float(value) if re.fullmatch(r"-?\.\d+", value) else value


def flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, value in values.items():
        if isinstance(value, Mapping):
            flat.update(flatten(value, f"{prefix}{key}."))
        else:
            flat[prefix + key] = os.fspath(value) if isinstance(value, os.PathLike) else value
    return flat


def _file_keys(settings: Any) -> list[tuple[str, str, FileIn]]:
    """Each key that names a file, with the name. An empty name is no file."""
    return [
        (key, name, place)
        for key, hint in keys(type(settings)).items()
        for place in get_args(hint)
        if isinstance(place, FileIn) and (name := reduce(getattr, key.split("."), settings))
    ]


def _locate(name: str, place: FileIn, folder: Path, what: str) -> Path:
    shipped = {path.stem: path for path in bundled(place.folder).glob(f"*{place.suffix}")}
    if name in shipped:
        return shipped[name]
    path = folder / Path(name).expanduser()
    if path.exists():
        return path
    if path.suffix or len(Path(name).parts) > 1:
        raise InputError(f"there is no such {what}. Check the path.", path)
    raise UsageError(f"unknown {what} {name!r}. {nearest(name, shipped)}")
