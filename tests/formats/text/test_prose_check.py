"""The warning on what is no running text, and that each remedy which is offered works."""

import gzip
import re
import shlex
import textwrap

import pytest

import chunkparse
from chunkparse.formats.text.file_formats import detect_format
from chunkparse.formats.text.files import InputOptions, sentences_in
from chunkparse.formats.text.prose_check import ProseCheck

SAID = ["The mill stood idle .", "Its wheel had rotted .", "Nobody came to mend it ."]
ALL = " | ".join(SAID)
OPTIONS = {"--input": "mode", "--file-format": "file_format", "--column": "column"}


def lines(form):
    return "".join(form.format(n=n, text=text) + "\n" for n, text in enumerate(SAID, 1))


def words(form, between=" ", end="\n"):
    return "".join(between.join(map(form.format, text.split())) + end for text in SAID)


def offered(message):
    """The options of a message's first remedy."""
    remedy = re.search(r"[Aa]dd (--\S+ [^\s,]+(?: --\S+ \d+)?)", message)[1].rstrip(".")
    given = shlex.split(remedy)
    return {OPTIONS[name]: value for name, value in zip(given[::2], given[1::2], strict=True)}


WITH_A_REMEDY = {
    "slashes": (words("{}/NN"), "words with their tags"),
    "Brown": ("\t" + words("{}/nn-tl"), "words with their tags"),
    "underscores": (words("{}_NN1"), "words with their tags"),
    "bars": (words("{}|NN"), "words with their tags"),
    "trees": ("(S (NP " + words("(NN {})", end="))\n(S (NP ")[:-7], "trees"),
    "chunks": (words("{} NN B-NP", "\n", "\n\n"), "a word a line"),
    "two columns": (words("{} NN", "\n", "\n\n"), "a word a line"),
    "bare words": (words("{}", "\n", "\n\n"), "a word a line"),
    "numbered": (lines("{n}\t{text}"), "a table"),
    "tabs": (lines("d{n}\t{text}\tgood\t0.{n}"), "a table"),
    "commas": (lines("{n},u_{n},{text}"), "a table"),
    "semicolons": (lines("{text};2020;{n}"), "a table"),
    "pipes": (lines("rec-00{n}|{text}|f"), "a table"),
    "segments": (lines('<seg id="{n}">{text}</seg>'), "markup"),
    "sentences": (lines("<s> {text} </s>"), "markup"),
    "news": (lines("<DOC>\n<DOCNO> N-{n} </DOCNO>\n<TEXT>\n{text}\n</TEXT>\n</DOC>"), "markup"),
    "log": (lines("2021-05-0{n} 10:00:0{n} {text}"), "IDs, dates or times"),
    "ISO times": (lines("[2021-05-0{n}T10:00:00Z] {text}"), "IDs, dates or times"),
    "captions": (lines("0:0{n}\n{text}"), None),
    "recogniser": (lines("[00:0{n}.000 --> 00:0{n}.900]  {text}"), "IDs, dates or times"),
    "utterances": (lines("spk01-utt000{n} {text}"), "IDs, dates or times"),
    "seconds": (lines("sw20{n}1A-ms98 {n}.25 {n}.75 {text}"), "IDs, dates or times"),
    "line numbers": (lines("{n} {text}"), "IDs, dates or times"),
    "classes": (lines("__label__good {text}"), "IDs, dates or times"),
    "a headed table": ("Its No.\tWho said it: name\ttext\n" + lines("{n}\tAnn\t{text}"), "a table"),
    "verses": (lines("Mill 4:{n} {text}"), "IDs, dates or times"),
    "CHAT": (lines("*AB{n}:\t{text}"), "CHAT"),
    "JSON": ('["' + '", "'.join(SAID) + '"]', "JSON"),
}


