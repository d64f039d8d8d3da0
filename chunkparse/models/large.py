"""`english-large`, which ships as its difference from roberta-base, and is merged on first use."""

import hashlib
import logging
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_cache_path

from chunkparse.support.errors import InputError
from chunkparse.support.files import check_writable
from chunkparse.support.state import State, StateReader

_LOG = logging.getLogger("chunkparse")
_ELSEWHERE = (
    "english-large needs that once. Or save it whole on a machine that has it, with "
    "chunkparse.load('english-large').save(PATH), and copy that file."
)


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
"""It is stated here and not in the model's file, so that no file can name what to download."""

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


def cache_folder() -> Path:
    return user_cache_path("chunkparse", appauthor=False)


def merged_file(difference: Path, base: HubWeights = ROBERTA_BASE) -> Path:
    """Return the whole model in the user's cache. If it is missing or damaged, it is made."""
    path = cache_folder() / f"{difference.stem}-{_sha256(difference)[:12]}.model"
    with suppress(OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile):  # noqa: SIM117
        with zipfile.ZipFile(path) as archive:
            if archive.testzip() is None:
                return path
    from chunkparse.models.archive import read_archive, write_archive

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path)
    except (OSError, InputError):
        raise InputError(
            f"{difference.stem} is kept in this folder, which cannot be written. Make it "
            "writable, or name another with $XDG_CACHE_HOME.",
            path.parent,
        ) from None
    _LOG.warning(
        f"The first use of {difference.stem} downloads {base.name} ({base.megabytes} MB) from "
        f"huggingface.co, unless it is in that hub's cache. The merged model is kept as {path}, "
        "and needs no network."
    )
    write_archive(path, whole_state(read_archive(difference), checked_download(base)), packed=False)
    return path


def whole_state(state: State, base: Path) -> State:
    """Return a model's state with its encoder's difference merged into the weights in a folder."""
    from chunkparse.encoder.difference import merged
    from chunkparse.encoder.pretrained.folder import read_pretrained

    engine = StateReader(state).part("engine")
    encoder = merged(read_pretrained(base, 0), engine.part("encoder_difference"))
    others = {key: value for key, value in engine.values.items() if key != "encoder_difference"}
    return state | {"engine": others | {"encoder": encoder.state()}}


def checked_download(base: HubWeights) -> Path:
    """Return the folder with the files. One with a wrong hash is fetched once more."""
    from chunkparse.encoder.pretrained.hub import download_file

    for file, expected in base.hashes.items():
        for _ in range(2):
            path = download_file(base.name, file, base.revision, _ELSEWHERE)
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
