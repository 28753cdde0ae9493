//! The weighted log-determinant of a stack: its value, gradient, prox and the prox's derivative.

use super::blas::{Factor, Real, Side, gram_lower};
use super::congruence::{Direction, congruence};
use super::lapack::{self, LinalgError};
use super::stack::{Layout, Stack};
use super::vector::vectorized;
use super::workspace::Workspaces;

/// Σ wₖ log det Mᵏ, or `None` unless every matrix is positive definite.
pub fn log_det(stack: &Stack, weights: &[f64], workspaces: &Workspaces) -> Option<f64> {
    let layout = stack.layout();
    layout.for_classes(weights, |class, weight| {
        workspaces.lend(|space| {
            stack.unpack(class, &mut space.matrix);
            Some(weight[0] * lapack::cholesky(layout.order, &mut space.matrix)?)
        })
    })
}

/// Writes wₖ (Mᵏ)⁻¹, the gradient of [`log_det`], and returns its value.
pub fn invert(stack: &Stack, weights: &[f64], workspaces: &Workspaces, inverse: &mut Stack) -> Option<f64> {
    let layout = stack.layout();
    layout.for_classes(inverse.by_class(), |class, mut inverse| {
        workspaces.lend(|space| {
            stack.unpack(class, &mut space.matrix);
            let log_det = lapack::cholesky(layout.order, &mut space.matrix)?;
            lapack::invert_factored(layout.order, &mut space.matrix)?;
            space.matrix.iter_mut().for_each(|value| *value *= weights[class]);
            inverse.pack(&space.matrix);
            Some(weights[class] * log_det)
        })
    })
}

/// The largest ‖Lᵏ Rᵏ / wₖ − I‖ over the classes.
pub fn distance_from_inverse(left: &Stack, right: &Stack, weights: &[f64], workspaces: &Workspaces) -> f64 {
    struct Largest(f64);
    impl super::Sums for Largest {
        fn plus(self, other: Self) -> Self {
            Self(self.0.max(other.0))
        }
    }
    let order = left.layout().order;
    let largest = left.layout().for_classes(weights, |class, weight| {
        workspaces.lend(|space| {
            let [symmetric, full, product] = space.doubles();
            left.unpack(class, symmetric);
            right.unpack(class, full);
            mirror_lower(order, full);
            f64::multiply_symmetric(Side::Left, symmetric, Factor::new(full, order, order, order), product);
            product.iter_mut().step_by(order + 1).for_each(|value| *value -= weight[0]);
            Largest(super::dot(product, product).sqrt() / weight[0])
        })
    });
    largest.0
}

pub(super) fn mirror_lower(order: usize, matrix: &mut [f64]) {
    for col in 0..order {
        for row in col + 1..order {
            matrix[row * order + col] = matrix[col * order + row];
        }
    }
}

/// The paper's φ⁺_β(d) = (√(d² + 4β) + d) / 2, in a form that does not cancel for d < 0.
fn positive_root(value: f64, beta: f64) -> f64 {
    let root = (value * value + 4.0 * beta).sqrt();
    if value < 0.0 { 2.0 * beta / (root - value) } else { (root + value) / 2.0 }
}

/// The prox of −Σ wₖ log det, which keeps its last eigenbasis, in precision `T`, for derivatives.
pub struct LogDetProx<T> {
    layout: Layout,
    weights: Vec<f64>,
    /// Q of each class, column-major.
    vectors: Vec<T>,
    /// Eigenvalues of the last result.
    values: Vec<f64>,
}

impl<T: Real> LogDetProx<T> {
    pub fn new(layout: Layout, weights: &[f64]) -> Self {
        let values = layout.classes * layout.order;
        Self {
            layout,
            weights: weights.to_vec(),
            vectors: vec![T::default(); values * layout.order],
            values: vec![0.0; values],
        }
    }

