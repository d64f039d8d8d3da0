"""The options of a parse, which are the same for all sentences of a batch.

What differs from sentence to sentence, such as given tags and brackets, is in each `Sentence`.
"""

from dataclasses import dataclass
from numbers import Integral

from chunkparse.support.errors import UsageError

MOST_ANALYSES = 1000
FUNCTION_TAGS = "function_tags"
LEMMAS = "lemmas"


@dataclass(frozen=True)
class ParseOptions:
    """What a model is asked to do with its sentences.

    Attributes:
        beam: How many analyses a cascade keeps from level to level. None is the model's own number.
        k: The most trees to give for a sentence. None asks for the best one alone.
        chunks_only: Whether the parser stops after the base chunks.
        islands: The token positions that the recipe island starts from, in rising order.
        annotations: What the annotators are to add, by the names in `Annotator.gives`.
    """

    beam: int | None = None
    k: int | None = None
    chunks_only: bool = False
    islands: tuple[int, ...] = ()
    annotations: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        """The most analyses of a sentence that these options ask the search to keep."""
        return max(self.beam or 1, self.k or 1)


def checked_options(
    beam: int | None = None, k: int | None = None, **annotations: bool
) -> ParseOptions:
    """Return the options for a user's arguments, or refuse a number that is out of range.

    >>> checked_options(k=2, function_tags=True, lemmas=False).annotations
    ('function_tags',)
    """
    return ParseOptions(
        k=None if k is None else checked_width("k", k),
        beam=None if beam is None else checked_width("beam", beam),
        annotations=tuple(sorted(name for name, wanted in annotations.items() if wanted)),
    )


def checked_width(name: str, value: object) -> int:
    """Return a number of analyses as Python's own integer, since it may be one of NumPy's."""
    if not isinstance(value, Integral) or not 1 <= int(value) <= MOST_ANALYSES:
        raise UsageError(f"{name} is {value!r}. Give a number from 1 to {MOST_ANALYSES}.")
    return int(value)
