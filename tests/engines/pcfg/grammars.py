"""Random grammars for tests, and plain references to hold the kernels against."""

import math
from collections import defaultdict
from itertools import product

from hypothesis import strategies as st

from chunkparse.engines.pcfg.notation import read_grammar
from chunkparse.support.files import TextFile
from chunkparse.support.resources import bundled

HARBOUR = bundled("data", "grammars", "harbour.pcfg")
PLAIN = {"parents": 0, "tag_parents": False, "markov": -1}
SYMBOLS = ("S", "A", "B", "C")
WORDS = ("x", "y", "z")


def written(text):
    return read_grammar(TextFile("test.pcfg", text))


@st.composite
def grammar_texts(draw):
    """Recursive on any side, with unary cycles, words among symbols, and useless symbols."""
    part = st.sampled_from(SYMBOLS + tuple(map(repr, WORDS)))
    side = st.lists(part, min_size=1, max_size=4).map(" ".join) | part
    lines = []
    for lhs in SYMBOLS:
        sides = draw(st.dictionaries(side, st.integers(1, 9), min_size=1, max_size=5))
        total = sum(sides.values())
        lines += [f"{lhs} -> {rhs} [{weight / total}]" for rhs, weight in sides.items()]
    return "\n".join(lines)


def sentences(grammar, chance):
    """Some that the grammar derives, and some at random."""
    options = defaultdict(list)
    for lhs, rhs in grammar.rules:
        options[lhs].append(rhs)
    for word, readings in grammar.lexicon.words.items():
        for symbol in readings:
            options[symbol].append((word,))
    found = {tuple(chance.choices(WORDS, k=chance.randint(1, 5))) for _ in range(2)}
    for _ in range(30):
        form = [0]
        for _ in range(5):
            form = [
                p for s in form for p in ((s,) if type(s) is str else chance.choice(options[s]))
            ]
            form = form[:9]
        if len(form) < 9 and all(type(part) is str for part in form):
            found.add(tuple(form))
    return sorted(found, key=lambda tokens: (-len(tokens), tokens))[:5]


def plain_cky(grammar, tokens, combine=max, rounds=6):
    """The best parse's probability, or with `sum` all parses', by trying every cut."""
    table = defaultdict(float)
    rules = list(zip(grammar.rules, grammar.probabilities.tolist(), strict=True))

    def cover(rhs, start, end):
        if len(rhs) == 1:
            return table[rhs[0], start, end]
        cuts = (k for k in range(start + 1, end) if table[rhs[0], start, k])
        return combine([0.0, *(table[rhs[0], start, k] * cover(rhs[1:], k, end) for k in cuts)])

    for width, start in product(range(1, len(tokens) + 1), range(len(tokens))):
        if (end := start + width) > len(tokens):
            continue
        words = grammar.lexicon.readings(tokens[start]) if width == 1 else {}
        bare = {symbol: [words.get(symbol, 0.0)] for symbol in range(grammar.size)}
        for (lhs, rhs), p in rules:
            if len(rhs) > 1:
                bare[lhs].append(p * cover(rhs, start, end))
        for _ in range(rounds):
            values = {symbol: list(ways) for symbol, ways in bare.items()}
            for (lhs, rhs), p in rules:
                if len(rhs) == 1:
                    values[lhs].append(p * table[rhs[0], start, end])
            table.update({(symbol, start, end): combine(v) for symbol, v in values.items()})
    return table[0, 0, len(tokens)]


def derivation_probability(grammar, nodes, tokens):
    """Checks that the nodes derive the tokens from the start symbol."""
    expected, position, probability = [0], 0, 1.0
    for symbol, start, _, rule in nodes:
        assert (symbol, start) == (expected.pop(), position)
        if rule < 0:
            probability *= grammar.lexicon.words[tokens[position]][symbol]
            position += 1
        else:
            assert grammar.rules[rule][0] == symbol
            expected += reversed(grammar.rules[rule][1])
            probability *= grammar.probabilities[rule]
    assert (expected, position) == ([], len(tokens))
    assert math.isfinite(probability)
    return probability
