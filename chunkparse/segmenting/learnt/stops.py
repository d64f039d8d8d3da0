"""Which stops end a sentence, and which belong to a word, by the words of a treebank.

A treebank of some thousand sentences shows few of its language's abbreviations. So these rules
also guess at new ones, from a word's being short and unknown, and from the word after it.
"""

import unicodedata
from collections.abc import Sequence

import regex

from chunkparse.segmenting.abbreviations import LEADING
from chunkparse.segmenting.boundaries import is_face, is_inside_aside, is_plain_end
from chunkparse.segmenting.learnt.lexicon import Abbreviation, Ordinals, TreebankWords, spelling_of
from chunkparse.segmenting.marks import SURE_STOPS, is_stop
from chunkparse.segmenting.segmenter import join_tokens, split_off_stop
from chunkparse.segmenting.token_window import Gap, TokenWindow
from chunkparse.segmenting.word_list import word_set
from chunkparse.trees.tree import Place

# Texts in any language of the Latin script borrow these.
_BORROWED = {
    **dict.fromkeys(
        word_set("mr mrs ms dr prof st mme mlle sr sra srta dra vs cf"), Abbreviation.LEADING
    ),
    **dict.fromkeys(word_set("etc inc ltd corp co jr bros"), Abbreviation.TRAILING),
}
_BEFORE_NUMBERS = word_set("no nr art vol fig tab cap op ca max min tel pag")
_NO_VOWEL = regex.compile(r"[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,4}")
_DOTTED = regex.compile(r"(?:\p{L}{1,2}\.-?)+\p{L}{1,2}")
_ROMAN = regex.compile(r"[IVX]{1,5}")
_INITIAL = regex.compile(r"[\p{Lu}\p{Arabic}\p{Hebrew}]")
_NEVER_FIRST = frozenset(",;:)]}、，；،؛")
_DASHES = frozenset({"-", "--", "–", "—", "―"})
_LONGEST_GUESS = 6
_LARGE_LEXICON = 1000


def abbreviation_kind(word: str, lexicon: TreebankWords) -> Abbreviation | None:
    """Return the kind of a listed abbreviation, which is given without its last stop."""
    spelling = spelling_of(word)
    borrowed = _BORROWED.get(spelling)
    if borrowed and word.istitle():
        return borrowed
    if spelling in lexicon.abbreviations:
        # What was counted of a letter or of capitals was initials, which tell nothing of 5 m.
        is_initials = len(word) == 1 or word.isupper()
        return Abbreviation.OTHER if is_initials else lexicon.abbreviations[spelling]
    if word in LEADING and word.istitle() and spelling not in lexicon.kinds:  # Mt. Everest
        return Abbreviation.OTHER
    # In other cases, most are words or acronyms as well: ms, CO.
    return borrowed if spelling in ("etc", "vs", "cf", "dr", "prof") and word != "DR" else None


def may_keep_stop(word: str, lexicon: TreebankWords) -> bool:
    """Return whether `word.` is likely to be one token, before the next word is known."""
    if len(word) > _LONGEST_GUESS and word.isalpha():
        return spelling_of(word) in lexicon.abbreviations
    if word.isdecimal():
        return len(word) < 4 and lexicon.ordinals is not Ordinals.NONE
    if len(word) == 1:
        return bool(_INITIAL.match(word)) or abbreviation_kind(word, lexicon) is not None
    if abbreviation_kind(word, lexicon) or _DOTTED.fullmatch(word):
        return True
    if len(word) == 2 and word[0] == word[1] and word.isupper() and not _ROMAN.fullmatch(word):
        return True  # as in the Spanish plural EE. UU.
    return bool(_NO_VOWEL.fullmatch(word)) and lexicon.kind(word) is None


