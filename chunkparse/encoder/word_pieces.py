"""From tokens to the word pieces that the encoder reads, in windows that it can take."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from chunkparse.encoder.splitters import SPACELESS_START, Splitter
from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import TreebankWarning
from chunkparse.support.memo import Memo
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.tree import Tree

LOWER, CAPITALISED, UPPER, MIXED, OPENING_QUOTE, CLOSING_QUOTE = range(6)
SHAPES = 12
"""A piece's shape is twice its token's kind, plus 1 if the piece is not the token's first.

It tells the encoder what word pieces lose: letter case, a quote's side and where tokens end.
"""

MOST_PIECES = 8
"""Of one token. A longer one keeps its first five pieces and its last three."""
FEWEST_POSITIONS = 8 * MOST_PIECES

_MOST_CHARACTERS = 100
_MOST_UNKNOWN = 0.05
_SIDES, _IS_LAST = np.array([[0, 1, 1, 2], [0, 0, 1, 1]], np.int64)
_PLAIN = {"``": '"', "''": '"', "`": "'", "--": "—"}
_QUOTES = {"``": OPENING_QUOTE, "`": OPENING_QUOTE, "''": CLOSING_QUOTE}


class Window(NamedTuple):
    """Pieces that are encoded together, and the boundaries that get their vectors from them."""

    pieces: Array
    """int64 of shape (n_pieces,): each piece's code."""
    shapes: Array
    """int64 of shape (n_pieces,): each piece's shape, as `SHAPES` describes it."""
    sides: Array
    """int64 of shape (n_boundaries, 4): the indices of the first pieces of the words before and
    after the boundary, then of their last pieces. The opening and closing pieces count as words."""


class WordPieces:
    """Turns a sentence's tokens into windows of pieces, and remembers the pieces of each word."""

    def __init__(self, splitter: Splitter) -> None:
        self.splitter = splitter
        self._known = Memo(self._pieces_and_shapes)

    def _pieces_and_shapes(self, form: str) -> tuple[list[int], list[int]]:
        word, half = _PLAIN.get(form, form), _MOST_CHARACTERS // 2
        short = word if len(word) <= _MOST_CHARACTERS else word[:half] + word[-half:]
        pieces = self.splitter.split(short)
        if len(pieces) > MOST_PIECES:
            pieces = pieces[: MOST_PIECES - 3] + pieces[-3:]
        kind = _QUOTES.get(form) or _letter_case(word)
        return pieces, [2 * kind] + [2 * kind + 1] * (len(pieces) - 1)

    def windows(self, tokens: Sequence[str], positions: int) -> list[Window]:
        """A sentence as one window or several that overlap, which give every boundary once."""
        words = list(map(self._known.__getitem__, lookup_forms(tokens)))
        windows = []
        for read, given in _ranges([len(pieces) for pieces, _ in words], positions - 2):
            inside = [([self.splitter.start], [0]), *words[read], ([self.splitter.end], [0])]
            edges = np.array([0, *accumulate(len(pieces) for pieces, _ in inside)])
            pieces, shapes = (np.fromiter(chain(*side), np.int64) for side in zip(*inside))  # noqa: B905
            before = np.arange(given.start, given.stop)[:, None] - read.start
            windows.append(Window(pieces, shapes, edges[before + _SIDES] - _IS_LAST))
        return windows

    def warn_if_unreadable(self, trees: Sequence[Tree]) -> None:
        """Warn if the encoder is for another script, and sees most words as one unknown piece."""
        forms = [
            form for tree in trees[:: len(trees) // 500 + 1] for form in lookup_forms(tree.tokens)
        ]
        words = [form for form in forms if any(map(str.isalpha, form))]
        unknown = sum(self.splitter.unknown in self._known[word][0] for word in words)
        if unknown > _MOST_UNKNOWN * len(words):
            warnings.warn(
                f"the encoder cannot spell {unknown / len(words):.0%} of the treebank's words, so "
                "it will be of little use. Tune one of this language, with --recipe neural "
                "--set encoder=FacebookAI/xlm-roberta-base.",
                TreebankWarning,
                stacklevel=2,
            )


def is_spaceless(trees: Sequence[Tree]) -> bool:
    """Return whether most of the trees' tokens are in a script that is written without spaces."""
    tokens = [token for tree in trees[:: len(trees) // 500 + 1] for token in tree.tokens]
    return 2 * sum(bool(SPACELESS_START.match(token)) for token in tokens) > len(tokens)


def _letter_case(word: str) -> int:
    if word == word.lower():
        return LOWER
    if word[1:] == word[1:].lower():
        return CAPITALISED
    return UPPER if word == word.upper() else MIXED


def _ranges(sizes: Sequence[int], capacity: int) -> Iterator[tuple[slice, slice]]:
    """For each window, the words that it reads and the boundaries that it gives."""
    before, margin = np.array([0, *accumulate(sizes)]), max(capacity // 8, MOST_PIECES)
    given = 0
    while given <= len(sizes):
        first = int(np.searchsorted(before, before[given] - margin))
        end = int(np.searchsorted(before, before[first] + capacity, side="right")) - 1
        until = end + 1 if end == len(sizes) else int(np.searchsorted(before, before[end] - margin))
        yield slice(first, end), slice(given, until)
        given = until
