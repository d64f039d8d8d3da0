import re
import unicodedata
import warnings
from pathlib import Path

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse.engines.rcsg.checks import faults
from chunkparse.engines.rcsg.notation import read_grammar
from chunkparse.support.errors import GrammarWarning, InputError
from chunkparse.support.files import TextFile
from tests.engines.rcsg.helpers import counts, model_of

NAMES = st.from_regex(r"[aBε1_/][aé/^<>-]{0,4}", fullmatch=True)
WORDS = st.text("a#|{(%'>-\\ ε", max_size=4).map(lambda w: f'"{w}"' if "'" in w else f"'{w}'")


def read(text):
    return read_grammar(TextFile("g", text))


@given(st.data())
def test_nltks_syntax_is_read_as_nltk_reads_it(data):
    heads = data.draw(st.lists(NAMES, min_size=1, max_size=4))
    parts = st.lists(st.sampled_from(heads) | WORDS | st.just("|"), max_size=5)
    lines = [f"% start {heads[-1]}"] * data.draw(st.booleans()) + ["# it's -> a comment", ""]
    for head in heads:
        space = data.draw(st.sampled_from([" ", "\t", " \\\n"]))
        lines.append(
            data.draw(st.sampled_from(["", "  "])) + space.join([head, "->", *data.draw(parts)])
        )
    text = "\n".join(lines)
    ours, theirs = read(text), nltk.CFG.fromstring(text)
    assert ours.start == str(theirs.start())
    assert {(r.head.symbol, *(e.symbol for e in r.body)) for r in ours.rules} == {
        (str(p.lhs()), *(f"'{s}'" if isinstance(s, str) else str(s) for s in p.rhs()))
        for p in theirs.productions()
    }


PIECES = [
    *"sX_(){}[]<>/~,;:=|.'\\%#ε\n ",
    "-->",
    "==>",
    "[n]",
    "'a'",
    "(/",
    "/)",
    "/(",
    "\n s --> ",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), min_size=15))
def test_any_text_is_a_grammar_or_an_error_with_its_place(endings):
    for ending in endings:
        try:
            model = model_of("s --> s | 'a' " + ending)
        except InputError as error:
            assert re.match(r"g:\d+:\d+: ", str(error))
        else:
            assert model.parse(["a"]).tokens == ("a",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s --> np\nnp det n", "2:4: 'det' cannot stand here. Write an arrow"),
        ("s --> 'a", "1:7: this quote is never closed"),
        ("s --> ‘a’", "1:7: this quote is curly"),
        ("s --> a(X  # open\nb --> c", "1:10: the rule ends too soon. Add a comma or a closing"),
        ("s --> a(X) {X en}", "1:15: 'en}' cannot stand here. Write = or !="),
        ("s --> a {FLEX = en}", "1:10: FLEX has no value here"),
        ("s --> a(/X/) b(X)", "1:10: X has no value here"),
        ("s --> a(X)\n\na(u, v) --> 'a'", "3:3: the internal arguments of a number 2 here, and 1"),
        ("s --> a <n>", "1:12: the rule ends too soon"),
        ("s --> a/(~b", "1:12: the rule ends too soon"),
        ("s --> a --> b", "1:9: '-->' cannot stand here"),
        ("s --> a\n{~c}", "2:5: the rule ends too soon. Add a rule"),
        ("s --> ε a", "1:7: ε stands alone"),
        ("s --> 'a'(X)", "1:10: a word takes no arguments"),
        ("[n] --> dog", "1:9: an entry of the lexicon is one quoted word"),
        ("%begin s", "1:2: 'begin' cannot stand here"),
        ("%start t\ns --> 'a'", "1:8: the start symbol t has no rule"),
        ("s --> a {" + "(" * 5000, "1:51: brackets nest"),
        ("# nothing", " there is no rule here"),
    ],
)
def test_errors_give_line_and_column(text, message):
    with pytest.raises(InputError, match=re.escape(f"g:{message}")):
        read(text)


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("s --> 'a' | np", (1, 13), "np is undefined"),
        ("s --> [n]", (1, 7), "[n] is undefined"),
        ("s --> 'a'\n t --> s", (2, 2), "t is unreachable from s"),
        ("s --> 'a' | t\nt --> t 'a'", (2, 1), "t derives no sentence"),
        ("{<n>} s --> 'a'", (1, 7), "the label <n> is undefined"),
        ("{~s} s --> 'a'", (1, 6), "this rule's context occurs in no right side"),
        ("s ==> 'a' | s/(~s)", (1, 1), "s can never be a trace"),
        ("S -> 'a' [0.5] | 'b' [0.5]", (1, 10), "probabilities are ignored"),
    ],
)
def test_warnings(text, place, message):
    [(found, told)] = faults(read(text))
    assert (found, told[: len(message)]) == (place, message)


def test_warnings_reach_python_and_the_command_line_but_not_parse(cli, tmp_path):
    (tmp_path / "g").write_text("s --> 'a' | np\n")
    with pytest.warns(GrammarWarning, match="g:1:13: np is undefined") as caught:
        chunkparse.train("g", "rcsg")
    assert caught[0].filename == __file__
    status, out, err = cli("train", "g", "--recipe", "rcsg")
    assert (status, out) == (0, "")
    assert err.startswith("warning: g:1:13: np is undefined")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert counts(chunkparse.load("chunkparse.model"), "a") == [1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_every_encoding_gives_the_same_model(encoding, end, tmp_path):
    text = "# crème\nphrase --> [né](X)\n  {X != é}\n[né](è) --> 'café'\n"
    (tmp_path / "g").write_bytes(text.replace("\n", end).encode(encoding))
    chunkparse.train(tmp_path / "g", "rcsg").save(tmp_path / "a")
    model_of(text).save(tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert counts(chunkparse.load(tmp_path / "a"), "café", "cafe\u0301") == [1, 1]


def test_decomposed_letters_and_signs():
    text = "s --> né(X) {X ≠ é}\nné(è) --> 'café'"
    assert read(unicodedata.normalize("NFD", text)) == read(text)


@pytest.mark.parametrize("encoding", ["cp932", "gbk", "cp1253"])
def test_a_named_encoding(cli, tmp_path, encoding):
    (tmp_path / "g").write_bytes("s --> α 'β'\nα --> ε\n".encode(encoding))
    assert cli("train", "g", "--recipe", "rcsg", "--encoding", encoding).status == 0
    assert counts(chunkparse.load("chunkparse.model"), "β") == [1]


def test_the_manuals_grammars_have_no_faults():
    manual = (Path(__file__).parents[3] / "docs" / "rcsg.md").read_text("utf-8")
    grammars = re.findall(r"(?s)```prolog\n(.*?)```", manual)
    assert len(grammars) > 3
    for text in grammars:
        assert faults(read(text)) == []
        cases = re.findall(r"# (yes|no): (.*)", text)
        found = counts(model_of(text), *(sentence for _, sentence in cases))
        assert [("yes" if n else "no") for n in found] == [verdict for verdict, _ in cases] != []
