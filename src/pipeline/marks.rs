//! The input points with their tolerance regions.

use super::input::Data;
use crate::data::{Column, Grid, Line, Points, Vector};
use crate::fit::{self, Method, Params, Region};
use crate::model::Shell;
use crate::write::Marks;
use std::sync::Arc;

impl Data {
    /// The points for a preview, as they were fitted with `options`.
    pub fn marks(&self, options: &fit::Options) -> Marks {
        match self {
            Self::None => Marks::default(),
            Self::Points(points) => {
                marks([(&**points, curve_height_axis(points, options))], options)
            }
            Self::Grids(grids) => marks(
                grids.iter().map(|grid| (grid.flat(), grid_height_axis(grid, options))),
                options,
            ),
            Self::Sections(sections) => {
                marks(sections.iter().map(|section| (section, None)), options)
            }
        }
    }
}

/// The points of each list, with the regions that interproximation gives them.
fn marks<'a>(
    lists: impl IntoIterator<Item = (&'a Points, Option<usize>)>,
    options: &fit::Options,
) -> Marks {
    let mut marks = Marks::default();
    for (list, height_axis) in lists {
        marks.points.extend(list.points());
        marks.graph = height_axis == Some(1);
        let Method::Interprox(settings) = &options.method else { continue };
        let radii = list.column(Column::Radius);
        marks.round = height_axis.is_none()
            && settings.region.map_or(radii.is_some(), |region| region == Region::Ball);
        let half_width = |index: usize, axis: usize| {
            let column = list.column([Column::Dx, Column::Dy, Column::Dz][axis]).or(radii);
            let is_free = axis >= height_axis.unwrap_or(0) && (axis < 2 || !list.is_planar());
            if is_free {
                column.map_or(settings.within.unwrap_or_default()[axis], |values| values[index])
            } else {
                0.0
            }
        };
        marks.regions.extend(
            (0..list.points().len())
                .map(|index| Vector::from_fn(|axis, _| half_width(index, axis))),
        );
    }
    marks
}

/// The first coordinate that is a height: y for y(x).
fn curve_height_axis(points: &Points, options: &fit::Options) -> Option<usize> {
    (options.params == Some(Params::X) && points.column(Column::T).is_none()).then_some(1)
}

/// The first coordinate that is a height: z for z(x, y).
fn grid_height_axis(grid: &Grid, options: &fit::Options) -> Option<usize> {
    fit::followed_lattice(grid, options).map(|_| 2)
}

/// Makes the points on the axis of a revolution exact, so that interproximation leaves its poles
/// where they are.
pub(super) fn pinned_to_axis(
    points: Arc<Points>,
    axis: Line,
    options: &fit::Options,
) -> Arc<Points> {
    if !matches!(options.method, Method::Interprox(_)) {
        return points;
    }
    let (all, gap) = (points.points(), Shell::gap_for(&points.bounds()));
    let on_axis: Vec<usize> =
        (0..all.len()).filter(|&at| (all[at] - axis.foot(all[at])).norm() <= gap).collect();
    fit::with_exact_points(Arc::unwrap_or_clone(points), options, &on_axis).into()
}
