import csv
import gzip
import io
import json
import os
import threading
import zipfile
from pathlib import Path

import pytest

from chunkparse.formats.treebanks import parts
from chunkparse.trees.tregex import matcher

TREES = """\
( (S (NP-SBJ-1 (DT The) (NN boat))
     (VP (VBD was) (VP (VBN sold) (NP (-NONE- *-1))))
     (. .)) )

(ROOT (S (NP-SBJ (SYM =1+1)) (VP (VBD hit) (NP (NN <b>)) (PP (IN at) (NP (NN dawn))))))
"""
PROSE = "(Loud applause)\n\nThe dog waited.\nRain fell on the harbour.\n"


@pytest.fixture
def search(cli):
    Path("bank.txt").write_text(TREES)
    Path("prose.txt").write_text(PROSE, newline="\n")  # Offsets count the file's own line ends.
    return lambda *arguments, **more: cli("search", *arguments, **more)


def test_a_treebank_is_searched_as_annotated(search):
    status, out, err = search("/SBJ/ > (S > TOP)", "bank.txt")
    assert (status, out) == (0, "(NP-SBJ-1 (DT The) (NN boat))\n(NP-SBJ (SYM =1+1))\n")
    assert "penn" in err and "2 matches, in 2 of 2 trees." in err and "model" not in err
    assert search("-NONE- > NP", "bank.txt", "--with-file").out == "bank.txt:1\t(-NONE- *-1)\n"
    assert search("absent", "bank.txt")[:2] == (0, "")


def test_counts(search):
    assert search("VP < __=child", "bank.txt", "--count").out == "3\n"
    assert search("VP < __=child", "bank.txt", "--every").out.count("\n") == 7
    assert search("@NP", "bank.txt", "--count-by", "label").out.startswith("3\tNP\n1\tNP-SBJ-1\n")
    Path("none.mrg").write_text("(S (UH oh))")
    by_file = search("@NP", "none.mrg", "bank.txt", "--count-by", "file")
    assert by_file.out == "0\tnone.mrg\n5\tbank.txt\n"
    assert search("NP", "bank.txt", "--count", "--format", "json").status == 2


def test_formats(search):
    def out(form):
        return search("VP $- /(SBJ)/#1%f=subject < PP", "bank.txt", "--format", form).out

    assert out("text") == f"bank.txt:5\t{'=1+1':>36} «hit <b> at dawn»\n"
    found = json.loads(out("json"))
    assert [found[key] for key in ("file", "line", "node", "start", "end", "confidence")] == [
        *("bank.txt", 5, 5, 1, 5, None),
    ]
    assert found["named"]["subject"]["tree"] == "(NP-SBJ (SYM =1+1))"
    (row,) = csv.DictReader(io.StringIO(out("csv")))
    assert (row["before"], row["named:subject"], row["variable:f"]) == ("'=1+1", "'=1+1", "SBJ")
    page = out("html")
    assert "<mark>hit &lt;b&gt; at dawn</mark>" in page and "<h2>bank.txt, line 5" in page


def test_text_is_parsed_first(search, paper_file):
    arguments = ("PP < NP=object", "bank.txt", "prose.txt", "-m", paper_file, "--format", "json")
    annotated, parsed = map(json.loads, search(*arguments).out.splitlines())
    assert (annotated["file"], parsed["file"], parsed["line"]) == ("bank.txt", "prose.txt", 4)
    named = parsed["named"]["object"]
    assert PROSE[named["start_char"] : named["end_char"]] == "the harbour"
    assert search("harbour", "-m", paper_file, stdin=PROSE).out == "harbour\n"
    assert search("applause", "-m", paper_file, stdin="(Loud applause)\n").out == "applause\n"
    assert "no tree was found" in search("NP", "--input", "trees", stdin="Rain fell.").err


def test_a_parsed_match_has_its_confidence(search):
    model = Path(__file__).parent.parent / "models" / "released" / "1" / "linear.model"
    place, confidence, _ = search("PP", "prose.txt", "-m", model, "--format", "text").out.split(
        "\t"
    )
    assert place == "prose.txt:4" and 0 < float(confidence) <= 1


