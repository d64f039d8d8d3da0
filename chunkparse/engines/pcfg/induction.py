"""Reads a grammar off a treebank: annotation, Markovisation, counting and pruning."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from chunkparse.engines.pcfg.grammar import LEXICAL, DerivationNode, Rule, StochasticGrammar
from chunkparse.engines.pcfg.lexicon import StochasticLexicon
from chunkparse.engines.pcfg.settings import GrammarSettings
from chunkparse.support.errors import InputError
from chunkparse.trees.escapes import lookup_forms
from chunkparse.trees.span import children
from chunkparse.trees.tree import ROOT, Tree

PRUNED = -2
"""In the place of a rule that a tree uses and the grammar lacks."""

_START, _TAG, _PHRASE, _REST = range(4)


class _Symbol(NamedTuple):
    """The kind keeps a tag apart from a phrase label that is spelled the same."""

    kind: int
    name: str
    label: str


_Step: TypeAlias = tuple[_Symbol, int, int, tuple[_Symbol, ...]]


def induce(trees: Sequence[Tree], settings: GrammarSettings) -> StochasticGrammar:
    """The grammar whose probabilities are the relative frequencies in the trees."""
    if trees[0].chunked:
        raise InputError("a grammar needs whole trees, and these are chunks. Give a treebank.")
    uses: Counter[tuple[_Symbol, tuple[_Symbol, ...]]] = Counter()
    words: Counter[tuple[str, _Symbol]] = Counter()
    for tree in trees:
        steps, forms = list(_steps(tree, settings)), lookup_forms(tree.tokens)
        uses.update((lhs, rhs) for lhs, _, _, rhs in steps)
        words.update((forms[start], lhs) for lhs, start, _, rhs in steps if not rhs)
    symbols = sorted({lhs for lhs, _ in uses})
    code = {symbol: number for number, symbol in enumerate(symbols)}
    counts = {(code[a], tuple(code[b] for b in rhs)): n for (a, rhs), n in uses.items() if rhs}
    labels = [symbol.label for symbol in symbols]
    return StochasticGrammar.of(
        [symbol.name for symbol in symbols],
        labels,
        _relative_frequencies(counts, settings.prune),
        StochasticLexicon.count({(word, code[tag]): n for (word, tag), n in words.items()}, labels),
    )


def derivations(
    trees: Sequence[Tree], grammar: StochasticGrammar, settings: GrammarSettings
) -> Iterator[list[DerivationNode]]:
    """Each tree as a derivation in an induced grammar. A symbol that it lacks is `PRUNED` too."""
    tags = set(grammar.categories.tolist())
    codes = {(name, n in tags): n for n, name in enumerate(grammar.names) if n}
    rules = {rule: number for number, rule in enumerate(grammar.rules)}

    def code(symbol: _Symbol) -> int:
        return symbol.kind and codes.get((symbol.name, symbol.kind == _TAG), PRUNED)

    for tree in trees:
        yield [
            DerivationNode(
                code(lhs),
                start,
                end,
                rules.get((code(lhs), tuple(map(code, rhs))), PRUNED) if rhs else LEXICAL,
            )
            for lhs, start, end, rhs in _steps(tree, settings)
        ]


def _steps(tree: Tree, settings: GrammarSettings) -> Iterator[_Step]:
    """Each node of the transformed tree, parents first, with its span and its children."""
    below = children(tree.spans, len(tree.tokens))

    def symbol(child: int, ancestors: tuple[str, ...]) -> _Symbol:
        if child < 0:
            tag = tree.tags[~child]
            return _Symbol(_TAG, "^".join((tag, *ancestors[: settings.tag_parents])), tag)
        label = tree.spans[child].label
        return _Symbol(_PHRASE, "^".join((label, *ancestors[: settings.parents])), label)

    def extent(child: int) -> tuple[int, int]:
        return (
            (~child, ~child + 1) if child < 0 else (tree.spans[child].start, tree.spans[child].end)
        )

    # A symbol, its phrase (or ~word), the labels from that phrase up, and the children done.
    agenda: list[tuple[_Symbol, int, tuple[str, ...], int]]
    agenda = [(_Symbol(_START, ROOT, ""), len(tree.spans), (ROOT,), 0)]
    while agenda:
        lhs, phrase, path, done = agenda.pop()
        if phrase < 0:
            yield lhs, *extent(phrase), ()
            continue
        family = below[phrase]
        split = settings.markov >= 0 and len(family) - done > 2
        taken = family[done : done + 1] if split else family[done:]
        parts = []
        for child in taken:
            made = symbol(child, path)
            parts.append((made, child, (made.label, *path[: settings.parents]), 0))
        if split:
            recent = family[max(done + 1 - settings.markov, 0) : done + 1]
            history = " ".join(symbol(child, ()).label for child in recent)
            rest = _Symbol(_REST, f"{'^'.join(path)}<{history}>", "")
            parts.append((rest, phrase, path, done + 1))
        yield lhs, extent(family[done])[0], extent(family[-1])[1], tuple(p[0] for p in parts)
        agenda += reversed(parts)


def _relative_frequencies(counts: dict[Rule, int], prune: float) -> dict[Rule, float]:
    """Each category loses its rarest rules, as long as together they stay under `prune`% of it.

    Rules that are equally frequent go or stay together. The start symbol is no category of the
    treebank, and keeps all its rules.
    """
    uses: dict[int, Counter[int]] = defaultdict(Counter)
    for (lhs, _), count in counts.items():
        uses[lhs][count] += count
    least, total = {}, {}
    for lhs, by_count in uses.items():
        total[lhs] = whole = by_count.total()
        for least[lhs] in sorted(by_count):
            left = total[lhs] - by_count[least[lhs]]
            if not lhs or 100 * (whole - left) >= prune * whole:
                break
            total[lhs] = left
    return {rule: n / total[rule[0]] for rule, n in sorted(counts.items()) if n >= least[rule[0]]}
