//! Sparse estimates in the file.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::packed::Packed;
use super::{Checked, Shape, Within, check};
use crate::model::{self, Pair, Partition};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Estimate {
    /// The block of each variable.
    blocks: Packed<u32>,
    diagonal: Packed<f64>,
    pairs: Packed<u32>,
    values: Packed<f64>,
}

impl Estimate {
    pub fn store(estimate: &model::Estimate) -> Self {
        let variables = || 0..estimate.variables();
        Self {
            blocks: Packed::of_indices(variables().map(|variable| estimate.partition().block_of(variable))),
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
        model::Estimate::new(shape.classes.len(), partition, self.diagonal.0, pairs, self.values.0)
            .map_err(|error| error.to_string())
    }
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
