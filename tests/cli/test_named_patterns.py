"""`search --patterns`, and the phrases behind `measure`'s counts."""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

import chunkparse

PATTERNS = """
[define]
noun = "NN|NNS"
[patterns]
bare = "NP <: ${noun}"
"with a PP" = ["NP < PP=pp", "VP < PP"]
never = "UCP"
"""


@pytest.fixture
def search(cli, demo):
    Path("p.toml").write_text(PATTERNS)
    return lambda *options: cli("search", "--patterns", "p.toml", demo / "train.mrg", *options)


def test_one_pass_gives_what_each_pattern_would(search, cli, demo):
    def alone(pattern):
        return cli("search", pattern, demo / "train.mrg").out.splitlines()

    expected = {"bare": alone("NP <: NN|NNS"), "with a PP": alone("NP < PP") + alone("VP < PP")}
    assert all(expected.values())
    lines = [f"{name}\t{tree}" for name, found in expected.items() for tree in found]
    assert sorted(search().out.splitlines()) == sorted(lines)
    counts = {name: len(found) for name, found in expected.items()}
    assert (
        search("--count").out
        == "".join(f"{n}\t{name}\n" for name, n in counts.items()) + "0\tnever\n"
    )
    assert (
        Counter(json.loads(x)["pattern"] for x in search("--format", "json").out.splitlines())
        == counts
    )
    rows = list(csv.DictReader(io.StringIO(search("--format", "csv").out)))
    assert Counter(row["pattern"] for row in rows) == counts and any(
        row["named:pp"] for row in rows
    )
    assert search("--count-by", "label").out.startswith(f"{counts['bare']}\tbare\tNP\n")
    assert "with a PP</h2>" in search("--format", "html").out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a = "NP <"', "p.toml: patterns.a, column 5"),
        ('[paterns]\na = "NP"', "Did you mean 'patterns'"),
        ('[define]\na = "NP"', "needs patterns with names"),
        ('a = "${b}"', "not defined yet"),
    ],
)
def test_a_faulty_file_is_refused(search, text, message):
    Path("p.toml").write_text(text)
    assert message in search().err


def test_search_needs_a_pattern(cli):
    assert (cli("search").status, "needs a PATTERN" in cli("search").err) == (2, True)


def test_the_listed_phrases_add_up_to_the_counts(cli, demo):
    (row,) = json.loads(cli("measure", demo / "train.mrg", "--json", "--matches", "m.csv").out)
    listed = pd.read_csv("m.csv")
    names = ["W", "S", "VP", "C", "T", "DC", "CT", "CP", "CN"]
    assert [row[name] for name in names] == [sum(listed["pattern"] == name) for name in names]
    assert set(listed[listed["pattern"] == "DC"]["label"]) == {"SBAR"}


def test_a_series_keeps_its_essays_apart(demo_trees):
    essays = pd.Series({"ann": demo_trees[:2], "bo": [], "cy": demo_trees[2:5]})
    essays = essays.map(lambda trees: [chunkparse.Tree.from_string(str(t)) for t in trees])
    for given in (essays.explode(), essays):
        table = chunkparse.measure(given, by="row")
        assert table[["row", "S"]].to_numpy().tolist() == [["ann", 2], ["bo", 0], ["cy", 3]]
    with pytest.warns(UserWarning, match="cannot tell their texts apart"):
        chunkparse.measure(demo_trees, by="row")
