import json

import docfreq
from datasets import Dataset
from datatrove.executor import LocalPipelineExecutor
from datatrove.pipeline.readers import JsonlReader
from datatrove.pipeline.writers import JsonlWriter
from datatrove_step import LeakFilter
from filter_dataset import without_leaks

QUESTION = "If a train leaves the station at nine and travels sixty miles an hour, when does it arrive?"
TRAIN = [f"Page {i} is about something else entirely." for i in range(20)]
TRAIN[7] = "Homework: " + QUESTION.upper().replace(",", "") + " Answer below."


def test_build_from_a_dataset_and_map(tmp_path):
    train = Dataset.from_dict({"text": TRAIN})
    index = docfreq.build(tmp_path / "i", train)
    assert index.list("Homework") == ["8"]
    counted = train.map(lambda row: {"copies": index.count(row["text"][:6]).documents}, num_proc=2)
    assert counted[1]["copies"] == 11


def test_filter_a_dataset():
    clean = without_leaks(Dataset.from_dict({"text": TRAIN}), docfreq.TestSets({"quiz": [QUESTION]}), num_proc=2)
    assert list(clean["text"]) == TRAIN[:7] + TRAIN[8:]


def test_datatrove_step(tmp_path):
    (tmp_path / "train").mkdir()
    for half in range(2):
        lines = (json.dumps({"text": text}) + "\n" for text in TRAIN[half::2])
        (tmp_path / "train" / f"{half}.jsonl").write_text("".join(lines))
    steps = [
        JsonlReader(str(tmp_path / "train")),
        LeakFilter(docfreq.TestSets({"quiz": [QUESTION]})),
        JsonlWriter(str(tmp_path / "clean"), compression=None),
    ]
    LocalPipelineExecutor(steps, tasks=2, workers=2, logging_dir=str(tmp_path / "logs")).run()
    kept = [json.loads(line)["text"] for file in (tmp_path / "clean").iterdir() for line in file.open()]
    assert sorted(kept) == sorted(TRAIN[:7] + TRAIN[8:])
