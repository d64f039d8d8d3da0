"""The breadth-first top-down parser: all paths advance together, one word at a time.

Paths that wait for the same goal at the same word share its analysis, as in Earley's algorithm,
which is what makes left recursion, empty rules and cycles end. A set of lengths is the bits of one
integer, so a state is advanced for all the words that it may have started at in one operation.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from chunkparse.engines.rcsg.lexicon import Word
from chunkparse.engines.rcsg.paths import Goal, Move, Paths, PathState, Result

STORING = 4
"""The steps that it costs to store something, so that a limit on steps bounds memory too."""
BITS_A_STEP = 512


class OutOfStepsError(Exception):
    """A stage of the work on one sentence has used up `max_steps`."""


@dataclass(slots=True)
class Column:
    """What is known between two words. Bit n of a value stands for the last n words."""

    states: dict[PathState, int] = field(default_factory=dict)
    results: dict[Result, int] = field(default_factory=dict)
    waiting: dict[Goal, list[Move]] = field(default_factory=dict)
    links: dict[PathState, dict[tuple[Move, Result], int]] = field(default_factory=dict)
    """The packed forest: how each state was reached, and the lengths of that last element."""
    endings: dict[Result, list[tuple[int, PathState]]] = field(default_factory=dict)
    """The numbers and last states of the rules that gave each result."""
    read: list[Result] = field(default_factory=list)
    """The results that are the last word itself."""
    ranks: dict[tuple[Result, int], int] = field(default_factory=dict)
    """The order in which results on a cycle were found, by result and length."""


def bits(mask: int) -> Iterator[int]:
    """The bits that are set, the highest first.

    >>> list(bits(0b10110))
    [4, 2, 1]
    """
    while mask:
        highest = mask.bit_length() - 1
        yield highest
        mask ^= 1 << highest


class Chart:
    """Has a column before each word that some path reached, and one at the end if any got there."""

    def __init__(self, paths: Paths, words: Sequence[Word], max_steps: int) -> None:
        self.paths, self.words, self.steps = paths, words, max_steps
        self.columns: list[Column] = []
        for end in range(len(words) + 1):
            viable = paths.grammar.viable(words[end] if end < len(words) else None)
            column = self.column(end, viable)
            if end and not column.read:
                break
            self.columns.append(column)

    def roots(self, end: int) -> list[Result]:
        """The ways in which the first `end` words are a sentence."""
        results = self.columns[end].results if end < len(self.columns) else {}
        return [r for r, mask in results.items() if r.goal is self.paths.top and mask >> end]

    def column(self, end: int, viable: set[str]) -> Column:
        """Read the word before `end`, and take every path as far as it goes without the next."""
        filling = _ColumnBuilder(self, end, viable)
        if not end:
            filling.predict(self.paths.top)
        else:
            entries = self.words[end - 1].entries
            symbols = {entry.symbol for entry in entries}
            for goal in self.columns[end - 1].waiting:
                if goal.call.symbol in symbols and goal.takes_words:
                    for symbol, arguments in entries:
                        if symbol == goal.call.symbol:
                            result = self.paths.result(goal, arguments, 0, False)
                            filling.column.read.append(result)
                            filling.complete(result, 0b10)
        filling.close()
        return filling.column


class _ColumnBuilder:
    """The work on one column."""

    def __init__(self, chart: Chart, end: int, viable: set[str]) -> None:
        self.chart, self.paths, self.end, self.viable = chart, chart.paths, end, viable
        self.column = Column()
        self.agenda: dict[PathState, int] = {}
        self.empties: dict[Goal, list[Result]] = {}
        self.skips: dict[PathState, list[PathState]] = {}
        """Where each state leads without a word, for lengths that it gains later."""

    def close(self) -> None:
        agenda, states, chart = self.agenda, self.column.states, self.chart
        while agenda:
            state, lengths = agenda.popitem()
            before = states.get(state, 0)
            if not (lengths := lengths & ~before):
                continue
            states[state] = before | lengths
            chart.steps -= 1 + lengths.bit_length() // BITS_A_STEP
            if not before:
                self.expand(state)
            elif state in self.skips:
                for after in self.skips[state]:
                    agenda[after] = agenda.get(after, 0) | lengths
            for _, result in state.results:
                self.complete(result, lengths)
            if chart.steps < 0:
                raise OutOfStepsError

    def predict(self, goal: Goal) -> list[Move]:
        for state in self.paths.starts(goal):
            self.agenda[state] = 1
        return self.column.waiting.setdefault(goal, [])

    def expand(self, state: PathState) -> None:
        waiting, empties, stored = self.column.waiting, self.empties, 1
        for number, result in state.results:
            self.column.endings.setdefault(result, []).append((number, state))
        for symbol in sorted(state.position.steps.keys() & self.viable):
            for move in state.moves.get(symbol) or self.paths.moves(state, symbol):
                stored += 1
                (waiting.get(move.goal) or self.predict(move.goal)).append(move)
                if move.trace:
                    self.skip(move, move.trace)
                if empties:
                    for result in empties.get(move.goal, ()):
                        self.skip(move, result)
        self.chart.steps -= stored * STORING

    def skip(self, move: Move, result: Result) -> None:
        """Pass an element that is empty or a trace (Hayashi et al., sections 3.1 and 3.2)."""
        self.chart.steps -= STORING
        after = move.after[result] if result in move.after else self.paths.advance(move, result)
        if after:
            self.column.links.setdefault(after, {})[move, result] = 1
            self.skips.setdefault(move.state, []).append(after)
            self.agenda[after] = self.agenda.get(after, 0) | self.column.states[move.state]

    def complete(self, result: Result, lengths: int) -> None:
        column, goal = self.column, result.goal
        before = column.results.get(result, 0)
        if not (lengths := lengths & ~before) or goal is None:
            return
        column.results[result] = before | lengths
        if result.symbol in self.paths.grammar.cycles:
            for length in bits(lengths):
                column.ranks[result, length] = len(column.ranks)
                self.chart.steps -= STORING
        if result.empty:
            self.empties.setdefault(goal, []).append(result)
            for move in column.waiting[goal]:
                self.skip(move, result)
            return
        agenda, links, viable, steps = self.agenda, column.links, self.viable, 0
        for length in bits(lengths):
            origin = self.chart.columns[self.end - length]
            moves = origin.waiting[goal]
            steps += len(moves) * (1 + self.end // (8 * BITS_A_STEP))
            for move in moves:
                known = move.after
                after = known[result] if result in known else self.paths.advance(move, result)
                if after is None:
                    continue
                ways = links.get(after)
                if ways is None:
                    if not after.results and after.position.steps.keys().isdisjoint(viable):
                        continue
                    ways = links[after] = {}
                way = move, result
                if way not in ways:
                    steps += STORING
                ways[way] = ways.get(way, 0) | 1 << length
                agenda[after] = agenda.get(after, 0) | origin.states[move.state] << length
        self.chart.steps -= steps
