import pytest

import chunkparse


@pytest.fixture(scope="session")
def nvn():
    return chunkparse.train(recipe="nvn")


@pytest.fixture(scope="session")
def nvn_file(nvn, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "zh.model"
    nvn.save(path)
    return path
