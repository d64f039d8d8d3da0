"""What each process of a command holds: a model that opens when it is needed, and any cache."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from chunkparse.formats.io.decoding import read_bytes
from chunkparse.formats.text.parts import ProsePart, split_part
from chunkparse.models.abilities import Abilities
from chunkparse.models.bundled import is_bundled
from chunkparse.pipeline.cache_file import CacheFile
from chunkparse.pipeline.parse_cache import ParseCache
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import SentenceSplitter
from chunkparse.segmenting.tokeniser import ENGLISH
from chunkparse.trees.batch import Batch
from chunkparse.trees.tree import Sentence
from chunkparse.workers.executor import Executor

if TYPE_CHECKING:  # it needs NumPy, which a run that has all its trees in the cache does not
    from chunkparse.models.row import Row

_NO_MODEL = Abilities("", None, True, False, True, [])


class Runner:
    """Runs batches down a model's row of parts. Several threads may use one.

    Parameters:
        path: The model's file. A task that only reads a treebank has none.
        cache: The file of `--cache`. One that is no cache is refused at once, before any work.
        data: The bytes of the model's file, if they have been read. Workers are given those, so
            that they all agree even if the file changes.
        row: The model, if it is open already.
        bundled: As for `read_row`.
    """

    def __init__(
        self,
        path: Path | None = None,
        cache: Path | None = None,
        data: bytes = b"",
        row: "Row | None" = None,
        bundled: bool | None = None,
    ) -> None:
        if bundled is None:
            bundled = path is not None and is_bundled(path.absolute())
        self._bundled = bundled
        self.path = path
        self.cache_path = cache
        self._data = data
        self._row = row
        self._opening = threading.Lock()
        self._cache = None
        if cache:
            self._cache = ParseCache(CacheFile(cache), self.model_file(), bundled)

    def model_file(self) -> bytes:
        """Return the bytes of the model's file, or none if there is no model."""
        if self._row and not self._data:
            from chunkparse.models.row_file import row_bytes

            # The file may have changed since it was opened, and workers must have the same model.
            self._data = row_bytes(self._row)
        elif self.path and not self._data:
            self._data = read_bytes(self.path)
        return self._data

    def executor(self) -> "Executor[Runner]":
        """Make an executor whose other processes each hold a runner like this one."""
        return Executor(self, self.model_file, self.loader())

    def loader(self) -> "Callable[[bytes], Runner]":
        """Return what makes a runner like this one from the bytes of the model's file."""
        return partial(_ready_runner, self.path, self.cache_path, self._bundled)

    @property
    def row(self) -> "Row":
        """The model, which the first thread to ask for it opens."""
        from chunkparse.models.row_file import read_row

        with self._opening:
            if self._row is None:
                assert self.path
                self._row = read_row(self.path, self._data or None, self._bundled)
            return self._row

    @cached_property
    def abilities(self) -> Abilities:
        if self.path is None and self._row is None:
            return _NO_MODEL
        if self._cache:
            return self._cache.abilities(lambda: self.row.abilities)
        return self.row.abilities

    @property
    def segmenter(self) -> Segmenter:
        return ENGLISH if self.abilities.has_english_rules else self.row.segmenter

    def split_part(self, splitter: SentenceSplitter, part: ProsePart) -> list[Sentence]:
        """Move the splitter through a part, and return the sentences that this completes."""
        if self._cache:
            return self._cache.split_part(splitter, part)
        return split_part(splitter, part)

    def run(self, batch: Batch) -> Batch:
        """Return the batch with its trees."""
        if self._cache is None:
            return self.row.run(batch)
        if not batch.options.annotations:
            return self._parse_through(self._cache, batch)
        # Annotated trees have entries of their own, so that a second run needs no model.
        return self._cache.around(partial(self._annotate_through, self._cache), batch)

    def _annotate_through(self, cache: ParseCache, batch: Batch) -> Batch:
        return self.row.run(batch, partial(self._parse_through, cache))

    def _parse_through(self, cache: ParseCache, batch: Batch) -> Batch:
        """Take the parser's step. Annotators move no bracket, so they are no part of its keys."""
        plain = replace(batch, options=replace(batch.options, annotations=()))
        parsed = cache.around(lambda missing: self.row.parse(missing), plain)
        return replace(parsed, options=batch.options)


def _ready_runner(path: Path | None, cache: Path | None, bundled: bool, data: bytes) -> Runner:
    """Return a worker's runner. Its model is opened now, unless a cache may make that needless."""
    if path is None or cache:
        return Runner(path, cache, data, bundled=bundled)
    from chunkparse.models.row_file import read_row

    return Runner(path, None, data, read_row(path, data, bundled), bundled)
