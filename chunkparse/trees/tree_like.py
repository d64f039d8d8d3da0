"""A tree as the code behind `Tree.search` and `Tree.clauses` sees it, without importing `Tree`."""

from typing import Protocol

from chunkparse.trees.phrase import Phrase
from chunkparse.trees.span import Span

ROOT = "TOP"


class TreeLike(Protocol):
    @property
    def tokens(self) -> tuple[str, ...]: ...

    @property
    def tags(self) -> tuple[str, ...]: ...

    @property
    def spans(self) -> tuple[Span, ...]: ...

    @property
    def offsets(self) -> tuple[tuple[int, int], ...] | None: ...

    @property
    def lemmas(self) -> tuple[str | None, ...] | None: ...

    @property
    def shows_function_tags(self) -> bool: ...

    def phrases(self) -> list[Phrase]: ...


def written_spans(tree: TreeLike) -> tuple[Span, ...]:
    """The tree's spans. If it shows function tags, they are now part of the labels."""
    if not tree.shows_function_tags:
        return tree.spans
    return tuple(_as_written(span) if span.function_tags else span for span in tree.spans)


def _as_written(span: Span) -> Span:
    label = "-".join((span.label, *span.function_tags)).replace("-=", "=")
    return Span(label, span.start, span.end, span.head, span.confidence)
