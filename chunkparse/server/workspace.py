"""All that a running server works with: a model, a queue for it, a corpus, and an editor."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from chunkparse.formats.io.decoding import read_bytes
from chunkparse.formats.io.discovery import files_under
from chunkparse.formats.text.inputs import InputOptions
from chunkparse.formats.treebanks.sniffing import is_treebank
from chunkparse.models.bundled import model_name
from chunkparse.models.model import from_bytes, row_of
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.runner import Runner
from chunkparse.search.lemma_supply import LemmaSupply
from chunkparse.server.corpus.added_files import AddedFile
from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.server.corpus.loader import CorpusLoader
from chunkparse.server.corpus.searches import Searches
from chunkparse.server.editor.editor import Editor
from chunkparse.server.editor.reparsing import Reparser
from chunkparse.server.editor.treebank import EditedTreebank
from chunkparse.server.shared_parser import SharedParser
from chunkparse.support.errors import ChunkparseError, InputError, UsageError
from chunkparse.support.threads import thread_count
from chunkparse.trees.batch import Batch
from chunkparse.trees.explanation import Reason
from chunkparse.trees.parse_options import LEMMAS
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import trees_of_batch


class Workspace:
    """It opens the model at once, so that a bad one is refused before anything is served."""

    def __init__(
        self,
        model: Path,
        jobs: int,
        cache: Path | None,
        tell: Callable[[str], None],
        treebank: EditedTreebank | None = None,
    ) -> None:
        self._jobs = thread_count(jobs)
        data = read_bytes(model)
        self.model_name = Path(model_name(model)).name
        self._model = from_bytes(data, model)
        runner = Runner(model, cache, data, row_of(self._model))
        self.abilities = runner.abilities
        self.segmenter = runner.segmenter
        self._executor = runner.executor()
        self.parser = SharedParser(self._run, self._jobs)

        lemmatiser: Any = row_of(self._model).annotators.get(LEMMAS)
        self.corpus = ServedCorpus(LemmaSupply(lambda: lemmatiser, self.model_name))
        self.searches = Searches(self.corpus)
        dispatcher = partial(Dispatcher, runner=runner, parse=self.parser.parse)
        self.loader = CorpusLoader(self.corpus, dispatcher, self._jobs, tell)

        self.editor = Editor(Reparser(self.parser.parse, self._model.engine), self.corpus, treebank)
        # The treebank is also listed among the files, as it was at some version.
        self._listed_treebank: AddedFile | None = None
        self._listed_version = ""
        self._listing = threading.Lock()

        self.ready = threading.Event()
        """Set once a first sentence has been parsed, which may have to compile the kernels."""
        threading.Thread(target=self._warm_up, daemon=True).start()

    def add_files(self, files: Sequence[str], options: InputOptions, has_mode: bool) -> None:
        """Start to read the files of the command line."""
        treebank = self.editor.treebank
        for file in files:
            holds_treebank = treebank is not None and _holds(Path(file), treebank, options.encoding)
            added = self.loader.add_path(file, options, has_mode)
            if treebank and holds_treebank:
                self._listed_treebank = added
                self._listed_version = treebank.version

    def has_text(self) -> bool:
        """Whether any file has been parsed, or may yet turn out to be text."""
        others = (
            added for added in self.loader.added_files() if added is not self._listed_treebank
        )
        firsts = (number for each in self.corpus.documents() for number in each.sentences[:1])
        trees = filter(None, map(self.corpus.tree, firsts))
        return any(added.is_busy for added in others) or any(not tree.source for tree in trees)

    def show_saved_trees(self) -> None:
        """Bring the corpus up to date with the treebank that is being edited.

        That reads the whole file, so it waits until the page leaves the editor.
        """
        treebank = self.editor.treebank
        with self._listing:
            if treebank is None or treebank.version == self._listed_version:
                return
            self._listed_version = treebank.version
            listed = self._listed_treebank
            if listed and listed.path == treebank.file.path and not treebank.keys:
                self.loader.remove(listed.number)
                self._listed_treebank = None
            elif listed and not listed.is_removed:
                self.loader.read_again(listed)
            elif treebank.keys:
                with suppress(InputError):  # it has been deleted, which the editor reports
                    self._listed_treebank = self.loader.add_path(treebank.name, treebank.options)

    def reasons(self, tree: Tree) -> tuple[Reason, ...]:
        """Return the grounds for each bracket of a parsed tree. Any other tree has none."""
        if tree.source:
            return ()
        explained = self._model.explain(Sentence(tree.tokens))
        if explained.tree != tree:  # its tags were given
            explained = self._model.explain(tree)
        if explained.tree != tree and self.abilities.bracket_labels:  # or some of its brackets
            with suppress(ChunkparseError):  # the user gave it a label that the model lacks
                explained = self._model.explain(tree, brackets=tree.spans)
        return explained.reasons if explained.tree == tree else ()

    def close(self) -> None:
        self.parser.close()
        self.loader.close()
        self._executor.close()

    def _run(self, batch: Batch) -> list[list[Tree]]:
        self.abilities.check(batch.options)
        holds_gil = not self.abilities.releases_gil
        return self._executor.answer(trees_of_batch, batch, self._jobs, holds_gil)

    def _warm_up(self) -> None:
        try:
            tree = self._model.parse(["It", "works", "."])
        finally:
            self.ready.set()
        self.reasons(tree)  # they have kernels of their own


def _holds(given: Path, treebank: EditedTreebank, encoding: str | None) -> bool:
    """Whether a FILE argument is the treebank, or a folder of treebanks that it is in."""
    own = treebank.file.path.resolve()
    if not own.is_relative_to(given.resolve()):
        return False
    if given.is_dir():
        others = [file for file in files_under(given) if file.resolve() != own]
        # A folder with any trees is read as a treebank, so the next start would find no text.
        if others and not any(_has_trees(file, encoding) for file in others):
            raise UsageError(
                f"{treebank.name} lies in {given}, among the text. Give --edit a file outside that "
                "folder."
            )
    return True


def _has_trees(file: Path, encoding: str | None) -> bool:
    with suppress(InputError):
        return is_treebank(file, encoding)
    return False
