"""A pattern and its operations, applied to one tree until nothing is left to change."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chunkparse.editing.nodes import FileNode
from chunkparse.editing.notation import Notation
from chunkparse.editing.rewriting.operations import (
    CreateSubtree,
    Operation,
    OperationError,
    Relabel,
    Scene,
    VariableText,
)
from chunkparse.editing.rewriting.syntax import parse_operations
from chunkparse.editing.rewriting.working_tree import WorkingTree
from chunkparse.support.errors import UsageError
from chunkparse.trees.tregex.matcher import VARIABLE, Bindings, compile_pattern
from chunkparse.trees.tregex.nodes import NumberedNodes

_MAX_GROWTH = 100_000
"""Characters by which one tree may grow. A rule that doubles a label gets there in a few steps."""

LOOP_REMEDY = "Write a pattern that no longer matches once the change is made."


class Outcome(NamedTuple):
    """What a rule did to one tree."""

    root: FileNode | None
    """None if nothing is left of the tree."""
    changes: int
    matched: bool


class RewriteRule:
    """A Tregex pattern, and the operations to do in turn on each of its matches."""

    def __init__(self, pattern: str, operations: Sequence[str]) -> None:
        self.pattern = compile_pattern(pattern)
        self.operations = [each for text in operations for each in parse_operations(text)]
        if not self.operations:
            raise UsageError("there is no operation. Give one, as in --do 'relabel n NP'.")
        self._check_names()
        self._words = frozenset(re.findall(r"\w+", pattern))
        # Only letters and digits are sure to be spelt in a file as they are in a pattern.
        self._needed = [
            each.literals
            for each in self.pattern.required_labels()
            if not each.expressions and all(map(str.isalnum, each.literals))
        ]

    def __str__(self) -> str:
        texts = dict.fromkeys(text for text, _ in self.operations)
        return f"'{self.pattern.text.strip()}' with " + " and ".join(f"'{text}'" for text in texts)

    def _check_names(self) -> None:
        known = list(self.pattern.names)
        for text, operation in self.operations:
            for name in operation.names:
                if name not in known:
                    names = f"It names {', '.join(known)}." if known else "It names none."
                    raise UsageError(
                        f"{text!r} needs a node named {name!r}, which the pattern lacks. {names} "
                        f"Name a node with =, as in NP={name}."
                    )
            if isinstance(operation, CreateSubtree):
                known += [part.name for part in operation.auxiliary if part.name]
            for part in operation.replacement if isinstance(operation, Relabel) else ():
                if isinstance(part, VariableText) and part.name not in self.pattern.variables:
                    raise UsageError(
                        f"{text!r} needs the variable {part.name!r}, which the pattern lacks. "
                        f"Capture it, as in /^NP-(.*)/#1%{part.name}."
                    )

    def may_match(self, text: str) -> bool:
        """Whether a tree's text has the labels that the pattern needs, which is quick to see."""
        return all(any(label in text for label in labels) for labels in self._needed)

    def apply(self, root: FileNode, notation: Notation) -> Outcome:
        """Change the tree, and search it anew after each change, as Tsurgeon does.

        A match that the operations leave as it is, is passed over. An `OperationError` leaves the
        tree half done.
        """
        tree = WorkingTree(root, notation, self._words)
        guard: _LoopGuard | None = None
        while tree.holder.children:
            before = None
            for bound in self._matches(tree):
                before = before or tree.state()
                guard = guard or _LoopGuard(before)
                self._do(tree, bound)
                if (after := tree.state()) != before:
                    guard.note(after)
                    break
            else:
                break
        return Outcome(tree.result(), guard.changes if guard else 0, guard is not None)

    def _matches(self, tree: WorkingTree) -> Iterator[Bindings]:
        """Yield each node's first match. The dearer search for all others is seldom needed."""
        numbered = NumberedNodes(tree.as_tree())
        first = [bound for _, bound in self.pattern.bindings(numbered)]
        yield from first
        if first:
            every = self.pattern.bindings(numbered, every=True)
            yield from (bound for _, bound in every if bound not in first)

    def _do(self, tree: WorkingTree, bound: Bindings) -> None:
        nodes = tree.numbered()
        named = {name: nodes[bound[name]] for name in self.pattern.names if name in bound}
        scene = Scene(
            {name: node for name, node in named.items() if node is not tree.holder},
            {name: bound.get(VARIABLE + name, "") for name in self.pattern.variables},
            tree.holder,
            tree.is_seen,
            tree.notation,
        )
        for text, operation in self.operations:
            # A name in an optional part of the pattern may have no node.
            if all(name in scene.nodes for name in operation.names):
                _attempt(text, operation, scene)
        tree.check()


def _attempt(text: str, operation: Operation, scene: Scene) -> None:
    try:
        operation.apply(scene)
    except OperationError as error:
        raise OperationError(f"{text!r} cannot be done here: {error}") from None


class LoopError(OperationError):
    """A rule would never finish with a tree."""


class _LoopGuard:
    """Tells a rule that goes round in a circle, or makes a tree grow without end."""

    def __init__(self, first: str) -> None:
        self.changes = 0
        self._longest = len(first) + _MAX_GROWTH
        self._seen = {hash(first)}
        self._length = len(first)
        self._growths = 0
        self._brackets = first.count("(")

    def note(self, state: str) -> None:
        if hash(state) in self._seen:
            raise LoopError("it brings the tree back to a shape that it had")
        self._seen.add(hash(state))
        self.changes += 1
        self._growths += len(state) > self._length
        self._length = len(state)
        # A sound rule adds to each node a few times at most, and moves it past each other once.
        if self._growths > 3 * self._brackets + 50 or len(state) > self._longest:
            raise LoopError(f"the tree is still growing after {self.changes:,} changes")
        if self.changes > self._brackets**2 + 100:
            raise LoopError(f"it still matches after {self.changes:,} changes")
