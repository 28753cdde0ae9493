//! Strength, expected influence and degree of the most central variables, in every class.

use itertools::Itertools;

use super::draw::paint::{NEUTRAL, WASH};
use super::draw::{Anchor, Axis, Canvas, Legend, Plate, Plot, Point, Rect, Room, Stroke, TEXT, number};
use super::subject::{Basis, GAP_NOTE, Subject, class_keys};
use crate::analysis::Centrality;

const MOST_ROWS: usize = 30;
const ROW: f64 = 10.0;
const HEADER: f64 = 12.0;
const BETWEEN_PANELS: f64 = 10.0;

struct Measure {
    title: &'static str,
    value: fn(&Centrality) -> f64,
    finest_tick: f64,
}

const MEASURES: [Measure; 3] = [
    Measure { title: "Strength", value: |of| of.strength, finest_tick: 0.01 },
    Measure { title: "Expected influence", value: |of| of.expected_influence, finest_tick: 0.01 },
    Measure { title: "Degree", value: |of| of.degree as f64, finest_tick: 1.0 },
];

/// For each measure and variable, its value in each class.
fn measure(subject: &Subject) -> [Vec<Vec<f64>>; 3] {
    let of_class = |class| Centrality::of(subject.variables.len(), subject.edges(class));
    let classes = (0..subject.classes.len()).map(of_class).collect_vec();
    MEASURES.map(|Measure { value, .. }| {
        let of_variable = |variable: usize| classes.iter().map(|class| value(&class[variable])).collect();
        (0..subject.variables.len()).map(of_variable).collect()
    })
}

pub fn draw(subject: &Subject, room: Room) -> Plate {
    let values = measure(subject);
    let for_rows = room.height.map(|height| height - HEADER - Axis::TICKS_HEIGHT);
    let most = for_rows.map_or(MOST_ROWS, |height| ((height / (0.85 * ROW)) as usize).max(1));
    let rows = choose(subject, &values[0], most);
    let row_height = for_rows.map_or(ROW, |height| (height / rows.len() as f64).min(2.0 * ROW));
    let band = |row: usize| Rect::new(0.0, HEADER + row as f64 * row_height, room.width, row_height);

    let mut body = Canvas::default();
    body.fill_all(&(0..rows.len()).step_by(2).map(band).collect_vec(), WASH);
    let left = draw_names(&mut body, subject, &rows, 0.3 * room.width, band);
    let width = (room.width - left - 2.0 * BETWEEN_PANELS - 4.0) / 3.0;
    for (panel, (measure, values)) in MEASURES.iter().zip(&values).enumerate() {
        let across = Axis::with_zero(
            rows.iter().flat_map(|&variable| values[variable].clone()),
            measure.finest_tick,
            "",
        );
        let area = Rect::new(
            left + panel as f64 * (width + BETWEEN_PANELS),
            HEADER,
            width,
            rows.len() as f64 * row_height,
        );
        let plot = Plot { area, across: &across, up: &Axis::with_zero([], 1.0, "") };
        plot.draw_across(&mut body, true);
        body.text(Point::new(area.centre().x, 4.5), Anchor::Middle, TEXT.bold(), measure.title);
        for (row, &variable) in rows.iter().enumerate() {
            let at = |value| Point::new(plot.at(value, 0.0).x, band(row).centre().y);
            draw_row(&mut body, subject, variable, &values[variable], at);
        }
    }

    let mut notes = Vec::new();
    if rows.len() < subject.variables.len() {
        let first = if subject.differing_variables.is_empty() { "" } else { "those that differ, then " };
        notes.push(format!("{} of {} variables: {first}the strongest.", rows.len(), subject.variables.len()));
    }
    notes.extend(subject.has_gaps(&rows).then(|| GAP_NOTE.to_owned()));
    notes.extend((subject.classes.len() > 1).then(|| match subject.basis {
        Basis::Fitted => "Differences between the classes are untested.".to_owned(),
        Basis::Tested { false_discovery_rate } => format!(
            "{} differs between the classes at a false discovery rate of {}%.",
            if subject.differing_variables.is_empty() { "No variable's strength" } else { "* Strength" },
            number(100.0 * false_discovery_rate, 3)
        ),
    }));
    Plate {
        body,
        height: band(rows.len()).top + Axis::TICKS_HEIGHT,
        legend: Legend::default()
            .with("", class_keys(&subject.classes).filter(|_| subject.classes.len() > 1)),
        spare: None,
        notes,
        caption: format!(
            "Centralities, from the partial correlations {}. Strength sums a variable's edges by size, expected \
             influence sums them with their signs, and degree counts them.",
            subject.provenance()
        ),
    }
}

/// The strongest variables, strongest first, but with a place for each that differs.
fn choose(subject: &Subject, strengths: &[Vec<f64>], most: usize) -> Vec<usize> {
    let totals = strengths.iter().map(|by_class| by_class.iter().sum::<f64>()).collect_vec();
    let stronger = |a: &usize, b: &usize| totals[*b].total_cmp(&totals[*a]);
    let differing = subject.differing_variables.iter().copied().sorted_by(stronger);
    differing.chain((0..totals.len()).sorted_by(stronger)).unique().take(most).sorted_by(stronger).collect()
}

/// Returns the width that they take.
fn draw_names(
    canvas: &mut Canvas,
    subject: &Subject,
    rows: &[usize],
    widest: f64,
    band: impl Fn(usize) -> Rect,
) -> f64 {
    let mut width = 0.0;
    for (row, &variable) in rows.iter().enumerate() {
        let y = band(row).centre().y;
        let (style, star) =
            if subject.differing_variables.contains(&variable) { (TEXT.bold(), " *") } else { (TEXT, "") };
        let name = style.shortened(&subject.variables[variable], widest - style.width(star)) + star;
        canvas.text(Point::new(2.0, y), Anchor::Start, style, &name);
        width = style.width(&name).max(width);
    }
    width + 9.0
}

fn draw_row(
    canvas: &mut Canvas,
    subject: &Subject,
    variable: usize,
    values: &[f64],
    at: impl Fn(f64) -> Point,
) {
    let measured = subject
        .classes
        .iter()
        .enumerate()
        .filter(|(_, class)| subject.presence.measures(class.index, variable));
    let (low, high) =
        measured.clone().map(|(_, class)| values[class.index]).minmax().into_option().unwrap_or_default();
    canvas.line(&[at(low), at(high)], Stroke::solid(NEUTRAL, 0.6));
    for (position, class) in measured {
        // Classes with one value would hide each other on one line.
        let down = 5.0 * ((position as f64 + 0.5) / subject.classes.len() as f64 - 0.5);
        canvas.marker(at(values[class.index]) + Point::new(0.0, down), 2.2, class.marker);
    }
}
