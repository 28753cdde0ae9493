//! The line of tabs, with the search box or a word on the estimate; and the words for a selection.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::findings;
use crate::fit::Status;
use crate::text::counted;
use crate::tui::panels::results::model_summary;
use crate::tui::runs::RunState;
use crate::tui::screen::View;
use crate::tui::screens::graphs::network::{Network, tabs};
use crate::tui::screens::graphs::query::{Mode, Tab};
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::text::clipped;

fn title(tab: Tab) -> &'static str {
    match tab {
        Tab::Edges => " Edges ",
        Tab::Pattern => " Pattern ",
        Tab::Hubs => " Hubs ",
        Tab::Tests => " Tests ",
        Tab::Sectors => " Sectors ",
        Tab::Factors => " Factors ",
        Tab::Recovery => " Recovery ",
        Tab::Network => " Network ",
    }
}

fn places(network: &Network, area: Rect) -> impl Iterator<Item = (Tab, Rect)> {
    tabs(network).into_iter().scan(area.x + 1, move |x, tab| {
        let width = title(tab).len() as u16;
        *x += width;
        Some((tab, Rect { x: *x - width, width, ..area }.intersection(area)))
    })
}

pub fn tab_at(network: &Network, area: Rect, position: Position) -> Option<Tab> {
    places(network, area).find(|(_, place)| place.contains(position)).map(|(tab, _)| tab)
}

pub fn draw(screen: &GraphsScreen, network: &Network, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    let mut end = area.x;
    for (tab, place) in places(network, area) {
        match tab == screen.tab {
            true => Span::styled(format!("[{}]", title(tab).trim()), theme.accent).render(place, buffer),
            false => Span::styled(title(tab), theme.dim).render(place, buffer),
        }
        end = place.right();
    }
    let rest = Rect { x: end + 1, ..area }.intersection(area);
    if let Some(search) = &screen.search {
        Span::styled("/", theme.accent).render(rest, buffer);
        search.draw(Rect { x: rest.x + 2, ..rest }.intersection(area), buffer);
    } else {
        let verdict = findings::progress(view).unwrap_or_else(|| verdict(network, view));
        let text = clipped(&verdict.content, rest.width.saturating_sub(1).into());
        Line::from(Span::styled(text + " ", verdict.style)).right_aligned().render(rest, buffer);
    }
}

/// An estimate that is not certified must never pass for one that is.
fn verdict(network: &Network, View { workspace, theme, tick }: View) -> Span<'static> {
    let counts = &network.counts;
    if network.query.mode.is_tested() {
        return Span::styled(network.account.tally.clone(), theme.heading);
    }
    if let Some(run) = workspace.current().filter(|run| Some(&run.saved.model) != workspace.model()) {
        return Span::styled(format!("! at {}", model_summary(&run.saved.model)), theme.warning);
    }
    match workspace.current().map(|run| (run.is_running(), run.state())) {
        Some((true, _)) => {
            Span::styled(format!("{} solving; edges may change", spinner(tick)), theme.warning)
        }
        Some((_, RunState::Finished(Status::Converged))) if counts.by_class.len() == 1 => {
            Span::raw(counted(counts.total, "edge"))
        }
        Some((_, RunState::Finished(Status::Converged))) => Span::styled(
            match network.sources.findings {
                Some(_) => "the fit is untested; i shows the tests".into(),
                None => format!(
                    "{} of {} differ, untested; i tests",
                    counts.total - counts.tied,
                    counted(counts.total, "edge")
                ),
            },
            theme.heading,
        ),
        Some((_, RunState::Finished(status))) => {
            Span::styled(format!("! not certified: {}", status.name()), theme.warning)
        }
        _ => Span::styled("! unfinished; space goes on", theme.warning),
    }
}

/// The edges that the mode and the class select, such as "tied edges in 2005".
pub fn selection(network: &Network) -> String {
    let class = |class: usize| clipped(&network.names().classes[class], 20);
    let edges = match network.query.mode {
        Mode::All => "All edges".to_owned(),
        Mode::Differing => "Edges that differ by class, untested".to_owned(),
        Mode::Shared => "Edges shared by all classes".to_owned(),
        Mode::Tied => "Edges tied in all classes".to_owned(),
        Mode::Specific => "Class-specific edges".to_owned(),
        Mode::Versus(a, b) => return format!("{} (a) against {} (b)", class(a), class(b)),
        Mode::TestedDifferences => "Tested differences".to_owned(),
        Mode::TestedEdges => "Tested edges".to_owned(),
        Mode::Truth => "Right, missed and false edges".to_owned(),
    };
    network.query.class.map_or(edges.clone(), |chosen| format!("{edges}, in {}", class(chosen)))
}

/// A clause for the search in force, if there is one.
pub fn matching(network: &Network) -> String {
    match network.query.search.trim() {
        "" => String::new(),
        search => format!(" with “{}”", clipped(search, 16)),
    }
}
