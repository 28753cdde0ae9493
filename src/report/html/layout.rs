//! Places the nodes of a graph by Fruchterman and Reingold's forces, the same way every time.

use itertools::Itertools;

const ROUNDS: usize = 250;
/// The pull to the centre that keeps separate components in the picture.
const GRAVITY: f64 = 1.0;
/// The pull of a link of average strength.
const SPRING: f64 = 0.5;
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

pub type Point = [f64; 2];

pub struct Link {
    pub ends: [usize; 2],
    /// Positive; only its ratio to the other links' matters.
    pub strength: f64,
}

/// Positions that fill the unit square.
pub fn place(nodes: usize, links: &[Link]) -> Vec<Point> {
    // A sunflower spiral starts the nodes evenly apart without random numbers.
    let spiral = |index: usize| {
        let (radius, angle) = ((index as f64 + 0.5).sqrt(), index as f64 * GOLDEN_ANGLE);
        [radius * angle.cos(), radius * angle.sin()]
    };
    let mut points: Vec<Point> = (0..nodes).map(spiral).collect();
    for round in 0..ROUNDS {
        let longest_move = 0.3 * (nodes as f64).sqrt() * (1.0 - round as f64 / ROUNDS as f64).powi(2);
        let forces = forces(&points, links);
        for (point, [x, y]) in points.iter_mut().zip(forces) {
            let scale = (longest_move / x.hypot(y)).min(0.2);
            *point = [point[0] + scale * x, point[1] + scale * y];
        }
    }
    for axis in 0..2 {
        let (low, high) = points.iter().map(|point| point[axis]).minmax().into_option().unwrap_or_default();
        for point in &mut points {
            point[axis] = if high > low { (point[axis] - low) / (high - low) } else { 0.5 };
        }
    }
    points
}

fn forces(points: &[Point], links: &[Link]) -> Vec<Point> {
    let mut forces: Vec<Point> = points.iter().map(|&[x, y]| [-GRAVITY * x, -GRAVITY * y]).collect();
    let mut push_apart = |a: usize, b: usize, strength_at: &dyn Fn(f64) -> f64| {
        let (x, y) = (points[a][0] - points[b][0], points[a][1] - points[b][1]);
        let strength = strength_at((x * x + y * y).max(1e-9));
        forces[a] = [forces[a][0] + strength * x, forces[a][1] + strength * y];
        forces[b] = [forces[b][0] - strength * x, forces[b][1] - strength * y];
    };
    for a in 0..points.len() {
        for b in 0..a {
            push_apart(a, b, &|squared_distance| 1.0 / squared_distance);
        }
    }
    let total: f64 = links.iter().map(|link| link.strength).sum();
    for link in links {
        let pull = SPRING * link.strength * links.len() as f64 / total.max(f64::MIN_POSITIVE);
        push_apart(link.ends[0], link.ends[1], &|squared_distance| -pull * squared_distance.sqrt());
    }
    forces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_cliques_are_drawn_apart() {
        let links = (0..8)
            .tuple_combinations()
            .filter(|(a, b)| a % 2 == b % 2)
            .map(|(a, b)| Link { ends: [a, b], strength: 0.3 })
            .collect_vec();
        let points = place(8, &links);
        let centre = |parity: usize| {
            [0, 1]
                .map(|axis| points.iter().skip(parity).step_by(2).map(|point| point[axis]).sum::<f64>() / 4.0)
        };
        let distance = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
        for (node, &point) in points.iter().enumerate() {
            assert!(distance(point, centre(node % 2)) < distance(point, centre(1 - node % 2)), "{points:?}");
        }
    }
}
