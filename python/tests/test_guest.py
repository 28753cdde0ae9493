"""The package leaves its process as it found it."""

import _thread
import multiprocessing
import os
import platform
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from threadpoolctl import threadpool_info, threadpool_limits

import cmggm


def solve(frame):
    return cmggm.fit(frame, "state", mu1=0.1, mu2=0.05, threads=2).precision


def python(script, **variables):
    environment = os.environ | variables
    return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).strip()


class Interrupter:
    """Stands for standard error, and has another thread press Ctrl-C at the first count of subsamples."""

    def __init__(self):
        self.text = ""

    def write(self, text):
        before, self.text = self.text, self.text + text
        if "subsamples" in text and "subsamples" not in before:
            threading.Thread(target=_thread.interrupt_main).start()

    def flush(self):
        pass


def test_endless_work_shows_progress_and_stops_at_ctrl_c(frame, monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Interrupter())
    # A shell's background job starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        cmggm.stability(frame, "state", subsamples=100_000, progress=True)
    assert "of 100000 subsamples" in screen.text.replace(",", "")
    assert solve(frame).shape == (2, 5, 5)


def test_blas_has_its_threads_back_after_calls_that_overlap(frame):
    expected = solve(frame)
    with threadpool_limits(2, "blas"), ThreadPoolExecutor(3) as pool:
        before = threadpool_info()
        for found in pool.map(solve, [frame] * 6):
            assert_array_equal(found, expected)
            assert np.linalg.eigvalsh(found).min() > 0
        cmggm.stability(frame, "state", subsamples=4)
        assert threadpool_info() == before


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_can_solve_after_its_parent_has(frame):
    expected = solve(frame)
    child = multiprocessing.get_context("fork").Process(target=solve, args=[frame])
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0
    assert_array_equal(solve(frame), expected)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_no_signal_handler_and_no_variable_is_left():
    script = """
import os, subprocess, numpy, pandas
def state():
    handlers = [line for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]
    # The C library keeps the signals from 32 on for its own threads.
    return [int(line.split()[1], 16) % 2**31 for line in handlers], subprocess.check_output("env")
before = state()
import cmggm
cmggm.stability(numpy.random.default_rng(0).normal(size=(2, 30, 3)), subsamples=2)
print(state() == before)
"""
    assert python(script) == "True"


@pytest.mark.skipif(sys.platform != "linux" or platform.machine() != "x86_64", reason="x86-64 kernels")
def test_kernels_that_fell_back_are_replaced_without_a_restart():
    script = f"""
import ctypes, os
blas = ctypes.CDLL({cmggm._native.__file__!r})
blas.openblas_get_corename.restype = ctypes.c_char_p
del os.environ["OPENBLAS_CORETYPE"]
before = blas.openblas_get_corename()
import cmggm
print(before.decode(), blas.openblas_get_corename().decode(), cmggm.fit([[1, 2], [3, 3.5], [4, 9]]).status)
"""
    before, after, status = python(script, OPENBLAS_CORETYPE="Prescott").split()
    with open("/proc/cpuinfo") as processor:
        assert (after != before) == (before == "Prescott" and " avx2" in processor.read())
    assert status == "converged"


def test_the_programs_keep_their_exit_statuses():
    def run(name, *words):
        script = f"from cmggm._programs import {name}; raise SystemExit({name}())"
        return subprocess.run(
            [sys.executable, "-c", script, *words], capture_output=True, text=True, check=False
        )

    assert run("workbench", "--version").stdout == f"cmggm-tui {cmggm.__version__}\n"
    demo = ["fit", "--demo", "--columns", "2:6"]
    lines = [demo, ["fit", "nowhere.csv"], ["fit", "--nonsense"], [*demo, "--max-iter", "1"]]
    assert [run("command", *line).returncode for line in lines] == [0, 1, 2, 3]
