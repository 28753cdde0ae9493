//! A few variables and the lines between them, placed on the terminal's cells. It is built in a job.

use itertools::Itertools;
use ratatui::layout::{Position, Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::network::Network;
use super::query::{Mode, Query, Sort};
use super::rows::{self, Row};

use crate::model::Pair;
use crate::report::{Spring, arrange_words, standing_out};
use crate::tui::pattern::Dot;
use crate::tui::widgets::text::clipped;

const LONGEST_NAME: usize = 16;
const MOST_NAMES: usize = 30;
/// For each name: its own cells, and room for lines around them.
const LINES_PER_NAME: usize = 5;
const MARGIN_PER_NAME: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Around(usize),
    Differences,
}

impl Focus {
    pub fn of(mode: Mode, selected: usize) -> Self {
        match mode {
            Mode::Differing | Mode::Versus(..) | Mode::TestedDifferences => Self::Differences,
            Mode::All | Mode::Shared | Mode::Tied | Mode::Specific | Mode::Truth | Mode::TestedEdges => {
                Self::Around(selected)
            }
        }
    }
}

pub struct Diagram {
    pub focus: Focus,
    pub size: Size,
    pub names: Vec<Name>,
    /// The weakest first, as they are drawn.
    pub links: Vec<Link>,
    /// The neighbours or the differences that there was room for, and all of them.
    pub shown: usize,
    pub total: usize,
    pub is_tested: bool,
}

pub struct Name {
    pub variable: usize,
    pub text: String,
    pub place: Rect,
}

pub struct Link {
    pub pair: Pair,
    pub dot: Dot,
    /// Absent from a line between two neighbours, which is only there to show their structure.
    pub label: Option<String>,
}

impl Diagram {
    pub fn build(network: &Network, focus: Focus, size: Size) -> Self {
        let mut links = match focus {
            Focus::Around(variable) => spokes(network, variable),
            Focus::Differences => differences(network),
        };
        let (total, names) = (links.len(), &network.names().variables);
        let text = |variable: usize| clipped(&names[variable], LONGEST_NAME.min(usize::from(size.width) / 4));
        let room = |links: &[Link]| -> usize {
            ends(links).into_iter().map(|end| LINES_PER_NAME * (text(end).width() + MARGIN_PER_NAME)).sum()
        };
        let fits =
            |&count: &usize| room(&links[..count]) <= usize::from(size.width) * usize::from(size.height);
        let shown = (1..=total.min(MOST_NAMES)).take_while(fits).last().unwrap_or(0);
        links.truncate(shown);
        let variables = ends(&links);
        if let Focus::Around(centre) = focus {
            links.extend(rim(network, &variables, centre).take(shown / 2));
        }

        let node = |variable| variables.iter().position(|&other| other == variable).unwrap_or(0);
        let spring = |link: &Link| Spring {
            ends: [link.pair.row, link.pair.col].map(node),
            strength: f64::from(link.dot.strength).max(1e-3).sqrt()
                * if link.label.is_some() { 1.0 } else { 0.3 },
            visible: true,
        };
        let texts = variables.iter().map(|&variable| text(variable)).collect_vec();
        let widths = texts.iter().map(|text| text.width() as u16).collect_vec();
        let starts = arrange_words(&widths, &links.iter().map(spring).collect_vec(), size.width, size.height);
        let name =
            |(variable, text, width, (x, y))| Name { variable, text, place: Rect::new(x, y, width, 1) };
        let names = itertools::izip!(variables.iter().copied(), texts, widths, starts).map(name).collect();
        links.reverse();
        Self { focus, size, names, links, shown, total, is_tested: network.query.mode.is_tested() }
    }

    /// `area` is where it is drawn.
    pub fn variable_at(&self, area: Rect, at: Position) -> Option<usize> {
        let at = Position::new(at.x.checked_sub(area.x)?, at.y.checked_sub(area.y)?);
        self.names.iter().find(|name| name.place.contains(at)).map(|name| name.variable)
    }

    pub fn ends_of(&self, link: &Link) -> [Rect; 2] {
        let name = |variable| self.names.iter().find(|name| name.variable == variable);
        [link.pair.row, link.pair.col].map(|end| name(end).map(|name| name.place).unwrap_or_default())
    }
}

fn ends(links: &[Link]) -> Vec<usize> {
    links.iter().flat_map(|link| [link.pair.row, link.pair.col]).unique().collect()
}

/// Strongest first.
fn spokes(network: &Network, variable: usize) -> Vec<Link> {
    let link = |row: Row| {
        let label = format!("{:+.2}", row.strongest).replacen("0.", ".", 1);
        Link { pair: row.pair, dot: row.dot(network.query.mode), label: Some(label) }
    };
    rows::around(variable, &network.sources, &network.query).into_iter().map(link).collect()
}

/// The edges among the neighbours of `centre`, strongest first.
fn rim(network: &Network, variables: &[usize], centre: usize) -> impl Iterator<Item = Link> {
    let is_on_rim = |end: usize| end != centre && variables.contains(&end);
    let rows = network.rows.iter().filter(|row| is_on_rim(row.pair.row) && is_on_rim(row.pair.col));
    let rows = rows.sorted_by(|a, b| b.strongest.abs().total_cmp(&a.strongest.abs()));
    rows.map(|row| Link { pair: row.pair, dot: row.dot(network.query.mode), label: None })
}

/// The surest first if they were tested, and else the largest.
fn differences(network: &Network) -> Vec<Link> {
    let sort = if network.query.mode.is_tested() { Sort::Significance } else { Sort::Difference };
    let mut rows = network.rows.clone();
    rows::sort(&mut rows, &Query { sort, ..Query::default() }, &network.names().variables);
    rows.iter().filter_map(|row| difference(network, row.pair)).collect()
}

/// A line that names the class that stands out, as in the figures.
fn difference(network: &Network, pair: Pair) -> Option<Link> {
    let (estimate, classes) = (&network.sources.estimate, network.table_classes());
    let edge = estimate.edge(pair.row, pair.col)?;
    let value =
        |class| if edge.is_measured(class) { estimate.partial_correlation(&edge, class) } else { f64::NAN };
    let (position, size) = standing_out(&classes.iter().map(|&class| value(class)).collect_vec());
    let arrow = if size < 0.0 && classes.len() > 2 { '↓' } else { '↑' };
    let label = format!("{arrow}{}", clipped(&network.names().classes[classes[position]], 6));
    Some(Link { pair, dot: Dot::signed(size), label: Some(label) })
}
