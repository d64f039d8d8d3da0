"""The formats of `search`: from the matches in one tree, by pattern name, to their lines."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from rich.cells import cell_len

from chunkparse.formats.writers import json_line
from chunkparse.reports.csv_rows import csv_line
from chunkparse.search.details import detail_columns, details_of
from chunkparse.search.queries import Query
from chunkparse.support.text import visible
from chunkparse.trees.metadata import as_written, free_name, is_spoken, under_free_names
from chunkparse.trees.tree import Tree, location
from chunkparse.trees.tregex.matches import Match, TreeNode

_CONTEXT_CELLS = 36
_NODE_KEYS = ("label", "start", "end", "start_char", "end_char", "confidence", "text")

Found: TypeAlias = Mapping[str, Sequence[Match]]


def _each(found: Found) -> Iterator[tuple[str, Match]]:
    return ((name, match) for name, matches in found.items() for match in matches)


def _column(name: str) -> str:
    return f"{visible(name)}\t" if name else ""


def subtree_lines(found: Found, located: bool = False) -> str:
    tab = "\t"
    return "".join(
        f"{_column(name)}{_place(match.tree) + tab if located else ''}{match}\n"
        for name, match in _each(found)
    )


def concordance_lines(found: Found) -> str:
    lines = []
    for name, match in _each(found):
        confidence = match.confidence
        sure = "" if confidence is None else f"{confidence:.2f}\t"
        lines.append(f"{_column(name)}{_place(match.tree)}\t{sure}{in_context(match)}\n")
    return "".join(lines)


def in_context(match: Match) -> str:
    """Return a match between « and », with some words on each side, for a concordance."""
    tokens = match.tree.tokens
    before = " ".join(_context(reversed(tokens[: match.start]))[::-1])
    after = " ".join(_context(tokens[match.end :]))
    margin = " " * (_CONTEXT_CELLS - cell_len(before))
    return f"{margin}{before} «{visible(match.text)}» {after}".rstrip()


def _context(tokens: Iterable[str]) -> list[str]:
    kept = []
    cells = -1
    for token in map(visible, tokens):
        cells += cell_len(token) + 1
        if cells > _CONTEXT_CELLS:
            break
        kept.append(token)
    return kept


def _place(tree: Tree) -> str:
    file, line, _ = location(tree)
    place = visible(":".join(str(part) for part in (file, line) if part is not None))
    values = map(as_written, (tree.metadata or {}).values())
    return "\t".join([place, *map(visible, values)])


def json_lines(found: Found, query: Query | None = None) -> str:
    lines = []
    for pattern, match in _each(found):
        known = {
            **({"pattern": pattern} if pattern else {}),
            **location(match.tree)._asdict(),
            "id": match.tree.name,
            **_node_object(match),
            "named": {name: _node_object(node) for name, node in match.named.items()},
            "variables": match.variables,
            **(details_of(match, query.names) if query and query.details else {}),
            "tokens": match.tree.tokens,
            **({"lemmas": match.tree.lemmas} if match.tree.lemmas else {}),
        }
        # A table's row has no ID of a treebank's, so a column of that name takes its place.
        lines.append(
            json_line({**known, **under_free_names(match.tree.metadata, known.keys() - {"id"})})
        )
    return "".join(lines)


def has_speaker(tree: Tree) -> bool:
    """Whether the tree is from a transcript, so that its rows end in a speaker and a time."""
    return is_spoken(tree.metadata, tree.row)


def _node_object(node: TreeNode) -> dict[str, Any]:
    known = {key: getattr(node, key) for key in _NODE_KEYS}
    if node.tree.lemmas:
        known["lemma"] = node.lemma
    return {"node": node.number, **known, "tree": str(node)}


def csv_columns(query: Query, kept: Sequence[str] = ()) -> list[str]:
    """Name the columns of `csv_lines`, up to any speaker and time."""
    own = [
        *(["pattern"] if query.is_named else []),
        *("file", "line", "row", "id", *_NODE_KEYS, "before", "after", "tree"),
        *(f"named:{name}" for name in query.names),
        *(f"variable:{name}" for name in query.variables),
        *(detail_columns(query.names) if query.details else ()),
    ]
    return [*own, *(free_name(name, own) for name in kept if name != "id")]


def match_cells(match: Match, query: Query) -> list[Any]:
    """Return a match's values in `csv_columns`, without the pattern's name and the kept columns."""
    return [
        *location(match.tree),
        (match.tree.metadata or {}).get("id", match.tree.name),
        *(getattr(match, key) for key in _NODE_KEYS),
        " ".join(match.tree.tokens[: match.start]),
        " ".join(match.tree.tokens[match.end :]),
        str(match),
        *(match[name].text if name in match else None for name in query.names),
        *map(match.variables.get, query.variables),
        *(details_of(match, query.names).values() if query.details else ()),
    ]


def csv_lines(found: Found, query: Query) -> str:
    return "".join(
        csv_line(
            [
                *([pattern] if query.is_named else []),
                *match_cells(match, query),
                *(value for name, value in (match.tree.metadata or {}).items() if name != "id"),
            ]
        )
        for pattern, match in _each(found)
    )
