"""Groups sentences into batches, has an executor run them, and gives the trees back in order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, Protocol, TypeVar

from chunkparse.support.errors import ChunkparseError
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import LEMMAS, ParseOptions
from chunkparse.trees.tree import NO_LABEL, Sentence, Tree
from chunkparse.workers.executor import Executor

BATCH_TOKENS = 3000

_CHUNKING_SPEED = 4
"""Base chunks take about a quarter of the time of whole trees, so their batches are larger."""
_PLAIN_PYTHON_SLOWNESS = 8
"""The batches of an engine in plain Python are smaller, so that a short input still has several."""
_USUAL_BEAM = 8

_PLACE = ("offsets", "file", "line", "row", "spaces", "metadata")


class RunsBatches(Protocol):
    """A model's row of parts, with or without a cache."""

    def run(self, batch: Batch) -> Batch: ...


_Runs = TypeVar("_Runs", bound=RunsBatches)


def ranked_trees(
    executor: Executor[_Runs],
    sentences: Iterator[Sentence],
    options: ParseOptions,
    jobs: int,
    holds_gil: bool,
) -> Iterator[list[Tree]]:
    """Yield the trees of each sentence, the best first. It reads only a few batches ahead."""
    most_tokens = BATCH_TOKENS // (options.width // _USUAL_BEAM + 1)
    if options.chunks_only:
        most_tokens *= _CHUNKING_SPEED
    if holds_gil and jobs > 1:
        most_tokens //= _PLAIN_PYTHON_SLOWNESS
    batches = (Batch(some, options) for some in batches_of(sentences, most_tokens))
    return chain.from_iterable(executor.map(trees_of_batch, batches, jobs, holds_gil))


def trees_of_batch(row: RunsBatches, batch: Batch) -> list[list[Tree]]:
    """Run one batch, and return each sentence's trees with the sentence's place in the input.

    The parts never see an empty sentence or an overlong one. It gets a flat tree here.
    """
    wanted = list(filter(is_parsed, batch.sentences))
    parsed = iter(row.run(Batch(wanted, batch.options)).ranked if wanted else ())
    ranked = []
    for sentence in batch.sentences:
        trees = next(parsed) if is_parsed(sentence) else None
        ranked.append(
            [placed(tree, sentence) for tree in trees or [_flat(sentence, batch.options)]]
        )
    return ranked


def is_parsed(sentence: Sentence) -> bool:
    """Return whether a sentence has tokens, and no more than the limit."""
    return 0 < len(sentence.tokens) <= MAX_TOKENS


def place_of(sentence: Sentence) -> dict[str, Any]:
    """Return what is known of a sentence's place in the input, by the names of a tree's fields."""
    return {name: value for name in _PLACE if (value := getattr(sentence, name)) is not None}


def placed(tree: Tree, sentence: Sentence) -> Tree:
    """Return the tree with its sentence's offsets, file, line and so on."""
    known = place_of(sentence)
    return replace(tree, **known) if known else tree


def _flat(sentence: Sentence, options: ParseOptions) -> Tree:
    lemmas = (None,) * len(sentence.tokens) if LEMMAS in options.annotations else None
    if not sentence.tokens:
        return Tree((), (), lemmas=lemmas)
    tags = sentence.tags or (NO_LABEL,) * len(sentence.tokens)
    return Tree(sentence.tokens, tags, fallback=True, details={"too_long": True}, lemmas=lemmas)


def batches_of(sentences: Iterator[Sentence], most_tokens: int) -> Iterator[Sequence[Sentence]]:
    """Group sentences by their tokens. If reading one fails, those before it are still given."""
    batch: list[Sentence] = []
    tokens = 0
    try:
        for sentence in sentences:
            batch.append(sentence)
            tokens += len(sentence.tokens) + 1
            if tokens >= most_tokens:
                yield batch
                batch = []
                tokens = 0
    except ChunkparseError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch
