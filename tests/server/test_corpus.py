"""The corpus behind the page: its files, and its agreement with the commands."""

import io
import json
import re
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse import Tree
from chunkparse.search.lemma_supply import LemmaSupply
from chunkparse.server.corpus.documents import ServedCorpus, counted
from chunkparse.server.corpus.hints import hint_for
from chunkparse.server.corpus.loader import CorpusLoader
from chunkparse.server.corpus.notes import without_flags
from chunkparse.server.corpus.searches import CorpusQuery, Search
from chunkparse.trees.tregex.matcher import compile_pattern

LABELS = st.sampled_from(["NP", "@PP", "/^W/", "SBAR|ADJP", "fog", "!NP", "__", "ROOT", "-LRB-"])
RELATIONS = st.sampled_from(["<", "<<", "!<", "?<", ">", "$"])
MANY = " ".join(f"We sold {number} boats." for number in range(60))
TABLE = (
    "student,group,essay\n"
    "007,a,The cook gave the dog a bone. She gave it to Zoë.\n"
    "008,b,\n"
    "009,a,We sent the mate a letter because he had left.\n"
)


@pytest.fixture(scope="module")
def filled(demo_trees):
    trees = [*demo_trees, Tree.from_string("(NP (X -LRB-) (NN fog))")]
    corpus = ServedCorpus(LemmaSupply(lambda: None, "none"))
    for number, tree in enumerate(trees):
        corpus.add(1, f"{number % 3}.txt", [counted(corpus.structures, tree)])
    corpus.remove("1.txt")
    return corpus, [tree for number, tree in enumerate(trees) if number % 3 != 1]


