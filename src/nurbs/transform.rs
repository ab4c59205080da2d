//! Curves and surfaces under an affine map, which moves their control points and nothing else.

use super::{Curve, Surface};
use crate::data::{DataError, Transform};

impl Curve {
    /// The curve under an affine map, exactly, with the same parameters.
    pub fn transformed(&self, transform: impl Into<Transform>) -> Result<Self, DataError> {
        let transform = transform.into();
        transform.check(&self.bounds())?;
        Ok(self.clone().moved(|point| transform.apply(point)))
    }
}

impl Surface {
    /// The surface under an affine map, exactly, with the same parameters. The side that faced
    /// outwards still does, in a mirror too.
    pub fn transformed(&self, transform: impl Into<Transform>) -> Result<Self, DataError> {
        let (transform, mut surface) = (transform.into(), self.clone());
        transform.check(&self.bounds())?;
        surface.transform(&transform);
        Ok(surface)
    }

    /// As [`Self::transformed`], in place, for a map that has been checked.
    pub(crate) fn transform(&mut self, transform: &Transform) {
        self.net.points.iter_mut().for_each(|point| *point = transform.apply(*point));
        self.flipped ^= transform.mirrors();
    }
}
