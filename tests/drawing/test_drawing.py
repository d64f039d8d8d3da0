import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

import chunkparse
from chunkparse import Span, Tree
from chunkparse.drawing.draw import pretty, svg
from chunkparse.reports.marked_trees import marked_pair
from chunkparse.support.text import visible
from tests.scoring.runs import FOUND, GOLD, pairs
from tests.strategies import ANY_TOKEN, tree, trees

ANY_TEXT = ANY_TOKEN | st.text(st.characters(), min_size=1, max_size=4)
AWKWARD = ("<b>", "&amp;", "]]>", "\x00", "\x1b[2J", "a\nb", "\ud800", "\uffff", "\u202e", '"')


def texts(element):
    return [text.text for text in element.findall(".//{*}text")]


def marked(drawing, name):
    groups = ElementTree.fromstring(drawing).findall(f".//*[@class='{name}']")
    return [(*texts(group), group.findtext("{*}title")) for group in groups]


def test_a_tree_in_the_terminal():
    drawn = tree("(S (NP (DT The) (JJ 東京) (NN cat)) (VP (VBD sat)) (. .))")
    assert pretty(drawn).split("\n") == [
        "          TOP",
        "           │",
        "           S",
        "     ┌─────┴──┬───┐",
        "     NP      VP   │",
        " ┌───┼────┐   │   │",
        "DT   JJ  NN  VBD  .",
        "The 東京 cat sat  .",
    ]


@given(trees())
def test_every_line_in_the_terminal_meets_something_at_both_ends(drawn):
    lines = pretty(drawn).split("\n")
    grid = [line.ljust(max(map(len, lines))) for line in lines]
    for row, line in enumerate(grid):
        for column, character in enumerate(line):
            if character in "│┴┼├┤":
                assert grid[row - 1][column] not in " ─┴"
            if character in "│┬┼├┤┌┐":
                assert grid[row + 1][column] not in " ─┬┌┐"
    assert lines[-1].split() == list(drawn.tokens)
    assert lines[-2].split() == list(drawn.tags)
    labels = re.findall(r"\w+", " ".join(lines[:-2]))
    assert sorted(labels) == sorted(["TOP", *(span.label for span in drawn.spans)])


@given(trees())
def test_the_outline_reads_back_as_the_tree(drawn):
    written, depth = "", 0
    for line in pretty(drawn, width=0).split("\n"):
        text = line.lstrip("│├└─ ")
        here = (len(line) - len(text)) // 3
        written, depth = written + ")" * (depth - here) + f" ({text}", here + 1
    assert written.strip() + ")" * depth == str(drawn)


@given(trees(ANY_TEXT))
def test_svg_holds_every_text_once_and_inside_its_frame(drawn):
    root = ElementTree.fromstring(svg(drawn).encode())
    expected = ["TOP", *drawn.tags, *map(visible, drawn.tokens), *(s.label for s in drawn.spans)]
    assert sorted(texts(root)) == sorted(expected)
    assert_apart(root)


def assert_apart(root):
    reached = {}
    for text in sorted(root.findall(".//{*}text"), key=lambda text: float(text.get("x"))):
        x, y, half = float(text.get("x")), int(text.get("y")), 3.6 * cell_len(text.text)
        assert reached.get(y, 0) < x - half and x + half < int(root.get("width"))
        assert 0 < y < int(root.get("height"))
        reached[y] = x + half


def test_awkward_text_stays_text_as_token_tag_and_label():
    spans = tuple(Span(label, at, at + 1) for at, label in enumerate(AWKWARD))
    drawn = Tree(AWKWARD, AWKWARD, spans)
    assert texts(ElementTree.fromstring(svg(drawn).encode())).count("<b>") == 3
    for width in (0, 1000):
        assert pretty(drawn, width).replace("\n", "").isprintable()
        assert pretty(drawn, width).count(r"\x1b[2J") == 3


@pytest.mark.parametrize(
    ("length", "spans"),
    [
        (1000, [Span("S", start, 1000) for start in range(1000)]),
        (1, [Span("S", 0, 1)] * 1000),
        (1000, []),
    ],
    ids=["staircase", "chain", "flat"],
)
def test_a_thousand_tokens_or_levels(length, spans):
    drawn = Tree(("w",) * length, ("N",) * length, tuple(spans))
    assert len(texts(ElementTree.fromstring(svg(drawn)))) == 2 * length + len(spans) + 1
    for drawing in (pretty(drawn), pretty(drawn, 10_000)):
        assert (drawing.count("w"), drawing.count("S")) == (length, len(spans))


def test_a_tree_with_no_words():
    assert pretty(Tree((), ())) == ""
    assert texts(ElementTree.fromstring(svg(Tree((), ())))) == []


def drawn_together(gold, predicted):
    (sentence,) = chunkparse.score([gold], [predicted]).by_sentence
    return marked_pair(gold, predicted, sentence), sentence


def test_marks_give_their_reasons():
    drawing, _ = drawn_together(tree(GOLD), tree(FOUND))
    assert marked(drawing, "missed") == [
        ("NP", "Not predicted"),
        ("VP", "Not predicted"),
        ("NP", "Predicted as ADJP"),
    ]
    assert marked(drawing, "wrong") == [
        ("Y", "Not in the gold tree"),
        ("X", "Crosses a gold bracket"),
        ("ADJP", "Should be NP"),
    ]
    assert marked(drawing, "mistagged") == [("JJ", "The gold tag is DT")]


@given(pairs(ANY_TOKEN))
def test_exactly_the_unmatched_brackets_are_marked(pair):
    drawing, sentence = drawn_together(*pair)
    assert len(marked(drawing, "missed")) == len(sentence.gold) - sentence.matched
    assert len(marked(drawing, "wrong")) == len(sentence.predicted) - sentence.matched
    assert_apart(ElementTree.fromstring(drawing))


def test_drawing_loads_no_heavy_package():
    code = "import sys, chunkparse.drawing.draw; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"matplotlib", "pandas", "jinja2", "nltk"} & set(done.stdout.split())
