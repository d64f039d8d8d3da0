import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.encoder.pretrained.folder import read_pretrained
from chunkparse.encoder.splitters import SPECIAL_PIECES, VocabularySplitter
from chunkparse.encoder.word_pieces import WordPieces
from chunkparse.engines.cascade.compression import head_rules, head_table
from chunkparse.engines.cascade.neural import batching, training
from chunkparse.engines.cascade.neural.inventory import Inventory
from chunkparse.engines.cascade.neural.schedule import chosen_settings
from chunkparse.engines.cascade.neural.start import starting_weights
from chunkparse.models.archive import read_archive, write_archive
from chunkparse.models.model import row_of, to_bytes
from chunkparse.models.recipes import read_recipe
from chunkparse.support.state import StateReader
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.batch import Batch
from chunkparse.trees.parse_options import ParseOptions
from chunkparse.trees.tree import Sentence
from tests.strategies import assert_well_formed, tree
from tests.tiny_bert import LAYERS
from training.english_builds.span_probabilities import span_probabilities

SHORT = {"neural.epochs": 1, "neural.batch": 60}


@pytest.fixture(scope="module")
def model(neural_file):
    return chunkparse.load(neural_file)


def test_it_learns_the_demo_from_a_random_encoder(cli, demo, demo_trees, tiny_bert, tmp_path):
    settings = ("--set", f"encoder={tiny_bert}", "--set", "neural.batch=100")
    rates = ("--set", "neural.encoder_rate=0.003", "--set", "neural.head_rate=0.003")
    assert (
        cli("train", demo / "train.mrg", "--recipe", "neural", *settings, *rates, "-j", 1).status
        == 0
    )
    assert [path.name for path in tmp_path.iterdir()] == ["chunkparse.model"]
    trained = chunkparse.load("chunkparse.model")
    assert trained.recipe.config.settings.encoder == "tiny"
    assert chunkparse.score(demo_trees, trained.parse_many(t.tokens for t in demo_trees)).f1 > 85


