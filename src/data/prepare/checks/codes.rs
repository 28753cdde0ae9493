//! Numbers such as 99 and −999 that stand for a missing value.

use itertools::Itertools;

use super::profile::{Ends, spaced};
use crate::advice::{Setting, message};
use crate::data::note::{first_few, quoted};
use crate::data::prepare::pool::Pool;
use crate::data::prepare::scaling::Moments;
use crate::data::read::Reading;
use crate::model::Ddof;

/// Surveys use a few neighbours, such as 97, 98 and 99, for the reasons why an answer is missing.
const MOST_CODES: usize = 4;
const FEWEST_OTHERS: usize = 10;

/// Returns the variables that hold codes.
pub fn warn(pool: &Pool, ends: &Ends, reading: &mut Reading) -> Vec<usize> {
    let mut found: Vec<(usize, Vec<f64>)> = Vec::new();
    for variable in 0..pool.variables().len() {
        let (low, high) = (ends.next_lowest[variable], ends.next_highest[variable]);
        let is_suspect =
            |end: f64, next: f64| is_customary(end) || (low < high && (end - next).abs() > high - low);
        let sides = [(-1.0, ends.lowest[variable], low), (1.0, ends.highest[variable], high)];
        let sides = sides.into_iter().filter(|&(_, end, next)| is_suspect(end, next));
        let codes = sides.flat_map(|(sign, ..)| codes_at_end(pool, variable, sign, ends)).collect_vec();
        if !codes.is_empty() {
            found.push((variable, codes));
        }
    }
    let holds_code = |id, (variable, codes): &(usize, Vec<f64>)| codes.contains(&pool.row(id)[*variable]);
    let Some(&first) = pool.order.iter().find(|&&id| found.iter().any(|column| holds_code(id, column)))
    else {
        return Vec::new();
    };
    let columns = first_few(found.iter().map(|column| {
        let count = pool.order.iter().filter(|&&id| holds_code(id, column)).count();
        format!("{count} in {}", quoted(&pool.variables()[column.0]))
    }));
    let codes = found.iter().flat_map(|(_, codes)| codes).sorted_by(|a, b| a.total_cmp(b)).dedup();
    let codes = codes
        .map(|code| if code.abs() < 1e16 { code.to_string() } else { format!("{code:e}") })
        .take(2 * MOST_CODES)
        .collect_vec();
    reading.warn(message!(
        codes.join(" or "),
        " lies apart from the other values ({columns}; first at ",
        pool.place(first),
        ") and looks like a code for a missing value; if it is, give ",
        Setting::Na.to(codes.join(","))
    ));
    found.into_iter().map(|(variable, _)| variable).collect()
}

/// Whether instruments, surveys or archives use this number as a code.
fn is_customary(value: f64) -> bool {
    const FRACTIONS: [f64; 5] = [0.9, 0.99, 0.999, 0.9999, 0.25];
    const INTEGER_LIMITS: [u64; 5] = [32_767, 32_768, 65_535, 2_147_483_647, 2_147_483_648];
    const FILL_VALUES: f64 = 1e20;
    let whole = value.abs() as u64;
    let fraction = value.abs() - whole as f64;
    if value.abs() >= FILL_VALUES || value == -1.0 {
        return value.is_finite();
    }
    if whole < 7 || (fraction != 0.0 && !FRACTIONS.iter().any(|usual| (usual - fraction).abs() < 1e-7)) {
        return false;
    }
    let nines = 10u64.saturating_pow(whole.ilog10() + 1) - 1;
    let is_variant = nines - whole <= 2
        || [6, 7, 8].iter().any(|digit| whole == nines / 9 * digit)
        || INTEGER_LIMITS.contains(&whole);
    whole == nines || (fraction == 0.0 && is_variant)
}

/// Takes values off the variable's upper (`sign` 1) or lower (−1) end for as long as they could be codes.
fn codes_at_end(pool: &Pool, variable: usize, sign: f64, ends: &Ends) -> Vec<f64> {
    let mut others =
        pool.rows().map(|row| sign * row[variable]).filter(|value| !value.is_nan()).collect_vec();
    let (rows, mut taken, mut convincing) = (others.len(), Vec::new(), 0);
    while taken.len() < MOST_CODES {
        let end = others.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let code = sign * end + 0.0;
        if !is_customary(code) && !taken.is_empty() {
            break;
        }
        others.retain(|&value| value < end);
        if others.len() < FEWEST_OTHERS.max(rows / 4) {
            break;
        }
        taken.push(code);
        let gap = Gap::new(end, sign, rows - others.len(), &others);
        if gap.marks_a_code() && (gap.is_striking() || !is_ordinary(code, gap.width, ends)) {
            convincing = taken.len();
        }
    }
    taken.truncate(convincing);
    taken
}

/// Whether many variables reach as far without a code, as in a table of counts.
fn is_ordinary(code: f64, gap: f64, ends: &Ends) -> bool {
    const SAMPLE: usize = 200;
    let highest = spaced(ends.highest.iter(), SAMPLE).collect_vec();
    let reach = |end: f64| end >= code - 0.75 * gap && !is_customary(end);
    code > 0.0
        && highest.len() >= 10
        && 4 * highest.iter().filter(|&&&end| reach(end)).count() > highest.len()
}

/// What lies between a value at one end of a variable and the others.
struct Gap {
    code: f64,
    /// The rows with this value or one beyond it.
    repeats: usize,
    width: f64,
    /// Of the others.
    range: f64,
    spread: f64,
    are_whole: bool,
    /// Whether the others end at a value that is common, as a rating scale does and a count does not.
    end_abruptly: bool,
    /// Whether the value is the only negative one.
    changes_sign: bool,
}

impl Gap {
    /// `end` and `others` have been multiplied by `sign`, so that the end is the upper one.
    fn new(end: f64, sign: f64, repeats: usize, others: &[f64]) -> Self {
        let (far, near) = others
            .iter()
            .fold((end, f64::NEG_INFINITY), |(far, near), &value| (far.min(value), near.max(value)));
        let at_near = others.iter().filter(|&&value| value == near).count();
        Self {
            code: sign * end,
            repeats,
            width: end - near,
            range: near - far,
            spread: Moments::of(others.iter().copied()).spread(Ddof::One),
            are_whole: others.iter().all(|&value| value == value as i64 as f64),
            end_abruptly: at_near >= (others.len() / 50).max(2) || repeats >= at_near.max(3),
            changes_sign: sign < 0.0 && end > 0.0 && near <= 0.0,
        }
    }

    fn marks_a_code(&self) -> bool {
        let Self { code, repeats, width, range, spread, are_whole, .. } = *self;
        if range == 0.0 || (are_whole && width < 2.0) {
            false
        } else if !is_customary(code) {
            // Such as the zeros that stand for a protein that was not detected.
            self.is_striking() && width > 6.0 * spread && (!are_whole || width > 10.0)
        } else if self.changes_sign && repeats >= 2 {
            true
        } else if are_whole && range <= 10.0 {
            (self.end_abruptly && (repeats >= 2 || width >= 4.0)) || width > 5.0 * range
        } else {
            let stands_alone = width > 5.0 * spread && code.abs() >= 10.0;
            stands_alone || (repeats >= 2 && width > spread * (3.0 / repeats as f64).max(0.5))
        }
    }

    /// Beyond chance, even among heavy tails.
    fn is_striking(&self) -> bool {
        self.repeats >= 3 && self.width > self.range
    }
}
