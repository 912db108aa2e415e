import random

import docfreq
import pytest
from classify import PhraseClassifier
from scipy.stats import chi2_contingency
from sklearn.feature_extraction.text import CountVectorizer

COMMON = ["the", "Otter", "swims", "heron", "fish", "42", "in", "a", "river"]
OWN = {"water": ["eel", "reed"], "air": ["wing", "cloud"], "land": ["mole", "hill"]}


def records(seed, count):
    rng = random.Random(seed)
    for number in range(count):
        topic = rng.choice([*OWN])
        words = rng.choices(COMMON + OWN[topic], k=rng.randrange(15, 40))
        yield {"id": number, "topic": topic, "text": "".join(word + rng.choice([" ", ", ", ".\n"]) for word in words)}


@pytest.fixture(scope="module")
def train(tmp_path_factory):
    rows = [*records(1, 300)]
    with docfreq.build(tmp_path_factory.mktemp("phrases") / "i", rows, fold="words", label="topic") as index:
        yield rows, index


@pytest.mark.parametrize("words", [1, 2, 5])
def test_counts_equal_count_vectorizer(train, words):
    rows, index = train
    vectorizer = CountVectorizer(token_pattern=r"[^\W_]+", ngram_range=(words, words), min_df=2)
    counts = vectorizer.fit_transform(row["text"] for row in rows)
    want = zip((counts > 0).sum(axis=0).A1, counts.sum(axis=0).A1, vectorizer.get_feature_names_out(), strict=True)
    assert index.phrases(words=words, limit=0) == sorted(want, key=lambda row: (-row[0], row[2]))


def test_scores_equal_scipys_g_test(train):
    rows, index = train
    found = index.group_phrases("topic", words=(1, 2), limit=30)
    assert len(found) == 90
    for row in found:
        table = [[row.documents, row.size - row.documents], [row.others, len(rows) - row.size - row.others]]
        want = chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
        assert row.score == pytest.approx(want, abs=0.0051)


def test_matrix_goes_to_scipy_without_dense_rows(train):
    rows, index = train
    matrix = index.matrix(["eel", "wing", "absent"], counts=True)
    features = matrix.to_scipy()
    assert "values" not in vars(matrix)
    assert features.shape == (len(rows), 3)
    assert features.T.toarray().tolist() == matrix.values
    assert docfreq.Matrix(["p"], ["a", "b"], [[0, 2]]).to_scipy().toarray().tolist() == [[0], [2]]


def test_from_phrases_to_a_classifier(train, tmp_path):
    rows, index = train
    classifier, new = PhraseClassifier(index, "topic", [row["topic"] for row in rows]), [*records(2, 100)]
    with docfreq.build(tmp_path / "new", new, fold="words") as unseen:
        assert sum(got == row["topic"] for got, row in zip(classifier.predict(unseen), new, strict=True)) > 90


def test_refusals_name_the_keyword(train):
    with pytest.raises(docfreq.InputError, match="words"):
        train[1].phrases(words=(3, 2))
    with pytest.raises(docfreq.InputError, match="group_phrases"):
        train[1].phrases(by="topic")
