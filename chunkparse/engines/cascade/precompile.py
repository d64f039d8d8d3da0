"""Compiles the search's later kernels, while another process compiles the earlier ones.

`kernels.compiling` runs these functions. Each has about half of the work of a first parse.
"""

from typing import Any

import numpy as np
from numba import typeof

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.candidates import Expansion, first_frontier
from chunkparse.engines.cascade.decoding.confidence import phrase_cues
from chunkparse.engines.cascade.decoding.expansion import expand
from chunkparse.engines.cascade.decoding.history import (
    Derivations,
    derivations,
    new_history,
    record,
)
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.items import Analyses, compress
from chunkparse.engines.cascade.neural.spans import SpanScores, made_odds, open_odds, phrase_odds
from chunkparse.learners.score_cache import look_up, no_cache


def signatures() -> dict[Any, tuple[Any, ...]]:
    """For each kernel, the types that parsing calls it with."""
    # Numba compiles for the types of the arguments, so any values will do.
    flags = np.zeros(1, np.bool_)
    codes = np.zeros(1, np.int32)
    indices = np.zeros(1, np.int64)
    singles = np.zeros(1, np.float32)
    reals = np.zeros(1, np.float64)
    table = np.zeros((2, 2), np.int32)
    scores = np.zeros((2, 2), np.float32)
    rows = Analyses(table, indices, indices)
    history = new_history(1)
    step = Expansion(indices, reals, indices, codes, singles)
    spans = SpanScores(scores, indices, indices, table.astype(np.int64), indices)
    constraints = LevelConstraints(codes, True, 1)
    examples = {
        expand: (first_frontier(rows), scores, indices, constraints, 1, 0.0, reals),
        compress: (rows, indices, codes, codes, HeadTable(table, flags, flags)),
        made_odds: (spans, rows, indices, rows),
        open_odds: (spans, rows),
        record: (history, indices, step, rows, 0, False, 0.0),
        look_up: (no_cache(), table.astype(np.uint32), 1, 1),
        derivations: (history, 1),
        phrase_odds: (spans, indices, indices, indices),
        phrase_cues: (Derivations(indices, reals, indices, table, singles),),
    }
    return {kernel: tuple(map(typeof, arguments)) for kernel, arguments in examples.items()}


def _compile(*kernels: Any) -> None:
    types = signatures()
    for kernel in kernels:
        kernel.compile(types[kernel])


def for_neural() -> None:
    _compile(compress, made_odds, open_odds, record, look_up, derivations, phrase_odds, phrase_cues)


def for_voters() -> None:
    _compile(expand, record, derivations, phrase_cues)
