//! The object that `--json` prints and `summary.json` holds. Its keys are a promise to scripts.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use super::inference::{InferenceSummary, inference_json};
use super::stability::{StabilitySummary, stability_json};
use super::sweep::{SweepSummary, sweep_json};
use super::{EdgeCounts, HiddenFactor, Report, SectorStatistics, sector_statistics, unmeasured};
use crate::advice::{Explain, Wording};
use crate::data::Note;
use crate::fit::Status;
use crate::model::ClassWeights;
use crate::session::Session;
use crate::simulate::Recovery;

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &summary_json(report))?;
    writeln!(out)
}

/// A figure that is not finite becomes `null`.
pub fn summary_json<'a>(report: &'a Report<'a>) -> impl Serialize + 'a {
    let Report { model, settings, estimate, summary, .. } = report;
    Json {
        status: summary.status.name(),
        objective: summary.certificate.objective,
        kkt: summary.certificate.kkt,
        gap: summary.certificate.gap,
        eta: summary.eta,
        mu1: model.mu1,
        mu2: model.mu2,
        latent: model.latent,
        penalty: model.penalty.name(),
        weights: match &model.weights {
            ClassWeights::Given(weights) => Weights::Given(weights),
            rule => Weights::Rule(rule.to_string()),
        },
        refit: model.refit,
        fuse_diagonal: model.fuse_diagonal,
        penalize_diagonal: model.penalize_diagonal,
        classes: report.classes,
        samples: report.samples,
        variables: report.variables.len(),
        unmeasured: unmeasured::names(estimate.presence(), report.classes.len(), report.variables),
        blocks: estimate.partition().len(),
        largest_block: estimate.partition().largest(),
        density: estimate.density(),
        edges: EdgeCounts::of(estimate),
        ranks: model.latent.map(|_| estimate.ranks().collect()),
        factors: model
            .latent
            .map(|_| (0..report.classes.len()).map(|class| report.hidden_factors(class)).collect()),
        solver: settings.solver.name(),
        blocks_by_solver: report
            .routes()
            .into_iter()
            .map(|(route, blocks)| (route.to_string(), blocks))
            .collect(),
        paper: settings.paper,
        tol: settings.tolerance,
        screening: settings.screening && model.latent.is_none(),
        iterations: summary.counts.iterations,
        eigendecompositions: summary.counts.eigendecompositions,
        products: summary.counts.products,
        solve_seconds: summary.solve_seconds,
        screening_seconds: summary.screening_seconds,
        annotation: report.annotation.map(|annotation| Sectors {
            labels: &annotation.labels,
            by_class: sector_statistics(estimate, annotation),
        }),
        recovery: report.recovery(),
        sweep: report.sweep.map(sweep_json),
        stability: report.stability.map(stability_json),
        inference: report.inference.map(|found| inference_json(found.inference, found.wording)),
        warnings: warnings(report.notes, report.wording),
        command: report.commands.fit(model, settings),
        version: env!("CARGO_PKG_VERSION"),
    }
}

/// For an analysis without an estimate. The keys that scripts count on are there, but `null`.
pub fn unfinished_json(session: &Session, status: Status, wording: &dyn Wording) -> impl Serialize {
    let mut object = serde_json::json!({
        "status": status.name(),
        "classes": session.classes,
        "samples": session.samples,
        "variables": session.variables.len(),
        "sweep": session.sweep.as_ref().map(sweep_json),
        "stability": session.stability.as_ref().map(stability_json),
        "inference": session.inference.as_ref().map(|inference| inference_json(inference, wording)),
        "warnings": warnings(&session.notes, wording),
        "version": env!("CARGO_PKG_VERSION"),
    });
    for key in [
        "objective",
        "kkt",
        "gap",
        "mu1",
        "mu2",
        "blocks",
        "iterations",
        "eigendecompositions",
        "solve_seconds",
    ] {
        object[key] = serde_json::Value::Null;
    }
    object
}

pub fn warnings<'a>(notes: impl IntoIterator<Item = &'a Note>, wording: &dyn Wording) -> Vec<String> {
    notes.into_iter().filter(|note| note.is_warning()).map(|note| note.message().worded(wording)).collect()
}

#[derive(Serialize)]
struct Json<'a> {
    status: &'static str,
    objective: f64,
    kkt: f64,
    gap: f64,
    eta: Option<f64>,
    mu1: f64,
    mu2: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    latent: Option<f64>,
    penalty: &'static str,
    weights: Weights<'a>,
    refit: bool,
    fuse_diagonal: bool,
    penalize_diagonal: bool,
    classes: &'a [String],
    samples: &'a [usize],
    variables: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    unmeasured: Option<Vec<Vec<&'a str>>>,
    blocks: usize,
    largest_block: usize,
    density: f64,
    edges: EdgeCounts,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranks: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factors: Option<Vec<Vec<HiddenFactor<'a>>>>,
    solver: &'static str,
    blocks_by_solver: BTreeMap<String, usize>,
    paper: bool,
    tol: f64,
    screening: bool,
    iterations: u64,
    eigendecompositions: u64,
    products: u64,
    solve_seconds: f64,
    screening_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    annotation: Option<Sectors<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recovery: Option<Recovery>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<SweepSummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stability: Option<StabilitySummary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inference: Option<InferenceSummary<'a>>,
    warnings: Vec<String>,
    command: String,
    version: &'static str,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Weights<'a> {
    Rule(String),
    Given(&'a [f64]),
}

#[derive(Serialize)]
struct Sectors<'a> {
    labels: &'a [String],
    by_class: Vec<SectorStatistics>,
}
