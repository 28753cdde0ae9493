//! Dates in their common spellings. Time zones are ignored: a date means the day that is written.

use std::ops::Range;

use chrono::{DateTime, Datelike, Month, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Weekday};
use itertools::Itertools;

use crate::data::spec::{DateOrder, Period};

/// A date as written, before the order of day and month is settled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Written {
    Settled(NaiveDateTime),
    /// Three numbers, of which the first is no four-digit year.
    Open {
        parts: [u32; 3],
        time: NaiveTime,
    },
}

impl Written {
    pub fn read_as(self, order: DateOrder) -> Option<NaiveDateTime> {
        match (self, order) {
            (Self::Settled(date), _) => Some(date),
            (Self::Open { parts: [day, month, year], time }, DateOrder::DayMonthYear)
            | (Self::Open { parts: [month, day, year], time }, DateOrder::MonthDayYear)
            | (Self::Open { parts: [year, month, day], time }, DateOrder::YearMonthDay) => {
                Some(calendar(year, month, day)?.and_time(time))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token {
    /// Four digits.
    Year(u32),
    /// One or two digits.
    Short(u32),
    Month(u32),
    QuarterMark,
}

pub fn parse(cell: &str) -> Option<Written> {
    use Token::{Month, QuarterMark, Short, Year};
    const LONGEST: usize = 64;
    if cell.len() > LONGEST {
        return None;
    }
    let (day_part, time) = split_time(cell)?;
    // Without this, 2003.5 would be May.
    let not_a_number = !day_part.contains(['.', ',', ' ']);
    let date = match *tokens(day_part)?.as_slice() {
        [Short(first), Short(second), Year(third) | Short(third)] => {
            let written = Written::Open { parts: [first, second, third], time };
            let orders = [DateOrder::DayMonthYear, DateOrder::MonthDayYear, DateOrder::YearMonthDay];
            return orders.iter().any(|&order| written.read_as(order).is_some()).then_some(written);
        }
        [Year(year), Short(month) | Month(month), Short(day)]
        | [Short(day), Month(month), Year(year) | Short(year)]
        | [Month(month), Short(day), Year(year) | Short(year)] => calendar(year, month, day),
        [Month(month), Year(year)] | [Year(year), Month(month)] => calendar(year, month, 1),
        [Month(month), Short(year)] if day_part.contains('-') => calendar(year, month, 1),
        [Year(year), Short(month)] | [Short(month), Year(year)] if not_a_number => calendar(year, month, 1),
        [Year(year), QuarterMark, Short(quarter @ 1..=4)]
        | [QuarterMark, Short(quarter @ 1..=4), Year(year)] => calendar(year, 3 * quarter - 2, 1),
        _ => None,
    };
    Some(Written::Settled(date?.and_time(time)))
}

/// `20030102`, which no measurement is likely to resemble in every row.
pub fn from_compact(number: f64) -> Option<NaiveDateTime> {
    let digits = (number.fract() == 0.0 && (18e6..22e6).contains(&number)).then_some(number as u32)?;
    Some(calendar(digits / 10_000, digits / 100 % 100, digits % 100)?.into())
}

/// What Excel's day counts are, from 1927 to 2119.
pub const DAY_COUNTS: Range<f64> = 1e4..8e4;

/// A number in a column known to hold dates: a year, `200301`, `20030102`, Excel's day count or Unix time.
pub fn from_number(number: f64) -> Option<NaiveDateTime> {
    let whole = number as u32;
    match number {
        1800.0..2200.0 if number.fract() == 0.0 => Some(calendar(whole, 1, 1)?.into()),
        _ if DAY_COUNTS.contains(&number) => {
            let epoch: NaiveDateTime = calendar(1899, 12, 30)?.into();
            Some(epoch + TimeDelta::seconds((number * 86_400.0).round() as i64))
        }
        18e4..22e4 if number.fract() == 0.0 => Some(calendar(whole / 100, whole % 100, 1)?.into()),
        1e8..1e10 => Some(DateTime::from_timestamp(number as i64, 0)?.naive_utc()),
        1e11..1e13 => Some(DateTime::from_timestamp_millis(number as i64)?.naive_utc()),
        _ => from_compact(number),
    }
}

/// As [`parse`] reads it back, and without the time at midnight.
pub fn spelled(moment: NaiveDateTime) -> String {
    moment.to_string().trim_end_matches(" 00:00:00").to_owned()
}

/// `2003`, `2003Q1` or `2003-01`. Labels sort in time order.
pub fn period_label(date: NaiveDateTime, period: Period) -> String {
    match period {
        Period::Year => format!("{:04}", date.year()),
        Period::Quarter => format!("{:04}Q{}", date.year(), date.month0() / 3 + 1),
        Period::Month => format!("{:04}-{:02}", date.year(), date.month()),
    }
}

/// Two-digit years run from 1969 to 2068, as in POSIX.
fn calendar(year: u32, month: u32, day: u32) -> Option<NaiveDate> {
    let year = match year {
        0..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    };
    NaiveDate::from_ymd_opt(year as i32, month, day)
}

fn split_time(cell: &str) -> Option<(&str, NaiveTime)> {
    let Some((before, after)) = cell.split_once(':') else {
        return Some((cell, NaiveTime::MIN));
    };
    let day_part = before.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let mut hour: u32 = before[day_part.len()..].parse().ok()?;
    let rest =
        after.trim_start_matches(|letter: char| letter.is_ascii_digit() || matches!(letter, ':' | '.'));
    let clock = &after[..after.len() - rest.len()];
    let (minute, second) = clock.split_once(':').unwrap_or((clock, "0"));
    match rest.trim_start().get(..2).map(str::to_ascii_lowercase).as_deref() {
        Some("am") => hour %= 12,
        Some("pm") => hour = hour % 12 + 12,
        _ => {}
    }
    let second: f64 = second.parse().ok()?;
    let time = NaiveTime::from_hms_nano_opt(
        hour,
        minute.parse().ok()?,
        second as u32,
        (second.fract() * 1e9) as u32,
    )?;
    Some((day_part.trim_end_matches(['T', ' ', ',']), time))
}

fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    for (_, run) in &text.chars().chunk_by(|letter| (letter.is_ascii_digit(), letter.is_alphabetic())) {
        let run = run.collect::<String>().to_lowercase();
        let number = run.parse::<u32>().ok();
        match (run.as_str(), number) {
            (_, Some(number)) if run.len() <= 2 => tokens.push(Token::Short(number)),
            (_, Some(number @ 1000..)) if run.len() == 4 => tokens.push(Token::Year(number)),
            ("q", _) => tokens.push(Token::QuarterMark),
            ("sept", _) => tokens.push(Token::Month(9)),
            ("st" | "nd" | "rd" | "th" | "of" | "m" | "年" | "月" | "日", _) if !tokens.is_empty() => {}
            _ if run.chars().all(|letter| letter.is_whitespace() || "-/.,'".contains(letter)) => {}
            _ if run.parse::<Weekday>().is_ok() => {}
            _ => tokens.push(Token::Month(run.parse::<Month>().ok()?.number_from_month())),
        }
    }
    Some(tokens)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, order: DateOrder) -> Option<String> {
        Some(parse(cell)?.read_as(order)?.to_string())
    }

    #[test]
    fn spellings_that_name_the_month_or_start_with_the_year_need_no_order() {
        let spellings = [
            "2003-02-01",
            "2003/2/1",
            "2003.02.01",
            "1 Feb 2003",
            "01-Feb-03",
            "Feb 1, 2003",
            "01FEB2003",
            "2003-02",
            "Saturday, February 1st, 2003",
            "February 2003",
            "2003M02",
            "2003-02-01T00:00:00+09:00",
            "2003年2月1日",
        ];
        for cell in spellings {
            for order in [DateOrder::DayMonthYear, DateOrder::MonthDayYear] {
                assert_eq!(read(cell, order).as_deref(), Some("2003-02-01 00:00:00"), "{cell}");
            }
        }
    }

    #[test]
    fn the_order_decides_all_numeric_dates() {
        assert_eq!(read("01/02/03 4:05 PM", DateOrder::DayMonthYear).unwrap(), "2003-02-01 16:05:00");
        assert_eq!(read("01/02/03 12:05 AM", DateOrder::MonthDayYear).unwrap(), "2003-01-02 00:05:00");
        assert_eq!(read("01/02/03", DateOrder::YearMonthDay).unwrap(), "2001-02-03 00:00:00");
        assert_eq!(read("13/02/2003", DateOrder::MonthDayYear), None);
    }

    #[test]
    fn numbers_in_a_date_column_are_read_by_their_size() {
        for number in [20030201.0, 200302.0, 37653.0, 1044057600.0, 1044057600e3] {
            assert_eq!(from_number(number).unwrap().to_string(), "2003-02-01 00:00:00", "{number}");
        }
    }

    #[test]
    fn other_text_is_no_date() {
        for cell in ["2003-02-30", "2003.5", "MAR1", "1-Mar", "12:30", "sample 1", "1000_at", ""] {
            assert_eq!(parse(cell), None, "{cell}");
        }
    }
}
