"""Paths, flags, operators and formulas in English prose, each of which is one token."""

import regex

from chunkparse.segmenting.word_list import FUNCTION_WORDS, WordKind, word_kind, word_set

_LONGEST_FORMULA = 200
_PATH_PART = r"[\w.~*%$+@-]"
_NO_FINAL_STOP = r"(?<![.-])"

TECHNICAL = rf"""
      (?:[A-Za-z]:|%\w++%|(?<![\w\\])(?:\\|\.{{1,2}}))\\(?=\w){_PATH_PART}*(?:\\{_PATH_PART}*)*
      {_NO_FINAL_STOP}
    | (?<![^\s(\["“'‘`])
      (?: (?:~|\.{{1,2}}|\$[A-Z_]++)(?:/{_PATH_PART}*)+{_NO_FINAL_STOP}
        | /(?:\.?\p{{L}}{_PATH_PART}*+(?:/{_PATH_PART}*)+|(?:bin|dev|etc|home|opt|tmp|usr|var)\b)
          {_NO_FINAL_STOP}
        | \*\.\w++(?:\.[a-z]\w*+)*+ | \$[A-Z][A-Z_]{{2,}}+(?!\w)
        | (?P<doubtful>
              \.(?:[a-z][\w-]*+(?:[./][a-z][\w-]*+)*+|NET\b)(?!['’])
            | --?[A-Za-z]\w*+(?:-\w++)*+(?:=[\w./:-]*\w)?(?![-'’]|\.\S)
          )
      )
    | (?P<formula>(?<![\w$\\])
          (?: \$\$[^$\r\n]{{1,{_LONGEST_FORMULA}}}+\$\$
            | \$(?!\s)[^$\r\n]{{1,{_LONGEST_FORMULA}}}+(?<![\s(\[])\$(?:th|s|(?:-\p{{L}}++)++)?
          )(?![\w$])
      )
    | \\\([^\r\n]{{1,{_LONGEST_FORMULA}}}?\\\) | \\\[[^\r\n]{{1,{_LONGEST_FORMULA}}}?\\\]
    | <\p{{L}}[\w-]{{0,30}}+>  # what an anonymiser puts in the place of a name
    | !==?(?![=!]) | (?<![<>=])(?:<=>|[<>]=(?!=)) | (?:-{{1,2}}|={{1,2}})>(?!>)
    | (?:<-|&&|\|\||[-+*/:]=|\+/-)(?!\S)
    | (?=\w++(?:[(.!\\]|::))
      (?: [A-Za-z_]\w*+(?:(?:\.|::)[A-Za-z_]\w*+){{0,9}}+\(\) | \w++(?:::[A-Za-z_]\w*+)++
        | \p{{Lu}}++\.NET\b | (?<![\w'’-])n!(?![!?=]) | \w++(?:\\\w++){{2,}}+(?:\.[a-z]++)?
      )
    """
"""A verbose pattern. What its groups `doubtful` and `formula` match must pass `is_technical`."""

# These are words too, but after a space and a full stop they are seldom a careless new sentence.
_FILE_NAMES = word_set(
    "com net org gov edu zip doc tar log bat jar ini env git config cache local profile history"
)
_OPENING_FLAGS = word_set("all help yes")
_MATHEMATICS = regex.compile(r"[\\^_={}]")
_WORD = regex.compile(r"\p{L}{2,}")
_AMOUNT = regex.compile(r"[\d.,]++[kKmM]?(?:[-–/ ]|$)[\d.,/ –-]*+")
_OPEN_FORMULA = regex.compile(r"\$|\\[(\[]")


def is_technical(found: regex.Match[str]) -> bool:
    """Return whether a match of `doubtful` or `formula` is one token, and no plain prose."""
    token = found[0]
    if found.lastgroup == "formula":
        return _is_formula(token[: token.rindex("$")].strip("$"))
    name = token.lstrip("-.")
    kind = word_kind(name)
    if token[0] == ".":
        return name in _FILE_NAMES or name == "NET" or (kind is None and len(name) > 1)
    if token[1] == "-":  # a dash may stand close to its word too: --and then
        is_prose = name in FUNCTION_WORDS or kind is WordKind.OPENER or name.endswith("ly")
        return name in _OPENING_FLAGS or (name[0].islower() and len(name) > 1 and not is_prose)
    if len(name) == 1:
        return name not in "IA"
    return len(name) < 5 and name.islower() and {*"aeiouy"}.isdisjoint(name)


def _is_formula(inside: str) -> bool:
    """Tell a formula from the text between two prices.

    >>> [_is_formula(inside) for inside in ("x", "2n + 1", "5 or 6", "5-10")]
    [True, True, False, False]
    """
    if _MATHEMATICS.search(inside):
        return True
    words = _WORD.findall(inside)
    has_words = any(map(word_kind, words)) and (" " in inside or inside[0].isdigit())
    is_range = bool(_AMOUNT.fullmatch(inside)) and not inside.replace(".", "").isdigit()
    return not has_words and not is_range and any(map(str.isalnum, inside))


def open_formula_start(text: str) -> int:
    """Return where a formula may start that more text would end, or else the text's length."""
    first = max(len(text) - _LONGEST_FORMULA - 4, 0)
    first = max(first, text.rfind("\n", first), text.rfind("\r", first))
    found = _OPEN_FORMULA.search(text, first)
    return found.start() if found else len(text)
