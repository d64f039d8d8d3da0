"""Word, OpenDocument, RTF and EPUB: only what a reader of the document would see."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.text.markup.passages import DocumentFile
from chunkparse.formats.text.markup.rtf_text import read_rtf
from chunkparse.formats.text.markup.word_text import read_docx

WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:mc="mc"'
ODF = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "style", "text", "draw")
)
RAISED = '<w:vertAlign w:val="superscript"/>'
TEXTS = st.lists(st.text(st.sampled_from("ab\\{}<&'é舟😀"), min_size=1), max_size=4)


def zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text, zipfile.ZIP_STORED if name == "mimetype" else None)
    return data.getvalue()


def docx(body, **others):
    parts = {f"word/{name}.xml": f"<w:{name} {WORD}>{x}</w:{name}>" for name, x in others.items()}
    document = f"<w:document {WORD}><w:body>{body}</w:body></w:document>"
    return zipped({"word/document.xml": document, **parts})


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def field(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


BOX = f"<w:txbxContent><w:p>{run('Boxed')}</w:p></w:txbxContent>"


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (f"<w:del>{run('no ')}</w:del><w:ins>{run('old ')}</w:ins>", "The old boat"),
        (
            f"<w:moveFrom>{run('no ')}</w:moveFrom><w:moveTo>{run('old ')}</w:moveTo>",
            "The old boat",
        ),
        (f"<w:fldSimple>{run('old ')}</w:fldSimple>", "The old boat"),
        (
            field("begin") + run("IF") + field("separate") + run("old ") + field("end"),
            "The old boat",
        ),
        (run("no ", "<w:vanish/>") + run("old ", '<w:vanish w:val="0"/>'), "The old boat"),
        (run("no ", '<w:rStyle w:val="Child"/>'), "The boat"),
        (run("old ", "<w:rPrChange><w:rPr><w:vanish/></w:rPr></w:rPrChange>"), "The old boat"),
        (run("old") + run("3", RAISED) + run(",4", RAISED) + run(" "), "The old boat"),
        (run("4") + run("th", RAISED) + "<w:r><w:tab/></w:r>", "The 4th boat"),
        (run("old") + "<w:r><w:br/></w:r>", "The old boat"),
        ('<w:r><w:sym w:font="Symbol" w:char="F061"/><w:noBreakHyphen/></w:r>', "The α-boat"),
        (
            f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Click ')}"
            f"</w:sdtContent></w:sdt><w:sdt><w:sdtContent>{run('old ')}</w:sdtContent></w:sdt>",
            "The old boat",
        ),
        (
            f"<w:r><mc:AlternateContent><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}"
            "</mc:Fallback></mc:AlternateContent></w:r>",
            "The boat | Boxed",
        ),
        ('<w:r><w:footnoteReference w:id="2"/></w:r>', "The boat | Noted"),
    ],
    ids=range(14),
)
def test_word(read, inside, expected):
    data = docx(
        f"<w:p>{run('The ')}{inside}{run('boat')}</w:p>",
        styles='<w:style w:styleId="Secret"><w:rPr><w:vanish/></w:rPr></w:style>'
        '<w:style w:styleId="Child"><w:basedOn w:val="Secret"/></w:style>',
        footnotes=f'<w:footnote w:id="2"><w:p>{run("Noted")}</w:p></w:footnote>',
    )
    assert read("a.docx", data) == expected


def test_word_by_its_content_with_cells_and_a_deleted_paragraph_end(read):
    joined = f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('The fer')}</w:p>"
    table = f"<w:tbl><w:tr><w:tc><w:p>{run('a &lt;b&gt;')}</w:p></w:tc></w:tr></w:tbl>"
    assert read("a", docx(f"{joined}<w:p>{run('ry')}</w:p>{table}")) == "The ferry | a <b>"


def test_a_document_inside_word_gets_a_warning(read):
    told = []
    assert read("a.docx", docx(f"<w:p>{run('Rain')}</w:p><w:altChunk/>"), notify=told.append)
    assert "is not read" in told[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (docx("<w:p/>" * 3_000_000), "over 16 MB, the limit"),
        (zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "an entity"),
        (docx("<w:p>"), "cannot be read"),
        (zipped({"word/other.xml": ""}), "lacks word/document.xml"),
    ],
    ids=range(4),
)
def test_a_swollen_or_broken_file_is_refused(read, data, message):
    with pytest.raises(ChunkparseError, match=f"a.docx: .*{message}"):
        read("a.docx", data)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            r"{\fonttbl{\f0 Arial;}}\b Tides\b0\par caf\'e9\par a\cell b\cell",
            "Tides | café | a | b",
        ),
        (r"The {\deleted no }{\revised old }boat{\v  no}", "The old boat"),
        (r"The \v no \v0 old \v no \plain boat", "The old boat"),
        (r"The old\line boat", "The old boat"),
        (r'{\field{\*\fldinst HYPERLINK "x"}{\fldrslt See}} ("yes")', 'See ( " yes " )'),
        (r"\mac caf\'8e", "café"),
        (r"\ansicpg1251 \'e4\'e0", "да"),
        (r"{\fonttbl{\f0\fcharset0 A;}{\f1\fcharset128 B;}}\'e9 {\f1\'83\\}", "é ソ"),
        (r"caf\u233\'3f \uc0\u-10179\u-8704", "café 😀"),
        (r"{\upr{no}{\*\ud{caf\u233?}}}", "café"),
        (
            r"The old{\super 3,4} boat{\super\chftn{\*\footnote Noted}} left",
            "The old boat left | Noted",
        ),
        (r"{\header no}{\*\unknown no}{\pict\bin3 }}}}{\listtext 1.\tab}Rain", "Rain"),
    ],
)
def test_rtf(read, source, expected):
    assert read("a.rtf", r"{\rtf1\ansi " + source + "}") == expected


@given(TEXTS)
def test_any_paragraphs_come_back_from_word_and_rtf(texts):
    def spelled(text):
        units = memoryview(text.encode("utf-16")[2:]).cast("h")
        return "".join(
            chr(unit) if chr(unit % 0x10000) in "ab" else rf"\u{unit}?" for unit in units
        )

    word = docx("".join(f"<w:p>{run(escape(text))}</w:p>" for text in texts))
    rtf = (r"{\rtf1 " + r"\par ".join(map(spelled, texts)) + "}").encode()
    for reader, data in ((read_docx, word), (read_rtf, rtf)):
        assert [p.text for p in reader(DocumentFile(data, "a", None, pytest.fail))] == texts


def odt(body, manifest=""):
    styles = "".join(
        f'<style:style style:name="{name}"><style:text-properties {look}/></style:style>'
        for name, look in {
            "H": 'text:display="none"',
            "R": 'style:text-position="super 58%"',
        }.items()
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.text",
            "content.xml": f"<office:document {ODF}>{styles}{body}</office:document>",
            "META-INF/manifest.xml": f"<manifest>{manifest}</manifest>",
        }
    )


@pytest.mark.parametrize("name", ["a.odt", "a"])
def test_opendocument(read, name):
    body = """<text:tracked-changes><text:p>Deleted</text:p></text:tracked-changes>
        <text:h>Tides</text:h><text:p>The<text:s/>fer<text:span>ry</text:span><text:span
        text:style-name="R">3</text:span><text:note><text:note-citation>1</text:note-citation>
        <text:note-body><text:p>Noted.</text:p></text:note-body></text:note><text:span
        text:style-name="H"> never</text:span> left.<office:annotation><text:p>No</text:p>
        </office:annotation></text:p><text:section text:display="none"><text:p>No</text:p>
        </text:section>"""
    assert read(name, odt(body)) == "Tides | The ferry left . | Noted ."
    with pytest.raises(ChunkparseError, match="has a password"):
        read(name, odt(body, "<encryption-data/>"))


def epub(*pages, guide=""):
    items = "".join(
        f'<item id="{n}" href="{n}.html"/><itemref idref="{n}"/>' for n in range(len(pages))
    )
    container = '<container><rootfile full-path="book.opf"/></container>'
    parts = {"META-INF/container.xml": container, "book.opf": f"<package>{items}{guide}</package>"}
    return zipped(parts | {f"{n}.html": page for n, page in enumerate(pages)})


ENTRY = '<p><a href="1.html#a"><b>The</b> fog</a></p>'
GUIDE = '<reference type="toc" href="0.html#top"/>'


@pytest.mark.parametrize(
    ("page", "guide", "kept"),
    [
        (f'<nav epub:type="toc">{ENTRY}</nav>', "", ""),
        (f"<h1>Contents</h1>{ENTRY}<p>Index</p>", GUIDE, ""),
        (f"<h1>Contents</h1>{ENTRY * 4}", "", ""),
        (f"{ENTRY}<p>{'Rain ' * 50}</p>", GUIDE, "Rain " * 50 + "| "),
        (f"<p>See</p>{ENTRY}", "", "See | The fog | "),
    ],
    ids=range(5),
)
def test_the_contents_of_an_older_epub_are_left_out(read, page, guide, kept):
    assert read("a.epub", epub(page, "<p>Fog came.</p>", guide=guide)) == f"{kept}Fog came ."


def test_an_epub_past_the_limit_is_refused_before_any_chapter_is_read(read, monkeypatch):
    monkeypatch.setattr("chunkparse.formats.text.markup.epub_text.read_html", pytest.fail)
    with pytest.raises(ChunkparseError, match="over 16 MB, the limit"):
        read("a.epub", epub(*[" " * (6 << 20)] * 3))


@pytest.mark.parametrize("shape", ["rect", "ellipse", "line", "polygon", "caption"])
def test_the_text_of_a_shape_comes_after_its_paragraph(read, shape):
    body = f"<text:p>Fog <draw:{shape}><text:p>North</text:p></draw:{shape}>came.</text:p>"
    content = f"<office:document-content {ODF}>{body}</office:document-content>"
    assert read("a.odt", zipped({"content.xml": content})) == "Fog came . | North"


def test_epub(read):
    book = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfile full-path="b/book.opf"/></container>',
        "b/book.opf": '<package><item id="1" href="a.xhtml"/><item id="2" href="t/z%20z.xhtml"/>'
        '<item id="3" href="nav.xhtml" properties="nav"/>'
        '<itemref idref="3"/><itemref idref="2"/><itemref idref="1"/></package>',
        "b/a.xhtml": "<html><head><title/></head><body><p>Fog came.</p></body></html>",
        "b/t/z z.xhtml": '<p>Rain<a epub:type="noteref" href="n.xhtml#1">1</a> fell.</p>',
        "b/nav.xhtml": "<p>Contents</p>",
    }
    assert read("a.epub", zipped(book)) == read("a", zipped(book)) == "Rain fell . | Fog came ."
    lock = {"META-INF/encryption.xml": '<e><CipherReference URI="b/a.xhtml"/></e>'}
    with pytest.raises(ChunkparseError, match="DRM"):
        read("a.epub", zipped(book | lock))
