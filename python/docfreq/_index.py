"""The calls, each of which is one command."""

from __future__ import annotations

import builtins
import itertools
import os
from array import array
from collections.abc import Iterable, Mapping
from typing import Any

from ._child import COUNT, RUN, Child
from ._encode import Path, Record, Text, all_to_bytes, check_many, flags, json_lines, to_bytes
from ._errors import InputError, NotFoundError
from ._results import Count, Counts, Dropped, Hit, Match, Matrix, Overlap, Pair, Rows, Scored, Span, parse, rows_of

Items = Iterable[Record] | os.PathLike[str]

# These options name files, which the child must find even after a change of the working folder.
PATH_OPTIONS = {"report", "plot", "labels", "file_list", "output"}


def arguments(command: str, options: Mapping[str, Any], paths: Iterable[Path]) -> list[bytes]:
    options = {
        key: os.path.abspath(value) if key in PATH_OPTIONS and value else value for key, value in options.items()
    }
    return [command.encode(), *flags(options), b"--", *map(os.fsencode, paths)]


class Index:
    """An index, or files and folders that are then scanned at each call.

    reading has the flags that say how to read files, such as format="jsonl" or both_strands=True.
    Every call takes the matchers as keywords: ignore_case, word, regex, iupac, mismatches, and_, not_,
    and where={"label": "value"}. It is safe in threads, and may be pickled or forked.
    """

    def __init__(self, path: Path, *, progress: bool | None = None, **reading: Any) -> None:
        self._start(os.fspath(path), os.getcwd(), progress, reading)
        if not os.path.exists(path):
            raise NotFoundError(f"{self._path}: no such file or directory")
        if self._is_index:
            self._child.ask(COUNT, [])  # Damage shows now, and not at the first query.

    def _start(self, path: str, folder: str, progress: bool | None, reading: dict[str, Any]) -> None:
        self._path, self._folder, self._progress, self._reading = path, folder, progress, reading
        self._is_index = self._manifest().startswith(b"docfreq index ")
        self._child = Child([path], folder)
        self._closed = False

    def _manifest(self) -> bytes:
        try:
            with open(os.path.join(self._folder, self._path, "manifest"), "rb") as file:
                return file.read(1 << 20)
        except OSError:
            return b""

    def __getstate__(self) -> tuple[Any, ...]:
        # The manifest is here for datasets, which caches a map's result under a hash of this state.
        return self._path, self._folder, self._progress, self._reading, self._manifest()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._start(*state[:4])

    def __repr__(self) -> str:
        return f"docfreq.Index({self._path!r})"

    def __enter__(self) -> Index:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the child process. So does dropping the last reference."""
        self._closed = True
        self._child.close()

    def _ask(self, kind: bytes, texts: builtins.list[bytes], chunks: Iterable[bytes] | None = None) -> bytes:
        if self._closed:
            raise InputError(f"{self._path}: the index is closed")
        return self._child.ask(kind, texts, chunks, self._progress)

    def _run(self, command: str, options: dict[str, Any], items: Items | None = None) -> builtins.list[dict[str, Any]]:
        options, chunks = {**self._reading, **options, "json": True}, None
        if isinstance(items, os.PathLike):
            options["file"] = items
        elif items is not None:
            check_many(items, "the items")
            options |= {"file": "-", "pattern_format": "jsonl"}
            chunks = json_lines(items)
        return parse(self._ask(RUN, arguments(command, options, [self._path]), chunks))

    def _query(self, command: str, patterns: Text | Iterable[Text], options: dict[str, Any]) -> builtins.list[Any]:
        """Several patterns make one query, for the documents that hold any of them."""
        if isinstance(patterns, str | bytes):
            return self._run(command, {"pattern": patterns, **options})
        return self._run(command, {"pattern": all_to_bytes([*patterns]), "any": command != "search", **options})

    def count(self, pattern: Text, **matchers: Any) -> Count:
        """Counts the documents that hold a pattern, and its occurrences."""
        if matchers or self._reading or not self._is_index:
            return self.count_many([pattern], **matchers)[0]
        return Count(*array("q", self._ask(COUNT, [to_bytes(pattern)])))

    def count_many(self, patterns: Iterable[Text], **matchers: Any) -> Counts:
        """Counts each pattern on its own. That is many times faster than a loop over count."""
        check_many(patterns, "the patterns")
        if "by" in matchers or "any" in matchers:
            raise InputError("a count is of one pattern in one group; use where=, or list with several patterns")
        given = [*patterns]
        if given and (matchers or self._reading or not self._is_index):
            rows = self._run("count", {"pattern": all_to_bytes(given), **matchers})
            return Counts(given, [row["documents"] for row in rows], [row["occurrences"] for row in rows])
        both = array("q", self._ask(COUNT, all_to_bytes(given)) if given else b"")
        return Counts(given, both[0::2].tolist(), both[1::2].tolist())

    def list(self, pattern: Text | Iterable[Text], **matchers: Any) -> Rows[str]:
        """Returns the names of the documents that hold a pattern, in order. limit=N stops early."""
        return Rows(row["name"] for row in self._query("list", pattern, matchers))

    def locate(self, pattern: Text | Iterable[Text], **matchers: Any) -> Rows[Match]:
        """Returns every occurrence. snippets=True adds the text around it, and line_number=True its line."""
        return rows_of(Match, self._query("locate", pattern, matchers))

    def top(self, pattern: Text | Iterable[Text], k: int = 10, **matchers: Any) -> Rows[Hit]:
        """Returns the k documents with the most occurrences, or for 0 all."""
        return rows_of(Hit, self._query("top", pattern, {"best": k, **matchers}))

    def search(self, terms: Text | Iterable[Text], k: int = 10, **matchers: Any) -> Rows[Scored]:
        """Returns the k best documents by BM25. A term is any substring, so a string is one term."""
        return rows_of(Scored, self._query("search", terms, {"best": k, **matchers}))

    def overlap(self, items: Items, **options: Any) -> Rows[Overlap]:
        """Tells how much of each item the corpus holds, in order.

        Items are texts, (name, text) pairs, dicts, or the pathlib.Path of a file of them. The options are
        words, bytes, max_documents, min_share, report, and for dicts and files pattern_text and pattern_name.
        """
        if "pairs" in options:
            raise InputError("for the pairs, call overlap_pairs")
        rows = self._run("overlap", options, items)
        for row in rows:
            row["spans"] = [Span(**span) for span in row["spans"]]
        return rows_of(Overlap, rows)

    def overlap_pairs(self, items: Items, **options: Any) -> Rows[Pair]:
        """Is overlap with a row for each item and each document that holds a found window of it."""
        return rows_of(Pair, self._run("overlap", {"pairs": True, **options}, items))

    def matrix(self, patterns: Items, *, counts: bool = False, **matchers: Any) -> Matrix:
        """Tells which documents hold which patterns, by 0 and 1, or with counts=True by occurrences."""
        check_many(patterns, "the patterns")
        if not isinstance(patterns, os.PathLike | Mapping):
            patterns = ((one, one) if isinstance(one, str | bytes) else one for one in patterns)
        header, *rows = self._run("matrix", {"counts": counts, **matchers}, patterns) or [{"documents": []}]
        return Matrix([row["pattern"] for row in rows], header["documents"], [row["values"] for row in rows])

    def clean(self, items: Items, output: Path, **options: Any) -> Rows[Dropped]:
        """Writes the files again under output, without the documents that overlap an item."""
        return rows_of(Dropped, self._run("clean", {"output": output, **options}, items))


def clean(path: Path, items: Items, output: Path, **options: Any) -> Rows[Dropped]:
    """Is Index(path).clean(items, output)."""
    with Index(path, progress=options.pop("progress", None)) as files:
        return files.clean(items, output, **options)


def build(
    path: Path,
    documents: Path | Iterable[Record] | Iterable[os.PathLike[str]],
    *,
    progress: bool | None = None,
    **options: Any,
) -> Index:
    """Builds an index in the folder path, and opens it.

    Documents are a path, some pathlib.Paths, or any iterable of texts, (name, text) pairs or dicts, such as a
    Hugging Face Dataset. An iterable is streamed. Texts without a name are numbered from 1. The options are the
    flags of docfreq build, such as force=True, fold="words", text="field" or label=["source"].
    """
    source: Any = [documents] if isinstance(documents, str | os.PathLike) else documents
    check_many(source, "the documents")
    rest = iter(source.items() if isinstance(source, Mapping) else source)
    first: list[Any] = [*itertools.islice(rest, 1)]
    options, paths, chunks = {**options, "output": path}, [*first], None
    if isinstance(documents, str) or (first and isinstance(first[0], os.PathLike)):
        paths += rest
    else:
        options |= {"format": "jsonl", "encoding": "none", "no_unpack": True}
        paths, chunks = ["-"], json_lines(itertools.chain(first, rest))
    child = Child([], os.getcwd())
    try:
        child.ask(RUN, arguments("build", options, paths), chunks, progress)
    finally:
        child.close()
    return Index(path, progress=progress)
