"""The compiled loops that train the linear models: scoring and weight updates.

Weights live in rows, one for each feature value that was ever updated. A hash table gives a
row's address in a pool of (class, weight) entries. A row that has as many entries as there are
classes is dense, with class i at entry i, and is added with vector instructions. The other
rows are filled up with zeros to whole groups of four, and the pool has 32 spare entries at its end.
Those zeros go to 32 classes past the last, so that adding them waits for no real sum.
"""

from typing import Any, NamedTuple

import numpy as np

from chunkparse.kernels.compiled import Array, inline_kernel, kernel
from chunkparse.kernels.lanes import WIDE_LANES, prefetch
from chunkparse.kernels.rows import add_rows
from chunkparse.learners.hashing import MIX, find_slot, home, is_chosen, key_of
from chunkparse.learners.linear.decoding import find_path

DROPPED = np.uint32(0xFFFFFFFF)
"""A feature value that never gets a weight."""

_DENSE = 12  # a row with over a twelfth of the classes gets all
_GROUP = 4
_LEAST_GRADIENT = 0.08
_FIRST_LAG = 0.1
_LENGTH_BITS = 16
MAX_CLASSES = (1 << _LENGTH_BITS) - 1

ROWS, ENTRIES, STEPS = range(3)
"""What `TrainingState.used` counts."""


class WeightRows(NamedTuple):
    """The weights while they are trained.

    Attributes:
        slots: int64 of shape (a power of two, 2): a hash table of a key or 0, and the row's
            address, which is its first entry << 16 | its length.
        classes: uint16 of shape (n_entries,): each entry's class.
        weights: float32 of shape (n_entries,).
    """

    slots: Array
    classes: Array
    weights: Array


@kernel
def rehash(old: Array, slots: Array) -> None:
    """Copy every key and address from one table of `WeightRows.slots` to a larger one."""
    for row in range(len(old)):
        if old[row, 0]:
            slot = find_slot(slots, old[row, 0])
            slots[slot, 0] = old[row, 0]
            slots[slot, 1] = old[row, 1]


@inline_kernel
def _is_dense(length: int, width: int) -> bool:
    """Return whether a row of this length should move to the form that has every class."""
    return _DENSE * max(length, _GROUP) > width


@kernel
def large_entries(addresses: Array, weights: Array, smallest: float) -> tuple[Array, Array]:
    """The entries to save, and their number in each row.

    A row needs one weight of `smallest`, and then keeps those of half as much.
    """
    lengths = np.zeros(len(addresses), dtype=np.uint16)
    entries = []
    for row, address in enumerate(addresses):
        first = address >> _LENGTH_BITS
        end = first + (address & MAX_CLASSES)
        largest = 0.0
        for entry in range(first, end):
            largest = max(largest, abs(weights[entry]))
        if largest < smallest:
            continue
        for entry in range(first, end):
            if abs(weights[entry]) >= max(smallest / 2, 0.5):  # Less would be rounded to 0.
                lengths[row] += 1
                entries.append(entry)
    return lengths, np.array(entries, dtype=np.int64)


@kernel
def score(rows: WeightRows, features: Array, width: int) -> Array:
    """Return the scores, float32 of shape (n_items, width), of items with these uint32 `features`.

    Each stage handles all of an item's features before the next begins, so that their cache misses
    overlap and few branches depend on the data.
    """
    slots, classes, weights = rows
    scores = np.empty((len(features), width), dtype=np.float32)
    sums = np.empty(width + WIDE_LANES, dtype=np.float32)
    keys, dense, sparse = np.empty((3, features.shape[1] + 1), dtype=np.int64)
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            keys[feature] = key_of(feature, features[item, feature])
            prefetch(slots, 2 * home(keys[feature], len(slots)))

        # List the dense rows and the sparse ones. A branch here could not be foreseen, so each row
        # is written to both lists, and only the list of its kind grows.
        n_dense = 0
        n_sparse = 0
        for feature in range(features.shape[1]):
            address = slots[find_slot(slots, keys[feature]), 1]
            first = address >> _LENGTH_BITS
            length = address & MAX_CLASSES
            prefetch(weights, first)
            prefetch(classes, 0 if length == width else first)  # A dense row's are not read.
            dense[n_dense] = first
            sparse[n_sparse] = address
            n_dense += length == width
            n_sparse += (length != width) & (length != 0)

        for at in range(0, width, WIDE_LANES):
            add_rows(weights, dense, n_dense, at, sums)
        for row in range(n_sparse):
            first = sparse[row] >> _LENGTH_BITS
            for group in range(first, first + (sparse[row] & MAX_CLASSES), _GROUP):
                for offset in range(_GROUP):
                    entry = np.uint64(group + offset)
                    sums[classes[entry]] += weights[entry]
        for label in range(width):
            scores[item, label] = sums[label]
    return scores


