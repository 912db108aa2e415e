import json
import multiprocessing
import pickle
import tempfile

import docfreq
import pytest

ITEMS = [
    {"id": "train", "question": "If a train leaves at nine and travels sixty miles an hour, when does it arrive?"},
    {"id": "heron", "question": "How many fish does a heron catch in nine hours, if it catches two in each hour?"},
]
TEXTS = ["Nothing here.", f"Quiz: {ITEMS[1]['question'].upper()}", "", "é " + ITEMS[0]["question"].replace(" ", "\n")]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "quiz.jsonl").write_text("".join(json.dumps(item) + "\n" for item in ITEMS))
    return tmp_path / "quiz.jsonl"


def test_rows_are_those_of_leaks(path, tmp_path):
    corpus = tmp_path / "corpus.jsonl"
    corpus.write_text("".join(json.dumps({"id": i + 1, "text": text}) + "\n" for i, text in enumerate(TEXTS)))
    want = docfreq.Index(corpus).leaks(path)
    assert [leak.item for leak in want] == ["heron", "train"]
    for sets in [path, [str(path)], {"quiz": ITEMS}, {path: {"question": "question"}}]:
        tests = docfreq.TestSets(sets)
        for batch in [TEXTS, [text.encode() for text in TEXTS], [{"text": text} for text in TEXTS]]:
            found = tests.find(batch)
            assert [row[:-1] for row in found] == want
            assert [row.index for row in found] == [1, 3]
        assert tests.find([]) == []


def test_chats_and_named_fields(caplog):
    tests = docfreq.TestSets({"quiz": [item["question"] for item in ITEMS]})
    chat = {"messages": [{"role": "user", "content": "Hello"}, {"role": "assistant", "content": TEXTS[1]}]}
    assert [(row.index, row.set, row.item, row.part) for row in tests.find([chat])] == [(0, "quiz", "2", 1)]
    assert [row.index for row in tests.find([{"a": "b"}, {"a": TEXTS[3]}], text="a")] == [1]
    for _ in range(3):
        assert tests.find([{"text": "short", "notes": TEXTS[1] * 9}]) == []
    assert caplog.text.count("notes") == 1


def places(tests):
    return [row.index for row in tests.find(TEXTS)]


def test_outlives_its_files_a_fork_and_a_crash(path, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path / "absent"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    tests = docfreq.TestSets(path)
    assert pickle.dumps(tests) == pickle.dumps(docfreq.TestSets(path))
    path.unlink()
    assert places(pickle.loads(pickle.dumps(tests))) == [1, 3]
    forked = multiprocessing.get_context("fork").Process(target=lambda: exit(places(tests) != [1, 3]))
    forked.start()
    forked.join()
    assert forked.exitcode == 0
    tests._child.process.popen.kill()
    with pytest.raises(docfreq.CrashError):
        places(tests)
    assert places(tests) == [1, 3]


def test_refusals(path):
    with pytest.raises(docfreq.NotFoundError):
        docfreq.TestSets("absent.jsonl")
    with pytest.raises(docfreq.InputError, match="no items"):
        docfreq.TestSets({"empty": []})
    with pytest.raises(TypeError, match="list"):
        docfreq.TestSets(path).find("one text")
    with pytest.raises(docfreq.InputError, match="title"):
        docfreq.TestSets(path).find([{"title": "no usual field"}])
