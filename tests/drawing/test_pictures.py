"""What a picture shows in each style and format."""

import io
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

from chunkparse import Tree
from chunkparse.drawing import fonts
from chunkparse.drawing.diagram import DrawingOptions, diagram_of
from chunkparse.drawing.pictures import picture
from chunkparse.drawing.text_art import text_art
from chunkparse.drawing.textbook_style import SERIF, textbook_shapes
from chunkparse.support.errors import InputError, UsageWarning
from chunkparse.support.text import visible
from tests import strategies

TREE = Tree.from_string("(S (NP (DT The) (NN cook)) (VP (VBD ate) (NP (NP (PRP it)) (DT all))))")
SVG = "{http://www.w3.org/2000/svg}"
OPTIONS = st.builds(
    DrawingOptions,
    st.sampled_from(["plain", "textbook"]),
    st.sampled_from([None, "NP", "__"]),
    st.booleans(),
    st.booleans(),
)


def word(text):
    return Tree((text,), ("N",))


def texts(document):
    return [each.text for each in ElementTree.fromstring(document).iter(f"{SVG}text")]


@pytest.fixture
def no_installed_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_installed_fonts", lambda has_serifs: [])
    monkeypatch.setattr(fonts, "_font_with", fonts._font_with.__wrapped__)


@pytest.mark.parametrize("style", ["plain", "textbook"])
@pytest.mark.parametrize(
    ("options", "shown", "triangles"),
    [
        ({}, "TOP,S,NP,DT,The,NN,cook,VP,VBD,ate,NP,NP,PRP,it,DT,all", 0),
        ({"root": False, "tags": False}, "S,NP,The,cook,VP,ate,NP,NP,it,all", 0),
        ({"collapse": "NP"}, "TOP,S,NP,The cook,VP,VBD,ate,NP,it all", 2),
        ({"collapse": "VP|DT", "tags": False}, "TOP,S,NP,The,cook,VP,ate it all", 1),
    ],
)
def test_the_options_choose_what_is_shown(style, options, shown, triangles):
    document = picture([TREE], "svg", DrawingOptions(style, **options))
    assert sorted(texts(document)) == sorted(shown.split(","))
    assert document.count(b"<polygon") == triangles


@settings(max_examples=30)
@given(strategies.trees(strategies.ANY_TOKEN.filter(str.isascii)), OPTIONS)
def test_any_tree_keeps_all_its_words_with_any_options(tree, options):
    diagram = diagram_of(tree, options)
    assert " ".join(diagram.tree.tokens) == " ".join(tree.tokens)
    assert set(texts(picture([tree], "svg", options))) >= set(map(visible, diagram.tree.tokens))
    for width in (1, 1000):
        assert all(token.strip() in text_art(diagram, width) for token in diagram.tree.tokens)


@settings(max_examples=30)
@given(strategies.trees(st.sampled_from(["i", "man", "telescopes"])), st.booleans())
def test_in_a_textbook_no_texts_touch_and_the_words_are_in_order(tree, tags):
    shapes = textbook_shapes(diagram_of(tree, DrawingOptions(root=False, tags=tags)))
    half = {text.text: fonts.width_of(text.text, SERIF) / 2 for text in shapes.texts}
    for one, other in combinations(shapes.texts, 2):
        assert one.y != other.y or abs(one.x - other.x) > half[one.text] + half[other.text]
    assert all(half[t.text] < t.x < shapes.width - half[t.text] for t in shapes.texts)
    words = [text for text in shapes.texts if text.text.islower()]
    assert all(left.x < right.x for left, right in pairwise(words))


def test_a_png_has_the_trees_one_under_another():
    one, two = (imread(io.BytesIO(picture([TREE] * n, "png"))) for n in (1, 2))
    assert two.shape[:2] == (2 * one.shape[0], one.shape[1])
    assert one[..., :3].min() < 0.25


def test_a_png_that_would_be_too_large_is_refused():
    with pytest.raises(InputError, match="Write PDF or SVG"):
        picture([TREE] * 400, "png")


def test_a_pdf_has_a_page_for_each_tree_and_its_text_is_no_formula():
    high_level = pytest.importorskip("pdfminer.high_level")
    document = picture([TREE, word(r"$\x$")], "pdf", DrawingOptions("textbook"))
    assert len(list(high_level.extract_pages(io.BytesIO(document)))) == 2


@pytest.mark.filterwarnings("error::chunkparse.support.errors.UsageWarning")
@pytest.mark.parametrize("style", ["plain", "textbook"])
def test_ipa_needs_no_installed_font(style, no_installed_fonts):
    drawn = {picture([word(each)], "png", DrawingOptions(style)) for each in ("t͡ʃɜː", "d͡ʒɔː")}
    assert len(drawn) == 2  # boxes would look the same


def test_a_missing_font_is_named(no_installed_fonts):
    with pytest.warns(UsageWarning, match=r"'猫' \(U\+732B\).*Install the font Noto Sans CJK JP"):
        picture([word("猫")], "png")
    assert b"% Needs the font Noto Sans CJK JP" in picture([word("猫")], "tex")


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("cook", "% Needs \\usepackage{forest}.\n% Engine: pdfLaTeX, XeLaTeX or LuaLaTeX.\n"),
        ("það", "% Needs \\usepackage{forest} and \\usepackage[T1]{fontenc}.\n% Engine: pdfLaTeX."),
        ("ʃip", "% Needs \\usepackage{forest} and \\usepackage{fontspec}.\n% Engine: XeLaTeX or"),
    ],
)
def test_latex_says_what_it_needs(text, needs):
    assert picture([word(text)], "tex").decode().startswith(needs)


def test_latex_has_triangles_and_several_top_nodes():
    tree = Tree.from_string("(TOP (NP (DT a) (NN b)) (, ,))")
    lines = (
        picture([tree], "tex", DrawingOptions("textbook", "NP", root=False)).decode().split("\n")
    )
    assert lines[3].startswith("for tree=") and lines[4].startswith("triangle/.style=")
    assert lines[5] == "[, phantom [NP [{a b}, triangle]] [{,} [{,}]]]"
