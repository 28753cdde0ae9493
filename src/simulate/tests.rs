use ndarray::Array2;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::Rng;

use super::*;
use crate::fit::{Settings, fit};
use crate::linalg::symmetric_eigen;
use crate::model::{Model, Problem, screen};

fn design(network: Network, variables: usize) -> Design {
    Design { network, variables, samples: Some(2), ..Design::default() }
}

fn common_degrees(network: Network, variables: usize) -> Vec<usize> {
    let common = Precision::common(network, variables, &mut generator(1, 0, 0));
    let mut degrees = vec![0; variables];
    for pair in common.links.keys() {
        degrees[pair.row] += 1;
        degrees[pair.col] += 1;
    }
    degrees
}

fn norm(matrix: &Array2<f64>) -> f64 {
    matrix.iter().map(|value| value * value).sum::<f64>().sqrt()
}

#[test]
fn the_chain_has_the_exponential_covariance() {
    let plain = Design { ratio: 0.0, ..design(Network::Chain, 12) };
    let covariance = inverse_spd(&simulate(&plain).unwrap().truth.to_dense(0)).unwrap();
    let positions: Vec<f64> = covariance.row(0).iter().map(|value| -2.0 * value.ln()).collect();
    assert!(positions.windows(2).all(|two| (0.5..=1.0).contains(&(two[1] - two[0]))));
    for ((row, col), value) in covariance.indexed_iter() {
        let expected = (-(positions[row] - positions[col]).abs() / 2.0).exp();
        assert!((value - expected).abs() < 1e-12);
    }
}

#[test]
fn nearest_neighbour_links_are_those_of_a_full_sort() {
    let mut rng = generator(1, 0, 0);
    let points: Vec<[f64; 2]> = (0..40).map(|_| rng.random()).collect();
    let distance = |a: usize, b: usize| (points[a][0] - points[b][0]).hypot(points[a][1] - points[b][1]);
    // The point itself is one of those that are closer.
    let is_near = |a, b| (0..40).filter(|&c| distance(a, c) < distance(a, b)).count() <= 5;
    let common = Precision::common(Network::NearestNeighbour, 40, &mut generator(1, 0, 0));
    for col in 0..40 {
        for row in 0..col {
            let linked = common.links.contains_key(&Pair { row, col });
            assert_eq!(linked, is_near(row, col) || is_near(col, row));
        }
    }
}

#[test]
fn scale_free_degrees_follow_preferential_attachment() {
    let degrees = common_degrees(Network::ScaleFree, 5000);
    // The share of degree d tends to 4 / (d (d + 1) (d + 2)); uniform attachment would give 2^−d.
    for (degree, expected) in [(1, 2.0 / 3.0), (2, 1.0 / 6.0), (3, 1.0 / 15.0)] {
        let share = degrees.iter().filter(|&&found| found == degree).count() as f64 / 5000.0;
        assert!((share - expected).abs() < 0.02, "degree {degree}: {share}");
    }
}

#[test]
fn sample_covariances_approach_the_truth() {
    for &network in Network::ALL {
        let errors = [100, 10_000].map(|samples| {
            let design = Design { classes: 2, blocks: 2, samples: Some(samples), ..design(network, 16) };
            let simulation = simulate(&design).unwrap();
            let covariances = simulation.covariances().unwrap();
            let all = Vec::from_iter(0..16);
            let error = |class| {
                let truth = inverse_spd(&simulation.truth.to_dense(class)).unwrap();
                norm(&(covariances.submatrix(class, &all) - &truth)) / norm(&truth)
            };
            error(0).max(error(1))
        });
        // A hundred times the samples should leave a tenth of the error.
        assert!(errors[1] < 0.05 && errors[1] < errors[0] / 6.0, "{network}: {errors:?}");
    }
}

#[test]
fn screening_finds_the_planted_blocks() {
    for &network in Network::ALL {
        let design = Design { blocks: 3, samples: Some(10_000), ..design(network, 20) };
        let simulation = simulate(&design).unwrap();
        let covariances = simulation.covariances().unwrap();
        // Between blocks a covariance is noise, with a standard deviation of at most variance / √N.
        let variance = (0..20).map(|variable| covariances.variance(0, variable)).fold(0.0, f64::max);
        let problem = Problem::new(covariances, Model::new(0.04 * variance, 0.001)).unwrap();
        assert_eq!(screen(&problem).blocks(), simulation.truth.partition().blocks(), "{network}");
    }
}

