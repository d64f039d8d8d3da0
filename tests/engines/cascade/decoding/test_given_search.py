"""The search with given brackets, against a list of every way to build every tree."""

from collections import defaultdict
from functools import cache
from itertools import combinations
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

from chunkparse import Span
from chunkparse.engines.cascade.compression import head_table
from chunkparse.engines.cascade.decoding.beam import Beam, Stage
from chunkparse.engines.cascade.decoding.given_spans import BracketTable, Costs, GivenSpans
from chunkparse.engines.cascade.decoding.lattice import FLOOR, LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import ROOT
from chunkparse.engines.cascade.items import LABEL, LAST, START, Tokens, token_rows
from chunkparse.support.errors import InputError
from chunkparse.support.vocabulary import Vocabulary
from chunkparse.trees.given_brackets import BracketLabels, GivenBracket, given_brackets
from chunkparse.trees.heads import default_head_rules
from chunkparse.trees.span import levels

LABELS = Vocabulary(["NP", "VP", "NN"])
STAGES = (["NP"], ["NP", "VP", "TOP"])  # The base lacks a label, as real ones do.
NO_ALLOWANCE = 1000.0


class Item(NamedTuple):
    start: int
    end: int
    stack: tuple  # the labels round it, from the inside


class Chunkers:
    """Random scores, which depend on an item's tokens and label, and on the length of its row."""

    def __init__(self, seed, most_unaries):
        self.seed = seed
        self.most_unaries = most_unaries

    def scores(self, stage, start, last, code, row_length):
        key = crc32(repr((self.seed, stage, start, last, code, row_length)).encode())
        scores = np.random.RandomState(key).uniform(-6, 0, 4 * len(STAGES[stage]) + 1)
        return (scores - scores.max()).astype(np.float32)

    def stage(self, stage):
        def describe(rows):
            lengths = np.repeat(np.diff(rows.starts), np.diff(rows.starts))
            return np.column_stack([rows.items[:, [START, LAST, LABEL]], lengths])

        def score(features):
            return np.array([self.scores(stage, *row) for row in features.tolist()])

        codes = [LABELS.codes.get(label, ROOT) for label in STAGES[stage]]
        constraints = LevelConstraints(np.array(codes, np.int32), stage == 1, self.most_unaries)
        return Stage(constraints, describe, score)


def searched(chunkers, length, brackets, expected, costs):
    """Each tree that the real search finds, with its log probability."""
    starts = np.array([0, length])
    tables = [
        BracketTable.of([own], starts, LABELS)
        for own in (brackets.required, brackets.forbidden, expected)
    ]
    tokens = Tokens.undescribed(starts, np.full(length, LABELS.codes["NN"], np.int32))
    rules = head_table(default_head_rules(), LABELS)
    beam = Beam.of_stages([chunkers.stage(0), chunkers.stage(1)], rules, 1000, np.inf)
    found = beam.search(token_rows(tokens, np.arange(1)), 10**6, GivenSpans(*tables, False, costs))
    trees = {}
    for score, first, end in zip(found.scores, found.starts, found.starts[1:], strict=False):
        rows = found.phrases[first:end, [LABEL, START, LAST]].tolist()
        trees[tuple(Span(LABELS.names[code], start, last + 1) for code, start, last in rows)] = (
            score
        )
    return trees


