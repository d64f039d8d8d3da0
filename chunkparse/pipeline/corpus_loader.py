"""Reads files into a corpus in the background: treebanks as they are, and text by parsing it."""

import gc
import hashlib
import queue
import re
import shutil
import tempfile
import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, count, islice, repeat
from pathlib import Path, PurePosixPath

from chunkparse.formats.text.inputs import InputOptions
from chunkparse.formats.treebanks.sniffing import starts_treebank
from chunkparse.pipeline.corpus import ServedCorpus
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.reader import SentenceReader
from chunkparse.pipeline.tree_source import TreeSource
from chunkparse.search.complexity import SentenceCounts, count_structures
from chunkparse.search.structures import Structures
from chunkparse.support.cleanup import at_abort
from chunkparse.support.errors import ChunkparseError
from chunkparse.support.threads import silent
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Source, Tree, location

TYPED = "Typed text"
"""The name of the document that holds what was last typed."""

_TREES_AT_ONCE = 25
_MOST_REMARKS = 200
_BRACKETED_SIZE = 4  # a tree's characters for each of its sentence's


class CorpusLoader:
    """One thread reads the files in the order in which they were given.

    Parameters:
        corpus: Where the trees go.
        parser: Makes a dispatcher with the model, for so many cores.
        jobs: Cores to use for files.
        tell: Hears each remark and each fault. The latest are also kept in `remarks`.
    """

    def __init__(
        self,
        corpus: ServedCorpus,
        parser: Callable[[int], Dispatcher],
        jobs: int,
        tell: Callable[[str], None],
    ) -> None:
        self._corpus, self._parser, self._jobs, self._tell = corpus, parser, jobs, tell
        self.remarks: deque[str] = deque(maxlen=_MOST_REMARKS)
        self._tasks: queue.Queue[Callable[[], None]] = queue.Queue()
        self._sizes: dict[str, int] = {}  # the bytes of each file that is waiting or being read
        self._read: Counter[str] = Counter()
        self._digests: dict[str, bytes] = {}  # of the uploads, by their labels
        self._typing, self._closed = threading.Lock(), False
        self._uploads = Path(tempfile.mkdtemp(prefix="chunkparse-"))
        at_abort(self.close)
        threading.Thread(target=self._work, daemon=True).start()

    @property
    def progress(self) -> float | None:
        """About what share of the waiting bytes has been read, or None if nothing is waiting."""
        if not self._tasks.unfinished_tasks:
            return None
        sizes = dict(self._sizes)
        done = sum(min(self._read[file], size) for file, size in sizes.items())
        return done / max(sum(sizes.values()), 1)

    def add_files(self, files: Sequence[str], options: InputOptions, has_mode: bool) -> None:
        """Queue paths that the user named at the start. One that is missing is refused at once."""
        for file in files:
            reader = SentenceReader([file], replace(options, notify=self._remark), skip_bad=True)
            source = self._source(reader, has_mode, self._jobs)
            self._sizes |= {str(p): p.stat().st_size for p in reader.inputs() if p.is_file()}
            self._tasks.put(partial(self._load, source, ""))

    def add_upload(self, name: str, data: bytes, column: str | None) -> str:
        """Queue a file's bytes, and return their label. The name only gives that and the format.

        The same file replaces itself. Another of that name gets a number, as in `(2) essay.txt`.
        """
        folder = Path(tempfile.mkdtemp(dir=self._uploads))
        # Nothing of a path is kept, so the name cannot lead out of the folder.
        label = PurePosixPath(name.replace("\\", "/").replace("\0", "")).name.lstrip(".")
        label = label.encode(errors="replace")[-200:].decode(errors="ignore") or "file"
        digest = hashlib.sha256(data).digest()
        labels = map("({}) {}".format, count(2), repeat(label))
        taken = self._corpus.sizes().keys() | self._sizes.keys()
        label = next(
            each
            for each in chain([label], labels)
            if each not in taken or self._digests.get(each) == digest
        )
        self._digests[label] = digest
        (folder / label).write_bytes(data)
        self._sizes[label] = len(data)

        def load() -> None:
            for old in self._corpus.sizes():
                if old == label or old.startswith(f"{label}/"):
                    self._corpus.remove(old)
            self._load_private(folder / label, InputOptions(column=column), self._jobs)

        self._tasks.put(load)
        return label

    def set_typed(self, text: str) -> None:
        """Replace the typed document, without waiting for the files."""
        path, data = Path(tempfile.mkdtemp(dir=self._uploads), TYPED), text.encode(errors="replace")
        path.write_bytes(data)
        try:
            has_trees = starts_treebank(data, TYPED, "utf-8")
        except ChunkparseError:
            has_trees = False
        if not has_trees and re.match(r"\s*\([A-Z]+\s+\([A-Z]+ ", text):
            self._remark("warning: this was parsed as prose. In a tree, each word needs a tag.")
        options = InputOptions(encoding="utf-8", file_format=None if has_trees else "plain")
        with self._typing:
            self._corpus.remove(TYPED)
            self._load_private(path, options, 1)

    def close(self) -> None:
        self._closed = True
        self._tasks.put(lambda: None)
        shutil.rmtree(self._uploads, ignore_errors=True)

    def _work(self) -> None:
        while not self._closed:
            task = self._tasks.get()
            try:
                task()
            except Exception as error:  # the other files must still be read
                self._remark(f"error: a file could not be read ({error!r}).")
            if self._tasks.unfinished_tasks == 1:
                self._sizes, self._read = {}, Counter()
                gc.freeze()  # to walk through a large corpus would hold up a search
            self._tasks.task_done()

    def _source(self, reader: SentenceReader, has_mode: bool, jobs: int) -> TreeSource:
        parser = partial(self._parser, jobs)
        return TreeSource(reader, has_mode, parser, jobs, lambda _: nullcontext(silent))

    def _load_private(self, path: Path, options: InputOptions, jobs: int) -> None:
        """Read a file of our own, whose folder no name and no remark may show, and delete it."""
        hidden = str(path)[: -len(path.name)]
        options = replace(options, notify=lambda text: self._remark(text.replace(hidden, "")))
        try:
            reader = SentenceReader([str(path)], options, skip_bad=True)
            self._load(self._source(reader, False, jobs), hidden)
        finally:
            shutil.rmtree(path.parent, ignore_errors=True)

    def _load(self, source: TreeSource, hidden: str) -> None:
        latest = None
        try:
            for answers in source.answers(partial(_counted, self._corpus.structures, hidden)):
                while not self._closed and (counted := list(islice(answers, _TREES_AT_ONCE))):
                    self._corpus.add(counted)
                    for tree, _ in counted:
                        if latest not in (None, file := str(location(tree).file)):
                            self._read[latest] = self._sizes.get(latest, 0)
                        size, latest = len(" ".join(tree.tokens)), file
                        self._read[file] += size * (_BRACKETED_SIZE if tree.source else 1)
                if self._closed:
                    return
        except (ChunkparseError, OSError) as error:
            self._remark(f"error: {error}".replace(hidden, "") if hidden else f"error: {error}")

    def _remark(self, text: str) -> None:
        self.remarks.append(text)
        self._tell(text)


def _counted(structures: Structures, hidden: str, tree: Tree) -> tuple[Tree, SentenceCounts]:
    file = str(location(tree).file).removeprefix(hidden)
    tree = replace(tree, file=file, source=tree.source and Source(file, tree.source.line))
    return tree, count_structures(structures, normalise(tree) if tree.source else tree)
