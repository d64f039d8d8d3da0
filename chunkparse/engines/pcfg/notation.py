"""Hand-written grammars in NLTK's syntax, and any grammar as NLTK's object."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from chunkparse.engines.pcfg.grammar import Rule, StochasticGrammar
from chunkparse.engines.pcfg.lexicon import StochasticLexicon
from chunkparse.support.errors import InputError, excerpt
from chunkparse.support.files import TextFile

_TOLERANCE = 0.01  # NLTK's
_SYMBOL = re.compile(r"""((?:(?!->)[^\s'"|\[\]#])+)\s*""")
_QUOTED = r"""'[^']*'|"[^"]*\""""
_COMMENT = re.compile(rf"({_QUOTED})|#.*")
_WEIGHT = re.compile(rf"({_QUOTED})|\[\s*([\d.]+(?:[eE][-+]?\d+)?)\s*\]")
_ESCAPE = re.compile(r"-U\+([0-9A-F]{4})-")
_FORM = "Write rules as in: NP -> Det N [0.7] | 'she' [0.3]"


def read_grammar(file: TextFile) -> StochasticGrammar:
    """A grammar with no probability at all gets equal ones for the rules of each symbol."""
    start, productions = _productions(file)
    codes: dict[Any, int] = {start: 0}
    weighted = any(production.prob() for production, _ in productions)
    totals: dict[Any, float] = defaultdict(float)
    for production, _ in productions:
        totals[production.lhs()] += production.prob() if weighted else 1
    rules: dict[Rule, float] = {}
    words: dict[str, dict[int, float]] = defaultdict(dict)
    seen: dict[Any, int] = {}
    for production, line in productions:
        lhs = production.lhs()
        rhs = tuple(_unescaped(p) if isinstance(p, str) else p for p in production.rhs())
        if weighted and (lhs, rhs) in seen:
            cause = f"a rule for {lhs} repeats one on line {seen[lhs, rhs]}. Keep one of them."
            raise InputError(cause, file.name, line)
        seen[lhs, rhs] = line
        if weighted and abs(totals[lhs] - 1) >= _TOLERANCE:
            cause = f"the probabilities of {lhs} sum to {totals[lhs]:g}. Make them sum to 1."
            raise InputError(cause, file.name, line)
        probability = production.prob() if weighted else 1 / totals[lhs]
        if not probability:
            continue
        symbol = codes.setdefault(lhs, len(codes))
        if len(rhs) == 1 and isinstance(rhs[0], str):
            words[rhs[0]][symbol] = min(words[rhs[0]].get(symbol, 0) + probability, 1.0)
        else:
            rule = symbol, tuple(codes.setdefault(part, len(codes)) for part in rhs)
            rules[rule] = min(rules.get(rule, 0) + probability, 1.0)
    if start not in totals:
        raise InputError(f"the start symbol {start} has no rule. Fix %start.", file.name)
    for part, symbol in codes.items():
        if isinstance(part, str):  # a word among other symbols gets a category of its own
            words[part][symbol] = 1.0
    names = [repr(part) if isinstance(part, str) else str(part) for part in codes]
    labels = ["" if isinstance(part, str) else str(part) for part in codes]
    return StochasticGrammar.of(names, labels, rules, StochasticLexicon(dict(words), {}))


def _productions(file: TextFile) -> tuple[Any, list[tuple[Any, int]]]:
    """The start symbol, and each of NLTK's productions with its line."""
    import nltk

    def symbol(text: str, position: int) -> tuple[Any, int]:
        # NLTK's own reader refuses names such as PRP$, and takes the arrow of "S->NP" for one.
        if not (found := _SYMBOL.match(text, position)):
            raise ValueError(text)
        return nltk.Nonterminal(_unescaped(found[1])), found.end()

    start, productions, unweighted = None, [], 0
    for number, line in _lines(file.text):
        if len(parts := line.split()) > 1 and "".join(parts[:-1]) == "%start":
            start = nltk.Nonterminal(_unescaped(parts[-1]))
            continue
        try:
            _, found = nltk.grammar.read_grammar(
                _WEIGHT.sub(_decimal, line), symbol, probabilistic=True
            )
        except ValueError as error:
            cause = "has a probability over 1" if "greater than" in str(error) else "is no rule"
            raise InputError(f"{excerpt(line, 60)} {cause}. {_FORM}", file.name, number) from None
        weights = sum(not quoted for quoted, _ in _WEIGHT.findall(line))
        unweighted = unweighted or (number if weights < len(found) else 0)
        if not all(production.rhs() and "" not in production.rhs() for production in found):
            cause = "has an empty right side. Write the rules that use it with and without it."
            raise InputError(f"{excerpt(line, 60)} {cause}", file.name, number)
        productions += [(production, number) for production in found]
    if not productions:
        raise InputError(f"there is no rule here. {_FORM}", file.name)
    if unweighted and any(production.prob() for production, _ in productions):
        cause = "a rule here has no probability. Give one to every rule, or to none."
        raise InputError(cause, file.name, unweighted)
    return start or productions[0][0].lhs(), productions


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)


def _decimal(found: re.Match[str]) -> str:
    """NLTK prints small probabilities with an exponent, but does not read them so."""
    return found[1] or f"[{np.format_float_positional(float(found[2]))}]"


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines without comments. One that ends in a backslash is joined to the next."""
    held, first = "", 1
    for number, line in enumerate([*text.split("\n"), ""], 1):
        first = first if held else number
        line = held + _COMMENT.sub(lambda found: found[1] or "", line).strip()
        held = line[:-1] + " " if line.endswith("\\") else ""
        if line.strip() and not held:
            yield first, line.strip()


def to_nltk(grammar: StochasticGrammar) -> Any:
    """An `nltk.PCFG` with the grammar's rules and known words."""
    import nltk

    symbols: list[Any] = list(map(nltk.Nonterminal, grammar.names))
    tags = {grammar.names[symbol]: symbol for symbol in grammar.categories.tolist()}
    for symbol in set(grammar.lhs.tolist()):
        if tags.get(grammar.names[symbol], symbol) != symbol:  # a phrase spelled like a tag
            symbols[symbol] = nltk.Nonterminal(f"{grammar.names[symbol]}^")
    lexical = []
    for word, readings in grammar.lexicon.words.items():
        for symbol, probability in readings.items():
            if grammar.labels[symbol]:
                lexical.append(
                    nltk.ProbabilisticProduction(symbols[symbol], [word], prob=probability)
                )
            else:
                symbols[symbol] = word
    phrasal = [
        nltk.ProbabilisticProduction(symbols[lhs], [symbols[s] for s in rhs], prob=probability)
        for (lhs, rhs), probability in zip(
            grammar.rules, grammar.probabilities.tolist(), strict=True
        )
    ]
    return nltk.PCFG(symbols[0], phrasal + lexical, calculate_leftcorners=False)
