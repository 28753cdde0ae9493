//! Sorts the rows into classes.

use itertools::Itertools;

use super::pool::{Pool, RowId};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::folded;
use crate::data::note::{quoted, quoted_few};
use crate::data::read::Reading;
use crate::data::spec::Flaw;

/// The names of the classes that can be used, and their rows.
pub fn form(pool: &Pool, reading: &mut Reading) -> Result<(Vec<String>, Vec<Vec<RowId>>)> {
    let mut classes = pool.by_class();
    let small = classes.extract_if(.., |(_, rows)| rows.len() < 2).collect_vec();
    if let Some((name, rows)) = small.first() {
        if !reading.spec.drops(Flaw::SmallClasses) {
            let way_out = match classes.iter().find(|(other, _)| folded(other) == folded(name)) {
                Some((other, _)) => format!("correct the label if it means {}", quoted(other)),
                None if small.len() > classes.len().clamp(1, 2) => {
                    "check that the classes come from the right column".into()
                }
                None => "add rows or relabel it".into(),
            };
            let name = quoted(name);
            let problem = message!(
                "class {name} has only one row, and a covariance needs at least 2; {way_out}, or give ",
                Setting::Drop.to(Flaw::SmallClasses)
            );
            return Err(DataError::at(pool.place(rows[0]), problem));
        }
        reading
            .warn(format!("dropped classes of one row: {}", quoted_few(small.iter().map(|(name, _)| name))));
    }
    if classes.is_empty() {
        return Err(DataError::at(
            pool.origin(),
            message!("no class has 2 rows or more; check ", Setting::Group, " and ", Setting::Missing),
        ));
    }
    limits::CLASSES.check(classes.len(), pool.origin())?;

    reading.warn_of_lookalikes(classes.iter().map(|&(name, _)| name));
    Ok(classes.into_iter().map(|(name, rows)| (name.to_owned(), rows)).unzip())
}
