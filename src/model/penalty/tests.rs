use itertools::Itertools;
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::linalg::Stack;
use crate::model::testing::{normal, seeded};

/// min ½ Σ (rₖzₖ − vₖ)² + φ(z) for one pair.
#[derive(Clone, Debug)]
struct Case {
    kind: PenaltyKind,
    strengths: Strengths,
    input: Vec<f64>,
    scales: Option<Vec<f32>>,
}

impl Case {
    fn random(random: &mut ChaCha8Rng, kind: PenaltyKind, classes: usize, scaled: bool) -> Self {
        let mut strength = |size: f64| {
            if random.random_bool(0.1) { 0.0 } else { size * random.random::<f64>() }
        };
        let reach = if kind == PenaltyKind::Clustered { 2.0 / classes as f64 } else { 2.0 };
        let strengths = Strengths { sparsity: strength(1.0), coupling: strength(reach) };
        let input = (0..classes).map(|_| normal(random)).collect();
        Self {
            kind,
            strengths,
            input,
            scales: scaled.then(|| (0..classes).map(|_| random.random_range(0.4..2.5)).collect()),
        }
    }

    fn scale(&self, class: usize) -> f64 {
        self.scales.as_ref().map_or(1.0, |scales| scales[class].into())
    }

    fn penalty(&self) -> Penalty {
        Penalty::new(self.kind, Layout::new(self.input.len(), 1), [self.strengths].into_iter())
    }

    fn packed(&self, values: &[f64]) -> Stack {
        Stack::diagonal(Layout::new(self.input.len(), 1), |class, _| values[class])
    }

    fn unpacked(&self, stack: &Stack) -> Vec<f64> {
        (0..self.input.len()).map(|class| stack.get(class, 0, 0)).collect()
    }

    fn prox(&self) -> Vec<f64> {
        self.prox_over(&self.input)
    }

    /// The prox, written where `stale` stood.
    fn prox_over(&self, stale: &[f64]) -> Vec<f64> {
        let (input, mut output) = (self.packed(&self.input), self.packed(stale));
        if self.scales.is_some() {
            let scales =
                (0..input.len()).map(|place| self.scale(place / input.layout().width) as f32).collect_vec();
            self.penalty().scaled_prox(0, 1.0, &scales, &input, &mut output);
        } else {
            self.penalty().prox(0, 1.0, &input, &mut output);
        }
        self.unpacked(&output)
    }

    /// The pairs of classes whose difference is charged.
    fn links(&self) -> Vec<(usize, usize)> {
        match self.kind {
            PenaltyKind::Clustered => (0..self.input.len()).tuple_combinations().collect(),
            PenaltyKind::Sequential => (0..self.input.len()).tuple_windows().collect(),
            PenaltyKind::Group => Vec::new(),
        }
    }

    fn charge(&self, values: &[f64]) -> f64 {
        let length = if self.kind == PenaltyKind::Group {
            values.iter().map(|x| x * x).sum::<f64>().sqrt()
        } else {
            0.0
        };
        let differences: f64 = self.links().iter().map(|&(k, l)| (values[k] - values[l]).abs()).sum();
        self.strengths.sparsity * values.iter().map(|x| x.abs()).sum::<f64>()
            + self.strengths.coupling * (differences + length)
    }

    fn objective(&self, values: &[f64]) -> f64 {
        self.charge(values)
            + (0..values.len())
                .map(|k| 0.5 * (self.scale(k) * values[k] - self.input[k]).powi(2))
                .sum::<f64>()
    }

    /// Tries every way to order the classes and zero, ties included. Given the order, the
    /// penalty is linear and each tied group has a closed form.
    fn by_enumeration(&self) -> Vec<f64> {
        let (classes, links) = (self.input.len(), self.links());
        let candidate = |ranks: Vec<i32>| {
            let mut pulls = (0..classes)
                .map(|k| {
                    self.scale(k) * self.input[k] - self.strengths.sparsity * f64::from(ranks[k].signum())
                })
                .collect_vec();
            for &(k, l) in &links {
                let force = self.strengths.coupling * f64::from((ranks[k] - ranks[l]).signum());
                (pulls[k], pulls[l]) = (pulls[k] - force, pulls[l] + force);
            }
            let level = |rank: i32| {
                let group = (0..classes).filter(|&k| ranks[k] == rank);
                group.clone().map(|k| pulls[k]).sum::<f64>()
                    / group.map(|k| self.scale(k).powi(2)).sum::<f64>()
            };
            let values = ranks.iter().map(|&rank| if rank == 0 { 0.0 } else { level(rank) }).collect_vec();
            (self.objective(&values), values)
        };
        let orders =
            std::iter::repeat_n(-(classes as i32)..=classes as i32, classes).multi_cartesian_product();
        orders.map(candidate).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
    }

