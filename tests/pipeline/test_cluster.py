"""Against a real `dask scheduler` and `dask worker`, with every port on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import Mock

import pytest

import chunkparse

distributed = pytest.importorskip("distributed")

ROOT = Path(chunkparse.__file__).parent.parent
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

# Notes each model that reaches a worker. The worker named frail dies of it.
WITNESS = """
import hashlib
import os
from chunkparse.pipeline import cluster

def dask_setup(worker):
    setup = cluster._ModelFile.setup

    def noting(self, worker):
        if worker.name == "frail":
            os._exit(1)
        with open(f"{worker.name}.received", "a") as notes:
            print(hashlib.sha256(self.data).hexdigest(), file=notes)
        setup(self, worker)

    cluster._ModelFile.setup = noting
"""


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def open(self):
        (self.folder / "witness.py").write_text(WITNESS)
        file = self.folder / "scheduler.json"
        self.scheduler = self.dask("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = self.enter_context(distributed.Client(self.address, set_as_default=False))

    def start(self, *arguments, **streams):
        process = subprocess.Popen(
            [sys.executable, "-m", *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""},
            **streams,
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def dask(self, *arguments):
        return self.start("dask", *arguments, *LOOPBACK, stderr=subprocess.DEVNULL)

    def worker(self, name):
        options = ["--no-nanny", "--nthreads", 1, "--preload", "witness.py"]
        return self.dask("worker", self.address, "--name", name, *options)

    def parse(self, *arguments):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        command = ["chunkparse", "parse", "--scheduler", self.address, *arguments]
        return self.start(*command, **pipes, text=True)

    def ask(self, question):
        return self.client.run_on_scheduler(question)

    def tasks(self):
        return self.ask(lambda dask_scheduler: len(dask_scheduler.tasks))

    def models(self):
        names = self.ask(
            lambda dask_scheduler: [*dask_scheduler.worker_plugins, *dask_scheduler.plugins]
        )
        return [name for name in names if name.startswith("chunkparse")]


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as made:
        made.open()
        yield made


def test_a_worker_is_killed_midway_and_another_joins(cli, cluster, paper_file, demo_trees):
    lines = [f"{n} {' '.join(demo_trees[n % 80].tokens)}" * (n % 9 > 0) for n in range(8000)]
    Path("in.txt").write_text("\n".join(lines))
    arguments = ["in.txt", "-m", paper_file, "--input", "tokens", "--format", "json"]
    expected = cli("parse", *arguments, "-j", 1).out

    doomed = cluster.worker("doomed")
    cluster.client.wait_for_workers(1, timeout=60)
    command = cluster.parse(*arguments)
    out = command.stdout.readline()
    # The command now waits for its reader, a few batches into many.
    wait_until(lambda: not cluster.tasks())
    assert cluster.ask(lambda dask_scheduler: dask_scheduler.n_tasks) <= 4
    doomed.send_signal(signal.SIGSTOP)  # so that it is sure to die with work in hand
    out += "".join(command.stdout.readline() for _ in range(300))
    wait_until(lambda: any(cluster.client.processing().values()))
    doomed.kill()
    cluster.worker("late")
    out += command.stdout.read()
    assert command.wait() == 0
    assert out == expected
    assert "Traceback" not in command.stderr.read()

    digest = json.loads(cli("info", paper_file, "--json").out)["sha256"]
    for name in ("doomed", "late"):
        assert Path(f"{name}.received").read_text().split() == [digest]
    wait_until(lambda: not cluster.models())


def test_a_worker_dies_while_the_model_is_handed_out(cli, cluster, paper_file):
    frail = cluster.worker("frail")
    cluster.worker("sound")
    cluster.client.wait_for_workers(2, timeout=60)
    arguments, text = ["parse", "-m", paper_file], "Rain fell."
    result = cli(*arguments, "--scheduler", cluster.address, stdin=text)
    assert (result.status, result.out) == (0, cli(*arguments, stdin=text).out)
    assert frail.wait(30) == 1


def test_a_worker_that_stays_out_of_reach_is_no_lost_scheduler(monkeypatch):
    from chunkparse.pipeline import cluster

    client = Mock(status="running")
    client.nthreads.return_value = {"worker": 1}
    client.register_plugin.side_effect = [None, *[OSError()] * 3]
    monkeypatch.setattr(cluster, "_RECOUNT_SECONDS", 0)
    with pytest.raises(chunkparse.ChunkparseError, match="cannot send the model to one of its"):
        cluster.Cluster(client, "mock", print).share(b"", print)


def test_evaluate_a_conversation_and_the_loss_of_either_end(cli, cluster, paper_file, demo):
    impatient, command = (cluster.parse("-m", paper_file, "--input", "lines") for _ in range(2))
    for waiting in (impatient, command):
        print("Rain fell.", file=waiting.stdin, flush=True)
        assert "has no worker. Waiting" in waiting.stderr.readline()
    impatient.send_signal(signal.SIGINT)
    assert (impatient.wait(30), impatient.stderr.read().strip()) == (130, "")
    wait_until(lambda: len(cluster.models()) == 2)  # the other command's file and its sweeper
    cluster.worker("only")
    assert command.stdout.readline() == cli("parse", "-m", paper_file, stdin="Rain fell.").out
    assert cluster.models()
    command.kill()
    wait_until(lambda: not cluster.models())

    other = ROOT / "tests/models/released/1/linear.model"
    remote = ["--scheduler", cluster.address]
    arguments = ["evaluate", demo / "test.mrg", "-m", paper_file, "-m", other, "--json"]
    here, there = (json.loads(cli(*arguments, *more).out) for more in ([], remote))
    for result in (*here, *there):
        del result["sentences_per_second"]
    assert here == there
    assert len(Path("only.received").read_text().split()) == 3
    arguments, text = ["parse", "-m", other, "--kbest", 3], "The cook saw a boat in the fog."
    assert cli(*arguments, *remote, stdin=text).out == cli(*arguments, stdin=text).out

    command = cluster.parse("-m", paper_file, "--input", "lines")
    print("Rain fell.", file=command.stdin, flush=True)
    assert command.stdout.readline()
    cluster.client.close()
    cluster.scheduler.kill()
    _, err = command.communicate("Snow fell.\n", timeout=60)
    assert command.returncode == 1
    assert (
        err == f"error: {cluster.address}: the scheduler was lost. Start it, and run this again.\n"
    )


def test_an_address_where_nothing_listens(cli, paper_file, monkeypatch):
    monkeypatch.setattr("chunkparse.pipeline.cluster.CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        result = cli("parse", "-m", paper_file, "--scheduler", address, "-o", "out", stdin="Hi.")
    assert result.status == 1
    assert f"no Dask scheduler answered at {address}" in result.err
    assert not Path("out").exists()


@pytest.mark.parametrize("address", ["", "127.0.0.1:port", "pigeon://127.0.0.1:1"])
def test_what_is_no_address(cli, paper_file, address):
    result = cli("parse", "-m", paper_file, "--scheduler", address, stdin="Hi.")
    assert result.status == 2
    assert "tcp://HOST:PORT" in result.err


def test_without_dask(cli, paper_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli("parse", "-m", paper_file, "--scheduler", "127.0.0.1:1")
    assert "pip install 'chunkparse[dask]'" in result.err
