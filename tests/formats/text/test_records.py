"""Lists inside JSON's records, posts from social media, and Parquet."""

import datetime
import gzip
import json
import re
from decimal import Decimal

import pytest

from chunkparse import ChunkparseError
from chunkparse.formats.text.tables.columns import ColumnChoice
from chunkparse.formats.text.tables.parquet import read_parquet
from chunkparse.support.platforms import shell_quoted

MILL, WEIR, RAIN = "The mill stood idle.", "The weir ran dry.", "No rain fell there."
PAGES = [
    {"data": [{"id": 1, "text": MILL}, {"id": 2, "text": WEIR}], "meta": {"page": "a"}},
    {"data": [{"id": 3, "text": RAIN}], "meta": {"page": "b"}, "users": [{"about": MILL}]},
]


def by_line(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def texts(sentences):
    return [" ".join(sentence.tokens).replace(" .", ".") for sentence in sentences]


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize(
    ("text", "column"),
    [
        (by_line(*PAGES), "data[].text"),
        (json.dumps(PAGES, indent=1), "data[].text"),
        (by_line({"data": PAGES[0]["data"] + PAGES[1]["data"]}), "data[].text"),
        (by_line({"id": 1, "turns": [MILL, WEIR]}, {"id": 2, "turns": [RAIN]}), "turns[]"),
        (by_line(*({"a": [{"b": [{"c": t}]}]} for t in (MILL, WEIR, RAIN))), "a[].b[].c"),
        (json.dumps([{"c": text} for text in (MILL, WEIR, RAIN)]), "[].c"),
    ],
)
def test_each_item_of_a_list_is_a_row(found, text, column, given):
    read = found("a.json", text, column=column if given else None)
    assert texts(read) == [MILL, WEIR, RAIN] and [each.row for each in read] == [1, 2, 3]


def test_the_fields_of_an_item_and_of_its_record_are_kept(found):
    read = found("a.jsonl", by_line(*PAGES), keep=["id", "data[].id", "meta.page"])
    assert ["".join(each.metadata.values()) for each in read] == ["11a", "22a", "33b"]
    with pytest.raises(ChunkparseError, match="is in another list than the text"):
        found("a.jsonl", by_line(*PAGES), keep=["users[].about"])


def test_each_column_that_a_message_offers_can_be_read(found):
    text = by_line(*[{"n": 1, "asked": [{"q": MILL}], "told": [WEIR]}] * 2)
    with pytest.raises(ChunkparseError, match="several columns hold text") as refusal:
        found("a.jsonl", text)
    offered = re.findall("'(.+?)'", str(refusal.value))
    assert [texts(found("a.jsonl", text, column=name))[0] for name in offered] == [MILL, WEIR]
    with pytest.raises(ChunkparseError, match=r"add --column .asked\[\].q"):
        found("a.jsonl", text, column="asked")
    found("a.jsonl", by_line(*[{"title": MILL, "replies": [WEIR, RAIN, WEIR]}] * 2))
    assert f"add --column {shell_quoted('replies[]')}" in found.told[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (by_line({"text": "The mi…", "extended_tweet": {"full_text": MILL}}), MILL),
        (by_line({"id_str": "1", "full_text": MILL, "user": {"description": WEIR}}), MILL),
        (by_line({"data": [{"text": "The mi…", "note_tweet": {"text": MILL}}]}), MILL),
        (
            by_line({"text": "RT @ann: The…", "retweeted_status": {"full_text": MILL}}),
            f"RT @ann : {MILL}",
        ),
        (
            "window.YTD.tweets.part0 = "
            + json.dumps([{"tweet": {"id_str": "1", "full_text": MILL, "via": WEIR}}], indent=2),
            MILL,
        ),
        (by_line({"text": MILL, "full_text": f"{MILL} {WEIR}"}), MILL),  # this is no tweet
        (
            by_line({"id": 1, "text": ["The ", {"type": "bold", "text": "mill"}, " stood idle."]}),
            MILL,
        ),
    ],
)
def test_a_post_gives_its_whole_text(found, text, expected):
    assert texts(found("a.txt", text)) == [expected]


@pytest.fixture
def parquet(tmp_path):
    arrow = pytest.importorskip("pyarrow")
    writer = pytest.importorskip("pyarrow.parquet")

    def data(**columns):
        writer.write_table(arrow.table(columns), tmp_path / "made", row_group_size=2)
        return (tmp_path / "made").read_bytes()

    return data


@pytest.mark.parametrize(("name", "pack"), [("a.parquet", bytes), ("a.gz", gzip.compress)])
def test_parquet_is_a_table(found, parquet, name, pack):
    data = parquet(id=[1, 2, 3, 4], note=[MILL, None, WEIR, RAIN], sound=[b"\xff"] * 4)
    read = found(name, pack(data))
    assert texts(read) == [MILL, "", WEIR, RAIN] and [each.row for each in read] == [1, 2, 3, 4]
    nested = parquet(page=[page["data"] for page in PAGES])
    assert texts(found(name, pack(nested), column="page[].text")) == [MILL, WEIR, RAIN]
    assert found(name, pack(parquet(note=[]))) == []


def test_kept_numbers_stay_numbers(cli, parquet, paper_file, tmp_path):
    kept = {
        "year": [2004, None],
        "mark": [-0.5, float("nan")],
        "passed": [False, True],
        "fee": [Decimal("1.50"), Decimal("0.00")],
        "day": [datetime.date(2004, 5, 2), None],
        "code": ["007", ""],
    }
    (tmp_path / "a.parquet").write_bytes(parquet(text=[MILL, WEIR], **kept))
    options = ["a.parquet", "-m", paper_file, *(f"--keep={name}" for name in kept)]
    expected = '[[2004, -0.5, false, 1.5, "2004-05-02", "007"], [null, null, true, 0, null, ""]]'
    for rows in (
        map(json.loads, cli("parse", *options, "--format", "json").out.splitlines()),
        map(json.loads, cli("search", "TOP", *options, "--format", "json").out.splitlines()),
        json.loads(cli("measure", *options, "--json").out),
    ):
        assert json.dumps([[row[name] for name in kept] for row in rows]) == expected
    assert "\t2004\t-0.5\tFalse\t1.5\t" in cli("search", "TOP", *options, "--format", "text").out
    assert ",2004,-0.5,False,1.5," in cli("search", "TOP", *options, "--format", "csv").out
    assert " 2004 " in cli("measure", *options).out


def test_parquet_is_read_a_group_of_rows_at_a_time(parquet, tmp_path):
    """The first rows are answered although a later group is damaged."""
    data = parquet(text=[MILL] * 600 + ["Zq" * 9])
    at = data.index(b"Zq")
    (file := tmp_path / "a.parquet").write_bytes(data[: at - 30] + b"\xff" * 40 + data[at + 10 :])
    batches = read_parquet([], str(file), ColumnChoice())
    assert next(batches)[0].text == MILL
    with pytest.raises(ChunkparseError, match="this Parquet file cannot be read"):
        list(batches)


def test_parquet_that_is_cut_off_is_refused(found, parquet):
    with pytest.raises(ChunkparseError, match=r"a.parquet: this Parquet file cannot be read"):
        found("a.parquet", parquet(text=[MILL])[:-20])
