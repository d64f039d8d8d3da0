"""The training sentences and where each was read, so that a memory can show its examples."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from chunkparse.kernels.compiled import Array
from chunkparse.learners.sequences import sentence_starts
from chunkparse.support.state import State, StateReader
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.tree import Tree

_CONTEXT = 5


@dataclass(frozen=True)
class TrainingSentences:
    """The words of a memory's training trees.

    Attributes:
        tokens: Integers of shape (n_tokens,): each token's code in `words`.
        starts: int64 of shape (n_sentences + 1,): each sentence's first token, and then `n_tokens`.
        origins: Integers of shape (n_sentences, 2): the index in `files`, and the line or else 0.
    """

    words: Vocabulary
    tokens: Array
    starts: Array
    files: list[str]
    origins: Array

    @classmethod
    def of(cls, trees: Sequence[Tree]) -> "TrainingSentences":
        words = Vocabulary.count(token for tree in trees for token in tree.tokens)
        files = sorted({tree.source.file for tree in trees if tree.source})
        numbers = {file: number for number, file in enumerate(files)}
        origins = [(numbers[t.source.file], t.source.line) if t.source else (0, 0) for t in trees]
        tokens = words.encode(token for tree in trees for token in tree.tokens)
        return cls(words, tokens, sentence_starts(trees), _shortened(files), np.array(origins))

    def example(self, first: int, last: int) -> dict[str, Any]:
        """An item of the training data: its words, those round it, and its tree's place."""
        sentence = int(np.searchsorted(self.starts, first, side="right")) - 1
        start, end = self.starts[sentence : sentence + 2].tolist()
        file, line = self.origins[sentence].tolist()
        return {
            "words": self._text(first, last + 1),
            "before": self._text(max(start, first - _CONTEXT), first),
            "after": self._text(last + 1, min(end, last + 1 + _CONTEXT)),
            "file": self.files[file] if line else None,
            "line": line or None,
            "sentence": sentence,
            "start": first - start,
            "end": last + 1 - start,
        }

    def _text(self, first: int, end: int) -> str:
        return " ".join(self.words.decode(self.tokens[first:end]))

    def state(self) -> State:
        arrays = {"tokens": self.tokens, "starts": self.starts, "origins": self.origins}
        return {"words": self.words.strings, "files": self.files, **arrays}

    @classmethod
    def load(cls, reader: StateReader) -> "TrainingSentences":
        words = Vocabulary(reader.strings("words"))
        files = reader.strings("files")
        tokens = reader.array("tokens", np.int32, (None,), least=0, below=len(words))
        origins = reader.array("origins", np.int64, (None, 2), least=0)
        file_numbers, lines = origins.T
        reader.require((file_numbers[lines > 0] < len(files)).all(), "origins has no file")
        starts = reader.offsets("starts", len(origins), len(tokens))
        return cls(words, tokens, starts, files, origins)


def _shortened(files: list[str]) -> list[str]:
    """Paths from the folder that holds them all, so that a model is the same made anywhere."""
    paths = [Path(file).absolute() for file in files]
    try:
        folder = os.path.commonpath([path.parent for path in paths])
    except ValueError:  # no files, or files on several drives
        return files
    return [PurePath(os.path.relpath(path, folder)).as_posix() for path in paths]
