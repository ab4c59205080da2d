//! Meshes a trimmed face in the plane of its parameters.
//!
//! 1. Each pcurve is halved until its pieces are near their chords. These chords are the *outline*.
//!    How far the true boundary may be from it, in space, is the outline's *stray*.
//! 2. The inside of the outline is triangulated, with the parameters stretched so that the surface
//!    bends about equally in both.
//! 3. A triangle whose bound (see `gauge`) and the stray add up to more than the tolerance gets a
//!    new vertex on its longest inner side, until there is no such triangle.
//!
//! The outline is never changed after step 1, so the neighbouring faces share it.

use super::gauge::Gauge;
use super::region::{Region, Tangle};
use super::stations::{Corner, Stations};
use super::{Mesh, MeshError, Options};
use crate::brep::{Face, Trim};
use crate::data::{Bounds, Point, Vector};
use crate::nurbs::Curve;
use std::collections::HashMap;

/// The share of the tolerance for the stray, and also for the sag of the outline. Vertices that a
/// neighbour adds can double the stray, and the sag must still fit in what is left.
const OUTLINE_SHARE: f64 = 0.25;

/// Each round shortens the triangles that fail, so far fewer than these reach any tolerance.
const ROUNDS: usize = 200;

pub(super) struct Trimmed<'a> {
    face: &'a Face,
    gauge: Gauge<'a>,
    tolerance: f64,
    /// The factors by which the parameters are stretched.
    stretch: [f64; 2],
}

impl<'a> Trimmed<'a> {
    /// `size` is that of the whole model.
    pub fn new(face: &'a Face, tolerance: f64, size: f64) -> Self {
        let gauge = Gauge::new(&face.surface, size);
        let mut stretch = [0.0; 2];
        for trim in face.trims() {
            let [start, end] = trim.pcurve.domain();
            for step in 0..16 {
                let at = trim.pcurve.point(start + (end - start) * (f64::from(step) + 0.5) / 16.0);
                let spot = Bounds { min: at, max: at };
                let ([uu, uv, vv], speeds) = (gauge.bending(&spot), gauge.speeds(&spot));
                // Where the surface is straight, its speed keeps the triangles from growing endless.
                for (k, bending) in [uu + uv, vv + uv].into_iter().enumerate() {
                    stretch[k] += (bending / size).sqrt() + 0.1 * speeds[k] / size;
                }
            }
        }
        Self {
            face,
            gauge,
            tolerance,
            stretch: stretch.map(|factor: f64| factor.max(f64::MIN_POSITIVE)),
        }
    }

    /// The place in the triangulation, which shows the face from outside.
    pub fn stretched(&self, at: Point) -> [f64; 2] {
        [at.x * self.stretch[0], if self.face.flipped { -at.y } else { at.y } * self.stretch[1]]
    }

    /// How far a piece of a pcurve may be, on the surface, from a chord.
    fn stray(&self, piece: &Curve, chord: [Point; 2]) -> f64 {
        let [across, along] = self.gauge.speeds(&piece.bounds().union(&Bounds::of(&chord)));
        let scaled = |at: &Point| (at - chord[0]).component_mul(&Vector::new(across, along, 0.0));
        let line = scaled(&chord[1]);
        let offsets = piece.control_points().iter().map(scaled).map(|offset| {
            let share = offset.dot(&line) / line.norm_squared().max(f64::MIN_POSITIVE);
            (offset - line * share.clamp(0.0, 1.0)).abs().sum()
        });
        offsets.fold(0.0, f64::max)
    }

    /// The parameters at which the outline needs a vertex on a pcurve, but for its start.
    pub fn divide(&self, pcurve: &Curve, options: &Options) -> Result<Vec<f64>, MeshError> {
        let (mut pending, mut ends) = (vec![pcurve.clone()], Vec::new());
        let allowed = OUTLINE_SHARE * self.tolerance;
        while let Some(piece) = pending.pop() {
            let ([start, end], own) = (piece.domain(), piece.bounds());
            // The triangle on the chord reaches a little beyond the piece.
            let reach = (own.size().x * self.stretch[0]).max(own.size().y * self.stretch[1]) / 8.0;
            let room = Vector::new(reach / self.stretch[0], reach / self.stretch[1], 0.0);
            let around = Bounds { min: own.min - room, max: own.max + room };
            let middle = f64::midpoint(start, end);
            let is_fine = self.gauge.sag(&around)(around.size()) <= 1.5 * allowed
                && self.stray(&piece, piece.ends()) <= allowed;
            if is_fine || middle <= start || middle >= end {
                ends.push(end);
                if ends.len().is_power_of_two() {
                    options.admit(ends.len() as f64, self.tolerance, 0.5)?;
                }
            } else {
                pending.extend([[middle, end], [start, middle]].map(|half| piece.between(half)));
            }
        }
        Ok(ends)
    }

    /// The vertices of each loop. Those along a pole have one position, and no edge.
    pub fn outline(
        &self,
        stations: &Stations,
        options: &Options,
    ) -> Result<Vec<Vec<Corner>>, MeshError> {
        let mut loops = Vec::new();
        for legs in self.face.legs() {
            let (mut corners, mut position) = (Vec::new(), 0);
            for leg in legs {
                if let Some(trim) = leg.trim {
                    corners.extend(stations.corners(trim));
                    position = stations.last_position(trim);
                } else {
                    let shares = self.divide(&leg.pcurve, options)?;
                    let starts = std::iter::once(0.0).chain(shares).filter(|&share| share < 1.0);
                    let [from, to] = leg.pcurve.ends();
                    let at = starts.map(|share| from + (to - from) * share);
                    corners.extend(at.map(|at| Corner { at, position, segment: None }));
                }
            }
            loops.push(corners);
        }
        Ok(loops)
    }

