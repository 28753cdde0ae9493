"""Writes extension_answers.json: the problem of cvxpy_answers.json under the extended models.

CVXPY solves every model.
"""

import itertools
import json
from pathlib import Path

import cvxpy as cp
import numpy as np

HERE = Path(__file__).parent
DATA = [np.reshape(rows, (-1, 5)) for rows in json.loads((HERE / "cvxpy_answers.json").read_text())["data"]]
COVARIANCES = np.array([np.cov(rows.T) for rows in DATA])
PENALTIES = ("clustered", "group", "sequential")
ENTRIES = list(itertools.combinations_with_replacement(range(5), 2))
DEFAULTS = {"mu1": 0.15, "mu2": 0.05, "weights": (1, 1, 1, 1), "diagonal": False}
DEFAULTS |= {"factors": (), "latent": None, "lacks": None}


def coupling(penalty, x):
    if penalty == "group":
        return cp.norm2(cp.hstack(x))
    pairs = itertools.combinations(x, 2) if penalty == "clustered" else itertools.pairwise(x)
    return sum(cp.abs(a - b) for a, b in pairs)


def minimise(total, constraints):
    problem = cp.Problem(cp.Minimize(total), constraints)
    problem.solve(solver=cp.SCS, eps=1e-11, max_iters=500_000)
    assert problem.status == cp.OPTIMAL
    return problem.value


def flat(matrices):
    return [(np.round(matrix.value, 9) + 0.0).ravel().tolist() for matrix in matrices]


def solve(**options):
    """A factor on mu1 of None forbids its pair. `lacks` lists each class's missing variables."""
    model = DEFAULTS | options
    lacks = model["lacks"] or [()] * len(DATA)
    thetas, lows = ([cp.Variable((5, 5), symmetric=True) for _ in DATA] for _ in range(2))
    total, constraints = 0, []
    for w, s, theta, low, lacking in zip(model["weights"], COVARIANCES, thetas, lows, lacks, strict=True):
        own = np.eye(5)[[i for i in range(5) if i not in lacking]]
        marginal = own @ (theta - low) @ own.T
        total += w * (cp.trace(own @ s @ own.T @ marginal) - cp.log_det(marginal))
        constraints += [matrix[i] == 0 for matrix in (theta, low) for i in lacking]
        if model["latent"] is None:
            constraints.append(low == 0)
        else:
            total += model["latent"] * cp.trace(low)
            constraints.append(own @ low @ own.T >> 0)
    factors = {(i, j): both for i, j, *both in model["factors"]}
    for i, j in ENTRIES:
        x = [thetas[k][i, j] for k, lacking in enumerate(lacks) if not {i, j} & {*lacking}]
        first, second = factors.get((i, j), [float(i != j or model["diagonal"])] * 2)
        if first is None:
            constraints += [value == 0 for value in x]
        elif x:
            if model["lacks"]:
                second *= 0 if len(x) == 1 else np.sqrt(len(x)) if model["penalty"] == "group" else 1
            charge = first * model["mu1"] * cp.norm1(cp.hstack(x))
            total += (1 if i == j else 2) * (charge + second * model["mu2"] * coupling(model["penalty"], x))
    objective = minimise(total, constraints)
    return model | {"objective": objective, "precision": flat(thetas), "low_rank": flat(lows)}


FORBIDDEN = ((0, 1, None, None), (2, 4, None, None))
SEPARATE = ((1, 2, 0.0, 4.0), (2, 3, 3.0, 0.0), (0, 4, 0.1, 2.0), (0, 0, 2.0, 0.0), (3, 3, 0.0, 5.0))
UNEVEN = {"weights": (0.5, 2, 1, 1.5), "diagonal": True}
# Variables 1 and 3 are together in one class, 0 and 1 in none, and class 1 breaks the others' sequence.
LACKS = ((1,), (0, 2), (1, 4), (1, 3))
CASES = {
    "factors": (
        {"mu1": 0.0, "factors": FORBIDDEN},
        {"factors": SEPARATE},
        {"factors": SEPARATE + FORBIDDEN, **UNEVEN},
    ),
    "latent": (
        {"latent": 0.25},
        {"latent": 0.2, "factors": SEPARATE + FORBIDDEN, **UNEVEN},
        {"latent": 0.25, "lacks": LACKS},
    ),
    "union": ({"lacks": LACKS}, {"lacks": LACKS, "factors": SEPARATE, **UNEVEN}),
}
answers = {
    kind: [solve(penalty=penalty, **case) for penalty in PENALTIES for case in cases]
    for kind, cases in CASES.items()
}
(HERE / "extension_answers.json").write_text(json.dumps(answers) + "\n")
