"""The clauses of an English tree with Penn labels, each with its kind."""

import warnings
from dataclasses import dataclass, field, fields
from typing import Literal, TypeAlias

from chunkparse.support.errors import UsageWarning
from chunkparse.trees.family import in_place_of
from chunkparse.trees.normalise import plain_label
from chunkparse.trees.penn_labels import tally_labels
from chunkparse.trees.phrase import Phrase
from chunkparse.trees.tree_like import TreeLike
from chunkparse.trees.tregex.nodes import TAG_SIZE, NumberedNodes

ClauseKind: TypeAlias = Literal[
    "main", "relative", "subject", "complement", "adverbial", "parenthetical"
]

_BODIES = frozenset({"S", "SINV", "SQ"})
_SHELLS = frozenset({"SBAR", "SBARQ"})
_NOMINALS = frozenset({"NP", "NX", "NML", "WHNP"})
_FINITE = frozenset({"MD", "VBZ", "VBP", "VBD"})
_VERBS = _FINITE | {"TO", "VB", "VBG", "VBN"}
_COMPLEMENTISERS = frozenset({"that", "whether", "for"})
_ADVERBIAL_OR_QUESTION = frozenset({"if", "when", "where"})
_ALWAYS_ADVERBIAL = frozenset({"whenever", "wherever", "however"})
_TAKE_QUESTIONS = (
    *("ask", "wonder", "know", "knew", "see", "saw", "tell", "told", "check", "decid", "doubt"),
    *("determin", "remember", "recall", "forg", "learn", "explain", "discover", "understand"),
)


@dataclass(frozen=True, slots=True)
class ClausePhrase(Phrase):
    """A phrase with a verb of its own, and with the word that introduces it, if there is one.

    Example:
        >>> from chunkparse import Span, Tree
        >>> spans = Span("S", 0, 2), Span("NP", 0, 1), Span("VP", 1, 2)
        >>> tree = Tree(("Dogs", "bark"), ("NNS", "VBP"), spans)
        >>> (clause,) = tree.clauses()
        >>> clause.label, clause.kind
        ('S', 'main')
    """

    kind: ClauseKind = field(kw_only=True)
    finite: bool = field(kw_only=True)


def find_clauses(tree: TreeLike) -> list[ClausePhrase]:
    if not tree.tokens:
        return []
    if not tally_labels(tree.tags, tree.spans).is_penn:
        warnings.warn(
            "this tree does not have Penn's labels and tags, by which clauses are found. Find its "
            "clauses with tree.search and its own labels.",
            UsageWarning,
            stacklevel=3,
        )
    finder = _ClauseFinder(tree)
    phrases = tree.phrases()
    clauses = {}
    for body in range(1, len(finder.labels)):
        if verb := finder.verb(body):
            whole = finder.with_introducer(body)
            outer = finder.outermost(whole)
            kind = finder.kind(outer)
            # A bare verb is finite as an imperative or a subjunctive.
            finite = verb in _FINITE or (
                verb == "VB" and (kind == "main" or finder.is_shell(outer))
            )
            phrase = phrases[finder.nodes.span_index(whole) or 0]
            values = (getattr(phrase, slot.name) for slot in fields(phrase))
            clauses[whole] = in_place_of(phrase, ClausePhrase(*values, kind=kind, finite=finite))
    return [clauses[node] for node in sorted(clauses)]


