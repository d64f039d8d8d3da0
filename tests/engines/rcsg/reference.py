"""The formalism by plain backtracking: whole stacks, no sharing, no look-ahead."""

from itertools import product

from chunkparse.engines.rcsg.constraints import bind, holds, values_of
from chunkparse.engines.rcsg.relations import contexts_at
from chunkparse.engines.rcsg.rules import Surroundings, word_symbol


def context_free(rules, symbol, words, above=()):
    """Every derivation in which no phrase contains itself, as (symbol, children) or a word."""
    if symbol.islower():
        return [symbol] * (words == (symbol,))
    if (symbol, len(words)) in above:
        return []
    above = (*above, (symbol, len(words)))

    def sequences(body, rest):
        if not body:
            return [()] * (not rest)
        found = []
        for cut in range(len(rest) + 1):
            if firsts := context_free(rules, body[0], rest[:cut], above):
                found += [(a, *b) for a, b in product(firsts, sequences(body[1:], rest[cut:]))]
        return found

    return [(symbol, c) for head, body in rules if head == symbol for c in sequences(body, words)]


def shown(derivation):
    """As a tree is written: without empty phrases, and with a phrase of one word as its tag."""
    if isinstance(derivation, str):
        return f"(_ {derivation})"
    parts = [part for part in map(shown, derivation[1]) if part]
    if len(parts) == 1 and parts[0].startswith("(_ "):
        return f"({derivation[0]}{parts[0][2:]}"
    return f"({derivation[0]} {' '.join(parts)})" if parts else ""


def count(written, words):
    """For a grammar without left recursion, whose slashes nest no deeper than the parser's."""
    contexts = {context for rule in written.rules for context in rule.contexts()}
    asked = [context for context in contexts if isinstance(context, Surroundings)]

    def passes(constraints, context, bindings):
        return all(holds(f, bindings) for ls, f in constraints if not ls or context & set(ls))

    def phrase(symbol, at, context, externals, gaps):
        """Gives the end, the arguments and the number of traces."""
        if [symbol] == list(map(word_symbol, words[at : at + 1])) and (
            not gaps or gaps[0].anywhere
        ):
            yield at + 1, (), 0
        for rule in written.rules:
            (wanted, barred), bindings = rule.condition, {}
            if (
                rule.head.symbol == symbol
                and (not wanted or wanted & context)
                and not barred & context
                and bind(rule.head.externals, externals, bindings)
            ):
                yield from rest(rule, 0, at, at, context, bindings, gaps, 0)

    def rest(rule, dot, start, at, context, bindings, gaps, used):
        if dot == len(rule.body):
            yield at, values_of(rule.head.arguments, bindings), used
            return
        element, due = rule.body[dot], gaps[used:]
        own = [g._replace(arguments=values_of(g.arguments, bindings)) for g in element.slash or ()]
        below = [] if element.slash == () else own + due
        below = [g._replace(within=None) if g.within == element.symbol else g for g in below]
        inner = contexts_at(rule, dot, asked) | (context if at == start else set())
        externals = values_of(element.externals, bindings)
        ways = list(phrase(element.symbol, at, inner, externals, below))
        if rule.traces and not own and due and due[0].symbol == element.symbol:
            ways += [(at, due[0].arguments, 1)] * (not due[0].within)
        for end, arguments, traces in ways:
            after, total = dict(bindings), used + traces - len(own)
            if (
                total >= used
                and bind(element.arguments, arguments, after)
                and passes(element.constraints, context, after)
            ):
                yield from rest(rule, dot + 1, start, end, context, after, gaps, total)

    return sum(end == len(words) for end, _, _ in phrase(written.start, 0, frozenset(), (), []))
