"""Where punctuation, an emoticon or a capital letter ends a sentence."""

from itertools import takewhile

import regex

from chunkparse.segmenting.abbreviations import LEADING
from chunkparse.segmenting.marks import EMOTICON, SURE_STOPS, is_stop
from chunkparse.segmenting.token_window import MOST_MARKS, Gap, TokenWindow
from chunkparse.segmenting.word_list import (
    FUNCTION_WORDS,
    is_capitalised_common_word,
    is_opener,
    starts_run_on,
    word_set,
)

OPENING = frozenset({'"', "'", "``", "`", "“", "‘", "«", "(", "[", "*", "**"})
CLOSING = frozenset({'"', "'", "''", "”", "’", "»", ")", "]", "}", "」", "』", "）"})

_FACE = regex.compile(
    rf"{EMOTICON}|(?![©®™‼⁉▪▫◾◽↔-↪➡▶])[\p{{Extended_Pictographic}}\p{{Regional_Indicator}}].*"
)
_ATTACHED = regex.compile(r"[*_~†‡]+|[⁰¹²³⁴-⁹]+")
_NOTE_NUMBERS = regex.compile(r"\d{1,3}(?:[,-]\d{1,3})*")
_CITATION = regex.compile(r"\[(?:\d[\d ,;–-]*|\^ \w+ )\]")
_TWO_WAY_QUOTES = frozenset("“‘«»‹›")
_LONGEST_ASIDE = 20
_DASHES = frozenset({"-", "--", "–", "—"})
_NEVER_FIRST = frozenset({",", ";", ":", "'s", "’s"})
_NEVER_LAST = frozenset(f"{w}." for w in (*LEADING, "e.g", "i.e", "E.g", "I.e", "P.S", "p.s"))
_OFTEN_LAST = frozenset({"a.m.", "p.m.", "A.M.", "P.M.", "etc."})
_AFTER_TIMES = regex.compile(
    r"(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:days?|\.)?|\p{Lu}{2,}|"
    r"(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec)(?:\.|[a-z]*(?:ary|ch|il|e|y|ust|ber))?|"
    r"Eastern|Central|Mountain|Pacific"
)
_LETTERED = word_set(
    "plan vitamin option appendix annex exhibit figure table panel section part schedule grade "
    "class type group team model series phase point row gate block hepatitis letter size "
    "route room building terminal platform wing zone level stage category condition sample °"
)
_PRONOUNS = frozenset({"i", "we", "you", "he", "she", "it", "they"})
_CLAUSE_STARTERS = _PRONOUNS | word_set(
    "im ive my this there what why how where when is are do does did can could will would should "
    "has have if any anyone please pls thanks thank also just yes no well ok let not"
)
GREETINGS = word_set(
    "hi hello hey dear greetings thanks thank regards best sincerely cheers yours kind love"
)
_MAIL_HEADERS = frozenset({"From", "To", "Cc", "Sent", "Date", "Subject"})
_CAPTIONS = frozenset({"Figure", "Fig.", "Table", "Step", "Example", "Listing"})
_ADDRESS_OR_RULE = regex.compile(r"(?:https?://|www\.).+|.+@.+\..+|([-=*_~])\1{5,}")
_SPEECH_VERBS = word_set(
    "said says asked asks cried shouted yelled replied answered whispered exclaimed demanded "
    "called screamed muttered snapped wondered added inquired"
)
_VARIABLES = frozenset("jkmprxNKM")
_INTERJECTIONS = frozenset({"oh", "ah", "alas", "o", "yahoo", "jeopardy", "wham", "panic", "yum"})
# Capitalised inside a sentence for reverence, or as a letter or a name.
_DOUBTFUL_OPENERS = frozenset({"I", "A", "He", "His", "Him", "Who", "No", "Yes", "Do", "So", "An"})
_SUREST_OPENERS = word_set(
    "The This These That There It We You They She My Our If When Although However Please Thanks "
    "Thank Here"
)


def ends_in_stop(text: str) -> bool:
    """Whether a line's last mark is a stop, apart from closing quotes, brackets and spaces."""
    last = text.rstrip().rstrip("\"”’')]")[-1:]
    return last != "…" and is_stop(last)


def is_face(token: str) -> bool:
    """True for an emoticon or an emoji."""
    return not token.isalnum() and bool(_FACE.fullmatch(token))


def past_marks(window: TokenWindow, at: int) -> int:
    """The position after a token and what clings to it: quotes, footnote marks, emoticons."""
    end = at + 1
    while (size := _mark_size(window, end)) and end + size <= at + MOST_MARKS:
        end += size
    return end


