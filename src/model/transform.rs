//! Scaling and moving a whole model.

use super::{Closing, Model, Shell};
use crate::data::{Point, Vector};
use crate::nurbs::Surface;
use std::sync::Arc;

impl Model {
    /// Multiplies each axis by its factor, none of them zero, and then adds `offset`.
    pub(crate) fn transform(&mut self, factors: Vector, offset: Vector) {
        let place = |points: &mut [Point]| {
            points.iter_mut().for_each(|at| at.coords = at.coords.component_mul(&factors) + offset)
        };
        let mirrors = factors.product() < 0.0;
        let place_surface = |surface: &mut Surface| {
            place(&mut surface.net.points);
            surface.flipped ^= mirrors;
        };
        let place_shell = |shell: &mut Shell| {
            place(&mut shell.vertices);
            shell.edges.iter_mut().for_each(|edge| place(&mut edge.curve.net.points));
            for face in &mut shell.faces {
                place_surface(Arc::make_mut(&mut face.surface));
                if mirrors {
                    face.flip();
                }
            }
        };
        self.curves.iter_mut().for_each(|curve| place(&mut curve.net.points));
        self.surfaces.iter_mut().for_each(place_surface);
        self.shells.iter_mut().for_each(place_shell);
        let sizes = factors.abs();
        for solid in &mut self.solids {
            place_shell(&mut solid.shell);
            solid.bound *= sizes.max();
            // The recipe is kept only where it would still give this solid.
            solid.source = solid.source.take().and_then(|(mut surface, closing)| {
                place_surface(Arc::make_mut(&mut surface));
                match closing {
                    Closing::Cap => Some((surface, closing)),
                    Closing::Base(floor) => (factors.z > 0.0)
                        .then_some((surface, Closing::Base(floor * factors.z + offset.z))),
                    Closing::Thicken(wall) => (sizes.min() == sizes.max())
                        .then_some((surface, Closing::Thicken(wall * sizes.x))),
                }
            });
        }
    }
}
