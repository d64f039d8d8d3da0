"""`chunkparse models`."""

import json
from typing import TYPE_CHECKING

from chunkparse.cli import options
from chunkparse.cli.terminal import tell

if TYPE_CHECKING:
    from chunkparse.models.catalogue import NamedModel

_HEADINGS = ("Name", "Language", "Size", "Download", "Terms")


def models(as_json: options.Json = False) -> None:
    """List the models that -m takes by name, with their language, size, download and terms."""
    from chunkparse.models.bundled import LANGUAGE_MODELS
    from chunkparse.models.catalogue import named_models
    from chunkparse.models.published import languages_install_advice
    from chunkparse.support.text import visible

    found = named_models(lambda error: tell(f"warning: {error}"))
    if as_json:
        print(json.dumps([model._asdict() for model in found], indent=2))
        return
    rows = [_HEADINGS, *map(_cells, found)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(visible("  ".join(map(str.ljust, row, widths)).rstrip()))
    names = {model.name for model in found}
    missing = [name for name in LANGUAGE_MODELS.values() if name not in names]
    if missing:
        tell(f"Not installed: {', '.join(missing)}. {languages_install_advice()}")


def _cells(model: "NamedModel") -> tuple[str, ...]:
    download = "none"
    if model.download:
        size = "done" if model.ready else _megabytes(model.download_bytes)
        download = f"{model.download.rpartition('/')[2]}, {size}"
    language = model.language or "unknown"
    return model.name, language, _megabytes(model.bytes), download, model.terms or "not stated"


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.{0 if size >= 1e7 else 1}f} MB"
