//! The edge table: a row for each pair and a column for each class. A variable's neighbours use it too.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::classes::{class_range_hint, window};
use super::values::{CORRELATION_WIDTH, PairValues, Q_WIDTH, q_text, signed};
use crate::report::EdgeKind;
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::query::{Mode, Sort};
use crate::tui::screens::graphs::rows::{Label, Row};
use crate::tui::screens::graphs::state::GraphsScreen;
use crate::tui::theme::Theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::format::UNKNOWN;
use crate::tui::widgets::gauge::bar;
use crate::tui::widgets::layout::inside;
use crate::tui::widgets::table::{Column, Table};
use crate::tui::widgets::text::{clipped, widest};

const KIND_WIDTH: u16 = 8;
const DIFFERENCE_WIDTH: u16 = 6;
const FREQUENCY_WIDTH: u16 = 5;
const BAR_WIDTH: u16 = 8;
const SHORTEST_NAME: u16 = 10;
const NARROWEST_LABELS: u16 = 20;

/// A column before those of the classes.
#[derive(Clone, Copy, PartialEq)]
enum Leading {
    First,
    Second,
    /// The end that is not this variable.
    Neighbour(usize),
    Kind,
    Difference,
    Q,
    /// The annotation of both ends, in a wide table.
    Labels(u16),
    /// The difference as a bar, in a wide table.
    Bar(u16),
}

pub struct EdgeTable<'a> {
    network: &'a Network,
    area: Rect,
    leading: Vec<Leading>,
    name_width: u16,
    class_width: u16,
    /// Which of the network's table classes are in view.
    pub classes: Range<usize>,
}

impl<'a> EdgeTable<'a> {
    pub fn of_pairs(screen: &GraphsScreen, network: &'a Network, panel: Rect) -> Self {
        Self::new(
            screen,
            network,
            vec![Leading::First, Leading::Second, Leading::Kind, Leading::Difference],
            panel,
        )
    }

    pub fn of_neighbours(screen: &GraphsScreen, network: &'a Network, variable: usize, panel: Rect) -> Self {
        Self::new(screen, network, vec![Leading::Neighbour(variable), Leading::Kind], panel)
    }

    fn new(screen: &GraphsScreen, network: &'a Network, mut leading: Vec<Leading>, panel: Rect) -> Self {
        let (area, names, classes) = (inside(panel), network.names(), network.table_classes());
        if classes.len() == 1 {
            leading.retain(|&column| {
                column != Leading::Difference
                    && (column != Leading::Kind || network.query.mode == Mode::Truth)
            });
        }
        if network.sources.findings.is_some() {
            // The kinds describe a fit's ties.
            leading.retain(|&column| column != Leading::Kind || !network.query.mode.is_tested());
            leading.push(Leading::Q);
        }
        let narrowest =
            CORRELATION_WIDTH + if network.sources.stability.is_some() { FREQUENCY_WIDTH } else { 0 };
        let name_width = names.width.min(area.width / 5);
        let mut table = Self { network, area, leading, name_width, class_width: narrowest, classes: 0..0 };
        let room = |table: &Self| (area.width + 1).saturating_sub(Column::total_width(&table.columns()));
        // Slightly shorter names are a fair price for seeing every class.
        let all_fit = |table: &Self| usize::from(room(table) / (narrowest + 1)) >= classes.len();
        while !all_fit(&table) && table.name_width > SHORTEST_NAME {
            table.name_width -= 1;
        }
        if !all_fit(&table) {
            table.name_width = name_width;
        }
        let (name_width, room) = (table.name_width, room(&table));
        table.classes = window(screen.first_class, usize::from(room / (narrowest + 1)).max(1), classes.len());
        // Spare room goes to the names of the classes, and then to those of the variables.
        let shown = table.classes.len() as u16;
        let wanted = widest(classes.iter().map(|&class| &names.classes[class]), narrowest, 24) + 1;
        table.class_width = wanted.min((room / shown).saturating_sub(1)).max(narrowest);
        table.name_width =
            names.width.min(name_width + room.saturating_sub(shown * (table.class_width + 1)) / 2);
        table.fill_spare_room();
        table
    }

    fn fill_spare_room(&mut self) {
        let Some(difference) = self.leading.iter().position(|&column| column == Leading::Difference) else {
            return;
        };
        let spare = |table: &Self| table.area.width.saturating_sub(Column::total_width(&table.columns()));
        if spare(self) >= BAR_WIDTH {
            self.leading.insert(difference + 1, Leading::Bar(BAR_WIDTH));
        }
        if let Some(annotation) = &self.network.names().annotation
            && spare(self) >= NARROWEST_LABELS
        {
            let both = 2 * widest(&annotation.labels, 4, 24) + 2;
            self.leading.insert(2, Leading::Labels(both.min(spare(self))));
        }
    }

    fn shown_classes(&self) -> Vec<usize> {
        self.network.table_classes()[self.classes.clone()].to_vec()
    }

