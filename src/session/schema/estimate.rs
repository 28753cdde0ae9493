//! Sparse estimates in the file.

use itertools::Itertools;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

use super::packed::Packed;
use super::{Checked, Shape, Within, check};
use crate::model::{self, Pair, Partition, Presence};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Estimate {
    /// The block of each variable.
    blocks: Packed<u32>,
    diagonal: Packed<f64>,
    pairs: Packed<u32>,
    values: Packed<f64>,
    /// For each class, its variables' rows of loadings one after another. Empty without hidden factors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    loadings: Vec<Packed<f64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unmeasured: Vec<Packed<u32>>,
}

impl Estimate {
    pub fn store(estimate: &model::Estimate) -> Self {
        let variables = || 0..estimate.variables();
        let with_factors = if estimate.ranks().any(|rank| rank > 0) { estimate.classes() } else { 0 };
        Self {
            blocks: Packed::of_indices(variables().map(|variable| estimate.partition().block_of(variable))),
            loadings: (0..with_factors)
                .map(|class| Packed(estimate.loadings(class).iter().copied().collect()))
                .collect(),
            unmeasured: store_presence(estimate.presence(), estimate.classes()),
            diagonal: Packed(variables().flat_map(|variable| estimate.diagonal(variable)).copied().collect()),
            pairs: Packed::of_indices(estimate.edges().flat_map(|edge| [edge.row, edge.col])),
            values: Packed(estimate.edges().flat_map(|edge| edge.values).copied().collect()),
        }
    }

    pub fn restore(self, shape: Shape) -> Checked<model::Estimate> {
        let variables = shape.variables;
        check(self.blocks.0.len() == variables, || {
            format!("it is for {} variables, but the data has {variables}", self.blocks.0.len())
        })?;
        let blocks = self.blocks.indices().zip(0..).into_group_map().into_values().sorted().collect();
        let partition = Partition::new(variables, blocks).within("blocks")?;
        let pairs = restore_pairs(&self.pairs, shape)?;
        let presence = restore_presence(&self.unmeasured, shape)?;
        let matrix = |Packed(values): Packed<f64>| {
            Array2::from_shape_vec((variables, values.len() / variables.max(1)), values)
        };
        let loadings: Vec<_> = self
            .loadings
            .into_iter()
            .map(matrix)
            .try_collect::<_, _, ndarray::ShapeError>()
            .within("loadings")?;
        model::Estimate::new(shape.classes.len(), partition, self.diagonal.0, pairs, self.values.0)
            .and_then(
                |estimate| if loadings.is_empty() { Ok(estimate) } else { estimate.with_loadings(loadings) },
            )
            .and_then(|estimate| estimate.with_presence(presence))
            .map_err(|error| error.to_string())
    }
}

/// For each class, the variables that it lacks. Empty unless the classes keep their own.
pub(super) fn store_presence(presence: &Presence, classes: usize) -> Vec<Packed<u32>> {
    (0..classes)
        .filter(|_| presence.is_union())
        .map(|class| Packed::of_indices(presence.unmeasured(class)))
        .collect()
}

pub(super) fn restore_presence(unmeasured: &[Packed<u32>], shape: Shape) -> Checked<Presence> {
    if unmeasured.is_empty() {
        return Ok(Presence::default());
    }
    let is_sound =
        |list: &Packed<u32>| list.0.is_sorted() && list.indices().all(|variable| variable < shape.variables);
    check(unmeasured.len() == shape.classes.len() && unmeasured.iter().all(is_sound), || {
        format!("unmeasured: each class needs a rising list of variables below {}", shape.variables)
    })?;
    let measures =
        |class: usize, variable: usize| unmeasured[class].0.binary_search(&(variable as u32)).is_err();
    Ok(Presence::new(unmeasured.len(), shape.variables, measures))
}

/// Reads `row, col, row, col, …`.
pub(super) fn restore_pairs(packed: &Packed<u32>, shape: Shape) -> Checked<Vec<Pair>> {
    let pairs = packed.indices().tuples().map(|(row, col)| Pair { row, col }).collect_vec();
    let in_range = pairs.iter().all(|pair| pair.row < pair.col && pair.col < shape.variables);
    check(in_range && 2 * pairs.len() == packed.0.len() && pairs.iter().all_unique(), || {
        format!("pairs: each must be a distinct row and column with row < column < {}", shape.variables)
    })?;
    Ok(pairs)
}
