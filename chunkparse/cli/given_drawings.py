"""The input and the output of `draw`."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from chunkparse.cli.drawings import text_width
from chunkparse.cli.loading import tell_read_report
from chunkparse.cli.output import is_standard_output
from chunkparse.cli.terminal import plain_warnings, tell
from chunkparse.drawing.diagram import DrawingOptions, diagram_of
from chunkparse.drawing.pictures import PictureFormat, picture_of
from chunkparse.drawing.text_art import text_art
from chunkparse.formats.io.decoding import decode
from chunkparse.formats.io.discovery import corpus_files
from chunkparse.formats.treebanks.dialect import TreebankFile
from chunkparse.formats.treebanks.faults import with_fitting_remedy, without_remedy
from chunkparse.formats.treebanks.given_trees import given_trees
from chunkparse.formats.treebanks.reader import ReadReport, read_as_written, text_of
from chunkparse.support.errors import InputError, UsageError
from chunkparse.support.text import encoded
from chunkparse.trees.tree import Tree

_TREE = re.compile(r"\s*[\[(].*\s.*[\])]\s*\Z", re.DOTALL)
_FORMATS: dict[str, PictureFormat | None] = {
    ".png": "png",
    ".pdf": "pdf",
    ".svg": "svg",
    ".tex": "tex",
    ".txt": None,
}


def format_of(output: Path | None) -> PictureFormat | None:
    """Return the format that the output's name asks for, or None for text."""
    if output is None or is_standard_output(output):
        return None
    if output.suffix.lower() not in _FORMATS:
        raise UsageError(
            f"draw cannot tell a format from the name {output}. "
            "End it in .png, .pdf, .svg, .tex or .txt."
        )
    return _FORMATS[output.suffix.lower()]


def read_given(
    names: Sequence[str], dialect: str | None, encoding: str | None, skip_bad: bool
) -> tuple[list[Tree], list[Path]]:
    """Return the trees as they are written, and the files that hold them."""
    reading = ReadReport()
    trees = []
    for name in names:
        for tree in _trees_at(name, reading, dialect, encoding):
            if isinstance(tree, Tree):
                trees += [tree] if tree.tokens else []
            elif skip_bad:
                tell(f"warning: skipped {without_remedy(tree)}")
            else:
                raise tree
    tell_read_report(reading, dialects=False)
    if not trees:
        raise InputError("there is no tree to draw. Give one, as in [S [NP I] [VP ran]].")
    files = [name for name in names if not _is_tree(name)]
    return trees, list(map(Path, [*files, *reading.files]))


def _is_tree(argument: str) -> bool:
    # Unlike Path.exists, this takes a name that is too long for a file.
    return bool(_TREE.match(argument)) and not os.path.exists(argument)  # noqa: PTH110


def _trees_at(
    name: str, reading: ReadReport, dialect: str | None, encoding: str | None
) -> Iterator[Tree | InputError]:
    if name == "-":
        file = TreebankFile(decode(sys.stdin.buffer.read(), "<stdin>", encoding), "<stdin>")
        return with_fitting_remedy(given_trees(file, dialect))
    if _is_tree(name):
        return with_fitting_remedy(given_trees(TreebankFile(name, "<argument>"), dialect))
    path = Path(name).expanduser()
    first = next(corpus_files(path), None)
    # In a folder or an archive, only the treebank's reader knows which files are strays.
    if first is None or not first.named:
        return read_as_written(path, None, reading, encoding, dialect=dialect)
    file = TreebankFile(text_of(first, encoding) or "", first.name)
    return with_fitting_remedy(given_trees(file, dialect))


def drawn(
    trees: Sequence[Tree], form: PictureFormat | None, options: DrawingOptions, output: Path | None
) -> bytes:
    diagrams = [diagram_of(tree, options, implied_root=False) for tree in trees]
    if options.collapse and not any(diagram.triangles for diagram in diagrams):
        tell(
            f"warning: --collapse {options.collapse!r} matches no phrase. Labels are as in the "
            "file, so NP does not match NP-SBJ, and @NP does."
        )
    if form is not None:
        with plain_warnings():
            return picture_of(diagrams, form, options.style)
    if options.style != "plain":
        tell(
            "warning: text has one style only. For a picture, add -o tree.png, .pdf, .svg or .tex."
        )
    width = text_width(to_file=not is_standard_output(output))
    return encoded("\n".join(f"{text_art(diagram, width)}\n" for diagram in diagrams))
