//! A sweep's scores over its grid of penalties.

use itertools::Itertools;

use super::draw::paint::{INK, NEUTRAL, POSITIVE, WASH, WHITE};
use super::draw::{
    Anchor, Axis, Canvas, Colour, Key, Legend, Plate, Plot, Point, Rect, Room, Stroke, TEXT, Type, number,
};
use crate::analysis::{Cell, Sweep};
use crate::model::Penalties;
use crate::report::overview::percent;
use crate::text::significant;

const CELL_HEIGHT: f64 = 20.0;
const TALLEST: f64 = 320.0;
const BEST: Stroke = Stroke::solid(INK, 1.6);
const NUMBERS: Type = TEXT.sized(6.0);

pub fn draw(sweep: &Sweep, room: Room) -> Plate {
    // The grid's values fall, and the axes rise.
    let (mu1, mu2) = (sweep.plan.grid.mu1.values(), sweep.plan.grid.mu2.values());
    let axis =
        |values: &[f64], title| Axis::of_names(values.iter().rev().map(|&value| number(value, 3)), title);
    let (across, up) = (axis(mu1, "μ₁, for sparsity"), axis(mu2, "μ₂, for similarity"));
    let natural = (CELL_HEIGHT * mu2.len() as f64).clamp(3.0 * CELL_HEIGHT, TALLEST);
    let height = room.height.map_or(natural, |height| height - Axis::HEIGHT - 1.0);
    let plot = Plot {
        area: Rect::new(up.width(), 1.0, room.width - up.width() - 4.0, height),
        across: &across,
        up: &up,
    };
    let (cell_width, cell_height) = (plot.area.width() / mu1.len() as f64, height / mu2.len() as f64);
    let place = |values: &[f64], value| values.iter().filter(|&&other| other < value).count() as f64;
    let rect = |at: Penalties| {
        Rect::around(plot.at(place(mu1, at.mu1), place(mu2, at.mu2)), cell_width, cell_height)
    };

    let scores = sweep.cells.iter().filter_map(Cell::eligible_score).sorted_by(f64::total_cmp).collect_vec();
    let excess = |score: f64| format!("+{}", number(score - scores[0], 3));
    let has_numbers =
        NUMBERS.widest(scores.iter().copied().map(excess)) + 2.0 <= cell_width && cell_height >= 8.0;
    let mut body = Canvas::default();
    for cell in &sweep.cells {
        let rank = |score| scores.partition_point(|&other| other < score - sweep.tie_margin) as f64;
        let fill = cell.eligible_score().map_or(WHITE, |score| shade(rank(score) / scores.len() as f64));
        let text =
            cell.eligible_score().map_or(Some("×".into()), |score| has_numbers.then(|| excess(score)));
        body.hinted(&hint(cell), |canvas| {
            canvas.fill(rect(cell.penalties()).grown(-0.3), fill);
            if let Some(text) = text {
                canvas.text(
                    rect(cell.penalties()).centre(),
                    Anchor::Middle,
                    NUMBERS.coloured(fill.contrasting()),
                    &text,
                );
            }
        });
    }
    let skipped = sweep.skipped();
    for &at in &skipped {
        body.hinted(&format!("μ₁ {:?}, μ₂ {:?}: skipped", at.mu1, at.mu2), |canvas| {
            strike_out(canvas, rect(at).grown(-0.3))
        });
    }
    plot.draw_across(&mut body, false);
    plot.draw_up(&mut body, false);
    if let Some(best) = sweep.best() {
        body.frame(rect(best.penalties()).grown(-1.4), Stroke::solid(WHITE, 1.0));
        body.frame(rect(best.penalties()), BEST);
    }

    let chosen = Key::new(9.0, if sweep.refit.is_some() { "chosen" } else { "best so far" }, |canvas| {
        canvas.frame(Rect::new(0.5, -3.0, 8.0, 6.0), Stroke { width: 1.2, ..BEST })
    });
    let unconverged =
        Key::new(5.0, "not converged", |canvas| canvas.text(Point::default(), Anchor::Start, TEXT, "×"));
    let keys = [chosen, Key::swatch(shade(0.0), "better"), Key::swatch(shade(1.0), "worse")];
    let struck = Key::new(9.0, "skipped", |canvas| strike_out(canvas, Rect::new(0.0, -3.5, 9.0, 7.0)));
    let others =
        [(scores.len() < sweep.cells.len()).then_some(unconverged), (!skipped.is_empty()).then_some(struck)];
    let unsolved = sweep.plan.grid.cell_count() - sweep.cells.len() - skipped.len();
    let notes = [
        has_numbers.then(|| "Each number is the score less the lowest score.".to_owned()),
        (!skipped.is_empty()).then(|| {
            format!(
                "The search skipped {} of {} cells, which have no score.",
                skipped.len(),
                sweep.plan.grid.cell_count()
            )
        }),
        (unsolved > 0).then(|| {
            format!("Blank cells are not solved yet: {unsolved} of {}.", sweep.plan.grid.cell_count())
        }),
    ];
    Plate {
        body,
        height: plot.area.bottom + Axis::HEIGHT,
        legend: Legend::default().with("Score", keys.into_iter().chain(others.into_iter().flatten())),
        spare: None,
        notes: notes.into_iter().flatten().collect(),
        caption: format!("Scores by {}. Shades follow their rank.", sweep.plan.describe()),
    }
}

fn strike_out(canvas: &mut Canvas, cell: Rect) {
    canvas.fill(cell, WASH);
    canvas.line(
        &[Point::new(cell.left, cell.bottom), Point::new(cell.right, cell.top)],
        Stroke::solid(NEUTRAL, 0.4),
    );
}

/// `rank` is 0 for the best score and near 1 for the worst.
fn shade(rank: f64) -> Colour {
    POSITIVE.tint(0.1 + 0.85 * (1.0 - rank).powi(2))
}

fn hint(cell: &Cell) -> String {
    let score = cell.score.map_or("none".to_owned(), |score| significant(score, 8));
    let (status, density) = (cell.status.name(), percent(Some(cell.density)));
    format!("μ₁ {:?}, μ₂ {:?}: {status}, score {score}, density {density}", cell.mu1, cell.mu2)
}
