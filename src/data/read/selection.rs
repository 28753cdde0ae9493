//! Matches the flags that name columns against a frame.

use std::collections::HashSet;

use itertools::Itertools;

use super::date;
use super::frame::Frame;
use super::reading::Reading;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::{NameIndex, Unmatched};
use crate::data::note::quoted;
use crate::data::spec::Variables;

/// Positions among the frame's columns.
pub struct Selection {
    pub group: Option<usize>,
    pub dates: Option<usize>,
    /// The spec's carried columns. `None` for one that is left to the sample sheet.
    pub carried: Vec<Option<usize>>,
    /// The columns that may be variables, in the order of `--columns` or else of the file.
    pub candidates: Vec<usize>,
    /// The candidates that `--columns` names one by one, which are variables whatever they look like.
    pub named: HashSet<usize>,
    pub excluded: HashSet<usize>,
}

impl Selection {
    pub fn new(frame: &Frame, reading: &mut Reading) -> Result<Self> {
        let spec = reading.spec;
        let index = NameIndex::new(&frame.names);
        let find = |setting: Setting, name: &str| find_column(frame, &index, setting, name);
        // With a sample sheet, --group names a column of that file.
        let group = spec.group.as_ref().filter(|_| spec.sample_sheet.is_none());
        let mut group = group.map(|name| find(Setting::Group, name)).transpose()?;
        let mut dates =
            spec.dialect.date_column.as_ref().map(|name| find(Setting::DateColumn, name)).transpose()?;
        if let Some(column) = group.take_if(|_| spec.period.is_some()) {
            let holds_dates = frame.column(column).any(|cell| {
                date::parse(cell).is_some()
                    || cell.parse().is_ok_and(|number| date::from_compact(number).is_some())
            });
            if !holds_dates || dates.is_some_and(|dates| dates != column) {
                let problem = message!(
                    Setting::Group.to(quoted(&frame.names[column])),
                    " and ",
                    Setting::Period,
                    " both set the classes; give one of them"
                );
                return Err(DataError::settings(problem));
            }
            dates = Some(column);
        }

        let carried = spec.carried_columns().map(|(setting, name)| match find(setting, name) {
            Err(_) if spec.sample_sheet.is_some() => Ok(None),
            Ok(column) if Some(column) == group => Err(DataError::settings(message!(
                setting,
                ": ",
                quoted(name),
                " holds the classes, so it is the same throughout each; leave it out"
            ))),
            found => found.map(Some),
        });
        let carried: Vec<_> = carried.try_collect()?;

        // A covariance matrix is read whole, because its rows have to go with its columns.
        let Choice { mut kept, named, excluded } = match spec.covariance {
            true => Choice { kept: (0..frame.names.len()).collect(), ..Choice::default() },
            false => Choice::new(&frame.names, &frame.sheet.origin, reading)?,
        };
        kept.retain(|&column| {
            Some(column) != group && Some(column) != dates && !carried.contains(&Some(column))
        });
        Ok(Self { group, dates, carried, candidates: kept, named, excluded })
    }
}

/// The positions among `names` that `--columns` and `--exclude` leave.
pub fn choose_columns(names: &[String], origin: &str, reading: &mut Reading) -> Result<Vec<usize>> {
    Ok(Choice::new(names, origin, reading)?.kept)
}

#[derive(Default)]
struct Choice {
    kept: Vec<usize>,
    named: HashSet<usize>,
    excluded: HashSet<usize>,
}

impl Choice {
    fn new(names: &[String], origin: &str, reading: &mut Reading) -> Result<Self> {
        let index = NameIndex::new(names);
        let refuse = |setting: Setting, selector, why| {
            DataError::at(origin, message!(setting, ": ", index.explain("column", selector, &why)))
        };
        let spec = reading.spec;
        let mut excluded = HashSet::new();
        for selector in &spec.exclude {
            match index.select(selector) {
                Ok(columns) => excluded.extend(columns),
                Err(Unmatched::Unknown) => continue,
                Err(why) => return Err(refuse(Setting::Exclude, selector, why)),
            }
            reading.mark_excluded(selector);
        }
        let mut kept = if spec.columns.is_empty() { (0..names.len()).collect() } else { Vec::new() };
        let mut named = HashSet::new();
        for selector in &spec.columns {
            let columns = match index.select(selector) {
                Err(Unmatched::Unknown) if spec.variables == Variables::Union => continue,
                found => found.map_err(|why| refuse(Setting::Columns, selector, why))?,
            };
            reading.unmatched_columns.retain(|other| other != selector);
            named.extend(columns.iter().copied().exactly_one().ok());
            kept.extend(columns);
        }
        let kept = kept.into_iter().unique().filter(|column| !excluded.contains(column)).collect();
        Ok(Self { kept, named, excluded })
    }
}

/// The column that a setting names.
pub fn find_column(frame: &Frame, index: &NameIndex, setting: Setting, name: &str) -> Result<usize> {
    let hint = if frame.named {
        message!("")
    } else {
        message!(" (no header was found; ", Setting::Header, " gives its line)")
    };
    index.name_or_position(name).map_err(|why| {
        DataError::at(&frame.sheet.origin, message!(setting, ": ", index.explain("column", name, &why), hint))
    })
}
