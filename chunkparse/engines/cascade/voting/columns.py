"""The columns that a template of the `cascade` engine can read, for each item."""

from collections.abc import Sequence

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.boundary_features import FEATURES, item_features
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import element
from chunkparse.support.vocabulary import PADDING, RESERVED
from chunkparse.tagging import spelling
from chunkparse.templates.template import Template

# Fields that depend on an item's row, numbered after its own.
VERB_LEFT, VERB_RIGHT, LOOSE_LEFT, LOOSE_RIGHT, LENGTH, BEFORE, AFTER, QUOTED = range(
    it.FIELDS, it.FIELDS + 8
)
_ALL_FIELDS = QUOTED + 1

# What a column reads of its field, if not a column of `spelling.COLUMNS`.
ITSELF = -1
TAG = len(spelling.COLUMNS)

# The kinds of labels. Any other is 0.
VERB = 1
QUOTE = 2
_NO_TOKEN = -1
_BLOCK = 256  # items, which stay in the processor's cache while all their columns are read

_TOKENS = {
    "first": it.START,
    "last": it.LAST,
    "object": it.OBJECT,
    "inner": it.INNER,
    "verb_left": VERB_LEFT,
    "verb_right": VERB_RIGHT,
    "loose_left": LOOSE_LEFT,
    "loose_right": LOOSE_RIGHT,
}
COLUMNS: dict[str, tuple[int, int]] = {
    "tag": (it.LABEL, ITSELF),
    "rule": (it.RULE, ITSELF),
    "first_child": (it.FIRST_CHILD, ITSELF),
    "last_child": (it.LAST_CHILD, ITSELF),
    "age": (it.AGE, ITSELF),
    "length": (LENGTH, ITSELF),
    "before": (BEFORE, ITSELF),
    "after": (AFTER, ITSELF),
    "quoted": (QUOTED, ITSELF),
    "head_tag": (it.HEAD, TAG),
    **{name: (it.HEAD, number) for number, name in enumerate(spelling.COLUMNS)},
    **{f"{name}_tag": (field, TAG) for name, field in _TOKENS.items()},
    **{f"{name}_word": (field, spelling.COLUMNS.index("lower")) for name, field in _TOKENS.items()},
}
"""Each column's field, and what to read of the token that the field points to."""

# The code of each count's band. Codes start after the reserved ones, since one is the padding.
_LENGTHS = np.array([0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 6, 6, 7]) + RESERVED
_DISTANCES = np.array([0, 1, 2, 3, 4, 4, 5]) + RESERVED

_BANDS = ("", "", "0", "1", "2", "3")
RANGES = {
    "age": ("0", "1", "2+"),
    "length": (*_BANDS, "4-5", "6-8", "9-14", "15+"),
    "before": (*_BANDS, "4-5", "6+"),
    "after": (*_BANDS, "4-5", "6+"),
    "quoted": ("", "", "no", "yes"),
}
"""What each code of the counting columns stands for."""


def label_kinds(labels: Sequence[str]) -> Array:
    """Return which tags are verbs and quotes, as int8 of shape (n_labels,)."""
    kinds = np.zeros(len(labels), np.int8)
    for code, label in enumerate(labels):
        if label[:1] in ("V", "v") or label in ("MD", "AUX"):  # as most tag sets name their verbs
            kinds[code] = VERB
        elif label in ("``", "''"):
            kinds[code] = QUOTE
    return kinds


