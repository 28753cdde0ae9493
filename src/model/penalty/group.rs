//! μ₁‖x‖₁ + μ₂‖x‖₂. The prox is a soft threshold, then a shrinking of the whole vector.

use super::{Lanes, Strengths, TileProx, lanewise, soft_threshold};

pub fn length(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

pub fn is_zero(values: &[f64], strengths: Strengths) -> bool {
    length(
        values
            .iter()
            .map(|&value| soft_threshold(value, strengths.sparsity)),
    ) <= strengths.coupling
}

pub(super) fn prox(tile: TileProx) {
    tile.each_bundle(
        #[inline(always)]
        |bundle| {
            let mut squares = Lanes::default();
            for class in 0..bundle.classes {
                let kept = lanewise(bundle.read(class), bundle.sparsity, soft_threshold);
                squares = lanewise(squares, kept, |sum, value| sum + value * value);
            }
            let shrink = |squares: f64, coupling| {
                if squares.sqrt() > coupling {
                    1.0 - coupling / squares.sqrt()
                } else {
                    0.0
                }
            };
            let factors = lanewise(squares, bundle.coupling, shrink);
            for class in 0..bundle.classes {
                let kept = lanewise(bundle.read(class), bundle.sparsity, soft_threshold);
                bundle.write(
                    class,
                    lanewise(kept, factors, |value, factor| value * factor),
                );
            }
        },
    );
}
