"""Writes cvxpy_answers.json: a small problem solved by CVXPY under several models."""
import itertools
import json
from pathlib import Path

import cvxpy as cp
import numpy as np

random = np.random.default_rng(7)
mixing = np.eye(5) + 0.6 * np.eye(5, k=1)
data = [np.round(random.normal(size=(n, 5)) @ mixing * [1, 2, 0.5, 1, 1.5], 2) for n in (12, 20, 9, 15)]
covariances = [np.cov(rows.T) for rows in data]


def solve(penalty, mu1, mu2, weights=(1, 1, 1, 1), diagonal=False, factors=()):
    thetas = [cp.Variable((5, 5), symmetric=True) for _ in data]
    total = sum(w * (cp.trace(s @ t) - cp.log_det(t)) for w, s, t in zip(weights, covariances, thetas))
    factor_of = {(i, j): f for i, j, f in factors}
    for i, j in itertools.combinations_with_replacement(range(5), 2):
        x = cp.hstack([t[i, j] for t in thetas])
        coupling = {
            "clustered": sum(cp.abs(x[k] - x[l]) for k, l in itertools.combinations(range(4), 2)),
            "group": cp.norm2(x),
            "sequential": cp.norm1(cp.diff(x)),
        }[penalty]
        total += (float(diagonal) if i == j else 2 * factor_of.get((i, j), 1)) * (mu1 * cp.norm1(x) + mu2 * coupling)
    problem = cp.Problem(cp.Minimize(total))
    problem.solve(solver=cp.SCS, eps=1e-11, max_iters=500_000)
    assert problem.status == cp.OPTIMAL
    model = dict(penalty=penalty, mu1=mu1, mu2=mu2, weights=weights, diagonal=diagonal, factors=factors)
    return dict(model, objective=problem.value, precision=[np.round(t.value, 9).ravel().tolist() for t in thetas])


extras = dict(weights=(0.5, 2, 1, 1.5), diagonal=True, factors=((0, 4, 0.0), (1, 2, 3.0)))
answers = [solve(p, 0.15, 0.05, **more) for p in ("clustered", "group", "sequential") for more in ({}, extras)]
text = json.dumps(dict(data=[rows.ravel().tolist() for rows in data], answers=answers))
Path(__file__).with_suffix(".json").write_text(text + "\n")
