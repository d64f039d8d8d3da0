"""Models that other distributions publish, through the entry-point group `chunkparse.models`.

An entry point's name is the model's. Its value is a package that holds `NAME.model`, or else
`module:attribute`, where the attribute is the model's path or a function that returns it.
"""

import json
from importlib.metadata import EntryPoint, PackageNotFoundError, distribution, entry_points
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from chunkparse.support.errors import InputError

GROUP = "chunkparse.models"
LANGUAGES_FOLDER = "data/languages"


def published_models() -> dict[str, EntryPoint]:
    """Return each installed model's entry point. Of two with one name, Python's first counts."""
    found: dict[str, EntryPoint] = {}
    for entry in entry_points(group=GROUP):
        found.setdefault(entry.name, entry)
    return found


def published_path(entry: EntryPoint) -> Path:
    """Return the file that an entry point stands for."""
    try:
        if entry.attr is None:
            path = Path(str(files(entry.module).joinpath(f"{entry.name}.model")))
        else:
            value = entry.load()
            path = Path(value() if callable(value) else value)
    except Exception as error:  # it is another author's code, and may raise anything
        raise _broken(entry, f"{type(error).__name__}: {error}") from None
    if not path.is_file():
        raise _broken(entry, f"there is no file {path}")
    return path


def publisher(entry: EntryPoint) -> str:
    """Return the name of the distribution that has this entry point."""
    return entry.dist.name if entry.dist else entry.module


def _broken(entry: EntryPoint, cause: str) -> InputError:
    return InputError(
        f"{publisher(entry)} offers the model {entry.name}, but cannot give it ({cause}). "
        f"Install {publisher(entry)} again."
    )


def languages_install_advice() -> str:
    """Return how to install `chunkparse-languages` from where chunkparse itself came from.

    An installer records that place in `direct_url.json`, as PEP 610 describes.
    """
    try:
        origin = json.loads(distribution("chunkparse").read_text("direct_url.json") or "{}")
    except (PackageNotFoundError, ValueError):
        origin = {}
    url = origin.get("url", "")
    if "vcs_info" in origin:
        vcs = origin["vcs_info"]
        address = f"{vcs['vcs']}+{url}@{vcs['commit_id']}#subdirectory={LANGUAGES_FOLDER}"
        return f'Run: pip install "{address}"'
    if "dir_info" in origin:
        folder = Path(url2pathname(urlsplit(url).path), LANGUAGES_FOLDER)
        if folder.is_dir():
            return f'Run: pip install "{folder}"'
    return f"In a clone of chunkparse's repository, run: pip install ./{LANGUAGES_FOLDER}"
