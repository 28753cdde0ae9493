//! What the formats that store typed columns have in common.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

use crate::data::error::Result;
use crate::data::memory::{MemoryColumn, MemoryTable};

use crate::data::read::date;
use crate::data::read::sheet::{Sheet, ValueLabel};

pub struct Field {
    pub name: String,
    pub cells: Cells,
    pub labels: Vec<ValueLabel>,
    /// Whether the file marks it as an index or a weight.
    pub describes: bool,
}

pub enum Cells {
    /// NaN where missing.
    Numbers(Vec<f64>),
    Text(Vec<String>),
}

/// A way of counting time.
#[derive(Clone, Copy)]
pub struct Clock {
    pub start: NaiveDate,
    pub ticks_per_second: f64,
}

impl Clock {
    pub const DAILY: f64 = 1.0 / 86_400.0;

    pub fn unix(ticks_per_second: f64) -> Self {
        Self { start: chrono::DateTime::UNIX_EPOCH.date_naive(), ticks_per_second }
    }

    pub fn read(self, ticks: f64) -> Option<NaiveDateTime> {
        let microseconds =
            Some((ticks / self.ticks_per_second * 1e6).round()).filter(|count| count.abs() < 9e18)?;
        NaiveDateTime::from(self.start).checked_add_signed(TimeDelta::microseconds(microseconds as i64))
    }
}

impl Cells {
    /// Spells out numbers that stand for dates.
    pub fn into_dates(self, read: impl Fn(f64) -> Option<NaiveDateTime>) -> Self {
        match self {
            Self::Numbers(ticks) => {
                let spell = |ticks: f64| {
                    Some(ticks).filter(|ticks| ticks.is_finite()).and_then(&read).map(date::spelled)
                };
                Self::Text(ticks.into_iter().map(|ticks| spell(ticks).unwrap_or_default()).collect())
            }
            text => text,
        }
    }
}

impl Field {
    pub fn new(name: impl Into<String>, cells: Cells) -> Self {
        Self { name: name.into(), cells, labels: Vec::new(), describes: false }
    }
}

pub fn sheet(origin: &str, class: &str, description: &str, fields: Vec<Field>) -> Result<Sheet> {
    let (mut names, mut columns, mut labels, mut describing) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (column, field) in fields.into_iter().enumerate() {
        names.push(field.name);
        columns.push(match field.cells {
            Cells::Numbers(numbers) => MemoryColumn::Numbers(numbers.into()),
            Cells::Text(cells) => MemoryColumn::Text(cells.into()),
        });
        labels.push(field.labels);
        describing.extend(field.describes.then_some(column));
    }
    let table = MemoryTable { class: class.into(), names: Some(names), ..MemoryTable::new(origin, columns) };
    let mut sheet = Sheet::of_table(&table)?;
    sheet.description = description.into();
    (sheet.declared.labels, sheet.declared.describing) = (labels, describing);
    Ok(sheet)
}
