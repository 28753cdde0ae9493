//! The figures, each as a section.

use super::page::Section;
use crate::report::figure::{FigureKind, Figures};
use crate::report::markup::escaped;

/// At this scale a figure's type is as large as the page's.
const PIXELS_PER_POINT: f64 = 2.0;

/// `None` if the result has nothing for this figure.
pub fn section(figures: &Figures, kind: FigureKind, title: &str) -> Option<Section> {
    let figure = figures.draw(kind).ok()?;
    Some(Section {
        title: escaped(title),
        lead: escaped(figure.caption()),
        body: format!(
            r#"<div style="max-width:{:.0}px">{}</div>"#,
            PIXELS_PER_POINT * figure.width,
            figure.svg()
        ),
    })
}

pub fn networks(figures: &Figures) -> Vec<Section> {
    sections(figures, &[(FigureKind::Networks, "Network"), (FigureKind::HeatMaps, "Patterns")])
}

/// Those that compare the classes.
pub fn comparisons(figures: &Figures) -> Vec<Section> {
    use FigureKind::{Centralities, Differences, Forest};
    sections(
        figures,
        &[(Differences, "Differences"), (Forest, "Pair by pair"), (Centralities, "Centralities")],
    )
}

fn sections(figures: &Figures, titles: &[(FigureKind, &str)]) -> Vec<Section> {
    titles.iter().filter_map(|&(kind, title)| section(figures, kind, title)).collect()
}
