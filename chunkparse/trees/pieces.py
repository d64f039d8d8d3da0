"""Cuts a sentence that is too long to parse whole, and joins the trees of its pieces."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from chunkparse.trees.tree import Sentence, Tree

_BREAKS = (frozenset(".!?。"), frozenset(";:"), frozenset(",，"))


def pieces(tokens: Sequence[str], most: int, uncut: Container[int] = ()) -> Iterator[slice]:
    """A sentence in pieces of at most `most` words, cut after punctuation where there is some.

    No piece starts at a position in `uncut`, which must not hold `most` positions in a row.

    >>> [(piece.start, piece.stop) for piece in pieces("a b . c , d e f g h".split(), 4)]
    [(0, 3), (3, 5), (5, 9), (9, 10)]
    """
    start = 0
    while len(tokens) - start > most:
        ends = [end for end in range(start + most, start, -1) if end not in uncut]
        late = [end for end in ends if end > start + most // 4]
        end = next((e for marks in _BREAKS for e in late if tokens[e - 1] in marks), ends[0])
        yield slice(start, end)
        start = end
    yield slice(start, len(tokens))


def part_of(sentence: Sentence, piece: slice) -> Sentence:
    return Sentence(sentence.tokens[piece], sentence.tags and sentence.tags[piece])


def side_by_side(trees: Sequence[Tree]) -> Tree:
    """The scored trees of consecutive pieces under one root, marked as a fallback."""
    spans, at = [], 0
    for tree in trees:
        for span in tree.spans:
            head = None if span.head is None else at + span.head
            spans.append(replace(span, start=at + span.start, end=at + span.end, head=head))
        at += len(tree.tokens)
    return Tree(
        tuple(chain.from_iterable(tree.tokens for tree in trees)),
        tuple(chain.from_iterable(tree.tags for tree in trees)),
        tuple(spans),
        fallback=True,
        details={"score": round(sum(tree.score or 0 for tree in trees), 4)},
    )
