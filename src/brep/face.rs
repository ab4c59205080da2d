//! A face, and its loops in the parameters of its surface.

use super::Plane;
use crate::data::{Bounds, Point, Vector};
use crate::nurbs::{Curve, Direction, Knots, Surface};
use std::sync::Arc;

/// The use of an edge by a face.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trim {
    pub edge: usize,
    pub reversed: bool,
    /// The edge as points (u, v, 0). It has the edge's own domain and direction, reversed or not.
    pub pcurve: Curve,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Face {
    pub surface: Arc<Surface>,
    /// Whether outside is against the surface's own normal.
    pub flipped: bool,
    /// Whether the surface is a parallelogram that the loops trim.
    pub flat: bool,
    /// The outer loop first. Seen from outside, the face is to the left of each.
    pub loops: Vec<Vec<Trim>>,
}

/// The side of a surface on which `direction` stays at its start (`end` 0) or its end (1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Side {
    pub direction: Direction,
    pub end: usize,
}

/// A stretch of a loop in parameter space, in the loop's direction.
pub(crate) struct Leg<'a> {
    pub pcurve: Curve,
    /// None along a pole.
    pub trim: Option<&'a Trim>,
}

impl Side {
    /// The four sides, anticlockwise from the start of both parameters.
    pub const ALL: [Self; 4] = [
        Self { direction: Direction::V, end: 0 },
        Self { direction: Direction::U, end: 1 },
        Self { direction: Direction::V, end: 1 },
        Self { direction: Direction::U, end: 0 },
    ];

    /// The index of the parameter that is constant on the side.
    pub fn fixed(self) -> usize {
        self.direction as usize
    }

    /// The index of the parameter that runs along the side.
    pub fn running(self) -> usize {
        1 - self.fixed()
    }

    /// Whether an anticlockwise loop runs the side against its parameter.
    pub fn runs_backwards(self) -> bool {
        self.fixed() == self.end
    }

    pub fn curve(self, surface: &Surface) -> Curve {
        surface.side(self.direction, self.end)
    }

    /// The parameters of the point at `t` along the side.
    pub fn at(self, surface: &Surface, t: f64) -> Point {
        let mut at = Point::origin();
        (at[self.fixed()], at[self.running()]) = (surface.domain()[self.fixed()][self.end], t);
        at
    }

    /// The pcurve of an edge on `domain` that runs evenly over `range` of the side.
    pub fn pcurve(self, surface: &Surface, range: [f64; 2], domain: [f64; 2]) -> Curve {
        let ends = range.map(|t| self.at(surface, t)).to_vec();
        Curve::from_parts(Knots::clamped(1, &domain, 1), ends.into())
    }
}

impl Trim {
    /// The pcurve in the direction of the loop.
    pub fn along_loop(&self) -> Curve {
        if self.reversed { self.pcurve.reversed() } else { self.pcurve.clone() }
    }

    /// The parameters at which the loop enters and leaves the trim.
    pub fn ends(&self) -> [Point; 2] {
        let [start, end] = self.pcurve.ends();
        if self.reversed { [end, start] } else { [start, end] }
    }
}

impl Face {
    /// The plane of a flat face, with its normal outwards.
    pub fn plane(&self) -> Plane {
        let corners = self.surface.control_points();
        let normal = (corners[2] - corners[0]).cross(&(corners[1] - corners[0])).normalize();
        Plane::with_normal(corners[0], if self.flipped { -normal } else { normal })
    }

    pub fn flip(&mut self) {
        self.flipped ^= true;
        for trims in &mut self.loops {
            trims.reverse();
            trims.iter_mut().for_each(|trim| trim.reversed ^= true);
        }
    }

    /// A box that holds the face. It leaves out the surface beyond the box of the pcurves.
    pub fn bounds(&self) -> Bounds {
        if self.loops.is_empty() || self.is_whole() {
            return self.surface.bounds();
        }
        let used = Bounds::around(self.trims().map(|trim| trim.pcurve.bounds()));
        let ranges =
            [0, 1].map(|k| [used.min[k], used.max[k]].map(|t| self.surface.knots[k].clamp(t)));
        match ranges.iter().all(|[low, high]| low < high) {
            true => self.surface.between(ranges).bounds(),
            false => self.surface.bounds(),
        }
    }

    pub fn trims(&self) -> impl Iterator<Item = &Trim> {
        self.loops.iter().flatten()
    }

