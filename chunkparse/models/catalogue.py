"""What `chunkparse models` tells of each model that has a name. It opens and downloads none."""

import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from chunkparse.models.archive import read_archive
from chunkparse.models.bundled import BUNDLED_MODELS, bundled_model_path
from chunkparse.models.large import base_of, is_difference, merged_path
from chunkparse.models.published import published_models, published_path, publisher
from chunkparse.support.errors import ChunkparseError, InputError


class NamedModel(NamedTuple):
    """One installed model. The fields are the keys of `chunkparse models --json`.

    Attributes:
        name: What -m takes.
        language: Its ISO 639-1 code, if that is known.
        bytes: The size of the installed file.
        download: The pretrained encoder that its first use fetches, if it is a difference.
        download_bytes: About the size of that.
        ready: Whether it needs no download or merge any more.
        terms: The terms on which it may be used.
        credit: Who made what it learnt from.
        distribution: The distribution that installed it.
        path: The installed file.
    """

    name: str
    language: str | None
    bytes: int
    download: str | None
    download_bytes: int
    ready: bool
    terms: str | None
    credit: str | None
    distribution: str
    path: str


def named_models(on_fault: Callable[[ChunkparseError], None]) -> list[NamedModel]:
    """Return the bundled models, and then the published ones. A broken one hides no other."""
    models = []
    for name in BUNDLED_MODELS:
        try:
            models.append(_described(name, bundled_model_path(name), "chunkparse", None))
        except ChunkparseError as error:
            on_fault(error)
    for name, entry in sorted(published_models().items()):
        if name in BUNDLED_MODELS:
            continue
        stated = entry.dist.metadata.json if entry.dist else {}
        licence = stated.get("license_expression") or stated.get("license")
        # The field may hold the whole text of a licence, which starts with its name.
        terms = licence.partition("\n")[0] if isinstance(licence, str) else None
        try:
            models.append(_described(name, published_path(entry), publisher(entry), terms))
        except ChunkparseError as error:
            on_fault(error)
    return models


def _described(name: str, path: Path, distribution: str, licence: str | None) -> NamedModel:
    manifest = read_archive(path, with_arrays=False)
    card = _card(path.with_suffix(".toml"))
    base = base_of(manifest, path) if is_difference(path) else None
    return NamedModel(
        name=name,
        language=manifest.get("language") or card.get("language"),
        bytes=path.stat().st_size,
        download=base.name if base else None,
        download_bytes=base.megabytes * 1_000_000 if base else 0,
        ready=base is None or merged_path(path).exists(),
        terms=card.get("terms", licence),
        credit=card.get("credit"),
        distribution=distribution,
        path=str(path),
    )


def _card(path: Path) -> dict[str, Any]:
    """Return what a model's publisher says of it, in the TOML file of the same name beside it."""
    if not path.is_file():
        return {}
    try:
        card = tomllib.loads(path.read_text("utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"this card cannot be read ({error}). Write it as TOML.", path) from None
    return {key: str(value) for key, value in card.items()}
