//! Each class's network, side by side on one layout.

use itertools::Itertools;

use super::draw::paint::{INK, RULE, of_sign};
use super::draw::{
    Axis, Canvas, Colour, Dashes, Key, Legend, Marker, Panels, Plate, Point, Rect, Room, Stroke, number,
};
use super::graph::{Lettering, Standing};
use super::map::{Map, Places, Tie};
use super::subject::{Link, NOT_MEASURED, Subject};
use crate::session::FigureOptions;
use crate::text::{counted, rounded, rounded_up};

const MOST_PANELS: usize = 12;
const NARROWEST_PANEL: f64 = 110.0;
/// More edges in one panel would only make a tangle.
const EDGES_PER_NODE: f64 = 2.4;
const ALWAYS_LEGIBLE: usize = 160;

/// Also returns where the variables are.
pub fn draw(subject: &Subject, options: &FigureOptions, room: Room) -> (Plate, Places) {
    let classes = &subject.classes[..subject.classes.len().min(MOST_PANELS)];
    let wanted = core(subject, options.most_variables());
    let panels = choose_panels(classes.len(), &subject.names(&wanted), room);
    let frame = Rect::new(0.0, 0.0, panels.width, panels.height);
    let part = Part::new(subject, wanted, frame);
    let ties = part.links.iter().map(|link| Tie { pair: link.pair, strength: link.mean_size() });
    let map = Map::new(subject, part.variables.clone(), ties, frame, None, options.seed());
    let drawn = part.links.iter().flat_map(|link| &link.values).filter(|value| value.abs() >= part.weakest);
    let pen = Pen::new(drawn.clone().copied(), map.lettering.widest_edge());

    let mut body = Canvas::default();

    for (index, class) in classes.iter().enumerate() {
        let values = part.links.iter().map(|link| (link.pair, link.values[class.index]));
        let shown = values.filter(|(_, value)| value.abs() >= part.weakest);
        let edges = Canvas::drawn(|canvas| {
            for (pair, value) in shown.sorted_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                let line = map.segment(pair);
                canvas.hinted(&format!("{}: {value:+.3}", subject.pair_name(pair)), |canvas| {
                    canvas.line(&[line.from, line.to], pen.stroke(of_sign(value), value));
                });
            }
        });
        panels.heading(&mut body, index, 0.0, &class.name, &counted(subject.edge_count(class), "edge"));
        let Rect { left, top, right, .. } = panels.rect(index);
        body.line(&[Point::new(left, top - 2.5), Point::new(right, top - 2.5)], Stroke::solid(RULE, 0.5));
        body.place(panels.rect(index).corner(), &edges);
        let standing = |variable| {
            if subject.presence.measures(class.index, variable) {
                Standing::Full
            } else {
                Standing::Unmeasured
            }
        };
        let nodes = Canvas::drawn(|canvas| map.draw_nodes(canvas, subject, standing));
        body.place(panels.rect(index).corner(), &nodes);
    }

    let signs = [(1.0, "positive"), (-1.0, "negative")].into_iter();
    let signs = signs
        .filter(|&(sign, _)| drawn.clone().any(|value| sign * value > 0.0))
        .map(|(sign, text)| Key::line(Pen::sample(of_sign(sign), sign), text));
    let unmeasured = Key::new(7.0, NOT_MEASURED, |canvas| {
        Standing::Unmeasured.draw_marker(canvas, Point::new(3.5, 0.0), 3.0, Marker::PLAIN)
    });
    let legend = Legend::default()
        .with("Partial correlation", signs)
        .with("Size", pen.keys().filter(|_| !part.links.is_empty()))
        .with(subject.groups.title(), map.group_keys(subject))
        .with("", subject.has_gaps(&map.variables).then_some(unmeasured));
    let left_out = (classes.len() < subject.classes.len())
        .then(|| format!("The first {} of {} classes.", classes.len(), subject.classes.len()));
    let plate = Plate {
        body,
        height: panels.total_height(),
        legend,
        spare: panels.spare(),
        notes: [left_out, part.note(subject), map.missing_names()].into_iter().flatten().collect(),
        caption: format!(
            "{}. Lines are the partial correlations {}: solid if positive, dashed if negative, and wider if stronger.",
            if classes.len() > 1 {
                "Each class's network, on one layout and one scale"
            } else {
                "The network"
            },
            subject.provenance(),
        ),
    };
    (plate, map.places())
}

/// The most columns that leave the names at ease, or else those that hold the most names.
fn choose_panels(count: usize, names: &[&str], room: Room) -> Panels {
    let frame = |panels: &Panels| Rect::new(0.0, 0.0, panels.width, panels.height);
    let natural = |width: f64| (0.95 * width).min(natural_height(names));
    let choices = Panels::column_choices(count).map(|columns| Panels::new(count, columns, room, natural));
    let choices = choices.filter(|panels| panels.width >= NARROWEST_PANEL.min(room.width)).collect_vec();
    // A flat panel has more area than a layout can use.
    let useful =
        |panels: &&Panels| panels.width.min(1.5 * panels.height) * panels.height.min(1.5 * panels.width);
    let at_ease = choices.iter().find(|panels| Lettering::is_comfortable(names, frame(panels)));
    *at_ease
        .or_else(|| choices.iter().max_by(|a, b| useful(a).total_cmp(&useful(b))))
        .expect("one column fits")
}

/// A height at which a wide drawing of these names is neither empty nor crowded.
pub fn natural_height(names: &[&str]) -> f64 {
    (110.0 + 32.0 * (names.len() as f64).sqrt()).min(430.0)
}

/// All the variables, or if there are more than `most`, those that are left when the ones most weakly tied to the
/// rest are dropped, again and again.
fn core(subject: &Subject, most: usize) -> Vec<usize> {
    peel((0..subject.variables.len()).collect(), subject, most)
}

