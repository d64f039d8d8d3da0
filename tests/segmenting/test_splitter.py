import re
import textwrap
from itertools import accumulate, chain, count, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.inputs import read_sentences
from chunkparse.segmenting import splitter
from chunkparse.segmenting.segmenter import GivenTokeniser
from chunkparse.segmenting.token_window import LOOKAHEAD
from chunkparse.segmenting.tokeniser import token_places
from chunkparse.support.text import LINE_END


def placed(*texts):
    starts = accumulate(map(len, texts), initial=0)
    pieces = [TextPiece(text, 1, start) for text, start in zip(texts, starts, strict=False)]
    batches = read_sentences(pieces, "text", "f")
    return [(s.tokens, s.offsets, s.line) for batch in batches for s in batch]


def sentences(*pieces):
    return " | ".join(" ".join(tokens) for tokens, *_ in placed(*pieces))


def word_by_word(text):
    return re.split(r"(?<=[ \n。])|(?<=\r)(?![\r\n])", text)


PUNCTUATION = [
    ("Posted at 5:50 PM Everything is open", "Posted at 5:50 PM | Everything is open"),
    ("Sent: Monday To: Ann Subject: Nets", "Sent : Monday | To : Ann | Subject : Nets"),
    ("It cost 12 However we paid", "It cost 12 | However we paid"),
    ('"It sank." (Poe) It did.', '" It sank . " ( Poe ) | It did .'),
    ("I like school.it is big.my aunt came.", "I like school . | it is big . | my aunt came ."),
    ("I like school .it's big .i go", "I like school . | it 's big . | i go"),
    ("See example.org, setup.py and the .it site", "See example.org , setup.py and the . it site"),
    ("1．I think so．We must try．", "1 ． I think so ． | We must try ．"),
    ("Dr. Lee paid 2.4\nmillion. She left.", "Dr. Lee paid 2.4 million . | She left ."),
    ('"Go!" he said. "Now." We went.', '" Go ! " he said . | " Now . " | We went .'),
    ('"Why?" Ann asked. "Go!" Ann left.', '" Why ? " Ann asked . | " Go ! " | Ann left .'),
    ("It is in the U.S. The U.S. Army knows.", "It is in the U.S. | The U.S. Army knows ."),
    ("它坏了。iPhone 呢？ok", "它坏了 。 | iPhone 呢 ？ | ok"),
    ("Take vitamin D. Bones need it.", "Take vitamin D . | Bones need it ."),
    ("She got an A. Everyone cheered.", "She got an A . | Everyone cheered ."),
    ("Ask J. A. Young or I. M. Poe.", "Ask J. A. Young or I. M. Poe ."),
    ("Come at 9 a.m. Ann will too.", "Come at 9 a.m. | Ann will too ."),
    ("Come at 9 a.m. Friday. I said no. Go.", "Come at 9 a.m. Friday . | I said no . | Go ."),
    ("We sued Acme Inc. Neither side won.", "We sued Acme Inc. | Neither side won ."),
    ("The U.N.'s chief spoke.", "The U.N. 's chief spoke ."),
    ("It weighs 5 lbs. and is Vol. 2.", "It weighs 5 lbs. and is Vol. 2 ."),
    ("It rained (in Oslo?) Tuesday.", "It rained ( in Oslo ? ) Tuesday ."),
    ("Well . . . it sank. Oh! how sad.", "Well . . . it sank . | Oh ! how sad ."),
    ("wow! is it far? not very. ask dr. poe", "wow ! | is it far ? | not very . | ask dr. poe"),
    ("It sank.[3][4] Divers came.", "It sank . [ 3 ] [ 4 ] | Divers came ."),
    ("It sank.[citation needed] We dived.", "It sank . [ citation needed ] | We dived ."),
    ("Salt harms.4,7–9 Fat helps.² So?", "Salt harms . 4,7 – 9 | Fat helps . ² | So ?"),
    ("It was 4 °C. Ann froze.(2) So?", "It was 4 ° C . | Ann froze . ( 2 ) | So ?"),
    ("It sank. 12 men swam.", "It sank . | 12 men swam ."),
    ("*It sank.* We swam.", "* It sank . * | We swam ."),
    ("So cold :( Ann froze", "So cold :( | Ann froze"),
    ("We won 🎉🎉 Thanks all. 🙏 I ❤️ Oslo", "We won 🎉 🎉 | Thanks all . 🙏 | I ❤️ Oslo"),
    ("good soup We will return", "good soup | We will return"),
    ("She read The Waves and USA Today daily.", "She read The Waves and USA Today daily ."),
    ("नाव आई। हम गए॥ کیا؟ہاں۔ Այո։ ok", "नाव आई । | हम गए ॥ | کیا ؟ | ہاں ۔ | Այո ։ | ok"),
    ("See Poe, 3 F. Supp. 9 (D. Mass. 1990).", "See Poe , 3 F. Supp. 9 ( D. Mass. 1990 ) ."),
    ("Id. at 4. See Fed. R. Evid. 702.", "Id. at 4 . | See Fed. R. Evid. 702 ."),
    ("Read Cal. Penal Code § 7. It says so.", "Read Cal. Penal Code § 7 . | It says so ."),
    (
        "Ask the Fed. Banks wait for Ann. So do we.",
        "Ask the Fed . | Banks wait for Ann . | So do we .",
    ),
    ("It held (Zorbl. Quux 2001) so.", "It held ( Zorbl . Quux 2001 ) so ."),
    ("We have k! ways, and n! too.", "We have k ! ways , and n! too ."),
    ("Let $a. B! c$ hold. Then $5. So", "Let $a. B! c$ hold . | Then $ 5 . | So"),
    ('"If only—" The bell rang.', '" If only — " | The bell rang .'),
    ("It sank.\u200e \u200eWe _swam._ So", "It sank . | We swam . | So"),
    ("How many? 42. That is all.", "How many ? | 42 . | That is all ."),
]
LAYOUT = [
    ("A title\r\n\r\nThe text\r\ngoes on", "A title | The text goes on"),
    ("Bring:\n* rope\n* a lamp\nThen wait.", "Bring : | * rope | * a lamp | Then wait ."),
    ("• Row out • Cast the net", "• Row out | • Cast the net"),
    ("1) Row\n2) Cast the\n   net\n3) Wait", "1 ) Row | 2 ) Cast the net | 3 ) Wait"),
    ("a. Row out\nb. Wait\n", "a. Row out | b. Wait"),
    ("(i) row out\n(ii) wait", "( i ) row out | ( ii ) wait"),
    ("Do this: 1. Row out 2. Wait.", "Do this : | 1. Row out | 2. Wait ."),
    ("9. Row out. Wait\n10. Row back", "9. Row out . | Wait | 10. Row back"),
    ("We need these things for the trip\n- rope", "We need these things for the trip | - rope"),
    ("Results\nThe nets held.", "Results | The nets held ."),
    ("2.1 Study Area\nOslo lies on a long fjord.", "2.1 Study Area | Oslo lies on a long fjord ."),
    ("# Tides\nboats wait", "# Tides | boats wait"),
    ("Tides\n=====\nBoats wait.", "Tides | ===== | Boats wait ."),
    (
        "Dear Ann,\nThe boat is in.\nRegards,\nBob",
        "Dear Ann , | The boat is in . | Regards , | Bob",
    ),
    ("Good soup\nFriendly staff\nLow prices", "Good soup | Friendly staff | Low prices"),
    (
        "We met\nAnn on the quay at noon last Monday.",
        "We met Ann on the quay at noon last Monday .",
    ),
    ("Rain fell on\nThe Hague.", "Rain fell on The Hague ."),
    ("It is in chapter\n12. Read it.", "It is in chapter 12 . | Read it ."),
    ("See clause\n(a) of the act.", "See clause ( a ) of the act ."),
    ("Next steps\n1. Row out", "Next steps | 1. Row out"),
    ("Discussion\nI think so.", "Discussion | I think so ."),
    ("Ask John\nF. Poe.", "Ask John F. Poe ."),
    ("It ended.\n\n  *  *  *\n\nDawn came.\n***\nWe rose.", "It ended . | Dawn came . | We rose ."),
    (
        "The cook has left the galley door\nTo swing against the gale,\n"
        "The mate is asleep on the floor\nWhile no one minds the sail.",
        "The cook has left the galley door To swing against the gale , "
        "The mate is asleep on the floor While no one minds the sail .",
    ),
    (
        "Cook Quits Over Cold Soup Row\nMate Denies Theft From Galley\nWill Oslo Buy Nets?\n"
        "Gale Shuts Three Northern Ports\nPoe Named Captain Of The Year",
        "Cook Quits Over Cold Soup Row | Mate Denies Theft From Galley | Will Oslo Buy Nets ? | "
        "Gale Shuts Three Northern Ports | Poe Named Captain Of The Year",
    ),
    (
        "Oslo votes to dredge its inner harbour\nPoe resigns after nine years as captain\n"
        "Bergen ferry runs aground in thick fog",
        "Oslo votes to dredge its inner harbour | Poe resigns after nine years as captain | "
        "Bergen ferry runs aground in thick fog",
    ),
    (
        "A Study Of Salt In Norway's Inner\nFjords Through Three Cold Winters",
        "A Study Of Salt In Norway 's Inner Fjords Through Three Cold Winters",
    ),
    (
        "Hello to all of you,\nThe boat is in the bay.",
        "Hello to all of you , | The boat is in the bay .",
    ),
    ("The fisher-\nmen were half-\nasleep.", "The fishermen were half-asleep ."),
]


