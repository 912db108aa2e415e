"""Print the seconds of TestSets on one thread, with its preparation, and its leaks: judge.py FILE SET..."""

import json
import sys
import time

import docfreq

with open(sys.argv[1]) as file:
    texts = [json.loads(line)["text"] for line in file]
start = time.perf_counter()
tests = docfreq.TestSets(sys.argv[2:], threads=1)
leaks = sum(len(tests.find(texts[at : at + 1000])) for at in range(0, len(texts), 1000))
print("seconds", time.perf_counter() - start)
print("leaks", leaks)
