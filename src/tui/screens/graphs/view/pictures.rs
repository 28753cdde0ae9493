//! The patterns: one large picture, or small multiples that share a viewport and a cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::classes::{class_range_hint, window};
use super::header;
use super::layout::Panels;
use crate::tui::pattern::{Canvas, Cells, Dot, Ink, PatternView};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::query::{Arrangement, Mode};
use crate::tui::screens::graphs::rows::Verdict;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{framed, inside};
use crate::tui::widgets::text::clipped;

/// Small multiples get no fewer lines than this; the classes that then do not fit are scrolled to.
const SMALLEST_SIDE: u16 = 6;
const GAP: u16 = 2;
/// The least room beside a single picture that is worth filling with names.
const NARROWEST_MARGIN: u16 = 6;
const WIDEST_MARGIN: u16 = 24;

/// The room of each picture in view, under a line for its title. `area` is the whole screen's.
pub fn areas(screen: &GraphsScreen, network: &Network, area: Rect) -> Vec<Rect> {
    let room = inside(Panels::of(screen.tab, network, area).main);
    let count = network.pictures.len().min(usize::from(u16::MAX)) as u16;
    let across = |side: u16| (room.width + GAP) / (2 * side + GAP);
    let down = |side: u16| room.height / (side + 1);
    let largest = room.height.saturating_sub(1).min(room.width / 2).max(1);
    let side = (SMALLEST_SIDE..=largest).rev().find(|&side| across(side) * down(side) >= count);
    let side = side.unwrap_or(SMALLEST_SIDE.min(largest));
    // A picture may use less than it is given, and then its neighbours move up.
    let side = Canvas::fit(Rect::new(0, 0, 2 * side, side), screen.viewport, Cells::Signs)
        .map_or(side, |canvas| canvas.area.height);
    let shown = count.min(across(side) * down(side));
    let rows = shown.div_ceil(across(side).max(1));
    let columns = shown.div_ceil(rows.max(1));
    let spare = (room.width + GAP).saturating_sub(columns * (2 * side + GAP));
    // A single picture stands to the left, which leaves the rest for names.
    let left = room.x + if count == 1 { spare.saturating_sub(WIDEST_MARGIN) / 2 } else { spare / 2 };
    let top = room.y + (room.height - rows * (side + 1)) / 2;
    let place = |index: u16| {
        Rect::new(
            left + index % columns * (2 * side + GAP),
            top + index / columns * (side + 1) + 1,
            2 * side,
            side,
        )
    };
    (0..shown).map(place).collect()
}

fn cells(screen: &GraphsScreen, theme: &Theme) -> Cells {
    let available = Cells::available(theme);
    available[screen.cell_style % available.len()]
}

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let (panel, rooms) = (Panels::of(screen.tab, network, area).main, areas(screen, network, area));
    let shown = window(screen.first_class, rooms.len(), network.pictures.len());
    let canvas = |room| Canvas::fit(room, screen.viewport, cells(screen, theme));
    let Some(first) = rooms.first().copied().and_then(canvas) else {
        return;
    };
    let frame = theme
        .panel(format!("{}, {}", header::selection(network), extent(screen, network)))
        .title_bottom(legend(network.query.mode, &first, theme))
        .title_bottom(class_range_hint(&shown, network.pictures.len(), theme));
    let inner = framed(frame, panel, buffer);
    for (picture, &room) in network.pictures[shown].iter().zip(&rooms) {
        let drawn = canvas(room).map_or(room, |canvas| canvas.area);
        let count = format!(" {}", picture.pattern.edges());
        let title = clipped(&picture.title, usize::from(drawn.width).saturating_sub(count.len()));
        let title = Line::from(vec![Span::styled(title, theme.heading), Span::styled(count, theme.dim)]);
        title.render(Rect { y: drawn.y - 1, height: 1, ..drawn }, buffer);
        let view =
            PatternView::new(&picture.pattern, theme).viewport(screen.viewport).cells(cells(screen, theme));
        view.cursor(screen.spot(network)).render(room, buffer);
    }
    let margin = Rect { x: first.area.right() + 1, ..inner }.intersection(inner);
    if network.pictures.len() == 1 && margin.width >= NARROWEST_MARGIN {
        draw_names(screen, network, &first, theme, margin, buffer);
    }
}

/// Beside a single picture: every row's variable if each has a line, or else the groups' labels.
fn draw_names(
    screen: &GraphsScreen,
    network: &Network,
    canvas: &Canvas,
    theme: &Theme,
    margin: Rect,
    buffer: &mut Buffer,
) {
    let mut write = |positions, text: &str, style: Style| {
        if let Some(lines) = canvas.lines_of(&positions) {
            let line = Rect { y: lines.start + (lines.len() as u16 - 1) / 2, height: 1, ..margin };
            Clear.render(line, buffer);
            Span::styled(clipped(text, margin.width.into()), style).render(line, buffer);
        }
    };
    let name = |position| &network.names().variables[network.order.variable_at(position)];
    if canvas.is_tiled() {
        screen.viewport.rows().for_each(|row| write(row..row + 1, name(row), theme.dim));
    } else {
        for group in network.order.groups() {
            group.label.iter().for_each(|label| write(group.positions.clone(), label, theme.dim));
        }
    }
    let row = screen.spot(network).row;
    write(row..row + 1, &format!("◂ {}", name(row)), theme.accent);
}

/// The order of the variables, and how many of them are in view.
fn extent(screen: &GraphsScreen, network: &Network) -> String {
    let order = match (network.query.arrangement, &network.names().annotation) {
        (Arrangement::Annotation, Some(annotation)) => {
            format!("by {}", clipped(&annotation.title, 12))
        }
        (Arrangement::AsRead, _) => "as read".to_owned(),
        _ => "by block".to_owned(),
    };
    let order = match network.names().variables.len() - network.order.size() {
        0 => order,
        hidden => format!("{order}, {hidden} isolated left out"),
    };
    match screen.viewport.is_whole() {
        true => order,
        false => format!("{order}, zoom {} of {}", screen.viewport.span(), screen.viewport.size()),
    }
}

fn legend(mode: Mode, canvas: &Canvas, theme: &Theme) -> Line<'static> {
    let word = |text: String| Span::styled(text, theme.dim.not_bold());
    let swatch = |dot: Dot| {
        let symbol = if canvas.cells() == Cells::Signs { dot.glyph() } else { '█' };
        Span::styled(symbol.to_string(), Style::new().fg(dot.color(theme)))
    };
    if canvas.cells() == Cells::Braille && !theme.has_color() {
        return word(" a dot is an edge; d shows signs ".to_owned()).into();
    }
    if mode == Mode::Truth {
        let entry = |verdict: Verdict| [swatch(verdict.dot()), word(format!(" {} ", verdict.name()))];
        return [Span::raw(" ")].into_iter().chain(Verdict::ALL.into_iter().flat_map(entry)).collect();
    }
    let (low, high) = if matches!(mode, Mode::Versus(..)) {
        ("b higher", "a higher")
    } else {
        ("−.25", "+.25 partial corr.")
    };
    let scale = Dot::scale(Ink::Negative).rev().chain(Dot::scale(Ink::Positive)).map(swatch);
    [word(format!(" {low} "))].into_iter().chain(scale).chain([word(format!(" {high} "))]).collect()
}

/// The edges of the table in one small picture, with the selected one under the cursor.
pub fn draw_listed(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let inner = framed(theme.panel("These edges"), area, buffer);
    PatternView::new(&network.listed, theme)
        .cells(cells(screen, theme))
        .cursor(screen.spot(network))
        .render(inner, buffer);
}
