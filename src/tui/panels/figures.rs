//! Every figure of a log record, with its symbol and a line of plain explanation.

use crate::fit::Record;
use crate::solver::{Detail, Eta};
use crate::text::significant;
use crate::tui::widgets::format::{scientific, seconds};

pub struct Figure {
    pub symbol: &'static str,
    pub value: String,
    /// The room its value gets in a log row, so that rows line up.
    pub width: usize,
    pub meaning: &'static str,
}

fn small(symbol: &'static str, value: f64, meaning: &'static str) -> Figure {
    Figure { symbol, value: scientific(value), width: 7, meaning }
}

fn plain(symbol: &'static str, value: impl ToString, meaning: &'static str) -> Figure {
    Figure { symbol, value: value.to_string(), width: 3, meaning }
}

fn objective(symbol: &'static str, value: f64, meaning: &'static str) -> Figure {
    Figure { symbol, value: significant(value, 9), width: 11, meaning }
}

fn step_length(length: f64) -> Figure {
    let value = if length == 1.0 { "1".to_owned() } else { significant(length, 2) };
    Figure { symbol: "step", value, width: 5, meaning: "Share of the step that the line search kept" }
}

fn eta_parts(eta: Eta) -> [Figure; 6] {
    [
        small("η prox", eta.prox, "How far Θ and X are from suiting the penalty"),
        small("η inv", eta.inverse, "How far Θ is from inverting the fitted covariance"),
        small("η feas", eta.feasibility, "How far the constraint X + S = Y is from holding"),
        small("η gap", eta.gap, "Relative gap between the two objectives"),
        objective("primal obj", eta.primal_objective, "Penalised loss of this block, in the solver's units"),
        objective("dual obj", eta.dual_objective, "Rises to meet the primal objective at the optimum"),
    ]
}

/// The most telling come first, since a narrow row shows only those.
pub fn of_step(record: &Record) -> Vec<Figure> {
    const SIGMA: &str = "Step size, adapted to keep the residuals in balance";
    const PRIMAL: &str = "Primal residual: how far from optimal Θ still is";
    const DUAL: &str = "Dual residual: how far from optimal X still is";
    const ETA: &str = "The paper's residual: the largest of its four parts";
    let mut figures = Vec::new();
    match record.step.detail {
        Detail::Admm { primal, dual, gap, sigma, eta } => {
            figures.extend([
                small("primal", primal, PRIMAL),
                small("dual", dual, DUAL),
                small("gap", gap, "Relative gap between the primal and dual objectives"),
                small("σ", sigma, SIGMA),
            ]);
            figures.extend(eta.map(|eta| small("η", eta.max(), ETA)));
            figures.extend(eta.into_iter().flat_map(eta_parts));
        }
        Detail::Accel { primal, dual, sigma, history, decomposed, rejected } => {
            let answer = |yes| if yes { "yes" } else { "no" };
            figures.extend([
                small("primal", primal, PRIMAL),
                small("dual", dual, DUAL),
                small("σ", sigma, SIGMA),
                plain("memory", history, "Earlier iterates mixed in by Anderson acceleration"),
                plain("eigen", answer(decomposed), "Whether it decomposed afresh or reused eigenvectors"),
                plain("undone", answer(rejected), "Whether the safeguard rejected the accelerated point"),
            ]);
        }
        Detail::Newton { gradient_norm, cg_steps, step_length: length, .. } => figures.extend([
            small("‖∇Γ‖", gradient_norm, "The subproblem's gradient, which Newton drives to 0"),
            plain("CG", cg_steps, "Conjugate-gradient steps that found the direction"),
            step_length(length),
        ]),
        Detail::Outer { newton_steps, sigma, tau, eta, .. } => {
            figures.extend([
                small("η", eta.max(), ETA),
                small("σ", sigma, "Lagrangian penalty: larger is faster, but harder"),
                small("τ", tau, "Proximal weight that keeps Newton's system definite"),
            ]);
            figures.extend(eta_parts(eta));
            figures.push(plain("Newton", newton_steps, "Newton steps that this outer iteration took"));
        }
        Detail::Gradient { model_residual, step_length, .. } => figures.extend([
            small("model", model_residual, "How far the quadratic model is from its minimum"),
            small("step", step_length, "Length of the spectral gradient step"),
        ]),
        Detail::ProxNewton { gradient_steps, free_pairs, step_length: length, objective: value, .. } => {
            figures.extend([
                small("residual", record.step.residual, "How far from optimal the estimate still is"),
                plain("free", free_pairs, "Pairs allowed to change; the others stay zero"),
                step_length(length),
                objective("objective", value, "Penalised loss of this block, in the solver's units"),
                plain("inner", gradient_steps, "Gradient steps spent on the quadratic model"),
            ]);
        }
        Detail::QuasiNewton { step_length: length, objective: value, .. } => figures.extend([
            small("in set", record.step.residual, "How far from optimal the working set's pairs still are"),
            step_length(length),
            objective("objective", value, "Penalised loss of this block, in the solver's units"),
        ]),
        Detail::Pass { steps, violators, working_pairs, factor_entries, .. } => figures.extend([
            plain("set", working_pairs, "Pairs in the working set; the others stay zero"),
            plain("fill", factor_entries, "Entries of a Cholesky factor on the working set"),
            plain("missing", violators, "Pairs outside the set that could not stay zero"),
            plain("inner", steps, "Quasi-Newton steps since the last pass over all pairs"),
        ]),
    }
    if let Some(certificate) = record.step.certificate {
        figures.extend([
            small("KKT", certificate.kkt, "Certificate: unit-free violation of optimality"),
            small("cert. gap", certificate.gap, "Certificate: the sparse estimate's duality gap"),
        ]);
    }
    figures
}

/// The work of the whole run up to this record.
pub fn of_effort(record: &Record) -> [Figure; 3] {
    [
        plain("time", seconds(record.seconds), "Solver time so far; pauses do not count"),
        plain(
            "eigendec.",
            record.totals.eigendecompositions,
            "Eigendecompositions so far, the costliest operation",
        ),
        plain("products", record.totals.products, "Products with the eigenvectors so far"),
    ]
}
