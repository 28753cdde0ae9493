//! The true precision matrix of one block.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::Array2;
use rand::Rng;

use super::Network;
use crate::model::Pair;

pub const NEIGHBOURS: usize = 5;
/// The diagonal before any link is added, and so a floor under the eigenvalues.
const BASE_DIAGONAL: f64 = 0.25;

/// A sparse symmetric positive definite matrix.
#[derive(Clone, Debug)]
pub struct Precision {
    pub diagonal: Vec<f64>,
    pub links: BTreeMap<Pair, f64>,
}

impl Precision {
    /// The part that every class shares.
    pub fn common(network: Network, size: usize, rng: &mut impl Rng) -> Self {
        let pairs = match network {
            Network::Chain => return Self::chain(size, rng),
            Network::NearestNeighbour => nearest_neighbours(size, rng),
            Network::ScaleFree => preferential_attachment(size, rng),
        };
        let mut precision = Self { diagonal: vec![BASE_DIAGONAL; size], links: BTreeMap::new() };
        for pair in pairs {
            precision.add_link(pair, rng);
        }
        precision
    }

    /// The inverse of the covariance exp(−|s_i − s_j| / 2), which is that of a Markov chain and so tridiagonal.
    fn chain(size: usize, rng: &mut impl Rng) -> Self {
        let mut diagonal = vec![1.0; size];
        let mut links = BTreeMap::new();
        for col in 1..size {
            let gap: f64 = rng.random_range(0.5..=1.0);
            let correlation = (-gap / 2.0).exp();
            let link = correlation / (1.0 - correlation * correlation);
            diagonal[col - 1] += correlation * link;
            diagonal[col] += correlation * link;
            links.insert(Pair::new(col - 1, col), -link);
        }
        Self { diagonal, links }
    }

    /// One class: this matrix and `ratio` times as many links again, or as many as there is room for.
    pub fn with_own_links(&self, ratio: f64, rng: &mut impl Rng) -> Self {
        let size = self.diagonal.len();
        let common = self.links.len();
        let room = size * (size - 1) / 2 - common;
        let total = common + ((ratio * common as f64).round() as usize).min(room);
        let mut precision = self.clone();
        while precision.links.len() < total {
            let pair = Pair::new(rng.random_range(0..size), rng.random_range(0..size));
            if pair.row != pair.col && !precision.links.contains_key(&pair) {
                precision.add_link(pair, rng);
            }
        }
        precision
    }

    /// Adds |w| (e_i ± e_j)(e_i ± e_j)ᵀ, which is semidefinite: no eigenvalue falls.
    fn add_link(&mut self, pair: Pair, rng: &mut impl Rng) {
        let strength: f64 = rng.random_range(0.5..=1.0);
        let weight = if rng.random() { strength } else { -strength };
        self.links.insert(pair, weight);
        self.diagonal[pair.row] += strength;
        self.diagonal[pair.col] += strength;
    }

    pub fn to_dense(&self) -> Array2<f64> {
        let mut matrix = Array2::from_diag(&ndarray::aview1(&self.diagonal));
        for (pair, &value) in &self.links {
            matrix[[pair.row, pair.col]] = value;
            matrix[[pair.col, pair.row]] = value;
        }
        matrix
    }
}

fn nearest_neighbours(size: usize, rng: &mut impl Rng) -> BTreeSet<Pair> {
    let points: Vec<[f64; 2]> = (0..size).map(|_| rng.random()).collect();
    let mut pairs = BTreeSet::new();
    for (index, [x, y]) in points.iter().enumerate() {
        let distance = |other: usize| (points[other][0] - x).powi(2) + (points[other][1] - y).powi(2);
        let mut others: Vec<usize> = (0..size).filter(|&other| other != index).collect();
        if others.len() > NEIGHBOURS {
            others.select_nth_unstable_by(NEIGHBOURS, |&a, &b| distance(a).total_cmp(&distance(b)));
            others.truncate(NEIGHBOURS);
        }
        pairs.extend(others.into_iter().map(|other| Pair::new(index, other)));
    }
    pairs
}

/// Each new variable links to one earlier variable, chosen in proportion to its degree.
fn preferential_attachment(size: usize, rng: &mut impl Rng) -> BTreeSet<Pair> {
    let mut link_ends = Vec::new();
    let mut pairs = BTreeSet::new();
    for newcomer in 1..size {
        let target = match link_ends.len() {
            0 => 0,
            ends => link_ends[rng.random_range(0..ends)],
        };
        pairs.insert(Pair::new(target, newcomer));
        link_ends.extend([target, newcomer]);
    }
    pairs
}