def _mark_size(window: TokenWindow, at: int) -> int:
    if (gap := window.gap(at)) > Gap.SPACE:
        return 0
    token, touches = window.tokens[at], gap is Gap.NONE
    if token.isalpha():
        return 0
    if is_stop(token) or is_face(token) or token in ("''", "”") or (touches and token in CLOSING):
        return 1
    if token in _TWO_WAY_QUOTES:
        # German closes with “ and «, and French sets » apart. An opening one touches its word.
        return int((touches or token in "»›") and _is_followed_by_space(window, at))
    if token == "[":
        inside = window.ahead(at, 12)
        size = inside.index("]") + 1 if "]" in inside else 0
        cited = _CITATION.fullmatch("[" + " ".join(inside[1:size]))
        return size if cited or (touches and size < 7 and window.tokens[at - 1] != "。") else 0
    if not touches or window.tokens[at - 1][-1] in "。？！":
        return 0
    if token == "(":
        _, number, closing = window.ahead(at, 3)
        return 3 * (closing == ")" and bool(_NOTE_NUMBERS.fullmatch(number)))
    if token == "–" and window.tokens[at - 1][-1].isdigit():
        return 1
    return bool(_ATTACHED.fullmatch(token) or _NOTE_NUMBERS.fullmatch(token))


def _is_followed_by_space(window: TokenWindow, at: int) -> bool:
    return window.gap(at + 1) is not Gap.NONE or window.tokens[at + 1] in ",;)]"


def is_plain_end(window: TokenWindow, at: int, end: int) -> bool:
    """Whether it is the commonest case: a word, a lone full stop, and a capitalised word."""
    tokens = window.tokens
    if end != at + 1 or tokens[at] != "." or at < window.first + 3 or not tokens[at - 1].isalpha():
        return False
    is_followed = window.gap(end) is Gap.SPACE and tokens[end].isalpha() and tokens[end].istitle()
    return is_followed and not is_inside_aside(window, at, end)


def ends_sentence(window: TokenWindow, at: int, end: int) -> bool:
    """Whether the stop, abbreviation or emoticon at `at`, with its marks up to `end`, is final."""
    if is_plain_end(window, at, end):
        return True
    ending = window.tokens[at:end]
    following = window.ahead(end, 4)
    if following[0] in _NEVER_FIRST or is_stop(following[0]):
        return False
    stops = "".join(filter(is_stop, ending))
    if SURE_STOPS[stops[-1:]]:
        return True
    before = window.tokens[at - 1] if at > window.first else ""
    if stops[-1:] == "．":  # but not after an initial or a list's number
        return len(before) > 1 or not (before.isupper() or at - window.first < 2)
    word = following[following[0] in OPENING and following[0] not in "(["]
    if not stops:
        if is_face(ending[0]):
            return _ends_at_face(window, at, word)
        return _ends_at_abbreviation(window, at, word) or (
            ending[-1] in CLOSING and is_opener(word)
        )
    if window.gap(end) is Gap.NONE and not word.istitle():  # .NET, page?id=1, so...what
        is_address = window.gap(at) is not Gap.NONE and before in FUNCTION_WORDS  # the .it domain
        return ending == ["."] and not is_address and starts_run_on(before.lstrip("'’"), word)
    if _closes_aside(window, at, end):
        return is_opener(word)
    if is_inside_aside(window, at, end) and stops == "." and not is_opener(word):
        return False
    if stops.strip(".…"):
        return _ends_at_question_or_exclamation(window, at, end, following)
    if stops != ".":
        return word[:1].isupper()
    if at - window.first == 2 and window.tokens[window.first] in _CAPTIONS:
        return not window.tokens[at - 1][0].isdigit()
    if (
        ending[-1] in CLOSING
        and (word in _DASHES or word == "(")
        and window.gap(end) is not Gap.LINE
    ):
        return False  # "..." - Mark Twain
    return not word[:1].islower() or all(mark == "." or is_face(mark) for mark in ending)


def is_inside_aside(window: TokenWindow, at: int, end: int) -> bool:
    """Whether a stop is in short brackets that were opened inside its sentence, and go on."""
    before = window.tokens[max(window.first + 1, at - _LONGEST_ASIDE) : end]
    for opening, closing in (("(", ")"), ("（", "）")):
        if opening in before and before.count(opening) > before.count(closing):
            return closing in window.ahead(end, _LONGEST_ASIDE)
    return False


def _closes_aside(window: TokenWindow, at: int, end: int) -> bool:
    """Whether the stop is in brackets that were opened inside the sentence, and close after it."""
    if (opening := {")": "(", "]": "["}.get(window.tokens[min(at + 1, end - 1)])) is None:
        return False
    return opening in window.tokens[max(window.first + 1, at - 8) : at]


