//! Which rows move together, and the relabellings that this allows.

use std::ops::Range;

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use statrs::function::factorial::ln_factorial;

use crate::analysis::resample::permutation;

/// A class for each cell.
pub(super) type Labels = Vec<usize>;

/// The rows as independent units: single rows, subjects or runs. A unit has a cell for each class that it is in.
pub(super) struct Grouping {
    /// The rows of each cell, counted through all classes. The cells of a unit are neighbours.
    pub cells: Vec<Vec<usize>>,
    /// The cells of each unit.
    pub units: Vec<Range<usize>>,
    /// The labels that the data has.
    pub observed: Labels,
    /// The units, sorted into those with equally many cells.
    strata: Vec<Vec<Range<usize>>>,
}

impl Grouping {
    /// Takes the unit of each row of each class.
    pub fn of_units(units: &[Vec<usize>]) -> Self {
        let keys =
            units.iter().enumerate().flat_map(|(class, units)| units.iter().map(move |&unit| (unit, class)));
        let rows = keys.zip(0..).sorted().collect_vec();
        let (mut cells, mut observed, mut units) = (Vec::new(), Vec::new(), Vec::new());
        for unit in rows.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
            let first = cells.len();
            for cell in unit.chunk_by(|(one, _), (other, _)| one == other) {
                let ((_, class), _) = cell[0];
                cells.push(cell.iter().map(|&(_, row)| row).collect());
                observed.push(class);
            }
            units.push(first..cells.len());
        }
        let by_size = units.iter().cloned().sorted_by_key(Range::len).collect_vec();
        let strata = by_size.chunk_by(|one, other| one.len() == other.len()).map(<[_]>::to_vec).collect();
        Self { cells, units, observed, strata }
    }

    /// Cuts each class into as many runs of at least `length` rows as it has room for.
    pub fn of_runs(samples: &[usize], length: usize) -> Self {
        let mut earlier = 0;
        let cut = |&rows: &usize| {
            let (first, runs) = (earlier, (rows / length).max(1));
            earlier += runs;
            (0..rows).map(|row| first + row * runs / rows).collect()
        };
        Self::of_units(&samples.iter().map(cut).collect_vec())
    }

    /// Whether some unit is in several classes.
    pub fn is_paired(&self) -> bool {
        self.units.len() < self.cells.len()
    }

    /// How many units a class has.
    pub fn units_in(&self, class: usize) -> usize {
        self.observed.iter().filter(|&&label| label == class).count()
    }

    /// Each unit takes the classes of a random unit with as many cells, and deals them to its cells at random.
    pub fn relabel(&self, random: &mut ChaCha8Rng) -> Labels {
        let mut labels = self.observed.clone();
        for stratum in &self.strata {
            for (unit, donor) in stratum.iter().zip(permutation(stratum.len(), random)) {
                let classes = &self.observed[stratum[donor].clone()];
                if let &[class] = classes {
                    labels[unit.start] = class;
                } else {
                    let dealt = unit.clone().zip(permutation(classes.len(), random));
                    dealt.for_each(|(cell, place)| labels[cell] = classes[place]);
                }
            }
        }
        labels
    }

    /// How many different results `relabel` has, up to a million.
    pub fn relabellings(&self) -> usize {
        let ln_orders = |count: usize| ln_factorial(count as u64);
        let of_stratum = |stratum: &Vec<Range<usize>>| {
            let alike = stratum.iter().map(|unit| &self.observed[unit.clone()]).sorted().dedup_with_count();
            ln_orders(stratum.len()) - alike.map(|(count, _)| ln_orders(count)).sum::<f64>()
                + stratum.len() as f64 * ln_orders(stratum[0].len())
        };
        self.strata.iter().map(of_stratum).sum::<f64>().exp().min(1e6).round() as usize
    }
}
