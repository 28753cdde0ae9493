//! Variables grouped into blocks with no edge between them.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use super::ModelError;

/// Blocks of variables: the largest first, and each block's members ascending.
#[derive(Clone, Debug, PartialEq)]
pub struct Partition {
    blocks: Vec<Vec<usize>>,
    block_of: Vec<usize>,
}

impl Partition {
    /// Checks that every variable is in exactly one block, and puts the blocks in order.
    pub(crate) fn new(variables: usize, blocks: Vec<Vec<usize>>) -> Result<Self, ModelError> {
        let mut members: Vec<usize> = blocks.iter().flatten().copied().collect();
        members.sort_unstable();
        if blocks.iter().any(Vec::is_empty) || !members.into_iter().eq(0..variables) {
            return Err(ModelError::BadEstimate("its blocks do not hold each variable exactly once"));
        }
        Ok(Self::ordered(variables, blocks))
    }

    /// All variables in one block.
    pub(crate) fn whole(variables: usize) -> Self {
        Self::ordered(variables, vec![(0..variables).collect()])
    }

    pub(super) fn from_sets(sets: UnionFind<usize>) -> Self {
        let labels = sets.into_labeling();
        let mut blocks = vec![Vec::new(); labels.len()];
        labels.iter().enumerate().for_each(|(variable, &label)| blocks[label].push(variable));
        blocks.retain(|block| !block.is_empty());
        Self::ordered(labels.len(), blocks)
    }

    fn ordered(variables: usize, mut blocks: Vec<Vec<usize>>) -> Self {
        blocks.iter_mut().for_each(|block| block.sort_unstable());
        blocks.sort_unstable_by_key(|block| (Reverse(block.len()), block[0]));
        let mut block_of = vec![0; variables];
        for (index, block) in blocks.iter().enumerate() {
            block.iter().for_each(|&variable| block_of[variable] = index);
        }
        Self { blocks, block_of }
    }

    /// The members of each block.
    pub fn blocks(&self) -> &[Vec<usize>] {
        &self.blocks
    }

    /// The number of blocks, single variables included.
    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// Whether there are no variables.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.block_of.len()
    }

    /// The size of the largest block.
    pub fn largest(&self) -> usize {
        self.blocks.first().map_or(0, Vec::len)
    }

    /// The index of a variable's block.
    pub fn block_of(&self, variable: usize) -> usize {
        self.block_of[variable]
    }

    /// The number of blocks of two or more variables, which come first.
    pub(crate) fn proper_blocks(&self) -> usize {
        self.blocks.partition_point(|block| block.len() > 1)
    }

    /// The cubic work of the blocks as a share of the whole problem's: Σ size³ / p³.
    pub(crate) fn work_fraction(&self) -> f64 {
        self.blocks.iter().map(|block| (block.len() as f64 / self.variables() as f64).powi(3)).sum()
    }
}
