"""Constructions that the corpora lack, made by rearranging the trees of plain statements.

Each function gives None for a tree that is not of the shape that it needs. Its `variant` picks
among the ways to do it.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from chunkparse import Span, Tree

from .nodes import EditableNode, as_nodes, as_tree, without_tokens
from .retyping import in_title_case

Construction: TypeAlias = Callable[[Tree, int], Tree | None]

_LONGEST = 22
_BE = frozenset({"am", "is", "are", "was", "were"})
_HAVE = frozenset({"has", "have", "had"})
_DO = {"VBD": "did", "VBZ": "does", "VBP": "do"}
_NEGATIVE_ADVERBS = (
    *("never", "rarely", "never before", "seldom", "never", "not once", "only then"),
    *("hardly ever", "never again", "nowhere", "only rarely", "scarcely"),
)
_QUESTION_ADVERBS = ("why", "", "when", "", "where", "how", "", "how often", "how long")


class Statement(NamedTuple):
    """A sentence of a subject, a verb phrase that starts with its finite verb, and a full stop."""

    subject: EditableNode
    predicate: EditableNode

    @classmethod
    def of(cls, tree: Tree) -> "Statement | None":
        root = as_nodes(tree)
        if len(tree.tokens) > _LONGEST or root.labels != ["S"] or tree.tokens[-1] != ".":
            return None
        if root.children[0].labels != ["NP", "VP", "."]:
            return None
        subject, predicate, _ = root.children[0].children
        verb = predicate.children[0]
        finite = verb.label in ("MD", *_DO) and (verb.word or "").isalpha()
        negated = {"not", "n't", "n’t", "never", "no"} & set(predicate.words())
        return cls(subject, predicate) if finite and not negated else None


def _leaf(tag: str, word: str) -> EditableNode:
    return EditableNode(tag, word=word)


class Inflections:
    """The plain and the third-person forms of verbs, as far as regular spelling and some trees
    show them. A form is only guessed if those trees have it with the right tag."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self._seen = {pair for tree in trees for pair in zip(tree.tokens, tree.tags, strict=True)}

    def plain(self, verb: EditableNode) -> str | None:
        word = verb.word or ""
        guesses = [word] if verb.label == "VBP" else []
        if word.endswith(("ies", "ied")):
            guesses.append(word[:-3] + "y")
        if verb.label == "VBZ" or word.endswith("ed"):
            guesses += [word[:-1], word[:-2]] + [word[:-3]] * (word[-3:-2] == word[-4:-3])
        known = (guess for guess in guesses if (guess, "VB") in self._seen)
        return "have" if word in _HAVE else next(known, None)

    def third_person(self, plain: str) -> str | None:
        guesses = (plain + "s", plain + "es", plain[:-1] + "ies")
        return next((guess for guess in guesses if (guess, "VBZ") in self._seen), None)