@pytest.mark.parametrize(("text", "look"), WITH_A_REMEDY.values(), ids=WITH_A_REMEDY)
def test_the_warning_comes_once_and_its_remedy_works(found, text, look):
    found("a.txt", text)
    (warning,) = found.told
    assert re.match(r"warning: .*a\.txt:\d+: much of this file looks like", warning)
    assert (look or "") in warning
    read = found("a.txt", text, **offered(warning))
    assert " | ".join(" ".join(sentence.tokens) for sentence in read) == ALL
    assert not [message for message in found.told if message.startswith("warning")]


WITH_NONE = {
    "settings": "[mill]\nwheel = 3\nowner = Ann\nriver.name = Wend\n",
    "YAML": "mill:\n  wheel: 3\n  owner: ann\n  stones:\n    count: 2\n",
    "BibTeX": "@book{mill,\n title = {Water Mills},\n year = {1950},\n}\n",
    "RIS": "TY  - BOOK\nTI  - Water mills\nPY  - 1950\nER  - \n",
    "Toolbox": "\\ref 001\n\\tx the mill stood\n\\ge DET mill stand\n\\ft The mill stood.\n",
    "C": "int main(void) {\n    grind(corn);\n    return 0;\n}\n",
    "AMR": "# ::snt It turns.\n(t / turn-01\n  :ARG1 (i / it)\n  :time (n / now))\n",
    "gettext": 'msgid "It turns."\nmsgstr "Es dreht sich."\n' * 2,
    "TeX": "\\section{Mills}\nSee \\cite{poe}.\n\\begin{table}\n",
    "figures": "1.5 2.5 3.5 1\n4.25 1.0 0.5 7\n12 13 14 15\n",
    "base64": "VGhlIG1pbGwgc3Rvb2QgaWRsZS4gSXRzIHdoZWVsIGhhZCByb3R0ZWQu\n" * 3,
    "a form": "Name: Ann Poe\nTrade: miller\nBorn: 1901\nParish: Wend\n",
    "SubStation": "[Events]\n" + lines("Dialogue: 0,0:00:0{n}.00,0:00:0{n}.50,Main,,0,0,0,,{text}"),
}


@pytest.mark.parametrize("text", WITH_NONE.values(), ids=WITH_NONE)
def test_what_has_no_reader_is_told_and_plain_silences_that(found, text):
    before = found("a.txt", text)
    assert len(found.told) == 1 and "add --file-format plain" in found.told[0]
    assert found("a.txt", text, file_format="plain") == before and not found.told


@pytest.mark.parametrize(
    "text",
    [
        "Hello",
        "1. Grind the corn.\n2. Sift it.\n3. Bag it.\n",
        "(a)\tGrind the corn.\n(b)\tSift it.\n•\tBag it.\n",
        "\tThe mill stood idle.\n\tIts wheel had rotted.\n\tNobody came.\n",
        "Subject: The mill\nFrom: Ann\n\nIt stands idle, and its wheel has rotted.\n",
        "1901 was dry, so 3,400 sacks (12.5%) were lost.\n1902 was wet.\n1903 was not.\n",
        "10:30 is too late.\nCome at nine, and bring the sacks with you.\nWe close at noon.\n",
        "Use and/or here.\nThe input/output ratio fell.\nHe/she may go.\n",
        "水车停了,轮子也烂了。\n没有人来修,村民很着急。\n一九五〇年,它倒了。\n",
        "चक्की बंद थी।\nपहिया सड़ गया था।\nकोई नहीं आया।\n",
        "Yes\nNo\nMaybe\n",
        "If a <b and c> d, stop.\nThen x = 3 holds.\nWe are done.\n",
    ],
)
def test_prose_gets_no_warning(found, text):
    assert found("a.txt", text) and found.told == []


def test_columns_far_into_a_long_file_are_found_and_a_few_are_not(found):
    prose = "The mill stood idle, and its wheel had rotted.\n" * 6000
    found("a.txt", prose + "7\t8\t9.5\tidle\n" * 20_000)
    assert len(found.told) == 1 and re.search(r"a.txt:6\d{3}:", found.told[0])
    check = ProseCheck("a", "plain", lambda look, warning: pytest.fail(warning))
    check.see_piece("7\t8\t9.5\tidle\n" * 200 + prose, 1)
    check.finish()


