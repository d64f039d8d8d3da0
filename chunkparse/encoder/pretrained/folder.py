"""Reads a pretrained encoder from a folder in the Hugging Face layout.

Only JSON, text and safetensors files are read, so nothing in the folder is ever run.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from safetensors import SafetensorError, deserialize, safe_open

from chunkparse.encoder.pretrained.families import FAMILIES, Family
from chunkparse.encoder.splitters import (
    SPECIAL_PIECES,
    Splitter,
    TokenizerSplitter,
    VocabularySplitter,
    without_accents,
)
from chunkparse.encoder.weights import LARGEST, MOST_LAYERS, EncoderWeights, array_shapes
from chunkparse.encoder.word_pieces import FEWEST_POSITIONS, SHAPES, WordPieces
from chunkparse.formats.io.decoding import read_text
from chunkparse.kernels.compiled import Array
from chunkparse.support.errors import InputError

BOUNDARY_WIDTH = 512

LAYOUT = (
    "A folder needs the config.json, model.safetensors and tokenizer.json of a BERT, RoBERTa, "
    "XLM-R or DistilBERT."
)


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
    splitter = _read_splitter(folder)
    with _tensors(weights_file := folder / "model.safetensors", config.family) as tensor:
        arrays = _under_our_names(tensor, config)
    arrays["words"] = arrays["words"][: splitter.size]  # some tables are padded
    bound, random = (2 * config.hidden) ** -0.5, np.random.RandomState(seed)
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
                weights_file,
            )
    floats = {name: np.asarray(array, np.float32) for name, array in arrays.items()}
    layout = (config.layers, config.attention_heads, config.epsilon)
    return EncoderWeights(WordPieces(splitter), *layout, floats, {})


def read_config(file: Path, shown: object = None) -> EncoderConfig:
    """Check that we can run the network. Messages name the file as `shown`, if that is given."""
    stated, shown = _read_json(file), shown or file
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


def _read_json(file: Path) -> dict[str, Any]:
    if not file.is_file():
        raise InputError(f"there is no such file. {LAYOUT}", file)
    try:
        found = json.loads(read_text(file))
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON: {error.msg}. Get a whole copy."
        raise InputError(cause, file, error.lineno) from None
    if not isinstance(found, dict):
        raise InputError(f"this is no JSON object. {LAYOUT}", file)
    return found


def _read_splitter(folder: Path) -> Splitter:
    """The encoder's own tokeniser or, for a BERT from before `tokenizer.json`, its vocabulary."""
    described, listed = folder / "tokenizer.json", folder / "vocab.txt"
    if listed.is_file() and not described.exists():
        return _read_vocabulary(listed, folder / "tokenizer_config.json")
    try:
        return TokenizerSplitter(json.dumps(_read_json(described), ensure_ascii=False))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{error}. {LAYOUT}", described) from None


def _read_vocabulary(file: Path, options: Path) -> VocabularySplitter:
    stated = _read_json(options) if options.exists() else {}
    # Pieces may be any character, so only a line feed ends a line.
    lines = file.read_bytes().decode("utf-8-sig", "replace").removesuffix("\n").split("\n")
    vocabulary = [line.removesuffix("\r") for line in lines]
    if not set(SPECIAL_PIECES) <= set(vocabulary):
        cause = f"this is no WordPiece vocabulary with {', '.join(SPECIAL_PIECES)}. {LAYOUT}"
        raise InputError(cause, file)
    lower_case, strips = stated.get("do_lower_case"), stated.get("strip_accents")
    if lower_case is None:  # then the vocabulary shows what was done to its text
        lower_case = not any(p[:1].isupper() and p[1:].islower() for p in vocabulary)
        accented = sum(piece != without_accents(piece) for piece in vocabulary)
        strips = lower_case and 1000 * accented < len(vocabulary) if strips is None else strips
    joins = stated.get("tokenize_chinese_chars") is False
    return VocabularySplitter(
        vocabulary, bool(lower_case), bool(lower_case if strips is None else strips), joins
    )


@contextmanager
def _tensors(file: Path, family: Family) -> Iterator[Callable[[str], Array]]:
    """Open a weights file, as a function from a weight's name to its array of float32."""
    if not file.is_file():
        raise InputError(
            "there is no such file. Pickled weights (.bin) can run code and are not read, so "
            "save the model as safetensors.",
            file,
        )
    try:
        with safe_open(file, "np") as opened:
            names, widened = opened.keys(), {}
            if any(opened.get_slice(name).get_dtype() == "BF16" for name in names):
                widened = _widened_bfloat16(file)
            # The first BERTs called a normalisation's weights gamma and beta.
            saved_as = {
                name.removeprefix(family.prefix)
                .replace(".gamma", ".weight")
                .replace(".beta", ".bias"): name
                for name in names
            }

            def tensor(name: str) -> Array:
                if name not in saved_as:
                    raise InputError(f"it has no weights named {name}. {LAYOUT}", file)
                name = saved_as[name]
                found = widened[name] if name in widened else opened.get_tensor(name)
                return np.asarray(found, np.float32)

            yield tensor
    except InputError:
        raise
    except (SafetensorError, OSError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"cannot be read ({error}). Get a whole copy.", file) from None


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
