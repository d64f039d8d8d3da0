import io
import zlib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.text.files import sentences_in
from chunkparse.formats.text.markup.pdf.columns import columns_of
from chunkparse.formats.text.markup.pdf.lines import Run
from evaluation.documents import paper_layouts, typesetting

pytest.importorskip("pdfminer")

PAPERS = Path(__file__).parent / "papers"


def pdf(*contents, packing="", extra=b""):
    """Return a PDF with a page for each content stream. Its font is Courier, 0.6 em a letter."""
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(contents)))
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(contents)} >>".encode(),
        b"<< /Type /Font /Subtype /Type1 /BaseFont /Courier >>",
    ]
    for content in contents:
        page = (
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Resources << /Font << /F 3 0 R"
        )
        objects.append(f"{page} >> >> /Contents {len(objects) + 2} 0 R ".encode() + extra + b">>")
        start = f"<< /Length {len(content)} {packing} >>\nstream\n".encode()
        objects.append(start + content + b"\nendstream")
    data, places = io.BytesIO(), []
    data.write(b"%PDF-1.4\n")
    for number, body in enumerate(objects, 1):
        places.append(f"{data.tell():010} 00000 n \n")
        data.write(b"%d 0 obj\n%s\nendobj\n" % (number, body))
    table = f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n{''.join(places)}"
    end = f"trailer\n<< /Root 1 0 R /Size {len(objects) + 1} >>\nstartxref\n{data.tell()}\n%%EOF\n"
    return data.getvalue() + (table + end).encode()


def lines(top, *texts, size=10, left=100):
    """Return the content that prints lines from a height down. What stands in ^ ^ is raised."""
    raised = f") Tj /F {size * 0.7} Tf 4 Ts (", f") Tj /F {size} Tf 0 Ts ("
    shown = [
        f"BT /F {size} Tf {left} {top - 1.2 * size * number} Td ("
        + "".join(part + raised[at % 2] for at, part in enumerate(text.split("^")[:-1]))
        + f"{text.split('^')[-1]}) Tj ET "
        for number, text in enumerate(texts)
    ]
    return "".join(shown).encode()


FIRST = ("The ferry left the harbour at dawn with", "ten crates of fish and a party of visi-")
SECOND = ("tors who had come from the city to see", "the seals. Rain fell.")
BODY = (
    "The ferry left the harbour at dawn with ten crates of fish and a party of visitors who had "
    "come from the city to see the seals . | Rain fell ."
)


@pytest.mark.parametrize("paper", sorted(p.name for p in PAPERS.glob("[aiw]*")))
def test_what_latex_and_libreoffice_write_is_read_whole_and_in_order(paper):
    paragraphs = (PAPERS / "text.txt").read_text().strip().split("\n\n")
    right, total, stray = paper_layouts.scored(PAPERS / paper, paragraphs)
    assert (right, stray) == (total, []) and total > 100
    read = [" ".join(sentence.tokens) for sentence in sentences_in([PAPERS / paper])]
    assert read.count(typesetting.NOTES[0].replace(".", " .")) == 4


@pytest.mark.parametrize(
    ("heads", "feet"),
    [
        (["Who pays?", "Who pays?"], ["1", "2"]),
        (["The Harbour Review", "Tides and the small port"], ["- i -", "- ii -"]),
        (["", "Tides"], ["All rights reserved.", "All rights reserved."]),
    ],
)
def test_heads_and_feet_cut_no_sentence(read, heads, feet):
    pages = (
        lines(750, head, size=8) + lines(top, *body) + lines(40, foot, size=8)
        for head, top, body, foot in zip(heads, (100, 700), (FIRST, SECOND), feet, strict=True)
    )
    assert read("a.pdf", pdf(*pages)) == BODY


@pytest.mark.parametrize("note", ["^1^They were counted.", "1 They were counted."])
def test_a_note_comes_after_its_paragraph(read, note):
    first = lines(120, FIRST[0].replace("dawn", "dawn^1^"), FIRST[1]) + lines(70, note, size=8)
    assert read("a.pdf", pdf(first, lines(700, *SECOND))) == f"{BODY} | They were counted ."


def test_a_title_an_exponent_and_a_lone_last_line_stay(read):
    page = lines(740, "Tides") + lines(700, "It covers 4 km^2^ of mud.") + lines(90, "It is wet.")
    assert read("a.pdf", pdf(page)) == "Tides | It covers 4 km ² of mud . | It is wet ."