class FeatureExtractor:
    """One template, ready to read analyses. With `dense`, the boundary features follow its own."""

    def __init__(self, template: Template, kinds: Array, dense: bool = False) -> None:
        self.template = template
        self.kinds = kinds
        self.dense = dense
        entries = [COLUMNS[name] for name in template.columns]
        self.wanted = np.array(entries, np.int64).reshape(-1, 2)

    @property
    def width(self) -> int:
        """The number of features that a call gives each item."""
        return len(self.template.features) + (len(FEATURES) if self.dense else 0)

    def table(self, tokens: Tokens, analyses: Analyses) -> Array:
        return column_table(tokens, analyses, self.kinds, self.wanted)

    def sparse_features(self, tokens: Tokens, analyses: Analyses) -> Array:
        return self.template.extract_table(self.table(tokens, analyses), analyses.starts)

    def dense_features(self, analyses: Analyses) -> Array | None:
        return item_features(analyses, len(self.kinds)) if self.dense else None

    def __call__(self, tokens: Tokens, analyses: Analyses) -> Array:
        """Return the items' features, as uint32 of shape (n_items, width)."""
        sparse = self.sparse_features(tokens, analyses)
        dense = self.dense_features(analyses)
        return sparse if dense is None else np.hstack([sparse, dense])


@kernel
def column_table(tokens: Tokens, analyses: Analyses, kinds: Array, wanted: Array) -> Array:
    """Return each item's value in each column, as int32 of shape (n_columns, n_items).

    `kinds` is from `label_kinds`. `wanted` is int64 of shape (n_columns, 2): entries of `COLUMNS`.
    """
    items = analyses.items
    around = np.empty((len(items), _ALL_FIELDS - it.FIELDS), np.int32)
    _surroundings(tokens, analyses, kinds, around)
    table = np.empty((len(wanted), len(items)), np.int32)
    for first in range(0, len(items), _BLOCK):
        for column in range(len(wanted)):
            field = wanted[column, 0]
            attribute = wanted[column, 1]
            source = items
            if field >= it.FIELDS:
                source = around
                field -= it.FIELDS
            for item in range(first, min(first + _BLOCK, len(items))):
                value = element(source, (item, field))
                if attribute != ITSELF:  # The value is a token's position.
                    if value < 0:
                        value = np.int32(PADDING)
                    elif attribute == TAG:
                        value = element(tokens.tags, value)
                    else:
                        value = element(tokens.described, (value, attribute))
                # Unsigned indices spare numba's test for negative ones.
                table[np.uint64(column), np.uint64(item)] = value
    return table


@kernel_step
def _surroundings(tokens: Tokens, analyses: Analyses, kinds: Array, around: Array) -> None:
    """Fill `around`, int32 of shape (n_items, 8), with the fields that depend on an item's row.

    A loose token is one that no phrase holds yet.
    """
    items = analyses.items
    for row in range(len(analyses.starts) - 1):
        first = analyses.starts[row]
        end = analyses.starts[row + 1]

        # From the left, carry along the nearest verb and loose token, and whether a quote is open.
        verb = _NO_TOKEN
        loose = _NO_TOKEN
        quoted = 0
        for item in range(first, end):
            length = items[item, it.LAST] - items[item, it.START] + 1
            around[item, LENGTH - it.FIELDS] = _LENGTHS[min(length, len(_LENGTHS) - 1)]
            around[item, BEFORE - it.FIELDS] = _DISTANCES[min(item - first, len(_DISTANCES) - 1)]
            around[item, AFTER - it.FIELDS] = _DISTANCES[min(end - 1 - item, len(_DISTANCES) - 1)]
            around[item, VERB_LEFT - it.FIELDS] = verb
            around[item, LOOSE_LEFT - it.FIELDS] = loose
            around[item, QUOTED - it.FIELDS] = RESERVED + quoted
            head = items[item, it.HEAD]
            kind = kinds[tokens.tags[head]]
            if kind == VERB:
                verb = head
            if not items[item, it.UNARIES]:
                loose = head
                if kind == QUOTE:
                    quoted = 1 - quoted

        # The same from the right.
        verb = _NO_TOKEN
        loose = _NO_TOKEN
        for item in range(end - 1, first - 1, -1):
            around[item, VERB_RIGHT - it.FIELDS] = verb
            around[item, LOOSE_RIGHT - it.FIELDS] = loose
            head = items[item, it.HEAD]
            if kinds[tokens.tags[head]] == VERB:
                verb = head
            if not items[item, it.UNARIES]:
                loose = head
