import io
import re
from functools import cache
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chunkparse import read_treebank
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.inputs import read_sentences
from chunkparse.models.archive import write_state
from chunkparse.scoring.running_text import GoldText, score_text
from chunkparse.segmenting.characters import folded, shapes_of
from chunkparse.segmenting.learnt import columns
from chunkparse.segmenting.learnt_segmenter import LearntSegmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.segmenting.tokeniser import raw_sentence
from chunkparse.segmenting.training import train_segmenter
from chunkparse.support.errors import ChunkparseError
from chunkparse.support.state import StateReader
from tests.segmenting.treebanks import FRENCH, GERMAN, JAPANESE, treebank

TREEBANKS = {
    "fr": FRENCH,
    "de": GERMAN,
    "ja": JAPANESE,
    "hi": treebank("लड़का|माँ", "नाव|जाल", "लाया ।"),
}


@cache
def segmenter(code):
    """Each has been through its saved form."""
    return LearntSegmenter.from_state(StateReader(train_segmenter(TREEBANKS[code]).state()))


def placed(code, *texts):
    starts = accumulate(map(len, texts), initial=0)
    pieces = [TextPiece(text, 1, start) for text, start in zip(texts, starts, strict=False)]
    batches = read_sentences(pieces, "text", "f", segmenter(code))
    return [(s.tokens, s.offsets, s.line) for batch in batches for s in batch]


def word_by_word(text):
    return re.split(r"(?<=[ \n。])|(?<=\r)(?![\r\n])", text)


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("fr", "L'amiral n’aime pas l’ours.", "L' amiral n’ aime pas l’ ours ."),
        ("fr", "Que voit-elle? Un porte-avions.", "Que voit -elle ? | Un porte-avions ."),
        ("fr", "M. Petit dort. Le marin aussi.", "M. Petit dort . | Le marin aussi ."),
        ("fr", "Il part tout à coup.", "Il part tout à coup ."),
        (
            "fr",
            "«\u00a0Oui\u202f!\u00a0» dit-il. « Non. » Le",
            "« Oui ! » dit -il . | « Non . » | Le",
        ),
        ("fr", "Il dit 'bonjour' (vite).", "Il dit ' bonjour ' ( vite ) ."),
        ("fr", "Des îles, etc. La mer.", "Des îles , etc. | La mer ."),
        ("fr", "Voir p. 12 et J.-P. Roux.", "Voir p. 12 et J.-P. Roux ."),
        (
            "fr",
            "Il a 3,5 kg à 10:30. Il y en a 3. Max dort.",
            "Il a 3,5 kg à 10:30 . | Il y en a 3 . | Max dort .",
        ),
        (
            "fr",
            "l'e\u0301te\u0301, l'eau\u200e ma\u00adrine",
            "l' e\u0301te\u0301 , l' eau ma\u00adrine",
        ),
        (
            "fr",
            "Voir www.a.example/l'x, a@b.example :-)",
            "Voir www.a.example/l'x , a@b.example :-)",
        ),
        ("fr", "-LRB- oui👍🏽 -RRB-", "-LRB- oui 👍🏽 -RRB-"),
        ("fr", "Titre\n\n- un phare\n- une île\u2029fin", "Titre | - un phare | - une île | fin"),
        ("fr", "1. Le marin dort.\n2. Il part.", "1. Le marin dort . | 2. Il part ."),
        ("de", "Er kam am 7. August an.", "Er kam am 7. August an ."),
        ("de", "Es waren 7. Dann kam Dr.\nBlau.", "Es waren 7 . | Dann kam Dr. Blau ."),
        ("de", "„Wer?“ fragte er. „Ich.“ Der", "„ Wer ? “ fragte er . | „ Ich . “ | Der"),
        ("de", "»Ja.« »Nein.«", "» Ja . « | » Nein . «"),
        ("de", "Er isst z. B. Brot bzw. Reis.", "Er isst z. B. Brot bzw. Reis ."),
        ("de", "Er (geb. Okt. 1950) kam.", "Er ( geb. Okt. 1950 ) kam ."),
        ("de", "die Salz-\nbörse der Nord-\nInsel", "die Salzbörse der Nord-Insel"),
        ("de", "die Netz-\nund Salzbörse", "die Netz- und Salzbörse"),
        (
            "ja",
            "漁師はボートを見た。ネコが港を探している。",
            "漁師 は ボート を 見 た 。 | ネコ が 港 を 探し て いる 。",
        ),
        ("ja", "「ネコが来た。」と船長は言った。", "「 ネコ が 来 た 。 」 と 船長 は 言っ た 。"),
        (
            "ja",
            "船長はhttps://a.example/xを見た！3.5",
            "船長 は https://a.example/x を 見 た ！ | 3.5",
        ),
        ("hi", "मछुआरा, किसान आए। हम गए।", "मछुआरा , किसान आए । | हम गए ।"),
    ],
)
def test_sentences(code, text, expected):
    found = placed(code, text)
    assert " | ".join(" ".join(tokens) for tokens, *_ in found) == expected
    assert placed(code, *word_by_word(text)) == found


PARTS = [
    *("l'", "eau", "M.", "3.", "Mai", "Der", "etc.", "-il", "-", "-\n", "und", ".", "?", "«", "»"),
    *("船長", "が", "。", "」", "と", "।", "a@b.fr", "www.a.fr", "😀", "(", ")", ",", "z.B.", "'"),
    *(" ", " ", " ", "\n", "\r\n", "\u00a0", "\u200e", "\u00ad", "\u0301", "\x00", "İ", "ﬁ"),
]
TEXTS = st.lists(st.sampled_from(PARTS) | st.characters(), max_size=20).map("".join)


