"""The faults of a grammar that do not keep it from working."""

from collections import defaultdict
from collections.abc import Iterator

from chunkparse.engines.rcsg.relations import contexts_at, derivable, reached
from chunkparse.engines.rcsg.rules import Place, Surroundings, WrittenGrammar, is_category, label_of


def faults(written: WrittenGrammar) -> list[tuple[Place, str]]:
    """In the order of the file."""
    found = [*_of_symbols(written), *_of_contexts(written), *_of_slashes(written)]
    if written.weight:
        found.append((written.weight, "probabilities are ignored. The recipe viterbi uses them."))
    return sorted(set(found))


def _of_symbols(written: WrittenGrammar) -> Iterator[tuple[Place, str]]:
    defined: dict[str, Place] = {}
    below: dict[str, set[str]] = defaultdict(set)
    for rule, place in written.rules.items():
        defined.setdefault(rule.head.symbol, place)
        below[rule.head.symbol].update(element.symbol for element in rule.body)
    for symbol, place in written.mentions.items():
        if symbol in defined:
            continue
        if is_category(symbol):
            match = f"It matches only the word or tag {label_of(symbol)!r}"
            yield place, f"{symbol} is undefined. {match} until the lexicon has entries for it."
        else:
            yield place, f"{symbol} is undefined. Write a rule for it, or quote it if it is a word."
    reachable = reached([written.start], below)
    # What is undefined has had its warning, so it does not count against the rules that use it.
    leaves = {symbol for symbols in below.values() for symbol in symbols if symbol not in defined}
    finite = derivable(list(written.rules), leaves)
    for symbol, place in defined.items():
        if symbol not in reachable:
            yield place, f"{symbol} is unreachable from {written.start}. Use it, or remove it."
        elif symbol not in finite:
            yield place, f"{symbol} derives no sentence. Add a rule that ends its recursion."


def _of_contexts(written: WrittenGrammar) -> Iterator[tuple[Place, str]]:
    asked = [(c, place) for rule, place in written.rules.items() for c in rule.contexts()]
    if not asked:
        return
    surroundings = {context for context, _ in asked if isinstance(context, Surroundings)}
    present = {
        context
        for rule in written.rules
        for position in range(len(rule.body))
        for context in contexts_at(rule, position, surroundings)
    }
    for context, place in asked:
        if context not in present and isinstance(context, str):
            yield place, f"the label <{context}> is undefined. Put it before an element."
        elif context not in present:
            yield place, "this rule's context occurs in no right side. Check its symbols."


def _of_slashes(written: WrittenGrammar) -> Iterator[tuple[Place, str]]:
    open_to_traces = {e.symbol for rule in written.rules if rule.traces for e in rule.body}
    for rule, place in written.rules.items():
        for gap in (gap for element in rule.body for gap in element.slash or ()):
            if gap.symbol not in open_to_traces:
                yield place, f"{gap.symbol} can never be a trace. Use it in a rule with -->."
