import datetime
import io
import sys
import zipfile
from pathlib import Path

import pytest

from chunkparse import ChunkparseError
from chunkparse.formats.text.files import InputOptions, sentences_in

pytest.importorskip("python_calamine")
xlsxwriter = pytest.importorskip("xlsxwriter")

ESSAYS = [
    ("student", "level", "born", "score", "essay"),
    ("007", "B1", datetime.date(2001, 2, 3), 7, "I like my town. It is quiet."),
    ("B02", "A2", None, 6.5, None),
    ("C33", "B2", datetime.date(2003, 4, 5), 8, "=I went home, I was tired."),
]


def workbook(path, corner=(0, 0), **sheets):
    settings = {"strings_to_formulas": False, "default_date_format": "d/m/yy"}
    with xlsxwriter.Workbook(path, settings) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, corner[0]):
                sheet.write_row(number, corner[1], row)
            if name == "Hidden":
                sheet.hide()
    return path


def rows(path, **options):
    found = sentences_in([path], InputOptions(**options))
    return [(s.row, s.line, " ".join(s.tokens), *(s.metadata or {}).values()) for s in found]


@pytest.mark.parametrize("name", ["essays.xlsx", "no-suffix", "essays.xls", "essays.ods"])
def test_each_kind_gives_its_rows_with_the_kept_cells(name, tmp_path):
    if not (path := Path(__file__).parent / "papers" / name).exists():
        path = workbook(tmp_path / name, Essays=ESSAYS)
    assert rows(path, keep=["student", "born", "score"]) == [
        (1, 2, "I like my town .", "007", "2001-02-03", "7"),
        (1, 2, "It is quiet .", "007", "2001-02-03", "7"),
        (2, 3, "", "B02", "", "6.5"),
        (3, 4, "= I went home , I was tired .", "C33", "2003-04-05", "8"),
    ]


def test_a_table_may_stand_anywhere_under_a_title(tmp_path):
    path = workbook(tmp_path / "a.xlsx", (2, 1), Essays=[("Spring term",), (), *ESSAYS[:2]])
    assert (
        rows(path)
        == rows(path, column="6")
        == [(1, 6, "I like my town ."), (1, 6, "It is quiet .")]
    )


def test_other_sheets_are_named_and_can_be_chosen(tmp_path):
    notes = [("text",), ("Rain fell.",)]
    path = workbook(tmp_path / "a.xlsx", Notes=notes, Essays=ESSAYS, Hidden=ESSAYS * 2)
    assert len(rows(path, notify=(told := []).append)) == 4
    assert "only the sheet 'Essays' is read, and not Notes." in told[-1]
    assert rows(path, column="Notes!") == rows(path, column="text") == [(1, 2, "Rain fell .")]


def test_a_damaged_one_and_a_missing_extra_are_named(tmp_path, monkeypatch):
    (path := tmp_path / "a.xlsx").write_bytes(workbook(path, Essays=ESSAYS).read_bytes()[:900])
    with pytest.raises(ChunkparseError, match=r"a.xlsx: this spreadsheet cannot be read"):
        rows(path)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ChunkparseError, match=r"chunkparse\[excel\]"):
        rows(path)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux holds a process to the cap")
@pytest.mark.parametrize("far", [(90_000, 1000), (1_000_000, 16_000)])
def test_a_far_cell_cannot_take_gigabytes(tmp_path, far):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        (sheet := book.add_worksheet()).write(0, 0, "text")
        sheet.write(*far, "x")
    with pytest.raises(ChunkparseError, match="takes over 900 MB"):
        rows(tmp_path / "a.xlsx")


def test_a_merged_name_holds_for_each_of_its_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        (sheet := book.add_worksheet()).write_column("B1", ["text", "Rain.", "Fog."])
        sheet.write("A1", "student")
        sheet.merge_range("A2:A3", "Ann")
    assert [row[-1] for row in rows(tmp_path / "a.xlsx", keep=["student"])] == ["Ann", "Ann"]


@pytest.mark.parametrize(
    "top",
    [
        [("Age", "Mark", "Describe your town in a few sentences.")],
        [("Q1", "Q2", "Q3"), ("Your age", "Your mark", "Describe your town in a few sentences.")],
        [("Student", "", "Work"), ("age", "mark", "essay")],
    ],
)
def test_a_surveys_headings_are_no_answers(tmp_path, top):
    answers = [(12, 3, "We like the old port."), (13, 4, "It is small and quiet.")]
    found = rows(workbook(tmp_path / "a.xlsx", Form=[*top, *answers]))
    assert [(row, text[:2]) for row, _, text in found] == [(1, "We"), (2, "It")]


def test_a_cell_that_is_repeated_past_the_limit_names_the_limit(read):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    cell = '<table:table-cell office:value-type="string" table:number-columns-repeated="2000">'
    content = (
        f'<office:document-content {spaces}><table:table table:name="A">'
        f'<table:table-row table:number-rows-repeated="900000">{cell}<text:p>Fog</text:p>'
        "</table:table-cell></table:table-row></table:table></office:document-content>"
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", content)
    with pytest.raises(ChunkparseError, match="which is the limit"):
        read("a.ods", data.getvalue())
