"""The chart read as a packed forest without cycles, and the number of analyses in it."""

from collections.abc import Generator, Iterator
from typing import TypeAlias

from chunkparse.engines.rcsg.chart import BITS_A_STEP, STORING, Chart, OutOfStepsError, bits
from chunkparse.engines.rcsg.paths import PathState, Result

Above: TypeAlias = tuple[int, frozenset[Result] | int] | None
"""On a cycle: its number, and the enclosing results of the same words, or the last one's rank."""
Node: TypeAlias = tuple[Result | PathState | None, int, int, Above]
"""A phrase, the first elements of a rule, or with None the sentence; then its start and end."""
Way: TypeAlias = tuple[Node | None, Node | None]
"""The parts of a node. A word, a trace and the start of a rule have none."""

_MOST = 10**4000
"""Python neither writes nor reads as JSON a number much longer than this."""


class Forest:
    """Every analysis in which no phrase contains itself.

    There may be exponentially many ways through a cycle. A forest that is not `whole` keeps, of
    those, only the ones in which each phrase was found before its parent; there always is one.
    """

    def __init__(self, chart: Chart, whole: bool = True) -> None:
        self.columns, self.whole = chart.columns, whole
        self.cycles = chart.paths.grammar.cycles
        self.root: Node = (None, 0, len(chart.words), None)
        self.roots = chart.roots(len(chart.words))
        self.cyclic = False
        """Set once a way is left out for going round a cycle."""
        self.steps = 0

    def ways(self, node: Node) -> Iterator[Way]:
        """Words before rules, earlier rules before later, a longer last element before shorter."""
        what, start, end, above = node
        if isinstance(what, PathState):
            return self._of_state(what, start, end, above)
        if what is not None:
            return self._of_result(what, start, end, above)
        roots = sorted(self.roots, key=self._first_rule)
        return ((None, (root, start, end, None)) for root in roots)

    def _first_rule(self, root: Result) -> int:
        column = self.columns[-1]
        endings = column.endings.get(root, ())
        whole = (n for n, state in endings if column.states[state] >> self.root[2])
        return min(whole, default=-1)

    def _of_result(self, result: Result, start: int, end: int, above: Above) -> Iterator[Way]:
        column, length = self.columns[end], end - start
        if result.goal is None:
            yield None, None
            return
        if (cycle := self.cycles.get(result.symbol)) is not None:
            earlier = above[1] if above else frozenset()
            if isinstance(earlier, int) or not self.whole:
                above = cycle, column.ranks[result, length]
                if isinstance(earlier, int) and column.ranks[result, length] >= earlier:
                    return
            elif result in earlier:
                self.cyclic = True
                return
            else:
                self.steps -= len(earlier)
                above = cycle, earlier | {result}
        if length == 1 and result in column.read:
            yield None, None
        for _, state in sorted(column.endings.get(result, ()), key=lambda ending: ending[0]):
            if column.states[state] >> length & 1:
                yield None, (state, start, end, above)

    def _of_state(self, state: PathState, start: int, end: int, above: Above) -> Iterator[Way]:
        columns, span = self.columns, end - start
        links = columns[end].links.get(state)
        if links is None:
            yield None, None
            return
        for (move, result), lengths in links.items():
            before = move.state
            lengths &= 1 << span if before.empty else (1 << span) - 1
            self.steps -= 1 + lengths.bit_count()
            inner = above if above and above[0] == self.cycles.get(result.symbol) else None
            for length in bits(lengths):
                split = end - length
                if columns[split].states[before] >> (split - start) & 1:
                    yield (
                        (before, start, split, None if length else above),
                        (result, split, end, inner if split == start else None),
                    )

    def count(self, max_steps: int) -> int:
        """The number of analyses, from the sums and products of the parts' numbers."""
        counts: dict[Node | None, int] = {None: 1}
        self.steps = max_steps

        def visit(node: Node) -> Generator[Node, None, None]:
            total = 0
            for left, right in self.ways(node):
                if (first := counts.get(left)) is None and left:
                    yield left
                    first = counts[left]
                if (second := counts.get(right)) is None and right:
                    yield right
                    second = counts[right]
                total += (first or 0) * (second or 0)
            counts[node] = total
            self.steps -= STORING + total.bit_length() // BITS_A_STEP
            if total > _MOST:
                raise OutOfStepsError

        stack = [visit(self.root)]
        while stack:
            if part := next(stack[-1], None):
                stack.append(visit(part))
            else:
                stack.pop()
            if self.steps < 0:
                raise OutOfStepsError
        return counts[self.root]
