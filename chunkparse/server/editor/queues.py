"""What the editor offers next: parses of the text, the doubts of `check`, or the saved trees."""

import heapq
import threading
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from chunkparse.editing.checking.doubts import Doubt, Example
from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.server.editor.drafts import MOST_TOGETHER, DraftTree
from chunkparse.server.editor.treebank import EditedTreebank, key_of, letters_of, runs
from chunkparse.support.errors import ChunkparseError
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.support.text import cell, visible
from chunkparse.trees.explanation import shortened
from chunkparse.trees.tree import Tree, location

_SHOWN = 12  # entries
_MOST_WORDS = 24
_MOST_DOUBTS = 2000
_MOST_EXAMPLES = 3
_UNKNOWN = 2.0  # above any confidence, so that such sentences come last, in the text's order


class Queue(NamedTuple):
    """The first entries, how many there are in all, and what is still being waited for."""

    entries: list[dict[str, Any]]
    total: int
    waiting_for: str = ""


class _Waiting(NamedTuple):
    confidence: float
    number: int
    key: str


@dataclass
class _Seen:
    """How many sentences of a document have been looked at, and those that can be offered."""

    count: int
    waiting: list[_Waiting]


def _entry(
    key: str, tree: Tree, reason: str, opens: dict[str, Any], doubts: Sequence[Any] = ()
) -> dict[str, Any]:
    """`opens` is what the page sends to get the entry's draft."""
    text = visible(shortened(DraftTree.of(tree).text(), _MOST_WORDS))
    return {"key": key, "text": text, "reason": reason, "doubts": doubts, "open": opens}


class TextQueue:
    """The parsed sentences that the treebank lacks, by their least confident bracket."""

    def __init__(self, corpus: ServedCorpus, treebank: EditedTreebank) -> None:
        self._corpus = corpus
        self._treebank = treebank
        self._by_document: dict[tuple[int, int], _Seen] = {}

    def first(self, passed: Container[str]) -> Queue:
        waiting: dict[str, _Waiting] = {}
        with self._treebank.lock:
            for each in self._all_waiting():
                # A sentence that the text repeats is offered once.
                if each.key not in self._treebank.done and each.key not in passed:
                    waiting.setdefault(each.key, each)
        entries = [
            _entry(key, tree, _reason(confidence), {"sentence": self._corpus.sentence_id(number)})
            for confidence, number, key in heapq.nsmallest(_SHOWN, waiting.values())
            if (tree := self._corpus.tree(number))
        ]
        return Queue(entries, len(waiting))

    def _all_waiting(self) -> Iterator[_Waiting]:
        """A document only grows, until it is read again under new numbers. So little is redone."""
        earlier = self._by_document
        self._by_document = {}
        for document in self._corpus.documents():
            numbers = list(document.sentences)
            first = self._corpus.tree(numbers[0]) if numbers else None
            if first is None or first.source:  # it is empty, or a treebank
                continue
            name = (self._treebank.readings, numbers[0])
            seen = self._by_document[name] = earlier.get(name, _Seen(0, []))
            if seen.count < len(numbers):
                self._note_runs(numbers[max(seen.count - MOST_TOGETHER, 0) :])
                seen.waiting += filter(None, map(self._waiting, numbers[seen.count :]))
                seen.count = len(numbers)
            yield from seen.waiting

    def _note_runs(self, numbers: Sequence[int]) -> None:
        """Each of some sentences is done if they were joined and saved as one."""
        trees = filter(None, map(self._corpus.tree, numbers))
        texts = [letters_of(tree.tokens) for tree in trees]
        for run, key in runs(texts):
            if len(run) > 1 and key in self._treebank.done:
                self._treebank.done.update(key_of(texts[position]) for position in run)

    def _waiting(self, number: int) -> _Waiting | None:
        tree = self._corpus.tree(number)
        if tree is None or len(tree.tokens) > MAX_TOKENS:
            return None
        return _Waiting(_least_confidence(tree), number, key_of(letters_of(tree.tokens)))


def _least_confidence(tree: Tree) -> float:
    if tree.fallback:
        return -1
    known = (span.confidence for span in tree.spans if span.confidence is not None)
    return min(known, default=_UNKNOWN)


