"""What `search` prints. Each tree's part is made where the tree is read, in any process."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import BinaryIO

from chunkparse.cli.output import Framing, unframed
from chunkparse.cli.terminal import tell
from chunkparse.pipeline.tree_source import TreeSource
from chunkparse.search.queries import Query
from chunkparse.support.text import count, visible
from chunkparse.trees.tree import Tree, location
from chunkparse.trees.tregex.matches import Match


def write_counts(source: TreeSource, query: Query, key: str | None, stream: BinaryIO) -> None:
    with unframed(stream) as write:
        if key is None:
            write(f"{sum(map(sum, source.answers(query.count)))}\n")
            return
        counts: Counter[str] = Counter()
        for batch in source.answers(partial(_keys, query, key), join=_joined_keys):
            for keys in batch:
                counts.update(keys)
        rows = [(f, counts[f]) for f in source.files] if key == "file" else counts.most_common()
        for name, number in rows:
            write(f"{number}\t{visible(name)}\n")


def _keys(query: Query, key: str, tree: Tree) -> list[str]:
    if key == "file":
        return [str(location(tree).file)] * query.count(tree)
    return [getattr(match, key) for match in query.matches(tree)]


def _joined_keys(keys: list[list[str]]) -> list[list[str]]:
    return [list(chain.from_iterable(keys))]


def write_matches(
    source: TreeSource, query: Query, form: str, located: bool, stream: BinaryIO
) -> None:
    from chunkparse.reports import matches

    writers: dict[str, Callable[[Sequence[Match]], str]] = {
        "trees": partial(matches.subtree_lines, located=located),
        "text": matches.concordance_lines,
        "json": matches.json_lines,
        "csv": partial(matches.csv_lines, pattern=query.pattern),
        "html": _section,
    }
    framing: Framing = unframed
    if form == "html":
        from chunkparse.reports.tree_page.document import tree_page

        framing = partial(tree_page, title=f"Matches in {source.title}", pattern=query.pattern.text)
    found = matching = 0
    with framing(stream) as write:
        if form == "csv":
            write(matches.csv_header(query.pattern))
        for batch in source.answers(partial(_written, query, writers[form]), stream.isatty()):
            for number, text in batch:
                found, matching = found + number, matching + 1
                write(text)
            stream.flush()
    noun = "match" if found == 1 else "matches"
    tell(f"{found:,} {noun}, in {matching:,} of {count(source.trees, 'tree')}.")


def _written(
    query: Query, write: Callable[[Sequence[Match]], str], tree: Tree
) -> tuple[int, str] | None:
    found = query.matches(tree)
    return (len(found), write(found)) if found else None


def _section(found: Sequence[Match]) -> str:
    from chunkparse.reports.tree_page.sentences import sentence_heading, sentence_section

    return sentence_section(found[0].tree, sentence_heading(found[0].tree), found)
