"""Plain text with the trees that `english-large` gives it. Both students learn from these."""

import pickle
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from pathlib import Path

from english_trees.constructions import constructed
from english_trees.retyping import retyped, with_odd_marks

import chunkparse
from chunkparse import Model, Span, Tree
from chunkparse.engines.cascade.neural.engine import NeuralCascade
from chunkparse.engines.cascade.neural.losses import SPAN_PROBABILITIES
from chunkparse.formats.text.files import sentences_in
from chunkparse.models.model import row_of
from chunkparse.support.files import atomic_write
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import checked_options
from chunkparse.trees.tree import Sentence
from chunkparse.workers.calls import pack
from english_builds.span_probabilities import span_probabilities

WORDS = {
    "government": 900_000,
    "history": 400_000,
    "speeches": 400_000,
    "science": 350_000,
    "courts": 350_000,
    "novels": 600_000,
    "older-novels": 450_000,
    "stories": 550_000,
    "chat": 600_000,
    "help-chat": 250_000,
    "meetings": 200_000,
    "questions": 200_000,
}
"""The most words to take of each file, without punctuation. The treebanks have least of expository
prose, so that gets the largest share."""

_SHORTEST = 3  # tokens
_LONGEST = 70
_RETYPED_PERIOD = 20
_ODD_PERIOD = 40
_EACH_CONSTRUCTION = 1500
_SHARD = 2000  # sentences
_BATCH = 100


def taught_trees(
    corpora: Path, work: Path, context: TrainingContext, files: Iterable[str] = WORDS
) -> list[Tree]:
    """Return these files' model-labelled trees. They are made once, and kept in `work`."""
    (folder := work / "taught").mkdir(exist_ok=True)
    teacher = cache(partial(chunkparse.load, "english-large"))
    trees: list[Tree] = []
    for name in files:
        if not (done := folder / f"{name}.done").exists():
            sentences = sample(corpora / f"text/{name}.txt.gz", WORDS[name])
            label = teacher()
            shards = [
                (folder / f"{name}-{first:07}.pickle", sentences[first : first + _SHARD])
                for first in range(0, len(sentences), _SHARD)
            ]
            missing = [shard for shard in shards if not shard[0].exists()]
            context.map(f"Labelling {name}", partial(_label_shard, label), missing)
            done.touch()
        for shard in sorted(folder.glob(f"{name}-{'[0-9]' * 7}.pickle")):
            trees += pickle.loads(shard.read_bytes())
    return trees


def usable_sentences(file: Path) -> list[Sentence]:
    """Return a file's distinct sentences that are of a usual length, and are mostly words."""
    distinct = dict.fromkeys(sentence.tokens for sentence in sentences_in([file]))
    return [
        Sentence(tokens)
        for tokens in distinct
        if _SHORTEST <= len(tokens) <= _LONGEST and 2 * word_count(tokens) > len(tokens)
    ]


def sample(file: Path, words: int) -> list[Sentence]:
    """Take distinct sentences from all through a file, with at most about so many words in all."""
    usable = [sentence.tokens for sentence in usable_sentences(file)]
    share = min(words / sum(map(word_count, usable)), 1)
    return [Sentence(t) for n, t in enumerate(usable) if int((n + 1) * share) > int(n * share)]


def word_count(tokens: Sequence[str]) -> int:
    return sum(token[0].isalnum() for token in tokens)


def _label_shard(teacher: Model, shard: tuple[Path, list[Sentence]]) -> None:
    path, sentences = shard
    batches = (sentences[first : first + _BATCH] for first in range(0, len(sentences), _BATCH))
    trees = list(chain.from_iterable(_labelled(teacher, batch) for batch in batches))
    with atomic_write(path) as stream:
        stream.write(pack(trees))


def _labelled(teacher: Model, sentences: list[Sentence]) -> Iterator[Tree]:
    """Yield each best tree with its function tags, and the teacher's opinion of other phrases."""
    assert isinstance(teacher.engine, NeuralCascade)
    batch = row_of(teacher).run(Batch(sentences, checked_options(function_tags=True)))
    opinions = span_probabilities(teacher.engine, batch)
    for (tree,), probabilities in zip(batch.ranked, opinions, strict=True):
        spans = tuple(
            Span(s.label, s.start, s.end, function_tags=s.function_tags) for s in tree.spans
        )
        if spans:
            yield Tree(tree.tokens, tree.tags, spans, details={SPAN_PROBABILITIES: probabilities})


def taught_variations(taught: Sequence[Tree]) -> list[Tree]:
    """Return retyped copies of some of the trees, and rare constructions made from others."""
    short = [tree for tree in taught[::2] if len(tree.tokens) < 20 and tree.tokens[-1] == "."]
    copies = [*retyped(taught, _RETYPED_PERIOD), *with_odd_marks(taught, _ODD_PERIOD)]
    return best_only([*copies, *constructed(short, _EACH_CONSTRUCTION)])


def best_only(trees: Sequence[Tree]) -> list[Tree]:
    """Return the trees without the teacher's probabilities."""
    return [replace(tree, details=None) for tree in trees]
