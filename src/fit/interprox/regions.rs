//! The region around each point, from the settings and the columns, and the check of the promise.

use super::{Interprox, NAME, Region};
use crate::data::{Bounds, Column, Columns, DataError, LARGEST_COORDINATE, Point, Points, Vector};
use crate::fit::{FitError, Method, Options};

const HALF_WIDTHS: [Column; 3] = [Column::Dx, Column::Dy, Column::Dz];

impl Points {
    /// The centres of boxes in space, each given as its lower and its upper corner, with the
    /// half-widths that [`Interprox`] reads. Equal corners make an exact point.
    pub fn from_boxes(boxes: impl IntoIterator<Item = [[f64; 3]; 2]>) -> Result<Self, DataError> {
        centres_of(boxes)
    }

    /// As [`Self::from_boxes`], in the plane z = 0.
    pub fn from_planar_boxes(
        boxes: impl IntoIterator<Item = [[f64; 2]; 2]>,
    ) -> Result<Self, DataError> {
        centres_of(boxes)
    }
}

fn centres_of<const N: usize>(
    boxes: impl IntoIterator<Item = [[f64; N]; 2]>,
) -> Result<Points, DataError> {
    let (mut centres, mut half_widths) = (Vec::new(), [const { Vec::new() }; N]);
    for [lower, upper] in boxes {
        let mut centre = Point::origin();
        for axis in 0..N {
            centre[axis] = lower[axis].midpoint(upper[axis]);
            half_widths[axis].push((upper[axis] - lower[axis]) / 2.0);
        }
        centres.push(centre);
    }
    let mut columns = HALF_WIDTHS.into_iter().zip(half_widths);
    columns.try_fold(Points::from_vec(centres, N == 2)?, |points, (column, values)| {
        points.with_column(column, values)
    })
}

/// The greatest half-width of the regions that interproximation gives the points; otherwise 0.
pub(crate) fn widest_region(input: &Points, options: &Options) -> f64 {
    let Method::Interprox(settings) = &options.method else { return 0.0 };
    let columns = HALF_WIDTHS.into_iter().chain([Column::Radius]);
    let given = columns.filter_map(|column| input.column(column)).flatten();
    given.chain(settings.within.iter().flatten()).copied().fold(0.0, f64::max)
}

/// The points of a curve, with columns by which interproximation meets those at `exact` exactly.
pub(crate) fn with_exact_points(mut points: Points, options: &Options, exact: &[usize]) -> Points {
    let (Method::Interprox(settings), [_, ..]) = (&options.method, exact) else { return points };
    let is_graph = options.is_graph() && points.column(Column::T).is_none();
    let has_radii = points.column(Column::Radius).is_some();
    let are_balls = !is_graph && settings.region.map_or(has_radii, |region| region == Region::Ball);
    let axes =
        if are_balls { 0..1 } else { usize::from(is_graph)..3 - usize::from(points.is_planar()) };
    for axis in axes {
        let usual = vec![settings.within.unwrap_or_default()[axis]; points.points().len()];
        let given = points.column(HALF_WIDTHS[axis]).or(points.column(Column::Radius));
        let mut sizes = given.map_or(usual, <[f64]>::to_vec);
        if sizes.iter().any(|&size| size > 0.0) {
            exact.iter().for_each(|&index| sizes[index] = 0.0);
            points = points.with_valid_column(
                if are_balls { Column::Radius } else { HALF_WIDTHS[axis] },
                sizes,
            );
        }
    }
    points
}

#[derive(Clone, Copy)]
enum Reach<'a> {
    Same(f64),
    Each(&'a [f64]),
}

/// A box or a ball around each point, which extends along the free axes only.
pub(super) struct Regions<'a> {
    pub centres: &'a [Point],
    pub free: [bool; 3],
    /// Never true with one free axis, on which a ball is a box.
    pub balls: bool,
    /// The columns that were given for axes that are not free.
    pub unused: Vec<Column>,
    reach: [Reach<'a>; 3],
}

