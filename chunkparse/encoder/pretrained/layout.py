"""The files of a folder in the Hugging Face layout."""

import json
import re
from pathlib import Path
from typing import Any

from chunkparse.formats.io.decoding import read_text
from chunkparse.support.errors import InputError

LAYOUT = (
    "A folder needs the config.json, model.safetensors and tokenizer.json of a BERT, RoBERTa, "
    "XLM-R or DistilBERT."
)
WEIGHTS = "model.safetensors"
SHARD_INDEX = "model.safetensors.index.json"

_SHARD = re.compile(r"\w[\w.-]*\.safetensors", re.ASCII)


def shard_names(index: Path) -> list[str]:
    """Return the files over which a large model's weights are spread. They lie beside the index."""
    places = read_json(index).get("weight_map")
    names = list(places.values()) if isinstance(places, dict) else []
    if not names or not all(isinstance(name, str) and _SHARD.fullmatch(name) for name in names):
        cause = "its weight_map must name safetensors files in the same folder."
        raise InputError(f"{cause} Get a whole copy.", index)
    return sorted(set(names))


def read_json(file: Path) -> dict[str, Any]:
    if not file.is_file():
        raise InputError(f"there is no such file. {LAYOUT}", file)
    try:
        found = json.loads(read_text(file))
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON: {error.msg}. Get a whole copy."
        raise InputError(cause, file, error.lineno) from None
    if not isinstance(found, dict):
        raise InputError(f"this is no JSON object. {LAYOUT}", file)
    return found
