"""Each step of the paper, against a plain version of it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import Span
from chunkparse.engines.cascade.paper.batch_encoder import BatchEncoder
from chunkparse.engines.cascade.paper.bracket_combination import pair_brackets
from chunkparse.engines.cascade.paper.representations import majority, to_brackets, to_tags
from chunkparse.learners.sequences import sentence_starts
from chunkparse.trees.heads import default_head_rules
from chunkparse.trees.schemes import chunk_tags, chunks_of
from tests.strategies import tree, trees

TAGGING = ["iob1", "iob2", "ioe1", "ioe2"]
BATCHES = st.lists(trees(), min_size=1, max_size=4)


@pytest.mark.parametrize("scheme", TAGGING)
@given(batch=BATCHES)
def test_representations_equal_the_written_schemes(scheme, batch):
    items, chunks = next(BatchEncoder.train(batch, default_head_rules(), []).gold_levels(batch))
    opens, closes = (side != 0 for side in chunks.streams(len(items)))
    tags = to_tags(opens, closes, items.starts, scheme)
    expected = [
        tag
        for each in batch
        for tag in chunk_tags(
            [Span("_", s.start, s.end) for s in each.base_chunks().spans], len(each.tokens), scheme
        )
    ]
    assert [("O", "I", scheme[2].upper())[tag - 2] for tag in tags] == expected
    assert np.array_equal(to_brackets(tags, items.starts, scheme), (opens, closes))


@given(st.lists(st.integers(0, 2), min_size=1, max_size=8), st.sampled_from(TAGGING))
def test_ill_formed_tags_are_read_as_conlleval_reads_them(tags, scheme):
    opens, closes = to_brackets(np.array(tags) + 2, np.array([0, len(tags)]), scheme)
    chunks = chunks_of([("O", "I", scheme[2].upper())[tag] for tag in tags])
    assert list(np.flatnonzero(opens)) == [chunk.start for chunk in chunks]
    assert list(np.flatnonzero(closes)) == [chunk.end - 1 for chunk in chunks]


def test_a_bracket_needs_three_of_five_votes():
    votes = [np.arange(6) > system for system in range(5)]
    assert majority(votes).tolist() == [False, False, False, True, True, True]


@given(
    st.lists(st.lists(st.tuples(*[st.sampled_from([0, 0, 2, 3])] * 2), min_size=1), min_size=1),
    st.sampled_from(["same-type", "close-type", "open-type"]),
)
def test_pairing_equals_a_plain_scan(sentences, pairing):
    starts = np.cumsum([0, *map(len, sentences)])
    expected = []
    for start, sentence in zip(starts, sentences, strict=False):
        waiting = None
        for item, (opened, closed) in enumerate(sentence, start):
            waiting = (item, opened) if opened else waiting
            if closed and waiting and (pairing != "same-type" or closed == waiting[1]):
                expected.append(
                    (waiting[0], item, closed if pairing == "close-type" else waiting[1])
                )
            waiting = None if closed else waiting
    opens, closes = np.concatenate(sentences).T
    assert list(zip(*pair_brackets(opens, closes, starts, pairing), strict=True)) == expected


@given(BATCHES)
def test_levels_compress_back_into_the_same_trees_with_the_plain_heads(batch):
    rules = default_head_rules()
    encoder = BatchEncoder.train(batch, rules, [])
    found = [encoder.compress(*level)[1] for level in encoder.gold_levels(batch)]
    for each, spans in zip(batch, encoder.spans(found, sentence_starts(batch)), strict=True):
        assert spans == each.spans
        assert [span.head for span in spans] == rules.head_words(each.tags, each.spans)


def test_each_level_sees_head_words_and_labels():
    batch = [tree("(S (NP (DT The) (NN tide)) (VP (VBD rose) (NP (CD two) (NNS feet))) (. .))")]
    encoder = BatchEncoder.train(batch, default_head_rules(), [])
    seen = [
        (" ".join(encoder.words.decode(items.words)), " ".join(encoder.labels.decode(items.tags)))
        for items, _ in encoder.gold_levels(batch)
    ]
    assert seen[1:] == [("tide rose feet .", "NP VBD NP ."), ("tide rose .", "NP VP .")]
