"""Shows the progress of long work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

ProgressCallback = Callable[[str, int, int], object]

# None shows a line on a terminal or in a notebook, True does so anywhere, and False nowhere. A
# function gets the phase, the units done, and their total or 0.
Progress = ProgressCallback | bool | None

_QUIET_SECONDS = 1.0


@contextmanager
def report_progress(progress: Progress) -> Iterator[ProgressCallback | None]:
    if callable(progress):
        yield progress
        return
    stream = sys.stderr
    is_interactive = stream is not None and (stream.isatty() or "ipykernel" in sys.modules)
    if progress is False or (progress is None and not is_interactive):
        yield None
        return
    first_output = time.monotonic() + (0 if progress else _QUIET_SECONDS)
    width = 0

    def print_line(phase: str, done: int, total: int) -> None:
        nonlocal width
        if time.monotonic() >= first_output:
            line = f"{phase}: {done / total:.0%}" if total else f"{phase}: {done:,}"
            width = max(width, len(line))
            print("\r" + line.ljust(width), end="", file=stream, flush=True)

    try:
        yield print_line
    finally:
        if width > 0:
            print("\r" + " " * width + "\r", end="", file=stream, flush=True)
