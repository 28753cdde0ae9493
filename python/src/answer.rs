//! Results for `_results.py`.

use std::path::PathBuf;

use cmggm::embed::{self, Failure, Language};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{Column, Warnings, arguments, columns, raise, warnings};

#[pyclass(frozen, module = "cmggm._native")]
pub struct Answer(pub embed::Answer);

/// Does `work` without the interpreter's lock.
fn aside<T: Send>(python: Python, work: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    python.detach(work).map_err(raise)
}

#[pymethods]
impl Answer {
    #[new]
    fn new(python: Python, session: &str) -> PyResult<Self> {
        aside(python, || embed::Answer::from_text(Language::Python, session)).map(Self)
    }

    #[staticmethod]
    fn open(python: Python, path: PathBuf) -> PyResult<Self> {
        aside(python, || embed::Answer::open(Language::Python, &path)).map(Self)
    }

    fn session(&self, python: Python) -> PyResult<String> {
        aside(python, || self.0.to_text())
    }

    fn task(&self) -> &'static str {
        self.0.task().into()
    }

    fn classes(&self) -> &[String] {
        self.0.classes()
    }

    fn variables(&self) -> &[String] {
        self.0.variables()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    fn warnings(&self) -> PyResult<Warnings> {
        self.0.warnings().map(warnings).map_err(raise)
    }

    fn summary(&self, python: Python) -> PyResult<String> {
        aside(python, || Ok(self.0.summary()?.to_string()))
    }

    fn overview(&self, python: Python) -> PyResult<String> {
        aside(python, || self.0.overview())
    }

    fn entries(&self, python: Python, quantity: &str) -> PyResult<Vec<Column>> {
        columns(python, aside(python, || self.0.entries(quantity))?)
    }

    fn table(&self, python: Python, name: &str) -> PyResult<Vec<Column>> {
        columns(python, aside(python, || self.0.table(name))?)
    }

    fn figure(
        &self,
        python: Python,
        kind: &str,
        format: &str,
        options: &Bound<PyDict>,
    ) -> PyResult<(Vec<u8>, Warnings)> {
        let options = arguments(options)?;
        aside(python, || self.0.figure(kind, format, options)).map(|(file, found)| (file, warnings(found)))
    }

    fn save(&self, python: Python, path: PathBuf) -> PyResult<()> {
        aside(python, || self.0.save(&path))
    }

    fn export(
        &self,
        python: Python,
        folder: PathBuf,
        formats: Vec<String>,
    ) -> PyResult<(Vec<PathBuf>, Warnings)> {
        aside(python, || self.0.export(&folder, &formats)).map(|(files, found)| (files, warnings(found)))
    }
}
