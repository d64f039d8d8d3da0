"""Explains a neural cascade's brackets by what each of an item's features added to its class."""

from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from chunkparse.encoder.heads import ITEM_BOUNDARIES
from chunkparse.engines.cascade.boundary_features import (
    AGE_VALUES,
    FEATURES,
    LABEL_FEATURES,
    LONGEST,
    item_features,
)
from chunkparse.engines.cascade.decoding.lattice import marginals
from chunkparse.engines.cascade.decoding.replay import (
    TakenLevel,
    edges_of,
    evidence_lines,
    leading_features,
)
from chunkparse.engines.cascade.decoding.representations import Representation
from chunkparse.engines.cascade.neural.heads import Heads
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import PADDING
from chunkparse.trees.explanation import Reason

_AGES = ("0", "1", "2+", "<edge>")


def reasons(
    levels: Iterable[TakenLevel],
    tokens: Sequence[str],
    inventory: Inventory,
    heads: Heads,
    rows: Array,
) -> tuple[Reason, ...]:
    found, names = {}, inventory.labels.names
    for level in levels:
        labels = [names[code] or "TOP" for code in inventory.constraints[level.stage].labels]
        classes = Representation("brackets", len(labels)).names(labels)
        features = item_features(level.below, len(names))
        scores, (items, starts, _) = heads.items(level.stage, rows, features), level.below
        chances = marginals(scores, items, starts, inventory.constraints[level.stage])
        for phrase, first, last in level.made:
            edges, facts = edges_of(first, last), []
            for edge, item in edges.items():
                weights = heads.contributions(level.stage, rows, features[item])
                values = partial(_values, features[item], tokens, names)
                leading = leading_features(
                    weights, chances[item], level.classes[item], classes, FEATURES, values
                )
                facts += [{"edge": edge, **fact} for fact in leading]
            lines = [line for edge in edges for line in evidence_lines(edge, {"features": facts})]
            found[phrase] = Reason("", tuple(lines), {"features": facts})
    return tuple(found[phrase] for phrase in range(len(found)))


def _values(features: Array, tokens: Sequence[str], names: Sequence[str], number: int) -> list[str]:
    """A boundary is shown by the words beside it, though its vector reflects the whole sentence."""
    value = int(features[number])
    if number < ITEM_BOUNDARIES:
        at = value // ITEM_BOUNDARIES
        beside = [*tokens[max(at - 1, 0) : at], "|", *tokens[at : at + 1]]
        return [tokens[at] if FEATURES[number] == "head[0]" else " ".join(beside)]
    if value < len(LABEL_FEATURES) * len(names):
        code = value % len(names)
        return ["<edge>" if code == PADDING else names[code] or "<none>"]
    value -= len(LABEL_FEATURES) * len(names)
    if value < AGE_VALUES:
        return [_AGES[age] for age in np.unravel_index(value, (4, 4, 4))]
    length, unaries = divmod(value - AGE_VALUES, 3)
    return [f"{length + 1}{'+' * (length == LONGEST)}", _AGES[unaries]]
