"""Applies a rule to every tree of a file."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from chunkparse.editing.layout import write_tree
from chunkparse.editing.nodes import FileNode
from chunkparse.editing.rewriting.operations import OperationError
from chunkparse.editing.rewriting.rule import LOOP_REMEDY, LoopError, RewriteRule
from chunkparse.editing.treebank_text import TreebankText, WrittenTree
from chunkparse.formats.treebanks.nodes import is_trace
from chunkparse.support.errors import InputError
from chunkparse.trees.tregex.labels import WorkLimitError

_INDEX = re.compile(r"(?<=.)[-=](\d+)(?=[-=;]|$)")


class ChangedTree(NamedTuple):
    """One tree that a rule has changed."""

    file: str
    line: int
    before: str
    after: str
    """It is empty if the tree is gone."""
    matches: int
    breaks_index: bool = False
    """Whether a trace, such as `*T*-1`, has lost the phrase with its index."""


@dataclass
class Rewritten:
    """A file after a rule."""

    text: str = ""
    changes: list[ChangedTree] = field(default_factory=list)
    idle_matches: int = 0
    """The number of trees that match, and that the operations leave as they are."""
    refusals: list[InputError] = field(default_factory=list)
    """An error for each tree on which the operations could not be done."""


def rewrite_file(file: TreebankText, rule: RewriteRule, skip_bad: bool = False) -> Rewritten:
    """With `skip_bad`, a tree on which the operations cannot be done stays as it is."""
    result = Rewritten()
    trees = list(file.trees)
    for index, (tree, line) in enumerate(zip(file.trees, file.lines, strict=True)):
        try:
            change = _rewrite_tree(file, tree, line, rule)
        except LoopError as error:
            cause = f"the rule {rule} would loop for ever, and was stopped: {error}."
            raise InputError(f"{cause} {LOOP_REMEDY}", file.name, line) from None
        except (OperationError, WorkLimitError) as error:
            result.refusals.append(InputError(str(error), file.name, line))
            if not skip_bad:
                raise result.refusals[0] from None
            continue
        if change and change.matches:
            result.changes.append(change)
            trees[index] = replace(tree, text=change.after)
        elif change:
            result.idle_matches += 1
    changed = replace(file, trees=tuple(trees))
    for index in reversed(range(len(trees))):
        if not trees[index].text:
            changed = changed.spliced(index, index + 1, [])
    result.text = str(changed)
    return result


def _rewrite_tree(
    file: TreebankText, tree: WrittenTree, line: int, rule: RewriteRule
) -> ChangedTree | None:
    """Return None if the pattern does not match."""
    if not rule.may_match(tree.text):
        return None
    root, changes, matched = rule.apply(file.nodes(tree), file.notation)
    if not matched:
        return None
    if root is None or not changes:
        return ChangedTree(file.name, line, tree.text, "", changes)
    original = file.nodes(tree)
    after = write_tree(root, file.style_of(original), tree.margin)
    lonely = _lonely_indices(root) - _lonely_indices(original)
    return ChangedTree(file.name, line, tree.text, after, changes, bool(lonely))


def _lonely_indices(root: FileNode) -> set[str]:
    """Find the indices of traces that no phrase has."""
    owned = set()
    wanted = set()
    for node in root.descendants():
        for found in () if node.is_comment else _INDEX.finditer(node.label):
            if node.is_word and is_trace(node.label):
                wanted.add(found[1])
            elif not node.is_word:
                owned.add(found[1])
    return wanted - owned
