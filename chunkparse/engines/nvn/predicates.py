"""Which node of a clause is its predicate: the Predicate Rule (19), and step 4a."""

from collections.abc import Sequence

from chunkparse.engines.nvn.absorption import substantive
from chunkparse.engines.nvn.categories import AC, CLASSES, VC
from chunkparse.engines.nvn.rules import Constituent

# Best first: the classes that may serve, and those that the word before must have, if any.
_LAST_RESORTS = (
    (CLASSES[VC], ()),
    (("adjective",), ()),
    (("noun",), ("adverb", "modal")),
    (("copula", "coverb", "goal", "result", "linker", "modal", "preposition"), ()),
    (("number",), ("noun",)),
    (("attributive",), ("noun", "pronoun", "localizer", "adverb")),
    (("number", "pronoun", "time", "localizer"), ("adverb", "modal")),
)


def leftmost_verb(nodes: Sequence[Constituent]) -> int | None:
    return next((at for at, node in enumerate(nodes) if node.category == VC), None)


def with_predicate(nodes: list[Constituent]) -> list[Constituent]:
    """In a clause without a verb, an adjective, a coverb or a quantity may be the predicate."""
    if leftmost_verb(nodes) is not None:
        return nodes
    for at, node in enumerate(nodes):
        governs = node.kind in ("coverb", "goal", "copula") and at + 1 < len(nodes)
        after_noun = at > 0 and nodes[at - 1].kind == "noun"
        if (
            (governs and (node.kind == "copula" or (at > 0 and nodes[0].kind != "time")))
            or (node.kind == "adjective" and at > 0)
            or (node.kind == "number" and after_noun and len(nodes) == 2)
        ):
            return [*nodes[:at], as_predicate(node), *nodes[at + 1 :]]
    return nodes


def as_predicate(node: Constituent) -> Constituent:
    return node.acting_as("verb", "4a", "no verb is left to be the predicate")


def with_subject_clause(nodes: list[Constituent], verb: int) -> tuple[list[Constituent], int]:
    """The nodes and their predicate. What stands before 是 is its subject, verbs and all.

    But a verb with its own subject stays the predicate, as in Man et al.: 我 猜 你 是 学生.
    """
    if nodes[verb].kind in ("verb", "nominal") and not _has_subject(nodes, verb):
        for at in range(verb + 1, len(nodes)):
            if nodes[at].kind == "finite" and nodes[at - 1].category != VC:
                end = at
                while nodes[end - 1].category == AC:
                    end -= 1
                clause = substantive(nodes[:end], "4c", "subject clause")
                clause.kind = "noun"
                return [clause, *nodes[end:]], at - end + 1
    return nodes, verb


def _has_subject(nodes: Sequence[Constituent], verb: int) -> bool:
    """A noun is none if the verb only looks like one by a pattern: the two may be one name."""
    subjects = ("pronoun",) if nodes[verb].rule == "realize" else ("pronoun", "noun")
    return any(node.kind in subjects for node in nodes[:verb])


def last_resort(words: Sequence[Constituent]) -> int | None:
    """The word to make the predicate of a sentence in which no clause has one."""
    for kinds, before in _LAST_RESORTS:
        for at, word in enumerate(words):
            if word.kind in kinds and (not before or (at and words[at - 1].kind in before)):
                return at
    return None