    /// The side that the trim runs along without turning back, if there is one.
    pub fn side_of(&self, trim: &Trim) -> Option<Side> {
        let (domain, points) = (self.surface.domain(), trim.pcurve.control_points());
        Side::ALL.into_iter().find(|side| {
            let along = || points.iter().map(|at| at[side.running()]);
            points.iter().all(|at| at[side.fixed()] == domain[side.fixed()][side.end])
                && (along().is_sorted() || along().rev().is_sorted())
        })
    }

    /// Whether the face is all of a surface that is not flat.
    pub fn is_whole(&self) -> bool {
        !self.flat && self.loops.len() == 1 && self.trims().all(|trim| self.side_of(trim).is_some())
    }

    /// Whether the pcurve follows from the edge alone: the face is flat, or the edge runs evenly
    /// along a whole side, or along a part of one whose parameters it has kept.
    pub fn implies(&self, trim: &Trim) -> bool {
        let is_even = |side: Side| {
            let [low, high] = self.surface.domain()[side.running()];
            let range = trim.pcurve.ends().map(|at| at[side.running()]);
            trim.pcurve.knots.count() == 2
                && [[low, high], [high, low], trim.pcurve.domain()].contains(&range)
        };
        self.flat || self.side_of(trim).is_some_and(is_even)
    }

    /// Each loop as legs that join end to end.
    pub fn legs(&self) -> Vec<Vec<Leg<'_>>> {
        let mut loops = Vec::new();
        for trims in &self.loops {
            let mut legs = Vec::new();
            for (trim, next) in trims.iter().zip(trims.iter().cycle().skip(1)) {
                legs.push(Leg { pcurve: trim.along_loop(), trim: Some(trim) });
                let [from, to] = [trim.ends()[1], next.ends()[0]];
                if !self.flat && from != to {
                    legs.push(Leg { pcurve: Curve::line(from, to), trim: None });
                }
            }
            loops.push(legs);
        }
        loops
    }

    /// For each loop, about the area that it encloses in parameter space: positive if it runs
    /// anticlockwise.
    pub fn loop_areas(&self) -> Vec<f64> {
        let area = |legs: Vec<Leg>| {
            let samples = |leg: &Leg| {
                let parts = (64 / leg.pcurve.knots.count()).max(4);
                leg.pcurve.points_at(&leg.pcurve.knots.subdivided(|_| parts).breaks())
            };
            let points: Vec<Point> = legs.iter().flat_map(samples).collect();
            let swept = |pair: &[Point]| (pair[0] - points[0]).cross(&(pair[1] - points[0])).z;
            points.windows(2).map(swept).sum::<f64>() / 2.0
        };
        self.legs().into_iter().map(area).collect()
    }

    /// The same face on its surface with u and v exchanged, which reverses the surface's normal.
    pub fn transposed(&self) -> Self {
        let mut face = Self {
            surface: Arc::new(transposed(&self.surface)),
            flipped: !self.flipped,
            ..self.clone()
        };
        for trim in face.loops.iter_mut().flatten() {
            trim.pcurve.net.points.iter_mut().for_each(|at| at.coords = at.coords.yxz());
        }
        face
    }
}

/// The surface with u and v exchanged. It faces the same way, so it is flipped if it was not.
pub(crate) fn transposed(surface: &Surface) -> Surface {
    let ([rows, columns], mut other) = (surface.size(), surface.clone());
    other.net = surface.net.select((0..rows * columns).map(|at| at % rows * columns + at / rows));
    other.knots.reverse();
    other.closed.reverse();
    other.parameters.reverse();
    other.flipped ^= true;
    other
}

/// The pcurve of a curve on a parallelogram.
pub(super) fn flattened(parallelogram: &Surface, curve: &Curve) -> Curve {
    let (corners, [us, vs]) = (parallelogram.control_points(), parallelogram.domain());
    let (across, along) = (corners[2] - corners[0], corners[1] - corners[0]);
    let normal: Vector = across.cross(&along);
    // The dual basis measures shares of the two sides, whatever their angle.
    let duals = [along.cross(&normal), normal.cross(&across)].map(|at| at / normal.norm_squared());
    curve.clone().moved(|point| {
        let [s, t] = duals.map(|dual| dual.dot(&(point - corners[0])));
        Point::new(us[0] + s * (us[1] - us[0]), vs[0] + t * (vs[1] - vs[0]), 0.0)
    })
}
