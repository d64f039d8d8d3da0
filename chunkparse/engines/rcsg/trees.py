"""From an analysis to its tree, and to the text that shows all of it."""

from collections.abc import Mapping, Sequence
from typing import Any

from chunkparse.engines.rcsg.enumeration import Analysis
from chunkparse.engines.rcsg.lexicon import Word
from chunkparse.engines.rcsg.paths import Result
from chunkparse.engines.rcsg.rules import is_word, label_of
from chunkparse.trees.escapes import escape
from chunkparse.trees.span import Span
from chunkparse.trees.tree import NO_LABEL, ROOT, Tree

TRACE = "*trace*"


def tree_of(analysis: Analysis, words: Sequence[Word], details: Mapping[str, Any]) -> Tree:
    tags, spans, text = [word.tag or NO_LABEL for word in words], [], []
    agenda: list[Analysis | str | None] = [analysis]
    while agenda:
        part = agenda.pop()
        if not isinstance(part, Analysis):
            text.append(part or "")
            continue
        what, start, end, _ = part.node
        if isinstance(what, Result):
            label, quoted = label_of(what.symbol), is_word(what.symbol)
            if part.tags:
                tags[start] = words[start].tag or label
            elif start < end and not quoted:
                spans.append(Span(label, start, end))
            if not quoted:
                text.append(f" ({escape(label + _arguments(what))}")
                agenda.append(")")
            if start == end and not what.traces:
                continue  # what an empty phrase is made of may be exponentially large
            if part.right is None:
                text.append(f" {escape(words[start].token) if what.goal else TRACE}")
        agenda += (part.right, part.left)
    if spans and spans[0].label == ROOT:  # every tree has that root already
        del spans[0]
    shown = {**details, "analysis": "".join(text)[1:]}
    return Tree(tuple(word.token for word in words), tuple(tags), tuple(spans), details=shown)


def _arguments(result: Result) -> str:
    values = ",".join("_" if value is None else value for value in result.arguments)
    return f"[{values}]" if values else ""


def flat_tree(words: Sequence[Word], details: Mapping[str, Any]) -> Tree:
    """Each word has its given tag, or the category of its first entry."""
    tags = (
        word.tag
        or next((label_of(e.symbol) for e in word.entries if not is_word(e.symbol)), NO_LABEL)
        for word in words
    )
    return Tree(tuple(word.token for word in words), tuple(tags), fallback=True, details=details)