class Constructions:
    """Makes each construction, with the verb forms that some trees show."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self._inflections = Inflections(trees)

    def negative_inversion(self, tree: Tree, variant: int) -> Tree | None:
        """Turn *We have seen it.* into *Never have we seen it.*"""
        if not (clause := self._inverted(tree)):
            return None
        words = _NEGATIVE_ADVERBS[variant % len(_NEGATIVE_ADVERBS)].split()
        temporal = Span("ADVP", 0, 0, function_tags=("LOC" if "nowhere" in words else "TMP",))
        adverb = EditableNode("ADVP", [_leaf("RB", word) for word in words], span=temporal)
        return _sentence("SINV", [adverb, *clause, _leaf(".", ".")])

    def question(self, tree: Tree, variant: int) -> Tree | None:
        """Turn *The bus stops.* into *Does the bus stop?* or *Where does the bus stop?*"""
        if not (clause := self._inverted(tree)):
            return None
        words = _QUESTION_ADVERBS[variant % len(_QUESTION_ADVERBS)].split()
        if not words:
            return _sentence("SQ", [*clause, _leaf(".", "?")])
        adverb = EditableNode("WHADVP", list(map(_leaf, ("WRB", "RB"), words)))
        return _sentence("SBARQ", [adverb, EditableNode("SQ", clause), _leaf(".", "?")])

    def object_question(self, tree: Tree, variant: int) -> Tree | None:
        """Turn *The light means danger.* into *What does the light mean?*"""
        clause = self._inverted(tree)
        if not clause or clause[-1].label != "VP" or clause[-1].labels[1:2] != ["NP"]:
            return None
        if clause[-1].children[0].word in ("be", "been"):
            return None
        del clause[-1].children[1]
        pronoun = EditableNode("WHNP", [_leaf("WP", "who" if variant % 5 == 0 else "what")])
        return _sentence("SBARQ", [pronoun, EditableNode("SQ", clause), _leaf(".", "?")])

    def headline(self, tree: Tree, variant: int) -> Tree | None:
        """Turn *The council rejected a plan.* into *Council Rejects Plan*."""
        if not (statement := Statement.of(tree)) or len(tree.tokens) > 16:
            return None
        verb = statement.predicate.children[0]
        noun = statement.subject.leaves()[-1]
        if not noun.label.startswith("NN") or verb.word in _BE | _HAVE:
            return None
        if verb.label == "VBD":
            plain = self._inflections.plain(verb)
            plural = noun.label.endswith("S")
            verb.label = "VBP" if plural else "VBZ"
            verb.word = plain if plural or not plain else self._inflections.third_person(plain)
            if not verb.word:
                return None
        whole = _sentence("S", list(statement))
        articles = {at for at, t in enumerate(whole.tokens) if t.lower() in ("the", "a", "an")}
        root = as_nodes(without_tokens(whole, articles))
        short = _sentence("S", root.children[0].children)
        return in_title_case(short) if variant % 3 else short

    def _inverted(self, tree: Tree) -> list[EditableNode] | None:
        """The auxiliary, the subject and the rest, with *do* for a verb that cannot move."""
        if not (statement := Statement.of(tree)):
            return None
        subject, predicate = statement
        (verb, *rest) = predicate.children
        first = subject.leaves()[0]
        if not first.label.startswith("NNP") and first.word != "I":
            first.word = (first.word or "").lower()
        if verb.word in _BE or predicate.labels[1:] == ["VP"]:
            return [verb, subject, *rest] if rest and "CC" not in predicate.labels else None
        plain = None if verb.label == "MD" else self._inflections.plain(verb)
        if not plain or {"CC", "VP"} & set(predicate.labels):
            return None
        predicate.children[0] = _leaf("VB", plain)
        return [_leaf(verb.label, _DO[verb.label]), subject, predicate]


def _sentence(label: str, children: list[EditableNode]) -> Tree:
    root = EditableNode("TOP", [EditableNode(label, children)])
    first = root.leaves()[0]
    first.word = (first.word or "")[:1].upper() + (first.word or "")[1:]
    return as_tree(root)


def constructed(trees: list[Tree], each: int) -> Iterator[Tree]:
    """Up to `each` trees of every construction, made from statements all through `trees`."""
    maker = Constructions(trees)
    statements = [tree for tree in trees if Statement.of(tree)]
    kinds: tuple[Construction, ...] = (
        maker.negative_inversion,
        maker.question,
        maker.object_question,
        maker.headline,
    )
    for number, kind in enumerate(kinds):
        made = [t for n, tree in enumerate(statements[number:]) if (t := kind(tree, n))]
        yield from islice(made[:: max(len(made) // each, 1)], each)


def with_noun_subjects(trees: list[Tree]) -> list[Tree]:
    """Make all the questions and headlines in which a noun stands just before the verb.

    A tagger that sees only a few words takes that verb for one more noun, as in *the bus stop*.
    """
    short = (tree for tree in trees if len(tree.tokens) < 20 and tree.tokens[-1] == ".")
    statements = [
        tree
        for tree in short
        if (found := Statement.of(tree)) and found.subject.leaves()[-1].label.startswith("NN")
    ]
    maker = Constructions(trees)
    kinds: tuple[Construction, ...] = (maker.question, maker.object_question, maker.headline)
    return [made for kind in kinds for n, tree in enumerate(statements) if (made := kind(tree, n))]