fn peel(mut variables: Vec<usize>, subject: &Subject, most: usize) -> Vec<usize> {
    let mut ties =
        subject.links.iter().map(|link| Tie { pair: link.pair, strength: link.mean_size() }).collect_vec();
    while variables.len() > most {
        let mut strengths = vec![None; subject.variables.len()];
        for &variable in &variables {
            strengths[variable] = Some(0.0);
        }
        ties.retain(|tie| strengths[tie.pair.row].is_some() && strengths[tie.pair.col].is_some());
        for tie in &ties {
            for end in [tie.pair.row, tie.pair.col] {
                strengths[end] = strengths[end].map(|sum| sum + tie.strength);
            }
        }
        variables.sort_by(|&a, &b| strengths[b].unwrap_or(0.0).total_cmp(&strengths[a].unwrap_or(0.0)));
        variables.truncate((variables.len() * 4 / 5).max(most));
    }
    variables
}

/// As much of the networks as a panel can show.
struct Part<'a> {
    variables: Vec<usize>,
    links: Vec<&'a Link>,
    /// The size from which a value is drawn.
    weakest: f64,
}

impl<'a> Part<'a> {
    const EVERY_EDGE: f64 = f64::MIN_POSITIVE;

    fn new(subject: &'a Subject, wanted: Vec<usize>, frame: Rect) -> Self {
        let capacity = Lettering::capacity(&subject.names(&wanted), frame);
        // A full frame is the price of showing every variable. A part may as well be easy to read.
        let most = if subject.variables.len() <= capacity { capacity } else { (capacity * 7).div_ceil(10) };
        let mut variables = peel(wanted, subject, most);
        variables.sort_unstable();
        let is_shown = |variable| variables.binary_search(&variable).is_ok();
        let mut links = subject
            .links
            .iter()
            .filter(|link| is_shown(link.pair.row) && is_shown(link.pair.col))
            .collect_vec();

        let most =
            subject.classes.len() * ((EDGES_PER_NODE * variables.len() as f64) as usize).max(ALWAYS_LEGIBLE);
        let sizes =
            links.iter().flat_map(|link| &link.values).map(|value| value.abs()).filter(|&size| size > 0.0);
        let sizes = sizes.sorted_by(|a, b| b.total_cmp(a)).collect_vec();
        // Rounding must not take away every edge, as it would where all are alike.
        let weakest = sizes.get(most).map_or(Self::EVERY_EDGE, |&size| rounded_up(size, 2));
        let weakest =
            if sizes.first().is_some_and(|&largest| largest < weakest) { Self::EVERY_EDGE } else { weakest };
        links.retain(|link| link.values.iter().any(|value| value.abs() >= weakest));
        if variables.len() < subject.variables.len() && !links.is_empty() {
            variables = links.iter().flat_map(|link| [link.pair.row, link.pair.col]).unique().collect();
        }
        Self { variables, links, weakest }
    }

    fn note(&self, subject: &Subject) -> Option<String> {
        let (shown, all) = (self.variables.len(), subject.variables.len());
        if subject.links.is_empty() {
            let some =
                if shown < all { format!(" {shown} of {all} variables are shown.") } else { String::new() };
            return Some(format!("There are no edges.{some}"));
        }
        let variables =
            (shown < all).then(|| format!("the {shown} most strongly connected of {all} variables"));
        let edges = (self.weakest > Self::EVERY_EDGE)
            .then(|| format!("edges of size {} or more", number(self.weakest, 2)));
        let limits = variables.into_iter().chain(edges).join(", and ");
        (!limits.is_empty()).then(|| format!("Only the strongest part is shown: {limits}."))
    }
}

/// Turns values into lines: wider and darker with their size, and dashed if they are negative.
#[derive(Clone, Copy)]
pub struct Pen {
    strongest: f64,
    /// The size from which a line has its full colour, so that one outlier does not fade all the others.
    strong: f64,
    widest: f64,
}

impl Pen {
    pub fn new(values: impl Iterator<Item = f64>, widest: f64) -> Self {
        let sizes = values.map(f64::abs).sorted_by(|a, b| b.total_cmp(a)).collect_vec();
        let size_at = |rank: usize| sizes.get(rank).copied().unwrap_or(1.0);
        let (strongest, strong) = (size_at(0), size_at(sizes.len() / 25));
        // Where many are nearly the strongest, full width would blot the picture.
        Self { strongest, strong, widest: widest * (0.7 * strongest / strong).min(1.0) }
    }

    /// For lines whose colour has a meaning of its own.
    pub fn unfading(self) -> Self {
        Self { strong: f64::MIN_POSITIVE, ..self }
    }

    pub fn stroke(self, colour: Colour, value: f64) -> Stroke {
        let colour = colour.tint(0.2 + 0.92 * value.abs() / self.strong);
        Stroke {
            width: (self.widest * value.abs() / self.strongest).max(0.28),
            ..Self::sample(colour, value)
        }
    }

    /// The line for a sign, in a legend.
    pub fn sample(colour: Colour, sign: f64) -> Stroke {
        Stroke::solid(colour, 1.5).with(if sign < 0.0 { Dashes::Dashed } else { Dashes::Solid })
    }

    /// The lines for three round sizes.
    pub fn keys(self) -> impl Iterator<Item = Key> {
        let largest = rounded(self.strongest, 1);
        let sizes = [Axis::round_step(largest / 10.0), Axis::round_step(largest / 4.0), largest];
        sizes
            .into_iter()
            .dedup()
            .map(move |size| Key::line(self.stroke(INK.tint(0.8), size), number(size, 2)))
    }
}
