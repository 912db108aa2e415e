"""The calls' keyword arguments, and the typed message that they make. internal/app/python/call.go reads it."""

import base64
import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from ._encode import Path, Text, to_bytes, word
from ._errors import InputError

Names = str | Iterable[str]
Size = int | str


class Slurm(TypedDict, total=False):
    """Where a job runs."""

    threads: int
    slurm: bool
    tasks: int
    throttle: int
    sbatch: Names
    work_dir: Path


class Reading(Slurm, total=False):
    """How files become documents."""

    format: str
    encoding: str
    text: Names
    name: str
    label: Names
    include: Names
    exclude: Names
    gitignore: bool
    vcs: bool
    follow: bool
    no_unpack: bool
    no_quotes: bool
    no_binary: bool
    per_file: bool
    file_list: Path
    both_strands: bool
    fold: Names
    skip_bad: bool
    max_document: Size
    part: str


class Selecting(Reading, total=False):
    """Which documents a job is kept to."""

    where: Mapping[str, object] | Names
    labels: Path


class Choosing(Selecting, total=False):
    """That, and how a job reads a file of patterns."""

    escapes: bool
    pattern_format: str
    pattern_text: Names
    pattern_name: str


class Matching(Choosing, total=False):
    """How patterns match."""

    ignore_case: bool
    word: bool
    regex: bool
    iupac: bool
    mismatches: int
    edits: int
    circular: bool
    and_: Text | Iterable[Text]
    not_: Text | Iterable[Text]
    explain: bool


class Listing(Matching, total=False):
    """How many rows there are, and what they show."""

    limit: int
    snippets: bool
    context: int


class Windows(Choosing, total=False):
    """What a window of an item is, and when an item counts as found."""

    words: int
    bytes: int
    max_documents: int
    min_share: float
    report: Path


class Amplifying(Selecting, total=False):
    """What a product of two primers is."""

    mismatches: int
    exact_end: int
    max_length: int
    circular: bool
    probe: str
    probe_mismatches: int
    anneal: int
    plot: Path


class Marking(Selecting, total=False):
    """Which windows mark a group."""

    against: Names
    length: int
    margin: int
    min_length: int
    min_share: float
    max_against: int


class Mining(Selecting, total=False):
    """Which repeats are wanted."""

    min_length: int
    max_length: int
    min_documents: int
    max_documents: int
    against: Names
    max_against: int
    limit: int


class Phrasing(Selecting, total=False):
    """What a phrase is, and which are wanted. words is a number, or the fewest and the most."""

    words: int | tuple[int, int] | str
    limit: int
    min_documents: int
    max_documents: int
    after: str
    before: str
    regex: str
    lines: bool
    memory: Size
    plot: Path


class Limits(TypedDict, total=False):
    """What a writer may take."""

    memory: Size
    shard_size: Size


class Adding(Selecting, Limits, total=False):
    """How documents are taken into an index."""

    resume: bool


class Updating(Selecting, Limits, total=False):
    """How an index's input is read again."""

    git_history: bool
    all_refs: bool


class Building(Adding, Updating, total=False):
    """How an index is built."""

    force: bool
    count_only: bool
    counter: str
    sample_period: int
    timings: bool


def each(value: Any) -> list[Any]:
    """Takes a list, a Series, an array or any other iterable for its items, and anything else for one."""
    is_one = isinstance(value, str | bytes | bytearray | os.PathLike) or getattr(value, "ndim", 1) == 0
    if hasattr(value, "columns"):
        raise TypeError("it cannot be a whole data frame; give one of its columns")
    items = [value] if is_one or not isinstance(value, Iterable) else value
    return [plain(item) for item in items]


def plain(value: Any) -> Any:
    """Turns a scalar of NumPy or Arrow into Python's own."""
    if hasattr(value, "as_py"):
        return value.as_py()
    return value.item() if hasattr(value, "item") else value


def string(value: Any) -> str:
    """Gives a value as the program takes it: in base64, so that JSON holds any bytes."""
    return base64.b64encode(word(int(value) if isinstance(value, bool) else value)).decode()


def strings(value: Any) -> list[str]:
    return [string(one) for one in each(value)]