    /// Replaces `stack` by φ⁺ of it with β = `step` · wₖ, and returns the result's [`log_det`].
    pub fn evaluate(
        &mut self,
        step: f64,
        stack: &mut Stack,
        workspaces: &Workspaces,
    ) -> Result<f64, LinalgError> {
        let (order, weights) = (self.layout.order, &self.weights);
        let data = (stack.by_class(), &mut self.vectors[..], &mut self.values[..]);
        self.layout.for_classes(data, |class, (mut packed, vectors, values)| {
            workspaces.lend(|space| {
                packed.unpack(&mut space.matrix);
                lapack::eigen(&mut space.matrix, values, &mut space.work, &mut space.integers)?;
                let columns = space.matrix.chunks_mut(order).zip(vectors.chunks_mut(order));
                for ((column, kept), value) in columns.zip(&mut *values) {
                    *value = positive_root(*value, step * weights[class]);
                    let root = value.sqrt();
                    for (component, kept) in column.iter_mut().zip(kept) {
                        *kept = T::from_f64(*component);
                        *component *= root;
                    }
                }
                gram_lower(order, &space.matrix, &mut space.work);
                packed.pack(&space.work);
                Ok(weights[class] * values.iter().map(|value| value.ln()).sum::<f64>())
            })
        })
    }

    /// Applies to `direction` D the derivative Q(Γ ∘ QᵀDQ)Qᵀ at the point whose prox is the last
    /// result: Q holds its eigenvectors, and Γ the divided differences of φ⁺ between its
    /// eigenvalues. `step` need not be the one that result was computed with.
    pub fn differentiate(
        &self,
        step: f64,
        direction: &Stack<T>,
        result: &mut Stack<T>,
        workspaces: &Workspaces,
    ) {
        let order = self.layout.order;
        let data = (result.by_class(), &self.vectors[..], &self.values[..]);
        self.layout.for_classes(data, |class, (mut packed, vectors, values)| {
            workspaces.lend(|space| {
                let [outside, inside, scratch] = T::buffers(space);
                direction.unpack(class, outside);
                congruence(order, vectors, Direction::IntoBasis, outside, inside, scratch);
                weigh(inside, values, step * self.weights[class], scratch);
                congruence(order, vectors, Direction::OutOfBasis, inside, outside, scratch);
                packed.pack(outside);
            });
        });
    }

    /// Writes (Q∘Q) Γ (Q∘Q)ᵀ, which approximates the derivative's diagonal, packed like any matrix.
    pub fn derivative_diagonal(&self, step: f64, diagonal: &mut Stack<T>, workspaces: &Workspaces) {
        let order = self.layout.order;
        let data = (diagonal.by_class(), &self.vectors[..], &self.values[..]);
        self.layout.for_classes(data, |class, (mut packed, vectors, values)| {
            workspaces.lend(|space| {
                let [squares, gamma, half] = T::buffers(space);
                gamma.fill(T::from_f64(1.0));
                weigh(gamma, values, step * self.weights[class], half);
                squares
                    .iter_mut()
                    .zip(vectors)
                    .for_each(|(square, &component)| *square = component * component);
                let squares = Factor::new(squares, order, order, order);
                T::multiply_symmetric(Side::Right, gamma, squares, half);
                T::multiply(Factor::new(half, order, order, order), squares.transposed(), gamma, order);
                packed.pack(gamma);
            });
        });
    }
}

/// Multiplies a lower triangle by Γ. In the result's eigenvalues θ, the paper's Γᵢⱼ is θᵢθⱼ / (θᵢθⱼ + β).
fn weigh<T: Real>(matrix: &mut [T], values: &[f64], beta: f64, scratch: &mut [T]) {
    let (order, root, one) = (values.len(), beta.sqrt(), T::from_f64(1.0));
    let scaled = &mut scratch[..order];
    scaled.iter_mut().zip(values).for_each(|(scaled, value)| *scaled = T::from_f64(value / root));
    vectorized(
        #[inline(always)]
        || {
            for (col, column) in matrix.chunks_mut(order).enumerate() {
                let own = scaled[col];
                for (entry, &other) in column[col..].iter_mut().zip(&scaled[col..]) {
                    *entry = *entry * (own * other / (own * other + one));
                }
            }
        },
    );
}
