"""Which line breaks end a sentence: those round list items and headings, not hard-wrapped ones.

Wrapping fills each line. So a line that had room for the next word was broken on purpose.
"""

from collections.abc import Sequence
from typing import NamedTuple

import regex

from chunkparse.segmenting.boundaries import GREETINGS, OPENING, is_face
from chunkparse.segmenting.marks import ENUMERATOR, is_stop
from chunkparse.segmenting.stanzas import is_headline, is_title
from chunkparse.segmenting.token_window import LONG_LINE, Gap, TokenWindow
from chunkparse.segmenting.word_list import Words, word_set

# Word's own bullets are pasted as characters of the private use area.
BULLETS = frozenset("•‣◦▪▫■□●○◆◇►▶▸➢➤⁃∙☐☑✓✔\uf0a7\uf0b7\uf0d8")
_DASHES = frozenset({"-", "--", "–", "—", "*", "+", "·", "→", "#", "##", "###", "####"})
_NEVER_LAST = frozenset({",", ";", "(", "[", "“", "&", "-", "--", "–", "—"})
_ENUMERATOR = regex.compile(ENUMERATOR)
_FIRST_ENUMERATORS = frozenset({"1", "a", "A", "i", "I", "1.1"})
_RULE = regex.compile(r"([-=*_~#])\1{2,}")
_SCENE_BREAK = regex.compile(r"\*{3,}|⁂")
_SUBJECTS = frozenset({"I", "We", "You", "He", "She", "It", "They", "There"})
_REFERRING = regex.compile(
    r"(?:sub)?(?:paragraph|clause|section|chapter|page)s?|article|figure|table|equation|item|step"
)
_SECTIONS = word_set(
    "abstract introduction background overview summary method methods methodology results findings "
    "analysis discussion conclusion conclusions references notes history acknowledgements preface"
)
_NARROWEST = 30
"""Text is taken not to be wrapped more narrowly than this."""
_LONGEST_ENTRY = 40


class ListMarker(NamedTuple):
    name: str
    """The bullet, or the number or letter without its punctuation."""
    size: int
    """How many tokens it has."""

    def follows(self, item: str) -> bool:
        """Whether it goes on with the list whose latest item was marked so."""
        if self.name.isdigit() and item.isdigit():
            return int(self.name) - int(item) in (0, 1)
        return bool(item) and self.name[0].isalnum() == item[0].isalnum()

    @property
    def may_start_list(self) -> bool:
        return self.name in _FIRST_ENUMERATORS


def list_marker(window: TokenWindow, at: int) -> ListMarker | None:
    """What would mark a list item here: • - 1. 1) (a) [1]"""
    token = window.tokens[at]
    if token.isalpha() and (len(token) > 4 or window.gap(at + 1) is not Gap.NONE):
        return None
    _, second, third = window.ahead(at, 3)
    if token in BULLETS or token in _DASHES or is_face(token):
        spaced = window.gap(at + 1) is not Gap.NONE or token not in ("*", "#", "+")
        return ListMarker(token, 1) if second and spaced else None
    if (token, third) in (("(", ")"), ("[", "]")):
        marker = ListMarker(second, 3)
    elif second in (".", ")") and window.gap(at + 1) is Gap.NONE:
        marker = ListMarker(token, 2)
    elif token.endswith("."):
        marker = ListMarker(token[:-1], 1)
    else:
        return None
    spaced = window.gap(at + marker.size) in (Gap.SPACE, Gap.LINE)
    return marker if spaced and _ENUMERATOR.fullmatch(marker.name) else None


def starts_inline_item(window: TokenWindow, at: int) -> bool:
    """Whether the next numbered item starts inside a line: "Steps: 1. Open it 2. Fill it"."""
    marker = list_marker(window, at)
    if not marker or marker.size != 2 or window.tokens[at + 1] != ".":
        return False
    if not window.tokens[at + 2][0].isupper():
        return False
    if window.tokens[at - 1] == ":":
        return marker.name == "1"
    first = window.tokens[window.first]
    return first.isdigit() and first == window.item != marker.name and marker.follows(first)


class _Fill(NamedTuple):
    """How full the line before a break is."""

    needed: int
    """Its length with the next word on it."""
    width: int
    """The longest of the lines round it."""

    def under(self, share: float) -> bool:
        return self.needed <= share * self.width

    @property
    def had_room(self) -> bool:
        return self.needed <= _NARROWEST or self.under(0.9)


def _fill(window: TokenWindow, at: int) -> _Fill:
    line, end = window.line_of(at) - 1, at + 1
    while end < at + 9 and window.gap(end) is Gap.NONE:
        end += 1
    word = sum(map(len, window.tokens[at:end]))
    width = max(map(window.line_length, range(line - 2, line + 2)))
    return _Fill(window.line_length(line) + 1 + word, width)


