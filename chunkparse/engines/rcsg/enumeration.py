"""Takes analyses out of a forest one by one, and only those whose trees differ.

A tree shows no arguments, traces or empty phrases, so any number of analyses may look alike.
They are merged at every node, not at the root, and so never have to be gone through.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeAlias

from chunkparse.engines.rcsg.chart import STORING
from chunkparse.engines.rcsg.forest import Forest, Node
from chunkparse.engines.rcsg.lexicon import Word
from chunkparse.engines.rcsg.paths import Result
from chunkparse.engines.rcsg.rules import is_word, label_of


class Analysis(NamedTuple):
    node: Node
    left: "Analysis | None"
    right: "Analysis | None"
    look: int
    """The same for two analyses of a node that give the same tree; 0 if they cover no word."""
    bare: bool
    """True if all that shows is one word, which has no tag yet."""
    tags: bool = False
    """True for the phrase that gives such a word its tag."""


_Request: TypeAlias = tuple[Node, int]
_NOTHING = Analysis((None, 0, 0, None), None, None, 0, False)


@dataclass(slots=True)
class _LazyAnalyses:
    """The analyses of one node so far, and the suspended search for more."""

    search: Generator[_Request | None, None, None] | None = None
    found: list[Analysis] = field(default_factory=list)


def analyses(forest: Forest, words: Sequence[Word], max_steps: int) -> Iterator[Analysis]:
    """The first is always given. The list ends where a further one takes over `max_steps`."""
    listing = _Enumerator(forest, words)
    for number in count():
        forest.steps = max_steps
        stack = [(forest.root, number)]
        while stack and (forest.steps >= 0 or not number):
            node, index = stack[-1]
            stream = listing.stream(node)
            forest.steps -= 1
            if index < len(stream.found) or stream.search is None:
                stack.pop()
            elif request := next(stream.search, None):
                stack.append(request)
        found = listing.stream(forest.root).found
        if number >= len(found):
            return
        yield found[number]


class _Enumerator:
    def __init__(self, forest: Forest, words: Sequence[Word]) -> None:
        self.forest, self.words = forest, words
        self.streams: dict[Node | None, _LazyAnalyses] = {None: _LazyAnalyses(found=[_NOTHING])}
        self.looks: dict[tuple[object, ...], int] = {}

    def stream(self, node: Node | None) -> _LazyAnalyses:
        if (stream := self.streams.get(node)) is None:
            stream = self.streams[node] = _LazyAnalyses()
            stream.search = self.search(node, stream) if node else None
            self.forest.steps -= 4 * STORING
        return stream

    def search(self, node: Node, stream: _LazyAnalyses) -> Generator[_Request | None, None, None]:
        """Pauses with a request for a part's analysis, or with None when it has found one."""
        seen = set()
        for left, right in self.forest.ways(node):
            lefts, rights = self.stream(left).found, self.stream(right).found
            for first in count():
                if left and first == len(lefts):
                    yield left, first
                if first == len(lefts) or (first and not rights):
                    break
                for second in count():
                    if right and second == len(rights):
                        yield right, second
                    if second == len(rights):
                        break
                    self.forest.steps -= 1
                    analysis = self.join(node, lefts[first], rights[second])
                    if analysis.look not in seen:
                        seen.add(analysis.look)
                        stream.found.append(analysis)
                        if not analysis.look:  # nothing of it shows, so one is all there is
                            stream.search = None
                        yield None
        stream.search = None

    def look(self, *parts: object) -> int:
        return self.looks.setdefault(parts, len(self.looks) + 1)

    def join(self, node: Node, left: Analysis, right: Analysis) -> Analysis:
        what, start, end, _ = node
        parts = (None if left is _NOTHING else left, None if right is _NOTHING else right)
        if start == end:
            return Analysis(node, *parts, 0, False)
        if not isinstance(what, Result):
            if left.look and right.look:
                return Analysis(node, *parts, self.look("pair", left.look, right.look), False)
            return Analysis(node, *parts, left.look or right.look, left.bare or right.bare)
        word, label = self.words[start], label_of(what.symbol)
        inner, bare = right.look, right.bare
        if right is _NOTHING:
            inner, bare = self.look("word", start), True
        if is_word(what.symbol):
            return Analysis(node, *parts, inner, True)
        if not bare or word.by_tag:
            return Analysis(node, *parts, self.look("phrase", label, inner), False)
        look = inner if word.tag else self.look("tag", label, start)
        return Analysis(node, *parts, look, False, tags=True)
