from dataclasses import replace

import pytest

from chunkparse import Span, Tree, read_treebank, score
from chunkparse.formats.treebanks.conllu import read_written
from chunkparse.scoring.running_text import GoldText, score_text

BARK = Tree.from_string("(S (NP (DT The) (NNS dogs)) (VP (VBP do) (RB n't) (VB bark)) (. .))")
TITLE = Tree.from_string("(NP (NNS Dogs))")


def counts(scores):
    return {unit: (own["gold"], own["predicted"], own["matched"]) for unit, own in scores.items()}


def test_a_paragraph_ends_after_five_sentences_or_a_heading():
    line = "The dogs don't bark."
    text = GoldText.of_trees([TITLE, *[BARK] * 6]).text
    assert text == f"Dogs\n\n{' '.join([line] * 5)}\n\n{line}\n\n"


def test_with_the_right_tokens_it_is_parseval(demo, paper):
    trees = read_treebank(demo / "test.mrg")
    gold = GoldText.of_trees(trees)
    parsed = [replace(t, spans=t.spans[:-1]) for t in paper.parse_many(t.tokens for t in trees)]
    found = [replace(t, offsets=tuple(p)) for t, p in zip(parsed, gold.sentences, strict=True)]
    assert 50 < score(trees, parsed).f1 < 100
    assert score_text(gold, found)["brackets"]["f1"] == pytest.approx(score(trees, parsed).f1)


def test_other_tokens_and_sentences_are_aligned_by_characters():
    gold = GoldText.of_trees([BARK, BARK])
    tokens = ("The", "dogs", "don't", "bark.", "The", "dogs", "don't", "bark", ".")
    starts = (0, 4, 9, 15, 21, 25, 30, 36, 40)
    offsets = tuple((at, at + len(token)) for at, token in zip(starts, tokens, strict=True))
    spans = Span("S", 0, 9), Span("NP", 0, 2), Span("VP", 2, 4), Span("NP", 4, 5)
    found = Tree(tokens, ("X",) * 9, spans, offsets=offsets)
    # The VP is right although it has the full stop, which is punctuation in gold.
    expected = {"tokens": (12, 9, 6), "sentences": (2, 1, 0), "brackets": (6, 4, 2)}
    assert counts(score_text(gold, [found])) == expected


def test_conllu_keeps_its_paragraphs_and_what_was_typed():
    def row(number, word, notes="_"):
        return f"{number}\t{word}" + "\t_" * 7 + f"\t{notes}\n"

    first = row("1-2", "du", "SpaceAfter=No") + row(1, "de") + row(2, "le") + row(3, "!")
    second = row("1-2", "don't") + row(1, "do") + row(2, "n't")
    gold = GoldText.of_conllu(list(read_written(f"{first}\n{first}\n# newpar\n{second}", "f")))
    assert gold.text == "du! du!\n\ndon't\n\n"
    assert gold.sentences == [[(0, 2), (2, 3)], [(4, 6), (6, 7)], [(9, 11), (11, 14)]]
