//! The networks as the figures see them, whether they were fitted or tested.

use std::cmp::Reverse;

use itertools::Itertools;

use super::draw::paint::MOST_GROUPS;
use super::draw::{Key, Marker};
use crate::data::Annotation;
use crate::model::{Pair, Presence};

pub const NOT_MEASURED: &str = "not measured";
pub const GAP_NOTE: &str = "A class has no mark where a variable was not measured in it.";

pub struct Subject<'a> {
    /// In the order for display. Lists of values stay in the data's order.
    pub classes: Vec<Class>,
    /// The classes whose differences are shown: all of them, or two.
    pub compared: Vec<Class>,
    pub variables: &'a [String],
    pub presence: &'a Presence,
    pub groups: Groups<'a>,
    pub links: Vec<Link>,
    pub basis: Basis,
    /// The pairs that differ between the compared classes, the most remarkable first.
    pub differences: Ranked,
    pub strongest: Ranked,
    /// The variables whose strength was found to differ.
    pub differing_variables: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// Its place in the data.
    pub index: usize,
    pub name: String,
    pub marker: Marker,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Fitted,
    Tested { false_discovery_rate: f64 },
}

pub struct Link {
    pub pair: Pair,
    /// The partial correlation in each class, 0 where the class lacks the edge.
    pub values: Vec<f64>,
}

impl Link {
    pub fn mean_size(&self) -> f64 {
        self.values.iter().map(|value| value.abs()).sum::<f64>() / self.values.len() as f64
    }
}

/// The head of a ranking of pairs.
#[derive(Default)]
pub struct Ranked {
    pub first: Vec<Contrast>,
    pub total: usize,
}

impl Ranked {
    /// No figure shows more.
    pub const LENGTH: usize = 200;
}

/// One pair in every class.
pub struct Contrast {
    pub pair: Pair,
    /// NaN where a class lacks one of the variables.
    pub values: Vec<f64>,
    /// The ends of each value's 95% interval, if the pair was tested.
    pub intervals: Option<Vec<[f64; 2]>>,
    /// That of the test whether the classes differ.
    pub q: Option<f64>,
}

impl Subject<'_> {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty() && self.differences.total == 0
    }

    pub fn pair_name(&self, pair: Pair) -> String {
        format!("{} – {}", self.variables[pair.row], self.variables[pair.col])
    }

    pub fn names(&self, variables: &[usize]) -> Vec<&str> {
        variables.iter().map(|&variable| self.variables[variable].as_str()).collect()
    }

    /// Those of the class with this place in the data.
    pub fn edges(&self, class: usize) -> impl Iterator<Item = (Pair, f64)> {
        self.links.iter().map(move |link| (link.pair, link.values[class])).filter(|&(_, value)| value != 0.0)
    }

    pub fn edge_count(&self, class: &Class) -> usize {
        self.edges(class.index).count()
    }

    /// Whether some class lacks one of these variables.
    pub fn has_gaps(&self, variables: &[usize]) -> bool {
        let lacks =
            |class: &Class| variables.iter().any(|&variable| !self.presence.measures(class.index, variable));
        self.classes.iter().any(lacks)
    }

    /// What the values are, to end "the partial correlations".
    pub fn provenance(&self) -> &'static str {
        match self.basis {
            Basis::Fitted => "of the fit",
            Basis::Tested { .. } => "that passed the test for an edge, de-biased",
        }
    }

    /// As in "between men and women".
    pub fn comparison(&self) -> String {
        match &self.compared[..] {
            [first, second] => format!("between {} and {}", first.name, second.name),
            all => format!("between the {} classes", all.len()),
        }
    }
}

pub fn class_keys(classes: &[Class]) -> impl Iterator<Item = Key> {
    classes.iter().map(|class| Key::marker(class.marker, &class.name))
}

/// The markers of an annotation's groups. If it has too many, the largest get one.
pub struct Groups<'a> {
    pub annotation: Option<&'a Annotation>,
    /// The labels that have a marker, in the annotation's order.
    pub marked: Vec<usize>,
}

impl<'a> Groups<'a> {
    pub fn new(annotation: Option<&'a Annotation>) -> Self {
        let sizes = annotation.iter().flat_map(|annotation| annotation.of_variable.iter().flatten()).counts();
        let largest =
            sizes.into_iter().k_smallest_by_key(MOST_GROUPS, |&(label, size)| (Reverse(size), label));
        Self { annotation, marked: largest.map(|(&label, _)| label).sorted().collect() }
    }

    pub fn title(&self) -> &'a str {
        self.annotation.map_or("", |annotation| &annotation.title)
    }

    pub fn index_of(&self, variable: usize) -> Option<usize> {
        self.annotation?.of_variable[variable]
    }

    pub fn label_of(&self, variable: usize) -> Option<&'a str> {
        Some(&self.annotation?.labels[self.index_of(variable)?])
    }

    fn position_of(&self, variable: usize) -> usize {
        let position = self.marked.iter().position(|&label| Some(label) == self.index_of(variable));
        position.unwrap_or(MOST_GROUPS)
    }

    pub fn marker_of(&self, variable: usize) -> Marker {
        Marker::of_group(self.position_of(variable))
    }

    pub fn keys(&self, variables: &[usize]) -> impl Iterator<Item = Key> {
        self.among(variables).into_iter().map(|(marker, label)| Key::marker(marker, label))
    }

    /// The markers that these variables have, with their labels.
    pub fn among(&self, variables: &[usize]) -> Vec<(Marker, &'a str)> {
        let Some(annotation) = self.annotation else {
            return Vec::new();
        };
        let label =
            |position| self.marked.get(position).map_or("other", |&label: &usize| &annotation.labels[label]);
        let positions = variables.iter().map(|&variable| self.position_of(variable)).sorted().dedup();
        positions.map(|position| (Marker::of_group(position), label(position))).collect()
    }
}
