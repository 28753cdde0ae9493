//! L-BFGS: corrects an approximate inverse Hessian by the last few moves and changes of gradient.

use itertools::izip;

use super::face::Face;
use crate::linalg::{Layout, Stack, dot};

const MEMORY: usize = 8;

/// A move s, the gradient's change y, and ⟨s, y⟩. Both are differences, so single precision will do.
struct Secant {
    moved: Stack<f32>,
    change: Stack<f32>,
    curvature: f64,
    /// Its coefficient in the current product.
    share: f64,
}

pub struct Secants {
    layout: Layout,
    /// The newest first; those beyond `count` are spare.
    secants: Vec<Secant>,
    count: usize,
}

impl Secants {
    pub fn new(layout: Layout) -> Self {
        let zeros = || Stack::zeros(layout);
        let secants =
            (0..MEMORY).map(|_| Secant { moved: zeros(), change: zeros(), curvature: 0.0, share: 0.0 });
        Self { layout, secants: secants.collect(), count: 0 }
    }

    pub fn forget(&mut self) {
        self.count = 0;
    }

    /// Takes over the secants of another working set; `moves` gives each common entry's old and new place.
    pub fn inherit(&mut self, old: &Self, moves: &[(usize, usize)]) {
        for old in &old.secants[..old.count] {
            let new = &mut self.secants[self.count];
            for (new, old) in [(&mut new.moved, &old.moved), (&mut new.change, &old.change)] {
                new.fill(0.0);
                moves.iter().for_each(|&(from, to)| new.set_across(to, old.across(from)));
            }
            new.curvature = dot(&new.moved, &new.change);
            self.count += usize::from(new.curvature > 0.5 * old.curvature);
        }
    }

    /// Notes a move between two points, with the gradients there. Gives ⟨s, y⟩, and the squared
    /// length of y over `scales`, unless rounding has hidden the curvature.
    pub fn record(
        &mut self,
        [from, to]: [&Stack; 2],
        [before, after]: [&Stack; 2],
        scales: &Stack<f32>,
        face: &Face,
    ) -> Option<[f64; 2]> {
        let memory = self.secants.len();
        let spare = &mut self.secants[memory - 1];
        let [curvature, squared_change] = self.layout.for_tiles(
            (&mut spare.moved[..], &mut spare.change[..]),
            #[inline(always)]
            |tile, (moved, change)| {
                izip!(&mut *change, before.tile(tile), after.tile(tile))
                    .for_each(|(y, old, new)| *y = (new - old) as f32);
                let scaled = &mut *moved;
                scaled.copy_from_slice(change);
                face.project_force(tile, scaled);
                izip!(&mut *scaled, scales.tile(tile)).for_each(|(scaled, r)| *scaled /= r);
                let squared_change = dot(scaled, scaled);
                izip!(&mut *moved, from.tile(tile), to.tile(tile))
                    .for_each(|(s, old, new)| *s = (new - old) as f32);
                [dot(moved, change), squared_change]
            },
        );
        self.count = self.count.min(memory - 1);
        (curvature > 1e-30 && squared_change.is_normal()).then(|| {
            self.secants[memory - 1].curvature = curvature;
            self.secants.rotate_right(1);
            self.count += 1;
            [curvature, squared_change]
        })
    }

    /// Multiplies `vector` by the inverse Hessian, where `factor` times `first_guess` is the one to correct.
    pub fn apply(&mut self, vector: &mut Stack<f32>, factor: f64, first_guess: impl FnOnce(&mut Stack<f32>)) {
        let (layout, secants) = (self.layout, &mut self.secants[..self.count]);
        // Each update of the vector shares its pass with the next inner product.
        let update = |vector: &mut Stack<f32>,
                      own: f64,
                      added: Option<(f64, &Stack<f32>)>,
                      next: Option<&Stack<f32>>| {
            layout.for_tiles(
                &mut vector[..],
                #[inline(always)]
                |tile, vector| {
                    match added {
                        Some((share, added)) => {
                            izip!(&mut *vector, added.tile(tile)).for_each(|(v, a)| *v += share as f32 * a)
                        }
                        None => vector.iter_mut().for_each(|v| *v *= own as f32),
                    }
                    next.map_or(0.0, |next| dot(vector, next.tile(tile)))
                },
            )
        };
        let mut product = update(vector, 1.0, None, secants.first().map(|newest| &newest.moved));
        for age in 0..secants.len() {
            secants[age].share = product / secants[age].curvature;
            let added = (-secants[age].share, &secants[age].change);
            product = update(vector, 1.0, Some(added), secants.get(age + 1).map(|older| &older.moved));
        }
        first_guess(vector);
        product = update(vector, factor, None, secants.last().map(|oldest| &oldest.change));
        for (age, secant) in secants.iter().enumerate().rev() {
            let added = (secant.share - product / secant.curvature, &secant.moved);
            product = update(vector, 1.0, Some(added), secants[..age].last().map(|newer| &newer.change));
        }
    }
}
