//! `sweep.csv`, and a sweep's part of the summary.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::table::{Exact, cell};
use crate::analysis::{Cell, CellRecovery, CellStatus, Criterion, Sweep};

pub const FILE: &str = "sweep.csv";

/// The finished cells from the largest penalties down, in whatever order they were solved, then the skipped ones.
pub fn write(out: &mut dyn Write, sweep: &Sweep) -> io::Result<()> {
    let folds = if sweep.plan.criterion == Criterion::CrossValidation { sweep.plan.folds } else { 0 };
    let fold_names: String = (1..=folds).map(|fold| format!(",fold_{fold}")).collect();
    let has_truth = sweep.cells.iter().any(|cell| cell.recovery.is_some());
    let recovery_names = if has_truth {
        ",true_positive_rate,false_positive_rate,f1,differential_f1,frobenius,kullback_leibler"
    } else {
        ""
    };
    let latent_names = if sweep.plan.latent.is_some() { ",latent,rank" } else { "" };
    writeln!(
        out,
        "mu1,mu2,score,status,best,density,parameters,blocks,largest_block,residual,iterations,seconds,error{fold_names}{recovery_names}{latent_names}"
    )?;
    let best = sweep.best().map(Cell::penalties);
    let number = |value: Option<f64>| value.map(|value| Exact(value).to_string()).unwrap_or_default();
    for line in sweep.cells.iter().sorted_by(|a, b| b.mu1.total_cmp(&a.mu1).then(b.mu2.total_cmp(&a.mu2))) {
        let error = match &line.status {
            CellStatus::Failed(reason) => Some(cell(reason)),
            CellStatus::Solved(_) => None,
        };
        let is_best = best.is_some_and(|best| best.mu1 == line.mu1 && best.mu2 == line.mu2);
        write!(
            out,
            "{},{},{},{},{is_best}",
            Exact(line.mu1),
            Exact(line.mu2),
            number(line.eligible_score()),
            line.status.name()
        )?;
        for figure in [line.density, line.parameters, line.blocks, line.largest_block, line.residual] {
            write!(out, ",{}", number(error.is_none().then_some(figure)))?;
        }
        write!(out, ",{},{},{}", line.iterations, Exact(line.seconds), error.unwrap_or_default())?;
        (0..folds).try_for_each(|fold| write!(out, ",{}", number(line.fold_scores.get(fold).copied())))?;
        if has_truth {
            let figures = line.recovery.map(recovery_figures).unwrap_or_default();
            figures.into_iter().try_for_each(|figure| write!(out, ",{}", number(figure)))?;
        }
        if sweep.plan.latent.is_some() {
            write!(out, ",{},{}", number(line.latent), number(line.latent.and(Some(line.rank))))?;
        }
        writeln!(out)?;
    }
    let blanks = ",".repeat(8 + folds + [recovery_names, latent_names].concat().matches(',').count());
    for at in sweep.skipped() {
        writeln!(out, "{},{},,skipped,false{blanks}", Exact(at.mu1), Exact(at.mu2))?;
    }
    Ok(())
}

fn recovery_figures(found: CellRecovery) -> [Option<f64>; 6] {
    [
        found.true_positive_rate,
        found.false_positive_rate,
        found.f1,
        found.differential_f1,
        found.frobenius,
        found.kullback_leibler,
    ]
}

/// `mu1`, `mu2` and `score` are the best cell's so far.
#[derive(Serialize)]
pub struct SweepSummary {
    criterion: &'static str,
    gamma: Option<f64>,
    count: &'static str,
    folds: Option<usize>,
    fold_order: Option<&'static str>,
    seed: Option<u64>,
    mu1: Option<f64>,
    mu2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    latent: Option<f64>,
    score: Option<f64>,
    on_border: bool,
    cells: usize,
    finished: usize,
    skipped: usize,
    unconverged: usize,
    shard: Option<String>,
    seconds: f64,
}

pub fn sweep_json(sweep: &Sweep) -> SweepSummary {
    let (plan, best) = (&sweep.plan, sweep.best());
    let has_folds = plan.criterion == Criterion::CrossValidation;
    SweepSummary {
        criterion: plan.criterion.name(),
        gamma: (plan.criterion == Criterion::Ebic).then_some(plan.gamma),
        count: plan.count.name(),
        folds: has_folds.then_some(plan.folds),
        fold_order: has_folds.then_some(plan.fold_order.name()),
        seed: has_folds.then_some(plan.seed),
        mu1: best.map(|cell| cell.mu1),
        mu2: best.map(|cell| cell.mu2),
        latent: best.and_then(|cell| cell.latent),
        score: best.and_then(|cell| cell.score),
        on_border: !sweep.borders().is_empty(),
        cells: plan.grid.cell_count(),
        finished: sweep.cells.len(),
        skipped: sweep.skipped().len(),
        unconverged: sweep.cells.iter().filter(|cell| !cell.status.is_converged()).count(),
        shard: sweep.shard.map(|shard| shard.to_string()),
        seconds: sweep.cells.iter().map(|cell| cell.seconds).sum(),
    }
}
