import json
import shutil

from tests.fake_hub import fake_hub, run_python
from tests.tiny_bert import shard

PROGRAM = """
import sys
from pathlib import Path
from chunkparse import ChunkparseError
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.models.pretrained import EncoderLocation

for name in sys.argv[1:]:
    try:
        print(read_pretrained(EncoderLocation.of(name, Path("/nowhere"))(), 1).layers, "layers")
    except ChunkparseError as error:
        print(error)
"""


def test_a_download_its_faults_and_its_cache(tiny_bert, tmp_path):
    pickled, other = (shutil.copytree(tiny_bert, tmp_path / n) for n in ("pickled", "other"))
    (pickled / "model.safetensors").rename(pickled / "pytorch_model.bin")
    (tiny := shutil.copytree(tiny_bert, tmp_path / "tiny")).joinpath("modeling.py").write_text("1")
    (other / "config.json").write_text(json.dumps({"model_type": "t5"}))
    folders = {"our/tiny": tiny, "our/pickled": pickled, "our/other": other}
    expected = {
        "our/tiny": "2 layers",
        "our/pickled": "has no model.safetensors. Pickled weights can run code",
        "our/other": "our/other: model_type is 't5'",
        "our/tinny": "no public model of this name",
        "gated/model": "is gated",
    }
    with fake_hub(folders) as (address, asked):
        done = run_python(PROGRAM, address, tmp_path, *expected)
    lines = done.stdout.splitlines()
    assert len(lines) == len(expected), done.stderr
    for line, wanted in zip(lines, expected.values(), strict=True):
        assert wanted in line and (wanted == "2 layers" or "A folder needs" in line)
    assert not [file for _, _, file in asked if file.endswith((".bin", ".py"))]
    assert {file for _, name, file in asked if name == "our/other"} == {"config.json"}

    # Its makers have since added safetensors, in shards.
    (pickled / "pytorch_model.bin").rename(pickled / "model.safetensors")
    shard(pickled)
    with fake_hub(folders) as (address, asked):
        done = run_python(PROGRAM, address, tmp_path, "our/pickled", "our/tiny")
    assert done.stdout.splitlines() == ["2 layers"] * 2, done.stderr
    assert "our/tiny" not in {name for _, name, _ in asked}

    offline = run_python(PROGRAM, address, tmp_path, "our/tiny", "our/new", HF_HUB_OFFLINE="1")
    cached, new = offline.stdout.splitlines()
    assert cached == "2 layers"
    assert "could not be fetched" in new and "A folder needs" in new
