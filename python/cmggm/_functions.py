"""The four analyses. Their arguments are the command line's flags, with underscores for hyphens."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import pandas as pd
from numpy.typing import ArrayLike

from cmggm import _convert, _native
from cmggm._convert import Data, Path
from cmggm._results import Fit, Inference, Result, Stability, Sweep
from cmggm._work import run

Group: TypeAlias = str | ArrayLike | None
Penalty: TypeAlias = Literal["clustered", "group", "sequential"]
Axis: TypeAlias = float | str | Sequence[float] | ArrayLike | None


def fit(
    data: Data,
    group: Group = None,
    *,
    mu1: float | None = None,
    mu2: float | None = None,
    penalty: Penalty | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Fit:
    """Estimate one sparse precision matrix for each class, at one pair of penalties.

    Parameters
    ----------
    data
        A data frame or an array of samples by variables; a list, a dict or a 3-D array of these, one for
        each class; or the paths of files. With ``covariance=True, samples=[...]`` they hold covariances.
    group
        The name of the column of classes, or a label for each row.
    mu1
        The penalty on each edge, in the units of the covariances. By default it comes from the data's scale.
    mu2
        The penalty that draws the classes together: 0 fits them separately. It has a default likewise.
    penalty
        What `mu2` acts on: the differences between all classes (the default), each edge's norm across the
        classes, or the differences between consecutive classes.
    progress
        Whether work that takes over a second shows a line on standard error. By default it does in a
        terminal or a notebook.
    **options
        Any other flag of ``cmggm fit``, such as ``transform="standardize"``, ``missing="pairwise"``,
        ``weights="sample-size"``, ``latent=0.5``, ``tol=1e-8`` or ``threads=1``.

    Raises
    ------
    ValueError, TypeError, OSError
        For bad data or a bad value, for an unknown argument, and for a file that cannot be used.

    Warns
    -----
    DataWarning, ConvergenceWarning

    Examples
    --------
    >>> import numpy as np
    >>> rows = np.random.default_rng(0).normal(size=(200, 3))
    >>> rows[:, 1] += rows[:, 0]
    >>> result = fit(rows, group=["ill", "well"] * 100, mu1=0.4, mu2=0.2)
    >>> result.edges[["class", "row", "col"]]
      class row col
    0   ill  V1  V2
    1  well  V1  V2
    """
    return Fit(run("fit", data, dict(options, group=group, mu1=mu1, mu2=mu2, penalty=penalty), progress))


def sweep(
    data: Data,
    group: Group = None,
    *,
    mu1: Axis = None,
    mu2: Axis = None,
    criterion: str | None = None,
    session: Path | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Sweep:
    """Choose the penalties on a grid, and fit all rows at the best pair.

    Parameters
    ----------
    data, group, progress
        As for `fit`.
    mu1, mu2
        The values to try: numbers, or a logarithmic range ``"FROM:TO:COUNT"``. By default they come from the
        data's scale.
    criterion
        ``"cv"``, ``"ebic"``, ``"bic"`` or ``"aic"``, as for ``cmggm sweep``.
    session
        A file that cells are saved to as they finish. The same call carries on from it after an interruption.
    **options
        Any other flag of ``cmggm sweep``, such as ``folds=5``, ``gamma=0.25`` or ``refine=True``.

    Examples
    --------
    >>> import numpy as np
    >>> rows = np.random.default_rng(0).normal(size=(2, 100, 4))
    >>> rows[:, :, 1] += rows[:, :, 0]
    >>> result = sweep(rows, mu1=[0.001, 0.2, 2.0], mu2=0.05, criterion="ebic")
    >>> result.mu1, len(result.cells)
    (0.2, 3)
    """
    options.update(group=group, mu1=mu1, mu2=mu2, criterion=criterion, session=session)
    return Sweep(run("sweep", data, options, progress))


def stability(
    data: Data,
    group: Group = None,
    *,
    mu1: float | None = None,
    mu2: float | None = None,
    subsamples: int | None = None,
    session: Path | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Stability:
    """Fit all rows, and measure how often subsamples of them select each edge.

    Parameters
    ----------
    data, group, mu1, mu2, progress
        As for `fit`.
    subsamples
        How many are drawn; 100 by default.
    session
        As for `sweep`.
    **options
        Any other flag of ``cmggm stability``, such as ``fraction=0.8`` or ``seed=1``.

    Examples
    --------
    >>> import numpy as np
    >>> rows = np.random.default_rng(0).normal(size=(2, 100, 4))
    >>> rows[:, :, 1] += rows[:, :, 0]
    >>> stability(rows, mu1=0.3, mu2=0.05, subsamples=10).frequency[:, 0, 1]
    array([1., 1.])
    """
    options.update(group=group, mu1=mu1, mu2=mu2, subsamples=subsamples, session=session)
    return Stability(run("stability", data, options, progress))


def infer(
    data: Data,
    group: Group = None,
    *,
    fdr: float | None = None,
    permutations: int | None = None,
    session: Path | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Inference:
    """Test which edges each class has, and which differ between the classes. It needs no penalties.

    Parameters
    ----------
    data, group, progress
        As for `fit`.
    fdr
        The share of the reported differences that may be false; 0.1 by default.
    permutations
        How often the labels are permuted, as for ``cmggm infer``.
    session
        As for `sweep`.
    **options
        Any other flag of ``cmggm infer``, such as ``unit="patient"`` for repeated measures, ``block=10`` for
        a time series, or ``seed=1``.

    Examples
    --------
    >>> import numpy as np
    >>> ill, well = np.random.default_rng(0).normal(size=(2, 150, 4))
    >>> ill[:, 1] += ill[:, 0]
    >>> result = infer({"ill": ill, "well": well}, permutations=199)
    >>> result.global_p < 0.05, result.differences[["row", "col"]].values.tolist()
    (True, [['V1', 'V2']])
    """
    options.update(group=group, fdr=fdr, permutations=permutations, session=session)
    return Inference(run("infer", data, options, progress))


def load(path: Path) -> Result:
    """Read the results in a session file, whichever program saved it. The data is not needed."""
    answer = _native.Answer.open(path)
    return {"fit": Fit, "sweep": Sweep, "stability": Stability, "infer": Inference}[answer.task()](answer)


def demo() -> pd.DataFrame:
    """The closing prices behind ``cmggm fit --demo``: a column of dates, then one for each stock."""
    return _convert.frame(_native.demo()).astype({"date": "datetime64[s]"})
