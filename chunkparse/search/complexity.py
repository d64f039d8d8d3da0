"""Syntactic complexity: Lu's (2010) counts and indices, and the measures of a tree's shape."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby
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
from chunkparse.trees.metadata import SPEAKER, Metadata, free_name, under_free_names
from chunkparse.trees.penn_labels import LabelTally, added_up, tally_labels
from chunkparse.trees.tree import Tree, TreeLocation, location
from chunkparse.trees.tregex.nodes import NumberedNodes

if TYPE_CHECKING:
    import pandas as pd

Grouping: TypeAlias = Literal["file", "row", "speaker", "sentence"]

ONLY_SHAPE = (
    "The patterns are written for those, so only the numbers of words and sentences, yngve, "
    "frazier and depth hold. For other labels, give patterns of your own to"
)
"""The end of a warning, up to the name of the option."""

_PLACES = {
    "file": PLACE_COLUMNS[:1],
    "row": PLACE_COLUMNS[:2],
    "speaker": ("file", SPEAKER),
    "sentence": PLACE_COLUMNS,
}


@dataclass(frozen=True)
class SentenceCounts:
    location: TreeLocation
    text: str
    counts: tuple[int, ...]
    shape: TreeShape
    sentences: int
    """How many sentences with words these are the sums of."""
    metadata: Metadata | None = None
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
        by: What gets a row: each "sentence", each "file", each "row" of a table of texts, or each
            "speaker" of a transcript.
        structures: A file of patterns to count in the place of Lu's. One for `search --patterns`
            gives each pattern's count, and its rate for each 1,000 words.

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
        raise UsageError(f"by is {by!r}. Give 'sentence', 'file', 'row' or 'speaker'.")
    if isinstance(trees, str | os.PathLike):
        raise UsageError("measure takes trees. Pass it read_treebank(path) or parse_text(text).")
    wanted = read_structures(structures)
    given = [trees] if isinstance(trees, Tree) or hasattr(trees, "label") else trees
    labels = LabelTally()
    counted = []
    for tree in _with_rows(given, by):
        labels = added_up([labels, tally_labels(tree.tags, tree.spans)])
        counted.append(count_structures(wanted, tree))
    if wanted.for_penn and not labels.is_penn:
        warning = f"these trees do not have Penn's labels. {ONLY_SHAPE} structures=."
        warnings.warn(warning, UsageWarning, stacklevel=2)
    rows = list(measured_rows(counted, wanted, by))
    columns = dict.fromkeys(chain(column_names(wanted, by), *rows))
    frame = pd.DataFrame(rows, columns=list(columns))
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


def column_names(structures: Structures, by: Grouping, kept: Sequence[str] = ()) -> list[str]:
    """Name the keys of `measured_rows`. A transcript's sentence also has its speaker and time."""
    places = _PLACES[by]
    figures = [*structures.counts, *structures.indices, *SHAPE_COLUMNS]
    others = (name for name in kept if not name == by == SPEAKER)
    return [*places, *(free_name(name, [*places, *figures]) for name in others), *figures]


def count_structures(structures: Structures, tree: Tree) -> SentenceCounts:
    if tree.chunked:
        raise UsageError(f"{tree.source or 'a sentence'} has only chunks. Give whole trees.")
    if not tree.tokens:
        zeros = (0,) * len(structures.counts)
        return SentenceCounts(location(tree), "", zeros, TreeShape(), 0, tree.metadata)
    nodes = NumberedNodes(replace(tree, shows_function_tags=False))
    found = {
        name: [node for pattern in patterns for node in pattern.nodes(nodes)]
        for name, patterns in structures.counts.items()
    }
    shape = tree_shape(tree, {nodes.extent(node)[0] for node in found[WORDS]})
    counts = tuple(map(len, found.values()))
    text = " ".join(tree.tokens)
    return SentenceCounts(location(tree), text, counts, shape, bool(shape.words), tree.metadata)


def summed(by: Grouping, sentences: list[SentenceCounts]) -> list[SentenceCounts]:
    """Fewer counts, of which `measured_rows` makes the same rows, by speaker too."""
    if by == "sentence":
        return sentences
    sums = []
    for _, group in groupby(sentences, lambda each: (_key(each, by), _key(each, "speaker"))):
        same = list(group)
        counts = tuple(map(sum, zip(*(each.counts for each in same), strict=True)))
        shape = TreeShape(*map(sum, zip(*(each.shape for each in same), strict=True)))
        number = sum(each.sentences for each in same)
        listing = "".join(each.listing for each in same)
        sums.append(
            SentenceCounts(same[0].location, "", counts, shape, number, same[0].metadata, listing)
        )
    return sums


def _key(counted: SentenceCounts, by: Grouping) -> tuple[tuple[str, Any], ...]:
    """Return the names and values that the sentences of one row of the result have in common.

    Those include a table's kept columns, so a file has a row for each of their values.
    """
    file, _, row = counted.location
    metadata = counted.metadata or {}
    place = {"file": file, "row": row, SPEAKER: metadata.get(SPEAKER)}
    kept = [pair for pair in metadata.items() if row is not None and not pair[0] == by == SPEAKER]
    return (*((name, place[name]) for name in _PLACES[by]), *kept)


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
    own = set(column_names(structures, by))
    n_places = len(_PLACES[by])
    for each in sentences:
        file, line, row = each.location
        figures = [*each.counts, *each.shape, each.sentences]
        if by == "sentence":
            numbers[file] += 1
            place = zip(PLACE_COLUMNS, (file, row, line, numbers[file], each.text), strict=True)
            others = under_free_names(each.metadata, own)
            yield {**dict(place), **others, **_figures(figures, structures)}
        else:
            key = _key(each, by)
            totals[key] = [a + b for a, b in zip(totals.get(key, nothing), figures, strict=True)]
    if by == "file" and all(len(key) == 1 for key in totals):
        totals = {(("file", name),): nothing for name in files} | totals
    for key, figures in totals.items():
        others = under_free_names(dict(key[n_places:]), own)
        yield {**dict(key[:n_places]), **others, **_figures(figures, structures)}


def _figures(sums: list[Any], structures: Structures) -> dict[str, Any]:
    *counted, words, yngve, frazier, depth, sentences = sums
    counts = dict(zip(structures.counts, counted, strict=True))
    ratios = {
        name: (counts[above] * structures.scales.get(name, 1), counts[below])
        for name, (above, below) in structures.indices.items()
    }
    ratios |= {"yngve": (yngve, words), "frazier": (frazier, words), "depth": (depth, sentences)}
    return counts | {name: a / b if b else None for name, (a, b) in ratios.items()}