@pytest.mark.parametrize(("text", "expected"), PUNCTUATION + LAYOUT)
def test_sentences(text, expected):
    assert sentences(text) == sentences(*word_by_word(text)) == expected


PARAGRAPH = (
    "The National Harbour Board met Captain Ann Poe in Oslo on Monday - as it does each year - and "
    "I took notes. It heard that (1) nets cost 12 crowns and (2) fuel costs 15. Then Mr. J. Hale "
    "of Acme Inc. read chapter 2. Nobody from the U.S. Navy or The Times came, said Board Chairman "
    'Lee: "We asked them twice." The North Sea Fish Company paid No. 4 in full.'
)


@pytest.mark.parametrize("width", range(28, 101, 6))
def test_hard_wrapped_text_stays_whole(width):
    assert sentences(textwrap.fill(PARAGRAPH, width)) == sentences(PARAGRAPH)
    assert sentences(PARAGRAPH).count("|") == 4


PARTS = [
    *("No.", "5", "A.", "Poe", "U.S.", "The", "the", "end", ".", "?", "!", '"', "''", ":-)", "#a"),
    *("。", "」", "www.a.example", "-1", ",", " ", " ", " ", "\n", "\r\n", "\r", "\u200b", "\f"),
    *("$", "$x", "y$", "\\(", "\\)", "--", "/a/b", ">=", "Cir.", "Fed.", "\u200e", "।", "_"),
    *(
        "1.",
        "2.",
        "- ",
        "•",
        "[",
        "]",
        "(",
        ")",
        "har-\n",
        "bour",
        "oz.",
        "😀",
        "\u00ad",
        ":",
        "'s",
    ),
]
TEXTS = st.lists(st.sampled_from(PARTS), max_size=25).map("".join)


