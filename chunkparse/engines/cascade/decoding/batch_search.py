"""From a tagged batch to its trees: the best, the k best, and those that obey given brackets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any, Protocol, TypeAlias

import numpy as np

from chunkparse.engines.cascade.decoding.confidence import Calibration
from chunkparse.engines.cascade.decoding.given_spans import (
    ANY_LABEL,
    BracketTable,
    Costs,
    GivenSpans,
)
from chunkparse.engines.cascade.decoding.history import Derivations
from chunkparse.engines.cascade.decoding.readings import Reading, in_order, repeats, score_to_beat
from chunkparse.engines.cascade.decoding.settings import MAX_BEAM
from chunkparse.engines.cascade.items import HEAD, LABEL, LAST, START, Tokens
from chunkparse.kernels.compiled import Array
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.tagging.alternatives import Tagging, TagScores, best_taggings
from chunkparse.trees.given_brackets import GivenBrackets
from chunkparse.trees.span import make_spans
from chunkparse.trees.tree import Sentence, Tree

_SPARE = 4
"""To end with k readings, so many times k trees are looked at, or kept in a second search."""

_MOST_TAGGINGS = 6
_HIGHEST_TAGGING_COST = 6.0

# Obeying a bracket may cost much at one level and save more later, so this search looks further.
_GIVEN_WIDTH = 16
_GIVEN_MARGIN = 12.0
_GIVEN_COSTS = Costs(closing=7.0, waiting=5.0, new_phrase=4.0)
"""These were chosen with `evaluation/syntax/annotator.py`, on the Penn sample's training trees."""

# A phrase is expected if it is in one of the best trees that a sentence gets without brackets.
_EXPECTED_TREES = 32
_EXPECTED_MARGIN = 6.0

_Found: TypeAlias = dict[int, list[Reading]]
"""Some trees for each of some sentences, by the sentence's number in its batch."""


@dataclass(frozen=True)
class TaggedBatch:
    """What an engine works out once for a batch. Engines add to it, but nothing that needs tags."""

    tags: list[tuple[str, ...]]
    tokens: Tokens


@dataclass(frozen=True)
class SearchRequest:
    """One search of a batch.

    Attributes:
        stages: 1 for base chunks alone, and 2 for whole trees.
        width: As in `SearchPlan`.
        margin: As in `SearchPlan`.
        most: The most trees to give for a sentence.
        chosen: int64: the numbers of the sentences to search, in rising order. None is all.
        given: The brackets that the trees must obey.
        least_scores: For each of those sentences, the least score of a tree that is of any use.
    """

    stages: int
    width: int
    margin: float
    most: int = 1
    chosen: Array | None = None
    given: GivenSpans | None = None
    least_scores: Array | None = None


class BatchSearcher(Protocol):
    """What this file needs of `BeamParser`, which imports it."""

    @property
    def labels(self) -> Vocabulary: ...

    @property
    def calibrations(self) -> list[Calibration]: ...

    def search(self, batch: Any, request: SearchRequest) -> Derivations: ...

    def tag_scores(self, batch: Any, number: int) -> TagScores: ...


