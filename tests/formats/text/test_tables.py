import csv
import io
import itertools
import json
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chunkparse import ChunkparseError
from chunkparse.formats.io.streaming import TextPiece
from chunkparse.formats.text.files import InputOptions, sentences_in
from chunkparse.formats.text.tables import json_values
from chunkparse.formats.text.tables.columns import ColumnChoice
from chunkparse.formats.text.tables.delimited import read_delimited
from chunkparse.formats.text.tables.json_lines import read_json_lines

RAIN, FOG = "Rain fell all day.", "The fog came in."
BOTH = [(1, "Rain fell all day ."), (2, "The fog came in .")]


@pytest.fixture
def read(tmp_path):
    def rows(name, text, **options):
        (tmp_path / name).write_bytes(text.encode())
        found = sentences_in([tmp_path / name], InputOptions(**options))
        return [(sentence.row, " ".join(sentence.tokens)) for sentence in found]

    return rows


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", f"id,note,who\n1,{RAIN},Ann Mary Poe\n\n2,{FOG},Bob van Dyke\n"),
        ("a.CSV", f'\ufeff"id";"note"\r\n"1";"{RAIN}"\r\n"2";"{FOG}"'),
        ("a.csv", f"sep=|\nid|note\n1|{RAIN}\n2|{FOG}\n"),
        ("a.csv", f"Harbour log,\n,\nid,note\n1,{RAIN}\n2,{FOG}\n"),
        ("a.csv", f"# Made on Monday, by hand\nid,note,wind\n1,{RAIN},3\n2,{FOG},4\n"),
        ("a.csv", f",note\n0,{RAIN}\n1,{FOG}\n"),
        ("a.csv", f",0\n0,{RAIN}\n1,{FOG}\n"),
        ("a.csv", f'id, note\n1, "{RAIN}"\n2, {FOG}\n'),
        ("a.csv", f"id,What did you see?\n1,{RAIN}\n2,{FOG}\n"),
        ("a.csv", f"1,{RAIN}\n2,{FOG}\n"),
        ("a.csv", f"note\n{RAIN}\n{FOG}\n\n"),
        ("a.csv", f"{RAIN}\n{FOG}\n"),
        ("a.csv", f"title,text\nA very wet day,{RAIN}\nA very grey day,{FOG}\n"),
        ("a.csv", f'Harbour log\n""\n# By hand\ntext\n{RAIN}\n{FOG}\n'),
        ("a.csv", f"Key,,Log\nid,wind,text\n1,3,{RAIN}\n2,4,{FOG}\n"),
        ("a.csv", f"```csv\nid,note\n1,{RAIN}\n2,{FOG}\n```\n"),
        ("a.csv", f"id,kind,note\na,text,{RAIN}\nb,text,{FOG}\n"),
        ("a.tsv", f"wet\t{RAIN}\ndry\t{FOG}\n"),
        ("a.txt", f"id,text\n1,{RAIN}\n2,{FOG}\n"),
        ("a.jsonl", f'{{"id": 1, "log": {{"note": "{RAIN}"}}}}\n\n{{"log": {{"note": "{FOG}"}}}}'),
        ("a.jsonl", f'"{RAIN}"\n"{FOG}"\n'),
        ("a.txt", f'{{"note": "{RAIN}"}}\n{{"note": "{FOG}"}}\n'),
        ("a.json", json.dumps([{"note": RAIN}, {"note": FOG}])),
        ("a.json", json.dumps([{"note": RAIN}, {"note": FOG}], indent=1)),
        ("a.json", json.dumps({"count": 2, "data": [{"note": RAIN}, {"note": FOG}]})),
        ("a.json", json.dumps({"about": "A log of days", "data": [{"note": RAIN}, {"note": FOG}]})),
        ("a.json", json.dumps({"id": {"0": 7, "1": 8}, "note": {"0": RAIN, "1": FOG}})),
        ("a.json", json.dumps({"columns": ["id", "note"], "data": [[7, RAIN], [8, FOG]]})),
        ("a.json", json.dumps({"id": [7, 8], "note": [RAIN, FOG]}, indent=1)),
        ("a.csv", f"Notes on the weather\n{RAIN}\n{FOG}\n"),
    ],
)
def test_the_one_text_column_is_found(read, name, text):
    assert read(name, text) == BOTH


