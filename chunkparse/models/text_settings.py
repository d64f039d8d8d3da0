"""The keys that every recipe has. They say how a model reads text."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from chunkparse.segmenting.function_words import LANGUAGES
from chunkparse.segmenting.languages import language_of
from chunkparse.support.settings import Matches
from chunkparse.trees.tree import Tree

MEANINGS = {
    "segmenter": "`learnt` finds tokens and sentences as the treebank has them, and `english` by "
    "the English rules. `auto` learns if the treebank is not English.",
    "language": "The treebank's language, as an ISO 639-1 code such as `fr`. `auto` tells it from "
    "the words.",
}
"""For the manual's list of keys."""


@dataclass(frozen=True)
class TextSettings:
    """A model keeps what comes of these keys, and not the keys themselves."""

    segmenter: Literal["auto", "learnt", "english"] = "auto"
    language: Annotated[str, Matches("auto|[a-z]{2,3}", "auto, or a code such as fr")] = "auto"


class TextPlan(NamedTuple):
    """The language that a model will have, and whether it will have a learnt segmenter."""

    language: str | None
    learns_segmenter: bool


def plan_for(settings: TextSettings, trees: Sequence[Tree]) -> TextPlan:
    """Settle the keys that are `auto`, and say so if that makes the model learn a segmenter."""
    if settings.language != "auto":
        language: str | None = settings.language
        is_foreign = language != "en"
    else:
        language, is_foreign = language_of(trees)
    if not trees or settings.segmenter != "auto":
        return TextPlan(language, bool(trees) and settings.segmenter == "learnt")
    if is_foreign:
        name = LANGUAGES[language].name if language in LANGUAGES else "not English"
        logging.getLogger("chunkparse").info(
            f"The treebank is {name}, so the model also learns a segmenter, which finds tokens "
            "and sentences as the treebank has them. To keep the English rules, use "
            "--set segmenter=english."
        )
    return TextPlan(language, is_foreign)
