import json
import pickle
import zlib
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError, Tree
from chunkparse.annotators.lemmas.changes import NO_EDIT, LetterEdit, change_between
from chunkparse.annotators.lemmas.learning import learn_lemmatiser
from chunkparse.annotators.lemmas.lemmatiser import Lemmatiser
from chunkparse.annotators.lemmas.memory import WordList
from chunkparse.annotators.lemmas.neighbours import SimilarWords
from chunkparse.formats.treebanks.conllu import read_lemmatised
from chunkparse.models.english_lemmatiser import ENGLISH_LEMMATISER, english_lemmatiser
from chunkparse.support.state import StateReader

WORDS = st.text("abÄä’İ.1", min_size=1, max_size=6)


def tagged(text):
    """Make a sentence of `word/TAG/lemma` items."""
    tokens, tags, lemmas = zip(*(item.split("/") for item in text.split()), strict=True)
    return Tree(tokens, tags, lemmas=tuple(lemma or None for lemma in lemmas))


def assert_gives(lemmatiser, text):
    wanted = tagged(text)
    assert lemmatiser.lemmas(wanted.tokens, wanted.tags) == wanted.lemmas


@pytest.mark.parametrize(
    ("seen", "wanted"),
    [
        ("cats/N/cat dogs/N/dog flies/N/fly", "goats/N/goat ponies/N/pony"),
        ("rows/V/row news/N/news", "sews/V/sew mews/N/mews"),
        ("gewerkt/V/werken gemaakt/V/maken verteld/V/vertellen", "gedankt/V/danken"),
        ("ströndum/N/strand hestum/N/hestur", "gröndum/N/grand prestum/N/prestur"),
        ("Häfen/N/Hafen Boote/N/Boot Die/D/der", "Piloten/N/Piloten Tore/N/Tor die/D/der"),
        ("went/V/go rowed/V/row", "Went/V/go underwent/V/underwent"),
        ("mayo/W/[05]", "mayo/W/[05] rayo/W/rayo"),
        ("me/P/I it/P/it us/P/we", "me/P/I It/P/it"),
        ("saw/V/see saw/V/see saw/V/saw", "saw/V/see"),
        ("rows/V/row", "Rows/OTHER/Rows"),
        ("1.200/Z/1200 0,5/Z/0.5", "7.000,25/Z/7000.25"),
        ("1,200/Z/1,200", "7,000/Z/7,000"),
        (
            "'s/V/be a/D/a " * 3 + "'s/V/have been/N/be " * 2,
            "’S/V/have been/N/be 's/V/be here/R/here 's/V/be",
        ),
        ("x/N/_ ys/N/y", "x/N/x"),
    ],
)
def test_a_new_word_changes_as_its_neighbours_do(seen, wanted):
    assert_gives(learn_lemmatiser([tagged(seen)]), wanted)


def test_a_word_list_chooses_among_the_changes():
    seen = [tagged("rowed/VBD/row sailed/VBD/sail moved/VBD/move")]
    listed = WordList(["VBD"], ["hop", "hope"], ["VBD"], {"hopped": "hop"})
    assert_gives(learn_lemmatiser(seen), "hoped/VBD/hop")
    assert_gives(learn_lemmatiser(seen, [listed]), "hoped/VBD/hope hopped/VBD/hop")


def test_a_word_is_known_from_an_akin_tag():
    both = " ".join(f"{letter}ed/{tag}/{letter}" for letter in "abcdefghijkl" for tag in "DN")
    lemmatiser = learn_lemmatiser([tagged(f"{both} sought/N/seek aed/X/aed")])
    assert_gives(lemmatiser, "sought/D/seek sought/X/sought")


def test_trees_without_lemmas_give_no_lemmatiser():
    assert learn_lemmatiser([Tree(("a",), ("DT",)), tagged("b/N/")]) is None


def test_no_address_is_stored():
    lemmatiser = learn_lemmatiser([tagged("ann@example.org/N/ann@example.org oars/N/oar")])
    stored = zlib.decompress(lemmatiser.state()["memory"].tobytes())
    assert b"oars" in stored and b"example" not in stored


def test_a_tree_keeps_its_own_lemmas_and_an_empty_element_gets_none():
    tree = english_lemmatiser().with_lemmas(tagged("Gulls/NNS/ */-NONE-/ dived/VBD/DIVE"))
    assert tree.lemmas == ("gull", None, "DIVE")


