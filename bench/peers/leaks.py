"""Plant test items in real text, and score what `docfreq leaks` flags: leaks.py DOCFREQ TEST_SETS DIR SEED

TEST_SETS is a tar archive of GSM8K, HumanEval, MMLU and CMMLU, as docs/benchmark.md describes. DIR gets `tests`,
`corpus` and `questions.jsonl`. A document's id says what it is:
  leak-SET-KIND-N   holds a test item, and must be flagged
  twin-SET-N        holds another item of the same set, with its template and its stock phrases, and must not be
  text-N            is ordinary text, and must not be
"""

import csv
import gzip
import json
import random
import re
import subprocess
import sys
import tarfile
import tempfile
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

WORD = re.compile(r"[\u4e00-\u9fff]|[^\W_\u4e00-\u9fff]+")
PLANTED, TWINS = 30, 1000


@dataclass
class Item:
    question: str
    answer: str = ""
    choices: tuple[str, ...] = ()

    def rest(self, rng: random.Random | None = None) -> str:
        choices = rng.sample(self.choices, len(self.choices)) if rng else self.choices
        return self.answer + "\n".join(f"{letter}. {choice}" for letter, choice in zip("ABCD", choices, strict=False))


Copy = Callable[[Item, random.Random], str | list[str]]


def windows(text: str) -> set[str]:
    words = WORD.findall(text.lower())
    return {" ".join(words[i : i + 8]) for i in range(max(1, len(words) - 7))}


def edited(text: str, rng: random.Random, one_in: int) -> str:
    """Replace, drop or add one word in so many."""
    spans = [match.span() for match in WORD.finditer(text)]
    for start, end in sorted(rng.sample(spans, len(spans) // one_in), reverse=True):
        other = "该" if text[start] >= "\u4e00" else "thing "
        text = text[:start] + rng.choice([other, "", other + text[start:end]]) + text[end:]
    return text


def quoted(text: str) -> str:
    lines = textwrap.wrap(text.upper().replace("'", "\u2019"), 45, break_long_words=False, break_on_hyphens=False)
    return "".join(f"> {line}\r\n" for line in lines)


COPIES: dict[str, Copy] = {
    "question": lambda item, _: (
        item.question if len(item.question.encode()) > 80 else f"{item.question}\n{item.rest()}"
    ),
    "answered": lambda item, rng: f"{item.question}\n{item.rest(rng)}",
    "reformatted": lambda item, _: quoted(f"{item.question}\n{item.rest()}"),
    "edited": lambda item, rng: f"{edited(item.question, rng, 12)}\n{item.rest()}",
    "chat": lambda item, _: [item.question, item.rest()],
}


def test_sets(out: Path) -> Iterator[tuple[str, list[Item], list[Item]]]:
    """Write the tests, and yield each set's name, its items, and items of its kind that are in no test."""
    with tarfile.open(sys.argv[2]) as archive:
        opened = {member.name.removeprefix("test-sets/"): archive.extractfile(member) for member in archive}
        files = {name: file.read().decode() for name, file in opened.items() if file}

    def items(name: str, question: str, answer: str) -> list[Item]:
        return [Item(r[question], r[answer]) for r in map(json.loads, files[name].splitlines())]

    out.mkdir(parents=True)
    for name in ("gsm8k.jsonl", "humaneval.jsonl"):
        (out / name).write_text(files[name])
    yield "gsm8k", items("gsm8k.jsonl", "question", "answer"), items("gsm8k-train.jsonl", "question", "answer")
    yield "humaneval", items("humaneval.jsonl", "prompt", "canonical_solution"), []
    for name, header in (("mmlu", 0), ("cmmlu", 1)):  # CMMLU has a header, and a column of numbers.
        tested: list[Item] = []
        others: list[Item] = []
        (out / name).mkdir()
        for path in (path for path in files if path.startswith(name + "/")):
            rows = list(csv.reader(files[path].splitlines(True)))
            with open(out / path, "w", newline="") as table:
                csv.writer(table).writerows(rows[:header] + rows[header::2])
            both = [Item(row[header], choices=tuple(row[header + 1 : header + 5])) for row in rows[header:]]
            tested += both[::2]
            others += both[1::2]
        yield name, tested, others


def plant(out: Path, texts: list[str], copies: dict[str, Copy], seed: int) -> list[str]:
    """Write the tests and the corpus, and return the documents' ids."""
    rng, sets = random.Random(seed), list(test_sets(out / "tests"))
    seen = Counter(window for _, tested, _ in sets for item in tested for window in windows(item.question))
    documents: dict[str, str | list[str]] = {f"text-{i}": text for i, text in enumerate(texts)}

    def embedded(copy: str | list[str]) -> str | list[str]:
        text = rng.choice(texts)
        cut = text.find("\n", len(text) // 2) + 1
        return f"{text[:cut]}\n{copy}\n\n{text[cut:]}" if isinstance(copy, str) else copy

    for name, tested, others in sets:
        for kind, copy in copies.items():
            for n, item in enumerate(rng.sample(tested, PLANTED)):
                documents[f"leak-{name}-{kind}-{n}"] = embedded(copy(item, rng))
        # A window that one test item has may be a true copy. One that many have is a template.
        innocent = [item for item in others if not any(0 < seen[window] < 8 for window in windows(item.question))]
        for n, item in enumerate(rng.sample(innocent, min(TWINS, len(innocent)))):
            documents[f"twin-{name}-{n}"] = embedded(f"{item.question}\n{item.rest()}")
    questions = [json.dumps({"text": item.question}) + "\n" for _, tested, _ in sets for item in tested]
    (out / "questions.jsonl").write_text("".join(questions))
    (out / "corpus").mkdir()
    with open(out / "corpus/web.jsonl", "w") as web, open(out / "corpus/chat.jsonl", "w") as chat:
        for name, content in rng.sample(list(documents.items()), len(documents)):
            if isinstance(content, str):
                print(json.dumps({"id": name, "text": content}), file=web)
            else:
                turns = [
                    {"role": role, "content": turn} for role, turn in zip(("user", "assistant"), content, strict=True)
                ]
                print(json.dumps({"id": name, "messages": turns}), file=chat)
    return list(documents)


def flagged_by(program: str, out: Path) -> set[str]:
    tests = [word for path in sorted((out / "tests").iterdir()) for word in ("-f", str(path))]
    done = subprocess.run([program, "leaks", out / "corpus", *tests, "--json"], stdout=subprocess.PIPE)
    return {json.loads(line)["document"] for line in done.stdout.splitlines()}


def manuals(package: str, pattern: str) -> list[str]:
    with tempfile.TemporaryDirectory() as root:
        subprocess.run(f"apt-get -qq download {package} && dpkg-deb -x *.deb .", shell=True, cwd=root, check=True)
        paths = [path for path in sorted(Path(root).glob(pattern)) if not path.is_symlink()]
        return [gzip.decompress(path.read_bytes()).decode(errors="replace") for path in paths]


if __name__ == "__main__":
    folder = Path(sys.argv[3])
    real = manuals("linux-doc-6.1", "usr/share/doc/*/Documentation/**/*.gz")
    real += manuals("manpages-zh", "usr/share/man/zh_CN/*/*.gz")
    ids = plant(folder, [text[:20_000] for text in real], COPIES, int(sys.argv[4]))
    leaks, flagged = {name for name in ids if name.startswith("leak-")}, flagged_by(sys.argv[1], folder)
    print(f"{len(leaks & flagged)} of {len(leaks)} | {len(flagged - leaks)} of {len(ids) - len(leaks):,}", end="")
