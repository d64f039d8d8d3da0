"""Each family's pieces and vectors, with `transformers` as the reference."""

import json

import numpy as np
import pytest
import tokenizers
import torch
import transformers
from tokenizers import decoders, models, normalizers, pre_tokenizers, processors, trainers

import chunkparse
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.pretrained.tokenisers import read_splitter
from chunkparse.encoder.runtime import Encoder
from chunkparse.encoder.tuning.network import EncoderNetwork
from chunkparse.encoder.weights import QuantisedMatrix
from chunkparse.trees.tree import Sentence

SENTENCES = [
    ["The", "ferry", "did", "n't", "leave", ",", "naïvely", "."],
    ["Rain", "東京", "3.5", "x-ray", "😀"],
]
TEXT = ["The ferry did not leave , and Rain fell on the x-ray at 3.5 . n't"] * 3
SIZES = {"hidden_size": 32, "num_hidden_layers": 2, "num_attention_heads": 4}
REAL = [
    "sentence-transformers/all-MiniLM-L6-v2",
    "distilbert/distilbert-base-uncased",
    "FacebookAI/roberta-base",
    "FacebookAI/xlm-roberta-base",
]


def tiny_tokenizer(family):
    special = ["<s>", "<pad>", "</s>", "<unk>"]
    if family == "roberta":
        tokenizer = tokenizers.Tokenizer(models.BPE())
        tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=False)
        tokenizer.decoder, alphabet = decoders.ByteLevel(), pre_tokenizers.ByteLevel.alphabet()
        trainer = trainers.BpeTrainer(special_tokens=special, initial_alphabet=alphabet)
    elif family == "xlm-roberta":
        tokenizer = tokenizers.Tokenizer(models.Unigram())
        tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
        trainer = trainers.UnigramTrainer(special_tokens=special, unk_token="<unk>")
    else:
        special = ["[CLS]", "[PAD]", "[SEP]", "[UNK]"]
        tokenizer = tokenizers.Tokenizer(models.WordPiece(unk_token="[UNK]"))
        tokenizer.normalizer = normalizers.BertNormalizer()
        tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
        trainer = trainers.WordPieceTrainer(special_tokens=special)
    tokenizer.train_from_iterator(TEXT, trainer)
    tokenizer.post_processor = processors.BertProcessing((special[2], 2), (special[0], 0))
    return tokenizer


@pytest.fixture(scope="module", params=["bert", "distilbert", "roberta", "xlm-roberta"])
def tiny(request, tmp_path_factory):
    """A random encoder, saved by `transformers` with a pretraining head on it."""
    family, folder = request.param, tmp_path_factory.mktemp("encoder")
    tokenizer = tiny_tokenizer(family)
    inner = {"hidden_dim" if family == "distilbert" else "intermediate_size": 48}
    config = transformers.AutoConfig.for_model(
        family, vocab_size=tokenizer.get_vocab_size(), max_position_embeddings=70, **SIZES, **inner
    )
    torch.manual_seed(0)
    network = transformers.AutoModelForMaskedLM.from_config(config)
    for weights in network.parameters():  # so that no bias is 0 and no gain is 1
        weights.data += 0.1 * torch.randn(weights.shape)
    network.save_pretrained(folder)
    tokenizer.save(str(folder / "tokenizer.json"))
    return folder


def assert_agrees(folder, reference_codes):
    weights, theirs = read_pretrained(folder, 1), transformers.AutoModel.from_pretrained(folder)
    windows = [w for s in SENTENCES for w in weights.word_pieces.windows(s, weights.positions)]
    tensors = {name: torch.as_tensor(array) for name, array in weights.floats().items()}
    ours = EncoderNetwork(weights, tensors).pieces(windows)  # in one padded batch
    for words, window, found in zip(SENTENCES, windows, ours, strict=True):
        codes = reference_codes(words)
        assert window.pieces.tolist() == codes
        expected = theirs(torch.tensor([codes])).last_hidden_state[0].detach()
        assert found[: len(codes)].numpy() == pytest.approx(expected.numpy(), abs=2e-4)


