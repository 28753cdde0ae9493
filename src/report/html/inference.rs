//! What an inference found: the opening paragraph, its tables, and its methods.

use std::io::{self, Write};

use itertools::Itertools;

use super::classes::{Columns, renamed_findings};
use super::figures;
use super::frame::{self, fact_list, repeat};
use super::page::{self, Section, cell, figure, side_by_side, table};
use crate::analysis::{Findings, Link, TestedPair, p_value};
use crate::report::Figures;
use crate::report::inference::{InferenceReport, facts, shown_pairs};
use crate::report::markup::escaped;
use crate::report::overview::percent;

const MOST_PAIRS: usize = 30;
const MOST_COMPARISONS: usize = 28;
/// With more classes the table of pairs drops its column per class.
const MOST_CLASS_COLUMNS: usize = 12;

/// The report of an inference that stands alone.
pub fn write(out: &mut dyn Write, report: &InferenceReport) -> io::Result<()> {
    let options = report.session.figures.untitled();
    let figures = Figures::new(report.session, None, &options);
    let notes = frame::notes(report.session.scale_free_notes(), report.wording);
    let heading = opening(report) + &fact_list(&facts(&renamed_findings(report))) + &notes;
    let mut sections = figures::networks(&figures);
    sections.extend(self::sections(report, &figures));
    sections.push(repeat([("The inference", Some(report.command()))]));
    page::write(out, &frame::title(report.session), &heading, &sections)
}

/// The answer in plain words, and the reasons to doubt it.
pub fn opening(report: &InferenceReport) -> String {
    let caution = |text: &String| format!(r#"<p class="verdict bad"><b>Caution</b> {}</p>"#, escaped(text));
    format!(
        r#"<p class="answer">{}</p>{}"#,
        escaped(&renamed_findings(report).verdict()),
        report.cautions().iter().map(caution).join("")
    )
}

pub fn sections(report: &InferenceReport, figures: &Figures) -> Vec<Section> {
    let (findings, session) = (&renamed_findings(report), report.session);
    let (columns, order) =
        (Columns::of(session, MOST_CLASS_COLUMNS), session.figures.order(&session.classes));
    let tables = [pairs(findings, &columns), classes(findings, &order), Some(methods(findings))];
    figures::comparisons(figures).into_iter().chain(tables.into_iter().flatten()).collect()
}

fn pairs(findings: &Findings, columns: &Columns) -> Option<Section> {
    let pairs = shown_pairs(findings);
    let tested = pairs.first()?.difference.is_some();

    let link = |&Link { partial_correlation, low, high, is_edge, .. }: &Link| {
        if partial_correlation.is_nan() {
            return cell("n/a");
        }
        let tag = if is_edge { "b" } else { "span" };
        cell(format_args!("<{tag}>{partial_correlation:.2}</{tag}> <small>[{low:.2}, {high:.2}]</small>"))
    };
    let row = |pair: &&TestedPair| {
        let q = p_value(pair.difference.map_or(pair.classes[0].q, |test| test.q));
        let which =
            tested.then(|| format!(r#"<td class="words">{}</td>"#, escaped(&findings.ordering(pair))));
        let values = columns.cells(|class| link(&pair.classes[class]));
        [cell(escaped(&findings.pair_name(pair))), values, cell(q), which.unwrap_or_default()].concat()
    };
    let names = columns.titles.iter().cloned();
    let header = ["pair".into()]
        .into_iter()
        .chain(names)
        .chain(["q".into()])
        .chain(tested.then(|| "which differ".into()));
    let (title, rate, file) = match tested {
        true => ("Tested differences", findings.fdr, "differences.csv"),
        false => ("Tested edges", findings.edge_fdr, "network.csv"),
    };
    Some(Section {
        title: title.into(),
        lead: format!(
            "Partial correlations with 95% intervals, in bold where the class has the edge. Up to about {} of these are expected to be false.{}",
            percent(Some(rate)),
            if pairs.len() > MOST_PAIRS {
                format!(" These are the first {MOST_PAIRS}; {file} has all {}.", pairs.len())
            } else {
                String::new()
            },
        ),
        body: table(header, pairs.iter().take(MOST_PAIRS).map(row)),
    })
}

fn classes(findings: &Findings, order: &[usize]) -> Option<Section> {
    let (tests, name) = (findings.tests.as_ref()?, |class: usize| cell(escaped(&findings.classes[class])));
    let each = order.iter().map(|&class| {
        let detectable = tests.detectable.get(class).map_or("–".into(), |size| format!("{size:.2}"));
        let strength = format!("{:.2}", findings.overall_strength(class));
        [
            name(class),
            cell(findings.samples[class]),
            cell(findings.edges(class).count()),
            cell(strength),
            cell(detectable),
        ]
        .concat()
    });
    let each = table(["class", "rows", "edges", "overall strength", "detectable"].map(String::from), each);
    let surest = tests
        .comparisons
        .iter()
        .sorted_by(|a, b| a.adjusted_p.total_cmp(&b.adjusted_p))
        .take(MOST_COMPARISONS);
    let twos = surest.map(|two| {
        [name(two.first), name(two.second), cell(p_value(two.p)), cell(p_value(two.adjusted_p))].concat()
    });
    let twos = table(["class", "against", "p", "corrected p"].map(String::from), twos);
    Some(Section {
        title: "Classes".into(),
        lead: "Overall strength is the sum of a class's absolute partial correlations. Detectable is how far one of its edges must lie from the other classes' to be found four times in five.".into(),
        body: side_by_side(400, [
            figure(&format!("Is overall strength the same? p = {}", p_value(tests.overall_strength_p)), &each),
            figure(&format!("Are all networks equal? p = {}", p_value(tests.global_p)), &twos),
        ]),
    })
}

fn methods(findings: &Findings) -> Section {
    let references =
        findings.references().into_iter().map(|work| format!("<li>{}</li>", escaped(work))).join("");
    Section {
        title: "Methods".into(),
        lead: "A paragraph for a paper.".into(),
        body: format!(
            r#"<p class="prose">{}</p><ul class="prose">{references}</ul>"#,
            escaped(&findings.methods())
        ),
    }
}