class TrainingState(NamedTuple):
    """Rows in training, with what a learner keeps beside them.

    Attributes:
        lags: Of shape (n_entries,): a number for each weight, whose meaning is the learner's own.
        used: int64 of shape (3,): the rows in use, the entries in use, and the steps taken.
    """

    rows: WeightRows
    lags: Array
    used: Array
    width: int


@kernel
def learn(
    state: TrainingState,
    transitions: Array,
    transition_lags: Array,
    features: Array,
    gold: Array,
    starts: Array,
    order: Array,
    margin: float,
    beam: int | None,
) -> tuple[int, int, int]:
    """Make the perceptron's updates for the sentences in `order`, until the arrays are full.

    Returns how many sentences were done, and the rows and entries that the next may need. Here a
    lag is the sum of each update times its step, from which the average follows.

    Parameters:
        state: The weights.
        transitions: As for `best_path`.
        transition_lags: Of the same shape: their lags.
        features: uint32 of shape (n_items, n_features).
        gold: int32 of shape (n_items,): the right classes.
        starts: int64 of shape (n_sentences + 1,): each sentence's first item.
        order: int64: the numbers of the sentences to learn from.
        margin: How far the right class must lead.
        beam: As for `find_path`.
    """
    rows, _, used, width = state
    for done, sentence in enumerate(order):
        first = starts[sentence]
        end = starts[sentence + 1]
        truth = gold[first:end]

        # With the right classes held back by the margin, a narrow win counts as a mistake too.
        scores = score(rows, features[first:end], width)
        lower(scores, truth, margin)
        guess = np.empty(len(truth), dtype=np.int32)
        find_path(scores, transitions, beam, guess)

        # Only Python can enlarge the arrays, so stop before a sentence that might not fit.
        touched = 0
        entries = 0
        for item in range(len(truth)):
            if guess[item] != truth[item]:
                touched += features.shape[1]
                entries += _most_growth(rows.slots, features[first + item], width)
        if not _has_room(state, touched, entries):
            return done, touched, entries

        # Reward the right path and punish the guess. Where they agree, the two cancel out.
        for path, change in ((truth, 1), (guess, -1)):
            before = width  # the sentence's edge
            for item in range(len(truth) + 1):
                now = path[item] if item < len(truth) else width
                transitions[before, now] += change
                transition_lags[before, now] += change * used[STEPS]
                before = now
                if item < len(truth) and guess[item] != truth[item]:
                    _update(state, features[first + item], now, change)
        used[STEPS] += 1
    return len(order), 0, 0


@inline_kernel
def _has_room(state: TrainingState, new_rows: int, new_entries: int) -> bool:
    """Whether the hash table would stay half empty, and the pool would keep its spare entries."""
    rows_fit = 2 * (state.used[ROWS] + new_rows) <= len(state.rows.slots)
    entries_fit = state.used[ENTRIES] + new_entries + WIDE_LANES <= len(state.rows.weights)
    return rows_fit & entries_fit


@kernel
def _most_growth(slots: Array, values: Array, width: int) -> int:
    """A bound on the pool entries that two more classes in each of an item's rows can take.

    All the moves of a row take at most twice its length, and then `_DENSE` times it. The bounds
    of several items may be added up, even if they share rows.
    """
    entries = 0
    for feature in range(len(values)):
        length = slots[find_slot(slots, key_of(feature, values[feature])), 1] & MAX_CLASSES
        if length < width:
            entries += min((_DENSE + 4) * (length + _GROUP), 2 * width)
    return entries


