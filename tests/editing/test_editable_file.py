"""One tree of a file is changed or added, and every other byte stays."""

import gzip
import os

import pytest

from chunkparse import Tree, read_treebank
from chunkparse.editing.editable_file import EditableFile, FileChangedError
from chunkparse.support.errors import InputError

TEXT = """\
*x* A header (of sorts) *x*

( (S
    (NP-SBJ (NNP Zoë) )
    (VP (VBD rowed) )))

( (S (NP-SBJ (PRP It) (VP (VBD broke) )))

( (S
    (NP-SBJ (NN Rain) )
    (VP (VBD fell)
      (NP-TMP (NN today) ))))
"""
CORRECTED = Tree.from_string("(S (NP (NN Rain)) (VP (VBD fell) (ADVP (NN today))))")
NEW = Tree.from_string("(S (NP (NNS Gulls)) (VP (VBP dive)))")
ENCODINGS = {
    "utf-8": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
}


@pytest.fixture
def path(tmp_path):
    file = tmp_path / "trees.mrg"
    file.write_bytes(TEXT.encode())
    return file


@pytest.mark.parametrize("encode", ENCODINGS.values(), ids=ENCODINGS)
def test_only_the_change_reaches_the_file(path, encode):
    path.write_bytes(encode(TEXT))
    file = EditableFile(path)
    assert (len(file), len(file.faults), file.index_at(10)) == (2, 1, 1)
    file.replace(1, CORRECTED)
    assert file.append(NEW) == 2
    added = "\n( (S\n    (NP (NNS Gulls))\n    (VP (VBP dive))))\n"
    assert path.read_bytes() == encode(TEXT.replace("NP-TMP", "ADVP-TMP") + added)
    trees = read_treebank(path, skip_bad=True)
    assert [(tree, tree.source) for tree in file] == [(tree, tree.source) for tree in trees]


def test_a_compressed_file_stays_so(path):
    path.write_bytes(gzip.compress(TEXT.encode()))
    EditableFile(path).replace(1, CORRECTED)
    assert gzip.decompress(path.read_bytes()).decode() == TEXT.replace("NP-TMP", "ADVP-TMP")


def test_a_missing_file_is_made_by_the_first_tree(tmp_path):
    file = EditableFile(tmp_path / "new.mrg")
    assert not file.path.exists()
    file.append(NEW)
    file.append(CORRECTED)
    assert file.path.read_text() == f"{NEW}\n{CORRECTED}\n"


def test_a_last_line_without_an_end_is_given_one(path):
    path.write_text(str(NEW))
    EditableFile(path).append(CORRECTED)
    assert path.read_text() == f"{NEW}\n{CORRECTED}\n"


def test_a_file_that_changed_on_disk_is_not_overwritten(path):
    first, second = EditableFile(path), EditableFile(path)
    first.append(NEW)
    saved = path.read_bytes()
    assert second.changed_on_disk()
    with pytest.raises(FileChangedError):
        second.replace(1, CORRECTED)
    assert path.read_bytes() == saved and list(path.parent.iterdir()) == [path]
    second.reload()
    assert second.version == first.version and len(second) == 3


def test_a_full_disk_changes_nothing(path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    file = EditableFile(path)
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        file.append(NEW)
    assert len(file) == 2 and path.read_bytes() == TEXT.encode()


def test_a_letter_that_the_encoding_lacks_is_named(path):
    path.write_bytes(TEXT.encode("cp1252"))
    with pytest.raises(InputError, match="'船' cannot be written in this file's encoding"):
        EditableFile(path).append(Tree(("船",), ("NN",)))


def test_a_removed_tree_leaves_its_comments_and_can_be_restored(path):
    file = EditableFile(path)
    before = file.contents
    file.splice(0, 1, [])
    assert path.read_text().startswith("*x* A header (of sorts) *x*\n\n( (S (NP-SBJ (PRP It)")
    file.restore(before)
    assert path.read_bytes() == TEXT.encode()
