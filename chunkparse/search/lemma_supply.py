"""Gives trees the lemmas that a search needs: their treebank's, and otherwise a model's."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from chunkparse.support.errors import ChunkparseError, InputError, UsageError
from chunkparse.trees.normalise import kept_tokens
from chunkparse.trees.tree import NO_LABEL, Tree, location

if TYPE_CHECKING:  # it needs NumPy, which a search of a treebank does not
    from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser

_LEAST_UNKNOWN_TAGS = 3
"""Fewer kinds of unknown tag in a tree are no sign of another tag set: it may be one address."""


@dataclass(frozen=True)
class LemmaSupply:
    """The lemmas of one model.

    Attributes:
        lemmatiser: Gives the model's lemmatiser, or None. It is only called for a tree that lacks
            a lemma, and must pickle if the supply is to go to other processes.
        model: The model's name, for messages.
        required: Whether a tree that can get no lemmas is an error. Otherwise it stays as it is.
    """

    lemmatiser: Callable[[], "Lemmatiser | None"]
    model: str
    required: bool = True

    def with_lemmas(self, tree: Tree) -> Tree:
        """Return the tree with its gaps filled, or the very same tree if the model adds nothing."""
        if not _lacks_lemmas(tree):
            return tree
        try:
            lemmatiser = self.lemmatiser()
            if lemmatiser is not None and _knows_tags(lemmatiser, tree):
                return lemmatiser.with_lemmas(tree)
        except InputError as error:  # the fault is the model's, so no tree is to be skipped for it
            raise ChunkparseError(str(error)) from None
        if self.required and tree.lemmas is None:
            raise UsageError(self._refusal(tree, has_lemmatiser=lemmatiser is not None))
        return tree

    def _refusal(self, tree: Tree, has_lemmatiser: bool) -> str:
        remedy = "Name a model that has lemmas with -m, or search for the words' own forms."
        if tree.source is None:
            return f"lemmas are needed, but the model {self.model} has none. {remedy}"
        lack = "has other tags" if has_lemmatiser else "has none either"
        return (
            f"lemmas are needed, but {location(tree).file} has none, and the model {self.model} "
            f"{lack}. {remedy}"
        )


def _lacks_lemmas(tree: Tree) -> bool:
    """Return whether a word has none. A treebank with lemmas may give none to its punctuation."""
    if tree.lemmas is None:
        return bool(tree.tokens)
    words = zip(tree.tokens, tree.lemmas, kept_tokens(tree), strict=True)
    return any(lemma is None and kept and token[:1].isalpha() for token, lemma, kept in words)


def _knows_tags(lemmatiser: "Lemmatiser", tree: Tree) -> bool:
    """Return whether a tree seems to have the tag set that the lemmatiser learnt."""
    if tree.source is None:  # the model's own parse
        return True
    tags = [tag for tag in tree.tags if tag[:1].isalpha() or tag == NO_LABEL]
    unknown = [tag for tag in tags if tag not in lemmatiser.tags]
    if 2 * len(unknown) <= len(tags):
        return True
    # A treebank that has lemmas of its own gets the benefit of no doubt.
    return tree.lemmas is None and len(set(unknown)) < _LEAST_UNKNOWN_TAGS
