from pathlib import Path
from xml.etree import ElementTree

import nltk
import pytest
from hypothesis import given

import chunkparse
from chunkparse import ChunkparseError, NltkChunker, NltkParser, Tree
from chunkparse.trees.conversion import chunk_structure
from tests.strategies import ANY_TOKEN, tree, trees

RELEASED = Path(__file__).parent.parent / "models/released/1"
WORDS = ["The", "cook", "saw", "a", "boat", "(", "in", "the", "fog", ")", "."]


@given(trees(ANY_TOKEN))
def test_trees_and_chunks_go_both_ways(made):
    assert Tree.from_nltk(made.to_nltk()) == made
    chunks = Tree.from_nltk(chunk_structure(made.base_chunks()))
    assert (chunks, chunks.chunked) == (made.base_chunks(), True)


def test_a_treebank_tree_is_normalised_as_in_a_file():
    text = "( (S (NP-SBJ (-NONE- *)) (VP (VB Go) (PRN (-LRB- -LRB-) (RB now)))))"
    assert Tree.from_nltk(nltk.ParentedTree.fromstring(text)) == tree(text)


@pytest.mark.parametrize("leaf", [0, None, ("a",), ("a", None), ("a", "NN", "O"), (" ", "NN"), ""])
def test_a_bad_leaf_is_named(leaf):
    with pytest.raises(ChunkparseError, match="cannot read the leaf"):
        Tree.from_nltk(nltk.Tree("S", [nltk.Tree("NP", [leaf])]))


def test_parser(paper, paper_file):
    parser, expected = NltkParser(paper_file), paper.parse(WORDS).to_nltk()
    assert isinstance(parser, nltk.ParserI)
    assert parser.parse_one(WORDS) == next(parser.parse(WORDS)) == expected
    assert expected.leaves() == WORDS
    assert list(map(list, parser.parse_sents([WORDS, []]))) == [[expected], []]
    with pytest.raises(NotImplementedError):
        parser.grammar()


def test_parser_with_several_trees_or_a_grammar():
    model = chunkparse.load(RELEASED / "linear.model")
    found = NltkParser(model, k=3).parse_all(WORDS)
    assert len(found) == 3
    assert found == [each.to_nltk() for each in model.kbest(WORDS, 3)]
    assert isinstance(NltkParser(RELEASED / "viterbi.model").grammar(), nltk.PCFG)


def test_nltk_scores_the_chunker_as_we_do(paper, demo):
    gold = [each.base_chunks() for each in chunkparse.read_treebank(demo / "test.mrg")]
    chunker, structures = NltkChunker(paper), list(map(chunk_structure, gold))
    assert isinstance(chunker, nltk.ChunkParserI)
    ours = chunkparse.score(gold, paper.chunk_many(gold)).f1
    assert 100 * chunker.accuracy(structures).f_measure() == pytest.approx(ours)
    found = chunker.parse(WORDS)
    assert nltk.chunk.tree2conlltags(found)[0] == ("The", "DT", "B-NP")
    assert [chunker.parse_one(WORDS)] == chunker.parse_all(WORDS) == [found]
    assert chunker.parse([]) == nltk.Tree("S", [])


def test_a_tree_draws_itself(paper):
    drawn = ElementTree.fromstring(paper.parse(["<b>", "&", "rain"])._repr_svg_())
    assert drawn.tag == "{http://www.w3.org/2000/svg}svg"
    assert {"<b>", "&", "rain", "TOP"} <= set(drawn.itertext())
    assert paper.parse("")._repr_svg_() is None


def test_the_parser_takes_raw_text_as_corenlps_does(paper):
    parser, texts = NltkParser(paper), ["The cook saw a boat.", "Rain fell."]
    expected = [paper.parse(text).to_nltk() for text in texts]
    assert list(parser.raw_parse(texts[0])) == expected[:1]
    assert [next(found) for found in parser.raw_parse_sents(texts)] == expected
    assert list(parser.parse_text(" ".join(texts))) == expected
