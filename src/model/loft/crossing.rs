//! Finds where a section crosses or touches itself.

use crate::data::{Point, Vector};
use nalgebra::Vector2;
use std::ops::Range;

type Flat = Vector2<f64>;

/// Twice the area of the closed polygon, along the normal about which it runs anticlockwise.
pub(super) fn area(points: &[Point]) -> Vector {
    points.windows(2).map(|pair| (pair[0] - points[0]).cross(&(pair[1] - points[0]))).sum()
}

/// Two sides of the open polygon that cross, seen along the normal of its area. Side i starts at
/// point i.
pub(super) fn crossing(points: &[Point]) -> Option<[usize; 2]> {
    let normal = area(points).try_normalize(0.0)?;
    let across = Vector::ith(normal.iamin(), 1.0).cross(&normal).normalize();
    let axes = [across, normal.cross(&across)];
    let flat: Vec<Flat> =
        points.iter().map(|at| axes.map(|axis| axis.dot(&(at - points[0]))).into()).collect();
    if is_star(&flat) {
        return None;
    }
    let mut tree = Tree { boxes: vec![[Flat::zeros(); 2]; 4 * flat.len().div_ceil(LEAF)], flat };
    let all = (1, 0..points.len() - 1);
    tree.build(&all);
    tree.within(&all)
}

/// Whether the polygon keeps going round its mean point, once at most. Most sections do, and
/// cannot then cross themselves.
fn is_star(flat: &[Flat]) -> bool {
    let centre = flat.iter().sum::<Flat>() / flat.len() as f64;
    let start = flat[0] - centre;
    flat.windows(2).all(|pair| {
        let [from, to] = [pair[0] - centre, pair[1] - centre];
        from.perp(&to) > 0.0 && !(start.perp(&from) < 0.0 && start.perp(&to) > 0.0)
    })
}

/// The most sides that are compared one by one.
const LEAF: usize = 8;

/// A node's place in the tree, and its run of sides.
type Node = (usize, Range<usize>);

/// Boxes around runs of sides, each run halved in turn.
struct Tree {
    flat: Vec<Flat>,
    boxes: Vec<[Flat; 2]>,
}

fn halves((place, sides): &Node) -> Option<[Node; 2]> {
    let middle = sides.start + sides.len() / 2;
    (sides.len() > LEAF)
        .then_some([(2 * place, sides.start..middle), (2 * place + 1, middle..sides.end)])
}

impl Tree {
    fn build(&mut self, node: &Node) -> [Flat; 2] {
        let join = |[low, high]: [Flat; 2], [a, b]: [Flat; 2]| [low.inf(&a), high.sup(&b)];
        let own = match halves(node) {
            Some([first, second]) => join(self.build(&first), self.build(&second)),
            None => {
                let points = self.flat[node.1.clone()].iter().map(|&point| [point; 2]);
                points.fold([self.flat[node.1.end]; 2], join)
            }
        };
        self.boxes[node.0] = own;
        own
    }

    fn within(&self, node: &Node) -> Option<[usize; 2]> {
        // A run that keeps going one way cannot cross itself.
        let points = &self.flat[node.1.start..=node.1.end];
        let chord = points[points.len() - 1] - points[0];
        if points.windows(2).all(|pair| (pair[1] - pair[0]).dot(&chord) > 0.0) {
            return None;
        }
        let Some([first, second]) = halves(node) else { return self.between(node, node) };
        self.within(&first)
            .or_else(|| self.within(&second))
            .or_else(|| self.between(&first, &second))
    }

    fn between(&self, a: &Node, b: &Node) -> Option<[usize; 2]> {
        let ([low, high], [other_low, other_high]) = (self.boxes[a.0], self.boxes[b.0]);
        if (0..2).any(|k| low[k] > other_high[k] || other_low[k] > high[k]) {
            return None;
        }
        match (halves(a), halves(b)) {
            (Some(parts), _) if a.1.len() >= b.1.len() => {
                parts.iter().find_map(|a| self.between(a, b))
            }
            (_, Some(parts)) => parts.iter().find_map(|b| self.between(a, b)),
            _ => {
                let later = |i: usize| (b.1.start.max(i + 2)..b.1.end).map(move |j| [i, j]);
                a.1.clone().flat_map(later).find(|&[i, j]| self.cross(i, j))
            }
        }
    }

    fn cross(&self, i: usize, j: usize) -> bool {
        // Ends that meet, and sides in one line, differ by round-off only.
        let straddles = |own: usize, other: usize| {
            let along = self.flat[own + 1] - self.flat[own];
            let [a, b] = [other, other + 1].map(|at| along.perp(&(self.flat[at] - self.flat[own])));
            a * b < 0.0 && a.abs().min(b.abs()) > 1e-9 * along.norm_squared()
        };
        straddles(i, j) && straddles(j, i)
    }
}

/// The points that lie within `near` of another, other than their neighbours. The first and the
/// last may meet.
pub(super) fn touching(points: &[Point], near: f64) -> Vec<usize> {
    // No ordinary data lies in a plane square to this direction.
    let sweep = Vector::new(0.6123, 0.5117, 0.6027);
    let mut order: Vec<(f64, usize)> =
        points.iter().map(|point| sweep.dot(&(point - points[0]))).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut found = Vec::new();
    for (place, &(at, own)) in order.iter().enumerate() {
        for &(_, other) in order[place + 1..].iter().take(8).take_while(|next| next.0 - at <= near)
        {
            let is_apart = (2..points.len() - 1).contains(&own.abs_diff(other));
            if is_apart && (points[own] - points[other]).norm() <= near {
                found.extend([own, other]);
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_agrees_with_trying_every_pair() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut crossed = 0;
        for count in 4..200 {
            let point = |at: usize| {
                let t = 6.0 * (at as f64 + 2.2 * random.f64().powi(8)) / count as f64;
                Point::new(t.cos(), t.sin(), 0.0) * (1.0 + random.f64() * 3.0 / count as f64)
            };
            let points: Vec<Point> = (0..count).map(point).collect();
            let parts = |i: usize, j: usize| {
                let side =
                    |at: usize| (points[i + 1] - points[i]).cross(&(points[at] - points[i])).z;
                side(j) * side(j + 1) < 0.0
            };
            let any =
                (0..count - 1).any(|i| (i + 2..count - 1).any(|j| parts(i, j) && parts(j, i)));
            assert_eq!(crossing(&points).is_some(), any, "{count}");
            crossed += usize::from(any);
        }
        assert!((20..180).contains(&crossed), "{crossed}");
    }
}
