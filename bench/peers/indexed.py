"""Prints each pattern's occurrences, and on stderr the best of three times for the calls alone.

indexed.py infini-gram|count|count_many INDEX PATTERNS
"""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

Run = Callable[[], Sequence[int]]


def with_infini_gram(path: str, patterns: list[bytes]) -> Run:
    from infini_gram.engine import InfiniGramEngine

    engine = InfiniGramEngine(
        path,
        eos_token_id=0,
        vocab_size=255,
        token_dtype="u8",
        load_to_ram=True,
        ds_prefetch_depth=0,
        sa_prefetch_depth=0,
        od_prefetch_depth=0,
    )
    queries = [list(pattern) for pattern in patterns]
    return lambda: [engine.count(query)["count"] for query in queries]


def with_docfreq(call: str, path: str, patterns: list[bytes]) -> Run:
    import docfreq

    index = docfreq.Index(path)
    if call == "count_many":
        return lambda: index.count_many(patterns).occurrences
    return lambda: [index.count(pattern).occurrences for pattern in patterns]


def main(peer: str, path: str, pattern_file: str) -> None:
    patterns = Path(pattern_file).read_bytes().split(b"\n")[:-1]
    run = with_infini_gram(path, patterns) if peer == "infini-gram" else with_docfreq(peer, path, patterns)
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        counts = run()
        seconds.append(time.perf_counter() - start)
    print("seconds", min(seconds), file=sys.stderr)
    print(*counts, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
