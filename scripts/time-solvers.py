#!/usr/bin/env python3
"""Times cmggm's solvers on real data, in seconds and in rounds, and prints a Markdown table.

A round is one NumPy eigendecomposition of each of the K matrices, on one thread. Runs that take
under ten seconds are repeated, and the median counts. docs/performance.md describes the data;
problems whose file is not in the folder are left out. Needs numpy.
"""

import os

# NumPy reads this as it loads.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import subprocess
import sys
import timeit
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

REPEATS = 5
LONG_SECONDS = 10


class Case(NamedTuple):
    name: str
    file: str
    flags: str
    variables: int
    mu1: float
    mu2: float


YEARS, QUARTERS = (f"--transform log-returns --period {period}" for period in ("year", "quarter"))
CASES = [
    Case("stocks by year", "sp500-prices.csv", YEARS, 100, 1e-4, 1e-5),
    Case("stocks by year", "sp500-prices.csv", YEARS, 100, 1e-5, 1e-6),
    Case("stocks by quarter", "sp500-prices.csv", QUARTERS, 100, 1e-4, 1e-5),
    Case("stocks by year", "sp500-prices.csv", YEARS, 200, 10**-4.5, 1e-5),
    Case("stocks by year", "sp500-prices.csv", YEARS, 452, 1e-4, 1e-5),
    Case("web pages", "webkb-terms.csv", "--group 1", 100, 1e-3, 1e-4),
    Case("web pages", "webkb-terms.csv", "--group 1", 300, 3e-3, 1e-3),
    Case("newsgroups", "newsgroups-sci-terms.csv", "--group 1", 300, 1e-3, 3e-4),
    Case("leukemia", "leukemia-expression.csv", "--group 1", 200, 0.3, 0.05),
]


def fit(arguments, case, solver, threads):
    """The summary of a certified fit, with the median time of its repeats."""
    command = [arguments.cmggm, "fit", arguments.folder / case.file, *case.flags.split(), "--json"]
    command += ["--columns", f"2:{case.variables + 1}", "--mu1", str(case.mu1), "--mu2", str(case.mu2)]
    command += ["--solver", solver, "--threads", str(threads)]
    times = []
    while len(times) < REPEATS and sum(times) < LONG_SECONDS:
        run = subprocess.run(command, capture_output=True, text=True)
        if run.returncode != 0:
            sys.exit(f"{solver} failed on {case.name}:\n{run.stderr}")
        summary = json.loads(run.stdout)
        times.append(summary["solve_seconds"])
    return summary | {"solve_seconds": median(times)}


def eigendecomposition_seconds(order):
    matrix = np.cov(np.random.default_rng(1).standard_normal((order, 2 * order)))
    return min(timeit.repeat(lambda: np.linalg.eigh(matrix), number=1, repeat=10))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cmggm", help="a release build")
    parser.add_argument("folder", type=Path, help="where the data files are")
    parser.add_argument("--solvers", default="auto,accel,sparse")
    arguments = parser.parse_args()
    solvers = arguments.solvers.split(",")
    cases = [case for case in CASES if (arguments.folder / case.file).exists()]
    if not cases:
        sys.exit(f"{arguments.folder} holds none of {', '.join(sorted({case.file for case in CASES}))}")

    header = ["Data", "p", "K", "μ₁, μ₂", "Density", *solvers, f"{solvers[0]}'s gain from two threads"]
    print(f"| {' | '.join(header)} |\n{'| --- ' * len(header)}|")
    rounds = {solver: [] for solver in solvers}
    for case in cases:
        cells = []
        for solver in solvers:
            summary = fit(arguments, case, solver, 1)
            classes, seconds = len(summary["classes"]), summary["solve_seconds"]
            rounds[solver].append(seconds / (classes * eigendecomposition_seconds(case.variables)))
            cells.append(f"{seconds:.3g} s ({rounds[solver][-1]:.0f})")
            if solver == solvers[0]:
                gain = seconds / fit(arguments, case, solver, 2)["solve_seconds"]
        problem = f"{case.name} | {case.variables} | {classes} | {case.mu1:.2g}, {case.mu2:.2g}"
        print(f"| {problem} | {summary['density']:.0%} | {' | '.join(cells)} | {gain:.2f} |", flush=True)
    print(f"| Median rounds | | | | | {' | '.join(f'{median(rounds[solver]):.0f}' for solver in solvers)} | |")


if __name__ == "__main__":
    main()
