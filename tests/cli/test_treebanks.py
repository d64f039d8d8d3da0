"""`inspect`, `convert`, and what every command says of a treebank's dialect."""

import json
from pathlib import Path

import pytest

from chunkparse import load, read_treebank
from tests.formats.treebanks.samples import SAMPLES

PSD = SAMPLES["corpussearch"]


@pytest.fixture
def psd(cli):
    Path("a.psd").write_text(PSD.text, "utf-8")
    return "a.psd"


@pytest.mark.parametrize("name", SAMPLES)
def test_converted_trees_read_back_as_penn(cli, name):
    Path("a").write_text(SAMPLES[name].text, "utf-8")
    result = cli("convert", "a", "--function-tags")
    assert result.out == SAMPLES[name].tree + "\n"
    assert f"Dialect: {name} (" in result.err
    assert cli("convert", "a", "-o", "b.mrg").out == ""
    assert cli("convert", "a", "-o", "-").out == Path("b.mrg").read_text("utf-8")
    again = read_treebank("b.mrg")
    assert (again, again.reading.dialects) == (read_treebank("a"), {"penn": 1})
    assert not any(span.function_tags for span in again[0].spans)


@pytest.mark.parametrize("name", SAMPLES)
def test_parse_takes_the_words_of_any_dialect(cli, paper_file, name):
    Path("folder").mkdir()
    Path("folder/a").write_text(SAMPLES[name].text, "utf-8")
    command = ("parse", "--input", "trees", "--format", "json", "-m", paper_file)
    for result in (cli(*command, "folder"), cli(*command, stdin=SAMPLES[name].text)):
        assert tuple(json.loads(result.out)["tokens"]) == read_treebank("folder")[0].tokens
        assert f"Dialect: {name} (" in result.err


def test_convert_loses_nothing(cli, psd):
    assert cli("convert", psd, "-o", psd).status == 2
    assert cli("convert", ".", "-o", psd).status == 2
    Path("bad.mrg").write_text("(S (NN a))\n(S (NN))\n")
    assert cli("convert", "bad.mrg", "-o", psd).status == 1
    assert Path(psd).read_text("utf-8") == PSD.text


@pytest.mark.parametrize(
    "command",
    [
        "train {} --recipe paper",
        "evaluate {} -m MODEL",
        "score {0} {0}",
        "inspect {}",
        "convert {}",
        "chunk {} --input trees -m MODEL",
        "explain {} --input trees -m MODEL",
    ],
)
def test_every_command_names_the_dialect_and_takes_another(cli, psd, paper_file, command):
    arguments = [paper_file if a == "MODEL" else a for a in command.format(psd).split()]
    result = cli(*arguments)
    assert result.status == 0 and "Dialect: corpussearch (" in result.err
    assert cli(*arguments, "--dialect", "negra").status == 1 or "--input" in arguments
    assert cli(*arguments, "--dialect", "nonesuch").status == 2


def test_train_prints_a_line_of_the_inspection(cli, psd):
    assert (
        "7 tokens, 7 tags and 3 labels. Dropped empty elements: 3"
        in cli("train", psd, "--recipe", "paper").err
    )


def test_inspect(cli, psd):
    facts = json.loads(cli("inspect", psd, "--json").out)
    assert (facts["dialect"], facts["trees"], facts["tokens"]) == ("corpussearch", 1, 7)
    assert (facts["labels"], facts["depth"]["max"]) == ({"NP": 2, "IP": 1, "PP": 1}, 3)
    assert facts["dropped"] == {
        **{"empty elements": 3, "split-word marks": 2},
        **{"IDs": 1, "markup": 1, "metadata nodes": 1, "comments": 1},
    }
    assert facts["head_rules"]["name"] == "induced"
    assert facts["example"]["name"] == PSD.name
    lines = {" ".join(line.split()) for line in cli("inspect", psd).out.split("\n")}
    assert {"Tokens 7", "Labels 3 in all: NP 2 IP 1 PP 1", facts["example"]["tree"]} <= lines


def test_inspect_shows_the_rules_that_train_uses(cli, psd, demo):
    assert json.loads(cli("inspect", demo, "--json").out)["head_rules"]["name"] == "collins"
    cli("train", psd, "--recipe", "paper")
    rules = json.loads(cli("inspect", psd, "--json").out)["head_rules"]["text"]
    assert load("chunkparse.model").recipe.config.files["heads"].text == rules


def test_inspect_names_every_malformed_tree(cli):
    Path("a.mrg").write_text("(S (NN a)\n(S (NP (NN \x1bb)))\n(S (NP (NN c))))\n")
    result = cli("inspect", "a.mrg")
    assert result.status == 1 and "a.mrg:1: " in result.err and "a.mrg:3: " in result.err
    assert "malformed trees: 2" in result.out and "\x1b" not in result.out
    assert cli("inspect", "a.mrg", "--skip-bad").status == 0
