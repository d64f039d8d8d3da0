"""What `search` gives a study: lemmas, details, counts by group, rates, samples, reliability."""

import csv
import io
import json
from pathlib import Path

import pytest

from chunkparse.formats.treebanks import parts

GAVE = """\
( (S (NP-SBJ (NNS Aunts)) (VP (VBD gave) (NP (PRP us)) (NP (JJ old) (, ,) (JJ red) (NNS oars)))
     (. .)))
( (S (NP-SBJ (-NONE- *)) (VP (VB Send) (NP (NNS maps)) (PP (TO to) (NP (NNP Bo))))))
"""
SAID = """\
( (S (NP-SBJ (PRP I)) (VP (VBD said) (SBAR (-NONE- 0) (S (NP-SBJ (PRP it)) (VP (VBD fell)))))))
"""
ICELANDIC = "( (IP-MAT (NP-SBJ (PRO-N Hún-hún)) (VBDI kom-koma) (ADV heim-heim) (. .-.)) (ID A,1))"
NO_LEMMAS = "(SENT (NP (DET Les) (NC îles)) (VN (V dorment)))"
DATIVE = "VP < (/^VB/=verb < {lemma:/^(give|send)$/}) <2 NP=first ?<3 NP=second"


@pytest.fixture
def search(cli):
    for name, text in {"a/1.mrg": GAVE, "a/2.mrg": GAVE, "b/3.mrg": SAID, "c/4.mrg": ""}.items():
        Path("bank", name).parent.mkdir(parents=True, exist_ok=True)
        Path("bank", name).write_text(text)
    return lambda *arguments, **more: cli("search", *arguments, **more)


def lines(result):
    assert result.status == 0, result.err
    return [line.split("\t") for line in result.out.replace("\\\\", "/").splitlines()]


def test_lemmas_are_the_treebanks_or_else_the_models(search, paper_file):
    own = search("{lemma:koma}", "-m", paper_file, stdin=ICELANDIC)
    assert own.out == "kom\n" and "model" not in own.err
    supplied = search("{lemma:give}", "bank/a/1.mrg")
    assert supplied.out == "gave\n" and "english supplied the lemmas of 2 trees" in supplied.err
    assert search("{lemma:goose}", "-m", "english-fast", stdin="The geese left.").out == "geese\n"


def test_with_no_lemmas_the_error_says_so(search, paper_file):
    assert "has none either" in search("{lemma:give}", "bank", "-m", paper_file, "--skip-bad").err
    assert "has other tags" in search("{lemma:dormir}", stdin=NO_LEMMAS).err
    text = search("NN=a", "--count-by", "a.lemma", "-m", paper_file, stdin="Rain fell.")
    assert text.status == 2 and "lemmas are needed" in text.err
    missing = search("{lemma:give}", "bank", "-m", "absent.model", "--skip-bad")
    assert missing.status == 1 and "Skipped" not in missing.err


def test_details(search, paper_file):
    gave, send = csv.DictReader(io.StringIO(search(DATIVE, "bank/a/1.mrg", "--details").out))
    wanted = {
        **{"verb.label": "VBD", "verb.head": "gave", "verb.lemma": "give", "first.lemma": "we"},
        **{"second.label": "NP", "second.head": "oars", "second.tag": "NNS", "second.words": 3},
    }
    assert {key: gave[key] for key in wanted} == {key: str(v) for key, v in wanted.items()}
    assert (send["verb.lemma"], send["second.head"], send["second.words"]) == ("send", "", "")
    out = search(DATIVE, "bank/a/1.mrg", "--details", "--format", "json").out
    gave, send = map(json.loads, out.splitlines())
    assert {key: gave[key] for key in wanted} == wanted and send["second.tag"] is None
    assert gave["named"]["verb"]["lemma"] == gave["lemmas"][1] == "give"
    bare = search("NNS=a", "bank/a/1.mrg", "--details", "--format", "json", "-m", paper_file)
    assert json.loads(bare.out.splitlines()[0])["a.lemma"] is None and "left empty" in bare.err
    assert "Give --heads" in search("NP=a", "--details", stdin=NO_LEMMAS).err
    assert "none is named" in search("NP", "bank", "--details").err


def test_rates_and_groups_with_no_match(search):
    def counted(*options):
        return lines(search("VP < NP", "bank", *options))

    assert counted("--count-by", "folder") == [["4", "bank/a"], ["0", "bank/b"], ["0", "bank/c"]]
    assert counted("--count-by", "folder", "--per", 100) == [
        ["4", "20.00", "bank/a"],
        ["0", "0.00", "bank/b"],
        ["0", "NaN", "bank/c"],
    ]
    assert counted("--per", 6) == counted("--count", "--per", 6) == [["4", "1.00"]]


@pytest.mark.parametrize(
    ("key", "groups"),
    [
        ("verb.lemma", ["give", "send"]),
        ("verb", ["gave", "Send"]),
        ("first.text", ["us", "maps"]),
        ("second.words", ["3", ""]),
        ("tag", ["VBD", "VB"]),
    ],
)
def test_counts_by_a_node_have_the_rate_in_all_words(search, key, groups):
    found = lines(search(DATIVE, "bank", "--count-by", key, "--per", 12))
    assert found == [["2", "1.00", group] for group in groups]


