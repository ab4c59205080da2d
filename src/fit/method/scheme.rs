//! What each scheme must provide.

use crate::data::{Column, Columns, Note};
use crate::fit::task::{CurveTask, SurfaceTask};
use crate::fit::{Ends, FitError, Fitted, Options, Params};
use crate::nurbs::{Curve, Surface};

/// A way to fit prepared points.
///
/// The caller closes seams to the last bit, and fills in `closed`, the corner count and, unless
/// the scheme has set them, the parameters.
pub(in crate::fit) trait Scheme {
    fn profile(&self) -> Profile;
    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError>;
    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError>;
}

/// Which of the shared options and columns a scheme takes.
#[derive(Clone, Copy, Debug)]
pub(in crate::fit) struct Profile {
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
        let ends = options.ends.map(|ends| ends == Ends::Natural);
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
