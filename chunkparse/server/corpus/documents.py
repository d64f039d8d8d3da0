"""Trees in memory, which can be searched and measured while more are being added.

The page must never show what is no longer true, so the corpus says which state it is in. Its
`version` changes with every change. Its `edition` changes only when something is taken away: until
then an earlier answer is merely incomplete, and a search can go on from where it stopped. Both
start with a token of this run of the server, and so does the ID of a sentence.
"""

import secrets
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from chunkparse.search.complexity import (
    Grouping,
    SentenceCounts,
    count_structures,
    measured_rows,
    summed,
)
from chunkparse.search.label_index import LabelIndex
from chunkparse.search.lemma_supply import LemmaSupply
from chunkparse.search.shape import TreeShape
from chunkparse.search.structures import Structures, read_structures
from chunkparse.server.corpus.names import unused_name
from chunkparse.support.errors import UsageError
from chunkparse.trees.metadata import is_spoken
from chunkparse.trees.normalise import EMPTY_ELEMENT, normalise
from chunkparse.trees.penn_labels import added_up, tally_labels
from chunkparse.trees.tree import Source, Tree
from chunkparse.trees.tregex.matcher import TreePattern, compile_pattern
from chunkparse.trees.tregex.nodes import NumberedNodes

_SAMPLED_TREES = 20

Counted: TypeAlias = tuple[Tree, SentenceCounts]


def counted(structures: Structures, tree: Tree) -> Counted:
    """Return a tree with its counts, which are made as `measure` makes them."""
    return tree, count_structures(structures, normalise(tree) if tree.source else tree)


@dataclass
class Document:
    """One file's sentences, by their numbers in the corpus, and its counts of structures."""

    name: str
    """No other document has it."""
    owner: int
    """The number of the added file, folder or archive that it came from."""
    sentences: list[int] = field(default_factory=list)
    counts: list[SentenceCounts] = field(default_factory=list)
    kept_columns: tuple[str, ...] = ()
    has_speakers: bool = False


class Stamp(NamedTuple):
    """The state of the corpus at one moment."""

    edition: str
    version: str


