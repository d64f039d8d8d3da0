import pytest

from chunkparse.segmenting.known_marks import HIDDEN, KnownMarks
from chunkparse.segmenting.retyping import Typist
from tests.segmenting.treebanks import FRENCH, GERMAN, JAPANESE, flat, treebank

STEMS = ["kapal", "rumah", "jala", "ikan", "laut", "pantai"]
INDONESIAN = [
    *treebank("Itu|Ada", "|".join(STEMS), "nya|- ikan", "di sana .|."),
    *treebank("Ini|Lihat", "|".join(STEMS), "nya ."),
    *treebank("Ada", "|".join(f"{stem}nya" for stem in STEMS), "."),
]


@pytest.mark.parametrize(
    ("trees", "tokens", "text"),
    [
        (FRENCH, "Qu' a -t-il dit à l' île -LRB- 5 % -RRB- ?", "Qu'a -t-il dit à l'île (5%)?"),
        (FRENCH, 'Il dit -il " oui " , puis " non . "', 'Il dit-il "oui", puis "non."'),
        (FRENCH, "de la mer \" , dit l' ex- pilote", "de la mer\", dit l'ex-pilote"),
        (GERMAN, "» Fisch- und Salz « - ja / nein", "»Fisch- und Salz« - ja/nein"),
        (GERMAN, "¿ Qué ? 's avonds", "¿Qué? 's avonds"),
        (JAPANESE, "船長 は New York へ 。", "船長はNew Yorkへ。"),
        (INDONESIAN, "Ikan - ikan nya di sana .", "Ikan-ikannya di sana."),
    ],
)
def test_typed_text(trees, tokens, text):
    typed = Typist.of(trees).typed(flat(tokens))
    assert typed.text == text
    assert len(typed.places) == len(tokens.split())
    assert "".join(text[start:end] for start, end in typed.places) == text.replace(" ", "")


def test_english_clitics_cling_only_in_english():
    tree = flat("`` Ann 's crew ca n't pay $ 5 . ''")
    assert Typist(english=True).typed(tree).text == "\"Ann's crew can't pay $5.\""


@pytest.mark.parametrize(
    ("marks", "typed", "shown"),
    [
        ('" - ...', "„ a “ ‘ b ’ — c …", '" a " " b " - c ...'),
        ("« » ,", '" a " , “ b ”', "« a » , « b »"),
        ("、 。 「 」 （", '" a " , ( .', "「 a 」 、 （ 。"),
        ("\" ' “", "“ ‘ a ’ l´ eau", "“ ' a ' l' eau"),
    ],
)
def test_a_known_mark_stands_in_for_an_unknown_one(marks, typed, shown):
    known = KnownMarks(tuple(marks.split()), "PU")
    assert known.shown(tuple(typed.split())) == tuple(shown.split())


def test_quotes_are_hidden_where_the_treebank_has_none():
    assert KnownMarks.of(GERMAN).shown(("„", "Ja", "“", ".")) == (HIDDEN, "Ja", HIDDEN, ".")
