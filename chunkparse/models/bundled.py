"""The models that have names, bundled or published, and which file a name stands for."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.resources import bundled

LARGE = "english-large"
BUNDLED_MODELS = ("english", "english-fast", LARGE)
DEFAULT_BUNDLED = "english"
DEFAULT_MODEL = "chunkparse.model"
MODEL_VARIABLE = "CHUNKPARSE_MODEL"

LANGUAGE_MODELS = {
    "es": "spanish",
    "fr": "french",
    "de": "german",
    "nl": "dutch",
    "ja": "japanese",
    "is": "icelandic",
    "id": "indonesian",
}
"""The models of the distribution `chunkparse-languages`, by their ISO 639-1 codes."""
MODELS_BY_LANGUAGE = {"en": "english", **LANGUAGE_MODELS}
"""The model to suggest for text in each language."""

_NAME = re.compile(r"[\w-]+")
_MERGED = re.compile(r"(?P<name>[\w-]+)-[0-9a-f]{12}\.model")
"""The file that `large.merged_path` names, in the cache's folder."""


def bundled_model_path(name: str = DEFAULT_BUNDLED) -> Path:
    return bundled("data", "models", f"{name}.model")


def is_model_name(name: str) -> bool:
    """Return whether it names a model that is bundled or published, or one of our languages."""
    return name in BUNDLED_MODELS or name in LANGUAGE_MODELS.values() or bool(_published(name))


def installed(name: str = DEFAULT_BUNDLED) -> Path:
    """Return the file to load for a model's name. For a large model, that may mean a download."""
    if name in BUNDLED_MODELS:
        path = bundled_model_path(name)
        if not path.exists():
            raise InputError(
                f"the bundled model {name} is missing from this install. "
                "Install chunkparse again, or name another model."
            )
        if name != LARGE:
            return path
    else:
        path = _published(name) or _not_installed(name)
    from chunkparse.models.large import whole_file

    return whole_file(path)


def _published(name: str) -> Path | None:
    """Return the file of the model that another distribution offers under this name, if any."""
    # Looking through the installed distributions takes time, which a plain path is spared.
    if not _NAME.fullmatch(name):
        return None
    from chunkparse.models.published import published_models, published_path

    entry = published_models().get(name)
    return published_path(entry) if entry else None


def _not_installed(name: str) -> NoReturn:
    from chunkparse.models.published import languages_install_advice

    raise InputError(
        f"the model {name} comes with chunkparse-languages, which is not installed or is too old. "
        f"{languages_install_advice()}"
    )


def model_path(given: str | os.PathLike[str]) -> Path:
    """Return a path as it is, or a named model's file. A file of that name comes first.

    A folder does not, since a treebank's folder may well be called `french`.
    """
    name = os.fspath(given)
    refuse_other_parsers_model(name)
    if Path(name).absolute() == bundled_model_path(LARGE):
        return installed(LARGE)
    if not Path(name).is_file() and is_model_name(name):
        return installed(name)
    return Path(name)


def refuse_other_parsers_model(name: str) -> None:
    """Scripts that are ported from benepar still name its models."""
    if name.startswith("benepar_") and not Path(name).exists():
        raise UsageError(
            f"{name} is a model of benepar, which chunkparse cannot read. Give english, "
            "english-large, which is nearest to it in accuracy, or a file from 'chunkparse train'."
        )


def is_bundled(path: Path) -> bool:
    """Return whether a file is one of the English models that come with chunkparse."""
    name = _merged_name(path) or (path.stem if path == bundled_model_path(path.stem) else None)
    return name in BUNDLED_MODELS


def model_name(path: Path) -> str:
    """Return what to call a model in a report: its name if it has one, or else its path."""
    if merged := _merged_name(path):
        return merged
    if is_bundled(path):
        return path.stem
    with suppress(InputError):
        if path.is_absolute() and path == _published(path.stem):
            return path.stem
    return str(path)


def _merged_name(path: Path) -> str | None:
    """Return the name of a large model, if this is its merged file."""
    found = _MERGED.fullmatch(path.name)
    if found is None:
        return None
    from chunkparse.models.large import cache_folder

    return found["name"] if path.parent == cache_folder() else None


def default_model_path() -> Path:
    """The model that commands use when they are given none."""
    if given := os.environ.get(MODEL_VARIABLE):
        if not (path := model_path(given).expanduser()).exists():
            raise InputError(f"${MODEL_VARIABLE} is {given!r}, which does not exist. Fix it.")
        return path
    return Path(DEFAULT_MODEL) if Path(DEFAULT_MODEL).exists() else installed()
