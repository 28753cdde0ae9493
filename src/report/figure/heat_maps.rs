//! Each class's matrix of partial correlations.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::draw::paint::{INK, NEUTRAL, RULE, of_sign};
use super::draw::{
    Anchor, Axis, Canvas, Colour, Dashes, Key, Legend, Panels, Plate, Point, Rect, Room, SMALL, Stroke, TEXT,
    Type, number,
};
use super::subject::{Class, NOT_MEASURED, Subject};
use crate::text::counted;

const MOST_PANELS: usize = 36;
/// Cells over all classes, which bounds the file's size.
const CELL_BUDGET: usize = 100_000;
const LONGEST_SIDE: usize = 160;
/// Up to this many variables, readers look for them in the order of their data.
const FAMILIAR: usize = 40;
const LARGEST_CELL: f64 = 22.0;
/// A smaller cell has no room for a name, or for a minus sign.
const NAMED_CELL: f64 = 5.2;
const STRIP: f64 = 8.0;
const SHADES: f64 = 10.0;
/// Even the weakest edge must stand out from the background.
const PALEST: f64 = 0.08;
const UNMEASURED: Stroke = Stroke::solid(NEUTRAL, 0.6).with(Dashes::Dotted);

pub fn draw(subject: &Subject, room: Room) -> Plate {
    let classes = &subject.classes[..subject.classes.len().min(MOST_PANELS)];
    let grid = Grid::new(subject, classes.len());
    let choices = Panels::column_choices(classes.len())
        .map(|columns| Frame::new(subject, &grid, classes.len(), columns, room));
    let choices = choices.filter(|frame| frame.panels.width >= room.width.min(75.0)).collect_vec();
    let frame = (choices.iter().find(|frame| frame.names.is_some()))
        .or_else(|| choices.iter().find(|frame| frame.panels.width.min(frame.panels.height) >= 150.0))
        .or_else(|| choices.iter().max_by(|a, b| a.cell.total_cmp(&b.cell)))
        .expect("one column fits");
    let strongest =
        subject.links.iter().flat_map(|link| &link.values).fold(0.0, |most, value| value.abs().max(most));

    let mut body = Canvas::default();
    let margins = Canvas::drawn(|canvas| frame.draw_margins(canvas, subject, &grid));
    for (index, class) in classes.iter().enumerate() {
        let corner = frame.panels.rect(index).corner() + Point::new(frame.margin, 0.0);
        frame.panels.heading(
            &mut body,
            index,
            frame.margin,
            &class.name,
            &counted(subject.edge_count(class), "edge"),
        );
        body.place(
            corner,
            &Canvas::drawn(|canvas| frame.draw_cells(canvas, subject, &grid, class, strongest)),
        );
        body.place(corner, &margins);
    }

    let left_out = subject.variables.len() - grid.order.len();
    let notes = [
        (classes.len() < subject.classes.len())
            .then(|| format!("The first {} of {} classes.", classes.len(), subject.classes.len())),
        (strongest == 0.0).then(|| "There are no edges.".to_owned()),
        (strongest > 0.0 && !frame.shows_signs())
            .then(|| "Positive values are below the diagonal and negative ones above it.".to_owned()),
        (left_out > 0).then(|| format!("Left out: {} without an edge.", counted(left_out, "variable"))),
        (grid.side < grid.order.len())
            .then(|| "A cell covers several pairs and shows the strongest.".to_owned()),
    ];
    let order = subject.groups.annotation.map_or("connected part", |annotation| &annotation.title);
    Plate {
        body,
        height: frame.panels.total_height(),
        legend: Legend::default()
            .with("Partial correlation", (strongest > 0.0).then(|| colour_bar(strongest)))
            .with(subject.groups.title(), subject.groups.keys(&grid.order))
            .with(
                "",
                subject.has_gaps(&grid.order).then(|| {
                    Key::new(9.0, NOT_MEASURED, |canvas| {
                        canvas.line(&[Point::default(), Point::new(9.0, 0.0)], UNMEASURED)
                    })
                }),
            ),
        spare: frame.panels.spare(),
        notes: notes.into_iter().flatten().collect(),
        caption: format!(
            "The partial correlations {}, with the variables ordered by {order}.",
            subject.provenance()
        ),
    }
}

/// Which variables fall in which row of cells.
struct Grid {
    side: usize,
    /// The variables shown, from the top left.
    order: Vec<usize>,
    cell_of: Vec<usize>,
}