impl<'a> Regions<'a> {
    pub fn new(
        settings: &Interprox,
        centres: &'a [Point],
        columns: &'a Columns,
        free: [bool; 3],
    ) -> Result<Self, FitError> {
        for value in settings.within.into_iter().flatten() {
            let allowed = "a finite distance of 0 (exact points) or more";
            FitError::check("within", value, 0.0..=LARGEST_COORDINATE, allowed)?;
        }
        let radii = columns.get(Column::Radius);
        let half_widths = HALF_WIDTHS.map(|column| columns.get(column));
        let any_half_widths = half_widths.iter().any(Option::is_some);
        if settings.within.is_none() && radii.is_none() && !any_half_widths {
            let what = "`within`, or a dx, dy, dz or radius column";
            return Err(FitError::Missing { method: NAME, what });
        }
        let within = settings.within.unwrap_or_default();
        let free_axes: Vec<usize> = (0..3).filter(|&axis| free[axis]).collect();
        let balls = free_axes.len() > 1
            && settings.region.map_or(radii.is_some(), |region| region == Region::Ball);
        let uneven = free_axes.iter().any(|&axis| within[axis] != within[free_axes[0]]);
        if balls && (any_half_widths || (uneven && radii.is_none())) {
            let what = "one radius for a ball, not a half-width for each axis; give `region = box`";
            return Err(FitError::Missing { method: NAME, what });
        }
        let reach = [0, 1, 2].map(|axis| match half_widths[axis].or(radii) {
            _ if !free[axis] => Reach::Same(0.0),
            Some(values) => Reach::Each(values),
            None => Reach::Same(within[axis]),
        });
        let is_unused = |&axis: &usize| {
            !free[axis] && half_widths[axis].is_some_and(|all| all.iter().any(|&one| one > 0.0))
        };
        let unused = (0..3).filter(is_unused).map(|axis| HALF_WIDTHS[axis]).collect();
        Ok(Self { centres, free, balls, unused, reach })
    }

    /// How far the region of a point extends along an axis.
    #[inline(always)]
    pub fn reach(&self, index: usize, axis: usize) -> f64 {
        match self.reach[axis] {
            Reach::Same(value) => value,
            Reach::Each(values) => values[index],
        }
    }

    /// The radius of a ball. Wherever there are balls, y is free.
    #[inline(always)]
    pub fn radius(&self, index: usize) -> f64 {
        self.reach(index, 1)
    }

    /// The offset from a point's centre that is nearest to `offset` and stays in its region,
    /// when that is scaled by `share`.
    #[inline(always)]
    pub fn confine(&self, index: usize, offset: Vector, share: f64) -> Vector {
        if self.balls {
            let (radius, length) = (share * self.radius(index), offset.norm());
            return if length > radius { offset * (radius / length) } else { offset };
        }
        Vector::from_fn(|axis, _| {
            let reach = share * self.reach(index, axis);
            offset[axis].max(-reach).min(reach)
        })
    }

    /// The first of the points from `first` on for which `met` lies outside the region by more
    /// than the round-off of the centres and control points, which lie in `extent`.
    pub fn first_missed(&self, first: usize, met: &[Point], extent: &Bounds) -> Option<usize> {
        // In y(x) and z(x, y) the axes have different units, so a height has its own round-off.
        let noise = Vector::from_fn(|axis, _| match self.free[axis] && !self.balls {
            true => 256.0 * f64::EPSILON * extent.min[axis].abs().max(extent.max[axis].abs()),
            false => extent.round_off(),
        });
        (first..).zip(met).find_map(|(index, met)| {
            let offset = met - self.centres[index];
            let excess = (offset - self.confine(index, offset, 1.0)).abs();
            (!(0..3).all(|axis| excess[axis] <= noise[axis])).then_some(index)
        })
    }
}

/// The error for a result that misses the region of an input point.
pub(super) fn missed(index: usize) -> FitError {
    let why = "round-off keeps the result out of the region; even out the spacing there, or use `params = uniform`";
    FitError::Impossible { index, why }
}

/// Refuses a result that is a single point.
pub(super) fn check_extent(net: &Bounds, data: &Bounds) -> Result<(), FitError> {
    let why = "the regions are so wide that the smoothest shape is a single point; narrow them, or make some points exact";
    match net.diagonal() > data.round_off() {
        true => Ok(()),
        false => Err(FitError::Impossible { index: 0, why }),
    }
}
