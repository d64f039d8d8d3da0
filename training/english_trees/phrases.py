"""Phrases as the Penn Treebank brackets them, where the later corpora differ by rule."""

import re

from .nodes import EditableNode
from .tags import PUNCTUATION

_LABELS = """ADJP ADVP CONJP EDITED FRAG INTJ LST NAC NP NX PP PRN PRT QP REF RRC S SBAR SBARQ SINV
    SQ UCP VP WHADJP WHADVP WHNP WHPP X"""
LABELS = frozenset(_LABELS.split())

_LAYOUT = frozenset({"CAPTION", "CIT", "HEADING", "TITLE", "EQUA"})
_WH_TAGS = frozenset({"WDT", "WP", "WP$"})
_AMOUNT = re.compile(r"(QP|CD) (%|percent)|\$ CD|QP")
_LATER_MODIFIERS = re.compile(r"(PP|SBAR|VP|ADJP)( (PP|SBAR|VP|ADJP))*")


def penn_phrases(root: EditableNode) -> None:
    for repair in (_layout, _quantities, _nominals, _complements, _conjunctions, _wh_phrases):
        for phrase in root.phrases():
            for child in list(phrase.children):
                if child.word is None:
                    repair(phrase, child)
    for phrase in root.phrases():
        if phrase.labels == [phrase.label] and not phrase.children[0].word:
            phrase.dissolve(phrase.children[0])


def _layout(parent: EditableNode, phrase: EditableNode) -> None:
    """Marks for headings and citations say nothing of syntax.

    MASC's REF stays: without it, the name of a speaker would pass for the subject.
    """
    if phrase.label in _LAYOUT:
        if len(phrase.children) == 1 and not phrase.children[0].word:
            parent.dissolve(phrase)
        else:
            phrase.label = (
                "NP" if all(c.word or c.label == "NP" for c in phrase.children) else "FRAG"
            )


def _shape(phrase: EditableNode) -> str:
    return " ".join(c.word if c.word in ("%", "percent") else c.label for c in phrase.children)


def _quantities(parent: EditableNode, phrase: EditableNode) -> None:
    """*$ 5* and *5 %* are no QP, and in *one of the best* the head is *one*."""
    if phrase.label == "QP" and _shape(phrase) in ("$ CD", "CD %", "CD percent"):
        if (
            parent.label == "NP"
            and parent.children[-1] is not phrase
            and _before_noun(parent, phrase)
        ):
            phrase.label = "ADJP"
        else:
            parent.dissolve(phrase)
    elif phrase.label == "NP" and phrase.labels[0] == "QP" and len(phrase.children) > 1:
        quantity, *rest = phrase.children
        if len(quantity.children) > 1 and quantity.words()[-1] == "of":
            *number, of = quantity.children
            whole = EditableNode("NP", rest)
            target = phrase
            heads = parent.label == "NP" and parent.children[0] is phrase
            if heads and _LATER_MODIFIERS.fullmatch(" ".join(parent.labels[1:])):
                whole = EditableNode("NP", [whole, *parent.children[1:]])
                target = parent
            target.children = [EditableNode("NP", number), EditableNode("PP", [of, whole])]


def _before_noun(parent: EditableNode, phrase: EditableNode) -> bool:
    later = parent.children[parent.children.index(phrase) + 1 :]
    return any(node.label.startswith("NN") or node.label == "NML" for node in later)


def _nominals(parent: EditableNode, phrase: EditableNode) -> None:
    """Penn leaves the modifiers of a noun flat. It has no NML, and no ADJP of one word there.

    An NML that holds the parts of a hyphenated word together stays. Penn has one token there.
    """
    if phrase.label == "NML" and "HYPH" in phrase.labels:
        return
    one_word = phrase.label == "ADJP" and phrase.labels in (["JJ"], ["VBN"], ["JJR"])
    if one_word and parent.label in ("NP", "NML") and _before_noun(parent, phrase):
        parent.dissolve(phrase)
    if phrase.label != "NML" or (parent.label == "NML" and _is_coordination(parent)):
        return
    conjuncts = [child for child in phrase.children if child.label == "NML"]
    modifies = _before_noun(parent, phrase)
    if conjuncts and parent.label == "NP" and parent.children[-1] is phrase:
        for nominal in (phrase, *conjuncts):
            nominal.label = "NX"
        return
    for conjunct in conjuncts:
        phrase.dissolve(conjunct)
    if modifies and _AMOUNT.fullmatch(_shape(phrase)):
        phrase.label = "ADJP"
    elif modifies and "PP" in phrase.labels:
        phrase.label = "NAC"
    elif parent.label in ("PP", "TOP", "S", "VP", "PRN", "FRAG"):
        phrase.label = "NP"
    else:
        parent.dissolve(phrase)


def _is_coordination(phrase: EditableNode) -> bool:
    return "CC" in phrase.labels and phrase.labels.count("NML") > 1


def _complements(parent: EditableNode, phrase: EditableNode) -> None:
    """A complement is its head's sister, and a noun's later modifiers are each other's."""
    if parent.label != phrase.label or parent.children[0] is not phrase:
        return
    rest = [child for child in parent.children[1:] if child.label not in PUNCTUATION]
    if not rest or "CC" in phrase.labels or parent.labels[1] in PUNCTUATION - {","}:
        return
    joined = parent.labels[1] != ","
    following = " ".join(node.label for node in rest)
    first_word = rest[0].words()[0]
    if phrase.label in ("ADJP", "ADVP"):
        degree = {"so", "too", "enough"} & set(phrase.words()) and following != "PP"
        compared = first_word in ("than", "as") or degree
        if following in ("PP", "S", "SBAR") and joined and not compared:
            parent.dissolve(phrase)
    elif phrase.label == "NP":
        clause = following == "S" or (following == "SBAR" and rest[0].labels[0] == "IN")
        clause = clause and (following == "S" or first_word in ("that", "whether"))
        stacked = phrase.labels[0] == "NP" and set(phrase.labels[1:]) == {"PP"}
        if (clause and joined and phrase.children[-1].word) or (
            stacked and _LATER_MODIFIERS.fullmatch(following)
        ):
            parent.dissolve(phrase)


def _conjunctions(parent: EditableNode, phrase: EditableNode) -> None:
    """In *and then*, the adverb is no part of the conjunction."""
    with_adverb = phrase.label == "CONJP" and phrase.labels == ["CC", "RB"]
    if with_adverb and phrase.words()[1] not in ("also", "not"):
        phrase.children[1] = EditableNode("ADVP", [phrase.children[1]])
        parent.dissolve(phrase)


def _wh_phrases(parent: EditableNode, phrase: EditableNode) -> None:
    """GUM labels the wh-phrase that opens a clause as a plain NP."""
    opens = parent.label in ("SBAR", "SBARQ") and phrase is not parent.children[-1]
    if opens and phrase.label in ("NP", "PP", "WHNP", "WHPP"):
        for inner in phrase.phrases():
            if inner.label in ("NP", "PP") and set(inner.labels) & {*_WH_TAGS, "WHNP", "WHPP"}:
                inner.label = f"WH{inner.label}"
