"""A judge of leaks for texts in memory."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._child import JOB, Child, string_list
from ._encode import CHUNK_BYTES, Path, Record, Text, check_many, json_lines, to_bytes
from ._errors import InputError
from ._options import Names, message
from ._results import BatchLeak, Rows, parse, rows_of

Questions = Iterable[Text | Mapping[str, Any]]
Sets = Path | Iterable[Path] | Iterable[Mapping[str, Any]] | Mapping[Any, Questions | Mapping[str, Names]]


class TestSets:
    """Judges texts as Index.leaks judges documents, for a pipeline that reads and writes its own data.

    Sets are paths, the records of one set, or a dict from each set's name to its records or questions. As for leaks, a
    dict may also give a path the names of its fields. With answers, an item's answer or passage alone is a copy too.

    They are read once. The object is safe in threads, and may be forked, or pickled for a machine without the files.
    """

    __test__ = False  # It is no test, whatever pytest makes of its name.

    def __init__(self, sets: Sets, *, answers: bool = False, threads: int | None = None) -> None:
        child = Child([], os.getcwd())
        items = child.ask(JOB, message("read-sets", [], {"sets": described(sets), "answers": answers}))
        self._start(child, items, threads)

    def _start(self, child: Child, items: bytes, threads: int | None) -> None:
        self._child, self._items, self._threads = child, items, threads
        child.greeting = (message("take-sets", [], {}), items)

    def __getstate__(self) -> tuple[bytes, int | None]:
        return self._items, self._threads

    def __setstate__(self, state: tuple[bytes, int | None]) -> None:
        self._start(Child([], os.getcwd()), *state)

    def __enter__(self) -> TestSets:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the child process. The next find starts another."""
        self._child.close()

    def find(self, texts: Iterable[Record], *, text: Names | None = None) -> Rows[BatchLeak]:
        """Returns the copies in a batch of texts or records, each with its place in the batch as index.

        A record is a dict, such as a chat. Its text lies in the usual fields, or in those that text names.
        """
        check_many(texts, "the texts")
        if isinstance(texts, Mapping):
            raise TypeError("the texts cannot be a dict; give its column of texts, or a list of records")
        batch: list[Any] = [*texts]
        are_records = not all(isinstance(one, str | bytes) for one in batch)
        data = b"".join(json_lines(batch)) if are_records else string_list([to_bytes(one) for one in batch])
        options = {"records": are_records, "size": len(data), "text": text, "threads": self._threads}
        chunks = (data[at : at + CHUNK_BYTES] for at in range(0, len(data), CHUNK_BYTES))
        return rows_of(BatchLeak, parse(self._child.ask(JOB, message("find-leaks", [], options), chunks)))


def described(sets: Any) -> Any:
    """Gives the sets as the option of that name takes them. Records in memory become JSON Lines."""
    if isinstance(sets, str | os.PathLike):
        return sets
    check_many(sets, "the sets")
    if not isinstance(sets, Mapping):
        given = [*sets]
        if not any(isinstance(one, Mapping) for one in given):
            return given
        sets = {"test": given}
    return {name: one if one is None or isinstance(one, Mapping) else lines_of(name, one) for name, one in sets.items()}


def lines_of(name: object, questions: Any) -> bytes:
    check_many(questions, f"the set {name}")
    records = (one if isinstance(one, Mapping) else {"question": one} for one in questions)
    lines = b"".join(json_lines(records))
    if not lines:
        raise InputError(f"the set {name} has no items")
    return lines
