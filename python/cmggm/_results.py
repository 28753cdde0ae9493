"""What the analyses return. Each array and table is made when it is first used."""

import json
import pathlib
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cmggm import _convert
from cmggm._convert import Path
from cmggm._native import Answer
from cmggm._work import warn

if TYPE_CHECKING:
    import networkx
    from scipy.sparse import csr_array

Quantity = Literal["precision", "partial_correlation", "frequency"]


class Figure:
    """A figure, which a notebook shows. `Result.figure` makes one."""

    def __init__(self, answer: Answer, kind: str, options: dict[str, Any]) -> None:
        self._answer, self._kind, self._options = answer, kind, _convert.arguments(options)
        self.svg: str = self._render("svg").decode()

    def save(self, path: Path) -> None:
        """Write it as SVG, PNG or PDF, by the file's extension."""
        file = pathlib.Path(path)
        file.write_bytes(self._render(file.suffix.removeprefix(".").lower()))

    def _render(self, extension: str) -> bytes:
        file, found = self._answer.figure(self._kind, extension, self._options)
        warn(found)
        return file

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<cmggm figure {self._kind!r}>"


class Result:
    """What all results have. They hold none of the data, and can be pickled."""

    def __init__(self, answer: Answer | str) -> None:
        self._answer = Answer(answer) if isinstance(answer, str) else answer

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self._answer.session(),)

    def __repr__(self) -> str:
        return self._answer.overview()

    @cached_property
    def classes(self) -> list[str]:
        """The names along the first axis of each array."""
        return self._answer.classes()

    @cached_property
    def variables(self) -> list[str]:
        """The names along the other two axes."""
        return self._answer.variables()

    @property
    def notes(self) -> list[str]:
        """What was read, and which columns were set aside as text, dates or identifiers."""
        return self._answer.notes()

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The object that the command line prints with ``--json``."""
        return dict(json.loads(self._answer.summary()))

    @property
    def status(self) -> str:
        """``"converged"``, or why the work ended without its certificate."""
        return str(self.summary["status"])

    @cached_property
    def partial_correlation(self) -> NDArray[np.float64]:
        """The networks, as classes by variables by variables, with zeros on the diagonals."""
        return self._dense("partial_correlation")

    @cached_property
    def edges(self) -> pd.DataFrame:
        """A row for each edge in each class that has it."""
        return self.table("edges")

    def table(self, name: str) -> pd.DataFrame:
        """Any table that `export` writes, by its file's name without ``.csv``, such as ``"log"``."""
        return _convert.frame(self._answer.table(name))

    def to_frames(self, quantity: Quantity = "partial_correlation") -> dict[str, pd.DataFrame]:
        """Each class's matrix, with the variables' names on its rows and columns."""
        matrices = zip(self.classes, self._dense(quantity), strict=True)
        return {name: pd.DataFrame(matrix, self.variables, self.variables) for name, matrix in matrices}

    def to_sparse(self, quantity: Quantity = "partial_correlation") -> "dict[str, csr_array[np.float64]]":
        """Each class's matrix for SciPy. No dense matrix is formed on the way."""
        from scipy.sparse import csr_array

        entries = _convert.frame(self._answer.entries(quantity))
        shape = (len(self.variables), len(self.variables))
        parts = (entries[entries["class"] == index] for index in range(len(self.classes)))
        matrices = (
            csr_array((part["value"].to_numpy(), (part["row"], part["col"])), shape) for part in parts
        )
        return dict(zip(self.classes, matrices, strict=True))

    def to_networkx(self) -> "dict[str, networkx.Graph]":
        """Each class's graph. An edge has the columns of `edges`, and its partial correlation as `weight`."""
        import networkx

        graphs = {name: networkx.Graph(name=name) for name in self.classes}
        for graph in graphs.values():
            graph.add_nodes_from(self.variables)
        for edge in self.edges.to_dict("records"):
            graph, ends = graphs[edge.pop("class")], (edge.pop("row"), edge.pop("col"))
            graph.add_edges_from([(*ends, edge)], weight=edge["partial_correlation"])
        return graphs

    def figure(self, kind: str = "networks", **options: Any) -> Figure:
        """One of the report's figures, such as ``"networks"``, ``"differences"`` or ``"heat-maps"``.

        The options are the command line's flags for figures.
        """
        return Figure(self._answer, kind, options)

    def save(self, path: Path) -> None:
        """Write a session for ``cmggm-tui`` and `load`. One on the same data that is there keeps its work."""
        self._answer.save(path)

    def export(self, folder: Path, formats: str | Sequence[str] = ()) -> list[pathlib.Path]:
        """Write the files of the command line's ``--out`` and ``--format``, and return their paths."""
        files, found = self._answer.export(
            folder, formats.split(",") if isinstance(formats, str) else [*formats]
        )
        warn(found)
        return files

    def _dense(self, quantity: Quantity) -> NDArray[np.float64]:
        entries = _convert.arrays(self._answer.entries(quantity))
        matrices = np.zeros((len(self.classes), len(self.variables), len(self.variables)))
        matrices[entries["class"], entries["row"], entries["col"]] = entries["value"]
        lacking = _convert.arrays(self._answer.entries("unmeasured"))
        matrices[lacking["class"], lacking["row"], :] = matrices[lacking["class"], :, lacking["row"]] = np.nan
        return matrices

    def _number(self, key: str) -> float:
        return float("nan" if self.summary[key] is None else self.summary[key])


