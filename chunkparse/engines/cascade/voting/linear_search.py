"""The whole search as one compiled call, for chunkers that are each one table of weights.

Without Python between the levels, one sentence alone is nearly as fast as many.
"""

from collections.abc import Sequence
from typing import NamedTuple

from chunkparse.engines.cascade.compression import HeadTable
from chunkparse.engines.cascade.decoding.beam import Beam, search_plan
from chunkparse.engines.cascade.decoding.candidates import Expansion
from chunkparse.engines.cascade.decoding.history import History
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.levels import UPPER, SearchPlan, search_in_groups
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.engines.cascade.voting.columns import column_table
from chunkparse.engines.cascade.voting.voters import Chunker
from chunkparse.kernels.compiled import Array, kernel
from chunkparse.learners.linear.crf import WEIGHT_STEP, LinearScorer
from chunkparse.learners.linear.packed_rows import PackedRows, score_into
from chunkparse.templates.extraction import Program, extract

_CACHED_LEVELS = 4  # few, so that the score cache itself stays in the processor's


class LinearStage(NamedTuple):
    """A `Chunker` with one linear voter, as arrays.

    Attributes:
        kinds: int8 of shape (n_labels,), from `label_kinds`.
        columns: int64 of shape (n_columns, 2): the template's entries of `COLUMNS`.
        factor: It turns a sum of whole-number weights into a score.
        costs: float32 of shape (4L + 1,): what is taken from each joint class's score.
    """

    constraints: LevelConstraints
    kinds: Array
    columns: Array
    program: Program
    rows: PackedRows
    factor: float
    costs: Array


class LinearChunkers(NamedTuple):
    """The `LevelScorer` of two linear stages over one batch. Its methods are compiled."""

    tokens: Tokens
    base: LinearStage
    upper: LinearStage

    def describe_items(self, stage: int, analyses: Analyses) -> Array:
        chunker = self.upper if stage == UPPER else self.base
        table = column_table(self.tokens, analyses, chunker.kinds, chunker.columns)
        return extract(table, analyses.starts, chunker.program)

    def score_items(self, stage: int, features: Array, scores: Array) -> None:
        chunker = self.upper if stage == UPPER else self.base
        score_into(chunker.rows, features, chunker.factor, chunker.costs, scores)

    def rescore_rows(self, below: Analyses, step: Expansion, above: Analyses) -> None:
        """The chunkers' scores are all that there is."""


@kernel
def _search(
    scorer: LinearChunkers, plan: SearchPlan, history: History, analyses: Analyses
) -> History:
    return search_in_groups(scorer, plan, history, analyses)


def linear_stage(chunker: Chunker, width: int) -> LinearStage | None:
    """Return the chunker as arrays, for a beam of some width, if it is one table of weights."""
    (spec, scorer), *others = chunker.voters
    if others or not isinstance(scorer, LinearScorer) or scorer.network:
        return None
    return LinearStage(
        constraints=chunker.constraints,
        kinds=spec.extractor.kinds,
        columns=spec.extractor.wanted,
        program=spec.extractor.template.program,
        rows=scorer.table.rows,
        factor=spec.weight * WEIGHT_STEP,
        costs=chunker.costs(width),
    )


def linear_beam(
    stages: Sequence[LinearStage], tokens: Tokens, heads: HeadTable, width: int, margin: float
) -> Beam:
    # Alone, an analysis seldom meets an item twice, and these scores are quick to work out.
    cached_levels = _CACHED_LEVELS if width > 1 else 0
    plan = search_plan([stage.constraints for stage in stages], heads, width, margin, cached_levels)
    return Beam(LinearChunkers(tokens, stages[0], stages[-1]), plan, _search)
