//! Reads a column of dates as a whole, so that one 13 settles day and month for every row.

use chrono::NaiveDateTime;
use itertools::Itertools;

use super::columns::Survey;
use super::date::{self, Written, period_label};
use super::frame::Frame;
use super::number::is_missing;
use super::reading::Reading;
use crate::advice::{Explain, Message, Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::note::quoted;
use crate::data::spec::{DateOrder, Period, Transform};

type Dates = Vec<Option<NaiveDateTime>>;

/// One date per row, or nothing when the rows are not dated.
///
/// Dates that cannot be read stop the load only when a flag depends on them.
pub fn read(frame: &Frame, survey: &Survey, column: Option<usize>, reading: &mut Reading) -> Result<Dates> {
    let (spec, origin) = (reading.spec, &frame.sheet.origin);
    let Some(column) = column else {
        return match spec.period {
            Some(_) => Err(DataError::at(
                origin,
                message!(
                    Setting::Period,
                    " needs a column of dates and none was found; name it with ",
                    Setting::DateColumn
                ),
            )),
            None => Ok(Vec::new()),
        };
    };
    let name = quoted(&frame.names[column]);
    let needed =
        spec.period.is_some() || spec.applies(Transform::LogReturns) || spec.dialect.date_column.is_some();
    match settle(frame, survey, column, reading) {
        Ok((dates, spelling)) => {
            reading.inform(format!("{origin}: {name} dates the rows{spelling}"));
            Ok(dates)
        }
        Err(error) if needed => Err(error),
        Err(error) => {
            reading.inform(message!(
                "set aside {name} and kept the rows in the file's order: ",
                error.message()
            ));
            Ok(Vec::new())
        }
    }
}

/// The dates, and a remark on how their spelling was read.
fn settle(frame: &Frame, survey: &Survey, column: usize, reading: &Reading) -> Result<(Dates, &'static str)> {
    let failure = |row, problem: Message| {
        DataError::at(frame.place(row, column), message!(quoted(frame.cell(row, column)), " ", problem))
    };
    let mut written = Vec::with_capacity(frame.row_count());
    for (row, cell) in frame.column(column).enumerate() {
        const DAYS_TO_1904: f64 = 1462.0;
        let mut number = survey.values[[row, column]];
        if frame.sheet.declared.days_from_1904 && date::DAY_COUNTS.contains(&number) {
            number += DAYS_TO_1904;
        }
        let parsed = date::parse(cell).or_else(|| date::from_number(number).map(Written::Settled));
        if parsed.is_none() && !is_missing(cell) {
            return Err(failure(
                row,
                message!("is not a date; write it like 2003-01-31, or check ", Setting::DateColumn),
            ));
        }
        written.push(parsed);
    }
    let read_as = |order| -> Result<Dates, usize> {
        let dates = written
            .iter()
            .enumerate()
            .map(|(row, date)| date.map(|date| date.read_as(order).ok_or(row)).transpose());
        dates.collect()
    };
    if !written.iter().any(|date| matches!(date, Some(Written::Open { .. }))) {
        return Ok((read_as(DateOrder::YearMonthDay).unwrap_or_default(), ""));
    }
    if let Some(order) = reading.spec.dialect.date_order {
        let dates = read_as(order)
            .map_err(|row| failure(row, message!("is not a date under ", Setting::DateOrder.to(order))))?;
        return Ok((dates, remark(order)));
    }

    let mut readings = Vec::new();
    let mut furthest_failure = 0;
    for order in [DateOrder::DayMonthYear, DateOrder::MonthDayYear, DateOrder::YearMonthDay] {
        match read_as(order) {
            // 31/01/03 could be a day in 2031, but that rare reading counts only if it puts the rows in order.
            Ok(dates) if order == DateOrder::YearMonthDay && !is_in_order(&dates) => {}
            Ok(dates) => readings.push((order, dates)),
            Err(row) => furthest_failure = furthest_failure.max(row),
        }
    }
    let period = reading.spec.period;
    match readings.as_slice() {
        [] => Err(failure(
            furthest_failure,
            "orders day and month differently from the dates above it; write them all alike".into(),
        )),
        [(order, dates)] => Ok((dates.clone(), remark(*order))),
        [(_, dates), others @ ..]
            if others.iter().all(|(_, other)| effect(other, period) == effect(dates, period)) =>
        {
            Ok((dates.clone(), " (the order of day and month is unclear, and makes no difference)"))
        }
        [(_, first), ..] => {
            let differs = |&row: &usize| readings.iter().any(|(_, dates)| dates[row] != first[row]);
            let orders = readings.iter().map(|(order, _)| message!(Setting::DateOrder.to(order)));
            let orders = orders.reduce(|some, more| message!(some, " or ", more)).unwrap_or_default();
            Err(failure(
                (0..first.len()).find(differs).unwrap_or(0),
                message!("can be read in more than one way; give ", orders),
            ))
        }
    }
}

fn remark(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayMonthYear => " (day first)",
        DateOrder::MonthDayYear => " (month first)",
        DateOrder::YearMonthDay => " (year first)",
    }
}

fn is_in_order(dates: &Dates) -> bool {
    dates.iter().flatten().is_sorted() || dates.iter().flatten().rev().is_sorted()
}

/// All that dates are used for: the rows in time order, each with its period.
fn effect(dates: &Dates, period: Option<Period>) -> Vec<(usize, Option<String>)> {
    let label = |row: usize| Some(period_label(dates[row]?, period?));
    (0..dates.len()).sorted_by_key(|&row| dates[row]).map(|row| (row, label(row))).collect()
}
