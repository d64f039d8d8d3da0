"""The doubts of `check`, as text and as a page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chunkparse.drawing.svg import Mark, pair_svg
from chunkparse.editing.checking.doubts import Doubt, Example, shortened
from chunkparse.reports.templating import page_template
from chunkparse.support.text import visible
from chunkparse.trees.span import Span
from chunkparse.trees.tree import ROOT, Tree, location

_CONTEXT_WORDS = 4
_DOUBTED = Mark("wrong", "#c4271b", "In doubt")
_SUGGESTED = Mark("missed", "#1558b0", "Suggested")


class _Quotation(NamedTuple):
    """A bracket's words, with a few on either side."""

    place: str
    before: str
    label: str | None
    words: str
    after: str

    @staticmethod
    def of(bracket: Doubt | Example) -> "_Quotation":
        tokens = bracket.tree.tokens
        file, line, _ = location(bracket.tree)
        place = f"{file}:{line}" if file else f"tree {bracket.index + 1}"
        return _Quotation(
            f"{place} ({bracket.tree.name})" if bracket.tree.name else place,
            " ".join(tokens[: bracket.start][-_CONTEXT_WORDS:]),
            bracket.label,
            shortened(tokens[bracket.start : bracket.end]),
            " ".join(tokens[bracket.end :][:_CONTEXT_WORDS]),
        )

    def __str__(self) -> str:
        marked = f"[{self.label} {self.words}]" if self.label else f"«{self.words}»"
        return f"{self.before} {marked} {self.after}".strip()


def doubt_lines(doubts: Sequence[Doubt]) -> Iterator[str]:
    for rank, doubt in enumerate(doubts, 1):
        here = _Quotation.of(doubt)
        yield visible(f"{rank}. {here.place}  score {doubt.score:.2f}")
        yield visible(f"   {doubt.advice}")
        yield visible(f"   Here:       {here}")
        for example in map(_Quotation.of, doubt.examples):
            yield visible(f"   Elsewhere:  {example}   {example.place}")
        yield ""


def doubts_page(doubts: Sequence[Doubt], source: str, tree_count: int) -> str:
    rows = [
        {
            "doubt": doubt,
            "here": _Quotation.of(doubt),
            "drawing": _drawing(doubt),
            "examples": [_Quotation.of(example) for example in doubt.examples],
        }
        for doubt in doubts
    ]
    return page_template("doubts.html").render(rows=rows, source=source, tree_count=tree_count)


def _drawing(doubt: Doubt) -> str:
    """Draw the least phrase that holds the change: as it is above, and as suggested below."""
    start = min(doubt.start, doubt.suggested_start)
    end = max(doubt.end, doubt.suggested_end)
    holders = [
        span
        for span in doubt.tree.spans
        if span.start <= start and end <= span.end and span.end - span.start > end - start
    ]
    holder = holders[-1] if holders else None
    now = _subtree(doubt.tree, holder)
    suggested = _subtree(doubt.corrected, holder)
    offset = holder.start if holder else 0
    old = Span(doubt.label or "", doubt.start - offset, doubt.end - offset)
    new = Span(doubt.suggested or "", doubt.suggested_start - offset, doubt.suggested_end - offset)
    return pair_svg(
        now,
        suggested,
        {now.spans.index(old): _DOUBTED} if doubt.label else {},
        {suggested.spans.index(new): _SUGGESTED} if doubt.suggested else {},
        "The tree as annotated, and as suggested",
    )


def _subtree(tree: Tree, holder: Span | None) -> Tree:
    if holder is None:
        return replace(tree, spans=(Span(ROOT, 0, len(tree.tokens)), *tree.spans))
    spans = tuple(
        Span(span.label, span.start - holder.start, span.end - holder.start)
        for span in tree.spans
        if holder.start <= span.start and span.end <= holder.end
    )
    return Tree(tree.tokens[holder.start : holder.end], tree.tags[holder.start : holder.end], spans)
