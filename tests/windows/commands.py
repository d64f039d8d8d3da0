"""The installed program, run on Windows as a user runs it.

`make check-windows` runs these under Wine. They are slow, so the name of this file keeps them out
of the other tests. On Windows itself: `pytest tests/windows/commands.py`.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

from chunkparse.support.machine import free_memory

STORY = "The café closed. Its tables were sold by the owner.\n"
SLOW_TEXT = "The old man saw the boy with the telescope in the park.\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder whose name has a space, and a letter beyond ASCII."""
    (tmp_path / "Zoë's essays").mkdir()
    monkeypatch.chdir(tmp_path / "Zoë's essays")
    Path("story.txt").write_text(STORY, "utf-8")


def command(*arguments):
    return [shutil.which("chunkparse"), *map(str, arguments)]


def chunkparse(*arguments, stdin=b"", status=0):
    done = subprocess.run(command(*arguments), input=stdin, capture_output=True, check=False)
    assert done.returncode == status, done.stderr.decode()
    assert b"Traceback" not in done.stderr
    return done.stdout.decode(), done.stderr.decode()


@pytest.fixture(scope="module")
def slow_model(demo, tmp_path_factory):
    """A model that holds the GIL, so that its jobs are processes."""
    path = tmp_path_factory.mktemp("models") / "rcsg.model"
    chunkparse("train", demo.parent / "grammars/english.rcsg", "--recipe", "rcsg", "-o", path)
    return path


def test_a_file_and_a_pipe_give_the_same_utf8_with_line_feeds():
    trees, _ = chunkparse("parse", "story.txt")
    assert "(NN café)" in trees and trees.count("\n") == 2 and "\r" not in trees
    assert chunkparse("parse", stdin=STORY.encode("utf-16"))[0] == trees
    assert "┌" in chunkparse("parse", "story.txt", "-m", "english-fast", "--format", "pretty")[0]


def test_training_and_scoring(demo):
    chunkparse("train", demo / "train.mrg", "--recipe", "linear", "-o", "my.model", "--jobs", 2)
    scores, _ = chunkparse("evaluate", demo / "test.mrg", "-m", "my.model", "--report", "r.html")
    assert "F1" in scores and "<svg" in Path("r.html").read_text("utf-8")
    assert "(NP " in chunkparse("parse", "story.txt", "-m", "my.model")[0]


def test_wildcards_are_expanded_and_a_pattern_is_not(monkeypatch):
    monkeypatch.setenv("VP", "PP")
    for name in ("a.mrg", "b.mrg"):
        Path(name).write_text("(S (NP (NN Fog)) (ADVP (RB 5%%)) (VP (VBD came)))")
    assert chunkparse("search", "NP $VP", "*.mrg", "--count")[0] == "2\n"
    assert chunkparse("search", "RB < /^5%%$/", "*.mrg", "--count")[0] == "2\n"


def test_the_cache_gives_the_same_table():
    measure = ("measure", "story.txt", "-m", "english-fast", "--cache", "parses.db", "--csv", "-")
    first, _ = chunkparse(*measure)
    assert Path("parses.db").stat().st_size and chunkparse(*measure)[0] == first
    Path("parses.db").unlink()  # no process still holds it


def test_a_workbook_is_written_and_read_and_one_that_is_open_loses_nothing():
    measure = ("measure", "story.txt", "-m", "english-fast", "--by", "sentence", "--xlsx", "a.xlsx")
    Path("a.xlsx").write_bytes(b"old")
    with Path("a.xlsx").open("rb"):
        _, said = chunkparse(*measure, status=1)
    assert "a-1.xlsx instead" in said and Path("a.xlsx").read_bytes() == b"old"
    assert "(NN café)" in chunkparse("parse", "a-1.xlsx", "-m", "english-fast")[0]


def test_a_closed_pipe_ends_quietly(demo):
    Path("many.mrg").write_bytes((demo / "train.mrg").read_bytes() * 30)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command("search", "NP", "many.mrg", "-j", 1), **pipes) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_free_memory_is_known():
    assert 0 < free_memory() < float("inf")


def test_two_workers_give_what_one_does(slow_model):
    import psutil

    Path("long.txt").write_text(SLOW_TEXT * 12_000)
    parse = ["parse", "long.txt", "-m", slow_model, "--jobs", "2", "-o", "trees.mrg"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    workers = set()
    with subprocess.Popen([sys.executable, "-m", "chunkparse", *parse], **pipes) as process:
        while len(workers) < 2 and process.poll() is None:
            workers |= {child.pid for child in psutil.Process(process.pid).children()}
            time.sleep(0.2)
        assert process.communicate() == (b"", b"")
    assert len(workers) == 2
    one, _ = chunkparse("parse", "-m", slow_model, "--jobs", 1, stdin=SLOW_TEXT.encode())
    assert Path("trees.mrg").read_text().splitlines() == one.splitlines() * 12_000


# Ctrl-C goes to every process of a console. So this gets a console of its own, starts the command
# in it, and presses the keys once that has workers.
PRESSING_CTRL_C = """
import json, os, signal, subprocess, sys, time, psutil
signal.signal(signal.SIGINT, lambda *_: None)
process = subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stderr=subprocess.PIPE)
workers = []
while len(workers) < 2 and process.poll() is None:
    time.sleep(0.5)
    workers = [child for child in psutil.Process(process.pid).children() if child.cpu_times().user]
os.kill(0, signal.CTRL_C_EVENT)
try:
    said = process.communicate(timeout=60)[1].decode()
finally:
    process.kill()
print(json.dumps([process.returncode, said, len(psutil.wait_procs(workers, 20)[1])]))
"""


def test_ctrl_c_ends_the_command_and_its_workers_quietly(slow_model):
    Path("long.txt").write_text(SLOW_TEXT * 200_000)
    parse = ["parse", "long.txt", "-m", slow_model, "--jobs", "2", "-o", "trees.mrg"]
    done = subprocess.run(
        [sys.executable, "-c", PRESSING_CTRL_C, sys.executable, "-m", "chunkparse", *parse],
        input=b"",
        capture_output=True,
        creationflags=subprocess.CREATE_NO_WINDOW,
        check=False,
        timeout=600,
    )
    assert done.stdout, done.stderr.decode()
    assert json.loads(done.stdout) == [130, "", 0]
    assert sorted(os.listdir()) == ["long.txt", "story.txt"]  # noqa: PTH208


def test_the_server_gives_its_page_and_answers_as_corenlp():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    serve = ["serve", "story.txt", "-m", "english-fast", "--port", str(port), "--no-browser"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "chunkparse", *serve], **pipes) as process:
        try:
            page = b""
            while not page and process.poll() is None:
                try:
                    page = opener.open(f"http://127.0.0.1:{port}/", timeout=300).read()
                except OSError:
                    time.sleep(0.5)
            assert b"<html" in page.lower(), process.stderr.read().decode()
            answer = opener.open(f"http://127.0.0.1:{port}/", STORY.encode(), timeout=300)
            assert "(NN café)" in json.load(answer)["sentences"][0]["parse"]
        finally:
            process.kill()
