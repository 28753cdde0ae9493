//! A row for each block: its size, its share of the work, and how its solve is going.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::fit::{BlockProgress, BlockState, Route};
use crate::tui::pattern::Fill;
use crate::tui::screens::blocks::state::Listing;
use crate::tui::theme::Theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::format::{percent, scientific};
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::framed;
use crate::tui::widgets::table::{Column, Table};

pub fn draw(listing: Listing, cursor: &Cursor, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("Blocks"), area, buffer);
    let mut columns = vec![
        Column::right("#", 3),
        Column::right("Size", 5),
        // The share of the work goes by size, which says nothing once some blocks are solved sparsely.
        if listing.choices.is_some() { Column::left("Solver", 6) } else { Column::right("Work", 6) },
        Column::left("State", if inner.width < 60 { 11 } else { 15 }),
        Column::right("Iter.", 5),
        Column::right("Residual", 8),
    ];
    let bar_width = inner.width.saturating_sub(Column::total_width(&columns));
    columns.push(Column::left("", bar_width));
    let partition = listing.partition;
    let cube = |size: usize| (size as f64 / partition.variables() as f64).powi(3);
    let work = partition.work_fraction();
    let cells = |row: usize| {
        if row == listing.proper_blocks() {
            let texts = ["·".into(), format!("{}×1", listing.singles()), String::new(), "closed form".into()];
            return texts.map(|text: String| Span::styled(text, theme.dim)).into();
        }
        let size = partition.blocks()[row].len();
        let mut cells = vec![
            Span::raw((row + 1).to_string()),
            Span::raw(size.to_string()),
            Span::raw(match listing.choices {
                Some(outline) => outline.trace(row).and_then(|trace| trace.route).map_or("", solver).into(),
                None => percent(cube(size) / work),
            }),
        ];
        cells.extend(state(listing.progress.get(row), theme));
        cells.push(Span::styled(
            bar(size as f64 / partition.largest() as f64, bar_width),
            Style::new().fg(theme.series(0)),
        ));
        cells
    };
    Table::new(columns, listing.rows(), cursor).draw(cells, theme, inner, buffer);
}

fn solver(route: Route) -> &'static str {
    match route {
        Route::Sparse => "sparse",
        Route::HandedOver => "both",
        Route::Accel => "accel",
        Route::Newton => "ssnpal",
    }
}

fn state(progress: Option<&BlockProgress>, theme: &Theme) -> [Span<'static>; 3] {
    let Some(progress) = progress else {
        return [Span::styled("not solved", theme.dim), Span::default(), Span::default()];
    };
    let name = match progress.state {
        BlockState::Waiting => "waiting",
        BlockState::Running => "under way",
        BlockState::Finished(status) => status.name(),
    };
    [
        Span::styled(name, Style::new().fg(Fill::of(progress.state).color(theme))),
        Span::raw(progress.iterations.to_string()),
        Span::raw(progress.residual.map(scientific).unwrap_or_default()),
    ]
}
