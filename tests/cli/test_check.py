"""`check`, as text, as JSON and as a page."""

import json
from pathlib import Path

import pytest

SPOILT = (
    "\n(S (NP (DT The) (NN <script>))\n"
    "   (VP (VBD sat) (ADJP (IN on) (NP (DT the) (NN bench)))) (. .))\n"
)


@pytest.fixture
def check(cli, demo):
    Path("mine.mrg").write_text(SPOILT)
    return lambda *options: cli("check", "mine.mrg", demo / "train.mrg", *options)


def test_json_has_an_object_a_line_with_the_most_doubtful_first(check):
    doubts = [json.loads(line) for line in check("--json").out.splitlines()]
    wanted = {"file": "mine.mrg", "line": 2, "label": "ADJP", "start": 3, "end": 6}
    assert doubts[0].items() >= {**wanted, "suggested": "PP"}.items()
    assert {example["label"] for example in doubts[0]["examples"]} == {"PP"}
    scores = [doubt["score"] for doubt in doubts]
    assert scores == sorted(scores, reverse=True) and 0 < scores[-1] <= scores[0] <= 1


def test_text_and_the_page_give_the_place_the_suggestion_and_examples(check):
    lines = check("--top", 1, "--report", "doubts.html").out.splitlines()
    assert lines[0].startswith("1. mine.mrg:2  score ")
    assert lines[1] == '   Relabel the ADJP "on the bench" as PP.'
    assert [("[PP " in line and "train.mrg:" in line) for line in lines[3:-1]] == [True] * 3
    page = Path("doubts.html").read_text("utf-8")
    assert page.count("<section") == page.count("<svg") == 1 and page.count("<mark>") == 3
    assert "&lt;script&gt;" in page and "<script" not in page


def test_the_page_never_replaces_the_treebank(check):
    assert check("--report", "mine.mrg").status == 2
    assert Path("mine.mrg").read_text() == SPOILT
