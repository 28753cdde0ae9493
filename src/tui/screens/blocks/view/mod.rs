//! The view of the Blocks screen.
//!
//! ```text
//!  how many blocks, and the cubic work that they save
//! ╭ the matrix in block order ╮╭ a row for each block ───────────╮
//! │                           │╰─────────────────────────────────╯
//! │                           │╭ the selected block's members ───╮
//! │                           │╰─────────────────────────────────╯
//! │                           │╭ the largest block against μ₁ ───╮
//! ╰───────────────────────────╯╰─────────────────────────────────╯
//! ```

mod curve;
mod members;
mod table;

pub use curve::mu1_at;
pub use members::overflow as members_overflow;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill as Share, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::state::{BlocksScreen, Listing};
use crate::model::Partition;
use crate::text::{counted, significant};
use crate::tui::pattern::{BlockPicture, Fill};
use crate::tui::screen::View;
use crate::tui::theme::Theme;
use crate::tui::widgets::format::{percent, spinner};
use crate::tui::widgets::layout::{framed, inside, placeholder};
use crate::tui::widgets::table::body;

pub struct Panels {
    summary: Rect,
    pub picture: Rect,
    table: Rect,
    pub members: Rect,
    pub curve: Rect,
}

impl Panels {
    pub fn of(area: Rect) -> Self {
        let [summary, main] = Layout::vertical([Length(1), Share(1)]).areas(area);
        let square = 2 * main.height.saturating_sub(1);
        let picture_width = square.min(main.width * 11 / 20).min(main.width.saturating_sub(40));
        let [picture, right] = Layout::horizontal([Length(picture_width), Share(1)]).areas(main);
        let [table, members, curve] = Layout::vertical([Share(7), Share(5), Share(8)]).areas(right);
        Self { summary, picture, table, members, curve }
    }

    /// The area with one block a line.
    pub fn table_rows(&self) -> Rect {
        body(inside(self.table))
    }

    pub fn block_at(&self, partition: &Partition, position: Position) -> Option<usize> {
        BlockPicture::block_at(partition, inside(self.picture), position)
    }
}

pub fn draw(screen: &BlocksScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let View { workspace, theme, tick } = view;
    let (Some(listing), Some(session)) = (screen.listing(workspace), workspace.session()) else {
        let text = match (workspace.dataset(), screen.screening.failure()) {
            (None, _) => workspace.why_no_data().to_owned(),
            (_, Some(failure)) => failure.to_owned(),
            _ => format!("{} Screening the pairs…", spinner(tick)),
        };
        return placeholder(&text, theme, area, buffer);
    };
    let panels = Panels::of(area);
    let selected = screen.cursor.selected(listing.rows());
    let working = screen.screening.is_working().then(|| spinner(tick));
    summary(listing, working, theme).render(panels.summary, buffer);

    let title =
        if session.settings.screening { "Matrix in block order" } else { "Blocks, if screening were on" };
    let panel = theme.panel(title).title_bottom(legend(listing, theme).centered());
    // A lone block keeps its own fill, which tells its state.
    let marked = selected.filter(|&row| row < listing.proper_blocks() && listing.proper_blocks() > 1);
    let picture = BlockPicture::new(listing.partition, theme).progress(listing.progress).selected(marked);
    picture.render(framed(panel, panels.picture, buffer), buffer);

    table::draw(listing, &screen.cursor, theme, panels.table, buffer);
    members::draw(screen, view, panels.members, buffer);
    curve::draw(screen.screening.curve(), session.model.mu1, theme, panels.curve, buffer);
}

fn summary(listing: Listing, spinner: Option<&'static str>, theme: &Theme) -> Line<'static> {
    let counts = match listing.singles() {
        0 => counted(listing.proper_blocks(), "block"),
        singles => format!(
            "{} and {}",
            counted(listing.proper_blocks(), "block"),
            counted(singles, "single variable")
        ),
    };
    let work = listing.partition.work_fraction();
    let saving = match listing.partition.len() {
        1 => "no work saved; a larger μ₁ splits it".to_owned(),
        _ => format!("{} of the cubic work saved ({}×)", percent(1.0 - work), significant(1.0 / work, 2)),
    };
    Line::from(vec![
        Span::styled(format!("{} ", spinner.unwrap_or_default()), theme.accent),
        Span::styled(counts, theme.heading),
        Span::styled(format!(": {saving}"), theme.dim),
    ])
}

fn legend(listing: Listing, theme: &Theme) -> Line<'static> {
    let entries: &[(Fill, &str)] = match listing.progress {
        [] => &[(Fill::Selected, "selected"), (Fill::Waiting, "block"), (Fill::Single, "single")],
        _ => &[
            (Fill::Waiting, "waits"),
            (Fill::Running, "runs"),
            (Fill::Solved, "done"),
            (Fill::Selected, "selected"),
        ],
    };
    let entry = |&(fill, name): &(Fill, &str)| {
        let glyph = Span::styled(format!(" {}", fill.glyph(theme)), Style::new().fg(fill.color(theme)));
        [glyph, Span::styled(format!(" {name}"), theme.dim.not_bold())]
    };
    entries.iter().flat_map(entry).chain([Span::raw(" ")]).collect()
}
