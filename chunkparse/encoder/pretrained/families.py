"""The families of encoders. All are the same network, and differ in what they call its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Family:
    """How one family names its sizes in `config.json` and its weights in `model.safetensors`."""

    prefix: str
    """What each weight's name starts with if the encoder was saved with a head on it."""
    size_keys: Mapping[str, str]
    """The key in `config.json` of each field of `EncoderSizes` that is stated there."""
    required: Mapping[str, Any]
    """Keys of `config.json` that must be absent or have these values, the only ones we run."""
    layer_prefix: str
    layer_parts: Mapping[str, str]
    """The family's name for each product and each normalisation inside a layer."""
    has_token_types: bool = True
    counts_from_padding: bool = False
    """Whether the first position's row comes after the row of the padding piece's code."""


_BERT = Family(
    prefix="bert.",
    size_keys={
        "positions": "max_position_embeddings",
        "layers": "num_hidden_layers",
        "hidden": "hidden_size",
        "ffn": "intermediate_size",
        "attention_heads": "num_attention_heads",
    },
    required={"hidden_act": "gelu", "position_embedding_type": "absolute", "is_decoder": False},
    layer_prefix="encoder.layer",
    layer_parts={
        "query": "attention.self.query",
        "key": "attention.self.key",
        "value": "attention.self.value",
        "attention_output": "attention.output.dense",
        "attention_norm": "attention.output.LayerNorm",
        "ffn_in": "intermediate.dense",
        "ffn_out": "output.dense",
        "output_norm": "output.LayerNorm",
    },
)
_ROBERTA = replace(_BERT, prefix="roberta.", counts_from_padding=True)
_DISTILBERT = Family(
    prefix="distilbert.",
    size_keys={
        "positions": "max_position_embeddings",
        "layers": "n_layers",
        "hidden": "dim",
        "ffn": "hidden_dim",
        "attention_heads": "n_heads",
    },
    required={"activation": "gelu"},
    layer_prefix="transformer.layer",
    layer_parts={
        "query": "attention.q_lin",
        "key": "attention.k_lin",
        "value": "attention.v_lin",
        "attention_output": "attention.out_lin",
        "attention_norm": "sa_layer_norm",
        "ffn_in": "ffn.lin1",
        "ffn_out": "ffn.lin2",
        "output_norm": "output_layer_norm",
    },
    has_token_types=False,
)

FAMILIES = {"bert": _BERT, "roberta": _ROBERTA, "xlm-roberta": _ROBERTA, "distilbert": _DISTILBERT}
"""By the `model_type` in `config.json`. They are BERT (Devlin et al. 2019), RoBERTa (Liu et al.
2019), XLM-R (Conneau et al. 2020) and DistilBERT (Sanh et al. 2019)."""
