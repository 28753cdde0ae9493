//! The one-key changes to how data is read. Each edits the spec or says why it cannot.

use super::draft::{ColumnUse, Draft};
use crate::data::Transform::{self, Clip, Clr, Log, LogEntropy, LogReturns, Nonparanormal, Standardize};
use crate::data::{ColumnKind, DataSpec, Period, Source};

type Refusal = &'static str;

const NO_COLUMN: Refusal = "There is no column to select yet.";

/// The usual transforms, in the order in which the key offers them. The form takes any others.
const TRANSFORMS: [&[Transform]; 12] = [
    &[],
    &[Standardize],
    &[Nonparanormal],
    &[Log],
    &[Log, Standardize],
    &[Clr],
    &[Clr, Standardize],
    &[LogReturns],
    &[LogReturns, Clip],
    &[LogReturns, Clip, Standardize],
    &[LogReturns, Nonparanormal],
    &[LogEntropy],
];

pub fn toggle_group(spec: &mut DataSpec, draft: &Draft) -> Result<(), Refusal> {
    let column = draft.selected_column().ok_or(NO_COLUMN)?;
    if spec.source == Source::Demo {
        return Err("The demo's classes are periods of time: press p for another length.");
    }
    spec.group = (draft.use_of(column) != ColumnUse::Class).then(|| column.name.clone());
    spec.exclude.retain(|name| *name != column.name);
    spec.period = None;
    Ok(())
}

pub fn toggle_column(spec: &mut DataSpec, draft: &Draft) -> Result<(), Refusal> {
    let column = draft.selected_column().ok_or(NO_COLUMN)?;
    match draft.use_of(column) {
        ColumnUse::Class => return Err("This column holds the classes: press c to release it."),
        ColumnUse::LeftOut => spec.exclude.retain(|name| *name != column.name),
        ColumnUse::Unused
            if column.kind == ColumnKind::Number && draft.dataset().is_some() && spec.top.is_none() =>
        {
            if spec.columns.is_empty() {
                return Err("This column was set aside. The notes say why, and m takes variables by name.");
            }
            spec.columns.push(column.name.clone());
        }
        ColumnUse::Variable | ColumnUse::Date | ColumnUse::Unused => spec.exclude.push(column.name.clone()),
    }
    Ok(())
}

pub fn next_period(spec: &mut DataSpec, _: &Draft) -> Result<(), Refusal> {
    let later = match spec.period {
        None => Period::ALL.first(),
        Some(now) => Period::ALL.iter().skip_while(|&&period| period != now).nth(1),
    };
    let demo_period = DataSpec::demo().period.filter(|_| spec.source == Source::Demo);
    spec.period = later.copied().or(demo_period);
    spec.group = None;
    Ok(())
}

pub fn next_transforms(spec: &mut DataSpec, _: &Draft) -> Result<(), Refusal> {
    let now = TRANSFORMS.iter().position(|&transforms| transforms == spec.transforms).unwrap_or(0);
    // The demo is always returns.
    let suits = |transforms: &&&[Transform]| spec.source != Source::Demo || transforms.contains(&LogReturns);
    let next = TRANSFORMS.iter().cycle().skip(now + 1).find(suits);
    spec.transforms = next.map(|transforms| transforms.to_vec()).unwrap_or_default();
    Ok(())
}
