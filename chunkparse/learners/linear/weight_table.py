"""The weights of a linear model, as they are saved and as they are laid out for scoring."""

from functools import cached_property

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.kernels.lanes import WIDE_LANES
from chunkparse.learners.hashing import empty_slots
from chunkparse.learners.linear import kernels
from chunkparse.learners.linear.kernels import ENTRIES, ROWS, TrainingState, WeightRows
from chunkparse.learners.linear.packed_rows import PackedRows, pack, score_into
from chunkparse.support.state import State, StateReader


class WeightTable:
    """A whole-number weight for each pair of a feature value and a class that is worth one.

    Parameters:
        keys: int64 of shape (n_rows,): the `key_of` each value.
        lengths: uint16 of shape (n_rows,): how many entries its row has.
        classes: uint16 of shape (n_entries,): each row's classes in turn.
        weights: int16 of shape (n_entries,).
        width: The number of classes.
    """

    def __init__(
        self, keys: Array, lengths: Array, classes: Array, weights: Array, width: int
    ) -> None:
        self._saved = keys, lengths, classes, weights
        self.width = width

    @cached_property
    def rows(self) -> PackedRows:
        """The layout for scoring. It is made at first use, as few runs use a function tagger."""
        return pack(*self._saved, self.width)

    @classmethod
    def of(cls, state: TrainingState, weights: Array, smallest: float) -> "WeightTable":
        """Round a weight for each entry of a learner's pool, and drop the small ones."""
        slots = state.rows.slots[state.rows.slots[:, 0] != 0]
        keys, addresses = slots[np.argsort(slots[:, 0])].T.copy()
        lengths, entries = kernels.large_entries(addresses, weights, smallest)
        return cls(
            keys[lengths > 0],
            lengths[lengths > 0],
            state.rows.classes[entries],
            np.rint(weights[entries]).clip(-32767, 32767).astype(np.int16),
            state.width,
        )

    @classmethod
    def interleaved(cls, tables: "list[WeightTable]") -> "WeightTable":
        """One table from n, of which the first has the features 0, n, 2n..., and so on."""
        if len(tables) == 1:
            return tables[0]
        columns = zip(*(table._saved for table in tables), strict=True)
        keys, lengths, classes, weights = (np.concatenate(column) for column in columns)

        # A key holds its feature's number in its own table, which becomes the number among all.
        shards = np.repeat(np.arange(len(tables)), [len(table._saved[0]) for table in tables])
        features = ((keys >> 32) - 1) * len(tables) + shards
        keys = ((features + 1) << 32) | (keys & 0xFFFFFFFF)

        # Within a feature the keys are in order already.
        rows = np.argsort(features, kind="stable")
        entries = np.argsort(features.repeat(lengths), kind="stable")
        return cls(keys[rows], lengths[rows], classes[entries], weights[entries], tables[0].width)

    def score(self, features: Array, factor: float = 1.0) -> Array:
        """The sum of the weights for each item and class, times a factor."""
        scores = np.empty((len(features), self.width), np.float32)
        costs = np.zeros(self.width, np.float32)
        score_into(self.rows, np.ascontiguousarray(features), factor, costs, scores)
        return scores

    def state(self) -> State:
        """Return the arrays in their narrowest types, since hashes and weights hardly compress."""
        keys, lengths, classes, weights = self._saved
        narrow = np.uint8 if self.width < 256 else np.uint16
        return {
            "counts": np.bincount((keys >> 32) - 1).astype(np.int64),  # of each feature's values
            "values": keys.astype(np.uint32),
            "lengths": lengths.astype(narrow),
            "classes": classes.astype(narrow),
            "weights": weights,
        }

    @classmethod
    def load(cls, reader: StateReader, width: int) -> "WeightTable":
        reader.require(0 < width <= kernels.MAX_CLASSES - WIDE_LANES, "has no or too many classes")
        values = reader.array("values", np.uint32, (None,))
        counts = reader.array("counts", np.int64, (None,), least=0, below=len(values) + 1)
        reader.require(counts.sum() == len(values), "counts does not match values")
        keys = np.repeat(np.arange(1, len(counts) + 1, dtype=np.int64) << 32, counts)
        keys |= values
        narrow = (np.uint8, np.uint16)
        lengths = reader.array("lengths", narrow, keys.shape, below=width + 1).astype(np.uint16)
        size = (int(lengths.sum(dtype=np.int64)),)
        classes = reader.array("classes", narrow, size, below=width).astype(np.uint16)
        return cls(keys, lengths, classes, reader.array("weights", np.int16, size), width)


def new_training_state(width: int, lag_type: type) -> TrainingState:
    """Return a state without weights, for so many classes. `with_capacity` makes room in it."""
    rows = WeightRows(
        np.zeros((1024, 2), np.int64),
        np.zeros(WIDE_LANES, np.uint16),
        np.zeros(WIDE_LANES, np.float32),
    )
    return TrainingState(rows, np.zeros(WIDE_LANES, lag_type), np.zeros(3, np.int64), width)


def with_capacity(state: TrainingState, updates: int, growth: int | None = None) -> TrainingState:
    """The same state, able to take this many more updates of a row.

    `growth` is the pool entries that they may take, if a closer bound than the worst is known.
    """
    slots, classes, weights = state.rows
    lags = state.lags
    growth = 2 * updates * state.width if growth is None else growth
    rows = state.used[ROWS] + updates
    entries = state.used[ENTRIES] + growth + WIDE_LANES
    if 2 * rows > len(slots):
        slots = empty_slots(int(rows))
        kernels.rehash(state.rows.slots, slots)
    if entries > len(weights):
        for pool in (classes, weights, lags):  # in place, since a copy would double the memory
            pool.resize(entries + entries // 4, refcheck=False)
    return state._replace(rows=WeightRows(slots, classes, weights), lags=lags)
