//! `unmeasured.csv`: the variables that each class lacks, which is not the same as having no edge.

use std::io::{self, Write};

use super::table::cell;
use crate::model::Presence;

pub const FILE: &str = "unmeasured.csv";

/// Their names for each class; `None` unless the classes keep their own variables.
pub fn names<'a>(presence: &Presence, classes: usize, variables: &'a [String]) -> Option<Vec<Vec<&'a str>>> {
    let of_class = |class| presence.unmeasured(class).map(|variable| variables[variable].as_str()).collect();
    presence.is_union().then(|| (0..classes).map(of_class).collect())
}

pub fn write(
    out: &mut dyn Write,
    presence: &Presence,
    classes: &[String],
    variables: &[String],
) -> io::Result<()> {
    writeln!(out, "class,variable")?;
    for (class, name) in classes.iter().enumerate() {
        presence
            .unmeasured(class)
            .try_for_each(|variable| writeln!(out, "{},{}", cell(name), cell(&variables[variable])))?;
    }
    Ok(())
}
