"""Corpus files with a word a line, and prose with a corpus's markup."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.io import pauses
from chunkparse.formats.text.files import InputOptions, sentences_in


def tabbed(*rows):
    return "".join(row.replace(" ", "\t") + "\n" for row in rows)


def conllu(*words):
    """Each word is its number and its form, and perhaps its last column."""
    rows = ([*word.split(), "_"][:3] for word in words)
    return tabbed(*(f"{n} {form} _ X NN _ 0 dep _ {misc}" for n, form, misc in rows)) + "\n"


CONLLU = (
    "# newdoc id = mill\n# meta::genre = news\n# sent_id = m1\n# text = It can't turn.\n"
    + conllu("1 It", "2-3 can't", "2 ca", "3 n't", "3.1 really", "4 turn SpaceAfter=No", "5 .")
    + "# sent_id = m2\n"
    + conllu("1 #", "2 Mr.Poe")
    + "# newdoc id = weir\n"
    + conllu("1 Stop")
)
VERTICAL = (
    '<text id="a" year="1950">\n<p>\n<s id="1">\n'
    + tabbed("Mills NNS mill", "<hi>", "&amp; CC &amp;", "</hi>", "weirs NNS weir", "<g/>", ". . .")
    + tabbed("Really RB really", "</s>", "<s>", "< SYM <", "</s>", "</p>", "</text>")
    + "<text id='b' year='1951'>\n"
    + tabbed("<s>", "Dry JJ dry", "</s>", "</text>")
)
TREETAGGER = tabbed(
    '" `` "', "It PP it", "turned VVD turn", ". SENT .", "\" '' \"", "Ann NP <unknown>", "! SENT !"
)


@pytest.mark.parametrize("mode", ["text", "lines", "conll"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CONLLU, "It ca n't turn . | # Mr.Poe | Stop"),
        (CONLLU.replace("\t", "  "), "It ca n't turn . | # Mr.Poe | Stop"),
        (conllu("1 Go", "2 on").rstrip() + "\n" + conllu("1 No"), "Go on | No"),
        ("# global.columns = ID UPOS FORM\n" + tabbed("1 X Go", "2 X on"), "Go on"),
        (VERTICAL, "Mills & weirs . Really | < | Dry"),
        ("<s>\nGo\non\n</s>\n<s>\nNo\n</s>\n", "Go on | No"),
        (TREETAGGER, '" It turned . " | Ann !'),
        (TREETAGGER.replace("\t", " "), '" It turned . " | Ann !'),
        ("<corpus>\nGo\n.\nNo\n</corpus>\n", "Go . | No"),
        (tabbed("Go VB", "on RP", "", "No UH"), "Go on | No"),
    ],
)
def test_tokens_and_sentences_are_kept(read, text, expected, mode, end):
    assert read("a.txt", text.replace("\n", end), mode=mode) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (tabbed("Es PPER es", "steht VVFIN stehen", ". $. .", "Ja ITJ ja"), "Es steht . | Ja"),
        (tabbed("Go VB", ". .", "on RP", "", "No UH", ". .", "", "Ah UH"), "Go . on | No . | Ah"),
        (tabbed("7 1 Go go vv0", "7 2 . . y", "7 3 <p> <p> null", "7 4 No no uh"), "Go . | No"),
        ("# made in May\n" + TREETAGGER, '" It turned . " | Ann !'),
        (tabbed("lemma word pos", "go Went VBD", ". . .", "no No UH"), "Went . | No"),
        (
            "<!-- #vrt positional-attributes: lemma word -->\n<sentence>\ngo\tWent\n.\t.\n",
            "Went .",
        ),
    ],
)
def test_the_variants_of_a_vertical_file(read, text, expected):
    assert read("a.txt", text) == expected


def test_the_spacing_and_the_lines_are_known(found):
    first = found("a.conllu", CONLLU)[0]
    assert (first.line, first.spaces) == (5, (False, True, False, True, False))
    first = found("a.vrt", VERTICAL)[0]
    assert (first.line, first.spaces) == (4, (False, True, True, False, True))


def test_only_input_conll_keeps_the_tags_and_makes_treetaggers_penns(found):
    assert found("a.txt", TREETAGGER)[0].tags is None
    assert found("a.txt", TREETAGGER, mode="conll")[0].tags == ("``", "PRP", "VBD", ".", "''")
    assert found("a.conllu", CONLLU, mode="conll")[-1].tags == ("NN",)


@pytest.mark.parametrize(
    ("name", "text", "keep", "expected"),
    [
        ("a.txt", VERTICAL, ["year"], [(1, "1950"), (1, "1950"), (2, "1951")]),
        ("a.vrt", VERTICAL, ["id"], [(1, "a"), (1, "a"), (2, "b")]),
        ("a.vrt", VERTICAL, ["text_id", "s.id"], [(1, "a", "1"), (2, "a", None), (3, "b", None)]),
        ("a.txt", CONLLU, ["newdoc id", "genre"], [(1, "mill", "news")] * 2 + [(2, "weir", None)]),
        ("a.txt", CONLLU, ["sent_id"], [(1, "m1"), (2, "m2"), (3, None)]),
        ("a.txt", "##12 <p> Go . No .\n##13 <p> Ah .\n", ["id"], [(1, "12"), (1, "12"), (2, "13")]),
        (
            "a.txt",
            "<L1: Thai>\n<Year: 2>\n\nGo.\n<L1: Tamil>\n\nNo.\n",
            ["l1", "Year"],
            [(1, "Thai", "2"), (2, "Tamil", None)],
        ),
        (
            "a.txt",
            '<doc id="1" title="A &amp; B">\nGo.\n</doc>\n<doc id="2" title="C">\nNo.\n</doc>\n',
            ["title"],
            [(1, "A & B"), (2, "C")],
        ),
    ],
)
def test_attributes_are_kept_as_columns_are(found, name, text, keep, expected):
    kept = found(name, text, keep=keep)
    assert [(sentence.row, *sentence.metadata.values()) for sentence in kept] == expected
    assert {(sentence.row, sentence.metadata) for sentence in found(name, text)} == {(None, None)}
    with pytest.raises(ChunkparseError, match="no attribute is named 'yaer'"):
        found(name, text, keep=["yaer"])


def test_a_bad_line_costs_its_sentence(read):
    text = conllu("1 Go") + "1\tNo\t_\nand so on\n\n" + conllu("1 Ah")
    with pytest.raises(ChunkparseError, match=r"a.conllu:4: .* no line of CoNLL-U"):
        read("a.conllu", text)
    with pytest.raises(ChunkparseError, match=r"a.txt:8: 'Page 2' is no line of a vertical"):
        read("a.txt", TREETAGGER + "Page 2\n")
    assert read("a.conllu", text, on_fault=lambda error: None) == "Go | Ah"


def test_search_and_measure_parse_the_words(cli, paper_file, tmp_path):
    (tmp_path / "a.conllu").write_text(CONLLU)
    (tmp_path / "a.vrt").write_text(VERTICAL)
    assert cli("search", "TOP", "a.conllu", "--count", "-m", paper_file).out == "3\n"
    rows = json.loads(cli("measure", "a.vrt", "--keep", "year", "--json", "-m", paper_file).out)
    assert [row["year"] for row in rows] == ["1950", "1951"]


WIKI = (
    '<doc id="7" url="https://example.org/?curid=7" title="Weir">\nWeir\n\n'
    'A weir is a low &lt;a href="Dam"&gt;dam&lt;/a&gt; of AT&amp;T\nSection::::Uses.\n'
    "it feeds a [[Water mill|mill]]. __NOTOC__\n\n</doc>\n"
)
GUTENBERG = (
    "The Project Gutenberg eBook of The Weir\n\nIt is free to all.\n\nTitle: The Weir\n\n"
    "*** START OF THIS PROJECT GUTENBERG EBOOK THE WEIR, AND\nOTHER TALES ***\n\n"
    "Produced by some volunteers\nfrom scans.\n\n[Illustration]\n\n"
    '"_Stop_," said _Ann_\'s aunt,[1] most _un_kindly, to Mr. P----\nand _the old\nmiller_.\n\n'
    "    *    *    *\n\n[Footnote 1: She was [then]\nninety.]\n\n"
    "End of Project Gutenberg's The Weir\n\n*** END OF THIS PROJECT GUTENBERG EBOOK ***\n\n"
    "Donations are welcome.\n"
)
MARKED_UP = [
    (WIKI, "Weir | A weir is a low dam of AT&T | Uses . | it feeds a mill ."),
    (
        "@@41 <h> Dry year <p> The mill stopped . \" It wo n't turn , \" Ann said . Poe 's did .\n"
        "@@42 @!ANN-POE : We wait # Rain came .\n",
        "Dry year | The mill stopped . | \" It wo n't turn , \" Ann said . | Poe 's did . | "
        "We wait | Rain came .",
    ),
    ("<Writer: 17>\n<Task: A letter>\n<End Header>\nI live by a\nmill.", "I live by a mill ."),
    ("<L1=Thai>\n<Text>\nI live here.\n</Text>\n", "I live here ."),
    ("<ICLE-XX-YYY-0001.1>\nI live here.\n", "I live here ."),
    ("<head>\n<id>12</id>\n<L1>Thai</L1>\n</head>\n<body>I live here.</body>", "I live here ."),
    ("textID\ttext\n----\t----\n@@1 <p> Go .\n@@2 <p> No .\n", "Go . | No ."),
    ("<Writer: 17>\n<name> lives in <place>.\n", "<name> lives in <place> ."),
    (
        '<text id="1">\n<head>Mills</head>\n<p>One <hi>m</hi>ill<pb n="2"/>stood.</p>\n</text>',
        "Mills | One mill stood .",
    ),
    (
        GUTENBERG,
        '" Stop , " said Ann \'s aunt , most unkindly , to Mr. P ---- and the old miller . | '
        "She was [ then ] ninety .",
    ),
]


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(("text", "expected"), MARKED_UP)
def test_markup_is_no_words(read, text, expected, end):
    assert read("a.txt", text.replace("\n", end)) == expected


def test_a_header_with_no_brackets_is_left_out_with_a_notice(found):
    (sentence,) = found("a", "Student ID: 17\nL1: Thai\nLevel: B1\n\nI live here.\n", keep=["L1"])
    assert (sentence.line, sentence.metadata) == (5, {"L1": "Thai"})
    assert "above line 4" in found.told[0]


def test_offsets_and_lines_are_those_of_the_file(found):
    sentence = found("a", WIKI)[1]
    assert [WIKI[start:end] for start, end in sentence.offsets][-3:] == ["dam", "of", "AT&amp;T"]
    assert [sentence.line for sentence in found("a", GUTENBERG)] == [15, 21]


def test_with_lines_each_line_has_its_answer(read):
    assert read("a", '<doc id="1">\nGo. No.\n</doc>\nAh\n', mode="lines") == " | Go . No . |  | Ah"


def test_a_masked_run_ends_its_sentence_with_one_warning(found):
    masked = " ".join("@" * 10)
    read = found("a.txt", f"##1 We saw {masked} by the {masked} weir . Mail me @ home .\n")
    assert [len(sentence.tokens) for sentence in read] == [2, 2, 2, 5]
    assert len(found.told) == 1 and "a.txt:1: the corpus masks words" in found.told[0]


WORDS = st.sampled_from(["mill", "weir", "é", "3"])
MARKS = st.sampled_from(
    [" ", "\n", "\r\n\r\n", " <hi> ", " </hi> ", "\n<p n='1'>\n", " <!-- a --> "]
)


@given(st.lists(st.tuples(WORDS, MARKS), min_size=1, max_size=30), st.integers(1, 4))
def test_every_word_is_read_at_its_place_however_the_file_is_cut(tmp_path_factory, items, copies):
    text = '<doc id="1">\n<hi> </hi>\n' + "".join(word + mark for word, mark in items) * copies
    file = tmp_path_factory.getbasetemp() / "marked"
    file.write_bytes(text.encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pauses, "_BLOCK_BYTES", 50)
        patch.setattr("chunkparse.formats.text.corpora.cleaned_prose.PART_SIZE", 10)
        patch.setattr("chunkparse.formats.text.corpora.reader._SAMPLE", 10)
        read = list(sentences_in([file], InputOptions(file_format="corpus")))
    expected = [word for word, _ in items] * copies
    assert [token for sentence in read for token in sentence.tokens] == expected
    assert [text[start:end] for sentence in read for start, end in sentence.offsets] == expected
