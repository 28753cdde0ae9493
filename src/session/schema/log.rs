//! Iteration logs in the file.

use serde::{Deserialize, Serialize};

use super::{Checked, Shape, check};
use crate::{fit, model, solver};

stored_enum!(Phase for solver::Phase { WarmStart, Main });
stored_struct!(Counts for fit::Counts { iterations: u64, eigendecompositions: u64, products: u64 });
stored_struct!(Certificate for model::Certificate { objective: f64, kkt: f64, gap: f64 });
stored_struct!(Eta for solver::Eta {
    prox: f64,
    inverse: f64,
    feasibility: f64,
    gap: f64,
    primal_objective: f64,
    dual_objective: f64,
});

/// Declares the file's copy of [`solver::Detail`]. A field marked `?` is optional.
macro_rules! stored_detail {
    ($($(#[$outer:meta])* $variant:ident { $($(#[$meta:meta])* $field:ident: $kind:ty),+ $(; ? $optional:ident: $inner:ty)? })+) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        enum Detail {$(
            $(#[$outer])* $variant {
                $($(#[$meta])* $field: $kind,)+
                $(#[serde(default, skip_serializing_if = "Option::is_none")] $optional: Option<$inner>,)?
            },
        )+}

        stored_detail!(@convert solver::Detail => Detail, $($variant { $($field)+ ; $($optional)? })+);
        stored_detail!(@convert Detail => solver::Detail, $($variant { $($field)+ ; $($optional)? })+);
    };
    (@convert $from:ty => $to:ty, $($variant:ident { $($field:ident)+ ; $($optional:ident)? })+) => {
        impl From<$from> for $to {
            fn from(detail: $from) -> Self {
                type Source = $from;
                match detail {$(
                    Source::$variant { $($field,)+ $($optional,)? } => Self::$variant {
                        $($field: $field.into(),)+
                        $($optional: $optional.map(Into::into),)?
                    },
                )+}
            }
        }
    };
}

stored_detail! {
    Admm { primal: f64, dual: f64, gap: f64, sigma: f64; ? eta: Eta }
    Accel { primal: f64, dual: f64, sigma: f64, history: u32, decomposed: bool, rejected: bool }
    Newton { outer: u32, inner: u32, gradient_norm: f64, cg_steps: u32, step_length: f64 }
    Outer { outer: u32, newton_steps: u32, sigma: f64, tau: f64, eta: Eta }
    Gradient { outer: u32, inner: u32, model_residual: f64, step_length: f64 }
    ProxNewton { outer: u32, gradient_steps: u32, free_pairs: u64, step_length: f64, objective: f64 }
    QuasiNewton { outer: u32, inner: u32, step_length: f64, objective: f64 }
    Pass { outer: u32, steps: u32, violators: u64, working_pairs: u64, factor_entries: u64 }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    block: usize,
    iteration: u64,
    phase: Phase,
    residual: f64,
    detail: Detail,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    certificate: Option<Certificate>,
    totals: Counts,
    seconds: f64,
}

pub(super) fn store(log: &[fit::Record]) -> Vec<Record> {
    let stored = |&fit::Record { block, iteration, totals, seconds, step }: &fit::Record| Record {
        block,
        iteration,
        phase: step.phase.into(),
        residual: step.residual,
        detail: step.detail.into(),
        certificate: step.certificate.map(Into::into),
        totals: totals.into(),
        seconds,
    };
    log.iter().map(stored).collect()
}

pub(super) fn restore(log: Vec<Record>, shape: Shape) -> Checked<Vec<fit::Record>> {
    let restored = |(index, record): (usize, Record)| {
        let Record { block, iteration, phase, residual, detail, certificate, totals, seconds } = record;
        check(block < shape.variables, || format!("log[{index}]: there is no block {block}"))?;
        check_seconds(seconds).map_err(|problem| format!("log[{index}]: {problem}"))?;
        let (phase, detail, certificate) = (phase.into(), detail.into(), certificate.map(Into::into));
        let step = solver::Step { phase, residual, detail, certificate };
        Ok(fit::Record { block, iteration, totals: totals.into(), seconds, step })
    };
    log.into_iter().enumerate().map(restored).collect()
}

/// Times become `Duration`s, which cannot be negative, infinite or vast.
pub(super) fn check_seconds(seconds: f64) -> Checked<()> {
    check((0.0..1e12).contains(&seconds), || format!("{seconds:?} is not a possible number of seconds"))
}
