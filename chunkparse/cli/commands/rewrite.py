"""`chunkparse rewrite`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from chunkparse.cli import options
from chunkparse.support.errors import UsageError


def rewrite(
    pattern: Annotated[
        str,
        Argument(metavar="PATTERN", help="A Tregex pattern that names nodes, as in 'NP < NN=n'."),
    ],
    operations: Annotated[
        list[str],
        Option(
            "--do",
            metavar="OPERATION",
            help="One of Tsurgeon's relabel, excise, prune, delete, createSubtree and move, "
            "as in 'relabel n NNP'. It may be repeated.",
        ),
    ],
    files: options.Files = None,
    output: options.Output = None,
    in_place: Annotated[
        bool, Option("--in-place", help="Change the files themselves, each atomically.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show each tree before and after, and write nothing.")
    ] = False,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Change the nodes that a pattern names, and keep all else in the files as it is."""
    from chunkparse.cli import rewriting
    from chunkparse.editing.rewriting.rule import RewriteRule
    from chunkparse.editing.rewriting.syntax import is_operation

    if output and in_place:
        raise UsageError("-o and --in-place both say where to write. Leave one out.")
    # One --do may be followed by several operations, which then arrive among the files.
    more = [each for each in files or () if is_operation(each) and not Path(each).exists()]
    if more and len(operations) > 1:
        raise UsageError(
            f"the place of {more[0]!r} among the operations is unclear. Give it a --do."
        )
    names = [each for each in files or () if each not in more] or ["-"]
    if in_place and "-" in names:
        raise UsageError("--in-place cannot change standard input. Give it files.")
    rule = RewriteRule(pattern.strip(), [*operations, *more])
    # Every file is done in memory first, so a fault in the last leaves the first as it was.
    results = rewriting.rewrite_all(names, rule, encoding, dialect, skip_bad)
    if dry_run:
        rewriting.show_changes(results)
    elif in_place:
        rewriting.save_in_place(results)
    else:
        rewriting.write_out(results, output)
    rewriting.sum_up(results, dry_run)
