"""Splits contractions whose apostrophe is missing or mistyped, as their right spellings are split.

This works on a whole sentence, because a real word such as *its* is judged by its neighbours.
"""

from collections.abc import Sequence

from chunkparse.segmenting.word_list import word_set
from chunkparse.trees.tree import Place

_NEGATED = "do does did is are was were has have had could would should must need ai"
_HOSTS = {
    "nt": f"{_NEGATED} ca wo",
    "m": "i",
    "s": "that there what he she who where here it let",
    "re": "you they we",
    "ve": "i you we they could would should",
    "ll": "you they it that i we",
    "d": "you they i",
}
_CLITIC_LENGTHS = {
    host + clitic: len(clitic) for clitic, hosts in _HOSTS.items() for host in hosts.split()
}
del _CLITIC_LENGTHS["were"]  # as a past tense it makes the same clause

_SUBJECTS = word_set("i you he she it we they who people u")
_VERBS = word_set(
    "be go do see have get make take come try say tell find help give let wait believe think "
    "like love know need never always probably just even really send call"
)
_AFTER_WELL = word_set("never always probably just even really like let do have")
_AFTER_IT_IS = word_set(
    "a an the not so too been because just really my your our their his her all like ok okay "
    "gonna going always also quite about for in to that what"
)
_DEGREES = word_set("very more most pretty")
_EVALUATIONS = word_set(
    "good bad nice easy hard difficult important true fun funny great big small noisy cold hot "
    "expensive cheap interesting boring beautiful possible impossible necessary useful better"
)
_JOINING = word_set("and but or so because that if when . , ! ?") | {""}
_REAL_WORDS = word_set("its cant wont ill well id lets")
_APOSTROPHES = frozenset("'’´`‘")
_CLITICS = word_set("t s m re ve ll d")
_SUSPECTS = _APOSTROPHES | {
    spelled for word in _CLITIC_LENGTHS for spelled in (word, word.title(), word.upper())
}
_NAMES = word_set("IM ID Id ILL ITS WELL IVE HES WHOS Ive")


def settle_apostrophes(tokens: list[str], places: list[Place]) -> None:
    """Change a sentence's tokens and their places. The spelling stays, less any stray space."""
    if _SUSPECTS.isdisjoint(tokens):
        return
    lower = ["", *(token.lower() for token in tokens), "", "", ""]
    in_capitals = not any(map(str.islower, "".join(tokens)))
    for at in reversed(range(len(tokens))):
        token, (start, end) = tokens[at], places[at]
        if token in _APOSTROPHES:
            _join_stray(tokens, places, at)
        elif token in _SUSPECTS and end - start == len(token):
            is_name = token in _NAMES and not in_capitals and (at or token.isupper())
            if not is_name and _is_contraction(*lower[at : at + 5]):
                cut = len(token) - _CLITIC_LENGTHS[token.lower()]
                tokens[at : at + 1] = token[:cut], token[cut:]
                places[at : at + 1] = (start, start + cut), (start + cut, end)


def _is_contraction(before: str, word: str, after: str, second: str, third: str) -> bool:
    if word not in _REAL_WORDS:
        return True
    if word in ("cant", "wont"):
        return after not in ("to", "of") and (before in _SUBJECTS or after in _VERBS)
    if word == "its":  # not: its very nature, its good name
        if after in _DEGREES:
            after, second = second, third
            return after in _EVALUATIONS and (second in _JOINING or second in ("to", "for"))
        if after in _EVALUATIONS:
            return second in _JOINING - {"and", "or", ",", "but"} or second in ("to", "for")
        return after in _AFTER_IT_IS and (not before or after not in ("going", "all", "quite"))
    if word == "lets":
        return before in ("", ",", "so", "ok") and after in _VERBS
    verbs = _VERBS - _AFTER_WELL if word == "well" else _VERBS
    return before in ("", "but", "because", "if", "when") and after in verbs


def _join_stray(tokens: list[str], places: list[Place], at: int) -> None:
    """Make two tokens of the three in *don ´ t*, *didn 't* or *isn' t*."""
    if not 0 < at < len(tokens) - 1 or tokens[at + 1].lower() not in _CLITICS:
        return
    (host, mark, clitic), (first, middle, last) = tokens[at - 1 : at + 2], places[at - 1 : at + 2]
    spaces = _spaces(first, middle), _spaces(middle, last)
    # With a space, as in the letter 's', only a contraction that is known counts.
    known = (host + clitic).lower() in {*_CLITIC_LENGTHS, "were"}
    if not host.isalpha() or max(spaces) > 1 or (any(spaces) and not known):
        return
    if spaces[0] and _is_quoted(tokens, places, at):
        return
    moved = int(clitic.lower() == "t")  # the n of n't
    if moved and not (len(host) > 1 and host[-1] in "nN"):
        return
    cut = first[1] - moved
    tokens[at - 1 : at + 2] = host[: len(host) - moved], host[len(host) - moved :] + mark + clitic
    places[at - 1 : at + 2] = (first[0], cut), (cut if moved else middle[0], last[1])


def _spaces(before: Place, after: Place) -> int:
    return after[0] - before[1]


def _is_quoted(tokens: Sequence[str], places: Sequence[Place], at: int) -> bool:
    closing = at + 2
    return (
        closing < len(tokens)
        and tokens[closing] in _APOSTROPHES
        and not _spaces(places[closing - 1], places[closing])
    )
