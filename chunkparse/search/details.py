"""What a study asks of a node: its label, its head word with tag and lemma, and its length."""

from collections.abc import Callable, Iterable

from chunkparse.search.words import word_positions
from chunkparse.trees.tregex.matches import Match, TreeNode


def _words(node: TreeNode) -> int:
    return len(word_positions(node.tree).intersection(range(node.start, node.end)))


PROPERTIES: dict[str, Callable[[TreeNode], str | int | None]] = {
    "label": lambda node: node.label,
    "head": lambda node: node.tree.tokens[node.head_index],
    "tag": lambda node: node.tree.tags[node.head_index],
    "lemma": lambda node: node.lemma,
    "words": _words,
    "text": lambda node: node.text,
}
DETAILS = ("label", "head", "tag", "lemma", "words")


def detail_columns(names: Iterable[str]) -> list[str]:
    return [f"{name}.{detail}" for name in names for detail in DETAILS]


def details_of(match: Match, names: Iterable[str]) -> dict[str, str | int | None]:
    """Return a match's value in each of `detail_columns`. A name that is not filled has None."""
    return {
        f"{name}.{detail}": PROPERTIES[detail](match[name]) if name in match else None
        for name in names
        for detail in DETAILS
    }
