use itertools::Itertools;
use ndarray::{Array2, Axis, concatenate};

use super::super::basis::Basis;
use super::super::differences::Differences;
use super::super::differences::Observed;
use super::super::grouping::Grouping;
use super::super::null::Null;
use super::super::sample::{Rows, Sample};
use super::{assert_near, chain, standardized};
use crate::analysis::inference::strata::Stratum;
use crate::analysis::resample::generator;
use crate::model::testing::covariances_of;

#[test]
fn relabelling_reaches_every_allowed_labelling_equally_often() {
    // Units 0 and 1 are in both classes; 2 and 3 are in the first alone, and 4 in the second.
    let grouping = Grouping::of_units(&[vec![0, 2, 1, 2, 3, 0], vec![4, 1, 0, 4]]);
    assert_eq!(grouping.cells, [vec![0, 5], vec![8], vec![2], vec![7], vec![1, 3], vec![4], vec![6, 9]]);
    let counts = (0..2400).map(|draw| grouping.relabel(&mut generator(0, draw))).counts();
    assert_eq!((counts.len(), grouping.relabellings()), (2 * 2 * 3, 12));
    for (labels, count) in counts {
        assert!(labels[0] != labels[1] && labels[2] != labels[3] && labels[4..].iter().sum::<usize>() == 1);
        assert_near(count as f64, 200.0, 50.0);
    }
}

#[test]
fn runs_keep_neighbours_together_and_stay_within_their_class() {
    let grouping = Grouping::of_runs(&[7, 6], 3);
    assert_eq!(grouping.cells, [vec![0, 1, 2, 3], vec![4, 5, 6], vec![7, 8, 9], vec![10, 11, 12]]);
    assert_eq!((grouping.relabellings(), grouping.observed), (6, vec![0, 0, 1, 1]));
}

/// The squared difference of two classes' de-biased partial correlations in variances, from the formulas.
fn naive_score(classes: [Array2<f64>; 2], basis: &Basis) -> f64 {
    let slope = |target: usize| basis.pilot.0[target].first().map_or(0.0, |term| term.coefficient);
    let [(one, of_one), (other, of_other)] = classes.map(|rows| {
        let (x, n) = (standardized(&rows), rows.nrows() as f64);
        let [u, v] = [0, 1].map(|target| &x.column(target) - &x.column(1 - target) * slope(target));
        let (of_u, of_v) = (u.std(0.0), v.std(0.0));
        let (u, v) = (u / of_u, v / of_v);
        let r = u.dot(&v) / n;
        let own = (&u * &v - (u.pow2() + v.pow2()) * r / 2.0).pow2().sum() / n / (n - 3.0);
        let floor = u.pow2().dot(&v.pow2()) / n / (n - 3.0) * basis.design_effect;
        let estimate = r + slope(0) * of_v / of_u + slope(1) * of_u / of_v;
        (estimate, own.max(floor * f64::from(basis.prior.narrowings[0])))
    });
    (one - other).powi(2) / (of_one + of_other)
}

#[test]
fn the_permutation_p_is_that_of_full_enumeration() {
    const DRAWS: usize = 1500;
    for (lean, seed) in [(-1.0, 5), (0.0, 6)] {
        let classes = [chain(5, 2, 1.0, seed), chain(5, 2, lean, seed + 10)];
        let whole = Stratum::all(&covariances_of(&classes)).unwrap().remove(0);
        let basis = Basis::new(Sample::Rows(Rows::new(&classes, Grouping::of_runs(&[5, 5], 1))), whole);

        let all = concatenate![Axis(0), standardized(&classes[0]), standardized(&classes[1])];
        let split = |first: Vec<usize>| {
            let second = (0..10).filter(|row| !first.contains(row)).collect_vec();
            naive_score([all.select(Axis(0), &first), all.select(Axis(0), &second)], &basis)
        };
        let scores = (0..10).combinations(5).map(split).collect_vec();
        let exact = scores.iter().filter(|&&score| score >= scores[0] - 1e-9).count() as f64 / 252.0;

        let (rows, mut null) = (basis.sample.rows().unwrap(), Null::default());
        assert_near(
            basis.score(rows, &rows.grouping.observed).overall.contrasts[0].peak.into(),
            scores[0],
            1e-4,
        );
        for draw in 0..DRAWS as u64 {
            null.add(0, basis.score(rows, &rows.grouping.relabel(&mut generator(seed, draw))));
        }
        let (_, tests) = Differences::test(&[Observed::new(&basis, false)], 2, 2, &null, 0.1);
        assert_eq!(tests.relabellings, Some(252));
        assert_near(tests.global_p, exact, 3.0 * (exact * (1.0 - exact) / DRAWS as f64).sqrt());
    }
}
