"""`chunkparse convert`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from chunkparse.cli import options


def convert(
    paths: options.Treebanks = None,
    sections: options.Sections = None,
    output: options.Output = None,
    function_tags: Annotated[
        bool, Option("--function-tags", help="Keep function tags, such as the SBJ of NP-SBJ.")
    ] = False,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Write a treebank of any dialect as plain Penn brackets, a tree a line."""
    from chunkparse.cli.loading import load_treebank
    from chunkparse.cli.output import is_standard_output, opened_output
    from chunkparse.support.files import check_writable

    if output and not is_standard_output(output):
        check_writable(output, paths or ())
    trees = load_treebank(paths, sections, encoding, skip_bad, dialect)
    with opened_output(output, list(map(Path, trees.reading.files))) as stream:
        for tree in trees:
            stream.write(f"{tree.with_function_tags() if function_tags else tree}\n".encode())
        stream.flush()
