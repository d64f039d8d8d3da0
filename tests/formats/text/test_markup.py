import gzip
import html
import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.text.markup.html_text import read_html
from chunkparse.formats.text.markup.passages import DocumentFile

PAGE = """<!DOCTYPE html><html><head><title>Log</title><style>p { color: red }</style>
<script>if (a < b) go("<p>no</p>")</script></head><body><!-- not this -->
<nav><a href="/">Home</a><a href="/b">Boats</a></nav><h1>Tides<a href="#tides">¶</a></h1>
<p hidden>Secret.<p>The <b>fer</b>ry left.<sup><a href="#n">1</a></sup> Fish &amp; caf&eacute;s
waited.
It is 10<sup>3</sup> m.<ul><li>Rope<li>Nets</ul><pre><code>x = 1</code></pre>
<table><tr><td>Wet<td>Dry</table><img src="other.png" alt="Boat"><iframe src="other.html"></iframe>
"""


@pytest.mark.parametrize("name", ["a.html", "a", "a.doc"])
def test_html(read, name, tmp_path):
    (tmp_path / "other.html").write_text("<p>Linked.</p>")
    assert read(name, PAGE) == (
        "Home Boats | Tides | The ferry left . | Fish & cafés waited . | It is 10 ³ m . | Rope | "
        "Nets | Wet | Dry"
    )
    assert read(name, PAGE, lines=True) == [3, 3, 4, 4, 6, 6, 6, 7, 7]


@pytest.mark.parametrize("saved", ["cp1251", "utf-8", "utf-16"])
def test_a_page_may_declare_its_encoding(read, saved):
    page = '<meta charset="windows-1251"><p>Привет</p>'.encode(saved)
    assert read("a.htm.gz", gzip.compress(page)) == "Привет"


@given(st.lists(st.text(st.sampled_from("ab<>&;\"'/é"), min_size=1), max_size=4))
def test_escaped_text_comes_back_and_tags_do_not(texts):
    page = "".join(f'<div class="x"><i>{html.escape(text)}</i></div>' for text in texts)
    file = DocumentFile(page.encode(), "a", None, pytest.fail)
    assert [passage.text for passage in read_html(file)] == texts


NOTES = """---
title: Log
---
# The *old* port

**Boats** wait [here](https://a.example "t").[^1] Run `tide`
at noon. ![A boat](boat.png)

```sh
tide --now
```

- [x] Rope
1. Nets

> Rain <b>fell</b>.

| Day | Sky |
|---|---|
| One | Grey |

[^1]: They do.
"""


def test_markdown(read):
    assert read("a.md", NOTES) == (
        "The old port | Boats wait here . | Run tide at noon . | Rope | Nets | Rain fell . | Day | "
        "Sky | One | Grey | They do ."
    )
    assert read("a.md", NOTES, lines=True) == [4, 6, 6, 13, 14, 16, 18, 18, 20, 20, 22]
    assert read("a.txt", "# A *b*", file_format="markdown") == "A b"
    assert read("a.md", "A *b*", file_format="plain") == "A * b *"


