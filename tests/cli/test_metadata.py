"""Speakers, times and kept columns, on their way into each command's output."""

import csv
import json
from pathlib import Path

import pytest

TALK = "Ann: [00:05] Dogs bark.\nBo: [00:08] Cats sleep. Rain fell.\nAnn: [00:15] We left.\n"
TABLE = 'id,level,text,W\n007,B1,"Dogs bark. We left.",x\n=8,A2,,y\n9,B1,Cats sleep.,z\n'


@pytest.fixture
def run(cli, paper_file):
    Path("talk.txt").write_text(TALK)
    Path("plain.txt").write_text("Dogs bark.\n")
    Path("a.csv").write_text(TABLE)
    return lambda *arguments: cli(*arguments, "-m", paper_file).out


def picked(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def test_speakers_in_json_and_in_sums(run):
    trees = map(
        json.loads, run("parse", "talk.txt", "--format", "json", "--speaker", "ann").splitlines()
    )
    assert picked(trees, "speaker", "time", "line") == [("Ann", "00:05", 1), ("Ann", "00:15", 3)]
    rows = json.loads(run("measure", "talk.txt", "plain.txt", "--by", "speaker", "--json"))
    assert picked(rows, "file", "speaker", "S") == [
        *(("talk.txt", "Ann", 2), ("talk.txt", "Bo", 2), ("plain.txt", None, 1)),
    ]
    assert picked(json.loads(run("measure", "talk.txt", "--json")), "S", "W") == [(4, 8)]


@pytest.mark.parametrize(
    "command", ["search /^(Dogs|Cats)$/ --format csv", "measure --by sentence --csv -"]
)
def test_a_table_has_speakers_only_if_its_input_does(run, command):
    mixed = list(
        csv.reader(run(*command.split(), "plain.txt", "talk.txt", "plain.txt").splitlines())
    )
    assert len(set(map(len, mixed))) == 1
    assert [row[-2:] for row in mixed[:3]] == [["speaker", "time"], ["", ""], ["Ann", "00:05"]]
    plain = list(csv.reader(run(*command.split(), "plain.txt", "plain.txt").splitlines()))
    assert plain[:2] == [row[:-2] for row in mixed[:2]]


def test_kept_columns(run):
    keep = ("a.csv", "--keep", "id", "--keep", "W")
    rows = json.loads(run("measure", *keep, "--json", "--matches", "m.csv"))
    assert picked(rows, "row", "id", "column:W", "W") == [
        *((1, "007", "x", 4), (2, "=8", "y", 0), (3, "9", "z", 2)),
    ]
    listed = csv.DictReader(Path("m.csv").read_text().splitlines())
    assert set(picked(listed, "id", "W")) == {("007", "x"), ("9", "z")}
    assert "'=8,y,0" in run("measure", *keep, "--csv", "-")
    assert picked([json.loads(run("search", "Cats", *keep, "--format", "json"))], "id") == [("9",)]
    assert json.loads(run("parse", *keep, "--format", "json").splitlines()[0])["W"] == "x"
    levels = json.loads(run("measure", "a.csv", "--keep", "level", "--by", "file", "--json"))
    assert picked(levels, "level", "W") == [("B1", 6), ("A2", 0)]


@pytest.mark.parametrize("option", ["--xlsx", "--csv"])
def test_a_workbook_keeps_text_as_text(run, option):
    calamine, _ = pytest.importorskip("python_calamine"), pytest.importorskip("xlsxwriter")
    run("measure", "a.csv", "--keep", "id", option, "out.xlsx")
    book = calamine.CalamineWorkbook.from_path("out.xlsx")
    sheet = book.get_sheet_by_index(0, load_merged_cells=False).to_python()
    assert [row[1:4] for row in sheet] == [
        ["row", "id", "W"],
        [1, "007", 4],
        [2, "=8", 0],
        [3, "9", 2],
    ]


def test_csv_under_a_workbooks_name_is_told(cli, demo, caplog):
    cli("search", "NP", demo / "test.mrg", "--format", "csv", "-o", "out.xlsx")
    assert "out.xlsx will hold CSV" in caplog.text
