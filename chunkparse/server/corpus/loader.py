"""Reads files into a corpus in the background: treebanks as they are, and text by parsing it."""

import gc
import hashlib
import queue
import re
import secrets
import shutil
import tempfile
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import count, groupby, islice
from pathlib import Path

from chunkparse.formats.text.inputs import InputOptions
from chunkparse.formats.treebanks.sniffing import starts_treebank
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.reader import SentenceReader
from chunkparse.pipeline.tree_source import TreeSource
from chunkparse.server.corpus.added_files import AddedFile, Table
from chunkparse.server.corpus.documents import Counted, ServedCorpus, counted
from chunkparse.server.corpus.names import as_shown, extension_of, unused_name
from chunkparse.server.corpus.notes import Notes, without_flags
from chunkparse.support.cleanup import at_abort
from chunkparse.support.errors import ChunkparseError, InputError, UsageError
from chunkparse.support.threads import silent
from chunkparse.trees.tree import location

TYPED = "Typed text"
"""The name of the document that holds what was last typed."""

_TREES_AT_ONCE = 25
_BRACKETED_SIZE = 4  # a tree's characters for each of its sentence's
_UNTAGGED_TREE = re.compile(r"\s*\([A-Z]+\s+\([A-Z]+ ")


class CorpusLoader:
    """One thread reads the files in the order in which they were given.

    A new file's trees join the corpus as they come. When a file is read again, its old trees stay
    until all the new ones are there, and they stay for good if the reading fails.

    Parameters:
        corpus: Where the trees go.
        parser: Makes a dispatcher with the model, for so many cores.
        jobs: Cores to use for files.
        tell: Hears each remark and each fault, as the command line words them.
    """

    def __init__(
        self,
        corpus: ServedCorpus,
        parser: Callable[[int], Dispatcher],
        jobs: int,
        tell: Callable[[str], None],
    ) -> None:
        self.notes = Notes()
        self._corpus = corpus
        self._parser = parser
        self._jobs = jobs
        self._tell = tell
        self._added: dict[int, AddedFile] = {}
        self._numbers = count(1)
        self._waiting: queue.Queue[AddedFile | None] = queue.Queue()
        self._under_way: set[AddedFile] = set()  # all since the queue was last empty
        # Held while the list of files changes, and while trees go into the corpus. So no tree of a
        # file can arrive after that file's removal.
        self._lock = threading.RLock()
        self._typing = threading.Lock()
        self._is_closed = False
        self._copies = Path(tempfile.mkdtemp(prefix="chunkparse-"))
        at_abort(self.close)
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def progress(self) -> float | None:
        """About what share of the waiting bytes has been read, or None if nothing is waiting."""
        with self._lock:
            if not any(added.is_busy for added in self._added.values()):
                return None
            files = [added for added in self._under_way if not added.is_removed]
            done = sum(min(f.size_read, f.size) if f.is_busy else f.size for f in files)
            return done / max(sum(added.size for added in files), 1)

    def added_files(self) -> list[AddedFile]:
        with self._lock:
            return list(self._added.values())

    def add_path(self, file: str, options: InputOptions, has_mode: bool = False) -> AddedFile:
        """Queue a path that the user named at the start. One that is missing is refused at once."""
        reader = SentenceReader([file], options, skip_bad=True)
        self._tree_source(reader, has_mode, 1)  # it refuses options that contradict each other
        size = sum(path.stat().st_size for path in reader.inputs() if path.is_file())
        with self._lock:
            added = self._register(as_shown(str(Path(file))), Path(file), options)
            added.has_mode = has_mode
            added.size = size
            self.read_again(added)
        return added

    def add_upload(self, name: str, data: bytes, column: str | None = None) -> AddedFile:
        """Queue a file's bytes. The name gives only the label and the format.

        The same file takes its own place. Another of that name gets a number: `(2) essay.txt`.
        """
        digest = hashlib.sha256(name.encode() + b"\0" + data).digest()
        path = self._new_copy(data, extension_of(name))
        with self._lock:
            added = next((each for each in self._added.values() if each.digest == digest), None)
            if added:
                path.unlink()
                added.dropped.clear()
            else:
                added = self._register(name, path, InputOptions())
                added.is_copy = True
                added.digest = digest
                added.size = len(data)
            added.options = InputOptions(column=column)
            self.read_again(added)
        return added

    def set_typed(self, text: str) -> AddedFile:
        """Replace the typed document, without waiting for the files."""
        if not text.strip():
            raise UsageError("there is no text. Type or paste some into the box.")
        data = text.encode(errors="replace")
        try:
            has_trees = starts_treebank(data, TYPED, "utf-8")
        except InputError:  # it is annotated in a way that is not read, so it is taken as prose
            has_trees = False
        options = InputOptions(encoding="utf-8", file_format=None if has_trees else "plain")
        with self._typing:
            path = self._new_copy(data, "")
            with self._lock:
                added = next((each for each in self._added.values() if each.name == TYPED), None)
                if added is None:
                    added = AddedFile(next(self._numbers), TYPED, path, options, is_copy=True)
                    self._added[added.number] = added
                added.path = path
                added.options = options
                added.state = "reading"
            self._read(added, jobs=1)
            path.unlink(missing_ok=True)
        if not has_trees and _UNTAGGED_TREE.match(text):
            remark = "warning: this was parsed as prose. In a tree, each word needs a tag."
            self._remark(added, remark)
        return added

    def choose_columns(self, number: int, file: str, text: int, kept: Sequence[int]) -> None:
        """Read a table again with these columns, which are given by their positions.

        The choice also answers the tables with the same headings that the page would ask about.
        """
        with self._lock:
            tables = [
                (added, path, table)
                for added in self._added.values()
                for path, table in added.tables.items()
            ]
            chosen = next(
                (
                    t
                    for added, path, t in tables
                    if (added.number, added.shown(path)) == (number, file)
                ),
                None,
            )
            if chosen is None:
                raise UsageError("this table is no longer in the corpus. Add it again.")
            names = [_column_name(chosen.headings, position) for position in (text, *kept)]
            for added, path, table in tables:
                is_open = path not in added.columns and (added.is_copy or table.text is None)
                if table is chosen or (is_open and table.headings == chosen.headings):
                    added.columns[path] = (names[0], names[1:])
                    self.read_again(added)

    def read_again(self, added: AddedFile) -> None:
        with self._lock:
            if not self._waiting.unfinished_tasks:
                self._under_way = set()
            added.state = "waiting"
            added.size_read = 0
            self._under_way.add(added)
            self._waiting.put(added)

    def remove(self, number: int) -> None:
        """Remove all that was added under this number, also if it is waiting or being read."""
        with self._lock:
            if added := self._added.pop(number, None):
                added.is_removed = True
                self._corpus.remove_owner(number)
                self.notes.clear_of(number)
                if added.state != "reading":
                    self._delete_copy(added)

    def remove_document(self, name: str) -> None:
        """Remove one file, which may be one of many in a folder or an archive."""
        with self._lock:
            place = self._corpus.remove(name)
            for added in self.added_files():
                if place and place[0] == added.number:
                    added.dropped.add(place[1])
                    is_whole_file = place[1] == added.shown(str(added.path))
                    if is_whole_file or not (added.is_busy or self._has_documents(added)):
                        self.remove(added.number)
                elif not place and added.name == name:  # none of its trees has come yet
                    self.remove(added.number)

    def close(self) -> None:
        self._is_closed = True
        self._waiting.put(None)
        shutil.rmtree(self._copies, ignore_errors=True)

    def _register(self, name: str, path: Path, options: InputOptions) -> AddedFile:
        taken = {TYPED, *self._corpus.sizes(), *(added.name for added in self._added.values())}
        added = AddedFile(next(self._numbers), unused_name(name, taken), path, options)
        self._added[added.number] = added
        return added

    def _has_documents(self, added: AddedFile) -> bool:
        return any(document.owner == added.number for document in self._corpus.documents())

    def _new_copy(self, data: bytes, extension: str) -> Path:
        path = self._copies / f"{secrets.token_hex(8)}{extension}"
        try:
            path.write_bytes(data)
        except OSError:  # on a full disk, the part that was written must not keep it full
            path.unlink(missing_ok=True)
            raise
        return path

    def _delete_copy(self, added: AddedFile) -> None:
        if added.is_copy:
            with suppress(OSError):  # then it goes with its folder, when the server stops
                added.path.unlink()

    def _work(self) -> None:
        while (added := self._waiting.get()) and not self._is_closed:
            with self._lock:
                # A file that was queued twice has been read already, with its latest options.
                is_due = added.state == "waiting" and not added.is_removed
                if is_due:
                    added.state = "reading"
            if is_due:
                self._read(added, self._jobs)
            if self._waiting.unfinished_tasks == 1:
                gc.freeze()  # to walk through a large corpus would hold up a search
            self._waiting.task_done()

    def _read(self, added: AddedFile, jobs: int) -> None:
        """Read one added file into the corpus. A fault becomes a note, and never escapes."""
        self.notes.clear_of(added.number)
        added.fault = ""
        is_replacement = self._has_documents(added)
        held_back: dict[str, list[Counted]] = {}
        is_whole = False
        has_trees = False
        try:
            with closing(self._trees(added, jobs)) as batches:
                for file, trees in batches:
                    with self._lock:
                        if added.is_removed or self._is_closed:
                            break
                        has_trees |= bool(trees)
                        if is_replacement:
                            held_back.setdefault(file, []).extend(trees)
                        elif file not in added.dropped:
                            self._corpus.add(added.number, file, trees)
            is_whole = True
        except (ChunkparseError, OSError) as error:
            self._remark(added, f"error: {error}")
        except Exception as error:  # the other files must still be read
            self._remark(added, f"error: {added.path} could not be read ({error!r}).")

        has_failed = not is_whole or bool(added.fault and not has_trees)
        with self._lock:
            if added.is_removed:
                self._delete_copy(added)
            elif has_failed and not is_replacement:
                # The start of a file must not pass for the whole of it.
                self._corpus.remove_owner(added.number)
            elif is_replacement and not has_failed and held_back:
                wanted = {f: trees for f, trees in held_back.items() if f not in added.dropped}
                self._corpus.replace(added.number, wanted)
            if added.state == "reading":  # and has not been queued again meanwhile
                added.state = "failed" if has_failed else "read"

    def _trees(
        self, added: AddedFile, jobs: int
    ) -> Generator[tuple[str, list[Counted]], None, None]:
        """Yield a document's name and some of its trees. Each comes first with none, in order."""
        options = replace(
            added.options,
            notify=partial(self._remark, added),
            table_columns=dict(added.columns),
            on_headings=partial(self._note_table, added),
        )
        reader = SentenceReader([str(added.path)], options, skip_bad=True)
        source = self._tree_source(reader, added.has_mode, jobs)
        announced = 0

        def new_files() -> Iterator[tuple[str, list[Counted]]]:
            nonlocal announced
            for file in source.files[announced:]:
                announced += 1
                yield added.shown(file), []

        for answers in source.answers(partial(counted, self._corpus.structures)):
            while some := list(islice(answers, _TREES_AT_ONCE)):
                yield from new_files()
                added.size_read += sum(_size_of(each) for each in some)
                for file, trees in groupby(some, lambda each: location(each[0]).file):
                    yield added.shown(str(file)), list(trees)
        yield from new_files()

    def _tree_source(self, reader: SentenceReader, has_mode: bool, jobs: int) -> TreeSource:
        parser = partial(self._parser, jobs)
        return TreeSource(reader, has_mode, parser, jobs, lambda _: nullcontext(silent))

    def _note_table(
        self, added: AddedFile, file: str, headings: Sequence[str], text: int | None
    ) -> None:
        with self._lock:
            added.tables = added.tables | {file: Table(tuple(headings), text)}

    def _remark(self, added: AddedFile, message: str) -> None:
        self._tell(added.shown(message))
        # The page asks for a missing column with a form, so that is no fault there.
        asking = (file for file, table in added.tables.items() if table.text is None)
        if added.is_removed or any(message.startswith(f"skipped: {file}: ") for file in asking):
            return
        # The flags go first, since the user's own name for the file might look like one.
        text = added.shown(without_flags(message))
        if not added.fault and message.startswith(("error:", "skipped:")):
            added.fault = text.partition(": ")[2].removeprefix(f"{added.name}: ")
        # Among the notes on many files, each must say which one it is about.
        self.notes.add(text if added.name in text else f"{text} ({added.name})", added.number)


def _size_of(each: Counted) -> int:
    """Estimate the bytes that a tree took in its file."""
    tree, _ = each
    return len(" ".join(tree.tokens)) * (_BRACKETED_SIZE if tree.source else 1)


def _column_name(headings: Sequence[str], position: int) -> str:
    """Name a column as a reader takes it: by its heading or, if that is unclear, by its number."""
    if not 0 <= position < len(headings):
        raise UsageError(f"this table has no column {position + 1}. Choose another.")
    heading = headings[position]
    return heading if heading.strip() and headings.count(heading) == 1 else str(position + 1)
