//! Measures of a shape, and warnings about it.
//!
//! Integrals are taken by quadrature on the true shape, never on a mesh. Extremes are sampled in
//! every span and then refined, so they are accurate but not proven. No figure is NaN or infinite:
//! one that does not exist is `None`. Time is linear in the size of the shape, and the bits of a
//! report do not depend on the number of threads.
//!
//! ```
//! use loftsman::{Points, fit, inspect};
//!
//! let points = Points::planar([[0.0, 0.0], [1.0, 1.0], [2.0, -1.0], [3.0, 0.0]])?;
//! let curve = fit::curve(&points, &fit::Options::default())?.shape;
//! let report = inspect::curve(&curve, Some(&points));
//! assert_eq!((report.inflections, report.continuity), (Some(1), Some(2)));
//! assert!(report.warnings.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod continuity;
mod curve;
mod lanes;
mod search;
mod solid;
mod surface;

pub(crate) use curve::plane_normal;
pub use curve::{CurvePlace, CurveReport, curve};
pub use solid::{SolidReport, solid};
pub use surface::{SurfacePlace, SurfaceReport, surface};

use crate::data::{Bounds, Point, Vector};

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// The index of the first of the points that are nearest to `target`.
fn nearest(points: &[Point], target: Point) -> usize {
    let distances = points.iter().map(|point| (point - target).norm_squared()).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

/// The round-off of each coordinate of points in `bounds`. They differ widely in data such as
/// values against time stamps.
fn round_offs(bounds: &Bounds) -> Vector {
    let sizes = bounds.min.coords.abs().sup(&bounds.max.coords.abs());
    let share = bounds.round_off() / sizes.max().max(f64::MIN_POSITIVE);
    sizes.map(|size| share * size.max(bounds.diagonal().min(sizes.max())))
}

/// For each coordinate, the factor that makes a distance a share of the data's range; 0 where the
/// range is round-off.
fn per_range(data: &Bounds) -> Vector {
    data.size()
        .zip_map(&round_offs(data), |range, noise| if range > noise { 1.0 / range } else { 0.0 })
}

/// How a warning says that there are `count` places of its kind.
fn and_others(count: usize) -> String {
    match count {
        0 | 1 => String::new(),
        2 => " and at 1 other place".into(),
        _ => format!(" and at {} other places", count - 1),
    }
}
