"""All that a running server works with: a model, a queue for it, and a corpus."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from chunkparse.formats.io.decoding import read_bytes
from chunkparse.models.bundled import model_name
from chunkparse.models.model import from_bytes
from chunkparse.pipeline.corpus import ServedCorpus
from chunkparse.pipeline.corpus_loader import CorpusLoader
from chunkparse.pipeline.dispatch import Dispatcher
from chunkparse.pipeline.shared_parser import SharedParser
from chunkparse.pipeline.tasks import Parsing, segmenter
from chunkparse.support.threads import thread_count
from chunkparse.trees.explanation import Reason
from chunkparse.trees.tree import Sentence, Tree


class Workspace:
    """It opens the model at once, so that a bad one is refused before anything is served."""

    def __init__(
        self, model: Path, jobs: int, cache: Path | None, tell: Callable[[str], None]
    ) -> None:
        jobs, data = thread_count(jobs), read_bytes(model)
        self.model_name = Path(model_name(model)).name
        self._model = from_bytes(data, model)
        self.segmenter = segmenter(self._model)
        dispatcher = partial(Dispatcher, path=model, model=self._model, cache=cache, data=data)
        self._cached = dispatcher(1).model_here()
        self.parser = SharedParser(self._parse, jobs)
        self.corpus = ServedCorpus()
        self.loader = CorpusLoader(self.corpus, dispatcher, jobs, tell)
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

    def _parse(self, sentences: Iterator[Sentence]) -> Iterator[Tree]:
        assert self._cached
        return Parsing()(self._cached, sentences, 1)

    def _warm_up(self) -> None:
        try:
            tree = self._model.parse(["It", "works", "."])
        finally:
            self.ready.set()
        self.reasons(tree)  # they have kernels of their own
