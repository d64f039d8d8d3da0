import json
import shutil

import numpy as np
import pytest
import safetensors.torch
import torch
from safetensors.numpy import load_file, save_file

from chunkparse import ChunkparseError
from chunkparse.encoder.pretrained.folder import read_pretrained
from tests.tiny_bert import shard, write_tiny_bert


@pytest.fixture
def folder(tiny_bert, tmp_path):
    return shutil.copytree(tiny_bert, tmp_path / "bert")


def configure(folder, **changes):
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps(config | changes))


@pytest.mark.parametrize(("cased", "piece"), [(True, "Ferry"), (False, "ferry")])
def test_the_vocabulary_tells_whether_case_is_kept(tmp_path, cased, piece):
    pieces = read_pretrained(
        write_tiny_bert(tmp_path / "b", ["Ferry"], cased), 1
    ).word_pieces.splitter
    assert [pieces.vocabulary[code] for code in pieces.split("Ferry")] == [piece]


def test_older_names_give_the_same_encoder(folder, tiny_bert):
    arrays = load_file(folder / "model.safetensors")
    older = {
        "bert." + name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta"): array
        for name, array in arrays.items()
    }
    save_file(older, folder / "model.safetensors")
    found, expected = read_pretrained(folder, 1), read_pretrained(tiny_bert, 1)
    assert all(np.array_equal(found.arrays[name], a) for name, a in expected.arrays.items())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: configure(f, model_type="gpt2"), "config.json: model_type is 'gpt2'.* A folder"),
        (lambda f: (f / "tokenizer.json").write_text("{}"), "tokenizer.json: this describes no"),
        (lambda f: configure(f, num_hidden_layers=3), "no weights named encoder.layer.2"),
        (lambda f: configure(f, hidden_size=64), "do not fit config.json"),
        (lambda f: configure(f, hidden_size=None), "hidden_size is missing"),
        (lambda f: (f / "config.json").write_text("{\n,"), "config.json:2: this is not valid"),
        (lambda f: (f / "vocab.txt").write_text("a\n"), "vocab.txt: this is no WordPiece"),
        (lambda f: (f / "model.safetensors").unlink(), "save the model as safetensors"),
        (lambda f: (f / "model.safetensors").write_text("version https"), "Get a whole copy"),
    ],
)
def test_a_faulty_folder_is_refused_with_its_cause(folder, spoil, message):
    spoil(folder)
    with pytest.raises(ChunkparseError, match=message):
        read_pretrained(folder, 1)


def test_weights_in_16_bits_are_read(folder, tiny_bert):
    expected = read_pretrained(tiny_bert, 1).arrays["0.ffn_in.matrix"]
    for kind in (torch.bfloat16, torch.float16):
        tensors = safetensors.torch.load_file(tiny_bert / "model.safetensors")
        narrow = {name: tensor.to(kind) for name, tensor in tensors.items()}
        safetensors.torch.save_file(narrow, folder / "model.safetensors")
        found = read_pretrained(folder, 1).arrays["0.ffn_in.matrix"]
        assert np.array_equal(found, torch.tensor(expected).to(kind).float())


def test_a_vocabulary_with_accents_keeps_them(folder):
    (folder / "vocab.txt").write_text("[UNK]\n[CLS]\n[SEP]\nが\n", "utf-8")
    assert read_pretrained(folder, 1).word_pieces.splitter.split("が") == [3]


def test_sharded_weights_give_the_same_encoder(folder, tiny_bert):
    shard(folder)
    found, expected = read_pretrained(folder, 1), read_pretrained(tiny_bert, 1)
    assert all(np.array_equal(found.arrays[name], a) for name, a in expected.arrays.items())
    (folder / "model-1.safetensors").unlink()
    with pytest.raises(ChunkparseError, match=r"model-1.safetensors: .* lists this file"):
        read_pretrained(folder, 1)
    index = {"weight_map": {"a": "../model.safetensors"}}
    (folder / "model.safetensors.index.json").write_text(json.dumps(index))
    with pytest.raises(ChunkparseError, match="in the same folder"):
        read_pretrained(folder, 1)


@pytest.mark.parametrize("file", ["config.json", "tokenizer_config.json"])
@pytest.mark.parametrize("name", ["BertJapaneseTokenizer", "PhobertTokenizer", "KoBertTokenizer"])
def test_a_tokeniser_with_code_of_its_own_is_refused_by_name(folder, file, name):
    stated = json.loads((folder / file).read_text()) if (folder / file).exists() else {}
    (folder / file).write_text(json.dumps(stated | {"tokenizer_class": name}))
    with pytest.raises(ChunkparseError, match=f"its tokeniser is {name}"):
        read_pretrained(folder, 1)
