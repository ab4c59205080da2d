//! The list of schemes, and what each must provide.

use super::cubic::Cubic;
use super::task::{CurveTask, SurfaceTask};
use super::{
    FitError, Fitted, Interprox, Options, Params, Quadratic, Quartic, Subspline, Trig, TrigBlend,
};
use crate::data::{Column, Columns, Note};
use crate::nurbs::{Curve, Surface};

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
            pub(super) fn scheme(&self) -> &dyn Scheme {
                match self {
                    Self::Cubic => &Cubic,
                    $(Self::$name(settings) => settings,)*
                }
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
}

/// A way to fit prepared points.
///
/// The caller closes seams to the last bit, and fills in `closed`, the corner count and, unless
/// the scheme has set them, the parameters.
pub(super) trait Scheme {
    fn profile(&self) -> Profile;
    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError>;
    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError>;
}

/// Which of the shared options and columns a scheme takes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Profile {
    pub name: &'static str,
    /// The columns that it reads, besides `t` and `corner`.
    pub columns: &'static [Column],
    /// Whether it takes `ends = not-a-knot`.
    pub not_a_knot: bool,
    /// Whether it takes `ends = natural`.
    pub natural: bool,
    pub tangents: bool,
    /// Whether its parameters are evenly spaced by definition.
    pub uniform: bool,
    /// Whether it meets every point, so that a sharp turn in the polygon makes it swing.
    pub interpolates: bool,
}

impl Profile {
    /// Refuses shared options that the scheme does not take, and notes the columns it passes over.
    pub fn admit(&self, options: &Options, columns: &Columns) -> Result<Vec<Note>, FitError> {
        let ends = options.ends.map(|ends| ends == super::Ends::Natural);
        let refused = [
            ("ends", ends == Some(true) && !self.natural),
            ("ends not-a-knot", ends == Some(false) && !self.not_a_knot),
            ("start-tangent", options.start_tangent.is_some() && !self.tangents),
            ("end-tangent", options.end_tangent.is_some() && !self.tangents),
            ("params", self.uniform && options.params.is_some_and(|p| p != Params::Uniform)),
        ];
        if let Some(&(option, _)) = refused.iter().find(|(_, refused)| *refused) {
            return Err(FitError::NotApplicable { option, to: self.name });
        }
        let reads = |column: &Column| match column {
            Column::Corner => true,
            Column::T => !self.uniform,
            _ => self.columns.contains(column),
        };
        let unread = columns.present().filter(|column| !reads(column)).map(|column| {
            Note::warning(format!(
                "the {} method does not use the {} column",
                self.name,
                column.name()
            ))
        });
        Ok(unread.collect())
    }
}
