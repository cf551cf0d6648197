"""The process in which submissions are marked. It answers each line of JSON with another."""

import json
import sys
import warnings
from contextlib import suppress
from functools import lru_cache
from typing import Any

from attrs import asdict

from backjump.errors import InputError, LimitError
from backjump.exercises.marking import Task, mark_text, read_task
from backjump.exercises.marks import Mark
from backjump.files.sources import open_source
from backjump.plugins import load_calculus


def serve(memory_mb: int) -> None:
    """For each job, says when its exercise is read, and then gives the mark."""
    answers, sys.stdout = sys.stdout, sys.stderr  # a user's calculus may print
    warnings.simplefilter("ignore")
    _limit_memory(memory_mb)
    for line in sys.stdin:
        job = json.loads(line)
        task = _task(job["exercise"], job["calculus"])
        print("{}", file=answers, flush=True)
        print(json.dumps(asdict(_mark(task, job))), file=answers, flush=True)


def _limit_memory(megabytes: int) -> None:
    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError, OverflowError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


@lru_cache(maxsize=1)
def _task(exercise: str, calculus: str | None) -> Task:
    return read_task(exercise, calculus=None if calculus is None else load_calculus(calculus))


def _mark(task: Task, job: dict[str, Any]) -> Mark:
    try:
        with open_source(job["path"]) as source:
            text = source.text()
        return mark_text(task, text, job["points"])
    except LimitError:
        return Mark(status="too-large")
    except InputError as error:
        remark = f"The file cannot be read: {error.cause}. Hand in plain text."
        return Mark(status="unreadable", line=error.line, code="syntax", remarks=(remark,))
    except MemoryError:
        pass  # The answer is made below, once the memory is free again.
    except Exception as error:
        return Mark(status="failed", remarks=(f"{type(error).__name__}: {error}",))
    return Mark(status="out-of-memory")