def test_counts_by_column_and_speaker(search, paper_file):
    def counted(*options):
        return search("Rain", "-m", paper_file, "--per", 1, *options)

    Path("t.csv").write_text("text,label\nRain fell. Rain fell.,x\nIt fell.,y\n,z\nIt fell!,x\n")
    wanted = [["2", "0.333", "x"], ["0", "0.00", "y"], ["0", "NaN", "z"]]
    assert lines(counted("t.csv", "--column", "text", "--count-by", "column:label")) == wanted
    Path("u.csv").write_text("text,year\nRain fell on the harbour.,1999\n")
    assert lines(counted("u.csv", "--count-by", "year")) == [["1", "0.200", "1999"]]
    Path("prose.txt").write_text("Rain fell.")
    assert "Did you mean 'label'" in counted("prose.txt", "--count-by", "lable").err
    Path("t.vtt").write_text(
        "WEBVTT\n\n00:01.000 --> 00:02.000\n<v Ann>It fell.\n\n"
        "00:03.000 --> 00:04.000\n<v Bo>Rain fell.\n"
    )
    wanted = [["0", "0.00", "Ann"], ["1", "0.500", "Bo"]]
    assert lines(counted("t.vtt", "--count-by", "speaker")) == wanted
    assert "no speaker" in search("NP", "bank", "--count-by", "speaker").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--count-by fodler", "Did you mean 'folder'"),
        ("--count-by verb.lema", "Did you mean 'lemma'"),
        ("--count-by vreb.lemma", "Did you mean 'verb'"),
        ("--count --details", "a count takes no --details"),
        ("--per 10 --sample 2", "a count takes no --sample"),
        ("--per 0", "--per"),
        ("--details --format text", "no columns"),
        ("--seed 1", "Add --sample"),
        ("--reliability --sample 2", "takes no --sample"),
        ("--reliability --column text", "Give it a treebank"),
    ],
)
def test_options_that_do_not_fit(search, options, message):
    status, out, err = search("VBD=verb", "bank", *options.split())
    assert (status, out) == (2, "") and message in err


def test_a_sample_depends_only_on_its_seed(search, monkeypatch):
    Path("many.mrg").write_text("".join(f"(S (NN a{n}) (NN b{n}))\n" for n in range(50)))
    every = search("NN", "many.mrg").out.splitlines()

    def drawn(size, *options):
        return search("NN", "many.mrg", "--sample", size, *options).out.splitlines()

    first = drawn(10, "--seed", 1)
    assert len(first) == 10 and first == [line for line in every if line in first]
    assert first != drawn(10, "--seed", 2) and set(first) < set(drawn(20, "--seed", 1))
    assert drawn(500) == every and len(drawn(3, "--format", "csv")) == 4
    monkeypatch.setattr(parts, "_PART", 100)
    assert drawn(10, "--seed", 1, "-j", 2) == first


def test_empty_elements_that_hide_matches_are_told_of(search):
    _, out, err = search("SBAR <: S", "bank", "--count")
    assert out == "0\n" and "1 more match" in err and "--no-empty-elements" in err
    assert "1 more match" in search("SBAR <: S", "bank").err
    without = search("SBAR <: (S < NP-SBJ)", "bank", "--no-empty-elements")
    assert without.out == "(SBAR (S (NP-SBJ (PRP it)) (VP (VBD fell))))\n"
    for arguments in (["SBAR <: S", "--empty-elements"], ["SBAR <, -NONE-"], ["@NP <, __"]):
        assert "warning" not in search(*arguments, "bank").err


def test_reliability(search, demo, paper_file, paper):
    right = paper.parse("The cook rowed.")
    wrong = "(S (NP (DT The)) (NP (NN cook)) (VP (VBD rowed) (NP (-NONE- *))) (. .))"
    Path("gold.mrg").write_text(f"{right}\n{wrong}\n")
    arguments = ("NP", "gold.mrg", "--reliability", "-m", paper_file)
    found = json.loads(search(*arguments, "--format", "json").out)
    assert [found[key] for key in ("gold", "parsed", "right", "precision")] == [3, 2, 1, 50]
    assert found["recall_interval"] == pytest.approx([6.15, 79.23], abs=0.01)
    assert found["by_head"]["right"] == 2
    assert [(each["kind"], each["line"], each["parsed"]) for each in found["disagreements"]] == [
        ("missed", 2, None),
        ("differs", 2, "The cook"),
    ]
    _, out, err = search(*arguments)
    assert "50.0 (9.5 to 90.5)" in out and "missed\tgold.mrg:2\t" in out and "no model" not in err
    assert search(*arguments, "--format", "csv", "--cache", "kept").out.count("\n") == 3
    assert "--function-tags" in search("NP-SBJ", *arguments[1:]).err
    other = search("NP", "--reliability", "-m", paper_file, stdin=NO_LEMMAS)
    assert "tags are not the treebank's" in other.err and "warning" not in err
    Path("prose.txt").write_text("The cook rowed.")
    assert "Give it a treebank" in search("NP", "prose.txt", "--reliability").err
    assert search("NP", "--reliability", "-m", paper_file, stdin="The cook rowed.").status == 1
