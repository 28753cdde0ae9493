//! Which rows each fold and each subsample gets.
//!
//! A session stores only the seed, so these draws are part of its format. They use the ChaCha
//! stream directly, because `rand` may change its shuffle from one release to the next.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::{FoldOrder, Plan};

/// Row indices, rising, for each class.
pub(super) type Rows = Vec<Vec<usize>>;

/// The rows that train `fold`: all but its own run. The longer runs come first.
pub(super) fn training_rows(plan: &Plan, samples: &[usize], fold: usize) -> Rows {
    let mut random = generator(plan.seed, 0);
    let of_class = |&count: &usize| {
        let mut rows = match plan.fold_order {
            FoldOrder::Contiguous => (0..count).collect(),
            FoldOrder::Shuffled => permutation(count, &mut random),
        };
        let start = |fold: usize| fold * (count / plan.folds) + fold.min(count % plan.folds);
        rows.drain(start(fold)..start(fold + 1));
        rows.sort_unstable();
        rows
    };
    samples.iter().map(of_class).collect()
}

/// How many of a class's rows a subsample takes.
pub(super) fn subsample_size(rows: usize, fraction: f64) -> usize {
    // The nudge keeps 0.29 × 100 from rounding down to 28.
    (rows as f64 * fraction + 1e-9) as usize
}

/// The rows of subsample number `index`, drawn without replacement.
pub(super) fn subsample_rows(seed: u64, index: usize, samples: &[usize], fraction: f64) -> Rows {
    let mut random = generator(seed, index as u64 + 1);
    let of_class = |&count: &usize| {
        let mut rows = permutation(count, &mut random);
        rows.truncate(subsample_size(count, fraction));
        rows.sort_unstable();
        rows
    };
    samples.iter().map(of_class).collect()
}

pub(super) fn generator(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut random = ChaCha8Rng::from_seed(key);
    random.set_stream(stream);
    random
}

/// Sorts the rows by one random number each.
pub(super) fn permutation(count: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut keyed: Vec<(u64, usize)> = (0..count).map(|row| (random.next_u64(), row)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, row)| row).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::analysis::{Criterion, Grid};

    fn plan(folds: usize, fold_order: FoldOrder, seed: u64) -> Plan {
        let grid = Grid { mu1: "1".parse().unwrap(), mu2: "1".parse().unwrap() };
        Plan {
            grid,
            latent: None,
            criterion: Criterion::CrossValidation,
            gamma: 0.5,
            count: Default::default(),
            folds,
            fold_order,
            seed,
        }
    }

    #[test]
    fn contiguous_folds_put_the_longer_runs_first() {
        let rows = |fold| training_rows(&plan(3, FoldOrder::Contiguous, 0), &[8], fold).remove(0);
        assert_eq!(rows(0), [3, 4, 5, 6, 7]);
        assert_eq!(rows(1), [0, 1, 2, 6, 7]);
        assert_eq!(rows(2), [0, 1, 2, 3, 4, 5]);
    }

    #[test]
    fn subsamples_differ_and_have_the_stated_size() {
        let rows = |seed, index| subsample_rows(seed, index, &[100, 31], 0.29);
        assert_eq!(rows(0, 0).iter().map(Vec::len).collect::<Vec<_>>(), [29, 8]);
        assert_ne!(rows(0, 0), rows(0, 1));
        assert_ne!(rows(0, 1), rows(1, 0));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::with_cases(64)
        })]
        #[test]
        fn every_row_is_held_out_exactly_once(count in 12..60usize, folds in 2..6usize, seed: u64) {
            let plan = plan(folds, FoldOrder::Shuffled, seed);
            let mut trained = vec![0; count];
            for fold in 0..folds {
                let rows = training_rows(&plan, &[20, count], fold).remove(1);
                prop_assert_eq!(count - rows.len(), count / folds + usize::from(fold < count % folds));
                rows.into_iter().for_each(|row| trained[row] += 1);
            }
            prop_assert_eq!(trained, vec![folds - 1; count]);
        }
    }
}
