//! Models, and the ways to shape them: lofts, sweeps and solids.
//!
//! Extrusions, revolutions, lids and walls are exact. Lofts, tubes, offsets and cubic forms are
//! within a tolerance. A [`Solid`] is closed, faces outwards and does not pass through itself.

mod cubics;
mod error;
mod loft;
mod parts;
mod refine;
mod ruled;
mod solid;
mod stored;
mod sweep;
mod transform;
mod tube;

pub(crate) use crate::brep::Shell;
pub use crate::brep::{Closing, Solid};
pub use error::ModelError;
pub(crate) use loft::LARGEST_MISS;
pub use loft::{Across, LoftOptions, Matching, Mirror, loft};
pub(crate) use parts::{Part, Shape, mesh_parts};
pub use stored::StoredError;
pub(crate) use sweep::closed_to_axis;
pub use sweep::{Axis, extrude, revolve};
pub use tube::tube;

use crate::data::{Bounds, Units};
use crate::fit::Fitted;
use crate::nurbs::{Curve, Surface};
use std::borrow::Cow;

/// What a file holds. `Model::from` takes a curve, a surface, a fit of either, or a solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The part's name, in the formats that have one; "loftsman" by default.
    pub name: String,
    /// The unit of all coordinates.
    pub units: Units,
    /// Curves.
    pub curves: Vec<Curve>,
    /// Surfaces that are not part of a solid.
    pub surfaces: Vec<Surface>,
    /// Solids.
    pub solids: Vec<Solid>,
    /// Open shells, which come from truck.
    pub(crate) shells: Vec<Shell>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            name: "loftsman".into(),
            units: Units::default(),
            curves: Vec::new(),
            surfaces: Vec::new(),
            solids: Vec::new(),
            shells: Vec::new(),
        }
    }
}

impl Model {
    /// The box around all control points; for an empty model, the origin.
    pub fn bounds(&self) -> Bounds {
        let shells = self.solids.iter().map(Solid::shell).chain(&self.shells);
        let loose =
            self.curves.iter().map(Curve::bounds).chain(self.surfaces.iter().map(Surface::bounds));
        Bounds::around(loose.chain(shells.map(Shell::bounds)))
    }

    /// Whether there is anything but curves.
    pub(crate) fn has_faces(&self) -> bool {
        !(self.surfaces.is_empty() && self.solids.is_empty() && self.shells.is_empty())
    }
}

impl From<Curve> for Model {
    fn from(curve: Curve) -> Self {
        Self { curves: vec![curve], ..Self::default() }
    }
}

impl From<Surface> for Model {
    fn from(surface: Surface) -> Self {
        Self { surfaces: vec![surface], ..Self::default() }
    }
}

impl From<Solid> for Model {
    fn from(solid: Solid) -> Self {
        let solids = match solid.bodies() {
            bodies if bodies.len() > 1 => bodies.into_iter().map(Cow::into_owned).collect(),
            _ => vec![solid],
        };
        Self { solids, ..Self::default() }
    }
}

impl<T: Into<Model>> From<Fitted<T>> for Model {
    fn from(fitted: Fitted<T>) -> Self {
        fitted.shape.into()
    }
}

/// A shape that stands for another, and a bound on the distance between them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation<T> {
    /// The shape.
    pub shape: T,
    /// The bound, which is at most the tolerance that was asked for.
    pub bound: f64,
}
