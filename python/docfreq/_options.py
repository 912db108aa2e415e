"""The calls' keyword arguments, and the typed message that they make. internal/app/cli/message.go reads it."""

import base64
import json
import operator
import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict

from ._encode import Path, Text, to_bytes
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


class Marking(Selecting, total=False):
    """Which windows mark a group."""

    against: Names
    length: int
    margin: int
    min_length: int
    min_share: float
    max_against: int


class Building(Reading, total=False):
    """How an index is built."""

    force: bool
    resume: bool
    count_only: bool
    counter: str
    sample_period: int
    memory: Size
    shard_size: Size
    timings: bool
    git_history: bool
    all_refs: bool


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
    """Gives each byte as one character, so that JSON holds any name of a file."""
    if isinstance(value, os.PathLike):
        return path(value)
    return to_bytes(value if isinstance(value, bytes) else str(value)).decode("latin-1")


def path(value: Path) -> str:
    """The child must find the file even after a change of the working folder."""
    return os.fsencode(os.path.abspath(value)).decode("latin-1")


def strings(value: Any) -> list[str]:
    return [string(one) for one in each(value)]


def pattern(value: Any) -> str:
    return base64.b64encode(to_bytes(str(value) if isinstance(value, int | float) else value)).decode()


def patterns(value: Any) -> list[str]:
    return [pattern(one) for one in each(value)]


def switch(value: Any) -> bool:
    return value.lower() in ("1", "t", "true") if isinstance(value, str) else bool(value)


def integer(value: Any) -> int:
    return int(value) if isinstance(value, str) else operator.index(value)


def size(value: Any) -> int:
    found = re.fullmatch(r"([\d.,]+) *(?:([kmgtp])(i?))?b?", str(value).strip().lower())
    if not found or not float(found[1].replace(",", "")):
        raise ValueError("write a size such as 500MB or 2GiB")
    power = "kmgtp".index(found[2]) + 1 if found[2] else 0
    return int(float(found[1].replace(",", "")) * (1024 if found[3] else 1000) ** power)


def spellings(value: Any) -> list[str]:
    """Labels are text, and files write some values in several ways."""
    if isinstance(value, bool):
        return [str(value).lower(), str(value), str(value).upper()]
    if value is None or value != value:  # NaN is how pandas says that a value is missing.
        return [""]
    if isinstance(value, int | float) and abs(value) < 2**53 and value == int(value):
        return [str(int(value)), f"{int(value)}.0"]
    return [string(value)]


def conditions(value: Any) -> dict[str, list[str]]:
    if hasattr(value, "items") and not hasattr(value, "dtype"):
        return {
            string(label): [text for one in each(any_of) for text in spellings(one)] for label, any_of in value.items()
        }
    where: dict[str, list[str]] = {}
    for condition in strings(value):
        label, equals, wanted = condition.partition("=")
        if not equals:
            raise ValueError(f"{condition} has no value; write it like {{'source': 'web'}}")
        where.setdefault(label, []).append(wanted)
    return where


def folds(value: Any) -> list[str]:
    return [name for names in strings(value) for name in names.split(",")]


def test_sets(value: Any) -> list[dict[str, Any]]:
    """Takes paths, or a dict from each path to the names of its fields."""
    named = value if isinstance(value, Mapping) else dict.fromkeys(each(value))
    return [
        {"Path": string(one), **{role: strings(names) for role, names in (roles or {}).items()}}
        for one, roles in named.items()
    ]


def primer_pairs(value: Any) -> list[dict[str, str]]:
    """Takes a table, a dict from names to two primers, or rows of (forward, reverse) or (name, forward, reverse)."""
    if hasattr(value, "columns"):
        value = zip(*(each(value[column]) for column in ("name", "forward", "reverse")), strict=True)
    elif isinstance(value, Mapping):
        value = [(name, *primers) for name, primers in value.items()]
    rows = [strings(row) for row in value]
    if any(len(row) not in (2, 3) for row in rows):
        raise ValueError("write each pair as (forward, reverse) or (name, forward, reverse)")
    return [{"Name": "".join(row[:-2]), "Forward": row[-2], "Reverse": row[-1]} for row in rows]


def fields(convert: Callable[[Any], Any], names: str) -> dict[str, Callable[[Any], Any]]:
    return dict.fromkeys(names.split(), convert)


CONVERTERS = {
    **fields(string, "keep format encoding name pattern_format pattern_name by counter expect_input"),
    **fields(strings, "text label include exclude sbatch pattern_text group against pair_files"),
    **fields(path, "file_list work_dir labels report plot output"),
    **fields(patterns, "and not"),
    **fields(size, "max_document memory shard_size"),
    **fields(integer, "threads tasks throttle mismatches limit context best words bytes max_documents sample_period"),
    **fields(switch, "gitignore vcs follow no_unpack no_quotes no_binary per_file both_strands skip_bad slurm dry_run"),
    **fields(switch, "escapes ignore_case word regex iupac explain any snippets line_number counts pairs"),
    **fields(switch, "force resume count_only timings cut answers git_history all_refs circular share sequences"),
    **fields(integer, "min_documents min_length edits exact_end max_length length margin max_against window_bytes"),
    "sets": test_sets,
    "primers": primer_pairs,
    "min_share": float,
    "where": conditions,
    "fold": folds,
}
# The program reads names in any letter case, so only these need more than to lose their underscores.
RENAMED = {
    "label": "Labels",
    "labels": "LabelFile",
    "word": "WholeWords",
    "regex": "Regexp",
    "and": "All",
    "any": "Join",
    "best": "Limit",
    "explain": "Explains",
    "line_number": "Lines",
    "primers": "Pairs",
}
CLUSTER = {*Slurm.__annotations__, "dry_run"}
INPUT = {*Reading.__annotations__, "git_history", "all_refs"}


def message(name: str, paths: Iterable[Path], options: Mapping[str, Any]) -> bytes:
    """Sorts the options into those of the corpus, of the cluster and of the job."""
    cluster: dict[str, Any] = {}
    place: dict[str, Any] = {"Paths": [os.fsencode(one).decode("latin-1") for one in paths], "Cluster": cluster}
    job: dict[str, Any] = {}
    for given, value in options.items():
        key = given.rstrip("_")
        if value is None or value is False or key == "json":
            continue
        try:
            if key == "pattern":
                job.setdefault("List", []).extend({"Text": text} for text in patterns(value))
            elif key == "file":
                job.setdefault("List", []).extend({"File": file} for file in strings(value))
            elif key == "part":
                place["Part"], place["Parts"] = map(int, value.split("/"))
            elif key in CONVERTERS:
                to = cluster if key in CLUSTER else place if key in INPUT else job
                to[RENAMED.get(key, key.replace("_", ""))] = CONVERTERS[key](value)
            else:
                raise ValueError(f"unknown flag: --{key.replace('_', '-')}")
        except (TypeError, ValueError) as error:
            raise InputError(f"{given}: {error}") from None
    add_implied(name, job)
    threads = cluster.pop("threads", 0)
    return json.dumps({"Name": name, "Place": place, "Job": job, "Threads": threads}).encode()


def add_implied(name: str, job: dict[str, Any]) -> None:
    """Some options mean more by being given at all."""
    if "context" in job:
        job["snippets"] = True
    elif "snippets" in job:
        job["context"] = 30
    if name == "locate" and "mismatches" in job:
        job["ShowsMismatches"] = True
    if name == "locate" and "edits" in job:
        job["ShowsEdits"] = True
    if name == "overlap" and "minshare" in job:
        job["OnlyPassing"] = True
