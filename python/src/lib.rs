//! The native module of the Python package: `cmggm::embed` in Python's types. `_native.pyi` declares it.

mod answer;
mod convert;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use cmggm::embed::{self, Data, Language, Request};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use answer::Answer;
use convert::{Column, Table, arguments, columns, raise};

#[derive(FromPyObject)]
enum Sources<'py> {
    Tables(Vec<PyRef<'py, Table>>),
    Files(Vec<PathBuf>),
}

#[pyclass(frozen, module = "cmggm._native")]
struct Job(embed::Job);

#[pymethods]
impl Job {
    #[new]
    fn new(task: &str, data: Sources, options: &Bound<PyDict>) -> PyResult<Self> {
        let data = match data {
            Sources::Tables(tables) => Data::Tables(tables.iter().map(|table| table.0.clone()).collect()),
            Sources::Files(paths) => Data::Files(paths),
        };
        let request = Request::new(Language::Python, task, data, arguments(options)?).map_err(raise)?;
        embed::Job::start(request).map(Self).map_err(raise)
    }

    fn wait(&self, python: Python, seconds: f64) -> PyResult<Option<Answer>> {
        let outcome = python.detach(|| self.0.wait(Duration::from_secs_f64(seconds)));
        Ok(outcome.transpose().map_err(raise)?.map(Answer))
    }

    fn progress(&self) -> String {
        self.0.progress()
    }

    fn cancel(&self, python: Python) {
        python.detach(|| self.0.cancel());
    }
}

#[pyfunction]
fn demo(python: Python) -> PyResult<Vec<Column>> {
    columns(python, embed::demo())
}

/// Runs the program that the first argument names, and returns its exit status.
#[pyfunction]
fn run_program(python: Python, arguments: Vec<OsString>) -> u8 {
    let is_workbench = arguments.first().is_some_and(|program| program == "cmggm-tui");
    let main = if is_workbench { cmggm::tui::main_with } else { cmggm::cli::main_with };
    let code = python.detach(|| main(arguments));
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

#[pyfunction]
fn wait_for_cancelled_jobs(python: Python) {
    python.detach(embed::wait_for_cancelled_jobs);
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    embed::prepare();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Answer>()?;
    module.add_class::<Job>()?;
    module.add_class::<Table>()?;
    module.add_function(wrap_pyfunction!(demo, module)?)?;
    module.add_function(wrap_pyfunction!(run_program, module)?)?;
    module.add_function(wrap_pyfunction!(wait_for_cancelled_jobs, module)?)
}
