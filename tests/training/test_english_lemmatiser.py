import runpy

import pytest

from chunkparse import Tree
from chunkparse.support.resources import bundled

WORDNET = {
    "data.noun": (
        "  1 The licence\n"
        "01 00 n 03 thanks 0 day 0 days 0 000 | a gloss\n"
        "02 00 n 02 Dane 0 sea_wall 0 000 | a gloss\n"
        "03 00 n 01 Oslo 0 001 @i 04 n 0000 | a place\n"
    ),
    "data.verb": "05 00 v 02 install 0 swim 0 000 | a gloss\n",
    "data.adj": "06 00 a 01 galore(ip) 0 000 | a gloss\n",
    "data.adv": "",
    "noun.exc": "geese goose\n",
    "verb.exc": "installed instal install\nswam swim\n",
    "adj.exc": "",
    "adv.exc": "",
    "cntlist.rev": "thanks%1:10:00:: 1 7\nday%1:28:00:: 1 90\ndays%1:28:00:: 1 9\n",
}


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(str(bundled("training", "build_english_lemmatiser.py")))


def test_wordnet_gives_lemmas_and_irregular_forms(script, tmp_path):
    for name, text in WORDNET.items():
        (tmp_path / name).write_text(text)
    nouns, verbs, adjectives, _ = script["word_lists"](tmp_path)
    assert sorted(nouns.lemmas) == ["Dane", "day", "days", "thanks"]
    assert nouns.irregular == {"geese": "goose", "thanks": "thanks"}
    assert verbs.irregular == {"installed": "install", "swam": "swim"}
    assert adjectives.lemmas == ["galore"]


def test_a_corrected_slip_is_not_learnt(script):
    seen = Tree(
        ("loose", "'ve", "an", "an", "swam"),
        ("VB", "VB", "DT", "DT", "VBD"),
        lemmas=("lose", "have", "a", "a", "swim"),
    )
    (kept,) = script["without_corrections"]([seen])
    assert kept.lemmas == (None, "have", "a", "a", "swim")
