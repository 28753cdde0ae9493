//! Bounds-checked BLAS products on column-major slices, in single or double precision.

use std::ops::{Add, Div, Mul, Sub};

use cblas_sys::{
    CBLAS_SIDE, CBLAS_TRANSPOSE, CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasRight, CblasTrans,
};

use super::runtime::take_turn;
use super::workspace::Workspace;

/// A matrix inside a slice: `rows` × `cols`, with columns `stride` apart.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: usize,
    pub cols: usize,
    pub stride: usize,
}

impl Shape {
    /// The stride as BLAS takes it. Panics unless a slice of `length` holds the whole matrix.
    fn checked_stride(self, length: usize) -> i32 {
        assert!(self.rows > 0 && self.cols > 0 && self.rows <= self.stride);
        assert!((self.cols - 1) * self.stride + self.rows <= length);
        index(self.stride)
    }
}

/// A factor of a product, used as stored or transposed.
#[derive(Clone, Copy)]
pub struct Factor<'a, T> {
    values: &'a [T],
    shape: Shape,
    transposed: bool,
}

impl<'a, T> Factor<'a, T> {
    pub fn new(values: &'a [T], rows: usize, cols: usize, stride: usize) -> Self {
        Self { values, shape: Shape { rows, cols, stride }, transposed: false }
    }

    pub fn transposed(self) -> Self {
        Self { transposed: true, ..self }
    }

    fn size(&self) -> (usize, usize) {
        let Shape { rows, cols, .. } = self.shape;
        if self.transposed { (cols, rows) } else { (rows, cols) }
    }

    fn operation(&self) -> CBLAS_TRANSPOSE {
        if self.transposed { CblasTrans } else { CblasNoTrans }
    }

    fn stride(&self) -> i32 {
        self.shape.checked_stride(self.values.len())
    }
}

/// The side of a product on which the symmetric factor stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

pub fn index(size: usize) -> i32 {
    i32::try_from(size).expect("matrix sizes are limited to MAX_ORDER")
}

/// `f32` or `f64`.
pub trait Real:
    Copy
    + Default
    + Send
    + Sync
    + Into<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn from_f64(value: f64) -> Self;
    /// `product` = `left` · `right`.
    fn multiply(left: Factor<Self>, right: Factor<Self>, product: &mut [Self], stride: usize);
    /// Multiplies `other` by a symmetric matrix given by its lower triangle.
    fn multiply_symmetric(side: Side, symmetric: &[Self], other: Factor<Self>, product: &mut [Self]);
    /// Three square buffers.
    fn buffers(workspace: &mut Workspace) -> [&mut [Self]; 3];
}

macro_rules! real {
    ($type:ty, $gemm:ident, $symm:ident, $buffers:ident) => {
        impl Real for $type {
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $type
            }

            fn multiply(left: Factor<Self>, right: Factor<Self>, product: &mut [Self], stride: usize) {
                let ((rows, inner), (right_rows, cols)) = (left.size(), right.size());
                assert_eq!(inner, right_rows);
                let stride = Shape { rows, cols, stride }.checked_stride(product.len());
                let _turn = take_turn();
                // SAFETY: every stride was checked against its slice, and the sizes agree.
                unsafe {
                    cblas_sys::$gemm(
                        CblasColMajor,
                        left.operation(),
                        right.operation(),
                        index(rows),
                        index(cols),
                        index(inner),
                        1.0,
                        left.values.as_ptr(),
                        left.stride(),
                        right.values.as_ptr(),
                        right.stride(),
                        0.0,
                        product.as_mut_ptr(),
                        stride,
                    );
                }
            }

            fn multiply_symmetric(side: Side, symmetric: &[Self], other: Factor<Self>, product: &mut [Self]) {
                let (rows, cols) = other.size();
                let (side, order): (CBLAS_SIDE, _) = match side {
                    Side::Left => (CblasLeft, rows),
                    Side::Right => (CblasRight, cols),
                };
                assert!(
                    !other.transposed && order * order <= symmetric.len() && rows * cols <= product.len()
                );
                let _turn = take_turn();
                // SAFETY: the assertion and `stride` cover all three slices.
                unsafe {
                    cblas_sys::$symm(
                        CblasColMajor,
                        side,
                        CblasLower,
                        index(rows),
                        index(cols),
                        1.0,
                        symmetric.as_ptr(),
                        index(order),
                        other.values.as_ptr(),
                        other.stride(),
                        0.0,
                        product.as_mut_ptr(),
                        index(rows),
                    );
                }
            }

            fn buffers(workspace: &mut Workspace) -> [&mut [Self]; 3] {
                workspace.$buffers()
            }
        }
    };
}

real!(f32, cblas_sgemm, cblas_ssymm, singles);
real!(f64, cblas_dgemm, cblas_dsymm, doubles);

/// The lower triangle of `factor` · `factor`ᵀ, both square.
pub fn gram_lower(order: usize, factor: &[f64], product: &mut [f64]) {
    assert!(order * order <= factor.len().min(product.len()));
    let n = index(order);
    let _turn = take_turn();
    // SAFETY: both slices hold `order`² values.
    unsafe {
        cblas_sys::cblas_dsyrk(
            CblasColMajor,
            CblasLower,
            CblasNoTrans,
            n,
            n,
            1.0,
            factor.as_ptr(),
            n,
            0.0,
            product.as_mut_ptr(),
            n,
        );
    }
}
