"""A datatrove step that drops the documents that overlap a test set. It needs no index.

LocalPipelineExecutor([JsonlReader("train"), LeakFilter(questions), JsonlWriter("clean")], tasks=8).run()
"""

import json
import tempfile
from pathlib import Path

import docfreq
from datatrove.data import Document
from datatrove.pipeline.filters.base_filter import BaseFilter


class LeakFilter(BaseFilter):
    name = "docfreq leaks"

    def __init__(self, test: list[str]) -> None:
        super().__init__(batch_size=20_000)  # Each batch prepares the items again, so batches are large.
        self.test = test

    def filter_batch(self, batch: list[Document]) -> list[bool]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "batch.jsonl")
            path.write_text("".join(json.dumps({"id": i, "text": doc.text}) + "\n" for i, doc in enumerate(batch)))
            with docfreq.Index(path) as files:
                leaked = {int(pair.document) for pair in files.overlap_pairs(self.test)}
        return [i not in leaked for i in range(len(batch))]

    def filter(self, doc: Document) -> bool:
        return self.filter_batch([doc])[0]
