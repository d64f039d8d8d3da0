"""The download and the merge of english-large, on a tiny stand-in for it."""

import hashlib
import json
import shutil

import numpy as np
import pytest

import chunkparse
from chunkparse.encoder.difference import difference_state, merged
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.models import large
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.support.state import StateReader
from tests.fake_hub import COMMIT, fake_hub, run_python

PROGRAM = """
import json, sys
from pathlib import Path
sys.modules["torch"] = None
import chunkparse
from chunkparse.models import large

try:
    path = large.merged_file(Path(sys.argv[1]), large.HubWeights(*json.loads(sys.argv[2])))
    print(chunkparse.load(path).engine.encoder_weights.arrays["1.ffn_in.bias"][0], path)
except chunkparse.ChunkparseError as error:
    print(error)
"""


@pytest.fixture(scope="module")
def tuned():
    random = np.random.RandomState(0)
    shapes = {"1.ffn_in.up": (48, 3), "1.ffn_in.down": (3, 32), "boundary.matrix": (512, 64)}
    arrays = {name: random.randn(*shape).astype(np.float32) / 9 for name, shape in shapes.items()}
    return arrays | {"1.ffn_in.bias": np.full(48, 0.25, np.float32)}


@pytest.fixture
def difference(tuned, neural_file, tmp_path):
    state = read_archive(neural_file)
    del state["engine"]["encoder"]
    state["engine"]["encoder_difference"] = difference_state(tuned, {})
    write_archive(tmp_path / "large.model", state)
    return tmp_path / "large.model"


def test_a_merged_difference_is_the_tuned_encoder(tuned, tiny_bert):
    base, scales = read_pretrained(tiny_bert, 1), {"1.ffn_in": np.linspace(0.5, 2, 32, dtype="f")}
    found = merged(base, StateReader(difference_state(tuned, scales)))
    assert found.input_scales.keys() == scales.keys()
    for name, expected in base.with_changes(tuned).arrays.items():
        assert np.linalg.norm(found.floats()[name] - expected) <= 0.025 * np.linalg.norm(expected)
    assert np.abs(found.floats()["1.ffn_in.matrix"] - base.arrays["1.ffn_in.matrix"]).max() > 0.05


def test_the_first_use_downloads_checks_and_keeps_it(difference, tiny_bert, tmp_path):
    served = shutil.copytree(tiny_bert, tmp_path / "served")
    hashes = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in served.iterdir()}
    base, cache = json.dumps(["our/tiny", COMMIT, 7, hashes]), tmp_path / "cache"

    def use(**variables):
        variables["XDG_CACHE_HOME"] = str(cache)
        return run_python(PROGRAM, address, tmp_path, difference, base, **variables)

    with fake_hub({"our/tiny": served}) as (address, asked):
        assert "save it whole" in use(HF_HUB_OFFLINE="1").stdout
        (served / "vocab.txt").write_text("another\n")
        assert "does not have the SHA-256" in use().stdout
        assert not list(cache.rglob("*.model"))
        shutil.copy(tiny_bert / "vocab.txt", served)
        first = use()
        assert "downloads our/tiny (7 MB)" in first.stderr
        assert first.stdout.startswith("0.25"), first.stdout + first.stderr
        (kept,) = (cache / "chunkparse").iterdir()
        assert first.stdout == f"0.25 {kept}\n"
        whole, asked[:] = kept.read_bytes(), []
        kept.write_bytes(whole[:9999] + b"damage" + whole[10005:])
        assert (use().stdout, kept.read_bytes()) == (first.stdout, whole)
        shutil.rmtree(tmp_path / "hub")
        later = use()
        assert (later.stdout, later.stderr, asked) == (first.stdout, "", [])


def test_no_other_file_can_start_a_download(difference):
    with pytest.raises(chunkparse.ChunkparseError, match="Ask for english-large by its name"):
        chunkparse.load(difference)


def test_a_difference_can_only_start_from_listed_weights(difference, monkeypatch, tmp_path):
    state = read_archive(difference)
    assert large.base_of(state, difference) == large.ROBERTA_BASE
    state["engine"]["encoder_difference"]["base"] = "FacebookAI/xlm-roberta-base"
    assert large.base_of(state, difference) == large.XLM_ROBERTA_BASE
    state["engine"]["encoder_difference"]["base"] = "someone/else"
    write_archive(difference, state)
    monkeypatch.setattr(large, "cache_folder", lambda: tmp_path)
    with pytest.raises(chunkparse.ChunkparseError, match=r"someone/else.* only downloads"):
        large.merged_file(difference)
