//! An index into a run's log, kept up as records arrive, so that drawing never reads it all.

use std::collections::BTreeMap;

use crate::fit::{Record, Route};
use crate::session::Spool;
use crate::solver::{Detail, Phase, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    WarmStart,
    /// The inner steps of one outer iteration.
    Outer(u32),
    /// All iterations of a solver that has no inner loop.
    Flat,
}

/// Consecutive records of one block, under one heading. Numbers are positions in the log.
#[derive(Debug)]
pub struct Group {
    pub block: usize,
    pub kind: GroupKind,
    pub members: Vec<usize>,
    /// More than its members, where the log is thinned.
    pub iterations: u64,
    /// The outer iteration's own record, which comes after its inner steps.
    pub closing: Option<usize>,
    /// Its block has gone on to another group.
    pub superseded: bool,
}

impl Group {
    pub fn latest(&self) -> Option<usize> {
        self.closing.or(self.members.last().copied())
    }
}

/// A row of the log: a group's heading, or one of its members.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub group: usize,
    pub member: Option<usize>,
}

/// A residual that has a sparkline, in order of interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Series {
    Gradient,
    Eta,
    Model,
    InSet,
    Primal,
    Dual,
    Gap,
    Certificate,
}

impl Series {
    pub const ALL: [Self; 8] = [
        Self::Gradient,
        Self::Eta,
        Self::Model,
        Self::InSet,
        Self::Primal,
        Self::Dual,
        Self::Gap,
        Self::Certificate,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Primal => "primal",
            Self::Dual => "dual",
            Self::Gap => "gap",
            Self::Gradient => "‖∇Γ‖",
            Self::Model => "model",
            Self::InSet => "in set",
            Self::Eta => "η",
            Self::Certificate => "cert.",
        }
    }

    fn value(self, step: &Step) -> Option<f64> {
        match (self, step.detail) {
            (Self::Primal, Detail::Admm { primal, .. } | Detail::Accel { primal, .. }) => Some(primal),
            (Self::Dual, Detail::Admm { dual, .. } | Detail::Accel { dual, .. }) => Some(dual),
            (Self::Gap, Detail::Admm { gap, .. }) => Some(gap),
            (Self::Gradient, Detail::Newton { gradient_norm, .. }) => Some(gradient_norm),
            (Self::Model, Detail::Gradient { model_residual, .. }) => Some(model_residual),
            (Self::InSet, Detail::QuasiNewton { .. }) => Some(step.residual),
            (Self::Eta, Detail::Outer { eta, .. }) => Some(eta.max()),
            (Self::Certificate, _) => step.certificate.map(|certificate| certificate.residual()),
            _ => None,
        }
    }
}

/// One block's share of the log.
#[derive(Debug, Default)]
pub struct Trace {
    pub records: Vec<usize>,
    pub route: Option<Route>,
    series: [Vec<f32>; Series::ALL.len()],
    last_group: Option<usize>,
    last_iteration: u64,
    /// The iterations of its warm start.
    warm_steps: u64,
}

impl Trace {
    pub fn series(&self, series: Series) -> &[f32] {
        &self.series[series as usize]
    }
}

#[derive(Debug, Default)]
pub struct Outline {
    pub groups: Vec<Group>,
    /// The row of the newest record.
    pub tail: Place,
    /// The solver time that went into warm starts, and into all steps.
    warm_seconds: f64,
    seconds: f64,
    traces: BTreeMap<usize, Trace>,
    indexed: usize,
}

impl Outline {
    /// Indexes the records of `log` that it has not seen yet, and has `spool` thin a log that has grown long.
    pub fn catch_up(&mut self, log: &mut Vec<Record>, spool: &mut Spool) {
        self.index(log);
        if spool.thin(log) {
            // A sample would not tell the warm starts' time, so that is carried over.
            let (warm_seconds, seconds) = (self.warm_seconds, self.seconds);
            *self = Self { warm_seconds, seconds, ..Self::default() };
            self.index(log);
        }
    }

    fn index(&mut self, log: &[Record]) {
        for (position, record) in log.iter().enumerate().skip(self.indexed) {
            self.add(position, record);
        }
        self.indexed = log.len();
    }

    pub fn trace(&self, block: usize) -> Option<&Trace> {
        self.traces.get(&block)
    }

    /// The steps that warm starts took in all blocks, and their share of the time. `None` without any.
    pub fn warm_start(&self) -> Option<(u64, f64)> {
        let steps = self.traces.values().map(|trace| trace.warm_steps).sum();
        (steps > 0).then(|| (steps, self.warm_seconds / self.seconds.max(f64::MIN_POSITIVE)))
    }

    fn add(&mut self, position: usize, record: &Record) {
        let trace = self.traces.entry(record.block).or_default();
        trace.records.push(position);
        trace.route = Route::after(trace.route, &record.step);
        let elapsed = (record.seconds - self.seconds).max(0.0);
        self.seconds += elapsed;
        if record.step.phase == Phase::WarmStart {
            trace.warm_steps = record.iteration;
            self.warm_seconds += elapsed;
        } else if trace.last_group.is_some_and(|group| self.groups[group].kind == GroupKind::WarmStart) {
            // They were another method's residuals, and say nothing of the iterates from here on.
            trace.series = Default::default();
        }
        for series in Series::ALL {
            let value = series.value(&record.step).filter(|value| value.is_finite());
            trace.series[series as usize].extend(value.map(|value| value as f32));
        }
        let (kind, closes) = classify(&record.step);
        let continues =
            |&index: &usize| self.groups[index].kind == kind && self.groups[index].closing.is_none();
        let index = trace.last_group.filter(continues).unwrap_or(self.groups.len());
        if index == self.groups.len() {
            if let Some(previous) = trace.last_group.replace(index) {
                self.groups[previous].superseded = true;
            }
            let (block, members) = (record.block, Vec::new());
            self.groups.push(Group { block, kind, members, iterations: 0, closing: None, superseded: false });
        }
        let group = &mut self.groups[index];
        group.iterations += record.iteration.saturating_sub(trace.last_iteration);
        trace.last_iteration = record.iteration;
        self.tail = Place { group: index, member: (!closes).then_some(group.members.len()) };
        if closes {
            group.closing = Some(position);
        } else {
            group.members.push(position);
        }
    }
}

/// The group a step belongs in, and whether it closes that group.
fn classify(step: &Step) -> (GroupKind, bool) {
    match step.detail {
        _ if step.phase == Phase::WarmStart => (GroupKind::WarmStart, false),
        Detail::Newton { outer, .. } | Detail::Gradient { outer, .. } | Detail::QuasiNewton { outer, .. } => {
            (GroupKind::Outer(outer), false)
        }
        Detail::Outer { outer, .. } | Detail::ProxNewton { outer, .. } | Detail::Pass { outer, .. } => {
            (GroupKind::Outer(outer), true)
        }
        Detail::Admm { .. } | Detail::Accel { .. } => (GroupKind::Flat, false),
    }
}
