//! Forest plots: each pair's partial correlation in every class, with its interval if it was tested.

use itertools::Itertools;

use super::differences;
use super::draw::paint::{NEUTRAL, WASH};
use super::draw::{
    Anchor, Axis, Canvas, Legend, Plate, Plot, Point, Rect, Room, SMALL, Stroke, TEXT, number,
};
use super::subject::{Basis, Contrast, GAP_NOTE, Subject, class_keys};

const MOST_ROWS: usize = 24;
const NATURAL_HEIGHT: f64 = 330.0;
const CLASS_PITCH: f64 = 4.6;
/// From this width the rows run in two columns.
const WIDE: f64 = 420.0;
const BETWEEN_COLUMNS: f64 = 16.0;
const HEADER: f64 = 9.0;

pub fn draw(subject: &Subject, room: Room) -> Plate {
    let has_differences = subject.differences.total > 0;
    let ranked = if has_differences { &subject.differences } else { &subject.strongest };
    let has_q = has_differences && subject.basis != Basis::Fitted;
    let header = if has_q { HEADER } else { 0.0 };
    let least_row = (CLASS_PITCH * subject.compared.len() as f64 + 6.0).max(17.0);
    let for_rows = room.height.unwrap_or(NATURAL_HEIGHT) - Axis::HEIGHT - header;
    let most_down = ((for_rows / least_row) as usize).max(1);
    let columns = if room.width >= WIDE && ranked.first.len() > most_down.min(8) { 2 } else { 1 };
    let rows = &ranked.first[..ranked.first.len().min(MOST_ROWS).min(columns * most_down)];
    let down = rows.len().div_ceil(columns).max(1);
    let row_height =
        room.height.map_or(least_row, |_| (for_rows / down as f64).clamp(least_row, 2.0 * least_row));

    let width = (room.width - BETWEEN_COLUMNS * (columns - 1) as f64) / columns as f64;
    let labels = rows.iter().map(|row| label(subject, row, 0.42 * width)).collect_vec();
    let left = TEXT.widest(labels.iter().flatten()) + 7.0;
    let right = if has_q { SMALL.width("< 0.001") + 6.0 } else { 6.0 };
    let across =
        Axis::with_zero(rows.iter().flat_map(|row| reach(subject, row)), 0.02, "Partial correlation");
    let up = Axis::with_zero([], 1.0, "");

    let mut body = Canvas::default();
    for (column, (rows, labels)) in rows.chunks(down).zip(labels.chunks(down)).enumerate() {
        let whole =
            Rect::new(column as f64 * (width + BETWEEN_COLUMNS), header, width, down as f64 * row_height);
        let band = |row: usize| Rect::new(whole.left, whole.top + row as f64 * row_height, width, row_height);
        body.fill_all(&(0..rows.len()).step_by(2).map(band).collect_vec(), WASH);
        let plot = Plot {
            area: Rect { left: whole.left + left, right: whole.right - right, ..whole },
            across: &across,
            up: &up,
        };
        plot.draw_across(&mut body, true);
        if has_q {
            body.text(Point::new(whole.right - 2.0, 3.5), Anchor::End, TEXT.bold(), "q");
        }
        for (index, (row, label)) in rows.iter().zip(labels).enumerate() {
            let middle = band(index).centre().y;
            body.lines(Point::new(whole.left + 2.0, middle), Anchor::Start, TEXT, label);
            draw_values(&mut body, subject, row, &plot, band(index));
            if let Some(q) = row.q.filter(|_| has_q) {
                let text = if q < 0.001 { "< 0.001".to_owned() } else { format!("{q:.3}") };
                body.text(Point::new(whole.right - 2.0, middle), Anchor::End, SMALL, &text);
            }
        }
    }

    let mut notes =
        Vec::from_iter((subject.compared.len() > 1).then(|| differences::note(subject, rows.len())));
    notes.extend(
        (!has_differences).then(|| format!("The {} strongest of {} edges.", rows.len(), ranked.total)),
    );
    let has_gaps =
        rows.iter().any(|row| subject.compared.iter().any(|class| row.values[class.index].is_nan()));
    notes.extend(has_gaps.then(|| GAP_NOTE.to_owned()));
    notes.extend((subject.basis != Basis::Fitted).then(|| "Lines are 95% intervals.".to_owned()));
    Plate {
        body,
        height: header + down as f64 * row_height + Axis::HEIGHT,
        legend: Legend::default()
            .with("", class_keys(&subject.compared).filter(|_| subject.classes.len() > 1)),
        spare: None,
        notes,
        caption: match subject.basis {
            Basis::Fitted => "Partial correlations of the fit in each class, which has no intervals.",
            Basis::Tested { .. } => "De-biased partial correlations in each class.",
        }
        .into(),
    }
}

/// On one line if it fits, or else a line for each variable.
fn label(subject: &Subject, row: &Contrast, width: f64) -> Vec<String> {
    let name = subject.pair_name(row.pair);
    if TEXT.width(&name) <= width {
        return vec![name];
    }
    let [first, second] = [row.pair.row, row.pair.col].map(|variable| &subject.variables[variable]);
    vec![TEXT.shortened(first, width - TEXT.width(" –")) + " –", TEXT.shortened(second, width)]
}

/// The values that the axis must cover.
fn reach<'a>(subject: &'a Subject, row: &'a Contrast) -> impl Iterator<Item = f64> + 'a {
    subject.compared.iter().flat_map(|class| {
        row.intervals.as_ref().map_or([row.values[class.index]; 2], |intervals| intervals[class.index])
    })
}

fn draw_values(canvas: &mut Canvas, subject: &Subject, row: &Contrast, plot: &Plot, band: Rect) {
    let pitch = ((band.height() - 6.0) / subject.compared.len() as f64).min(7.0);
    for (position, class) in subject.compared.iter().enumerate() {
        let y = band.centre().y + pitch * (position as f64 - (subject.compared.len() - 1) as f64 / 2.0);
        let at = |value| Point::new(plot.at(value, 0.0).x, y);
        let value = row.values[class.index];
        if value.is_nan() {
            continue;
        }
        let mut hint = format!("{} in {}: {}", subject.pair_name(row.pair), class.name, number(value, 3));
        let (ends, stroke) = match row.intervals.as_ref().map(|intervals| intervals[class.index]) {
            Some([low, high]) => {
                hint += &format!(", from {} to {}", number(low, 3), number(high, 3));
                ([low, high], Stroke::solid(class.marker.fill, 1.0))
            }
            // A stem from zero, which cannot be taken for an interval.
            None => ([0.0, value], Stroke::solid(NEUTRAL, 0.35)),
        };
        canvas.hinted(&hint, |canvas| {
            canvas.line(&ends.map(at), stroke);
            canvas.marker(at(value), 2.2, class.marker);
        });
    }
}
