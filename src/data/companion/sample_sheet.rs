//! Each sample's class, from a separate table.

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;

use super::lookup::Lookup;
use super::{Companion, with_sheet};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::{counted, quoted_few};
use crate::data::read::{Carried, Reading, Table, detect_decimal};
use crate::data::spec::{DataSpec, Decimal};

/// A sample that the sheet does not list has a missing class.
pub fn assign_classes(path: &Path, tables: &mut [Table], reading: &mut Reading) -> Result<()> {
    if let Some(table) = tables.iter().find(|table| table.rows.iter().any(|row| row.name.is_none())) {
        let problem = message!(
            Setting::SampleSheet,
            " needs the samples' names, and none were found; give ",
            Setting::Transpose,
            " if they are in the header"
        );
        return Err(DataError::at(&table.origin, problem));
    }
    let names =
        tables.iter().flat_map(|table| &table.rows).filter_map(|row| row.name.clone()).unique().collect_vec();
    let spec = reading.spec;
    with_sheet(Companion::open(path, spec)?, spec.dialect.encoding, |sheet, own| {
        let lookup = Lookup::new(sheet, &names, "sample").map_err(|error| match spec.transpose {
            true => error,
            false => {
                error.with_hint(message!("If the samples are the data's columns, give ", Setting::Transpose))
            }
        })?;
        let column = match &spec.group {
            Some(name) => lookup.named_column(Setting::Group, name)?,
            None => match lookup.label_columns()?[..] {
                [only] => only,
                ref several => {
                    let problem = message!(
                        "any of ",
                        lookup.quoted_titles(several),
                        " could hold the classes; choose with ",
                        Setting::Group
                    );
                    return Err(DataError::at(&sheet.origin, problem));
                }
            },
        };
        carry_columns(&lookup, &names, tables, spec)?;
        let labels = lookup.labels(column)?;
        let class_of: HashMap<&String, Option<&str>> = names.iter().zip(labels.iter().copied()).collect();
        for row in tables.iter_mut().flat_map(|table| &mut table.rows) {
            row.class = row.name.as_ref().and_then(|name| class_of[name]).map(String::from);
        }

        reading.notes.append(&mut own.notes);
        let found = counted(labels.iter().flatten().count(), "sample");
        reading.inform(format!(
            "{}: read the class of {found} from the column {}",
            sheet.origin,
            lookup.quoted_titles(&[column])
        ));
        let unlisted = quoted_few(names.iter().filter(|&name| class_of[name].is_none()));
        if !unlisted.is_empty() {
            reading.warn(format!("{}: no class for {unlisted}", sheet.origin));
        }
        Ok(())
    })
}

/// Takes the covariates and the unit from the sheet, unless only the data has them.
fn carry_columns(lookup: &Lookup, names: &[String], tables: &mut [Table], spec: &DataSpec) -> Result<()> {
    for (position, (setting, title)) in spec.carried_columns().enumerate() {
        let in_data = tables.iter().flat_map(|table| &table.rows).all(|row| row.carried[position].is_some());
        let cells = match lookup.named_column(setting, title) {
            Ok(column) => lookup.labels(column)?,
            Err(_) if in_data => continue,
            Err(error) => return Err(error),
        };
        let decimal = detect_decimal(cells.iter().flatten().copied(), true).unwrap_or(Decimal::Point);
        let cell_of: HashMap<&String, Option<&str>> = names.iter().zip(cells).collect();
        for row in tables.iter_mut().flat_map(|table| &mut table.rows) {
            let cell = row.name.as_ref().and_then(|name| cell_of[name]);
            row.carried[position] = Some(Carried::new(cell.unwrap_or_default(), decimal));
        }
    }
    Ok(())
}
