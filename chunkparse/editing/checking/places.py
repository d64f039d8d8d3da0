"""The way back from questions to the trees that they are about."""

from collections.abc import Sequence
from dataclasses import dataclass

from chunkparse.editing.checking.doubts import (
    Doubt,
    DoubtKind,
    Example,
    with_bracket_added,
    with_bracket_changed,
)
from chunkparse.editing.checking.memory import AnswerMemory
from chunkparse.editing.checking.questions import INSIDE, NO_BRACKET, Questions
from chunkparse.editing.checking.table import NodeTable
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Tree

_EXAMPLES = 3


@dataclass
class Places:
    """Turns questions, which are rows of arrays, back into places in trees."""

    trees: Sequence[Tree]
    indices: Sequence[int]
    """The place of each of those trees in the whole treebank."""
    table: NodeTable
    questions: Questions
    memory: AnswerMemory

    def _extent(self, question: int, answer: int) -> tuple[int, int]:
        """Return the tokens that the question's bracket has if it is given this answer."""
        questions = self.questions
        rows = [questions.first[question], questions.last[question]]
        if questions.node is not None and answer == INSIDE:
            rows.append(questions.node[question])
        offset = self.table.first_positions[questions.trees[question]]
        return int(self.table.start[rows].min()) - offset, int(self.table.end[rows].max()) - offset

    def _label(self, question: int, answer: int) -> str | None:
        if self.questions.node is not None:
            return self.table.names[self.table.label[self.questions.phrase[question]]]
        return None if answer == NO_BRACKET else self.table.names[answer]

    def _parent(self, question: int) -> int:
        child = self.questions.phrase[question] or self.questions.first[question]
        return int(self.table.parent[child])

    def spot(self, question: int) -> set[int]:
        """Return the rows of the phrases whose children another answer would change."""
        return {self._parent(question), int(self.questions.phrase[question])} - {0}

    def doubt(self, question: int, rival: int) -> Doubt:
        index = int(self.questions.trees[question])
        tree = self.trees[index]
        given = self.questions.answers[question]
        label = self._label(question, given)
        suggested = self._label(question, rival)
        extent = self._extent(question, rival)
        kind: DoubtKind
        if label is None:
            kind = "missing"
            parent = int(self.table.span[self._parent(question)])
            corrected = with_bracket_added(tree, Span(suggested or "", *extent), parent)
        else:
            if self.questions.node is not None:
                kind = "attachment"
            else:
                kind = "label" if suggested else "spare"
            span = int(self.table.span[self.questions.phrase[question]])
            functions = tree.spans[span].function_tags
            changed = Span(suggested, *extent, function_tags=functions) if suggested else None
            corrected = with_bracket_changed(tree, span, changed)
        start, end = self._extent(question, given)
        return Doubt(
            self.indices[index], tree, kind, label, start, end, suggested, *extent, corrected
        )

    def examples(self, question: int, answer: int) -> tuple[Example, ...]:
        found = []
        for example in self.memory.examples(question, answer, _EXAMPLES):
            index = int(self.questions.trees[example])
            label = self._label(example, answer)
            extent = self._extent(example, answer)
            found.append(Example(self.indices[index], self.trees[index], label, *extent))
        return tuple(found)
