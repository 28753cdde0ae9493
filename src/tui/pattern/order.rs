//! Where each variable stands along the sides of a picture.

use std::collections::HashSet;
use std::ops::Range;

use itertools::Itertools;

use super::viewport::Spot;
use crate::data::Annotation;
use crate::model::{Pair, Partition};

/// Consecutive positions that belong together: a block, or the variables with one label.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub positions: Range<usize>,
    pub label: Option<String>,
}

/// A permutation of the variables or of some of them, with the groups that it brings together.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    variables: Vec<usize>,
    positions: Vec<usize>,
    groups: Vec<Group>,
}

impl Order {
    /// The order of the columns in the data.
    pub fn as_read(variables: usize) -> Self {
        Self::new((0..variables).collect(), Vec::new())
    }

    pub fn by_block(partition: &Partition) -> Self {
        Self::of_groups(partition.blocks().iter().map(|block| (block.as_slice(), None)))
    }

    /// One group per label, and the unlabelled variables last.
    pub fn by_annotation(annotation: &Annotation) -> Self {
        let unlabelled = annotation.labels.len();
        let mut members = vec![Vec::new(); unlabelled + 1];
        for (variable, label) in annotation.of_variable.iter().enumerate() {
            members[label.unwrap_or(unlabelled)].push(variable);
        }
        let groups = members.iter().enumerate();
        Self::of_groups(
            groups.map(|(label, members)| (members.as_slice(), annotation.labels.get(label).cloned())),
        )
    }

    /// The same order without the other variables. Those count as standing first.
    pub fn of_only(&self, kept: &HashSet<usize>) -> Self {
        let positions = (0..self.size()).filter(|&at| kept.contains(&self.variables[at])).collect_vec();
        let moved = |position| positions.partition_point(|&at| at < position);
        let shrunk = |group: &Group| Group {
            positions: moved(group.positions.start)..moved(group.positions.end),
            label: group.label.clone(),
        };
        let groups = self.groups.iter().map(shrunk).filter(|group| group.positions.len() > 1);
        Self::new(positions.iter().map(|&at| self.variables[at]).collect(), groups.collect())
    }

    fn of_groups<'a>(sets: impl Iterator<Item = (&'a [usize], Option<String>)>) -> Self {
        let mut variables = Vec::new();
        let mut groups = Vec::new();
        for (members, label) in sets {
            let start = variables.len();
            variables.extend_from_slice(members);
            if members.len() > 1 {
                let positions = start..variables.len();
                groups.push(Group { positions, label });
            }
        }
        Self::new(variables, groups)
    }

    fn new(variables: Vec<usize>, groups: Vec<Group>) -> Self {
        let mut positions = vec![0; variables.iter().max().map_or(0, |last| last + 1)];
        for (position, &variable) in variables.iter().enumerate() {
            positions[variable] = position;
        }
        Self { variables, positions, groups }
    }

    pub fn size(&self) -> usize {
        self.variables.len()
    }

    pub fn variable_at(&self, position: usize) -> usize {
        self.variables[position]
    }

    pub fn position_of(&self, variable: usize) -> usize {
        self.positions.get(variable).copied().unwrap_or(0)
    }

    pub fn spot(&self, pair: Pair) -> Spot {
        Spot { row: self.positions[pair.row], col: self.positions[pair.col] }
    }

    /// The groups of two or more variables.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }
}