def test_an_interrupted_run_goes_on_to_the_same_model(
    demo_trees, tiny_bert, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr("chunkparse.engines.cascade.neural.steps.CHECKPOINT_SECONDS", 0)
    totals = []

    def train(trees=demo_trees[:20], stop=None, **options):
        def progress(stage, done, total):
            totals.append(total)
            if done == stop:
                raise KeyboardInterrupt

        settings = SHORT | {"encoder": tiny_bert}
        return chunkparse.train(trees, "neural", settings, jobs=1, progress=progress, **options)

    checkpoint = tmp_path / "checkpoint"
    with pytest.raises(KeyboardInterrupt):
        train(stop=2, checkpoint=checkpoint)
    steps = totals[0]
    resumed = train(checkpoint=checkpoint)
    assert totals[-1] == steps - 2
    assert f"resumes from {checkpoint}, at step 2 of" in caplog.text
    assert to_bytes(resumed) == to_bytes(train())
    with pytest.raises(ChunkparseError, match="from other trees or settings"):
        train(demo_trees[:19], checkpoint=checkpoint)
    checkpoint.write_bytes(checkpoint.read_bytes()[:999])
    with pytest.raises(ChunkparseError, match=r"damaged one\. Delete it"):
        train(checkpoint=checkpoint)


@pytest.mark.parametrize(("layers", "kept"), [(1, 1), (99, LAYERS)])
def test_it_keeps_so_many_layers(demo_trees, neural_file, tmp_path, layers, kept):
    settings = SHORT | {"encoder": neural_file, "neural.layers": layers}
    chunkparse.train(demo_trees[:5], "neural", settings, jobs=1).save(tmp_path / "m")
    weights = (opened := chunkparse.load(tmp_path / "m")).engine.encoder_weights
    assert (
        weights.layers
        == kept
        == sum(name.endswith("attention_output.bias") for name in weights.arrays)
    )
    assert_well_formed(opened.parse(["Dogs", "bark"]), ("Dogs", "bark"))


@pytest.mark.parametrize("rank", [0, 2])
def test_frozen_layers_stay_and_adapters_change_a_matrix_by_their_rank(demo_trees, tiny_bert, rank):
    changes = SHORT | {"neural.frozen_layers": 1, "neural.adapter_rank": rank}
    config = read_recipe("neural", changes | {"neural.precision": "float32"}).config
    trees, inventory = demo_trees[:9], Inventory.of(demo_trees[:9])
    start, heads = starting_weights(tiny_bert, inventory, 1)
    table = head_table(head_rules(config), inventory.labels)
    trainer = training.NeuralTrainer(trees, inventory, table, start, config.settings)
    tuned, _ = trainer.tuned(heads, np.ones(9, bool), TrainingContext())
    after = start.with_changes(tuned).arrays
    moved = {name: array - start.arrays[name] for name, array in after.items()}
    assert {name.split(".")[0] for name in moved if moved[name].any()} == {"1", "boundary"}
    found = np.linalg.matrix_rank(moved["1.ffn_in.matrix"], 1e-6)
    assert found == rank if rank else found > 20


def test_auto_follows_the_encoder_and_the_treebank_and_yields_to_a_number(tiny_bert):
    small = read_pretrained(tiny_bert, 1)
    cased = WordPieces(VocabularySplitter([*SPECIAL_PIECES, "A", "a"], False, False))
    large = replace(small, layers=12, word_pieces=cased, arrays={"positions": np.zeros((1, 768))})

    def chosen(encoder, words, **given):
        settings = read_recipe("neural", {"neural": given}).config.settings.neural
        found = chosen_settings(settings, encoder, words)
        return found.epochs, found.encoder_rate, found.frozen_layers

    assert chosen(small, 500) == chosen(small, 80_000) == (6, 0.0002, 0)
    assert chosen(large, 1_000_000) == (3, 0.0001, 4)
    assert chosen(replace(large, word_pieces=small.word_pieces), 80_000)[2] == 0
    assert chosen(large, 500, epochs=2, encoder_rate=0, frozen_layers=0) == (2, 0, 0)
    with pytest.raises(ChunkparseError, match="must be a whole number, or auto"):
        chosen(small, 1, epochs="many")


@pytest.mark.parametrize("precision", ["float32", "bfloat16"])
def test_it_trains_on_chunks_and_trees_in_either_precision(demo_trees, neural_file, precision):
    settings = SHORT | {"encoder": neural_file, "neural.precision": precision}
    for trees in (demo_trees[:4], [each.base_chunks() for each in demo_trees[:4]]):
        parsed = chunkparse.train(trees, "neural", settings, jobs=1).parse(trees[0].tokens)
        assert (parsed, parsed.chunked) == (trees[0], trees[0].chunked)


def test_heads_carry_over_by_name(model, demo_trees):
    old, new = model.engine.network, Inventory.of(demo_trees[:5])
    _, heads = starting_weights(StateReader(model.engine.state()), new, 1)
    ours, theirs = (i.labels.decode(i.span_labels).index("VP") for i in (new, old.inventory))
    assert np.array_equal(
        heads["spans.output.matrix"][ours], old.output_layers.arrays["spans.output.matrix"][theirs]
    )


def test_copies_of_held_out_sentences_are_not_trained_on(demo_trees):
    trees = [chunkparse.Tree((str(n % 400),), ("CD",)) for n in range(600)]
    held, included = batching.held_out(trees, 100)
    assert len(held) == 20 and held.min() >= 100
    assert {trees[n] for n in held} == {
        tree for tree, kept in zip(trees, included, strict=True) if not kept
    }
    assert (~included).sum() > len(held)


def test_a_tree_depends_neither_on_its_batch_nor_on_jobs(model, demo_trees):
    def facts(trees):
        return [(t, t.score, [span.confidence for span in t.spans]) for t in trees]

    sentences = [tree.tokens for tree in demo_trees]
    alone = facts(map(model.parse, sentences))
    assert facts(model.parse_many(sentences * 5, jobs=2)) == alone * 5


def test_kbest_given_tags_and_sentences_past_the_encoders_length(model, demo_trees):
    ranked = model.kbest(demo_trees[0].tokens, 5)
    assert len(set(ranked)) == 5
    assert [t.score for t in ranked] == sorted((t.score for t in ranked), reverse=True)
    assert model.parse([("Rain", "NEW"), ("fell", "NN")]).tags == ("NEW", "NN")
    tokens = ("the", "東京", "x" * 900, ",") * 70
    for parsed in model.parse(tokens), model.chunk(tokens):
        assert_well_formed(parsed, tokens)


def test_explain_has_the_keys_that_linear_has(cli, neural_file):
    found = []
    for file in neural_file, neural_file.with_name("linear.model"):
        answer = json.loads(cli("explain", "--json", "-m", file, stdin="The ferry left.").out)
        found.append(
            (set(answer), set(answer["phrases"][0]), set(answer["phrases"][0]["features"][0]))
        )
    assert found[0] == found[1]


def test_parsing_needs_neither_torch_nor_onnx_and_leaves_no_telemetry(neural_file, tmp_path):
    program = (
        "import sys, chunkparse; sys.modules.update(torch=None, onnx=None, safetensors=None);"
        "print(chunkparse.load(sys.argv[1]).parse('Rain fell.').tokens)"
    )
    names = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    environment = {name: value for name, value in os.environ.items() if not name.startswith("ORT_")}
    command = [sys.executable, "-c", program, neural_file]
    output = subprocess.check_output(command, text=True, env=environment | names)
    assert not list(tmp_path.rglob("*onnxruntime*"))
    assert output == "('Rain', 'fell', '.')\n"


def test_a_missing_extra_and_a_missing_encoder_are_named(demo_trees, neural_file, monkeypatch):
    with pytest.raises(ChunkparseError, match="no/such/bert: there is no such encoder"):
        chunkparse.train(demo_trees, "neural", {"encoder": "no/such/bert"})
    with pytest.raises(ChunkparseError, match=r"linear\.model has no encoder"):
        chunkparse.train(demo_trees, "neural", {"encoder": neural_file.with_name("linear.model")})
    monkeypatch.setattr("chunkparse.engines.cascade.neural.engine.find_spec", lambda name: None)
    with pytest.raises(ChunkparseError, match="extra 'neural'"):
        chunkparse.train(demo_trees, "neural")


@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("encoder/attention_heads", lambda _: 5),
        ("encoder/layers", lambda _: 3),
        ("encoder/positions", lambda array: array[:9]),
        ("encoder/words/int8_values", lambda array: array[1:]),
        ("encoder/0.attention_output.matrix/scales", lambda array: array * np.inf),
        ("encoder/word_pieces/vocabulary", lambda pieces: [p.lower() for p in pieces]),
        ("heads/1.symbols", lambda array: array[1:]),
        ("heads/spans.output.bias", lambda array: array * np.nan),
        ("tags", lambda array: array + 1000),
        ("calibrations", lambda parts: parts[1:]),
    ],
)
def test_a_damaged_model_is_refused(neural_file, tmp_path, path, change):
    state = read_archive(neural_file)
    *parts, last = path.split("/")
    place = state["engine"]
    for part in parts:
        place = place[part]
    place[last] = change(place[last])
    write_archive(tmp_path / "m", state)
    with pytest.raises(ChunkparseError, match="damaged"):
        chunkparse.load(tmp_path / "m")


