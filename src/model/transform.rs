//! Solids and whole models under an affine map.

use super::{Model, Solid};
use crate::data::{DataError, Transform};

impl Model {
    /// The model under an affine map, exactly. Solids still face outwards, in a mirror too.
    pub fn transformed(&self, transform: impl Into<Transform>) -> Result<Self, DataError> {
        self.clone().placed(&transform.into())
    }

    /// As [`Self::transformed`], without a copy.
    pub(crate) fn placed(mut self, transform: &Transform) -> Result<Self, DataError> {
        transform.check(&self.bounds())?;
        let points = self.curves.iter_mut().flat_map(|curve| &mut curve.net.points);
        points.for_each(|point| *point = transform.apply(*point));
        self.surfaces.iter_mut().for_each(|surface| surface.transform(transform));
        self.shells.iter_mut().for_each(|shell| shell.place(transform));
        self.solids.iter_mut().for_each(|solid| solid.place(transform));
        Ok(self)
    }
}

impl Solid {
    /// The solid under an affine map, exactly. It still faces outwards, in a mirror too.
    pub fn transformed(&self, transform: impl Into<Transform>) -> Result<Self, DataError> {
        let model = Model { solids: vec![self.clone()], ..Model::default() };
        Ok(model.placed(&transform.into())?.solids.remove(0))
    }
}
