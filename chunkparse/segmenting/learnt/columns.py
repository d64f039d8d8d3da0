"""What the classifier knows of each character, and of the junction before it.

Saved segmenters hold hashes of these columns, so neither their meaning nor the mixing may change.
"""

from collections.abc import Collection, Sequence

import numpy as np

from chunkparse.kernels.compiled import Array, inline_kernel, kernel
from chunkparse.learners.hashing import empty_slots, find_slot
from chunkparse.segmenting.characters import folded, shapes_of

COLUMNS = ("char", "shape", "left", "right", "ending", "starting", "across", "stem")
"""The columns, which features/segmenter.toml explains."""

_CHAR, _SHAPE, _LEFT, _RIGHT, _ENDING, _STARTING, _ACROSS, _STEM = range(len(COLUMNS))
_LOWER, _UPPER, _ACCENT = map(ord, "aAm")
_LONGEST_LENGTH = 6  # longer words count as this long
_LONGEST_PART = 20
_PREFIX, _WORD = 1, 2


def _codes(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)


def _starts(parts: Sequence[str]) -> Array:
    starts = np.zeros(len(parts) + 1, np.int64)
    np.cumsum(list(map(len, parts)), out=starts[1:])
    return starts


def word_table(words: Collection[str]) -> Array:
    """Return a hash table of folded words and of all their beginnings."""
    text = "".join(words)
    table = empty_slots(len(text) + 1)
    _fill(table, _codes(text), _starts(list(words)))
    return table


def columns_of(runs: Sequence[str], words: Array) -> tuple[Array, Array]:
    """Return the columns of some runs of characters, end to end, and where each run starts.

    The columns are int32 of shape (n_columns, n_characters). `words` is a `word_table`.
    """
    text = "".join(runs)
    starts = _starts(runs)
    return _columns(_codes(folded(text)), _codes(shapes_of(text)), starts, words), starts


@inline_kernel
def _mixed(key: int, code: int) -> int:
    """Return the hash of a string with one more character. It is positive, and below 2**41."""
    return ((key * 1_000_003 + code) & 0xFF_FFFF_FFFF) + 1


@inline_kernel
def _is_letter(shape: int) -> bool:
    return shape in (_LOWER, _UPPER, _ACCENT)


@kernel
def _fill(table: Array, codes: Array, starts: Array) -> None:
    for word in range(len(starts) - 1):
        key = 0
        for at in range(starts[word], starts[word + 1]):
            key = _mixed(key, codes[at])
            slot = find_slot(table, key)
            table[slot, 0] = key
            table[slot, 1] |= _WORD if at + 1 == starts[word + 1] else _PREFIX


@kernel
def _columns(codes: Array, shapes: Array, starts: Array, words: Array) -> Array:
    columns = np.zeros((_STEM + 1, len(codes)), np.int32)
    for run in range(len(starts) - 1):
        first = starts[run]
        end = starts[run + 1]
        for at in range(first, end):
            columns[_CHAR, at] = codes[at]
            columns[_SHAPE, at] = shapes[at]

            # The character before the junction, with the letters before that.
            key = 0
            for other in range(at - 1, max(first, at - _LONGEST_PART) - 1, -1):
                if other < at - 1 and not _is_letter(shapes[other]):
                    break
                key = _mixed(key, codes[other])
                if other < at - 1:
                    columns[_LEFT, at] = key & 0x7FFF_FFFF

            # The character after it, with the letters after that.
            key = 0
            for other in range(at, min(end, at + _LONGEST_PART)):
                if other > at and not _is_letter(shapes[other]):
                    break
                key = _mixed(key, codes[other])
                if other > at:
                    columns[_RIGHT, at] = key & 0x7FFF_FFFF

            # Each listed word that starts here tells the junctions at its ends and inside it.
            starts_word = at == first or not _is_letter(shapes[at - 1])
            key = 0
            for last in range(at, min(end, at + _LONGEST_PART)):
                key = _mixed(key, codes[last])
                found = words[find_slot(words, key), 1]
                if found & _WORD:
                    length = min(last + 1 - at, _LONGEST_LENGTH)
                    columns[_STARTING, at] = length
                    for inner in range(at + 1, last + 1):
                        columns[_ACROSS, inner] = max(columns[_ACROSS, inner], length)
                    if last + 1 < end:
                        columns[_ENDING, last + 1] = max(columns[_ENDING, last + 1], length)
                        if starts_word and _is_letter(shapes[at]):
                            columns[_STEM, last + 1] = 1
                if not found & _PREFIX:
                    break
    return columns