    /// Coordinate ascent on the dual, with one bounded force for each term of the penalty.
    fn by_dual_ascent(&self) -> Vec<f64> {
        let (classes, links, Strengths { sparsity, coupling }) =
            (self.input.len(), self.links(), self.strengths);
        let softness = (0..classes).map(|k| self.scale(k).powi(-2)).collect_vec();
        let mut values = (0..classes).map(|k| self.input[k] / self.scale(k)).collect_vec();
        let (mut own, mut between, mut joint) =
            (vec![0.0; classes], vec![0.0; links.len()], vec![0.0; classes]);
        for _ in 0..100_000 {
            let mut largest_change: f64 = 0.0;
            let mut shift = |force: &mut f64, to: f64| {
                let change = to - std::mem::replace(force, to);
                largest_change = largest_change.max(change.abs());
                change
            };
            for k in 0..classes {
                let to = (own[k] + values[k] / softness[k]).clamp(-sparsity, sparsity);
                values[k] -= softness[k] * shift(&mut own[k], to);
            }
            for (force, &(k, l)) in between.iter_mut().zip(&links) {
                let change = shift(
                    force,
                    (*force + (values[k] - values[l]) / (softness[k] + softness[l]))
                        .clamp(-coupling, coupling),
                );
                (values[k], values[l]) = (values[k] - softness[k] * change, values[l] + softness[l] * change);
            }
            if self.kind == PenaltyKind::Group {
                let step = softness.iter().copied().fold(0.0, f64::max).recip();
                let wanted = (0..classes).map(|k| joint[k] + step * values[k]).collect_vec();
                let kept = (coupling / wanted.iter().map(|x| x * x).sum::<f64>().sqrt()).min(1.0);
                (0..classes).for_each(|k| values[k] -= softness[k] * shift(&mut joint[k], kept * wanted[k]));
            }
            if largest_change < 1e-13 {
                break;
            }
        }
        values
    }
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64, case: &Case) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance),
        "{found:?} is not {expected:?} for {case:?}"
    );
}

fn cases(seed: u64, sizes: &[usize], repeats: usize) -> Vec<Case> {
    let mut random = seeded(seed);
    let shapes = itertools::iproduct!(PenaltyKind::ALL, sizes, [false, true], 0..repeats);
    shapes.map(|(&kind, &classes, scaled, _)| Case::random(&mut random, kind, classes, scaled)).collect()
}

#[test]
fn fusing_proxes_match_enumeration_with_the_same_exact_zeros_and_ties() {
    for case in cases(1, &[1, 2, 3, 4], 12).iter().filter(|case| case.kind != PenaltyKind::Group) {
        let (found, expected) = (case.prox(), case.by_enumeration());
        assert_near(&found, &expected, 1e-7, case);
        assert!(found.iter().zip(&expected).all(|(&a, &b)| (a == 0.0) == (b.abs() < 1e-12)), "{case:?}");
        assert!(
            case.links()
                .iter()
                .all(|&(k, l)| (found[k] == found[l]) == ((expected[k] - expected[l]).abs() < 1e-12)),
            "{case:?}"
        );
    }
}

#[test]
fn proxes_match_dual_ascent_from_1_to_100_classes() {
    for case in cases(2, &[1, 2, 5, 8, 20], 15).into_iter().chain(cases(3, &[32, 33, 100], 2)) {
        assert_near(&case.prox(), &case.by_dual_ascent(), 1e-8, &case);
    }
}

