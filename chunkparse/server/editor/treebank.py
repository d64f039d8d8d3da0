"""The treebank that `--edit` names: what it has already, and saving a draft in it.

That file is the only one that is written, so it must also say how far the work has come. A sentence
of the text is done if the treebank has its letters. Since sentences may be split and joined, that
is asked of short runs: some neighbouring sentences are done if they spell some neighbouring trees.
"""

import hashlib
import threading
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chunkparse.editing.editable_file import EditableFile, FileChangedError
from chunkparse.formats.text.inputs import InputOptions
from chunkparse.server.editor.drafts import MOST_TOGETHER, Draft, DraftTree, Origin
from chunkparse.server.editor.operations import letters
from chunkparse.support.errors import ChunkparseError
from chunkparse.support.text import encoded
from chunkparse.trees.escapes import unescape
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Tree, as_written


class ConflictError(ChunkparseError):
    """A draft cannot be saved, since that would undo or repeat what was done elsewhere."""


def key_of(text: str) -> str:
    return hashlib.blake2b(encoded(text), digest_size=8).hexdigest()


def letters_of(tokens: Iterable[str]) -> str:
    """Return a sentence's letters, which are the same after it has been saved and read back."""
    return letters(map(unescape, tokens))


def runs(texts: Sequence[str]) -> Iterator[tuple[range, str]]:
    """Yield the positions and the key of each short run of neighbouring texts."""
    for start in range(len(texts)):
        for stop in range(start + 1, min(start + MOST_TOGETHER, len(texts)) + 1):
            yield range(start, stop), key_of("".join(texts[start:stop]))


