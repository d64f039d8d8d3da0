"""`--input bracketed`."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import Span, Tree
from chunkparse.formats.text.bracketed import bracketed_sentence
from chunkparse.segmenting.tokeniser import ENGLISH, raw_sentence
from chunkparse.support.errors import InputError
from chunkparse.trees.span import walk
from tests.compatibility.interface import MODELS
from tests.strategies import trees

PARSE = ("parse", "--input", "bracketed", "-m", MODELS / "linear.model")


def read(line):
    return bracketed_sentence(line, ENGLISH, 0, 1)


@pytest.mark.parametrize(
    ("line", "tokens", "required"),
    [
        ("We saw [NP Jaws] and [ Up].", "We saw Jaws and Up .", [("NP", 2, 3), (None, 4, 5)]),
        ("[S[NP I]\t[VP left ] ]", "I left", [("S", 0, 2), ("NP", 0, 1), ("VP", 1, 2)]),
        ("[S [VP Go]]!", "Go !", [("S", 0, 1), ("VP", 0, 1)]),
        ("a [NP New York]-based firm", "a New York -based firm", [("NP", 1, 3)]),
        ("[NP Kim]'s dog can't", "Kim 's dog ca n't", [("NP", 0, 1)]),
        (r"a \[sic\] [NP b\]]", "a [ sic ] b ]", [("NP", 4, 6)]),
        (r"[NP C:\dir\\] left", None, [("NP", 0, len(raw_sentence("C:\\dir\\").tokens))]),
        ("", "", []),
    ],
)
def test_tokens_and_brackets(line, tokens, required):
    sentence = read(line)
    assert list(sentence.brackets.required) == required
    if tokens is not None:
        assert sentence.tokens == tuple(tokens.split())
        assert [line[start:end] for start, end in sentence.offsets] == tokens.split()


@given(trees())
def test_any_tree_can_be_written_and_read_back(gold):
    pieces = [
        "]"
        if event is None
        else gold.tokens[event]
        if isinstance(event, int)
        else f"[{event.label}"
        for event in walk(gold.spans, len(gold.tokens))
    ]
    sentence = read(" ".join(pieces))
    assert sentence.tokens == gold.tokens
    assert [Span(*bracket) for bracket in sentence.brackets.required] == [
        *dict.fromkeys(gold.spans)
    ]


@given(st.text("ab .,'\"[]()-東"))
def test_escaped_text_has_the_tokens_of_a_raw_line(text):
    escaped = text.replace("[", r"\[").replace("]", r"\]")
    assert read(escaped).tokens == raw_sentence(text).tokens


@given(st.text("ab1/ .'[[]]\\\u00a0"))
def test_any_line_is_read_or_refused(line):
    try:
        sentence = read(line)
    except InputError:
        return
    assert all(token.strip() for token in sentence.tokens)
    assert all(0 <= start < end <= len(line) for start, end in sentence.offsets)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("The [NP cook left.", "column 5, at '[NP cook left.', is not closed"),
        ("The cook] left.", "the ] in column 9 closes no bracket"),
        ("The cook [sic] left.", "holds no word"),
        ("[The cook] left.", "the model has no phrase label 'The'"),
    ],
)
def test_a_bad_line_is_named_and_can_be_skipped(cli, line, message):
    Path("in.txt").write_text(f"Rain fell.\n{line}\n[NP Rain fell].\n", "utf-8")
    status, out, err = cli(*PARSE, "in.txt")
    assert status != 0 and len(out.splitlines()) == 1
    assert "in.txt:2: " in err and message in err
    _, blank, third = cli(*PARSE, "in.txt", "--skip-bad").out.splitlines()
    assert not blank and Span("NP", 0, 2) in Tree.from_string(third).spans


def test_a_cache_tells_the_same_words_with_other_brackets_apart(cli):
    text = "The cook sold a cake.\nThe [NP cook sold] a cake.\n"
    first = cli(*PARSE, "--cache", "c.db", "--format", "json", stdin=text).out
    assert cli(*PARSE, "--cache", "c.db", "--format", "json", stdin=text).out == first
    plain, marked = map(json.loads, first.splitlines())
    assert "cook sold" not in [phrase["text"] for phrase in plain["phrases"]]
    assert "cook sold" in [phrase["text"] for phrase in marked["phrases"]]
    assert [text[start:end] for start, end in marked["offsets"]] == marked["tokens"]


def test_a_tables_cells_and_other_commands_take_brackets(cli):
    Path("t.csv").write_text('id,text\n1,"The [NP cook\nsold] a cake."\n', "utf-8")
    out = cli(*PARSE, "t.csv", "--column", "text").out
    assert Span("NP", 1, 3) in Tree.from_string(out.removeprefix("1\t")).spans
    for command in ("chunk", "explain"):
        status, out, _ = cli(command, *PARSE[1:], "t.csv", "--column", "text")
        assert status == 0 and "cook" in out


def test_an_engine_without_a_beam_refuses(cli):
    status, out, err = cli(*PARSE[:-1], MODELS / "paper.model", stdin="[NP Rain] fell.")
    assert status != 0 and not out and "the recipe paper cannot parse with given brackets" in err