impl Grid {
    fn new(subject: &Subject, panels: usize) -> Self {
        let count = subject.variables.len();
        let mut parts = connected_parts(subject);
        if count <= FAMILIAR {
            parts.iter_mut().for_each(|part| part.sort_unstable());
        }
        // In a large problem the variables that stand alone would squeeze the rest into a corner.
        let keeps_all = count <= LONGEST_SIDE || subject.links.is_empty();
        let mut order = parts.into_iter().filter(|part| keeps_all || part.len() > 1).concat();
        order.sort_by_key(|&variable| subject.groups.index_of(variable).unwrap_or(usize::MAX));
        let side = order.len().min(LONGEST_SIDE).min((CELL_BUDGET / panels).isqrt());
        let mut cell_of = vec![0; count];
        for (position, &variable) in order.iter().enumerate() {
            cell_of[variable] = position * side / order.len();
        }
        Self { side, order, cell_of }
    }

    /// The strongest value in each cell, row by row. Unless `mirrored`, each sign keeps to its own triangle.
    fn cells(&self, subject: &Subject, class: &Class, mirrored: bool) -> Vec<f64> {
        let mut cells = vec![0.0_f64; self.side * self.side];
        for link in &subject.links {
            let (value, a, b) =
                (link.values[class.index], self.cell_of[link.pair.row], self.cell_of[link.pair.col]);
            let (below, above) = (a.max(b) * self.side + a.min(b), a.min(b) * self.side + a.max(b));
            for (index, is_own) in [(below, value > 0.0), (above, value < 0.0)] {
                if (mirrored || is_own) && value.abs() > cells[index].abs() {
                    cells[index] = value;
                }
            }
        }
        cells
    }
}

/// The largest first. Within each, variables that are strongly linked stand together, by single linkage.
fn connected_parts(subject: &Subject) -> Vec<Vec<usize>> {
    let mut parts = (0..subject.variables.len()).map(|variable| vec![variable]).collect_vec();
    let mut part_of = (0..subject.variables.len()).collect_vec();
    let links = subject.links.iter().map(|link| (link.mean_size(), link.pair));
    for (_, pair) in links.sorted_by(|a, b| b.0.total_cmp(&a.0)) {
        let (a, b) = (part_of[pair.row], part_of[pair.col]);
        if a != b {
            let (larger, smaller) = if parts[a].len() >= parts[b].len() { (a, b) } else { (b, a) };
            for variable in std::mem::take(&mut parts[smaller]) {
                part_of[variable] = larger;
                parts[larger].push(variable);
            }
        }
    }
    parts.retain(|part| !part.is_empty());
    parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
    parts
}

/// The sizes of one panel's matrix and of the margins to its left and below it.
struct Frame {
    panels: Panels,
    margin: f64,
    cell: f64,
    names: Option<Type>,
}

impl Frame {
    fn new(subject: &Subject, grid: &Grid, count: usize, columns: usize, room: Room) -> Self {
        let side = grid.side as f64;
        let strip = if subject.groups.annotation.is_some() { STRIP } else { 0.0 };
        let with_margin = |margin: &dyn Fn(f64) -> f64| {
            let panels =
                Panels::new(count, columns, room, |width| width.min(margin(width) + LARGEST_CELL * side));
            let square = panels.width.min(panels.height);
            Self { panels, margin: margin(square), cell: (square - margin(square)) / side, names: None }
        };
        let named = [7.0, 6.0, 5.0].into_iter().filter(|_| grid.side == grid.order.len()).find_map(|size| {
            let style = TEXT.sized(size);
            let widest = style.widest(subject.names(&grid.order));
            let frame = with_margin(&|square| widest.min(0.3 * square) + 3.0 + strip);
            (frame.cell >= NAMED_CELL * size / 5.0).then_some(Self { names: Some(style), ..frame })
        });
        named.unwrap_or_else(|| with_margin(&|_| strip))
    }

    fn shows_signs(&self) -> bool {
        self.cell >= NAMED_CELL
    }

