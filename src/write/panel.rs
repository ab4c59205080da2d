//! What the previews show: one or more models side by side, with the points they were fitted to.

use super::{Format, Options, Sink, WriteError, html, svg};
use crate::data::{Bounds, LARGEST_COORDINATE, Point, Vector};
use crate::model::Model;

/// Input points to draw beside a model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Marks {
    /// The points.
    pub points: Vec<Point>,
    /// The half-widths of each point's tolerance region; empty if there are none.
    pub regions: Vec<Vector>,
    /// Whether the regions are balls, and not boxes.
    pub round: bool,
    /// Whether the data is y(x), which is drawn on axes that fit it and not to scale.
    pub graph: bool,
}

impl Marks {
    fn are_sound(&self) -> bool {
        let mut widths = self.regions.iter().flatten();
        Bounds::checked(&self.points).is_ok()
            && [0, self.points.len()].contains(&self.regions.len())
            && widths.all(|width| (0.0..=LARGEST_COORDINATE).contains(width))
    }
}

/// One model in a preview.
pub(crate) struct Panel<'a> {
    pub title: String,
    /// A line under the title, or empty.
    pub caption: String,
    pub model: &'a Model,
}

/// Writes the panels side by side, as SVG or HTML.
pub(crate) fn panels(
    panels: &[Panel],
    format: Format,
    options: &Options,
    out: &mut Sink,
) -> Result<(), WriteError> {
    if !options.marks.are_sound() {
        return Err(WriteError::Unsuitable(
            "`marks` needs finite points below 1e50, and either no regions or one for each point, none negative",
        ));
    }
    match format {
        Format::Html => html::write(panels, options, out),
        Format::Svg if panels.iter().all(|panel| !panel.model.has_faces()) => {
            svg::write(panels, options, out)
        }
        _ => Err(WriteError::Unsuitable("a comparison is written as .html, or for curves as .svg")),
    }
}
