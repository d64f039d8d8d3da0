"""What differs on Windows and macOS, as far as Linux can stand in for them."""

import errno
import io
import os
import sys
from importlib import metadata
from pathlib import Path

import pytest

import chunkparse
from chunkparse.cli.main import run
from chunkparse.support import files, machine, platforms
from chunkparse.support.libraries import library_advice


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)


def test_wildcards_are_expanded_and_patterns_are_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NP", "changed")
    for name in ("b.txt", "a.txt", "c[1].mrg", "datat"):
        Path(name).touch()
    kept = ["NP $$ VP", "$NP", "%NP%", "@NP %% x", "*", "/.*/", "dat[a]t", "*.csv"]
    expanded = platforms.with_wildcards_expanded(["search", *kept, "*.txt", "c[1].*"])
    assert expanded == ["search", *kept, "a.txt", "b.txt", "c[1].mrg"]
    assert len(platforms.with_wildcards_expanded(["parse", "*"])) == 5
    assert platforms.with_wildcards_expanded(["~/a"]) != ["~/a"]


def test_the_program_gets_its_arguments_so(windows, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VP", "PP")
    Path("a.mrg").write_text("(S (NP (NN Fog)) (ADVP (RB soon)) (VP (VBD came)))")
    monkeypatch.setattr(sys, "argv", ["chunkparse", "search", "NP $VP", "*.mrg", "--count"])
    assert (run(), capsys.readouterr().out) == (0, "1\n")


def test_advice_fits_the_system(windows):
    assert platforms.install_command("pdf") == 'pip install "chunkparse[pdf]"'
    assert "Ctrl-Z" in platforms.end_of_input_keys()


def test_free_memory_is_known_off_linux(monkeypatch, tmp_path):
    psutil = pytest.importorskip("psutil")
    monkeypatch.setattr(machine, "_IS_LINUX", False)
    monkeypatch.setattr(machine, "_SYSTEM", tmp_path)
    assert 0 < machine.free_memory() <= psutil.virtual_memory().total


def test_an_invalid_argument_from_a_pipe_is_a_closed_pipe(windows, tmp_path):
    reader, writer = os.pipe()
    for file, expected in [(writer, errno.EPIPE), (tmp_path / "a", errno.EINVAL)]:
        output = files.NamedOutput(file, "w", "it")
        with output, pytest.raises(OSError, match="it") as raised, output.naming_faults():
            raise OSError(errno.EINVAL, "Invalid argument")
        assert raised.value.errno == expected
    os.close(reader)
    os.close(writer)


def test_an_output_that_is_open_elsewhere_is_kept_under_another_name(cli, demo, monkeypatch):
    replace = Path.replace

    def replace_unless_open(draft, target):
        if target.name == "table.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    for name in ("table.csv", "table-1.csv"):
        Path(name).write_text("old")
    monkeypatch.setattr(Path, "replace", replace_unless_open)
    monkeypatch.setattr(files, "_WAITS", (0,))
    result = cli("measure", demo / "test.mrg", "--csv", "table.csv", "--matches", "matches.csv")
    assert result.status == 1 and "table-2.csv instead" in result.err
    written = {path.name: path.read_text()[:4] for path in Path().iterdir()}
    expected = {"table.csv": "old", "table-1.csv": "old", "table-2.csv": "file"}
    assert written == expected | {"matches.csv": "patt"}


def test_a_full_disk_names_the_path(cli, demo, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    result = cli("convert", demo / "test.mrg", "-o", "trees.mrg")
    assert result.status == 1 and "error: trees.mrg: No space left on device. Free" in result.err
    assert not list(Path().iterdir())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_a_write_that_fails_names_the_path():
    with pytest.raises(OSError, match="/dev/full"), files.atomic_write("/dev/full") as stream:
        stream.write(bytes(2 * io.DEFAULT_BUFFER_SIZE))


@pytest.fixture
def old_numpy(monkeypatch):
    declared = ["numpy>=99", "scipy>=1", "absent>=1; extra == 'pdf'"]
    monkeypatch.setattr(metadata, "requires", lambda name: declared)


def test_an_unfit_library_is_named_and_the_model_is_not_called_damaged(
    old_numpy, paper_file, monkeypatch
):
    assert library_advice().endswith('too old or too new. Run: pip install "numpy>=99"')

    def changed(*arguments):
        raise TypeError("it takes other arguments now")

    monkeypatch.setattr("chunkparse.models.archive._read", changed)
    with pytest.raises(chunkparse.ChunkparseError, match="may be whole: numpy"):
        chunkparse.load(paper_file)


def test_a_library_that_does_not_import_is_named_with_no_traceback(old_numpy, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "chunkparse.pipeline.reader", None)
    result = cli("parse", stdin="Fog came.")
    assert result.status == 1 and "The likely cause is that numpy" in result.err


def test_a_tokeniser_that_the_library_cannot_read_is_no_damage(monkeypatch):
    class OtherVersion:
        @staticmethod
        def from_str(description):
            raise Exception("data did not match any variant")

    monkeypatch.setattr("tokenizers.Tokenizer", OtherVersion)
    with pytest.raises(chunkparse.ChunkparseError, match=r"library tokenizers \d") as raised:
        chunkparse.load(Path(__file__).parents[1] / "models/released/2/neural.model")
    assert "damaged" not in str(raised.value)
