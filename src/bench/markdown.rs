//! Results as three tables with a column per solver: time, certificate and the paper's η.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::results::{Results, Row, Run};
use crate::fit::Status;
use crate::text::{counted, printable, significant};

const DASH: &str = "–";

pub fn render(results: &Results) -> String {
    format!(
        "## {title}\n\n\
         cmggm {version}, {threads}, tolerance {tolerance:e}, at most {limit} s a run.\n\n\
         ### Seconds\n\n{seconds}\n\n\
         {DASH} out of time; † met the paper's η but not the certificate.\n\n\
         ### Certificate: the larger of the KKT residual and the duality gap\n\n{certificates}\n\n\
         ### The paper's η_S, η_A and η_M\n\n{etas}\n",
        title = escape(&results.title),
        version = results.version,
        threads = counted(results.threads, "thread"),
        tolerance = results.tolerance,
        limit = results.time_limit,
        seconds = table(results, seconds),
        certificates = table(results, |run| format!("{:.1e}", run.residual())),
        etas = table(results, |run| run.eta.map(|eta| format!("{eta:.1e}")).unwrap_or_default()),
    )
}

fn seconds(run: &Run) -> String {
    let time = significant(run.seconds, 3);
    match run.status {
        Status::Converged => time,
        Status::Uncertified => time + "†",
        Status::TimeLimit => DASH.to_owned(),
        status => status.name().to_owned(),
    }
}

fn table(results: &Results, cell: impl Fn(&Run) -> String) -> String {
    let header = ["Problem", "(p; K)", "μ₁", "μ₂", "Density", "Blocks"]
        .into_iter()
        .chain(results.solvers.iter().map(|solver| solver.name()))
        .map(str::to_owned)
        .collect_vec();
    let body = (results.rows.iter())
        .map(|row| {
            let cells = description(row).into_iter().chain(row.runs.iter().map(&cell));
            cells.pad_using(header.len(), |_| String::new()).collect_vec()
        })
        .collect_vec();
    let widths = (0..header.len())
        .map(|column| body.iter().map(|cells| cells[column].width()).fold(header[column].width(), usize::max))
        .collect_vec();
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect_vec();
    let line = |cells: &Vec<String>| {
        let pad = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width - cell.width());
        format!("| {} |", cells.iter().zip(&widths).map(pad).join(" | "))
    };
    [&header, &rule].into_iter().chain(&body).map(line).join("\n")
}

/// The density is that of the most accurate run that finished.
fn description(Row { setting, runs }: &Row) -> [String; 6] {
    let best =
        (runs.iter().filter(|run| run.finished())).min_by(|a, b| a.residual().total_cmp(&b.residual()));
    [
        escape(&setting.problem),
        format!("({}; {})", setting.variables, setting.classes),
        significant(setting.mu1, 3),
        significant(setting.mu2, 3),
        best.map_or(DASH.to_owned(), |run| format!("{:.1}%", 100.0 * run.density)),
        match runs.first() {
            Some(run) if setting.screening => run.blocks.to_string(),
            _ => "off".to_owned(),
        },
    ]
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        if "\\|`*_<>[]&~".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
