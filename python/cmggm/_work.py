"""Waiting for the library's work: Ctrl-C, progress and warnings."""

import atexit
import inspect
import sys
import time
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from cmggm import _convert, _native

_WAIT_SECONDS = 0.1
_QUIET_SECONDS = 1.0


class DataWarning(UserWarning):
    """The data was accepted, but may not be what was meant."""


class ConvergenceWarning(UserWarning):
    """A fit ended before its certificate held. The result's `status` says why."""


_CATEGORIES = {"data": DataWarning, "convergence": ConvergenceWarning, "choice": UserWarning}

# OpenBLAS frees its buffers at exit, and a cancelled job may still be in the middle of a step.
atexit.register(_native.wait_for_cancelled_jobs)


def run(task: str, data: Any, options: Mapping[str, Any], progress: bool | None) -> _native.Answer:
    job = _native.Job(task, _convert.sources(data), _convert.arguments(options))
    shows = _is_watched() if progress is None else progress
    quiet_until, shown = time.monotonic() + _QUIET_SECONDS, ""
    try:
        # Python looks for Ctrl-C between the waits.
        while (answer := job.wait(_WAIT_SECONDS)) is None:
            if shows and time.monotonic() > quiet_until and (line := job.progress()) != shown:
                print("\r" + line.ljust(len(shown)), end="", file=sys.stderr, flush=True)
                shown = line
    finally:
        job.cancel()
        if shown:
            print("\r" + " " * len(shown), end="\r", file=sys.stderr, flush=True)
    warn(answer.warnings())
    return answer


def warn(found: Iterable[tuple[str, str]]) -> None:
    """Raises each warning at the user's line, the first one outside the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for topic, text in found:
        warnings.warn(text, _CATEGORIES[topic], stacklevel=level)


def _is_watched() -> bool:
    # Standard error may be missing, or a logger's stand-in that can only write.
    return "ipykernel" in sys.modules or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())
