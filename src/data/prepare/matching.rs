//! Makes several tables agree: the same variables in the same order, and distinct class names.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::folded;
use crate::data::note::quoted_few;
use crate::data::read::{Reading, Table};
use crate::data::spec::Variables;

/// Puts the table's columns in the order of the first table's.
pub fn match_columns(table: &mut Table, first: &Table, reading: &mut Reading) -> Result<()> {
    if table.variables == first.variables {
        return Ok(());
    }
    let mut unclaimed: HashMap<&str, usize> = table.variables.iter().map(String::as_str).zip(0..).collect();
    let mut columns = first.variables.iter().map(|name| unclaimed.remove(name.as_str())).collect_vec();
    let loosely = unclaimed.into_iter().map(|(name, column)| (folded(name), column)).into_group_map();
    for (column, name) in columns.iter_mut().zip(&first.variables).filter(|(column, _)| column.is_none()) {
        *column = loosely.get(&folded(name)).and_then(|found| found.iter().copied().exactly_one().ok());
    }
    let found: HashSet<usize> = columns.iter().flatten().copied().collect();
    let absent = first
        .variables
        .iter()
        .zip(&columns)
        .filter(|(_, column)| column.is_none())
        .map(|(name, _)| name)
        .collect_vec();
    let extra = table
        .variables
        .iter()
        .enumerate()
        .filter(|(column, _)| !found.contains(column))
        .map(|(_, name)| name)
        .collect_vec();
    if found.len() != first.variables.len() || !extra.is_empty() {
        let differences =
            [("lacks", absent), ("adds", extra)].into_iter().filter(|(_, names)| !names.is_empty());
        let differences =
            differences.map(|(verb, names)| format!("{verb} {}", quoted_few(names))).join(" and ");
        let problem = message!(
            "its variables differ from those of ",
            first.origin.as_str(),
            ": it {differences}; keep the shared ones with ",
            Setting::Columns,
            " or ",
            Setting::Exclude,
            ", or let each class keep its own with ",
            Setting::Variables.to(Variables::Union)
        );
        return Err(reading.with_sheets_hint(DataError::at(&table.origin, problem)));
    }
    table.keep_columns(&columns.into_iter().flatten().collect_vec());
    table.variables.clone_from(&first.variables);
    reading.inform(format!("{}: matched the columns to those of {} by name", table.origin, first.origin));
    Ok(())
}

/// `a/data.csv` and `b/data.csv` are two classes, so they go by their full names.
pub fn distinguish_classes(tables: &mut [Table]) -> Result<()> {
    if let Some(origin) = tables.iter().map(|table| &table.origin).duplicates().next() {
        return Err(DataError::at(origin, "this is named twice; name each file once"));
    }
    let shared = tables.iter().map(|table| table.class.clone()).counts();
    for table in tables.iter_mut().filter(|table| shared[&table.class] > 1) {
        table.class.clone_from(&table.origin);
    }
    Ok(())
}
