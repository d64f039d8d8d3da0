"""A stage's training data, as the features and classes that one voter learns from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from chunkparse.engines.cascade import items as it
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints, marginals
from chunkparse.engines.cascade.decoding.stage_data import StageData
from chunkparse.engines.cascade.items import Analyses, Tokens
from chunkparse.engines.cascade.voting.voters import VoterSpec
from chunkparse.kernels.compiled import Array
from chunkparse.learners.protocol import Examples

_PART_ITEMS = 100_000


@dataclass(frozen=True)
class VoterDataset:
    """Some rows of a stage's data, as one voter sees them.

    Attributes:
        rows: int64 of shape (n_rows,). A row may come several times.
    """

    data: StageData
    rows: Array
    spec: VoterSpec
    tokens: Tokens

    @property
    def size(self) -> int:
        return int(np.diff(self.data.analyses.starts)[self.rows].sum())

    def parts(self, random: np.random.RandomState | None = None) -> Iterator[Examples]:
        rows = self.rows if random is None else random.permutation(self.rows)
        n_parts = min(self.size // _PART_ITEMS + 1, len(rows))
        for part in np.array_split(rows, n_parts):
            analyses = self.data.analyses.take(part)
            joint = self.data.classes[self.data.analyses.indices(part)]
            yield Examples(
                features=self.spec.extractor.sparse_features(self.tokens, analyses),
                classes=self.spec.representation.classes(joint, analyses.starts),
                starts=analyses.starts,
                sentences=np.repeat(analyses.sentences, np.diff(analyses.starts)),
                token_ranges=analyses.items[:, it.START : it.LAST + 1],
                marginals=partial(_marginals, analyses, self.data.constraints),
                dense_features=self.spec.extractor.dense_features(analyses),
            )


def _marginals(
    analyses: Analyses, constraints: LevelConstraints, scores: Array, first: int, end: int
) -> Array:
    """Turn the scores of the rows from `first` up to `end` into their classes' probabilities."""
    starts = analyses.starts[first : end + 1]
    items = analyses.items[starts[0] : starts[-1]]
    return marginals(scores, items, starts - starts[0], constraints)
