"""How a word differs from its lemma: what is replaced at its beginning, and at its ending."""

import unicodedata
from difflib import SequenceMatcher
from typing import NamedTuple

_LONGEST_WORD = 60
"""A longer token is an address or noise, and comparing it with its lemma would be slow."""
_LEAST_GAIN = 2
"""Letters by which a stem further in must be longer than the one that starts both words."""
_JOINERS = frozenset("_-'#+| ")
"""Treebanks put these in lemmas, between the parts of a compound or after a verb's particle."""


class LetterEdit(NamedTuple):
    """Letters to cut from one end of a word, and letters to put in their place."""

    cut: str = ""
    add: str = ""


NO_EDIT = LetterEdit()


class Change(NamedTuple):
    """The edits that make a lemma of a word. What lies between them is the stem."""

    beginning: LetterEdit
    ending: LetterEdit

    def apply(self, word: str) -> str:
        stem = word[len(self.beginning.cut) : len(word) - len(self.ending.cut)]
        return self.beginning.add + stem + self.ending.add


def folded(word: str) -> str:
    """Return the spelling under which a word is stored: lower case, with plain apostrophes."""
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word).lower().replace("’", "'")


def shared_letters(one: str, other: str) -> int:
    """Return the number of first letters that two words have in common."""
    shared = 0
    for letter, other_letter in zip(one, other, strict=False):
        if letter != other_letter:
            break
        shared += 1
    return shared


def change_between(word: str, lemma: str) -> Change | None:
    """Return the change from a word to its lemma, or None if no other word could learn from it.

    That is so if the two share no stem, or if the lemma is a code, as some treebanks give a date.

    >>> change_between("ponies", "pony").ending
    LetterEdit(cut='ies', add='y')
    >>> change_between("gewerkt", "werken")
    Change(beginning=LetterEdit(cut='ge', add=''), ending=LetterEdit(cut='t', add='en'))
    >>> change_between("went", "go") is None
    True
    """
    if word == lemma:
        return Change(NO_EDIT, NO_EDIT)
    if max(len(word), len(lemma)) > _LONGEST_WORD:
        return None
    in_word, in_lemma, length = _stem(word, lemma)
    # "stopped" is to teach that a doubled p becomes single, and not that any p goes.
    stem_end = in_word + length
    if length > 1 and word[stem_end : stem_end + 1] == word[stem_end - 1]:
        length -= 1
    beginning = LetterEdit(word[:in_word], lemma[:in_lemma])
    ending = LetterEdit(word[in_word + length :], lemma[in_lemma + length :])
    if length == 0 or not all(map(_is_spelling, "".join((*beginning, *ending)))):
        return None
    return Change(beginning, ending)


def _stem(word: str, lemma: str) -> tuple[int, int, int]:
    """Return where the stem starts in the word and in the lemma, and its length."""
    shared = shared_letters(word, lemma)
    if shared + _LEAST_GAIN > min(len(word), len(lemma)):
        return 0, 0, shared
    inner = SequenceMatcher(None, word, lemma, autojunk=False).find_longest_match()
    # A word loses letters of its beginning in "opgebeld". If its lemma only gains a mark between
    # the parts of a compound, that goes with the ending, as the last part is what recurs.
    differs_early = shared < 3 or word[shared : inner.a].isalpha()
    if inner.size >= shared + _LEAST_GAIN and differs_early:
        return inner.a, inner.b, inner.size
    return 0, 0, shared


def _is_spelling(character: str) -> bool:
    """Return whether a character is a letter, a mark on a letter, or a joiner."""
    return unicodedata.category(character)[0] in "LM" or character in _JOINERS
