//! The result of an inference: what was found, and how sure it is.

use crate::model::{Pair, Presence};

/// Which edges and differences the data supports. Everything here can be shown without the data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The classes' names. Every list by class is in this order.
    pub classes: Vec<String>,
    /// The rows of each class.
    pub samples: Vec<usize>,
    /// The variables' names.
    pub variables: Vec<String>,
    /// Which classes have which variables. A pair is tested among those that have both.
    pub presence: Presence,
    /// The false discovery rate of the differences.
    pub fdr: f64,
    /// The false discovery rate of the edges.
    pub edge_fdr: f64,
    /// The permutations behind the p-values: 0 with one class, or with covariances only.
    pub permutations: usize,
    /// What was taken to be independent.
    pub sampling: Sampling,
    /// The pairs that are an edge in some class or that differ, in order.
    pub pairs: Vec<TestedPair>,
    /// The tests of whole networks and of the variables. `None` with one class.
    pub tests: Option<NetworkTests>,
}

/// What an inference takes to be independent, with the figures that tell whether that is plausible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// Gaussian rows, of which only the covariances are known.
    Gaussian,
    /// Single rows.
    Rows {
        /// The typical correlation of a value with the one in the row before, or 0 if that is within chance.
        autocorrelation: f64,
    },
    /// Subjects, or whatever else has several rows.
    Units {
        /// How many there are.
        count: usize,
        /// How many the class with the fewest has.
        fewest: usize,
        /// Whether some are in several classes.
        paired: bool,
    },
    /// Runs of consecutive rows.
    Blocks {
        /// The least length of a run.
        rows: usize,
        /// How many runs the class with the fewest has.
        fewest: usize,
        /// The factor by which dependence between neighbouring runs raises the variances.
        spill: f64,
    },
}

/// A pair of variables, in every class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TestedPair {
    /// The two variables.
    pub pair: Pair,
    /// Its partial correlation in each class, whether or not the class has the edge.
    pub classes: Vec<Link>,
    /// The test that it is the same in all classes. `None` with one class.
    pub difference: Option<Significance>,
    /// Which classes differ from which, the earlier first. Empty unless the pair differs.
    pub unequal: Vec<(usize, usize)>,
}

/// A pair's de-biased partial correlation in one class.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The estimate, from this class's rows.
    pub partial_correlation: f64,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// The q-value of the edge. Where the pair does not differ, the classes share their evidence and this value.
    pub q: f64,
    /// Whether `q` is within the false discovery rate of the edges.
    pub is_edge: bool,
}

impl Link {
    pub(crate) const UNMEASURED: Self =
        Self { partial_correlation: f64::NAN, low: f64::NAN, high: f64::NAN, q: 1.0, is_edge: false };

    /// False if the class lacks one of the variables. The estimate and its interval are then NaN.
    pub fn is_measured(&self) -> bool {
        !self.partial_correlation.is_nan()
    }
}

/// One test of many.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// The share of such tests that score as high when nothing differs.
    pub p: f64,
    /// The least false discovery rate at which it is a discovery.
    pub q: f64,
}

/// The tests that need two classes or more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NetworkTests {
    /// The p-value of "all networks are equal".
    pub global_p: f64,
    /// The same test for each two classes.
    pub comparisons: Vec<Comparison>,
    /// The p-value of "the overall strength is the same in all classes".
    pub overall_strength_p: f64,
    /// For each variable, the test that its strength is the same in all classes.
    pub strengths: Vec<Significance>,
    /// For each class, how far one edge must lie from its value in the others to be found four times in five.
    /// Empty if no difference could have been found.
    pub detectable: Vec<f64>,
    /// In how many ways the labels can be permuted, up to a million. `None` with covariances only.
    pub relabellings: Option<usize>,
}

/// The test that two classes have the same network.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The earlier class.
    pub first: usize,
    /// The later class.
    pub second: usize,
    /// Its p-value alone.
    pub p: f64,
    /// Its p-value corrected for the number of comparisons.
    pub adjusted_p: f64,
}

