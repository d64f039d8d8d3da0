"""`draw`, and the warnings of `parse` that point to it."""

from pathlib import Path

import pytest

TREE = "[S [NP the man] [VP [V left]]]"


def test_with_no_output_it_draws_in_text(cli):
    assert cli("draw", "--collapse", "NP", stdin=TREE).out.splitlines() == [
        "      S",
        "   ┌──┴──┐",
        "  NP     VP",
        "   │     │",
        "   △     V",
        "the man left",
    ]


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<svg"), ("a.tex", b"% Needs")],
)
def test_the_extension_gives_the_format(cli, name, start):
    assert cli("draw", "-o", name, stdin=TREE) == (0, "", "")
    assert Path(name).read_bytes().startswith(start)


def test_a_tree_may_be_an_argument(cli):
    long = TREE.replace("the", "very " * 60)
    assert cli("draw", long) == cli("draw", stdin=long)


def test_a_treebank_is_drawn_as_annotated(cli):
    Path("bank").mkdir()
    Path("bank/a.mrg").write_text("(ROOT (S (NP-SBJ-1 (-NONE- *)) (VP (VB Go))))\n")
    shown = ["ROOT", "S", "NP-SBJ-1", "VP", "-NONE-", "VB", "*", "Go"]
    for place in ("bank", "bank/a.mrg"):
        assert [each for each in cli("draw", place).out.split() if each.isascii()] == shown
    assert cli("draw", "bank", "--no-root").out.split()[0] == "S"


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        (["-o", "a.jpg"], TREE, 2, "End it in .png"),
        (["[S [NP I]"], "", 1, "<argument>:1: the tree that starts here is cut off"),
        (["--collapse", "NP <"], TREE, 2, "NP <"),
        (["--collapse", "PP"], TREE, 0, "matches no phrase"),
        (["--style", "textbook"], TREE, 0, "For a picture, add -o"),
        (["-o", "a.png"], "The man left.", 1, "draw never parses"),
        (["-o", "a.png"], "", 1, "no tree to draw"),
        (["-o", "a.png"], f"{TREE}\n[S", 1, "<stdin>:2: the tree that starts here is cut off"),
        (["--skip-bad"], f"{TREE}\n[S", 0, "skipped <stdin>:2:"),
    ],
)
def test_messages(cli, arguments, stdin, status, message):
    result = cli("draw", *arguments, stdin=stdin)
    assert result.status == status and message in result.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("-o tree.png", "chunkparse draw -o tree.png"),
        ("-o tree.svg", "use --format svg"),
        ("-o tree.mrg --format json", "will hold JSON"),
        ("-o tree.xlsx", "cannot write that format"),
        ("--input trees", "drops the given brackets"),
        ("-o tree.txt", None),
        ("-o tree.tex --format latex", None),
    ],
)
def test_parse_warns_of_what_was_hardly_meant(cli, paper_file, arguments, warning):
    stdin = "(S (NN Rain))" if "trees" in arguments else "Rain fell."
    result = cli("parse", "-m", paper_file, "-j", 1, *arguments.split(), stdin=stdin)
    assert result.status == 0
    assert warning in result.err if warning else "warning" not in result.err