def is_final(before: str, word: str, following: Sequence[str], lexicon: TreebankWords) -> bool:
    """Return whether the full stop after a word ends the sentence.

    Parameters:
        before: The token before the word, or "" if the word is the first of its sentence.
        word: The word, without the stop.
        following: The next two tokens after any opening marks, with "" for those that are lacking.
        lexicon: The language's words.
    """
    after = following[0]
    if not after:
        return True
    if after in _NEVER_FIRST:
        return False
    if word.isdecimal():
        return _is_final_after_number(before, word, after, lexicon)
    kind = abbreviation_kind(word, lexicon)
    # In "J. De Vries" the opener is part of a name.
    starts_plainly = len(after) > 1 and not following[1][:1].isupper()
    if len(word) == 1 and (word.isupper() or (word.isalpha() and _is_initial(after))):
        if before[:1].isdigit() or before == "°":  # a unit or an era
            return after.istitle() and not _is_initial(after)
        # After a noun, it is a class or a king's number: vitamin B, Charles V.
        is_noun = before.islower() and before not in lexicon.function_words
        if is_noun or (word in "IVX" and before.isalpha()):
            return starts_plainly and lexicon.is_capitalised_common_word(after)
        return bool(before) and starts_plainly and lexicon.is_opener(after)
    if kind is Abbreviation.LEADING:
        return bool(before) and word[0].isupper() and starts_plainly and lexicon.is_opener(after)
    if kind is Abbreviation.TRAILING:
        return after[0].isupper() and not _is_initial(after)
    if kind or may_keep_stop(word, lexicon):
        is_unit = before[:1].isdigit() and word.islower() and after.istitle()
        if not kind and word.isupper() and word.isalpha():  # it may as well be an acronym
            return not after[0].islower() and not after.isupper()
        return bool(before) and (is_unit or lexicon.is_capitalised_common_word(after))
    return _is_final_after_word(before, word, after, lexicon)


def _is_initial(token: str) -> bool:
    return len(token) == 2 and token[0].isalpha() and token[1] == "."


def _is_final_after_number(before: str, number: str, after: str, lexicon: TreebankWords) -> bool:
    if len(number) > 3:
        return True
    if lexicon.ordinals is Ordinals.NONE:
        return bool(before)
    if not before or after[0].islower() or after[0].isdigit() or after in _DASHES or after == "/":
        return False
    if lexicon.ordinals is Ordinals.BEFORE_ANY_WORD:
        return lexicon.is_opener(after) or (
            lexicon.is_capitalised_common_word(after)
            and before.lower() not in lexicon.function_words
        )
    return True


def _is_final_after_word(before: str, word: str, after: str, lexicon: TreebankWords) -> bool:
    """Judge the stop after a word that is not listed as an abbreviation."""
    if not word.isalpha() or len(word) > _LONGEST_GUESS:
        return True
    if _ROMAN.fullmatch(word) and lexicon.ordinals is not Ordinals.NONE:
        is_plain = lexicon.ordinals is Ordinals.BEFORE_LOWER_CASE and after[0].isupper()
        return is_plain or lexicon.is_capitalised_common_word(after)
    if word.lower() in _BEFORE_NUMBERS and (after[0].isdigit() or _ROMAN.fullmatch(after)):
        return False
    # A word is mostly cut short after a consonant.
    may_be_cut = lexicon.kind(word) is None and not word.isupper() and not _ends_in_vowel(word)
    if after[0].isdigit():
        return len(word) > 1 and not (may_be_cut and len(word) < 5)
    if after[0].islower():  # if it is a whole word, a careless writer's new sentence follows
        return not may_be_cut and len(word) > 2
    # A title between an article and a name, as in "el Lic. García".
    is_title = may_be_cut and len(word) < 4 and word.istitle() and after[0].isupper()
    is_title = is_title and (len(word) == 2 or before.lower() in lexicon.function_words)
    is_short = may_be_cut and len(word) < 3 and word.islower()
    if may_be_cut and len(word) < 5 and after[-1] == "." and word.islower():
        return False
    # That a word is unknown says little if only a few words are known.
    if (is_title or is_short) and len(lexicon.kinds) >= _LARGE_LEXICON:
        return lexicon.is_capitalised_common_word(after)
    return True


def _ends_in_vowel(word: str) -> bool:
    return unicodedata.normalize("NFD", word[-1])[0] in "aeiouy"


def _next_words(tokens: Sequence[str]) -> list[str]:
    """Return the first two tokens after any opening marks or dashes."""
    at = 0
    while at < len(tokens) and _is_opening(tokens[at]):
        at += 1
    return [*tokens[at : at + 2], "", ""][:2]


