"""Reads a pretrained encoder from a folder in the Hugging Face layout.

Only JSON, text and safetensors files are read, so nothing in the folder is ever run.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from safetensors import SafetensorError, deserialize, safe_open

from chunkparse.encoder.pretrained.families import FAMILIES, Family
from chunkparse.encoder.pretrained.layout import (
    LAYOUT,
    SHARD_INDEX,
    WEIGHTS,
    read_json,
    shard_names,
)
from chunkparse.encoder.pretrained.tokenisers import read_splitter
from chunkparse.encoder.weights import LARGEST, MOST_LAYERS, EncoderWeights, array_shapes
from chunkparse.encoder.word_pieces import FEWEST_POSITIONS, SHAPES, WordPieces
from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import InputError

BOUNDARY_WIDTH = 512


class EncoderConfig(NamedTuple):
    """What `config.json` says of the network."""

    family: Family
    positions: int
    layers: int
    hidden: int
    ffn: int
    attention_heads: int
    epsilon: float
    first_position: int


def read_pretrained(folder: Path, seed: int) -> EncoderWeights:
    """The folder's weights in floating point, with a boundary layer that is still random."""
    config = read_config(folder / "config.json")
    splitter = read_splitter(folder)
    files = _weight_files(folder)
    with _tensors(files, config.family) as tensor:
        arrays = _under_our_names(tensor, config)
    arrays["words"] = arrays["words"][: splitter.size]  # some tables are padded
    bound = (2 * config.hidden) ** -0.5
    random = np.random.RandomState(seed)
    arrays["boundary.matrix"] = random.uniform(-bound, bound, (BOUNDARY_WIDTH, 2 * config.hidden))
    arrays["boundary.bias"] = np.zeros(BOUNDARY_WIDTH)
    arrays["shapes"] = np.zeros((SHAPES, config.hidden))
    sizes = (config.positions, config.layers, config.hidden, config.ffn, BOUNDARY_WIDTH)
    for name, shape in array_shapes(splitter.size, *sizes).items():
        array = arrays[name]
        if array.shape != shape or not -LARGEST < array.min() <= array.max() < LARGEST:
            raise InputError(
                f"the weights of {name} do not fit config.json and the vocabulary, or are not "
                "finite. Take all three files from one model.",
                files[0],
            )
    floats = {name: np.asarray(array, np.float32) for name, array in arrays.items()}
    layout = (config.layers, config.attention_heads, config.epsilon)
    return EncoderWeights(WordPieces(splitter), *layout, floats, {})


def read_config(file: Path, shown: object = None) -> EncoderConfig:
    """Check that we can run the network. Messages name the file as `shown`, if that is given."""
    stated = read_json(file)
    shown = shown or file
    kind = stated.get("model_type", "bert")
    if not isinstance(kind, str) or kind not in FAMILIES:
        raise InputError(f"model_type is {kind!r}, a family that we cannot run. {LAYOUT}", shown)
    family = FAMILIES[kind]
    for key, wanted in family.required.items():
        if stated.get(key, wanted) != wanted:
            raise InputError(f"{key} is {stated[key]!r}, not {wanted!r}. {LAYOUT}", shown)
    for key in family.size_keys.values():
        if type(stated.get(key)) is not int or stated[key] < 1:
            raise InputError(f"{key} is missing or is no size. {LAYOUT}", shown)
    sizes = {name: stated[key] for name, key in family.size_keys.items()}
    padding = stated.get("pad_token_id", 1) if family.counts_from_padding else -1
    if type(padding) is not int or padding < -1:
        raise InputError(f"pad_token_id is no code of a piece. {LAYOUT}", shown)
    sizes["positions"] -= padding + 1
    epsilon = stated.get("layer_norm_eps", 1e-12)
    config = EncoderConfig(family, **sizes, epsilon=epsilon, first_position=padding + 1)
    if (
        config.positions < FEWEST_POSITIONS
        or config.layers > MOST_LAYERS
        or config.hidden % config.attention_heads
        or not (isinstance(epsilon, float) and 0 < epsilon < 1)
    ):
        raise InputError(
            f"an encoder needs {FEWEST_POSITIONS} positions or more, at most {MOST_LAYERS} layers, "
            "heads that divide hidden_size, and a layer_norm_eps under 1. Choose another.",
            shown,
        )
    return config


