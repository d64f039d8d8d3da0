"""The four steps of table 5 over a sentence, which may have brackets and many clauses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from chunkparse.engines.nvn.absorption import COMPLEMENTS, larger_components, substantive
from chunkparse.engines.nvn.categories import AC, CATEGORY, SC, VC, U
from chunkparse.engines.nvn.patterns import Pattern, disambiguate
from chunkparse.engines.nvn.predicates import (
    as_predicate,
    last_resort,
    leftmost_verb,
    with_predicate,
    with_subject_clause,
)
from chunkparse.engines.nvn.projections import framed_phrases, noun_phrases, prepositional_phrases
from chunkparse.engines.nvn.rules import Constituent, apply, coordinate
from chunkparse.engines.nvn.utterance import Utterance, generate

_CLOSERS = dict(zip('（(［[【〔《〈“‘「『"', '）)］]】〕》〉”’」』"', strict=True))
_ASIDES = frozenset("（(［[【〔")


@dataclass(frozen=True)
class Derivation:
    root: Constituent | None
    """A U, else an SC if the sentence has no predicate, else None if it has no word."""
    main: Utterance | None


class _Clause:
    """Nodes with a predicate, and what is left of the clauses without one on either side."""

    def __init__(
        self, nodes: list[Constituent], predicate: int, fronted: Sequence[Constituent] = ()
    ) -> None:
        self.nodes, self.predicate, self.fronted = nodes, predicate, fronted
        self.trailing: Sequence[Constituent] = ()
        after = nodes[predicate + 1 : predicate + 3]
        # A verb of saying takes the rest of the sentence, unless its object is a plain noun.
        self.quoting = nodes[predicate].kind == "clausal" and (
            all(node.kind in COMPLEMENTS for node in after) or leftmost_verb(after) is not None
        )


def derive(
    tokens: Sequence[str], kinds: Sequence[str], patterns: Sequence[Pattern], last_of_chain: bool
) -> Derivation:
    """Parse tokens whose word classes step 1 has found."""
    words = _bracketed(tokens, _words(kinds), patterns)
    clauses = _clauses(words, patterns) or _by_predicate_rule(tokens, kinds, patterns)
    if not clauses:
        nodes = _phrases(_bracketed(tokens, _words(kinds), patterns), patterns)
        whole = substantive(nodes, "4c", "no predicate") if nodes else None
        return Derivation(whole and replace(whole, start=0, end=len(tokens)), None)
    utterances = [generate(c.fronted, c.nodes, c.predicate, c.trailing) for c in clauses]
    main = _chain_end(utterances) if last_of_chain else 0
    root = utterances[0].node
    for at, utterance in enumerate(utterances[1:], 1):
        root = coordinate((root, utterance.node), "4d", head=int(at <= main))
    root.start, root.end = 0, len(tokens)
    return Derivation(root, utterances[main]._replace(subject=utterances[0].subject))


def _chain_end(utterances: Sequence[Utterance]) -> int:
    """The last of the clauses that go on with the first one's subject."""
    return next((at for at, u in enumerate(utterances[1:]) if u.subject), len(utterances) - 1)


def _words(kinds: Sequence[str]) -> list[Constituent]:
    return [Constituent(CATEGORY[kind], kind, at, at + 1, at) for at, kind in enumerate(kinds)]


def _bracketed(
    tokens: Sequence[str], words: list[Constituent], patterns: Sequence[Pattern]
) -> list[Constituent]:
    """What stands in brackets or quotes is one SC. An aside joins the SC before it."""
    done: list[Constituent] = []
    opened: list[tuple[str, int]] = []
    for word in words:
        token = tokens[word.start]
        if opened and token == _CLOSERS[opened[-1][0]]:
            opener, at = opened.pop()
            if inner := _phrases(done[at + 1 :], patterns):
                node = substantive(inner, "2", "brackets or quotes")
                node.start, node.end, node.kind = done[at].start, word.end, "noun"
                del done[at:]
                if opener in _ASIDES and done and done[-1].category == SC:
                    node = apply(SC, (done.pop(), node), 0, "2", "aside")
                word = node
        elif token in _CLOSERS:
            opened.append((token, len(done)))
        done.append(word)
    return done


