//! A pass over all pairs of a block that holds no dense matrix. It finds the pairs that a working
//! set lacks, and the terms of the certificate.
//!
//! With W = Θ⁻¹, the certificate's residual R = Θ − prox(Θ + w(W − S)) makes its dual point
//! W + R/w. If a ≥ ‖Θ^½ R Θ^½‖ / w is below 1, the series of the logarithm gives
//!
//! ```text
//! log det(W + R/w) ≥ −log det Θ + ⟨Θ, R⟩ / w − a² / 2(1 − a)
//! ```
//!
//! so the gap found here is never below the dense one.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::{Itertools, izip};
use ndarray::{Array3, s};

use super::strongest::{Strongest, falling};
use super::{Evidence, Frame, Pair, Shortlist, WorkingSet};
use crate::linalg::{Adjacency, Factors, Layout, PANEL, Panel, Stack, dot, repeat, vectorized};

/// Rows of a panel whose covariances are formed together.
const BATCH: usize = 128;

/// What a pass found.
pub struct Survey {
    pub evidence: Evidence,
    /// The pairs outside the set that fail the zero test by most, in that order, as rows and columns of the block.
    pub worst: Vec<Pair>,
    /// How many fail it in all, and their share of the squared KKT residual.
    pub violators: usize,
    pub outside_share: f64,
    /// The pairs of the set that are not zero, or fail the zero test.
    pub needed: Vec<(usize, usize)>,
}

pub struct Surveyor {
    listed: Adjacency<f64>,
    floor: f64,
}

/// A positive definite Θ on a working set.
pub struct Surveyed<'a> {
    pub frame: &'a Frame,
    pub set: &'a WorkingSet,
    pub precision: &'a Stack,
    /// w(S − W).
    pub gradient: &'a Stack,
    /// Θ's factors, inverted, and Σ wₖ log det Θᵏ.
    pub factors: &'a Factors,
    pub log_det: f64,
}

/// What a thread found outside the set.
struct Findings {
    worst: Strongest,
    violators: usize,
    /// ‖R‖² in each panel, by its start, so that the total is the same on any number of threads.
    squares: Vec<(usize, f64)>,
}

impl Surveyor {
    pub fn new(frame: &Frame, shortlist: &Shortlist) -> Self {
        Self { listed: shortlist.within(frame), floor: shortlist.floor }
    }

    /// Keeps the `room` worst violators.
    pub fn survey(&self, at: &Surveyed, room: usize) -> Survey {
        let (Surveyed { frame, set, precision, .. }, layout) = (at, at.set.layout);
        let (mut point, mut nearest) = (Stack::zeros(layout), Stack::zeros(layout));
        let [inside, along, squared_norm, linear] =
            layout.for_tiles((&mut point[..], &mut nearest[..]), |tile, (point, nearest)| {
                let precision = precision.tile(tile);
                izip!(&mut *point, precision, at.gradient.tile(tile))
                    .for_each(|(v, theta, g)| *v = theta - g);
                set.penalty.prox(tile, 1.0, point, nearest);
                let residual = point;
                izip!(&mut *residual, precision, &*nearest).for_each(|(r, theta, z)| *r = theta - z);
                let linear = dot(set.covariance.tile(tile), precision) + set.penalty.value(tile, precision);
                [dot(residual, residual), dot(precision, residual), dot(precision, precision), linear]
            });
        let is_needed =
            |entry| precision.across(entry).chain(nearest.across(entry)).any(|value| value != 0.0);
        let needed =
            set.pattern.pairs().enumerate().filter(|&(entry, _)| is_needed(entry)).map(|(_, pair)| pair);

        let Findings { worst, violators, squares } = self.search(at, room);
        let outside: f64 = squares.iter().map(|(_, squares)| squares).sum();
        let squared_residual = inside + outside;
        let trace = layout.order as f64 * frame.weights.iter().sum::<f64>();
        let dual = trace - at.log_det + along - remainder(at, squared_residual);
        Survey {
            evidence: Evidence { squared_residual, squared_norm, primal: linear - at.log_det, dual },
            worst: worst.pairs.into_iter().sorted_unstable_by(falling).map(|(_, pair)| pair).collect(),
            violators,
            outside_share: outside / squared_residual.max(f64::MIN_POSITIVE),
            needed: needed.collect(),
        }
    }

