"""Tjong Kim Sang's parser: tag, chunk, then compress and chunk again, level by level."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from chunkparse.engines.cascade.compression import head_rules
from chunkparse.engines.cascade.item_batch import Brackets, ItemBatch
from chunkparse.engines.cascade.paper.base_chunks import BaseChunker
from chunkparse.engines.cascade.paper.batch_encoder import BatchEncoder, Phrases
from chunkparse.engines.cascade.paper.levels import LevelChunkers
from chunkparse.engines.cascade.paper.settings import PaperSettings
from chunkparse.engines.protocol import EngineConfig
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.tagger import Tagger
from chunkparse.trees.tree import Sentence, Tree


@dataclass(frozen=True)
class PaperCascade:
    Settings: ClassVar[type] = PaperSettings
    releases_gil: ClassVar[bool] = True

    encoder: BatchEncoder
    tagger: Tagger
    base: BaseChunker
    levels: LevelChunkers
    top: str  # the label that closes an unfinished tree, or ""

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        settings: PaperSettings = config.settings
        top = top_label(trees, settings.levels.top)
        encoder = BatchEncoder.train(trees, head_rules(config), [top] if top else [])
        gold = encoder.gold_levels(trees)
        batch, chunks = next(gold)
        # The quick parts go first, so that a fault in their templates shows early.
        levels = LevelChunkers.train(gold, config, context)
        tagger = Tagger.train(trees, settings.tagger, config.files["tagger.features"], context)
        return cls(encoder, tagger, BaseChunker.train(batch, chunks, config, context), levels, top)

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        tags = self.tagger.tag(sentences)
        *_, (batch, found) = self.climb(self.encoder.batch(sentences, tags))
        return self.finish(sentences, tags, batch, found)

    def climb(self, batch: ItemBatch) -> Iterator[tuple[ItemBatch, list[Phrases]]]:
        """After each level, the compressed items and all phrases so far."""
        found: list[Phrases] = []
        finished = np.zeros(len(batch.starts) - 1, dtype=bool)
        for level in range(self.levels.count + 1):
            brackets = self.levels.chunk(batch, level) if level else self.base.chunk(batch)
            counts = brackets.per_sentence(batch.starts)
            brackets = brackets.where(np.repeat(~finished, counts))
            # Once a lone item has been left as it is, no higher level may wrap it.
            finished |= (np.diff(batch.starts) == 1) & (counts == 0)
            if level and self.levels.settings.stop == "no-phrase":  # his step 5
                finished |= counts == 0
            batch, phrases = self.encoder.compress(batch, brackets)
            found = [*found, phrases]
            yield batch, found

    def finish(
        self,
        sentences: Sequence[Sentence],
        tags: Sequence[tuple[str, ...]],
        batch: ItemBatch,
        found: list[Phrases],
    ) -> list[Tree]:
        """Tjong Kim Sang's last step: a top S over each sentence that is not one phrase yet."""
        starts = batch.edges[batch.starts]
        # A sentence of one word is one item from the start, and may still lack a phrase.
        bracketed = np.isin(starts[:-1], np.concatenate([phrases.starts for phrases in found]))
        unfinished = ((np.diff(batch.starts) > 1) | ~bracketed) & bool(self.top)
        if unfinished.any():
            firsts = batch.starts[:-1][unfinished]
            lasts = batch.starts[1:][unfinished] - 1
            labels = np.full(len(firsts), self.encoder.labels.codes[self.top], dtype=np.int32)
            _, tops = self.encoder.compress(batch, Brackets(firsts, lasts, labels))
            found = [*found, tops]
        rows = zip(sentences, tags, self.encoder.spans(found, starts), unfinished, strict=True)
        return [
            Tree(sentence.tokens, own_tags, spans, fallback=bool(has_top))
            for sentence, own_tags, spans, has_top in rows
        ]

    def chunk_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        tags = self.tagger.tag(sentences)
        batch = self.encoder.batch(sentences, tags)
        _, found = next(self.climb(batch))
        rows = zip(sentences, tags, self.encoder.spans(found, batch.starts), strict=True)
        return [Tree(sentence.tokens, own, spans, chunked=True) for sentence, own, spans in rows]

    def state(self) -> State:
        return {
            "coding": self.encoder.state(),
            "tagger": self.tagger.state(),
            "base": self.base.state(),
            "levels": self.levels.state(),
            "top": self.top,
        }

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        encoder = BatchEncoder.load(reader.part("coding"), head_rules(config))
        top = reader.value("top", str)
        reader.require(not top or top in encoder.labels.codes, "top is no known label")
        return cls(
            encoder,
            Tagger.load(reader.part("tagger"), config.files["tagger.features"]),
            BaseChunker.load(reader.part("base"), config, len(encoder.labels)),
            LevelChunkers.load(reader.part("levels"), config, len(encoder.labels)),
            top,
        )


def top_label(trees: Sequence[Tree], setting: str) -> str:
    """The label for unfinished trees. "auto" is the commonest at the top: S, in the WSJ."""
    if setting != "auto":
        return "" if setting == "none" else setting
    tops = Counter(tree.spans[0].label for tree in trees if tree.spans and not tree.chunked)
    return min(tops, key=lambda label: (-tops[label], label), default="")
