import csv
import json
from pathlib import Path

import pytest

import chunkparse

TREES = """\
( (S (NP-SBJ-1 (PRP We))
     (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB row))))) (. .)))
(ROOT (NP (JJ Heavy) (NN rain)))
"""


def test_a_treebank_by_file_and_by_sentence(cli):
    Path("=a.mrg").write_text(TREES)
    status, out, _ = cli("measure", "=a.mrg", "--json", "--csv", "a.csv")
    (row,) = json.loads(out)
    assert status == 0 and len(row) == 1 + 9 + 14 + 3
    assert [row[key] for key in ("file", "W", "S", "VP", "C", "CN", "MLS")] == [
        *("=a.mrg", 6, 2, 2, 1, 1, 3),
    ]
    assert [row] == chunkparse.measure(chunkparse.read_treebank("=a.mrg"), "file").to_dict(
        "records"
    )
    (written,) = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert written == {key: str(value) for key, value in row.items()} | {"file": "'=a.mrg"}
    rows = json.loads(cli("measure", "--by", "sentence", "--json", stdin=TREES).out)
    assert [(each["line"], each["text"], each["MLT"]) for each in rows] == [
        *((1, "We tried to row .", 4), (3, "Heavy rain", None)),
    ]
    headings, _, figures = map(str.split, cli("measure", "=a.mrg").out.splitlines())
    assert dict(zip(headings, figures[1:], strict=True))["MLS"] == "3.00"
    assert cli("measure", "=a.mrg", "--csv", "-").out == Path("a.csv").read_text()
    assert cli("measure", "=a.mrg", "--csv", "=a.mrg").status == 2


def test_a_folder_of_text_has_a_row_for_every_file(cli, paper_file):
    Path("essays").mkdir()
    for name, text in (("a", "Rain fell. The dog waited."), ("b", ""), ("c", "Rain fell.")):
        Path("essays", f"{name}.txt").write_text(text)
    rows = json.loads(cli("measure", "essays", "-m", paper_file, "--json").out)
    assert [(Path(row["file"]).stem, row["S"], row["MLS"]) for row in rows] == [
        *(("a", 2, 2.5), ("b", 0, None), ("c", 1, 2)),
    ]


def test_a_table_by_row(cli, paper_file):
    Path("a.csv").write_text("id,essay\n1,Rain fell. The dog waited.\n2,\n3,Rain fell.\n")
    out = cli(
        "measure", "a.csv", "--column", "essay", "--by", "row", "-m", paper_file, "--json"
    ).out
    assert [(row["row"], row["S"]) for row in json.loads(out)] == [(1, 2), (2, 0), (3, 1)]


def test_other_labels_get_a_warning_and_their_own_structures(cli):
    Path("mine.toml").write_text("[counts]\nW = 'N|V'\nC = 'IP'")
    tree = "(IP (NP (N regn)) (V fellur))"
    _, out, err = cli("measure", "--json", stdin=tree)
    assert "lack Penn's labels" in err and err.count("warning") == 1
    assert [json.loads(out)[0][key] for key in ("W", "yngve", "depth")] == [2, 0.5, 2]
    assert "warning: no clause" in cli("measure", stdin="(NP (NN Rain))").err
    with pytest.warns(UserWarning, match="Penn's labels"):
        chunkparse.measure([chunkparse.Tree.from_string(tree)])
    with pytest.warns(UserWarning, match="Penn's labels"):
        chunkparse.Tree.from_string(tree).clauses()
    _, out, err = cli("measure", "--structures", "mine.toml", "--json", stdin=tree)
    assert "warning" not in err and json.loads(out)[0]["C"] == 1


def test_a_file_of_named_patterns_gives_counts_and_rates(cli):
    Path("p.toml").write_text("tries = 'VBD < {lemma:try}'\n[patterns]\nnouns = 'NP'")
    (row,) = json.loads(cli("measure", "--structures", "p.toml", "--json", stdin=TREES).out)
    wanted = {"W": 6, "tries": 1, "nouns": 2, "tries/1000W": 1000 / 6, "nouns/1000W": 2000 / 6}
    assert {key: row[key] for key in wanted} == wanted
    out = cli("measure", "--structures", "p.toml", "--per", 3, "--json", stdin=TREES).out
    assert json.loads(out)[0]["nouns/3W"] == 1
    assert "--per is for" in cli("measure", "--per", 3, stdin=TREES).err
