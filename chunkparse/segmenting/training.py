"""Learns a segmenter from the tokens of a treebank."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from chunkparse.segmenting.known_marks import KnownMarks
from chunkparse.segmenting.learnt.chunker import CharacterChunker
from chunkparse.segmenting.learnt.junctions import Cut
from chunkparse.segmenting.learnt.lexicon import TreebankWords
from chunkparse.segmenting.learnt.runs import RUN, as_seen, parts_of_run
from chunkparse.segmenting.learnt_segmenter import LearntSegmenter
from chunkparse.segmenting.retyping import TypedSentence, Typist, typed_form
from chunkparse.trees.joined_words import as_typed
from chunkparse.trees.tree import Tree

_MOST_TOKENS = 1_000_000
"""More would take time and memory, and could not be kept in a segmenter of this size."""
_NO_STARTS = frozenset[int]()


def train_segmenter(trees: Sequence[Tree]) -> LearntSegmenter:
    """Return a segmenter whose tokens are like those of the trees. The same trees give the same.

    Give the trees as they were read, without the copies of `with_typed_copies`. Words that they
    join with `_` are taken apart here.
    """
    trees = as_typed(_sample(trees))
    typist = Typist.of(trees)
    lexicon = TreebankWords.of([list(map(typed_form, tree.tokens)) for tree in trees])
    cuts = [cut for tree in trees for cut in _cuts(typist.typed(tree))]
    chunker = CharacterChunker.train(cuts, lexicon.kinds)
    return LearntSegmenter(lexicon, chunker, KnownMarks.of(trees))


def _sample(trees: Sequence[Tree]) -> Sequence[Tree]:
    """Return trees from all over the treebank, with about `_MOST_TOKENS` tokens at most."""
    tokens = sum(len(tree.tokens) for tree in trees)
    return trees[:: tokens // _MOST_TOKENS + 1]


def _cuts(sentence: TypedSentence) -> Iterator[Cut]:
    """Yield what the chunker would be given of a sentence, with the right answers."""
    starts = [start for start, _ in sentence.places]
    for run in RUN.finditer(sentence.text):
        for part in parts_of_run(run[0]):
            if part.is_token:
                continue
            first = run.start() + part.start
            end = run.start() + part.end
            inner = starts[bisect_right(starts, first) : bisect_left(starts, end)]
            text, origins = as_seen(sentence.text[first:end])
            found = [start - first for start in inner]
            if origins:
                found = [bisect_left(origins, start) for start in found]
            yield Cut(text, frozenset(found) if found else _NO_STARTS)
