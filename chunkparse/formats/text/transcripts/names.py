"""Tells a speaker's name before a colon from words such as "Note" or "Remember"."""

import regex

from chunkparse.segmenting.word_list import WordKind, word_kind, word_set

_PART = r"\p{Lu}[\p{L}\p{M}\d.'’_-]{0,24}+"
NAME = (
    rf"(?:{_PART}(?:,? (?:{_PART}|#?\d{{1,3}}+(?![:\d]\d)|v[ao]n|de[lnr]?|d[aiu]|bin)){{0,4}}"
    r"(?: [(\[]\p{L}[^()\[\]\r\n]{0,24}[)\]])?|\p{Ll}{2,15}+[ _]?\d{0,3}|\p{Lo}{2,5})"
)
"""What may be a speaker's name, in the syntax of `regex`."""

_ROLES = word_set(
    "speaker spk interviewer interviewee participant respondent informant moderator facilitator "
    "researcher investigator examiner candidate teacher tutor student pupil learner child mother "
    "father parent doctor patient nurse therapist client customer agent caller host guest narrator "
    "man woman boy girl voice judge witness chair operator reporter user assistant unknown all both"
)
_HEADERS = word_set(
    "from to cc bcc subject date sent re fw fwd url doi isbn tel fax e-mail email ps p.s nb n.b "
    "todo faq id http https note notes warning caution important update edit tip example source"
)
_WORD = regex.compile(r"\p{L}[\p{L}.'’-]*(?<!\.)")


def is_role(label: str) -> bool:
    """Whether the label is such as *Interviewer* or *Speaker 2*."""
    words = _WORD.findall(label.lower())
    return bool(words) and words[0] in _ROLES and all(len(w) < 3 or w in _ROLES for w in words)


def is_no_name(label: str) -> bool:
    """Whether the label is one of a mail's or a note's, or just a word in lower case."""
    return label.lower().rstrip(".") in _HEADERS or (label[0].islower() and not is_role(label))


def is_name(label: str) -> bool:
    """Whether the label is a speaker's on the face of it: a role, initials, or no common word.

    >>> [is_name(label) for label in ("Speaker 2", "Q", "Dr. Okafor", "Remember", "Step 2")]
    [True, True, True, False, False]
    """
    words = _WORD.findall(label)
    is_initials = len(words) == 1 and len(words[0]) < 4 and words[0].isupper()
    is_proper = any(word_kind(word) in (None, WordKind.OTHER) for word in words)
    return not is_no_name(label) and (is_role(label) or is_initials or is_proper)
