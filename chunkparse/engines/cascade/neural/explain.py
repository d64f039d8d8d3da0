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
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.output_layers import OutputLayers
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import PADDING
from chunkparse.trees.explanation import Reason

_AGES = ("0", "1", "2+", "<edge>")


def reasons(
    levels: Iterable[TakenLevel],
    tokens: Sequence[str],
    inventory: Inventory,
    layers: OutputLayers,
    rows: Array,
) -> tuple[Reason, ...]:
    """Return the grounds for each phrase of one sentence. `rows` are its `item_rows`."""
    names = inventory.labels.names
    found = {}
    for level in levels:
        constraints = inventory.constraints[level.stage]
        labels = [names[code] or "TOP" for code in constraints.labels]
        classes = Representation("brackets", len(labels)).names(labels)

        # A class's rival is the likeliest other one, given that the brackets must pair up.
        features = item_features(level.below, len(names))
        scores = layers.items(level.stage, rows, features)
        chances = marginals(scores, level.below.items, level.below.starts, constraints)

        for phrase, first, last in level.made:
            edges = edges_of(first, last)
            facts = []
            for edge, item in edges.items():
                weights = layers.contributions(level.stage, rows, features[item])
                values = partial(_values, features[item], tokens, names)
                leading = leading_features(
                    weights, chances[item], level.classes[item], classes, FEATURES, values
                )
                facts += [{"edge": edge, **fact} for fact in leading]
            lines = [line for edge in edges for line in evidence_lines(edge, {"features": facts})]
            found[phrase] = Reason("", tuple(lines), {"features": facts})
    return tuple(found[phrase] for phrase in range(len(found)))


def _values(features: Array, tokens: Sequence[str], names: Sequence[str], number: int) -> list[str]:
    """Turn one of an item's `item_features` back into words."""
    value = int(features[number])
    if number < ITEM_BOUNDARIES:
        # A boundary is shown by the words beside it, though its vector reflects the whole sentence.
        gap = value // ITEM_BOUNDARIES
        if FEATURES[number] == "head[0]":
            return [tokens[gap]]
        return [" ".join([*tokens[max(gap - 1, 0) : gap], "|", *tokens[gap : gap + 1]])]

    # The table of symbols has the labels, then the ages, and then the lengths.
    n_label_symbols = len(LABEL_FEATURES) * len(names)
    if value < n_label_symbols:
        code = value % len(names)
        return ["<edge>" if code == PADDING else names[code] or "<none>"]
    value -= n_label_symbols
    if value < AGE_VALUES:
        return [_AGES[age] for age in np.unravel_index(value, (4, 4, 4))]
    length, unaries = divmod(value - AGE_VALUES, 3)
    return [f"{length + 1}+" if length == LONGEST else str(length + 1), _AGES[unaries]]
