"""The models that ship with the package, and which file a name stands for."""

import os
from pathlib import Path

from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.resources import bundled

LARGE = "english-large"
BUNDLED_MODELS = ("english", "english-fast", LARGE)
DEFAULT_BUNDLED = "english"
DEFAULT_MODEL = "chunkparse.model"
MODEL_VARIABLE = "CHUNKPARSE_MODEL"


def bundled_model_path(name: str = DEFAULT_BUNDLED) -> Path:
    return bundled("data", "models", f"{name}.model")


def installed(name: str = DEFAULT_BUNDLED) -> Path:
    """Return the file to load for a bundled model. For english-large, that may mean a download."""
    if not bundled_model_path(name).exists():
        raise InputError(
            f"the bundled model {name} is missing from this install. "
            "Install chunkparse again, or name another model."
        )
    if name == LARGE:
        from chunkparse.models.large import merged_file

        return merged_file(bundled_model_path(name))
    return bundled_model_path(name)


def model_path(given: str | os.PathLike[str]) -> Path:
    """A path as it is, or a bundled model's. A file of that name comes first; a folder does not."""
    name = os.fspath(given)
    refuse_other_parsers_model(name)
    if Path(name).absolute() == bundled_model_path(LARGE):
        return installed(LARGE)
    return installed(name) if name in BUNDLED_MODELS and not Path(name).is_file() else Path(name)


def refuse_other_parsers_model(name: str) -> None:
    """Scripts that are ported from benepar still name its models."""
    if name.startswith("benepar_") and not Path(name).exists():
        raise UsageError(
            f"{name} is a model of benepar, which chunkparse cannot read. Give english, "
            "english-large, which is nearest to it in accuracy, or a file from 'chunkparse train'."
        )


def model_name(path: Path) -> str:
    """What to call a model in a report: a bundled one's name, or else its path."""
    if path.parent.name == "chunkparse" and path.name.startswith(f"{LARGE}-"):  # in the cache
        return LARGE
    return path.stem if path == bundled_model_path(path.stem) else str(path)


def default_model_path() -> Path:
    """The model that commands use when they are given none."""
    if given := os.environ.get(MODEL_VARIABLE):
        if not (path := model_path(given).expanduser()).exists():
            raise InputError(f"${MODEL_VARIABLE} is {given!r}, which does not exist. Fix it.")
        return path
    return Path(DEFAULT_MODEL) if Path(DEFAULT_MODEL).exists() else installed()
