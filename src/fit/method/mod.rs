//! The list of schemes.

mod checked;
mod scheme;

pub(super) use scheme::{Profile, Scheme};

use super::cubic::Cubic;
use super::{Interprox, Quadratic, Quartic, Subspline, Trig, TrigBlend};
use checked::Checked;

/// A spline scheme with its settings. Each settings type converts into this.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The C² cubic spline. Two points give a line, and three with not-a-knot ends a parabola.
    #[default]
    Cubic,
    /// C¹ quadratics with knots between the points.
    Quadratic(Quadratic),
    /// Blended local interpolants.
    Subspline(Subspline),
    /// C² quartics with tension.
    Quartic(Quartic),
    /// The smoothest cubic through tolerance regions.
    Interprox(Interprox),
    /// The trigonometric B-spline, which takes the points as control points.
    Trig(Trig),
    /// The interpolating trigonometric blend.
    TrigBlend(TrigBlend),
}

macro_rules! schemes {
    ($($name:ident),*) => {
        $(impl From<$name> for Method {
            fn from(settings: $name) -> Self {
                Self::$name(settings)
            }
        })*

        impl Method {
            pub(super) fn scheme(&self) -> Checked<'_> {
                Checked(match self {
                    Self::Cubic => &Cubic,
                    $(Self::$name(settings) => settings,)*
                })
            }
        }
    };
}
schemes!(Quadratic, Subspline, Quartic, Interprox, Trig, TrigBlend);

impl Method {
    /// The name that `method` takes.
    pub fn name(&self) -> &'static str {
        self.scheme().profile().name
    }

    /// Whether the scheme meets its points, and does not just pass near them.
    pub(crate) fn interpolates(&self) -> bool {
        self.scheme().profile().interpolates
    }
}