class _ClauseFinder:
    def __init__(self, tree: TreeLike) -> None:
        self.tree = tree
        self.nodes = NumberedNodes(tree)
        pairs = zip(self.nodes.labels, self.nodes.sizes, strict=True)
        self.labels = [plain_label(label) if size >= TAG_SIZE else "" for label, size in pairs]

    def is_shell(self, node: int) -> bool:
        return self.labels[node] in _SHELLS

    def verb(self, node: int) -> str | None:
        """The tag of the first verb of an S's own, not counting those of clauses inside it."""
        agenda = self.nodes.children(node)[::-1] if self.labels[node] in _BODIES else []
        while agenda:
            if self.labels[child := agenda.pop()] in _VERBS:
                return self.labels[child]
            if self.labels[child] == "VP":
                agenda += reversed(self.nodes.children(child))
        return None

    def with_introducer(self, body: int) -> int:
        above = self.nodes.parents[body]
        alone = sum(self.labels[each] in _BODIES for each in self.nodes.children(above)) == 1
        return above if above and self.is_shell(above) and alone else body

    def outermost(self, node: int) -> int:
        """Conjuncts have the kind of the whole that they are joined in."""
        while (above := self.nodes.parents[node]) and self._is_conjunct(node, above):
            node = above
        return node

    def _is_conjunct(self, node: int, above: int) -> bool:
        label = self.labels[above]
        if self.labels[node] == "SBAR":
            sisters = {self.labels[each] for each in self.nodes.children(above)}
            return label == "UCP" or (label == "SBAR" and not sisters & _BODIES)
        if label in _SHELLS or label == "UCP":
            return True
        if label not in _BODIES or self.verb(above):
            return False
        verbs = set(map(self.verb, self.nodes.children(above)))
        return self._is_tensed(node) or not verbs & _FINITE

    def _is_tensed(self, node: int) -> bool:
        return self.verb(node) not in ("TO", "VBG", "VBN")

    def _word(self, node: int) -> str:
        return self.tree.tokens[self.nodes.extent(node)[0]].lower()

    def _introducer(self, node: int) -> tuple[str, str]:
        """The label and the first word of what introduces an SBAR."""
        while self.labels[node] == "SBAR":
            below = self.nodes.children(node)
            for child in below:
                if self.labels[child] in ("IN", "DT") or self.labels[child].startswith("WH"):
                    return self.labels[child], self._word(child)
                if self.labels[child] in _BODIES:
                    break
            node = next((child for child in below if self.labels[child] == "SBAR"), 0)
        return "", ""

    def kind(self, node: int) -> ClauseKind:
        above = self.nodes.parents[node]
        host = self.labels[above]
        sisters = self.nodes.children(above)
        before = [self.labels[each] for each in sisters if each < node]
        after = [self.labels[each] for each in sisters if each > node]
        label, word = self._introducer(node)
        subordinate = self.labels[node] == "SBAR"
        wh = label.startswith("WH")
        adverbial = word in _ALWAYS_ADVERBIAL or (label == "IN" and word not in _COMPLEMENTISERS)
        if host == "PRN":
            return "parenthetical"
        if host in _NOMINALS and subordinate and (wh or not label):
            return "relative"
        if word == "which" and before[-1:] in ([","], [":"]):
            return "relative"
        if host == "PP":
            return "complement"
        if not above or host not in {*_BODIES, *_SHELLS, *_NOMINALS, "VP", "ADJP", "ADVP"}:
            if not subordinate:  # under the root, or under a wrapper such as FRAG or HEADING
                return "main"
            return "adverbial" if adverbial or word in _ADVERBIAL_OR_QUESTION else "complement"
        if host in _BODIES or host in _SHELLS:
            rest = [each for each in after if each not in ("ADVP", "''", "PRN")]
            if host == "S" and rest[:1] == ["VP"] and "NP" not in before and not adverbial:
                return "subject"
            return "complement" if not subordinate and self._is_tensed(node) else "adverbial"
        if word in _ADVERBIAL_OR_QUESTION:
            asked = host == "VP" and self._word(above).startswith(_TAKE_QUESTIONS)
            return "complement" if asked and before[-1:] != [","] else "adverbial"
        detached = host == "VP" and before[-1:] in ([","], ["PP"], ["ADVP"])
        free = detached and not subordinate and not self._is_tensed(node)
        return "adverbial" if adverbial or free else "complement"