    fn draw_cells(&self, canvas: &mut Canvas, subject: &Subject, grid: &Grid, class: &Class, strongest: f64) {
        let mut shades = BTreeMap::<Colour, Vec<Rect>>::new();
        let mut minus_signs = Vec::new();
        let cells = grid.cells(subject, class, self.shows_signs());
        for (index, &value) in cells.iter().enumerate().filter(|&(_, &value)| value != 0.0) {
            let (column, row) = ((index % grid.side) as f64, (index / grid.side) as f64);
            let (cell, colour) = (
                Rect::new(column * self.cell, row * self.cell, self.cell, self.cell),
                shade(value / strongest),
            );
            shades.entry(colour).or_default().push(cell);
            if value < 0.0 && self.shows_signs() {
                minus_signs.push(Rect::around(cell.centre(), (0.45 * self.cell).min(4.5), 0.55));
            }
        }
        let far = self.cell * grid.side as f64;
        canvas.line(&[Point::default(), Point::new(far, far)], Stroke::solid(RULE, 0.5));
        for row in grid.order.chunk_by(|&a, &b| grid.cell_of[a] == grid.cell_of[b]) {
            if !row.iter().any(|&variable| subject.presence.measures(class.index, variable)) {
                let middle = (grid.cell_of[row[0]] as f64 + 0.5) * self.cell;
                canvas.line(&[Point::new(0.0, middle), Point::new(far, middle)], UNMEASURED);
                canvas.line(&[Point::new(middle, 0.0), Point::new(middle, far)], UNMEASURED);
            }
        }
        for (colour, rects) in shades.into_iter().chain([(INK, minus_signs)]) {
            canvas.fill_all(&rects, colour);
        }
    }

    /// The frame, the names, and the groups' borders and markers.
    fn draw_margins(&self, canvas: &mut Canvas, subject: &Subject, grid: &Grid) {
        let far = self.cell * grid.side as f64;
        let groups = subject.groups.annotation.iter().flat_map(|_| {
            grid.order.chunk_by(|&a, &b| subject.groups.index_of(a) == subject.groups.index_of(b))
        });
        for group in groups {
            let [start, end] = [grid.cell_of[group[0]], grid.cell_of[group[group.len() - 1]] + 1]
                .map(|cell| cell as f64 * self.cell);
            let marker = subject.groups.marker_of(group[0]);
            canvas.hinted(subject.groups.label_of(group[0]).unwrap_or("no label"), |canvas| {
                canvas.frame(Rect::new(start, start, end - start, end - start), Stroke::solid(NEUTRAL, 0.4));
                let beside = |along| [Point::new(-STRIP / 2.0, along), Point::new(along, far + STRIP / 2.0)];
                let inset = (0.15 * (end - start)).min(1.0);
                for ((from, to), middle) in beside(start + inset)
                    .into_iter()
                    .zip(beside(end - inset))
                    .zip(beside((start + end) / 2.0))
                {
                    canvas.line(&[from, to], Stroke::solid(marker.fill, 2.2));
                    if end - start >= 6.0 {
                        canvas.marker(middle, 2.3, marker);
                    }
                }
            });
        }
        canvas.frame(Rect::new(0.0, 0.0, far, far), Stroke::solid(NEUTRAL, 0.5));
        let Some(style) = self.names else { return };
        let out = 2.0 + if subject.groups.annotation.is_some() { STRIP } else { 0.0 };
        for (position, name) in subject.names(&grid.order).into_iter().enumerate() {
            let (along, name) =
                ((position as f64 + 0.5) * self.cell, style.shortened(name, self.margin - out));
            canvas.text(Point::new(-out, along), Anchor::End, style, &name);
            canvas.upright_text(Point::new(along, far + out), Anchor::End, style, &name);
        }
    }
}

/// `share` is between -1 and 1. Its root spreads the many weak edges over more shades.
fn shade(share: f64) -> Colour {
    of_sign(share).tint(PALEST + (1.0 - PALEST) * (share.abs().sqrt() * SHADES).ceil() / SHADES)
}

fn colour_bar(strongest: f64) -> Key {
    const HALF: f64 = 48.0;
    let draw = |canvas: &mut Canvas| {
        // From the darkest inwards, each on top of the last, so that no seams show.
        for (step, sign) in (1..=SHADES as usize).rev().cartesian_product([-1.0, 1.0]) {
            let share = sign * (step as f64 / SHADES).powi(2);
            let bar = Rect::new(HALF + (share * HALF).min(0.0), -3.5, share.abs() * HALF, 6.0);
            canvas.fill(bar, shade(share * (1.0 - 1e-9)));
        }
        let step = Axis::round_step(strongest / 2.9);
        for value in (-2..=2).map(|index| f64::from(index) * step).filter(|value| value.abs() <= strongest) {
            let x = HALF * (1.0 + value / strongest);
            canvas.line(&[Point::new(x, 2.5), Point::new(x, 4.5)], Stroke::solid(INK, 0.4));
            canvas.text(
                Point::new(x, 8.5),
                Anchor::Middle,
                SMALL.sized(6.0).coloured(INK),
                &number(value, 2),
            );
        }
    };
    Key { depth: 7.0, ..Key::new(2.0 * HALF, "", draw) }
}