/// How central a variable is in one class's network.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Centrality {
    /// The number of its edges.
    pub degree: usize,
    /// The sum of their absolute partial correlations.
    pub strength: f64,
    /// The sum of their signed partial correlations.
    pub expected_influence: f64,
}

impl Centrality {
    /// Of each variable, in the network with these edges and partial correlations.
    pub fn of(variables: usize, edges: impl IntoIterator<Item = (Pair, f64)>) -> Vec<Self> {
        let mut all = vec![Self::default(); variables];
        for (pair, value) in edges {
            for end in [pair.row, pair.col] {
                all[end].degree += 1;
                all[end].strength += value.abs();
                all[end].expected_influence += value;
            }
        }
        all
    }
}

impl TestedPair {
    /// Whether it differs between the classes, at the chosen false discovery rate.
    pub fn differs(&self) -> bool {
        !self.unequal.is_empty()
    }

    /// Whether it differs between these two classes.
    pub fn differs_between(&self, one: usize, other: usize) -> bool {
        self.unequal.contains(&(one.min(other), one.max(other)))
    }

    /// The least q-value of its edge in any class.
    pub fn edge_q(&self) -> f64 {
        self.classes.iter().map(|link| link.q).fold(1.0, f64::min)
    }

    /// Its partial correlation that is furthest from 0.
    pub fn strongest(&self) -> f64 {
        let values =
            self.classes.iter().filter(|link| link.is_measured()).map(|link| link.partial_correlation);
        values.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// Its largest partial correlation less its smallest.
    pub fn range(&self) -> f64 {
        let values = || self.classes.iter().map(|link| link.partial_correlation);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }
}

impl Findings {
    /// The findings for a pair, if it is an edge or differs.
    pub fn pair(&self, pair: Pair) -> Option<&TestedPair> {
        self.pairs.binary_search_by_key(&pair, |tested| tested.pair).ok().map(|place| &self.pairs[place])
    }

    /// A class's edges, in order.
    pub fn edges(&self, class: usize) -> impl Iterator<Item = (Pair, Link)> {
        self.pairs
            .iter()
            .map(move |tested| (tested.pair, tested.classes[class]))
            .filter(|(_, link)| link.is_edge)
    }

    /// How many pairs are an edge in some class.
    pub fn edge_count(&self) -> usize {
        self.pairs.iter().filter(|tested| tested.classes.iter().any(|link| link.is_edge)).count()
    }

    /// The pairs that differ, the surest first.
    pub fn differences(&self) -> Vec<&TestedPair> {
        let p = |tested: &TestedPair| tested.difference.map_or(1.0, |test| test.p);
        let mut differences: Vec<_> = self.pairs.iter().filter(|tested| tested.differs()).collect();
        differences.sort_by(|a, b| p(a).total_cmp(&p(b)).then(b.range().total_cmp(&a.range())));
        differences
    }

    /// The centrality of each variable in a class.
    pub fn centralities(&self, class: usize) -> Vec<Centrality> {
        let edges = self.edges(class).map(|(pair, link)| (pair, link.partial_correlation));
        Centrality::of(self.variables.len(), edges)
    }

    /// The sum of the absolute partial correlations of a class's edges, also called global strength.
    pub fn overall_strength(&self, class: usize) -> f64 {
        self.edges(class).fold(0.0, |sum, (_, link)| sum + link.partial_correlation.abs())
    }

    /// The test of a variable's strength. `None` with one class.
    pub fn strength_test(&self, variable: usize) -> Option<Significance> {
        self.tests.as_ref().map(|tests| tests.strengths[variable])
    }

    /// Whether a variable's strength differs between the classes, at the chosen false discovery rate.
    pub fn strength_differs(&self, variable: usize) -> bool {
        self.strength_test(variable).is_some_and(|test| test.q <= self.fdr)
    }
}
