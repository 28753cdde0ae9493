#!/usr/bin/env python3
"""Checks that cmggm gives the answers of GGLasso and R's glasso, entry by entry.

Needs gglasso and pandas from PyPI, and R with glasso. Exits 1 on a difference above 1e-6.
"""

import peers

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

ALLOWED = 1e-6


def simulated(cmggm):
    with tempfile.TemporaryDirectory() as folder:
        design = "--network nearest-neighbour --variables 50 --classes 4 --samples 100"
        peers.output_of(cmggm, "simulate", *design.split(), "--out", folder)
        return pd.read_csv(Path(folder) / "data.csv")


def comparisons(classes, mu1, mu2):
    """Yields the peer's name, its answer, the classes it saw, and our flags for the same model."""
    covariance = peers.covariances(classes)
    if len(classes) > 1:
        for theirs, ours in (("GGL", "group"), ("FGL", "sequential")):
            answer = peers.gglasso_precision(covariance, mu1, mu2, theirs, tolerance=1e-13, iterations=50_000)
            yield f"GGLasso {theirs}", answer, classes, ["--mu2", mu2, "--penalty", ours]
    for diagonal in (False, True):
        answer = peers.fit_glasso(covariance[:1], mu1, 1e-12, diagonal).precision
        flags = ["--mu2", 0] + (["--penalize-diagonal"] if diagonal else [])
        yield f"glasso penalize.diagonal={str(diagonal).upper()}", answer, classes[:1], flags


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cmggm", help="the program to check")
    parser.add_argument("data", nargs="?", help="CSV with the class in its first column (default: a simulation)")
    parser.add_argument("--variables", type=int, help="use only the first so many")
    parser.add_argument("--mu1", type=float, default=0.02)
    parser.add_argument("--mu2", type=float, default=0.01)
    parser.add_argument("--solver", default="accel")
    arguments = parser.parse_args()

    table = pd.read_csv(arguments.data) if arguments.data else simulated(arguments.cmggm)
    groups = table.groupby(table.columns[0], sort=False)
    classes = [rows.iloc[:, 1:].to_numpy(float)[:, : arguments.variables] for _, rows in groups]

    print(peers.versions(arguments.cmggm), end="\n\n")
    print("| Peer | K | p | Non-zero entries | Zero in only one | Largest difference |")
    print("| --- | --- | --- | --- | --- | --- |")
    agreed = True
    for name, theirs, seen, flags in comparisons(classes, arguments.mu1, arguments.mu2):
        common = ["--mu1", arguments.mu1, "--tol", 1e-10, "--solver", arguments.solver]
        ours = peers.fit_cmggm(arguments.cmggm, seen, *common, *flags).precision
        difference = np.abs(ours - theirs).max()
        disputed = np.count_nonzero(np.triu((ours == 0) != (theirs == 0)))
        entries = np.count_nonzero(np.triu(ours))
        print(f"| {name} | {len(seen)} | {ours.shape[1]} | {entries} | {disputed} | {difference:.1e} |", flush=True)
        agreed &= difference <= ALLOWED
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
