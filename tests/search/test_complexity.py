import math

import pytest
from hypothesis import given

import chunkparse
from chunkparse.search.shape import tree_shape
from chunkparse.support.resources import bundled
from tests.strategies import tree, trees
from tests.trees.tregex.reference import nodes_of

COUNTS = ["W", "S", "VP", "C", "T", "DC", "CT", "CP", "CN"]
SAIL = "(S (NP (NNS boats)) (VP (VBP sail)))"
COMPLEX = f"(S (NP (JJ Old) (NNS hands)) (VP (VBP say) (SBAR (IN that) {SAIL})) (. .))"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (COMPLEX, [6, 1, 2, 2, 1, 1, 1, 0, 2]),
        (f"(S {SAIL} (, ,) (CC and) {SAIL})", [5, 1, 2, 2, 2, 0, 0, 0, 0]),
        (
            "(S (NP (PRP We)) (VP (VP (VBP row)) (CC and) (VP (VBP sing))))",
            [4, 1, 1, 1, 1, 0, 0, 1, 0],
        ),
        ("(S (VP (VB Row)) (. !))", [1, 1, 1, 1, 1, 0, 0, 0, 0]),
        ("(SQ (VBZ Is) (NP (PRP it)) (ADJP (JJ far)) (. ?))", [3, 1, 1, 1, 1, 0, 0, 0, 0]),
        ("(FRAG (NP (NN sea) (HYPH -) (NN mist)))", [2, 1, 0, 1, 1, 0, 0, 0, 0]),
        (
            "(S (S-NOM (NP (-NONE- *)) (VP (VBG Rowing))) (VP (VBZ helps)))",
            [2, 1, 2, 1, 1, 0, 0, 0, 1],
        ),
    ],
)
def test_counts(text, expected):
    assert chunkparse.measure([tree(text).with_function_tags()])[COUNTS].values.tolist() == [
        expected
    ]


def test_indices_and_shape():
    row = chunkparse.measure([tree(COMPLEX)]).iloc[0]
    assert (row["MLS"], row["MLC"], row["DC/C"], row["CN/T"]) == (6, 3, 0.5, 2)
    # Old 2, hands 1, say 1, that 1, boats 1, sail 0; three sentence nodes and four other phrases.
    assert (row["yngve"], row["frazier"], row["depth"]) == (1, 8.5 / 6, 5)
    assert len(row) == 5 + 9 + 14 + 3


def test_a_file_has_the_ratios_of_its_totals():
    bare = tree("(NP (NN rain))")
    assert math.isnan(chunkparse.measure([bare])["MLT"][0])
    frame = chunkparse.measure([tree(COMPLEX), bare, tree(SAIL)], by="file")
    assert frame[["file", "S", "MLT", "depth"]].values.tolist() == [["test", 3, 4.5, 8 / 3]]
    assert chunkparse.measure([]).shape == (0, 31)


@given(trees())
def test_shape_equals_its_definitions_word_by_word(made):
    yngve = frazier = depth = 0
    for word in (node for node in nodes_of(made) if not node.children):
        node, leftmost, above = word.parent, True, -1
        while node.parent:
            yngve += node.parent.children[::-1].index(node)
            leftmost &= node.parent.children[0] is node
            node, above = node.parent, above + 1
            frazier += (1.5 if node.label == "S" else 1) * bool(leftmost and node.parent)
        depth = max(depth, above)
    assert tree_shape(made, range(9)) == (len(made.tokens), yngve, frazier, depth)


def test_users_extend_the_structures(tmp_path):
    text = bundled("data", "complexity", "l2sca.toml").read_text("utf-8")
    added = 'ADJ = "JJ > NP"\n[indices]\n"ADJ/W" = ["ADJ", "W"]'
    (path := tmp_path / "mine.toml").write_text(text.replace("[indices]", added), "utf-8-sig")
    assert chunkparse.measure([tree(COMPLEX)], structures=path)["ADJ/W"][0] == 1 / 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[counts", "not valid TOML"),
        ("[count]", "Did you mean 'counts'"),
        ("[about]\nlabels = 'tiger'\n[counts]\nC = 'S'", "takes only labels"),
        ("[counts]\nW = 3", "in quotes"),
        ("[counts]\nW = 'NN <'", "counts.W, column 5"),
        ("[counts]\nW = '${noun}'", "not defined"),
        ("[counts]\nW = 'NN'\ndepth = 'S'", "column 'depth' already"),
        ("[counts]\nW = 'NN'\n[indices]\nX = ['W', 'Q']", "no count"),
        ("[counts]\nW = 'NN'\n[indices]\nX = 'W/W'", "no pair"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, text, cause):
    (path := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(chunkparse.ChunkparseError, match=cause):
        chunkparse.measure([], structures=path)


def test_the_same_counts_as_l2sca(corpora):
    import pandas as pd

    folder = corpora.parent / "reference" / "complexity"
    if not folder.is_dir():
        pytest.skip("L2SCA's counts are not beside the corpora")
    expected = pd.read_csv(folder / "counts.tsv", sep="\t")[COUNTS[1:]]
    found = chunkparse.measure(chunkparse.read_treebank(folder / "trees.mrg"))[COUNTS[1:]]
    assert len(found) == 1000
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("So good 😍 ❤️ :D <3 → % 1️⃣", 2),
        ("Nets [ 3 ] hold [ 4 , 5 – 7 ] fish ³ . 12", 3),
        ("Take 3 , 4 or ½ [ see page 5 ]", 8),
    ],
)
def test_symbols_and_citations_are_no_words_whatever_their_tags(text, words):
    tokens = tuple(text.split())
    assert chunkparse.measure([chunkparse.Tree(tokens, ("NN",) * len(tokens))])["W"][0] == words
