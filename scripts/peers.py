"""Runs cmggm, GGLasso and R's glasso on the same problem, each on one thread."""

import os

# BLAS and Numba read these when they load, so this module is imported before NumPy.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[variable] = "1"

import contextlib
import io
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
from gglasso.solver import admm_solver


@dataclass
class Fit:
    precision: np.ndarray  # K × p × p
    seconds: float


def output_of(*command):
    command = [str(word) for word in command]
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout.strip()


def versions(cmggm):
    glasso = output_of("Rscript", "-e", "cat(format(packageVersion('glasso')), 'on R', format(getRversion()))")
    return f"{output_of(cmggm, '--version')}; GGLasso {version('gglasso')} on NumPy {np.__version__}; glasso {glasso}"


def covariances(classes):
    """`classes` is a list of N × p arrays, here and below."""
    return np.stack([np.cov(rows, rowvar=False) for rows in classes])


def fit_cmggm(cmggm, classes, *flags):
    size = classes[0].shape[1]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = [folder / f"c{index}.csv" for index in range(len(classes))]
        for file, rows in zip(files, classes):
            pd.DataFrame(rows).add_prefix("v").to_csv(file, index=False)
        summary = output_of(cmggm, "fit", *files, "--threads", 1, "--json", "--out", folder / "out", *flags)
        entries = pd.read_csv(folder / "out" / "precision.csv")
    index, row, col = (entries[column].str[1:].astype(int) for column in ("class", "row", "col"))
    precision = np.zeros((len(classes), size, size))
    precision[index, row, col] = precision[index, col, row] = entries["value"]
    return Fit(precision, json.loads(summary)["solve_seconds"])


def gglasso_precision(covariance, mu1, mu2, penalty, tolerance, iterations):
    start = np.stack([np.eye(len(matrix)) for matrix in covariance])
    with contextlib.redirect_stdout(io.StringIO()):
        solution, _ = admm_solver.ADMM_MGL(
            covariance, mu1, mu2, penalty, start, tol=tolerance, rtol=tolerance, max_iter=iterations
        )
    return solution["Theta"]


def fit_glasso(covariance, mu1, threshold, penalize_diagonal=False):
    (matrix,) = covariance
    with tempfile.TemporaryDirectory() as name:
        source, result = Path(name) / "covariance", Path(name) / "precision"
        matrix.tofile(source)
        script = Path(__file__).with_name("glasso.R")
        seconds = output_of("Rscript", script, source, result, len(matrix), mu1, threshold, penalize_diagonal)
        precision = np.fromfile(result).reshape(matrix.shape)
    # glasso solves column by column, so its two triangles differ slightly.
    return Fit(((precision + precision.T) / 2)[None], float(seconds))
