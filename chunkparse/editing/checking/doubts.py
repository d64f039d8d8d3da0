"""A place where a treebank may be wrong, what it should perhaps be, and why."""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from chunkparse.trees.span import Span, parents
from chunkparse.trees.tree import Tree, location

DoubtKind: TypeAlias = Literal["label", "missing", "spare", "attachment"]

_QUOTED_WORDS = 8


@dataclass(frozen=True)
class Example:
    """Words of another sentence that are annotated as the suggestion has it."""

    index: int
    tree: Tree
    label: str | None
    """None if the point is that the words have no bracket."""
    start: int
    end: int


@dataclass(frozen=True)
class Doubt:
    """A bracket round `tree.tokens[start:end]`, or the lack of one, and a better choice."""

    index: int
    """The tree's place among those that were checked."""
    tree: Tree
    kind: DoubtKind
    label: str | None
    """None if a bracket is missing."""
    start: int
    end: int
    suggested: str | None
    """None if the bracket should go. For an attachment, the label stays and an edge moves."""
    suggested_start: int
    suggested_end: int
    corrected: Tree
    """The tree with the suggestion carried out."""
    score: float = 0.0
    """From 0 to 1. It ranks the doubts, and is no probability of a real mistake."""
    examples: tuple[Example, ...] = ()

    @property
    def advice(self) -> str:
        """The suggestion as a sentence."""
        words = self._quoted(self.start, self.end)
        if self.kind == "label":
            return f"Relabel the {self.label} {words} as {self.suggested}."
        if self.kind == "missing":
            return f"Put a bracket {self.suggested} round {words}."
        if self.kind == "spare":
            return f"Remove the bracket {self.label} round {words}."
        edges = sorted({self.start, self.end} ^ {self.suggested_start, self.suggested_end})
        grows = self.suggested_end - self.suggested_start > self.end - self.start
        direction = "into" if grows else "out of"
        return f"Move {self._quoted(*edges)} {direction} the {self.label} {words}."

    def _quoted(self, start: int, end: int) -> str:
        return f'"{shortened(self.tree.tokens[start:end])}"'

    def as_json(self) -> dict[str, Any]:
        return {
            **_place(self),
            "suggested": self.suggested,
            "score": round(self.score, 6),
            "kind": self.kind,
            "suggested_start": self.suggested_start,
            "suggested_end": self.suggested_end,
            "advice": self.advice,
            "examples": [_place(example) for example in self.examples],
        }


def shortened(words: tuple[str, ...]) -> str:
    if len(words) > _QUOTED_WORDS:
        words = (*words[: _QUOTED_WORDS // 2], "...", *words[1 - _QUOTED_WORDS // 2 :])
    return " ".join(words)


def _place(place: Doubt | Example) -> dict[str, Any]:
    file, line, _ = location(place.tree)
    return {
        "file": file,
        "line": line,
        "id": place.tree.name,
        "label": place.label,
        "start": place.start,
        "end": place.end,
        "text": " ".join(place.tree.tokens[place.start : place.end]),
    }


def with_bracket_changed(tree: Tree, index: int, changed: Span | None) -> Tree:
    """Return the tree with one of its spans relabelled, moved at one edge, or removed."""
    spans = list(tree.spans)
    old = spans.pop(index)
    if changed is None:
        return replace(tree, spans=tuple(spans))
    if changed.start == old.start:
        spans.insert(index, changed)
        return replace(tree, spans=tuple(spans))
    parent = parents(tree.spans)[index]
    return with_bracket_added(replace(tree, spans=tuple(spans)), changed, parent)


def with_bracket_added(tree: Tree, added: Span, parent: int) -> Tree:
    """Return the tree with a new bracket directly under the span `parent`, or -1 for the root."""
    spans = tree.spans
    later = range(parent + 1, len(spans))
    place = next((index for index in later if spans[index].start >= added.start), len(spans))
    return replace(tree, spans=(*spans[:place], added, *spans[place:]))