class ServedCorpus:
    """The documents of each owner, in the order in which the owners were added.

    A sentence keeps its number for good, and no other ever gets it. Any thread may call any method.
    """

    def __init__(self, lemmas: LemmaSupply) -> None:
        self._lemmas = replace(lemmas, required=False)
        self.structures = read_structures()
        self.run = secrets.token_hex(4)
        # By owner, and then by the name that the file has there.
        self._documents: dict[int, dict[str, Document]] = {}
        self._by_name: dict[str, Document] = {}
        self._sentences: list[NumberedNodes | None] = []
        self._index = LabelIndex()
        self._changes = 0
        self._removals = 0
        self._lock = threading.RLock()

    @property
    def stamp(self) -> Stamp:
        with self._lock:
            return Stamp(f"{self.run}.{self._removals}", f"{self.run}.{self._changes}")

    def add(self, owner: int, file: str, trees: Sequence[Counted]) -> None:
        """Add trees to an owner's file. With no trees, the file still gets its place."""
        with self._lock:
            own = self._documents.setdefault(owner, {})
            if file not in own:
                own[file] = Document(unused_name(file, self._by_name), owner)
                self._by_name[own[file].name] = own[file]
            own[file].sentences += self._store(own[file], trees)
            self._changes += 1

    def replace(self, owner: int, files: dict[str, list[Counted]]) -> None:
        """Put these files in the place of all that an owner has, in one step."""
        with self._lock:
            self.remove_owner(owner)
            for file, trees in files.items():
                self.add(owner, file, trees)

    def replace_sentences(self, numbers: Sequence[int], trees: Sequence[Tree]) -> list[int]:
        """Put mended trees in the place of neighbouring sentences, and return their numbers.

        If any of those sentences has gone, nothing changes and there are no numbers.
        """
        with self._lock:
            old = [tree for number in numbers if (tree := self.tree(number))]
            if len(old) < len(numbers):
                return []
            document = self._by_name[str(old[0].file)]
            # Only sums are kept, so the old trees' counts are taken back by adding their opposites.
            document.counts += (_opposite(counted(self.structures, tree)[1]) for tree in old)
            added = self._store(document, [counted(self.structures, tree) for tree in trees])
            first = document.sentences.index(numbers[0])
            document.sentences[first : first + len(numbers)] = added
            self._forget(numbers)
            return added

    def remove(self, name: str) -> tuple[int, str] | None:
        """Remove a document, and return its owner and the name that it had there."""
        with self._lock:
            if (document := self._by_name.pop(name, None)) is None:
                return None
            own = self._documents[document.owner]
            file = next(file for file, each in own.items() if each is document)
            del own[file]
            self._forget(document.sentences)
            return document.owner, file

    def remove_owner(self, owner: int) -> None:
        with self._lock:
            for document in self._documents.pop(owner, {}).values():
                del self._by_name[document.name]
                self._forget(document.sentences)

    def _store(self, document: Document, trees: Sequence[Counted]) -> list[int]:
        """Number and index the trees under the document's name, and add their counts to it."""
        numbers = []
        for tree, _ in trees:
            if tree.tokens:
                source = tree.source and Source(document.name, tree.source.line)
                nodes = NumberedNodes(replace(tree, file=document.name, source=source))
                numbers.append(len(self._sentences))
                self._index.add(numbers[-1], nodes)
                self._sentences.append(nodes)
        for sums in summed("row", [counts for _, counts in trees]):
            place = sums.location._replace(file=document.name)
            document.counts.append(replace(sums, location=place))
            if is_spoken(sums.metadata, place.row):
                document.has_speakers = True
            elif sums.metadata:
                document.kept_columns = tuple(sums.metadata)
        return numbers

    def _forget(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            self._sentences[number] = None
        self._removals += 1
        self._changes += 1

    def documents(self) -> list[Document]:
        with self._lock:
            owners = sorted(self._documents)
            return [document for owner in owners for document in self._documents[owner].values()]

    def sizes(self) -> dict[str, int]:
        """Return each document's number of sentences."""
        return {document.name: len(document.sentences) for document in self.documents()}

    def numbers(self, file: str | None = None) -> list[int]:
        """Return the numbers of one document's sentences, or of all, in the order of the text."""
        with self._lock:
            if file is None:
                return [number for document in self.documents() for number in document.sentences]
            return list(self._by_name[file].sentences) if file in self._by_name else []

    def nodes(self, number: int) -> NumberedNodes | None:
        return self._sentences[number] if 0 <= number < len(self._sentences) else None

    def tree(self, number: int) -> Tree | None:
        nodes: Any = self.nodes(number)
        return nodes and nodes.tree

    def lemmatised(self, number: int, tree: Tree, required: bool) -> Tree:
        """Give a sentence's tree the model's lemmas where it has none. It then keeps them."""
        filled = self._lemmas.with_lemmas(tree)
        if filled.lemmas is None and required:
            raise UsageError(
                f"the pattern asks for a lemma, but {tree.file} has none, and the model "
                f"{self._lemmas.model} has none for it. Search for the words' own forms."
            )
        with self._lock:
            if filled is not tree and self._sentences[number]:
                self._sentences[number] = NumberedNodes(filled)
        return filled

    def files_with_other_labels(self) -> list[str]:
        """Name the documents whose first trees do not have Penn's labels."""
        found = []
        for document in self.documents():
            trees = filter(None, map(self.tree, document.sentences[:_SAMPLED_TREES]))
            if not added_up(tally_labels(tree.tags, tree.spans) for tree in trees).is_penn:
                found.append(document.name)
        return found

    def has_empty_elements(self) -> bool:
        return bool(self._index.candidates(compile_pattern(EMPTY_ELEMENT)))

    def beside(self, number: int, side: int) -> int | None:
        """Return the sentence before (-1) or after (1) this one, in the same text or turn."""
        with self._lock:
            if (own := self.tree(number)) is None:
                return None
            sentences = self._by_name[str(own.file)].sentences
            position = sentences.index(number) + side
            other = self.tree(sentences[position]) if 0 <= position < len(sentences) else None
            if other and (other.row, other.metadata) == (own.row, own.metadata):
                return sentences[position]
        return None

    def sentence_id(self, number: int) -> str:
        return f"{self.run}-{number}"

    def number_of(self, sentence_id: str) -> int | None:
        """Return the number behind an ID, unless the sentence has gone or is of another run."""
        run, _, digits = sentence_id.partition("-")
        if run != self.run or not (digits.isascii() and digits.isdecimal() and len(digits) < 12):
            return None
        return int(digits) if self.nodes(int(digits)) else None

    def counts(self) -> list[SentenceCounts]:
        """Return the sums of every document. One with no sentence has zeros, and so keeps a row."""
        with self._lock:
            return [
                sums
                for document in self.documents()
                for sums in document.counts or [self._zeros(document)]
            ]

    def _zeros(self, document: Document) -> SentenceCounts:
        return count_structures(self.structures, Tree((), (), file=document.name))

    def rows(self, by: Grouping) -> list[dict[str, Any]]:
        """Return the rows of `measure`, by file, by a table's row or by speaker."""
        rows: list[dict[str, Any]] = []
        for _, sums in groupby(self.counts(), lambda each: each.location.file):
            rows += measured_rows(sums, self.structures, by)
        return rows

    def candidates(self, pattern: TreePattern | None) -> tuple[Sequence[int], int]:
        """Return the sentences in which a pattern may match, and the first number not yet given."""
        with self._lock:
            end = len(self._sentences)
        found = self._index.candidates(pattern) if pattern else None
        if found is None:
            return range(end), end
        return [number for number in found if number < end], end


def _opposite(sums: SentenceCounts) -> SentenceCounts:
    words, yngve, frazier, depth = sums.shape
    return replace(
        sums,
        counts=tuple(-count for count in sums.counts),
        shape=TreeShape(-words, -yngve, -frazier, -depth),
        sentences=-sums.sentences,
    )
