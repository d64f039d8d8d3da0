import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from chunkparse.kernels.compiled import source_digest
from chunkparse.support.threads import thread_count

ROOT = Path(__file__).parents[2]
PROGRAM = """
import logging, sys
from chunkparse.kernels.compiled import kernel

logging.basicConfig(stream=sys.stdout, level=logging.INFO, format="%(message)s")

def doubled(value):
    return 2 * value

doubled.__module__ = __name__ = "chunkparse.example"
sys.modules[__name__] = sys.modules["__main__"]
print(kernel(doubled)(21))
"""


@pytest.fixture
def program(tmp_path):
    """Runs a kernel in a new process, and gives the first word of each line that it prints."""

    def run(source=PROGRAM, **variables):
        (tmp_path / "program.py").write_text(source)
        variables = os.environ | {"PYTHONPATH": str(ROOT), **variables}
        command = [sys.executable, "program.py"]
        out = subprocess.check_output(command, cwd=tmp_path, env=variables, text=True)
        return [line.split()[0] for line in out.splitlines()]

    return run


def test_compiling_is_announced_and_happens_once(program, tmp_path):
    assert program(NUMBA_CACHE_DIR=str(tmp_path / "cache")) == ["Compiling", "42"]
    assert {path.suffix for path in tmp_path.glob("cache/*/*")} == {".nbi", ".nbc", ".crc"}
    assert program(NUMBA_CACHE_DIR=str(tmp_path / "cache")) == ["42"]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda d: d[:-99] + bytes(9) + d[-90:]])
def test_a_damaged_cache_is_compiled_again_and_mended(program, tmp_path, suffix, damage):
    cache = str(tmp_path / "cache")
    program(NUMBA_CACHE_DIR=cache)
    (file,) = tmp_path.glob(f"cache/*/*{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [program(NUMBA_CACHE_DIR=cache) for _ in range(2)] == [["Compiling", "42"], ["42"]]


def test_a_cache_that_cannot_grow_gets_a_warning(program, tmp_path):
    limited = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))" + PROGRAM
    cache = str(tmp_path / "cache")
    assert program(limited, NUMBA_CACHE_DIR=cache) == ["Compiling", "warning:", "42"]
    assert program(NUMBA_CACHE_DIR=cache) == ["Compiling", "42"]


def test_a_kernel_runs_where_no_cache_folder_can_be_made(program, tmp_path):
    # A file in the folder's place stops even root, which ignores permissions.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    places = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(blocked))
    assert program(**places) == ["Compiling", "42"]
    assert not list(tmp_path.rglob("*.nbi"))


def test_an_edit_of_an_imported_module_changes_the_caches_name(tmp_path, monkeypatch):
    def digest(callee):
        sources = {
            "outer": "import numba\nfrom chunkparse import middle as m\n",
            "middle": "import numba\nfrom chunkparse.inner import (\n    STEP,\n)\n",
            "inner": f"import numba\nSTEP = {callee}\n",
        }
        for name, source in sources.items():
            (path := tmp_path / f"{name}.py").write_text(source)
            monkeypatch.setitem(sys.modules, f"chunkparse.{name}", SimpleNamespace(__file__=path))
        source_digest.cache_clear()
        return source_digest("chunkparse.outer")

    assert digest(1) != digest(2) == digest(2)


@pytest.mark.skipif(thread_count(None) == 1, reason="one core gets no helper")
def test_a_helper_runs_only_when_there_is_something_to_compile(program, tmp_path):
    (tmp_path / "helper.py").write_text("def touch(): open('helped', 'w').close()")
    asking = "from chunkparse.kernels.compiling import compile_alongside as c; c('helper', 'touch')"
    waiting = """
import os, time
for _ in range(int(os.environ["TENTHS"])):
    time.sleep(0 if os.path.exists("helped") else 0.1)
"""
    source, cache = asking + PROGRAM + waiting, str(tmp_path / "cache")
    assert program(source, NUMBA_CACHE_DIR=cache, TENTHS="300") == ["Compiling", "42"]
    (tmp_path / "helped").unlink()
    assert program(source, NUMBA_CACHE_DIR=cache, TENTHS="5") == ["42"]
    assert not (tmp_path / "helped").exists()