def test_a_tiny_encoder_of_each_family(tiny):
    reference = transformers.PreTrainedTokenizerFast(tokenizer_file=str(tiny / "tokenizer.json"))
    assert_agrees(tiny, lambda words: reference(" " + " ".join(words))["input_ids"])


@pytest.mark.parametrize("name", REAL)
def test_a_real_encoder_of_each_family(name, hub):
    folder = hub(name)
    reference = transformers.AutoTokenizer.from_pretrained(folder, add_prefix_space=True)
    assert_agrees(folder, lambda words: reference(words, is_split_into_words=True)["input_ids"])


def test_eight_bits_agree_with_torch_in_each_family(tiny):
    floats, identity = read_pretrained(tiny, 1), QuantisedMatrix.of(np.eye(512))
    windows = [w for s in SENTENCES for w in floats.word_pieces.windows(s, floats.positions)]
    tensors = {name: torch.as_tensor(array) for name, array in floats.arrays.items()}
    expected = EncoderNetwork(floats, tensors).boundaries(windows).numpy()
    encoder = Encoder(floats.quantised(), identity, np.zeros(512, np.float32))
    found = encoder([Sentence(tuple(words)) for words in SENTENCES])
    assert np.linalg.norm(found - expected) < 0.05 * np.linalg.norm(expected)


def test_a_users_word_is_never_a_special_piece_and_always_has_a_piece(tiny):
    splitter = read_pretrained(tiny, 1).word_pieces.splitter
    for word in ("<s>", "</s>", "[CLS]", "[SEP]", "\u200b", "\ud800"):
        codes = splitter.split(word)
        assert codes and not {splitter.start, splitter.end} & set(codes)


@pytest.mark.filterwarnings("ignore:the encoder cannot spell")
def test_a_model_keeps_its_tokeniser(tiny, demo_trees, tmp_path):
    model = chunkparse.train(
        demo_trees[:6], "neural", {"encoder": tiny, "neural.epochs": 1}, jobs=1
    )
    model.save(tmp_path / "m")
    ours, again = (m.kbest(SENTENCES[1], 2) for m in (model, chunkparse.load(tmp_path / "m")))
    assert [(tree, tree.score) for tree in ours] == [(tree, tree.score) for tree in again]


@pytest.mark.parametrize("lowers", [True, False])
@pytest.mark.parametrize(
    "options",
    [
        {"do_lower_case": False},
        {"do_lower_case": True},
        {"do_lower_case": True, "strip_accents": False, "tokenize_chinese_chars": False},
        {"do_lower_case": False, "strip_accents": True, "tokenizer_class": "BertTokenizerFast"},
        {"do_lower_case": False, "tokenizer_class": "PreTrainedTokenizerFast"},
        {"tokenizer_class": "BertTokenizer"},
    ],
)
def test_where_a_tokenisers_two_files_disagree_we_agree_with_transformers(
    tmp_path, lowers, options
):
    words = ["Rain", "rain", "naïve", "naive", "Naïve", "Naive", "東京"]
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", "東", "京", *words]
    vocabulary = {piece: code for code, piece in enumerate(pieces)}
    tokenizer = tokenizers.Tokenizer(models.WordPiece(vocabulary, unk_token="[UNK]"))
    tokenizer.normalizer = normalizers.BertNormalizer(lowercase=lowers)
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.save(str(tmp_path / "tokenizer.json"))
    (tmp_path / "config.json").write_text('{"model_type": "bert"}')
    (tmp_path / "tokenizer_config.json").write_text(json.dumps(options))
    theirs = transformers.AutoTokenizer.from_pretrained(tmp_path)
    expected = [theirs.encode(word, add_special_tokens=False) for word in words]
    assert list(map(read_splitter(tmp_path).split, words)) == expected
