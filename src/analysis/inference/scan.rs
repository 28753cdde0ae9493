//! A walk over all pairs in tiles that stay in the cache, so that no matrix of all pairs is ever held.

use std::ops::Range;

use itertools::izip;

use super::residuals::Residuals;
use crate::linalg::vectorized;

const MOST_ROWS: usize = 64;
pub(super) const MOST_COLS: usize = 128;

/// Fisher's scale is infinite at 1.
const LARGEST_CORRELATION: f64 = 0.999;

/// A rectangle of pairs.
pub(super) struct Area {
    pub rows: Range<usize>,
    pub cols: Range<usize>,
}

/// One group's residual correlations, estimates and variances on an area.
pub(super) struct Tile([Vec<f64>; 3]);

impl Tile {
    pub fn first(&mut self, size: usize) -> [&mut [f64]; 3] {
        self.0.each_mut().map(|values| &mut values[..size])
    }
}

/// The pairs of one variable with some later ones.
pub(super) struct Strip<'a> {
    pub row: usize,
    pub cols: Range<usize>,
    /// Their places among all pairs in order.
    pub places: Range<usize>,
    groups: &'a [&'a Residuals],
    tiles: &'a [Tile],
    within: Range<usize>,
}

/// A strip in one group.
#[derive(Clone, Copy)]
pub(super) struct Measures<'a> {
    /// The residuals' correlations.
    pub correlations: &'a [f64],
    /// The de-biased partial correlations.
    pub estimates: &'a [f64],
    /// Their variances, before the floor.
    pub variances: &'a [f64],
    pub floor: f64,
}

/// A partial correlation on Fisher's scale.
#[derive(Clone, Copy)]
pub(super) struct Fisher {
    pub z: f64,
    pub variance: f64,
}

impl<'a> Strip<'a> {
    #[inline(always)]
    pub fn group(&self, group: usize) -> Measures<'a> {
        let [correlations, estimates, variances] = &self.tiles[group].0;
        Measures {
            correlations: &correlations[self.within.clone()],
            estimates: &estimates[self.within.clone()],
            variances: &variances[self.within.clone()],
            floor: self.groups[group].floor,
        }
    }
}

impl Measures<'_> {
    pub fn fisher(&self, offset: usize) -> Fisher {
        Fisher {
            z: self.estimates[offset].clamp(-LARGEST_CORRELATION, LARGEST_CORRELATION).atanh(),
            variance: (self.variances[offset] / narrowing(self.correlations[offset])).max(self.floor),
        }
    }
}

/// The variance of a correlation `r`, relative to that of a correlation of 0.
pub(super) fn narrowing(r: f64) -> f64 {
    (1.0 - r * r).powi(2).max(1e-3)
}

pub(super) fn pair_count(variables: usize) -> usize {
    variables * (variables - 1) / 2
}

/// Shows `visit` every pair once, always in the same order. Mark it `#[inline(always)]` to have it vectorized.
#[inline(always)]
pub(super) fn scan(groups: &[&Residuals], mut visit: impl FnMut(&Strip)) {
    let variables = groups[0].variables();
    // Low tiles waste less below the diagonal.
    let height = (variables / 32 * 8).clamp(16, MOST_ROWS);
    let buffer = || vec![0.0; height.min(variables) * MOST_COLS.min(variables)];
    let mut tiles: Vec<Tile> = groups.iter().map(|_| Tile([buffer(), buffer(), buffer()])).collect();
    let mut spare = [buffer(), buffer()];
    vectorized(
        #[inline(always)]
        || {
            for top in (0..variables - 1).step_by(height) {
                for left in (top..variables).step_by(MOST_COLS) {
                    let area = Area {
                        rows: top..variables.min(top + height),
                        cols: left..variables.min(left + MOST_COLS),
                    };
                    for (group, tile) in groups.iter().zip(&mut tiles) {
                        group.fill(&area, tile, &mut spare);
                    }
                    for row in top..area.rows.end.min(area.cols.end - 1) {
                        let cols = left.max(row + 1)..area.cols.end;
                        let place =
                            pair_count(variables) - pair_count(variables - row) + cols.start - row - 1;
                        let start = (row - top) * area.cols.len() + cols.start - left;
                        let (places, within) = (place..place + cols.len(), start..start + cols.len());
                        visit(&Strip { row, cols, places, groups, tiles: &tiles, within });
                    }
                }
            }
        },
    );
}

/// The variance of a typical pair's estimate on Fisher's scale, whatever the tails and the dependence.
pub(super) fn noise(residuals: &Residuals) -> f64 {
    if !residuals.has_rows() {
        return residuals.floor;
    }
    let (mut measured, mut expected) = (0.0, 0.0);
    scan(&[residuals], |strip| {
        let measures = strip.group(0);
        for (variance, &r) in izip!(measures.variances, measures.correlations) {
            measured += variance;
            expected += narrowing(r);
        }
    });
    // Two clusters, or two variables that agree in every row, can show next to no variance by chance.
    (measured / expected).max(0.25 * residuals.floor)
}

/// The same residuals, with their own noise as the floor.
pub(super) fn floored(mut residuals: Residuals) -> Residuals {
    residuals.floor = noise(&residuals);
    residuals
}
