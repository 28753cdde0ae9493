//! A fit in a few lines for people, the same in the terminal and in the HTML report.

use itertools::Itertools;

use super::{EdgeCounts, EdgeFilter, EdgeKind, EdgeRow, Report, edge_table, sector_statistics};
use crate::advice::{Setting, message};
use crate::analysis::{CROSS_VALIDATION_CAUTION, Cell, Criterion, Stability, Sweep};
use crate::fit::Status;
use crate::model::{ClassWeights, Model, Presence};
use crate::text::{counted, listed, printable, significant};

const CLASSES_LISTED: usize = 8;
const EDGES_LISTED: usize = 3;
/// The selection frequency from which the overview calls an edge steady.
const STEADY: f64 = 0.8;

pub struct Fact {
    pub label: &'static str,
    pub text: String,
}

/// The verdict and the facts, as aligned lines.
pub fn overview_text(report: &Report) -> String {
    let status =
        Fact { label: "Status", text: format!("{}: {}", report.summary.status.name(), verdict(report)) };
    let tested = report.inference.map(|found| Fact { label: "Tested", text: found.findings.verdict() });
    aligned([status].into_iter().chain(facts(report)).chain(highlights(report)).chain(tested))
}

pub fn aligned(facts: impl IntoIterator<Item = Fact>) -> String {
    facts.into_iter().map(|fact| format!("{:<11} {}", fact.label, printable(&fact.text))).join("\n")
}

/// Whether the estimate can be trusted, and if not, what to do.
pub fn verdict(report: &Report) -> String {
    let tolerance = format!("{:e}", report.settings.tolerance);
    let (cause, remedy) = match report.summary.status {
        Status::Converged => return format!("the certificate holds at tolerance {tolerance}"),
        Status::Uncertified => {
            ("the paper's stopping rule η was met, but", message!("run without ", Setting::Paper))
        }
        Status::IterationLimit => ("the iterations ran out and", message!("raise ", Setting::MaxIter)),
        Status::TimeLimit => ("the time ran out and", message!("raise ", Setting::TimeLimit)),
        Status::Stalled => (
            "the solver stopped making progress and",
            message!("try a looser ", Setting::Tol, " or another ", Setting::Solver),
        ),
        Status::Cancelled => ("the fit was stopped early and", "let it run to the end".into()),
    };
    let remedy = remedy.worded(report.wording);
    format!("{cause} the estimate is NOT certified at tolerance {tolerance}; {remedy}")
}

pub fn facts(report: &Report) -> Vec<Fact> {
    let mut facts = vec![
        data_fact(report.variables.len(), report.estimate.presence(), report.classes, report.samples),
        Fact { label: "Model", text: model(report.model) },
        Fact { label: "Solver", text: solver(report) },
        Fact { label: "Certificate", text: certificate(report) },
        Fact { label: "Edges", text: edges(report) },
    ];
    facts.extend(report.model.latent.map(|_| Fact { label: "Factors", text: factors(report) }));
    facts.extend(report.annotation.map(|annotation| {
        let shares = sector_statistics(report.estimate, annotation)
            .into_iter()
            .map(|class| percent(class.within_share));
        Fact {
            label: "Annotation",
            text: format!("edges within one {}: {}", annotation.title, in_classes(report.classes, shares)),
        }
    }));
    facts.extend(report.sweep.map(|found| Fact { label: "Sweep", text: sweep(found) }));
    let predicts = report.sweep.is_some_and(|found| found.plan.criterion == Criterion::CrossValidation);
    facts.extend(predicts.then(|| Fact { label: "", text: CROSS_VALIDATION_CAUTION.into() }));
    facts.extend(report.stability.map(|found| Fact { label: "Stability", text: stability(found) }));
    facts
}

/// What the HTML report has whole tables for.
fn highlights(report: &Report) -> Vec<Fact> {
    let pair = |edge: &EdgeRow| report.pair_name(edge.row, edge.col);
    let mut facts = Vec::new();
    for (class, name) in report.classes.iter().enumerate().take(CLASSES_LISTED) {
        let Some(first) = report.hidden_factors(class).into_iter().next() else { continue };
        let labels =
            if first.labels.is_empty() { String::new() } else { format!(" ({})", first.labels_text()) };
        let label = if facts.is_empty() { "Factor 1" } else { "" };
        facts.push(Fact { label, text: format!("{name}: {}{labels}", first.variables_text()) });
    }
    let mut edges = edge_table(report.estimate, EdgeFilter::All);
    if !edges.is_empty() {
        let mut strongest =
            edges.iter().take(EDGES_LISTED).map(|edge| format!("{} {:+.2}", pair(edge), edge.strongest));
        facts.push(Fact { label: "Strongest", text: strongest.join(", ") });
    }
    keep_most_different(&mut edges);
    if !edges.is_empty() {
        let mut varied =
            edges.iter().take(EDGES_LISTED).map(|edge| format!("{} by {:.2}", pair(edge), edge.spread));
        facts.push(Fact { label: "Differ most", text: varied.join(", ") });
        facts.push(Fact { label: "", text: untested(report) });
    }
    if let Some(recovery) = report.recovery() {
        let figures = recovery.figures().map(|(name, value)| format!("{name} {}", or_dash(value)));
        for (label, figures) in ["Recovery", "", ""].into_iter().zip(figures.chunks(3)) {
            facts.push(Fact { label, text: figures.join(", ") });
        }
    }
    facts
}

/// What to say wherever a fit's differences are listed.
pub fn untested(report: &Report) -> String {
    let way_out = match report.inference {
        Some(_) => "go by the tested ones".into(),
        None => message!("test them with ", Setting::Infer).worded(report.wording),
    };
    format!("A fit's differences are untested, and many are chance; {way_out}.")
}

