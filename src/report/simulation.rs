//! A simulation as two CSV files. Its names are letters and digits, so nothing needs quoting.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::precision::write_precision;
use crate::data::DataSpec;
use crate::files::write_atomically;
use crate::simulate::{SimulateError, Simulation};

const GROUP_COLUMN: &str = "class";

impl Simulation {
    /// Where [`write`](Self::write) puts the samples and the truth.
    pub fn files(folder: &Path) -> [PathBuf; 2] {
        ["data.csv", "truth.csv"].map(|name| folder.join(name))
    }

    /// Writes the samples and the truth into `folder`, and returns how to read them back.
    pub fn write(&self, folder: &Path) -> Result<DataSpec, SimulateError> {
        let failed = |path: &Path| {
            let path = path.to_owned();
            move |cause| SimulateError::Write { path, cause }
        };
        let [data, truth] = Self::files(folder);
        fs::create_dir_all(folder).map_err(failed(folder))?;
        write_atomically(&data, |out| self.write_samples(out)).map_err(failed(&data))?;
        write_atomically(&truth, |out| write_precision(out, &self.classes, &self.variables, &self.truth))
            .map_err(failed(&truth))?;
        Ok(DataSpec { group: Some(GROUP_COLUMN.to_owned()), truth: Some(truth), ..DataSpec::files([data]) })
    }

    fn write_samples(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{GROUP_COLUMN},{}", self.variables.join(","))?;
        for (class, samples) in self.classes.iter().zip(&self.samples) {
            for row in samples.rows() {
                write!(out, "{class}")?;
                for value in row {
                    write!(out, ",{value}")?;
                }
                writeln!(out)?;
            }
        }
        Ok(())
    }
}
