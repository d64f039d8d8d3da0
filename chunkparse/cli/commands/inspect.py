"""`chunkparse inspect`."""

import json

from chunkparse.cli import options
from chunkparse.support.errors import InputError
from chunkparse.support.text import count


def inspect(
    paths: options.Treebanks = None,
    sections: options.Sections = None,
    as_json: options.Json = False,
    dialect: options.DialectName = None,
    encoding: options.Encoding = None,
    skip_bad: options.SkipBad = False,
) -> None:
    """Show a treebank as it is read: its dialect, counts, tags, labels, head rules and a tree."""
    from chunkparse.cli.loading import load_treebank
    from chunkparse.reports.inspection import inspect_treebank, inspection_text

    # Every malformed tree is named, where other commands stop at the first.
    trees = load_treebank(paths, sections, encoding, skip_bad=True, dialect=dialect)
    facts = inspect_treebank(trees)
    print(json.dumps(facts, indent=2) if as_json else inspection_text(facts))
    if trees.reading.bad_trees and not skip_bad:
        found = count(len(trees.reading.bad_trees), "malformed tree")
        raise InputError(f"other commands would stop at the {found}. Fix each, or use --skip-bad.")
