//! Which of a frame's columns are variables, and the flaws that stop one from being used.

use std::collections::HashSet;

use itertools::Itertools;
use ndarray::Array2;

use super::absent::is_below_detection;
use super::columns::{Role, Survey};
use super::frame::Frame;
use super::number::is_numeric;
use super::reading::Reading;
use super::selection::Selection;
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::{counted, quoted, quoted_few};
use crate::data::spec::{BelowDetection, Decimal, Flaw, Source, Transform};

/// The columns that are variables. Says what happens to each of the others.
pub fn pick_variables(
    frame: &Frame,
    selection: &Selection,
    survey: &Survey,
    roles: &[Role],
    dates: Option<usize>,
    reading: &mut Reading,
) -> Result<Vec<usize>> {
    let origin = &frame.sheet.origin;
    let (mut variables, mut aside) = (Vec::new(), Vec::new());
    for &column in &selection.candidates {
        let is_named = selection.named.contains(&column);
        match if is_named { survey.role_as_variable(column) } else { roles[column] } {
            Role::Flawed { row } => return Err(not_a_number(frame, row, column, survey.decimal)),
            Role::Numbers if !is_named && frame.unnamed.binary_search(&column).is_ok() => {
                let problem = message!(
                    "the header gives this column no name, and may be shifted by a cell; name it, or use ",
                    Setting::Exclude.to(column + 1)
                );
                return Err(DataError::at(frame.place(0, column), problem));
            }
            Role::Numbers => variables.push(column),
            role if Some(column) != dates => aside.push((role, column)),
            _ => {}
        }
    }
    if variables.is_empty() {
        let for_words = match reading.spec.applies(Transform::LogEntropy) {
            true => message!("write each document as a line of a label, a tab and words"),
            false => message!(
                "give ",
                Setting::Transform.to(Transform::LogEntropy),
                " for lines of a label, a tab and words"
            ),
        };
        let problem = message!(
            "no column of numbers is left; check ",
            Setting::Delimiter,
            ", ",
            Setting::Columns,
            " and ",
            Setting::Exclude,
            ", or ",
            for_words
        );
        return Err(DataError::at(origin, problem));
    }

    aside.retain(|&(_, column)| Some(column) != frame.row_names());
    if frame.has_unnamed_start() && dates != Some(0) && selection.group != Some(0) && !variables.contains(&0)
    {
        reading.inform(format!("{origin}: set aside the unnamed first column (row names)"));
    }
    report_aside(frame, &aside, reading);
    suggest_group(frame, selection, survey, roles, reading);
    let suspects = variables.iter().filter(|&&column| {
        !selection.named.contains(&column) && survey.resembles_identifier(frame, column, &variables)
    });
    let suspects = quoted_few(suspects.map(|&column| &frame.names[column]));
    if !suspects.is_empty() {
        reading
            .warn(message!("{origin}: {suspects} may only number the rows; if so, use ", Setting::Exclude));
    }
    Ok(variables)
}

fn report_aside(frame: &Frame, aside: &[(Role, usize)], reading: &mut Reading) {
    let origin = &frame.sheet.origin;
    let columns_with =
        |role| aside.iter().filter(move |(other, _)| *other == role).map(|&(_, column)| column);
    let reasons = [
        (Role::Identifier, message!("identifiers, unless named in ", Setting::Columns)),
        (Role::Description, message!("no measurements, unless named in ", Setting::Columns)),
        (Role::Dates, message!("dates")),
        (Role::Text, message!("text")),
        (Role::Empty, message!("no values")),
    ];
    for (role, reason) in reasons {
        let names = quoted_few(columns_with(role).map(|column| &frame.names[column]));
        if !names.is_empty() {
            let text = message!("{origin}: set aside {names} (", reason, ")");
            if role == Role::Empty { reading.warn(text) } else { reading.inform(text) }
        }
    }
}

