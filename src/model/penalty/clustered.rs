//! μ₁‖x‖₁ + μ₂ Σ_{k<l} |xₖ − xₗ|.

use super::{Strengths, Term, larger, smaller, soft_threshold};

fn sort_falling(values: &mut [f64]) {
    values.sort_unstable_by(|a, b| b.total_cmp(a));
}

pub fn coupling(values: &mut [f64]) -> f64 {
    sort_falling(values);
    // Gaps rather than slopes, so that tied values give exactly zero.
    let classes = values.len();
    values
        .windows(2)
        .zip(1..)
        .map(|(next, above)| (next[0] - next[1]) * (above * (classes - above)) as f64)
        .sum()
}

/// The paper's rule bounds the sum over every subset of classes. Among subsets of one size,
/// the largest values or the smallest are the worst.
pub fn is_zero(values: &mut [f64], strengths: Strengths) -> bool {
    sort_falling(values);
    let classes = values.len();
    let (mut top, mut bottom) = (0.0, 0.0);
    (1..=classes).all(|count| {
        top += values[count - 1];
        bottom += values[classes - count];
        top.max(-bottom)
            <= count as f64 * (strengths.sparsity + (classes - count) as f64 * strengths.coupling)
    })
}

/// Minimises the terms plus the penalty, and may reorder them.
///
/// The classes above any level are the set that gains most by rising from it, and that set is
/// the top of a sort by pull. The first cuts are at zero; each side is then cut at its mean,
/// again and again, until no set gains.
pub fn minimise(terms: &mut [Term], strengths: Strengths) {
    let Strengths { sparsity, coupling } = strengths;
    let classes = terms.len();
    let (pull, stiffness) = totals(terms);
    let held = larger(-sparsity, smaller(pull / classes as f64, sparsity));
    let level = soft_threshold(pull / classes as f64, sparsity) * classes as f64 / stiffness;
    if holds_together(terms, -held, level, coupling) {
        return terms.iter_mut().for_each(|term| term.value = level);
    }
    terms.iter_mut().for_each(|term| term.value = term.pull - sparsity);
    let positive = gather_leaving(terms, classes, coupling);
    let (above, rest) = terms.split_at_mut(positive);
    rest.iter_mut().for_each(|term| term.value = -term.pull - sparsity);
    let negative = gather_leaving(rest, classes, coupling);
    let (below, zeros) = rest.split_at_mut(negative);
    zeros.iter_mut().for_each(|term| term.value = 0.0);
    settle(above, -sparsity - coupling * (classes - positive) as f64, coupling);
    settle(below, sparsity + coupling * (classes - negative) as f64, coupling);
}

/// Moves to the front the terms that gain most by leaving a group of `size` together, given the
/// force on each in `value`, and returns how many they are.
#[inline(always)]
fn gather_leaving(terms: &mut [Term], size: usize, coupling: f64) -> usize {
    const FEW: usize = 32;
    if terms.iter().fold(true, |none, term| none & (term.value <= 0.0)) {
        return 0;
    }
    if terms.len() > FEW {
        terms.sort_unstable_by(|a, b| b.value.total_cmp(&a.value));
        return best_cut(terms.iter().map(|term| term.value), size, coupling);
    }
    // No branch here depends on the data: mispredictions would cost more than the work.
    let mut ranked = [0.0; FEW];
    for (filled, term) in terms.iter().enumerate() {
        let mut sinking = term.value;
        for held in &mut ranked[..filled] {
            (*held, sinking) = (larger(*held, sinking), smaller(*held, sinking));
        }
        ranked[filled] = sinking;
    }
    let leaving = best_cut(ranked[..terms.len()].iter().copied(), size, coupling);
    if leaving == 0 || leaving == terms.len() {
        return leaving;
    }
    let mut front = 0;
    for place in 0..terms.len() {
        let leaves = terms[place].value >= ranked[leaving - 1];
        terms.swap(front, place);
        front += usize::from(leaves);
    }
    front
}

/// How many of the `forces`, in falling order, gain most by leaving a group of `size`.
#[inline(always)]
fn best_cut(forces: impl Iterator<Item = f64>, size: usize, coupling: f64) -> usize {
    let (mut total, mut best_gain, mut best) = (0.0, 0.0, 0);
    for (force, count) in forces.zip(1..) {
        total += force;
        let gain = total - coupling * f64::from((count * (size - count)) as u32);
        best = std::hint::select_unpredictable(gain > best_gain, count, best);
        best_gain = larger(gain, best_gain);
    }
    best
}

/// Finds the values of a group that everything else pulls with the same `outside` force each.
#[inline(always)]
fn settle(group: &mut [Term], outside: f64, coupling: f64) {
    match group {
        [] => {}
        [term] => term.value = (term.pull + outside) / term.stiffness,
        _ => settle_several(group, outside, coupling),
    }
}

#[inline(always)]
fn totals(group: &[Term]) -> (f64, f64) {
    group.iter().fold((0.0, 0.0), |(pull, stiffness), term| (pull + term.pull, stiffness + term.stiffness))
}

/// Puts in `value` the force on each term at a `level` where they balance, and says whether all
/// are so weak that no set can gain by leaving.
#[inline(always)]
fn holds_together(group: &mut [Term], outside: f64, level: f64, coupling: f64) -> bool {
    let mut largest = 0.0;
    for term in &mut *group {
        term.value = term.pull + outside - term.stiffness * level;
        largest = larger(largest, term.value.abs());
    }
    largest <= 0.5 * group.len() as f64 * coupling
}

fn settle_several(group: &mut [Term], outside: f64, coupling: f64) {
    let (size, (pull, stiffness)) = (group.len(), totals(group));
    let level = (pull + size as f64 * outside) / stiffness;
    let rising = if holds_together(group, outside, level, coupling) {
        0
    } else {
        gather_leaving(group, size, coupling)
    };
    if rising == 0 || rising == size {
        return group.iter_mut().for_each(|term| term.value = level);
    }
    let (above, below) = group.split_at_mut(rising);
    settle(above, outside - coupling * below.len() as f64, coupling);
    settle(below, outside + coupling * above.len() as f64, coupling);
}