def ends_at_line_break(window: TokenWindow, at: int, words: Words) -> bool:
    """Whether a sentence that punctuation has not ended stops before the line at `at`."""
    first, last = window.tokens[window.first], window.tokens[at - 1]
    if at - window.first == 1 and (first in BULLETS or first in _DASHES):
        return False
    if _RULE.fullmatch(last) and window.gap(at - 1) >= Gap.LINE:
        return True
    if _RULE.fullmatch(window.tokens[at]) and window.gap(at + 1) >= Gap.LINE:
        return True
    if first[0] == "#" and first == window.item:
        return True
    marker = list_marker(window, at)
    if marker and _starts_item(window, at, marker, words):
        return True
    if is_scene_break(window.tokens[window.first : at]):
        return True
    return _ends_heading(window, at, words) or is_headline(window, at, words)


def is_scene_break(tokens: Sequence[str]) -> bool:
    """Return whether some tokens are a row of asterisks, such as stands between two scenes."""
    return tokens[0][0] in "*⁂" and bool(_SCENE_BREAK.fullmatch("".join(tokens)))


def _starts_item(window: TokenWindow, at: int, marker: ListMarker, words: Words) -> bool:
    last, fill = window.tokens[at - 1], _fill(window, at)
    is_initial = marker.size == 1 and marker.name.isalpha()
    if is_initial:  # more often than not
        in_order = len(window.item) == 1 and ord(marker.name[0]) == ord(window.item) + 1
        return in_order or (marker.may_start_list and (last == ":" or fill.under(0.6)))
    if last == ":" or marker.follows(window.item):
        return True
    if _goes_on(last, words) or (marker.size > 1 and _REFERRING.fullmatch(last)):
        return False
    if marker.name[0].isalnum():
        if fill.under(0.6) or (marker.may_start_list and fill.had_room):
            return True
    elif fill.had_room:
        return True
    # The last line of a wrapped paragraph is short too, but it ends in punctuation.
    end, own_line = window.line_end(at), window.line_length(window.line_of(at))
    return own_line < 0.6 * fill.width and window.tokens[end - 1].isalnum()


def _goes_on(token: str, words: Words) -> bool:
    """Whether a sentence or a heading is unlikely to end so."""
    if token in words.function_words or token in _NEVER_LAST:
        return True
    return token in ("'s", "’s") or (token.endswith(".") and not is_stop(token))


def _ends_heading(window: TokenWindow, at: int, words: Words) -> bool:
    """Whether the line before is a heading, a greeting, or a sentence with no full stop."""
    following = window.ahead(at, 3)
    word, after = following[1:] if following[0] in OPENING else following[:2]
    last, fill = window.tokens[at - 1], _fill(window, at)
    alone = window.line_of(window.first) == window.line_of(at) - 1
    alone = alone and window.gap(window.first) >= Gap.LINE
    line = window.tokens[window.first : at] if alone else []
    if last == "," and 1 < len(line) < 7 and line[0].lower() in GREETINGS:
        return fill.had_room and (word[:1].isupper() or len(line) < 4)
    if not (word[:1].isupper() or word[:1].isdigit()):
        return False
    if words.is_opener(word) and word != "I" and not after[:1].isupper():
        unwrapped = fill.needed > LONG_LINE
        titled = alone and is_title(line, words) and after.islower()
        if last not in (",", ";") and (fill.had_room or unwrapped or titled):
            return True
    if _goes_on(last, words) or (word[0].isdigit() and _REFERRING.fullmatch(last)):
        return False
    if alone and fill.had_room and is_title(line, words) and last.lower() in _SECTIONS:
        return True
    if alone and fill.had_room and _is_entry(window, at, words):
        return True
    if words.is_capitalised_common_word(word) and word != "I":
        short_title = alone and fill.had_room and is_title(line, words) and after.islower()
        return fill.under(0.8) or fill.needed > LONG_LINE or short_title
    if not alone:
        return False
    if is_title(line, words) or last == ":" or _is_item(window, line[0]):
        return fill.under(0.8)
    return fill.under(0.6) and line[0] not in _SUBJECTS and not last.endswith("ed")


def _is_item(window: TokenWindow, token: str) -> bool:
    """The item is not looked at for an ordinary word, since a worker may not know it."""
    return bool(not token.isalpha() or _ENUMERATOR.fullmatch(token)) and token == window.item


def _is_entry(window: TokenWindow, at: int, words: Words) -> bool:
    """Whether the lines on both sides are short entries of a list or an address."""
    line, end = window.line_of(at), window.line_end(at)
    if max(window.line_length(line - 1), window.line_length(line)) > _LONGEST_ENTRY:
        return False
    last = window.tokens[end - 1]
    if window.tokens[at] == "I" or not last[-1].isalnum() or _goes_on(last, words):
        return False
    if window.gap(end) >= Gap.END:
        first = window.tokens[window.first]
        return first not in _SUBJECTS and not first.islower()
    return window.tokens[end][0].isupper() or window.tokens[end][0].isdigit()
