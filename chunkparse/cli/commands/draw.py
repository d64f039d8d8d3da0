"""`chunkparse draw`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from chunkparse.cli import options


def draw(
    files: Annotated[
        list[str] | None,
        Argument(
            metavar="[FILE]...",
            help="Files, folders, archives, or a tree in quotes. None, or -, is standard input.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="It ends in .png, .pdf, .svg, .tex or .txt. With none: text on standard output.",
        ),
    ] = None,
    style: Annotated[
        Literal["plain", "textbook"],
        Option(help="textbook has slanting branches and a book's type."),
    ] = "plain",
    collapse: Annotated[
        str | None,
        Option(metavar="PATTERN", help="Draw the phrases that match this as triangles."),
    ] = None,
    no_root: Annotated[bool, Option("--no-root", help="Leave out a root such as TOP.")] = False,
    no_tags: Annotated[bool, Option("--no-tags", help="Leave out the parts of speech.")] = False,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Draw given trees, from a treebank or as in [S [NP I] [VP ran]]. It never parses."""
    from chunkparse.cli.given_drawings import drawn, format_of, read_given
    from chunkparse.cli.output import opened_output, unframed
    from chunkparse.drawing.diagram import DrawingOptions
    from chunkparse.trees.tregex.matcher import compile_pattern

    form = format_of(output)
    if collapse is not None:
        compile_pattern(collapse)  # a fault in it is told before any input is waited for
    trees, inputs = read_given(files or ["-"], dialect, encoding, skip_bad)
    drawing = DrawingOptions(style, collapse, root=not no_root, tags=not no_tags)
    with opened_output(output, inputs) as stream, unframed(stream) as write:
        write(drawn(trees, form, drawing, output))
