"""What worked with a release still works. Each folder here was written by that release."""

import pickle
from dataclasses import asdict
from pathlib import Path

import pytest

from tests.compatibility import interface, pickles

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))
# Still true, though the code no longer says it in a way that `interface` can read.
IMPLICIT = {
    "chunkparse evaluate --jobs is by default 1",  # none: one core to parse, all to train folds
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.mark.parametrize("part", interface.PARTS, ids=lambda part: part.__name__)
def test_the_released_interface_is_kept(release, part):
    if part is interface.outputs:
        pytest.importorskip("jieba")
    promised = set((release / f"{part.__name__}.txt").read_text("utf-8").splitlines())
    assert promised
    lost = sorted(promised - set(part()) - IMPLICIT)
    assert not lost, "no longer true:\n" + "\n".join(lost)


class AnySystemUnpickler(pickle.Unpickler):
    """The pickles were made on Linux, and Python on Windows refuses to make a `PosixPath`."""

    def find_class(self, module, name):
        return Path if name == "PosixPath" else super().find_class(module, name)


def test_its_pickles_open_and_work(release):
    with (release / "objects.pickle").open("rb") as stream:
        old = AnySystemUnpickler(stream).load()
    new = pickles.objects()
    assert {name: type(old[name]) for name in old} == {name: type(new[name]) for name in old}
    for name in ("treebank", "tree", "phrases", "explanation", "scores"):
        assert old[name] == new[name]
    assert old["scores"].to_dict() == new["scores"].to_dict()
    old_files = asdict(old["treebank"].reading)["files"]
    assert list(map(Path, old_files)) == list(map(Path, new["treebank"].reading.files))
    assert old["model"].parse(pickles.SENTENCE) == new["tree"]
    assert old["parser"].parse_one(pickles.SENTENCE) == new["tree"].to_nltk()
    queries = [["cow", "NN"], ["a", "DT"]]
    assert old["classifier"].predict(queries).tolist() == ["I", "B"]
    assert old["classifier"].kneighbors(queries)[1][0].tolist() == [1, 2, 4]
