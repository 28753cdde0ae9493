//! The findings in a few lines for people, the same in the terminal and in the HTML report.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::analysis::{Findings, Sampling, TestedPair, p_value};
use crate::report::overview::{Fact, aligned, data_fact, in_classes, percent};
use crate::text::{counted, listed, printable};

const PAIRS_LISTED: usize = 10;
const CLASS_COLUMNS: usize = 8;
const LINE: usize = 100;

/// The verdict, the facts, and a table of the first few pairs.
pub fn findings_text(findings: &Findings) -> String {
    let parts = [wrapped(&findings.verdict()), aligned(facts(findings)), pair_table(findings)];
    parts.iter().filter(|part| !part.is_empty()).join("\n\n")
}

pub fn facts(findings: &Findings) -> Vec<Fact> {
    let classes = || 0..findings.classes.len();
    let edges = in_classes(&findings.classes, classes().map(|class| findings.edges(class).count()));
    let strengths = in_classes(
        &findings.classes,
        classes().map(|class| format!("{:.2}", findings.overall_strength(class))),
    );
    let strength_p =
        findings.tests.as_ref().map(|tests| format!(" (p = {})", p_value(tests.overall_strength_p)));
    let mut facts = vec![
        data_fact(findings.variables.len(), &findings.presence, &findings.classes, &findings.samples),
        Fact { label: "Tests", text: tests(findings) },
        Fact {
            label: "Edges",
            text: format!("{edges}, at a false discovery rate of {}", percent(Some(findings.edge_fdr))),
        },
        Fact { label: "Strength", text: strengths + &strength_p.unwrap_or_default() },
    ];
    if let Some(tests) = findings.tests.as_ref().filter(|tests| tests.comparisons.len() > 1) {
        let surest = tests.comparisons.iter().sorted_by(|a, b| a.adjusted_p.total_cmp(&b.adjusted_p));
        let names = &findings.classes;
        let each = surest
            .map(|two| format!("{} – {} {}", names[two.first], names[two.second], p_value(two.adjusted_p)));
        facts.push(Fact { label: "Classes", text: format!("corrected p: {}", listed(each, 6)) });
    }
    facts
}

/// The pairs that differ, the surest first; with one class, its edges, the strongest first.
pub fn shown_pairs(findings: &Findings) -> Vec<&TestedPair> {
    match findings.tests {
        Some(_) => findings.differences(),
        None => findings
            .pairs
            .iter()
            .sorted_by(|a, b| b.strongest().abs().total_cmp(&a.strongest().abs()))
            .collect(),
    }
}

fn tests(findings: &Findings) -> String {
    let independent = match findings.sampling {
        Sampling::Gaussian => return "Gaussian formulas, from covariances alone".into(),
        Sampling::Rows { .. } => "single rows".to_owned(),
        Sampling::Units { count, paired: false, .. } => counted(count, "unit"),
        Sampling::Units { count, paired: true, .. } => {
            format!("{}, paired across classes", counted(count, "unit"))
        }
        Sampling::Blocks { rows, .. } => format!("runs of {}", counted(rows, "row")),
    };
    match findings.permutations {
        0 => format!("variances from {independent}"),
        count => format!("{} of {independent}", counted(count, "permutation")),
    }
}

fn pair_table(findings: &Findings) -> String {
    let pairs = shown_pairs(findings);
    let last = if findings.tests.is_some() { "q" } else { "95% interval" };
    let classes = if findings.classes.len() <= CLASS_COLUMNS { &findings.classes[..] } else { &[] };
    let header = [&["Pair".to_owned()], classes, &[last.to_owned()]].concat();
    let line = |tested: &&TestedPair| {
        let values = tested.classes.iter().take(classes.len()).map(|link| {
            if link.is_measured() { format!("{:+.2}", link.partial_correlation) } else { "n/a".into() }
        });
        let interval = || format!("{:+.2} to {:+.2}", tested.classes[0].low, tested.classes[0].high);
        let last = tested.difference.map_or_else(interval, |test| p_value(test.q));
        [findings.pair_name(tested)].into_iter().chain(values).chain([last]).collect_vec()
    };
    let lines = [header].into_iter().chain(pairs.iter().take(PAIRS_LISTED).map(line));
    let lines =
        lines.map(|cells| cells.iter().map(|cell| printable(cell).into_owned()).collect_vec()).collect_vec();
    let padded = |(column, cell): (usize, &String)| {
        let room =
            " ".repeat(lines.iter().map(|cells| cells[column].width()).max().unwrap_or(0) - cell.width());
        if column == 0 { format!("{cell}{room}") } else { format!("{room}{cell}") }
    };
    let more = (pairs.len() > PAIRS_LISTED).then(|| format!("and {} more", pairs.len() - PAIRS_LISTED));
    let table = lines.iter().map(|cells| cells.iter().enumerate().map(padded).join("  ")).chain(more);
    table.filter(|_| !pairs.is_empty()).join("\n")
}

fn wrapped(paragraph: &str) -> String {
    let words = paragraph.split(' ').map(String::from);
    let join = |line: String, word: String| {
        if line.width() + word.width() < LINE { Ok(format!("{line} {word}")) } else { Err((line, word)) }
    };
    words.coalesce(join).join("\n")
}
