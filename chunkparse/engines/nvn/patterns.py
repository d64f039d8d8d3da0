"""Step 3a: the patterns of the maximum-projection tagger, as in table 10."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from chunkparse.engines.nvn.categories import AC, CATEGORY, CLASSES, SC, VC, U
from chunkparse.engines.nvn.rules import Constituent, converts
from chunkparse.support.errors import InputError, excerpt, nearest
from chunkparse.support.files import TextFile

# A clause is matched as a string with a letter for each node's class, between two edges.
_LETTER = {name: chr(ord("a") + at) for at, name in enumerate(CATEGORY)}
_EDGE = "#"
_SYMBOLS = {category: CLASSES[category] for category in (SC, VC, AC)} | {
    name: (name,) for name, category in CATEGORY.items() if category != U
}
_PLAIN = {SC: "noun", VC: "verb", AC: "adverb"}
_VERB = re.compile(f"[{''.join(_LETTER[name] for name in CLASSES[VC])}]")
_PLAIN_VERB = re.compile(f"[{''.join(_LETTER[name] for name in CLASSES[VC] if name != 'nominal')}]")
_CONDITIONS = ("EOV", "EOV-left", "EOV-right", "LAST")


@dataclass(frozen=True)
class Pattern:
    text: str
    window: re.Pattern[str]
    changes: tuple[tuple[int, str], ...]
    """Places in the window, each with the class that its node takes."""
    condition: str | None

    def holds(self, letters: str, start: int, end: int) -> bool:
        """The existence of other verbs, outside the window."""
        if self.condition == "LAST":
            return not _PLAIN_VERB.search(letters, end)
        return bool(
            self.condition is None
            or (self.condition != "EOV-right" and _VERB.search(letters, 0, start))
            or (self.condition != "EOV-left" and _VERB.search(letters, end))
        )


def disambiguate(clause: Sequence[Constituent], patterns: Sequence[Pattern]) -> list[Constituent]:
    """Try each pattern in turn at each place from the left. A change counts at once."""
    nodes = list(clause)
    letters = _EDGE + "".join([_LETTER[node.kind] for node in nodes]) + _EDGE
    for pattern in patterns:
        found = pattern.window.search(letters)
        while found:
            start, end = found.span()
            if pattern.holds(letters, start, end):
                for place, kind in pattern.changes:
                    at = start + place
                    nodes[at - 1] = nodes[at - 1].acting_as(kind, "3a", f"pattern {pattern.text}")
                    letters = letters[:at] + _LETTER[kind] + letters[at + 1 :]
            found = pattern.window.search(letters, start + 1)
    return nodes


def read_patterns(file: TextFile) -> list[Pattern]:
    patterns = []
    for number, line in enumerate(file.text.split("\n"), 1):
        if items := line.partition("#")[0].split():
            try:
                patterns.append(_pattern(items))
            except InputError as error:
                raise InputError(str(error), file.name, number) from None
    return patterns


def _pattern(items: list[str]) -> Pattern:
    condition = items[-1] if items[-1] in _CONDITIONS else None
    window = items[:-1] if condition else items
    sets, changes = [], []
    for place, item in enumerate(window):
        source, arrow, target = item.partition(">")
        choices = source.split("|")
        edges = {"^"} if place == 0 else {"$"} if place == len(window) - 1 else set()
        if stray := {"^", "$"}.intersection(choices) - (set() if arrow else edges):
            raise InputError(
                f"{min(stray)} is out of place in {excerpt(item)}. Put ^ in the first item or $ in "
                "the last, and no > there."
            )
        kinds = [kind for choice in choices if choice not in edges for kind in _classes(choice)]
        sets.append("".join(map(_LETTER.__getitem__, kinds)) + _EDGE * bool(edges & {*choices}))
        if arrow:
            changes.append((place, _target(kinds, target)))
    if not changes:
        raise InputError("this pattern changes nothing. Mark a change, as in: de VC>SC $")
    compiled = re.compile("".join(f"[{letters}]" for letters in sets))
    return Pattern(" ".join(items), compiled, tuple(changes), condition)


def _classes(symbol: str) -> tuple[str, ...]:
    if symbol not in _SYMBOLS:
        raise InputError(f"unknown symbol {excerpt(symbol)}. {nearest(symbol, _SYMBOLS)}")
    return _SYMBOLS[symbol]


def _target(sources: list[str], symbol: str) -> str:
    target = _PLAIN.get(symbol) or _classes(symbol)[0]
    for source in sources:
        if not converts(CATEGORY[source], CATEGORY[target]):
            raise InputError(
                f"no rule turns {CATEGORY[source]} into {CATEGORY[target]}. "
                "Give the word another class among the categories instead."
            )
    return target
