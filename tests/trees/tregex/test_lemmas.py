from dataclasses import replace

import pytest

from chunkparse import ChunkparseError, Tree

PLAIN = Tree.from_string(
    "(S (NP (PRP$ Her) (NNS aunts)) (VP (VBD gave) (NP (PRP us)) (NP (NNS gifts)) (FW etc)) (. .))"
)
TREE = replace(PLAIN, lemmas=("her", "aunt", "give", "we", "gift", "etc.", None))


@pytest.mark.parametrize(
    ("pattern", "texts"),
    [
        ("{lemma:give}", ["gave"]),
        ("{ lemma : give | we }", ["gave", "us"]),
        ("{lemma:/^(give|send)$/}", ["gave"]),
        ("{lemma:/^gi/}", ["gave", "gifts"]),
        ("{lemma:gave}", []),
        ("{lemma:Give}", []),
        ("{lemma:etc.}", ["etc"]),
        ("{lemma:/^/} > /^[.F]/", ["etc"]),
        ("NNS < !{lemma:aunt}", ["gifts"]),
        ("NNS !< {lemma:aunt}", ["gifts"]),
        ("us|{lemma:aunt}|/^g.v/", ["aunts", "gave", "us"]),
        ("VP <<# {lemma:give}", ["gave us gifts etc"]),
        ("NNS <1 {lemma:gift}", ["gifts"]),
        ("PRP$ < {lemma:her}", ["Her"]),
        ("PRP <... {{lemma:we}}", ["us"]),
        ("gave .+({lemma:we}) gifts", ["gave"]),
        ("{lemma:aunt}=a . (__ , =a < {lemma:give})", ["aunts"]),
    ],
)
def test_braces_describe_a_word_by_its_lemma(pattern, texts):
    assert [match.text for match in TREE.search(pattern)] == texts
    with pytest.raises(ChunkparseError, match="this tree has none"):
        PLAIN.search(pattern)


def test_a_node_has_the_lemma_of_its_head_word():
    (match,) = TREE.search("S < (NP=subject < (__=tag < Her=word))")
    assert [node.lemma for node in (match, *match.named.values())] == ["give", "aunt", "her", "her"]
    assert (PLAIN.root.lemma, PLAIN.root.head_index) == (None, 2)


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("{word:gave}", "column 1 .* by its lemma alone"),
        ("VB < {give}", "column 6 .* by its lemma alone"),
        ("{lemma:}", "a lemma or a /regular expression/"),
        ("{lemma:give", "never closed"),
        ("{lemma:give up}", r"found 'up' where \| or }"),
        ("{lemma:give;tag:VB}", "hold only a lemma"),
        ("{lemma:/(/}", "faulty"),
        ("{lemma:/(a)/}#1%x", "needs one regular expression"),
    ],
)
def test_faulty_braces(pattern, cause):
    with pytest.raises(ChunkparseError, match=cause):
        TREE.search(pattern)