class EditedTreebank:
    """An `EditableFile` with what the editor needs to know of it. Hold `lock` to read it."""

    def __init__(self, path: Path, encoding: str | None, dialect: str | None) -> None:
        self.file = EditableFile(path, encoding, dialect)
        self.name = str(path)
        self.options = InputOptions("trees", encoding, dialect=dialect)
        """How to read it into the corpus."""
        self.lock = threading.RLock()
        self.readings = 0
        """It rises whenever the queue of the text has to be worked out anew."""
        self._look_through()
        self._note_saved()

    def _look_through(self) -> None:
        trees = list(self.file)
        self.keys = [key_of(self.file.text_of(index)) for index in range(len(trees))]
        """For each tree, a digest of its text in the file."""
        self._letters = [letters_of(tree.tokens) for tree in trees]
        self.done = {key for _, key in runs(self._letters)}
        """The keys of the letters that the treebank has."""
        self.labels: Counter[str] = Counter()
        self.tags: Counter[str] = Counter()
        self._count_names(trees)
        self.readings += 1

    def _count_names(self, trees: Sequence[Tree]) -> None:
        for tree in trees:
            self.labels.update(span.label for span in tree.spans)
            written = as_written(tree.with_function_tags()).spans
            self.labels.update({a.label for a in written} - {b.label for b in tree.spans})
            self.tags.update(tree.tags)

    def _note_saved(self) -> None:
        self.version = self.file.version
        self._stamp = self._stamp_on_disk()

    def _stamp_on_disk(self) -> tuple[int, int] | None:
        with suppress(OSError):
            found = self.file.path.stat()
            return found.st_mtime_ns, found.st_size
        return None

    def has_changed_on_disk(self) -> bool:
        """Answer cheaply, for the page's status. A save always compares the bytes."""
        stamp = self._stamp_on_disk()
        if stamp == self._stamp:
            return False
        with suppress(ChunkparseError, OSError):
            if not self.file.changed_on_disk():  # it was only touched
                self._stamp = stamp
                return False
        return True

    def reload(self) -> None:
        with self.lock:
            self.file.reload()
            self._look_through()
            self._note_saved()

    def draft(self, index: int) -> Draft:
        with self.lock:
            return Draft((DraftTree.of(self.file[index]),), self._origin(index, 1))

    def _origin(self, first: int, length: int) -> Origin:
        tree = self.file[first]
        parts = [self.name, tree.source and f"line {tree.source.line}", tree.name]
        keys = tuple(self.keys[first : first + length])
        return Origin(", ".join(filter(None, parts)), keys, first=first)

    def index_of_sentence(self, tree: Tree) -> int | None:
        """Return the index of a tree with the same letters. Of several, the nearest to its line."""
        text = letters_of(tree.tokens)
        with self.lock:
            found = [index for index, own in enumerate(self._letters) if own == text]
            near = self.file.index_at(tree.source.line) if found and tree.source else 0
        return min(found, key=lambda index: abs(index - near), default=None)

    def annotated(self, origin: Origin) -> list[Tree]:
        """Return a draft's trees as the file has them, or none if they have been changed."""
        with self.lock, suppress(ConflictError):
            first = self.find(origin.keys, origin.first or 0)
            written = self.file.contents.trees[first : first + len(origin.keys)]
            return [replace(each.tree, source=self.file[first].source) for each in written]
        return []

    def find(self, keys: Sequence[str], near: int) -> int:
        """Return where some trees stand now. Others before them may have been split or joined."""
        with self.lock:
            starts = [at for at, key in enumerate(self.keys) if key == keys[0]]
            starts = [at for at in starts if self.keys[at : at + len(keys)] == list(keys)]
        if not starts:
            raise ConflictError(
                f"this tree has been changed in {self.name} since you opened it, perhaps in "
                "another tab. Nothing was saved. Open it again to see how it stands."
            )
        return min(starts, key=lambda start: abs(start - near))

    def save(self, draft: Draft) -> Draft:
        """Mend the draft's trees in the file, or add them. Return it as a draft of those trees."""
        trees = [each.tree() for each in draft.trees]
        with self.lock:
            if draft.origin.first is not None:
                first = self.find(draft.origin.keys, draft.origin.first)
                self._splice(first, first + len(draft.origin.keys), trees)
            elif self.done.isdisjoint(draft.origin.keys):
                first = len(self.file)
                self._splice(first, first, trees)
                self.done.update(draft.origin.keys)
                if not draft.origin.sentences:  # the queue must find out which sentences it was
                    self.readings += 1
            else:
                first = self._earlier_copy(trees)
            return replace(draft, origin=self._origin(first, len(trees)))

    def _earlier_copy(self, trees: Sequence[Tree]) -> int:
        """The sentence is saved already. That is no fault if it is saved just as it is wanted."""
        first = self.index_of_sentence(trees[0])
        if first is None or not self._has(first, first + len(trees), trees):
            raise ConflictError(
                f"{self.name} has this sentence already, with another tree, perhaps from another "
                "tab. Nothing was saved. Skip it, or mend the saved one among the treebank's trees."
            )
        return first

    def remove(self, origin: Origin) -> None:
        """Take trees out of the file again, so that their sentence returns to the queue."""
        with self.lock:
            first = self.find(origin.keys, origin.first or 0)
            self._splice(first, first + len(origin.keys), [])
            self._look_through()

    def _has(self, start: int, stop: int, trees: Sequence[Tree]) -> bool:
        saved = (self.file[index] for index in range(start, min(stop, len(self.file))))
        wanted = (normalise(tree) for tree in trees)
        return [str(t.with_function_tags()) for t in saved] == list(map(str, wanted))

    def _splice(self, start: int, stop: int, trees: Sequence[Tree]) -> None:
        if self._has(start, stop, trees):
            return
        try:
            self.file.splice(start, stop, trees)
        except FileChangedError:
            self._stamp = (-1, -1)  # even if its size and its time are as they were
            raise ConflictError(
                f"{self.name} has been changed by another program, so nothing was saved. "
                "Choose “Read it again”, and then accept your tree once more."
            ) from None
        except OSError as error:
            raise ChunkparseError(
                f"{self.name} could not be saved: {error.strerror}. The file is as it was, and "
                "your tree is still here. Accept it again when that is put right."
            ) from None
        saved = range(start, start + len(trees))
        self.keys[start:stop] = [key_of(self.file.text_of(index)) for index in saved]
        self._letters[start:stop] = [letters_of(tree.tokens) for tree in trees]
        self.done.update(key for _, key in runs(self._letters[start : saved.stop]))
        self._count_names(trees)
        self._note_saved()
