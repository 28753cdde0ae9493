//! The node-link drawing: a variable with its neighbours, or the differences between the classes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Offset, Rect};
use ratatui::style::{Color, Style};
use ratatui::symbols::Marker;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Points};
use unicode_width::UnicodeWidthStr;

use super::header;
use crate::text::counted;
use crate::tui::pattern::Ink;
use crate::tui::screens::graphs::diagram::{Diagram, Focus, Link};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::query::Mode;
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::layout::{framed, placeholder};
use crate::tui::widgets::text::clipped;

/// The dots of a braille character.
const DOTS: (f64, f64) = (2.0, 4.0);
/// Where a line's label is tried, as shares of its length.
const LABEL_PLACES: [f64; 5] = [0.5, 0.4, 0.6, 0.3, 0.7];

pub fn draw(screen: &GraphsScreen, network: &Network, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let Some(diagram) = screen.derived.diagram.as_ref().filter(|_| !network.hubs.is_empty()) else {
        framed(theme.panel("Network"), area, buffer);
        return;
    };
    let key = Line::styled(format!(" {} ", key(diagram, network)), theme.dim.not_bold());
    let inner = framed(theme.panel(title(diagram, network)).title_bottom(key), area, buffer);
    if diagram.total == 0 {
        placeholder("There is nothing to draw. m shows other edges.", theme, inner, buffer);
    } else if diagram.size == inner.as_size() {
        draw_lines(diagram, theme, inner, buffer);
        draw_words(diagram, screen.selected_variable(network), theme, inner, buffer);
    }
}

fn title(diagram: &Diagram, network: &Network) -> String {
    let part = if diagram.shown < diagram.total { format!("{} of ", diagram.shown) } else { String::new() };
    match diagram.focus {
        Focus::Around(variable) => {
            let name = clipped(&network.names().variables[variable], 24);
            format!("{part}{} of {name}", counted(diagram.total, "neighbour"))
        }
        Focus::Differences if diagram.is_tested => {
            format!("{part}{}", counted(diagram.total, "tested difference"))
        }
        Focus::Differences => format!("{part}{}, untested", counted(diagram.total, "difference")),
    }
}

fn key(diagram: &Diagram, network: &Network) -> String {
    let meaning = match (diagram.focus, network.table_classes().len()) {
        (Focus::Around(_), 2..) if network.query.mode == Mode::All => "dashed if negative; m for differences",
        (Focus::Around(_), _) => "dashed if negative",
        (Focus::Differences, 2) => "↑ is higher",
        (Focus::Differences, _) => "↑↓ stands out",
    };
    format!("{}; {meaning}", header::selection(network))
}

fn colour(link: &Link, theme: &Theme) -> Color {
    match link.label {
        Some(_) => link.dot.color(theme),
        None => theme.border.fg.unwrap_or_default(),
    }
}

/// The point at this share of the way along a link, in cells.
fn along(ends: [Rect; 2], share: f64) -> (f64, f64) {
    let [from, to] = ends.map(|end| (f64::from(end.x) + f64::from(end.width) / 2.0, f64::from(end.y) + 0.5));
    (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
}

fn draw_lines(diagram: &Diagram, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let (width, height) = (DOTS.0 * f64::from(area.width) - 1.0, DOTS.1 * f64::from(area.height) - 1.0);
    let canvas = Canvas::default().marker(Marker::Braille).x_bounds([0.0, width]).y_bounds([0.0, height]);
    let canvas = canvas.paint(|context| {
        for link in &diagram.links {
            let dot_at = |share| {
                let (x, y) = along(diagram.ends_of(link), share);
                ((DOTS.0 * x).floor(), height - (DOTS.1 * y).floor())
            };
            let (from, to) = (dot_at(0.0), dot_at(1.0));
            let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).max(1.0);
            let is_inked = |step: &usize| match link.dot.ink {
                _ if link.label.is_none() => step.is_multiple_of(3),
                Ink::Negative | Ink::Missed => step % 6 < 3,
                _ => true,
            };
            let coords: Vec<_> =
                (0..=steps as usize).filter(is_inked).map(|step| dot_at(step as f64 / steps)).collect();
            context.draw(&Points { coords: &coords, color: colour(link, theme) });
        }
    });
    canvas.render(area, buffer);
}

/// The names, and each label that covers no other word.
fn draw_words(diagram: &Diagram, selected: Option<usize>, theme: &Theme, area: Rect, buffer: &mut Buffer) {
    let mut write = |text: &str, style: Style, place: Rect| {
        let place = place.offset(Offset::new(area.x.into(), area.y.into())).intersection(area);
        Span::styled(text, Style::reset().patch(style)).render(place, buffer);
    };
    let mut taken: Vec<Rect> = diagram.names.iter().map(|name| name.place).collect();
    for (link, label) in diagram.links.iter().rev().filter_map(|link| Some((link, link.label.as_ref()?))) {
        let width = label.width() as u16;
        let places = LABEL_PLACES.map(|share| {
            let (x, y) = along(diagram.ends_of(link), share);
            Rect::new((x - f64::from(width) / 2.0).round() as u16, y as u16, width, 1)
        });
        let is_free = |place: &Rect| {
            place.right() <= area.width
                && !taken.iter().any(|other| other.outer(Margin::new(1, 0)).intersects(*place))
        };
        if let Some(place) = places.into_iter().find(is_free) {
            write(label, Style::new().fg(colour(link, theme)), place);
            taken.push(place);
        }
    }
    for name in &diagram.names {
        write(
            &name.text,
            if Some(name.variable) == selected { theme.accent.reversed() } else { theme.heading },
            name.place,
        );
    }
}
