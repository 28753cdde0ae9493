//! The overall shape of a graph, by forces like Fruchterman and Reingold's.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::report::figure::draw::Point;

const ROUNDS: usize = 120;
/// The pull to the centre that keeps separate components in the picture.
const GRAVITY: f64 = 0.35;
/// The sum of the pulls on an average node.
const PULL: f64 = 5.0;
/// The pairs of nodes that all trials together may have. Small graphs get many trials.
const PAIR_BUDGET: usize = 10_000;
const MOST_TRIALS: usize = 9;

#[derive(Clone, Copy, Debug)]
pub struct Spring {
    pub ends: [usize; 2],
    /// Positive; only its ratio to the other springs' matters.
    pub strength: f64,
    /// Whether it is drawn, and so should cross nothing.
    pub visible: bool,
}

/// Positions in no particular unit: the third of the trials that reach the least energy, best first.
pub(super) fn starts(nodes: usize, springs: &[Spring], seed: u64) -> Vec<Vec<Point>> {
    // The square keeps many weak springs from outweighing the few that the eye sees.
    let pull = |spring: &Spring| spring.strength.powi(2);
    let total: f64 = springs.iter().map(pull).sum();
    let scale = PULL * nodes as f64 / (2.0 * total.max(f64::MIN_POSITIVE));
    let springs =
        springs.iter().map(|spring| Spring { strength: scale * pull(spring), ..*spring }).collect_vec();
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let trials = (2 * PAIR_BUDGET / nodes.max(1).pow(2)).clamp(1, MOST_TRIALS);
    let ends =
        (0..trials).map(|_| settle(nodes, &springs, &mut random)).map(|end| (energy(&end, &springs), end));
    ends.sorted_by(|a, b| a.0.total_cmp(&b.0)).take(trials.div_ceil(3)).map(|(_, points)| points).collect()
}

fn settle(nodes: usize, springs: &[Spring], random: &mut ChaCha8Rng) -> Vec<Point> {
    let size = (nodes as f64).sqrt();
    let mut anywhere = || random.random_range(-size..=size);
    let mut points = (0..nodes).map(|_| Point::new(anywhere(), anywhere())).collect_vec();
    for round in 0..ROUNDS {
        let progress = round as f64 / ROUNDS as f64;
        let longest_move = 0.01 + 0.5 * size * (1.0 - progress).powi(2);
        // While they repel each other weakly, clusters gather and can still pass through one another.
        let forces = forces(&points, springs, (0.05 + 2.0 * progress).min(1.0));
        for (point, force) in points.iter_mut().zip(forces) {
            *point = *point + force * (longest_move / force.length()).min(0.12);
        }
    }
    points
}

fn forces(points: &[Point], springs: &[Spring], repulsion: f64) -> Vec<Point> {
    let mut forces = points.iter().map(|&point| point * -GRAVITY).collect_vec();
    for (a, point) in points.iter().enumerate() {
        let (earlier, own) = forces.split_at_mut(a);
        for (other, force) in points.iter().zip(earlier) {
            let (x, y) = (point.x - other.x, point.y - other.y);
            let push = repulsion / (x * x + y * y + 0.01);
            own[0].x += push * x;
            own[0].y += push * y;
            force.x -= push * x;
            force.y -= push * y;
        }
    }
    for &Spring { ends: [a, b], strength, .. } in springs {
        let apart = points[a] - points[b];
        let pull = apart * (strength * apart.length().sqrt());
        forces[a] = forces[a] - pull;
        forces[b] = forces[b] + pull;
    }
    forces
}

/// What the forces are the gradient of.
fn energy(points: &[Point], springs: &[Spring]) -> f64 {
    let gravity = points.iter().map(|&point| GRAVITY * point.dot(point) / 2.0);
    let repulsion =
        points.iter().tuple_combinations().map(|(&a, &b)| -((a - b).dot(a - b) + 0.01).ln() / 2.0);
    let attraction = springs.iter().map(|&Spring { ends: [a, b], strength, .. }| {
        strength * (points[a] - points[b]).length().powf(2.5) / 2.5
    });
    gravity.chain(repulsion).chain(attraction).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_cliques() -> Vec<Spring> {
        let pairs = (0..8).tuple_combinations().filter(|(a, b)| a % 2 == b % 2);
        pairs.map(|(a, b)| Spring { ends: [a, b], strength: 0.3, visible: true }).collect()
    }

    #[test]
    fn two_cliques_are_drawn_apart() {
        let points = starts(8, &two_cliques(), 1).swap_remove(0);
        let centre =
            |parity| points.iter().skip(parity).step_by(2).fold(Point::default(), |sum, &at| sum + at * 0.25);
        for (node, &point) in points.iter().enumerate() {
            assert!(
                (point - centre(node % 2)).length() < (point - centre(1 - node % 2)).length(),
                "{points:?}"
            );
        }
    }

    #[test]
    fn the_forces_are_the_slope_of_the_energy() {
        let points =
            (0..8).map(|index| Point::new(f64::from(index), f64::from(index * index % 5))).collect_vec();
        let moved = |by| {
            let mut points = points.clone();
            points[3].x += by;
            energy(&points, &two_cliques())
        };
        let slope = (moved(1e-5) - moved(-1e-5)) / 2e-5;
        assert!((forces(&points, &two_cliques(), 1.0)[3].x + slope).abs() < 1e-6);
    }
}
