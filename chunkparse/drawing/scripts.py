"""Which script a letter is of, and which free font has that script."""

import unicodedata

SHAPED_SCRIPTS = frozenset(
    """Arabic Bengali Devanagari Gujarati Gurmukhi Hebrew Kannada Khmer Malayalam Myanmar Oriya
    Sinhala Syriac Tamil Telugu Thai Tibetan""".split()  # noqa: SIM905
)
"""Those whose letters join, stack or run from the right."""

_EAST_ASIAN = frozenset(
    {"Cjk", "Hiragana", "Katakana", "Hangul", "Bopomofo", "Ideographic", "Fullwidth", "Halfwidth"}
)
_EUROPEAN = frozenset({"Latin", "Greek", "Cyrillic", "Modifier", "Combining"})


def script_of(character: str) -> str:
    """Return the first word of the character's name in Unicode, which for a letter is its script.

    >>> script_of("ʃ"), script_of("ー"), script_of("क")
    ('Latin', 'Katakana', 'Devanagari')
    """
    return unicodedata.name(character, "Unknown").replace("-", " ").split()[0].title()


def free_font_for(character: str) -> str:
    """Name a font of Google's Noto family that should have the character.

    >>> free_font_for("船"), free_font_for("ʃ"), free_font_for("क")
    ('Noto Sans CJK JP', 'Noto Sans', 'Noto Sans Devanagari')
    """
    script = script_of(character)
    if script == "Hangul":
        return "Noto Sans CJK KR"
    if script in _EAST_ASIAN or "\u3000" <= character <= "\u303f":
        return "Noto Sans CJK JP"
    if script in _EUROPEAN:
        return "Noto Sans"
    if script in SHAPED_SCRIPTS or (character.isalpha() and script != "Mathematical"):
        return f"Noto Sans {script}"
    if unicodedata.east_asian_width(character) == "W":
        return "Noto Emoji"
    is_maths = script == "Mathematical" or unicodedata.category(character) == "Sm"
    return "Noto Sans Math" if is_maths else "Noto Sans Symbols"
