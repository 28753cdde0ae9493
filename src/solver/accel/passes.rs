//! The entrywise passes of an iteration, each fused into one walk over the tiles.

use itertools::izip;

use super::metric::Scaled;
use super::{Accel, Tangent};
use crate::linalg::{LinalgError, Stack, dot};
use crate::model::BlockProblem;
use crate::solver::anderson::Products;

/// The least change of the metric, as `Metric::propose` measures it, that is adopted.
const WORTHWHILE_CHANGE: f64 = 0.25;

impl Accel {
    /// Moves V if there is a residual to move by, and finds Z and A − A₀. Returns ‖A − A₀‖ and ‖Z‖.
    pub(super) fn reflect(&mut self, block: &BlockProblem) -> [f64; 2] {
        let Tangent { anchor, offset, .. } = &mut self.tangent;
        let data = (&mut self.point[..], &mut self.sparse[..], &mut offset[..], &mut self.history.images[..]);
        let squares = block.layout.for_tiles(
            data,
            #[inline(always)]
            |tile, (point, sparse, offset, images)| {
                if self.moving {
                    self.anderson.advance(point, self.residual.tile(tile), images);
                }
                let scales = self.metric.scales().tile(tile);
                block.penalty.scaled_prox(tile, 1.0, scales, point, sparse);
                // The room for A − A₀ is free until the next loop.
                let scaled_sparse = &mut *offset;
                izip!(&mut *scaled_sparse, &*sparse, scales)
                    .for_each(|(scaled, &z, r)| *scaled = z as f32 * r);
                let squared_norm = dot(scaled_sparse, scaled_sparse);
                for (offset, z, &r, v, anchor) in
                    izip!(&mut *offset, &*sparse, scales, &*point, anchor.tile(tile))
                {
                    *offset = (2.0 * f64::from(r) * z - v - anchor) as f32;
                }
                [dot(offset, offset), squared_norm]
            },
        );
        squares.map(f64::sqrt)
    }

    /// Anchors the tangent at the current point. The old one's error is returned, and added to the
    /// last residual so that the history stays one of a single map.
    pub(super) fn decompose(&mut self, block: &BlockProblem) -> Result<f64, LinalgError> {
        let (scales, Tangent { log_det, anchor, image, response, .. }) =
            (self.metric.scales(), &mut self.tangent);
        block.layout.for_tiles(
            (&mut anchor[..], &mut image[..], &mut response[..], &mut self.trial_residual[..]),
            #[inline(always)]
            |tile, (anchor, image, response, trial)| {
                let now = izip!(self.sparse.tile(tile), scales.tile(tile), self.point.tile(tile));
                for (anchor, image, response, trial, s, (z, &r, v)) in
                    izip!(anchor, image, response, trial, block.covariance.tile(tile), now)
                {
                    let r = f64::from(r);
                    *trial = std::mem::take(response) + (*image - r * z) as f32;
                    *anchor = 2.0 * r * z - v;
                    *image = *anchor - s / r;
                }
            },
        );
        log_det.evaluate(1.0, image, &block.workspaces)?;
        if !self.moving {
            return Ok(0.0);
        }
        let squared_error = block.layout.for_tiles(&mut self.residual[..], |tile, residual| {
            let now = izip!(image.tile(tile), self.sparse.tile(tile), scales.tile(tile));
            izip!(residual, self.trial_residual.tile(tile), now).fold(
                0.0,
                |sum, (residual, trial, (t, z, &r))| {
                    let error = (t - f64::from(r) * z) as f32 - trial;
                    *residual += error;
                    sum + f64::from(error * error)
                },
            )
        });
        Ok(squared_error.sqrt())
    }

    /// Finds F and its squared norm, and records the move that led here.
    pub(super) fn measure(&mut self, block: &BlockProblem) -> (Products, f64) {
        let Tangent { image, response, .. } = &self.tangent;
        block.layout.for_tiles(
            (&mut self.trial_residual[..], &mut self.history.residuals[..], &mut self.history.images[..]),
            #[inline(always)]
            |tile, (trial, residuals, images)| {
                let now = izip!(image.tile(tile), self.sparse.tile(tile), self.metric.scales().tile(tile));
                for (trial, response, (t, z, &r)) in izip!(&mut *trial, response.tile(tile), now) {
                    *trial = response + (t - f64::from(r) * z) as f32;
                }
                let products = match self.moving {
                    true => self.anderson.record(self.residual.tile(tile), trial, residuals, images),
                    false => Products::default(),
                };
                (products, dot(trial, trial))
            },
        )
    }

    /// Goes back to the last accepted point, from which the next move is a plain step.
    pub(super) fn retreat(&mut self, block: &BlockProblem) {
        block.layout.for_tiles((&mut self.point[..], &self.history.images[..]), |tile, (point, images)| {
            self.anderson.retreat(point, images, self.residual.tile(tile), self.trial_residual.tile(tile));
        });
        self.anderson.forget();
    }

    /// Fits the metric to the current precision, unless it would change too little to be worth
    /// the tangent and the history.
    pub(super) fn revise_metric(&mut self, block: &BlockProblem) {
        let iterate = Scaled { point: &self.point, sparse: &self.sparse, covariance: &block.covariance };
        // Z's diagonal may dip early on, or even be negative.
        let diagonal = |class, i| self.sparse.get(class, i, i).max(block.least_diagonal(class, i));
        if self.metric.propose(&iterate, diagonal) < WORTHWHILE_CHANGE && self.moving {
            return;
        }
        let [old, new] = self.metric.adopt();
        let squared_norm = block.layout.for_tiles(
            (&mut self.point[..], &mut self.tangent.anchor[..]),
            #[inline(always)]
            |tile, (point, scratch)| {
                let now = izip!(
                    self.sparse.tile(tile),
                    self.residual.tile(tile),
                    block.covariance.tile(tile),
                    old.tile(tile),
                    new.tile(tile)
                );
                for (v, scaled, (z, &f, s, &old, &new)) in izip!(point, &mut *scratch, now) {
                    let (old, new) = (f64::from(old), f64::from(new));
                    *v = new * (z + f64::from(f) / old) + old / new * (*v - old * z);
                    *scaled = s / new;
                }
                dot(scratch, scratch)
            },
        );
        (self.covariance_norm, self.typical_step) = (squared_norm.sqrt(), self.metric.typical_step());
        (self.moving, self.best) = (false, f64::INFINITY);
        self.anderson.forget();
    }

    /// V as a precision and a multiplier, without the metric. A rejection or a new metric may have
    /// moved it since Z was found.
    pub(super) fn split_point(&self, block: &BlockProblem) -> [Stack; 2] {
        let (mut precision, mut multiplier) = (Stack::zeros(block.layout), self.point.clone());
        block.layout.for_tiles((&mut precision[..], &mut multiplier[..]), |tile, (precision, multiplier)| {
            let scales = self.metric.scales().tile(tile);
            block.penalty.scaled_prox(tile, 1.0, scales, multiplier, precision);
            izip!(multiplier, precision, scales)
                .for_each(|(v, z, &r)| *v = f64::from(r) * (*v - f64::from(r) * *z));
        });
        [precision, multiplier]
    }
}
