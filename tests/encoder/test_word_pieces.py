import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

from chunkparse import Tree
from chunkparse.encoder.splitters import (
    SPECIAL_PIECES,
    TokenizerSplitter,
    VocabularySplitter,
    load_splitter,
)
from chunkparse.encoder.word_pieces import MOST_PIECES, WordPieces, is_spaceless
from chunkparse.support.state import StateReader
from tests.strategies import ANY_TOKEN

LETTERS = "abeAÉéß東京я1-.$’"
VOCABULARY = [*SPECIAL_PIECES, *LETTERS, "ab", "abe", "##be", *(f"##{c}" for c in "abeAé1")]
PIECES = WordPieces(VocabularySplitter(VOCABULARY, True, True))


@pytest.mark.parametrize("uncased", [True, False])
@given(st.text(LETTERS + "x\u0301\u200d😀", min_size=1, max_size=8))
def test_words_are_split_as_hugging_face_splits_them(uncased, word):
    reference = Tokenizer(
        models.WordPiece({p: n for n, p in enumerate(VOCABULARY)}, unk_token="[UNK]")
    )
    reference.normalizer = normalizers.BertNormalizer(lowercase=uncased)
    reference.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    expected = reference.encode(word).ids or [VOCABULARY.index("[UNK]")]
    assert VocabularySplitter(VOCABULARY, uncased, uncased).split(word) == expected


@given(
    st.lists(ANY_TOKEN | st.sampled_from(["a", "a-b-a-b-a-b", "a" * 500]), min_size=1, max_size=90)
)
def test_windows_give_every_boundary_once_between_its_own_words(tokens):
    (whole,), windows = PIECES.windows(tokens, 10_000), PIECES.windows(tokens, 64)
    assert len(whole.sides) == len(tokens) + 1
    assert np.diff(whole.sides[:, 0]).max() <= MOST_PIECES
    assert max(len(window.pieces) for window in windows) <= 64
    beside = np.concatenate([window.pieces[window.sides] for window in windows])
    assert beside.tolist() == whole.pieces[whole.sides].tolist()


def test_shapes_keep_case_quote_side_and_token_starts():
    (window,) = PIECES.windows(['"', "Abe", "AA", "a-b", '"'], 64)
    assert window.shapes.tolist() == [0, 8, 2, 4, 5, 0, 1, 1, 10, 0]


def test_a_script_without_spaces_gets_no_mark_for_one():
    pieces = ["<s>", "</s>", "<unk>", "▁", "▁猫", "猫", "が", "▁cat"]
    tokenizer = Tokenizer(models.Unigram([(piece, -1.0) for piece in pieces], 2))
    tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
    frame = [("<s>", 0), ("</s>", 1)]
    tokenizer.post_processor = processors.TemplateProcessing("<s> $A </s>", None, frame)
    usual = TokenizerSplitter(tokenizer.to_str())

    def cut(splitter):
        saved = load_splitter(StateReader(splitter.state()))
        return [pieces[code] for word in ("猫", "が", "cat", "犬") for code in saved.split(word)]

    assert cut(usual) == ["▁猫", "▁", "が", "▁cat", "▁", "<unk>"]
    assert cut(usual.spaceless()) == ["猫", "が", "▁cat", "<unk>"]
    assert is_spaceless([Tree(("猫", "が", "cat"), ("N", "P", "N"))])
    assert not is_spaceless([Tree(("the", "word", "猫"), ("D", "N", "N"))])
