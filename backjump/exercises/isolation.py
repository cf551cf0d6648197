"""Marking in another process, so that a submission can cost no more than its own mark."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import TIMEOUT_MAX, Thread
from typing import IO, NamedTuple

from attrs import evolve

from backjump.errors import BackjumpError
from backjump.exercises.marks import Mark
from backjump.limits import INPUT_SIZE

_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from backjump.exercises.worker import serve; serve(int(sys.argv[2]))"
)


class Limits(NamedTuple):
    """What one submission may take."""

    seconds: float = 20.0
    size_mb: int = 1
    memory_mb: int = 1_000


class Marker:
    """Keeps a worker process, and replaces it whenever a submission has hit a limit."""

    def __init__(self, limits: Limits, points: float, calculus: str | None) -> None:
        self._limits, self._points, self._calculus = limits, points, calculus
        self._worker: _Worker | None = None
        self._remarks = {
            "too-large": f"The file is larger than the limit of {limits.size_mb} MB.",
            "too-slow": f"Checking it took longer than the limit of {limits.seconds:g} seconds.",
            "out-of-memory": f"Checking it took more than the limit of {limits.memory_mb} MB.",
            "failed": "The checker failed on this file, so it needs marking by hand.",
        }

    def mark(self, exercise: str, path: Path) -> Mark:
        """The mark of the file, for the exercise with this text."""
        self._worker = self._worker or _Worker(self._limits)
        job = {"exercise": exercise, "calculus": self._calculus, "points": self._points}
        mark = self._worker.ask(job | {"path": os.path.abspath(path)})
        if mark.status in self._remarks:
            self.close()
            mark = evolve(mark, remarks=(self._remarks[mark.status], *mark.remarks))
        return evolve(mark, points=self._points)

    def close(self) -> None:
        """Ends the worker."""
        if self._worker is not None:
            self._worker.end()
            self._worker = None


class _Worker:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        # -P: a file named json.py among the submissions must not be imported.
        command = [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2])]
        self._process = subprocess.Popen(
            [*command, str(limits.memory_mb)],
            env=os.environ | {INPUT_SIZE.variable: str(limits.size_mb)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._lines: SimpleQueue[bytes] = SimpleQueue()
        self._listener = Thread(target=self._listen, args=[self._process.stdout], daemon=True)
        self._listener.start()

    def _listen(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                self._lines.put(line)
        self._lines.put(b"")

    def ask(self, job: dict[str, object]) -> Mark:
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.write(json.dumps(job).encode() + b"\n")
            self._process.stdin.flush()
        # Starting up and reading the exercise are not the student's doing.
        if not self._lines.get():
            memory = f"{self._limits.memory_mb} MB of memory may be too little"
            raise BackjumpError(f"the process that marks did not start; {memory}")
        try:
            answer = self._lines.get(timeout=min(self._limits.seconds, TIMEOUT_MAX))
        except Empty:
            return Mark(status="too-slow")
        if not answer.endswith(b"\n"):
            return Mark(status="failed")
        fields = json.loads(answer)
        return Mark(**fields | {"remarks": tuple(fields["remarks"])})

    def end(self) -> None:
        assert self._process.stdin is not None
        self._process.kill()
        with suppress(OSError):
            self._process.stdin.close()
        self._process.wait()
        self._listener.join()