@kernel
def _update(state: TrainingState, values: Array, label: int, change: int) -> None:
    """Add `change` to the weight for one class in the row of each of an item's values."""
    for feature in range(len(values)):
        entry = _entry(state, _slot(state, feature, values[feature]), label)
        state.rows.weights[entry] += change
        state.lags[entry] += change * state.used[STEPS]


@kernel
def descend(state: TrainingState, features: Array, gradient: Array, rate: float, first: int) -> int:
    """Take one AdaGrad step for each item from `first`, on the larger parts of its gradient.

    `gradient` is float32 of shape (n_items, n_classes). Here a lag is the sum of an entry's squared
    gradients. Returns the item at which the arrays were full, or else `n_items`.
    """
    slots, _, weights = state.rows
    lags = state.lags
    width = gradient.shape[1]
    labels = np.empty(width, dtype=np.int64)
    for item in range(first, len(features)):
        # List the classes whose gradient is large. Most items have none, and cost nothing more.
        count = 0
        for label in range(width):
            labels[count] = label
            count += abs(gradient[item, label]) > _LEAST_GRADIENT
        if not count:
            continue
        if not _has_room(state, features.shape[1], 2 * features.shape[1] * width):
            return item
        for feature in range(features.shape[1]):
            if features[item, feature] == DROPPED:
                continue
            slot = _slot(state, feature, features[item, feature])
            for label in labels[:count]:
                address = slots[slot, 1]
                dense = address & MAX_CLASSES == width
                entry = (address >> _LENGTH_BITS) + label if dense else _entry(state, slot, label)
                lags[entry] += gradient[item, label] ** 2
                weights[entry] -= rate * gradient[item, label] / np.sqrt(lags[entry] + _FIRST_LAG)
    return len(features)


@kernel
def lower(scores: Array, classes: Array, amount: float) -> None:
    """Take an amount from one class of each item, in `scores` of shape (n_items, n_classes)."""
    for item in range(len(classes)):
        scores[item, classes[item]] -= amount


@kernel
def drop(features: Array, share: float, seed: int) -> None:
    """Replace a random share of the feature values by `DROPPED`, in place."""
    state = np.uint64(seed)
    for item in range(len(features)):
        for feature in range(features.shape[1]):
            state += MIX
            features[item, feature] = (
                DROPPED if is_chosen(state, share) else features[item, feature]
            )


@inline_kernel
def _slot(state: TrainingState, feature: int, value: Any) -> int:
    """The slot of a feature value's row, which is made if it is new."""
    key = key_of(feature, value)
    slot = find_slot(state.rows.slots, key)
    if state.rows.slots[slot, 0] == 0:
        state.rows.slots[slot, 0] = key
        state.used[ROWS] += 1
    return slot


@inline_kernel
def _entry(state: TrainingState, slot: int, label: int) -> int:
    """The address of a row's weight for a class, which is made if it is new."""
    slots, classes, weights = state.rows
    width = state.width
    first = slots[slot, 1] >> _LENGTH_BITS
    length = slots[slot, 1] & MAX_CLASSES
    entry = label if length == width else 0
    while entry < length and classes[first + entry] != label:
        entry += 1
    if entry == length:
        # A row has a capacity of 0, 4, 8, 16... entries. A full one moves to the end of the pool.
        is_full = length % _GROUP == 0 and length & (length - 1) == 0
        if is_full:
            dense = _is_dense(length, width)
            capacity = width if dense else max(_GROUP, 2 * length)
            moved = state.used[ENTRIES]
            state.used[ENTRIES] += capacity
            for new in range(capacity):
                classes[moved + new] = new if dense else width + (moved + new) % WIDE_LANES
            for old in range(length):
                new = moved + (classes[first + old] if dense else old)
                classes[new] = classes[first + old]
                weights[new] = weights[first + old]
                state.lags[new] = state.lags[first + old]
            first = moved
            if dense:
                entry = label
                length = width - 1  # With the new entry, it has every class.
        classes[first + entry] = label
        slots[slot, 1] = first << _LENGTH_BITS | (length + 1)
    return first + entry
