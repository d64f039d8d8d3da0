"""A search as text: each entry that left a heap, in order."""

import math

from chunkparse.engines.pcfg.grammar import LEXICAL, StochasticGrammar
from chunkparse.engines.pcfg.island import chart_arrays
from chunkparse.engines.pcfg.island.chart_arrays import ChartArrays

MAX_STEPS = 10_000

_HEAPS = ("extension", "prediction", "reserve")
_ACTIONS = ("right", "left", "both", "combine", "right", "left")


def describe(chart: ChartArrays, grammar: StochasticGrammar, tokens: tuple[str, ...]) -> list[str]:
    steps = int(chart.run["steps"][0])
    guided = chart.run["guide"][0] >= chart_arrays.INSIDE
    lines = [f"{'heap':<10}  {'score':>9}  {'side':<7}  {'kind':<8}  {'span':<7}  edge"]
    for score, heap, code in chart.trace[:steps].tolist():
        if heap == chart_arrays.BACK_OFF:
            lines.append("back-off to the local model")
            continue
        number, action = divmod(code, chart_arrays.ACTIONS)
        edge = chart.edges[number]
        shown = f"{math.exp(min(score, 700)):.3g}" if guided and score < math.inf else "-"
        kind = "inactive" if edge["left"] == chart_arrays.NONE else "active"
        kind = (
            "predict" if heap == chart_arrays.RESERVE and action >= chart_arrays.PREDICT else kind
        )
        span = f"{edge['start']}-{edge['end']}"
        lines.append(
            f"{_HEAPS[heap]:<10}  {shown:>9}  {_ACTIONS[action]:<7}  {kind:<8}  {span:<7}  "
            + _dotted_rule(chart, number, grammar, tokens)
        )
    if steps > len(chart.trace):
        lines.append(f"... and {steps - len(chart.trace):,} more steps")
    return lines


def _dotted_rule(
    chart: ChartArrays, number: int, grammar: StochasticGrammar, tokens: tuple[str, ...]
) -> str:
    """The dots are bullets, since the Penn Treebank has a tag that is a full stop."""
    edge = chart.edges[number]
    if edge["rule"] == LEXICAL:
        return f"{grammar.names[edge['right']]} -> • {tokens[edge['start']]!r} •"
    lhs, rhs = grammar.rules[edge["rule"]]
    parts = [grammar.names[symbol] for symbol in rhs]
    first = grammar.offsets[edge["rule"]]
    whole = edge["left"] == chart_arrays.NONE
    for dot in (len(rhs), 0) if whole else (edge["right"] - first, edge["left"] - first):
        parts.insert(dot, "•")
    return f"{grammar.names[lhs]} -> {' '.join(parts)}"
