//! An inference's findings in the file.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::estimate::{restore_pairs, restore_presence, store_presence};
use super::packed::Packed;
use super::text::{line_each, one_line};
use super::{Checked, Shape, check};
use crate::analysis::{self, Link, Significance, TestedPair};
use crate::model::Pair;

stored_struct!(Comparison for analysis::Comparison { first: usize, second: usize, p: f64, adjusted_p: f64 });

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
enum Sampling {
    Gaussian,
    Rows { autocorrelation: f64 },
    Units { count: usize, fewest: usize, paired: bool },
    Blocks { rows: usize, fewest: usize, spill: f64 },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Tests {
    global_p: f64,
    #[serde(serialize_with = "line_each")]
    comparisons: Vec<Comparison>,
    overall_strength_p: f64,
    #[serde(serialize_with = "one_line")]
    detectable: Vec<f64>,
    #[serde(serialize_with = "one_line")]
    relabellings: Option<usize>,
    /// Each variable's p and q.
    strengths: Packed<f64>,
    /// Each pair's p and q.
    differences: Packed<f64>,
    /// A pair's place in `pairs` and two classes that differ in it, for each such case.
    unequal: Packed<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Findings {
    #[serde(serialize_with = "one_line")]
    sampling: Sampling,
    pairs: Packed<u32>,
    /// For each pair and class: the partial correlation, the two ends of its interval, and q.
    links: Packed<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    tests: Option<Tests>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unmeasured: Vec<Packed<u32>>,
}

impl Findings {
    pub fn store(findings: &analysis::Findings) -> Self {
        let pairs = &findings.pairs;
        let links = pairs.iter().flat_map(|tested| &tested.classes);
        let unequal = pairs.iter().enumerate().flat_map(|(place, tested)| {
            tested.unequal.iter().flat_map(move |&(one, other)| [place, one, other])
        });
        Self {
            sampling: match findings.sampling {
                analysis::Sampling::Gaussian => Sampling::Gaussian,
                analysis::Sampling::Rows { autocorrelation } => Sampling::Rows { autocorrelation },
                analysis::Sampling::Units { count, fewest, paired } => {
                    Sampling::Units { count, fewest, paired }
                }
                analysis::Sampling::Blocks { rows, fewest, spill } => {
                    Sampling::Blocks { rows, fewest, spill }
                }
            },
            pairs: Packed::of_indices(pairs.iter().flat_map(|tested| [tested.pair.row, tested.pair.col])),
            links: Packed(
                links.flat_map(|link| [link.partial_correlation, link.low, link.high, link.q]).collect(),
            ),
            unmeasured: store_presence(&findings.presence, findings.classes.len()),
            tests: findings.tests.as_ref().map(|tests| Tests {
                global_p: tests.global_p,
                comparisons: tests.comparisons.iter().copied().map(Into::into).collect(),
                overall_strength_p: tests.overall_strength_p,
                detectable: tests.detectable.clone(),
                relabellings: tests.relabellings,
                strengths: pack(tests.strengths.iter().copied()),
                differences: pack(pairs.iter().filter_map(|tested| tested.difference)),
                unequal: Packed::of_indices(unequal),
            }),
        }
    }

    pub fn restore(
        self,
        inference: &analysis::Inference,
        shape: Shape,
        variables: &[String],
    ) -> Checked<analysis::Findings> {
        let (pairs, classes, plan) =
            (restore_pairs(&self.pairs, shape)?, shape.classes.len(), inference.plan);
        check(pairs.is_sorted(), || "pairs: they must be in order".into())?;
        let presence = restore_presence(&self.unmeasured, shape)?;
        let is_sound = |(link, (pair, class)): (&[f64; 4], (&Pair, usize))| match presence
            .has_pair(class, pair.row, pair.col)
        {
            true => link.iter().all(|value| value.abs() <= 1.0),
            false => link[..3].iter().all(|value| value.is_nan()) && link[3] == 1.0,
        };
        check(
            self.links.0.len() == 4 * classes * pairs.len()
                && self
                    .links
                    .0
                    .as_chunks()
                    .0
                    .iter()
                    .zip(pairs.iter().cartesian_product(0..classes))
                    .all(is_sound),
            || "links: each pair and class must have four numbers between -1 and 1".into(),
        )?;
        check(self.tests.is_some() == (classes > 1), || {
            "tests: two classes or more have them, and one has none".into()
        })?;
        let link = |&[partial_correlation, low, high, q]: &[f64; 4]| Link {
            partial_correlation,
            low,
            high,
            q,
            is_edge: q <= plan.edge_fdr,
        };
        let links = self.links.0.as_chunks().0.chunks(classes).map(|links| links.iter().map(link).collect());
        let untested = |(pair, classes)| TestedPair { pair, classes, difference: None, unequal: Vec::new() };
        let mut pairs = pairs.into_iter().zip(links).map(untested).collect_vec();
        Ok(analysis::Findings {
            classes: shape.classes.to_vec(),
            samples: shape.samples.to_vec(),
            variables: variables.to_vec(),
            presence,
            fdr: plan.fdr,
            edge_fdr: plan.edge_fdr,
            permutations: inference.permutations,
            sampling: match self.sampling {
                Sampling::Gaussian => analysis::Sampling::Gaussian,
                Sampling::Rows { autocorrelation } => analysis::Sampling::Rows { autocorrelation },
                Sampling::Units { count, fewest, paired } => {
                    analysis::Sampling::Units { count, fewest, paired }
                }
                Sampling::Blocks { rows, fewest, spill } => {
                    analysis::Sampling::Blocks { rows, fewest, spill }
                }
            },
            tests: self.tests.map(|tests| tests.restore(&mut pairs, shape)).transpose()?,
            pairs,
        })
    }
}

impl Tests {
    /// Also gives the pairs their tests.
    fn restore(self, pairs: &mut [TestedPair], shape: Shape) -> Checked<analysis::NetworkTests> {
        let classes = shape.classes.len();
        for (test, tested) in
            unpack("differences", &self.differences, pairs.len())?.into_iter().zip(&mut *pairs)
        {
            tested.difference = Some(test);
        }
        for (place, one, other) in self.unequal.indices().tuples() {
            check(place < pairs.len() && one < other && other < classes, || {
                "unequal: there is no such pair or class".into()
            })?;
            pairs[place].unequal.push((one, other));
        }
        check(
            self.comparisons.iter().map(|two| (two.first, two.second)).eq((0..classes).tuple_combinations()),
            || "comparisons: there must be one for each two classes, in order".into(),
        )?;
        check([0, classes].contains(&self.detectable.len()), || {
            "detectable: there must be one for each class, or none".into()
        })?;
        let of_comparisons = self.comparisons.iter().flat_map(|two| [two.p, two.adjusted_p]);
        check(of_comparisons.chain([self.global_p, self.overall_strength_p]).all(is_share), || {
            "tests: a p-value must be between 0 and 1".into()
        })?;
        Ok(analysis::NetworkTests {
            global_p: self.global_p,
            comparisons: self.comparisons.into_iter().map(Into::into).collect(),
            overall_strength_p: self.overall_strength_p,
            strengths: unpack("strengths", &self.strengths, shape.variables)?,
            detectable: self.detectable,
            relabellings: self.relabellings,
        })
    }
}

fn is_share(value: f64) -> bool {
    (0.0..=1.0).contains(&value)
}

fn pack(tests: impl Iterator<Item = Significance>) -> Packed<f64> {
    Packed(tests.flat_map(|test| [test.p, test.q]).collect())
}

fn unpack(part: &str, packed: &Packed<f64>, count: usize) -> Checked<Vec<Significance>> {
    check(packed.0.len() == 2 * count && packed.0.iter().copied().all(is_share), || {
        format!("{part}: there must be {count} p-values and q-values, each between 0 and 1")
    })?;
    Ok(packed.0.iter().tuples().map(|(&p, &q)| Significance { p, q }).collect())
}
