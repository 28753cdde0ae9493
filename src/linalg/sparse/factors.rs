//! Supernodal Cholesky factors of K matrices on one pattern.

use std::ops::Range;

use faer::Par;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::supernodal::{
    SymbolicSupernodalCholesky, factorize_supernodal_numeric_llt, factorize_supernodal_numeric_llt_scratch,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use itertools::izip;

use super::elimination::columns;
use super::selected::Scratch;
use super::{Elimination, Pattern};
use crate::linalg::{Layout, Stack, hold_to_one_thread};

/// The structure that the classes' factors share. Its rows and columns are places in the elimination.
pub(super) struct Supernodes {
    symbolic: SymbolicSupernodalCholesky<usize>,
    /// The supernode of each column.
    pub owners: Vec<usize>,
}

/// Columns with the same rows below them, stored as one column-major matrix: their own square,
/// and then those rows.
pub(super) struct Supernode<'a> {
    pub start: usize,
    pub width: usize,
    pub below: &'a [usize],
    pub values: Range<usize>,
}

impl Supernode<'_> {
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.width + self.below.len()
    }

    /// Where the values keep a column, from the supernode's first row.
    #[inline(always)]
    pub fn column(&self, col: usize) -> Range<usize> {
        let start = self.values.start + (col - self.start) * self.height();
        start..start + self.height()
    }

    /// Where a column keeps one of its rows.
    fn offset(&self, row: usize) -> usize {
        if row < self.start + self.width {
            row - self.start
        } else {
            self.width + self.below.partition_point(|&other| other < row)
        }
    }
}

impl Supernodes {
    pub fn count(&self) -> usize {
        self.symbolic.n_supernodes()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Supernode<'_> {
        let (node, values) = (self.symbolic.supernode(index), self.symbolic.col_ptr_for_val());
        let width = self.symbolic.supernode_end()[index] - node.start();
        Supernode {
            start: node.start(),
            width,
            below: node.pattern(),
            values: values[index]..values[index + 1],
        }
    }
}

/// Where a packed entry stands in the permuted lower triangle, and in the factor.
struct Site {
    matrix: usize,
    factor: usize,
    packing: f64,
}

pub(super) struct ClassFactor {
    matrix: Vec<f64>,
    pub factor: Vec<f64>,
    /// The inverse matrix, wherever the factor has an entry.
    pub inverse: Vec<f64>,
    log_det: f64,
    room: MemBuffer,
    scratch: Scratch,
}

pub struct Factors {
    layout: Layout,
    elimination: Elimination,
    lower: SymbolicSparseColMat<usize>,
    sites: Vec<Site>,
    pub(super) supernodes: Supernodes,
    pub(super) classes: Vec<ClassFactor>,
}

impl Factors {
    pub fn new(pattern: &Pattern, elimination: Elimination) -> Self {
        let (layout, symbolic) = (pattern.layout(), elimination.supernodes(pattern));
        let ends = symbolic.supernode_begin().iter().zip(symbolic.supernode_end()).enumerate();
        let owners = ends.flat_map(|(index, (&start, &end))| (start..end).map(move |_| index)).collect();
        let supernodes = Supernodes { symbolic, owners };
        let Elimination { variables, places, .. } = &elimination;
        let links_below = |col: usize| {
            pattern
                .links()
                .of(variables[col])
                .map(|(row, entry)| (places[row], entry))
                .filter(move |&(row, _)| row >= col)
        };
        let mut sites: Vec<Site> = pattern
            .pairs()
            .map(|(row, col)| Site { matrix: 0, factor: 0, packing: Layout::packing(row, col) })
            .collect();
        let lower_entries = (0..layout.order).flat_map(|col| links_below(col).map(move |link| (col, link)));
        for (place, (col, (row, entry))) in lower_entries.enumerate() {
            let (node, site) = (supernodes.get(supernodes.owners[col]), &mut sites[entry as usize]);
            (site.matrix, site.factor) = (place, node.column(col).start + node.offset(row));
        }
        let symbolic = &supernodes.symbolic;
        let room =
            factorize_supernodal_numeric_llt_scratch::<usize, f64>(symbolic, Par::Seq, Default::default());
        let class = |_| ClassFactor {
            matrix: vec![0.0; layout.entries()],
            factor: vec![0.0; symbolic.len_val()],
            inverse: vec![0.0; symbolic.len_val()],
            log_det: 0.0,
            room: MemBuffer::new(room),
            scratch: Scratch::new(&supernodes),
        };
        let classes = (0..layout.classes).map(class).collect();
        let lower = columns(layout.order, |col| links_below(col).map(|(row, _)| row));
        Self { layout, elimination, lower, sites, supernodes, classes }
    }

    pub fn elimination(&self) -> &Elimination {
        &self.elimination
    }

    /// The variable at each place of the elimination.
    pub fn variables(&self) -> &[usize] {
        &self.elimination.variables
    }

    /// The place of each variable.
    pub fn places(&self) -> &[usize] {
        &self.elimination.places
    }

    /// Factorises the matrices Mᵏ. Gives Σ wₖ log det Mᵏ, or `None` unless all are positive definite.
    pub fn factorize(&mut self, stack: &Stack, weights: &[f64]) -> Option<f64> {
        self.layout.for_classes(&mut self.classes[..], |class, own| {
            let ClassFactor { matrix, factor, log_det, room, .. } = &mut own[0];
            for (sites, segment) in self.sites.chunks(self.layout.width).zip(stack.segments(class)) {
                izip!(sites, segment).for_each(|(site, value)| matrix[site.matrix] = value / site.packing);
            }
            factorize_supernodal_numeric_llt(
                factor,
                SparseColMatRef::new(self.lower.as_ref(), matrix),
                Default::default(),
                &self.supernodes.symbolic,
                Par::Seq,
                MemStack::new(room),
                Default::default(),
            )
            .ok()?;
            let nodes = (0..self.supernodes.count()).map(|index| self.supernodes.get(index));
            let pivots = nodes.flat_map(|node| {
                factor[node.values.clone()].iter().step_by(node.height() + 1).take(node.width)
            });
            *log_det = 2.0 * pivots.map(|pivot| pivot.ln()).sum::<f64>();
            log_det.is_finite().then_some(weights[class] * *log_det)
        })
    }

    /// log det Mᵏ of each class, for the matrices last factorised.
    pub fn log_dets(&self) -> impl Iterator<Item = f64> {
        self.classes.iter().map(|class| class.log_det)
    }

    /// Writes the pattern's entries of wₖ (Mᵏ)⁻¹, for the matrices last factorised.
    pub fn invert(&mut self, weights: &[f64], result: &mut Stack) {
        self.layout.for_classes((&mut self.classes[..], result.by_class()), |class, (own, mut result)| {
            hold_to_one_thread();
            let ClassFactor { factor, inverse, scratch, .. } = &mut own[0];
            scratch.invert(&self.supernodes, factor, inverse);
            result.fill(self.sites.iter().map(|site| weights[class] * site.packing * inverse[site.factor]));
        });
    }
}
