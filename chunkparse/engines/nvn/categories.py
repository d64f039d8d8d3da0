"""The simple categories of table 8, the word classes within them, and the file that maps both."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.support.files import TextFile
from chunkparse.support.toml import parse_toml

SC, VC, AC, U = "SC", "VC", "AC", "U"

CLASSES = {
    SC: ("noun", "pronoun", "number", "date", "time", "localizer", "when"),
    VC: ("verb", "nominal", "finite", "clausal"),
    AC: (
        *("adjective", "attributive", "adverb", "modal", "aspect", "result", "de", "conjunction"),
        *("preposition", "coverb", "goal", "copula", "subordinator", "linker"),
    ),
    U: ("particle", "punctuation", "break"),
}
"""A word of U's classes takes part in no rule. It hangs from the node that spans it."""

CATEGORY = {name: category for category, names in CLASSES.items() for name in names}

_HELPERS = ("modal", "linker", "result")
_GOVERNING = ("finite", "clausal")
_STARTS_VERB_PHRASE = frozenset(CLASSES[VC] + CLASSES[AC]) - {"aspect", "de", "conjunction"}
_STARTS_NOUN_PHRASE = ("noun", "nominal", "adjective", "attributive")
_OPENS_ADVERBIAL = ("adverb", "modal", "preposition", "coverb", "goal")
_CUES = ("determiner", "classifier", "negator")
_TABLES: dict[str, Collection[str]] = {"tags": CATEGORY, "words": CATEGORY, "cues": _CUES}
_NEGATOR_REACH = 8
"""The most words that a negator looks ahead for its verb."""


@dataclass(frozen=True)
class Categories:
    """The word class of each tag, and of the words that their tag does not tell enough about."""

    tags: Mapping[str, str]
    words: Mapping[str, str]
    cues: Mapping[str, str]
    """The words whose class depends on a neighbour, and those neighbours: one of `_CUES` each."""

    def classify(self, words: Sequence[str], tags: Sequence[str], own: Sequence[str]) -> list[str]:
        """Each word's class. `own` holds jieba's tags, which are `tags` unless others were given.

        Verbs such as 去, 想 and 出 are auxiliaries only beside another verb.
        """
        kinds = list(map(self._word_class, words, tags, own))
        for at, kind in enumerate(kinds):
            if kind in _HELPERS and self.tags.get(tags[at]) == "verb":
                before = kinds[at - 1] if at else "break"
                after = kinds[at + 1] if at + 1 < len(kinds) else "break"
                if kind != "modal" and CATEGORY[before] == VC and before not in _GOVERNING:
                    kinds[at] = kind if CATEGORY[after] == VC else "result"
                elif kind == "result" or after not in _STARTS_VERB_PHRASE:
                    kinds[at] = "verb"
        for at, word in enumerate(words[:-1]):
            cue = self.cues.get(word)
            if cue == "classifier" and at and kinds[at + 1] in _STARTS_NOUN_PHRASE:
                if kinds[at - 1] == "number" or self.cues.get(words[at - 1]) == "determiner":
                    kinds[at] = "number"
            elif cue == "negator" and tags[at] == own[at] and _is_negated(kinds, at + 1):
                kinds[at] = "adverb"
        return kinds

    def _word_class(self, word: str, tag: str, own_tag: str) -> str:
        """A listed word overrules jieba's tag. A listed noun or verb yields to any other tag."""
        listed = self.words.get(word)
        if tag != own_tag and (given := self.tags.get(tag)):
            return listed if listed and CATEGORY[listed] in (CATEGORY[given], AC, U) else given
        found = listed or self.tags.get(own_tag, "noun")
        # jieba tags rare characters as it does punctuation.
        return "noun" if found == "punctuation" and not listed and word.isalnum() else found


def _is_negated(kinds: Sequence[str], start: int) -> bool:
    """Whether a verb phrase starts here, and not a noun phrase such as 回家 的 时间."""
    ahead = kinds[start : start + _NEGATOR_REACH]
    for at, (kind, after) in enumerate(pairwise([*ahead, "break"])):
        if CATEGORY[kind] == VC:
            return after != "de" and (kind != "nominal" or at > 0 or after == "aspect")
        if kind in ("de", "break") or ahead[0] not in _OPENS_ADVERBIAL:
            break
    return False


def read_categories(file: TextFile) -> Categories:
    tables = parse_toml(file.text, file.name)
    for name in tables:
        if name not in _TABLES:
            raise InputError(f"unknown table {name!r}. Write [tags], [words] or [cues].", file.name)
    if not tables.get("tags"):
        raise InputError('no tag has a class. Write [tags], then as in verb = "v vd".', file.name)
    return Categories(*(_inverted(tables.get(name, {}), name, file) for name in _TABLES))


def _inverted(table: Any, name: str, file: TextFile) -> dict[str, str]:
    if not isinstance(table, dict):
        raise InputError(f"{name} is no table. Write [{name}] on a line of its own.", file.name)
    classes: dict[str, str] = {}
    for word_class, members in table.items():
        if word_class not in _TABLES[name]:
            hint = nearest(word_class, _TABLES[name])
            raise InputError(f"unknown word class {word_class!r} in [{name}]. {hint}", file.name)
        if not isinstance(members, str):
            raise InputError(
                f"{name}.{word_class} is no string. Give one, with spaces between the {name}.",
                file.name,
            )
        for member in members.split():
            if classes.setdefault(member, word_class) != word_class:
                raise InputError(
                    f"[{name}] has {excerpt(member)} under both {classes[member]} and "
                    f"{word_class}. Keep one.",
                    file.name,
                )
    return classes
