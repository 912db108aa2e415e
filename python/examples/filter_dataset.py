"""Drops the rows of a Hugging Face dataset that hold a test item."""

import docfreq
from datasets import Dataset


def without_leaks(train: Dataset, tests: docfreq.TestSets, num_proc: int | None = None) -> Dataset:
    def are_clean(texts: list[str]) -> list[bool]:
        leaked = {leak.index for leak in tests.find(texts)}
        return [place not in leaked for place in range(len(texts))]

    return train.filter(are_clean, input_columns="text", batched=True, num_proc=num_proc)
