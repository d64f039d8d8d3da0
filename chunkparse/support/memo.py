"""Remembers what a function gives for each word, for loops that ask about every token."""

from collections.abc import Callable
from typing import TypeVar

_Value = TypeVar("_Value")

_MOST = 20_000  # more would cost a server memory, and spare few of a text's tokens a miss


class Memo(dict[str, _Value]):
    """A hit is one lookup, with none of `lru_cache`'s upkeep. When it is full it starts anew.

    >>> Memo(len)["word"]
    4
    """

    def __init__(self, function: Callable[[str], _Value]) -> None:
        self._function = function

    def __missing__(self, word: str) -> _Value:
        if len(self) >= _MOST:
            self.clear()
        found = self[word] = self._function(word)
        return found
