"""A process that does the work, so that a time limit can really end it."""

import json
import subprocess
import sys
from contextlib import suppress
from threading import Event, Lock, Timer
from typing import IO, Any, NamedTuple

_BOOT = (
    "import json, sys; sys.path[:] = json.loads(sys.argv[1]); "
    "from backjump.lab.worker import main; main()"
)


class Message(NamedTuple):
    """An action with its request, or a status with its answer."""

    word: str
    body: bytes


def send(stream: IO[bytes], message: Message) -> None:
    """Writes a message."""
    stream.write(f"{message.word} {len(message.body)}\n".encode() + message.body)
    stream.flush()


def receive(stream: IO[bytes]) -> Message:
    """Reads a message. Raises `EOFError` if the other side has gone."""
    word, _, size = stream.readline().decode().partition(" ")
    if size.endswith("\n") and len(body := stream.read(int(size))) == int(size):
        return Message(word, body)
    raise EOFError


class Relay:
    """Hands requests to the worker, one at a time, and replaces a worker that had to be ended."""

    def __init__(self, launch: dict[str, Any], seconds: float) -> None:
        self._launch = Message("launch", json.dumps(launch).encode())
        self._seconds = seconds
        self._turn = Lock()
        self._closed = False
        self._process = self._start()
        self._launched = False

    def ask(self, request: Message) -> Message:
        """The answer. Raises `TimeoutError` past the limit, and `EOFError` if the worker died."""
        if not self._turn.acquire(timeout=2 * self._seconds):
            raise TimeoutError
        try:
            if self._process.poll() is not None:
                self._replace()
            if not self._launched:
                # Loading modules is not the request's fault, and a busy machine is slow at it.
                self._exchange(self._launch, 60 + self._seconds)
                self._launched = True
            return self._exchange(request, self._seconds)
        finally:
            self._turn.release()

    def interrupt(self) -> None:
        """Ends the work at once and for good. A signal handler may call it."""
        self._closed = True
        self._process.kill()

    def close(self) -> None:
        """`interrupt`, and clearing up."""
        self.interrupt()
        with self._turn:
            self._bury()

    def _exchange(self, message: Message, seconds: float) -> Message:
        process, late = self._process, Event()
        assert process.stdin and process.stdout

        def end() -> None:
            late.set()
            process.kill()

        timer = Timer(seconds, end)
        timer.start()
        try:
            send(process.stdin, message)
            return receive(process.stdout)
        except (EOFError, OSError):
            self._bury()
            raise (TimeoutError if late.is_set() else EOFError) from None
        finally:
            timer.cancel()

    def _replace(self) -> None:
        if self._closed:
            raise EOFError
        self._bury()
        self._process, self._launched = self._start(), False

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps the user's folder off the path, and a session of its own keeps Ctrl-C away.
        command = [sys.executable, "-P", "-c", _BOOT, json.dumps(list(map(str, sys.path)))]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)

    def _bury(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:  # closes the pipes, and waits
            pass
