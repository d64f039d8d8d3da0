import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import chunkparse
from chunkparse import ChunkparseError
from chunkparse.models import archive

RELEASED = sorted(Path(__file__).with_name("released").rglob("*.model"))
SENTENCE = "The old cook said that a boat was waiting in the fog ."


def rewritten(source, target, change):
    """A copy of a model file, with `change` applied to its entries."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        entries = {name: old.read(name) for name in old.namelist()}
        change(entries)
        for name, data in entries.items():
            new.writestr(name, data)
    return target


def saved(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def test_round_trip(paper, paper_file, demo_trees, tmp_path):
    loaded = chunkparse.load(paper_file)
    sentences = [tree.tokens[::-1] for tree in demo_trees]
    assert list(loaded.parse_many(sentences)) == list(paper.parse_many(sentences))
    loaded.save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == paper_file.read_bytes()


def test_the_same_data_gives_the_same_bytes_on_any_number_of_threads(demo_trees, tmp_path):
    for jobs in (1, 2):
        chunkparse.train(demo_trees, "paper", jobs=jobs).save(tmp_path / str(jobs))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_model_needs_none_of_the_files_that_it_was_made_from(demo_trees, tmp_path):
    template = tmp_path / "mine.toml"
    template.write_text('features = ["tag[-1..1]"]')
    chunkparse.train(demo_trees, "paper", {"levels.features": template}).save(tmp_path / "m")
    template.unlink()
    assert len(chunkparse.load(tmp_path / "m").engine.levels.template.features) == 3
    assert str(tmp_path) not in zipfile.ZipFile(tmp_path / "m").read(archive.MANIFEST).decode()


def test_an_interrupted_save_leaves_the_earlier_model(paper, tmp_path, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    (tmp_path / "m").write_bytes(b"earlier")
    monkeypatch.setattr(np, "save", interrupt)
    with pytest.raises(KeyboardInterrupt):
        paper.save(tmp_path / "m")
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("m", b"earlier")]


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_released_models_still_parse_as_they_did(path):
    expected = path.with_suffix(".parses").read_text("utf-8").splitlines()
    sentences = [tree.tokens for tree in chunkparse.read_treebank(path.with_suffix(".parses"))]
    model = chunkparse.load(path)
    parses = model.parse_many(sentences, function_tags=model.function_tagger is not None)
    assert list(map(str, parses)) == expected


def test_every_engine_has_a_released_model():
    from chunkparse.models.engines import ENGINES

    assert {archive.read_archive(path)["recipe"]["engine"] for path in RELEASED} == set(ENGINES)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_model_is_whole_after_it_is_saved_in_the_current_format(path, tmp_path):
    old = chunkparse.load(path)
    old.save(tmp_path / "m")
    sentences = [tree.tokens for tree in chunkparse.read_treebank(path.with_suffix(".parses"))]
    again = chunkparse.load(tmp_path / "m")
    assert list(again.parse_many(sentences)) == list(old.parse_many(sentences))
    assert again.recipe.config.settings == old.recipe.config.settings


def test_foreign_cut_off_and_newer_files_are_refused(paper_file, tmp_path):
    def newer(entries):
        manifest = json.loads(entries[archive.MANIFEST]) | {"format_version": 99}
        entries[archive.MANIFEST] = json.dumps(manifest)

    (tmp_path / "text").write_text("(S (NN a))")
    (tmp_path / "cut").write_bytes(paper_file.read_bytes()[:5000])
    for path, message in [
        (tmp_path / "text", "not a chunkparse model"),
        (rewritten(paper_file, tmp_path / "zip", dict.clear), "not a chunkparse model"),
        (tmp_path / "cut", "cut off or damaged"),
        (rewritten(paper_file, tmp_path / "new", newer), "version 99.*Upgrade"),
        (tmp_path / "absent", "cannot be read"),
    ]:
        with pytest.raises(ChunkparseError, match=f"{path.name}: .*{message}"):
            chunkparse.load(path)


@pytest.mark.parametrize(
    "change",
    [
        lambda array: array + 1000,
        lambda array: array - 1000,
        lambda array: array[:, 1:],
        lambda array: array.astype(float),
        lambda array: array.astype(object),
    ],
)
def test_arrays_that_a_kernel_would_overrun_are_refused(paper_file, tmp_path, change):
    def edit(entries):
        name = "engine/base/first_pass/classes.npy"
        entries[name] = saved(change(np.load(io.BytesIO(entries[name]))))

    with pytest.raises(ChunkparseError, match="damaged"):
        chunkparse.load(rewritten(paper_file, tmp_path / "m", edit))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}-{path.stem}")
@given(data=st.data())
def test_an_edited_model_is_refused_or_works(path, tmp_path, data):
    def edit(entries):
        name = data.draw(st.just(archive.MANIFEST) | st.sampled_from(sorted(entries)))
        if name != archive.MANIFEST:
            array = np.load(io.BytesIO(entries[name]))
            fill = np.array(data.draw(st.sampled_from([0, 1, -1, 2**15 - 1]))).astype(array.dtype)
            edits = [array[1:], array[..., 1:], array[::-1], np.full_like(array, fill)]
            entries[name] = saved(edits[data.draw(st.integers(0, 3))])
            return
        node = manifest = json.loads(entries[name])
        while True:
            key = data.draw(st.sampled_from(list(node if type(node) is dict else range(len(node)))))
            if (
                not node[key]
                or type(node[key]) not in (dict, list)
                or not data.draw(st.integers(0, 5))
            ):
                break
            node = node[key]
        node[key] = data.draw(st.sampled_from([None, 0, -1, 10**30, "", "x", [], {}, [[]], 1.5]))
        entries[name] = json.dumps(manifest)

    try:
        model = chunkparse.load(rewritten(path, tmp_path / "m", edit))
    except ChunkparseError as error:
        assert str(tmp_path / "m") in str(error)
    else:
        assert model.parse(SENTENCE.split()).tokens == tuple(SENTENCE.split())


@pytest.mark.parametrize(("large", "packed"), [(1 << 20, False), (1 << 17, True)])
def test_what_packs_poorly_is_packed_only_in_a_large_model(large, packed, tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_LARGE", large)
    points = np.random.RandomState(0).randint(-16, 16, 1 << 18).astype(np.int8)
    archive.write_archive(tmp_path / "m", {"points": points})
    assert ((tmp_path / "m").stat().st_size < points.nbytes) == packed
    assert np.array_equal(archive.read_archive(tmp_path / "m")["points"], points)


def test_a_released_model_keeps_its_language_its_segmenter_and_its_lemmatiser():
    model = chunkparse.load(Path(__file__).parent / "released/3/paper.model")
    first, second = model.parse_text(
        "L'ami chantait l'air. Le marin aimait les villes.", lemmas=True
    )
    assert model.language == "fr"
    assert first.tokens == ("L'", "ami", "chantait", "l'", "air", ".")
    assert (first.lemmas[2], second.lemmas[4]) == ("chanter", "ville")
