"""A BERT with random weights, in the Hugging Face layout."""

import json
import string

import numpy as np

HIDDEN, INNER, LAYERS, HEADS, POSITIONS = 32, 48, 2, 4, 64


def write_tiny_bert(folder, words=(), cased=False):
    from safetensors.numpy import save_file

    letters = (string.ascii_letters if cased else string.ascii_lowercase) + string.digits
    whole = sorted({word if cased else word.lower() for word in words if word[1:].isalpha()})
    vocabulary = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", *string.punctuation, *letters, *whole]
    vocabulary += [f"##{letter}" for letter in letters]
    dense = {"intermediate.dense": (INNER, HIDDEN), "output.dense": (HIDDEN, INNER)}
    for part in ("self.query", "self.key", "self.value", "output.dense"):
        dense[f"attention.{part}"] = (HIDDEN, HIDDEN)
    random = np.random.RandomState(0)
    tables = {"word": len(vocabulary), "position": POSITIONS, "token_type": 2}
    arrays = {
        f"embeddings.{n}_embeddings.weight": random.randn(s, HIDDEN) for n, s in tables.items()
    }
    norms = ["embeddings"]
    for layer in (f"encoder.layer.{number}" for number in range(LAYERS)):
        norms += [f"{layer}.attention.output", f"{layer}.output"]
        for name, shape in dense.items():
            arrays[f"{layer}.{name}.weight"] = random.randn(*shape) * shape[1] ** -0.5
            arrays[f"{layer}.{name}.bias"] = random.randn(shape[0]) * 0.1
    for name in norms:
        arrays[f"{name}.LayerNorm.weight"] = 1 + random.randn(HIDDEN) * 0.1
        arrays[f"{name}.LayerNorm.bias"] = random.randn(HIDDEN) * 0.1
    config = {
        "model_type": "bert",
        "hidden_size": HIDDEN,
        "intermediate_size": INNER,
        "num_hidden_layers": LAYERS,
        "num_attention_heads": HEADS,
        "max_position_embeddings": POSITIONS,
    }
    folder.mkdir(exist_ok=True)
    (folder / "config.json").write_text(json.dumps(config))
    (folder / "vocab.txt").write_text("\n".join(vocabulary) + "\n")
    save_file({n: a.astype(np.float32) for n, a in arrays.items()}, folder / "model.safetensors")
    return folder


def shard(folder):
    """Spread a folder's weights over two files, as `transformers` does for a large model."""
    from safetensors.numpy import load_file, save_file

    arrays = load_file(folder / "model.safetensors")
    (folder / "model.safetensors").unlink()
    places = {name: f"model-{number % 2}.safetensors" for number, name in enumerate(arrays)}
    for file in set(places.values()):
        save_file({name: arrays[name] for name in arrays if places[name] == file}, folder / file)
    (folder / "model.safetensors.index.json").write_text(json.dumps({"weight_map": places}))