#[test]
fn joint_estimation_beats_separate_fits_of_alike_classes_with_few_samples() {
    for &network in Network::ALL {
        let design = Design { classes: 5, samples: Some(25), ratio: 0.1, ..design(network, 15) };
        let simulation = simulate(&design).unwrap();
        let covariances = simulation.covariances().unwrap();
        let variance = (0..15).map(|variable| covariances.variance(0, variable)).sum::<f64>() / 15.0;
        // Each side gets its best μ₁, judged against the truth.
        let [separate, joint] = [0.0, 0.08].map(|mu2| {
            let recoveries = [0.025, 0.05, 0.1, 0.2, 0.4, 0.8].map(|mu1| {
                let model = Model::new(mu1 * variance, mu2 * variance);
                let problem = Problem::new(covariances.clone(), model).unwrap();
                Recovery::measure(&fit(&problem, &Settings::default()).unwrap().estimate, &simulation.truth)
            });
            let losses = recoveries.iter().map(|recovery| recovery.kullback_leibler.unwrap());
            let scores = recoveries.iter().map(|recovery| recovery.edges.f1.unwrap());
            (losses.fold(f64::INFINITY, f64::min), scores.fold(0.0, f64::max))
        });
        assert!(joint.0 < 0.85 * separate.0, "{network}: {joint:?} against {separate:?}");
        assert!(joint.1 > separate.1, "{network}: {joint:?} against {separate:?}");
    }
}

#[test]
fn the_seed_decides_everything_and_more_classes_or_samples_keep_the_truth() {
    let base = design(Network::ScaleFree, 15);
    let first = simulate(&base).unwrap();
    assert_eq!(first.samples, simulate(&base).unwrap().samples);
    let reseeded = simulate(&Design { seed: 2, ..base.clone() }).unwrap();
    assert_ne!(first.truth.to_dense(0), reseeded.truth.to_dense(0));
    let larger = Design { classes: 5, samples: Some(9), ..base };
    assert_eq!(first.truth.to_dense(2), simulate(&larger).unwrap().truth.to_dense(2));
}

#[test]
fn impossible_designs_are_refused_with_the_way_out() {
    let message = |change: fn(&mut Design)| {
        let mut design = Design::default();
        change(&mut design);
        simulate(&design).unwrap_err().to_string()
    };
    assert!(message(|design| design.variables = 1).contains("at least 2"));
    assert!(message(|design| design.classes = 0).contains("classes"));
    assert!(message(|design| design.blocks = 0).contains("blocks"));
    assert!(message(|design| design.blocks = 101).contains("at most 100 blocks"));
    assert!(message(|design| design.samples = Some(1)).contains("samples"));
    assert!(message(|design| design.ratio = f64::NAN).contains("ratio"));
    assert!(message(|design| design.variables = 25_000).contains("at least 3 blocks"));
    assert!(message(|design| design.samples = Some(usize::MAX)).contains("at most 1666666 samples"));
    assert!(message(|design| design.classes = 1001).contains("at most 1000"));
    let crowded = |design: &mut Design| {
        *design = Design { variables: 5000, classes: 1000, samples: Some(2), ..Design::default() }
    };
    assert!(message(crowded).contains("memory"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn every_class_adds_its_share_of_links_and_stays_positive_definite(
        network in prop::sample::select(Network::ALL),
        size in 1usize..16,
        ratio in prop_oneof![0.0..2.0, Just(1e300)],
        seed in any::<u64>(),
    ) {
        let mut rng = generator(seed, 0, 0);
        let common = Precision::common(network, size, &mut rng);
        let class = common.with_own_links(ratio, &mut rng);
        let links = common.links.len() as f64;
        let expected = (links + (ratio * links).round()).min((size * (size - 1) / 2) as f64);
        prop_assert_eq!(class.links.len(), expected as usize);
        for (pair, weight) in &class.links {
            match common.links.get(pair) {
                Some(shared) => prop_assert_eq!(weight, shared),
                None => prop_assert!((0.5..=1.0).contains(&weight.abs())),
            }
        }
        let floor = if network == Network::Chain { 0.125f64.tanh() } else { 0.25 };
        prop_assert!(symmetric_eigen(&class.to_dense()).unwrap().values[0] >= floor - 1e-12);
    }

    #[test]
    fn blocks_cover_the_variables_in_near_equal_runs(variables in 2usize..60, blocks in 1usize..60) {
        let design = Design { variables, blocks: blocks.min(variables), ..Design::default() };
        let ranges: Vec<_> = design.block_ranges().collect();
        prop_assert!(ranges[0].len() - ranges[ranges.len() - 1].len() <= 1);
        prop_assert!(ranges.into_iter().flatten().eq(0..variables));
    }
}

#[test]
fn hidden_factors_add_a_covariance_of_their_rank_and_leave_the_truth() {
    let plain = Design { variables: 12, samples: Some(200), ..Design::default() };
    let [without, with] = [0, 2].map(|hidden| simulate(&Design { hidden, ..plain.clone() }).unwrap());
    assert_eq!(with.truth, without.truth);
    let added = &with.samples[1] - &without.samples[1];
    let spectrum = crate::linalg::symmetric_eigen(&added.t().dot(&added)).unwrap().values;
    assert!(spectrum[9] < 1e-6 && spectrum[10] > 100.0, "{spectrum}");
}
