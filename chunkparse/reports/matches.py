"""The formats of `search`: from the matches in one tree to their lines."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.cells import cell_len

from chunkparse.formats.writers import json_line
from chunkparse.reports.csv_rows import csv_line
from chunkparse.support.text import visible
from chunkparse.trees.tree import Tree, location
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import Match, TreeNode

_CONTEXT_CELLS = 36
_NODE_KEYS = ("label", "start", "end", "start_char", "end_char", "confidence", "text")


def subtree_lines(matches: Sequence[Match], located: bool = False) -> str:
    place = f"{_place(matches[0].tree)}\t" if located else ""
    return "".join(f"{place}{match}\n" for match in matches)


def concordance_lines(matches: Sequence[Match]) -> str:
    lines = []
    for match in matches:
        tokens, confidence = match.tree.tokens, match.confidence
        before = " ".join(_context(reversed(tokens[: match.start]))[::-1])
        after = " ".join(_context(tokens[match.end :]))
        margin = " " * (_CONTEXT_CELLS - cell_len(before))
        text = f"{margin}{before} «{visible(match.text)}» {after}".rstrip()
        sure = "" if confidence is None else f"{confidence:.2f}\t"
        lines.append(f"{_place(match.tree)}\t{sure}{text}\n")
    return "".join(lines)


def _context(tokens: Iterable[str]) -> list[str]:
    kept, cells = [], -1
    for token in map(visible, tokens):
        cells += cell_len(token) + 1
        if cells > _CONTEXT_CELLS:
            break
        kept.append(token)
    return kept


def _place(tree: Tree) -> str:
    file, line, _ = location(tree)
    return visible(":".join(str(part) for part in (file, line) if part is not None))


def json_lines(matches: Sequence[Match]) -> str:
    return "".join(
        json_line(
            {
                **location(match.tree)._asdict(),
                "id": match.tree.name,
                **_node_object(match),
                "named": {name: _node_object(node) for name, node in match.named.items()},
                "variables": match.variables,
                "tokens": match.tree.tokens,
            }
        )
        for match in matches
    )


def _node_object(node: TreeNode) -> dict[str, Any]:
    known = {key: getattr(node, key) for key in _NODE_KEYS}
    return {"node": node.number, **known, "tree": str(node)}


def csv_header(pattern: TreePattern) -> str:
    names = [f"named:{name}" for name in pattern.names]
    variables = [f"variable:{name}" for name in pattern.variables]
    return csv_line(
        ["file", "line", "row", "id", *_NODE_KEYS, "before", "after", "tree", *names, *variables]
    )


def csv_lines(matches: Sequence[Match], pattern: TreePattern) -> str:
    return "".join(
        csv_line(
            [
                *location(match.tree),
                match.tree.name,
                *(getattr(match, key) for key in _NODE_KEYS),
                " ".join(match.tree.tokens[: match.start]),
                " ".join(match.tree.tokens[match.end :]),
                str(match),
                *(match[name].text if name in match else None for name in pattern.names),
                *map(match.variables.get, pattern.variables),
            ]
        )
        for match in matches
    )
