"""Why a sentence has no parse."""

from collections.abc import Sequence
from typing import Any

from chunkparse.engines.rcsg.chart import Chart
from chunkparse.engines.rcsg.lexicon import Word
from chunkparse.support.errors import excerpt

_NAMED = 8


def diagnose(chart: Chart, max_steps: int) -> dict[str, Any]:
    """The unknown words, the first token that no path could take, and what would have done."""
    words, position = chart.words, len(chart.columns) - 1
    chart.steps = max_steps
    # A word that every path refused for a constraint has been read, but leads nowhere.
    while not (expected := _expected(chart, position)) and not chart.roots(position) and position:
        position -= 1
    unknown = unknown_words(words)
    if unknown:
        message = f"The grammar does not know {_listed(list(map(excerpt, unknown)))}."
    else:
        wanted = [*expected, *["the end of the sentence"] * bool(chart.roots(position))]
        message = _stuck(words, position, wanted)
    return {
        "message": message,
        "unknown_words": unknown,
        "position": position,
        "expected": expected,
    }


def unknown_words(words: Sequence[Word]) -> list[str]:
    return list(dict.fromkeys(word.token for word in words if not word.entries))


def _expected(chart: Chart, position: int) -> list[str]:
    """The chart looked one word ahead, so this column is made again without doing so."""
    grammar = chart.paths.grammar
    waiting = chart.column(position, {*grammar.openings, *grammar.lexicon.symbols}).waiting
    return sorted({g.call.symbol for g in waiting if g.takes_words} & grammar.lexicon.symbols)


def _stuck(words: Sequence[Word], position: int, wanted: Sequence[str]) -> str:
    hope = f"Expected {_listed(wanted)}." if wanted else "The grammar allows no word there."
    if position == len(words):
        return f"The sentence ends too soon. {hope}"
    word = words[position]
    stop = f"No path gets past word {position + 1}, {excerpt(word.token)}"
    if any(entry.symbol in wanted for entry in word.entries):
        return f"{stop}: its category fits, but an argument, a constraint or a slash does not."
    return f"{stop}. {hope}"


def _listed(names: Sequence[str]) -> str:
    if len(names) > _NAMED:
        names = [*names[: _NAMED - 1], f"{len(names) - _NAMED + 1} more"]
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
