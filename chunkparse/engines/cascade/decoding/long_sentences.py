"""Cuts a sentence that is too long for the beam, and joins what comes of its pieces.

Each level reads the whole row, so the time would grow with the square of a sentence's length.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from chunkparse.trees.explanation import Explanation, Reason
from chunkparse.trees.given_brackets import GivenBracket, GivenBrackets
from chunkparse.trees.pieces import part_of, pieces, side_by_side
from chunkparse.trees.span import Span
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class Pieces:
    """A sentence in pieces.

    Attributes:
        sentences: The pieces, each with the given brackets that lie within it.
        wrappers: The required brackets that are too long for a piece. They go round whole pieces.
    """

    sentences: list[Sentence]
    wrappers: tuple[Span, ...] = ()

    @classmethod
    def of(cls, sentence: Sentence, most: int, labels: Sequence[str]) -> "Pieces":
        """Cut into pieces of at most `most` tokens.

        A wrapper that may have any label gets the first of `labels` that is not forbidden there.
        """
        given = sentence.brackets
        long = [bracket for bracket in given.required if bracket.end - bracket.start > most]
        short = [bracket for bracket in given.required if bracket.end - bracket.start <= most]
        edges = {0, len(sentence.tokens)} | {edge for _, *ends in long for edge in ends}
        uncut = {gap for _, start, end in short for gap in range(start + 1, end)}

        parts = []
        for first, end in pairwise(sorted(edges)):
            own_uncut = {gap - first for gap in uncut}
            for piece in pieces(sentence.tokens[first:end], most, own_uncut):
                piece = slice(first + piece.start, first + piece.stop)
                within = GivenBrackets(_within(short, piece), _within(given.forbidden, piece))
                parts.append(replace(part_of(sentence, piece), brackets=within))
        wrappers = [Span(given.labels_for(b, labels)[0], b.start, b.end) for b in long]
        return cls(parts, tuple(replace(span, confidence=1.0) for span in wrappers))

    def joined(self, trees: Sequence[Tree]) -> Tree:
        """Return the sentence's tree, from one tree for each piece."""
        if len(trees) == 1:
            return trees[0]
        tree = side_by_side(trees)
        return replace(tree, spans=tuple(sorted(self.wrappers + tree.spans, key=_written_order)))

    def explained(self, parts: Sequence[Explanation]) -> Explanation:
        """Return the sentence's explanation, from one for each piece."""
        tree = self.joined([part.tree for part in parts])
        reasons = iter([reason for part in parts for reason in part.reasons])
        required = Reason("required, and too long to be parsed whole")
        aligned = [required if span in self.wrappers else next(reasons) for span in tree.spans]
        return Explanation(tree, tuple(aligned))


def _within(brackets: Iterable[GivenBracket], piece: slice) -> tuple[GivenBracket, ...]:
    """Return those that lie in a piece, with their positions counted from its start."""
    return tuple(
        GivenBracket(label, start - piece.start, end - piece.start)
        for label, start, end in brackets
        if piece.start <= start and end <= piece.stop
    )


def _written_order(span: Span) -> tuple[int, int]:
    return span.start, -span.end