    fn stray_of_outline(&self, stations: &Stations) -> f64 {
        let of_trim = |trim: &'a Trim| {
            stations.ranges(trim.edge).map(move |range| {
                let piece = trim.pcurve.between(range);
                self.stray(&piece, piece.ends())
            })
        };
        self.face.trims().flat_map(of_trim).fold(0.0, f64::max)
    }

    /// Refines the triangulation of the outline's `corners`, and adds it to the mesh.
    pub fn fill(
        &self,
        (mut region, corners): (Region, Vec<Corner>),
        stations: &Stations,
        options: &Options,
        site: Option<u32>,
        mesh: &mut Mesh,
    ) -> Result<(), MeshError> {
        let stray = self.stray_of_outline(stations);
        let mut sites: Vec<Point> = corners.iter().map(|corner| corner.at).collect();
        let mut positions: Vec<u32> = corners.iter().map(|corner| corner.position).collect();
        let lift = |at: Point| self.face.surface.point(at.x, at.y);
        let has_pole = corners.iter().any(|corner| corner.segment.is_none());
        let mut near = sites[0];
        for round in 0..ROUNDS {
            crate::cancel::checkpoint();
            let mut triangles = region
                .triangles()
                .map_err(|Tangle { near, .. }| MeshError::Outline { near: lift(sites[near]) })?;
            let (mut halved, mut bound, mut needed) = (Vec::new(), 0.0_f64, 0.0);
            for &triangle @ [a, b, c] in &triangles {
                let within = Bounds::of(&triangle.map(|at| sites[at]));
                let sag_of = self.gauge.sag(&within);
                let sag = sag_of(within.size());
                bound = bound.max(stray + sag);
                needed += (sag / self.tolerance).clamp(1.0, 4.0);
                let inner =
                    [[a, b], [b, c], [c, a]].into_iter().filter(|&side| !region.is_segment(side));
                if stray + sag > self.tolerance {
                    let length = |[from, to]: &[usize; 2]| sag_of(sites[*to] - sites[*from]);
                    halved.extend(inner.max_by(|a, b| length(a).total_cmp(&length(b))));
                } else {
                    // The next face might join the same two vertices of the outline.
                    halved.extend(inner.filter(|side| side.iter().all(|&at| at < corners.len())));
                }
            }
            options.admit((mesh.triangles.len() as f64) + needed, self.tolerance, 1.0)?;
            let is_sound = |triangle: &[usize; 3]| {
                let [p, q, r] = triangle.map(|at| positions[at]);
                p != q && q != r && r != p
            };
            triangles.retain(is_sound);
            if has_pole {
                halved.extend(
                    doubled_sides(&triangles, &positions).filter(|&side| !region.is_segment(side)),
                );
            }
            if halved.is_empty() && bound <= self.tolerance {
                mesh.bound = mesh.bound.max(bound);
                self.emit(&triangles, &sites, positions, site, mesh);
                return Ok(());
            }
            halved.iter_mut().for_each(|side| side.sort_unstable());
            halved.sort_unstable();
            halved.dedup();
            let mut middles: Vec<Point> =
                halved.iter().map(|&[a, b]| nalgebra::center(&sites[a], &sites[b])).collect();
            // A lone triangle has no inner side.
            if middles.is_empty() && round == 0 {
                middles.push(Point::from(
                    sites.iter().map(|at| at.coords).sum::<Vector>() / sites.len() as f64,
                ));
            }
            let count = sites.len();
            for at in middles {
                near = at;
                if region.insert(self.stretched(at)) {
                    sites.push(at);
                    positions.push(mesh.positions.len() as u32);
                    mesh.positions.push(lift(at));
                }
            }
            if sites.len() == count {
                break;
            }
        }
        Err(MeshError::Outline { near: lift(near) })
    }

    fn emit(
        &self,
        triangles: &[[usize; 3]],
        sites: &[Point],
        positions: Vec<u32>,
        site: Option<u32>,
        mesh: &mut Mesh,
    ) {
        let (first, flipped) = (mesh.normals.len(), self.face.flipped);
        mesh.triangles
            .extend(triangles.iter().map(|nodes| nodes.map(|node| (first + node) as u32)));
        let normals = sites.iter().map(|at| self.face.surface.normal(at.x, at.y));
        mesh.normals.extend(normals.map(|normal| if flipped { -normal } else { normal }));
        mesh.sites.extend(
            site.into_iter().flat_map(|face| sites.iter().map(move |at| (face, [at.x, at.y]))),
        );
        mesh.node_positions.extend(positions);
    }
}

/// Sides that run between the same two positions as another, which happens beside a pole.
fn doubled_sides(triangles: &[[usize; 3]], positions: &[u32]) -> impl Iterator<Item = [usize; 2]> {
    let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut seen = HashMap::new();
    sides
        .filter_map(move |side| Some([side, seen.insert(side.map(|at| positions[at]), side)?]))
        .flatten()
}
