"""Reading a tree from a string, walking it, and showing it as it was typed."""

import pickle

import nltk
import pytest
from hypothesis import given

from chunkparse import ChunkparseError, Tree
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.trees.typed_text import spaced_tokens
from tests.strategies import ANY_TOKEN, tree, trees

ANNOTATED = "(S (NP-SBJ-1 (PRP It)) (VP (VBD was) (VP=2 (VBN sold) (NP (-NONE- *-1)))))"
ASIDE = "(S (NP (NN cook) (PRN (-LRB- -LRB-) (NN aunt) (-RRB- -RRB-))) (VP (VBD left)))"


@given(trees(ANY_TOKEN))
def test_a_string_reads_as_a_treebank_does(made):
    assert Tree.from_string(str(made)) == tree(str(made)) == made


@pytest.mark.parametrize("wrapper", ["{}", "( {})", "(ROOT\n {})", "\ufeff (TOP {} )\n"])
def test_function_tags_and_empty_elements_can_be_kept(wrapper):
    def read(**options):
        return str(Tree.from_string(wrapper.format(ANNOTATED), **options))[5:-1]

    assert read() == "(S (NP (PRP It)) (VP (VBD was) (VP (VBN sold))))"
    assert read(function_tags=True) == read().replace("NP", "NP-SBJ")
    assert read(empty_elements=True) == read().replace("sold)", "sold) (NP (-NONE- *-1))")
    assert read(function_tags=True, empty_elements=True) == ANNOTATED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no tree"),
        ("(S (NN a)", "lacks 1 of its closing"),
        ("(S (NN a)))", "character 11: .* after the tree's end"),
        ("(S (NN a)) (S (NN b))", "use read_treebank"),
        ("(S (NN a) b)", "character 11: 'b' is not a word with its own tag"),
        ("Rain fell.", "character 1"),
        (None, "no string"),
    ],
)
def test_a_faulty_string_is_refused(text, message):
    with pytest.raises(ChunkparseError, match=message):
        Tree.from_string(text)


@given(trees(ANY_TOKEN))
def test_walking_down_and_up_agrees_with_nltk(made):
    agenda = [(made.root, made.to_nltk())]
    assert made.root.parent is None
    while agenda:
        node, theirs = agenda.pop()
        if isinstance(theirs, str):
            assert (node.is_word, node.label, node.children) == (True, theirs, [])
            continue
        assert (node.label, node.leaves(), node.pos()) == (
            theirs.label(),
            theirs.leaves(),
            theirs.pos(),
        )
        assert all(child.parent == node for child in node.children)
        agenda += zip(node.children, theirs, strict=True)


def test_a_match_is_a_node_and_an_empty_tree_has_a_root():
    (match,) = Tree.from_string(ASIDE).search("PRN")
    assert match in match.parent.children
    assert [found.text for found in match.search("NN")] == ["aunt"]
    root = Tree((), ()).root
    assert (root.label, root.children, root.leaves(), root.search("NP")) == ("TOP", [], [], [])


@given(trees(ANY_TOKEN))
def test_nltks_string_reads_back_and_its_leaves_are_the_tokens(made):
    theirs = pickle.loads(pickle.dumps(made.to_nltk()))
    assert theirs.leaves() == list(made.tokens)
    assert nltk.Tree.fromstring(str(theirs)) == theirs
    assert Tree.from_nltk(nltk.Tree.fromstring(str(theirs))) == made


@pytest.mark.parametrize(
    ("written", "pattern", "expected"),
    [
        (ASIDE, r"/\(/", ["-LRB-"]),
        (ASIDE, "/RB/ !< __", []),
        (ASIDE, "/^-[LR]RB-$/ !< __", ["-LRB-", "-RRB-"]),
        ("(NP (DT the) (JJ old) (JJ wooden) (NN boat))", "DT $++ JJ=x", ["(JJ wooden)"]),
        ("(NP (DT the) (JJ old) (JJ wooden) (NN boat))", "DT $.. JJ=x", ["(JJ wooden)"]),
        ("(NP (DT the) (JJ old) (JJ wooden) (NN boat))", "NN $-- JJ=x", ["(JJ old)"]),
        ("(NP (NN tea) (CONJP (RB as) (RB well) (IN as)) (NN coffee))", "NP <# __=x", ["(NN tea)"]),
    ],
)
def test_it_answers_as_tregex_does(written, pattern, expected):
    found = Tree.from_string(written).search(pattern)
    assert [str(match.named.get("x", match)) for match in found] == expected


def test_a_sentence_is_shown_as_it_was_typed():
    text = "Anna's aunt (a cook) didn't say \"no\" , and cannot pay $5."
    sentence = raw_sentence(text)
    tags = ("X",) * len(sentence.tokens)
    assert "".join(spaced_tokens(Tree(sentence.tokens, tags, offsets=sentence.offsets))) == text
    assert "".join(spaced_tokens(Tree(sentence.tokens, tags))) == text.replace(" ,", ",")
