"""The formats of `parse` that draw: the drawings of one sentence's trees, and what frames them."""

import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import BinaryIO

from chunkparse.cli.output import Framing, unframed
from chunkparse.drawing.draw import pretty, svg
from chunkparse.drawing.latex import forest
from chunkparse.drawing.svg_document import caption, svg_document
from chunkparse.formats.writers import row_name
from chunkparse.trees.tree import Tree

_FILE_WIDTH = 100
_UNNUMBERED = "<h2>Sentence 1"


def drawing_format(
    form: str, ranked: bool, to_file: bool, title: str
) -> tuple[Callable[[Sequence[Tree]], str], Framing]:
    if form == "html":
        return partial(_sections, ranked=ranked), partial(_numbered_page, title=title)
    if form == "svg":
        return partial(_svg_lines, ranked=ranked), svg_document
    if form == "latex":
        return partial(_paragraphs, draw=forest, ranked=ranked, comment="% "), unframed
    draw = partial(pretty, width=text_width(to_file))
    return partial(_paragraphs, draw=draw, ranked=ranked), unframed


def text_width(to_file: bool) -> int:
    """Return the columns that a tree drawn in text may take."""
    on_terminal = not to_file and sys.stdout.isatty()
    return shutil.get_terminal_size().columns if on_terminal else _FILE_WIDTH


def _paragraphs(
    trees: Sequence[Tree], draw: Callable[[Tree], str], ranked: bool, comment: str = ""
) -> str:
    """Each tree with a blank line after it. A blank line gives a blank line."""
    drawn = (
        f"{comment}{_title(rank, tree)}\n" * ranked + f"{draw(tree)}\n\n"
        for rank, tree in enumerate(trees, 1)
        if tree.tokens
    )
    row = row_name(trees[0])
    return f"{comment}{row}\n" * bool(row) + ("".join(drawn) or "\n")


def _svg_lines(trees: Sequence[Tree], ranked: bool) -> str:
    row = row_name(trees[0])
    return caption(row) * bool(row) + "".join(
        caption(_title(rank, tree)) * ranked + f"{svg(tree)}\n"
        for rank, tree in enumerate(trees, 1)
        if tree.tokens
    )


@contextmanager
def _numbered_page(stream: BinaryIO, title: str) -> Iterator[Callable[[str], object]]:
    """A worker cannot know how many sentences came before, so it draws each as the first."""
    from chunkparse.reports.tree_page.document import tree_page

    numbers = count(1)
    note = "'chunkparse explain --report' also gives the grounds for each bracket."
    with tree_page(stream, title, note) as add:
        yield lambda sections: add(sections.replace(_UNNUMBERED, f"<h2>Sentence {next(numbers)}"))


def _sections(trees: Sequence[Tree], ranked: bool) -> str:
    from chunkparse.reports.tree_page.sentences import sentence_heading, sentence_section

    return "".join(
        sentence_section(tree, sentence_heading(tree, 1) + f". {_title(rank, tree)}" * ranked)
        for rank, tree in enumerate(trees, 1)
    )


def _title(rank: int, tree: Tree) -> str:
    return f"Tree {rank}" + ("" if tree.score is None else f", score {tree.score}")
