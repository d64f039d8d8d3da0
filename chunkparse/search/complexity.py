"""Syntactic complexity: Lu's (2010) counts and indices, and the measures of a tree's shape."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from chunkparse.search.shape import TreeShape, tree_shape
from chunkparse.search.structures import (
    PLACE_COLUMNS,
    SHAPE_COLUMNS,
    WORDS,
    Structures,
    read_structures,
)
from chunkparse.support.errors import UsageError, UsageWarning
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.tree import Tree, TreeLocation, location
from chunkparse.trees.tregex.nodes import NumberedNodes

if TYPE_CHECKING:
    import pandas as pd

Grouping: TypeAlias = Literal["file", "row", "sentence"]

_PLACES = {"file": PLACE_COLUMNS[:1], "row": PLACE_COLUMNS[:2], "sentence": PLACE_COLUMNS}


@dataclass(frozen=True)
class SentenceCounts:
    location: TreeLocation
    text: str
    counts: tuple[int, ...]
    shape: TreeShape
    sentences: int
    """How many sentences with words these are the sums of."""
    listing: str = ""
    """The phrases behind the counts, as a writer has listed them."""


def measure(
    trees: Iterable[Any],
    by: Grouping = "sentence",
    structures: str | os.PathLike[str] | None = None,
) -> "pd.DataFrame":
    """A pandas DataFrame of syntactic complexity. An index whose divisor is 0 is NaN.

    Parameters:
        trees: Trees, as ours or as NLTK's. In a pandas Series, each has its index as its row.
        by: What gets a row: each "sentence", each "file", or each "row" of a table of texts.
        structures: A file of patterns to count in the place of Lu's.

    Example:
        >>> from chunkparse import Span, Tree, measure
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> measure([tree])[["W", "C", "MLC"]]
           W  C  MLC
        0  2  1  2.0
    """
    import pandas as pd

    if by not in _PLACES:
        raise UsageError(f"by is {by!r}. Give 'sentence', 'file' or 'row'.")
    if isinstance(trees, str | os.PathLike):
        raise UsageError("measure takes trees. Pass it read_treebank(path) or parse_text(text).")
    wanted = read_structures(structures)
    given = [trees] if isinstance(trees, Tree) or hasattr(trees, "label") else trees
    counted = (count_structures(wanted, tree) for tree in _with_rows(given, by))
    frame = pd.DataFrame(list(measured_rows(counted, wanted, by)), columns=column_names(wanted, by))
    return frame.astype(dict.fromkeys([*wanted.indices, *SHAPE_COLUMNS], float))


def _with_rows(given: Any, by: Grouping) -> Iterator[Tree]:
    """Take each tree's row from a Series' index. A cell may also hold a list of trees, or none."""
    import pandas as pd

    if not isinstance(given, pd.Series):
        rows = []
        for tree in map(as_tree, given):
            rows.append(tree.row)
            yield tree
        if by == "row" and len(rows) > 1 and set(rows) == {None}:
            warnings.warn(
                "these trees are from no table, so by='row' cannot tell their texts apart. Give "
                "them as a pandas Series, whose index says which text each is from.",
                UsageWarning,
                stacklevel=2,
            )
        return
    for row, cell in given.items():
        is_tree = isinstance(cell, Tree) or hasattr(cell, "label")
        if is_tree or isinstance(cell, list | tuple):
            trees = [cell] if is_tree else cell
        else:  # `explode` leaves a missing value for a text with no sentence
            trees = [] if pd.api.types.is_scalar(cell) and pd.isna(cell) else [cell]
        for tree in list(map(as_tree, trees)) or [Tree((), ())]:
            yield replace(tree, row=row)  # type: ignore[arg-type]


def column_names(structures: Structures, by: Grouping) -> list[str]:
    return [*_PLACES[by], *structures.counts, *structures.indices, *SHAPE_COLUMNS]


def count_structures(structures: Structures, tree: Tree) -> SentenceCounts:
    if tree.chunked:
        raise UsageError(f"{tree.source or 'a sentence'} has only chunks. Give whole trees.")
    if not tree.tokens:
        return SentenceCounts(location(tree), "", (0,) * len(structures.counts), TreeShape(), 0)
    nodes = NumberedNodes(replace(tree, shows_function_tags=False))
    found = {
        name: [node for pattern in patterns for node in pattern.nodes(nodes)]
        for name, patterns in structures.counts.items()
    }
    shape = tree_shape(tree, {nodes.extent(node)[0] for node in found[WORDS]})
    counts = tuple(map(len, found.values()))
    return SentenceCounts(location(tree), " ".join(tree.tokens), counts, shape, bool(shape.words))


def summed(by: Grouping, sentences: list[SentenceCounts]) -> list[SentenceCounts]:
    """Fewer counts, of which `measured_rows` makes the same rows."""
    if by == "sentence":
        return sentences
    sums = []
    for _, group in groupby(sentences, lambda each: _key(each.location, by)):
        same = list(group)
        counts = tuple(map(sum, zip(*(each.counts for each in same), strict=True)))
        shape = TreeShape(*map(sum, zip(*(each.shape for each in same), strict=True)))
        number = sum(each.sentences for each in same)
        listing = "".join(each.listing for each in same)
        sums.append(SentenceCounts(same[0].location, "", counts, shape, number, listing))
    return sums


def _key(place: TreeLocation, by: Grouping) -> tuple[Any, ...]:
    return (place.file, place.row)[: len(_PLACES[by])]


def measured_rows(
    sentences: Iterable[SentenceCounts],
    structures: Structures,
    by: Grouping,
    files: Iterable[str] = (),
) -> Iterator[dict[str, Any]]:
    """A file's indices are ratios of its totals, not means of its sentences' ratios.

    `files`, which is read last, gives the order of the files and those that have no sentence.
    """
    numbers: Counter[str | None] = Counter()
    totals: dict[tuple[Any, ...], list[Any]] = {}
    nothing = [0] * (len(structures.counts) + len(TreeShape()) + 1)
    for each in sentences:
        file, line, row = each.location
        figures = [*each.counts, *each.shape, each.sentences]
        if by == "sentence":
            numbers[file] += 1
            place = (file, row, line, numbers[file], each.text)
            yield dict(zip(PLACE_COLUMNS, place, strict=True)) | _figures(figures, structures)
        else:
            key = _key(each.location, by)
            totals[key] = [a + b for a, b in zip(totals.get(key, nothing), figures, strict=True)]
    if by == "file":
        totals = {(name,): nothing for name in files} | totals
    for key, figures in totals.items():
        yield dict(zip(_PLACES[by], key, strict=True)) | _figures(figures, structures)


def _figures(sums: list[Any], structures: Structures) -> dict[str, Any]:
    *counted, words, yngve, frazier, depth, sentences = sums
    counts = dict(zip(structures.counts, counted, strict=True))
    ratios = {name: (counts[a], counts[b]) for name, (a, b) in structures.indices.items()}
    ratios |= {"yngve": (yngve, words), "frazier": (frazier, words), "depth": (depth, sentences)}
    return counts | {name: a / b if b else None for name, (a, b) in ratios.items()}
