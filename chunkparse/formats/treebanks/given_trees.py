"""Reads trees to be shown as they are: a treebank in any dialect, or a textbook's brackets."""

from collections.abc import Iterator

from chunkparse.formats.treebanks.detection import detect, dialect_named
from chunkparse.formats.treebanks.dialect import Dialect, TreebankFile
from chunkparse.formats.treebanks.dialects.penn import PENN
from chunkparse.formats.treebanks.textbook import is_textbook, read_textbook
from chunkparse.support.errors import InputError
from chunkparse.trees.tree import Tree

# A textbook's `(NP the table)` or `[NP I]` can be taken for one of these.
_LOOK_ALIKES = ("penn", "id-before-tree", "tag-word-lemma", "conll")


def given_trees(file: TreebankFile, dialect: str | None = None) -> Iterator[Tree | InputError]:
    """Yield each tree of one file as it is written, or an error in the place of a malformed one."""
    if chosen := dialect_named(dialect):
        yield from chosen.read(file)
        return
    found = detect(file, meant=True)
    if isinstance(found, Dialect) and found.name not in _LOOK_ALIKES:
        yield from found.read(file)
        return
    as_treebank = list(found.read(file)) if isinstance(found, Dialect) else []
    is_sound = bool(as_treebank) and not _has_faults(as_treebank)
    looks_so = is_textbook(file)
    # A reading with no fault wins. If both have faults, those of the likelier form are told.
    if looks_so or (found is PENN and not is_sound):
        as_textbook = list(read_textbook(file.text, file.name))
        if not _has_faults(as_textbook) or (looks_so and not is_sound):
            yield from as_textbook
            return
    if isinstance(found, Dialect):
        yield from as_treebank
    elif found:
        raise InputError(found.refusal, file.name)
    else:
        raise InputError(
            "this has no trees in brackets, and draw never parses. "
            "For text, use: chunkparse parse FILE | chunkparse draw",
            file.name,
        )


def _has_faults(trees: list[Tree | InputError]) -> bool:
    return any(isinstance(tree, InputError) for tree in trees)
