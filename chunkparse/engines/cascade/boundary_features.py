"""What a chunker over an encoder reads of an item: five boundaries and nine symbols."""

import numpy as np

from chunkparse.encoder.heads import ITEM_BOUNDARIES
from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.items import Analyses
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.learners.dense.network import DenseFeatures
from chunkparse.support.vocabulary import PADDING

BOUNDARY_FEATURES = ("start[0]", "end[0]", "start[-1]", "end[1]", "head[0]")
LABEL_FEATURES = (*(f"tag[{at}]" for at in range(-2, 3)), "first_child[0]", "last_child[0]")
FEATURES = (*BOUNDARY_FEATURES, *LABEL_FEATURES, "age[-1] age[0] age[1]", "length[0] unaries[0]")

_LABELS = len(LABEL_FEATURES)
_FEATURES = len(FEATURES)

NO_AGE = 3
"""The age of a neighbour beyond the row's edge. With the real ones, that makes four ages."""
AGE_VALUES = 4**3
LONGEST = 15
"""Items whose last token is further than this from their first all count as equally long."""
LENGTH_VALUES = 3 * (LONGEST + 1)


def symbol_count(labels: int) -> int:
    return _LABELS * labels + AGE_VALUES + LENGTH_VALUES


def dense_features(labels: int) -> DenseFeatures:
    return DenseFeatures(_FEATURES, ITEM_BOUNDARIES, symbol_count(labels))


@kernel
def item_features(analyses: Analyses, labels: int) -> Array:
    """Return uint32 of shape (n_items, len(FEATURES)): for each feature, a row to look up.

    The first five are rows of the projected boundaries, and the others rows of the table of
    symbols, which has `labels` rows for each label feature. A sentence has one boundary more than
    it has tokens, so the boundary before a token is the token's position plus its sentence's
    number.
    """
    items = analyses.items
    features = np.empty((len(items), _FEATURES), dtype=np.uint32)
    for row, sentence in enumerate(analyses.sentences):
        first = analyses.starts[row]
        end = analyses.starts[row + 1]
        for item in range(first, end):
            # The boundaries, first as tokens' positions. At an edge an item is its own neighbour.
            own = features[item]
            own[0] = items[item, it.START]
            own[1] = items[item, it.LAST] + 1
            own[2] = items[max(item - 1, first), it.START]
            own[3] = items[min(item + 1, end - 1), it.LAST] + 1
            own[4] = items[item, it.HEAD]
            for slot in range(ITEM_BOUNDARIES):
                own[slot] = (own[slot] + sentence) * ITEM_BOUNDARIES + slot

            # The labels. Each feature has its own stretch of the table.
            symbols = own[ITEM_BOUNDARIES:]
            for slot, other in enumerate(range(item - 2, item + 3)):
                symbols[slot] = items[other, it.LABEL] if first <= other < end else PADDING
            symbols[5] = items[item, it.FIRST_CHILD]
            symbols[6] = items[item, it.LAST_CHILD]
            for slot in range(_LABELS):
                symbols[slot] += slot * labels

            # The three ages are one symbol, and so are the length and the height of the stack.
            ages = 0
            for other in range(item - 1, item + 2):
                ages = 4 * ages + (items[other, it.AGE] if first <= other < end else NO_AGE)
            symbols[_LABELS] = _LABELS * labels + ages
            length = min(items[item, it.LAST] - items[item, it.START], LONGEST)
            stacked = min(items[item, it.UNARIES], 2)
            symbols[_LABELS + 1] = _LABELS * labels + AGE_VALUES + 3 * length + stacked
    return features