@settings(max_examples=300)
@given(st.sampled_from(["fr", "de", "ja"]), TEXTS)
def test_no_character_is_lost_wherever_the_reads_fall(code, text):
    found = placed(code, text)
    assert placed(code, *word_by_word(text)) == found
    line = raw_sentence(text, segmenter(code))
    for sentences in (found, [(line.tokens, line.offsets)]):
        places = [place for _, offsets, *_ in sentences for place in offsets]
        assert all(start < end for start, end in places)
        edges = [(0, 0), *places, (len(text), 0)]
        for (_, end), (start, _) in pairwise(edges):
            assert end <= start
            assert not any(c.isprintable() and c not in " >" for c in text[end:start])
        for tokens, offsets, *_ in sentences:
            for token, (start, end) in zip(tokens, offsets, strict=True):
                assert token == text[start:end] or re.search("[\r\n]", text[start:end])


def plain_columns(run, words):
    """The columns that are no hashes, and for the two that are, the strings that they stand for."""
    spelling = folded(run)
    letters = "".join("a" if shape in "aAm" else "." for shape in shapes_of(run))
    known = [(a, b) for b in range(len(run) + 1) for a in range(b) if spelling[a:b] in words]

    def longest(pairs):
        return max((min(b - a, 6) for a, b in pairs), default=0)

    for at in range(len(run)):
        first = len(letters[: max(at - 1, 0)].rstrip("a"))
        end = len(run) - len(letters[at + 1 :].lstrip("a"))
        yield {
            "char": ord(spelling[at]),
            "shape": ord(shapes_of(run[at])),
            "left": spelling[first:at] if at - first > 1 else 0,
            "right": spelling[at:end] if end - at > 1 else 0,
            "ending": longest((a, b) for a, b in known if b == at),
            "starting": longest((a, b) for a, b in known if a == at),
            "across": longest((a, b) for a, b in known if a < at < b),
            "stem": any(b == at and f".{letters}"[a : a + 2] == ".a" for a, b in known),
        }


@given(
    st.lists(st.text("abA'港", min_size=1, max_size=9), min_size=1, max_size=3),
    st.sets(st.text("ab'港", min_size=1, max_size=7), max_size=12),
)
def test_the_columns_equal_a_plain_reference(runs, words):
    table, _ = columns.columns_of(runs, columns.word_table(words))
    expected = [row for run in runs for row in plain_columns(run, words)]
    for name, values in zip(columns.COLUMNS, table.tolist(), strict=True):
        wanted = [row[name] for row in expected]
        if name in ("left", "right"):
            assert len({*zip(wanted, values, strict=True)}) == len({*wanted}) == len({*values})
        else:
            assert values == wanted


def test_the_hashes_that_saved_models_hold_stay_the_same():
    table, _ = columns.columns_of(["ab"], columns.word_table([]))
    mixed = (ord("a") + 1) * 1_000_003 + ord("b") + 1
    assert table[columns.COLUMNS.index("right"), 0] == mixed


def test_the_parts_of_a_split_word_are_learnt_from_their_marks(tmp_path):
    nouns = ["skip", "hús", "land", "borð", "barn"]
    lines = [f"( (IP-MAT (NP (N {noun}$) (D $ið)) (VB kom) (P við) (. .)))\n\n" for noun in nouns]
    (tmp_path / "saga.psd").write_text("".join(lines), "utf-8")
    learnt = train_segmenter(read_treebank(tmp_path / "saga.psd"))
    assert raw_sentence("Húsið kom við.", learnt).tokens == ("Hús", "ið", "kom", "við", ".")


def saved(learnt):
    stream = io.BytesIO()
    write_state(stream, learnt.state())
    return stream.getvalue()


def test_the_same_trees_give_the_same_file_and_it_holds_single_words():
    assert saved(train_segmenter(FRENCH)) == saved(segmenter("fr"))
    words = segmenter("fr").state()["lexicon"]["words"]["COMMON"].tobytes().decode().split("\n")
    assert "marin" in words and words == sorted(set(words)) and " " not in "".join(words)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("lexicon/words/COMMON", np.array([255], np.uint8)),
        ("lexicon/ordinals", "SOME"),
        ("chunker/template", 'features = ["word[0]"]'),
        ("chunker/perceptron/transitions", np.zeros((9, 9), np.float32)),
        ("chunker/doubts/kinds", [1]),
        ("marks/tag", None),
    ],
)
def test_a_damaged_state_is_refused(path, value):
    state = part = segmenter("fr").state()
    *outer, last = path.split("/")
    for name in outer:
        part = part[name]
    part[last] = value
    with pytest.raises(ChunkparseError):
        LearntSegmenter.from_state(StateReader(state))


def test_its_accuracy_on_french(corpora):
    folder = corpora / "languages/french"
    learnt = train_segmenter(read_treebank(folder / "train.zip"))
    gold = GoldText.of_trees(read_treebank(folder / "dev.zip"))
    scores = score_text(gold, list(split_text(gold.text, learnt)))
    assert scores["tokens"]["f1"] >= 99.8 and scores["sentences"]["f1"] >= 98
    assert len(saved(learnt)) < 60_000
