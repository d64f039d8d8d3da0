"""The batch that goes down a model's row of parts, and carries what each part adds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import TYPE_CHECKING

from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence, Tree

if TYPE_CHECKING:  # a process that only hands out work has no need of NumPy
    from chunkparse.kernels.compiled import Array


@dataclass(frozen=True)
class Batch:
    """Some sentences, and all that the parts of a model have made of them so far.

    Attributes:
        sentences: What the segmenter found, or the caller gave.
        options: What is wanted for all of them.
        vectors: What the encoder adds, of shape (n_boundaries, width). A sentence has one boundary
            more than it has tokens, and each sentence's rows follow those of the one before.
        phrase_columns: The columns of `vectors` that tell of the phrases which start or end at a
            boundary. The other columns are the parser's own.
        ranked: What the parser adds: the trees of each sentence, the best first. An annotator
            replaces them with annotated ones.
    """

    sentences: Sequence[Sentence]
    options: ParseOptions
    vectors: "Array | None" = None
    phrase_columns: slice | None = None
    ranked: Sequence[list[Tree]] = ()

    def take(self, numbers: Sequence[int]) -> "Batch":
        """Return a batch of only the sentences with these numbers."""
        vectors = self.vectors
        if vectors is not None:
            vectors = vectors[boundary_rows(self.sentences, numbers)]
        sentences = [self.sentences[number] for number in numbers]
        ranked = [self.ranked[number] for number in numbers] if self.ranked else ()
        return replace(self, sentences=sentences, vectors=vectors, ranked=ranked)


def first_boundaries(sentences: Sequence[Sentence | Tree]) -> list[int]:
    """Return the row of each sentence's first boundary, and then the number of all rows.

    >>> first_boundaries([Sentence(("Dogs", "bark")), Sentence(("Yes",))])
    [0, 3, 5]
    """
    return list(accumulate((len(sentence.tokens) + 1 for sentence in sentences), initial=0))


def boundary_rows(sentences: Sequence[Sentence], numbers: Sequence[int]) -> list[int]:
    """Return the rows of a batch's vectors that belong to the sentences with these numbers."""
    firsts = first_boundaries(sentences)
    return [row for number in numbers for row in range(firsts[number], firsts[number + 1])]
