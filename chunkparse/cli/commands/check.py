"""`chunkparse check`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from chunkparse.cli import options
from chunkparse.support.text import count

_FEW_TREES = 200


def check(
    paths: options.Treebanks = None,
    top: Annotated[int, Option(min=1, metavar="N", help="Give at most this many doubts.")] = 200,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object for each doubt.")] = False,
    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Also write a page that draws each doubt.")
    ] = None,
    sections: options.Sections = None,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Find the places where a treebank disagrees with itself, the most doubtful first."""
    from chunkparse.cli.loading import load_treebank
    from chunkparse.cli.terminal import progress_bars, tell
    from chunkparse.editing.checking.finder import find_doubts
    from chunkparse.formats.writers import json_line
    from chunkparse.reports.doubts import doubt_lines, doubts_page
    from chunkparse.support.files import check_writable, write_text

    trees = load_treebank(paths, sections, encoding, skip_bad, dialect)
    if report:
        check_writable(report, [*trees.reading.paths, *trees.reading.files])
    with progress_bars(lines=True) as progress:
        doubts = find_doubts(trees, top, progress)
    # The page comes first, since a reader such as `head` may end the output early.
    if report:
        source = ", ".join(map(str, trees.reading.paths))
        write_text(report, doubts_page(doubts, source, len(trees)))
    if as_json:
        for doubt in doubts:
            print(json_line(doubt.as_json()), end="")
    else:
        for line in doubt_lines(doubts):
            print(line)
    summary = f"Found {count(len(doubts), 'doubt')}."
    if len(doubts) == top:
        summary = f"Gave {count(top, 'doubt')}. A larger --top may give more."
    if len(trees) < _FEW_TREES:
        summary += " So few trees have few examples, and many of their rare phrases will be right."
    tell(summary)
