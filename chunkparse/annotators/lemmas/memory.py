"""What a lemmatiser stores, and how that is packed for a model's file.

The packed form is JSON, compressed by zlib. Its keys are the fields of `WordMemory`. The words of a
tag are grouped by their change, as `[cut, add, cut, add, words]`: the edit at the beginning, the
edit at the ending, and the words, with a line end between each two.
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chunkparse.annotators.lemmas.changes import Change, LetterEdit
from chunkparse.support.limits import max_decompressed
from chunkparse.support.state import StateReader


@dataclass(frozen=True)
class TagMemory:
    """The words that were seen with one tag. All but `spellings` are folded."""

    regular: Mapping[str, Change]
    """The words from which others can learn."""
    irregular: Mapping[str, str]
    """The other words, with their lemmas."""
    keeps_capitals: bool
    """Whether most lemmas have a capital, as those of names and of German nouns do."""
    by_next_word: Mapping[str, str]
    """Pairs of words, with a line end between, in which the first has an unusual lemma."""
    spellings: Mapping[str, str] = field(default_factory=dict)
    """Words as they were written, where the rules for capitals give another lemma than theirs."""


@dataclass(frozen=True)
class WordList:
    """A dictionary's entries for one part of speech, which add to what a treebank shows."""

    tags: Sequence[str]
    """The treebank's tags for that part of speech."""
    lemmas: Sequence[str]
    inflected_tags: Sequence[str] = ()
    """With any other of the tags, a word that is among `lemmas` is no irregular form."""
    irregular: Mapping[str, str] = field(default_factory=dict)
    """Inflected forms in lower case, with their lemmas."""


@dataclass(frozen=True)
class WordMemory:
    tags: Mapping[str, TagMemory]
    word_lists: Sequence[WordList] = ()


def pack(memory: WordMemory) -> bytes:
    """Return the packed form. The same memory always gives the same JSON."""
    tags = {
        tag: {
            "regular": _grouped(words.regular),
            "irregular": words.irregular,
            "keeps_capitals": words.keeps_capitals,
            "by_next_word": words.by_next_word,
            "spellings": words.spellings,
        }
        for tag, words in memory.tags.items()
    }
    word_lists = [
        {
            "tags": words.tags,
            "lemmas": "\n".join(sorted(words.lemmas)),
            "inflected_tags": words.inflected_tags,
            "irregular": words.irregular,
        }
        for words in memory.word_lists
    ]
    whole = {"tags": tags, "word_lists": word_lists}
    text = json.dumps(whole, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
    return zlib.compress(text.encode(errors="surrogatepass"), 9)


def _grouped(regular: Mapping[str, Change]) -> list[list[str]]:
    groups = defaultdict(list)
    for word in sorted(regular):
        groups[regular[word]].append(word)
    return [
        [*change.beginning, *change.ending, "\n".join(words)]
        for change, words in sorted(groups.items())
    ]


def unpack(packed: bytes, path: str = "") -> WordMemory:
    """Return the memory in bytes that nobody vouches for. `path` is their place in the model."""
    refuser = StateReader({}, path)
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(packed, max_decompressed(len(packed)))
        refuser.require(inflater.eof, "memory is cut off or too large")
        whole = json.loads(text)
    except (zlib.error, json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        raise refuser.refusal("memory cannot be unpacked") from None
    reader = StateReader({"memory": whole}, path).part("memory")
    tags = reader.part("tags")
    return WordMemory(
        {tag: _tag_memory(tags.part(tag)) for tag in tags.values},
        [_word_list(part) for part in reader.parts("word_lists")],
    )


def _tag_memory(reader: StateReader) -> TagMemory:
    regular: dict[str, Change] = {}
    for group in reader.value("regular", list):
        reader.require(_is_group(group), "regular must hold lists of five strings")
        change = Change(LetterEdit(*group[0:2]), LetterEdit(*group[2:4]))
        regular.update(dict.fromkeys(group[4].split("\n"), change))
    return TagMemory(
        regular,
        _lemmas_by_word(reader, "irregular"),
        reader.value("keeps_capitals", bool),
        _lemmas_by_word(reader, "by_next_word"),
        _lemmas_by_word(reader, "spellings"),
    )


def _is_group(group: Any) -> bool:
    return type(group) is list and [type(item) for item in group] == [str] * 5


def _word_list(reader: StateReader) -> WordList:
    return WordList(
        reader.strings("tags"),
        reader.value("lemmas", str).split("\n"),
        reader.strings("inflected_tags"),
        _lemmas_by_word(reader, "irregular"),
    )


def _lemmas_by_word(reader: StateReader, name: str) -> dict[str, str]:
    found = reader.value(name, dict)
    reader.require(set(map(type, found.values())) <= {str}, f"{name} must hold strings")
    return found
