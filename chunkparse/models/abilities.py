"""The few facts about a model that decide how to run it, and which options it can serve."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from chunkparse.support.errors import UsageError
from chunkparse.trees.given_brackets import BracketLabels
from chunkparse.trees.parse_options import FUNCTION_TAGS, LEMMAS, ParseOptions
from chunkparse.trees.tree import Sentence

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
        bracket_labels: The fields of its `BracketLabels`, or None if it cannot obey brackets.
    """

    recipe: str
    language: str | None
    has_english_rules: bool
    ranks: bool
    releases_gil: bool
    annotations: list[str]
    bracket_labels: tuple[list[str], list[str]] | None = None

    def check(self, options: ParseOptions) -> None:
        """Refuse options that the model cannot serve."""
        for name in options.annotations:
            if name not in self.annotations:
                remedy = _REMEDIES.get(name, "Train it on a treebank that has them.")
                raise UsageError(f"this model has not learnt {name.replace('_', ' ')}. {remedy}")

    def check_brackets(self, sentence: Sentence, options: ParseOptions) -> None:
        """Refuse a sentence whose given brackets the model cannot obey."""
        if not sentence.brackets:
            return
        if self.bracket_labels is None:
            raise UsageError(
                f"the recipe {self.recipe} cannot parse with given brackets. Use a cascade with a "
                "beam: a bundled model, or one of the recipe memory, linear, neural or compact."
            )
        labels = BracketLabels(*self.bracket_labels)
        labels.check(sentence.brackets, sentence.tokens, options.chunks_only)

    def checked(self, sentences: Iterable[Sentence], options: ParseOptions) -> Iterator[Sentence]:
        """Yield the sentences. One with bad brackets is refused when its turn comes."""
        for sentence in sentences:
            self.check_brackets(sentence, options)
            yield sentence

    def remark_on(self, options: ParseOptions) -> str | None:
        """Return a note if the model has no use for some of these options."""
        if options.width > 1 and not self.ranks:
            return f"The recipe {self.recipe} keeps one analysis, whatever --beam and --kbest say."
        return None