@dataclass(frozen=True)
class BatchSearch:
    """The searches that one batch needs.

    Attributes:
        stages: As in `SearchRequest`.
        beam: The width that the user or the model asks for.
        margin: The model's margin.
    """

    engine: BatchSearcher
    sentences: Sequence[Sentence]
    batch: TaggedBatch
    stages: int
    beam: int
    margin: float

    def trees(self, k: int) -> list[list[Tree]]:
        """Return from one to k trees for each sentence, the best first."""
        if k == 1 and not any(sentence.brackets for sentence in self.sentences):
            found = self.engine.search(self.batch, self._free_request(1))
            return [[tree] for tree in self._trees(found, self.batch.tags, found.scores)]
        return [[reading.tree for reading in own] for own in self.readings(k)]

    def readings(self, k: int) -> list[list[Reading]]:
        """Do as `trees` does, and keep how each tree was found."""
        numbers = range(len(self.sentences))
        free = self._free_trees(k)

        # The tree that a sentence gets without brackets stays first, if it obeys them anyway.
        leaders = {
            number: free[number][0]
            for number in numbers
            if self.sentences[number].brackets.hold_in(free[number][0].tree.spans)
        }
        wanting = [number for number in numbers if k > 1 or number not in leaders]
        plain = [number for number in wanting if not self.sentences[number].brackets]
        marked = [number for number in wanting if self.sentences[number].brackets]

        found = {number: free[number] for number in plain}
        if plain:
            self._add_other_taggings(found, self._free_request(k), k)
        if marked:
            request = self._given_request(marked, k)
            obeying = self._search(request, marked)
            self._add_other_taggings(obeying, request, k)
            found |= obeying

        ranked = []
        for number, sentence in enumerate(self.sentences):
            readings = in_order(found.get(number, ()), leaders.get(number), k)
            ranked.append([_sure_of(sentence.brackets, reading) for reading in readings])
        return ranked

    def with_tags(self, tags: list[tuple[str, ...]]) -> TaggedBatch:
        """Return the batch with other tags for its sentences."""
        codes = self.engine.labels.encode(chain.from_iterable(tags))
        return replace(self.batch, tags=tags, tokens=self.batch.tokens._replace(tags=codes))

    def _free_request(self, k: int) -> SearchRequest:
        # A single level is decoded exactly, so it needs no more analyses than are wanted.
        width = max(self.beam, k) if self.stages > 1 else k
        if k == 1:
            return SearchRequest(self.stages, width, self.margin)
        return SearchRequest(self.stages, width, math.inf, _SPARE * k)

    def _given_request(self, numbers: Sequence[int], k: int) -> SearchRequest:
        """Plan the search that obeys the brackets of the sentences with these numbers."""
        all_given = [sentence.brackets for sentence in self.sentences]
        starts = self.batch.tokens.starts
        labels = self.engine.labels
        required = BracketTable.of([own.required for own in all_given], starts, labels)
        forbidden = BracketTable.of([own.forbidden for own in all_given], starts, labels)

        chosen = np.array(numbers, np.int64)
        near = SearchRequest(self.stages, _GIVEN_WIDTH, _EXPECTED_MARGIN, _EXPECTED_TREES, chosen)
        likely = self.engine.search(self.batch, near).phrases[:, [START, LAST, LABEL]]
        labelled = required.rows[required.rows[:, LABEL] != ANY_LABEL]
        expected = _table_of(np.vstack([likely, labelled]), starts)

        given = GivenSpans(required, forbidden, expected, self.stages == 1, _GIVEN_COSTS)
        width = min(max(self.beam, _GIVEN_WIDTH, 2 * k), MAX_BEAM) if self.stages > 1 else k
        margin = max(self.margin, _GIVEN_MARGIN) if k == 1 else math.inf
        return SearchRequest(self.stages, width, margin, _SPARE * k, given=given)

    def _free_trees(self, k: int) -> _Found:
        """Search with the tagger's best tags, and as if no brackets were given."""
        request = self._free_request(k)
        found = self._search(request, range(len(self.sentences)))

        # Several analyses can end in one tree, and some trees only repeat a bracket. So a beam of k
        # may give fewer than k readings, and such sentences are searched again with a wider one.
        wider = min(_SPARE * k, MAX_BEAM)
        if k == 1 or self.stages == 1 or request.width >= wider:
            return found
        short = [n for n, own in found.items() if sum(not repeats(r.tree.spans) for r in own) < k]
        for number, again in self._search(replace(request, width=wider), short).items():
            # The first tree leads. It is the wider search's only if the other had too few trees.
            found[number] = again if len(found[number]) < k else found[number] + again
        return found

    def _add_other_taggings(self, found: _Found, request: SearchRequest, k: int) -> None:
        """Search again with the taggings that come next, since a reading may need another tag."""
        to_beat = {number: score_to_beat(own, k) for number, own in found.items()}
        others = {number: self._other_taggings(number, to_beat[number]) for number in found}

        # Each search takes one tagging of every sentence that has one left. It is quick, as it
        # drops each analysis that could not come among the k best once its tags are paid for.
        for rank in range(max(map(len, others.values()))):
            taggings = {number: own[rank] for number, own in others.items() if rank < len(own)}
            least_scores = np.array([to_beat[n] + tagging.cost for n, tagging in taggings.items()])
            pruned = replace(request, least_scores=least_scores)
            for number, readings in self._search(pruned, list(taggings), taggings).items():
                found[number] = found[number] + readings

    def _other_taggings(self, number: int, to_beat: float) -> list[Tagging]:
        if self.sentences[number].tags is not None:
            return []  # Given tags are kept.

        # No tree scores over 0, so dearer tags could not bring one among the k best.
        highest_cost = min(_HIGHEST_TAGGING_COST, -to_beat)
        opinion = self.engine.tag_scores(self.batch, number)
        taggings = best_taggings(opinion, _MOST_TAGGINGS, highest_cost)
        return [tagging for tagging in taggings if tagging.tags != self.batch.tags[number]]

    def _search(
        self,
        request: SearchRequest,
        numbers: Sequence[int],
        taggings: dict[int, Tagging] | None = None,
    ) -> _Found:
        """Search the sentences with these numbers, with other tags if `taggings` has some."""
        if not numbers:
            return {}
        batch = self.batch
        costs = np.zeros(len(self.sentences))
        if taggings:
            tags = list(batch.tags)
            for number, tagging in taggings.items():
                tags[number] = tagging.tags
                costs[number] = tagging.cost
            batch = self.with_tags(tags)

        found = self.engine.search(batch, replace(request, chosen=np.array(numbers, np.int64)))
        scores = found.scores - costs[found.sentences]
        charges = np.zeros(len(scores))
        if request.given is not None:
            # Doubt of a phrase lowers the confidence in those above and below it. A required one
            # is in no doubt, whatever the model thinks.
            found.marginal[request.given.required.holds(found.phrases)] = 1

            # The charges for new phrases are no opinion of the model's, so they are paid back.
            n_new = np.r_[0, np.cumsum(~request.given.expected.holds(found.phrases))]
            charges = np.diff(n_new[found.starts]) * request.given.costs.new_phrase

        readings: _Found = {number: [] for number in numbers}
        for index, tree in enumerate(self._trees(found, batch.tags, scores + charges)):
            number = int(found.sentences[index])
            phrases = found.phrases[found.starts[index] : found.starts[index + 1]]
            readings[number].append(Reading(tree, float(scores[index]), costs[number], phrases))
        return readings

    def _trees(
        self, found: Derivations, tags: list[tuple[str, ...]], scores: Array
    ) -> Iterator[Tree]:
        """Yield the trees that were found, in their order."""
        # A phrase's positions count through the batch, and a span's through its sentence.
        offsets = self.batch.tokens.starts[found.sentences].repeat(np.diff(found.starts))
        spans = make_spans(
            self.engine.labels.decode(found.phrases[:, LABEL]),
            (found.phrases[:, START] - offsets).tolist(),
            (found.phrases[:, LAST] + 1 - offsets).tolist(),
            (found.phrases[:, HEAD] - offsets).tolist(),
            self.engine.calibrations[self.stages - 1](found).tolist(),
        )
        chunked = self.stages == 1
        numbers = found.sentences.tolist()
        ranges = pairwise(found.starts.tolist())
        for number, score, (first, end) in zip(
            numbers, scores.round(4).tolist(), ranges, strict=True
        ):
            tokens = self.sentences[number].tokens
            yield Tree(tokens, tags[number], spans[first:end], chunked, details={"score": score})


def _table_of(rows: Array, token_starts: Array) -> BracketTable:
    """Sort the distinct rows by their first token, which also sorts them by sentence."""
    distinct = np.unique(rows, axis=0)
    return BracketTable(distinct, np.searchsorted(distinct[:, START], token_starts))


def _sure_of(given: GivenBrackets, reading: Reading) -> Reading:
    """Give confidence 1 to the phrases that were required with their label."""
    if not given.required:
        return reading
    required: set[tuple[str | None, int, int]] = set(given.required)
    spans = tuple(
        replace(span, confidence=1.0) if (span.label, span.start, span.end) in required else span
        for span in reading.tree.spans
    )
    return reading._replace(tree=replace(reading.tree, spans=spans))