def zipped(**texts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in texts.items():
            archive.writestr(f"{name}.txt", text)
    return packed.getvalue()


@given(LABELS, RELATIONS, LABELS, st.sampled_from(["", "|"]), RELATIONS, LABELS)
def test_a_search_in_slices_through_the_index_equals_a_plain_one(filled, a, r, b, either, s, c):
    corpus, trees = filled
    pattern = f"{a} [{r} {b} {either} {s} {c}]"
    search = Search(corpus, CorpusQuery((compile_pattern(pattern),)))
    while not search.advance(0):
        pass
    found = [match for _, _, match in search.matches(search.found)]
    assert found == [match for tree in trees for match in tree.search(pattern)]


@pytest.mark.parametrize(
    ("pattern", "better", "said"),
    [
        ("np < pp", "NP < PP", "Capitals matter"),
        ("VP < vb*=verb", "VP < /^VB/=verb", "A star is no wildcard"),
        ("NP-SBJ < DT", "NP < DT", "no function tags"),
        ("NP < fog", "NP << fog", "a word is the child of its tag"),
        ("NP << zebra", None, "No tree has the label or the word zebra"),
        ("DT < fog", None, "never found together"),
    ],
)
def test_a_search_with_no_match_gets_a_hint(filled, pattern, better, said):
    hint = hint_for(filled[0], CorpusQuery((compile_pattern(pattern),)))
    assert (hint.pattern, said in hint.text) == (better, True), hint


def test_a_file_that_is_removed_while_it_loads_stays_away(site, gate):
    site.start().upload("long.txt", MANY)
    site.upload("waiting.txt", "Fog came.")
    assert gate.reached.wait(120)
    for name in ("long.txt", "waiting.txt"):
        site.ask("DELETE", "/api/files", file=name)
    gate.set()
    site.upload("after.txt", "Rain fell.")
    assert site.sizes() == {"after.txt": 1}


def test_one_file_of_an_archive_can_be_removed_while_it_loads(site, gate):
    site.start().upload("all.zip", zipped(a=MANY, b="Fog came."))
    assert gate.reached.wait(120)
    site.ask("DELETE", "/api/files", file="all.zip/a.txt")
    gate.set()
    assert site.sizes() == {"all.zip/b.txt": 1}


def test_files_of_one_name_are_all_kept_under_names_of_their_own(site):
    Path("y.txt").write_text("Gulls flew.")
    site.start("y.txt", "y.txt")
    with ThreadPoolExecutor(4) as clients:
        list(clients.map(lambda n: site.upload("y.txt", "Fog came. " * n), [2, 3, 4, 2]))
    site.upload("all.zip", zipped(a="Rain fell."))
    site.upload("all.zip", zipped(a="Fog came. It rose."))
    site.upload("Typed text", "Rain fell.")
    site.ask("POST", "/api/text", "One came. Two came.")
    sizes = site.sizes()
    assert sorted(size for name, size in sizes.items() if "y.txt" in name) == [1, 1, 2, 3, 4]
    assert (sizes["all.zip/a.txt"], sizes["(2) all.zip/a.txt"]) == (1, 2)
    assert (sizes["(2) Typed text"], sizes["Typed text"]) == (1, 2)


def test_the_good_copy_stays_until_the_new_one_is_read_and_if_that_fails(site, gate, monkeypatch):
    gate.set()
    site.start().upload("long.txt", MANY)
    edition = site.settled()["edition"]
    gate.clear()
    site.upload("long.txt", MANY)
    assert gate.reached.wait(120)
    status = site.ask("GET", "/api/status").json
    assert (status["files"], status["edition"]) == ([["long.txt", 60]], edition)
    gate.set()
    assert site.sizes() == {"long.txt": 60}

    read = CorpusLoader._trees

    def broken(*arguments):
        yield from list(read(*arguments))[:2]
        raise OSError("the disk has gone")

    monkeypatch.setattr(CorpusLoader, "_trees", broken)
    site.upload("long.txt", MANY)
    site.upload("new.txt", MANY)  # the start of this one must not pass for the whole
    assert site.sizes() == {"long.txt": 60}
    assert "the disk has gone" in site.settled()["notes"][0]["text"]


def test_an_uploads_name_is_only_a_label(site, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    site.start()
    for name in ("D: notes.txt", f"../..{tmp_path}/x.txt", "CON", "a.b:c"):
        site.upload(name, "Rain fell.")
    assert list(site.sizes()) == ["D: notes.txt", "x.txt", "CON", "a.b:c"]
    stored = [path.name for path in tmp_path.rglob("*") if path.is_file()]
    assert len(stored) == 4 and all(re.fullmatch(r"[0-9a-f]{16}(\.txt)?", name) for name in stored)
    site.ask("DELETE", "/api/files", all="true")
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_an_archives_table_is_asked_about_and_its_other_files_are_still_read(site):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.txt", "Rain fell.")
        archive.writestr(
            "b.csv", "one,two\nWe rowed to the island.,We left at dawn. It was cold.\n"
        )
    site.start().upload("all.zip", packed.getvalue())
    (added,) = site.settled()["added"]
    assert [(table["headings"], table["text"]) for table in added["tables"]] == [
        (["one", "two"], None)
    ]
    choice = {"number": added["number"], "file": "all.zip/b.csv", "text": 1, "kept": []}
    site.ask("POST", "/api/columns", json.dumps(choice))
    assert site.sizes() == {"all.zip/a.txt": 1, "all.zip/b.csv": 2}


def test_the_table_rounds_as_measure_does(site):
    one = "(S (NP (NN Fog)) (VP (VBD came)))\n"
    two = "(S (NP (PRP We)) (VP (VBD said) (SBAR (S (NP (NN fog)) (VP (VBD came))))))\n"
    site.start().upload("nine.mrg", one * 7 + two)
    site.settled()
    table = site.ask("GET", "/api/measures").json
    names = [column["name"] for column in table["columns"]]
    assert table["rows"][0]["cells"][names.index("C/S")] == "1.12"  # 9 clauses in 8 sentences


def test_the_downloads_are_what_the_commands_write(site, cli):
    Path("class.csv").write_text(TABLE, "utf-8")
    site.start("class.csv", keep=("student", "group"))
    given = ("class.csv", "-m", "english-fast", "--keep", "student", "--keep", "group", "--jobs", 1)
    pattern = "VP < (/^VB/=verb < {lemma:/^(give|send)$/}) < NP=object"

    def download(name, **query):
        return site.ask("GET", f"/download/{name}", pattern=pattern, **query)

    assert download("measures.csv").text == cli("measure", *given, "--csv", "-").out
    options = ("--format", "csv", "--details", "--sample", 2, "--seed", 5)
    listed = download("matches.csv", details=True, sample=2, seed=5).text
    assert listed == cli("search", pattern, *given, *options).out
    assert len(listed.splitlines()) == 3
    for ours, theirs in (
        ("column:group", "group"),
        ("verb.lemma", "verb.lemma"),
        ("folder", "folder"),
    ):
        shown = site.ask("GET", "/api/search", pattern=pattern, count_by=ours, per=1000).json
        while not shown["isDone"]:
            shown = site.ask("GET", "/api/search", pattern=pattern, count_by=ours, per=1000).json
        lines = [f"{count}\t{rate}\t{group}" for group, count, _, rate in shown["counts"]["rows"]]
        assert (
            lines
            == cli("search", pattern, *given, "--count-by", theirs, "--per", 1000).out.splitlines()
        )

    calamine = pytest.importorskip("python_calamine")
    book = calamine.load_workbook(io.BytesIO(download("matches.xlsx").data))
    header, *rows = book.get_sheet_by_name("Matches", load_merged_cells=False).to_python()
    assert (rows[1][header.index("text")], rows[1][header.index("student")]) == (
        "gave it to Zoë",
        "007",
    )


def test_a_count_of_one_group_shows_only_that_groups_phrases(site):
    Path("class.csv").write_text(TABLE.replace("009,a", "009,b"), "utf-8")
    site.start("class.csv", keep=("group",))
    rows = site.ask("GET", "/api/measures", by="file").json["rows"]
    found = [
        site.ask("GET", "/download/matches.csv", structure="S", **row["place"]) for row in rows
    ]
    assert [len(reply.text.splitlines()) - 1 for reply in found] == [2, 1]


def test_no_message_of_a_reader_keeps_a_flag():
    package = Path(chunkparse.__file__).parent
    sources = "".join(file.read_text("utf-8") for file in (package / "formats").rglob("*.py"))
    messages = re.findall(r'(?<!")"([^"\n`]* --[a-z][^"\n]*)"', sources)
    assert len(messages) > 15
    for message in messages:
        assert " --" not in without_flags(
            f"a.txt: it is unclear. {message[0].upper()}{message[1:]}"
        )
    assert without_flags("it is XML. Extract its text, or add --file-format html.") == (
        "it is XML. Extract its text."
    )
