//! Spreads a layout over a frame. Forces alone leave the corners empty and the clusters too tight for names.

use itertools::Itertools;

use crate::report::figure::draw::{Point, Rect};

const SAMPLES_PER_POINT: f64 = 10.0;
/// How far a point moves to the middle of its cell in one round. Going all the way would blur the clusters.
const STEP: f64 = 0.55;

/// Turns the layout's long side along the frame's, and evens it out by a few of Lloyd's rounds.
pub fn fill(points: Vec<Point>, frame: Rect) -> Vec<Point> {
    // A few points have room to show their clusters. A crowd needs the whole frame for its names.
    let crowding = ((points.len() as f64 - 25.0) / 75.0).clamp(0.0, 0.85);
    let mut points = stretched(thinned(turned(points, frame), crowding), frame);
    let samples = samples(frame, points.len());
    for _ in 0..3 + points.len() / 30 {
        let mut cells = vec![(Point::default(), 0.0); points.len()];
        for &sample in &samples {
            let (mut nearest, mut least) = (0, f64::INFINITY);
            for (index, point) in points.iter().enumerate() {
                let (x, y) = (point.x - sample.x, point.y - sample.y);
                if x * x + y * y < least {
                    (nearest, least) = (index, x * x + y * y);
                }
            }
            if let Some((sum, count)) = cells.get_mut(nearest) {
                (*sum, *count) = (*sum + sample, *count + 1.0);
            }
        }
        for (point, (sum, count)) in points.iter_mut().zip(cells).filter(|(_, (_, count))| *count > 0.0) {
            *point = *point + (sum * (1.0 / count) - *point) * STEP;
        }
    }
    stretched(points, frame)
}

pub fn stretched(points: Vec<Point>, frame: Rect) -> Vec<Point> {
    let share = |coordinate: fn(&Point) -> f64| {
        let (low, high) = points.iter().map(coordinate).minmax().into_option().unwrap_or_default();
        move |point: &Point| if high - low > 1e-6 { (coordinate(point) - low) / (high - low) } else { 0.5 }
    };
    let (across, down) = (share(|point| point.x), share(|point| point.y));
    let place =
        |point| frame.corner() + Point::new(across(point) * frame.width(), down(point) * frame.height());
    points.iter().map(place).collect()
}

/// Moves each point along its ray from the origin, by this `share` of the way to an even density.
fn thinned(mut points: Vec<Point>, share: f64) -> Vec<Point> {
    let count = points.len() as f64;
    let deviation = |of: fn(&Point) -> f64| {
        (points.iter().map(|at| of(at).powi(2)).sum::<f64>() / count).sqrt().max(1e-9)
    };
    let (across, down) = (deviation(|at| at.x), deviation(|at| at.y));
    points.iter_mut().for_each(|at| *at = Point::new(at.x / across, at.y / down));
    for (rank, at) in points.iter_mut().sorted_by(|a, b| a.length().total_cmp(&b.length())).enumerate() {
        // An even disc whose deviations are 1 has the radius 2.
        let even = 2.0 * ((rank as f64 + 0.5) / count).sqrt();
        *at = *at * (1.0 - share + share * even / at.length().max(1e-9));
    }
    points
}

/// Also centres them on the origin.
fn turned(points: Vec<Point>, frame: Rect) -> Vec<Point> {
    let centre =
        points.iter().fold(Point::default(), |sum, &point| sum + point) * (1.0 / points.len() as f64);
    let moment = |term: fn(Point) -> f64| points.iter().map(|&point| term(point - centre)).sum::<f64>();
    let angle = moment(|at| 2.0 * at.x * at.y).atan2(moment(|at| at.x * at.x - at.y * at.y)) / 2.0;
    let (long, short) = (Point::new(angle.cos(), angle.sin()), Point::new(-angle.sin(), angle.cos()));
    let (across, down) = if frame.width() >= frame.height() { (long, short) } else { (short, long) };
    points.iter().map(|&point| Point::new((point - centre).dot(across), (point - centre).dot(down))).collect()
}

/// A lattice over the frame, without its corners.
fn samples(frame: Rect, points: usize) -> Vec<Point> {
    let side = (SAMPLES_PER_POINT * points as f64).sqrt().ceil().max(20.0);
    let steps = (0..side as usize).map(|step| (2.0 * step as f64 + 1.0) / side - 1.0);
    (steps.clone().cartesian_product(steps))
        .filter(|(x, y)| x.abs().powi(3) + y.abs().powi(3) <= 1.0)
        .map(|(x, y)| frame.centre() + Point::new(x * frame.width(), y * frame.height()) * 0.5)
        .collect()
}
