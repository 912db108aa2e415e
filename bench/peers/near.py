"""Near copies in JSON Lines with the fields id and text.

near.py minhash FILE FOLDER   prints the ids that datatrove's MinHash drops, with its default settings
near.py score FILE DROPPED    prints a row that holds some dropped ids, the first field of each line, to the truth
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path

from datatrove.executor import LocalPipelineExecutor
from datatrove.pipeline.dedup import minhash
from datatrove.pipeline.readers import JsonlReader
from datatrove.pipeline.writers import JsonlWriter

CORES = 2


def drop_by_minhash(path: Path, folder: Path) -> None:
    """Its tasks share out files, so the input is cut into one for each core."""
    lines = path.read_bytes().splitlines(keepends=True)
    (folder / "in").mkdir(parents=True)
    for i in range(CORES):
        (folder / f"in/{i}.jsonl").write_bytes(b"".join(lines[i * len(lines) // CORES : (i + 1) * len(lines) // CORES]))
    config, read = minhash.MinhashConfig(), JsonlReader(f"{folder}/in")
    removed = JsonlWriter(f"{folder}/removed", compression=None)
    stages = [
        (CORES, [read, minhash.MinhashDedupSignature(f"{folder}/signatures", config)]),
        (config.num_buckets, [minhash.MinhashDedupBuckets(f"{folder}/signatures", f"{folder}/pairs", config=config)]),
        (1, [minhash.MinhashDedupCluster(f"{folder}/pairs", f"{folder}/ids", config)]),
        (
            CORES,
            [
                read,
                minhash.MinhashDedupFilter(f"{folder}/ids", exclusion_writer=removed),
                JsonlWriter(f"{folder}/out", compression=None),
            ],
        ),
    ]
    for number, (tasks, steps) in enumerate(stages):
        LocalPipelineExecutor(steps, tasks=tasks, workers=CORES, logging_dir=f"{folder}/logs/{number}").run()
    for file in sorted((folder / "removed").iterdir()):
        print(*(json.loads(line)["id"] for line in file.open()), sep="\n")


def score(path: Path, dropped: set[str]) -> str:
    """A near copy has an earlier document with a Jaccard index of 0.8 or more, on shingles of five words."""
    holders: dict[int, list[int]] = {}
    sizes: list[int] = []
    near, mostly_new = set(), set()
    for number, line in enumerate(path.open()):
        record = json.loads(line)
        words = re.findall(r"\w+", record["text"].lower())
        shingles = {hash(tuple(words[i : i + 5])) for i in range(max(1, len(words) - 4))}
        old = [holders[shingle] for shingle in shingles if shingle in holders]
        shared = Counter[int]()
        for earlier in old if len(old) >= 0.8 * len(shingles) else []:
            shared.update(earlier)
        if any(both >= 0.8 * (len(shingles) + sizes[other] - both) for other, both in shared.items()):
            near.add(str(record["id"]))
        if 2 * len(old) < len(shingles):
            mostly_new.add(str(record["id"]))
        for shingle in shingles:
            holders.setdefault(shingle, []).append(number)
        sizes.append(len(shingles))
    found = len(near & dropped)
    return f"{len(dropped)} | {found} of {len(near)} ({found / len(near):.1%}) | {len(dropped & mostly_new)}"


if __name__ == "__main__":
    if sys.argv[1] == "minhash":
        drop_by_minhash(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        ids = {line.split("\t")[0] for line in Path(sys.argv[3]).read_text().splitlines()}
        print(score(Path(sys.argv[2]), ids), end="")