    fn columns(&self) -> Vec<Column> {
        let (query, names) = (&self.network.query, self.network.names());
        let leading = self.leading.iter().map(|column| match column {
            Leading::First => Column::left("From", self.name_width),
            Leading::Labels(width) => {
                Column::left(names.annotation.as_ref().map_or("", |annotation| &annotation.title), *width)
            }
            Leading::Q => Column::right("q", Q_WIDTH),
            Leading::Bar(width) => Column::left("", *width),
            Leading::Second | Leading::Neighbour(_) => Column::left("To", self.name_width),
            Leading::Kind => {
                Column::left(if query.mode == Mode::Truth { "Verdict" } else { "Kind" }, KIND_WIDTH)
            }
            Leading::Difference => Column::right(
                if matches!(query.mode, Mode::Versus(..)) { "a − b" } else { "Range" },
                DIFFERENCE_WIDTH,
            ),
        });
        let classes = self
            .shown_classes()
            .into_iter()
            .map(|class| Column::right(names.classes[class].as_str(), self.class_width));
        leading.chain(classes).collect()
    }

    fn cells(&self, row: &Row, theme: &Theme) -> Vec<Span<'a>> {
        let name = |variable: usize| Span::raw(self.network.names().variables[variable].as_str());
        let leading = self.leading.iter().map(|&column| match (column, row.label) {
            (Leading::First, _) => name(row.pair.row),
            (Leading::Labels(width), _) => Span::styled(self.labels(row, width.into()), theme.dim),
            (Leading::Bar(width), _) => {
                let share = row.difference.abs() / self.network.largest_difference;
                Span::styled(bar(share, width), Style::new().fg(theme.series(3)))
            }
            (Leading::Q, _) => self.q(row, theme),
            (Leading::Second, _) => name(row.pair.col),
            (Leading::Neighbour(variable), _) => name(row.other_end(variable)),
            (Leading::Kind, Label::Kind(kind)) => {
                Span::styled(kind.name(), if kind == EdgeKind::Tied { theme.dim } else { Style::new() })
            }
            (Leading::Kind, Label::Verdict(verdict)) => {
                Span::styled(verdict.name(), Style::new().fg(verdict.dot().color(theme)))
            }
            (Leading::Difference, _) if row.difference == 0.0 => Span::styled("0", theme.dim),
            (Leading::Difference, _) if matches!(self.network.query.mode, Mode::Versus(..)) => {
                Span::raw(signed(row.difference))
            }
            (Leading::Difference, _) => Span::raw(signed(row.difference).replace('+', "")),
        });
        let values = PairValues::new(self.network, row.pair);
        let classes = self.shown_classes().into_iter().map(|class| {
            let Span { content, style } = values.marked(class, theme);
            let in_scope = self.network.query.class.is_none_or(|chosen| chosen == class);
            Span::styled(
                format!("{content}{}", values.frequency(class)),
                if in_scope { style } else { theme.dim },
            )
        });
        leading.chain(classes).collect()
    }

    /// Bold where the pair differs.
    fn q(&self, row: &Row, theme: &Theme) -> Span<'a> {
        let tested = self.network.sources.findings.as_ref().and_then(|findings| findings.pair(row.pair));
        let style =
            if tested.is_some_and(|tested| tested.differs()) { Style::new().bold() } else { theme.dim };
        Span::styled(row.q.map_or("n.s.".into(), q_text), style)
    }

    /// One label for an edge within a sector, and both for an edge across two.
    fn labels(&self, row: &Row, width: usize) -> String {
        let ends =
            [row.pair.row, row.pair.col].map(|end| self.network.names().label_of(end).unwrap_or(UNKNOWN));
        if ends[0] == ends[1] {
            return ends[0].to_owned();
        }
        ends.map(|label| clipped(label, (width - 2) / 2)).join(", ")
    }

    pub fn range_hint(&self, theme: &Theme) -> Line<'static> {
        class_range_hint(&self.classes, self.network.table_classes().len(), theme)
    }

    pub fn draw(&self, rows: &[Row], cursor: &Cursor, focused: bool, theme: &Theme, buffer: &mut Buffer) {
        let table = Table::new(self.columns(), rows.len(), cursor).focused(focused);
        table.draw(|row| self.cells(&rows[row], theme), theme, self.area, buffer);
    }
}

/// The order that a click on the table's header asks for.
pub fn sort_at(screen: &GraphsScreen, network: &Network, panel: Rect, position: Position) -> Option<Sort> {
    let table = EdgeTable::of_pairs(screen, network, panel);
    let column =
        Column::at(&table.columns(), table.area, position.x).filter(|_| position.y == table.area.y)?;
    Some(match table.leading.get(column) {
        Some(Leading::First | Leading::Second | Leading::Neighbour(_) | Leading::Labels(_)) => Sort::Name,
        Some(Leading::Q) => Sort::Significance,
        Some(Leading::Kind) => Sort::Kind,
        Some(Leading::Difference | Leading::Bar(_)) => Sort::Difference,
        None => Sort::Strength,
    })
}