/// When all rows would make one class, names a column that may have been meant to divide them.
fn suggest_group(
    frame: &Frame,
    selection: &Selection,
    survey: &Survey,
    roles: &[Role],
    reading: &mut Reading,
) {
    let spec = reading.spec;
    let has_classes = spec.group.is_some()
        || spec.period.is_some()
        || spec.sample_sheet.is_some()
        || reading.took_every_sheet
        || matches!(&spec.source, Source::Files(paths) if paths.len() > 1);
    if has_classes {
        return;
    }
    // Among counts or ratings, a column of a few whole numbers is nothing special.
    let codes_stand_out = survey.has_mostly_fractions(&selection.candidates);
    let likely = survey.likely_groups(frame, roles).into_iter().find(|&column| {
        selection.candidates.contains(&column) && (roles[column] != Role::Numbers || codes_stand_out)
    });
    if let Some(column) = likely {
        let (origin, name) = (&frame.sheet.origin, quoted(&frame.names[column]));
        reading.warn(message!(
            "{origin}: {name} looks like class labels; to use them, give ",
            Setting::Group.to(&name)
        ));
    }
}

fn not_a_number(frame: &Frame, row: usize, column: usize, decimal: Decimal) -> DataError {
    let cell = frame.cell(row, column);
    let way_out = if is_numeric(cell) {
        message!(
            "the file's other numbers have a decimal {decimal}; correct the cell, or check ",
            Setting::Decimal
        )
    } else if is_below_detection(cell) {
        let [missing, half] =
            [BelowDetection::Missing, BelowDetection::Half].map(|rule| Setting::BelowDetection.to(rule));
        message!(
            "it is a reading below the detection limit, so give ",
            missing,
            " to take such readings as missing, ",
            half,
            " for half the variable's smallest value, or ",
            Setting::Exclude.to(quoted(&frame.names[column]))
        )
    } else if row == 0 && !frame.named {
        message!(
            "correct the cell, or give ",
            Setting::Header.to(frame.row_number(row)),
            " if this is the header"
        )
    } else {
        let exclude = Setting::Exclude.to(quoted(&frame.names[column]));
        message!(
            "correct it, give ",
            Setting::Na.to(quoted(cell)),
            " if it means missing, or leave the column out with ",
            exclude
        )
    };
    DataError::at(frame.place(row, column), message!(quoted(cell), " is not a number; ", way_out))
}

pub fn drop_duplicates(frame: &Frame, columns: &mut Vec<usize>, reading: &mut Reading) -> Result<()> {
    let mut seen = HashSet::new();
    let repeats = columns.extract_if(.., |column| !seen.insert(&frame.names[*column])).collect_vec();
    if repeats.is_empty() {
        return Ok(());
    }
    let origin = &frame.sheet.origin;
    let names = quoted_few(repeats.iter().map(|&column| &frame.names[column]).unique());
    if !reading.spec.drops(Flaw::Duplicates) {
        let problem = message!(
            "more than one variable is named {names}; rename them, or keep the first of each with ",
            Setting::Drop.to(Flaw::Duplicates)
        );
        return Err(DataError::at(origin, problem));
    }
    reading.warn(format!(
        "{origin}: dropped {} with a repeated name: {names}",
        counted(repeats.len(), "variable")
    ));
    Ok(())
}

pub fn drop_infinities(
    frame: &Frame,
    columns: &[usize],
    values: &mut Array2<f64>,
    reading: &mut Reading,
) -> Result<()> {
    let mut dropped = 0;
    for (row, mut numbers) in values.rows_mut().into_iter().enumerate() {
        for &column in columns {
            if !numbers[column].is_infinite() {
                continue;
            }
            if !reading.spec.drops(Flaw::Infinite) {
                let problem = message!(
                    quoted(frame.cell(row, column)),
                    " is infinite; ",
                    Setting::Drop.to(Flaw::Infinite),
                    " treats such values as missing, and ",
                    Setting::Exclude.to(quoted(&frame.names[column])),
                    " leaves the variable out"
                );
                return Err(DataError::at(frame.place(row, column), problem));
            }
            numbers[column] = f64::NAN;
            dropped += 1;
        }
    }
    if dropped > 0 {
        reading.warn(format!(
            "{}: treated {} as missing",
            frame.sheet.origin,
            counted(dropped, "infinite value")
        ));
    }
    Ok(())
}
