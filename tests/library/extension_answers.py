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
    """A factor on mu1 of None forbids its pair."""
    model = {"mu1": 0.15, "mu2": 0.05, "weights": (1, 1, 1, 1), "diagonal": False, "factors": ()} | options
    thetas = [cp.Variable((5, 5), symmetric=True) for _ in DATA]
    loss = sum(w * (cp.trace(s @ t) - cp.log_det(t)) for w, s, t in zip(model["weights"], COVARIANCES, thetas))
    factors = {(i, j): both for i, j, *both in model["factors"]}
    charge, constraints = 0, []
    for i, j in ENTRIES:
        x = [theta[i, j] for theta in thetas]
        first, second = factors.get((i, j), [float(i != j or model["diagonal"])] * 2)
        if first is None:
            constraints += [value == 0 for value in x]
            continue
        both = first * model["mu1"] * cp.norm1(cp.hstack(x)) + second * model["mu2"] * coupling(model["penalty"], x)
        charge += (1 if i == j else 2) * both
    objective = minimise(loss + charge, constraints)
    return model | {"objective": objective, "precision": flat(thetas)}


FORBIDDEN = ((0, 1, None, None), (2, 4, None, None))
SEPARATE = ((1, 2, 0.0, 4.0), (2, 3, 3.0, 0.0), (0, 4, 0.1, 2.0), (0, 0, 2.0, 0.0), (3, 3, 0.0, 5.0))
UNEVEN = {"weights": (0.5, 2, 1, 1.5), "diagonal": True}
answers = {
    "factors": [
        solve(penalty=penalty, **more)
        for penalty in PENALTIES
        for more in ({"mu1": 0.0, "factors": FORBIDDEN}, {"factors": SEPARATE}, {"factors": SEPARATE + FORBIDDEN, **UNEVEN})
    ],
}
(HERE / "extension_answers.json").write_text(json.dumps(answers) + "\n")
