"""Takes off the pages what is printed above and below the text: running heads and feet.

They are known by their place and their type. Their wording counts only in that it comes again.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from chunkparse.formats.text.markup.pdf.columns import columns_of
from chunkparse.formats.text.markup.pdf.lines import (
    NOTE_MARK,
    SAME_PLACE,
    Line,
    Page,
    Run,
    is_same_size,
    lines_of,
)
from chunkparse.segmenting.boundaries import ends_in_stop

_PAGE_NUMBER = re.compile(
    r"(?i)[-–—\[ ]*(?:page |p\. ?)?(?:\d+|[ivx]+)(?: ?(?:of|/) ?\d+)?[-–—\] ]*"
)
_DIGITS = re.compile(r"\d+")
_MOST_LINES = 4  # in a head or a foot
# Shares of the page's height, from its edge. LaTeX's margins are the widest.
_WIDEST_MARGIN, _LOWEST_HEAD, _USUAL_MARGIN = 0.22, 0.16, 0.12
_INCH_MARGIN = 0.088


class _Outer(NamedTuple):
    """The lines at one edge of a page that a space sets apart from the rest.

    Attributes:
        depth: How far the innermost of them is from the page's edge.
        space: How far that line is from the next one inwards.
    """

    page: int
    lines: list[Line]
    depth: float
    space: float


def drop_heads_and_feet(pages: Sequence[Page], size: float, pitch: float) -> list[str]:
    """Return the lines that went. The body has this size, and `pitch` between its baselines."""
    wrapped = [list(_wrapped_lines(page, pitch)) for page in pages]
    edges = [_PageEdge(pages, wrapped, at_top, size, pitch) for at_top in (True, False)]
    dropped = []
    for number, line in (found for edge in edges for found in edge.furniture()):
        pages[number].runs = [run for run in pages[number].runs if run not in line.runs]
        dropped.append(line.text)
    return dropped


def _wrapped_lines(page: Page, pitch: float) -> Iterator[tuple[Line, Line]]:
    """Yield each two lines of a column of which the second plainly goes on with the first."""
    for column in columns_of(page.runs):
        lines = lines_of(column)
        narrowest = 0.6 * sorted(line.width for line in lines)[len(lines) * 3 // 4]
        for above, below in pairwise(lines):
            is_near = above.y - below.y < 1.15 * pitch and is_same_size(above.size, below.size)
            is_full = above.width > max(narrowest, 10 * above.size) and not above.is_tabular
            if is_near and is_full and below.text[:1].islower():
                yield above, below


def _starts_note(run: Run) -> bool:
    """A foot may start with the page's number too, but is then no sentence."""
    (line,) = lines_of([run])
    mark = NOTE_MARK.match(line.text)
    is_glued = mark and mark[0] == mark[1] and line.text[mark.end()].isupper()
    is_marked = mark and (is_glued or ends_in_stop(line.text) or line.text.count(" ") > 8)
    return bool(line.text and (line.starts_note or is_marked))