def test_trees_are_found_wherever_they_are(search):
    Path("folder").mkdir()
    Path("folder/a.gz").write_bytes(gzip.compress(TREES.encode("utf-16")))
    Path("folder/0-notes.txt").write_text("Two trees.")
    with zipfile.ZipFile("bank.zip", "w") as archive:
        archive.writestr("a.txt", TREES)
    assert search("@NP", "folder", "bank.zip", "-", "--count", stdin=TREES).out == "15\n"
    assert "0-notes.txt" in search("@NP", "folder").err
    assert search("@NP", "--count", stdin=gzip.compress(TREES.encode())).out == "5\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
@pytest.mark.parametrize("text", [TREES, PROSE])
def test_a_named_pipe_loses_nothing_to_the_first_look(search, paper_file, text):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_text, args=(text,), daemon=True).start()
    assert search("The", "pipe", "-m", paper_file, "--count").out == "1\n"


def test_other_dialects_and_formats(search):
    text = "( (IP-MAT (NP-SBJ *pro*) (VBDI kom-koma) (. .-.)) (ID A,1))\n"
    Path("old.psd").write_text(text)
    for found in (search("NP-SBJ", "old.psd"), search("NP-SBJ", stdin=text)):
        assert found.out == "(NP-SBJ (-NONE- *pro*))\n" and "corpussearch" in found.err
    assert search("ID", "old.psd", "--dialect", "penn", "--count").out == "1\n"
    status, _, err = search("NP", stdin="Rain NN B-NP\nfell VBD B-VP\n. . O\n\n" * 3)
    assert status == 1 and "--input conll" in err


def test_faults(search, monkeypatch):
    status, _, err = search("NP < (", "bank.txt")
    assert status == 2 and "column 7" in err
    assert search("NP", "bank.txt", "-o", "bank.txt").status == 2
    Path("bad.mrg").write_text(f"(TOP (S (NP (NN a)\n{TREES}")
    status, out, err = search("@NP", "bad.mrg", "--count")
    assert (status, out) == (1, "") and "bad.mrg:1:" in err
    assert search("@NP", "bad.mrg", "--count", "--skip-bad").out == "5\n"
    monkeypatch.setattr(matcher, "MAX_SEARCH_STEPS", 10)
    status, _, err = search("PP : /absent/", "bank.txt")
    assert status == 1 and "bank.txt:5: the pattern takes over" in err


@pytest.mark.parametrize("where", ["large.mrg", "."])
def test_parts_and_jobs_change_nothing(search, monkeypatch, where):
    Path("large.mrg").write_text(TREES * 40)
    expected = search("@NP", where, "--with-file", "-j", 1).out
    monkeypatch.setattr(parts, "_PART", 100)
    monkeypatch.setattr(parts, "_STREAMED_FROM", 1000)
    assert search("@NP", where, "--with-file", "-j", 2).out == expected


@pytest.mark.parametrize(
    ("tree", "name"),
    [
        ("(S (NP (PRP It)) (VP (VBZ 's) (VP (VBG running))))", "Progressives"),
        ("(S (NP (PRP It)) (VP (VBZ 's) (VP (VBN made) (PP (IN of) (NP (NN oak))))))", "Passives"),
        ("(S (NP (PRP It)) (VP (VBZ 's) (VP (VBN made) (NP (NN money)))))", "Perfects"),
        ("(SQ (VBD Was) (NP (PRP it)) (VP (VBN sold)))", "Passives"),
        ("(SQ (VBZ Has) (NP (PRP it)) (VP (VBN left)))", "Perfects"),
    ],
)
def test_the_named_patterns_see_contractions_and_questions(cli, demo, tree, name):
    found = cli("search", "--patterns", demo.parent / "patterns/english.toml", stdin=tree).out
    assert {line.split("\t")[0] for line in found.splitlines()} - {"Questions"} == {name}
