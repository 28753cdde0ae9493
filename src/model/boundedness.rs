//! Refuses problems whose objective falls for ever: the estimate can grow along any null vector
//! of a covariance that the penalty does not charge for.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Covariances, Model, ModelError, PairFactors};

pub fn check_bounded(covariances: &Covariances, model: &Model) -> Result<(), ModelError> {
    check_variances(covariances)?;
    let name = |class: usize| covariances.classes()[class].clone();
    if model.mu1 == 0.0 {
        let all = (0..covariances.variables().len()).collect_vec();
        let by_pair = || repeats_in_every_class(covariances, model, &all).then_some(0);
        if let Some(class) = singular_class(covariances, model, &all, model.mu2 > 0.0).or_else(by_pair) {
            return Err(ModelError::Unbounded { class: name(class) });
        }
    } else if model.penalize_diagonal {
        return Ok(());
    }
    let coupled = model.fuse_diagonal && model.mu2 > 0.0;
    for clique in free_cliques(&model.pair_factors) {
        if let Some(class) = singular_class(covariances, model, &clique, coupled) {
            let variable = covariances.variables()[clique[0]].clone();
            return Err(ModelError::UnboundedFreePairs { class: name(class), variable, size: clique.len() });
        }
    }
    Ok(())
}

fn check_variances(covariances: &Covariances) -> Result<(), ModelError> {
    for (index, class) in covariances.classes().iter().enumerate() {
        for (i, variable) in covariances.variables().iter().enumerate() {
            let variance = covariances.variance(index, i);
            if variance <= 0.0 {
                return Err(ModelError::ConstantVariable {
                    variable: variable.clone(),
                    class: class.clone(),
                });
            }
            if !(1e-100..=1e100).contains(&variance) {
                return Err(ModelError::ExtremeScale {
                    variable: variable.clone(),
                    class: class.clone(),
                    variance,
                });
            }
        }
    }
    Ok(())
}

/// A class with a null vector on `variables` that only the coupling could stop, and does not.
fn singular_class(
    covariances: &Covariances,
    model: &Model,
    variables: &[usize],
    coupled: bool,
) -> Option<usize> {
    let classes = covariances.classes().len();
    if coupled {
        (model.penalty.ignores_common_values() && covariances.is_singular(0..classes, variables)).then_some(0)
    } else {
        (0..classes).find(|&class| covariances.is_singular(class..class + 1, variables))
    }
}

/// Whether two variables have the correlation 1, or −1, in every class. A free diagonal then lets
/// their entry grow alike in all classes, although the null vectors differ.
fn repeats_in_every_class(covariances: &Covariances, model: &Model, all: &[usize]) -> bool {
    if model.fuse_diagonal || !model.penalty.ignores_common_values() {
        return false;
    }
    let perfect_pairs = |class| {
        let matrix = covariances.submatrix(class, all);
        let bound = |i, j| (1.0 - 1e-12) * f64::sqrt(matrix[(i, i)] * matrix[(j, j)]);
        let perfect = matrix.indexed_iter().filter(|&((i, j), value)| i < j && value.abs() >= bound(i, j));
        perfect.map(|(pair, &value)| (pair, value > 0.0)).collect::<BTreeSet<_>>()
    };
    let common = (0..covariances.classes().len()).map(perfect_pairs).reduce(|common, own| &common & &own);
    common.is_some_and(|common| !common.is_empty())
}

/// Sets of variables whose pairs all have the factor 0, one grown greedily from each variable
/// that no earlier set holds. Listing every such set would take exponential time.
fn free_cliques(factors: &PairFactors) -> Vec<Vec<usize>> {
    let mut neighbours = BTreeMap::<usize, BTreeSet<usize>>::new();
    for (pair, _) in factors.iter().filter(|&(_, factor)| factor == 0.0) {
        neighbours.entry(pair.row).or_default().insert(pair.col);
        neighbours.entry(pair.col).or_default().insert(pair.row);
    }
    let (mut cliques, mut covered) = (Vec::new(), BTreeSet::new());
    let best_linked = |variable: &&usize| Reverse(neighbours[variable].len());
    for &seed in neighbours.keys().sorted_by_key(best_linked) {
        if covered.contains(&seed) {
            continue;
        }
        let mut clique = vec![seed];
        for candidate in neighbours[&seed].iter().sorted_by_key(best_linked) {
            if clique.iter().all(|member| neighbours[candidate].contains(member)) {
                clique.push(*candidate);
            }
        }
        covered.extend(clique.iter().copied());
        cliques.push(clique);
    }
    cliques
}
