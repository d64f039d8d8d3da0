"""Each operation does what Tsurgeon's documentation says, and the file keeps all else."""

import pytest
from hypothesis import given, settings

from chunkparse.editing.notation import EDITABLE_DIALECTS
from chunkparse.editing.rewriting.files import rewrite_file
from chunkparse.editing.rewriting.rule import RewriteRule
from chunkparse.editing.treebank_text import TreebankText
from chunkparse.support.errors import InputError, UsageError
from tests import strategies
from tests.formats.treebanks.samples import SAMPLES

TREE = "(ROOT (S (NP (NNP Ann)) (VP (VBD rowed) (PP (IN in) (NP (NNP May)))) (. .)))"
ANN = "(NP (NNP Ann))"
IN_MAY = "(PP (IN in) (NP (NNP May)))"
ROWED = f"(VP (VBD rowed) {IN_MAY})"

SAGA = """\
/* checked (once */
( (IP-MAT (NP-SBJ *con*)
\t  (VBDI sá-sjá)
// the object
\t  (NP-OB1-2 (N-A skip$-skip) (D-A $ið-hinn))
\t  (PP (P í-í)
\t      (NP (N-D vík-vík)))
\t  (. .-.))
  (ID LOG-1,7))

( (FRAG (N-N nótt-nótt) (. .-.)) (ID LOG-1,8))
"""


def rewritten(text, pattern, *operations):
    return rewrite_file(TreebankText.read(text, "a.mrg"), RewriteRule(pattern, operations)).text


@pytest.mark.parametrize(
    ("pattern", "operation", "old", "new"),
    [
        ("VP < PP=p", "delete p", f" {IN_MAY}", ""),
        ("S < (NP < NNP=n)", "prune n", f" {ANN}", ""),
        ("May=w", "prune w", " (NP (NNP May))", ""),
        ("S < NP=a < (VP < PP=b)", "delete a b", f"{ANN} {ROWED}", "(VP (VBD rowed))"),
        ("PP=p", "excise p p", IN_MAY, "(IN in) (NP (NNP May))"),
        ("VP=v < PP=p", "excise v p", ROWED, "(IN in) (NP (NNP May))"),
        ("ROOT=r", "excise r r", TREE, TREE[6:-1]),
        ("PP=p", "relabel p PP-TMP", "(PP", "(PP-TMP"),
        ("VBD=v", r"relabel v /V\/D$/", "(VBD", "(V/D$"),
        ("/^VB/=v", r"relabel v /^VB(.*)$/verb\/$1/", "(VBD", "(verb/D"),
        ("VBD=v", "relabel v /[BD]/$0$0/", "(VBD", "(VBBDD"),
        ("PP=p < (IN < __=w)", "relabel p /^.*$/PP-={w}/", "(PP", "(PP-in"),
        ("VP=p < /^VB(.)/#1%t", "relabel p /$/-%{t}/", "(VP", "(VP-D"),
        ("May=w", "relabel w /May (late)/", "May", "May-U+0020--LRB-late-RRB-"),
        ("ROOT=r", "relabel r TOP", "(ROOT", "(TOP"),
        ("VP=v < PP=p", "move p $- v", ROWED, f"(VP (VBD rowed)) {IN_MAY}"),
        ("VP=v < PP=p", "move p $+ v", ROWED, f"{IN_MAY} (VP (VBD rowed))"),
        ("S=s < (VP < PP=p)", "move p >1 s", f"{ANN} {ROWED}", f"{IN_MAY} {ANN} (VP (VBD rowed))"),
        ("S=s < (VP < PP=p)", "move p >-2 s", ROWED, f"(VP (VBD rowed)) {IN_MAY}"),
        ("VP=v $+ /\\./=p", "move p >-1 v", ") (. .))", " (. .)))"),
        ("S < NP=a < VP=b", "createSubtree X a b", f"{ANN} {ROWED}", f"(X {ANN} {ROWED})"),
        ("VP < VBD=v", "createSubtree V v", "(VBD rowed)", "(V (VBD rowed))"),
        ("S < NP=n", "createSubtree (A (B@)) n", ANN, f"(A (B {ANN}))"),
        ("S < NP=n", "createSubtree (A (DT the) B@) n", ANN, f"(A (DT the) (B {ANN}))"),
        ("S < NP=n", "[createSubtree A=a n] [relabel a B]", ANN, f"(B {ANN})"),
        ("PP=p ?< ADVP=a", "delete a\nrelabel p X", "(PP", "(X"),
    ],
)
def test_each_operation(pattern, operation, old, new):
    assert old in TREE
    assert rewritten(TREE, pattern, operation) == TREE.replace(old, new)


