"""Writes the same table as Parquet and in three forms of Arrow. It needs pyarrow."""

import datetime
import decimal
import uuid

import pyarrow as pa
import pyarrow.parquet as pq

TURNS = [{"role": "user", "content": "a"}, {"role": "bot", "content": "b"}]
TABLE = pa.table(
    {
        "view": pa.array(["short", None, "longer than twelve bytes"], pa.string_view()),
        "id": pa.array([2**63 + 5, 1, 2], pa.uint64()),
        "text": pa.array(["x", None, "y"]).dictionary_encode(),
        "large": pa.array(["p", "q", ""], pa.large_string()),
        "messages": [TURNS, None, []],
        "nested": [[["a"], ["b", None]], [["c"]], [[]]],
        "meta": [{"source": "s"}, None, {"source": "t"}],
        "nothing": pa.nulls(3),
        "uuid": pa.array([uuid.UUID(int=7).bytes] * 3, pa.uuid()),
        "day": [datetime.date(2024, 2, 29)] * 3,
        "moment": [datetime.datetime.fromisoformat("2024-02-29 12:30:01.5")] * 3,
        "price": [decimal.Decimal("-0.05")] * 3,
    }
)

pq.write_table(TABLE, "columns.parquet", row_group_size=2)
for name, start, compression in [
    ("columns-stream.arrow", pa.ipc.new_stream, None),
    ("columns-lz4.feather", pa.ipc.new_file, "lz4"),
    ("columns-zstd.arrow", pa.ipc.new_stream, "zstd"),
]:
    with start(name, TABLE.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as writer:
        writer.write_table(TABLE, max_chunksize=2)
