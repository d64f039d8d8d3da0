"""Scores from running text, in which a model must find the tokens and the sentences too.

The two sides then differ in their tokens, so everything is placed by characters. A token or a
sentence is right if both its ends are. A bracket is right if its label and both its ends are, where
gold punctuation takes no room. With the right tokens and sentences, that is PARSEVAL.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain
from typing import NamedTuple, Self

from chunkparse.formats.treebanks.conllu import WrittenSentence
from chunkparse.scoring.parameters import COLLINS, Parameters, representatives
from chunkparse.scoring.punctuation import other_punctuation
from chunkparse.scoring.scores import Row, counted
from chunkparse.segmenting.languages import language_of
from chunkparse.segmenting.marks import is_stop
from chunkparse.segmenting.retyping import TypedSentence, Typist
from chunkparse.segmenting.segmenter import Segmenter
from chunkparse.segmenting.splitter import split_text
from chunkparse.support.threads import Progress, TrainingContext, silent
from chunkparse.trees.joined_words import as_typed
from chunkparse.trees.tree import Place, Sentence, Tree

SENTENCES_A_PARAGRAPH = 5


class _PlacedBracket(NamedTuple):
    label: str
    start: int
    end: int


@dataclass(frozen=True)
class GoldText:
    """A text with its right tokens and sentences, and perhaps its trees.

    Attributes:
        text: With a blank line between paragraphs.
        sentences: The places of each sentence's tokens in the text.
        trees: One for each sentence, or none if only tokens and sentences are known.
    """

    text: str
    sentences: Sequence[Sequence[Place]]
    trees: Sequence[Tree] = ()

    @classmethod
    def of_trees(cls, trees: Sequence[Tree]) -> Self:
        """Rebuild a treebank's text, with the words that it joins by `_` taken apart.

        A paragraph has five sentences. One with no stop ends it sooner, as a heading would.
        """
        trees = as_typed(trees)
        typist = Typist.of(trees, english=not language_of(trees).is_foreign)
        paragraphs: list[list[TypedSentence]] = [[]]
        for tree in trees:
            paragraphs[-1].append(typist.typed(tree))
            if len(paragraphs[-1]) == SENTENCES_A_PARAGRAPH or not _ends_in_stop(tree.tokens):
                paragraphs.append([])
        return replace(cls._joined(paragraphs, "" if typist.unspaced else " "), trees=trees)

    @classmethod
    def of_conllu(cls, sentences: Sequence[WrittenSentence]) -> Self:
        """Join the sentences of CoNLL-U files in their paragraphs, or else five at a time."""
        has_paragraphs = any(sentence.starts_paragraph for sentence in sentences[1:])
        paragraphs: list[list[TypedSentence]] = [[]]
        for sentence in sentences:
            is_full = len(paragraphs[-1]) == SENTENCES_A_PARAGRAPH
            if sentence.starts_paragraph if has_paragraphs else is_full:
                paragraphs.append([])
            tokens = [token for token, _ in sentence.tokens]
            spaces = [False, *(space for _, space in sentence.tokens)][:-1]
            paragraphs[-1].append(TypedSentence.of(tokens, spaces))
        return cls._joined(paragraphs, " ")

    @classmethod
    def _joined(cls, paragraphs: Iterable[Sequence[TypedSentence]], space: str) -> Self:
        parts = []
        sentences = []
        origin = 0
        for paragraph in paragraphs:
            for number, (text, places) in enumerate(paragraph, 1):
                sentences.append([(origin + start, origin + end) for start, end in places])
                parts.append(text + ("\n\n" if number == len(paragraph) else space))
                origin += len(parts[-1])
        return cls("".join(parts), sentences)


def _ends_in_stop(tokens: Sequence[str]) -> bool:
    """Return whether a sentence has a stop after its last word, or at the end of that."""
    for token in reversed(tokens):
        if is_stop(token[-1:]):
            return True
        if any(map(str.isalnum, token)):
            break
    return False


def evaluate_text(
    model: str,
    segmenter: Segmenter,
    parse: Callable[[Sequence[Sentence]], Iterable[Tree]],
    gold: GoldText,
    parameters: Parameters | None = None,
    progress: Progress = silent,
) -> Row:
    """Segment the text, parse it if there are gold trees, and return what `--json` prints."""
    # A first short text loads all that is needed, so that the timing leaves that out.
    first = list(split_text(gold.text[:500], segmenter))
    if gold.trees:
        list(parse(first))
    start = time.perf_counter()
    found: Sequence[Sentence] | Sequence[Tree]
    found = sentences = list(split_text(gold.text, segmenter))
    if gold.trees:
        steps = TrainingContext(progress=progress).steps(f"Parsing with {model}", sentences)
        found = [tree for _, tree in zip(steps, parse(sentences), strict=True)]
    speed = len(sentences) / max(time.perf_counter() - start, 1e-9)
    return {"model": model, "sentences_per_second": speed} | score_text(gold, found, parameters)


def score_text(
    gold: GoldText, found: Sequence[Sentence | Tree], parameters: Parameters | None = None
) -> Row:
    """Return the counts and rates of "tokens", "sentences" and, with gold trees, "brackets".

    What was found must have offsets into the gold text.
    """
    offsets = [each.offsets for each in found if each.offsets]
    scores = {
        "tokens": _compared(chain.from_iterable(gold.sentences), chain.from_iterable(offsets)),
        "sentences": _compared(_extents(gold.sentences), _extents(offsets)),
    }
    if gold.trees:
        trees = [each for each in found if isinstance(each, Tree) and each.offsets]
        scores["brackets"] = _bracket_scores(gold, trees, parameters)
    return scores


def _extents(sentences: Iterable[Sequence[Place]]) -> list[Place]:
    return [(places[0][0], places[-1][1]) for places in sentences if places]


def _compared(gold: Iterable[object], predicted: Iterable[object]) -> Row:
    wanted = Counter(gold)
    found = Counter(predicted)
    return counted(wanted.total(), found.total(), (wanted & found).total())


def _bracket_scores(gold: GoldText, found: Sequence[Tree], parameters: Parameters | None) -> Row:
    trees = gold.trees
    if trees[0].chunked:
        parameters = parameters or Parameters()
        trees = [tree.base_chunks() for tree in trees]
        found = [tree.base_chunks() for tree in found]
    elif parameters is None:
        parameters = replace(COLLINS, deleted=COLLINS.deleted | other_punctuation(trees))
    # For each place in the text, the number of characters before it that count.
    counts = bytearray(len(gold.text))
    for tree, places in zip(trees, gold.sentences, strict=True):
        for tag, (start, end) in zip(tree.tags, places, strict=True):
            if tag not in parameters.deleted:
                counts[start:end] = (not character.isspace() for character in gold.text[start:end])
    before = list(accumulate(counts, initial=0))
    wanted = _brackets(zip(trees, gold.sentences, strict=True), before, parameters)
    predicted = _brackets(((tree, tree.offsets or ()) for tree in found), before, parameters)
    return _compared(wanted, predicted)


def _brackets(
    trees: Iterable[tuple[Tree, Sequence[Place]]], before: Sequence[int], parameters: Parameters
) -> Iterator[_PlacedBracket]:
    names = representatives(parameters.equal_labels)
    deleted = {names.get(label, label) for label in parameters.deleted}
    for tree, places in trees:
        for span in tree.spans:
            label = names.get(span.label, span.label)
            start = before[places[span.start][0]]
            end = before[places[span.end - 1][1]]
            if start < end and label not in deleted:
                yield _PlacedBracket(label if parameters.labelled else "", start, end)
