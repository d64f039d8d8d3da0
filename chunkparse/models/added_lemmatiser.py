"""Makes a lemmatiser for a model that is built already."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from chunkparse.annotators.lemmas.learning import learn_lemmatiser
from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.formats.treebanks.conllu import conllu_files, read_lemmatised
from chunkparse.formats.treebanks.reader import read_treebank
from chunkparse.support.errors import InputError, TreebankWarning
from chunkparse.trees.conversion import as_tree
from chunkparse.trees.tree import Tree

_SAMPLED_SENTENCES = 100
_LEAST_KNOWN = 0.9
"""The share of a model's tags, counted by words, that the sentences must have too."""


def lemmatiser_for(
    parse_many: Callable[[Iterable[Sequence[str]]], Iterator[Tree]], source: Any
) -> Lemmatiser:
    """Learn from trees, or from the path of a treebank or of CoNLL-U, for a model's own tags."""
    is_path = isinstance(source, str | os.PathLike)
    given = _read(Path(source).expanduser()) if is_path else map(as_tree, source)
    sentences = [tree for tree in given if tree.lemmas and any(tree.lemmas)]
    if sentences and not _has_same_tags(parse_many, sentences):
        warnings.warn(
            "these sentences have other tags than the model, so it tags them itself. That takes "
            "as long as parsing them.",
            TreebankWarning,
            stacklevel=3,
        )
        parses = parse_many(tree.tokens for tree in sentences)
        pairs = zip(sentences, parses, strict=True)
        sentences = [replace(tree, tags=parsed.tags) for tree, parsed in pairs]
    lemmatiser = learn_lemmatiser(sentences)
    if lemmatiser is None:
        raise InputError(
            "there are no lemmas to learn from. Give a treebank that has them, or CoNLL-U.",
            source if is_path else None,
        )
    return lemmatiser


def _read(path: Path) -> list[Tree]:
    files = conllu_files(path)
    if not files:
        return read_treebank(path)
    return [tree for file in files for tree in read_lemmatised(file)]


def _has_same_tags(
    parse_many: Callable[[Iterable[Sequence[str]]], Iterator[Tree]], sentences: Sequence[Tree]
) -> bool:
    """Return whether the sentences have the tags that the model gives a sample of them."""
    known = {tag for tree in sentences for tag in tree.tags}
    sample = sentences[:: max(1, len(sentences) // _SAMPLED_SENTENCES)]
    given = [tag for tree in parse_many(each.tokens for each in sample) for tag in tree.tags]
    return sum(tag in known for tag in given) >= _LEAST_KNOWN * len(given)
