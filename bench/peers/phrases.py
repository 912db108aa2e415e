"""Print the phrases of some words that the most documents hold, by scikit-learn: phrases.py FILE WORDS"""

import json
import sys

from sklearn.feature_extraction.text import CountVectorizer

words = int(sys.argv[2])
vectorizer = CountVectorizer(token_pattern=r"[^\W_]+", ngram_range=(words, words), binary=True, max_features=1000)
with open(sys.argv[1]) as file:
    held = vectorizer.fit_transform(json.loads(line)["text"] for line in file)
rows = zip(held.sum(axis=0).A1, vectorizer.get_feature_names_out(), strict=True)
for documents, phrase in sorted(rows, key=lambda row: (-row[0], row[1])):
    print(documents, phrase, sep="\t")
