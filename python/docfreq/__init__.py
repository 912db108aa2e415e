"""Count the documents that hold any substring, exactly.

    index = docfreq.build("train.idx", ["to be or not to be", "let it be"])
    index.count("be")  # Count(documents=2, occurrences=3)

Keyword arguments are the flags of the command, with underscores: see docs/python.md.
"""

from ._errors import CrashError, DamagedError, Error, ExistsError, InputError, NotFoundError
from ._index import Index, build, clean
from ._results import (
    Amplified,
    Approximate,
    BatchLeak,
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
)
from ._testsets import TestSets

__all__ = [
    "Amplified",
    "Approximate",
    "BatchLeak",
    "Change",
    "Count",
    "Counts",
    "CrashError",
    "Cut",
    "DamagedError",
    "Dropped",
    "Error",
    "ExistsError",
    "Failure",
    "FailureCount",
    "Group",
    "GroupPhrase",
    "Hit",
    "Index",
    "InputError",
    "Leak",
    "Marker",
    "Match",
    "Matrix",
    "Near",
    "NotFoundError",
    "Overlap",
    "Pair",
    "Part",
    "Phrase",
    "Product",
    "Repeat",
    "Rows",
    "Scored",
    "Span",
    "Stretch",
    "TestSets",
    "build",
    "clean",
]
