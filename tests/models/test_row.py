import io
from dataclasses import astuple, replace

import numpy as np
import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.models.archive import write_state
from chunkparse.models.model import from_bytes, row_of, to_bytes, with_part
from chunkparse.models.row_file import row_state
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence

TEXTS = ["Rain fell on Monday .", "Yes", "The cook saw the dog in the fog ."]
SENTENCES = [Sentence(tuple(text.split())) for text in TEXTS]


@pytest.fixture(scope="module")
def english():
    return chunkparse.load("english")


def test_the_parser_and_the_function_tagger_share_one_encoding(english, monkeypatch):
    encoded, encode = [], type(english.engine).encode

    def recording(engine, sentences):
        encoded.extend(sentences)
        return encode(engine, sentences)

    monkeypatch.setattr(type(english.engine), "encode", recording)
    ranked = list(english.kbest_many(SENTENCES, 3, function_tags=True))
    assert encoded == SENTENCES
    # Each of a sentence's trees is tagged as it would be alone.
    trees = [tree for own in ranked for tree in own]
    alone = [next(english.add_function_tags([tree])) for tree in trees]
    assert list(map(str, trees)) == list(map(str, alone))
    assert "NP-SBJ" in str(trees[0])


def test_a_tree_without_words_shifts_no_vectors(english):
    trees = list(english.parse_many(SENTENCES, function_tags=True))
    tagged = english.add_function_tags([chunkparse.Tree((), ()), *trees])
    assert list(map(str, tagged))[1:] == list(map(str, trees))


def test_a_sentence_that_is_cut_up_leaves_its_neighbours_alone(english):
    long = Sentence(SENTENCES[2].tokens * (english.recipe.config.settings.search.max_length // 8))
    given = [SENTENCES[0], long, SENTENCES[2]]
    expected = english.engine.parse_batch(given)
    assert list(map(astuple, english.parse_many(given))) == list(map(astuple, expected))


def test_part_of_a_batch_has_its_own_vectors(english):
    row = row_of(english)
    part = row.run(Batch(SENTENCES, ParseOptions())).take([2, 0])
    expected = row.run(Batch([SENTENCES[2], SENTENCES[0]], ParseOptions()))
    assert np.array_equal(part.vectors, expected.vectors)
    assert (part.sentences, part.ranked) == (expected.sentences, expected.ranked)


def test_the_language_and_the_parts_are_saved(english):
    tagger = english.function_tagger
    model = from_bytes(
        to_bytes(with_part(replace(english, function_tagger=None, language="is"), tagger))
    )
    assert (model.language, model.function_tagger.labels) == ("is", tagger.labels)


@pytest.mark.parametrize("key", ["absent", "relatives", "os.path", "..models"])
def test_a_file_can_name_no_code_but_a_part(paper, key):
    stream = io.BytesIO()
    write_state(stream, row_state(row_of(paper)) | {key: {}})
    with pytest.raises(ChunkparseError, match="unknown part"):
        from_bytes(stream.getvalue())
