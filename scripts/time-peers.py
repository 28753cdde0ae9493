#!/usr/bin/env python3
"""Times cmggm against GGLasso (K = 2) and R's glasso (K = 1) on daily log returns.

Everyone gets one thread and must reach a certificate of 1e-6, which this script computes from
the answer alone. Times leave out start-up, compilation, reading and the script's own checks.
GGLasso runs its default solver, ADMM, in the units that serve it best on a small pilot, and is
stopped at the first checked iteration that is certified.
glasso gets the loosest threshold, in half decades, that is certified.
Needs gglasso and pandas from PyPI, and R with glasso.
"""

import peers

import argparse
import sys
import time
from unittest import mock

import numpy as np
import pandas as pd

TOLERANCE = 1e-6
PILOT_VARIABLES = 50
# GGLasso's progress depends on the units. These are the median variances that the pilot tries.
PILOT_VARIANCES = (0.03, 0.1, 0.3, 1.0, 3.0)
CHECK_EVERY = 5


def log_det(matrices):
    eigenvalues = np.linalg.eigvalsh(matrices)
    return np.log(eigenvalues).sum() if eigenvalues.min() > 0 else None


def certificate(covariance, precision, mu1, mu2):
    """max(kkt, gap) of docs/solvers.md, for one or two classes."""
    classes, size, _ = covariance.shape
    spread = np.sqrt(covariance.mean(axis=0).diagonal())
    units = spread[:, None] * spread[None, :]
    covariance, precision = covariance / units, precision * units
    factors = 1 / units
    np.fill_diagonal(factors, 0)
    sparsity, fusion = mu1 * factors, mu2 * factors

    volume = log_det(precision)
    if volume is None:
        return np.inf
    penalty = (sparsity * np.abs(precision)).sum() + (fusion * np.ptp(precision, axis=0)).sum()
    primal = (covariance * precision).sum() - volume + penalty

    # Two values each move towards their mean by at most μ₂, then towards zero by at most μ₁.
    trial = precision - covariance + np.linalg.inv(precision)
    fused = trial - np.clip(trial - trial.mean(axis=0), -fusion, fusion)
    shrunk = fused - np.clip(fused, -sparsity, sparsity)

    volume = log_det(covariance + trial - shrunk)
    if volume is None:
        return np.inf
    dual = volume + classes * size
    kkt = np.linalg.norm(precision - shrunk) / (1 + np.linalg.norm(precision))
    return max(kkt, (primal - dual) / (1 + abs(primal) + abs(dual)))


class Referee:
    """Stands in GGLasso's stopping rule: keeps its clock, and ends the run once it is certified or out of time."""

    def __init__(self, problem, time_limit):
        self.problem, self.time_limit = problem, time_limit
        self.own_rule = peers.admm_solver.ADMM_stopping_criterion
        self.iterations, self.seconds = 0, 0.0
        self.resumed = time.perf_counter()

    def __call__(self, dense, previous, sparse, *rest):
        primal, dual, _, _ = self.own_rule(dense, previous, sparse, *rest)
        self.seconds += time.perf_counter() - self.resumed
        self.iterations += 1
        covariance, mu1, mu2 = self.problem
        due = self.iterations % CHECK_EVERY == 0
        done = self.seconds > self.time_limit or (due and certificate(covariance, sparse, mu1, mu2) <= TOLERANCE)
        self.resumed = time.perf_counter()
        allowed = np.inf if done else -1.0
        return primal, dual, allowed, allowed


def run_gglasso(covariance, mu1, mu2, variance, time_limit):
    unit = variance / np.median(covariance.diagonal(axis1=1, axis2=2))
    problem = (covariance * unit, mu1 * unit, mu2 * unit)
    referee = Referee(problem, time_limit)
    with mock.patch.object(peers.admm_solver, "ADMM_stopping_criterion", referee):
        precision = peers.gglasso_precision(*problem, "FGL", tolerance=0.0, iterations=1_000_000)
    return peers.Fit(precision * unit, referee.seconds), referee.iterations


def time_gglasso(covariance, mu1, mu2, time_limit):
    pilot = covariance[:, :PILOT_VARIABLES, :PILOT_VARIABLES]
    peers.gglasso_precision(pilot.copy(), mu1, mu2, "FGL", tolerance=0.0, iterations=2)  # Numba compiles here.
    variance = min(PILOT_VARIANCES, key=lambda variance: run_gglasso(pilot, mu1, mu2, variance, 2.0)[0].seconds)
    fit, iterations = run_gglasso(covariance, mu1, mu2, variance, time_limit)
    return fit, f"{iterations} iterations, median variance {variance:g}"


def time_glasso(covariance, mu1, mu2, time_limit):
    unit = 1 / np.median(covariance[0].diagonal())
    spent = 0.0
    for threshold in 10 ** -np.arange(3, 12, 0.5):
        fit = peers.fit_glasso(covariance * unit, mu1 * unit, threshold)
        fit.precision *= unit
        spent += fit.seconds
        if certificate(covariance, fit.precision, mu1, mu2) <= TOLERANCE or spent > time_limit:
            break
    return fit, f"thr = {threshold:.0e}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cmggm", help="a release build")
    parser.add_argument("prices", help="CSV of dates, oldest first, and a column of prices for each stock")
    parser.add_argument("--variables", type=int, help="use only the first so many stocks")
    parser.add_argument("--mu1", type=float, default=1e-4)
    parser.add_argument("--mu2", type=float, default=1e-5)
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for each peer")
    arguments = parser.parse_args()

    prices = pd.read_csv(arguments.prices, index_col=0, parse_dates=True).iloc[:, : arguments.variables]
    returns = np.log(prices / prices.shift()).dropna()
    years = [rows.to_numpy() for _, rows in returns.groupby(returns.index.year)]
    if len(years) < 2:
        sys.exit(f"{arguments.prices} must span at least two calendar years")

    print(peers.versions(arguments.cmggm))
    print("K = 2 is the first two years; K = 1 is every day. cmggm's time is the median of three runs.\n")
    print("| Peer | K | p | Peer's run | Peer's certificate | Ours | Peer, s | cmggm, s | Ratio |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- | --- |")
    certified = True
    for name, time_peer, classes, mu2 in (
        ("GGLasso", time_gglasso, years[:2], arguments.mu2),
        ("glasso", time_glasso, [returns.to_numpy()], 0.0),
    ):
        covariance, mu1 = peers.covariances(classes), arguments.mu1
        runs = [peers.fit_cmggm(arguments.cmggm, classes, "--mu1", mu1, "--mu2", mu2) for _ in range(3)]
        ours = sorted(runs, key=lambda fit: fit.seconds)[1]
        theirs, note = time_peer(covariance, mu1, mu2, arguments.time_limit)
        our_residual, their_residual = (certificate(covariance, fit.precision, mu1, mu2) for fit in (ours, theirs))
        # A peer that was stopped short gives only a lower bound.
        bound = "" if their_residual <= TOLERANCE else "> "
        print(
            f"| {name} | {len(classes)} | {returns.shape[1]} | {note} | {their_residual:.1e} | {our_residual:.1e} "
            f"| {bound}{theirs.seconds:.2f} | {ours.seconds:.3f} | {bound}{theirs.seconds / ours.seconds:.1f} |",
            flush=True,
        )
        certified &= our_residual <= TOLERANCE
    return 0 if certified else 1


if __name__ == "__main__":
    sys.exit(main())
