"""Python's values as the library's tables and options, and its tables as data frames."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cmggm._native import Table

Path: TypeAlias = str | os.PathLike[str]
Rows: TypeAlias = pd.DataFrame | ArrayLike
Data: TypeAlias = Rows | Path | Sequence[Rows] | Sequence[Path] | Mapping[Any, Rows]
Argument: TypeAlias = str | list[str] | Table


def sources(data: Any) -> list[Table] | list[str]:
    """The files that `data` names, or a table for each of its parts."""
    if _is_path(data):
        return [os.fspath(data)]
    if isinstance(data, Mapping):
        return [_table(part, f"data[{key!r}]", _text(key)) for key, part in data.items()]
    is_list = isinstance(data, list | tuple)
    if is_list and all(map(_is_path, data)):
        return [os.fspath(path) for path in data]
    if (is_list and any(np.ndim(part) > 1 for part in data)) or getattr(data, "ndim", 2) == 3:
        return [_table(part, f"data[{index}]", str(index + 1)) for index, part in enumerate(data)]
    return [_table(data, "data", "data")]


def arguments(options: Mapping[str, Any]) -> dict[str, Argument]:
    """The options that are not None, as text, lists of texts, and tables."""
    return {name: _argument(name, value) for name, value in options.items() if value is not None}


def arrays(columns: Iterable[tuple[str, str, Any]]) -> dict[str, Any]:
    return {name: cells if kind == "text" else np.frombuffer(cells, kind) for name, kind, cells in columns}


def frame(columns: Iterable[tuple[str, str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(arrays(columns))


def _argument(name: str, value: Any) -> Argument:
    if _is_path(value):
        return str(os.fspath(value))
    if name == "annotate" and isinstance(value, Mapping | pd.Series):
        title = getattr(value, "name", None) or "label"
        value = pd.DataFrame(list(value.items()), columns=["variable", title])
    if name == "class_names" and isinstance(value, Mapping):
        value = [f"{_text(old)}={new}" for old, new in value.items()]
    if isinstance(value, pd.DataFrame):
        return _table(value, name, name)
    if isinstance(value, Mapping) or np.ndim(value) > 1:
        raise TypeError(f"`{name}` cannot be a {type(value).__name__} of this shape; see docs/python.md")
    if isinstance(value, set | frozenset) or np.ndim(value) == 1:
        return _texts(pd.Series(list(value) if isinstance(value, set | frozenset) else value))
    return str(value) if isinstance(value, float) and np.isnan(value) else _text(value)


def _table(rows: Any, origin: str, label: str) -> Table:
    # Polars, Arrow and xarray.
    if hasattr(rows, "to_pandas"):
        rows = rows.to_pandas()
    if isinstance(rows, pd.DataFrame):
        return _frame_table(rows, origin, label)
    return Table(origin, label, None, None, _by_column(_matrix(rows, origin)), None)


def _matrix(rows: Any, origin: str) -> NDArray[np.float64]:
    if hasattr(rows, "toarray"):
        rows = rows.toarray()
    try:
        matrix = np.asanyarray(rows)
        if matrix.dtype.kind not in "biufO":
            raise TypeError(f"its dtype is {matrix.dtype}")
        if matrix.dtype.kind == "O":
            matrix = np.where(pd.isna(matrix), np.nan, matrix)
        numbers: NDArray[np.float64] = np.ma.filled(matrix.astype(np.float64, copy=False), np.nan)
    except (TypeError, ValueError) as error:
        raise TypeError(f"`{origin}` must be a data frame or a matrix of real numbers: {error}") from None
    if numbers.ndim != 2:
        raise ValueError(f"`{origin}` has the shape {numbers.shape}; give a matrix of samples by variables")
    return numbers


def _frame_table(rows: pd.DataFrame, origin: str, label: str) -> Table:
    names = ["_".join(map(_text, name)) if isinstance(name, tuple) else _text(name) for name in rows.columns]
    is_number = [dtype.kind in "iuf" for dtype in rows.dtypes]
    numbers = rows.iloc[:, np.flatnonzero(is_number)].to_numpy(np.float64, na_value=np.nan)
    texts = {column: _texts(rows.iloc[:, column]) for column, plain in enumerate(is_number) if not plain}
    is_numbered = isinstance(rows.index, pd.MultiIndex) or rows.index.dtype.kind in "iuf"
    row_names = None if is_numbered else _texts(rows.index.to_series())
    return Table(origin, label, names, row_names, _by_column(numbers), texts)


def _by_column(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.require(matrix.T, np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def _texts(values: "pd.Series[Any]") -> list[str]:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.start_time
    if values.dtype.kind == "M":
        moments = np.datetime_as_string(values.dt.tz_localize(None).to_numpy(), unit="auto")
        return [moment if moment != "NaT" else "" for moment in moments.tolist()]
    return [value if type(value) is str else _text(value) for value in values.tolist()]


def _text(value: Any) -> str:
    """Empty for a missing value, and a whole number without its point."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    return str(value)


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)
