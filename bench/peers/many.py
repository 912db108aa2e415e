"""Prints how many documents hold each pattern: many.py ahocorasick|hyperscan FOLDER PATTERNS."""

import sys
from collections.abc import Callable
from pathlib import Path

Finder = Callable[[bytes], set[int]]


def with_ahocorasick(patterns: list[bytes]) -> Finder:
    from ahocorasick_rs import BytesAhoCorasick

    automaton = BytesAhoCorasick(patterns)
    return lambda text: {match[0] for match in automaton.find_matches_as_indexes(text, overlapping=True)}


def with_hyperscan(patterns: list[bytes]) -> Finder:
    import hyperscan

    database = hyperscan.Database()
    database.compile(expressions=patterns, ids=list(range(len(patterns))), literal=True)

    def find(text: bytes) -> set[int]:
        found: set[int] = set()
        database.scan(text, match_event_handler=lambda number, *_: found.add(number))
        return found

    return find


def main(peer: str, folder: str, pattern_file: str) -> None:
    patterns = Path(pattern_file).read_bytes().split(b"\n")[:-1]
    find = {"ahocorasick": with_ahocorasick, "hyperscan": with_hyperscan}[peer](patterns)
    counts = [0] * len(patterns)
    for path in Path(folder).iterdir():
        for number in find(path.read_bytes()):
            counts[number] += 1
    print(*counts, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
