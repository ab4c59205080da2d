//! A model as triangles and lines, with room left for the rounding of the mesh formats.

use super::{Format, Written};
use crate::data::{Note, Point, brief};
use crate::mesh::{self, Mesh, MeshError};
use crate::model::Model;

#[derive(Default)]
pub(super) struct Tessellation {
    pub mesh: Mesh,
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

        let mut own = Self { tolerance, roundings, ..Self::default() };
        let limit = options.max_triangles;
        let mut add = |make: &dyn Fn(&mesh::Options) -> Result<Mesh, MeshError>| {
            own.mesh.append(make(&options)?);
            options.max_triangles = limit.saturating_sub(own.mesh.triangles.len());
            Ok::<(), MeshError>(())
        };
        model
            .surfaces
            .iter()
            .try_for_each(|surface| add(&|options| mesh::surface(surface, options)))?;
        let mut shells = model.solids.iter().map(|solid| &solid.shell).chain(&model.shells);
        shells.try_for_each(|shell| add(&|options| mesh::shell(shell, options)))?;
        for curve in model.curves.iter().filter(|_| with_lines) {
            let mut points = mesh::polyline(curve, &options)?;
            points.truncate(points.len() - usize::from(curve.is_closed()));
            own.lines.push((points, curve.is_closed()));
            own.line_bound = tolerance - room;
        }
        Ok(own)
    }

    pub fn summary(&self, formats: &[Format], model: &Model) -> Written {
        let mut notes = Vec::new();
        let [single, decimals] = self
            .roundings
            .map(|rounding| (rounding > self.tolerance / 2.0).then(|| brief(rounding)));
        let tolerance = brief(self.tolerance);
        if let Some(rounding) = single.filter(|_| formats.contains(&Format::Stl)) {
            notes.push(Note::warning(format!("STL's single precision may move a vertex by {rounding}, against a mesh tolerance of {tolerance}; --recenter brings the model to the origin, where it is finest")));
        }
        if let Some(rounding) = decimals.filter(|_| formats.contains(&Format::Obj)) {
            notes.push(Note::warning(format!("OBJ's six decimals may move a vertex by {rounding}, against a mesh tolerance of {tolerance}; enlarge the model with --scale")));
        }
        let open = model.surfaces.iter().find(|surface| !surface.is_watertight());
        if let Some(open) =
            open.filter(|_| formats.contains(&Format::Stl) || formats.contains(&Format::ThreeMf))
        {
            let options = match open.is_closed() {
                [false, false] => "--base Z or --thicken T (or --cap, for open sections)",
                _ => "--cap or --thicken T",
            };
            notes.push(Note::warning(format!(
                "the mesh is an open sheet, which will not print; close it with {options}"
            )));
        }
        let segments =
            self.lines.iter().map(|(points, closed)| points.len() - usize::from(!closed)).sum();
        Written {
            triangles: model.has_faces().then_some(self.mesh.triangles.len()),
            segments: (!self.lines.is_empty()).then_some(segments),
            mesh_bound: Some(self.mesh.bound.max(self.line_bound)),
            notes,
        }
    }
}
