"""Trees as books write them, told from those of treebanks."""

import pytest
from hypothesis import given

from chunkparse.formats.treebanks.detection import dialect_named
from chunkparse.formats.treebanks.dialect import TreebankFile
from chunkparse.formats.treebanks.given_trees import given_trees
from chunkparse.support.errors import InputError
from tests import strategies
from tests.formats.treebanks.samples import SAMPLES

I_RAN = "(S (NP (_ I)) (VP (V ran)))"


def read(text):
    trees = given_trees(TreebankFile(text, "a.txt"))
    return [str(tree).removeprefix("(TOP ").removesuffix(")") for tree in trees]


@pytest.mark.parametrize(
    ("text", "trees"),
    [
        ("[S [NP I] [VP [V ran]]]", [I_RAN]),
        ("(S (NP I) (VP (V ran)))", [I_RAN]),
        ("% for Monday\n\n(3a) [S\n[NP I]\n\n\t[VP[V ran]]]\n", [I_RAN]),
        (r"\Tree [.S [.NP I ] [.VP [.V ran ] ] ]", [I_RAN]),
        ("\\begin{forest}\n[S [NP [I]] [VP [V [ran]]]]\n\\end{forest}", [I_RAN]),
        ("[S [NP I] [VP [V ran]]] [N a]\n(S (NP I) (VP (V ran)))", [I_RAN, "(N a)", I_RAN]),
        ("(NP the man)", ["(NP (_ the) (_ man))"]),
        (
            "(S (NP Peter Piper) (VP picked peppers))",
            ["(S (NP (_ Peter) (_ Piper)) (VP (_ picked) (_ peppers)))"],
        ),
        ("(SN el hombre)", ["(SN (_ el) (_ hombre))"]),
        ("(PP in (N' (N town)))", ["(PP (_ in) (N' (N town)))"]),
        ("She saw [NP the man] .", ["(_ She) (_ saw) (NP (_ the) (_ man)) (_ .)"]),
        (r"[NP (it) [N \[+wh\]] [. .]]", ["(NP (_ -LRB-it-RRB-) (N [+wh]) (. .))"]),
        ("[CP [C] [TP [] [NNP Ann]]]", ["(CP (_ C) (TP (_ ∅) (NNP Ann)))"]),
        ("(S (-LRB- [) (NN a) (-RRB- ]))", ["(S (-LRB- [) (NN a) (-RRB- ]))"]),
    ],
)
def test_the_forms_of_books(text, trees):
    assert read(text) == trees


@pytest.mark.parametrize("dialect", SAMPLES)
def test_a_treebank_is_read_as_its_dialect_has_it(dialect):
    file = TreebankFile(SAMPLES[dialect].text, "a")
    assert list(given_trees(file)) == list(dialect_named(dialect).read(file))


@given(strategies.trees())
def test_square_brackets_give_the_tree_that_round_ones_do(tree):
    assert read(str(tree).replace("(", "[").replace(")", "]")) == read(str(tree))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[N a]\n[S [NP I]\n\n[N b]",
            "a.txt:2: the tree that starts here is cut off: it lacks 1 ']'",
        ),
        ("[S [NP I]]]", "a.txt:1: this tree has one ']' too many"),
        ("(S (NP the man) (VP left)", "a.txt:1: the tree that starts here is cut off"),
        ("[N a]\nThe man left.", "a.txt:2: 'The man left.' is no tree"),
    ],
)
def test_a_malformed_tree_is_an_error_with_its_line(text, message):
    (error,) = [
        each for each in given_trees(TreebankFile(text, "a.txt")) if isinstance(each, InputError)
    ]
    assert str(error).startswith(message)