@pytest.mark.parametrize("column", ["answer", " ANSWER", "2"])
def test_a_column_is_named_or_numbered(read, column):
    text = f"question,answer\nWas it wet there?,{RAIN}\nWas it clear there?,{FOG}\n"
    assert read("a.csv", text, column=column) == read("a", text, column=column) == BOTH


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.csv", 'id,text\n1,"Rain.\nFog."\n2,\n,\n4,Snow.', "1 Rain .|1 Fog .|2 |3 |4 Snow ."),
        ("a.csv", "text\nRain, rain.\n\nFog, too.\n", "1 Rain , rain .|2 |3 Fog , too ."),
        ("a.csv", "Well, it rained.\nYes, it did.\n", "1 Well , it rained .|2 Yes , it did ."),
        ("a.csv", "id,text\n1,Rain<br /><br />Fog\n", "1 Rain|1 Fog"),
        (
            "a.tsv",
            "it was so wet\tbad\nthe sun came out\tgood\n",
            "1 it was so wet|2 the sun came out",
        ),
        ("a.csv", "it was so wet\nthe sun came out\n", "1 it was so wet|2 the sun came out"),
        ("a.csv", "id,what the day was like\n1,it was so wet\n", "1 it was so wet"),
        (
            "a.csv",
            "text\n<pre>Rain</pre><hr/><s>Fog</s>\nA <img src='a'> b\n",
            "1 Rain|1 Fog|2 A b",
        ),
        ("a.csv", "text\nQ&notes; &lt;\n", "1 Q&notes ; <"),
        ("a.json", '{"text": "A b", "links": [{"to": "Some other page"}]}', "1 A b"),
        ("a.tsv", 'id\ttext\n1\t"Rain\n2\tFog"\n3\t"A" b\n', '1 " Rain|2 Fog "|3 " A " b'),
        ("a.tsv", 'id\ttext\n1\t"Rain\n""fell"""\n', '1 Rain " fell "'),
        ("a.jsonl", '{"text": null}\n{}\n{"text": "caf\\u00e9\\n7"}', "1 |2 |3 café 7"),
    ],
)
def test_each_sentence_has_its_row_and_empty_cells_keep_their_place(read, name, text, expected):
    assert "|".join(f"{row} {words}" for row, words in read(name, text)) == expected


def test_html_in_a_cell_is_no_words_and_offsets_stay_true(tmp_path, read):
    cell = "<p>A caf&eacute; <a href='x'>sh</a>ut&nbsp;</p>Fog"
    assert read("a.csv", f"text\n{cell}") == [(1, "A café shut"), (1, "Fog")]
    written = [cell[slice(*p)] for s in sentences_in([tmp_path / "a.csv"]) for p in s.offsets]
    assert written == ["A", "caf&eacute;", "sh</a>ut", "Fog"]
    assert read("a.csv", "text\nuse <b> here") == [(1, "use <b> here")]


def test_a_cell_is_read_as_the_input_mode_says(read):
    text = 'id,text\n1,"Rain/NN\nfell/VBD"\n'
    assert read("a.csv", text, mode="tagged", column="text") == [(1, "Rain fell")]
    assert read("a.csv", "text\nRain. Fog.\n", mode="lines") == [(1, "Rain . Fog .")]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (f"a,b\n{RAIN},{FOG}\n", {}, "several columns hold text. Name one with --column: 'a', 'b'"),
        ("x,y\n1,2\n", {}, "no column plainly holds text"),
        (f"id,note\n1,{RAIN}\n", {"column": "nose"}, "Did you mean 'note'"),
        (f"a,a\n{RAIN},{FOG}\n", {"column": "a"}, "2 columns are named 'a'"),
    ],
)
def test_a_column_is_never_guessed(read, text, options, message):
    with pytest.raises(ChunkparseError, match=message):
        read("a.csv", text, **options)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", 'id,text\n1,A\n2,"Rain\n3,"C"\n', "a.csv:3: row 2: a quote"),
        ("a.csv", "id,text\n1,A\n2,Rain, fog\n3,C\n", "a.csv:3: row 2: the table has 2 columns"),
        ("a.csv", "id,text\n1,A\nRain\n3,C\n", "a.csv:3: row 2: .* this row has 1"),
        ("a.jsonl", '{"text": "A"}\n{"text": "Ra\n{"text": "C"}', "a.jsonl:2: this is not JSON"),
        ("a.jsonl", '{"text": "A"}\n{"text": ["B"]}\n{"text": "C"}', "a.jsonl:2: row 2: .* list"),
    ],
)
def test_a_bad_row_costs_that_row(read, name, text, message):
    with pytest.raises(ChunkparseError, match=message):
        read(name, text)
    faults = []
    assert read(name, text, on_fault=faults.append) == [(1, "A"), (2, ""), (3, "C")]
    assert len(faults) == 1


