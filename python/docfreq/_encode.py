"""Turns Python's values into the program's input."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

Text = str | bytes
Path = str | os.PathLike[str]
Record = Text | tuple[object, Text] | Mapping[str, Any]

CHUNK_BYTES = 1 << 18


def to_bytes(text: Text) -> bytes:
    if isinstance(text, str):
        return text.encode(errors="surrogateescape")
    if isinstance(text, bytes | bytearray | memoryview):
        return bytes(text)
    raise TypeError(f"a text must be str or bytes, not {type(text).__name__}")


def all_to_bytes(texts: list[Any]) -> list[bytes]:
    kinds = set(map(type, texts))
    if kinds == {bytes}:
        return texts
    return [to_bytes(text) for text in texts]


def word(value: object) -> bytes:
    if isinstance(value, os.PathLike):
        return os.fsencode(os.path.abspath(value))
    return to_bytes(value if isinstance(value, bytes) else str(value))


def check_many(values: object, what: str) -> None:
    """Refuses what would iterate as something else than its user means."""
    if isinstance(values, str | bytes):
        raise TypeError(f"{what} must be a list or another iterable; put one in a list, or a file in a pathlib.Path")
    if hasattr(values, "columns") and not isinstance(values, list):
        raise TypeError(f"{what} cannot be a whole data frame; give one of its columns")


def quoted(text: Text) -> bytes:
    """Returns a JSON string that keeps every byte. The command takes all but these four as they are."""
    escaped = to_bytes(text).replace(b"\\", b"\\\\").replace(b'"', b'\\"')
    return b'"' + escaped.replace(b"\n", b"\\n").replace(b"\r", b"\\r").replace(b"\0", b"\\u0000") + b'"'


def other_value(value: object) -> object:
    """Stands in for what JSON lacks. Bytes that are no text become null, which is refused if it is wanted."""
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return None
    return value.tolist() if hasattr(value, "tolist") else str(value)


def record_line(number: int, record: Record) -> bytes:
    if isinstance(record, Mapping):
        return json.dumps({"id": record.get("name", number), **record}, default=other_value).encode() + b"\n"
    name, text = record if isinstance(record, tuple | list) else (number, record)
    return b'{"id":%s,"text":%s}\n' % (quoted(word(name)), quoted(text))


def json_lines(records: Iterable[Record], first_number: int = 1) -> Iterator[bytes]:
    """Streams some records in chunks. Those without a name are numbered."""
    chunk = bytearray()
    for number, record in enumerate(records.items() if isinstance(records, Mapping) else records, first_number):
        try:
            chunk += record_line(number, record)
        except (TypeError, ValueError) as error:
            raise TypeError(f"record {number}: {error}; give a text, a (name, text) pair or a dict") from None
        if len(chunk) >= CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    if chunk:
        yield bytes(chunk)
