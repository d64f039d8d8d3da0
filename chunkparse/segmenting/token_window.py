"""The tokens that the sentence splitter has read and not yet given out, and their layout."""

from bisect import bisect
from dataclasses import dataclass, field, replace
from enum import IntEnum

from chunkparse.trees.tree import Place

LOOKAHEAD = 200
"""No rule looks more tokens ahead than this, so none depends on how much has been read."""
MOST_MARKS = 24
LONG_LINE = 150
"""A line counts as at most this long. With `MOST_MARKS`, that is within `LOOKAHEAD`."""
LINES_KEPT = 4
"""The rules know of a token's own line and of the three before it."""


class Gap(IntEnum):
    """What stands before a token."""

    NONE = 0
    SPACE = 1
    LINE = 2
    END = 3
    """A line end after a full stop or a question mark, or the end of the text."""
    PARAGRAPH = 4


@dataclass
class TokenWindow:
    tokens: list[str] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    line_starts: list[int] = field(default_factory=lambda: [0])
    lines_before: int = 0
    """How many lines came before the first of `line_starts`."""
    text_end: int = 0
    first: int = 0
    """The position of the current sentence's first token."""
    _item: str = field(default="", compare=False)
    item_is_inherited: bool = field(default=False, compare=False)
    used_inherited_item: bool = field(default=False, compare=False)

    @property
    def item(self) -> str:
        """The bullet or number of the paragraph's latest list item."""
        self.used_inherited_item |= self.item_is_inherited
        return self._item

    @item.setter
    def item(self, name: str) -> None:
        self._item, self.item_is_inherited = name, False

    def inherit_item(self) -> None:
        """From here on, note whether a rule asks for the item before a new one is found."""
        self.item_is_inherited, self.used_inherited_item = True, False

    def copy(self) -> "TokenWindow":
        return replace(
            self,
            tokens=self.tokens.copy(),
            places=self.places.copy(),
            gaps=self.gaps.copy(),
            line_starts=self.line_starts.copy(),
        )

    def gap(self, at: int) -> Gap:
        return self.gaps[at] if at < len(self.gaps) else Gap.END

    def ahead(self, at: int, count: int) -> list[str]:
        """So many tokens from `at`, with blanks for those past the sure end of a sentence."""
        end = at + 1
        while end < at + count and self.gap(end) < Gap.END:
            end += 1
        found = self.tokens[at:end]
        return found + [""] * (count - len(found))

    def line_of(self, at: int) -> int:
        """The position in `line_starts` of the line on which a token starts."""
        return bisect(self.line_starts, self.places[at][0]) - 1

    def line_length(self, line: int) -> int:
        if line < 0:
            return 0
        end = self.line_starts[line + 1] - 1 if line + 1 < len(self.line_starts) else self.text_end
        return min(end - self.line_starts[line], LONG_LINE)

    def line_end(self, at: int) -> int:
        """The position after the last token of a line, or of its first `LONG_LINE` tokens."""
        end = at + 1
        while end < at + LONG_LINE and self.gap(end) < Gap.LINE:
            end += 1
        return end

    def drop_finished(self) -> int:
        """Forget the tokens before the current sentence, and say how many they were."""
        count, self.first = self.first, 0
        del self.tokens[:count], self.places[:count], self.gaps[:count]
        return count

    def drop_lines_before(self, offset: int) -> None:
        """Forget the lines that no rule needs from this character on."""
        if (count := bisect(self.line_starts, offset) - LINES_KEPT) > 0:
            del self.line_starts[:count]
            self.lines_before += count
