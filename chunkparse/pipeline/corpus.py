"""Trees in memory, which can be searched and measured while more are being added."""

import threading
import time
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from chunkparse.search.complexity import Grouping, SentenceCounts, measured_rows, summed
from chunkparse.search.label_index import LabelIndex
from chunkparse.search.structures import read_structures
from chunkparse.trees.metadata import SPEAKER
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Tree, location
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import Match, matches_in
from chunkparse.trees.tregex.nodes import NumberedNodes


@dataclass
class Document:
    """One file's sentences, by their numbers in the corpus, and its counts of structures."""

    sentences: list[int] = field(default_factory=list)
    counts: list[SentenceCounts] = field(default_factory=list)


class CorpusQuery(NamedTuple):
    """What to look for, and where.

    Attributes:
        patterns: A sentence's matches are those of each of these.
        normalised: Whether to search the trees as `measure` sees them, and not as annotated.
        file: The only document to search, if there is one.
        row: The only row of that document's table.
        speaker: The only speaker of that document. The empty name is for text that has none.
    """

    patterns: Sequence[TreePattern]
    normalised: bool = False
    file: str | None = None
    row: int | None = None
    speaker: str | None = None


class ServedCorpus:
    """A sentence keeps its number for good, so a search can go on from where it stopped."""

    def __init__(self) -> None:
        self.structures = read_structures()
        self._documents: dict[str, Document] = {}
        self._sentences: list[NumberedNodes | None] = []
        self._index = LabelIndex()
        self._lock = threading.Lock()

    def add(self, counted: Sequence[tuple[Tree, SentenceCounts]]) -> None:
        """Add trees, each with its counts, to the documents that their locations name."""
        numbered = [NumberedNodes(tree) for tree, _ in counted if tree.tokens]
        sums = summed("row", [counts for _, counts in counted])
        with self._lock:
            for nodes in numbered:
                number, file = len(self._sentences), str(location(nodes.tree).file)  # type: ignore[arg-type]
                self._sentences.append(nodes)
                self._documents.setdefault(file, Document()).sentences.append(number)
                self._index.add(number, nodes)
            for each in sums:
                self._documents.setdefault(str(each.location.file), Document()).counts.append(each)

    def remove(self, file: str) -> None:
        with self._lock:
            for number in self._documents.pop(file, Document()).sentences:
                self._sentences[number] = None

    def sizes(self) -> dict[str, int]:
        """Return each document's number of sentences."""
        with self._lock:
            return {file: len(document.sentences) for file, document in self._documents.items()}

    def numbers(self, file: str | None = None) -> list[int]:
        """Return the numbers of one document's sentences, or of all, in rising order."""
        with self._lock:
            if file is not None:
                return list(self._documents.get(file, Document()).sentences)
            return [number for number, nodes in enumerate(self._sentences) if nodes]

    def tree(self, number: int) -> Tree | None:
        nodes: Any = self._sentences[number] if 0 <= number < len(self._sentences) else None
        return nodes and nodes.tree

    def rows(self, by: Grouping) -> list[dict[str, Any]]:
        """Return the rows of `measure`, by file, by a table's row or by speaker."""
        with self._lock:
            counts = [each for document in self._documents.values() for each in document.counts]
        return list(measured_rows(counts, self.structures, by))

    def matches(self, query: CorpusQuery, number: int) -> list[Match]:
        nodes: Any = self._sentences[number]
        if nodes is None or query.row not in (None, nodes.tree.row):
            return []
        if query.speaker not in (None, (nodes.tree.metadata or {}).get(SPEAKER) or ""):
            return []
        if query.normalised:
            nodes = NumberedNodes(replace(normalise(nodes.tree), shows_function_tags=False))
        nodes = nodes.fresh()
        patterns = query.patterns if nodes.tree.tokens else ()
        return [
            match for each in patterns if each.nodes(nodes) for match in matches_in(nodes, each)
        ]

    def search(
        self, query: CorpusQuery, start: int, seconds: float
    ) -> Iterator[tuple[int, list[Match] | None]]:
        """Yield the number and the matches of each sentence, from `start` on, that has any.

        If the time runs out, the last pair has the number to go on from, and None.
        """
        deadline, candidates = time.monotonic() + seconds, self._candidates(query)
        for done, number in enumerate(candidates[bisect_left(candidates, start) :]):
            if done and time.monotonic() > deadline:
                yield number, None
                return
            if found := self.matches(query, number):
                yield number, found

    def _candidates(self, query: CorpusQuery) -> Sequence[int]:
        """Return the sentences in which the query can match, in rising order."""
        if query.file is not None:
            return self.numbers(query.file)
        everything = range(len(self._sentences))
        if query.normalised or len(query.patterns) != 1:
            return everything
        found = self._index.candidates(query.patterns[0])
        return everything if found is None else found
