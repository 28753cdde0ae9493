//! The entries that only some classes have.
//!
//! The penalty acts on those classes as if there were no others. In the rest, a pair is held at zero
//! and a diagonal entry is free.

use super::{PenaltyKind, Term, TileProx, with_room};
use crate::linalg::Layout;
use crate::model::Presence;

#[derive(Clone, Default)]
pub struct Gaps {
    presence: Presence,
    /// For each tile, in order. Empty if every class has every variable.
    tiles: Vec<Vec<Gap>>,
}

#[derive(Clone, Copy)]
struct Gap {
    offset: usize,
    row: usize,
    col: usize,
}

/// What one class has of an entry.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Penalised,
    Zero,
    Free,
}

impl Gaps {
    pub fn new(presence: &Presence, layout: Layout, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        if !presence.has_gaps() {
            return Self::default();
        }
        let mut tiles = vec![Vec::new(); layout.tiles];
        for (entry, (row, col)) in pairs.enumerate().filter(|&(_, (row, col))| !presence.is_common(row, col))
        {
            tiles[entry / layout.width].push(Gap { offset: entry % layout.width, row, col });
        }
        Self { presence: presence.clone(), tiles }
    }

    /// Those of some `entries` of a layout of this `width`, which become all the entries of `layout`.
    pub fn select(&self, width: usize, layout: Layout, entries: &[usize]) -> Self {
        let mut tiles = vec![Vec::new(); if self.tiles.is_empty() { 0 } else { layout.tiles }];
        for (place, entry) in entries.iter().enumerate() {
            if let Some(gap) = self.at(entry / width, entry % width) {
                tiles[place / layout.width].push(Gap { offset: place % layout.width, ..gap });
            }
        }
        Self { presence: self.presence.clone(), tiles }
    }

    fn at(&self, tile: usize, offset: usize) -> Option<Gap> {
        let gaps = self.tiles.get(tile)?;
        gaps.binary_search_by_key(&offset, |gap| gap.offset).ok().map(|found| gaps[found])
    }

    fn standing(&self, Gap { row, col, .. }: Gap, class: usize) -> Standing {
        match self.presence.has_pair(class, row, col) {
            true => Standing::Penalised,
            false if row == col => Standing::Free,
            false => Standing::Zero,
        }
    }

    /// Each class's standing at one entry.
    pub fn standings(&self, tile: usize, offset: usize) -> impl Fn(usize) -> Standing {
        let gap = self.at(tile, offset);
        move |class| gap.map_or(Standing::Penalised, |gap| self.standing(gap, class))
    }

    /// Of an entry's values, those that are penalised.
    pub fn among<'a>(&self, tile: usize, offset: usize, values: &'a mut [f64]) -> &'a mut [f64] {
        match self.at(tile, offset) {
            Some(Gap { row, col, .. }) => self.presence.among(row, col, values),
            None => values,
        }
    }

    /// Corrects a prox that took every class to have every entry.
    pub fn redo(&self, kind: PenaltyKind, tile: usize, mut prox: TileProx, scale: impl Fn(usize) -> f64) {
        let Some(gaps) = self.tiles.get(tile).filter(|gaps| !gaps.is_empty()) else { return };
        let width = prox.width();
        with_room(prox.classes(), |terms: &mut [Term]| {
            for &gap in gaps {
                let mut count = 0;
                for class in 0..terms.len() {
                    let place = class * width + gap.offset;
                    match self.standing(gap, class) {
                        Standing::Penalised => {
                            terms[count] = prox.term(place, scale(place));
                            count += 1;
                        }
                        Standing::Zero => prox.output[place] = 0.0,
                        Standing::Free => prox.output[place] = prox.input[place] / scale(place),
                    }
                }
                prox.solve(gap.offset, &mut terms[..count], |terms, strengths| {
                    kind.minimise(terms, strengths)
                });
            }
        });
    }
}