def test_many_files_of_a_kind_get_one_warning_and_a_list(tmp_path):
    for name in "abc":
        (tmp_path / name).write_text(words("{}/NN"))
    told = []
    list(sentences_in([tmp_path], InputOptions(notify=told.append)))
    assert len(told) == 2 and "with their tags in 2 more files" in told[1]


def test_a_column_and_a_document_are_checked_too(found):
    table = "id,text\n" + "".join(f"1,{line}\n" for line in words("{}_NN").splitlines())
    found("a.csv", table)
    assert "this column looks like words with their tags" in found.told[-1]
    assert len(found("a.csv", table, column="text", **offered(found.told[-1]))) == 3
    found("a.html", lines("<p>10:00:0{n} {text}</p>"))
    assert "a.html:1: much of this file looks like lines that start with" in found.told[0]


@pytest.mark.parametrize(
    "form",
    [
        "csv",
        "tsv",
        "jsonl",
        "xlsx",
        "parquet",
        "conllu",
        "vertical",
        "corpus",
        "gutenberg",
        "srt",
        "chat",
        "interview",
        "messages",
        "textgrid",
        "elan",
        "ice",
        "html",
        "markdown",
        "docx",
        "odt",
        "epub",
        "rtf",
        "pdf",
    ],
)
def test_a_format_that_finds_nothing_of_its_kind_says_so(found, form):
    try:
        found("a.txt", "The mill stood idle, they say.\nIts wheel had rotted.\n", file_format=form)
    except chunkparse.ChunkparseError as error:
        assert "a.txt" in str(error)
    else:
        assert f"--file-format {form} found no" in found.told[0] + found.told[-1]


def test_the_wrong_format_is_told_the_right_one(found):
    text = lines("1/2/21, 10:0{n} - Ann: {text}")
    found("a.txt", text, file_format="interview")
    assert any("found no speaker here. Drop that option" in each for each in found.told)
    assert len(found("a.txt", text)) == 3 and not found.told


def test_the_remedy_for_xml_works(found):
    text = '<?xml version="1.0"?>\n<TEI><teiHeader><title>Mills</title></teiHeader>\n'
    text += lines("<p>{text}</p>") + "</TEI>"
    with pytest.raises(chunkparse.ChunkparseError) as refusal:
        found("a.xml", text)
    read = found("a.xml", text, **offered(str(refusal.value)))
    assert [" ".join(sentence.tokens) for sentence in read] == SAID


def real_prose(corpora):
    for file in sorted(corpora.glob("text/*.gz")):
        with gzip.open(file, "rt", encoding="utf-8") as stream:
            yield file.name, stream.read(200_000).split("\n")[:-1]
    for file in [*corpora.glob("languages/*/raw-dev*"), *corpora.glob("[eu]*/*.conllu")]:
        data = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
        yield file.parent.name, re.findall(r"(?m)^# text = (.*)", data.decode())
    for name, joint in [("languages/japanese/dev.zip", ""), ("icepahc/test", " "), ("bnc", " ")]:
        trees = chunkparse.read_treebank(corpora / name, skip_bad=True)
        yield name, [joint.join(tree.tokens) for tree in trees]


def test_real_prose_in_many_languages_is_plain_and_gets_no_warning(corpora):
    for name, all_lines in real_prose(corpora):
        texts = ["\n".join(all_lines[at : at + 20]) for at in range(0, len(all_lines), 200)]
        wrapped = "\n".join(textwrap.fill(line, 60) for line in all_lines[:40])
        for text in ["\n".join(all_lines), wrapped, *texts]:
            assert detect_format("a.txt", text.encode(), None) == "plain", (name, text[:200])
            check = ProseCheck(name, "plain", lambda look, warning: pytest.fail(warning))
            check.see_piece(text, 1)
            check.finish()
