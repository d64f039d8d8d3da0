"""The entries of each word, and the readings of a token."""

import unicodedata
from collections import defaultdict
from typing import NamedTuple

from chunkparse.engines.rcsg.constraints import values_of
from chunkparse.engines.rcsg.rules import (
    Condition,
    Rule,
    Value,
    WrittenGrammar,
    is_category,
    is_word,
    label_of,
)
from chunkparse.trees.escapes import lookup_form


class Entry(NamedTuple):
    symbol: str
    arguments: tuple[Value, ...] = ()


class Word(NamedTuple):
    """A token, and the entries that it may be read as. With none it is unknown."""

    token: str
    tag: str | None
    entries: tuple[Entry, ...]
    by_tag: bool = False
    """True if the grammar quotes the tag, as if it were the word."""


def is_entry(rule: Rule) -> bool:
    """Whether a rule does no more than give one word a category."""
    return (
        len(rule.body) == 1
        and is_word(rule.body[0].symbol)
        and rule.condition == Condition()
        and not (rule.head.externals or any(rule.constraints()))
    )


class Lexicon:
    def __init__(self, written: WrittenGrammar, traced: set[str]) -> None:
        self.rules: list[Rule] = []
        """Those that are no entries."""
        words: dict[str, dict[Entry, None]] = defaultdict(dict)
        for rule in written.rules:
            if is_entry(rule) and not (rule.traces and rule.body[0].symbol in traced):
                entry = Entry(rule.head.symbol, values_of(rule.head.arguments, {}))
                words[label_of(rule.body[0].symbol)][entry] = None
            else:
                self.rules.append(rule)
        defined = {rule.head.symbol for rule in written.rules}
        for symbol in (element.symbol for rule in self.rules for element in rule.body):
            if is_word(symbol) or (is_category(symbol) and symbol not in defined):
                words[label_of(symbol)][Entry(symbol)] = None
        self.words = {word: tuple(entries) for word, entries in words.items()}
        self.symbols = {entry.symbol for entries in self.words.values() for entry in entries}
        self.categories: dict[str, list[str]] = defaultdict(list)
        for symbol in sorted(self.symbols):
            if not is_word(symbol):
                self.categories[label_of(symbol)].append(symbol)

    def look_up(self, token: str, tag: str | None, lowercase: bool) -> Word:
        form = unicodedata.normalize("NFC", token)
        forms = (form, lookup_form(form), *[form.lower(), lookup_form(form).lower()] * lowercase)
        entries = next((self.words[form] for form in forms if form in self.words), ())
        if tag is None:
            return Word(token, tag, entries)
        if named := self.categories.get(tag):
            fitting = [entry for entry in entries if entry.symbol in named] or map(Entry, named)
            return Word(token, tag, (*fitting, *(e for e in entries if is_word(e.symbol))))
        if not entries and tag in self.words:
            return Word(token, tag, self.words[tag], by_tag=True)
        return Word(token, tag, entries)