class Fit(Result):
    """An estimate with its certificate."""

    @cached_property
    def precision(self) -> NDArray[np.float64]:
        """The estimate, as classes by variables by variables. What a class does not measure is NaN."""
        return self._dense("precision")

    @cached_property
    def factors(self) -> pd.DataFrame:
        """With ``latent``: a row for each variable's loading on each hidden factor of each class."""
        return self.table("factors")

    @cached_property
    def low_rank(self) -> NDArray[np.float64]:
        """L, which the hidden factors take off `precision`; zeros without ``latent``."""
        low_rank = np.zeros_like(self.precision)
        if "latent" in self.summary:
            for index, name in enumerate(self.classes):
                own = self.factors[self.factors["class"] == name]
                table = own.pivot(index="variable", columns="factor", values="loading")
                loadings = table.reindex(self.variables, fill_value=0.0).to_numpy(float)
                low_rank[index] = loadings @ loadings.T
        return low_rank

    @property
    def objective(self) -> float:
        """The penalised loss at the estimate."""
        return self._number("objective")

    @property
    def mu1(self) -> float:
        """The penalty on each edge: given, suggested or chosen."""
        return self._number("mu1")

    @property
    def mu2(self) -> float:
        """The penalty that draws the classes together."""
        return self._number("mu2")

    def to_frames(self, quantity: Quantity = "precision") -> dict[str, pd.DataFrame]:
        return super().to_frames(quantity)

    def to_sparse(self, quantity: Quantity = "precision") -> "dict[str, csr_array[np.float64]]":
        return super().to_sparse(quantity)


class Sweep(Fit):
    """The fit of all rows at the best penalties, and how the others scored."""

    @cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each pair of penalties. A lower `score` is better."""
        return self.table("sweep")


class Stability(Fit):
    """The fit of all rows, and how often subsamples select each edge."""

    @cached_property
    def frequency(self) -> NDArray[np.float64]:
        """The share of the subsamples that have each edge, as classes by variables by variables."""
        return self._dense("frequency")

    @cached_property
    def frequencies(self) -> pd.DataFrame:
        """A row for each pair and class that some subsample selected."""
        return self.table("stability")


class Inference(Result):
    """The edges and the differences that the data supports."""

    @property
    def global_p(self) -> float:
        """The p-value of the hypothesis that all classes have one network; NaN with a single class."""
        value = self.summary["inference"]["global_p"]
        return float("nan" if value is None else value)

    @cached_property
    def edges(self) -> pd.DataFrame:
        """A row for each reported edge in each class that has it, with its 95% interval and its q-value."""
        return self.table("network")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """A row for each pair whose partial correlation differs between the classes."""
        return self.table("differences")

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """Each variable's degree, strength and expected influence in each class."""
        return self.table("nodes")
