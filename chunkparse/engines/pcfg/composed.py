"""The grammar engines, joined to a tagger, a base chunker and head rules."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, Self, TypeAlias

from chunkparse.engines.pcfg.engine import GrammarEngine
from chunkparse.engines.pcfg.island.engine import IslandParser
from chunkparse.engines.pcfg.settings import IslandSettings, ViterbiSettings
from chunkparse.engines.pcfg.viterbi.engine import ViterbiParser
from chunkparse.engines.protocol import EngineConfig
from chunkparse.support.files import TextFile
from chunkparse.support.settings import FileIn
from chunkparse.support.state import State, StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.tagging.settings import TaggerSettings
from chunkparse.tagging.tagger import Tagger
from chunkparse.trees.heads import HeadRules, parse_head_rules
from chunkparse.trees.tree import Sentence, Tree

_CHUNKER_RECIPE = "paper"
_BASE_CHUNKS_ONLY = {"levels.count": 0}

_Heads: TypeAlias = Annotated[str, FileIn("data/head-rules", ".txt", optional=True)]


class _Composed(GrammarEngine):
    """Trains and stores the parts that the settings call for. A written grammar has neither."""

    chunker_recipe: State
    heads: HeadRules | None = None
    """A chart needs none. Without them, a tree finds its heads by Collins's rules when asked."""

    def _with_heads(self, config: EngineConfig) -> Self:
        if file := config.files.get("heads"):
            self.heads = parse_head_rules(file.text, file.name)
        return self

    def parse_batch(self, sentences: Sequence[Sentence]) -> list[Tree]:
        trees = super().parse_batch(sentences)
        if self.heads is None:
            return trees
        return [replace(tree, spans=self.heads.headed(tree.tags, tree.spans)) for tree in trees]

    @classmethod
    def from_grammar(
        cls,
        file: TextFile,
        sentences: Sequence[Sentence],
        config: EngineConfig,
        context: TrainingContext,
    ) -> tuple[Self, Sequence[Sentence]]:
        engine, used = super().from_grammar(file, sentences, config, context)
        return engine._with_heads(config), used

    @classmethod
    def train(cls, trees: Sequence[Tree], config: EngineConfig, context: TrainingContext) -> Self:
        engine = super().train(trees, config, context)._with_heads(config)
        settings = config.settings
        if settings.uses_tagger:
            engine.tagger = Tagger.train(
                trees, settings.tagger, config.files["tagger.features"], context
            )
        if settings.uses_chunker:
            assert config.sub_engines
            chunker = config.sub_engines.train(_CHUNKER_RECIPE, _BASE_CHUNKS_ONLY, trees, context)
            engine.chunker, engine.chunker_recipe = chunker.engine, chunker.recipe
        return engine

    def state(self) -> State:
        state = super().state()
        if self.tagger:
            state["tagger"] = self.tagger.state()
        if self.chunker:
            state |= {"chunker": self.chunker.state(), "chunker_recipe": self.chunker_recipe}
        return state

    @classmethod
    def load(cls, reader: StateReader, config: EngineConfig) -> Self:
        engine = super().load(reader, config)._with_heads(config)
        if reader.has("tagger"):
            engine.tagger = Tagger.load(reader.part("tagger"), config.files["tagger.features"])
        if config.settings.uses_chunker:
            assert config.sub_engines
            saved = reader.part("chunker_recipe"), reader.part("chunker")
            chunker = config.sub_engines.load(_CHUNKER_RECIPE, *saved)
            engine.chunker, engine.chunker_recipe = chunker.engine, chunker.recipe
        return engine


@dataclass(frozen=True)
class _ComposedViterbiSettings(ViterbiSettings):
    heads: _Heads = ""
    tagger: TaggerSettings = field(default_factory=TaggerSettings)


@dataclass(frozen=True)
class _ComposedIslandSettings(IslandSettings):
    heads: _Heads = ""
    tagger: TaggerSettings = field(default_factory=TaggerSettings)


class Viterbi(_Composed, ViterbiParser):
    Settings: ClassVar[type] = _ComposedViterbiSettings


class Island(_Composed, IslandParser):
    Settings: ClassVar[type] = _ComposedIslandSettings
