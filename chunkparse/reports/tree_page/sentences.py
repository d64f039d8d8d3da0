"""One sentence of the page: its text, its tree, and what there is to tell of each bracket."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from chunkparse.drawing.svg import selectable_svg
from chunkparse.reports.label_names import label_meaning, tag_meaning, uses_penn_tags
from chunkparse.reports.tree_page.document import macros
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.explanation import Reason, shortened
from chunkparse.trees.metadata import as_written
from chunkparse.trees.span import Span
from chunkparse.trees.tree import ROOT, Tree, location
from chunkparse.trees.tregex.matches import Match
from chunkparse.trees.tregex.nodes import TAG_SIZE, WORD_SIZE, NumberedNodes
from chunkparse.trees.typed_text import spaced_tokens

DOUBTS = (("very-doubtful", 0.5), ("doubtful", 0.8))
"""The class of a bracket whose confidence is below each figure."""

_TABLES = ("similar", "neighbours", "features")
_MOST_WORDS = 16
_MOST_PARTS = 6
_CERTAINTIES = ((0.5, "very unsure of it"), (0.8, "unsure of it"), (0.95, "fairly sure of it"))


@dataclass(frozen=True)
class _BracketCard:
    label: str
    text: str
    kind: str
    """Its label in words, such as "a noun phrase (NP)"."""
    parts: str
    """Its children in the same way, if they are few."""
    head: str
    confidence: float | None
    certainty: str
    summary: str
    evidence: Sequence[str]
    tables: Mapping[str, Sequence[Mapping[str, Any]]]


def sentence_heading(tree: Tree, number: int | None = None) -> str:
    """As much as is known of where a sentence is from."""
    file, line, row = location(tree)
    place = f"row {row}" if row else line and f"line {line}"
    parts = (
        number and f"Sentence {number}",
        file,
        place,
        tree.name,
        *map(as_written, (tree.metadata or {}).values()),
    )
    return ", ".join(str(part) for part in parts if part)


def sentence_section(
    tree: Tree, heading: str, matches: Sequence[Match] = (), reasons: Sequence[Reason] = ()
) -> str:
    """HTML for `tree_page`. `reasons` has one for each of the tree's spans, or none."""
    if not tree.tokens:
        return ""
    nodes = matches[0].nodes if matches else NumberedNodes(tree)
    phrases = [node for node, size in enumerate(nodes.sizes) if node and size > TAG_SIZE]
    # The drawing's keys: the root and the phrases in order, and ~position for a tag.
    keys = {node: index for index, node in enumerate([0, *phrases])}
    keys |= {n: ~nodes.extent(n)[0] for n, size in enumerate(nodes.sizes) if size == TAG_SIZE}
    classes = {index: doubt_class(span) for index, span in enumerate(nodes.spans, 1)}
    named = {node.number for match in matches for node in match.named.values()}
    for name, numbers in (("named", named), ("matched", {match.number for match in matches})):
        for key in (keys[number] for number in numbers if number in keys):
            classes[key] = f"{classes.get(key, '')} {name}"
    marked = sorted({(match.start, match.end) for match in matches})
    inside = {position for start, end in marked for position in range(start, end)}
    texts = spaced_tokens(tree)
    runs = groupby(enumerate(texts), lambda pair: pair[0] in inside)
    root = Span(nodes.labels[0] or ROOT, 0, len(tree.tokens))
    heads = [_head_word(nodes, node) for node in phrases]
    spans = (replace(span, head=head) for span, head in zip(nodes.spans, heads, strict=True))
    is_penn = uses_penn_tags(tree.tags)
    return str(
        macros().sentence(
            heading=heading,
            warning=_warning(tree),
            runs=[(is_marked, "".join(token for _, token in run)) for is_marked, run in runs],
            named=[
                [
                    (name, _short_text(texts, node.start, node.end))
                    for name, node in match.named.items()
                ]
                for match in matches
                if match.named
            ],
            svg=selectable_svg(replace(tree, spans=(root, *spans)), classes, marked),
            cards=[
                _card(nodes, *each, texts, reasons, is_penn)
                for each in zip(phrases, heads, strict=True)
            ],
        )
    )


def _warning(tree: Tree) -> str:
    if not tree.fallback:
        return ""
    if len(tree.tokens) > MAX_TOKENS:
        return f"It is too long to parse: the limit is {MAX_TOKENS:,} tokens."
    return "The parser found no whole analysis."


def doubt_class(span: Span) -> str:
    """Return the CSS class that shades a bracket, or the empty string if it is not in doubt."""
    if span.confidence is None:
        return ""
    return next((name for name, below in DOUBTS if span.confidence < below), "")


def _short_text(texts: Sequence[str], start: int, end: int) -> str:
    return shortened("".join(texts[start:end]).removeprefix(" "), _MOST_WORDS)


def _head_word(nodes: NumberedNodes, node: int) -> int:
    while nodes.sizes[node] > WORD_SIZE:
        node = nodes.head(node)
    return nodes.extent(node)[0]


def _card(
    nodes: NumberedNodes,
    node: int,
    head: int,
    texts: Sequence[str],
    reasons: Sequence[Reason],
    is_penn: bool,
) -> _BracketCard:
    tree, index = nodes.tree, nodes.span_index(node) or 0
    span, reason = tree.spans[index], reasons[index] if reasons else Reason()
    tables = {name: reason.facts[name] for name in _TABLES if reason.facts.get(name)}
    children = nodes.children(node)
    parts = [_in_words(nodes, child, is_penn) for child in children[:_MOST_PARTS]]
    confidence = 1 if span.confidence is None else span.confidence
    return _BracketCard(
        nodes.labels[node],
        _short_text(texts, span.start, span.end),
        _in_words(nodes, node, is_penn),
        _listed(parts) if is_penn and len(children) <= _MOST_PARTS else "",
        tree.tokens[head],
        span.confidence,
        next((words for below, words in _CERTAINTIES if confidence < below), "sure of it"),
        reason.summary,
        _untabled(reason.evidence) if tables else reason.evidence,
        tables,
    )


def _in_words(nodes: NumberedNodes, node: int, is_penn: bool) -> str:
    label = nodes.labels[node]
    spell_out = label_meaning if nodes.sizes[node] > TAG_SIZE else tag_meaning
    if not (is_penn and (meaning := spell_out(label))):
        return f"a {'phrase' if nodes.sizes[node] > TAG_SIZE else 'word'} of the kind {label}"
    return f"{'an' if meaning[0] in 'aeiou' else 'a'} {meaning} ({label})"


def _listed(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"


def _untabled(evidence: Sequence[str]) -> list[str]:
    """The lines that no table repeats. A table's lines are a heading and indented rows."""
    return [line for line in evidence if not line.startswith(" ") and not line.endswith(":")]
