"""Large models, which ship as their difference from a pretrained encoder.

On a model's first use that encoder is downloaded, and the two are merged into one ordinary model
file in the user's cache. `english-large` and the models of `chunkparse-languages` are of this kind.
"""

import hashlib
import logging
import os
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from chunkparse.models.archive import read_archive, write_archive
from chunkparse.support.errors import InputError, ModelError, excerpt
from chunkparse.support.files import check_writable
from chunkparse.support.state import State, StateReader

_LOG = logging.getLogger("chunkparse")
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile)

DIFFERENCE = "encoder_difference"
"""The key of a saved engine that such a model has in place of its encoder."""


class HubWeights(NamedTuple):
    """One revision of a model on the Hugging Face hub, and the SHA-256 of each of its files."""

    name: str
    revision: str
    megabytes: int
    hashes: dict[str, str]


ROBERTA_BASE = HubWeights(
    "FacebookAI/roberta-base",
    "e2da8e2f811d1448a5b465c236feacd80ffbac7b",
    500,
    {
        "config.json": "ef0185e2aae6e06c5f105a285006952c340e20c7dbf43c86ec82601b13fc45e9",
        "tokenizer.json": "847bbeab6174d66a88898f729d52fa8d355fafe1bea101cf960dd404581df70e",
        "model.safetensors": "5bde1d28afb363d0103324efeb5afc8b2b397fe5e04beabb9b1ef355255ade81",
    },
)

XLM_ROBERTA_BASE = HubWeights(
    "FacebookAI/xlm-roberta-base",
    "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089",
    1125,
    {
        "config.json": "d66ed8cd4f2a93b358c245e50736fa389ed4f35c0bae7aad0b32abb20c62b579",
        "tokenizer.json": "a898ea75433890f6610f4e470b8ebeb0c21dce5c8dd61f892eb09eb5919d2e2c",
        "model.safetensors": "6fd4797bc397c3b8b55d6bb5740366b57e6a3ce91c04c77f22aafc0c128e6feb",
    },
)

BASES = {base.name: base for base in (ROBERTA_BASE, XLM_ROBERTA_BASE)}
"""All that a difference may start from. A file only chooses among these, by name, so that no file
can say what to download."""


def cache_folder() -> Path:
    return user_cache_path("chunkparse", appauthor=False)


def is_difference(path: Path) -> bool:
    """Return whether a model's file is a difference. One that cannot be read is not."""
    with suppress(*_UNREADABLE), zipfile.ZipFile(path) as archive:
        return any(name.startswith(f"engine/{DIFFERENCE}/") for name in archive.namelist())
    return False


def base_of(state: State, path: Path) -> HubWeights:
    """Return the weights that a difference starts from. `english-large` names none."""
    difference = StateReader(state, f"{path}: ").part("engine").part(DIFFERENCE)
    name = difference.value("base", str) if difference.has("base") else ROBERTA_BASE.name
    if name not in BASES:
        raise ModelError(
            f"this model is a difference from {excerpt(name)}, and chunkparse only downloads "
            f"{' and '.join(BASES)}. Upgrade chunkparse, or ask for the whole model.",
            path,
        )
    return BASES[name]


def merged_path(difference: Path) -> Path:
    """Return where the whole model is kept. Another version of it has another name."""
    return cache_folder() / f"{difference.stem}-{_sha256(difference)[:12]}.model"


def merged_file(difference: Path, base: HubWeights | None = None) -> Path:
    """Return the whole model in the user's cache. If it is missing or damaged, it is made."""
    path = merged_path(difference)
    if _is_sound(path):
        return path
    name = difference.stem
    state = read_archive(difference)
    base = base or base_of(state, difference)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
    except (OSError, InputError):
        # Windows has no variable for that folder.
        other = "" if os.name == "nt" else ", or name another with $XDG_CACHE_HOME"
        raise InputError(
            f"{name} is kept in this folder, which cannot be written. Make it writable{other}.",
            path.parent,
        ) from None
    _LOG.warning(
        f"The first use of {name} downloads {base.name} ({base.megabytes:,} MB) from "
        f"huggingface.co, unless it is in that hub's cache. The merged model is kept as {path}, "
        "and needs no network."
    )
    other_way = (
        f"{name} needs that once. Or save it whole on a machine that has it, with "
        f"chunkparse.load('{name}').save(PATH), and copy that file."
    )
    write_archive(path, whole_state(state, checked_download(base, other_way)), "none")
    return path


def whole_file(path: Path) -> Path:
    """Return the file to load for a model: its own, or the merged one if it is a difference."""
    return merged_file(path) if is_difference(path) else path


def _is_sound(path: Path) -> bool:
    with suppress(*_UNREADABLE), zipfile.ZipFile(path) as archive:
        return archive.testzip() is None
    return False


def whole_state(state: State, base: Path) -> State:
    """Return a model's state with its encoder's difference merged into the weights in a folder."""
    from chunkparse.encoder.difference import merged
    from chunkparse.encoder.pretrained.folder import read_pretrained

    engine = StateReader(state).part("engine")
    encoder = merged(read_pretrained(base, 0), engine.part(DIFFERENCE))
    others = {key: value for key, value in engine.values.items() if key != DIFFERENCE}
    return state | {"engine": others | {"encoder": encoder.state()}}


def checked_download(base: HubWeights, other_way: str = "") -> Path:
    """Return the folder with the files. One with a wrong hash is fetched once more.

    If the download fails, the error ends with `other_way`.
    """
    from chunkparse.encoder.pretrained.hub import download_file

    for file, expected in base.hashes.items():
        for _ in range(2):
            path = download_file(base.name, file, base.revision, other_way)
            if _sha256(path) == expected:
                break
            for wrong in (path.resolve(), path):  # the hub's cache has a file, and a link to it
                with suppress(OSError):
                    wrong.unlink()
        else:
            raise InputError(
                f"the hub's {file} does not have the SHA-256 that it should, so it is not used. "
                "Check any proxy or mirror, and try again.",
                base.name,
            )
    return path.parent


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