def test_line_numbers_go_and_other_numbers_stay(read):
    page = lines(700, *FIRST, *SECOND, "12 boats came.") + lines(700, *"45678", size=6, left=80)
    assert read("a.pdf", pdf(page)) == f"{BODY} | 12 boats came ."


def test_a_turned_page_is_read_and_a_stamp_is_not(read):
    stamp = b"q 0 1 -1 0 30 200 cm " + lines(0, "Draft of 3 May") + b"Q "
    assert read("a.pdf", pdf(stamp + lines(700, *FIRST, *SECOND))) == BODY
    assert read("a.pdf", pdf(lines(700, *FIRST, *SECOND), extra=b"/Rotate 90")) == BODY


def test_what_is_left_out_on_a_guess_or_cannot_be_read_is_told(read):
    told, picture = [], b"BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q"
    foot = lines(40, "This work was paid for by the council.", size=8)
    data = pdf(lines(700, *FIRST, *SECOND) + foot, picture)
    assert read("a.pdf", data, notify=told.append) == BODY
    assert "need OCR to be read: 2." in told[0] and "paid for by the council" in told[1]
    with pytest.raises(ChunkparseError, match="Run OCR"):
        read("a.pdf", pdf(picture))


def test_a_damaged_stream_is_told(read):
    told, data = [], pdf(zlib.compress(lines(700, "Rain.")), b"no", packing="/Filter /FlateDecode")
    assert read("a.pdf", data, notify=told.append) == "Rain ."
    assert "is damaged" in told[0]


@pytest.mark.parametrize(("times", "pages", "size"), [(1, 1, 17), (2, 1, 40), (2, 30, 1)])
def test_streams_are_held_to_the_limit(read, times, pages, size):
    content = b"%" + b" " * (size << 20)
    for _ in range(times):
        content = zlib.compress(content)
    data = pdf(*[content] * pages, packing=f"/Filter [{'/FlateDecode ' * times}]")
    with pytest.raises(ChunkparseError, match=r"a.pdf: this unpacks to over 16 MB"):
        read("a.pdf", data)


@given(st.lists(st.integers(1, 9), min_size=1, max_size=3), st.booleans(), st.randoms())
def test_columns_come_in_order_however_they_are_printed(heights, has_title, random):
    def run(left, y, width):
        return Run((("x", y),), left, left + width, y, 10, False)

    wanted = [run(50, 720, 160 * len(heights))] * has_title
    for column, height in enumerate([9, *heights[1:]]):
        wanted += [run(50 + 170 * column, 700 - 12 * line, 155) for line in range(height)]
    found = columns_of(random.sample(wanted, len(wanted)))
    assert [each for column in found for each in sorted(column, key=lambda r: -r.y)] == wanted


def test_short_lines_at_a_pages_edge_are_no_furniture(read):
    narrow = lines(760, "Dear Ms Poe,") + lines(730, *FIRST, *SECOND)
    assert read("a.pdf", pdf(narrow)) == f"Dear Ms Poe , | {BODY}"
    pages = [lines(720, f"Question {n}") + lines(690, "It sank.") for n in (1, 2)]
    assert read("a.pdf", pdf(*pages)) == "Question 1 | It sank . | Question 2 | It sank ."
    quoted = lines(720, "All boats sink.", size=8) + lines(690, *FIRST, *SECOND)
    assert read("a.pdf", pdf(quoted)) == f"All boats sink . | {BODY}"


def test_a_name_with_the_pages_number_is_a_head_and_years_are_no_line_numbers(read):
    page = lines(760, "Poe 1", left=400) + lines(700, *FIRST, *SECOND)
    assert read("a.pdf", pdf(page)) == BODY
    years = lines(700, "1990", "1995", "2000", left=50) + lines(700, "Rain.", "Fog.", "Snow.")
    assert read("a.pdf", pdf(years)) == "1990 Rain . | 1995 Fog . | 2000 Snow ."


def test_an_endnote_loses_its_mark(read):
    pages = lines(700, "Rain fell.^ii^ Fog came."), lines(700, "iiIt was wet.")
    assert read("a.pdf", pdf(*pages)) == "Rain fell . | Fog came . | It was wet ."


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_only_what_shows_in_the_crop_box_is_read(read, turn):
    content = lines(500, "The mill stood idle.") + b"\n" + lines(500, "Not this.", left=400)
    content += b"\n" + lines(750, "Nor the printer's note.") + b"\n" + lines(400, "No.", left=-90)
    extra = f"/CropBox [300 700 50 50] /Rotate {turn} ".encode()
    assert read("a.pdf", pdf(content, extra=extra)) == "The mill stood idle ."