def paths(value: Any) -> list[str]:
    """The child must find a file even after a change of the working folder."""
    return strings(os.fsencode(os.path.abspath(one)) for one in each(value))


def patterns(value: Any) -> list[str]:
    return strings(to_bytes(str(one) if isinstance(one, int | float) else one) for one in each(value))


def spellings(value: Any) -> list[Any]:
    """Labels are text, and files write some values in several ways."""
    if isinstance(value, bool):
        return [str(value).lower(), str(value), str(value).upper()]
    if value is None or value != value:  # NaN is how pandas says that a value is missing.
        return [""]
    if isinstance(value, int | float) and abs(value) < 2**53 and value == int(value):
        return [str(int(value)), f"{int(value)}.0"]
    return [value]


def conditions(where: Any) -> list[list[str]]:
    """Gives each label, and after it all its values."""
    return [
        strings([label, *(text for one in each(any_of) for text in spellings(one))]) for label, any_of in where.items()
    ]


def test_sets(value: Any) -> list[dict[str, Any]]:
    """Takes paths, or a dict from each path to the names of its fields, or from a name to JSON Lines."""
    named = value if isinstance(value, Mapping) else dict.fromkeys(each(value))
    return [{"Path": string(name), **set_fields(about or {})} for name, about in named.items()]


def set_fields(about: Any) -> dict[str, Any]:
    if isinstance(about, bytes):
        return {"Records": string(about)}
    if unknown := {role.lower() for role in about} - {"question", "answer", "choices"}:
        raise ValueError(f"a set has no {unknown.pop()}; name its question, answer or choices")
    return {role: strings(names) for role, names in about.items()}


def primer_pairs(value: Any) -> list[list[str]]:
    """Takes a table, a dict from names to two primers, or rows of (forward, reverse) or (name, forward, reverse).

    A probe may follow where there is a name.
    """
    if hasattr(value, "columns"):
        columns = ["name", "forward", "reverse", *(["probe"] if "probe" in value.columns else [])]
        value = zip(*(each(value[column]) for column in columns), strict=True)
    elif isinstance(value, Mapping):
        value = [(name, *primers) for name, primers in value.items()]
    rows = [strings("" if cell is None or cell != cell else cell for cell in each(row)) for row in value]
    if any(len(row) not in (2, 3, 4) for row in rows):
        raise ValueError("write each pair as (forward, reverse), (name, forward, reverse), or that with a probe")
    return [["", *row] if len(row) == 2 else row for row in rows]


# The program knows each option's type, default and bounds. Only these need more than to be written as text.
CONVERTERS: dict[str, Callable[[Any], list[str]]] = {
    **dict.fromkeys(["file_list", "work_dir", "labels", "report", "plot", "output"], paths),
    **dict.fromkeys(["and", "not"], patterns),
    "words": lambda value: strings("-".join(map(str, each(value)))),
}


def add_option(to: dict[str, Any], key: str, value: Any) -> None:
    if key == "pattern":
        to["Patterns"] += [{"Text": text} for text in patterns(value)]
    elif key == "file":
        to["Patterns"] += [{"File": file} for file in strings(value)]
    elif key == "sets":
        to["Sets"] = test_sets(value)
    elif key == "primers":
        to["Pairs"] = primer_pairs(value)
    elif key == "where" and hasattr(value, "items") and not hasattr(value, "dtype"):
        to["Where"] = conditions(value)
    else:
        name = "limit" if key == "best" else key.replace("_", "-")
        to["Options"].append({"Name": name, "Values": CONVERTERS.get(key, strings)(value)})


def message(name: str, corpus: Iterable[Path], options: Mapping[str, Any]) -> bytes:
    """Asks for a job on the corpus at some paths."""
    whole: dict[str, Any] = {"Job": name, "Paths": strings(map(os.fsencode, corpus)), "Options": [], "Patterns": []}
    for given, value in options.items():
        if value is None or value is False or given == "json":
            continue
        try:
            add_option(whole, given.rstrip("_"), value)
        except (TypeError, ValueError) as error:
            raise InputError(f"{given}: {error}") from None
    return json.dumps(whole).encode()
