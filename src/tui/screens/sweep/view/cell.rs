//! The figures of the selected cell and of the best one.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Padding;

use crate::analysis::{Analysis, Cell, CellStatus, Sweep};
use crate::model::Penalties;
use crate::text::significant;
use crate::tui::screen::View;
use crate::tui::screens::sweep::state::SweepScreen;
use crate::tui::widgets::format::{known, percent, rate, scientific, seconds};
use crate::tui::widgets::layout::{draw_lines, framed};
use crate::tui::widgets::text::{padded, wrapped};

const LABEL_WIDTH: usize = 11;

struct Figure {
    label: String,
    value: String,
}

fn figure(label: impl Into<String>, value: impl ToString) -> Figure {
    Figure { label: label.into(), value: value.to_string() }
}

pub fn draw(screen: &SweepScreen, sweep: &Sweep, view: View, area: Rect, buffer: &mut Buffer) {
    let (theme, under_way) = (view.theme, view.workspace.runners.under_way::<Sweep>());
    let best = best_figures(sweep);
    let best_height = if area.height < 30 { best.len().min(3) } else { best.len() } as u16 + 2;
    let [upper, lower] = Layout::vertical([Fill(1), Length(best_height)]).areas(area);
    let panel = |title| theme.panel(title).padding(Padding::horizontal(1));
    let line = |Figure { label, value }| {
        Line::from(vec![Span::styled(padded(&label, LABEL_WIDTH), theme.dim), Span::raw(value)])
    };

    let inner = framed(panel("Selected cell"), upper, buffer);
    let selected = screen.selected(sweep);
    let mut lines: Vec<Line> = penalties(selected).map(line).into();
    let cell = sweep.cell(selected.mu1, selected.mu2);
    let (remark, style) = match cell.map(|cell| &cell.status) {
        None if under_way.contains(&selected) => ("Being fitted now.".to_owned(), theme.dim),
        None if sweep.is_whole() => ("Skipped: the score had passed its best.".to_owned(), theme.dim),
        None => ("Not fitted yet.".to_owned(), theme.dim),
        Some(CellStatus::Failed(reason)) => (format!("✗ Failed: {reason}"), theme.error.not_bold()),
        Some(status) if status.is_converged() => (String::new(), theme.dim),
        Some(status) => (format!("! Never chosen: {}", status.name()), theme.warning),
    };
    lines.extend(wrapped(&remark, inner.width).into_iter().map(|text| Line::styled(text, style)));
    lines.extend(
        cell.filter(|cell| !matches!(cell.status, CellStatus::Failed(_)))
            .into_iter()
            .flat_map(cell_figures)
            .map(line),
    );
    draw_lines(lines, inner, buffer);

    let title = if sweep.is_whole() { "★ Best" } else { "★ Best so far" };
    draw_lines(best.into_iter().map(line), framed(panel(title), lower, buffer), buffer);
}

fn penalties(penalties: Penalties) -> [Figure; 2] {
    [figure("μ₁", significant(penalties.mu1, 6)), figure("μ₂", significant(penalties.mu2, 6))]
}

fn score(score: Option<f64>) -> String {
    known(score, |score| significant(score, 8))
}

/// The most telling first, as a short panel cuts off the rest.
fn cell_figures(cell: &Cell) -> Vec<Figure> {
    let mut figures = vec![figure("score", score(cell.score)), figure("density", percent(cell.density))];
    if let Some(mu3) = cell.latent {
        figures.extend([figure("μ₃", significant(mu3, 3)), figure("factors", significant(cell.rank, 3))]);
    }
    if let Some(recovery) = &cell.recovery {
        let rates = [
            ("F1", recovery.f1),
            ("true pos.", recovery.true_positive_rate),
            ("false pos.", recovery.false_positive_rate),
        ];
        figures.extend(rates.map(|(label, value)| figure(label, rate(value))));
    }
    figures.extend([
        figure("blocks", significant(cell.blocks, 4)),
        figure("largest", significant(cell.largest_block, 4)),
        figure("time", seconds(cell.seconds)),
        figure("parameters", format!("{:.0}", cell.parameters)),
        figure("iterations", cell.iterations),
        figure("residual", scientific(cell.residual)),
    ]);
    if let Some(recovery) = &cell.recovery {
        let losses = [
            ("diff. F1", recovery.differential_f1),
            ("Frobenius", recovery.frobenius),
            ("KL loss", recovery.kullback_leibler),
        ];
        figures.extend(losses.map(|(label, value)| figure(label, rate(value))));
    }
    if cell.fold_scores.len() > 1 {
        figures.extend(
            cell.fold_scores
                .iter()
                .enumerate()
                .map(|(fold, &term)| figure(format!("fold {}", fold + 1), score(Some(term)))),
        );
    }
    figures
}

fn best_figures(sweep: &Sweep) -> Vec<Figure> {
    let Some(best) = sweep.best() else {
        return vec![figure("none", "")];
    };
    let mut figures = Vec::from(penalties(best.penalties()));
    figures.push(figure("score", score(best.score)));
    if let Some(refit) = &sweep.refit {
        figures.push(figure("all rows", refit.summary.status.name()));
        figures.push(figure("edges", refit.estimate.edges().len()));
    }
    figures
}