def letters(text):
    return re.sub(r"[\s\u200b\u200e\u00ad_>-]", "", text)


@settings(max_examples=400)
@given(TEXTS)
def test_sentences_do_not_depend_on_where_the_reads_fall(text):
    assert placed(*word_by_word(text)) == placed(text)


@settings(max_examples=200)
@given(TEXTS)
def test_nothing_is_lost_and_offsets_and_lines_are_true(text):
    found = placed(text)
    assert letters("".join(chain.from_iterable(s[0] for s in found))) == letters(text)
    for tokens, places, line in found:
        assert line == 1 + len(LINE_END.findall(text, 0, places[0][0]))
        for token, (start, end) in zip(tokens, places, strict=True):
            written = text[start:end]
            assert (
                letters(token) == letters(written) if LINE_END.search(written) else token == written
            )


def test_the_lookahead_is_enough_for_every_rule():
    text = " ".join(text.replace(".\n", ". ") + "\n" for text, _ in (PUNCTUATION + LAYOUT) * 2)
    text = re.sub(r"([.?。]) *\n|\r\n\r\n", r"\1 ", text)
    assert len(token_places(text)) > 3 * LOOKAHEAD
    assert placed(*word_by_word(text)) == placed(text)


@pytest.mark.parametrize(
    ("line", "at_once"),
    [
        ("Rain fell.\n", True),
        ("Why?\r\n", True),
        ("A title\n\n", True),
        ("Rain fell on\n", False),
        ("Ask John F.\n", False),
        ("See No.\n", False),
    ],
)
def test_a_line_is_answered_at_once_or_at_the_first_pause(line, at_once):
    batches = read_sentences(
        [TextPiece(line, 1), TextPiece("", 2, len(line), paused=True)], "text", "f"
    )
    assert [len(list(batch)) for batch in batches] == ([1, 0, 0] if at_once else [0, 1, 0])


def test_text_with_no_sentence_end_is_read_once_and_let_go(monkeypatch):
    def segment(text):
        seen.append(len(text))
        return token_places(text)

    seen = []
    monkeypatch.setattr(splitter, "MAX_RUN_ON", 500)
    endless = (TextPiece("on and\n", 1, start) for start in count(0, 7))
    found = islice(
        chain.from_iterable(read_sentences(endless, "text", "f", GivenTokeniser(segment))), 3
    )
    assert [len(sentence.tokens) for sentence in found] == [500] * 3
    assert sum(seen) == (1500 + LOOKAHEAD) // 2 * 7


def test_its_accuracy_on_web_text(corpora):
    from evaluation.peers.beside_splitters import accuracy, chunkparse_split, from_conllu

    sentences, tokens = accuracy(chunkparse_split, list(from_conllu(corpora / "ewt/dev.conllu")))
    assert sentences >= 86.5 and tokens >= 98.0
