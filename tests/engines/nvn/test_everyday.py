from pathlib import Path

import pytest

import chunkparse
from chunkparse import ChunkparseError
from tests.engines.nvn.test_derivation import roles

LINES = Path(__file__).with_name("everyday.txt").read_text("utf-8").splitlines()
SENTENCES = dict(line.split("|", 1) for line in LINES if line and not line.startswith("#"))
# In each, jieba makes one word of two, and no general rule tells it from a real word.
MISSES = {"我去过日本。", "我姓李。", "三只小鸟飞走了。", "我只喝水。", "他把门打开了。"}


def test_a_hundred_everyday_sentences(nvn):
    wrong = {text for text, expected in SENTENCES.items() if roles(nvn.parse(text)) != expected}
    assert (len(SENTENCES), wrong) == (100, MISSES)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("这只需要一分钟。", "这|需要|一分钟"),
        ("这把他吓坏了。", "这|吓坏|"),
        ("他没有工作。", "他|没有|工作"),
        ("他没有在学校吃饭。", "他|吃饭|"),
    ],
)
def test_a_cue_counts_only_beside_the_right_neighbour(nvn, text, expected):
    assert roles(nvn.parse(text)) == expected


@pytest.mark.parametrize("word", ["加速度", "干细胞", "太古", "打火机"])
def test_established_compounds_stay_whole(nvn, word):
    assert nvn.parse(word).tokens == (word,)


def test_an_unknown_cue_is_named(tmp_path):
    (tmp_path / "f").write_text('[tags]\nnoun = "n"\n[cues]\nnegater = "a"')
    with pytest.raises(ChunkparseError, match="Did you mean 'negator'"):
        chunkparse.train(recipe="nvn", settings={"categories": tmp_path / "f"})
