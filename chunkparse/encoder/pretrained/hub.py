"""Downloads a pretrained encoder from the Hugging Face hub, into that library's own cache."""

import re
from contextlib import suppress
from pathlib import Path

from chunkparse.encoder.pretrained.folder import LAYOUT, read_config
from chunkparse.support.errors import InputError

HUB_NAME = re.compile(r"(\w[\w.-]*/)?\w[\w.-]*", re.ASCII)

_USE_A_FOLDER = f"Or put its files in a folder, and give that as the encoder. {LAYOUT}"


class MissingHubFile(InputError):
    """The model is on the hub, but lacks the file."""


def download_encoder(name: str) -> Path:
    """The folder that holds a model's files. Those that are in the cache need no network.

    The configuration comes first, so that a family that we cannot run costs no large download.
    """
    config = download_file(name, "config.json")
    read_config(config, name)
    revision = config.parent.name  # the cache names a folder by its commit
    try:
        download_file(name, "tokenizer.json", revision)
    except MissingHubFile:
        download_file(name, "vocab.txt", revision)
        with suppress(MissingHubFile):
            download_file(name, "tokenizer_config.json", revision)
    return download_file(name, "model.safetensors", revision).parent


def download_file(
    name: str, file: str, revision: str | None = None, other_way: str = _USE_A_FOLDER
) -> Path:
    """Fetch one file of a model, with a progress bar. An error ends with `other_way`."""
    from huggingface_hub import errors, hf_hub_download, try_to_load_from_cache

    try:
        # The cache gives a path, None if it knows nothing, or a mark that there is no such file.
        found = try_to_load_from_cache(name, file, revision=revision)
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
    pickled = " Pickled weights can run code and are not read." * file.endswith("safetensors")
    cause = f"this model on the Hugging Face hub has no {file}.{pickled} Choose another."
    return MissingHubFile(f"{cause} {_USE_A_FOLDER}", name)
