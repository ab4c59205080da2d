//! The search for the point of a shape that is closest to a target.
//!
//! The search is global, by branch and bound. A queue holds parts of the shape, each with a lower
//! bound on its distance, and the nearest is opened first: a box of many spans into two boxes, a
//! span into its Bézier patch, a patch into its halves. Whenever a patch has a corner nearer than
//! the best point so far, Newton's method runs from there to a new best. The search ends when no
//! part can be nearer than that. A curve is searched as a surface of degree 0 in v.

use super::bezier::{Bezier, distance_to_box};
use super::{Curve, Knots, Net, Surface};
use crate::data::{Bounds, Point, Vector};
use crate::linalg::Row;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::OnceLock;

/// A part is dropped unless it can beat the best distance by this share of it. With less, a target
/// that is about as far from much of the shape as from the rest would have all of that halved.
const GAIN: f64 = 1e-10;

/// The halvings that a search may spend for each span that it opens. An ordinary search needs a
/// few dozen in all; only a whole curve of equally near points, askew to the parameters, needs more.
const HALVINGS: usize = 4096;

/// The most spans in a leaf of the tree of boxes. Fewer make the tree larger than the shape.
const LEAF: usize = 16;

/// The point of a shape that is closest to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closest<P> {
    /// The point.
    pub point: Point,
    /// Its parameter on a curve, or its u and v on a surface.
    pub parameter: P,
    /// Its distance from the target.
    pub distance: f64,
}

pub(super) enum Shape<'a> {
    Curve(&'a Curve),
    Surface(&'a Surface),
}

impl Shape<'_> {
    /// Entry `[i][j]` is the derivative of order i in u and j in v.
    fn jet(&self, [u, v]: [f64; 2]) -> [[Vector; 3]; 3] {
        match self {
            Self::Curve(curve) => curve.jet(u).map(|own| [own, Vector::zeros(), Vector::zeros()]),
            Self::Surface(surface) => surface.jet(u, v),
        }
    }

    fn net_on(&self, ranges: [[f64; 2]; 2]) -> Net {
        match self {
            Self::Curve(curve) => curve.between(ranges[0]).net,
            Self::Surface(surface) => surface.between(ranges).net,
        }
    }
}

/// A block of spans, with the box around its control points.
struct Node {
    spans: [Range<usize>; 2],
    bounds: Bounds,
    halves: Option<[usize; 2]>,
}

enum Part {
    Node(usize),
    Span([usize; 2]),
    /// A patch, and the direction in which to halve it.
    Patch(Bezier, usize),
}

/// A part with the lower bound on its distance, ordered so that a heap gives the nearest first.
struct Queued(f64, Part);

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

pub(super) struct Search<'a> {
    shape: Shape<'a>,
    knots: [&'a Knots; 2],
    net: &'a Net,
    /// 1 for each coordinate that counts in a distance, and 0 for the others.
    axes: Vector,
    /// The root comes first. It is built when it is first needed.
    tree: OnceLock<Vec<Node>>,
}