/// Drops the tied edges and puts the widest spread first.
pub fn keep_most_different(edges: &mut Vec<EdgeRow>) {
    edges.retain(|edge| edge.kind != EdgeKind::Tied);
    edges.sort_by(|a, b| b.spread.total_cmp(&a.spread));
}

pub fn data_fact(variables: usize, presence: &Presence, classes: &[String], samples: &[usize]) -> Fact {
    let rows = in_classes(classes, samples.iter());
    let mut text =
        format!("{}, {}; rows: {rows}", counted(variables, "variable"), counted(classes.len(), "class"));
    if presence.has_gaps() {
        let own = (0..classes.len()).map(|class| variables - presence.unmeasured(class).count());
        text += &format!("; variables: {}", in_classes(classes, own));
    }
    Fact { label: "Data", text }
}

fn factors(report: &Report) -> String {
    match report.estimate.ranks().all(|rank| rank == 0) {
        true => message!("none; a smaller ", Setting::Latent, " lets some in").worded(report.wording),
        false => {
            format!(
                "{}; the edges are those given the factors",
                in_classes(report.classes, report.estimate.ranks())
            )
        }
    }
}

fn model(model: &Model) -> String {
    let mut text = format!(
        "{} penalty, mu1 {}, mu2 {}",
        model.penalty.name(),
        significant(model.mu1, 6),
        significant(model.mu2, 6)
    );
    text.extend(model.latent.map(|mu3| format!(", latent {}", significant(mu3, 6))));
    match &model.weights {
        ClassWeights::Equal => {}
        ClassWeights::SampleSize => text += ", classes weighted by size",
        ClassWeights::Given(weights) => text += &format!(", class weights {}", weights.iter().join(" ")),
    }
    for (applies, remark) in [
        (model.fuse_diagonal, ", diagonal fused"),
        (model.penalize_diagonal, ", diagonal penalized"),
        (!model.pair_factors.is_empty(), ", with pair factors"),
        (model.refit, ", refitted without shrinkage"),
    ] {
        if applies {
            text += remark;
        }
    }
    text
}

fn solver(report: &Report) -> String {
    let partition = report.estimate.partition();
    format!(
        "{}{}: {} in {} s; {}, the largest with {}",
        report.settings.solver.name(),
        match report
            .routes()
            .iter()
            .map(|(route, &blocks)| format!("{route} on {}", counted(blocks, "block")))
            .join(", ")
        {
            _ if report.settings.paper => " as in the paper".into(),
            routes if routes.is_empty() => routes,
            routes => format!(" ({routes})"),
        },
        counted(report.summary.counts.iterations, "iteration"),
        significant(report.summary.solve_seconds, 3),
        counted(partition.len(), "block"),
        counted(partition.largest(), "variable"),
    )
}

fn certificate(report: &Report) -> String {
    let certificate = report.summary.certificate;
    let eta = report.summary.eta.map(|eta| format!(", the paper's η {eta:.1e}")).unwrap_or_default();
    format!(
        "objective {}, KKT residual {:.1e}, gap {:.1e}{eta}",
        significant(certificate.objective, 10),
        certificate.kkt,
        certificate.gap
    )
}

fn edges(report: &Report) -> String {
    let counts = EdgeCounts::of(report.estimate);
    let density = percent(Some(report.estimate.density()));
    match (counts.total, report.classes.len()) {
        (0, _) if report.variables.len() > 1 && report.summary.status == Status::Converged => {
            message!("none; a smaller ", Setting::Mu1, " lets some in").worded(report.wording)
        }
        (total, 1) | (total @ 0, _) => format!("{total}, density {density}"),
        (total, _) => format!(
            "{total} pairs ({} in every class, {} of them tied; {} in one class only), density {density}",
            counts.shared + counts.tied,
            counts.tied,
            counts.specific,
        ),
    }
}

fn sweep(sweep: &Sweep) -> String {
    let cells = counted(sweep.plan.grid.cell_count(), "cell");
    let mut text = format!("{}; {} of {cells} solved", sweep.plan.describe(), sweep.cells.len());
    if let skipped @ 1.. = sweep.skipped().len() {
        text += &format!(", {skipped} skipped as clearly past the best");
    }
    if let Some(Cell { mu1, mu2, latent, score: Some(score), .. }) = sweep.best() {
        text += &format!(
            "; best score {} at mu1 {}, mu2 {}",
            significant(*score, 8),
            significant(*mu1, 6),
            significant(*mu2, 6)
        );
        text.extend(latent.map(|mu3| format!(", latent {}", significant(mu3, 6))));
    }
    text
}

fn stability(stability: &Stability) -> String {
    let steady = stability
        .edges()
        .filter(|(_, frequencies)| frequencies.iter().any(|&frequency| frequency >= STEADY))
        .count();
    format!(
        "{} of {} converged; {} selected in at least {} of them in some class",
        stability.counted(),
        counted(stability.plan.subsamples, "subsample"),
        counted(steady, "pair"),
        percent(Some(STEADY)),
    )
}

pub fn in_classes(classes: &[String], values: impl Iterator<Item = impl std::fmt::Display>) -> String {
    // "13 in 1" would read as a ratio.
    let noun = |class: &str| if class.parse::<u8>().is_ok() { "class " } else { "" };
    listed(
        classes.iter().zip(values).map(|(class, value)| format!("{value} in {}{class}", noun(class))),
        CLASSES_LISTED,
    )
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or("–".to_owned(), |share| format!("{}%", significant(100.0 * share, 3)))
}

pub fn or_dash(value: Option<f64>) -> String {
    value.map_or("–".to_owned(), |value| significant(value, 3))
}