def _phrases(words: Sequence[Constituent], patterns: Sequence[Pattern]) -> list[Constituent]:
    """Steps 2 and 3 for words that hold no predicate of the sentence."""
    return [
        node
        for run in _between_breaks(words)
        for node in prepositional_phrases(_projected(run, patterns))
    ]


def _between_breaks(words: Sequence[Constituent]) -> Iterator[list[Constituent]]:
    breaks = [at for at, word in enumerate(words) if word.kind == "break"]
    for start, end in pairwise([-1, *breaks, len(words)]):
        if run := [word for word in words[start + 1 : end] if word.category != U]:
            yield run


def _projected(run: Sequence[Constituent], patterns: Sequence[Pattern]) -> list[Constituent]:
    return framed_phrases(noun_phrases(disambiguate(larger_components(run), patterns)))


def _clauses(words: Sequence[Constituent], patterns: Sequence[Pattern]) -> list[_Clause]:
    """The clauses that have a predicate, each with those round it that have none."""
    clauses: list[_Clause] = []
    waiting: list[Constituent] = []
    for run in _between_breaks(words):
        for part in _linked(_projected(run, patterns)):
            nodes = prepositional_phrases(with_predicate(_subordinated(part)))
            predicate = leftmost_verb(nodes)
            if clauses and not waiting and _continues(clauses[-1], nodes, predicate):
                clauses[-1].nodes += nodes
            elif predicate is None:
                waiting += nodes
            else:
                clauses.append(_Clause(*with_subject_clause(nodes, predicate), waiting))
                waiting = []
    if clauses:
        clauses[-1].trailing = waiting
    return clauses


def _continues(clause: _Clause, nodes: Sequence[Constituent], predicate: int | None) -> bool:
    """Whether nodes after a comma are more of a clause's object: what was said, or a conjunct."""
    return clause.quoting or (predicate is None and nodes[0].kind == "conjunction")


def _linked(nodes: list[Constituent]) -> Iterator[list[Constituent]]:
    """A linker between a verb's object and the next verb starts a clause, as a comma would."""
    verbs = [at for at, node in enumerate(nodes) if node.category == VC]
    start = 0
    for one, other in pairwise(verbs):
        if nodes[one].kind == "clausal":
            break
        for at in range(one + 2, other):
            if nodes[at].kind == "linker":
                yield nodes[start:at]
                start = at
                break
    yield nodes[start:]


def _subordinated(nodes: list[Constituent]) -> list[Constituent]:
    """A clause after 虽然 or 如果, or before 后 or 时, is an adverbial. Its subject stays out."""
    verb = leftmost_verb(nodes)
    for at, node in enumerate(nodes[: -1 if verb is None else verb]):
        if node.kind == "subordinator":
            clause = substantive(prepositional_phrases(nodes[at + 1 :]), "3b", "subordinate clause")
            return [*nodes[:at], apply(AC, (node, clause), 0, "3b", "subordinate clause", "adverb")]
    if verb is None:
        return nodes
    for at in range(verb + 1, len(nodes)):
        if nodes[at].kind == "when" and nodes[verb].kind not in ("finite", "clausal"):
            clause = substantive(prepositional_phrases(nodes[verb : at + 1]), "3b", "time clause")
            clause.kind = "when"
            return [*nodes[:verb], clause, *nodes[at + 1 :]]
    return nodes


def _by_predicate_rule(
    tokens: Sequence[str], kinds: Sequence[str], patterns: Sequence[Pattern]
) -> list[_Clause]:
    """Step (18d): if the projections took every verb, the leftmost is the predicate after all."""
    for words in (_bracketed(tokens, _words(kinds), patterns), _words(kinds)):
        if (at := last_resort(words)) is not None:
            left, right = (_phrases(side, patterns) for side in (words[:at], words[at + 1 :]))
            return [_Clause([*left, as_predicate(words[at]), *right], len(left))]
    return []
