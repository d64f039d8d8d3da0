"""All that a running server works with: a model, a queue for it, and a corpus."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

from chunkparse.formats.io.decoding import read_bytes
from chunkparse.models.bundled import model_name
from chunkparse.models.model import from_bytes, row_of
from chunkparse.pipeline.corpus import ServedCorpus
from chunkparse.pipeline.corpus_loader import CorpusLoader
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.runner import Runner
from chunkparse.pipeline.shared_parser import SharedParser
from chunkparse.support.threads import thread_count
from chunkparse.trees.batch import Batch
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree
from chunkparse.workers.batches import trees_of_batch


class Workspace:
    """It opens the model at once, so that a bad one is refused before anything is served."""

    def __init__(
        self, model: Path, jobs: int, cache: Path | None, tell: Callable[[str], None]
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
        self.corpus = ServedCorpus()
        dispatcher = partial(Dispatcher, runner=runner, parse=self.parser.parse)
        self.loader = CorpusLoader(self.corpus, dispatcher, self._jobs, tell)
        self.ready = threading.Event()
        """Set once a first sentence has been parsed, which may have to compile the kernels."""
        threading.Thread(target=self._warm_up, daemon=True).start()

    def reasons(self, tree: Tree) -> tuple[Reason, ...]:
        """Return the grounds for each bracket of a parsed tree. A treebank's tree has none."""
        if tree.source:
            return ()
        explained = self._model.explain(Sentence(tree.tokens))
        if explained.tree != tree:  # its tags were given
            explained = self._model.explain(tree)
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
