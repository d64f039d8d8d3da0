import warnings

import pytest

import chunkparse
from chunkparse.support.resources import bundled


@pytest.fixture(scope="module")
def english():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return chunkparse.train(bundled("data", "grammars", "english.rcsg"), "rcsg")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("The dog sleeps.", "The dog sleep."),
        ("The dogs that sleep are old.", "The dogs that sleeps are old."),
        ("I am here.", "I is here."),
        ("These letters are new.", "This letters are new."),
        ("The boy left.", "Boy left."),
        ("He and she saw them.", "He and her saw them."),
        ("We saw him.", "We saw he."),
        ("Mary has written a letter.", "Mary has wrote a letter."),
        ("Mary will write a letter.", "Mary will writes a letter."),
        ("Mary wrote a letter.", "Mary written a letter."),
        ("Mary can leave.", "Mary can can leave."),
        ("The letter was written by John.", "The letter was written the book by John."),
        ("The letter has been sent.", "The letter has be sent."),
        ("The dog was seen.", "The dog was slept."),
        ("John was allowed to see it.", "John was allowed him to see."),
        ("John likes it.", "John likes."),
        ("Does he know Mary?", "Do he know Mary?"),
        ("There is time.", "There are time."),
        ("What did she say that he wrote?", "What did she say that he wrote the book?"),
        ("What did he send to the man?", "What did he see the man who wrote?"),
        ("The vase he broke is old.", "The vase he broke the window is old."),
        ("I like the vase that is old.", "I like the vase is old."),
        ("I like the vase, which is old.", "I like the vase, he broke."),
        ("I like the book that she was given.", "I like the book that she was given it it."),
        ("The man is eager to leave.", "The eager to leave man is here."),
        ("The vase is easy to break.", "The vase is easy to breaks."),
        ("He is older than she is.", "He is old than she is."),
        ("Don't open it.", "Not open it."),
        ("She left with him.", "She left of him."),
        ("She said he left.", "She said him left."),
        ("He gave the book back.", "He gave the back book."),
        ("They gave up.", "They liked up."),
        ("Which book did she send?", "Which book did she send the letter the vase?"),
        ("Which dogs sleep?", "Which dogs sleeps?"),
        ("Where is the vase?", "Where are the vase?"),
        ("It is easy to break the vase.", "He is easy to break the vase."),
        ("It will be important that he left.", "It will is important that he left."),
        ("Writing letters is hard.", "Writing letters am hard."),
        ("I know what she wrote.", "I know what did she write."),
        ("I know whether he left.", "I like whether he left."),
        ("He has to leave.", "He has to leaves."),
        ("Every day the dog sleeps.", "Every vase the dog sleeps."),
        ("She slept three times last week.", "She slept three vases."),
        ("He can't leave.", "He ca leave."),
        ("Won't she leave?", "Won't she leaves?"),
        ("Mary's dog is as old as John.", "Mary's dog is as older as John."),
        ("He used the hammer to break it.", "He extended the dog to sleep."),
        ("He left in order to sleep.", "He left in order to sleeps."),
    ],
)
def test_minimal_pairs(english, right, wrong):
    assert english.parse(right).details["parse_count"] > 0
    refused = english.parse(wrong).details
    assert (refused["parse_count"], refused["diagnosis"]["unknown_words"]) == (0, [])


@pytest.mark.parametrize(
    ("text", "label", "phrase"),
    [
        ("I saw John, Mary and the dog.", "series", "Mary and the dog"),
        ("The boy, the girl, and the dog left.", "series", "the girl , and the dog"),
        ("The vase is large, old and complex.", "adjectives", "old and complex"),
        ("He opened it, slept and left.", "predicates", "slept and left"),
        ("The dog is as old as the boy.", "ap", "as old as the boy"),
        ("He left as quickly as she did.", "adverb", "as quickly as she did"),
        ("She has as many books as John.", "simple", "as many books as John"),
    ],
)
def test_lists_and_comparisons_get_the_right_tree_first(english, text, label, phrase):
    tree = english.parse(text)
    assert (label, phrase) in {
        (s.label, " ".join(tree.tokens[s.start : s.end])) for s in tree.spans
    }


def test_both_attachments_and_no_others(english):
    assert english.parse("John has seen the man with the dog.").details["parse_count"] == 2


def test_the_papers_sentences_parse_and_their_reversals_do_not(english, corpora):
    lines = (corpora / "yapxr" / "sentences.txt").read_text().splitlines()
    sentences = [line.split() for line in lines]
    assert [tree.fallback for tree in english.parse_many(sentences)] == [False] * 41
    assert all(tree.fallback for tree in english.parse_many([*s[-2::-1], "."] for s in sentences))
