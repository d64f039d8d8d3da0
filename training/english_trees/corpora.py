"""Reads and prepares the treebanks of both bundled models."""

from dataclasses import dataclass
from pathlib import Path

import chunkparse
from chunkparse import Tree
from chunkparse.formats.treebanks.sections import section_of
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Source

from . import training_trees
from .constructions import constructed
from .mixture import distinct, is_running_prose, news_like
from .retyping import retyped

RETYPED_PERIOD = 12
_EACH_CONSTRUCTION = 200


@dataclass(frozen=True)
class EnglishTrees:
    masc: list[Tree]
    craft: list[Tree]
    gum: list[Tree]
    as_annotated: dict[Source | None, Tree]
    """MASC's trees before any repair, by their place."""

    @classmethod
    def read(cls, corpora: Path) -> "EnglishTrees":
        """From a folder with masc/train, craft and gum."""
        read = [_read(corpora / name) for name in ("masc/train", "craft", "gum")]
        masc, craft, gum = (distinct(training_trees(trees)) for trees in read)
        annotated = {tree.source: tree for tree in read[0]}
        return cls(masc, list(filter(is_running_prose, craft)), gum, annotated)

    @property
    def general(self) -> list[Tree]:
        """GUM is small, and nearest to Penn's conventions, so it comes twice."""
        return [*self.masc, *self.gum, *self.gum, *news_like(self.masc + self.gum)]

    @property
    def variations(self) -> list[Tree]:
        """Retyped copies of some general trees, and constructions that are made from others."""
        plain = self.masc + self.gum
        return [*retyped(plain, RETYPED_PERIOD), *constructed(plain, _EACH_CONSTRUCTION)]


def _read(folder: Path) -> list[Tree]:
    trees = chunkparse.read_treebank(folder)
    if any(section_of(file) is not None for file in trees.reading.files):
        raise InputError("some files are from the WSJ, whose terms allow no shipped model.", folder)
    return trees
