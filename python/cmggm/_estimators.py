"""`fit` and `sweep` as scikit-learn estimators."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cmggm._functions import Axis, Penalty, fit, sweep
from cmggm._results import Fit

try:
    from sklearn.base import BaseEstimator
    from sklearn.covariance import empirical_covariance, log_likelihood
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "cmggm's estimators need scikit-learn 1.6 or later: pip install -U scikit-learn"
    ) from error


class _Estimator(BaseEstimator):
    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Fit the rows of `X`, whose classes are `y`. Without `y` they make one class."""
        rows, labels = self._validate(X, y, reset=True, ensure_min_samples=2, ensure_min_features=2)
        self.classes_: NDArray[Any] = np.unique(labels)
        classes = {label: rows[labels == label] for label in self.classes_}
        self.location_ = np.stack([part.mean(axis=0) for part in classes.values()])

        options = self.get_params(deep=False)
        options["threads"] = _threads(options.pop("n_jobs"))
        options.update(options.pop("options") or {})
        data: dict[Any, Any] = classes
        if hasattr(self, "feature_names_in_"):
            names = list(self.feature_names_in_)
            data = {label: pd.DataFrame(part, columns=names) for label, part in classes.items()}
            # Naming them makes every column a variable, even one that looks like an identifier.
            options.setdefault("columns", names)
        self.result_ = self._solve(data, **options)
        if len(self.result_.variables) != self.n_features_in_ or len(self.result_.classes) != len(classes):
            raise ValueError("`options` may not drop variables or classes; do that earlier in a pipeline")
        self.precision_ = self.result_.precision - self.result_.low_rank
        self.covariance_ = np.linalg.inv(self.precision_)
        self.n_iter_ = int(self.result_.summary["iterations"])
        return self

    def score(self, X: ArrayLike, y: ArrayLike | None = None) -> float:
        """The mean Gaussian log-likelihood of the rows, each under the estimate of its class."""
        check_is_fitted(self)
        rows, labels = self._validate(X, y, reset=False)
        if not np.isin(labels, self.classes_).all():
            raise ValueError(f"`y` must give each row one of the fitted classes, {self.classes_.tolist()}")
        total = 0.0
        for label, location, precision in zip(self.classes_, self.location_, self.precision_, strict=True):
            if len(centred := rows[labels == label] - location):
                covariance = empirical_covariance(centred, assume_centered=True)
                total += len(centred) * log_likelihood(covariance, precision)
        return float(total / len(rows))

    def _validate(self, X: Any, y: Any, **rules: Any) -> tuple[NDArray[np.float64], NDArray[Any]]:
        if y is None:
            rows = validate_data(self, X, dtype=np.float64, **rules)
            return rows, np.zeros(len(rows), dtype=int)
        rows, labels = validate_data(self, X, y, dtype=np.float64, **rules)
        return rows, labels

    def _solve(self, data: dict[Any, Any], **options: Any) -> Fit:
        raise NotImplementedError


def _threads(n_jobs: int | None) -> int:
    from joblib import effective_n_jobs

    return int(effective_n_jobs(n_jobs))


