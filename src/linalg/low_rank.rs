//! The low-rank part L ⪰ 0 that minimises −w log det(Θ − L) + ⟨wS, Θ − L⟩ + ⟨M, L⟩ at a given Θ.
//!
//! It has a closed form. Let (S − M/w) Θ b = λ b, with the vectors b scaled so that BᵀΘB = I. Then,
//! summing over the λ above 1,
//!
//! ```text
//! L = Σ (1 − 1/λ) Θb bᵀΘ        (Θ − L)⁻¹ = Θ⁻¹ + U        U = Σ (λ − 1) bbᵀ
//! ```
//!
//! The minimum is a convex function of Θ with the gradient w(S − U − Θ⁻¹): that of the plain
//! likelihood, on the covariance that the factors leave.

use itertools::izip;
use ndarray::{Array2, ShapeBuilder};

use super::blas::{Factor, Real, Side};
use super::lapack;
use super::stack::Stack;
use super::workspace::Workspaces;

pub struct LowRank {
    weights: Vec<f64>,
    /// The diagonal of M.
    prices: Vec<f64>,
    /// B of each class, column-major, and the rising λ.
    vectors: Vec<f64>,
    values: Vec<f64>,
    /// w(S − U).
    remainder: Stack,
}

impl LowRank {
    /// `covariance` is wS.
    pub fn new(covariance: &Stack, weights: &[f64], prices: Vec<f64>) -> Self {
        let values = weights.len() * prices.len();
        Self {
            weights: weights.to_vec(),
            vectors: vec![0.0; values * prices.len()],
            values: vec![0.0; values],
            prices,
            remainder: covariance.clone(),
        }
    }

    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    pub fn remainder(&self) -> &Stack {
        &self.remainder
    }

    /// Moves to `precision`, writes wΘ⁻¹, and returns Σ wₖ log det(Θᵏ − Lᵏ); `None` unless Θ is positive definite.
    pub fn invert(
        &mut self,
        precision: &Stack,
        covariance: &Stack,
        workspaces: &Workspaces,
        inverse: &mut Stack,
    ) -> Option<f64> {
        let order = self.prices.len();
        let data =
            (inverse.by_class(), self.remainder.by_class(), &mut self.vectors[..], &mut self.values[..]);
        precision.layout().for_classes(data, |class, (mut inverse, mut remainder, vectors, values)| {
            workspaces.lend(|space| {
                let weight = self.weights[class];
                covariance.unpack(class, vectors);
                izip!(vectors.iter_mut().step_by(order + 1), &self.prices)
                    .for_each(|(value, price)| *value -= price);
                precision.unpack(class, &mut space.matrix);
                let log_det = lapack::eigen_of_product(
                    vectors,
                    &mut space.matrix,
                    values,
                    &mut space.work,
                    &mut space.integers,
                )?;
                values.iter_mut().for_each(|value| *value /= weight);
                lapack::invert_factored(order, &mut space.matrix)?;
                space.matrix.iter_mut().for_each(|value| *value *= weight);
                inverse.pack(&space.matrix);

                let (factors, [matrix, scaled, explained]) =
                    (Factors::among(vectors, values), space.doubles());
                covariance.unpack(class, matrix);
                if factors.rank() > 0 {
                    for (scaled, vector, value) in
                        izip!(scaled.chunks_mut(order), factors.vectors.chunks(order), factors.values)
                    {
                        izip!(scaled, vector)
                            .for_each(|(scaled, component)| *scaled = weight * (value - 1.0) * component);
                    }
                    f64::multiply(
                        factors.shaped(scaled),
                        factors.shaped(factors.vectors).transposed(),
                        explained,
                        order,
                    );
                    izip!(&mut *matrix, explained).for_each(|(value, explained)| *value -= *explained);
                }
                remainder.pack(matrix);
                Some(weight * (log_det - factors.values.iter().map(|value| value.ln()).sum::<f64>()))
            })
        })
    }

    fn spectrum(&self, class: usize) -> (&[f64], &[f64]) {
        let order = self.prices.len();
        (&self.vectors[class * order * order..][..order * order], &self.values[class * order..][..order])
    }

    /// A p × rank matrix F with FFᵀ = L, for the `precision` of the last move.
    pub fn root(&self, class: usize, precision: &Stack) -> Array2<f64> {
        let (vectors, values) = self.spectrum(class);
        let (factors, order) = (Factors::among(vectors, values), values.len());
        let (mut matrix, mut root) = (vec![0.0; order * order], vec![0.0; factors.vectors.len()]);
        if factors.rank() > 0 {
            precision.unpack(class, &mut matrix);
            f64::multiply_symmetric(Side::Left, &matrix, factors.shaped(factors.vectors), &mut root);
        }
        let root =
            Array2::from_shape_vec((order, factors.rank()).f(), root).expect("a column for each factor");
        root * factors.values.iter().map(|value| (1.0 - value.recip()).sqrt()).collect::<ndarray::Array1<_>>()
    }

    /// The factors take EB₁ᵀ + B₁Eᵀ off the plain Hessian's product with a `direction`, where B₁ holds their b.
    /// This finds `share` times E, and is empty without factors.
    ///
    /// In the basis B the plain Hessian is w times the identity. A pair of factors loses all of that, and a
    /// factor λ with another vector λ′ the share λ′(λ − 1) / (λ − λ′).
    pub(super) fn relief(
        &self,
        class: usize,
        share: f64,
        direction: &[f64],
        scratch: &mut [f64],
    ) -> Vec<f64> {
        let (vectors, values) = self.spectrum(class);
        let (factors, order) = (Factors::among(vectors, values), values.len());
        let mut relief = vec![0.0; factors.vectors.len()];
        if factors.rank() > 0 {
            let basis = Factor::new(vectors, order, order, order);
            f64::multiply_symmetric(Side::Left, direction, factors.shaped(factors.vectors), &mut relief);
            f64::multiply(basis.transposed(), factors.shaped(&relief), scratch, order);
            for (column, own) in izip!(scratch.chunks_mut(order), factors.values) {
                for (entry, &other) in izip!(column, values) {
                    // A pair of factors is in both terms.
                    let lost = if other > 1.0 { 0.5 } else { other * (own - 1.0) / (own - other) };
                    *entry *= share * self.weights[class] * lost;
                }
            }
            f64::multiply(basis, factors.shaped(scratch), &mut relief, order);
        }
        relief
    }

    /// Writes EB₁ᵀ for a [`relief`](Self::relief) that is not empty.
    pub(super) fn spread(&self, class: usize, relief: &[f64], product: &mut [f64]) {
        let (vectors, values) = self.spectrum(class);
        let factors = Factors::among(vectors, values);
        f64::multiply(
            factors.shaped(relief),
            factors.shaped(factors.vectors).transposed(),
            product,
            values.len(),
        );
    }
}

/// The part of one class's spectrum that lies above 1.
struct Factors<'a> {
    order: usize,
    vectors: &'a [f64],
    values: &'a [f64],
}

impl<'a> Factors<'a> {
    fn among(vectors: &'a [f64], values: &'a [f64]) -> Self {
        let (order, first) = (values.len(), values.partition_point(|&value| value <= 1.0));
        Self { order, vectors: &vectors[first * order..], values: &values[first..] }
    }

    fn rank(&self) -> usize {
        self.values.len()
    }

    /// A matrix with a column for each factor.
    fn shaped<'b>(&self, values: &'b [f64]) -> Factor<'b, f64> {
        Factor::new(values, self.order, self.rank(), self.order)
    }
}
