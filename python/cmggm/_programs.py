"""The `cmggm` and `cmggm-tui` commands, which live in the same library as the package."""

import signal
import sys

from cmggm import _native


def command() -> int:
    return _run("cmggm")


def workbench() -> int:
    return _run("cmggm-tui")


def _run(program: str) -> int:
    # Python's handler only sets a flag, which nothing would look at until the program had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program([program, *sys.argv[1:]])
