//! The network of the pairs that differ between the classes.

use std::collections::HashSet;

use itertools::Itertools;

use super::draw::paint::{INK, RULE, WHITE};
use super::draw::{
    Anchor, Canvas, Curve, Key, Legend, Marker, Plate, Point, Rect, Room, Shape, Stroke, TEXT, number,
};
use super::graph::{Lettering, Standing};
use super::map::{Map, Places, Tie};
use super::networks::{Pen, natural_height};
use super::subject::{Basis, Class, Contrast, Subject};
use crate::session::FigureOptions;
use crate::text::{counted, listed};

/// Untested differences are mostly noise, so few are worth ink.
const MOST_UNTESTED: usize = 30;
const MOST_TESTED: usize = 80;
const BACKGROUND_PER_NODE: usize = 2;
/// From this width the legend stands beside the network.
const WIDE: f64 = 420.0;
const LEGEND_WIDTH: f64 = 112.0;
const BADGE_RADIUS: f64 = 3.4;

/// `shared` are the places of the variables in the figure of each class's network.
pub fn draw(subject: &Subject, options: &FigureOptions, room: Room, shared: &Places) -> Plate {
    let beside = if room.width >= WIDE && subject.differences.total > 0 { LEGEND_WIDTH } else { 0.0 };
    let frame_for = |names: &[&str]| {
        let width = room.width - beside;
        Rect::new(0.0, 0.0, width, room.height.unwrap_or(natural_height(names).min(0.95 * width)))
    };
    let everyone = shared.keys().copied().sorted().collect_vec();
    let names = subject.names(&everyone);
    let is_whole = everyone.len() == subject.variables.len() || subject.differences.total == 0;
    let shared =
        Some(shared).filter(|_| is_whole && names.len() <= Lettering::capacity(&names, frame_for(&names)));

    let most = if subject.basis == Basis::Fitted { MOST_UNTESTED } else { MOST_TESTED };
    let mut shown = &subject.differences.first[..subject.differences.first.len().min(most)];
    while shared.is_none() && shown.len() > 1 {
        let names = subject.names(&ends(shown));
        if names.len() <= options.most_variables().min(Lettering::capacity(&names, frame_for(&names))) {
            break;
        }
        shown = &shown[..shown.len() - 1];
    }
    let variables = if shared.is_some() { everyone } else { ends(shown) };
    let frame = frame_for(&subject.names(&variables));
    let departures = shown.iter().map(|contrast| Departure::of(contrast, &subject.compared)).collect_vec();
    let ties = departures
        .iter()
        .map(|departure| Tie { pair: departure.contrast.pair, strength: departure.size.abs() });
    let map = Map::new(subject, variables, ties, frame, shared, options.seed());
    let pen =
        Pen::new(departures.iter().map(|departure| departure.size), map.lettering.widest_edge()).unfading();

    let mut body = Canvas::default();
    let has_background = shared.is_some() && draw_background(&mut body, subject, &map);
    let routes = shown.iter().map(|contrast| map.route(contrast.pair)).collect_vec();
    for (departure, &route) in departures.iter().zip(&routes).rev() {
        let stroke = pen.stroke(subject.compared[departure.class].marker.fill, departure.size);
        body.hinted(&hint(subject, departure.contrast), |canvas| canvas.curve(route, stroke));
    }
    let involved: HashSet<usize> = ends(shown).into_iter().collect();
    let standing = |variable| {
        if shown.is_empty() || involved.contains(&variable) { Standing::Full } else { Standing::Receding }
    };
    map.draw_nodes(&mut body, subject, standing);
    if subject.compared.len() > 2 {
        draw_badges(&mut body, subject, &map, &departures, &routes);
    }

    let background = has_background.then(|| Key::line(Stroke::solid(RULE, 1.0), "strong edges"));
    Plate {
        body,
        height: frame.height(),
        legend: direction_keys(subject, &departures)
            .with("Difference", pen.keys().filter(|_| !shown.is_empty()))
.with("Background", background)
            .with(subject.groups.title(), map.group_keys(subject)),
        spare: (beside > 0.0).then(|| Rect::new(frame.right + 10.0, 0.0, beside - 10.0, frame.height())),
        notes: [Some(note(subject, shown.len())), map.missing_names()].into_iter().flatten().collect(),
        caption: match subject.compared.len() {
            2 => "Differences in partial correlation. A line's colour and dashes name the class with the higher value, \
                  and its width is the difference.",
            _ => "Differences in partial correlation. A line's colour and letter name the class that lies furthest from \
                  the others' mean, and its width is the largest value minus the smallest.",
        }
        .into(),
    }
}

