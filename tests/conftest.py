import io
import os
import signal
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import chunkparse
from chunkparse.cli.main import run
from chunkparse.support.resources import bundled

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Unbuffered output would hide a write that fails only as a command exits.
os.environ.pop("PYTHONUNBUFFERED", None)

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _with_nothing_missing((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _with_nothing_missing((yield))


def _with_nothing_missing(report):
    """Under CI, a test that is skipped for want of a program or a package fails instead."""
    if os.environ.get("CI") and report.skipped and isinstance(report.longrepr, tuple):
        reason = report.longrepr[2]
        if "is not installed" in reason or "could not import" in reason:
            report.outcome, report.longrepr = "failed", f"{reason}. CI must install it."
    return report


@pytest.fixture(scope="session")
def corpora():
    """The folder of real corpora. Tests that ask for it are skipped without one."""
    if not os.environ.get("CHUNKPARSE_CORPORA"):
        pytest.skip("$CHUNKPARSE_CORPORA is not set")
    return Path(os.environ["CHUNKPARSE_CORPORA"]).resolve()


@pytest.fixture(scope="session")
def demo():
    """The folder with the demo's train.mrg and test.mrg."""
    return bundled("data", "demo")


@pytest.fixture(scope="session")
def demo_trees(demo):
    return chunkparse.read_treebank(demo / "train.mrg")


@pytest.fixture(scope="session")
def paper(demo_trees):
    return chunkparse.train(demo_trees, recipe="paper")


@pytest.fixture(scope="session")
def paper_file(paper, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "paper.model"
    paper.save(path)
    return path


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder: cli("parse", "-m", model, stdin="Hello.")."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CHUNKPARSE_MODEL", raising=False)
    monkeypatch.delenv("CHUNKPARSE_TREEBANK", raising=False)

    def call(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        status = run([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def hub():
    """Gives the folder of a model on the Hugging Face hub. Outside CI, no answer means a skip."""
    from chunkparse.encoder.pretrained.hub import download_encoder

    def folder(name):
        try:
            return download_encoder(name)
        except chunkparse.ChunkparseError as error:
            if os.environ.get("CI"):
                raise
            pytest.skip(f"the hub does not answer: {error}")

    return folder


RELEASED = sorted(Path(__file__).with_name("models").glob("released/1/*.model"))


@pytest.fixture(scope="session", params=RELEASED, ids=lambda path: path.stem)
def released(request):
    """The file of each engine's released model in turn."""
    if request.param.stem == "nvn":
        pytest.importorskip("jieba")
    return request.param


@pytest.fixture(scope="session")
def tiny_bert(demo_trees, tmp_path_factory):
    """The folder of an encoder with random weights, which knows the demo's words."""
    from tests.tiny_bert import write_tiny_bert

    words = [token for tree in demo_trees for token in tree.tokens]
    return write_tiny_bert(tmp_path_factory.mktemp("encoders") / "tiny", words)


@pytest.fixture(scope="session")
def neural_file():
    """A model of the recipe neural, made from `tiny_bert` and the demo."""
    return Path(__file__).with_name("models") / "released/1/neural.model"