def test_another_script_and_overlong_trees_get_warnings(neural_file):
    trees = [tree("(S (NP (NN ฝน)) (VP (VB ตก)))"), tree(f"(S {'(NN ฝน)' * 11})")]
    settings = SHORT | {"encoder": neural_file, "search.max_length": 10, "heads": "collins"}
    with pytest.warns(UserWarning) as caught:
        chunkparse.train(trees, "neural", settings, jobs=1)
    told = " ".join(str(warning.message) for warning in caught)
    assert "cannot spell 100%" in told and "left out 1 of 2 trees" in told


def test_the_encoders_own_file_is_not_overwritten(cli, demo, neural_file):
    shutil.copy(neural_file, "chunkparse.model")
    result = cli("train", demo / "train.mrg", "--set", "encoder=chunkparse.model")
    assert (result.status, "is also an input" in result.err) == (2, True)


def test_a_teachers_span_probabilities_favour_its_own_phrases():
    teacher = chunkparse.load("english")
    sentences = [Sentence(tuple(s.split())) for s in ("Rain fell .", "The old cook left the bay .")]
    batch = row_of(teacher).run(Batch(sentences, ParseOptions()))
    for (own,), listed in zip(batch.ranked, span_probabilities(teacher.engine, batch), strict=True):
        likely = {(label, start, end) for label, start, end, chance in listed if chance > 0.5}
        assert likely == {(span.label, span.start, span.end) for span in own.spans}


def test_it_learns_the_penn_sample_under_labels_that_its_start_has_never_seen(corpora):
    """With the usual labels, the bundled model's heads would reach the floor with no training."""
    trees = [
        replace(t, spans=tuple(replace(s, label=s.label.replace("VP", "VG")) for s in t.spans))
        for t in chunkparse.read_treebank(corpora / "ptb-sample/train")
    ]
    settings = {"neural.epochs": 1, "neural.batch": 240, "heads": "collins"}
    model, test = chunkparse.train(trees[:1000], "neural", settings, jobs=1), trees[-200:]
    assert chunkparse.score(test, model.parse_many(t.tokens for t in test)).f1 >= 92.7
