"""Drops the rows of a Hugging Face dataset that overlap a test set."""

from collections.abc import Iterable

import docfreq
from datasets import Dataset


def without_leaks(train: Dataset, test: Iterable[str], index_path: str) -> Dataset:
    rows = ((number, row["text"]) for number, row in enumerate(train))
    with docfreq.build(index_path, rows, fold="words", force=True) as index:
        leaked = {int(pair.document) for pair in index.overlap_pairs(test)}
    return train.filter(lambda _, number: number not in leaked, with_indices=True)
