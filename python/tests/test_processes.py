import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import docfreq
import pytest


@pytest.fixture
def index(tmp_path):
    with docfreq.build(tmp_path / "i", ["a" * n for n in range(1, 41)]) as opened:
        yield opened


def documents(index, length):
    return index.count("a" * length).documents


def test_threads(index):
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda i: documents(index, i % 40 + 1), range(800))) == [40 - i % 40 for i in range(800)]


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(index, method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.starmap(documents, [(index, 1), (index, 40)]) == [40, 1]
    assert documents(index, 2) == 39


def test_ctrl_c_interrupts_a_wait(index, tmp_path):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell's background job starts out ignoring it.
    os.mkfifo(tmp_path / "never")
    threading.Timer(0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        index.overlap(tmp_path / "never")
    assert documents(index, 1) == 40


def test_an_interrupted_build_leaves_nothing(tmp_path):
    def texts():
        yield from ["text " * 1000] * 500
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        docfreq.build(tmp_path / "i", texts())
    assert list(tmp_path.iterdir()) == []


def test_a_dead_child_is_an_exception(index):
    index._child.process.popen.kill()
    with pytest.raises(docfreq.CrashError):
        index.count("a")
    assert documents(index, 1) == 40


def test_no_child_outlives_its_parent(index, tmp_path):
    # A forked copy of the parent lives on, and must not keep the child alive.
    code = f"""
import docfreq, os, signal, sys
index = docfreq.Index({str(tmp_path / "i")!r})
print(index._child.process.popen.pid, flush=True)
if os.fork():
    os.kill(os.getpid(), signal.SIGKILL)
sys.stdin.read()
"""
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        status = Path(f"/proc/{int(parent.stdout.readline())}/status")
        for _ in range(600):
            try:
                if "zombie" in status.read_text():
                    return
            except OSError:
                return
            time.sleep(0.05)
    pytest.fail("the child lives on")


def test_progress(tmp_path, capsys):
    def slowly():
        for _ in range(4):
            yield from ["text " * 1000] * 200
            time.sleep(0.5)

    docfreq.build(tmp_path / "i", slowly(), progress=True)
    assert "\rdocfreq: read " in capsys.readouterr().err
