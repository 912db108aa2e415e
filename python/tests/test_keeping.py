"""The calls that describe and change an index, and the options that the core checks."""

import docfreq
import pytest


def test_an_index_is_changed_and_described(tmp_path):
    index = docfreq.build(tmp_path / "index", ["To be", "let it be"], fold="case")
    index.add(["be quick"])
    index.add({"named": "be still"})
    assert index.list("BE") == ["1", "2", "3", "named"]
    assert index.remove(["2", "3"]) == 2
    assert index.info()["documents"] == 2
    assert index.show("1") == [("1", "", "to be")]
    assert index.show("1", original=True)[0].text == "To be"
    index.update({"1": "not to be", "other": "be"})
    assert index.list("be") == ["1", "other"]
    with pytest.raises(docfreq.InputError, match="no such document"):
        index.remove("absent")


def test_update_reads_the_files_again(tmp_path):
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes/a").write_text("one")
    index = docfreq.build(tmp_path / "index", tmp_path / "notes")
    (tmp_path / "notes/b").write_text("one more")
    index.update()
    assert index.count("one").documents == 2
    with pytest.raises(docfreq.InputError, match="not an index"):
        docfreq.Index(tmp_path / "notes").info()


def test_mine_and_trace_take_a_selection(tmp_path):
    records = [{"id": name, "text": "the grey heron " + name, "kind": kind} for name, kind in ["ax", "bx", "cy"]]
    index = docfreq.build(tmp_path / "index", records, label="kind")
    assert index.mine(min_length=9) == [(3, 3, "the grey heron ", None)]
    assert index.mine(min_length=9, where={"kind": "x"}).to_dict()["documents"] == [2]
    assert index.mine(["a", "b"], min_length=9, max_against=1)[0].against == 1
    assert [row.names for row in index.trace(["a grey heron"], 5, where={"kind": "y"})] == [["c"]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda index: index.markers(["1"], min_share=0.0), "min_share must be a number above 0 and at most 1"),
        (lambda index: index.count("a", mismatches=4), "mismatches must be a whole number from 0 to 3"),
        (lambda index: index.list("a", colour=True), "this job has no option colour"),
        (lambda index: index.history("a"), "build it with git_history"),
    ],
)
def test_errors_speak_of_keywords(tmp_path, call, message):
    with pytest.raises(docfreq.InputError, match=message):
        call(docfreq.build(tmp_path / "index", ["a"]))
