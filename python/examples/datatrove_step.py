"""A datatrove step that drops the documents that hold a test item. It needs no index, and no local copy of the data.

steps = [JsonlReader("s3://crawl/raw"), LeakFilter(docfreq.TestSets("mmlu/")), JsonlWriter("s3://crawl/clean")]
LocalPipelineExecutor(steps, tasks=8).run()
"""

import docfreq
from datatrove.data import Document
from datatrove.pipeline.filters.base_filter import BaseFilter


class LeakFilter(BaseFilter):
    name = "docfreq leaks"

    def __init__(self, tests: docfreq.TestSets) -> None:
        super().__init__(batch_size=1000)
        self.tests = tests

    def filter_batch(self, batch: list[Document]) -> list[bool]:
        leaked = {leak.index for leak in self.tests.find(document.text for document in batch)}
        return [place not in leaked for place in range(len(batch))]

    def filter(self, doc: Document) -> bool:
        return self.filter_batch([doc])[0]
