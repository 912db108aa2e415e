"""Copies are read back by the tools of their users."""

import datetime
import decimal
import io
import random

import datasets
import docfreq
import duckdb
import polars
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import zstandard
from warcio.archiveiterator import ArchiveIterator

LEAK = "A baker has 48 rolls and packs them into bags of six before noon."
SCALARS = [
    (pa.null(), lambda rng: None),
    (pa.bool_(), lambda rng: rng.random() < 0.5),
    (pa.int8(), lambda rng: rng.randint(-128, 127)),
    (pa.uint64(), lambda rng: rng.getrandbits(64)),
    (pa.float32(), lambda rng: rng.randint(-9, 9) / 4),
    (pa.string(), lambda rng: rng.choice(["", "é", "a b " * rng.randint(1, 2000), str(rng.random())])),
    (pa.large_string(), lambda rng: str(rng.randint(0, 5))),
    (pa.binary(), lambda rng: rng.randbytes(rng.randint(0, 9))),
    (pa.binary(3), lambda rng: rng.randbytes(3)),
    (pa.date32(), lambda rng: datetime.date(2024, 2, rng.randint(1, 29))),
    (pa.time64("us"), lambda rng: datetime.time(rng.randint(0, 23))),
    (pa.timestamp("ms"), lambda rng: datetime.datetime(1969, 12, rng.randint(1, 31))),
    (pa.decimal128(20, 2), lambda rng: decimal.Decimal(rng.randint(-999, 999)) / 4),
    (pa.dictionary(pa.int32(), pa.string()), lambda rng: f"site{rng.randint(0, 30)}"),
]


def random_type(rng, depth=0):
    """Returns a type, and what draws a value of it."""
    shape = rng.choice(["scalar"] * (3 + 9 * (depth > 1)) + ["list", "empty list", "struct", "map"])
    if shape == "scalar":
        kind, draw = rng.choice(SCALARS)
    else:
        inner, one = random_type(rng, depth + 1)
        kind, draw = {
            "list": (pa.list_(inner), lambda r: [one(r) for _ in range(r.randint(0, 3))]),
            "empty list": (pa.list_(pa.null()), lambda r: []),
            "struct": (pa.struct({"a": inner, "b": pa.int32()}), lambda r: {"a": one(r), "b": 1}),
            "map": (pa.map_(pa.string(), inner), lambda r: [(f"k{i}", one(r)) for i in range(r.randint(0, 2))]),
        }[shape]
    return kind, lambda r: None if r.random() < 0.2 else draw(r)


def random_table(rng):
    rows = rng.randint(2, 40)
    texts = [LEAK] + [rng.choice([LEAK, "an otter", "a heron " * 900]) for _ in range(rows - 1)]
    rng.shuffle(texts)
    columns = {
        "row": range(rows),
        "text": texts,
        "flag": pa.array([i % 2 == 0 for i in range(rows)]).dictionary_encode(),
    }
    for i in range(4):
        kind, draw = random_type(rng)
        columns[f"c{i}"] = pa.array([draw(rng) for _ in range(rows)], kind)
    return pa.table(columns)


READERS = {
    "pyarrow": lambda path: [row for group in groups_of(path) for row in group.to_pylist()],
    "Polars": lambda path: polars.read_parquet(path).to_dicts(),
    "DuckDB": lambda path: [{"row": row[0], "all": row} for row in duckdb.read_parquet(str(path)).fetchall()],
}


def groups_of(path):
    file = pq.ParquetFile(path)
    return [file.read_row_group(i) for i in range(file.num_row_groups)]


@pytest.mark.parametrize("seed", range(60))
def test_random_tables_come_back_without_their_leaks(tmp_path, seed):
    rng, source = random.Random(seed), tmp_path / "t.parquet"
    table = random_table(rng)
    pq.write_table(
        table,
        source,
        row_group_size=rng.choice([3, 100]),
        compression=rng.choice(["none", "snappy", "zstd"]),
        use_dictionary=rng.random() < 0.7,
        data_page_version=rng.choice(["1.0", "2.0"]),
        sorting_columns=[pq.SortingColumn(0)],
    )
    docfreq.clean(source, [LEAK], tmp_path / "out")
    copy, texts = tmp_path / "out/t.parquet", table["text"].to_pylist()
    assert pq.read_schema(copy) == pq.read_schema(source)
    for name, read in READERS.items():
        assert read(copy) == [row for row in read(source) if texts[row["row"]] != LEAK], name
    groups = pq.read_metadata(copy)
    assert all(groups.row_group(i).sorting_columns == (pq.SortingColumn(0),) for i in range(groups.num_row_groups))


