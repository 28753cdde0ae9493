//! Log returns that are a share split, not a change in value.

use itertools::Itertools;

use super::Explained;
use super::profile::{Profile, or_zero};
use crate::advice::{Setting, message};
use crate::data::note::{first_few, quoted};
use crate::data::prepare::pool::Pool;
use crate::data::read::Reading;
use crate::data::spec::Transform;

/// New shares for old ones. Splits smaller than 3 for 2 cannot be told from bad days.
const RATIOS: [(u32, u32); 18] = [
    (3, 2),
    (2, 1),
    (5, 2),
    (3, 1),
    (4, 1),
    (5, 1),
    (6, 1),
    (7, 1),
    (8, 1),
    (10, 1),
    (12, 1),
    (15, 1),
    (20, 1),
    (25, 1),
    (30, 1),
    (40, 1),
    (50, 1),
    (100, 1),
];
/// No log return of a split is smaller.
const SMALLEST: f64 = 0.35;

pub fn warn(
    profiles: &[Profile],
    names: &[String],
    pool: &Pool,
    explained: &mut Explained,
    reading: &mut Reading,
) {
    let mut splits = Vec::new();
    for profile in profiles {
        for (row, returns) in profile.rows().enumerate() {
            for variable in returns.iter().positions(|change| change.abs() > SMALLEST) {
                if let Some(ratio) =
                    split_at(profile, row, variable).filter(|_| !explained.0.contains(&names[variable]))
                {
                    splits.push((&names[variable], ratio, profile.ids[row]));
                }
            }
        }
    }
    if splits.is_empty() {
        return;
    }
    let described = first_few(splits.iter().map(|&(name, (new, old), id)| {
        let day = pool.date(id).map(|date| format!(" on {}", date.date())).unwrap_or_default();
        format!("{} {new} for {old}{day} ({})", quoted(name), pool.place(id))
    }));
    reading.warn(message!(
        "prices jump as in a split: {described}; one such return can outweigh all the others, so use adjusted prices, or give ",
        Setting::Transform.to(format_args!("{},{}", Transform::LogReturns, Transform::Clip))
    ));
    explained.0.extend(splits.into_iter().map(|(name, ..)| name.clone()));
}

fn split_at(profile: &Profile, row: usize, variable: usize) -> Option<(u32, u32)> {
    let (returns, usual) = (&profile.class.rows, profile.scales[variable]);
    let jump = returns[[row, variable]];
    let miss = |&(new, old): &(u32, u32)| (jump.abs() - (f64::from(new) / f64::from(old)).ln()).abs();
    let ratio = RATIOS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
    let is_slight = ratio == RATIOS[0];
    let is_sharp =
        jump.abs() > usual * if is_slight { 14.0 } else { 8.0 } && miss(&ratio) < (3.0 * usual).min(0.15);
    // A wrong price is undone by the next one, and a crash takes the other prices with it.
    let undoes = |other: usize| {
        returns.get([other, variable]).is_some_and(|change| (change + jump).abs() < jump.abs() / 4.0)
    };
    let others = returns.row(row).iter().map(|&change| or_zero(change)).sum::<f64>() - jump;
    let is_shared = returns.ncols() > 2 && others / jump > (returns.ncols() - 1) as f64 / 2.0;
    let is_split = is_sharp && !is_shared && !undoes(row + 1) && !undoes(row.wrapping_sub(1));
    match jump < 0.0 {
        true => is_split.then_some(ratio),
        false => (is_split && !is_slight).then_some((ratio.1, ratio.0)),
    }
}
