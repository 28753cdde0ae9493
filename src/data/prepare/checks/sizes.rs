//! Too little to estimate from: classes of a few rows, and variables that hardly vary.

use itertools::Itertools;

use super::profile::{Profile, median, spaced};
use crate::advice::{Setting, message};
use crate::data::note::{counted, first_few, quoted};
use crate::data::prepare::observations::Observations;
use crate::data::read::Reading;
use crate::text::significant;

/// With fewer, chance alone often gives a correlation of 0.6.
const FEWEST_ROWS: usize = 10;

pub fn warn_of_small_classes(observations: &Observations, reading: &mut Reading) {
    let small = first_few(observations.classes.iter().filter_map(|class| {
        let (rows, lost) = (class.rows.nrows(), class.covariate_rank());
        let adjusted = if lost > 0 { format!(", less {lost} for the covariates") } else { String::new() };
        (rows < FEWEST_ROWS + lost)
            .then(|| format!("{} ({}{adjusted})", quoted(&class.name), counted(rows, "row")))
    }));
    if !small.is_empty() {
        let way_out = match observations.classes.len() {
            1 => message!("add rows, or check ", Setting::Transpose, " if the samples are the columns"),
            _ => message!("check the labels, and merge such a class with another or remove its rows"),
        };
        reading.warn(message!("too few rows in class {small}: with fewer than {FEWEST_ROWS}, edges and differences are mostly chance; ", way_out));
    }
}

pub fn warn_of_near_constants(
    profiles: &[Profile],
    names: &[String],
    is_standardized: bool,
    reading: &mut Reading,
) {
    // A word or a species that is rare in one class and not in another is just what sets them apart.
    let rare_in = profiles.iter().flat_map(rarely_different).counts_by(|(variable, _)| variable);
    let found = profiles.iter().flat_map(|profile| {
        let class = if profiles.len() > 1 {
            format!(" in class {}", quoted(&profile.class.name))
        } else {
            String::new()
        };
        let rare = rarely_different(profile).filter(|&(variable, _)| {
            profile.centres[variable] != 0.0 || rare_in[&variable] == profiles.len()
        });
        let found = rare.chain(barely_moving(profile, is_standardized));
        found.map(move |(variable, how)| (variable, format!("{}{class} ({how})", quoted(&names[variable]))))
    });
    let found = first_few(found.unique_by(|&(variable, _)| variable).map(|(_, described)| described));
    if found.is_empty() {
        return;
    }
    reading.warn(message!(
        "nearly constant: {found}; such a variable may be a setting, a stuck sensor or a rare event, and its huge precision can stall the solver, so leave it out with ",
        Setting::Exclude, ", or rare counts with ", Setting::MinPrevalence
    ));
}

/// The same in all rows but one, or all but one in a hundred.
fn rarely_different(profile: &Profile) -> impl Iterator<Item = (usize, String)> {
    let rows = profile.ids.len();
    let most = (rows / 100).max(1);
    profile.mostly_equal.iter().filter(move |_| rows >= 2 * FEWEST_ROWS).filter_map(move |&variable| {
        let usual = profile.centres[variable];
        let differs = |value: &&f64| (*value - usual).abs() > 0.0;
        let different = profile.class.rows.column(variable).iter().filter(differs).take(most + 1).count();
        (different <= most)
            .then(|| (variable, format!("{} in all but {different} of {rows} rows", significant(usual, 6))))
    })
}

/// Moving in its last digits while the others do not, or next to nothing in the others' units.
fn barely_moving(profile: &Profile, is_standardized: bool) -> impl Iterator<Item = (usize, String)> {
    const SAMPLE: usize = 100;
    let typical = median(&mut spaced(profile.scales.iter().copied(), SAMPLE).collect_vec());
    profile.scales.iter().zip(&profile.centres).enumerate().filter_map(
        move |(variable, (&scale, &centre))| {
            let is_jitter = scale < 1e-4 * centre.abs() && scale < 1e-2 * typical;
            let is_dwarfed = !is_standardized && scale < 1e-4 * typical;
            (is_jitter || is_dwarfed)
                .then(|| (variable, format!("{} ± {}", significant(centre, 6), significant(scale, 1))))
        },
    )
}
