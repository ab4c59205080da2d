//! Surfaces.
use super::{Regions, Smoothed};
use crate::fit::{FitError, task::SurfaceTask};
use crate::nurbs::Surface;
pub(super) fn fit(_: &SurfaceTask, _: &Regions) -> Result<Smoothed<Surface>, FitError> {
    Err(FitError::NotApplicable { option: "method interprox", to: "a surface" })
}