impl<'a> Search<'a> {
    pub fn new(shape: Shape<'a>, knots: [&'a Knots; 2], net: &'a Net, axes: Vector) -> Self {
        Self { shape, knots, net, axes, tree: OnceLock::new() }
    }

    fn tree(&self) -> &[Node] {
        self.tree.get_or_init(|| {
            let mut nodes = Vec::new();
            self.grow(self.knots.map(|knots| knots.degree..knots.count()), &mut nodes);
            nodes
        })
    }

    /// Adds the node of a block and all below it, and gives its index.
    fn grow(&self, spans: [Range<usize>; 2], nodes: &mut Vec<Node>) -> usize {
        let (index, k) = (nodes.len(), usize::from(spans[1].len() > spans[0].len()));
        if spans[0].len() * spans[1].len() <= LEAF {
            nodes.push(Node { bounds: self.bounds_on(&spans), spans, halves: None });
            return index;
        }
        let origin = Point::origin();
        nodes.push(Node {
            spans: spans.clone(),
            bounds: Bounds { min: origin, max: origin },
            halves: None,
        });
        let middle = spans[k].start.midpoint(spans[k].end);
        let halves = [spans[k].start..middle, middle..spans[k].end].map(|half| {
            let mut spans = spans.clone();
            spans[k] = half;
            self.grow(spans, nodes)
        });
        nodes[index].bounds = nodes[halves[0]].bounds.union(&nodes[halves[1]].bounds);
        nodes[index].halves = Some(halves);
        index
    }

    fn bounds_on(&self, spans: &[Range<usize>; 2]) -> Bounds {
        let [rows, columns] = [0, 1].map(|k| spans[k].start - self.knots[k].degree..spans[k].end);
        let row = |row: usize| &self.net.points[row * self.knots[1].count()..][columns.clone()];
        Bounds::around(rows.flat_map(row).map(|&point| Bounds { min: point, max: point }))
    }

    fn flatten(&self, point: Point) -> Point {
        point.coords.component_mul(&self.axes).into()
    }

    fn reach(&self, target: Point, bounds: &Bounds) -> f64 {
        distance_to_box(self.flatten(target), self.flatten(bounds.min), self.flatten(bounds.max))
    }

    /// The round-off of a distance from `target`.
    fn noise(&self, target: Point) -> f64 {
        let Bounds { min, max } = self.tree()[0].bounds;
        let size = [min, max, target].map(|point| self.flatten(point).coords.amax());
        16.0 * f64::EPSILON * size.into_iter().fold(0.0, f64::max)
    }

    /// The point that `target` lies on but for round-off, if there is one.
    pub fn through(&self, target: Point) -> Option<Point> {
        let noise = self.noise(target);
        let is_in_box = self.reach(target, &self.tree()[0].bounds) <= noise;
        let near = is_in_box.then(|| self.closest(target))?;
        (near.distance <= 4.0 * noise).then_some(near.point)
    }

    pub fn closest(&self, target: Point) -> Closest<[f64; 2]> {
        let (tree, noise) = (self.tree(), self.noise(target));
        let start = self.knots.map(|knots| knots.domain()[0]);
        let mut best =
            Closest { point: self.net.points[0], parameter: start, distance: f64::INFINITY };
        let (mut queue, mut halvings) = (BinaryHeap::from([Queued(0.0, Part::Node(0))]), 0_usize);
        while let Some(Queued(bound, part)) = queue.pop() {
            if bound >= best.distance * (1.0 - GAIN) - noise {
                break;
            }
            let patches = match part {
                Part::Node(index) => {
                    self.open(&tree[index], target, &mut queue);
                    continue;
                }
                Part::Span(span) => {
                    halvings += HALVINGS;
                    [Some(self.patch(span, target)), None]
                }
                Part::Patch(..) if halvings == 0 => continue,
                Part::Patch(patch, k) => {
                    halvings -= 1;
                    crate::cancel::checkpoint();
                    patch.halves(k).map_or([None, None], |halves| halves.map(Some))
                }
            };
            for patch in patches.into_iter().flatten() {
                let (distance, at) = patch.nearest_corner();
                if distance < best.distance {
                    let found = self.descend(target, at);
                    best = if found.distance < best.distance { found } else { best };
                }
                let (bound, k) = patch.bound();
                queue.push(Queued(bound, Part::Patch(patch, k)));
            }
        }
        best
    }

    /// Queues the halves of a node, or the spans of a leaf.
    fn open(&self, node: &Node, target: Point, queue: &mut BinaryHeap<Queued>) {
        if let Some(halves) = node.halves {
            let reach = |half: usize| self.reach(target, &self.tree()[half].bounds);
            return queue.extend(halves.map(|half| Queued(reach(half), Part::Node(half))));
        }
        let filled = |k: usize| {
            let knots = &self.knots[k].values;
            node.spans[k].clone().filter(move |&span| knots[span] < knots[span + 1])
        };
        for [i, j] in filled(0).flat_map(|i| filled(1).map(move |j| [i, j])) {
            let reach = self.reach(target, &self.bounds_on(&[i..i + 1, j..j + 1]));
            queue.push(Queued(reach, Part::Span([i, j])));
        }
    }

    fn patch(&self, span: [usize; 2], target: Point) -> Bezier {
        let ranges = [0, 1].map(|k| [0, 1].map(|end| self.knots[k].values[span[k] + end]));
        let net = self.shape.net_on(ranges);
        let seen = |(index, point): (usize, &Point)| {
            Row::homogeneous((point - target).component_mul(&self.axes), net.weight(index))
        };
        let degree = self.knots.map(|knots| knots.degree);
        Bezier { ranges, degree, net: net.points.iter().enumerate().map(seen).collect() }
    }

    /// Newton's method on the squared distance, from `at` to a point that is no farther.
    pub fn descend(&self, target: Point, mut at: [f64; 2]) -> Closest<[f64; 2]> {
        let distance = |jet: &[[Vector; 3]; 3]| self.flatten(target - jet[0][0]).coords.norm();
        let (mut jet, mut last_move) = (self.shape.jet(at), f64::INFINITY);
        for _ in 0..24 {
            let step = self.newton_step(target, at, &jet);
            let tried = [1.0, 0.25, 0.0625].into_iter().find_map(|share| {
                let next = [0, 1].map(|k| self.knots[k].clamp(at[k] + share * step[k]));
                let there = self.shape.jet(next);
                let moved = (there[0][0] - jet[0][0]).norm();
                // At its least the distance is flat to half the digits, while the steps still
                // find the other half. So a step that keeps shrinking may cost round-off.
                let round_off = 4.0 * f64::EPSILON * (distance(&jet) + jet[0][0].amax());
                let slack = if moved < last_move / 2.0 { round_off } else { 0.0 };
                (next != at && distance(&there) < distance(&jet) + slack)
                    .then_some((next, there, moved))
            });
            let Some(better) = tried else { break };
            (at, jet, last_move) = better;
        }
        Closest { point: jet[0][0].into(), parameter: at, distance: distance(&jet) }
    }

    /// The step to the least of the distance's quadratic model. A parameter that is at an end of
    /// its domain, and pulled outwards, stays there.
    fn newton_step(&self, target: Point, at: [f64; 2], jet: &[[Vector; 3]; 3]) -> [f64; 2] {
        let offset = (jet[0][0] - target.coords).component_mul(&self.axes);
        let [du, dv] = [jet[1][0], jet[0][1]].map(|tangent| tangent.component_mul(&self.axes));
        let slope = [du.dot(&offset), dv.dot(&offset)];
        let plain = [du.dot(&du), dv.dot(&dv), du.dot(&dv)];
        let curved = [jet[2][0], jet[0][2], jet[1][1]].map(|second| second.dot(&offset));
        let is_free = [0, 1].map(|k| {
            let [low, high] = self.knots[k].domain();
            plain[k] > 0.0 && !(at[k] <= low && slope[k] > 0.0 || at[k] >= high && slope[k] < 0.0)
        });
        let solve = |[uu, vv, uv]: [f64; 3]| {
            let [uu, vv] = [(uu, 0), (vv, 1)].map(|(own, k)| if is_free[k] { own } else { 1.0 });
            let uv = if is_free == [true; 2] { uv } else { 0.0 };
            let [a, b] = [0, 1].map(|k| if is_free[k] { slope[k] } else { 0.0 });
            let determinant = uu * vv - uv * uv;
            let step = [(uv * b - vv * a) / determinant, (uv * a - uu * b) / determinant];
            (uu > 0.0 && determinant > 0.0 && (step[0] + step[1]).is_finite()).then_some(step)
        };
        // Where the model has no least point, that of the tangent plane serves.
        solve([0, 1, 2].map(|k| plain[k] + curved[k])).or_else(|| solve(plain)).unwrap_or([0.0; 2])
    }
}
