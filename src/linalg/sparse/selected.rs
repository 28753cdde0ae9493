//! Takahashi's recurrence: the inverse W of a matrix, on the pattern of its Cholesky factor L.
//!
//! For a supernode with the columns J and the rows R below them, from the last to the first,
//!
//! ```text
//! U = L_RJ L_JJ⁻¹        W_RJ = −W_RR U        W_JJ = L_JJ⁻ᵀ L_JJ⁻¹ − Uᵀ W_RJ
//! ```
//!
//! Every entry of W_RR is on the pattern of a later supernode.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use itertools::izip;

use super::factors::{Supernode, Supernodes};
use crate::linalg::blas::{Factor, Real, Side};
use crate::linalg::parallel::{Panels, fan_out};

const ROOT_PANEL: usize = 64;

pub(super) struct Scratch {
    /// L_JJ⁻¹, U, W_RR and W_RR U.
    values: Vec<f64>,
    offsets: Vec<usize>,
}

impl Scratch {
    pub fn new(supernodes: &Supernodes) -> Self {
        let tallest = (0..supernodes.count()).map(|index| supernodes.get(index).height()).max().unwrap_or(0);
        Self { values: vec![0.0; tallest * tallest], offsets: vec![0; tallest] }
    }

    pub fn invert(&mut self, supernodes: &Supernodes, factor: &[f64], inverse: &mut [f64]) {
        for node in (0..supernodes.count()).rev().map(|index| supernodes.get(index)) {
            if node.width == 1 {
                self.invert_column(supernodes, &node, factor, inverse);
            } else if node.below.is_empty() && node.width >= 2 * ROOT_PANEL {
                invert_root(node.width, &factor[node.values.clone()], &mut inverse[node.values.clone()]);
            } else {
                self.invert_supernode(supernodes, &node, factor, inverse);
            }
        }
    }

    /// The recurrence for one column, which uses each entry of W_RR where it stands.
    fn invert_column(
        &mut self,
        supernodes: &Supernodes,
        node: &Supernode,
        factor: &[f64],
        inverse: &mut [f64],
    ) {
        let (pivot, column) = (factor[node.values.start], &factor[node.values.clone()][1..]);
        let product = &mut self.values[..column.len()];
        product.fill(0.0);
        for_known_columns(supernodes, node.below, inverse, &mut self.offsets, |col, known, offsets| {
            let (own, mut sum) = (column[col], known[offsets[0]] * column[col]);
            for (product, &offset, entry) in izip!(&mut product[col + 1..], &offsets[1..], &column[col + 1..])
            {
                *product += known[offset] * own;
                sum += known[offset] * entry;
            }
            product[col] += sum;
        });
        let result = &mut inverse[node.values.clone()];
        result[0] = (1.0 + izip!(column, &*product).map(|(entry, product)| entry * product).sum::<f64>())
            / (pivot * pivot);
        izip!(&mut result[1..], &*product).for_each(|(result, product)| *result = -product / pivot);
    }

    fn invert_supernode(
        &mut self,
        supernodes: &Supernodes,
        node: &Supernode,
        factor: &[f64],
        inverse: &mut [f64],
    ) {
        use BlockStructure::{Rectangular as Full, TriangularLower as Lower, TriangularUpper as Upper};
        let (width, rows) = (node.width, node.below.len());
        let (square, rest) = self.values.split_at_mut(width * width);
        let (shares, rest) = rest.split_at_mut(rows * width);
        let (product, known) = rest.split_at_mut(rows * width);
        for_known_columns(supernodes, node.below, inverse, &mut self.offsets, |col, column, offsets| {
            izip!(&mut known[col * rows + col..], offsets)
                .for_each(|(known, &offset)| *known = column[offset]);
        });

        let (top, bottom) =
            MatRef::from_column_major_slice(&factor[node.values.clone()], node.height(), width)
                .split_at_row(width);
        let result =
            MatMut::from_column_major_slice_mut(&mut inverse[node.values.clone()], node.height(), width);
        let (mut corner, mut side) = result.split_at_row_mut(width);
        let mut square = MatMut::from_column_major_slice_mut(square, width, width);
        invert_lower_triangular(square.rb_mut(), top, Par::Seq);
        matmul(
            corner.rb_mut(),
            Lower,
            Accum::Replace,
            square.rb().transpose(),
            Upper,
            square.rb(),
            Lower,
            1.0,
            Par::Seq,
        );
        if rows == 0 {
            return;
        }
        // The shares are −U.
        let into = MatMut::from_column_major_slice_mut(shares, rows, width);
        matmul(into, Full, Accum::Replace, bottom, Full, square.rb(), Lower, -1.0, Par::Seq);
        f64::multiply_symmetric(Side::Left, known, Factor::new(shares, rows, width, rows), product);
        let [shares, product] =
            [&*shares, product].map(|values| MatRef::from_column_major_slice(values, rows, width));
        side.copy_from(product);
        matmul(corner, Lower, Accum::Add, shares.transpose(), Full, product, Full, 1.0, Par::Seq);
    }
}

/// Inverts a supernode with no rows below it. Panels of its lower triangle are independent, so
/// idle threads share even a single class.
fn invert_root(order: usize, factor: &[f64], inverse: &mut [f64]) {
    let factor = MatRef::from_column_major_slice(factor, order, order);
    let panels = Panels { values: inverse, length: ROOT_PANEL * order };
    fan_out(0, order.div_ceil(ROOT_PANEL), 1, panels, &|index, Panels { values, .. }| {
        let (start, cols) = (index * ROOT_PANEL, values.len() / order);
        let mut panel = MatMut::from_column_major_slice_mut(values, order, cols).get_mut(start.., ..);
        panel.fill(0.0);
        panel.rb_mut().diagonal_mut().fill(1.0);
        solve_lower_triangular_in_place(factor.get(start.., start..), panel.rb_mut(), Par::Seq);
        solve_upper_triangular_in_place(factor.get(start.., start..).transpose(), panel, Par::Seq);
    });
}

/// Shows `visit` each column of W on `rows`: its index, its stored values, and where these keep
/// the rows from its diagonal down.
#[inline(always)]
fn for_known_columns(
    supernodes: &Supernodes,
    rows: &[usize],
    inverse: &[f64],
    offsets: &mut [usize],
    mut visit: impl FnMut(usize, &[f64], &[usize]),
) {
    let mut first = 0;
    while first < rows.len() {
        let owner = supernodes.get(supernodes.owners[rows[first]]);
        let end = first + rows[first..].partition_point(|&row| row < owner.start + owner.width);
        izip!(&mut offsets[first..], &rows[first..end]).for_each(|(offset, row)| *offset = row - owner.start);
        let mut place = 0;
        for (offset, &row) in izip!(&mut offsets[end..], &rows[end..]) {
            while owner.below[place] < row {
                place += 1;
            }
            *offset = owner.width + place;
        }
        (first..end).for_each(|col| visit(col, &inverse[owner.column(rows[col])], &offsets[col..rows.len()]));
        first = end;
    }
}
