"""A document's named entities, as brackets that its trees must have."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from spacy.tokens import Doc, Token
from spacy.tokens import Span as SpacySpan

from chunkparse.support.errors import UsageError
from chunkparse.trees.given_brackets import GivenBracket

EntitySetting: TypeAlias = bool | str | Mapping[str, str | None]


@dataclass(frozen=True)
class RequiredEntities:
    """The component's setting `entities`, which `make_component` explains."""

    setting: EntitySetting

    def __post_init__(self) -> None:
        setting = self.setting
        if isinstance(setting, Mapping):
            is_valid = all(isinstance(label, str | None) for label in setting.values())
        else:
            is_valid = isinstance(setting, bool | str)
        if not is_valid:
            raise UsageError(
                f"the setting entities is {setting!r}. Give True, a phrase label such as 'NP', or "
                "the labels for some entity types, such as {'WORK_OF_ART': 'NP'}."
            )

    def of(self, doc: Doc) -> list[SpacySpan]:
        """Return the entities that must be phrases."""
        if isinstance(self.setting, Mapping):
            return [entity for entity in doc.ents if entity.label_ in self.setting]
        return list(doc.ents) if self.setting else []

    def brackets(
        self, entities: Sequence[SpacySpan], sentences: Sequence[Sequence[Token]]
    ) -> list[list[GivenBracket]]:
        """Return the brackets for each sentence of a document, which is given as its words.

        An entity that runs over the end of a sentence can be no phrase, and is left out.
        """
        brackets: list[list[GivenBracket]] = [[] for _ in sentences]
        if not entities:
            return brackets
        places = [(number, at) for number, own in enumerate(sentences) for at in range(len(own))]
        indices = [word.i for words in sentences for word in words]
        for entity in entities:
            # Tokens of white space are no words, so an entity may have fewer words, or none.
            first = bisect_left(indices, entity.start)
            last = bisect_left(indices, entity.end) - 1
            if first > last:
                continue
            number, start = places[first]
            last_number, last_word = places[last]
            if number == last_number:
                brackets[number].append(GivenBracket(self._label(entity), start, last_word + 1))
        return brackets

    def _label(self, entity: SpacySpan) -> str | None:
        if isinstance(self.setting, Mapping):
            return self.setting[entity.label_]
        return self.setting if isinstance(self.setting, str) else None
