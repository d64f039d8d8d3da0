"""The few facts about a model that decide how to run it, and which options it can serve."""

from typing import NamedTuple

from chunkparse.support.errors import UsageError
from chunkparse.trees.parse_options import FUNCTION_TAGS, LEMMAS, ParseOptions

_REMEDIES = {
    FUNCTION_TAGS: "Train it with --function-tags, or in Python with function_tags=True.",
    LEMMAS: "Train it on a treebank that has them, or give it those of a treebank or a CoNLL-U "
    "file with 'chunkparse train PATH --lemmas-for MODEL'.",
}


class Abilities(NamedTuple):
    """All are JSON values, so that a cache can keep them and spare a run the opening of its model.

    Attributes:
        recipe: The name of its recipe.
        language: The ISO 639-1 code of its language, if that is known.
        has_english_rules: Whether those are its segmenter.
        ranks: Whether it can give several trees for a sentence.
        releases_gil: Whether threads speed it up. Otherwise only processes do.
        annotations: What its annotators give.
    """

    recipe: str
    language: str | None
    has_english_rules: bool
    ranks: bool
    releases_gil: bool
    annotations: list[str]

    def check(self, options: ParseOptions) -> None:
        """Refuse options that the model cannot serve."""
        for name in options.annotations:
            if name not in self.annotations:
                remedy = _REMEDIES.get(name, "Train it on a treebank that has them.")
                raise UsageError(f"this model has not learnt {name.replace('_', ' ')}. {remedy}")

    def remark_on(self, options: ParseOptions) -> str | None:
        """Return a note if the model has no use for some of these options."""
        if options.width > 1 and not self.ranks:
            return f"The recipe {self.recipe} keeps one analysis, whatever --beam and --kbest say."
        return None
