"""Warns where `parse` will do what it is asked, but hardly what was meant."""

from pathlib import Path

from chunkparse.cli.terminal import tell

_FORMAT_OF_EXTENSION = {
    **dict.fromkeys((".mrg", ".ptb", ".penn", ".psd"), "ptb"),
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), "json"),
    **dict.fromkeys((".html", ".htm"), "html"),
    ".svg": "svg",
    ".tex": "latex",
}
_DRAWN = (".png", ".pdf")
_OTHER_PICTURES = (".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".eps", ".ps")
_OTHER_FILES = (
    *(".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".xml", ".conll", ".conllu"),
    *(".doc", ".docx", ".odt", ".rtf", ".pptx", ".zip", ".gz", ".bz2", ".xz"),
)
_CONTENTS = {
    "ptb": "trees in brackets",
    "json": "JSON",
    "pretty": "trees drawn in text",
    "svg": "SVG",
    "html": "HTML",
    "latex": "LaTeX",
}


def warn_of_extension(output: Path | None, form: str) -> None:
    """Say so if the output's name promises another format than it will have."""
    extension = output.suffix.lower() if output else ""
    named = _FORMAT_OF_EXTENSION.get(extension)
    if output is None or named == form:
        return
    if named:
        remedy = f"For {_CONTENTS[named]}, use --format {named}."
    elif extension in (*_DRAWN, *_OTHER_PICTURES):
        picture = output if extension in _DRAWN else output.with_suffix(".png")
        remedy = f"For a picture, use: chunkparse parse ... | chunkparse draw -o {picture}"
    elif extension in _OTHER_FILES:
        remedy = "parse cannot write that format, so give the file another name."
    else:
        return
    tell(f"warning: {output} will hold {_CONTENTS[form]}, though it ends in {extension}. {remedy}")


def warn_of_dropped_brackets() -> None:
    tell(
        "warning: --input trees drops the given brackets, and parses the words anew. "
        "To show trees as they are, use 'chunkparse draw'."
    )
