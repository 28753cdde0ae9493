//! Refuses problems whose objective falls for ever: the estimate can grow along any null vector
//! of a covariance that the penalty does not charge for.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::penalty::Strengths;
use super::{BlockEstimate, ClassMatrix, Covariances, EntryFactors, Model, ModelError, PairFactors, Problem};

pub fn check_bounded(covariances: &Covariances, model: &Model) -> Result<(), ModelError> {
    check_variances(covariances)?;
    let name = |class: usize| covariances.classes()[class].clone();
    let diagonal = |variable: usize| model.strengths(variable, variable);
    if model.mu1 == 0.0 {
        let allowed = allowed_clique(&model.pair_factors, covariances.variables().len());
        let unfused = allowed.iter().copied().filter(|&variable| diagonal(variable).coupling == 0.0);
        let by_pair = || repeats_in_every_class(covariances, model, &unfused.collect_vec()).then_some(0);
        if let Some(class) = singular_class(covariances, model, &allowed, model.mu2 > 0.0).or_else(by_pair) {
            return Err(ModelError::Unbounded { class: name(class) });
        }
    }
    let check = |is_free: &dyn Fn(EntryFactors) -> bool, coupled: bool| {
        for mut clique in free_cliques(&model.pair_factors, is_free) {
            clique.retain(|&variable| diagonal(variable).sparsity == 0.0);
            let coupled = coupled || clique.iter().any(|&variable| diagonal(variable).coupling > 0.0);
            if let Some(class) = singular_class(covariances, model, &clique, coupled) {
                let variable = covariances.variables()[clique[0]].clone();
                return Err(ModelError::UnboundedFreePairs {
                    class: name(class),
                    variable,
                    size: clique.len(),
                });
            }
        }
        Ok(())
    };
    check(&|factors| factors.mu1 == 0.0 && model.mu2 * factors.mu2 == 0.0, false)?;
    check(&|factors| factors.mu1 == 0.0, true)
}

/// Whether a graph is too dense for its rows cannot be told in general without solving, so an
/// `iterate` on some `variables` is watched for it. With a singular covariance, it counts as diverging
/// once the others leave less than the share `unexplained` of some variable's variance.
pub fn check_growth(
    problem: &Problem,
    variables: &[usize],
    iterate: &BlockEstimate,
    unexplained: f64,
) -> Result<(), ModelError> {
    let covariances = problem.covariances();
    for class in 0..problem.classes() {
        let precisions = variables.iter().zip(iterate.diagonal[class..].iter().step_by(problem.classes()));
        let grown = precisions
            .filter(|&(&i, theta)| unexplained * theta * covariances.variance(class, i) > 1.0)
            .map(|(&variable, _)| variable)
            .filter(|&variable| has_free_pair(problem, variable, variables))
            .collect_vec();
        if !grown.is_empty() && covariances.is_singular(class..class + 1, variables) {
            return Err(ModelError::Diverges {
                variable: covariances.variables()[grown[0]].clone(),
                class: covariances.classes()[class].clone(),
            });
        }
    }
    Ok(())
}

/// The problem on those of `variables` that have a free pair, if there are at most `most`. The estimate
/// can run off only among them, so the whole is unbounded exactly if this part is.
pub fn free_part(problem: &Problem, variables: &[usize], most: usize) -> Option<Problem> {
    let (covariances, model) = (problem.covariances(), problem.model());
    let kept = variables.iter().copied().filter(|&variable| has_free_pair(problem, variable, variables));
    let kept = Some(kept.take(most + 1).collect_vec()).filter(|kept| kept.len() <= most)?;
    let names = kept.iter().map(|&variable| covariances.variables()[variable].clone()).collect();
    let class = |(class, name)| {
        ClassMatrix::new(name, covariances.samples()[class], covariances.submatrix(class, &kept))
    };
    let mut part =
        Covariances::from_matrices(names, covariances.classes().iter().enumerate().map(class).collect())
            .ok()?;
    if covariances.presence().is_union() {
        part = part
            .with_own_variables(|class, place| covariances.presence().measures(class, kept[place]))
            .ok()?;
    }
    let mut factors = PairFactors::default();
    for (row, col) in (0..kept.len()).flat_map(|col| (0..=col).map(move |row| (row, col))) {
        if let Some(listed) = model.pair_factors.listed(kept[row], kept[col]) {
            factors.set_each(row, col, listed).ok()?;
        }
    }
    Problem::new(part, Model { pair_factors: factors.into(), refit: false, ..model.clone() }).ok()
}

fn has_free_pair(problem: &Problem, variable: usize, others: &[usize]) -> bool {
    others.iter().any(|&other| {
        let Strengths { sparsity, coupling } = problem.strengths(variable, other);
        variable != other
            && sparsity == 0.0
            && (coupling == 0.0 || problem.model().penalty.ignores_common_values())
    })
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
    if variables.is_empty() {
        None
    } else if coupled {
        (model.penalty.ignores_common_values() && covariances.is_singular(0..classes, variables)).then_some(0)
    } else {
        (0..classes).find(|&class| covariances.is_singular(class..class + 1, variables))
    }
}

/// Whether two variables have the correlation 1, or −1, in every class. A free diagonal then lets
/// their entry grow alike in all classes, although the null vectors differ.
fn repeats_in_every_class(covariances: &Covariances, model: &Model, all: &[usize]) -> bool {
    if all.is_empty() || !model.penalty.ignores_common_values() {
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

/// Variables among which no pair is forbidden, chosen greedily.
fn allowed_clique(factors: &PairFactors, variables: usize) -> Vec<usize> {
    let mut allowed = vec![true; variables];
    for (row, col, _) in factors.entries().filter(|(.., factors)| factors.forbids()) {
        allowed[col] &= !allowed[row];
    }
    allowed.into_iter().positions(|allowed| allowed).collect()
}

/// Sets of variables whose pairs are all free, one grown greedily from each variable
/// that no earlier set holds. Listing every such set would take exponential time.
fn free_cliques(factors: &PairFactors, is_free: &dyn Fn(EntryFactors) -> bool) -> Vec<Vec<usize>> {
    let mut neighbours = BTreeMap::<usize, BTreeSet<usize>>::new();
    for (row, col, _) in factors.entries().filter(|&(row, col, factors)| row != col && is_free(factors)) {
        neighbours.entry(row).or_default().insert(col);
        neighbours.entry(col).or_default().insert(row);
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
