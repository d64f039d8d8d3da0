import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse.segmenting.splitter import SentenceSplitter, split_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Ann wrote:\n> We left at\n> dawn.\n>\n>> Did you\n> > go?",
            "Ann wrote : | We left at dawn . | Did you go ?",
        ),
        (">We left the well-\r\n>known port\r\nNo", "We left the well-known port | No"),
        (
            f"> We {'rowed and ' * 6}left at\ndawn\n> and came back.",
            f"We {'rowed and ' * 6}left at dawn and came back .",
        ),
        (">> can we meet\n> no we can not\nfine", "can we meet | no we can not | fine"),
        ("> It cost\n> 5 pounds.", "It cost 5 pounds ."),
        ("It held for p\n> 0.05, and a > b.", "It held for p > 0.05 , and a > b ."),
    ],
)
def test_marks_are_no_words(text, expected):
    assert " | ".join(" ".join(sentence.tokens) for sentence in split_text(text)) == expected


@given(st.lists(st.sampled_from(["\n", "\n> ", "\n> > ", "> ", "we ", "Row ", "5 ", "far. "])))
def test_the_sentences_do_not_depend_on_where_the_text_is_cut(parts):
    text, splitter, found = "".join(parts), SentenceSplitter(), []
    for piece in re.finditer(r"[^ \n]*[ \n]|.+", text):
        found += splitter.feed(piece[0], piece.start())
    found += splitter.flush()
    assert [s.offsets for s in found] == [s.offsets for s in split_text(text)]
