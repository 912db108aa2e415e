"""Tables from three writers are read, cleaned, and read back by two readers that are not ours."""

import datetime
import decimal
import json

import arro3.io
import docfreq
import polars
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest

LEAK = "A baker has 48 rolls and packs them into bags of six before noon."
TEXTS = ["an otter", LEAK, None, "the otter", "", LEAK.upper(), "a heron, longer than twelve bytes"]
KEPT = [0, 2, 3, 4, 6]
TABLE = pa.table(
    {
        "text": TEXTS,
        "grade": pa.DictionaryArray.from_arrays(
            pa.array([2, 0, 1, None, 2, 0, 1]), ["low", "mid", "high"], ordered=True
        ),
        "tags": [["a", None], [], None, ["b"], ["c", "d"], ["e"], []],
        "meta": [{"n": i, "deep": [{"x": float(i)}]} if i != 3 else None for i in range(7)],
        "when": [datetime.datetime(2024, 2, 29, i, tzinfo=datetime.timezone.utc) for i in range(7)],
        "price": [decimal.Decimal(i) / 4 for i in range(7)],
        "flag": [i % 2 == 0 for i in range(7)],
    }
)


def write_stream(path):
    with pa.ipc.new_stream(path, TABLE.schema) as writer:
        writer.write_table(TABLE, max_chunksize=3)


WRITERS = {
    "pyarrow.parquet": lambda path: pq.write_table(TABLE, path, row_group_size=3),
    "pyarrow-v2.parquet": lambda path: pq.write_table(TABLE, path, data_page_version="2.0", compression="brotli"),
    "pyarrow-int96.parquet": lambda path: pq.write_table(TABLE, path, use_deprecated_int96_timestamps=True),
    "polars.parquet": lambda path: polars.from_arrow(TABLE).write_parquet(path),
    "rust.parquet": lambda path: arro3.io.write_parquet(TABLE, path),
    "pyarrow.arrows": write_stream,
    "pyarrow.arrow": lambda path: pyarrow.feather.write_feather(TABLE, path, compression="zstd", chunksize=2),
    "polars.arrow": lambda path: polars.from_arrow(TABLE).write_ipc(path),
    "polars.arrows": lambda path: polars.from_arrow(TABLE).write_ipc_stream(path, compression="lz4"),
    "rust.arrow": lambda path: arro3.io.write_ipc(TABLE, path),
    "rust.arrows": lambda path: arro3.io.write_ipc_stream(TABLE, path),
}
READERS = {
    ".parquet": (pq.read_table, polars.read_parquet),
    ".arrow": (lambda path: pa.ipc.open_file(path).read_all(), polars.read_ipc),
    ".arrows": (lambda path: pa.ipc.open_stream(path).read_all(), polars.read_ipc_stream),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_clean_table_is_equal_but_for_its_leaks(tmp_path, name):
    source, copy = tmp_path / name, tmp_path / "out" / name
    WRITERS[name](source)
    assert docfreq.Index(source).count("otter") == (2, 2)
    assert len(docfreq.clean(source, [LEAK], tmp_path / "out")) == 2
    with_pyarrow, with_polars = READERS[source.suffix]
    before, after = with_pyarrow(source), with_pyarrow(copy)
    assert after.schema == before.schema
    assert after.to_pylist() == [before.to_pylist()[row] for row in KEPT]
    assert with_polars(copy).to_dicts() == with_polars(source)[KEPT].to_dicts()
    if before["grade"].type.ordered:
        assert after["grade"].chunk(0).dictionary == before["grade"].chunk(0).dictionary


@pytest.mark.parametrize("name", WRITERS)
def test_only_the_text_of_a_table_is_cut(tmp_path, name):
    source, copy = tmp_path / name, tmp_path / "out" / name
    WRITERS[name](source)
    (tmp_path / "first.jsonl").write_text(json.dumps({"text": LEAK[8:]}))
    cuts = docfreq.Index([tmp_path / "first.jsonl", source]).dedup(tmp_path / "out", bytes=32)
    assert [cut[1:] for cut in cuts] == [(0, 8, len(LEAK))]
    with_pyarrow, with_polars = READERS[source.suffix]
    want = with_pyarrow(source).to_pylist()
    want[1]["text"] = LEAK[:8]
    assert with_pyarrow(copy).to_pylist() == want
    assert with_polars(copy)["text"].to_list() == [row["text"] for row in want]


def test_a_test_set_with_a_struct_of_lists(tmp_path):
    choices = {"text": ["eight bags", "nine bags", "ten bags"], "label": ["A", "B", "C"]}
    pq.write_table(
        pa.table({"id": ["q"], "question": [LEAK], "choices": [choices], "answer": [0]}), tmp_path / "t.parquet"
    )
    index = docfreq.build(tmp_path / "i", ["fine", LEAK + " Ten bags, eight bags or nine bags?"], fold="words")
    assert [leak[:5] for leak in index.leaks(tmp_path / "t.parquet")] == [(1.0, "t", "q", "2", True)]
    assert not index.leaks({tmp_path / "t.parquet": {"question": "id"}})
    assert [stretch.names for stretch in index.trace([LEAK])] == [["2"]]
