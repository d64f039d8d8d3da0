import pytest

from chunkparse.formats.text.files import InputOptions, sentences_in


@pytest.mark.parametrize(
    ("mode", "text", "lines"),
    [
        ("text", "\nRain fell. Fog\r\ncame.\n\nSnow.", [2, 2, 5]),
        ("lines", "Rain\n\nFog", [1, 2, 3]),
        ("tagged", "Rain/NN\nFog/NN", [1, 2]),
        ("conll", "Rain\nfell\n\nFog", [1, 4]),
        ("trees", "(S (NN Rain)\n (VBD fell))\n(S (NN Fog))", [1, 3]),
    ],
)
def test_each_sentence_has_its_file_and_line(tmp_path, mode, text, lines):
    (file := tmp_path / "a").write_bytes(text.encode())
    found = [(s.file, s.line) for s in sentences_in([file], InputOptions(mode))]
    assert found == [(str(file), line) for line in lines]


def test_what_windows_and_editors_leave_in_a_folder_is_not_read(tmp_path):
    (tmp_path / "$RECYCLE.BIN").mkdir()
    for name in (
        "~$list.xlsx",
        "Desktop.ini",
        "~WRL0001.tmp",
        "a - Shortcut.lnk",
        "$RECYCLE.BIN/b",
    ):
        (tmp_path / name).write_text("Ann Poe")
    (tmp_path / "~a.txt").write_text("Rain")
    assert [sentence.tokens for sentence in sentences_in([tmp_path])] == [("Rain",)]
