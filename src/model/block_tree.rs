//! The blocks at every μ₁ at once.

use petgraph::unionfind::UnionFind;

use super::screening::{Candidate, PairScan};
use super::{Pair, Partition, Problem};

/// A pair that links its variables while μ₁ is below `mu1`.
#[derive(Clone, Copy, Debug)]
struct Link {
    pair: Pair,
    mu1: f64,
}

/// The state of the blocks just below one value of μ₁.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub mu1: f64,
    /// The size of the largest block.
    pub largest: usize,
    pub blocks: usize,
}

/// A maximum spanning forest of the pairs, weighted by the μ₁ that removes each.
#[derive(Clone, Debug)]
pub struct BlockTree {
    variables: usize,
    /// Strongest first.
    links: Vec<Link>,
}

impl BlockTree {
    /// Runs Borůvka's method at the model's μ₂: each scan of the pairs at least halves the
    /// number of blocks, in memory linear in p. Gives `None` once `cancelled`.
    pub fn build(problem: &Problem, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        Self::from_scan(&PairScan::of(problem), cancelled)
    }

    pub(super) fn from_scan(scan: &PairScan, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let variables = scan.covariances.variables().len();
        if scan.model.latent.is_some() {
            // Hidden factors may link any two variables, at any μ₁.
            let links = (1..variables).map(|col| Link { pair: Pair { row: 0, col }, mu1: f64::INFINITY });
            return Some(Self { variables, links: links.collect() });
        }
        let (mut sets, mut links) = (UnionFind::new(variables), Vec::new());
        while links.len() + 1 < variables {
            let labels: Vec<usize> = sets.clone().into_labeling();
            let strongest = scan.visit(
                0.0,
                cancelled,
                || vec![None::<Link>; variables],
                |strongest: &mut Vec<Option<Link>>, pair: Pair, candidate: &mut Candidate| {
                    let ends = [labels[pair.row], labels[pair.col]];
                    if ends[0] == ends[1] {
                        return;
                    }
                    let known = ends.map(|end| strongest[end].map_or(0.0, |link| link.mu1));
                    let Some(mu1) = candidate.mu1_to_remove(known[0].min(known[1])) else {
                        return;
                    };
                    for (end, _) in ends.into_iter().zip(known).filter(|&(_, known)| mu1 > known) {
                        strongest[end] = Some(Link { pair, mu1 });
                    }
                },
            );
            if cancelled() {
                return None;
            }
            let across_threads = |block: usize| {
                strongest.iter().filter_map(|part| part[block]).max_by(|a, b| a.mu1.total_cmp(&b.mu1))
            };
            let found = strongest_first((0..variables).filter_map(across_threads).collect());
            if found.is_empty() {
                break;
            }
            links.extend(found.into_iter().filter(|link| sets.union(link.pair.row, link.pair.col)));
        }
        Some(Self { variables, links: strongest_first(links) })
    }

    /// The blocks that screening finds at `mu1`.
    pub fn partition_at(&self, mu1: f64) -> Partition {
        let mut sets = UnionFind::new(self.variables);
        for link in self.links.iter().take_while(|link| link.mu1 > mu1) {
            sets.union(link.pair.row, link.pair.col);
        }
        Partition::from_sets(sets)
    }

    /// One point for each merger of two blocks, as μ₁ falls.
    pub fn curve(&self) -> Vec<CurvePoint> {
        let (mut sets, mut sizes, mut largest) = (UnionFind::new(self.variables), vec![1; self.variables], 1);
        let merge = |(merged, link): (usize, &Link)| {
            let size = sizes[sets.find_mut(link.pair.row)] + sizes[sets.find_mut(link.pair.col)];
            sets.union(link.pair.row, link.pair.col);
            sizes[sets.find_mut(link.pair.row)] = size;
            largest = size.max(largest);
            CurvePoint { mu1: link.mu1, largest, blocks: self.variables - merged - 1 }
        };
        self.links.iter().enumerate().map(merge).collect()
    }

    /// The smallest μ₁ at which no block has more than `size` variables.
    pub fn mu1_for_largest(&self, size: usize) -> f64 {
        self.curve().into_iter().find(|point| point.largest > size).map_or(0.0, |point| point.mu1)
    }
}

fn strongest_first(mut links: Vec<Link>) -> Vec<Link> {
    links.sort_by(|a, b| b.mu1.total_cmp(&a.mu1));
    links
}
