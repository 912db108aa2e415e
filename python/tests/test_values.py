"""Values as users hold them reach the program as what they mean."""

import contextlib
import json
import os
import pickle
import subprocess

import datasets
import docfreq
import numpy
import pandas
import polars
import pytest
from docfreq._child import program

ROWS = [
    {"id": "a", "text": "a cat", "source": "web", "kept": True, "year": 2020},
    {"id": "b", "text": "a cat and a dog", "source": "books", "kept": False, "year": 2021},
    {"id": "c", "text": "a cat and an owl", "source": "news", "kept": True, "year": None},
]


def write(path, rows):
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


@pytest.fixture(params=["index", "files"])
def corpus(request, tmp_path):
    if request.param == "index":
        return docfreq.build(tmp_path / "i", ROWS, label=["source", "kept", "year"])
    return docfreq.Index(write(tmp_path / "r.jsonl", ROWS))


@pytest.mark.parametrize("hold", [list, iter, frozenset, numpy.array, pandas.Series, polars.Series])
def test_any_collection_is_its_items(corpus, hold):
    assert corpus.list("cat", not_=hold(["dog", "owl"])) == ["a"]
    assert corpus.list("cat", and_=hold(["and", "owl"])) == ["c"]
    assert corpus.list("cat", where={"source": hold(["web", "news"])}) == ["a", "c"]


def test_conditions(corpus):
    for where, names in [
        ({"kept": True}, "ac"),
        ({"kept": numpy.False_}, "b"),
        ({"source": []}, ""),
        ({"year": 2020.0}, "a"),
        ({"year": None}, "c"),
        ("source=books", "b"),
    ]:
        assert corpus.list("cat", where=where) == [*names]


def test_a_generator_may_ask_the_index(corpus):
    items = (text for text in ["a cat and", "a bat"] if corpus.count(text).documents)
    assert [row.documents for row in corpus.overlap(items)] == [2]


def test_several_paths_with_any_bytes(tmp_path):
    paths = [write(tmp_path / os.fsdecode(b"\xff.jsonl"), ROWS[:1]), write(tmp_path / "\u00e9.jsonl", ROWS[1:])]
    assert docfreq.Index(paths).list("cat") == ["a", "b", "c"]
    assert docfreq.clean(paths, ["an owl"], tmp_path / "out") == [("c", "1")]
    assert len([*(tmp_path / "out").iterdir()]) == 2


def test_a_map_is_done_again_after_files_change(tmp_path):
    datasets.Dataset.from_dict({"word": ["cat"]}).save_to_disk(tmp_path / "words")
    index = docfreq.Index(write(tmp_path / "r.jsonl", ROWS))
    assert pickle.dumps(index) == pickle.dumps(index)
    for rows in [ROWS, ROWS[:1]]:
        write(tmp_path / "r.jsonl", rows)
        counted = datasets.load_from_disk(tmp_path / "words").map(lambda row: {"n": index.count(row["word"]).documents})
        assert counted["n"] == [len(rows)]


def test_no_descriptor_is_left_open(corpus, tmp_path):
    def descriptors(process):
        return len(os.listdir(f"/proc/{process}/fd"))

    items, kept_errors = write(tmp_path / "items.jsonl", ROWS), []
    corpus.overlap(items)
    before = descriptors("self")
    for _ in range(5):
        corpus._child.process.popen.kill()
        with pytest.raises(docfreq.CrashError) as error:
            corpus.list("cat")
        kept_errors.append(error)
        corpus.overlap(items)
    assert descriptors("self") <= before
    before = descriptors(corpus._child.process.popen.pid)
    for _ in range(5):
        corpus.overlap(items)
        with contextlib.suppress(docfreq.InputError):
            corpus.matrix(items, where={"absent": 1})
    assert descriptors(corpus._child.process.popen.pid) <= before


def test_the_program_knows_its_version():
    assert "devel" not in subprocess.check_output([program(), "--version"], text=True)
