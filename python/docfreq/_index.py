"""The calls, each of which is one job of the program."""

from __future__ import annotations

import builtins
import contextlib
import itertools
import os
from array import array
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._child import COUNT, JOB, Child, string_list
from ._encode import Path, Record, Text, all_to_bytes, check_many, json_lines, to_bytes
from ._errors import Error, InputError, NotFoundError
from ._options import (
    Adding,
    Amplifying,
    Building,
    Choosing,
    Limits,
    Listing,
    Marking,
    Matching,
    Mining,
    Names,
    Phrasing,
    Reading,
    Selecting,
    Size,
    Updating,
    Windows,
    each,
    message,
)
from ._results import (
    Amplified,
    Approximate,
    Change,
    Count,
    Counts,
    Cut,
    Dropped,
    Failure,
    FailureCount,
    Group,
    GroupPhrase,
    Hit,
    Leak,
    Marker,
    Match,
    Matrix,
    Near,
    Overlap,
    Pair,
    Part,
    Phrase,
    Product,
    Repeat,
    Rows,
    Scored,
    Span,
    Stretch,
    parse,
    rows_of,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Items = Iterable[Record] | os.PathLike[str]
Paths = Path | Iterable[Path]
Documents = Path | Iterable[Record] | Iterable[os.PathLike[str]]


Pairs = Path | Mapping[str, Iterable[str]] | Iterable[Iterable[str]]


def pairs_of(pairs: Pairs) -> dict[str, Any]:
    return {"pair_files" if isinstance(pairs, str | os.PathLike) else "primers": pairs}


class Index:
    """An index, or files and folders that are then scanned at each call.

    The options say how to read files, such as format="jsonl" or both_strands=True, and hold for every call.
    It is safe in threads, and may be pickled or forked.
    """

    def __init__(self, path: Paths, *, progress: bool | None = None, **reading: Unpack[Matching]) -> None:
        paths = [path] if isinstance(path, str | bytes | os.PathLike) else path
        self._start([os.fsdecode(one) for one in paths], os.getcwd(), progress, dict(reading))
        for one in self._paths:
            if not os.path.exists(one):
                raise NotFoundError(f"{one}: no such file or directory")
        if self._is_index:
            self._child.ask(COUNT, string_list([]))  # Damage shows now, and not at the first query.

    def _start(self, paths: builtins.list[str], folder: str, progress: bool | None, reading: dict[str, Any]) -> None:
        self._paths, self._folder, self._progress, self._reading = paths, folder, progress, reading
        self._is_index = self._manifest().startswith(b"docfreq index ")
        self._child = Child(paths if len(paths) == 1 else [], folder)
        self._closed = False

    def _manifest(self) -> bytes:
        with contextlib.suppress(OSError, ValueError):
            (path,) = self._paths
            with open(os.path.join(self._folder, path, "manifest"), "rb") as file:
                return file.read(1 << 20)
        return b""

    def _fingerprint(self) -> bytes:
        """Changes with the index, or with the files' names, sizes and times."""
        if self._is_index:
            return self._manifest()
        reading = {key: value for key, value in self._reading.items() if key in Reading.__annotations__}
        with contextlib.suppress(Error):
            return self._ask(JOB, message("extent", self._paths, reading))
        return os.urandom(8)  # What cannot be looked at is never taken for unchanged.

    def __getstate__(self) -> tuple[Any, ...]:
        # The fingerprint is here for datasets, which caches a map's result under a hash of this state.
        return self._paths, self._folder, self._progress, self._reading, self._fingerprint()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        paths = [state[0]] if isinstance(state[0], str) else state[0]
        self._start(paths, *state[1:4])

    def __repr__(self) -> str:
        return f"docfreq.Index({self._paths[0] if len(self._paths) == 1 else self._paths!r})"

    def __enter__(self) -> Index:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the child process. So does dropping the last reference."""
        self._closed = True
        self._child.close()

    def _ask(self, kind: bytes, request: bytes, chunks: Iterable[bytes] | None = None) -> bytes:
        if self._closed:
            raise InputError(f"{' '.join(self._paths)}: the index is closed")
        return self._child.ask(kind, request, chunks, self._progress)

    def _run(
        self, command: str, options: Mapping[str, Any], items: Items | None = None
    ) -> builtins.list[dict[str, Any]]:
        options, chunks = {**self._reading, **options}, None
        if isinstance(items, os.PathLike):
            options = {**options, "file": items}
        elif items is not None:
            check_many(items, "the items")
            options = {**options, "file": "-", "pattern_format": "jsonl"}
            chunks = [*json_lines(items)]  # A generator may ask this index too, so it runs before the call.
        return parse(self._ask(JOB, message(command, self._paths, options), chunks))

    def _query(self, command: str, patterns: Text | Iterable[Text], options: Mapping[str, Any]) -> builtins.list[Any]:
        """Several patterns make one query, for the documents that hold any of them."""
        if isinstance(patterns, str | bytes):
            return self._run(command, {"pattern": patterns, **options})
        check_many(patterns, "the patterns")
        given = all_to_bytes(each(patterns))
        if not given:
            raise InputError("give a pattern")
        return self._run(command, {"pattern": given, "any": command != "search", **options})

    def count(self, pattern: Text, **matchers: Unpack[Matching]) -> Count:
        """Counts the documents that hold a pattern, and its occurrences."""
        if matchers or self._reading or not self._is_index:
            return self.count_many([pattern], **matchers)[0]
        return Count(*array("q", self._ask(COUNT, string_list([to_bytes(pattern)]))))

    def count_many(self, patterns: Iterable[Text], **matchers: Unpack[Matching]) -> Counts:
        """Counts each pattern on its own. That is many times faster than a loop over count."""
        check_many(patterns, "the patterns")
        if "by" in matchers or "any" in matchers:
            raise InputError("a count is of one pattern in one group; use groups, or list with several patterns")
        given = [*patterns]
        if given and (matchers or self._reading or not self._is_index):
            rows = self._run("count", {"pattern": all_to_bytes(given), **matchers})
            return Counts(given, [row["documents"] for row in rows], [row["occurrences"] for row in rows])
        both = array("q", self._ask(COUNT, string_list(all_to_bytes(given))) if given else b"")
        return Counts(given, both[0::2].tolist(), both[1::2].tolist())

    def groups(self, patterns: Text | Iterable[Text], by: str, **matchers: Unpack[Matching]) -> Rows[Group]:
        """Counts each pattern in each group of documents that share a value of the label by."""
        return rows_of(Group, self._run("count", {"pattern": patterns, "by": by, **matchers}))

    def list(self, pattern: Text | Iterable[Text], **matchers: Unpack[Listing]) -> Rows[str]:
        """Returns the names of the documents that hold a pattern, in order. limit=N stops early."""
        return Rows(row["name"] for row in self._query("list", pattern, matchers))

    def locate(
        self, pattern: Text | Iterable[Text], *, line_number: bool = False, **matchers: Unpack[Listing]
    ) -> Rows[Match]:
        """Returns every occurrence. snippets=True adds the text around it, and line_number=True its line."""
        rows = self._query(
            "locate", pattern, {"line_number": line_number or self._reading.get("line_number"), **matchers}
        )
        for row in rows:
            if "edits" in row:
                row["mismatches"] = row.pop("edits")
                del row["end"]
        return rows_of(Match, rows)

    def locate_edited(self, pattern: Text | Iterable[Text], **matchers: Unpack[Listing]) -> Rows[Approximate]:
        """Is locate with each occurrence's end and edits. It allows one edit, unless edits says otherwise."""
        return rows_of(Approximate, self._query("locate", pattern, {"edits": 1, **matchers}))

    def top(self, pattern: Text | Iterable[Text], k: int = 10, **matchers: Unpack[Matching]) -> Rows[Hit]:
        """Returns the k documents with the most occurrences, or for 0 all."""
        return rows_of(Hit, self._query("top", pattern, {"limit": k, **matchers}))

    def search(self, terms: Text | Iterable[Text], k: int = 10, **matchers: Unpack[Matching]) -> Rows[Scored]:
        """Returns the k best documents by BM25. A term is any substring, so a string is one term."""
        return rows_of(Scored, self._query("search", terms, {"limit": k, **matchers}))

    def history(
        self,
        patterns: Text | Iterable[Text],
        *,
        each_match: bool = False,
        plot: Path | None = None,
        **matchers: Unpack[Matching],
    ) -> Rows[Change]:
        """Returns the commits in which each pattern came and went. The index is from build(git_history=True).

        With each_match, each different match of an expression is a pattern of its own.
        """
        own = {"pattern": patterns, "each_match": each_match, "plot": plot}
        return rows_of(Change, self._run("history", {**own, **matchers}))

    def overlap(self, items: Items, **options: Unpack[Windows]) -> Rows[Overlap]:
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

    def overlap_pairs(self, items: Items, **options: Unpack[Windows]) -> Rows[Pair]:
        """Is overlap with a row for each item and each document that holds a found window of it."""
        return rows_of(Pair, self._run("overlap", {"pairs": True, **options}, items))

    def matrix(
        self,
        patterns: Items,
        *,
        counts: bool = False,
        share: bool = False,
        bytes: int | None = None,
        plot: Path | None = None,
        by: str | None = None,
        **matchers: Unpack[Matching],
    ) -> Matrix:
        """Tells which documents hold which patterns, by 0 and 1, with counts=True by occurrences.

        With share=True a cell is the share of the pattern's windows, of 31 bytes or as given, that the document holds.
        """
        check_many(patterns, "the patterns")
        if not isinstance(patterns, os.PathLike | Mapping):
            patterns = ((one, one) if isinstance(one, str | builtins.bytes) else one for one in patterns)
        own = {"counts": counts, "share": share, "bytes": bytes, "plot": plot, "by": by}
        header, *rows = self._run("matrix", {**own, **matchers}, patterns) or [{"documents": []}]
        return Matrix._of_cells(header["documents"], rows, 0.0 if share else 0)

    def pcr(self, pairs: Pairs, *, sequences: bool = False, **options: Unpack[Amplifying]) -> Rows[Product]:
        """Returns every product. Pairs are the path of a table, a dict from names to two primers, or rows."""
        return rows_of(Product, self._run("pcr", {**pairs_of(pairs), "sequences": sequences, **options}))

    def pcr_groups(self, pairs: Pairs, by: str, **options: Unpack[Amplifying]) -> Rows[Amplified]:
        """Tells for each pair, and each value of the label by, how many documents give a product."""
        return rows_of(Amplified, self._run("pcr", {**pairs_of(pairs), "by": by, **options}))

    def pcr_why(self, pairs: Pairs, *, nearest: bool = True, **options: Unpack[Amplifying]) -> Rows[Failure]:
        """Tells for each document why a pair gives no product. Without what is nearest, that is much faster."""
        rows = self._run("pcr", {**pairs_of(pairs), "why": True, "nearest": nearest, **options})
        for row in rows:
            row["nearest"] = [*rows_of(Near, row["nearest"])]
        return rows_of(Failure, rows)

    def pcr_why_groups(self, pairs: Pairs, by: str, **options: Unpack[Amplifying]) -> Rows[FailureCount]:
        """Counts those reasons for each pair and each value of the label by."""
        return rows_of(FailureCount, self._run("pcr", {**pairs_of(pairs), "why": True, "by": by, **options}))

    def markers(self, group: Names | None = None, **options: Unpack[Marking]) -> Rows[Marker]:
        """Returns the stretches that only a group has: the documents with those names, or those that where keeps."""
        return rows_of(Marker, self._run("markers", {"group": group, **options}))

    def clean(self, items: Items, output: Path, **options: Unpack[Windows]) -> Rows[Dropped]:
        """Writes the files again under output, without the documents that overlap an item."""
        return rows_of(Dropped, self._run("clean", {"output": output, **options}, items))

    def leaks(
        self,
        tests: Paths | Mapping[Any, Mapping[str, Names]],
        output: Path | None = None,
        *,
        cut: bool = False,
        answers: bool = False,
        by: str | None = None,
        report: Path | None = None,
        **options: Unpack[Selecting],
    ) -> Rows[Leak]:
        """Returns each copy of a test item. With output, it writes the files without those documents.

        With answers, an item's answer or passage alone is a copy too.
        Each path is one test set. To name a set's fields, give {path: {"question": "stem", "choices": ["a", "b"]}}.
        """
        own = {"sets": tests, "output": output, "cut": cut, "answers": answers, "by": by, "report": report}
        return rows_of(Leak, self._run("leaks", {**own, **options}))

    def dedup(
        self,
        output: Path | None = None,
        *,
        whole: Literal["documents", "lines"] | None = None,
        min_share: float | None = None,
        boilerplate: int | None = None,
        bytes: int | None = None,
        min_documents: int | None = None,
        keep: Literal["first", "none"] = "first",
        memory: Size | None = None,
        report: Path | None = None,
        **options: Unpack[Selecting],
    ) -> Rows[Cut]:
        """Returns the stretches that repeat across documents. With output, it writes the files without them.

        With whole, a document that mostly repeats is dropped, and the others lose nothing, or only whole lines.
        """
        own = {"output": output, "bytes": bytes, "min_documents": min_documents, "keep": keep, "memory": memory}
        wholes = {"whole": whole, "min_share": min_share, "boilerplate": boilerplate}
        return rows_of(Cut, self._run("dedup", {**own, **wholes, "report": report, **options}))

    def trace(self, items: Items, min_length: int | None = None, **options: Unpack[Choosing]) -> Rows[Stretch]:
        """Returns the longest stretches of each item that the corpus holds, of 32 bytes or more by default."""
        return rows_of(Stretch, self._run("trace", {"min_length": min_length, **options}, items))

    def _run_without_patterns(self, command: str, options: Mapping[str, Any]) -> builtins.list[dict[str, Any]]:
        """Leaves out those of the index's own options that are about patterns."""
        reading = {key: value for key, value in self._reading.items() if key in Selecting.__annotations__}
        return parse(self._ask(JOB, message(command, self._paths, {**reading, **options})))

    def mine(self, group: Names | None = None, **options: Unpack[Mining]) -> Rows[Repeat]:
        """Returns the maximal repeats within some bounds. With a group of names, those are about its documents."""
        return rows_of(Repeat, self._run_without_patterns("mine", {"group": group, **options}))

    def phrases(self, **options: Unpack[Phrasing]) -> Rows[Phrase]:
        """Returns the phrases that the most documents hold: by default the first 50, of one to three words."""
        if "by" in options:
            raise InputError("for the phrases of groups, call group_phrases")
        return rows_of(Phrase, self._run_without_patterns("phrases", options))

    def group_phrases(self, by: str, **options: Unpack[Phrasing]) -> Rows[GroupPhrase]:
        """Returns, for each value of the label by, the phrases that set its documents apart."""
        return rows_of(GroupPhrase, self._run_without_patterns("phrases", {"by": by, **options}))

    def show(
        self, document: Text, *, nth: int | None = None, original: bool = False, **options: Unpack[Selecting]
    ) -> Rows[Part]:
        """Returns the parts of a document, as they are searched, or with original=True as they were written."""
        own = {"document": document, "nth": nth, "original": original}
        return rows_of(Part, self._run_without_patterns("show", {**own, **options}))

    def _need_index(self) -> str:
        if not self._is_index:
            raise InputError(f"{' '.join(self._paths)} is not an index; make one with docfreq.build")
        return os.path.join(self._folder, self._paths[0])

    def info(self) -> dict[str, Any]:
        """Describes the index, with the fields of docfreq info."""
        self._need_index()
        return parse(self._ask(JOB, message("info", self._paths, {})))[0]

    def _take_in(self, command: str, documents: Documents | None, options: Mapping[str, Any]) -> None:
        self._need_index()
        first_number = int(self._ask(JOB, message("last-number", [], {}))) + 1
        write(command, self._need_index(), documents, options, self._progress, first_number if command == "add" else 1)
        self._child.close()  # It holds the index as it was, whose dropped text would stay on disk.

    def add(self, documents: Documents, **options: Unpack[Adding]) -> None:
        """Appends documents, which come as for build. Texts without a name go on with its numbers."""
        self._take_in("add", documents, options)

    def update(self, documents: Documents | None = None, **options: Unpack[Updating]) -> None:
        """Makes the index equal to a new build of some documents, or else of the files that it was built from."""
        self._take_in("update", documents, options)

    def remove(self, names: Names, **options: Unpack[Limits]) -> int:
        """Removes every document that has one of some names, and returns how many those were."""
        request = message("remove", [], {"output": self._need_index(), "names": names, **options})
        return int(parse(self._ask(JOB, request))[0]["removed"])


def clean(
    path: Paths, items: Items, output: Path, *, progress: bool | None = None, **options: Unpack[Windows]
) -> Rows[Dropped]:
    """Is Index(path).clean(items, output)."""
    with Index(path, progress=progress) as files:
        return files.clean(items, output, **options)


def build(
    path: Path,
    documents: Documents,
    *,
    progress: bool | None = None,
    **options: Unpack[Building],
) -> Index:
    """Builds an index in the folder path, and opens it.

    Documents are a path, some pathlib.Paths, or any iterable of texts, (name, text) pairs or dicts, such as a
    Hugging Face Dataset. An iterable is streamed. Texts without a name are numbered from 1. The options are the
    flags of docfreq build, such as force=True, fold="words", text="field" or label=["source"].
    """
    write("build", path, documents, options, progress)
    return Index(path, progress=progress)


def write(
    command: str,
    path: Path,
    documents: Documents | None,
    options: Mapping[str, Any],
    progress: bool | None,
    first_number: int = 1,
) -> None:
    """Runs a writer in a child of its own, so that a generator of documents may ask an index meanwhile."""
    given, paths, chunks = {**options, "output": path}, [], None
    if documents is not None:
        source: Any = [documents] if isinstance(documents, str | os.PathLike) else documents
        check_many(source, "the documents")
        rest = iter(source.items() if isinstance(source, Mapping) else source)
        first: list[Any] = [*itertools.islice(rest, 1)]
        if isinstance(documents, str) or (first and isinstance(first[0], os.PathLike)):
            paths = [*first, *rest]
        else:
            given |= {"format": "jsonl", "encoding": "none", "no_unpack": True}
            paths, chunks = ["-"], json_lines(itertools.chain(first, rest), first_number)
    child = Child([], os.getcwd())
    try:
        child.ask(JOB, message(command, paths, given), chunks, progress)
    finally:
        child.close()