/// Says how many of the differences are `shown`, and whether they can be believed.
pub fn note(subject: &Subject, shown: usize) -> String {
    let (total, between) = (subject.differences.total, subject.comparison());
    let all = counted(total, "difference");
    match subject.basis {
        Basis::Fitted if total == 0 => format!("Untested: the fit has no difference {between}."),
        Basis::Fitted => {
            let part = if shown < total { format!("{shown} largest of the fit's") } else { "fit's".into() };
            format!(
                "Untested: the {part} {all} {between}. A fit also finds differences that are only chance."
            )
        }
        Basis::Tested { false_discovery_rate } => {
            let rate = format!("at a false discovery rate of {}%", number(100.0 * false_discovery_rate, 3));
            match total {
                0 => format!("No pair differs {between} {rate}."),
                _ if shown < total => format!("The {shown} clearest of {all} {between}, {rate}."),
                _ => format!("{all} {between}, {rate}."),
            }
        }
    }
}

fn ends(contrasts: &[Contrast]) -> Vec<usize> {
    contrasts.iter().flat_map(|contrast| [contrast.pair.row, contrast.pair.col]).unique().collect()
}

/// A difference as one line.
struct Departure<'a> {
    contrast: &'a Contrast,
    /// As [`standing_out`] gives them.
    class: usize,
    size: f64,
}

impl<'a> Departure<'a> {
    fn of(contrast: &'a Contrast, compared: &[Class]) -> Self {
        let (class, size) =
            standing_out(&compared.iter().map(|class| contrast.values[class.index]).collect_vec());
        Self { contrast, class, size }
    }
}

/// The place of the value that lies furthest from the others' mean, or of the higher of two, and the values' range.
/// That is negative for a dashed line: a value below the others, or the second of two. NaN stands for a class
/// that lacks the pair.
pub fn standing_out(values: &[f64]) -> (usize, f64) {
    if let [first, second] = *values {
        return (usize::from(second > first), first - second);
    }
    let measured = || values.iter().enumerate().filter(|(_, value)| !value.is_nan());
    let mean = measured().map(|(_, value)| value).sum::<f64>() / measured().count() as f64;
    let extremes = measured().minmax_by(|a, b| a.1.total_cmp(b.1)).into_option();
    let (low, high) = extremes.map_or((0, 0), |(low, high)| (low.0, high.0));
    let range = values[high] - values[low];
    if measured().count() == 2 || values[high] - mean >= mean - values[low] {
        (high, range)
    } else {
        (low, -range)
    }
}

fn hint(subject: &Subject, contrast: &Contrast) -> String {
    let values = subject
        .compared
        .iter()
        .filter(|class| !contrast.values[class.index].is_nan())
        .map(|class| format!("{:+.3} in {}", contrast.values[class.index], class.name));
    format!("{}: {}", subject.pair_name(contrast.pair), listed(values, 12))
}

/// The strongest edges in pale grey, to find one's way by. Returns whether there are any.
fn draw_background(canvas: &mut Canvas, subject: &Subject, map: &Map) -> bool {
    let is_shown = |variable| map.variables.binary_search(&variable).is_ok();
    let links = subject.links.iter().filter(|link| is_shown(link.pair.row) && is_shown(link.pair.col));
    let strongest = links
        .k_largest_by(BACKGROUND_PER_NODE * map.nodes.len(), |a, b| a.mean_size().total_cmp(&b.mean_size()))
        .collect_vec();
    for link in &strongest {
        let line = map.segment(link.pair);
        canvas.line(
            &[line.from, line.to],
            Stroke::solid(RULE, 0.4 + 1.2 * link.mean_size() / strongest[0].mean_size()),
        );
    }
    !strongest.is_empty()
}