@given(st.dictionaries(st.tuples(WORDS, st.sampled_from("NV")), WORDS, min_size=1), WORDS)
def test_a_saved_lemmatiser_gives_each_stored_word_its_lemma(lemmas, new_word):
    tokens, tags = zip(*lemmas, strict=True)
    trees = [Tree((word,), (tag,), lemmas=(lemma,)) for (word, tag), lemma in lemmas.items()]
    learnt = learn_lemmatiser(trees)
    opened = Lemmatiser.from_state(StateReader(learnt.state()))
    assert opened.lemmas(tokens, tags) == tuple(lemmas.values())
    assert all(pickle.loads(pickle.dumps(opened)).lemmas([new_word], ["N"]))
    assert bytes(learn_lemmatiser(trees[::-1]).state()["memory"]) == bytes(learnt.state()["memory"])


@given(WORDS, WORDS)
def test_a_change_makes_the_lemma(word, lemma):
    change = change_between(word, lemma)
    assert change is None or change.apply(word) == lemma


@given(st.lists(st.tuples(st.text("ab", max_size=4), st.integers(0, 2))), st.text("ab", max_size=5))
def test_the_votes_equal_a_plain_count(stored, word):
    examples = [(each, LetterEdit(each[:cut], "x" * cut)) for each, cut in stored]
    shares = {NO_EDIT: 1.0}
    for length in range(len(word) + 1):
        near = (edit for each, edit in examples if each.startswith(word[:length]))
        votes = Counter(edit for edit in near if len(edit.cut) <= length)
        total = votes.total() + 1
        shares = {edit: (votes[edit] + shares.get(edit, 0)) / total for edit in {*votes, *shares}}
    assert SimilarWords(examples).vote(word) == pytest.approx(shares)


def packed(value):
    return zlib.compress(json.dumps(value).encode())


@pytest.mark.parametrize(
    "damaged",
    [
        b"",
        b"not zlib",
        zlib.compress(b"\xff{"),
        packed({"tags": {}, "word_lists": []})[:-5],
        packed([]),
        packed({"tags": {"N": {"regular": [["", "", 1, "", "a"]]}}, "word_lists": []}),
        packed({"tags": {}, "word_lists": [{"tags": ["N"], "lemmas": 3}]}),
    ],
)
def test_a_damaged_memory_is_refused(damaged):
    with pytest.raises(ChunkparseError, match="lemmatiser is damaged"):
        Lemmatiser(damaged).lemmas(["a"], ["N"])


def test_the_english_lemmatiser():
    assert_gives(
        english_lemmatiser(),
        "The/DT/the geese/NNS/goose were/VBD/be n’t/RB/not hoping/VBG/hope hopping/VBG/hop "
        "Gave/VBD/give lent/VBN/lend ’s/VBZ/be better/JJR/good happiest/JJS/happy "
        "Norwegians/NNPS/Norwegian Danish/JJ/Danish Oslo/NNP/Oslo loose/VB/loose "
        "churches/NNS/church houses/NNS/house series/NNS/series installed/VBD/install "
        "glorped/VBD/glorp found/VB/found found/VBD/find me/PRP/I "
        "thanks/NNS/thanks days/NNS/day Roberts/NNP/Roberts gave/VB/give 's/VBZ/have been/VBN/be",
    )
    assert ENGLISH_LEMMATISER.stat().st_size < 300_000


def test_conllu_gives_lemmas_without_dependencies(tmp_path):
    rows = ["1-2 didn't _ _ _", "1 did do AUX VBD", "2 n't _ PART _", "3 go go"]
    lines = ["\t".join((row + " _" * 5).split()) for row in rows]
    (tmp_path / "a.conllu").write_text("\n".join(["# text = didn't", *lines[:3]]))
    (found,) = read_lemmatised(tmp_path / "a.conllu")
    assert (found.tokens, found.tags) == (("did", "n't"), ("VBD", "PART"))
    assert found.lemmas == ("do", None)
    (tmp_path / "a.conllu").write_text("\n".join(lines))
    with pytest.raises(ChunkparseError, match=r"a.conllu:4: CoNLL-U has 10 columns"):
        read_lemmatised(tmp_path / "a.conllu")
