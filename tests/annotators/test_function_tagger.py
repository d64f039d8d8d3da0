import copyreg
import json
import pickle
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given

import chunkparse
from chunkparse import ChunkparseError, Span, Tree
from chunkparse.annotators import function_tagger
from chunkparse.annotators.function_tagger import train_function_tagger
from chunkparse.annotators.relatives import PhraseDescriber
from chunkparse.formats.treebanks.brackets import read_brackets
from chunkparse.models.model import from_bytes, to_bytes
from chunkparse.support.state import StateReader
from chunkparse.tagging.spelling import string_hash
from chunkparse.trees.heads import default_head_rules
from chunkparse.trees.normalise import normalise
from chunkparse.trees.span import make_spans, parents
from chunkparse.trees.tree import Source
from chunkparse.workers.calls import pack
from tests.strategies import trees as any_tree

SENTENCE = "The baker waited in the shop."


def read(text):
    return [normalise(tree) for tree in read_brackets(text, "given.mrg")]


def annotated(tree):
    """Subjects get SBJ, and phrases that start with "in" get two tags."""

    def tags(span, above):
        if span.label == "NP" and tree.spans[above].label == "S":
            return ("SBJ",)
        return ("LOC", "CLR") if (span.label, tree.tokens[span.start]) == ("PP", "in") else ()

    pairs = zip(tree.spans, parents(tree.spans), strict=True)
    return replace(tree, spans=tuple(replace(s, function_tags=tags(s, p)) for s, p in pairs))


@pytest.fixture(scope="module")
def gold(demo_trees):
    return list(map(annotated, demo_trees))


@pytest.fixture(scope="module")
def model(paper, gold):
    return replace(paper, function_tagger=train_function_tagger(gold))


@pytest.mark.parametrize(
    ("label", "tags"),
    [
        ("NP-SBJ-1", ("SBJ",)),
        ("NP=2", ()),
        ("NP-SBJ=1-3", ("SBJ",)),
        ("NP-12-OB1", ("OB1",)),
        ("PP-LOC-PRD-LOC", ("LOC", "PRD")),
        ("ADVP|PRT", ()),
        ("-LRB-", ()),
    ],
)
def test_reading_sets_them_aside_and_changes_nothing_else(label, tags):
    (tree,) = read(f"(S ({label} (NN rain)) (VBD fell))")
    (plain,) = read(f"(S ({tree.spans[1].label} (NN rain)) (VBD fell))")
    assert tree.spans[1].function_tags == tree.phrases()[1].function_tags == tags
    assert (tree, hash(tree), str(tree)) == (plain, hash(plain), str(plain))
    shown = tree.with_function_tags()
    copies = [normalise(tree), pickle.loads(pickle.dumps(tree)), pickle.loads(pack(tree))]
    for copy in [*copies, Tree.from_nltk(shown.to_nltk()), *read(str(shown))]:
        assert copy == tree and copy.spans[1].function_tags == tags


def test_spans_from_older_pickles_and_from_columns_have_none():
    class Released:
        def __reduce__(self):
            return copyreg._reconstructor, (Span, object, None), ["NP", 0, 1, 0, 0.5]

    for span in (pickle.loads(pickle.dumps(Released())), *make_spans(["NP"], [0], [1], [0], [0.5])):
        assert (span, span.confidence, span.function_tags) == (Span("NP", 0, 1), 0.5, ())


def test_columns_name_the_relatives():
    (tree,) = read(
        "(S (NP (PRP We)) (VP (MD will) (VP (VB sail) (PP (IN at) (NP (DT the) (NN dawn))))))"
    )
    wanted = {  # of the subject, and of the PP
        "parent_word": ("will", "sail"),
        "governor_word": ("sail", "sail"),
        "start_word": ("we", "at"),
        "end_tag": ("PRP", "NN"),
        "parent_rule": ("S NP VP", "VP VB PP"),
    }
    describer = PhraseDescriber(default_head_rules())
    table = describer.table([tree, tree], [*wanted, "complement_word"]).view("uint32")
    assert (table[:, :6] == table[:, 6:]).all()
    assert table[:-1, [1, 4]].tolist() == [list(map(string_hash, v)) for v in wanted.values()]
    assert table[-1, 4] == string_hash("dawn")


def test_it_learns_them_and_changes_no_bracket(model, demo):
    test = [annotated(tree) for tree in chunkparse.read_treebank(demo / "test.mrg")]
    parsed = list(model.parse_many(test, function_tags=True))
    assert parsed == list(model.parse_many(test))
    assert chunkparse.score(test, parsed).function_tags["f1"] > 95
    assert chunkparse.score(test, model.parse_many(test)).function_tags is None