#[test]
fn a_prox_does_not_depend_on_what_its_output_held() {
    let mut random = seeded(9);
    for case in cases(9, &[2, 3, 5, 20], 10) {
        let answer = case.by_dual_ascent();
        let spoilers: [fn(f64, f64) -> f64; 5] = [
            |_, _| 0.0,
            |value, _| -value,
            |value, noise| value + 1e-3 * noise,
            |value, noise| (value + 0.2 * noise).round(),
            |value, noise| if noise > 0.5 { f64::NAN } else { value },
        ];
        assert_near(&case.prox_over(&case.prox()), &answer, 1e-8, &case);
        for spoil in spoilers {
            let stale = answer.iter().map(|&value| spoil(value, normal(&mut random))).collect_vec();
            assert_near(&case.prox_over(&stale), &answer, 1e-8, &case);
        }
    }
}

#[test]
fn equal_inputs_come_out_equal() {
    for mut case in cases(4, &[6, 40], 5).into_iter().filter(|case| case.scales.is_none()) {
        case.input.iter_mut().for_each(|value| *value = value.round());
        let found = case.prox();
        assert_near(&found, &case.by_dual_ascent(), 1e-8, &case);
        let twins = case.links().into_iter().filter(|&(k, l)| case.input[k] == case.input[l]);
        assert!(
            case.kind == PenaltyKind::Sequential
                || case.strengths.coupling == 0.0
                || twins.into_iter().all(|(k, l)| found[k] == found[l])
        );
    }
}

#[test]
fn values_match_the_definition() {
    for case in cases(5, &[1, 2, 7, 100], 3) {
        let expected = case.charge(&case.input);
        assert!((case.penalty().value(0, &case.packed(&case.input)) - expected).abs() <= 1e-12 * expected);
    }
}

#[test]
fn jacobians_match_finite_differences() {
    let mut random = seeded(6);
    for case in cases(7, &[1, 2, 5, 12, 100], 20).into_iter().filter(|case| case.scales.is_none()) {
        let direction = case.input.iter().map(|_| normal(&mut random)).collect_vec();
        let moved = |by: f64| {
            Case {
                input: case.input.iter().zip(&direction).map(|(v, d)| v + by * d).collect(),
                ..case.clone()
            }
            .prox()
        };
        let expected =
            moved(1e-8).iter().zip(moved(-1e-8)).map(|(ahead, behind)| (ahead - behind) / 2e-8).collect_vec();

        let (penalty, result) = (case.penalty(), case.packed(&case.prox()));
        let mut jacobian = Jacobian::new(result.layout());
        jacobian.update(&penalty, 1.0, &result);
        let (jacobian, packed) = (jacobian.tile(&penalty, &result, 0), case.packed(&direction));
        let (mut product, mut solved) = (Stack::zeros(result.layout()), Stack::zeros(result.layout()));
        jacobian.add_product(1.0, &packed, &mut product);
        assert_near(&case.unpacked(&product), &expected, 1e-5, &case);

        let diagonal = packed.iter().map(|_| normal(&mut random).exp() as f32).collect_vec();
        itertools::izip!(product.iter_mut(), packed.iter(), &diagonal)
            .for_each(|(y, x, &d)| *y = 9.0 * *y + f64::from(d) * x);
        jacobian.solve_shifted(&diagonal, 9.0, &product, &mut solved);
        assert_near(&case.unpacked(&solved), &direction, 1e-12, &case);
    }
}

#[test]
fn zero_tests_match_all_subsets_and_the_prox() {
    let mut verdicts = Vec::new();
    for mut case in cases(8, &[1, 2, 3, 6, 9], 40).into_iter().filter(|case| case.scales.is_none()) {
        case.input.iter_mut().for_each(|value| *value *= 0.6);
        let classes = case.input.len();
        let found = case.kind.is_zero(&mut case.input.clone(), case.strengths);
        assert_eq!(found, case.prox().iter().all(|&value| value == 0.0), "{case:?}");
        assert_eq!(found, case.by_dual_ascent().iter().all(|value| value.abs() < 1e-9), "{case:?}");
        if case.kind != PenaltyKind::Group {
            let held = (1..1_u32 << classes).all(|subset| {
                let members = (0..classes).map(|k| f64::from(subset >> k & 1)).collect_vec();
                members.iter().zip(&case.input).map(|(member, value)| member * value).sum::<f64>().abs()
                    <= case.charge(&members)
            });
            assert_eq!(found, held, "{case:?}");
        }
        verdicts.push(found);
    }
    let zeros = verdicts.iter().filter(|&&zero| zero).count();
    assert!(zeros > 100 && verdicts.len() - zeros > 100, "both verdicts must be common");
}