def _weight_files(folder: Path) -> list[Path]:
    """Return the one file of weights, or else its shards."""
    if (folder / WEIGHTS).is_file():
        return [folder / WEIGHTS]
    if not (folder / SHARD_INDEX).is_file():
        raise InputError(
            "there is no such file. Pickled weights (.bin) can run code and are not read, so "
            "save the model as safetensors.",
            folder / WEIGHTS,
        )
    shards = [folder / name for name in shard_names(folder / SHARD_INDEX)]
    for shard in shards:
        if not shard.is_file():
            raise InputError(
                f"{SHARD_INDEX} lists this file, but it is missing. Copy it too.", shard
            )
    return shards


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (SafetensorError, OSError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"cannot be read ({error}). Get a whole copy.", file) from None


@contextmanager
def _tensors(files: Sequence[Path], family: Family) -> Iterator[Callable[[str], Array]]:
    """Open the files of weights, as a function from a weight's name to its array of float32."""
    getters: dict[str, Callable[[], Array]] = {}

    def tensor(name: str) -> Array:
        if name not in getters:
            raise InputError(f"it has no weights named {name}. {LAYOUT}", files[0])
        return np.asarray(getters[name](), np.float32)

    with ExitStack() as stack:
        for file in files:
            with _reading(file):
                opened = stack.enter_context(safe_open(file, "np"))
                names = opened.keys()
                has_bfloat16 = any(opened.get_slice(name).get_dtype() == "BF16" for name in names)
                widened = _widened_bfloat16(file) if has_bfloat16 else {}
            for name in names:
                get = widened.__getitem__ if name in widened else opened.get_tensor
                # The first BERTs called a normalisation's weights gamma and beta.
                usual = name.replace(".gamma", ".weight").replace(".beta", ".bias")
                getters[usual.removeprefix(family.prefix)] = partial(get, name)
        with _reading(files[0]):
            yield tensor


def _widened_bfloat16(file: Path) -> dict[str, Array]:
    """NumPy has no bfloat16, but such a number is just the upper half of a float32."""
    return {
        name: (np.frombuffer(saved["data"], "<u2").astype(np.uint32) << 16)
        .view(np.float32)
        .reshape(saved["shape"])
        for name, saved in deserialize(file.read_bytes())
        if saved["dtype"] == "BF16"
    }


def _under_our_names(tensor: Callable[[str], Array], config: EncoderConfig) -> dict[str, Array]:
    family = config.family
    positions = tensor("embeddings.position_embeddings.weight")[config.first_position :]
    if family.has_token_types:  # every piece is of the first type
        positions = positions + tensor("embeddings.token_type_embeddings.weight")[0]
    arrays = {
        "words": tensor("embeddings.word_embeddings.weight"),
        "positions": positions,
        "embedding_norm.gain": tensor("embeddings.LayerNorm.weight"),
        "embedding_norm.bias": tensor("embeddings.LayerNorm.bias"),
    }
    for layer in range(config.layers):
        for ours, theirs in family.layer_parts.items():
            weight = "gain" if ours.endswith("_norm") else "matrix"
            saved = f"{family.layer_prefix}.{layer}.{theirs}"
            arrays[f"{layer}.{ours}.{weight}"] = tensor(f"{saved}.weight")
            arrays[f"{layer}.{ours}.bias"] = tensor(f"{saved}.bias")
        for kind in ("matrix", "bias"):  # one product gives the queries, keys and values
            parts = [arrays.pop(f"{layer}.{part}.{kind}") for part in ("query", "key", "value")]
            arrays[f"{layer}.attention.{kind}"] = np.concatenate(parts)
    return arrays