def test_a_rule_is_applied_until_it_no_longer_matches():
    stacked = "(NP (NP (NP (NP (NN a)))))"
    assert rewritten(stacked, "NP <: NP=n", "excise n n") == "(NP (NN a))"


def test_a_match_that_does_not_change_hides_no_other():
    text = "(S (NP (NN a)) (NP-TMP (NN b)))"
    assert rewritten(text, "S < @NP=n", "relabel n NP") == text.replace("-TMP", "")


@pytest.mark.parametrize(
    ("pattern", "operation", "old", "new"),
    [
        ("/^NP-OB1/=n", "relabel n /OB1/OBJECT/", "NP-OB1-2", "NP-OBJECT-2"),
        ("VBDI=v < {lemma:sjá}", "relabel v VBD", "VBDI", "VBD"),
        ("sá=w", "relabel w leit-á", "sá-sjá", "leit<dash/>á-sjá"),
        ("/^[A-Z]{2}$/=n < /^LOG/", "relabel n X", "", ""),
        ("FRAG=f $ (ID < /,8$/)", "relabel f NP", "FRAG", "NP"),
        ("FRAG=f", "delete f", "\n( (FRAG (N-N nótt-nótt) (. .-.)) (ID LOG-1,8))\n", ""),
        (
            "PP=p",
            "excise p p",
            "(PP (P í-í)\n\t      (NP (N-D vík-vík)))",
            "(P í-í)\n\t  (NP (N-D vík-vík))",
        ),
        (
            "@NP=n $+ PP=p",
            "move p >-1 n",
            "hinn))\n\t  (PP (P í-í)\n\t      (NP (N-D vík-vík)))",
            "hinn)\n\t\t    (PP (P í-í)\n\t\t\t(NP (N-D vík-vík))))",
        ),
        ("NP-OB1-2=n", "delete n", "\n\t  (NP-OB1-2 (N-A skip$-skip) (D-A $ið-hinn))", ""),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_ids_comments_lemmas_and_layout_stay(pattern, operation, old, new, line_end):
    wanted = SAGA.replace(old, new).replace("\n", line_end)
    assert old in SAGA
    assert rewritten(SAGA.replace("\n", line_end), pattern, operation) == wanted


def test_the_remedy_for_an_empty_element_that_is_in_the_way_works():
    guard = r"!< /^(\*|0$)/"
    with pytest.raises(InputError) as caught:
        rewritten(SAGA, "@NP=n", "excise n n")
    assert guard in str(caught.value)
    assert rewritten(SAGA, f"@NP=n {guard}", "excise n n").count("(NP") == 1


def test_a_new_bracket_is_indented_as_the_penn_treebank_does_it():
    text = "( (S \n    (NP (NN Rain) )\n    (VP (VBD fell) \n      (ADVP (RB hard) ))\n    (. .) ))"
    assert rewritten(text, "S < NP=a < VP=b", "createSubtree X a b") == (
        "( (S\n    (X\n      (NP (NN Rain) )\n      (VP (VBD fell) \n"
        "        (ADVP (RB hard) )))\n    (. .) ))"
    )


@pytest.mark.parametrize("dialect", EDITABLE_DIALECTS)
def test_a_change_and_its_reverse_give_the_file_back(dialect):
    text = SAMPLES[dialect].text
    changed = rewritten(text, "/^[^Z]/=t <: (__ !< __)", "relabel t /^/Z/")
    assert changed != text
    file = TreebankText.read(changed, "a.mrg", dialect)
    assert rewrite_file(file, RewriteRule("/^Z/=t < __", ["relabel t /^Z//"])).text == text


@pytest.mark.parametrize(
    "text",
    [
        "/~*\nmen row\n*~/\n(0  (1 IP-MAT (2 NP-SBJ (3 N men)) (5 VBP row)) (7 ID LOG,1))\n",
        "( (IP-MAT (NP-SBJ (N (ORTHO men) (META (LEMMA man))))\n"
        "          (VBP (META (LEMMA row)) (ORTHO row))))\n",
    ],
    ids=["numbered", "deep"],
)
def test_other_forms_of_corpussearch(text):
    changed = rewritten(text, "N=n < men=w", "relabel n NS", "relabel w folk")
    assert changed == text.replace("N men", "NS folk").replace("N (ORTHO men", "NS (ORTHO folk")


@settings(max_examples=25)
@given(strategies.trees(strategies.ANY_TOKEN))
def test_new_brackets_can_be_excised_again(tree):
    wrapped = rewritten(str(tree), "NP|NN=n !> NEW < __", "createSubtree NEW n")
    assert wrapped.count("(NEW") == len(tree.search("NP|NN < __"))
    assert rewritten(wrapped, "NEW=n < __", "excise n n") == str(tree)


@pytest.mark.parametrize(
    ("pattern", "operation"),
    [
        ("NP=n", "createSubtree NP n"),
        ("/^NP/=n", "relabel n /$/X/"),
        ("/^NP/=n", "relabel n /.+/$0$0/"),
        ("S <1 __=a <2 __=b", "move a $- b"),
    ],
)
def test_a_loop_is_stopped_and_named(pattern, operation):
    with pytest.raises(InputError, match=r"a\.mrg:1: the rule .* would loop for ever") as caught:
        rewritten(TREE, pattern, operation)
    assert pattern in str(caught.value) and operation in str(caught.value)


@pytest.mark.parametrize(
    ("pattern", "operation", "cause"),
    [
        ("NNP=n", "delete n", "'NP' would be left empty"),
        ("VBD=v", "excise v v", "'rowed' would have no tag"),
        ("VP=v < PP=p", "excise p v", "'p' is not above 'v'"),
        ("VP=v < PP=p", "move v >1 p", "which is in it"),
        ("S=s << PP=p", "move p >9 s", "no place for a child number 9"),
        ("S < NP=n << PP=p", "createSubtree X n p", "not sisters"),
        ("VP=v < PP=p", "delete v\nexcise p p", "has removed the node 'p'"),
        ("PP=p", "relabel p /a b/", "no space or bracket"),
    ],
)
def test_what_cannot_be_done_is_an_error_with_its_place(pattern, operation, cause):
    with pytest.raises(InputError, match=rf"a\.mrg:2: .*{cause}"):
        rewritten(f"\n{TREE}", pattern, operation)


@pytest.mark.parametrize(
    ("operation", "message"),
    [
        *((f"{verb} n", f"'{verb}' is not supported") for verb in ("insert", "adjoinH", "coindex")),
        ("if exists n delete n", "'if exists' is not supported"),
        ("relable n X", "Did you mean 'relabel'"),
        ("relabel m X", "named 'm', which the pattern lacks. It names n"),
        ("relabel n /a/$1/", "no group 1"),
        ("relabel n /(/x/", "regular expression"),
        ("relabel n /a/%{v}/", "variable 'v'"),
        ("excise n", "excise NAME NAME"),
        ("move n > n", "where PLACE is"),
        ("createSubtree (A (B c)) n", "as the foot"),
        ("createSubtree (A (B@) n", "brackets that pair up"),
        (" ", "no operation"),
    ],
)
def test_a_faulty_operation_is_refused_before_any_tree_is_read(operation, message):
    with pytest.raises(UsageError, match=message):
        RewriteRule("NP=n", [operation])
