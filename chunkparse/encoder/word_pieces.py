"""From tokens to the word pieces that the encoder reads, in windows that it can take."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple, TypeAlias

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
_LAST_PIECES = 3
# The columns of `Window.sides`. A word's last piece is found as the one before the next word.
_SIDE_WORDS = np.array([0, 1, 1, 2], np.int64)
_IS_LAST = np.array([0, 0, 1, 1], np.int64)
_PLAIN = {"``": '"', "''": '"', "`": "'", "--": "—"}
_QUOTES = {"``": OPENING_QUOTE, "`": OPENING_QUOTE, "''": CLOSING_QUOTE}

_Word: TypeAlias = tuple[list[int], list[int]]
"""The codes of a word's pieces, and their shapes."""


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

    def _pieces_and_shapes(self, form: str) -> _Word:
        # The encoder learnt from typed text, which has none of the treebank's spellings.
        word = _PLAIN.get(form, form)
        # Only the two ends of a very long word will be kept, so its middle need not be split.
        half = _MOST_CHARACTERS // 2
        short = word if len(word) <= _MOST_CHARACTERS else word[:half] + word[-half:]
        pieces = self.splitter.split(short)
        if len(pieces) > MOST_PIECES:
            pieces = pieces[: MOST_PIECES - _LAST_PIECES] + pieces[-_LAST_PIECES:]
        kind = _QUOTES.get(form) or _letter_case(word)
        return pieces, [2 * kind] + [2 * kind + 1] * (len(pieces) - 1)

    def windows(self, tokens: Sequence[str], positions: int) -> list[Window]:
        """Return one window, or several that overlap. Together they give every boundary once."""
        words = [self._known[form] for form in lookup_forms(tokens)]
        sizes = [len(pieces) for pieces, _ in words]
        # Two positions go to the opening and the closing piece.
        return [
            self._window(words[read], given.start - read.start, given.stop - read.start)
            for read, given in _ranges(sizes, positions - 2)
        ]

    def _window(self, words: Sequence[_Word], first: int, end: int) -> Window:
        """Return the window of these words, which gives their boundaries from `first` to `end`."""
        framed = [([self.splitter.start], [0]), *words, ([self.splitter.end], [0])]
        pieces = np.fromiter(chain.from_iterable(own for own, _ in framed), np.int64)
        shapes = np.fromiter(chain.from_iterable(own for _, own in framed), np.int64)
        # The index of each word's first piece. The piece before it ends the word before.
        edges = np.array([0, *accumulate(len(own) for own, _ in framed)])
        # With the opening piece as word 0, boundary b lies between the words b and b + 1.
        boundaries = np.arange(first, end)[:, None]
        return Window(pieces, shapes, edges[boundaries + _SIDE_WORDS] - _IS_LAST)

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
    """Yield, for each window, the words that it reads and the boundaries that it gives.

    A boundary near the edge of a window would see too little on that side. So it is left to the
    next window, which starts a margin earlier.
    """
    pieces_before = np.array([0, *accumulate(sizes)])
    margin = max(capacity // 8, MOST_PIECES)
    given = 0
    while given <= len(sizes):
        first = int(np.searchsorted(pieces_before, pieces_before[given] - margin))
        end = int(np.searchsorted(pieces_before, pieces_before[first] + capacity, side="right")) - 1
        if end == len(sizes):
            until = end + 1
        else:
            until = int(np.searchsorted(pieces_before, pieces_before[end] - margin))
        yield slice(first, end), slice(given, until)
        given = until
