"""`rewrite`, from its files to its output."""

import zipfile
from pathlib import Path

import pytest

TEXT = (
    "\ufeff( (S (NP-SBJ-1 (NNP Zoë) )\r\n"
    "     (VP (VBD left) (NP (-NONE- *-1) )) ))\r\n"
    "\r\n"
    "(  (FRAG   (NN Rain))  )"
)
RULE = ("VBD=v", "--do", "relabel v VBN")
CHANGED = TEXT.replace("VBD", "VBN").encode()


@pytest.fixture
def file(cli):
    path = Path("bank/a.mrg")
    path.parent.mkdir()
    path.write_bytes(TEXT.encode())
    return path


def test_the_output_differs_only_by_the_change(cli, file):
    assert cli("rewrite", *RULE, file, "-o", "b.mrg") == (0, "", "Made 1 change in 1 of 2 trees.\n")
    assert Path("b.mrg").read_bytes() == CHANGED
    assert cli("rewrite", *RULE, stdin=TEXT).out.encode() == CHANGED
    assert file.read_bytes() == TEXT.encode()


def test_in_place_writes_only_the_files_that_change(cli, file):
    other = Path("bank/b.mrg")
    other.write_text("(NP (NN Rain))\n")
    Path("bank/README").write_text("(VBD left) is a verb.\n")
    inode = other.stat().st_ino
    assert cli("rewrite", *RULE, "bank", "--in-place").status == 0
    assert file.read_bytes() == CHANGED and other.stat().st_ino == inode
    assert Path("bank/README").read_text() == "(VBD left) is a verb.\n"


def test_a_fault_in_a_later_file_leaves_every_file_as_it_was(cli, file):
    broken = "(S (VBD fell)\n\n(S (VBD rose))\n"
    Path("bank/b.mrg").write_text(broken)
    result = cli("rewrite", *RULE, "bank", "--in-place")
    assert result.status == 1 and "b.mrg:1:" in result.err
    assert file.read_bytes() == TEXT.encode()
    assert "left as it is" in cli("rewrite", *RULE, "bank", "--in-place", "--skip-bad").err
    assert Path("bank/b.mrg").read_text() == broken.replace("VBD rose", "VBN rose")


def test_a_dry_run_shows_before_and_after(cli, file):
    result = cli("rewrite", *RULE, file, "--in-place", "--dry-run")
    assert result.out.splitlines() == [
        f"{file}:1",
        "  ( (S (NP-SBJ-1 (NNP Zoë) )",
        "-      (VP (VBD left) (NP (-NONE- *-1) )) ))",
        "+      (VP (VBN left) (NP (-NONE- *-1) )) ))",
        "",
    ]
    assert file.read_bytes() == TEXT.encode()


def test_operations_may_share_one_flag_and_a_pattern_may_start_with_a_dash(cli, file):
    result = cli("rewrite", "-NONE-=e >> VP=v", file, "--do", "prune e", "relabel v X")
    assert "(X (VBD left)) ))" in result.out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("NP-SBJ-1=n", "--do", "relabel n NP"), 0, "a trace loses the phrase with its index"),
        (("ADJP=n", "--do", "delete n"), 0, "The pattern matches nothing."),
        (("VP=v", "--do", "relabel v VP"), 2, "'VP=v' with 'relabel v VP' would loop for ever"),
        ((*RULE, "-o", "bank/a.mrg"), 2, "use --in-place"),
        ((*RULE, "-o", "b.mrg", "--in-place"), 2, "Leave one out"),
        ((*RULE, "-", "--in-place"), 2, "cannot change standard input"),
        (("{lemma:leave}=w", "--do", "prune w"), 2, "these files have none"),
        ((*RULE, "--dialect", "negra"), 1, "chunkparse convert"),
    ],
)
def test_messages(cli, file, arguments, status, message):
    result = cli("rewrite", *arguments, file)
    assert result.status == status and message in result.err
    assert file.read_bytes() == TEXT.encode()


def test_an_archive_is_read_but_not_changed(cli, file):
    with zipfile.ZipFile("bank.zip", "w") as archive:
        archive.write(file)
    assert cli("rewrite", *RULE, "bank.zip").out.encode() == CHANGED
    assert "Unpack it first" in cli("rewrite", *RULE, "bank.zip", "--in-place").err
