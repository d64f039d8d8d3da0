"""Searches of the corpus that are done a moment at a time, and go on as the corpus grows."""

import sys
import threading
import time
from bisect import bisect_left
from collections import Counter, OrderedDict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from chunkparse.search.groups import CountKey, SentenceKey
from chunkparse.search.queries import Query
from chunkparse.search.survey import without_empty_elements
from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.trees.metadata import SPEAKER
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Tree
from chunkparse.trees.tregex.matcher import TreePattern
from chunkparse.trees.tregex.matches import Match, matches_in
from chunkparse.trees.tregex.nodes import NumberedNodes

_REMEMBERED = 16  # searches
_BY_FILE = SentenceKey("file")


class CorpusQuery(NamedTuple):
    """What to look for, and where.

    Attributes:
        patterns: A sentence's matches are those of each of these.
        normalised: Whether to search the trees as `measure` sees them, and not as annotated.
        file: The only document to search, if there is one.
        row: The only row of that document's table.
        speaker: The only speaker of that document. The empty name is for text that has none.
        kept: The names of some kept columns, each with the only value that it may have.
        without_empty_elements: Whether a treebank's trees are searched without those.
        wants_lemmas: Whether matches should have lemmas, though no pattern may need them.
    """

    patterns: tuple[TreePattern, ...]
    normalised: bool = False
    file: str | None = None
    row: int | None = None
    speaker: str | None = None
    kept: tuple[tuple[str, object], ...] = ()
    without_empty_elements: bool = False
    wants_lemmas: bool = False

    def as_query(self, details: bool = False) -> Query:
        """Return it as the command `search` has it."""
        return Query({"": self.patterns}, details=details)

    def admits(self, tree: Tree) -> bool:
        metadata = tree.metadata or {}
        return (
            self.file in (None, tree.file)
            and self.row in (None, tree.row)
            and self.speaker in (None, str(metadata.get(SPEAKER) or ""))
            and all(metadata.get(name) == value for name, value in self.kept)
        )


def matches_of(corpus: ServedCorpus, query: CorpusQuery, number: int) -> list[Match]:
    """Return the matches in one sentence. One that has been removed has none."""
    tree = corpus.tree(number)
    if tree is None or not query.admits(tree):
        return []
    needs_lemmas = any(pattern.needs_lemmas for pattern in query.patterns)
    if needs_lemmas or query.wants_lemmas:
        tree = corpus.lemmatised(number, tree, needs_lemmas)
    nodes = corpus.nodes(number)
    if nodes is None:
        return []
    if query.normalised:
        # A parse is plain already, and to normalise it would drop its confidences.
        plain = normalise(tree) if tree.source else tree
        nodes = NumberedNodes(replace(plain, shows_function_tags=False))
    elif query.without_empty_elements and tree.source:
        nodes = NumberedNodes(without_empty_elements(tree))
    nodes = nodes.fresh()
    patterns = query.patterns if nodes.tree.tokens else ()
    return [match for each in patterns if each.nodes(nodes) for match in matches_in(nodes, each)]


class Search:
    """The matches of one query so far. It holds only for one edition of the corpus."""

    def __init__(self, corpus: ServedCorpus, query: CorpusQuery, key: CountKey = _BY_FILE) -> None:
        self.corpus = corpus
        self.query = query
        self.key = key
        self.found: list[tuple[int, int]] = []
        """For each match, the number of its sentence and its position among that one's matches."""
        self.files: set[str] = set()
        self.by_group: Counter[str] = Counter()
        self.next = 0
        """The first sentence that has not been searched."""
        self.lock = threading.RLock()

    def advance(self, seconds: float, enough: int = sys.maxsize) -> bool:
        """Search on for about so long, or until there are `enough` matches in all.

        Return whether the corpus's present end was reached.
        """
        deadline = time.monotonic() + seconds
        # The index knows the trees as annotated, and takes one pattern.
        is_changed = self.query.normalised or self.query.without_empty_elements
        is_indexed = len(self.query.patterns) == 1 and not is_changed
        with self.lock:
            candidates, end = self.corpus.candidates(self.query.patterns[0] if is_indexed else None)
            for done, number in enumerate(candidates[bisect_left(candidates, self.next) :]):
                self.next = number
                if done and (len(self.found) >= enough or time.monotonic() > deadline):
                    return False
                self._take(number, matches_of(self.corpus, self.query, number))
            self.next = end
        return True

    def _take(self, number: int, matches: list[Match]) -> None:
        for position, match in enumerate(matches):
            self.found.append((number, position))
            self.files.add(match.tree.file)
            if isinstance(self.key, SentenceKey):
                self.by_group[self.key.group_of(match.tree)] += 1
            else:
                self.by_group[self.key.group_of(match)] += 1

    def matches(self, places: list[tuple[int, int]]) -> Iterator[tuple[int, int, Match]]:
        """Find some of `found` again. To keep them all would take much memory."""
        latest = -1
        matches: list[Match] = []
        for number, position in places:
            if number != latest:
                latest = number
                matches = matches_of(self.corpus, self.query, number)
            if position < len(matches):  # else its file has just been removed
                yield number, position, matches[position]


class Searches:
    """The latest searches, so that the page can ask for more of one without starting again."""

    def __init__(self, corpus: ServedCorpus) -> None:
        self._corpus = corpus
        self._latest: OrderedDict[object, Search] = OrderedDict()
        self._lock = threading.Lock()

    def of(self, query: CorpusQuery, key: CountKey) -> Search:
        texts = tuple(pattern.text for pattern in query.patterns)
        name = (self._corpus.stamp.edition, texts, *query[1:], type(key), key)
        with self._lock:
            search = self._latest.pop(name, None) or Search(self._corpus, query, key)
            self._latest[name] = search
            if len(self._latest) > _REMEMBERED:
                self._latest.popitem(last=False)
        return search
