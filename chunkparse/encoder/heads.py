"""The sizes of the small networks over the boundary vectors.

Each boundary's vector is projected once, to one long row. A head then only picks parts of such
rows and adds them, however many levels and analyses ask about that boundary.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise

ITEM_WIDTH = 256
ITEM_BOUNDARIES = 5
SPAN_WIDTH = 192
PRODUCT_WIDTH = 64
FUNCTION_WIDTH = 256
SPAN_LENGTHS = 64
"""Longer spans count as this long, less one."""


@dataclass(frozen=True)
class HeadSizes:
    tags: int
    symbols: int
    """The values of all an item's symbolic features together."""
    classes: tuple[int, ...]
    """Of the base chunker and, if there is one, of the chunker for the levels above it."""
    span_labels: int
    item_width: int = ITEM_WIDTH
    """The width of a chunker's two hidden layers."""
    has_span_scorer: bool = True

    @property
    def columns(self) -> dict[str, slice]:
        """Which part of a projected row serves what."""
        span_width = SPAN_WIDTH + PRODUCT_WIDTH if self.has_span_scorer else 0
        widths = {
            "items": ITEM_BOUNDARIES * self.item_width,
            "span_start": span_width,
            "span_end": span_width,
            "tag_start": self.tags,
            "tag_end": self.tags,
        }
        edges = pairwise([0, *accumulate(widths.values())])
        return {name: slice(*edge) for name, edge in zip(widths, edges, strict=True)}

    def shapes(self, width: int) -> dict[str, tuple[int, ...]]:
        """Every array of the heads. A matrix has a row for each output."""
        dense = {"projection": (self.columns["tag_end"].stop, width)}
        tables = {}
        if self.has_span_scorer:
            dense["spans.output"] = (self.span_labels, SPAN_WIDTH + PRODUCT_WIDTH)
            tables["spans.lengths"] = (SPAN_LENGTHS, SPAN_WIDTH)
        for stage, classes in enumerate(self.classes):
            tables[f"{stage}.symbols"] = (self.symbols, self.item_width)
            dense[f"{stage}.hidden"] = (self.item_width, self.item_width)
            dense[f"{stage}.output"] = (classes, self.item_width)
        return {
            **tables,
            **{f"{name}.matrix": shape for name, shape in dense.items()},
            **{f"{name}.bias": shape[:1] for name, shape in dense.items()},
        }

    def function_shapes(self, function_tags: int) -> dict[str, tuple[int, ...]]:
        """The arrays of the head that learns function tags. It is only there while tuning."""
        return {
            "functions.labels": (self.span_labels, FUNCTION_WIDTH),
            "functions.hidden.matrix": (FUNCTION_WIDTH, 2 * (SPAN_WIDTH + PRODUCT_WIDTH)),
            "functions.hidden.bias": (FUNCTION_WIDTH,),
            "functions.output.matrix": (function_tags, FUNCTION_WIDTH),
            "functions.output.bias": (function_tags,),
        }
