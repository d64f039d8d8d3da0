import pytest

from chunkparse.formats.text.files import InputOptions, sentences_in


@pytest.fixture
def read(tmp_path):
    """Gives a file's sentences, with | between them. A warning fails the test, unless asked for."""

    def sentences(name, data, lines=False, **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        given = InputOptions(**{"notify": pytest.fail, **options})
        found = list(sentences_in([tmp_path / name], given))
        return [s.line for s in found] if lines else " | ".join(" ".join(s.tokens) for s in found)

    return sentences


@pytest.fixture
def found(tmp_path):
    """Gives a file's sentences as objects. What is said of it goes to `found.told`."""

    def sentences(name, data, **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        sentences.told = []
        given = InputOptions(notify=sentences.told.append, **options)
        return list(sentences_in([tmp_path / name], given))

    return sentences
