//! The standard bivariate normal distribution, at a fixed correlation.

use std::f64::consts::{FRAC_PI_2, TAU};

/// The positive nodes of the 8-point Gauss–Legendre rule on [−1, 1], with their weights.
const RULE: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_2, 0.101_228_536_290_376_3),
];

pub struct Bivariate {
    correlation: f64,
    nodes: Vec<Node>,
}

struct Node {
    correlation: f64,
    weight: f64,
}

impl Bivariate {
    /// The distribution function's slope in the correlation r is the density (Plackett's identity). That is
    /// integrated over θ = asin r, in panels that shrink towards the singularity at θ = ±π/2.
    pub fn new(correlation: f64) -> Self {
        let (end, sign) = (correlation.abs().asin(), correlation.signum());
        let (mut nodes, mut from) = (Vec::new(), 0.0);
        while from < end {
            let to = end.min(from + (FRAC_PI_2 - from) / 3.0);
            let (middle, radius) = (from.midpoint(to), (to - from) / 2.0);
            for (offset, weight) in RULE {
                nodes.extend([middle - offset * radius, middle + offset * radius].map(|angle| Node {
                    correlation: sign * angle.sin(),
                    weight: sign * weight * radius / TAU,
                }));
            }
            from = to;
        }
        Self { correlation, nodes }
    }

    /// P(X ≤ x, Y ≤ y) less its value for independent variables.
    pub fn excess(&self, x: f64, y: f64) -> f64 {
        self.nodes.iter().map(|node| node.weight * kernel(x, y, node.correlation)).sum()
    }

    pub fn density(&self, x: f64, y: f64) -> f64 {
        kernel(x, y, self.correlation) / (TAU * (1.0 - self.correlation.powi(2)).sqrt())
    }
}

fn kernel(x: f64, y: f64, correlation: f64) -> f64 {
    ((correlation * x * y - (x * x + y * y) / 2.0) / (1.0 - correlation * correlation)).exp()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Continuous, ContinuousCDF, Normal};

    use super::*;

    #[test]
    fn the_distribution_agrees_with_integrating_the_conditional_one() {
        let normal = Normal::standard();
        for (x, y, r) in
            [(0.3, -1.1, 0.5), (2.0, 1.9, 0.999), (-1.5, 0.4, -0.95), (-2.5, 2.5, 0.8), (1.0, 1.0, 0.0)]
        {
            let (steps, start) = (8000, -9.0);
            let width = (x - start) / f64::from(steps);
            let slice = |t: f64| normal.pdf(t) * normal.cdf((y - r * t) / f64::sqrt(1.0 - r * r));
            let simpson = |step| {
                let left = start + f64::from(step) * width;
                (slice(left) + 4.0 * slice(left + width / 2.0) + slice(left + width)) * width / 6.0
            };
            let expected: f64 = (0..steps).map(simpson).sum();
            let found = normal.cdf(x) * normal.cdf(y) + Bivariate::new(r).excess(x, y);
            assert!((found - expected).abs() < 1e-9, "{found} is not {expected} at {x}, {y}, {r}");
        }
    }
}
