"""The entry point behind `nlp.add_pipe("chunkparse")`.

spaCy imports this for every pipeline that anyone makes, so it must not load the parser.
"""

from typing import Any

from spacy.language import Language


@Language.factory(
    "chunkparse",
    default_config={
        "model": None,
        "spans_key": "phrases",
        "function_tags": False,
        "entities": False,
    },
    assigns=["doc.spans", "span._.tree", "span._.phrases", "token.is_sent_start"],
)
def make_component(
    nlp: Language,
    name: str,
    model: str | None,
    spans_key: str,
    function_tags: bool = False,
    entities: Any = False,
) -> Any:
    """The component that gives each sentence `._.tree` and `._.phrases`.

    Parameters:
        nlp: The pipeline, which spaCy passes.
        name: The component's name in it.
        model: A setting: a model file, or a bundled model's name. With None, english.
        spans_key: A setting: the key in `doc.spans` for all the phrases.
        function_tags: A setting: whether phrases get those too, as in NP-SBJ.
        entities: A setting: whether each of `doc.ents` must be a phrase. True allows it any label,
            and a string is its label. A dictionary gives the label, or None, for some entity types,
            and leaves the others free.

    Example:
        >>> import spacy
        >>> nlp = spacy.blank("en")
        >>> _ = nlp.add_pipe("chunkparse")
        >>> doc = nlp("The dog barked.")
        >>> [span.text for span in doc.spans["phrases"] if span.label_ == "NP"]
        ['The dog']
    """
    from chunkparse.adapters.spacy_component import Component

    return Component(model, spans_key, name, nlp.default_error_handler, function_tags, entities)
