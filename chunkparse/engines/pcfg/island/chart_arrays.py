"""The arrays that the chart's kernels work on, and what their codes mean."""

from typing import NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array

RIGHT, LEFT, BOTH, COMBINE, PREDICT = range(5)
"""What a heap entry does with its edge. `PREDICT + side` predicts on that side.

An inactive edge is extended to the `RIGHT` by the rules that begin with it, to the `LEFT` by those
that end with it, and to `BOTH` sides by those that have it in the middle. Whichever comes first
also lets it `COMBINE` with active edges.
"""
ACTIONS = 8

EXTENSION, PREDICTION, RESERVE = range(3)
"""The heaps. The reserve holds what the island papers leave out and a complete search needs."""
BACK_OFF = 3
"""In a trace, in the place of a heap."""

BOTTOM_UP, TOP_DOWN, INSIDE, LOCAL, NEIGHBOURING = range(5)

# Rows of `ChartArrays.lists`, each followed by its counterpart for the left side.
WAITING, FOUND, PREDICTED = 0, 2, 4
# Rows of `ChartArrays.scores`. CORNER is followed by the right corner, for the left side.
CORNER, BEGINS_AFTER, ENDS_BEFORE, ENDS_WITH, BEGINS_WITH, WORD = 0, 2, 3, 4, 5, 6
# After RIGHT, LEFT and BOTH: a row of `ChartArrays.offsets`, and one of `ChartArrays.symbols`.
BY_LHS = LOG_COUNT = 3

NONE = -1


def _record(integers: str, floats: str = "") -> np.dtype:
    fields = [(name, np.float64) for name in floats.split()]
    return np.dtype([*fields, *((name, np.int32) for name in integers.split())], align=True)


EDGE = _record("left right start end rule previous child clash next_right next_left done", "inside")
"""An active edge has found the slots from `left` up to `right`: they are its two dots. An inactive
one has `NONE` for `left` and its symbol for `right`, and so stands for all rules with that result.
It was made from the active edge `previous`, or none, and the inactive edge `child`."""
SLOT = _record("symbol rule lhs first end", "weight")
ENTRY = _record("code", "score")
POSITION = _record(
    "islands covered grown right_neighbour left_neighbour right_gap left_gap chunked"
)
"""A position, and the word after it. `islands` counts the island words before it. `covered` is
the coverage structure, and `grown` marks the words that an island has joined to another word."""
STEP = _record("heap code", "score")
RUN = _record(
    "guide length edges active goal full cycles grown steps hidden_start looks_ahead stride "
    "back_off_cycles back_off_words local_filter limit",
    "recursion_threshold lexical_threshold extension_threshold prediction_threshold gap_threshold",
)


class ChartArrays(NamedTuple):
    """All that the search of one sentence reads and writes. A position lies between two words.

    Attributes:
        run: `RUN` of shape (1,): the settings and counters of this search.
        edges: `EDGE` of shape (max_edges,).
        buckets: int32 of shape (n_buckets,): the hash table by which no edge is built twice.
        heaps: `ENTRY` of shape (3, 3 * max_edges): a row for each heap.
        sizes: int64 of shape (3,): how many entries each heap has.
        lists: int32 of shape (n_kinds, n_positions, n_symbols): the newest edge of a linked list,
            or a mark.
        scores: float64 of shape (n_kinds, n_positions, n_symbols): log probabilities.
        positions: `POSITION` of shape (n_positions,).
        slots: `SLOT` of shape (n_slots,): each symbol of each rule's right side.
        slot_index: Integers of shape (n_entries,): numbers of slots, by kind and then by symbol.
        offsets: Integers of shape (n_kinds, n_symbols + 1): where those start in `slot_index`.
        symbols: float64 of shape (n_kinds, n_symbols): the log of the summed probabilities of
            those slots' rules.
        distance_keys: The sorted keys of the neighbouring model, as `Distances` describes them.
        distance_probabilities: The probability of each of those keys.
        stack: int64 of shape (n_symbols,): working space.
        trace: `STEP` of shape (n_traced,): the first steps of the search.
    """

    run: Array
    edges: Array
    buckets: Array
    heaps: Array
    sizes: Array
    lists: Array
    scores: Array
    positions: Array
    slots: Array
    slot_index: Array
    offsets: Array
    symbols: Array
    distance_keys: Array
    distance_probabilities: Array
    stack: Array
    trace: Array
