"""What the calls return."""

import base64
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

Row = TypeVar("Row")


class Count(NamedTuple):
    documents: int
    occurrences: int


class Group(NamedTuple):
    """A count among the documents with one value of a label, of which there are size."""

    documents: int
    occurrences: int
    size: int
    value: str
    pattern: str


class Match(NamedTuple):
    """An occurrence. offset counts bytes; with line_number=True, line, column and text stand in its place."""

    name: str
    offset: int | None = None
    part: int = 0
    contig: str | None = None
    strand: str | None = None
    mismatches: int = 0
    line: int | None = None
    column: int | None = None
    text: str | None = None
    before: str | None = None
    match: str | None = None
    after: str | None = None
    pattern: str | None = None
    pattern_name: str | None = None


class Hit(NamedTuple):
    occurrences: int
    name: str


class Scored(NamedTuple):
    score: float
    name: str


class Span(NamedTuple):
    """The bytes [start, end) of a part of an item, in UTF-8."""

    part: int
    start: int
    end: int


class Overlap(NamedTuple):
    """How much of an item the corpus holds. documents is None on a count-only index."""

    documents: int | None
    found: int
    windows: int
    share: float
    name: str
    document: str | None
    spans: list[Span]


class Pair(NamedTuple):
    found: int
    item: str
    document: str


class Dropped(NamedTuple):
    document: str
    item: str


class Leak(NamedTuple):
    """A copy of a test item. It holds a share of the question, in the bytes [start, end) of a part."""

    share: float
    set: str
    item: str
    document: str
    answer: bool
    part: int
    start: int
    end: int


class BatchLeak(NamedTuple):
    """A Leak in the text at the place index of a batch."""

    share: float
    set: str
    item: str
    document: str
    answer: bool
    part: int
    start: int
    end: int
    index: int  # type: ignore[assignment]  # It hides the method of tuples.


class Cut(NamedTuple):
    document: str
    part: int
    start: int
    end: int


class Change(NamedTuple):
    """A commit that changed the number of occurrences in a file. The date is in ISO 8601."""

    commit: str
    date: str
    path: str
    before: int
    after: int
    pattern: str | None = None
    pattern_name: str | None = None
    author: str | None = None
    subject: str | None = None


class Approximate(NamedTuple):
    """An occurrence with edits. It ends before end."""

    name: str
    offset: int
    end: int
    edits: int
    part: int = 0
    contig: str | None = None
    strand: str | None = None
    before: str | None = None
    match: str | None = None
    after: str | None = None


class Product(NamedTuple):
    """What a pair of primers amplifies. In forward and reverse, the bases that mismatch are in lower case."""

    document: str
    contig: str
    start: int
    end: int
    strand: str
    forward_mismatches: int
    reverse_mismatches: int
    name: str
    forward: str
    reverse: str
    sequence: str | None = None
    probe_mismatches: int | None = None


class Near(NamedTuple):
    """What comes closest to the missing site of "forward", "reverse" or "probe": "edits", "n" or a "contig-end"."""

    of: str
    kind: str
    contig: str
    start: int
    end: int
    strand: str
    edits: int
    primer: str
    site: str


class Failure(NamedTuple):
    """Why a document gives no product of the pair with a name."""

    document: str
    reason: str
    name: str
    nearest: list[Near]


class FailureCount(NamedTuple):
    """How many of the size documents with a value give no product of the pair with a name, for one reason."""

    documents: int
    reason: str
    size: int
    value: str
    name: str


class Amplified(NamedTuple):
    """How many of the size documents with a value give a product of the pair with a name."""

    documents: int
    products: int
    size: int
    value: str
    name: str


class Marker(NamedTuple):
    """A stretch of a group's first document."""

    contig: str
    start: int
    end: int
    sequence: str


class Stretch(NamedTuple):
    """The bytes [start, end) of the item with a name. names has some of its documents."""

    documents: int
    occurrences: int
    start: int
    end: int
    name: str
    text: str
    names: list[str] | None = None
    part: int = 0


class Repeat(NamedTuple):
    """A maximal repeat. With a group, against counts the other documents that hold it."""

    documents: int
    occurrences: int
    substring: str
    against: int | None = None


class Phrase(NamedTuple):
    documents: int
    occurrences: int
    phrase: str


class GroupPhrase(NamedTuple):
    """Of the size documents with a value, so many hold the phrase, and so do others outside. The score is G²."""

    score: float
    documents: int
    size: int
    others: int
    phrase: str
    value: str


class Part(NamedTuple):
    """A part of the document with a name: a contig, a field, or a turn of a chat."""

    name: str
    contig: str
    text: str


