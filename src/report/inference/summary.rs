//! An inference in `--json` and `summary.json`. Its keys are a promise to scripts.

use std::io::{self, Write};

use serde::Serialize;

use super::InferenceReport;
use crate::advice::Wording;
use crate::analysis::{Findings, Inference, Sampling};
use crate::report::summary::warnings;
use crate::report::unmeasured;

pub fn write(out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, &findings_json(report))?;
    writeln!(out)
}

/// The summary of an inference that stands alone.
pub fn findings_json<'a>(report: &InferenceReport<'a>) -> impl Serialize + 'a {
    let &InferenceReport { findings, inference, session, wording } = report;
    Json {
        status: "finished",
        classes: &findings.classes,
        samples: &findings.samples,
        variables: findings.variables.len(),
        unmeasured: unmeasured::names(&findings.presence, findings.classes.len(), &findings.variables),
        inference: inference_json(inference, wording),
        warnings: [warnings(session.scale_free_notes(), wording), report.cautions()].concat(),
        command: report.command(),
        version: env!("CARGO_PKG_VERSION"),
    }
}

/// What is not known yet, or not tested with one class, is `null`.
pub fn inference_json<'a>(inference: &'a Inference, wording: &dyn Wording) -> InferenceSummary<'a> {
    let (plan, findings) = (inference.plan(), inference.findings().map(AsRef::as_ref));
    let tests = findings.and_then(|findings: &Findings| findings.tests.as_ref());
    let comparisons = findings.zip(tests).map(|(findings, tests)| {
        let named = tests.comparisons.iter().map(|two| Comparison {
            first: &findings.classes[two.first],
            second: &findings.classes[two.second],
            p: two.p,
            adjusted_p: two.adjusted_p,
        });
        named.collect()
    });
    InferenceSummary {
        global_p: tests.map(|tests| tests.global_p),
        fdr: plan.fdr,
        edge_fdr: plan.edge_fdr,
        permutations: inference.permutations(),
        finished: inference.permutations_done(),
        seed: plan.seed,
        block: plan.block,
        sampling: findings.map(|findings| match findings.sampling {
            Sampling::Gaussian => "gaussian",
            Sampling::Rows { .. } => "rows",
            Sampling::Units { .. } => "units",
            Sampling::Blocks { .. } => "blocks",
        }),
        edges: findings.map(Findings::edge_count),
        edges_by_class: findings.map(|findings| by_class(findings, |class| findings.edges(class).count())),
        differences: findings.map(|findings| findings.differences().len()),
        comparisons,
        overall_strength: findings
            .map(|findings| by_class(findings, |class| findings.overall_strength(class))),
        overall_strength_p: tests.map(|tests| tests.overall_strength_p),
        detectable_difference: tests
            .map(|tests| tests.detectable.as_slice())
            .filter(|sizes| !sizes.is_empty()),
        verdict: findings.map(Findings::verdict),
        cautions: findings
            .iter()
            .flat_map(|findings| findings.cautions())
            .map(|caution| caution.worded(wording))
            .collect(),
    }
}

fn by_class<T>(findings: &Findings, figure: impl Fn(usize) -> T) -> Vec<T> {
    (0..findings.classes.len()).map(figure).collect()
}

#[derive(Serialize)]
struct Json<'a> {
    status: &'static str,
    classes: &'a [String],
    samples: &'a [usize],
    variables: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    unmeasured: Option<Vec<Vec<&'a str>>>,
    inference: InferenceSummary<'a>,
    warnings: Vec<String>,
    command: String,
    version: &'static str,
}

#[derive(Serialize)]
pub struct InferenceSummary<'a> {
    global_p: Option<f64>,
    fdr: f64,
    edge_fdr: f64,
    permutations: usize,
    finished: usize,
    seed: u64,
    block: Option<usize>,
    sampling: Option<&'static str>,
    edges: Option<usize>,
    edges_by_class: Option<Vec<usize>>,
    differences: Option<usize>,
    comparisons: Option<Vec<Comparison<'a>>>,
    overall_strength: Option<Vec<f64>>,
    overall_strength_p: Option<f64>,
    detectable_difference: Option<&'a [f64]>,
    verdict: Option<String>,
    cautions: Vec<String>,
}

#[derive(Serialize)]
struct Comparison<'a> {
    first: &'a str,
    second: &'a str,
    p: f64,
    adjusted_p: f64,
}
