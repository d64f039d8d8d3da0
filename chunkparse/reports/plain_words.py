"""The cascades' classes and features, in words that need no key."""

import re

_ROLES = {
    "[": "opens",
    "]": "closes",
    "[]": "is a whole",
    "I": "is inside",
    "B": "begins",
    "E": "ends",
}
_ATOM = re.compile(r"(\w+)\[(-?\d+)\]")
_ITEMS = {
    -2: "the second item before",
    -1: "the item before",
    0: "this item",
    1: "the next item",
    2: "the second item after",
}
_COLUMNS = {
    "word": "head word",
    "head": "head word",
    "lower": "head word",
    "tag": "label",
    "shape": "pattern of capitals and digits",
    "head_tag": "part of speech",
    "rule": "label and children",
    "first_child": "first child",
    "last_child": "last child",
    "start": "words round the start",
    "end": "words round the end",
    "age": "age in levels",
    "length": "length in words",
    "unaries": "number of brackets",
    "before": "distance from the start",
    "after": "distance from the end",
    "quoted": "being inside quotes",
    "usual_tags": "usual parts of speech",
    "lower_tags": "usual parts of speech in lower case",
    "last_part_tags": "usual parts of speech after the hyphen",
    "stem_tags": "usual parts of speech without the ending",
}
_WORDS = {
    "first": "first word",
    "last": "last word",
    "object": "object",
    "inner": "last inner phrase's head",
    "verb_left": "nearest verb to the left",
    "verb_right": "nearest verb to the right",
    "loose_left": "nearest unbracketed word to the left",
    "loose_right": "nearest unbracketed word to the right",
}


def class_in_words(name: str) -> str:
    """Say what a class does with an item.

    >>> class_in_words("[]-SBAR"), class_in_words("[-NP"), class_in_words("O")
    ('is a whole SBAR', 'opens NP', 'gets no bracket yet')
    """
    role, _, label = name.partition("-")
    if name == "O":
        return "gets no bracket yet"
    return f"{_ROLES[role]} {label}" if role in _ROLES and label else name


def feature_in_words(feature: str) -> str:
    """Say what a feature reads.

    >>> feature_in_words("age[-1] object_tag[0]")
    'age in levels of the item before; part of speech of the object of this item'
    """
    atoms = [(_column(name), int(offset)) for name, offset in _ATOM.findall(feature)]
    said = (f"{what} of {_ITEMS.get(at, f'the item {at:+} away')}" for what, at in atoms)
    return "; ".join(said) or {"encoder": "the encoder's reading"}.get(feature, feature)


def _column(name: str) -> str:
    which, _, kind = name.rpartition("_")
    if which in _WORDS:
        return _WORDS[which] if kind == "word" else f"part of speech of the {_WORDS[which]}"
    if affix := re.fullmatch(r"(pre|suf)fix(\d)", name):
        return f"{'first' if affix[1] == 'pre' else 'last'} {affix[2]} letters"
    return _COLUMNS.get(name, name)
