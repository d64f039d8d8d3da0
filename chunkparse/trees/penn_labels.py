"""Tells whether trees have the labels and tags of the Penn Treebank, which some rules rely on."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from chunkparse.trees.normalise import WRAPPERS, plain_label
from chunkparse.trees.span import Span

# Both lists have what later English treebanks added: OntoNotes, the Web Treebank, MASC and CRAFT.
_TAGS = """
    CC CD DT EX FW IN JJ JJR JJS LS MD NN NNS NNP NNPS PDT POS PRP PRP$ RB RBR RBS RP SYM TO UH
    VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB ADD AFX AUX AUXG BES CODE GW HVS HYPH NFP SU XX
"""
_LABELS = """
    ADJP ADVP CONJP FRAG INTJ LST NAC NP NX PP PRN PRT QP RRC S SBAR SBARQ SINV SQ UCP VP WHADJP
    WHADVP WHNP WHPP X CAPTION CIT CODE EDITED EMBED HEADING META NML REF TITLE
"""
_PENN_TAGS = frozenset(_TAGS.split())
_PENN_LABELS = frozenset(_LABELS.split()) | WRAPPERS

# Many treebanks share NP, PP and a few tags with Penn's, so a majority would prove too little.
_MOST_OTHER_TAGS = 0.25
_MOST_OTHER_LABELS = 0.4


class LabelTally(NamedTuple):
    """How many tags and labels some trees have, and how many of those are not Penn's."""

    tags: int = 0
    other_tags: int = 0
    labels: int = 0
    other_labels: int = 0

    @property
    def is_penn(self) -> bool:
        return (
            self.other_tags <= _MOST_OTHER_TAGS * self.tags
            and self.other_labels <= _MOST_OTHER_LABELS * self.labels
        )


def tally_labels(tags: Iterable[str], spans: Sequence[Span]) -> LabelTally:
    """Count one tree's tags and labels. Tags of punctuation and of empty elements are left out.

    >>> tally_labels(["NC", "V", "."], [Span("SENT", 0, 3), Span("NP-SUJ", 0, 1)])
    LabelTally(tags=2, other_tags=2, labels=2, other_labels=1)
    """
    lettered = [tag for tag in tags if tag[:1].isalpha()]
    penn_tags = sum(map(_PENN_TAGS.__contains__, lettered))
    penn_labels = sum(_is_penn_label(span.label) for span in spans)
    return LabelTally(
        len(lettered), len(lettered) - penn_tags, len(spans), len(spans) - penn_labels
    )


def added_up(tallies: Iterable[LabelTally]) -> LabelTally:
    return LabelTally(*map(sum, zip(*tallies, strict=True)))


@lru_cache(maxsize=4096)
def _is_penn_label(label: str) -> bool:
    return plain_label(label) in _PENN_LABELS