def _reason(confidence: float) -> str:
    if confidence < 0:
        return "no whole analysis"
    return "" if confidence == _UNKNOWN else f"least confidence {cell(float(confidence))}"


def saved_trees(treebank: EditedTreebank, passed: Container[str]) -> Queue:
    """The treebank's own trees, from its end, where the latest are."""
    with treebank.lock:
        waiting = [index for index, key in enumerate(treebank.keys) if key not in passed]
        with_words = (index for index in reversed(waiting) if treebank.file[index].tokens)
        entries = []
        for index in islice(with_words, _SHOWN):
            key = treebank.keys[index]
            tree = treebank.file[index]
            place = f"line {location(tree).line}"
            entries.append(_entry(key, tree, place, {"tree": key, "near": index}))
    return Queue(entries, len(waiting))


class DoubtQueue:
    """The trees in which `check` has doubts, the most doubtful first. Mending one takes it off."""

    def __init__(self, treebank: EditedTreebank) -> None:
        self._treebank = treebank
        self._entries: list[dict[str, Any]] | None = None
        self._fault = ""
        self._is_checking = False

    def first(self, passed: Container[str]) -> Queue:
        if self._entries is None:  # it can take a minute, so it waits until it is wanted
            self.check_again()
        if self._is_checking:
            return Queue([], 0, "The treebank is being checked, which can take a minute or two…")
        if self._fault:
            raise ChunkparseError(self._fault)
        with self._treebank.lock:
            present = set(self._treebank.keys)
        waiting = [e for e in self._entries or () if e["key"] in present and e["key"] not in passed]
        return Queue(waiting[:_SHOWN], len(waiting))

    def check_again(self) -> None:
        with self._treebank.lock:
            if not self._is_checking:
                self._is_checking = True
                self._entries = []
                threading.Thread(target=self._check, daemon=True).start()

    def _check(self) -> None:
        try:
            self._entries = self._doubtful_trees()
            self._fault = ""
        except Exception as error:  # the page must hear of it, and not wait for ever
            self._fault = f"the treebank could not be checked: {error}"
        finally:
            self._is_checking = False

    def _doubtful_trees(self) -> list[dict[str, Any]]:
        from chunkparse.editing.checking.finder import find_doubts  # it is slow to import

        with self._treebank.lock:
            trees = list(self._treebank.file)
            keys = list(self._treebank.keys)
        by_key: dict[str, list[Doubt]] = {}
        for doubt in find_doubts(trees, _MOST_DOUBTS) if trees else ():
            by_key.setdefault(keys[doubt.index], []).append(doubt)
        return [
            _entry(
                key,
                doubts[0].tree,
                f"doubt {cell(float(doubts[0].score))}",
                {"tree": key, "near": doubts[0].index},
                [_doubt_object(doubt) for doubt in doubts if doubt.index == doubts[0].index],
            )
            for key, doubts in by_key.items()
        ]


def _doubt_object(doubt: Doubt) -> dict[str, Any]:
    """Give the suggestion as a difference, which also applies after other changes to the tree."""
    before = DraftTree.of(doubt.tree)
    after = DraftTree.of(doubt.corrected)
    old = [bracket.plain for bracket in before.brackets]
    new = [bracket.plain for bracket in after.brackets]
    suggestion = {
        "name": "follow",
        "tokens": before.tokens,
        "remove": [bracket for bracket in old if bracket not in new],
        "add": [
            (*bracket, new[at + 1] if at + 1 < len(new) else None)
            for at, bracket in enumerate(new)
            if bracket not in old
        ],
        "tags": [(at, tag) for at, tag in enumerate(after.tags) if tag != before.tags[at]],
    }
    return {
        "text": visible(doubt.advice),
        "start": doubt.start,
        "end": doubt.end,
        "suggestion": suggestion,
        "examples": [_example_text(example) for example in doubt.examples[:_MOST_EXAMPLES]],
    }


def _example_text(example: Example) -> str:
    tree = DraftTree.of(example.tree)
    words = shortened(tree.text(example.start, example.end), 10)
    marked = f"[{example.label} {words}]" if example.label else f"«{words}»"
    before = tree.text(max(example.start - 4, 0), example.start)
    after = tree.text(example.end, example.end + 4)
    return visible(f"line {location(example.tree).line}: {before} {marked} {after}".strip())
