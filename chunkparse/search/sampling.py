"""Draws a random sample from a stream in one pass, and holds no more than the sample."""

import heapq
import random
from typing import Generic, TypeVar

_Item = TypeVar("_Item")


class Sample(Generic[_Item]):
    """Each item gets a random lot, and those with the highest lots are kept.

    So with one seed, a larger sample holds all of a smaller one.

    >>> sample = Sample(2, seed=1)
    >>> for letter in "abcdef":
    ...     sample.offer(letter)
    >>> sample.items()
    ['b', 'c']
    """

    def __init__(self, size: int, seed: int | str) -> None:
        self._size = size
        self._random = random.Random(seed)
        self._offered = 0
        self._kept: list[tuple[float, int, _Item]] = []  # a heap, with the lowest lot first

    def offer(self, item: _Item) -> None:
        entry = (self._random.random(), self._offered, item)
        self._offered += 1
        if len(self._kept) < self._size:
            heapq.heappush(self._kept, entry)
        else:
            heapq.heappushpop(self._kept, entry)

    def items(self) -> list[_Item]:
        """Return the sample, in the order in which its items were offered."""
        return [item for _, _, item in sorted(self._kept, key=lambda entry: entry[1])]
