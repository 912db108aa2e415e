"""Looks for probes with two edits on both strands, by edlib on all cores: edits.py PROBES GENOMES.

Edlib gives only the best matches in each sequence, so it answers a little less than docfreq does.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import edlib


def sequences(path: str) -> list[bytes]:
    return Path(path).read_bytes().split()[1::2]


def main() -> None:
    probes, genomes = sequences(sys.argv[1]), sequences(sys.argv[2])
    probes += [probe.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1] for probe in probes]

    def matches(probe: bytes) -> int:
        return sum(len(edlib.align(probe, genome, mode="HW", k=2)["locations"]) for genome in genomes)

    with ThreadPoolExecutor() as pool:
        print(sum(pool.map(matches, probes)))


if __name__ == "__main__":
    main()
