"""Goes from the phrases that set groups apart to a classifier. Neither step holds the documents in memory.

index = docfreq.build("train.idx", records, fold="words", label="topic")
classifier = PhraseClassifier(index, "topic", [record["topic"] for record in records])
classifier.predict(docfreq.Index("new.jsonl", fold="words"))
"""

from collections.abc import Sequence
from typing import Any

import docfreq
from sklearn.linear_model import LogisticRegression


class PhraseClassifier:
    def __init__(self, train: docfreq.Index, label: str, values: Sequence[str], phrases_of_value: int = 500) -> None:
        """Values has the label's value for each document, in order."""
        self.phrases = sorted({row.phrase for row in train.group_phrases(label, limit=phrases_of_value)})
        self.model = LogisticRegression(max_iter=1000).fit(self.features(train), values)

    def features(self, corpus: docfreq.Index) -> Any:
        """The corpus must be folded to words, so that a phrase matches as it was counted."""
        return corpus.matrix(self.phrases).to_scipy()

    def predict(self, corpus: docfreq.Index) -> list[str]:
        return [str(value) for value in self.model.predict(self.features(corpus))]
