#!/usr/bin/env python3
"""Compares hidden factors and classes with their own variables with GGLasso's, on daily log returns.

`agree` checks the estimates entry by entry, and exits 1 on a difference above 1e-6. GGLasso gets the
returns in percent, where it converges; cmggm gets them raw, in percent and in basis points.
`time` runs both on one thread to a certificate of 1e-6, which this script computes from Θ and L.
Needs gglasso and pandas from PyPI.
"""

import peers  # isort: skip

import argparse
import contextlib
import io
import json
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from gglasso.helper.ext_admm_helper import construct_indexer, create_group_array
from gglasso.solver.ext_admm_solver import ext_ADMM_MGL

TOLERANCE = 1e-6
CHECK_EVERY = 10
PENALTIES = {"GGL": "group", "FGL": "sequential"}


def quietly(function, *arguments, **options):
    with contextlib.redirect_stdout(io.StringIO()):
        return function(*arguments, **options)


def fit_cmggm(cmggm, frames, penalties, *flags, unit=1.0):
    """Each class's Θ and L on its own variables, in the frames' units, and the seconds."""
    names = ("--mu1", "--mu2", "--latent")
    stated = [word for name, mu in zip(names, penalties, strict=False) for word in (name, mu * unit**2)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = [folder / f"c{index}.csv" for index in range(len(frames))]
        for file, frame in zip(files, frames, strict=True):
            (unit * frame).to_csv(file, index=False)
        output = ("--threads", 1, "--json", "--format", "npz", "--out", folder / "out")
        summary = json.loads(peers.output_of(cmggm, "fit", *files, *stated, *flags, *output))
        arrays = dict(np.load(folder / "out" / "precision.npz"))
    thetas, lows = [], []
    for index, frame in enumerate(frames):
        own = pd.Index(arrays["variables"]).get_indexer(frame.columns)
        loadings = arrays["loadings"][index, own] if "loadings" in arrays else np.zeros((len(own), 0))
        thetas.append(unit**2 * arrays["precision"][index][np.ix_(own, own)])
        lows.append(unit**2 * loadings @ loadings.T)
    return thetas, lows, summary


def fit_latent(frames, penalties, kind, tolerance):
    covariance = peers.covariances([frame.to_numpy() for frame in frames])
    start = np.stack([np.eye(len(matrix)) for matrix in covariance])
    mu1, mu2, mu3 = penalties
    limits = {"tol": tolerance, "rtol": tolerance, "max_iter": 100_000}
    solve = peers.admm_solver.ADMM_MGL
    solution, _ = quietly(solve, covariance, mu1, mu2, kind, start, latent=True, mu1=mu3, **limits)
    return solution["Theta"], solution["L"]


def fit_union(frames, penalties):
    exists, places = construct_indexer([frame.T for frame in frames])
    groups = quietly(create_group_array, exists, places)
    covariance = {index: frame.cov().to_numpy() for index, frame in enumerate(frames)}
    start = {index: np.eye(len(matrix)) for index, matrix in covariance.items()}
    mu1, mu2, *mu3 = penalties
    options = {"tol": 1e-10, "rtol": 1e-10, "max_iter": 100_000} | (
        {"latent": True, "mu1": mu3[0]} if mu3 else {}
    )
    solution, _ = quietly(ext_ADMM_MGL, covariance, mu1, mu2, "GGL", start, groups, **options)
    return solution["Theta"].values(), solution["L"].values()


def agree(cmggm, years, penalties):
    # Each year lacks other stocks, and the last two stocks are in one year only.
    own = [year.drop(columns=year.columns[index::4][:-1]) for index, year in enumerate(years)]
    own = [own[0]] + [year.drop(columns=years[0].columns[-2:], errors="ignore") for year in own[1:]]
    # GGLasso wants the variables in the order of their names.
    own = [year.sort_index(axis=1) for year in own]
    union = ("--penalty", "group", "--variables", "union")
    cases = [
        (f"latent, {kind}", years, penalties, ("--penalty", ours), fit_latent(years, penalties, kind, 1e-10))
        for kind, ours in PENALTIES.items()
    ]
    cases.append(("non-conforming", own, penalties[:2], union, fit_union(own, penalties[:2])))
    cases.append(("non-conforming, latent", own, penalties, union, fit_union(own, penalties)))
    print("| GGLasso's problem | Ranks | Largest difference in Θ | In L |\n| --- | --- | --- | --- |")
    worst = 0.0
    for name, frames, stated, flags, theirs in cases:
        fits = [
            fit_cmggm(cmggm, frames, stated, *flags, "--tol", 1e-10, unit=unit) for unit in (0.01, 1, 100)
        ]
        theta, low = (
            max(np.abs(a - b).max() for fit in fits for a, b in zip(fit[part], theirs[part], strict=True))
            for part in (0, 1)
        )
        print(f"| {name} | {fits[0][2].get('ranks', '')} | {theta:.1e} | {low:.1e} |", flush=True)
        worst = max(worst, theta, low)
    return worst <= TOLERANCE


def certificate(covariance, theta, low, penalties):
    """max(kkt, gap) of docs/models.md for the group penalty, with a residual for an L that is not the best."""
    spread = np.sqrt(covariance.mean(axis=0).diagonal())
    units = np.outer(spread, spread)
    covariance, theta, low = covariance / units, theta * units, low * units
    pairs, prices = (1 - np.eye(len(spread))) / units, penalties[2] / spread**2
    sparsity, coupling = penalties[0] * pairs, penalties[1] * pairs

    def log_det(matrices):
        values = np.linalg.eigvalsh(matrices)
        return np.log(values).sum() if values.min() > 0 else -np.inf

    primal = (
        (covariance * (theta - low)).sum() - log_det(theta - low) + (prices * low.diagonal(0, 1, 2)).sum()
    )
    primal += (sparsity * np.abs(theta)).sum() + (coupling * np.linalg.norm(theta, axis=0)).sum()
    pull = np.linalg.inv(theta - low) - covariance
    nearest = theta + pull - np.clip(theta + pull, -sparsity, sparsity)
    nearest *= np.maximum(1 - coupling / np.maximum(np.linalg.norm(nearest, axis=0), 1e-300), 0)
    values, vectors = np.linalg.eigh(low - pull - np.diag(prices))
    nearest_low = (vectors * np.maximum(values, 0)[:, None, :]) @ vectors.transpose(0, 2, 1)
    kkt = np.linalg.norm([theta - nearest, low - nearest_low]) / (1 + np.linalg.norm(theta))
    force = theta + pull - nearest
    force /= max(1, -np.linalg.eigvalsh(force / np.sqrt(np.outer(prices, prices))).min())
    dual = log_det(covariance + force) + theta.shape[0] * theta.shape[1]
    return max(kkt, (primal - dual) / (1 + abs(primal) + abs(dual))) if np.isfinite(primal - dual) else np.inf


def time_gglasso(frames, penalties, time_limit):
    """Stands in its stopping rule, which keeps its step adapting, and stops the clock for the checks."""
    covariance = peers.covariances([frame.to_numpy() for frame in frames])
    own_rule = peers.admm_solver.ADMM_stopping_criterion
    iterations, seconds, resumed = 0, 0.0, time.perf_counter()

    def referee(dense, previous, theta, low, *rest):
        nonlocal iterations, seconds, resumed
        primal, dual, _, _ = own_rule(dense, previous, theta, low, *rest)
        iterations, seconds = iterations + 1, seconds + time.perf_counter() - resumed
        due = iterations % CHECK_EVERY == 0
        done = seconds > time_limit or (due and certificate(covariance, theta, low, penalties) <= TOLERANCE)
        resumed = time.perf_counter()
        return primal, dual, *[np.inf if done else -1.0] * 2

    with mock.patch.object(peers.admm_solver, "ADMM_stopping_criterion", referee):
        residual = certificate(covariance, *fit_latent(frames, penalties, "GGL", 0.0), penalties)
    return iterations, seconds, residual


def race(cmggm, years, penalties, time_limit):
    fit_latent([year.iloc[:, :3] for year in years], penalties, "GGL", 1.0)  # Numba compiles here.
    runs = [fit_cmggm(cmggm, years, penalties, "--penalty", "group") for _ in range(3)]
    theta, low, summary = sorted(runs, key=lambda run: run[2]["solve_seconds"])[1]
    covariance = peers.covariances([year.to_numpy() for year in years])
    ours = certificate(covariance, np.stack(theta), np.stack(low), penalties)
    our_seconds = summary["solve_seconds"]
    iterations, seconds, theirs = time_gglasso(years, penalties, time_limit)
    # A run that was stopped short gives only a lower bound.
    bound = "" if theirs <= TOLERANCE else "> "
    print(f"ranks {summary['ranks']}, density {summary['density']:.3f}")
    print(f"cmggm {our_seconds:.3f} s to {ours:.1e}")
    print(f"GGLasso {seconds:.2f} s and {iterations} iterations to {theirs:.1e}")
    print(f"ratio {bound}{seconds / our_seconds:.1f}")
    return ours <= TOLERANCE


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=("agree", "time"))
    parser.add_argument("cmggm", help="the program; a release build for timing")
    parser.add_argument("prices", help="CSV of dates, oldest first, and a column of prices for each stock")
    parser.add_argument("--variables", type=int, default=20, help="use only the first so many stocks")
    parser.add_argument("--years", type=int, default=3, help="the classes")
    parser.add_argument(
        "--penalties", type=float, nargs=3, default=(0.1, 0.05, 1.0), help="for returns in percent"
    )
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for GGLasso")
    given = parser.parse_args()

    prices = pd.read_csv(given.prices, index_col=0, parse_dates=True).iloc[:, : given.variables]
    returns = 100 * np.log(prices / prices.shift()).dropna()
    years = [rows for _, rows in returns.groupby(returns.index.year)][: given.years]
    if given.task == "agree":
        return 0 if agree(given.cmggm, years, given.penalties) else 1
    return 0 if race(given.cmggm, years, given.penalties, given.time_limit) else 1


if __name__ == "__main__":
    sys.exit(main())
