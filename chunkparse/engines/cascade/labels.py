"""The integer codes of tags and phrase labels."""

from collections.abc import Sequence
from itertools import chain

from chunkparse.support.errors import InputError
from chunkparse.support.state import StateReader
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.tree import Tree

MAX_LABELS = 10_000


def label_vocabulary(trees: Sequence[Tree], extra: Sequence[str] = ()) -> Vocabulary:
    """One set of codes for tags and phrase labels, since either can be an item's."""
    tags = (tag for tree in trees for tag in tree.tags)
    labels = Vocabulary.count(chain(extra, tags, (s.label for tree in trees for s in tree.spans)))
    if len(labels) > MAX_LABELS:
        raise InputError(
            f"the trees have {len(labels):,} different tags and labels, and the limit is "
            f"{MAX_LABELS:,}. Check that each leaf is (TAG word), or use coarser tags."
        )
    return labels


def load_labels(reader: StateReader) -> Vocabulary:
    labels = Vocabulary(reader.strings("labels"))
    reader.require(len(labels) <= MAX_LABELS, "labels is too long")
    return labels
