//! `log.csv`: one line per iteration, with the same columns for every solver and blanks where one has no figure.

use std::io::{self, Write};

use serde::Serialize;

use super::Report;
use crate::fit::Record;
use crate::solver::{Detail, Eta, Phase};

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if report.log.is_empty() {
        return out.write_all(&header()?);
    }
    let mut table = csv::Writer::from_writer(out);
    for record in report.log {
        table.serialize(Line::of(record))?;
    }
    table.flush()
}

/// The `csv` crate only writes a header before a line, and a fit in closed form has none.
fn header() -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    csv::Writer::from_writer(&mut text).serialize(Line::default())?;
    Ok(text.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().to_vec())
}

#[derive(Default, Serialize)]
struct Line {
    block: usize,
    iteration: u64,
    seconds: f64,
    eigendecompositions: u64,
    products: u64,
    phase: &'static str,
    step: &'static str,
    residual: f64,
    objective: Option<f64>,
    kkt: Option<f64>,
    gap: Option<f64>,
    outer: Option<u32>,
    inner: Option<u32>,
    primal_residual: Option<f64>,
    dual_residual: Option<f64>,
    solver_gap: Option<f64>,
    sigma: Option<f64>,
    tau: Option<f64>,
    history: Option<u32>,
    decomposed: Option<bool>,
    rejected: Option<bool>,
    gradient_norm: Option<f64>,
    cg_steps: Option<u32>,
    step_length: Option<f64>,
    model_residual: Option<f64>,
    free_pairs: Option<u64>,
    eta_prox: Option<f64>,
    eta_inverse: Option<f64>,
    eta_feasibility: Option<f64>,
    eta_gap: Option<f64>,
    primal_objective: Option<f64>,
    dual_objective: Option<f64>,
    violators: Option<u64>,
    factor_entries: Option<u64>,
}

impl Line {
    fn of(record: &Record) -> Self {
        let certificate = record.step.certificate;
        Self {
            block: record.block + 1,
            iteration: record.iteration,
            seconds: record.seconds,
            eigendecompositions: record.totals.eigendecompositions,
            products: record.totals.products,
            phase: if record.step.phase == Phase::WarmStart { "warm-start" } else { "main" },
            residual: record.step.residual,
            objective: certificate.map(|certificate| certificate.objective),
            kkt: certificate.map(|certificate| certificate.kkt),
            gap: certificate.map(|certificate| certificate.gap),
            ..Self::of_detail(record.step.detail)
        }
    }

    fn of_detail(detail: Detail) -> Self {
        match detail {
            Detail::Admm { primal, dual, gap, sigma, eta } => Self {
                step: "admm",
                primal_residual: Some(primal),
                dual_residual: Some(dual),
                solver_gap: Some(gap),
                sigma: Some(sigma),
                ..eta.map(Self::of_eta).unwrap_or_default()
            },
            Detail::Accel { primal, dual, sigma, history, decomposed, rejected } => Self {
                step: "accel",
                primal_residual: Some(primal),
                dual_residual: Some(dual),
                sigma: Some(sigma),
                history: Some(history),
                decomposed: Some(decomposed),
                rejected: Some(rejected),
                ..Self::default()
            },
            Detail::Newton { outer, inner, gradient_norm, cg_steps, step_length } => Self {
                gradient_norm: Some(gradient_norm),
                cg_steps: Some(cg_steps),
                step_length: Some(step_length),
                ..Self::default().nested("newton", outer, inner)
            },
            Detail::Outer { outer, newton_steps, sigma, tau, eta } => Self {
                sigma: Some(sigma),
                tau: Some(tau),
                ..Self::of_eta(eta).nested("outer", outer, newton_steps)
            },
            Detail::Gradient { outer, inner, model_residual, step_length } => Self {
                model_residual: Some(model_residual),
                step_length: Some(step_length),
                ..Self::default().nested("gradient", outer, inner)
            },
            Detail::ProxNewton { outer, gradient_steps, free_pairs, step_length, objective } => Self {
                free_pairs: Some(free_pairs),
                step_length: Some(step_length),
                primal_objective: Some(objective),
                ..Self::default().nested("prox-newton", outer, gradient_steps)
            },
            Detail::QuasiNewton { outer, inner, step_length, objective } => Self {
                step_length: Some(step_length),
                primal_objective: Some(objective),
                ..Self::default().nested("quasi-newton", outer, inner)
            },
            Detail::Pass { outer, steps, violators, working_pairs, factor_entries } => Self {
                free_pairs: Some(working_pairs),
                violators: Some(violators),
                factor_entries: Some(factor_entries),
                ..Self::default().nested("pass", outer, steps)
            },
        }
    }

    fn of_eta(eta: Eta) -> Self {
        Self {
            eta_prox: Some(eta.prox),
            eta_inverse: Some(eta.inverse),
            eta_feasibility: Some(eta.feasibility),
            eta_gap: Some(eta.gap),
            primal_objective: Some(eta.primal_objective),
            dual_objective: Some(eta.dual_objective),
            ..Self::default()
        }
    }

    fn nested(self, step: &'static str, outer: u32, inner: u32) -> Self {
        Self { step, outer: Some(outer), inner: Some(inner), ..self }
    }
}
