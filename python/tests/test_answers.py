import json
import pickle
import random
import subprocess
import sys
from pathlib import Path

import docfreq
import pytest

TEXTS = [("a", "to be or not to be"), ("b", "Let it be"), ("c", "bee\nwasp")]


@pytest.fixture(params=["index", "files"])
def corpus(request, tmp_path):
    records = tmp_path / "texts.jsonl"
    records.write_text("".join(json.dumps({"id": name, "text": text}) + "\n" for name, text in TEXTS))
    with docfreq.build(tmp_path / "i", TEXTS) if request.param == "index" else docfreq.Index(records) as opened:
        yield opened


def test_every_byte_against_brute_force(tmp_path):
    rng = random.Random(1)
    texts = [b"\xef\xbb\xbf\x1f\x8b", b"", *(bytes(rng.choices(b'\0\n\r\t"\\\xff\x1ba ', k=300)) for _ in range(30))]
    texts.append(bytes(range(256)))
    patterns = [text[at : at + length] for text in texts for at, length in [(0, 3), (9, 1), (40, 6)] if text[at:]]
    index = docfreq.build(tmp_path / "i", iter(texts))
    for pattern, count in zip(patterns, index.count_many(patterns), strict=True):
        each = [sum(text.startswith(pattern, at) for at in range(len(text))) for text in texts]
        assert count == index.count(pattern) == (sum(map(bool, each)), sum(each))
        assert index.list(pattern) == [str(number) for number, found in enumerate(each, 1) if found]


def test_queries(corpus):
    assert corpus.count("be") == (3, 4)
    assert corpus.count("be", word=True, not_="Let").documents == 1
    assert corpus.count_many(["let", "-x"], ignore_case=True).documents == [1, 0]
    assert corpus.count_many([]).documents == []
    assert corpus.list(["wasp", "not"]) == ["a", "c"]
    assert [(m.name, m.offset, m.mismatches) for m in corpus.locate("wisp", mismatches=1)] == [("c", 4, 1)]
    assert corpus.locate("^w.", regex=True, line_number=True)[0].line == 2
    assert corpus.top("be", k=1) == [(2, "a")]
    assert corpus.search(["wasp", "be"])[0].name == "c"
    assert corpus.matrix(["be", ("insect", "wasp")], counts=True) == docfreq.Matrix(
        ["be", "insect"], ["a", "b", "c"], [[2, 1, 1], [0, 0, 1]]
    )
    assert corpus.overlap([("q", "to be or else"), ""], words=3) == [
        (1, 1, 2, 0.75, "q", "a", [(0, 0, 8)]),
        (0, 0, 0, 0.0, "2", None, []),
    ]
    assert corpus.overlap([]) == []
    assert pickle.loads(pickle.dumps(corpus)).count("be") == (3, 4)


@pytest.mark.parametrize("convert", ["to_pandas", "to_polars"])
def test_data_frames(corpus, convert):
    def frame(result):
        return getattr(result, convert)()

    assert list(frame(corpus.count_many(["be", "x"]))["documents"]) == [3, 0]
    assert list(frame(corpus.list("be"))["name"]) == ["a", "b", "c"]
    assert list(frame(corpus.locate("be")).columns) == ["name", "offset"]
    assert list(frame(corpus.top("absent")).columns) == ["occurrences", "name"]
    assert list(frame(corpus.matrix(["wasp"]))["c"]) == [1]
    assert list(frame(corpus.overlap(["let it be", "Let it be", "no"]))["found"])[1:] == [1, 0]


def test_dicts_labels_and_later_commits(tmp_path):
    rows = [{"body": "a cat", "source": "web"}, {"body": "a cat", "source": "books"}]
    index = docfreq.build(tmp_path / "i", rows, text="body", label=["source"])
    assert index.list("cat", where={"source": "books"}) == ["2"]
    docfreq.build(tmp_path / "i", {"x": "cat cat cat"}, force=True)
    assert index.count("cat") == (1, 3)


def test_clean_and_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("train.jsonl").write_text('{"id":"x","text":"A secret, question!"}\n{"id":"y","text":"fine"}\n')
    Path("test.txt").write_text("a secret question\n")
    assert docfreq.clean("train.jsonl", Path("test.txt"), "out") == [("x", "1")]
    index = docfreq.build("i", "out/train.jsonl")
    monkeypatch.chdir("out")
    assert index.list("e") == ["y"]


def test_errors(tmp_path):
    index = docfreq.build(tmp_path / "i", ["text"], count_only=True)
    for error, message, call in [
        (docfreq.NotFoundError, "no such file", lambda: docfreq.Index(tmp_path / "absent")),
        (docfreq.ExistsError, "force", lambda: docfreq.build(tmp_path / "i", ["x"] * 500_000)),
        (docfreq.InputError, "empty", lambda: index.count("")),
        (docfreq.InputError, "count-only", lambda: index.list("t")),
        (docfreq.InputError, "no option fast", lambda: index.count("t", fast=True)),
        (TypeError, "put one in a list", lambda: index.count_many("text")),
        (TypeError, "record 2", lambda: docfreq.build(tmp_path / "j", ["a", None])),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert index.count("t") == (1, 2)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["i"]
    index.close()
    with pytest.raises(docfreq.Error, match="closed"):
        index.count("t")
    next((tmp_path / "i").glob("*.shard")).write_bytes(b"short")
    with pytest.raises(docfreq.DamagedError):
        docfreq.Index(tmp_path / "i")


def test_the_readme_example(tmp_path):
    readme = (Path(__file__).parents[2] / "README.md").read_text()
    code = readme.split("```python\n")[1].split("```")[0]
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True, env={})
    assert printed.splitlines() == [line.split("# ")[1] for line in code.splitlines() if line.startswith("print")]


@pytest.mark.parametrize("kind", ["index", "files"])
def test_the_table_that_every_front_end_answers(tmp_path, kind):
    table = json.loads((Path(__file__).parents[2] / "testdata/requests.json").read_text())
    records = tmp_path / "records.json"
    records.write_text(json.dumps(table["records"]))
    corpus = docfreq.build(tmp_path / "i", records, label="source") if kind == "index" else docfreq.Index(records)
    for request in table["requests"]:
        job, pattern, want = request.pop("job"), request.pop("pattern"), request.pop("rows")
        found = getattr(corpus, "groups" if "by" in request else job)(pattern, **request)
        fields = {
            "count": "documents occurrences",
            "locate": "name offset",
            "top": "occurrences name",
            "search": "name",
        }
        if job == "count":
            found, fields[job] = (found, fields[job] + " value") if "by" in request else ([found], fields[job])
        if job != "list":
            found = [" ".join(str(getattr(row, field)) for field in fields[job].split()) for row in found]
        assert found == want
