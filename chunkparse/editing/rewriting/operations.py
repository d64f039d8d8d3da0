"""The six operations, as Tsurgeon's documentation describes them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from chunkparse.editing.nodes import FileNode, word_node
from chunkparse.editing.notation import Notation
from chunkparse.support.errors import excerpt
from chunkparse.support.limits import MAX_REGEX_SECONDS


class OperationError(Exception):
    """An operation cannot be done on this match. The message is the cause and the remedy."""


@dataclass
class Scene:
    """One match, as the operations see it."""

    nodes: dict[str, FileNode]
    variables: Mapping[str, str]
    holder: FileNode
    """A node above the root, so that the root can be replaced like any other."""
    is_seen: Callable[[FileNode], bool]
    """Whether the pattern sees a node. It sees no comment, for one."""
    notation: Notation

    def parent_of(self, name: str) -> FileNode:
        node = self.nodes[name]
        if node.parent is None or self.holder not in node.ancestors():
            raise OperationError(
                f"an earlier operation has removed the node {name!r}. Change their order."
            )
        return node.parent


class Operation(Protocol):
    @property
    def names(self) -> Sequence[str]:
        """The nodes without which it cannot be done."""

    def apply(self, scene: Scene) -> None: ...


class CapturedGroup(NamedTuple):
    """`$1` in a replacement."""

    key: int | str


class LabelOf(NamedTuple):
    """`={name}` in a replacement."""

    name: str


class VariableText(NamedTuple):
    """`%{name}` in a replacement."""

    name: str


@dataclass(frozen=True)
class Relabel:
    name: str
    replacement: Sequence[str | CapturedGroup | LabelOf | VariableText]
    expression: Any = None
    """What is replaced, wherever it matches. With None, that is the whole label."""

    @property
    def names(self) -> Sequence[str]:
        return [self.name, *(part.name for part in self.replacement if isinstance(part, LabelOf))]

    def apply(self, scene: Scene) -> None:
        node = scene.nodes[self.name]
        label = self._new_label(node.label, scene)
        if label == node.label:
            return
        if node.is_word and label:
            scene.notation.respell(node, label)
            return
        may_be_empty = node.parent is scene.holder and node.is_phrase
        is_unwritable = any(letter.isspace() or letter in "()" for letter in label)
        if is_unwritable or not (label or may_be_empty):
            raise OperationError(
                f"{excerpt(node.label)} would become {excerpt(label)}. "
                "Give a label that is not empty, and has no space or bracket."
            )
        node.label = label

    def _new_label(self, old: str, scene: Scene) -> str:
        def filled(found: Any) -> str:
            return "".join(_filled(part, found, scene) for part in self.replacement)

        if self.expression is None:
            return filled(None)
        try:
            return str(self.expression.sub(filled, old, timeout=MAX_REGEX_SECONDS))
        except TimeoutError:
            raise OperationError(
                f"the regular expression took over {MAX_REGEX_SECONDS} s on {excerpt(old)}, "
                "which is the limit. Avoid a repeat inside a repeat."
            ) from None


def _filled(part: str | CapturedGroup | LabelOf | VariableText, found: Any, scene: Scene) -> str:
    match part:
        case CapturedGroup(key):
            return found[key] or ""
        case LabelOf(name):
            return scene.nodes[name].label
        case VariableText(name):
            return scene.variables.get(name, "")
    return part


@dataclass(frozen=True)
class Delete:
    """Removes a node and all below it."""

    name: str
    prunes: bool = False
    """Whether each bracket that is then empty goes too."""

    @property
    def names(self) -> Sequence[str]:
        return [self.name]

    def apply(self, scene: Scene) -> None:
        node = scene.nodes[self.name]
        while (parent := node.parent) is not None:
            node.detach()
            if not self.prunes or any(map(scene.is_seen, parent.children)):
                break
            node = parent


@dataclass(frozen=True)
class Excise:
    """Puts the children of `bottom` in the place of `top`."""

    top: str
    bottom: str

    @property
    def names(self) -> Sequence[str]:
        return [self.top, self.bottom]

    def apply(self, scene: Scene) -> None:
        top = scene.nodes[self.top]
        bottom = scene.nodes[self.bottom]
        parent = scene.parent_of(self.top)
        if top is not bottom and top not in bottom.ancestors():
            raise OperationError(
                f"{self.top!r} is not above {self.bottom!r}. "
                "Name the upper node first, or name one node twice."
            )
        parent.insert(parent.children.index(top), bottom.children)
        bottom.children = []
        top.detach()


@dataclass(frozen=True)
class MoveNode:
    name: str
    relation: str
    """`$+` for the left sister of `target`, `$-` for its right sister, or `>` for its child."""
    target: str
    number: int = 0
    """Which child: 1 is the first, and -1 the last."""

    @property
    def names(self) -> Sequence[str]:
        return [self.name, self.target]

    def apply(self, scene: Scene) -> None:
        node = scene.nodes[self.name]
        target = scene.nodes[self.target]
        parent = scene.parent_of(self.target)
        if node is target or node in target.ancestors():
            raise OperationError(
                f"{self.name!r} cannot be moved to {self.target!r}, which is in it. "
                "Name a place outside it."
            )
        node.detach()
        if self.relation == ">":
            target.insert(self._place_under(target, scene), [node])
        elif self.relation == "$+":
            parent.insert(parent.children.index(target), [node])
        else:
            parent.insert(parent.children.index(target) + 1, [node])

    def _place_under(self, target: FileNode, scene: Scene) -> int:
        seen = [place for place, child in enumerate(target.children) if scene.is_seen(child)]
        places = [*seen, seen[-1] + 1] if seen else [0]
        if target.is_word or abs(self.number) > len(places):
            raise OperationError(
                f"{excerpt(target.label)} has no place for a child number {self.number}. "
                "Use >1 for the first place, or >-1 for the last."
            )
        return places[self.number - 1 if self.number > 0 else self.number]


class AuxiliaryNode(NamedTuple):
    """A node of an auxiliary tree, which is a list of these in written order."""

    label: str
    parent: int
    """The index of its parent, or -1."""
    is_word: bool = False
    is_foot: bool = False
    name: str | None = None


@dataclass(frozen=True)
class CreateSubtree:
    """Puts the sisters from `first` to `last` at the foot of a new subtree."""

    auxiliary: Sequence[AuxiliaryNode]
    first: str
    last: str

    @property
    def names(self) -> Sequence[str]:
        return [self.first, self.last]

    def apply(self, scene: Scene) -> None:
        parent = scene.parent_of(self.first)
        if scene.parent_of(self.last) is not parent:
            raise OperationError(
                f"{self.first!r} and {self.last!r} are not sisters. Name two children of one node."
            )
        start, last = sorted(parent.children.index(scene.nodes[name]) for name in self.names)
        gathered = parent.children[start : last + 1]
        del parent.children[start : last + 1]
        made: list[FileNode] = []
        for part in self.auxiliary:
            node = word_node(part.label) if part.is_word else FileNode(part.label)
            if part.is_foot:
                node.insert(0, gathered)
            if part.name:
                scene.nodes[part.name] = node
            if made:
                made[part.parent].append(node)
            made.append(node)
        # The new bracket starts a line if its first child did.
        if not gathered[0].is_word:
            made[0].gap = gathered[0].gap
        parent.insert(start, made[:1])
