"""A model behind a cache of its parses. It is opened only if something has to be parsed."""

import hashlib
import json
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from chunkparse.formats.text.parts import ProsePart, split_part
from chunkparse.pipeline.cache_file import CacheFile
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.support.version import __version__
from chunkparse.trees.span import make_spans
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import BATCH_TOKENS, batches_of, place_of

if TYPE_CHECKING:
    from chunkparse.models.model import Model

_Fact = TypeVar("_Fact")

_LAYOUT = 2  # of the values; with another, old entries are no longer found


class CachedModel:
    """Stands in for the model whose file has these bytes."""

    def __init__(self, cache: CacheFile, data: bytes, open_model: Callable[[], "Model"]) -> None:
        self._cache, self._open, self._digest = cache, open_model, hashlib.sha256(data).hexdigest()
        self._model: Model | None = None
        self._opening = threading.Lock()
        self._facts: dict[str, Any] = {}

    @property
    def model(self) -> "Model":
        with self._opening:
            self._model = self._model or self._open()
        return self._model

    def fact(self, name: str, ask: Callable[["Model"], _Fact]) -> _Fact:
        """Return a JSON value that depends only on the model, from the cache if it is there."""
        if name not in self._facts:
            if not (known := self._cache.get([key := self._key(name)])):
                self._cache.put(known := {key: ask(self.model)})
            self._facts[name] = known[key]
        return self._facts[name]

    def ranked(
        self,
        options: str,
        parse: Callable[["Model", Iterable[Sentence]], Iterable[list[Tree]]],
        sentences: Iterator[Sentence],
        jobs: int,
    ) -> Iterator[list[Tree]]:
        """Yield what `parse` would for each sentence. `options` names all else that it depends on.

        Each batch is saved as soon as it is parsed, so an interrupted run loses little.
        """
        for batch in batches_of(sentences, BATCH_TOKENS * (2 * jobs if jobs > 1 else 1)):
            keys = [self._key(options, sentence.tokens, sentence.tags) for sentence in batch]
            saved = self._cache.get(keys)
            if missing := {k: s for k, s in zip(keys, batch, strict=True) if k not in saved}:
                parsed = zip(missing, parse(self.model, missing.values()), strict=True)
                new = {key: list(map(_value, trees)) for key, trees in parsed}
                self._cache.put(new)
                saved |= new
            for key, sentence in zip(keys, batch, strict=True):
                yield [_tree(value, sentence) for value in saved[key]]

    def split_part(self, splitter: SentenceSplitter, part: ProsePart) -> list[Sentence]:
        """Do as the function of this name does. Splitting takes longer than finding the trees."""
        key = self._key("prose", __version__, splitter.state(), part.piece, part.is_last)
        if saved := self._cache.get([key]).get(key):
            splitter.restore(saved[0])
            return [
                Sentence(tuple(tokens), None, tuple(zip(starts, ends, strict=True)), line=line)
                for tokens, starts, ends, line in saved[1]
            ]
        found = split_part(splitter, part)
        values = [(s.tokens, *zip(*s.offsets or (), strict=True), s.line) for s in found]
        self._cache.put({key: [splitter.state(), values]})
        return found

    def _key(self, *parts: object) -> bytes:
        return hashlib.sha256(json.dumps([_LAYOUT, self._digest, parts]).encode()).digest()[:16]


def _value(tree: Tree) -> list[Any]:
    spans = [(s.label, s.start, s.end, s.head, s.confidence, s.function_tags) for s in tree.spans]
    columns = list(zip(*spans, strict=True))
    if columns and not any(columns[-1]):  # an empty list for each span would be slow to read
        columns.pop()
    flags = [tree.chunked, tree.fallback, tree.shows_function_tags]
    return [tree.tags, columns, flags, tree.details and dict(tree.details)]


def _tree(value: list[Any], sentence: Sentence) -> Tree:
    tags, columns, (chunked, fallback, shows), details = value
    function_tags = (list(map(tuple, column)) for column in columns[5:])
    spans = make_spans(*columns[:5], *function_tags) if columns else ()
    return Tree(
        sentence.tokens,
        tuple(tags),
        spans,
        chunked,
        fallback,
        details=details,
        shows_function_tags=shows,
        **place_of(sentence),
    )
