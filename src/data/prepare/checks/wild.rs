//! Rows and single values so far out that they alone would set the covariances.
//!
//! How far is too far depends on the tails, so the test is for a gap: a few rows lie several times as far out as
//! any other. With tails as heavy as t₅, the farthest is four times the next once in 4⁵ ≈ 1000 tables.

use itertools::{Itertools, izip};

use super::Explained;
use super::profile::{Profile, or_zero};
use crate::advice::{Setting, message};
use crate::data::note::{counted, first_few, quoted};
use crate::data::prepare::pool::Pool;
use crate::data::read::Reading;
use crate::data::spec::Transform;
use crate::text::significant;

const GAP: f64 = 4.0;
/// In standard deviations, for a whole row and for one value.
const FAR_ROW: f64 = 6.0;
const FAR_VALUE: f64 = 15.0;

/// A row, and how far out it lies in standard deviations.
#[derive(Clone, Copy)]
struct Distance {
    class: usize,
    row: usize,
    /// The root mean square over the variables.
    overall: f64,
    farthest: f64,
}

pub fn warn(
    profiles: &[Profile],
    names: &[String],
    pool: &Pool,
    explained: &Explained,
    reading: &mut Reading,
) {
    let weights = |profile: &Profile| {
        let weight = |(scale, name): (&f64, _)| {
            if scale.is_normal() && !explained.0.contains(name) { scale.recip() } else { 0.0 }
        };
        profile.scales.iter().zip(names).map(weight).collect_vec()
    };
    let weights = profiles.iter().map(weights).collect_vec();
    let scores = |class: usize, values| {
        izip!(values, &profiles[class].centres, &weights[class])
            .map(|(value, centre, weight): (&f64, _, _)| or_zero((value - centre) * weight).abs())
    };
    let mut distances = Vec::new();
    for (class, profile) in profiles.iter().enumerate() {
        distances.extend(profile.rows().enumerate().map(|(row, values)| {
            let (squares, farthest) = scores(class, values).fold((0.0, 0.0), |(squares, farthest), score| {
                (squares + score * score, if score > farthest { score } else { farthest })
            });
            Distance { class, row, overall: f64::sqrt(squares / names.len() as f64), farthest }
        }));
    }
    let mut wild = beyond_gap(&mut distances, |row| row.overall, FAR_ROW);
    wild.extend(beyond_gap(&mut distances, |row| row.farthest, FAR_VALUE));
    let wild = wild.into_iter().unique_by(|found| (found.class, found.row)).collect_vec();
    let Some(worst) = wild.first() else { return };

    let place = |found: &Distance| pool.place(profiles[found.class].ids[found.row]);
    let values = profiles[worst.class].rows().nth(worst.row).unwrap_or_default();
    let variable = scores(worst.class, values).position_max_by(f64::total_cmp).unwrap_or(0);
    let mut what = format!(
        "{}: the value {} of {} lies {} standard deviations out",
        place(worst),
        significant(values[variable], 6),
        quoted(&names[variable]),
        significant(worst.farthest, 2)
    );
    let others = scores(worst.class, values).filter(|&score| score > FAR_ROW).count().saturating_sub(1);
    if others > 0 {
        what += &format!(", and the row is wild in {}", counted(others, "more variable"));
    }
    if wild.len() > 1 {
        what += &format!(" (likewise {})", first_few(wild[1..].iter().map(place)));
    }
    reading.warn(message!(
        "{what}; this may be a slip, a failed measurement or a total, and would dominate the covariances, so correct or remove it, or give ",
        Setting::Transform.to(Transform::Clip)
    ));
}

/// The farthest rows, down to the last wide gap that is at least `far` out.
fn beyond_gap(rows: &mut [Distance], distance: impl Fn(&Distance) -> f64, far: f64) -> Vec<Distance> {
    if !rows.iter().any(|row| distance(row) > far) {
        return Vec::new();
    }
    let farther = |a: &Distance, b: &Distance| distance(b).total_cmp(&distance(a));
    let most = rows.len() / 5;
    rows.select_nth_unstable_by(most, farther);
    rows[..most].sort_unstable_by(farther);
    let is_gap = |pair: &[Distance]| distance(&pair[0]) > far.max(GAP * distance(&pair[1]));
    rows[..=most].windows(2).rposition(is_gap).map_or(Vec::new(), |last| rows[..=last].to_vec())
}
