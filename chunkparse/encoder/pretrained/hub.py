"""Downloads a pretrained encoder from the Hugging Face hub, into that library's own cache."""

import logging
import re
from functools import partial
from pathlib import Path

from chunkparse.encoder.pretrained.folder import read_config
from chunkparse.encoder.pretrained.layout import LAYOUT, SHARD_INDEX, WEIGHTS, shard_names
from chunkparse.encoder.pretrained.tokenisers import OPTIONS, tokeniser_class
from chunkparse.support.errors import InputError

HUB_NAME = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*", re.ASCII)

_USE_A_FOLDER = f"Or put its files in a folder, and give that as the encoder. {LAYOUT}"


class MissingHubFile(InputError):
    """The model is on the hub, but lacks the file."""


def download_encoder(name: str) -> Path:
    """The folder that holds a model's files. Those that are in the cache need no network."""
    try:
        return _download_encoder(name, trusts_cache=True)
    except MissingHubFile:
        # The cache remembers that a file was missing, but it may have been added since.
        return _download_encoder(name, trusts_cache=False)


def _download_encoder(name: str, trusts_cache: bool) -> Path:
    """The small files come first, so that a model that we cannot run costs no large download."""
    config = download_file(name, "config.json", trusts_cache=trusts_cache)
    read_config(config, name)
    folder = config.parent
    # The cache names a folder by its commit.
    fetch = partial(download_file, name, revision=folder.name, trusts_cache=trusts_cache)
    try:
        fetch(OPTIONS)
    except MissingHubFile:
        pass
    except InputError:
        if not (folder / WEIGHTS).is_file():
            raise
        logging.getLogger("chunkparse").warning(
            f"warning: {name}: its {OPTIONS} could not be fetched, so the copy in the cache is "
            "used without the options in that file."
        )
    try:
        fetch("tokenizer.json")
    except MissingHubFile:
        fetch("vocab.txt")
    tokeniser_class(folder, name)
    try:
        fetch(WEIGHTS)
    except MissingHubFile as no_weights:
        try:
            index = fetch(SHARD_INDEX)
        except MissingHubFile:
            raise no_weights from None
        for shard in shard_names(index):
            fetch(shard)
    return folder


def download_file(
    name: str,
    file: str,
    revision: str | None = None,
    other_way: str = _USE_A_FOLDER,
    trusts_cache: bool = True,
) -> Path:
    """Fetch one file of a model, with a progress bar. An error ends with `other_way`.

    Unless it `trusts_cache`, the hub is asked for the newest revision, and for a missing file.
    """
    from huggingface_hub import errors, hf_hub_download, try_to_load_from_cache

    try:
        # The cache gives a path, None if it knows nothing, or a mark that there is no such file.
        found = trusts_cache and try_to_load_from_cache(name, file, revision=revision)
        found = found or hf_hub_download(name, file, revision=revision)
    except errors.GatedRepoError:
        cause = (
            "this model on the Hugging Face hub is gated. Accept its terms on its page, and set "
            "HF_TOKEN to your token."
        )
    except (errors.RepositoryNotFoundError, errors.HFValidationError):
        cause = (
            "there is no such file, folder or bundled model, and no public model of this name on "
            "the Hugging Face hub. Check the name, as in FacebookAI/roberta-base."
        )
    except errors.RemoteEntryNotFoundError:
        raise _missing(name, file) from None
    except Exception as error:  # the library passes on the errors of whichever HTTP client it has
        reason = str(error.__cause__ or error).strip().partition("\n")[0].rstrip(".")
        cause = (
            f"its {file} could not be fetched from the Hugging Face "
            f"hub ({reason}). Check the name, the network and the free space, and try again."
        )
    else:
        if not isinstance(found, str):
            raise _missing(name, file)
        return Path(found)
    raise InputError(f"{cause} {other_way}", name)


def _missing(name: str, file: str) -> MissingHubFile:
    pickled = " Pickled weights can run code and are not read." * (file == WEIGHTS)
    cause = f"this model on the Hugging Face hub has no {file}.{pickled} Choose another."
    return MissingHubFile(f"{cause} {_USE_A_FOLDER}", name)
