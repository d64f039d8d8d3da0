"""A spaCy component that gives each sentence its tree, and its phrases as spans."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeAlias

from spacy.tokens import Doc, Token
from spacy.tokens import Span as SpacySpan
from spacy.util import minibatch, raise_error

from chunkparse.adapters.benepar_names import add_benepar_names
from chunkparse.adapters.spacy_entities import EntitySetting, RequiredEntities
from chunkparse.adapters.spacy_records import (
    RECORD,
    function_tags_of,
    make_record,
    phrases_of,
    tree_of,
)
from chunkparse.models.bundled import is_model_name, refuse_other_parsers_model
from chunkparse.models.model import Model, from_bytes, load, to_bytes
from chunkparse.segmenting.splitter import SentenceSplitter

_FILE = "chunkparse.model"

ErrorHandler: TypeAlias = Callable[[str, Any, list[Doc], Exception], Any]
"""Told the component's name, the component, the documents and the error. It may raise."""


class Component:
    """The pipeline's component. `make_component` explains its settings."""

    def __init__(
        self,
        path: str | None,
        spans_key: str,
        name: str = "chunkparse",
        on_error: ErrorHandler = raise_error,
        function_tags: bool = False,
        entities: EntitySetting = False,
    ) -> None:
        refuse_other_parsers_model(path or "")
        is_name = path and not Path(path).is_file() and is_model_name(path)
        self.path = path if is_name or not path else Path(path).expanduser().absolute()
        self.spans_key = spans_key
        self.name = name
        self.on_error = on_error
        self.function_tags = function_tags
        self.entities = RequiredEntities(entities)
        _add_extensions()

    @cached_property
    def parser(self) -> Model:
        """Opened late, since a saved pipeline has its own copy and the first file may be gone."""
        return load(self.path)

    def __call__(self, doc: Doc) -> Doc:
        return self._parsed([doc])[0]

    def pipe(self, docs: Iterable[Doc], batch_size: int = 128) -> Iterator[Doc]:
        """As in spaCy's own components, a document whose error the handler lets pass is dropped."""
        for batch in minibatch(docs, batch_size):
            yield from self._parsed_or_handled(batch)

    def set_error_handler(self, error_handler: ErrorHandler) -> None:
        self.on_error = error_handler

    def get_error_handler(self) -> ErrorHandler:
        return self.on_error

    def _parsed_or_handled(self, docs: list[Doc]) -> Iterable[Doc]:
        try:
            return self._parsed(docs)
        except Exception as error:
            if len(docs) == 1:
                self.on_error(self.name, self, docs, error)
                return []
        # One at a time, so that only the faulty documents are lost.
        return (parsed for doc in docs for parsed in self._parsed_or_handled([doc]))

    def _parsed(self, docs: list[Doc]) -> list[Doc]:
        found = []
        tokens = []
        brackets = []
        for doc in docs:
            entities = self.entities.of(doc)
            sentences = _sentences(doc, entities)
            found.append(sentences)
            tokens += [[word.text for word in words] for _, words in sentences]
            brackets += self.entities.brackets(entities, [words for _, words in sentences])
        trees = self.parser.parse_many(
            tokens, function_tags=self.function_tags, brackets=brackets if any(brackets) else None
        )
        for doc, sentences in zip(docs, found, strict=True):
            spans = []
            for sentence, words in sentences:
                sentence._.set(RECORD, make_record(next(trees), sentence, words))
                spans += phrases_of(sentence)
            doc.spans[self.spans_key] = spans
        return docs

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        self.parser.save(Path(path, _FILE))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> Self:
        self.parser = load(Path(path, _FILE))
        return self

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return to_bytes(self.parser)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        self.parser = from_bytes(data)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """Through `__init__`, so that the process that receives it has the extensions."""
        settings = (self.spans_key, self.name, self.on_error, self.function_tags)
        return Component, (None, *settings, self.entities.setting), {"parser": self.parser}


def _sentences(doc: Doc, entities: list[SpacySpan]) -> list[tuple[SpacySpan, list[Token]]]:
    """Each sentence with its words. They are split here unless an earlier component did that.

    No sentence is then made to start inside one of these entities.
    """
    if not doc.has_annotation("SENT_START"):
        places = [(word.idx, word.idx + len(word)) for word in doc if not word.is_space]
        starts = SentenceSplitter.first_characters(doc.text, places)
        later = set(starts[1:]) - {word.idx for entity in entities for word in entity[1:]}
        for token in doc:
            token.is_sent_start = token.i == 0 or token.idx in later
    return [(span, [word for word in span if not word.is_space]) for span in doc.sents]


def _add_extensions() -> None:
    SpacySpan.set_extension(RECORD, default=None, force=True)
    SpacySpan.set_extension("tree", getter=tree_of, force=True)
    SpacySpan.set_extension("phrases", getter=phrases_of, force=True)
    if not SpacySpan.has_extension("function_tags"):  # A program may have taken the name.
        SpacySpan.set_extension("function_tags", getter=function_tags_of)
    add_benepar_names()