def _ends_at_face(window: TokenWindow, at: int, word: str) -> bool:
    if not any(map(str.isalpha, window.tokens[max(window.first, at - 9) : at])):
        return False
    if window.tokens[at].isascii():
        return word[:1].isupper()
    return word == "I" or is_capitalised_common_word(word)  # not: I ❤️ New York


def _ends_at_abbreviation(window: TokenWindow, at: int, word: str) -> bool:
    token = window.tokens[at]
    if token in _NEVER_LAST or at == window.first:
        return False
    if word in _PRONOUNS:
        return window.tokens[window.first].islower()
    if len(token) == 2:
        before = window.tokens[at - 1]
        if before.lower() in _LETTERED:
            return word.isalpha() and word[0].isupper()
        is_name = not before.islower() or before in FUNCTION_WORDS
        return word == "I" or (is_opener if is_name else is_capitalised_common_word)(word)
    if token in _OFTEN_LAST:
        return word[:1].isupper() and not _AFTER_TIMES.fullmatch(word)
    if token == "Dr." and word in _DOUBTFUL_OPENERS:
        return False
    return word in ("I", "Mr.", "Mrs.", "Ms.") or is_opener(word)


def _ends_at_question_or_exclamation(
    window: TokenWindow, at: int, end: int, following: list[str]
) -> bool:
    before = window.tokens[max(window.first, at - 40) : at]
    if before.count("(") > before.count(")") and before[0] != "(":
        return is_opener(following[0])
    if window.tokens[end - 1] in CLOSING:  # "Why?" she asked. "Go!" Ann said.
        reported = following[0][:1].isalpha() and not _SPEECH_VERBS.isdisjoint(following[1:3])
        return not following[0][:1].islower() and not (reported and _ends_soon(window, end))
    if not following[0][:1].islower():
        return following[0] not in ("—", "--")
    if before and before[-1] in _VARIABLES and window.tokens[at] == "!" and before[1:]:
        return False  # a factorial
    if not before or before[-1].lower() in _INTERJECTIONS:
        return not before
    # Edited prose has a question inside a sentence now and then, and careless prose no capitals.
    if window.tokens[window.first].islower() or len(window.tokens[at]) > 1:
        return True
    quoted = before.count('"') % 2 or before.count("“") > before.count("”")
    return not quoted and (following[0] in _CLAUSE_STARTERS or window.tokens[at] == "!")


def _ends_soon(window: TokenWindow, at: int) -> bool:
    """Whether a reporting clause has no quotation of its own after it."""
    clause = takewhile(lambda token: not is_stop(token), window.ahead(at, 4))
    return not any(token in OPENING or token == "that" for token in clause)


def _breaks_off(window: TokenWindow, quote: int) -> bool:
    """Whether a quotation mark closes speech that a dash has cut short."""
    dash = window.tokens[quote - 1]
    return window.gap(quote) is Gap.NONE and dash != "-" and not dash.strip("-–—")


def starts_unmarked(window: TokenWindow, at: int) -> bool:
    """Whether a capitalised word starts a sentence although the one before has no full stop."""
    last = window.tokens[at - 1]
    word = window.tokens[at]
    if last.lower() in FUNCTION_WORDS or last.lower() == "thank":
        return False
    if not (is_capitalised_common_word(word) or word in _MAIL_HEADERS or word in ("P.S.", "Dear")):
        return False  # a name, as most capitalised words are
    _, after = window.ahead(at, 2)
    if last in ('"', "”", "’", "'") and at - window.first > 2 and _breaks_off(window, at - 1):
        return is_opener(word) and word != "I" and after not in _SPEECH_VERBS
    if word in _MAIL_HEADERS and after == ":" and last != ":":
        return True
    if word == "P.S." or (word == "Dear" and (last.isalnum() and not after.islower())):
        return last.lower() not in ("my", "oh")
    is_time = last in ("AM", "PM") and at - 1 > window.first and ":" in window.tokens[at - 2]
    if is_time or _ADDRESS_OR_RULE.fullmatch(last):  # as a posting is dated or signed
        return at - 1 > window.first and is_capitalised_common_word(word) and word != "I"
    if last in (",", ":"):
        if at - window.first > 6 or window.tokens[window.first].lower() not in GREETINGS:
            return False
    else:
        # Not in names, such as USA Today and Air Force One.
        likely = last.islower() or last[-1].isdigit() or word in _SUREST_OPENERS
        may_end = (last[-1].isalnum() or last == ")") and (at - 1 > window.first or last.isalpha())
        if not (likely and may_end):
            return False
    if word in _DOUBTFUL_OPENERS or not is_opener(word):
        return False
    return after == "I" or (after.islower() and after != "of") or (after == "," and last.islower())
