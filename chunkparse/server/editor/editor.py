"""Where drafts come from, and where they go: the corpus, and the treebank if there is one."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import lru_cache

from chunkparse.editing.mending import mend
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.reports.tree_page.sentences import sentence_heading
from chunkparse.server.corpus.documents import ServedCorpus
from chunkparse.server.editor.commands import CommandRunner
from chunkparse.server.editor.drafts import Draft, DraftTree, Origin
from chunkparse.server.editor.queues import DoubtQueue, Queue, TextQueue, saved_trees
from chunkparse.server.editor.reparsing import Reparser
from chunkparse.server.editor.treebank import ConflictError, EditedTreebank, key_of, letters_of
from chunkparse.support.errors import UsageError, excerpt
from chunkparse.support.limits import MAX_TOKENS
from chunkparse.trees.normalise import normalise
from chunkparse.trees.tree import Tree

_SAMPLED_TREES = 2000  # of the corpus, for the labels and tags to offer
_GONE = "this sentence is no longer in the corpus. Open it again from its file."


class Editor:
    """With a treebank, an accepted draft is saved there. With none, it only mends the corpus."""

    def __init__(
        self, reparser: Reparser, corpus: ServedCorpus, treebank: EditedTreebank | None
    ) -> None:
        self.treebank = treebank
        self.reparser = reparser
        self.commands = CommandRunner(self.reparser, self._widened)
        self._corpus = corpus
        self._names_in = lru_cache(maxsize=1)(self._count_names)
        self._text = treebank and TextQueue(corpus, treebank)
        self.doubts = treebank and DoubtQueue(treebank)

    def queue(self, kind: str, passed: Container[str]) -> Queue:
        if not (self.treebank and self._text and self.doubts):
            raise UsageError("no treebank is being edited, so there is no queue.")
        if kind == "text":
            return self._text.first(passed)
        if kind == "doubts":
            return self.doubts.first(passed)
        if kind == "trees":
            return saved_trees(self.treebank, passed)
        raise UsageError(f"there is no queue {excerpt(kind)}. Choose text, doubts or trees.")

    def open_sentence(self, sentence_id: str) -> Draft:
        """Start on a sentence of the corpus. If the treebank has it, that tree is the one."""
        tree = self._plain_tree(sentence_id)
        if len(tree.tokens) > MAX_TOKENS or not tree.tokens:
            raise UsageError(f"only a sentence of 1 to {MAX_TOKENS:,} words can be mended here.")
        text = letters_of(tree.tokens)
        if self.treebank:
            with self.treebank.lock:
                index = self.treebank.index_of_sentence(tree)
                if index is not None:
                    return self.treebank.draft(index)
        origin = Origin(sentence_heading(tree), (key_of(text),), (sentence_id,))
        return Draft((DraftTree.of(tree),), origin)

    def is_parse(self, origin: Origin) -> bool:
        """Whether a draft began as the parser's work, which the parser may then freely redo."""
        tree = self._corpus_tree(origin.sentences[0]) if origin.sentences else None
        return tree is not None and not tree.source

    def _plain_tree(self, sentence_id: str) -> Tree:
        tree = self._corpus_tree(sentence_id)
        if tree is None:
            raise ConflictError(_GONE)
        return normalise(tree) if tree.source else tree

    def _corpus_tree(self, sentence_id: str) -> Tree | None:
        number = self._corpus.number_of(sentence_id)
        return None if number is None else self._corpus.tree(number)

    def neighbour(self, origin: Origin, side: int) -> Draft | None:
        """Return the sentence before (-1) or after (1) a draft's, if its text has one."""
        if origin.first is not None and self.treebank:
            with self.treebank.lock:
                first = self.treebank.find(origin.keys, origin.first)
                index = first - 1 if side < 0 else first + len(origin.keys)
                exists = 0 <= index < len(self.treebank.file) and self.treebank.file[index].tokens
                return self.treebank.draft(index) if exists else None
        own_id = origin.sentences[0 if side < 0 else -1] if origin.sentences else ""
        if (own := self._corpus.number_of(own_id)) is None:
            raise ConflictError(_GONE)
        if (number := self._corpus.beside(own, side)) is None:
            return None
        sentence_id = self._corpus.sentence_id(number)
        tree = self._plain_tree(sentence_id)
        found = Origin("", (key_of(letters_of(tree.tokens)),), (sentence_id,))
        return Draft((DraftTree.of(tree),), found) if tree.tokens else None

    def _widened(self, draft: Draft, side: int) -> Draft:
        other = self.neighbour(draft.origin, side)
        if other is None:
            raise UsageError(f"there is no sentence {'before' if side < 0 else 'after'} this one.")
        if self.treebank and other.origin.sentences and other.origin.keys[0] in self.treebank.done:
            raise ConflictError(
                f"that sentence is in {self.treebank.name} already, so it cannot be joined to this."
            )
        earlier, later = (other, draft) if side < 0 else (draft, other)
        origin = Origin(
            draft.origin.title,
            earlier.origin.keys + later.origin.keys,
            earlier.origin.sentences + later.origin.sentences,
            earlier.origin.first,
        )
        return Draft(earlier.trees + later.trees, origin)

    def accept(self, draft: Draft) -> Draft:
        """Save a draft, and return it with the place that it now has."""
        if self.treebank:
            return self.treebank.save(draft)
        numbers = [self._corpus.number_of(each) for each in draft.origin.sentences]
        known = [number for number in numbers if number is not None]
        added = []
        if known and known == numbers:
            added = self._corpus.replace_sentences(known, self.annotated(draft))
        if not added:
            raise ConflictError(f"{_GONE} You can still download your tree.")
        keys = tuple(key_of(letters_of(tree.tokens)) for tree in draft.trees)
        sentences = tuple(map(self._corpus.sentence_id, added))
        return replace(draft, origin=Origin(draft.origin.title, keys, sentences))

    def annotated(self, draft: Draft) -> list[Tree]:
        """Return a draft's trees with all that its sentences had: place, empty elements, ID."""
        trees = [each.tree() for each in draft.trees]
        originals = [tree for id_ in draft.origin.sentences if (tree := self._corpus_tree(id_))]
        if draft.origin.first is not None and self.treebank:
            originals = self.treebank.annotated(draft.origin)
        if not originals:
            return trees
        first = originals[0]
        if first.source:
            trees = _mended(originals, trees)
        place = {
            name: getattr(first, name) for name in ("file", "line", "row", "metadata", "source")
        }
        names = [first.name, *[None] * (len(trees) - 1)]
        return [replace(tree, name=name, **place) for tree, name in zip(trees, names, strict=True)]

    def names(self) -> tuple[list[str], list[str]]:
        """Return the labels and the tags to offer, by frequency. The treebank's come first."""
        labels, tags = self._names_in(tuple(self._corpus.numbers()[:_SAMPLED_TREES]))
        if self.treebank is None:
            return _commonest_first(labels), _commonest_first(tags)
        with self.treebank.lock:
            own = self.treebank
            return _commonest_first(own.labels, labels), _commonest_first(own.tags, tags)

    def _count_names(self, numbers: tuple[int, ...]) -> tuple[Counter[str], Counter[str]]:
        labels: Counter[str] = Counter()
        tags: Counter[str] = Counter()
        for tree in filter(None, map(self._corpus.tree, numbers)):
            plain = normalise(tree) if tree.source else tree
            labels.update(span.label for span in plain.spans)
            tags.update(plain.tags)
        return labels, tags


def _mended(originals: Sequence[Tree], trees: Sequence[Tree]) -> list[Tree]:
    """Make annotated trees match corrected plain ones, by way of their bracket notation."""
    text = TreebankText.read("".join(f"{tree.root}\n" for tree in originals), "the tree", "penn")
    mended = [each.tree for each in mend(text, 0, len(text.trees), trees).trees]
    if len(originals) == len(mended) == 1 and originals[0].tokens == mended[0].tokens:
        return [replace(mended[0], lemmas=originals[0].lemmas)]
    return mended


def _commonest_first(*counters: Counter[str]) -> list[str]:
    return list(dict.fromkeys(name for counter in counters for name, _ in counter.most_common()))
