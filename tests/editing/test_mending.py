"""An annotated tree follows a corrected plain one, and keeps what that lacks."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkparse import Tree
from chunkparse.editing.mending import mend, mend_text
from chunkparse.editing.notation import EDITABLE_DIALECTS
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.support.errors import InputError
from chunkparse.trees.normalise import normalise
from tests import strategies
from tests.formats.treebanks.samples import SAMPLES

plain = Tree.from_string

SAGA = """\
( (IP-MAT (NP-SBJ *con*)
          (CODE {COM:unclear})
          (VBDI sá-sjá)
          (NP-OB1-2 (N-A skip$-skip) (D-A $ið-hinn))
          (PP (P í-í)
              (NP (N-D vík-vík)))
          (. .-.))
  (ID LOG,1.7))
"""


@pytest.mark.parametrize(
    ("old", "corrected", "mended"),
    [
        (  # a new label keeps the function tag and the index
            "( (S (NP-TMP-1 (NN Now)) (VP (VB go) (NP (-NONE- *T*-1)))) )",
            "(S (ADVP (RB Now)) (VP (VB go)))",
            "( (S (ADVP-TMP-1 (RB Now)) (VP (VB go) (NP (-NONE- *T*-1)))) )",
        ),
        (  # the subject is the outer phrase when one is added
            "(S (NP-SBJ (NNS Men)) (PP (IN at) (NN sea)) (VP (VBP row)))",
            "(S (NP (NP (NNS Men)) (PP (IN at) (NN sea))) (VP (VBP row)))",
            "(S (NP-SBJ (NP (NNS Men)) (PP (IN at) (NN sea))) (VP (VBP row)))",
        ),
        (  # and the inner one when the outer goes
            "(S (NP-SBJ (NP (NNS Men)) (PP (IN at) (NN sea))) (VP (VBP row)))",
            "(S (NP (NNS Men)) (PP (IN at) (NN sea)) (VP (VBP row)))",
            "(S (NP-SBJ (NNS Men)) (PP (IN at) (NN sea)) (VP (VBP row)))",
        ),
        (  # an empty element outlives its phrase
            "(VP (VB try) (S (NP-SBJ (-NONE- *)) (VP (TO to) (VB row))))",
            "(VP (VB try) (VP (TO to) (VB row)))",
            "(VP (VB try) (NP-SBJ (-NONE- *)) (VP (TO to) (VB row)))",
        ),
        (  # and stays between its words
            "(VP (VBN seen) (NP (-NONE- *-1)) (RB here) (RB now))",
            "(VP (X (VBN seen) (RB here)) (RB now))",
            "(VP (X (VBN seen) (NP (-NONE- *-1)) (RB here)) (RB now))",
        ),
        (  # a token is split
            "(S (NP-SBJ (PRP I)) (VP (MD cannot) (VP (-NONE- *?*))))",
            "(S (NP (PRP I)) (VP (MD can) (RB not)))",
            "(S (NP-SBJ (PRP I)) (VP (MD can) (RB not) (VP (-NONE- *?*))))",
        ),
        (  # several top phrases need a root
            "(S (NP (NN A)) (NP (NN B)))",
            "(TOP (NP (NN A)) (NP (NN B)))",
            "(TOP (NP (NN A)) (NP (NN B)))",
        ),
    ],
)
def test_what_a_plain_tree_lacks_is_kept(old, corrected, mended):
    assert mend_text(old, plain(corrected)) == mended


def test_a_tree_that_shows_function_tags_has_exactly_those():
    old = "(S (NP-SBJ-1 (PRP It)) (VP-TPC (VBD fell)))"
    corrected = plain("(S (NP-VOC (PRP It)) (VP (VBD fell)))", function_tags=True)
    assert mend_text(old, corrected) == "(S (NP-VOC-1 (PRP It)) (VP (VBD fell)))"
    assert mend_text(old, replace(corrected, shows_function_tags=False)) == old


def test_a_moved_phrase_is_indented_as_the_file_does_it():
    corrected = plain(
        "(IP (VBDI sá) (NP (N-A skip) (D-A ið) (PP (P í) (NP (N-A vík)))) (. .))",
    )
    assert mend_text(SAGA, corrected) == (
        "( (IP-MAT (NP-SBJ *con*)\n"
        "          (CODE {COM:unclear})\n"
        "          (VBDI sá-sjá)\n"
        "          (NP-OB1-2 (N-A skip$-skip) (D-A $ið-hinn)\n"
        "                    (PP (P í-í)\n"
        "                        (NP (N-A vík-vík))))\n"
        "          (. .-.))\n"
        "  (ID LOG,1.7))\n"
    )


def test_a_sentence_is_split_and_joined_again():
    file = TreebankText.read(SAGA, "saga.psd")
    halves = [
        plain("(IP (VBDI sá) (NP (N-A skip) (D-A ið)))"),
        plain("(FRAG (PP (P í) (NP (N-D vík))) (. .))"),
    ]
    split = mend(file, 0, 1, halves)
    again = TreebankText.read(str(split), "saga.psd")
    assert [normalise(each.tree) for each in again.trees] == halves
    assert [each.tree.name for each in again.trees] == ["LOG,1.7", "LOG,1.8"]
    assert "*con*" in again.trees[0].text and "vík-vík" in again.trees[1].text
    joined = mend(again, 0, 2, [normalise(file.trees[0].tree)])
    assert str(joined).split() == SAGA.split()


def test_a_word_that_the_dialect_would_misread_is_refused():
    with pytest.raises(InputError, match="would be read as"):
        mend_text(SAGA, plain("(IP (VBDI sá) (N <br>))"))


@pytest.mark.parametrize("dialect", EDITABLE_DIALECTS)
def test_a_correction_that_changes_nothing_changes_no_character(dialect):
    text = SAMPLES[dialect].text
    assert mend_text(text, plain(SAMPLES[dialect].tree)) == text


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(EDITABLE_DIALECTS), st.data())
def test_any_brackets_can_be_given_and_no_leaf_is_lost(dialect, data):
    text = SAMPLES[dialect].text
    old = plain(SAMPLES[dialect].tree)
    corrected = replace(old, spans=data.draw(strategies.spans(len(old.tokens))))
    mended = mend_text(text, corrected)
    (read,) = TreebankText.read(mended, "mended", dialect).trees
    assert normalise(read.tree) == corrected
    assert read.tree.name == SAMPLES[dialect].name
    if dialect != "greynir":  # there a bracket may divide a leaf of two words
        leaves = re.compile(r"\([^()]+\)")
        assert sorted(leaves.findall(mended)) == sorted(leaves.findall(text))
