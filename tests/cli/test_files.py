"""`parse`, `chunk` and `explain` on folders, archives and files of the wrong kind."""

import gzip
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest


@pytest.fixture(autouse=True)
def model(cli, paper_file, monkeypatch):
    monkeypatch.setenv("CHUNKPARSE_MODEL", str(paper_file))


def corpus(files):
    for name, data in files.items():
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).write_bytes(data)


@pytest.mark.parametrize("kind", [None, "zip", "tar", "gztar", "xztar"])
@pytest.mark.parametrize(
    "command", ["parse --format json", "chunk --format json", "explain --json"]
)
def test_folders_and_archives(cli, kind, command):
    stray = {"README.md": b"Not this.", ".DS_Store": b"\0\0\1", "z.pdf": b"%PDF-1.4\n\xe2\xe3"}
    corpus({"b/c.txt.gz": gzip.compress("Café".encode("utf-16")), "a.txt": b" No end", **stray})
    result = cli(*command.split(), shutil.make_archive("in", kind, "in") if kind else "in")
    found = [json.loads(line) for line in result.out.splitlines()]
    assert [(Path(o["file"]).name, o["tokens"], o["offsets"][0]) for o in found] == [
        ("a.txt", ["No", "end"], [1, 3]),
        ("c.txt.gz", ["Café"], [0, 4]),
    ]
    assert all(name in result.err for name in stray)


@pytest.mark.parametrize(("mode", "data"), [("trees", b"(S (NN a))"), ("conll", b"a NN B-NP")])
def test_prose_beside_annotated_files_is_passed_over(cli, mode, data):
    corpus({"a": data, "notes.txt": b"Some words about this corpus.\n"})
    result = cli("parse", "in", "--input", mode)
    assert (result.status, result.out.count("\n"), "notes.txt" in result.err) == (0, 1, True)


def test_a_folder_with_nothing_to_read(cli):
    corpus({"README": b"Empty."})
    result = cli("parse", "in")
    assert (result.status, "in: no file here is --input text" in result.err) == (1, True)


def test_one_bad_file_need_not_lose_the_batch(cli):
    corpus({"a.txt": b"Rain.", "b.gz": gzip.compress(b"Fog.")[:-9], "c.txt": b"Snow."})
    stopped = cli("parse", "in", "--format", "svg")
    assert (stopped.status, "b.gz: cannot be unpacked" in stopped.err) == (1, True)
    assert "Rain" in ElementTree.fromstring(stopped.out).itertext()
    skipped = cli("parse", "in", "--skip-bad")
    assert (skipped.status, "Snow" in skipped.out, "b.gz" in skipped.err) == (0, True, True)


@pytest.mark.parametrize("command", ["parse", "chunk", "explain"])
def test_no_file_of_an_input_folder_is_overwritten(cli, command):
    corpus({"a.txt": b"Rain."})
    assert cli(command, "in", "-o", "in/a.txt").status == 2
    assert Path("in/a.txt").read_bytes() == b"Rain."
    assert cli(command, "in", "-o", "in/new.txt").status == 0
    assert Path("in/new.txt").read_text("utf-8") == cli(command, "in/a.txt").out


@pytest.mark.parametrize(
    ("mode", "data", "status", "message"),
    [
        ("text", b"PK\x03\x04\x14", 1, "<stdin>: this is not a text file"),
        ("text", b"( (S (NP (NN a))))", 0, "add --input trees"),
        ("conll", b"# text = a\n1\ta\tb\tc\td\te\tf\tg\th\ti\n", 1, ":2: the first column"),
        ("trees", b"(S (NN a))\n(S (NN a)\n", 1, ":2: the tree that starts here is cut off"),
    ],
)
def test_input_of_the_wrong_kind(cli, mode, data, status, message):
    result = cli("parse", "--input", mode, stdin=data)
    assert (result.status, message in result.err) == (status, True)
