"""Which sentences each epoch trains on, when the first of them are only a background.

Trees of another domain teach words and rare constructions, but also that domain's habits. Fading
them out leaves the last word to the trees that matter.
"""

from dataclasses import dataclass

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import UsageError

_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly between whole numbers


@dataclass(frozen=True)
class Curriculum:
    sentences: int
    background: int = 0

    @classmethod
    def checked(cls, sentences: int, background: int) -> "Curriculum":
        if background >= sentences:
            raise UsageError(
                f"training.background is {background:,}, and there are only {sentences:,} trees. "
                "Give the number of trees before those that matter most."
            )
        return cls(sentences, background)

    def included(self, epoch: int, epochs: int) -> Array:
        """Whether each sentence is: all the background in the first epoch, and none in the last.

        >>> [int(Curriculum(110, 100).included(epoch, 3).sum()) for epoch in range(3)]
        [110, 60, 10]
        """
        numbers = np.arange(self.sentences)
        share = 1 - epoch / max(epochs - 1, 1)
        # Each epoch draws another even sample, and needs no random numbers for that.
        is_drawn = (numbers + epoch) * _GOLDEN % 1 < share
        return (numbers >= self.background) | is_drawn
