//! Classes that keep their own variables. One that a class lacks is missing in all its rows.

use std::collections::HashMap;

use itertools::Itertools;
use ndarray::Array2;

use super::observations::Observations;
use super::pool::{Pool, RowId};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::folded;
use crate::data::note::{counted, first_few, quoted, quoted_few};
use crate::data::read::{Reading, Table};
use crate::data::spec::{Missing, Variables};
use crate::model::Presence;

/// Gives each table the columns of all, in the order in which they first appear.
pub fn unite_columns(tables: &mut [Table]) -> Result<()> {
    let (mut names, mut places) = (Vec::<String>::new(), Vec::new());
    for table in &*tables {
        if !table.named && table.variables != tables[0].variables {
            let problem = message!(
                "its columns have no names to match the other classes' by; add a header, or check ",
                Setting::Header
            );
            return Err(DataError::at(&table.origin, problem));
        }
        let mut unclaimed: HashMap<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
        let exact = table.variables.iter().map(|name| unclaimed.remove(name.as_str())).collect_vec();
        let mut loosely = unclaimed.into_iter().map(|(name, place)| (folded(name), place)).into_group_map();
        let place = |(name, exact): (&String, Option<usize>)| {
            exact.or_else(|| loosely.remove(&folded(name))?.into_iter().exactly_one().ok()).unwrap_or_else(
                || {
                    names.push(name.clone());
                    names.len() - 1
                },
            )
        };
        places.push(table.variables.iter().zip(exact).map(place).collect_vec());
    }
    let rows: usize = tables.iter().map(|table| table.values.nrows()).sum();
    limits::CELLS.check(rows.saturating_mul(names.len()), "the classes' variables together")?;
    for (table, places) in tables.iter_mut().zip(places) {
        let mut values = Array2::from_elem((table.values.nrows(), names.len()), f64::NAN);
        places
            .into_iter()
            .zip(table.values.columns())
            .for_each(|(place, column)| values.column_mut(place).assign(&column));
        (table.values, table.variables) = (values, names.clone());
    }
    Ok(())
}

/// Takes a variable out of each class in which it is constant, before a transform can make it vary.
pub fn blank_constants(pool: &mut Pool) {
    let classes =
        pool.by_class().into_iter().map(|(_, rows)| rows).filter(|rows| rows.len() > 1).collect_vec();
    for rows in classes {
        let is_constant = |&variable: &usize| is_constant(rows.iter().map(|&id| pool.row(id)[variable]));
        let constants = (0..pool.variables().len()).filter(is_constant).collect_vec();
        for (id, &variable) in rows.iter().cartesian_product(&constants) {
            pool.tables[id.table].values[[id.row, variable]] = f64::NAN;
        }
    }
}

/// Also true if there is no value at all.
pub fn is_constant(values: impl IntoIterator<Item = f64>) -> bool {
    values.into_iter().filter(|value| !value.is_nan()).all_equal()
}

/// Tells a row's gaps from the variables that its class lacks.
pub struct Gaps(HashMap<String, Vec<bool>>);

impl Gaps {
    pub fn of(pool: &Pool, variables: Variables) -> Self {
        let lacking = |rows: Vec<RowId>| {
            (0..pool.variables().len())
                .map(|variable| rows.iter().all(|&id| pool.row(id)[variable].is_nan()))
                .collect()
        };
        Self(match variables {
            Variables::Same => HashMap::new(),
            Variables::Union => {
                pool.by_class().into_iter().map(|(name, rows)| (name.to_owned(), lacking(rows))).collect()
            }
        })
    }

    /// The variables that a row should have, and does not.
    pub fn in_row<'a>(&'a self, pool: &'a Pool, id: RowId) -> impl Iterator<Item = usize> + 'a {
        let lacking = pool.class(id).and_then(|class| self.0.get(class));
        let missing = pool.row(id).iter().positions(|value| value.is_nan());
        missing.filter(move |&variable| lacking.is_none_or(|lacking| !lacking[variable]))
    }
}

/// A price that enters with its class has no return on the first day.
pub fn drop_first_returns(pool: &mut Pool, reading: &mut Reading) {
    if reading.spec.variables == Variables::Same || reading.spec.missing == Missing::Pairwise {
        return;
    }
    let gaps = Gaps::of(pool, Variables::Union);
    let complete =
        pool.order.iter().copied().filter(|&id| gaps.in_row(pool, id).next().is_none()).collect_vec();
    if complete.len() < pool.order.len() {
        let dropped = counted(pool.order.len() - complete.len(), "row");
        reading.inform(format!("dropped {dropped} on which a price enters, and so has no return"));
    }
    pool.order = complete;
}

/// Leaves each class the variables that vary in it.
pub fn keep_own(observations: &mut Observations, reading: &mut Reading) -> Result<()> {
    let Observations { classes, variables, .. } = observations;
    for mut column in classes.iter_mut().flat_map(|class| class.rows.columns_mut()) {
        if is_constant(column.iter().copied()) {
            column.fill(f64::NAN);
        }
    }
    let measures =
        |class: usize, variable| classes[class].rows.column(variable).iter().any(|value| !value.is_nan());
    let presence = Presence::new(classes.len(), variables.len(), measures);
    report(&presence, classes.iter().map(|class| &class.name), variables, reading)?;
    observations.presence = presence;
    Ok(())
}

/// Says what each class lacks, and refuses one that lacks everything.
pub fn report<'a>(
    presence: &Presence,
    classes: impl Iterator<Item = &'a String>,
    variables: &[String],
    reading: &mut Reading,
) -> Result<()> {
    let mut lacks = Vec::new();
    for (class, name) in classes.map(|name| quoted(name)).enumerate() {
        let lacking = presence.unmeasured(class).map(|variable| &variables[variable]).collect_vec();
        if lacking.len() == variables.len() {
            let problem =
                message!("no variable varies in it; leave the class out, or check ", Setting::Group);
            return Err(DataError::at(format!("class {name}"), problem));
        }
        lacks.extend(
            (!lacking.is_empty())
                .then(|| format!("class {name} lacks {} ({})", lacking.len(), quoted_few(&lacking))),
        );
    }
    if !lacks.is_empty() {
        reading.inform(format!(
            "each class keeps those of the {} that vary in it: {}",
            counted(variables.len(), "variable"),
            first_few(lacks)
        ));
    }
    Ok(())
}