def test_every_way_of_parsing_gives_them_if_asked(model):
    tree = model.parse(SENTENCE, function_tags=True)
    assert "(NP-SBJ (DT The)" in str(tree) and "(PP-LOC-CLR (IN in)" in str(tree)
    assert "SBJ" not in str(model.parse(SENTENCE))
    assert tree.phrases("NP")[0].function_tags == ("SBJ",)
    others = [
        *model.kbest(SENTENCE, 1, function_tags=True),
        *model.parse_many([SENTENCE], jobs=2, beam=2, function_tags=True),
        *model.parse_text(SENTENCE, function_tags=True),
        *model.add_function_tags([model.parse(SENTENCE).to_nltk()]),
        from_bytes(to_bytes(model)).parse(SENTENCE, function_tags=True),
    ]
    assert list(map(str, others)) == [str(tree)] * 5
    assert not model.parse("", function_tags=True).tokens


@given(any_tree())
def test_any_tree_is_tagged_alike_alone_and_in_a_batch(model, gold, tree):
    (alone,) = model.add_function_tags([tree])
    together = list(model.add_function_tags([gold[0], Tree((), ()), tree]))
    assert alone == tree and str(alone) == str(together[2])


def test_only_models_that_have_them_store_them(paper, model, tmp_path):
    for each, stored in ((paper, False), (model, True)):
        each.save(tmp_path / "m")
        manifest = json.loads(zipfile.ZipFile(tmp_path / "m").read("manifest.json"))
        assert ("function_tagger" in manifest) == stored
    assert "baker" not in json.dumps(manifest["function_tagger"])


@pytest.mark.parametrize(
    "damage", [{"tag_sets": [""]}, {"labels": []}, {"heads": ""}, {"features": 'features=["bias"]'}]
)
def test_a_damaged_tagger_is_refused(model, damage):
    with pytest.raises(ChunkparseError):
        function_tagger.load_part(StateReader(model.function_tagger.state() | damage), None)


def test_files_without_them_teach_nothing(demo_trees, gold, paper):
    bare = [replace(tree, source=Source("bare.mrg", 1)) for tree in demo_trees]
    tagger = train_function_tagger(bare * 3 + gold[:30])
    (tagged,) = replace(paper, function_tagger=tagger).add_function_tags(gold[:1])
    assert tagged.spans[1].function_tags == ("SBJ",)


def test_orders_are_merged_and_rare_sets_fall_back(monkeypatch):
    monkeypatch.setattr(function_tagger, "_MOST_SETS", 2)
    found = [("B", "A"), ("A", "B"), ("B", "A"), ("C",), ("C",), ("C", "D"), ("D",), ()]
    tag_sets, classes = function_tagger._classes(found)
    assert tag_sets == [(), ("B", "A"), ("C",)] and classes.tolist() == [1, 1, 1, 2, 2, 2, 0, 0]


def test_they_are_scored_on_right_brackets_only():
    gold = read("(S (NP-SBJ (NN a)) (VP (VB b) (PP-LOC-PRD (IN c)) (NP-TMP (NN d))))")
    given = read("(S-TPC (NP-SBJ (NN a)) (VP (VB b) (PP-LOC (IN c)) (ADVP-TMP (NN d))))")
    scores = chunkparse.score(gold, given).function_tags
    assert (scores["gold"], scores["predicted"], scores["matched"]) == (3, 3, 2)
    recalled = {tag: row["recall"] for tag, row in scores["tags"].items()}
    assert recalled == {"LOC": 100, "PRD": 0, "SBJ": 100, "TPC": 0}


def test_the_commands(cli, gold, tmp_path):
    (tmp_path / "gold.mrg").write_text("".join(f"{t.with_function_tags()}\n" for t in gold))
    assert cli("train", "gold.mrg", "--recipe", "viterbi", "--function-tags").status == 0
    assert "function-tags" in cli("info").out
    for form in ("ptb", "json", "pretty", "svg", "html", "latex"):
        assert "NP-SBJ" in cli("parse", "--function-tags", "--format", form, stdin=SENTENCE).out
        assert "SBJ" not in cli("parse", "--format", form, stdin=SENTENCE).out
    line = cli("parse", "--function-tags", "--format", "json", stdin=SENTENCE).out
    subject = json.loads(line)["phrases"][1]
    assert (subject["label"], subject["function_tags"]) == ("NP", ["SBJ"])
    assert "function_tags" not in cli("parse", "--format", "json", stdin=SENTENCE).out
    shown = cli("evaluate", "gold.mrg").out
    assert "Function tag F1" in shown and "By function tag" in shown
    scored = json.loads(cli("score", "gold.mrg", "gold.mrg", "--json").out)
    assert scored["function_tags"]["f1"] == 100


def test_what_has_none_is_refused_with_a_remedy(cli, demo, paper_file, tmp_path):
    untagged = cli("train", demo / "train.mrg", "--function-tags")
    assert untagged.status == 1 and "no phrase of these trees has a function tag" in untagged.err
    grammar = demo.parent / "grammars" / "harbour.pcfg"
    assert "from trees" in cli("train", grammar, "--recipe", "viterbi", "--function-tags").err
    unlearnt = cli("parse", "-m", paper_file, "--function-tags", stdin="")
    assert unlearnt.status == 2 and "Train it with --function-tags" in unlearnt.err
    assert not list(tmp_path.iterdir())