@pytest.mark.parametrize("name", ["t.parquet", "t.arrow"])
def test_a_category_of_dropped_rows_alone_is_gone(tmp_path, name):
    sites = pa.DictionaryArray.from_arrays([3, 1, 0, 0], ["late", "dropped", "unused", "early"])
    table = pa.table({"text": ["a", LEAK, LEAK, "b"], "site": sites})
    if name == "t.parquet":
        pq.write_table(table, tmp_path / name, row_group_size=1, compression="none")
    else:
        with pa.ipc.new_file(tmp_path / name, table.schema) as writer:
            writer.write_table(table, max_chunksize=1)
    docfreq.clean(tmp_path / name, [LEAK], tmp_path / "out")
    copy = tmp_path / "out" / name
    column = (pq.read_table(copy) if name == "t.parquet" else pa.ipc.open_file(copy).read_all())["site"]
    assert column.to_pylist() == ["early", "late"]
    assert column.chunk(0).dictionary.to_pylist() == ["late", "unused", "early"]
    assert b"dropped" not in copy.read_bytes()


def test_long_texts_do_not_swell_a_copy(tmp_path):
    texts = [random.Random(size).randbytes(size).hex() for size in (2_200_000, 200_000, 10_000)]
    pq.write_table(pa.table({"text": [*texts, LEAK], "html": [*texts, ""]}), tmp_path / "t.parquet")
    docfreq.clean(tmp_path / "t.parquet", [LEAK], tmp_path / "out")
    copy = tmp_path / "out/t.parquet"
    assert pq.read_table(copy)["text"].to_pylist() == texts
    assert copy.stat().st_size < 1.02 * (tmp_path / "t.parquet").stat().st_size
    assert polars.scan_parquet(copy).filter(polars.col("text") == texts[2]).collect().height == 1


def test_a_cleaned_data_set_loads(tmp_path):
    (tmp_path / "in/data").mkdir(parents=True)
    for name, texts in {"train-0": ["a", LEAK], "train-1": [LEAK, "b", "c"], "test-0": ["d", LEAK]}.items():
        pq.write_table(pa.table({"text": texts}), tmp_path / f"in/data/{name}.parquet")
    (tmp_path / "in/README.md").write_text(
        "---\ndataset_info:\n  features: [{name: text, dtype: string}]\n  splits:\n"
        "  - {name: train, num_bytes: 153, num_examples: 5}\n  - {name: test, num_bytes: 74, num_examples: 2}\n"
        "configs:\n- config_name: default\n  data_files:\n"
        "  - {split: train, path: data/train-*}\n  - {split: test, path: data/test-*}\n---\n"
    )
    docfreq.clean(tmp_path / "in", [LEAK], tmp_path / "out")
    loaded = datasets.load_dataset(str(tmp_path / "out"), cache_dir=str(tmp_path / "cache"))
    assert loaded.num_rows == {"train": 3, "test": 1}


def warc(kind, number, body, more=""):
    head = (
        f"WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Record-ID: <urn:x:{number}>\r\nWARC-Target-URI: http://a/{number}\r\n"
    )
    return f"{head}{more}Content-Length: {len(body)}\r\n\r\n{body}\r\n\r\n".encode()


def test_a_crawl_with_a_dictionary_and_segments_keeps_a_frame_for_each_record(tmp_path, caplog):
    last = "WARC-Segment-Origin-ID: <urn:x:{}>\r\nWARC-Segment-Number: 2\r\nWARC-Segment-Total-Length: 9\r\n"
    records = [warc("resource", i, f"page {i} " * i) for i in range(1, 200)]
    for number, text in ((200, "the otter swims"), (300, LEAK)):
        records.append(warc("resource", number, text[:7], "WARC-Segment-Number: 1\r\n"))
        records.append(warc("continuation", number + 1, text[7:], last.format(number)))
    dictionary = zstandard.train_dictionary(2000, records)
    packed = zstandard.compress(dictionary.as_bytes())
    frames = map(zstandard.ZstdCompressor(dict_data=dictionary).compress, records)
    source = tmp_path / "c.warc.zst"
    source.write_bytes(b"\x5d\x2a\x4d\x18" + len(packed).to_bytes(4, "little") + packed + b"".join(frames))
    assert docfreq.Index(source).count("otter") == (1, 1)
    docfreq.clean(source, [LEAK], tmp_path / "out")
    assert "without the dictionary" in caplog.text
    rest, kept = (tmp_path / "out/c.warc.zst").read_bytes(), []
    while rest:
        frame, size = zstandard.ZstdDecompressor().decompressobj(), zstandard.frame_content_size(rest)
        kept.append(frame.decompress(rest))
        rest = frame.unused_data
        assert size == len(kept[-1])
    assert kept == records[:-2]
    assert len(list(ArchiveIterator(io.BytesIO(b"".join(kept))))) == len(kept)
