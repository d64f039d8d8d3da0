"""`--cache`: a step round the parser, which gives the trees that it has and keeps the new ones.

A key is a hash of the release, the model's file, the options and the sentence. So a cache that an
earlier release wrote still opens, but none of its entries is found.
"""

import hashlib
from collections.abc import Callable
from dataclasses import astuple, fields, replace
from operator import attrgetter
from typing import Any

from chunkparse.formats.text.parts import ProsePart, split_part
from chunkparse.models.abilities import Abilities
from chunkparse.pipeline.cache_file import CacheFile
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.support.version import __version__
from chunkparse.trees.batch import Batch
from chunkparse.trees.span import make_spans
from chunkparse.trees.tree import Sentence, Tree

_LAYOUT = 3
"""The layout of the values. With another number, the old entries are no longer found."""
_KEY_BYTES = 16

_what_is_parsed = attrgetter(*(field.name for field in fields(Sentence) if field.compare))
"""Gives a sentence's tokens, and all else that can change its tree. Its place cannot."""


class ParseCache:
    """What one model has given so far. Several threads may use one."""

    def __init__(self, file: CacheFile, model_file: bytes, bundled: bool) -> None:
        self._file = file
        # A bundled model has a lemmatiser that a copy of its file lacks.
        self._model = (hashlib.sha256(model_file).hexdigest(), bundled)

    def around(self, step: Callable[[Batch], Batch], batch: Batch) -> Batch:
        """Return the batch with its trees. Only the sentences that have none here take the step.

        Their trees are saved at once, so an interrupted run loses little.
        """
        options = astuple(batch.options)
        keys = [self._key(options, _what_is_parsed(sentence)) for sentence in batch.sentences]
        saved = self._file.get(keys)
        # A sentence that comes twice has one key, so it is parsed once.
        missing = {key: number for number, key in enumerate(keys) if key not in saved}
        new: dict[bytes, list[Tree]] = {}
        if missing:
            self._file.warn_if_read_only()
            done = step(batch.take(list(missing.values())))
            new = dict(zip(missing, done.ranked, strict=True))
            self._file.put({key: list(map(_value, trees)) for key, trees in new.items()})
        ranked = [
            new[key] if key in new else [_tree(value, sentence) for value in saved[key]]
            for key, sentence in zip(keys, batch.sentences, strict=True)
        ]
        return replace(batch, ranked=ranked)

    def abilities(self, ask_model: Callable[[], Abilities]) -> Abilities:
        """Return the model's abilities, which are kept so that a second run need not open it."""
        key = self._key("abilities", Abilities._fields)
        saved = self._file.get([key])
        if saved:
            return Abilities(*saved[key])
        abilities = ask_model()
        self._file.put({key: abilities})
        return abilities

    def split_part(self, splitter: SentenceSplitter, part: ProsePart) -> list[Sentence]:
        """Do as the function of this name does. Splitting takes longer than finding the trees."""
        key = self._key("prose", splitter.state(), part.piece, part.is_last)
        saved = self._file.get([key])
        if saved:
            state_after, sentences = saved[key]
            splitter.restore(state_after)
            return [
                Sentence(tuple(tokens), None, tuple(zip(starts, ends, strict=True)), line=line)
                for tokens, starts, ends, line in sentences
            ]
        found = split_part(splitter, part)
        values = [(s.tokens, *zip(*s.offsets or (), strict=True), s.line) for s in found]
        self._file.put({key: [splitter.state(), values]})
        return found

    def _key(self, *parts: object) -> bytes:
        text = repr((_LAYOUT, __version__, self._model, parts))
        return hashlib.sha256(text.encode()).digest()[:_KEY_BYTES]


def _value(tree: Tree) -> list[Any]:
    """Return a tree as JSON values. Its spans are stored as columns, which are quicker to read."""
    spans = [(s.label, s.start, s.end, s.head, s.confidence, s.function_tags) for s in tree.spans]
    columns = list(zip(*spans, strict=True))
    # Most trees have no function tags, and an empty list for each span would be slow to read.
    if columns and not any(columns[-1]):
        columns.pop()
    flags = [tree.chunked, tree.fallback, tree.shows_function_tags]
    details = tree.details and dict(tree.details)
    return [tree.tags, columns, flags, details, tree.lemmas]


def _tree(value: list[Any], sentence: Sentence) -> Tree:
    """Return the tree that `_value` stored."""
    tags, columns, flags, details, lemmas = value
    chunked, fallback, shows_function_tags = flags
    function_tags = (list(map(tuple, column)) for column in columns[5:])
    spans = make_spans(*columns[:5], *function_tags) if columns else ()
    return Tree(
        sentence.tokens,
        tuple(tags),
        spans,
        chunked,
        fallback,
        details=details,
        shows_function_tags=shows_function_tags,
        lemmas=None if lemmas is None else tuple(lemmas),
    )
