"""Analysis paths: all of the formalism that does not depend on where in a sentence we are.

Hayashi et al. give each path its analysis, argument and omission stacks. Here a `PathState` is the
top of those stacks, and paths with the same top are one. States are made when they are first met
and then kept, so that arguments, contexts and traces cost the chart one look-up.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from chunkparse.engines.rcsg.constraints import bind, holds, value_of, values_of
from chunkparse.engines.rcsg.grammar import CompiledGrammar, Position, Step
from chunkparse.engines.rcsg.rules import Constraint, Context, Element, SlashGap, Value, Variable

OUTER_TRACES = 2
"""How many traces of outer slashes a slashed phrase may hold. It keeps left recursion finite."""

Bindings: TypeAlias = tuple[tuple[str, str], ...]


class Call(NamedTuple):
    """A symbol, and all that is handed down to it."""

    symbol: str
    contexts: frozenset[Context] = frozenset()
    externals: tuple[Value, ...] = ()
    inherited: Bindings = ()
    """External arguments that were declared further up, by name."""
    gaps: tuple[SlashGap, ...] = ()
    """The omission stack, its top first."""


@dataclass(slots=True, eq=False)
class Goal:
    call: Call
    takes_words: bool
    """False if a trace is due before any word."""
    starts: "list[PathState] | None" = None


@dataclass(slots=True, eq=False)
class Result:
    """What a goal hands back. A trace has no goal."""

    goal: Goal | None
    symbol: str
    arguments: tuple[Value, ...]
    traces: int
    empty: bool


@dataclass(slots=True, eq=False)
class PathState:
    goal: Goal
    position: Position
    bindings: Bindings
    traces: int
    """How many of the goal's gaps are filled."""
    empty: bool
    """True until a word is read."""
    results: list[tuple[int, Result]]
    """Of the rules that end here, with their numbers."""
    moves: dict[str, list["Move"]] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Move:
    """A state's way over one element."""

    state: PathState
    step: Step
    target: Position
    goal: Goal
    trace: Result | None
    """Set if the element can be the trace that is due."""
    after: dict[Result, PathState | None] = field(default_factory=dict)


class Paths:
    """Threads may share one: whichever of them stores a thing first, all then use that one."""

    def __init__(self, grammar: CompiledGrammar) -> None:
        self.grammar = grammar
        self._goals: dict[Call, Goal] = {}
        self._results: dict[tuple[object, ...], Result] = {}
        self._states: dict[tuple[object, ...], PathState] = {}
        self.top = self._goal(Call(grammar.start))

    def __len__(self) -> int:
        return len(self._states) + len(self._goals)

    def _goal(self, call: Call) -> Goal:
        return self._goals.get(call) or self._goals.setdefault(
            call, Goal(call, not call.gaps or call.gaps[0].anywhere)
        )

    def result(self, goal: Goal, arguments: tuple[Value, ...], traces: int, empty: bool) -> Result:
        if not any(value is not None for value in arguments):
            arguments = ()
        key = (goal, arguments, traces, empty)
        return self._results.get(key) or self._results.setdefault(
            key, Result(goal, goal.call.symbol, arguments, traces, empty)
        )

    def _state(
        self, goal: Goal, position: Position, bindings: Mapping[str, str], traces: int, empty: bool
    ) -> PathState:
        live = tuple(sorted(pair for pair in bindings.items() if pair[0] in position.live))
        key = (goal, position, live, traces, empty)
        if known := self._states.get(key):
            return known
        results = [
            (number, self.result(goal, values_of(arguments, bindings), traces, empty))
            for number, arguments in position.ends
        ]
        return self._states.setdefault(key, PathState(goal, position, live, traces, empty, results))

    def starts(self, goal: Goal) -> list[PathState]:
        """Where the rules begin that the goal's context and external arguments allow."""
        if goal.starts is None:
            call, states = goal.call, []
            for opening, position in self.grammar.openings.get(call.symbol, {}).items():
                wanted, barred = opening.condition
                if barred & call.contexts or (wanted and not wanted & call.contexts):
                    continue
                bindings: dict[str, str] = {}
                given = call.externals or values_of(opening.externals, dict(call.inherited))
                if bind(opening.externals, given, bindings) and _satisfied(
                    opening.constraints, call, bindings
                ):
                    states.append(self._state(goal, position, bindings, 0, True))
            goal.starts = states
        return goal.starts

    def moves(self, state: PathState, symbol: str) -> list[Move]:
        moves = []
        gaps = state.goal.call.gaps[state.traces :]
        for step, target in state.position.steps[symbol].items():
            trace = None
            if step.may_be_trace and gaps and gaps[0].symbol == symbol and not gaps[0].within:
                trace = Result(None, symbol, values_of(gaps[0].arguments, {}), 1, True)
            moves.append(Move(state, step, target, self._goal(self._call(state, step)), trace))
        return state.moves.setdefault(symbol, moves)

    def _call(self, state: PathState, step: Step) -> Call:
        grammar, above, element = self.grammar, state.goal.call, step.element
        symbol, bindings = element.symbol, dict(state.bindings)
        # A context reaches all that its element begins with: A =>* B ... in Hayashi et al.
        contexts = step.contexts | above.contexts if state.empty else step.contexts
        inherited: Bindings = ()
        if names := grammar.inherits.get(symbol):
            declared = {
                term.name: value_of(term, bindings)
                for term in element.externals
                if isinstance(term, Variable)
            }
            pairs = (dict(above.inherited) | declared).items()
            inherited = tuple(sorted((n, v) for n, v in pairs if n in names and v is not None))
        return Call(
            symbol,
            contexts.intersection(grammar.contexts.get(symbol, ())),
            values_of(element.externals, bindings),
            inherited,
            self._gaps(element, above.gaps[state.traces :], bindings),
        )

    def _gaps(
        self, element: Element, gaps: tuple[SlashGap, ...], bindings: Mapping[str, str]
    ) -> tuple[SlashGap, ...]:
        if element.slash == ():
            return ()
        possible = self.grammar.traces.get(element.symbol, ())
        if gaps and gaps[0].anywhere and gaps[0].symbol not in possible:
            gaps = ()
        if element.slash:
            own = (g._replace(arguments=values_of(g.arguments, bindings)) for g in element.slash)
            gaps = (*own, *gaps[:OUTER_TRACES])
        return tuple(g._replace(within=None) if g.within == element.symbol else g for g in gaps)

    def advance(self, move: Move, result: Result) -> PathState | None:
        """The state after the element, or None if its slash, arguments or constraints fail."""
        state, element = move.state, move.step.element
        bindings, outer = dict(state.bindings), result.traces - len(element.slash or ())
        after = None
        if (
            outer >= 0
            and bind(element.arguments, result.arguments, bindings)
            and _satisfied(element.constraints, state.goal.call, bindings)
        ):
            empty = state.empty and result.empty
            after = self._state(state.goal, move.target, bindings, state.traces + outer, empty)
        move.after[result] = after
        return after


def _satisfied(constraints: Iterable[Constraint], call: Call, bindings: Mapping[str, str]) -> bool:
    return all(
        holds(formula, bindings)
        for labels, formula in constraints
        if not labels or not call.contexts.isdisjoint(labels)
    )
