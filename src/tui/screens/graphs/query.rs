//! What the user has asked to see of an estimate.

use crate::report::EdgeFilter;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Edges,
    Pattern,
    Hubs,
    /// Needs findings.
    Tests,
    /// Needs an annotation.
    Sectors,
    /// Needs hidden factors.
    Factors,
    /// Needs the true network.
    Recovery,
    /// Names with lines between them.
    Network,
}

/// Which edges are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    All,
    Differing,
    Shared,
    Tied,
    Specific,
    /// Those whose entries differ between two classes.
    Versus(usize, usize),
    /// The estimate's edges and the true ones, as right, missed or false.
    Truth,
    /// The pairs that the tests found to differ, in place of the fit's edges.
    TestedDifferences,
    /// The edges that the tests support, likewise.
    TestedEdges,
}

impl Mode {
    pub fn is_tested(self) -> bool {
        matches!(self, Self::TestedDifferences | Self::TestedEdges)
    }

    pub fn filter(self) -> EdgeFilter {
        match self {
            Self::All | Self::Truth | Self::TestedDifferences | Self::TestedEdges => EdgeFilter::All,
            Self::Differing => EdgeFilter::Untied,
            Self::Shared => EdgeFilter::Shared,
            Self::Tied => EdgeFilter::Tied,
            Self::Specific => EdgeFilter::Specific,
            Self::Versus(a, b) => EdgeFilter::Differential(a, b),
        }
    }
}

/// The order of the variables in the pictures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arrangement {
    #[default]
    Blocks,
    Annotation,
    AsRead,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Difference,
    Strength,
    Kind,
    Name,
    Stability,
    /// By q-value.
    Significance,
}

/// All but the first need findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HubOrder {
    #[default]
    Degree,
    Strength,
    Influence,
    /// By the q-value of the strength's difference.
    Significance,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    pub mode: Mode,
    /// `None` is every class.
    pub class: Option<usize>,
    pub arrangement: Arrangement,
    /// Whether the pictures leave out the variables that have no edge in them.
    pub hides_isolated: bool,
    pub sort: Sort,
    pub reversed: bool,
    pub hub_order: HubOrder,
    pub search: String,
}

impl Query {
    /// The classes that the figures are about, out of `count`.
    pub fn scope(&self, count: usize) -> Vec<usize> {
        match (self.mode, self.class) {
            (Mode::Versus(a, b), _) => vec![a, b],
            (_, Some(class)) => vec![class],
            (_, None) => (0..count).collect(),
        }
    }
}
