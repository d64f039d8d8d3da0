"""Reads a pretrained encoder's tokeniser, so that it gives the pieces that `transformers` gives."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from chunkparse.encoder.pretrained.layout import LAYOUT, read_json
from chunkparse.encoder.splitters import (
    SPECIAL_PIECES,
    Splitter,
    TokenizerSplitter,
    VocabularySplitter,
    without_accents,
)
from chunkparse.support.errors import InputError

OPTIONS = "tokenizer_config.json"

_BERT_CLASSES = ("BertTokenizer", "DistilBertTokenizer", "ElectraTokenizer")
# These cut or respell words in Python code, which no tokenizer.json describes.
_OWN_CODE = (
    *("BertJapaneseTokenizer", "RoFormerTokenizer", "RoCBertTokenizer", "PhobertTokenizer"),
    *("BartphoTokenizer", "BertweetTokenizer", "FlaubertTokenizer", "XLMTokenizer"),
)
# Each option of BERT's tokeniser, with its name in tokenizer.json and its default.
_NORMALISER_KEYS = {
    "do_lower_case": ("lowercase", True),
    "strip_accents": ("strip_accents", None),
    "tokenize_chinese_chars": ("handle_chinese_chars", True),
}


def read_splitter(folder: Path) -> Splitter:
    """The encoder's own tokeniser or, for a BERT from before `tokenizer.json`, its vocabulary."""
    described = folder / "tokenizer.json"
    listed = folder / "vocab.txt"
    options = _options(folder)
    name = tokeniser_class(folder)
    if listed.is_file() and not described.exists():
        return _read_vocabulary(listed, options)
    description = read_json(described)
    if options and name in _BERT_CLASSES:
        _follow_options(description, options)
    try:
        return TokenizerSplitter(json.dumps(description, ensure_ascii=False))
    except ValueError as error:
        raise InputError(f"{error}. {LAYOUT}", described) from None


def _options(folder: Path) -> dict[str, Any]:
    return read_json(folder / OPTIONS) if (folder / OPTIONS).exists() else {}


def tokeniser_class(folder: Path, shown: object = None) -> str:
    """Return the name of the tokeniser in `transformers`, and refuse one that we cannot follow.

    The refusal names the folder as `shown`, if that is given.
    """
    options = _options(folder)
    config = read_json(folder / "config.json")
    is_bert = config.get("model_type", "bert") in ("bert", "distilbert")
    stated = options.get("tokenizer_class") or config.get("tokenizer_class")
    name = str(stated or ("BertTokenizer" if is_bert else "")).removesuffix("Fast")
    has_only_list = (folder / "vocab.txt").is_file() and not (folder / "tokenizer.json").exists()
    brings_code = "AutoTokenizer" in str(options.get("auto_map", ""))
    if name in _OWN_CODE or brings_code or (stated and has_only_list and name not in _BERT_CLASSES):
        raise InputError(
            f"its tokeniser is {name or 'its own'}, which cuts words by code that we do not have, "
            "so the encoder would get other pieces than it was trained on. Choose another, such "
            "as FacebookAI/xlm-roberta-base.",
            shown or folder,
        )
    return name


def _follow_options(description: dict[str, Any], options: Mapping[str, Any]) -> None:
    """Where the two files of a BERT disagree, `transformers` goes by tokenizer_config.json."""
    normaliser = description.get("normalizer")
    if isinstance(normaliser, dict) and normaliser.get("type") == "BertNormalizer":
        for option, (key, default) in _NORMALISER_KEYS.items():
            value = options.get(option, default)
            normaliser[key] = None if value is None and default is None else bool(value)


def _read_vocabulary(file: Path, stated: Mapping[str, Any]) -> VocabularySplitter:
    # Pieces may be any character, so only a line feed ends a line.
    lines = file.read_bytes().decode("utf-8-sig", "replace").removesuffix("\n").split("\n")
    vocabulary = [line.removesuffix("\r") for line in lines]
    if not set(SPECIAL_PIECES) <= set(vocabulary):
        cause = f"this is no WordPiece vocabulary with {', '.join(SPECIAL_PIECES)}. {LAYOUT}"
        raise InputError(cause, file)
    lower_case = stated.get("do_lower_case")
    strips = stated.get("strip_accents")
    if lower_case is None:  # then the vocabulary shows what was done to its text
        lower_case = not any(p[:1].isupper() and p[1:].islower() for p in vocabulary)
        accented = sum(piece != without_accents(piece) for piece in vocabulary)
        strips = lower_case and 1000 * accented < len(vocabulary) if strips is None else strips
    joins = stated.get("tokenize_chinese_chars") is False
    return VocabularySplitter(
        vocabulary, bool(lower_case), bool(lower_case if strips is None else strips), joins
    )
