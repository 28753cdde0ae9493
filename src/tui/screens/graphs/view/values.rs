//! One pair's values in each class, as the tables and the pair's panel write them.

use ratatui::style::Style;
use ratatui::text::Span;

use crate::model::{Edge, Pair};
use crate::tui::screens::graphs::network::Network;
use crate::tui::screens::graphs::rows::Verdict;
use crate::tui::theme::Theme;

/// A sign, a point, three digits and a mark.
pub const CORRELATION_WIDTH: u16 = 6;
/// Stands where a class lacks a variable.
pub const NOT_MEASURED: &str = "n/a";

/// A partial correlation or a difference of two, without its leading zero.
pub fn signed(value: f64) -> String {
    match format!("{value:+.3}") {
        text if text[1..].starts_with('0') => text.replacen('0', "", 1),
        _ => format!("{value:+.2}"),
    }
}

pub const Q_WIDTH: u16 = 5;

/// A q-value in [`Q_WIDTH`] cells.
pub fn q_text(q: f64) -> String {
    if q < 0.001 { "<.001".into() } else { signed(q).replace('+', "") }
}

pub struct PairValues<'a> {
    network: &'a Network,
    pair: Pair,
    edge: Option<Edge<'a>>,
    /// A letter for each class whose entry equals another's.
    ties: Vec<Option<char>>,
    frequencies: Option<Vec<f64>>,
}

impl<'a> PairValues<'a> {
    pub fn new(network: &'a Network, pair: Pair) -> Self {
        let edge = network.sources.estimate.edge(pair.row, pair.col);
        let ties = edge.map(|edge| tie_letters(&edge.tie_groups())).unwrap_or_default();
        Self { network, pair, edge, ties, frequencies: network.sources.frequencies(pair) }
    }

    pub fn edge(&self) -> Option<Edge<'a>> {
        self.edge
    }

    pub fn is_measured(&self, class: usize) -> bool {
        self.network.sources.estimate.presence().has_pair(class, self.pair.row, self.pair.col)
    }

    /// `None` where the class lacks the edge.
    pub fn correlation(&self, class: usize) -> Option<f64> {
        let edge = self.edge.filter(|edge| edge.values[class] != 0.0)?;
        Some(self.network.sources.estimate.partial_correlation(&edge, class))
    }

    /// The share of subsamples that selected the edge, with a space before it; empty without an analysis.
    pub fn frequency(&self, class: usize) -> String {
        self.frequencies.as_ref().map(|shares| format!(" {:3.0}%", 100.0 * shares[class])).unwrap_or_default()
    }

    /// A tested difference shows every class's estimate, also where that is no edge.
    fn is_unsupported(&self, class: usize) -> bool {
        let findings = self.network.sources.findings.as_ref().filter(|_| self.network.query.mode.is_tested());
        findings
            .and_then(|findings| findings.pair(self.pair))
            .is_some_and(|tested| !tested.classes[class].is_edge)
    }

    /// The partial correlation, marked with its tie or, against the truth, its verdict.
    pub fn marked(&self, class: usize, theme: &Theme) -> Span<'static> {
        if !self.is_measured(class) {
            return Span::styled(format!(" {NOT_MEASURED}  "), theme.dim);
        }
        let sources = &self.network.sources;
        let verdict = sources
            .truth_for(&self.network.query)
            .map(|truth| Verdict::of(&sources.estimate, truth, self.pair, class));
        let (mark, style) = match (verdict, self.correlation(class)) {
            (Some(Some(verdict)), _) => {
                (Some(verdict.dot().glyph()), Style::new().fg(verdict.dot().color(theme)))
            }
            (_, None) => (None, theme.dim),
            _ if self.is_unsupported(class) => (None, theme.dim),
            (_, Some(value)) => (self.ties[class], Style::new().fg(theme.series(usize::from(value < 0.0)))),
        };
        let value = self.correlation(class).map_or("  ·  ".to_owned(), signed);
        Span::styled(format!("{value}{}", mark.unwrap_or(' ')), style)
    }
}

/// Letters from `a` for the groups with more than one class, in order of appearance.
fn tie_letters(groups: &[usize]) -> Vec<Option<char>> {
    let mut sizes = vec![0; groups.len() + 1];
    groups.iter().filter(|&&group| group > 0).for_each(|&group| sizes[group] += 1);
    let mut alphabet = ('a'..='z').chain('A'..='Z');
    let letters: Vec<Option<char>> =
        sizes.iter().map(|&size| (size > 1).then(|| alphabet.next().unwrap_or('*'))).collect();
    groups.iter().map(|&group| letters[group]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_entries_get_a_letter_and_absent_ones_never_do() {
        assert_eq!(
            tie_letters(&[1, 0, 2, 3, 2, 0, 3]),
            [None, None, Some('a'), Some('b'), Some('a'), None, Some('b')]
        );
    }

    #[test]
    fn correlations_keep_one_width() {
        assert_eq!([0.1234, -0.0004, 0.9996, -1.25].map(signed), ["+.123", "-.000", "+1.00", "-1.25"]);
    }
}