    fn search(&self, at: &Surveyed, room: usize) -> Findings {
        let (order, next) = (at.set.layout.order, AtomicUsize::new(0));
        let worker = || {
            let mut searcher = Searcher::new(self, at, room);
            let starts = std::iter::repeat_with(|| next.fetch_add(PANEL, Ordering::Relaxed));
            starts.take_while(|&start| start < order).for_each(|start| searcher.search_panel(start));
            searcher.findings
        };
        let merge = |first: Findings, second: Findings| Findings {
            worst: first.worst.merge(second.worst),
            violators: first.violators + second.violators,
            squares: [first.squares, second.squares].concat(),
        };
        let mut findings = repeat(rayon::current_num_threads().min(order / (2 * PANEL)), &worker, &merge);
        findings.worst.trim();
        findings.squares.sort_unstable_by_key(|&(start, _)| start);
        findings
    }
}

/// A bound on Σ wₖ aₖ² / 2(1 − aₖ). It takes aₖ = ‖Θᵏ‖₂‖Rᵏ‖ / wₖ, with the largest sum of a row for
/// the first norm, and puts all of R in the class where it would weigh most.
fn remainder(at: &Surveyed, squared_residual: f64) -> f64 {
    let Layout { classes, order, .. } = at.set.layout;
    let mut sums = vec![0.0; order * classes];
    for (entry, (row, col)) in at.set.pattern.pairs().enumerate() {
        for (class, value) in at.precision.across(entry).enumerate() {
            let size = value.abs() / Layout::packing(row, col);
            sums[row * classes + class] += size;
            sums[col * classes + class] += if row == col { 0.0 } else { size };
        }
    }
    let of_class = |(class, weight): (usize, &f64)| {
        let largest = sums[class..].iter().step_by(classes).copied().fold(0.0, f64::max);
        let size = largest * squared_residual.sqrt() / weight;
        if size < 1.0 { weight * size * size / (2.0 * (1.0 - size)) } else { f64::INFINITY }
    };
    at.frame.weights.iter().enumerate().map(of_class).fold(0.0, f64::max)
}

/// What is known of a row of the current panel before its covariances are. Bits stand for its columns.
#[derive(Clone, Copy, Default)]
struct Marks {
    in_set: u32,
    /// Pairs that are tested whatever their size.
    favoured: u32,
    /// The largest size on the shortlist.
    listed: f64,
}

/// One thread's walk over panels. Its rows and columns are places in the elimination.
struct Searcher<'a> {
    surveyor: &'a Surveyor,
    at: &'a Surveyed<'a>,
    panels: Vec<Panel>,
    marks: Vec<Marks>,
    /// Classes × rows × columns: S, and then w(W − S), in the data's units.
    tiles: Array3<f64>,
    findings: Findings,
}

impl<'a> Searcher<'a> {
    fn new(surveyor: &'a Surveyor, at: &'a Surveyed, room: usize) -> Self {
        let Layout { classes, order, .. } = at.set.layout;
        Self {
            surveyor,
            at,
            panels: (0..classes).map(|_| Panel::new(order)).collect(),
            marks: vec![Marks::default(); order],
            tiles: Array3::zeros((classes, BATCH.min(order), PANEL)),
            findings: Findings { worst: Strongest::new(room, 0.0), violators: 0, squares: Vec::new() },
        }
    }

    fn search_panel(&mut self, start: usize) {
        let Surveyed { frame, factors, .. } = self.at;
        let cols = &factors.variables()[start..frame.variables.len().min(start + PANEL)];
        self.panels.iter_mut().enumerate().for_each(|(class, panel)| panel.solve(factors, class, start));
        self.mark(start, cols);
        let units = std::array::from_fn(|lane| cols.get(lane).map_or(0.0, |&col| frame.scales[col].recip()));
        let suspects = self.suspects(start, &units);
        let squares = suspects.chunks(BATCH).map(|rows| self.test_rows(rows, start, cols, &units)).sum();
        self.findings.squares.push((start, squares));
    }

