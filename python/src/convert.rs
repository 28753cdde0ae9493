//! Tables, arguments and errors, between Python and the library.

use std::collections::HashMap;

use cmggm::embed::{Argument, Cause, Cells, Failure, ResultTable, Warning};
use cmggm::study::{MemoryColumn, MemoryTable};
use pyo3::IntoPyObjectExt;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

#[pyclass(frozen, module = "cmggm._native")]
pub struct Table(pub MemoryTable);

#[pymethods]
impl Table {
    /// `numbers` has a row for each column of numbers, and `texts` has the other columns by position. A matrix has none.
    #[new]
    fn new(
        python: Python,
        origin: String,
        label: String,
        names: Option<Vec<String>>,
        row_names: Option<Vec<String>>,
        numbers: PyBuffer<f64>,
        texts: Option<HashMap<usize, Vec<String>>>,
    ) -> PyResult<Self> {
        let &[count, rows] = numbers.shape() else {
            return Err(PyValueError::new_err("the numbers must be a matrix"));
        };
        let (cells, is_matrix, mut texts) =
            (numbers.to_vec(python)?, texts.is_none(), texts.unwrap_or_default());
        let mut numbers = cells.chunks(rows.max(1));
        let column = |position| match texts.remove(&position) {
            Some(cells) => MemoryColumn::Text(cells.into()),
            None => MemoryColumn::Numbers(numbers.next().unwrap_or_default().into()),
        };
        let width = names.as_ref().map_or(count, Vec::len);
        let mut table = MemoryTable::new(origin, (0..width).map(column).collect());
        (table.class, table.names, table.is_matrix) = (label, names, is_matrix);
        table.row_names = row_names.map(Into::into);
        Ok(Self(table))
    }
}

pub fn arguments(options: &Bound<PyDict>) -> PyResult<Vec<(String, Argument)>> {
    let argument = |value: Bound<PyAny>| match value.cast::<Table>() {
        Ok(table) => Ok(Argument::Table(table.get().0.clone())),
        Err(_) => value.extract().map(Argument::Text).or_else(|_: PyErr| value.extract().map(Argument::List)),
    };
    options.iter().map(|(name, value)| Ok((name.extract()?, argument(value)?))).collect()
}

/// Its name, its NumPy type or `text`, and its bytes or strings.
pub type Column = (String, &'static str, Py<PyAny>);

pub fn columns(python: Python, table: ResultTable) -> PyResult<Vec<Column>> {
    let bytes = |bytes: &[u8]| PyByteArray::new(python, bytes).into_any().unbind();
    let words = |words: Vec<[u8; 8]>| bytes(words.as_flattened());
    let column = |(name, cells)| {
        Ok(match cells {
            Cells::Numbers(cells) => {
                (name, "float64", words(cells.into_iter().map(f64::to_ne_bytes).collect()))
            }
            Cells::Integers(cells) => {
                (name, "int64", words(cells.into_iter().map(|cell| i64::from(cell).to_ne_bytes()).collect()))
            }
            Cells::Switches(cells) => {
                (name, "bool", bytes(&cells.into_iter().map(u8::from).collect::<Vec<_>>()))
            }
            Cells::Text(cells) => (name, "text", cells.into_py_any(python)?),
        })
    };
    table.into_iter().map(column).collect()
}

/// Each one's topic and text.
pub type Warnings = Vec<(&'static str, String)>;

pub fn warnings(found: Vec<Warning>) -> Warnings {
    found.into_iter().map(|warning| (warning.topic.into(), warning.text)).collect()
}

pub fn raise(Failure { cause, text }: Failure) -> PyErr {
    match cause {
        Cause::UnknownArgument => PyTypeError::new_err(text),
        Cause::Input => PyValueError::new_err(text),
        Cause::File(kind) => std::io::Error::new(kind, text).into(),
        Cause::Memory => PyMemoryError::new_err(text),
        Cause::Internal => PyRuntimeError::new_err(text),
    }
}