class _PageEdge:
    """The top or the foot of all pages. `wrapped` has the `_wrapped_lines` of each."""

    def __init__(
        self,
        pages: Sequence[Page],
        wrapped: list[list[tuple[Line, Line]]],
        at_top: bool,
        size: float,
        pitch: float,
    ) -> None:
        self._pages, self._at_top, self._size, self._pitch = pages, at_top, size, pitch
        self._lines = [lines_of(page.runs)[:: 1 if at_top else -1] for page in pages]
        self._outers = [outer for number in range(len(pages)) for outer in self._set_apart(number)]
        self._wordings = Counter(self._wording(o.page, o.lines[0]) for o in self._outers)
        self._depths = Counter(round(outer.depth) for outer in self._outers)
        self._in_text = [{r for pair in own for line in pair for r in line.runs} for own in wrapped]
        depths = (self._depth_of_cut_text(page, pairs) for page, pairs in enumerate(wrapped))
        self._body_depth = min(filter(None, depths), default=0.0)
        body = ((n, x) for n, own in enumerate(wrapped) for pair in own for x in pair)
        self._least_text_depth = min(
            (self._depth(page, line) for page, line in body if is_same_size(line.size, size)),
            default=math.inf,
        )

    def furniture(self) -> Iterator[tuple[int, Line]]:
        """Yield each line of a head or a foot, after its page's number."""
        found, blocked = [], -1  # no furniture lies inside a line of the text
        for outer in self._outers:
            if outer.page != blocked and self._is_furniture(outer):
                found += [(outer.page, line) for line in outer.lines]
            else:
                blocked = outer.page
        yield from found
        # The furniture's place on one page is its place on the others too.
        known, done = {self._style(page, line) for page, line in found}, dict(found)
        for page, (line, *_) in ((page, own) for page, own in enumerate(self._lines) if own):
            if (
                page not in done
                and self._style(page, line) in known
                and not self._is_text(page, line)
            ):
                yield page, line

    def _is_text(self, page: int, line: Line) -> bool:
        is_note = not self._at_top and any(map(_starts_note, line.runs))
        is_tail = line.text[:1].islower() and (line.text.count(" ") > 3 or ends_in_stop(line.text))
        return is_note or is_tail or not self._in_text[page].isdisjoint(line.runs)

    def _style(self, page: int, line: Line) -> tuple[int, float, bool]:
        return round(self._depth(page, line) / SAME_PLACE), line.size, line.bold

    def _depth(self, page: int, line: Line) -> float:
        return abs(line.y - (self._pages[page].top if self._at_top else self._pages[page].bottom))

    def _share(self, outer: _Outer) -> float:
        return outer.depth / (self._pages[outer.page].top - self._pages[outer.page].bottom or 1)

    def _set_apart(self, page: int) -> Iterator[_Outer]:
        lines, first = self._lines[page], 0
        for at, line in enumerate(lines[:_MOST_LINES]):
            following = lines[at + 1] if at + 1 < len(lines) else None
            if following is None or self._is_apart(line, following):
                space = abs(line.y - following.y) if following else math.inf
                outer = _Outer(page, lines[first : at + 1], self._depth(page, line), space)
                yield from [outer] * (self._share(outer) < _WIDEST_MARGIN)
                first = at + 1

    def _is_apart(self, line: Line, following: Line) -> bool:
        if _is_page_number(line) or not is_same_size(line.size, following.size):
            return True
        # Under double spacing, a head may be nearer to the text than its own lines are, or as near.
        space, usual = abs(line.y - following.y), self._pitch * min(line.size / self._size, 1)
        if abs(space - usual) > 0.15 * usual:
            return space > 1.5 * line.size
        is_short = line.width < 0.7 * following.width or line.widest_space > 6
        return space > 1.6 * line.size and is_short and following.widest_space < 1

    def _depth_of_cut_text(self, page: int, wrapped: list[tuple[Line, Line]]) -> float | None:
        """Return how near the edge the body comes, if the page's edge cuts a sentence of it."""
        lines = [line for pair in wrapped for line in pair if is_same_size(line.size, self._size)]
        if not (line := min(lines, key=lambda line: self._depth(page, line), default=None)):
            return None
        is_cut = line.text[:1].islower() if self._at_top else line.text[-1:].isalpha()
        return self._depth(page, line) if is_cut else None

    def _wording(self, page: int, line: Line) -> tuple[int, str]:
        return round(self._depth(page, line) / SAME_PLACE), _DIGITS.sub("0", line.text)

    def _is_furniture(self, outer: _Outer) -> bool:
        lines, share = outer.lines, self._share(outer)
        if len(lines) == 1 and _is_page_number(lines[0]):
            return True
        times = self._wordings[self._wording(outer.page, lines[0])]
        is_everywhere = times >= max(2, 0.8 * len(self._pages))  # as a notice of two lines may be
        if not is_everywhere and any(self._is_text(outer.page, line) for line in lines):
            return False
        size = max(line.size for line in lines)
        is_small = size < 0.96 * self._size
        is_large = size > (1.25 if times > 1 else 1.1) * self._size
        if outer.depth > self._least_text_depth - 0.4 * self._size:  # the body comes as near
            return False
        beyond = self._body_depth - outer.depth if self._body_depth else 0
        if times > 1:
            is_outside = beyond > 0.4 * size or (share < _INCH_MARGIN and not is_large)
            return (
                is_outside
                or (is_small and not ends_in_stop(lines[0].text))
                or self._is_numbered(outer)
            )
        if is_large or (outer.space == math.inf and not is_small):
            return False
        return self._stands_as_furniture(outer, is_small, beyond)

    def _stands_as_furniture(self, outer: _Outer, is_small: bool, beyond: float) -> bool:
        """Judge lines that come only once. They lie `beyond` the body's frame, if that is known."""
        line, share, is_brief = outer.lines[0], self._share(outer), len(outer.lines) < 3
        if self._at_top and 0 < 0.9 * beyond < outer.space and share < _LOWEST_HEAD:
            return True
        is_far = outer.space > 1.6 * self._pitch * min(line.size / self._size, 1)
        is_shared = self._depths[round(outer.depth)] > 1
        if beyond > 1.2 * self._pitch:  # a page's last line may be a little short
            return is_far and (is_shared or (is_brief and share < _USUAL_MARGIN))
        if not is_brief or line.bold:
            return False
        if share < _INCH_MARGIN:
            is_other_head = is_shared and self._at_top and not line.text.endswith((".", ","))
            is_small_and_apart = is_small and outer.space > 1.8 * line.size
            return is_other_head or is_small_and_apart or self._is_numbered(outer)
        is_in_margin = share < (_LOWEST_HEAD if self._at_top else _USUAL_MARGIN)
        is_label = (is_small and not ends_in_stop(line.text)) or self._is_numbered(outer)
        return is_in_margin and is_label and (is_far or self._at_top)

    def _is_numbered(self, outer: _Outer) -> bool:
        """Whether a page's number stands at an end of the line, and not as in *Question 1*."""
        line, runs = outer.lines[0], self._pages[outer.page].runs
        if line.is_tabular:
            return any(_PAGE_NUMBER.fullmatch(run.text) for run in (line.runs[0], line.runs[-1]))
        is_at_right = 2 * line.left > min(run.left for run in runs) + max(r.right for r in runs)
        return line.text.endswith(f" {outer.page + 1}") and (is_at_right or not self._at_top)


def _is_page_number(line: Line) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(line.text))
