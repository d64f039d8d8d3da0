"""The columns that a template of the `cascade` engine can read, for each item."""

from collections.abc import Sequence

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.boundary_features import item_features
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.kernels.compiled import Array, kernel, kernel_step
from chunkparse.kernels.lanes import element
from chunkparse.support.vocabulary import PADDING
from chunkparse.tagging import spelling
from chunkparse.templates.template import Template

# Fields that depend on an item's row, numbered after its own.
VERB_LEFT, VERB_RIGHT, LOOSE_LEFT, LOOSE_RIGHT, LENGTH, BEFORE, AFTER, QUOTED = range(
    it.FIELDS, it.FIELDS + 8
)
_ALL_FIELDS = QUOTED + 1
ITSELF, TAG = -1, len(spelling.COLUMNS)
VERB, QUOTE = 1, 2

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

_LENGTHS = np.array([0, 1, 2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 6, 6, 7]) + 2
_DISTANCES = np.array([0, 1, 2, 3, 4, 4, 5]) + 2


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
    """Which tags are verbs and quotes. Most tag sets start their verbs with V."""
    return np.array(
        [
            VERB
            if label[:1] in ("V", "v") or label in ("MD", "AUX")
            else QUOTE * (label in ("``", "''"))
            for label in labels
        ],
        dtype=np.int8,
    )


class FeatureExtractor:
    """One template, ready to read analyses. With `dense`, the boundary features follow its own."""

    def __init__(self, template: Template, kinds: Array, dense: bool = False) -> None:
        self.template, self.kinds, self.dense = template, kinds, dense
        self.wanted = np.array([COLUMNS[name] for name in template.columns], np.int64).reshape(
            -1, 2
        )

    def table(self, tokens: Tokens, analyses: Analyses) -> Array:
        return column_table(tokens, analyses, self.kinds, self.wanted)

    def sparse_features(self, tokens: Tokens, analyses: Analyses) -> Array:
        return self.template.extract_table(self.table(tokens, analyses), analyses.starts)

    def dense_features(self, analyses: Analyses) -> Array | None:
        return item_features(analyses, len(self.kinds)) if self.dense else None

    def __call__(self, tokens: Tokens, analyses: Analyses) -> Array:
        sparse, dense = self.sparse_features(tokens, analyses), self.dense_features(analyses)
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
    for first in range(0, len(items), 256):  # so that the items stay in the cache
        for column in range(len(wanted)):
            field, attribute = wanted[column, 0], wanted[column, 1]
            source = items if field < it.FIELDS else around
            field = field if field < it.FIELDS else field - it.FIELDS
            for item in range(first, min(first + 256, len(items))):
                value = element(source, (item, field))
                if attribute == TAG:
                    value = element(tokens.tags, value) if value >= 0 else np.int32(PADDING)
                elif attribute != ITSELF:
                    value = (
                        element(tokens.described, (value, attribute))
                        if value >= 0
                        else np.int32(PADDING)
                    )
                table[np.uint64(column), np.uint64(item)] = value
    return table


@kernel_step
def _surroundings(tokens: Tokens, analyses: Analyses, kinds: Array, around: Array) -> None:
    """Fill `around`, int32 of shape (n_items, 8), with the fields that depend on an item's row.

    A loose token is one that no phrase holds yet.
    """
    items, own = analyses.items, it.FIELDS
    for row in range(len(analyses.starts) - 1):
        first, end = analyses.starts[row], analyses.starts[row + 1]
        verb, loose, quoted = -1, -1, 0
        for item in range(first, end):
            length = items[item, it.LAST] - items[item, it.START] + 1
            around[item, LENGTH - own] = _LENGTHS[min(length, len(_LENGTHS) - 1)]
            around[item, BEFORE - own] = _DISTANCES[min(item - first, len(_DISTANCES) - 1)]
            around[item, AFTER - own] = _DISTANCES[min(end - 1 - item, len(_DISTANCES) - 1)]
            around[item, VERB_LEFT - own], around[item, LOOSE_LEFT - own] = verb, loose
            around[item, QUOTED - own] = 2 + quoted
            head = items[item, it.HEAD]
            verb = head if kinds[tokens.tags[head]] == VERB else verb
            if not items[item, it.UNARIES]:
                loose, quoted = head, quoted ^ (kinds[tokens.tags[head]] == QUOTE)
        verb, loose = -1, -1
        for item in range(end - 1, first - 1, -1):
            around[item, VERB_RIGHT - own], around[item, LOOSE_RIGHT - own] = verb, loose
            head = items[item, it.HEAD]
            verb = head if kinds[tokens.tags[head]] == VERB else verb
            loose = loose if items[item, it.UNARIES] else head
