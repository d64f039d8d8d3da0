import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import astuple
from itertools import cycle, islice
from pathlib import Path

import pytest
from hypothesis import given

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.models.model import from_bytes, row_of, to_bytes
from chunkparse.models.row_file import row_from_bytes
from chunkparse.support import threads
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.workers import pool as workers
from chunkparse.workers.batches import trees_of_batch
from chunkparse.workers.calls import pack
from tests.strategies import ANY_TOKEN, trees

RELEASED = sorted(Path(__file__).parents[1].glob("models/released/*/*.model"))
NVN = Path(__file__).parents[1] / "models/released/1/nvn.model"


def sentences_of(path):
    return [tree.tokens for tree in chunkparse.read_treebank(path.with_suffix(".parses"))]


def whole(found):
    """With heads, confidences and details, which `==` leaves out."""
    return list(map(astuple, found))


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def wait_until(holds):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as spawned:
        yield spawned


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_every_engine_works_in_a_users_threads_and_spawned_processes(path, pool):
    model, sentences = chunkparse.load(path), sentences_of(path)
    with ThreadPoolExecutor(4) as running:  # first, so that whatever is lazy is raced for
        threaded = whole(running.map(model.parse, sentences * 4))
    expected = whole(model.parse_many(sentences))
    assert threaded == expected * 4
    assert whole(pool.map(model.parse, sentences)) == expected


def test_a_model_travels_as_its_file(paper, paper_file):
    assert to_bytes(paper) == paper_file.read_bytes()
    assert len(pickle.dumps(paper)) < len(to_bytes(paper)) + 200
    with pytest.raises(ChunkparseError, match="cut off"):
        from_bytes(to_bytes(paper)[:999])


@given(trees(ANY_TOKEN))
def test_packing_equals_pickling(made):
    assert astuple(pickle.loads(pack(made))) == astuple(pickle.loads(pickle.dumps(made)))


def test_short_input_and_compiled_engines_start_no_process(paper, monkeypatch):
    model = chunkparse.load(NVN)
    list(model.parse_many(sentences_of(NVN) * 5, jobs=2))
    assert not model._executor.pool._started
    monkeypatch.setattr(workers, "START_SECONDS", 1e-9)
    list(paper.parse_many([["Rain", "fell"]] * 3000, jobs=2))
    assert paper._executor.pool is None


def test_children_do_the_work_may_die_and_end_with_the_model(monkeypatch, caplog):
    monkeypatch.setattr(workers, "START_SECONDS", 1e-9)
    model = chunkparse.load(NVN)
    sentences = [*sentences_of(NVN), ()] * 30
    expected, chunks = whole(model.parse_many(sentences)), whole(model.chunk_many(sentences))

    def both_have_joined():
        assert whole(model.parse_many(sentences, jobs=2)) == expected
        return model._executor.pool._ready == 2

    wait_until(both_have_joined)
    with monkeypatch.context() as here:
        here.setattr(type(model.engine), "parse_batch", None)
        assert whole(model.parse_many(sentences, jobs=2)) == expected
        assert whole(model.chunk_many(sentences, jobs=2)) == chunks

    first, second = (child.process.pid for child in model._executor.pool.children)
    parsed = model.parse_many(sentences, jobs=2)
    start = list(islice(parsed, 50))
    os.kill(first, signal.SIGKILL)
    assert whole([*start, *parsed]) == expected
    assert alive(second)
    assert "killed by signal 9" in caplog.text
    model = parsed = None
    wait_until(lambda: gc.collect() >= 0 and not alive(second))


def test_a_fault_in_a_child_is_logged_and_raised_here(paper, monkeypatch, caplog):
    monkeypatch.setattr(workers, "START_SECONDS", 1e-9)
    children = workers.WorkerPool(
        2, lambda: to_bytes(paper), row_from_bytes, lambda call, batch: call(row_of(paper), batch)
    )
    children.start_at_once()
    batch = Batch([paper._sentence("Rain fell.")], ParseOptions())
    wait_until(lambda: children.answer(trees_of_batch, batch) and children._ready)
    with pytest.raises(AttributeError, match="absent"):
        children.answer(getattr, "absent")
    assert "A worker process failed (AttributeError:" in caplog.text
    assert children.answer(trees_of_batch, batch) == [[paper.parse("Rain fell.")]]


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="needs Linux")
def test_ctrl_c_ends_the_command_and_its_children_quietly(tmp_path):
    lines = islice(cycle(map(" ".join, sentences_of(NVN))), 1_000_000)
    (tmp_path / "in").write_text("\n".join(lines), "utf-8")
    arguments = ["parse", tmp_path / "in", "-m", NVN, "--input", "tokens", "-j", "2"]
    with subprocess.Popen(
        [sys.executable, "-m", "chunkparse", *arguments],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as command:

        def children():
            found = []
            for status in Path("/proc").glob("[0-9]*/stat"):
                try:
                    if int(status.read_text().rpartition(") ")[2].split()[1]) == command.pid:
                        found.append(status.parent.name)
                except OSError:
                    continue
            return found

        try:
            wait_until(children)
            started = children()
            os.killpg(command.pid, signal.SIGINT)
            assert command.communicate(timeout=60)[1].strip() == b""
        finally:
            command.kill()
    assert command.returncode == 130
    wait_until(lambda: not any(map(alive, started)))


def test_a_child_that_cannot_start_is_logged(monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(workers, "START_SECONDS", 1e-9)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    model, sentences = chunkparse.load(NVN), sentences_of(NVN) * 100
    assert list(model.parse_many(sentences, jobs=2)) == list(model.parse_many(sentences))
    wait_until(lambda: "A worker process could not start" in caplog.text)


@pytest.mark.parametrize(("free", "started"), [(1e8, 0), (5e8, 1), (1e12, 2)])
def test_no_more_children_start_than_the_memory_and_the_cores_hold(free, started, monkeypatch):
    monkeypatch.setattr(workers, "free_memory", lambda: free)
    monkeypatch.setattr(workers, "start_child", lambda log: None)
    monkeypatch.setattr(threads, "usable_cores", lambda: 2)
    children = workers.WorkerPool(threads.thread_count(64), bytes, print, lambda call, n: call(n))
    children.start_at_once()
    assert (children.answer(abs, -3), children._started) == (3, started)
