"""The two things that a word processor's styles decide for us: hidden text and superscripts."""

from collections import defaultdict
from typing import Literal, TypeAlias

Look: TypeAlias = dict[Literal["hidden", "raised"], bool]
"""A key is absent if the style does not set it."""

_MOST_ANCESTORS = 50


class TextStyles:
    def __init__(self) -> None:
        self.own: defaultdict[str, Look] = defaultdict(Look)
        self.parents: dict[str, str] = {}

    def look(self, style: str) -> Look:
        """Return what a style sets, itself or through the styles that it is based on."""
        found = Look()
        for _ in range(_MOST_ANCESTORS):
            found = self.own.get(style, {}) | found
            if not (style := self.parents.get(style, "")):
                break
        return found