def _is_opening(token: str) -> bool:
    return bool(token) and token not in _NEVER_FIRST and not any(map(str.isalnum, token))


def ends_sentence(window: TokenWindow, at: int, end: int, lexicon: TreebankWords) -> bool:
    """Return whether the stop, abbreviation or emoticon at `at`, with its marks, is final."""
    if is_plain_end(window, at, end) and _is_whole_word(window.tokens[at - 1], lexicon):
        return True
    token = window.tokens[at]
    ahead = window.ahead(end, 5)
    if ahead[0] in _NEVER_FIRST or is_stop(ahead[0]):
        return False
    following = _next_words(ahead)
    after = following[0]
    stops = "".join(filter(is_stop, window.tokens[at:end]))
    is_closed = not is_stop(window.tokens[end - 1]) and end > at + 1
    if is_closed and ahead[0] in lexicon.continuers:
        return False
    if is_inside_aside(window, at, end):
        return False
    if SURE_STOPS[stops[-1:]] or stops[-1:] == "．":
        return True
    if not stops and is_face(token):
        return at > window.first and lexicon.is_capitalised_common_word(after)
    if window.gap(end) is Gap.NONE and ahead[0].lower() != ahead[0].upper():
        # The writer forgot a space, or it is a name such as Yahoo!Mail.
        follows_word = at > window.first and window.tokens[at - 1].islower() and stops == "."
        if follows_word and len(window.tokens[at - 1]) > 3 and after.istitle():
            return True
        return bool(stops) and lexicon.is_capitalised_common_word(after)
    if is_closed and window.tokens[at + 1] == ")" and is_inside_aside(window, at, at):
        return lexicon.is_capitalised_common_word(after)
    if (token == stops == "." or not stops) and not is_closed:
        return _is_final_at(window, at, following, lexicon)
    if not stops:  # an abbreviation before a closing mark
        return lexicon.is_capitalised_common_word(after)
    is_ellipsis = stops != "." and not stops.strip(".…")
    if after[:1].islower():
        # Whoever starts one sentence in lower case starts the next so too.
        is_careless = window.tokens[window.first].islower()
        return is_careless and not is_closed and ahead[0] == after and not is_ellipsis
    return not (is_ellipsis and after[:1].isdigit())


def _is_whole_word(word: str, lexicon: TreebankWords) -> bool:
    """Return whether a word is too long or too well known to be an unlisted abbreviation."""
    is_known = len(word) > 3 and word.islower() and word in lexicon.kinds
    return is_known or len(word) > _LONGEST_GUESS


def _is_final_at(
    window: TokenWindow, at: int, following: list[str], lexicon: TreebankWords
) -> bool:
    """Judge a full stop that is the token at `at`, or is the end of it."""
    word = window.tokens[at][:-1]
    if not word:
        if at == window.first or window.gap(at) is not Gap.NONE:
            return True
        at -= 1
        word = window.tokens[at]
    before = window.tokens[at - 1] if at > window.first else ""
    return is_final(before, word, following, lexicon)


def settle_stops(tokens: list[str], places: list[Place], lexicon: TreebankWords) -> None:
    """Join each full stop to its word if the sentence goes on after it, and else set it apart."""
    for at in reversed([at for at, token in enumerate(tokens) if token[-1] == "."]):
        is_apart = tokens[at] == "."
        if is_apart and (at in (0, len(tokens) - 1) or places[at - 1][1] != places[at][0]):
            continue
        word_at = at - is_apart
        word = tokens[word_at] if is_apart else tokens[at][:-1]
        if not word[-1].isalnum():
            continue
        before = tokens[word_at - 1] if word_at else ""
        following = _next_words(tokens[at + 1 : at + 6])
        if is_apart:
            # Before a closing bracket or a comma it may also be a quoted sentence's own stop.
            is_doubtful = following[0] in _NEVER_FIRST
            is_word = len(word) > _LONGEST_GUESS or word.isdecimal() or lexicon.kind(word)
            if not (is_doubtful and is_word) and not is_final(before, word, following, lexicon):
                join_tokens(tokens, places, word_at)
        elif not following[0] and (len(word) == 1 or not abbreviation_kind(word, lexicon)):
            split_off_stop(tokens, places, at)
