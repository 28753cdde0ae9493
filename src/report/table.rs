//! Cells of the CSV files.

use std::fmt;

use crate::text::guard_formula;

/// Each name as a finished cell, so that the many lines that repeat it need only copy it.
pub fn cells(names: &[String]) -> Vec<String> {
    names.iter().map(|name| cell(name)).collect()
}

/// A name that no spreadsheet evaluates or splits. Some split at semicolons and tabs too, which is why the `csv`
/// crate's rule for quoting is not enough.
pub fn cell(name: &str) -> String {
    let name = guard_formula(name);
    if name.contains([',', ';', '\t', '"', '\n', '\r']) || name.trim() != name {
        format!("\"{}\"", name.replace('"', "\"\""))
    } else {
        name.into_owned()
    }
}

/// Shows the fewest digits that read back as the same number.
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // Unlike `Display`, `Debug` switches to an exponent instead of writing hundreds of zeros.
        if self.0 == 0.0 { formatter.write_str("0") } else { write!(formatter, "{:?}", self.0) }
    }
}
