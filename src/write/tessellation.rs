//! A model as triangles and lines, with room left for the rounding of the mesh formats.

use super::{Format, Written};
use crate::data::{Note, Point, brief};
use crate::mesh::{self, Mesh, MeshError};
use crate::model::{Model, Part, Shape, mesh_parts};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Tessellation {
    pub mesh: Mesh,
    /// For each part, the numbers of positions and of triangles up to its end.
    ends: Vec<[usize; 2]>,
    /// Each polyline, and whether it closes on its first point, which it does not repeat.
    pub lines: Vec<(Vec<Point>, bool)>,
    tolerance: f64,
    /// How far STL's single precision, and OBJ's six decimals, may move a vertex.
    roundings: [f64; 2],
    line_bound: f64,
}

impl Tessellation {
    pub fn new(
        model: &Model,
        parts: &[Part],
        options: &mesh::Options,
        with_lines: bool,
    ) -> Result<Self, MeshError> {
        let bounds = model.bounds();
        let tolerance = options.tolerance_for(&bounds)?;
        let farthest = bounds.min.coords.abs().sup(&bounds.max.coords.abs()).norm();
        let roundings = [farthest * f64::from(f32::EPSILON) / 2.0, 0.5e-6 * 3.0_f64.sqrt()];
        // Every format gets the same mesh, so room is left for each rounding that fits.
        let room = roundings
            .into_iter()
            .filter(|&rounding| rounding <= tolerance / 2.0)
            .fold(0.0, f64::max);
        let mut options = mesh::Options { tolerance: Some(tolerance - room), ..*options };
        let (mesh, ends) = mesh_parts(parts, &options)?;
        options.max_triangles = options.max_triangles.saturating_sub(mesh.triangles.len());
        let mut own = Self { mesh, ends, tolerance, roundings, ..Self::default() };
        for curve in model.curves.iter().filter(|_| with_lines) {
            let mut points = mesh::polyline(curve, &options)?;
            points.truncate(points.len() - usize::from(curve.is_closed()));
            own.lines.push((points, curve.is_closed()));
            own.line_bound = tolerance - room;
        }
        Ok(own)
    }

    /// The positions and the triangles of each part.
    pub fn ranges(&self) -> impl Iterator<Item = [Range<usize>; 2]> {
        let starts = std::iter::once(&[0; 2]).chain(&self.ends);
        starts.zip(&self.ends).map(|(start, end)| [0, 1].map(|k| start[k]..end[k]))
    }

    /// The bound for a file in which a vertex has moved by `rounding`.
    pub fn bound(&self, rounding: f64) -> f64 {
        self.mesh.bound.max(self.line_bound) + rounding
    }

    /// Its bound leaves out the rounding of STL, which is measured as that is written.
    pub fn summary(&self, formats: &[Format], parts: &[Part]) -> Written {
        let mut notes = Vec::new();
        let [single, decimals] = self
            .roundings
            .map(|rounding| (rounding > self.tolerance / 2.0).then(|| brief(rounding)));
        let tolerance = brief(self.tolerance);
        if let Some(rounding) = single.filter(|_| formats.contains(&Format::Stl)) {
            notes.push(Note::warning(format!("STL's single precision may move a vertex by {rounding}, against a mesh tolerance of {tolerance}; `recenter` brings the model to the origin, where it is finest")));
        }
        if let Some(rounding) = decimals.filter(|_| formats.contains(&Format::Obj)) {
            notes.push(Note::warning(format!("OBJ's six decimals may move a vertex by {rounding}, against a mesh tolerance of {tolerance}; enlarge the model with `scale`")));
        }
        let is_printed = formats.contains(&Format::Stl) || formats.contains(&Format::ThreeMf);
        if let Some(open) = parts.iter().find(|part| is_printed && !part.shape.is_closed()) {
            let options = match open.shape {
                Shape::Surface(surface) if surface.is_closed() == [false; 2] => {
                    "`base` or `thicken` (or `cap`, for open sections)"
                }
                _ => "`cap` or `thicken`",
            };
            notes.push(Note::warning(format!(
                "the mesh is an open sheet, which will not print; close it with {options}"
            )));
        }
        let segments =
            self.lines.iter().map(|(points, closed)| points.len() - usize::from(!closed)).sum();
        Written {
            triangles: (!parts.is_empty()).then_some(self.mesh.triangles.len()),
            segments: (!self.lines.is_empty()).then_some(segments),
            mesh_bound: Some(self.bound(if formats.contains(&Format::Obj) {
                self.roundings[1]
            } else {
                0.0
            })),
            notes,
        }
    }
}
