"""Praat, ELAN, ICE and the exports of messaging programs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.text.transcripts.textgrid import read_textgrid


def said(sentences):
    return [f"{each.metadata['speaker']}: {' '.join(each.tokens)}" for each in sentences]


def quoted(text):
    return '"' + text.replace('"', '""') + '"'


def textgrid(tiers, form="long"):
    """Each tier is a list of (start, end, text), or of (time, mark) for points."""
    kinds = {
        n: "TextTier" if own and len(own[0]) == 2 else "IntervalTier" for n, own in tiers.items()
    }
    if form == "chronological":
        lines = ['"Praat chronological TextGrid text file"', "0 9 ! Time 1", str(len(tiers))]
        lines += [f"{quoted(kinds[name])} {quoted(name)} 0 9" for name in tiers]
        for number, own in enumerate(tiers.values(), 1):
            lines += [f"{number} {' '.join(map(str, row[:-1]))}\n {quoted(row[-1])}" for row in own]
        return "\n".join(lines)
    rows = [("xmin =", 0), ("xmax =", 9), ("tiers?", "<exists>"), ("size =", len(tiers))]
    for number, (name, own) in enumerate(tiers.items(), 1):
        rows += [(f"item [{number}]:\n class =", quoted(kinds[name])), ("name =", quoted(name))]
        rows += [("xmin =", 0), ("xmax =", 9), ("intervals: size =", len(own))]
        for *times, text in own:
            rows += [("intervals [1]:\n xmin =", times[0]), *(("xmax =", t) for t in times[1:])]
            rows.append(("text =", quoted(text)))
    body = (f"{key} {value} " if form == "long" else str(value) for key, value in rows)
    return 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n' + "\n".join(body) + "\n"


def word_by_word(text, start, step=0.25):
    return [(start + at * step, start + (at + 1) * step, w) for at, w in enumerate(text.split())]


TALK = {
    "Ann": [(0, 2, 'the "mill" [laughs]\nstood idle'), (2, 5, ""), (5, 7, "it did! Yes.")],
    "Bob": [(0, 2.5, "<sil>"), (2.5, 4, "did it")],
    "bells": [(1, "ding dong")],
}
SAID = ['Ann: the " mill " stood idle', "Bob: did it", "Ann: it did !", "Ann: Yes ."]


@pytest.mark.parametrize("form", ["long", "short", "chronological"])
@pytest.mark.parametrize(("name", "encoding"), [("a.TextGrid", "utf-8"), ("a.txt", "utf-16")])
def test_a_textgrid_gives_its_speech_in_the_order_of_time(found, form, name, encoding):
    read = found(name, textgrid(TALK, form).encode(encoding))
    assert said(read) == SAID and not found.told
    assert read[1].metadata["time"] == "00:00:02.500"


@given(st.lists(st.text('a "!=1\n', max_size=8), max_size=4), st.sampled_from(["long", "short"]))
def test_any_label_is_read_back(labels, form):
    text = textgrid({"A": [(1e-05, 2, label) for label in labels]}, form)
    assert [each.text for each in read_textgrid(text, "f")[0].annotations] == labels


def test_speech_is_read_once_whatever_other_tiers_repeat_it(found):
    tiers = {
        "Ann - words": word_by_word("the mill stood sp sp sp it was idle", 0),
        "Ann - phones": word_by_word("DH AH0 M IH1 L", 0),
        "T3": word_by_word("s t u d i t", 0, 0.05),
    }
    assert said(found("a", textgrid(tiers))) == ["Ann: the mill stood", "Ann: it was idle"]
    assert (
        "no tiers of speech: Ann - phones, T3. To read one, name it with --speaker" in found.told[0]
    )
    assert said(found("a", textgrid(tiers), speakers=["T3"])) == ["T3: s t u d i t"]
    tiers |= {"Ann": [(0, 3, "The mill stood, it was idle.")], "Dutch": [(0, 3, "De molen stond.")]}
    assert said(found("a", textgrid(tiers))) == ["Ann: The mill stood , it was idle ."]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (textgrid(TALK)[:330], r"a:\d+: this TextGrid is damaged"),
        (textgrid(TALK).replace("size = 3", "size = 2"), "this TextGrid is damaged"),
        (b"ooBinaryFile\x08TextGrid\0\0\0", "Save it there as a text file"),
    ],
)
def test_a_textgrid_that_cannot_be_read_is_refused(found, data, message):
    with pytest.raises(ChunkparseError, match=message):
        found("a", data)


EAF = """<?xml version="1.0" encoding="UTF-8"?>
<ANNOTATION_DOCUMENT><TIME_ORDER>{}</TIME_ORDER>{}</ANNOTATION_DOCUMENT>""".format(
    "".join(f'<TIME_SLOT TIME_SLOT_ID="t{n}" TIME_VALUE="{n}500"/>' for n in range(4)),
    "".join(
        f'<TIER TIER_ID="{tier}"><ANNOTATION><{kind} ANNOTATION_ID="{tier}" {link}>'
        f"<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></{kind}></ANNOTATION></TIER>"
        for tier, kind, link, text in [
            ("Bob", "ALIGNABLE_ANNOTATION", 'TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3"', "did it"),
            ("ref@Ann", "ALIGNABLE_ANNOTATION", 'TIME_SLOT_REF1="t0" TIME_SLOT_REF2="t1"', "m.1"),
            ("tx@Ann", "REF_ANNOTATION", 'ANNOTATION_REF="ref@Ann"', "it stood"),
            ("ft@Ann", "REF_ANNOTATION", 'ANNOTATION_REF="tx@Ann"', "hij stond"),
        ]
    ),
)


@pytest.mark.parametrize(
    "text",
    [
        "Bob||2.5|3.5|1.0|did it\nAnn||0.5|1.5|1.0|it stood\n",
        "t1|Ann|500|1500|it stood\nt2|Bob|2500|3500|did it\n",
        '"#file:///a.wav -- offset: 0"\n\n'
        '"Ann"|00:00:00.500|500|00:00:01.500|1500|"it stood"|a.eaf\n'
        '"Bob"|00:00:02.500|2500|00:00:03.500|3500|"did it"|a.eaf\n',
        "Begin Time - ss.msec|End Time - ss.msec|Ann|Bob|gloss\n0.5|1.5|it stood||3SG stand\n"
        "2.5|3.5||did it|\n",
        "Tier|Begin Time|End Time|Annotation\nAnn|0.5|1.5|it stood\nBob|2.5|3.5|did it\n",
        EAF,
    ],
)
def test_elan_in_each_layout(found, text):
    read = found("a.txt", text.replace("|", "\t"))
    assert said(read) == ["Ann: it stood", "Bob: did it"]
    assert [each.metadata["time"] for each in read] == ["00:00:00.500", "00:00:02.500"]


def test_a_row_of_elan_with_no_times_is_refused(found):
    with pytest.raises(ChunkparseError, match=r"a.txt:7: this row has no begin and end"):
        found("a.txt", "A\t0.5\t1.5\tit stood\n" * 6 + "and then\n")


@pytest.mark.parametrize(
    "head",
    [
        "5/2/21, 8:15\u202fPM - {}: ",
        "02.05.21, 20:15 - {}: ",
        "02/05/2021 à 20:15 - {}: ",
        "2/5/21, 8:15 p. m. - {}: ",
        "2021/5/2 下午8:15 - {}: ",
        "[2021-05-02, 8:15:09 PM] ~\u202f{}: ",
        "[20:15, 02/05/2021] {}: ",
        "{}, [02.05.21 20:15]\n",
        "[02-May-21 08:15 PM] {}\n",
        "20:15:09 From {} to Everyone:\n\t",
        "[20:15] <{}> ",
        "2021-05-02 20:15:09 {}: ",
        "Sun, 02/05/2021\n20:15\t{}\t",
        "{}  8:15 PM\n",
    ],
)
def test_each_message_has_its_writer(found, head):
    messages = [("Ann", "is it turning"), ("Bob", "no: it broke\nsorry"), ("Ann", "oh")]
    read = found("a.txt", "".join(f"{head.format(name)}{text}\n" for name, text in messages))
    assert said(read) == ["Ann: is it turning", "Bob: no : it broke", "Bob: sorry", "Ann: oh"]
    assert "15" in read[0].metadata["time"] and not found.told


def test_what_the_program_wrote_is_left_out(found):
    lines = [
        "Messages are encrypted.\nTap to learn more.",
        'Ann changed the subject to "Mill: repairs"',
        "\u202a+44 7700 900000\u202c: it broke <This message was edited>",
        "Ann: <Medien ausgeschlossen>",
        "Ann: This message was deleted",
        "Ann: \u200eBild weggelassen",
        "Ann: IMG-01.jpg (file attached)\nlook at it \u200eimage omitted",
    ]
    text = "".join(f"5/2/21, 20:15 - {line}\n" for line in lines)
    assert said(found("a.txt", text)) == ["+44 7700 900000: it broke", "Ann: look at it"]
    assert said(found("a.txt", text, speakers=["ann"])) == ["Ann: look at it"]


def test_a_log_is_no_chat(found):
    read = found("a.txt", "[2021-05-02 20:15:09] INFO: the wheel turns\n" * 3)
    assert read[0].metadata is None and "IDs, dates or times" in found.told[0]


def test_a_text_unit_of_ice_is_a_sentence(found):
    text = (
        "<I>\n<$A>\n<ICE-YY:S1B-002#1:1:A>\nThe <.>mi</.> mill <,,> stood\n"
        "idle The caf&eacute; too\n"
        "<$B> <#> <{> <[> <}> <-> It </-> <=> It </=> </}> did </[> <&> a door </&>\n"
        "<#> <unclear> two words </unclear> <@> Ann </@> said so\n"
        "<X> <$Z> <#> Is it on </X>\n<$A> <#3:1:A> <O> coughs </O>\n</I>\n"
    )
    expected = ["A: The mill stood idle The café too", "B: It did", "B: Ann said so"]
    assert said(found("a.txt", text)) == expected and not found.told