/// Puts each line's letter as near its middle as there is room.
fn draw_badges(
    canvas: &mut Canvas,
    subject: &Subject,
    map: &Map,
    departures: &[Departure],
    routes: &[Curve],
) {
    let mut taken: Vec<Rect> = Vec::new();
    for (departure, line) in departures.iter().zip(routes) {
        let spaces = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82]
            .map(|share| Rect::around(line.at(share), 2.0 * BADGE_RADIUS, 2.0 * BADGE_RADIUS));
        let clashes = |space: &Rect| {
            let crossed =
                routes.iter().filter(|other| other.pieces().iter().any(|piece| piece.meets(space))).count();
            let covered = map.nodes.iter().filter(|node| node.covers(space)).count();
            (covered + taken.iter().filter(|other| other.meets(space)).count(), crossed)
        };
        let space = spaces.into_iter().min_by_key(clashes).unwrap_or_default();
        badge(canvas, space.centre(), departure.class, &subject.compared[departure.class]);
        taken.push(space);
    }
}

/// The letters are a to z, and numbers after that.
fn badge(canvas: &mut Canvas, at: Point, position: usize, class: &Class) {
    let letter = ('a'..='z').nth(position).map_or((position + 1).to_string(), String::from);
    let fill = class.marker.fill;
    canvas.marker(at, BADGE_RADIUS, Marker { shape: Shape::Circle, fill, outline: WHITE });
    let style = TEXT.sized(5.5).bold().coloured(fill.contrasting());
    canvas.text(at - Point::new(0.0, 0.2), Anchor::Middle, style, &letter);
}

fn direction_keys(subject: &Subject, departures: &[Departure]) -> Legend {
    let legend = Legend::default();
    if departures.is_empty() {
        return legend;
    }
    if let [first, second] = &subject.compared[..] {
        let key = |(class, sign): (&Class, f64)| Key::line(Pen::sample(class.marker.fill, sign), &class.name);
        return legend.with("Higher in", [(first, 1.0), (second, -1.0)].map(key));
    }
    let class_key = |position: usize| {
        let class = &subject.compared[position];
        let mut key = Key::line(Pen::sample(class.marker.fill, 1.0), &class.name);
        badge(&mut key.picture, Point::new(key.width / 2.0, 0.0), position, class);
        key
    };
    let classes = departures.iter().map(|departure| departure.class).sorted().dedup().map(class_key);
    let sides = [(1.0, "above the others"), (-1.0, "below the others")];
    legend.with(
        "Class that stands out",
        classes.chain(sides.map(|(sign, text)| Key::line(Pen::sample(INK, sign), text))),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Pair;

    fn departure(values: &[f64], compared: &[usize]) -> (usize, f64) {
        let contrast = Contrast { pair: Pair::new(0, 1), values: values.to_vec(), intervals: None, q: None };
        let class = |&index| Class { index, name: String::new(), marker: Marker::PLAIN };
        let departure = Departure::of(&contrast, &compared.iter().map(class).collect_vec());
        (departure.class, departure.size)
    }

    #[test]
    fn a_line_names_the_class_that_stands_out() {
        assert_eq!(departure(&[0.5, 0.0, 0.375], &[0, 1, 2]), (1, -0.5));
        assert_eq!(departure(&[0.5, 0.0, 0.125], &[2, 1, 0]), (2, 0.5));
        assert_eq!(departure(&[0.5, 0.0, 0.125], &[2, 0]), (1, -0.375));
        assert_eq!(departure(&[f64::NAN, 0.5, 0.0, 0.375], &[0, 1, 2, 3]), (2, -0.5));
    }
}
