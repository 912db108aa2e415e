"""The child process, and its frames. internal/app/python/worker.go describes the protocol."""

import contextlib
import functools
import logging
import os
import struct
import subprocess
import sys
import threading
import weakref
from array import array
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

from ._errors import BY_CLASS, CrashError, Error
from ._progress import Progress

HEAD = struct.Struct("<cQ")
COUNT, JOB, INPUT = b"c", b"j", b"i"
log = logging.getLogger("docfreq")


@functools.cache
def program() -> str:
    """Finds the program that was installed with this package, whatever the PATH says."""
    name = "docfreq.exe" if sys.platform == "win32" else "docfreq"
    places = [Path(__file__).parent.parent / "bin" / name]  # pip install --target puts it here.
    with contextlib.suppress(metadata.PackageNotFoundError):
        places += [Path(file.locate()) for file in metadata.files("docfreq") or [] if file.name == name]
    for place in places:
        if place.is_file():
            return str(place)
    raise CrashError("the program is missing from this installation of docfreq; install the package again")


def string_list(texts: list[bytes]) -> bytes:
    return struct.pack("<I", len(texts)) + array("I", map(len, texts)).tobytes() + b"".join(texts)


class Process:
    """One run of the program. It ends when its standard input does, and so with its parent."""

    def __init__(self, arguments: list[str], folder: str) -> None:
        # In a group of its own, a Ctrl-C does not reach it while it is idle.
        self.popen = subprocess.Popen(
            [program(), "python-worker", "--", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            cwd=folder,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self.popen.stdin and self.popen.stdout
        self.stdin, self.stdout = self.popen.stdin, self.popen.stdout
        self.stop = weakref.finalize(self, stop, self.popen)
        processes.add(self)

    def send(self, kind: bytes, payload: bytes) -> None:
        rest = memoryview(HEAD.pack(kind, len(payload)) + payload)
        try:
            while rest:
                rest = rest[self.stdin.write(rest) :]
        except OSError:
            raise self.crash() from None

    def read(self, size: int) -> bytes:
        pieces = []
        while size > 0:
            pieces.append(self.stdout.read(min(size, 1 << 20)))
            if not pieces[-1]:
                raise self.crash()
            size -= len(pieces[-1])
        return b"".join(pieces)

    def crash(self) -> CrashError:
        return CrashError(f"the docfreq process ended with status {self.popen.wait()}; if killed, it may lack memory")

    def receive(self, progress: Progress) -> bytes:
        """Returns the answer to a request, and passes on what the program says meanwhile."""
        output: list[bytes] = []
        notes: list[str] = []
        while True:
            kind, size = HEAD.unpack(self.read(HEAD.size))
            payload = self.read(size)
            if kind in b"od":
                output.append(payload)
                if kind == b"d":
                    return b"".join(output)
                continue
            text = payload.decode(errors="replace")
            first, _, rest = text.partition(" ")
            if kind == b"p":
                progress.show(float(first), rest)
                continue
            progress.clear()
            if kind == b"e":
                raise BY_CLASS[first]("\n".join([rest, *notes]))
            if kind == b"n":
                notes.append(text)
            log.log(logging.WARNING if kind == b"n" else logging.INFO, "docfreq: %s", text)

    def stream(self, chunks: Iterable[bytes], progress: Progress) -> bytes:
        """Feeds a command while another thread listens, so that neither pipe can fill up and block both sides."""
        with ThreadPoolExecutor(1) as listener:
            answer = listener.submit(self.receive, progress)
            try:
                for chunk in chunks:
                    if answer.done():
                        break
                    self.send(INPUT, chunk)
                self.send(INPUT, b"")
                answer.exception()
            except BaseException:
                self.stop()
                raise
        return answer.result()


def stop(popen: "subprocess.Popen[bytes]") -> None:
    assert popen.stdin and popen.stdout
    try:
        popen.stdin.close()
        popen.wait(1.5)
    except subprocess.TimeoutExpired:
        pass
    finally:  # A second Ctrl-C may end the wait.
        popen.kill()
        popen.stdout.close()
        popen.wait()


class Child:
    """Starts a process when one is needed, and lets one thread at a time talk to it."""

    def __init__(self, arguments: list[str], folder: str) -> None:
        self.arguments, self.folder = arguments, folder
        self.process: Process | None = None
        self.lock = threading.Lock()
        self.greeting: tuple[bytes, bytes] | None = None  # a job for each new process, and its input
        children.add(self)

    def start(self, meter: Progress) -> Process:
        process = Process(self.arguments, self.folder)
        if self.greeting:
            process.send(JOB, self.greeting[0])
            process.stream([self.greeting[1]], meter)
        return process

    def ask(
        self, kind: bytes, request: bytes, chunks: Iterable[bytes] | None = None, progress: bool | None = None
    ) -> bytes:
        meter = Progress(progress)
        with self.lock:
            process = self.process = self.process or self.start(meter)
            try:
                process.send(kind, request)
                return process.receive(meter) if chunks is None else process.stream(chunks, meter)
            except BaseException as error:
                # Only a refusal leaves the pipes in step. After Ctrl-C, the next call starts afresh.
                if not isinstance(error, Error) or isinstance(error, CrashError) or not process.stop.alive:
                    self.process = None
                    process.stop()
                raise
            finally:
                meter.clear()

    def close(self) -> None:
        with self.lock:
            process, self.process = self.process, None
            if process:
                process.stop()


processes: "weakref.WeakSet[Process]" = weakref.WeakSet()
children: "weakref.WeakSet[Child]" = weakref.WeakSet()


def forget_after_fork() -> None:
    """A forked copy must neither talk on its parent's pipes nor hold them open."""
    for process in list(processes):
        process.stop.detach()
        process.stdin.close()
        process.stdout.close()
        process.popen.returncode = 0  # It is not this process's to wait for.
    for child in list(children):
        child.process, child.lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget_after_fork)
