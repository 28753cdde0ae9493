"""Certified joint estimation of related Gaussian graphical models.

`fit`, `sweep`, `stability` and `infer` are the subcommands of the same names, on data in memory.

>>> import cmggm
>>> prices = cmggm.demo().iloc[:, :9]
>>> result = cmggm.fit(prices, period="year", transform=["log-returns", "nonparanormal"], mu1=0.2, mu2=0.05)
>>> result.status, result.precision.shape
('converged', (5, 8, 8))
"""

from importlib import import_module
from typing import TYPE_CHECKING

from cmggm._native import VERSION

if TYPE_CHECKING:
    from cmggm._estimators import JointGraphicalLasso as JointGraphicalLasso
    from cmggm._estimators import JointGraphicalLassoCV as JointGraphicalLassoCV
    from cmggm._functions import demo, fit, infer, load, stability, sweep
    from cmggm._results import Figure, Fit, Inference, Result, Stability, Sweep
    from cmggm._work import ConvergenceWarning, DataWarning

__version__ = VERSION

# The estimators are left out, because `import *` must work without scikit-learn.
__all__ = [
    "ConvergenceWarning",
    "DataWarning",
    "Figure",
    "Fit",
    "Inference",
    "Result",
    "Stability",
    "Sweep",
    "demo",
    "fit",
    "infer",
    "load",
    "stability",
    "sweep",
]

_ESTIMATORS = ["JointGraphicalLasso", "JointGraphicalLassoCV"]


def __dir__() -> list[str]:
    return [*__all__, *_ESTIMATORS, "__version__"]


# Names load on first use, so that the two programs start without pandas. Type checkers see the imports above.
if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in __dir__():
            raise AttributeError(f"module 'cmggm' has no attribute {name!r}")
        homes = ["_estimators"] if name in _ESTIMATORS else ["_work", "_results", "_functions"]
        modules = (import_module(f"cmggm.{home}") for home in homes)
        globals()[name] = next(getattr(module, name) for module in modules if hasattr(module, name))
        return globals()[name]