class JointGraphicalLasso(_Estimator):
    """Sparse precision matrices for several classes, with their edges pulled together.

    Parameters
    ----------
    mu1, mu2, penalty
        As for `cmggm.fit`.
    weights
        Of the classes' losses: ``"equal"``, ``"sample-size"``, or a number for each of `classes_`.
    fuse_diagonal, penalize_diagonal
        Whether `mu2`, and `mu1`, act on the diagonal too.
    tol, max_iter
        The bound on the certificate, and the most iterations of any block.
    n_jobs
        The number of threads: None is one, and -1 is one for each core.
    options
        Further arguments of `cmggm.fit`. `score` takes the rows as they are, so transform them in a pipeline.

    Attributes
    ----------
    classes_
        The labels, sorted.
    precision_, covariance_
        The estimates and their inverses, as classes by features by features. With ``latent`` among the
        `options` they are those of the features alone, and `result_` has the sparse part.
    location_
        Each class's mean.
    n_iter_
        The iterations of all blocks.
    result_
        The `cmggm.Fit`, with its status, edges and figures.

    Examples
    --------
    >>> import numpy as np
    >>> X, y = np.random.default_rng(0).normal(size=(100, 4)), [0, 1] * 50
    >>> JointGraphicalLasso(mu1=0.1, mu2=0.05).fit(X, y).precision_.shape
    (2, 4, 4)
    """

    def __init__(
        self,
        mu1: float | None = None,
        mu2: float | None = None,
        *,
        penalty: Penalty = "clustered",
        weights: str | ArrayLike = "equal",
        fuse_diagonal: bool = False,
        penalize_diagonal: bool = False,
        tol: float = 1e-6,
        max_iter: int = 100_000,
        n_jobs: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.mu1, self.mu2, self.penalty, self.weights = mu1, mu2, penalty, weights
        self.fuse_diagonal, self.penalize_diagonal = fuse_diagonal, penalize_diagonal
        self.tol, self.max_iter, self.n_jobs, self.options = tol, max_iter, n_jobs, options

    def _solve(self, data: dict[Any, Any], **options: Any) -> Fit:
        return fit(data, **options)


class JointGraphicalLassoCV(_Estimator):
    """`JointGraphicalLasso` at the penalties that a sweep chooses.

    Parameters
    ----------
    mu1, mu2, criterion
        As for `cmggm.sweep`.
    cv
        The number of folds.
    random_state
        The integer that seeds the folds.
    penalty, weights, fuse_diagonal, penalize_diagonal, tol, max_iter, n_jobs, options
        As for `JointGraphicalLasso`.

    Attributes
    ----------
    mu1_, mu2_
        The chosen penalties.
    cv_results_
        The columns of `cmggm.Sweep.cells`, by name. A lower ``"score"`` is better.
    classes_, precision_, covariance_, location_, n_iter_, result_
        As for `JointGraphicalLasso`.

    Examples
    --------
    >>> import numpy as np
    >>> X, y = np.random.default_rng(0).normal(size=(200, 4)), [0, 1] * 100
    >>> X[:, 1] += X[:, 0]
    >>> JointGraphicalLassoCV(mu1=[1e-4, 0.05, 5.0], mu2=[0.05]).fit(X, y).mu1_
    0.05
    """

    def __init__(
        self,
        mu1: Axis = None,
        mu2: Axis = None,
        *,
        criterion: str = "cv",
        cv: int | None = None,
        random_state: int | None = None,
        penalty: Penalty = "clustered",
        weights: str | ArrayLike = "equal",
        fuse_diagonal: bool = False,
        penalize_diagonal: bool = False,
        tol: float = 1e-6,
        max_iter: int = 100_000,
        n_jobs: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.mu1, self.mu2, self.penalty, self.weights = mu1, mu2, penalty, weights
        self.criterion, self.cv, self.random_state = criterion, cv, random_state
        self.fuse_diagonal, self.penalize_diagonal = fuse_diagonal, penalize_diagonal
        self.tol, self.max_iter, self.n_jobs, self.options = tol, max_iter, n_jobs, options

    def _solve(self, data: dict[Any, Any], **options: Any) -> Fit:
        for ours, theirs in [("folds", "cv"), ("seed", "random_state")]:
            value = options.pop(theirs)
            if not (value is None or isinstance(value, int | np.integer)):
                raise TypeError(f"`{theirs}` must be an integer or None, not {value!r}")
            options.setdefault(ours, value)
        result = sweep(data, **options)
        self.mu1_, self.mu2_ = result.mu1, result.mu2
        self.cv_results_ = {str(name): column.to_numpy() for name, column in result.cells.items()}
        return result