    fn mark(&mut self, start: usize, cols: &[usize]) {
        let places = self.at.factors.places();
        self.marks[start..].fill(Marks::default());
        for (lane, &col) in cols.iter().enumerate() {
            for (row, _) in self.at.set.pattern.links().of(col) {
                self.marks[places[row]].in_set |= 1 << lane;
            }
            for (row, size) in self.surveyor.listed.of(col) {
                let marks = &mut self.marks[places[row]];
                if marks.in_set & (1 << lane) == 0 {
                    marks.listed = marks.listed.max(size);
                    marks.favoured |= u32::from(size == f64::INFINITY) << lane;
                }
            }
        }
    }

    /// The rows in which |W| and the bound on |S| may add up to more than μ₁.
    fn suspects(&self, start: usize, units: &[f64; PANEL]) -> Vec<usize> {
        let Surveyed { frame, factors, .. } = self.at;
        // The margin covers the rounding of a covariance that is formed twice.
        let mu1 = frame.problem.model().mu1 * (1.0 - 1e-9);
        let mut suspects = Vec::new();
        vectorized(
            #[inline(always)]
            || {
                for (row, marks) in self.marks.iter().enumerate().skip(start + 1) {
                    let slack = mu1 - marks.listed.max(self.surveyor.floor);
                    let mut suspect = slack < 0.0;
                    for (panel, weight) in self.panels.iter().zip(frame.problem.weights()) {
                        if let Some(inverse) = panel.row(row).filter(|_| !suspect) {
                            let bound = slack * frame.scales[factors.variables()[row]] / weight;
                            suspect = izip!(inverse, units)
                                .fold(false, |any, (w, unit)| any | ((w * unit).abs() > bound));
                        }
                    }
                    if suspect {
                        suspects.push(row);
                    }
                }
            },
        );
        suspects
    }

    /// Tests the pairs of these rows, and returns their ‖R‖².
    fn test_rows(&mut self, rows: &[usize], start: usize, cols: &[usize], units: &[f64; PANEL]) -> f64 {
        let Surveyed { frame, factors, .. } = self.at;
        let (problem, members) = (&frame.problem, factors.variables());
        let row_variables: Vec<usize> = rows.iter().map(|&row| frame.variables[members[row]]).collect();
        let col_variables: Vec<usize> = cols.iter().map(|&col| frame.variables[col]).collect();
        for class in 0..problem.classes() {
            let tile = self.tiles.slice_mut(s![class, ..rows.len(), ..cols.len()]);
            problem.covariances().gather(class, &row_variables, &col_variables, tile);
        }
        let batch = self.tiles.dim().1;
        let tiles = self.tiles.as_slice_mut().expect("made in standard order").as_chunks_mut::<PANEL>().0;
        let (mut squares, mut values) = (0.0, vec![0.0; problem.classes()]);
        for (line, &row) in rows.iter().enumerate() {
            let (marks, own_unit) = (self.marks[row], frame.scales[members[row]].recip());
            let large = vectorized(
                #[inline(always)]
                || {
                    let mut large = 0;
                    for (class, (panel, weight)) in self.panels.iter().zip(problem.weights()).enumerate() {
                        let (pulls, inverse) =
                            (&mut tiles[class * batch + line], panel.row(row).unwrap_or(&[0.0; PANEL]));
                        for lane in 0..PANEL {
                            pulls[lane] = weight * (inverse[lane] * units[lane] * own_unit - pulls[lane]);
                            large |= u32::from(pulls[lane].abs() > problem.model().mu1) << lane;
                        }
                    }
                    large
                },
            );
            let below_diagonal = u32::MAX >> (PANEL - cols.len().min(row - start));
            let mut doubtful = (large | marks.favoured) & !marks.in_set & below_diagonal;
            while doubtful != 0 {
                let lane = doubtful.trailing_zeros() as usize;
                doubtful &= doubtful - 1;
                let pair = Pair::new(members[row], cols[lane]);
                let unit = frame.unit(pair.row, pair.col) / frame.mean_weight;
                izip!(&mut values, tiles[line..].iter().step_by(batch))
                    .for_each(|(value, pulls)| *value = unit * pulls[lane]);
                let values = problem.covariances().presence().among(
                    row_variables[line],
                    col_variables[lane],
                    &mut values,
                );
                let excess =
                    problem.model().penalty.squared_excess(values, frame.strengths(pair.row, pair.col));
                if excess > 0.0 {
                    squares += excess;
                    self.findings.violators += 1;
                    self.findings.worst.offer(excess, pair);
                }
            }
        }
        squares
    }
}
