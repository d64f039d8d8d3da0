"""What can be told of a model file without parsing anything."""

import hashlib
import json
import zipfile
from pathlib import Path
from typing import Any

from chunkparse.engines.protocol import Explaining, HasGrammar, IslandDriven, Ranking
from chunkparse.models.archive import MANIFEST
from chunkparse.models.model import load, row_of
from chunkparse.trees.parse_options import LEMMAS

_OFFERS: dict[str, type] = {
    "kbest": Ranking,
    "explain": Explaining,
    "grammar": HasGrammar,
    "islands": IslandDriven,
}


def describe(path: Path) -> dict[str, Any]:
    """The facts as JSON values. The whole file is checked first."""
    model = load(path)
    with path.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
        version = json.loads(zipfile.ZipFile(stream).read(MANIFEST))["format_version"]
    return {
        "model": str(path),
        "bytes": path.stat().st_size,
        "sha256": digest,
        "format_version": version,
        "recipe": model.recipe.name,
        "engine": model.recipe.engine,
        "language": model.language,
        "corpus": dict(model.corpus),
        "offers": [name for name, kind in _OFFERS.items() if isinstance(model.engine, kind)]
        + ["function-tags"] * (model.function_tagger is not None)
        + [LEMMAS] * (LEMMAS in row_of(model).annotators),
        "settings": model.recipe.state()["settings"],
    }
