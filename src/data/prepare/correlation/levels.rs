//! A variable reduced to the order of its values.

use itertools::Itertools;
use ndarray::{Array2, ArrayView1};

pub struct Levels {
    /// Each row's place among the distinct values, from 0.
    pub of_row: Vec<Option<u32>>,
    /// The number of distinct values.
    pub count: usize,
    /// The rows that have a value, from the lowest to the highest.
    pub rising: Vec<usize>,
}

impl Levels {
    pub fn of_columns(rows: &Array2<f64>) -> Vec<Self> {
        rows.columns().into_iter().map(Self::of).collect()
    }

    fn of(values: ArrayView1<f64>) -> Self {
        let present = values.iter().positions(|value| !value.is_nan());
        let rising = present.sorted_by(|&a, &b| values[a].total_cmp(&values[b])).collect_vec();
        let (mut of_row, mut count) = (vec![None; values.len()], 0);
        for tied in rising.chunk_by(|&a, &b| values[a] == values[b]) {
            tied.iter().for_each(|&row| of_row[row] = Some(count as u32));
            count += 1;
        }
        Self { of_row, count, rising }
    }

    /// The two levels of each row that has both variables.
    pub fn paired<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (usize, usize)> + Clone + 'a {
        self.of_row
            .iter()
            .zip(&other.of_row)
            .filter_map(|(&own, &other)| Some((own? as usize, other? as usize)))
    }

    /// How often each level occurs among `levels`.
    pub fn tally(&self, levels: impl Iterator<Item = usize>) -> Vec<f64> {
        let mut counts = vec![0.0; self.count];
        levels.for_each(|level| counts[level] += 1.0);
        counts
    }
}