class BruteForce:
    """Follows every choice at every level, by the rules as the decoder's header states them."""

    def __init__(self, chunkers, brackets, expected, costs):
        self.chunkers = chunkers
        self.brackets = brackets
        self.expected = expected
        self.costs = costs

    def trees(self, length):
        """Each tree with the log of the summed probability of the ways to it."""
        ways = defaultdict(list)
        row = tuple(Item(at, at + 1, ()) for at in range(length))
        agenda = [(0, row, (), self.brackets.required, 0.0)]
        steps = cache(lambda *state: list(self.steps(*state)))
        while agenda:
            stage, row, spans, owed, so_far = agenda.pop()
            for path, score in steps(stage, row, owed):
                if path and path[0][0] == "TOP":
                    ways[tuple(sorted(spans, key=lambda s: (s.start, -s.end)))].append(
                        so_far + score
                    )
                    continue
                above, made, still_owed = list(row), [], list(owed)
                for label, first, end in reversed(path):
                    below = row[first].stack if end == first + 1 else ()
                    item = Item(row[first].start, row[end - 1].end, (*below, label))
                    above[first:end] = [item]
                    made.append(Span(label, item.start, item.end))
                    here = [b for b in owed if (b.start, b.end) == (item.start, item.end)]
                    if here and here[-1].label in (None, label):
                        still_owed.remove(here[-1])
                agenda.append((1, tuple(above), (*made, *spans), tuple(still_owed), so_far + score))
        return {spans: logsumexp(scores) for spans, scores in ways.items()}

    def paths(self, stage, row, first=0):
        """Every set of brackets, as (label, first item, end), that the plain search allows."""
        if first == len(row):
            yield ()
            return
        yield from self.paths(stage, row, first + 1)
        for end in range(first + 1, len(row) + 1):
            for label in STAGES[stage]:
                is_full = end == first + 1 and len(row[first].stack) >= self.chunkers.most_unaries
                if end - first == len(row) if label == "TOP" else not is_full:
                    for rest in self.paths(stage, row, end):
                        yield ((label, first, end), *rest)

    def steps(self, stage, row, owed):
        labels = STAGES[stage]
        codes = [LABELS.codes[item.stack[-1] if item.stack else "NN"] for item in row]
        scores = [
            self.chunkers.scores(stage, item.start, item.end - 1, code, len(row)).astype(float)
            for item, code in zip(row, codes, strict=True)
        ]
        outside = [own[-1] for own in scores]

        def item_scores(label, first, end):
            roles = [3] if end == first + 1 else [0, *[1] * (end - first - 2), 2]
            column = labels.index(label)
            return [scores[at][role * len(labels) + column] for at, role in enumerate(roles, first)]

        def total(path, bracket_score):
            held = {at for _, first, end in path for at in range(first, end)}
            loose = sum(outside[at] for at in range(len(row)) if at not in held)
            return loose + sum(bracket_score(*bracket) for bracket in path)

        def own_score(*bracket):
            return sum(item_scores(*bracket))

        def tokens(label, first, end):
            return GivenBracket(label, row[first].start, row[end - 1].end)

        def is_blocked(*bracket):
            own = tokens(*bracket)
            walled = any(own.start < edge < own.end for b in owed for edge in (b.start, b.end))
            banned = {own, own._replace(label=None)} & set(self.brackets.forbidden)
            return walled or (bool(banned) and own.label != "TOP")

        paths = list(self.paths(stage, row))
        totals = [total(path, own_score) for path in paths]
        for label, first, end in paths[np.argmax(totals)]:  # rule 5
            if is_blocked(label, first, end):
                for at, score in enumerate(item_scores(label, first, end), first):
                    outside[at] = max(outside[at], score - self.costs.waiting / (end - first))

        # Each due bracket, by its items, with the labels that this level could give it.
        due = {}
        for number, bracket in enumerate(owed):
            if not any(inner.start < bracket.end for inner in owed[number + 1 :]):
                first = [item.start for item in row].index(bracket.start)
                end = [item.end for item in row].index(bracket.end) + 1
                phrases = [x for x in labels if x != "TOP" and not is_blocked(x, first, end)]
                due[first, end] = [x for x in phrases if bracket.label in (None, x)], phrases

        def is_allowed(label, first, end):
            stack = row[first].stack if end == first + 1 else ()
            if is_blocked(label, first, end) or stack[-1:] == (label,):
                return False
            if label == "TOP":
                return not owed
            is_other = (first, end) in due and label not in due[first, end][0]
            return not (is_other and len(stack) + 2 > self.chunkers.most_unaries)

        def ruled_score(label, first, end):
            score = own_score(label, first, end)
            closers, phrases = due.get((first, end), ((), ()))
            if label in closers:  # rule 4
                others = [own_score(x, first, end) for x in phrases if x not in closers]
                least = max([sum(outside[first:end]), *others]) - self.costs.closing
                if end == first + 1 and row[first].stack:
                    least = FLOOR
                score += max(least - max(own_score(x, first, end) for x in closers), 0)
            is_new = label != "TOP" and tokens(label, first, end) not in self.expected
            return score - is_new * self.costs.new_phrase  # rule 6

        for path in paths:
            acts = all(
                any(first <= bracket[1] < end for bracket in path)
                for (first, end), (closers, _) in due.items()
                if closers
            )
            if acts and (path or stage == 0) and all(is_allowed(*bracket) for bracket in path):
                yield path, total(path, ruled_score) - logsumexp(totals)


@st.composite
def cases(draw):
    # These sizes keep every analysis within a beam of 1,000.
    length, most_unaries = draw(st.sampled_from([(1, 2), (2, 2), (3, 1), (3, 1)]))
    places = st.sampled_from(list(combinations(range(length + 1), 2)))
    brackets = st.builds(
        lambda x, p: GivenBracket(x, *p), st.sampled_from(["NP", "VP", None]), places
    )
    required = draw(st.lists(brackets, max_size=3))
    forbidden = draw(st.lists(brackets, max_size=2))
    try:
        checked = given_brackets("abc"[:length], required, forbidden)
        BracketLabels(["NP"], ["NP", "VP"]).check(checked, "abc", chunks_only=False)
    except InputError:
        assume(False)
    stacks = [(b.start, b.end) for b in checked.required]
    assume(all(stacks.count(place) <= most_unaries for place in stacks))
    expected = [b for b in draw(st.lists(brackets, max_size=3, unique=True)) if b.label]
    return Chunkers(draw(st.integers(0, 10**6)), most_unaries), length, checked, expected


@settings(max_examples=20)
@given(cases(), st.sampled_from([Costs(4.0, 3.0, 6.0), Costs(0.5, 0.5, 1.0)]))
def test_it_finds_the_trees_and_scores_of_a_brute_force_search(case, costs):
    chunkers, length, brackets, expected = case
    ours = searched(chunkers, length, brackets, expected, costs)
    plain = BruteForce(chunkers, brackets, expected, costs).trees(length)
    assert ours == pytest.approx(plain, abs=2e-3)


def has_only_base_chunks(spans):
    """Whether each phrase that holds only words has a label of the base, as in a treebank."""
    return all(
        level or span.label in STAGES[0] for span, level in zip(spans, levels(spans), strict=True)
    )


@settings(max_examples=12)
@given(cases())
def test_it_finds_every_tree_that_obeys_and_no_other(case):
    """The rules on the order in which brackets are made lose no tree."""
    chunkers, length, brackets, _ = case
    costs = Costs(NO_ALLOWANCE, NO_ALLOWANCE, 0.0)
    every = BruteForce(chunkers, given_brackets("abc"), [], costs).trees(length)
    ours = searched(chunkers, length, brackets, [], costs)
    obeying = {spans for spans in every if brackets.hold_in(spans)}
    assert {spans for spans in obeying if has_only_base_chunks(spans)} <= ours.keys() <= obeying
    assert all(ours[spans] <= every[spans] + 2e-3 for spans in ours)
