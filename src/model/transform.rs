//! Scaling and moving a whole model.

use super::Model;
use crate::data::{Transform, Vector};

impl Model {
    /// Multiplies each axis by its factor, none of them zero, and then adds `offset`.
    pub(crate) fn transform(&mut self, factors: Vector, offset: Vector) {
        let transform = Transform::scaling(factors).then(Transform::translation(offset));
        let points = self.curves.iter_mut().flat_map(|curve| &mut curve.net.points);
        points.for_each(|point| *point = transform.apply(*point));
        self.surfaces.iter_mut().for_each(|surface| surface.transform(&transform));
        self.shells.iter_mut().for_each(|shell| shell.transform(factors, offset));
        self.solids.iter_mut().for_each(|solid| solid.transform(factors, offset));
    }
}