class Table:
    """Goes into a data frame."""

    def to_dict(self) -> dict[str, list[Any]]:
        """Returns the columns by their names."""
        raise NotImplementedError

    def to_pandas(self) -> Any:
        import pandas

        return pandas.DataFrame(self.to_dict())

    def to_polars(self) -> Any:
        import polars

        return polars.DataFrame(self.to_dict())


class Rows(list[Row], Table):
    """A list of named tuples, or of names."""

    def __init__(self, rows: Iterable[Row] = (), columns: tuple[str, ...] = ("name",)) -> None:
        super().__init__(rows)
        self.columns = columns

    def to_dict(self) -> dict[str, list[Any]]:
        if len(self.columns) == 1:
            return {self.columns[0]: list(self)}
        return {column: [getattr(row, column) for row in self] for column in self.columns}


@dataclass(frozen=True)
class Counts(Table):
    """The counts of some patterns, in their order."""

    patterns: list[Any]
    documents: list[int]
    occurrences: list[int]

    def __len__(self) -> int:
        return len(self.documents)

    def __getitem__(self, place: int) -> Count:
        return Count(self.documents[place], self.occurrences[place])

    def __iter__(self) -> Iterator[Count]:
        return map(Count, self.documents, self.occurrences)

    def to_dict(self) -> dict[str, list[Any]]:
        return {"pattern": self.patterns, "documents": self.documents, "occurrences": self.occurrences}


@dataclass(frozen=True)
class Matrix(Table):
    """values has a row for each pattern, and in that a cell for each document."""

    patterns: list[str]
    documents: list[str]
    values: list[list[Any]]  # whole numbers, but for shares

    @classmethod
    def _of_cells(cls, documents: list[str], rows: list[dict[str, Any]], zero: float) -> "Matrix":
        """Keeps only the cells that are not zero, until values is asked for."""
        matrix = cls.__new__(cls)
        vars(matrix).update(patterns=[row["pattern"] for row in rows], documents=documents, _rows=rows, _zero=zero)
        return matrix

    if not TYPE_CHECKING:  # A checker would take any attribute for valid.

        def __getattr__(self, name: str) -> Any:
            if name != "values":
                raise AttributeError(name)
            values = [[self._zero] * len(self.documents) for _ in self._rows]
            for dense, row in zip(values, self._rows, strict=True):
                for column, value in zip(row["columns"], row["values"], strict=True):
                    dense[column] = value
            vars(self)["values"] = values
            return values

    def to_dict(self) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {"pattern": self.patterns}
        for place, name in enumerate(self.documents):
            if name in columns:
                raise ValueError(f"two columns would be named {name!r}; use to_pandas, which allows that")
            columns[name] = [row[place] for row in self.values]
        return columns

    def to_pandas(self) -> Any:
        import pandas

        return pandas.DataFrame(self.values, index=pandas.Index(self.patterns, name="pattern"), columns=self.documents)

    def to_scipy(self) -> Any:
        """Returns a sparse array with a row for each document, as scikit-learn takes features. That is values.T."""
        import numpy
        from scipy import sparse

        shape, rows = (len(self.documents), len(self.patterns)), vars(self).get("_rows")
        if rows is None:
            return sparse.csr_array(numpy.array(self.values).reshape(shape[::-1]).T)
        starts = numpy.cumsum([0, *(len(row["columns"]) for row in rows)])
        places = numpy.fromiter(chain.from_iterable(row["columns"] for row in rows), numpy.int32)
        cells = numpy.fromiter(chain.from_iterable(row["values"] for row in rows), type(vars(self)["_zero"]))
        if starts[-1] < 2**31:  # Some of scikit-learn's solvers take no wider indices.
            starts = starts.astype(numpy.int32)
        return sparse.csc_array((cells, places, starts), shape=shape).tocsr()


def parse(output: bytes) -> list[dict[str, Any]]:
    """Reads the program's JSON Lines. Bytes that are not UTF-8 become surrogates, as in the names of files."""
    rows: list[dict[str, Any]] = json.loads(b"[" + output.rstrip(b"\n").replace(b"\n", b",") + b"]")
    if b'_base64"' in output:
        for row in rows:
            for key in [key for key in row if key.endswith("_base64")]:
                row[key.removesuffix("_base64")] = base64.b64decode(row.pop(key)).decode(errors="surrogateescape")
    return rows


def rows_of(kind: Any, rows: list[dict[str, Any]]) -> Rows[Any]:
    """Makes named tuples. A table of them leaves out the optional fields that no row has."""
    present = {key for row in rows for key in row}
    columns = tuple(field for field in kind._fields if field in present or field not in kind._field_defaults)
    return Rows((kind(**{key: row[key] for key in columns if key in row}) for row in rows), columns)
