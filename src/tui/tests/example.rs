//! Runs with made-up logs, so that snapshots depend on neither a solver nor a clock.

use std::sync::Arc;

use super::{Harness, tiny};
use crate::fit::{Counts, Record, Settings, Status, Summary};
use crate::model::{Certificate, Estimate, Model, Pair, Partition};
use crate::session::Run;
use crate::solver::{Detail, Eta, Phase, SolverKind, Step};
use crate::tui::runs::Slot;

const VARIABLES: usize = 8;
const CLASSES: usize = 5;

fn estimate(scale: f64) -> Estimate {
    let pairs = [(0, 1), (0, 3), (1, 2), (2, 4), (5, 6)].map(|(row, col)| Pair::new(row, col));
    let values = [-0.4, 0.2, -0.1, -0.3, 0.25].into_iter().flat_map(|value| [value * scale; CLASSES]);
    let partition = Partition::new(VARIABLES, vec![vec![0, 1, 2, 3, 4], vec![5, 6], vec![7]]).unwrap();
    Estimate::new(CLASSES, partition, vec![1.0; VARIABLES * CLASSES], pairs.into(), values.collect()).unwrap()
}

fn admm(phase: Phase, residual: f64) -> Step {
    let detail =
        Detail::Admm { primal: residual, dual: residual / 2.0, gap: residual / 8.0, sigma: 1.5, eta: None };
    Step { phase, residual, detail, certificate: None }
}

fn newton_steps(outer: u32) -> impl Iterator<Item = Step> {
    let residual = 0.07f64.powi(outer as i32 + 2);
    let main = move |detail| Step { phase: Phase::Main, residual, detail, certificate: None };
    let eta = Eta {
        prox: residual,
        inverse: residual / 3.0,
        feasibility: residual / 2.0,
        gap: residual / 9.0,
        primal_objective: 21.5 + residual,
        dual_objective: 21.5 - residual,
    };
    let inner = (1..=2).map(move |inner| {
        let gradient_norm = residual * 0.03f64.powi(inner as i32 - 1);
        Detail::Newton { outer, inner, gradient_norm, cg_steps: 4 * outer + inner, step_length: 1.0 }
    });
    inner
        .chain([Detail::Outer { outer, newton_steps: 2, sigma: 3f64.powi(outer as i32), tau: 0.5, eta }])
        .map(main)
}

fn run(solver: SolverKind, blocks: [Vec<Step>; 2], seconds_per_step: f64, scale: f64) -> Run {
    let steps = blocks
        .into_iter()
        .enumerate()
        .flat_map(|(block, steps)| (1..).zip(steps).map(move |step| (block, step)));
    let log: Vec<Record> = (1..)
        .zip(steps)
        .map(|(total, (block, (iteration, step)))| Record {
            block,
            iteration,
            totals: Counts { iterations: total, eigendecompositions: 2 * total, products: 0 },
            seconds: seconds_per_step * total as f64,
            step,
        })
        .collect();
    let last = log[log.len() - 1];
    let summary = Summary {
        status: Status::Converged,
        certificate: Certificate { objective: 38.123456789, kkt: 4.2e-7, gap: 3.1e-9 },
        eta: Some(5.5e-7),
        counts: last.totals,
        solve_seconds: last.seconds,
        screening_seconds: 0.0,
    };
    let blank = Run::new(solver.label(), Model::new(0.1, 0.02), Settings { solver, ..Settings::default() });
    Run { log, estimate: Some(Arc::new(estimate(scale))), summary: Some(summary), ..blank }
}

fn ssnpal_run() -> Run {
    let steps = |outers| {
        (1..=6)
            .map(|step| admm(Phase::WarmStart, 0.3f64.powi(step)))
            .chain((1..=outers).flat_map(newton_steps))
    };
    run(SolverKind::Ssnpal, [steps(4).collect(), steps(3).collect()], 0.003, 1.0)
}

pub fn long_run(iterations: i32) -> Run {
    let steps = |count| (1..=count).map(|step| admm(Phase::Main, 0.9995f64.powi(step))).collect();
    run(SolverKind::Admm, [steps(iterations - 30), steps(30)], 0.0021, 1.0)
}

fn admm_run() -> Run {
    let steps = |count, rate: f64| (1..=count).map(|step| admm(Phase::Main, rate.powi(step))).collect();
    run(SolverKind::Admm, [steps(120, 0.89), steps(30, 0.6)], 0.0021, 1.00001)
}

pub fn with_example_runs(width: u16, height: u16) -> Harness {
    let mut harness = tiny(width, height);
    harness.arrange(|app| {
        let runs = &mut app.workspace.runs;
        let pair = [ssnpal_run(), admm_run()].map(|run| runs.add(run.into()));
        runs.show_pair(pair);
        runs.show(Slot::Current, pair[0]);
    });
    harness
}
