//! The entries that a stack of sparse symmetric matrices holds.

use std::ops::Range;

use itertools::Itertools;

use crate::linalg::Layout;

/// A graph as the list of each node's neighbours, with an item on every link.
#[derive(Clone, Debug, Default)]
pub struct Adjacency<T> {
    starts: Vec<usize>,
    pub(in crate::linalg) neighbours: Vec<u32>,
    pub(in crate::linalg) items: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Each link is listed at both its ends. Links in order give neighbours in order.
    pub fn new(nodes: usize, links: impl Iterator<Item = (usize, usize, T)> + Clone) -> Self {
        let mut adjacency = Self::default();
        adjacency.refill(nodes, links);
        adjacency
    }

    /// No links yet, but room to be refilled with any.
    pub(in crate::linalg) fn reserved(nodes: usize) -> Self {
        let ends = nodes * nodes;
        Self { starts: Vec::new(), neighbours: Vec::with_capacity(ends), items: Vec::with_capacity(ends) }
    }

    pub(in crate::linalg) fn refill(
        &mut self,
        nodes: usize,
        links: impl Iterator<Item = (usize, usize, T)> + Clone,
    ) {
        let ends = links.flat_map(|(row, col, item)| {
            [(row, col, item), (col, row, item)].into_iter().take(1 + usize::from(row != col))
        });
        // Counted two places on, the running sums end up one place on once the lists are filled.
        self.starts.clear();
        self.starts.resize(nodes + 2, 0);
        ends.clone().for_each(|(node, ..)| self.starts[node + 2] += 1);
        (2..nodes + 2).for_each(|node| self.starts[node] += self.starts[node - 1]);
        self.neighbours.resize(self.starts[nodes + 1], 0);
        self.items.resize(self.starts[nodes + 1], T::default());
        ends.for_each(|(node, neighbour, item)| {
            let place = &mut self.starts[node + 1];
            (self.neighbours[*place], self.items[*place]) = (neighbour as u32, item);
            *place += 1;
        });
    }

    #[inline(always)]
    pub(in crate::linalg) fn span(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// A node's neighbours, each with the link's item.
    #[inline(always)]
    pub fn of(&self, node: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let links = self.neighbours[self.span(node)].iter().zip(&self.items[self.span(node)]);
        links.map(|(&neighbour, &item)| (neighbour as usize, item))
    }
}

/// The diagonal and some pairs, in the order of a packed triangle.
pub struct Pattern {
    layout: Layout,
    pairs: Vec<(u32, u32)>,
    /// The items are packed entries.
    links: Adjacency<u32>,
    /// The packed entry of each diagonal one.
    diagonal: Vec<u32>,
}

impl Pattern {
    /// `pairs` are `(row, col)` with `row <= col`, in any order, and may repeat.
    pub fn new(classes: usize, order: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let all = pairs.chain((0..order).map(|i| (i, i))).map(|(row, col)| (row as u32, col as u32));
        let pairs = all.sorted_unstable().dedup().collect_vec();
        let numbered = pairs.iter().zip(0..).map(|(&(row, col), entry)| (row as usize, col as usize, entry));
        Self {
            layout: Layout::listing(classes, order, pairs.len()),
            links: Adjacency::new(order, numbered.clone()),
            diagonal: numbered.filter(|(row, col, _)| row == col).map(|(.., entry)| entry).collect(),
            pairs,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// `(row, col)` of each packed entry in turn, with `row <= col`.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.pairs.iter().map(|&(row, col)| (row as usize, col as usize))
    }

    /// Those of one tile.
    pub fn pairs_in(&self, tile: usize) -> impl Iterator<Item = (usize, usize)> {
        let pairs = self.pairs[tile * self.layout.width..].iter().take(self.layout.width);
        pairs.map(|&(row, col)| (row as usize, col as usize))
    }

    /// The pairs off the diagonal.
    pub fn edges(&self) -> usize {
        self.pairs.len() - self.layout.order
    }

    pub fn links(&self) -> &Adjacency<u32> {
        &self.links
    }

    /// The packed entry that holds `(row, col)`, with `row <= col`.
    pub fn entry(&self, row: usize, col: usize) -> Option<usize> {
        let start = self.diagonal(row);
        let later =
            &self.pairs[start..self.diagonal.get(row + 1).map_or(self.pairs.len(), |&end| end as usize)];
        later.binary_search(&(row as u32, col as u32)).ok().map(|place| start + place)
    }

    pub fn diagonal(&self, variable: usize) -> usize {
        self.diagonal[variable] as usize
    }
}