@pytest.mark.parametrize(
    "text", ["Well,it rained\nall day.", "Yes, sir\nNo, sir\nYes, do", "{a} b"]
)
def test_prose_is_not_taken_for_a_table(read, text):
    assert {row for row, _ in read("a.txt", text)} == {None}


CELLS = st.lists(st.text(st.sampled_from('ab ,;"\n\té.'), max_size=12), min_size=1, max_size=6)


def cells_of(reader, text, **options):
    lines = text.splitlines(keepends=True)
    pieces = [TextPiece(line, number) for number, line in enumerate(lines, 1)]
    batches = reader(pieces, "f", ColumnChoice("text"), **options)
    return [(cell.row, cell.text) for batch in batches for cell in batch]


@given(CELLS, st.sampled_from(",;"), st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
def test_what_a_csv_writer_wrote_is_read_back(cells, delimiter, quoting):
    writer = csv.writer(stream := io.StringIO(), delimiter=delimiter, quoting=quoting)
    writer.writerows([("id", "text"), *enumerate(cells)])
    assert cells_of(read_delimited, stream.getvalue()) == list(enumerate(cells, 1))


@given(CELLS)
def test_what_a_json_writer_wrote_is_read_back(cells):
    text = "".join(json.dumps({"id": at, "text": cell}) + "\n" for at, cell in enumerate(cells))
    assert cells_of(read_json_lines, text) == list(enumerate(cells, 1))


@given(st.lists(st.text(max_size=5), min_size=1, max_size=5), st.sampled_from([None, 0, 2]))
def test_a_json_list_is_read_back_however_little_is_read_at_once(cells, indent):
    text = json.dumps([{"n": [1.5, None], "text": cell} for cell in cells], indent=indent)
    with mock.patch.object(json_values, "_LEAST_READ", 1):
        assert cells_of(read_json_lines, text) == list(enumerate(cells, 1))


def test_a_json_list_is_streamed():
    records = (TextPiece('{"text": "Rain fell."},\n' * 1000, 2) for _ in itertools.count())
    endless = itertools.chain([TextPiece("[\n", 1)], records)
    assert next(read_json_lines(endless, "f", ColumnChoice()))[0].text == "Rain fell."


def test_one_huge_json_value_is_refused_and_a_fault_has_its_line(read, monkeypatch):
    with pytest.raises(ChunkparseError, match=r"a.json:9002: this is not JSON"):
        read("a.json", "[\n" + '{"text": ""},\n' * 9000 + '{"text" "x"}]')
    monkeypatch.setattr(json_values, "MAX_UNPACKING_MEMORY", 1 << 20)
    with pytest.raises(ChunkparseError, match="takes over 1 MB"):
        read("a.json", '{"data": [\n' + "[],\n" * 20_000 + "[]]}")


def test_a_json_list_on_one_line_may_be_longer_than_any_line(read, monkeypatch):
    for module in ("io.streaming", "text.tables.json_values"):
        monkeypatch.setattr(f"chunkparse.formats.{module}.MAX_LINE", 1000)
    found = read("a.json", json.dumps([{"id": "a b" * 300, "text": RAIN}] * 600))
    assert found == [(row, "Rain fell all day .") for row in range(1, 601)]
