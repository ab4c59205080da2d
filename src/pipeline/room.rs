//! The memory that each stage will need, so that a job too large is refused and not killed.

use super::input::Data;
use super::recipe::Recipe;
use super::values::MethodName;
use crate::error::{Error, Result};
use crate::fit::Region;
use crate::memory;
use crate::model::Model;
use crate::write::Format;

impl Recipe {
    /// Refuses data that there is no room to fit by this scheme.
    pub(super) fn check_room(&self, data: &Data, method: MethodName) -> Result<()> {
        let [curve, surface] = self.bytes_a_point(method);
        let needed: f64 = match data {
            Data::None => 0.0,
            Data::Points(points) => curve * points.points().len() as f64,
            Data::Grids(grids) => {
                grids.iter().map(|grid| surface * grid.points().len() as f64).sum()
            }
            Data::Sections(sections) => {
                // Every section gets at least as many control points as the longest.
                let longest = sections.iter().map(|section| section.points().len()).max();
                (2.0 * surface).max(LOFT_BYTES)
                    * sections.len() as f64
                    * longest.unwrap_or(0) as f64
            }
        };
        memory::check(needed, "fitting the points", "thin them, or fit them in parts")
            .map_err(|error| Error::from(error).about(self.input[0].name()))
    }

    /// Refuses a model that there is no room to close into solids. Its faces are copies of parts of
    /// its surfaces; the mesh that checks them has a check of its own.
    pub(super) fn check_room_to_close(model: &Model) -> Result<()> {
        let points: usize =
            model.surfaces.iter().map(|surface| surface.control_points().len()).sum();
        Ok(memory::check(100.0 * points as f64, "making the solid", "thin the points")?)
    }

    /// Refuses outputs that there is no room to write. Text is laid out in batches of limited size,
    /// but a drawing holds every span at once.
    pub(super) fn check_room_to_write(&self, model: &Model) -> Result<()> {
        let curves = model.curves.iter().map(|curve| curve.control_points().len());
        let sources = model.solids.iter().filter_map(|solid| solid.surface());
        let surfaces = sources.chain(&model.surfaces).map(|surface| surface.control_points().len());
        let points = curves.chain(surfaces).sum::<usize>() as f64;
        let needed = self.output.iter().map(|path| match Format::of(path) {
            Ok(Format::Svg) => 300.0 * points,
            _ => (80.0 * points).min(100e6),
        });
        Ok(memory::check(needed.fold(0.0, f64::max), "writing the files", "thin the points")?)
    }

    /// The peak memory of a scheme on a curve and on a grid, beyond that of its input. These are
    /// the figures of docs/performance.md with a fifth added, and scaled by the order of the scheme.
    fn bytes_a_point(&self, method: MethodName) -> [f64; 2] {
        match method {
            MethodName::Cubic => [50.0, 45.0],
            MethodName::Quadratic => [140.0, 45.0],
            MethodName::Quartic => [100.0, 130.0],
            MethodName::Interprox if self.region == Some(Region::Ball) => [400.0, 300.0],
            MethodName::Interprox => [130.0, 300.0],
            MethodName::Subspline => {
                let order = self.order.unwrap_or(3) as f64;
                [42.0 * order, 30.0 * order * order]
            }
            MethodName::Trig | MethodName::TrigBlend => {
                let order = self.blend_order.unwrap_or(2) as f64 / 2.0;
                [350.0 * order, 650.0 * order * order]
            }
        }
    }
}

/// The same for a loft, whose sections are refitted on shared knots.
const LOFT_BYTES: f64 = 700.0;
