"""Gives a tree that is added to a file what the file's other trees have: their root, and an ID."""

import re
from collections.abc import Iterator, Sequence

from chunkparse.editing.nodes import FileNode, leaf_node, word_node
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.trees.escapes import escape

_NUMBER = re.compile(r"(\d+)")


def new_ids(file: TreebankText, wishes: Sequence[str | None]) -> list[str | None]:
    """Return an unused ID for each new tree: the one that it has, or the next in the file's row.

    If the file's last tree has no ID, the new ones get none.
    """
    if not wishes or not file.trees or file.trees[-1].tree.name is None:
        return [None] * len(wishes)
    names = [tree.tree.name for tree in file.trees if tree.tree.name]
    used = set(names)
    found: list[str | None] = []
    following = ids_after(names[-1], names[-2] if len(names) > 1 else "")
    for wish in wishes:
        name = wish or next(following)
        while name in used:
            name = next(following)
        used.add(name)
        found.append(name)
    return found


def ids_after(last: str, earlier: str) -> Iterator[str]:
    """Count on from an ID. An earlier one shows which of its numbers counts the trees.

    >>> next(ids_after("12_tale-1905;JP", "11_tale-1905;JP")), next(ids_after("LOG,1.09", ""))
    ('13_tale-1905;JP', 'LOG,1.10')
    """
    parts = _NUMBER.split(last if _NUMBER.search(last) else f"{last}.1")
    numbers = range(1, len(parts), 2)  # they are at the odd places
    earlier_parts = _NUMBER.split(earlier)
    changing = []
    if len(earlier_parts) == len(parts):
        changing = [place for place in numbers if parts[place] != earlier_parts[place]]
    place = (changing or numbers)[-1]
    while True:
        parts[place] = str(int(parts[place]) + 1).zfill(len(parts[place]))
        yield "".join(parts)


def new_root(file: TreebankText, wrapper: FileNode, name: str | None) -> tuple[FileNode, str]:
    """Return the root of a new tree, and what stands before it on its line."""
    if not file.trees:
        return wrapper, ""
    last = file.trees[-1]
    model = file.nodes(last)
    root = wrapper
    if model.is_wrapper:
        root.label = model.label
    elif len(wrapper.children) == 1 and wrapper.children[0].is_phrase:
        root = wrapper.children[0]
        root.detach()
    if name is None:
        return root, ""
    if last.prefix.strip():
        return root, escape(name) + ("\t" if "\t" in last.prefix else " ")
    written = word_node(escape(name))
    if file.notation.dialect.name == "greynir":
        note = FileNode("META")
        note.append(leaf_node("ID-LOCAL", written))
        root.insert(0, [note])
    else:
        comes_first = model.children[0].label == "ID"
        root.insert(0 if comes_first else len(root.children), [leaf_node("ID", written)])
    return root, ""
