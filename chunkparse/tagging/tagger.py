"""The part-of-speech tagger: an averaged perceptron over the whole sentence."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.curriculum import Curriculum
from chunkparse.learners.dense.network import DenseNetwork
from chunkparse.learners.linear.perceptron import STEPS_IN_AN_UPDATE, Perceptron
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.files import TextFile
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.alternatives import TagScores
from chunkparse.tagging.encoder_hints import HINT_FEATURES, hints, train_hints
from chunkparse.tagging.settings import TaggerSettings
from chunkparse.tagging.spelling import COLUMNS, TagLexicon
from chunkparse.templates.template import Template, parse_template
from chunkparse.trees.tree import Sentence, Tree

# Viterbi's time is quadratic in the number of tags, so a larger set is searched with a beam.
_MOST_FOR_VITERBI = 128
_BEAM = 8

_UPDATES_FOR_A_NAT = 25
"""A lead of so many perceptron updates makes a tag about e times as likely to be right."""


@dataclass(frozen=True)
class Tagger:
    """Tags sentences that come without tags."""

    template: Template
    tags: list[str]
    lexicon: TagLexicon
    model: Perceptron
    hint_network: DenseNetwork | None = None
    """With this, `tag_described` needs the vectors of an encoder."""

    @classmethod
    def train(
        cls,
        trees: Sequence[Tree],
        settings: TaggerSettings,
        features: TextFile,
        context: TrainingContext,
    ) -> "Tagger":
        dataset = TaggerDataset(trees, settings, features)
        return dataset.tagger(context.steps("Tagger", range(settings.epochs)))

    def tag(self, sentences: Sequence[Sentence]) -> list[tuple[str, ...]]:
        """The tags of each sentence: its own if it has them."""
        return self.tag_described(sentences, self.lexicon.describe(sentences))

    def tag_described(
        self, sentences: Sequence[Sentence], described: Array, vectors: Array | None = None
    ) -> list[tuple[str, ...]]:
        """`tag`, for a caller that has had the lexicon describe the tokens already."""
        bare = [sentence for sentence in sentences if sentence.tags is None]
        if not bare:
            return [sentence.tags or () for sentence in sentences]

        # Only the tokens of the sentences without tags are decoded.
        untagged: Array | slice = slice(None)
        if len(bare) < len(sentences):
            lengths = np.diff(sentence_starts(sentences))
            untagged = np.repeat([s.tags is None for s in sentences], lengths)
        starts = sentence_starts(bare)
        features = _extract(self.template, described[untagged], starts)
        if self.hint_network and vectors is not None:
            hinted = hints(self.hint_network, vectors, sentence_starts(sentences))
            features = np.hstack([features, hinted[untagged]])
        path = self.model.decode(features, starts)
        names = [self.tags[number] for number in path.tolist()]
        found = (tuple(names[first:end]) for first, end in pairwise(starts.tolist()))
        return [next(found) if sentence.tags is None else sentence.tags for sentence in sentences]

    def opinion(self, described: Array, vectors: Array | None = None) -> TagScores:
        """Return the scores of all tags for one sentence, whose tokens are described."""
        starts = np.array([0, len(described)], np.int64)
        features = _extract(self.template, described, starts)
        if self.hint_network and vectors is not None:
            features = np.hstack([features, hints(self.hint_network, vectors, starts)])
        scores = self.model.table.score(features, 1.0)
        factor = 1 / (STEPS_IN_AN_UPDATE * _UPDATES_FOR_A_NAT)
        return TagScores(self.tags, scores, self.model.transitions, factor)

    def state(self) -> State:
        state: State = {
            "tags": self.tags,
            "words": list(self.lexicon.usual_tags),
            "usual_tags": list(self.lexicon.usual_tags.values()),
            "model": self.model.state(),
        }
        if self.hint_network:
            state["hint_network"] = self.hint_network.state()
        return state

    @classmethod
    def load(cls, reader: StateReader, features: TextFile, vector_width: int = 0) -> "Tagger":
        tags, words, usual = map(reader.strings, ("tags", "words", "usual_tags"))
        reader.require(len(words) == len(usual), "usual_tags does not match words")
        network = None
        if vector_width:
            part = reader.part("hint_network")
            network = DenseNetwork.load(part, HINT_FEATURES, vector_width, len(tags))
        return cls(
            parse_template(features.text, features.name, COLUMNS),
            tags,
            TagLexicon(dict(zip(words, usual, strict=True))),
            Perceptron.load(reader.part("model"), len(tags)),
            network,
        )


class TaggerDataset:
    """The tagger's training data, from which the tagger and jack-knifed tags are both made."""

    def __init__(
        self,
        trees: Sequence[Tree],
        settings: TaggerSettings,
        features: TextFile,
        background: int = 0,
    ) -> None:
        self.settings = settings
        self.curriculum = Curriculum(len(trees), background)
        self.template = parse_template(features.text, features.name, COLUMNS)
        self.tags = sorted({tag for tree in trees for tag in tree.tags})
        numbers = {tag: number for number, tag in enumerate(self.tags)}
        self.gold = np.array([numbers[tag] for tree in trees for tag in tree.tags], dtype=np.int32)
        self.starts = sentence_starts(trees)
        self.lexicon, self.described = TagLexicon.train(trees)
        self.features = _extract(self.template, self.described, self.starts)
        self.hint_network: DenseNetwork | None = None

    def add_hints(self, vectors: Array, context: TrainingContext) -> None:
        """Give the tagger features from the vectors of the trees' boundaries too."""
        self.hint_network, hinted = train_hints(
            vectors, self.starts, self.gold, len(self.tags), self.settings.seed, context
        )
        self.features = np.hstack([self.features, hinted])

    def tagger(self, epochs: Iterable[int]) -> Tagger:
        model = self._fit(self.curriculum.included(e, self.settings.epochs) for e in epochs)
        return Tagger(self.template, self.tags, self.lexicon, model, self.hint_network)

    def held_out_tags(self, fold: tuple[int, int]) -> Array:
        """The tags that a tagger trained on all other sentences gives a range of sentences."""
        first, end = fold
        others = np.ones(len(self.starts) - 1, dtype=bool)
        others[first:end] = False
        epochs = (self.settings.epochs + 1) // 2  # Half as many are enough to err in the same ways.
        model = self._fit([others] * epochs)
        starts = self.starts[first : end + 1]
        return model.decode(self.features[starts[0] : starts[-1]], starts - starts[0])

    def _fit(self, included: Iterable[Array]) -> Perceptron:
        return Perceptron.fit(
            self.features,
            self.gold,
            self.starts,
            len(self.tags),
            epochs=map(np.flatnonzero, included),
            margin=self.settings.margin,
            seed=self.settings.seed,
            smallest=self.settings.smallest,
            beam=_BEAM if len(self.tags) > _MOST_FOR_VITERBI else 0,
        )


def _extract(template: Template, described: Array, starts: Array) -> Array:
    """Return the template's features, as uint32 of shape (n_tokens, n_features)."""
    wanted = [COLUMNS.index(name) for name in template.columns]
    return template.extract_table(described.T.take(wanted, axis=0), starts)