def test_a_missing_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pdfminer", None)
    with pytest.raises(ChunkparseError, match=r"a.pdf: .*pip install .chunkparse\[pdf\]"):
        read("a.pdf", b"%PDF-1.4")


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.pptx", b"PK\x03\x04", "presentation.*Save it as PDF"),
        ("a.doc", b"\xd0\xcf\x11\xe0", "Word 97-2003"),
        ("a.docx", b"\xd0\xcf\x11\xe0", "has a password"),
        ("a.docx", b"PK\x03\x04", "Word"),
        ("a.pdf", b"%PDF-1.4\n", "PDF"),
        ("a", b'<?xml version="1.0"?><TEI>', "XML"),
        ("a.tex", b"\\section{Tides}", "LaTeX"),
    ],
)
def test_what_is_not_read_is_refused_by_name(read, name, data, message):
    with pytest.raises(ChunkparseError, match=f"{name}: .*{message}"):
        read(name, data)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.md", "Add a <script> tag\n\nRain", "Add a <script> tag | Rain"),
        ("a.md", "Rain <script>go()</script> fell", "Rain fell"),
        ("a.md", "Pay $5 or 6$\n\n$$\nx^2\n$$\n\nRain", "Pay $ 5 or 6 $ | Rain"),
        ("a.md", "> [!NOTE]\n> Rain\n\n::: tip\nFog\n:::", "Rain | Fog"),
        ("a.html", "<table><tr hidden><td>No<tr><td>Rain</table>", "Rain"),
        ("a.html", "<ul><li hidden><b>No<ol><li>No</ol><li>Rain</ul>", "Rain"),
        ("a.html", "<p hidden><b>No<p>Rain</p><p>Fog", "Rain | Fog"),
        ("a.html", '<div title="header">No</div><a class="sdfootnotesym">1</a>Rain', "Rain"),
        ("a.html", "<h1 hidden>No</h2>Rain", "Rain"),
        ("a.html", "<svg><text>No</text><p>Rain", "Rain"),
        ("a.html", "<table><thead hidden><tr><td>No<tbody><tr><td>Rain</table>", "Rain"),
        ("a.html", "<p>Rain <del>rose</del><ins>fell</ins><dialog>No</dialog>", "Rain fell"),
        ("a.html", '<p>Rain <i style="visibility: hidden">no</i> at AT&T', "Rain at AT&T"),
        ("a.html", "<p>Rain<sup>3,4</sup> on 2 km<sup>2</sup>.<sup>[5]</sup>", "Rain on 2 km ² ."),
        ("a.md", "---\n\nRain fell.\n\n---\n\nFog", "Rain fell . | Fog"),
        ("a.md", "```\ncode\n```\nRain\n\n~~~\ncode\n~~~", "Rain"),
        ("a.html", "<dl><dt hidden>No<dd>Rain</dl>", "Rain"),
    ],
)
def test_markup_hides_no_text_and_gives_no_words(read, name, text, expected):
    assert read(name, text) == expected


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("shift_jis", "cp932", "①髙橋"),
        ("x-sjis", "cp932", "髙橋"),
        ("euc-kr", "cp949", "똠방"),
        ("ks_c_5601-1987", "cp949", "똠방"),
        ("gb2312", "gb18030", "镕"),
        ("windows-874", "cp874", "ทุกคน"),
        ("iso-8859-9", "cp1254", "“İpek”"),
        ("latin1", "cp1252", "“café”"),
        ("cp850", "cp850", "café"),
    ],
)
def test_an_encodings_name_means_what_it_does_to_a_browser(read, label, codec, text):
    page = f'<meta charset="{label}"><p>{text}</p>'.encode(codec)
    assert read("a.html", page).replace(" ", "") == text


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("a.html", "<p>Rain</p>\n" + "<a " * 200_000, "a.html:2: a tag"),
        ("a.html", "<p>Rain</p>\n" + "<!-- x>" * 100_000, "a.html:2: a tag, a comment"),
        ("a.html", "<p>Rain</p>\n<script>\n<p>Fog", "a.html:2: .*never closed"),
        ("a.html", "<p>Rain</p>\n<noscript>\n<p>Fog", "a.html:2: .*never closed"),
        ("a.md", "Rain\n\n```\nFog", "a.md:3: this block of code is never closed"),
        ("a.md", "Rain\n\n    The fog came in at noon.", "a.md:3: text that is indented"),
        ("a.md", "Rain\n\n[^x]: Fog", r"the note \[\^x\]"),
        ("a.md", "| |\n|-|\n| Rain | Fog |", "a.md:3: this row has more cells"),
        ("a.rtf", r"{\rtf1 Rain{\b", "cut off"),
    ],
    ids=range(9),
)
def test_text_that_is_lost_gets_a_warning(read, name, text, warning):
    told = []
    assert read(name, text, notify=told.append) == "Rain"
    assert len(told) == 1 and re.search(warning, told[0])


def test_lists_that_are_too_deep_are_refused_and_not_cut(read):
    def nested(depth):
        return "".join(f"{'  ' * level}- Rain\n" for level in range(depth)) + "\nFog"

    assert read("a.md", nested(49)) == "Rain | " * 49 + "Fog"
    with pytest.raises(ChunkparseError, match=r"a.md:50: .*limit"):
        read("a.md", nested(50))
