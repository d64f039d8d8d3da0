"""Items, their columns, the oracle, the representations and the beam, with no learner."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import Span
from chunkparse.engines.cascade.compression import head_table
from chunkparse.engines.cascade.decoding import beam as search
from chunkparse.engines.cascade.decoding.history import LEVEL
from chunkparse.engines.cascade.decoding.lattice import LevelConstraints
from chunkparse.engines.cascade.decoding.oracle import ROOT, GoldSpans, next_classes
from chunkparse.engines.cascade.decoding.representations import Representation
from chunkparse.engines.cascade.decoding.stage_data import StageData, gold_analyses
from chunkparse.engines.cascade.items import AGE, LABEL, Tokens, token_rows
from chunkparse.engines.cascade.labels import label_vocabulary
from chunkparse.engines.cascade.voting.columns import COLUMNS, RANGES, FeatureExtractor, label_kinds
from chunkparse.learners.sequences import sentence_starts
from chunkparse.tagging.spelling import TagLexicon
from chunkparse.templates.template import parse_template
from chunkparse.trees.heads import default_head_rules
from chunkparse.trees.schemes import chunk_tags
from chunkparse.trees.span import make_spans
from tests.strategies import LABELS, tree, trees

BATCHES = st.lists(trees(), min_size=1, max_size=3)


class World:
    def __init__(self, batch):
        self.labels = label_vocabulary(batch, LABELS)
        self.heads = head_table(default_head_rules(), self.labels)
        self.gold = GoldSpans.of(batch, self.labels)
        tags = self.labels.encode(tag for each in batch for tag in each.tags)
        self.tokens = Tokens(sentence_starts(batch), TagLexicon({}).describe(batch), tags)
        codes = self.labels.encode(LABELS)
        self.base = LevelConstraints(codes, False, 2)
        self.above = LevelConstraints(np.r_[codes, ROOT].astype(np.int32), True, 2)
        self.start = token_rows(self.tokens, np.arange(len(batch)))

    def search(self, base, above, width, most=1):
        # Here an item's features are its scores already.
        stages = (search.Stage(self.base, base, np.copy), search.Stage(self.above, above, np.copy))
        found = search.Beam.of_stages(stages, self.heads, width, np.inf).search(self.start, most)
        made = []
        for sentence, first, end in zip(
            found.sentences, found.starts, found.starts[1:], strict=False
        ):
            at = self.tokens.starts[sentence]
            rows = found.phrases[first:end].tolist()
            made.append(
                tuple(
                    Span(self.labels.names[n], s - at, e + 1 - at, h - at) for s, e, n, h, _ in rows
                )
            )
        return made, found

    def oracle(self, constraints, lead=20):
        eye = np.eye(4 * len(constraints.labels) + 1, dtype=np.float32)
        return lambda row: lead * eye[next_classes(row, self.gold, constraints)]

    def noise(self, constraints, seed):
        random, width = np.random.RandomState(seed), 4 * len(constraints.labels) + 1
        return lambda row: (3 * random.randn(len(row.items), width)).astype(np.float32)


@given(BATCHES, st.sampled_from([1, 3]))
def test_following_the_oracle_rebuilds_the_trees_and_their_heads(batch, width):
    world = World(batch)
    made, _ = world.search(world.oracle(world.base), world.oracle(world.above), width)
    assert made == [each.spans for each in batch]
    for each, spans in zip(batch, made, strict=True):
        assert [s.head for s in spans] == default_head_rules().head_words(each.tags, each.spans)


@given(trees(), st.integers(0, 1000))
def test_after_wrong_base_chunks_the_oracle_makes_every_bracket_that_they_allow(gold, seed):
    world = World([gold])
    (spans,), found = world.search(world.noise(world.base, seed), world.oracle(world.above), 1)
    chunks = [span for span, row in zip(spans, found.phrases, strict=True) if row[LEVEL] == 0]
    closed = {gap for chunk in chunks for gap in range(chunk.start + 1, chunk.end)}
    taken = {(chunk.start, chunk.end) for chunk in chunks}
    allowed = {
        s for s in gold.spans if not {s.start, s.end} & closed and (s.start, s.end) not in taken
    }
    assert allowed <= set(spans) <= set(gold.spans) | set(chunks)


@given(BATCHES, st.integers(0, 1000))
def test_any_scores_end_in_distinct_nested_trees_in_order(batch, seed):
    world = World(batch)
    made, found = world.search(world.noise(world.base, seed), world.noise(world.above, seed), 5, 5)
    for number, each in enumerate(batch):
        own = np.flatnonzero(found.sentences == number)
        assert 1 <= len(own) == len({made[n] for n in own}) <= 5
        assert list(found.scores[own]) == sorted(found.scores[own], reverse=True)
        assert np.exp(found.scores[own]).sum() <= 1.001
        for n in own:
            assert tree(str(type(each)(each.tokens, each.tags, made[n]))).spans == made[n]


def test_a_later_level_undoes_an_early_choice():
    gold = tree("(S (NP (DT a) (NN b)) (VBD c))")
    world, decoy = World([gold]), World([tree("(S (DT a) (VP (NN b) (VBD c)))")])
    decoy.gold.spans[0, 2] = world.labels.codes["VP"]

    def base(row):
        right, wrong = world.oracle(world.base, 10)(row), decoy.oracle(world.base, 10.2)(row)
        return np.maximum(right, wrong)

    def above(row):
        has_decoy = np.add.reduceat(
            row.items[:, LABEL] == world.labels.codes["VP"], row.starts[:-1]
        )
        sure = np.repeat(has_decoy == 0, np.diff(row.starts))
        return world.oracle(world.above)(row) * sure[:, None]

    assert world.search(base, above, 1)[0] != [gold.spans] == world.search(base, above, 8)[0]


@pytest.mark.parametrize("scheme", ["iob1", "iob2", "ioe1", "ioe2"])
@given(batch=BATCHES)
def test_each_representation_has_the_written_tags_and_votes_for_the_same_chunks(scheme, batch):
    world, view = World(batch), Representation(scheme, len(LABELS))
    joint = next_classes(world.start, world.gold, world.base)
    classes = view.classes(joint, world.start.starts)
    written = [chunk_tags(t.base_chunks().spans, len(t.tokens), scheme) for t in batch]
    assert [view.names(LABELS)[n] for n in classes] == [tag for tags in written for tag in tags]
    scores = view.joint_scores(20 * np.eye(view.width)[classes])
    assert scores[range(len(joint)), joint] == pytest.approx(scores.max(axis=1))
    made = search.advance(world.start, joint, world.base, world.heads).items[:, AGE] == 0
    assert made.sum() == sum(len(t.base_chunks().spans) for t in batch)


def test_columns_see_inside_phrases_and_along_the_row():
    gold = tree("(S (NP (PRP We)) (VP (VBD sat) (PP (IN on) (NP (DT the) (NN deck)))) (. .))")
    world = World([gold])
    base = StageData.of(world.start, world.gold, world.base)
    row = gold_analyses(base, world.gold, world.above, world.heads)[1]

    def column(name):
        template = parse_template(f'features = ["{name}[0]"]', "t", COLUMNS)
        codes = FeatureExtractor(template, label_kinds(world.labels.names))(world.tokens, row)[:, 0]
        names = RANGES.get(name, world.labels.names)
        return " ".join(names[code] or "-" for code in codes)

    assert column("tag") == "NP VBD PP ."
    assert column("head_tag") == "PRP VBD IN ."
    assert column("object_tag") == column("last_tag") == column("inner_tag") == "PRP VBD NN ."
    assert (column("first_child"), column("last_child")) == ("PRP - IN -", "PRP - NP -")
    assert (column("verb_left_tag"), column("loose_right_tag")) == ("- - VBD VBD", "VBD . . -")
    assert (column("age"), column("length"), column("after")) == ("1 2+ 0 2+", "1 1 3 1", "3 2 1 0")


def test_spans_made_in_bulk_are_ordinary_spans():
    (span,) = make_spans(["NP"], [1], [3], [2], [0.5])
    assert (span, span.head, span.confidence) == (Span("NP", 1, 3), 2, 0.5)
