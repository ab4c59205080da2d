//! The measures of a surface.

mod cells;
mod survey;

pub(super) use survey::Survey;

use super::search::climb;
use super::{and_others, continuity, finite, nearest, per_range};
use crate::data::{Bounds, Grid, Note, Point, place};
use crate::nurbs::{Curve, Direction, Surface};
use cells::Cells;

/// What [`surface`] finds.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SurfaceReport {
    /// The area.
    pub area: f64,
    /// The integral of the two principal curvatures squared, κ₁² + κ₂², over the area.
    pub strain_energy: Option<f64>,
    /// The integral of |Suu|² + 2|Suv|² + |Svv|², with both parameters scaled to run from 0 to 1.
    pub bending_energy: Option<f64>,
    /// The smallest principal radius of curvature away from creases; none if every part is flat.
    pub min_radius: Option<f64>,
    /// Where that radius is.
    pub min_radius_at: Option<SurfacePlace>,
    /// The farthest that a coordinate leaves the range of its values at the four input points
    /// around, as a share of its range in the data. None if the surface was not fitted to a grid.
    pub overshoot: Option<f64>,
    /// The number of derivatives, up to one less than the degree, that are continuous across every
    /// knot line and seam, creases apart. None if the surface has no such joint.
    pub continuity: Option<usize>,
    /// The number of knot lines across which the tangent jumps. A sharp seam counts.
    pub creases: usize,
    /// Folds: at most one note.
    pub warnings: Vec<Note>,
}

/// A place on a surface.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SurfacePlace {
    /// Its x, y and z.
    pub point: [f64; 3],
    /// Its u and v.
    pub parameters: [f64; 2],
    /// The row and column of the nearest input point, from 1, if the input was given.
    pub nearest_point: Option<[usize; 2]>,
}

/// Measures a surface. With the `input` that it was fitted to, places are named by the nearest row
/// and column.
pub fn surface(surface: &Surface, input: Option<&Grid>) -> SurfaceReport {
    let bounds = surface.bounds();
    let noise = bounds.round_off();
    let creases = Direction::BOTH.map(|direction| surface.creases(direction));
    let sharp_seams = Direction::BOTH.map(|direction| surface.has_sharp_seam(direction));
    let survey = Survey::of(surface, bounds.center(), true);
    let nearest_point = |point: Point| {
        input.map(|grid| {
            let (index, [_, columns]) = (nearest(grid.points(), point), grid.size());
            [index / columns + 1, index % columns + 1]
        })
    };

    let [us, vs] = surface.parameters();
    let is_fitted = !us.is_empty() && !vs.is_empty();
    let met = || if is_fitted { Bounds::of(&surface.grid(us, vs)) } else { bounds };
    let cells = Cells::new(surface, &creases, per_range(&input.map_or_else(met, Grid::bounds)));
    let findings = cells.search();
    let warnings = Vec::from_iter(findings.first_fold.map(|point| {
        let near = nearest_point(point)
            .map_or(String::new(), |[row, column]| format!("near row {row}, column {column}, "));
        Note::warning(format!(
            "the surface folds over {near}at {}{}; check the order of the points there, keep a sharp edge with `corners`, or try other `params` (centripetal is the calmest) or `method = quartic` with a higher `tension`",
            place(&point),
            and_others(findings.folds)
        ))
    }));

    let continuity_across = |direction: Direction| {
        let (k, knots) = (direction as usize, &surface.knots[direction as usize]);
        let lines = (0..surface.size()[1 - k]).map(|index| {
            let net = surface.net.select(surface.line(direction.other(), index));
            Curve::from_parts(knots.clone(), net)
        });
        continuity::measured(knots, &creases[k], surface.closed[k] && !sharp_seams[k], noise, lines)
    };
    let limits = Direction::BOTH.map(|direction| off_poles(surface, direction, noise));
    let sharpest = survey.sharpest.refined(|at| peak(surface, at, limits));
    let sharpest = sharpest.filter(|&(curvature, _)| curvature > 0.0);
    SurfaceReport {
        area: survey.area,
        strain_energy: finite(survey.strain),
        bending_energy: finite(survey.bending),
        min_radius: sharpest.and_then(|(curvature, _)| finite(1.0 / curvature)),
        min_radius_at: sharpest.map(|(_, parameters)| {
            let point = surface.point(parameters[0], parameters[1]);
            SurfacePlace { point: point.into(), parameters, nearest_point: nearest_point(point) }
        }),
        overshoot: is_fitted.then(|| cells.overshoot(findings)),
        continuity: Direction::BOTH.into_iter().filter_map(continuity_across).min(),
        creases: (0..2).map(|k| creases[k].len() + usize::from(sharp_seams[k])).sum(),
        warnings,
    }
}

/// The domain, less a hundredth of the span at each pole, where curvature has no one value.
fn off_poles(surface: &Surface, direction: Direction, noise: f64) -> [f64; 2] {
    let knots = &surface.knots[direction as usize];
    let inner = [knots.values[knots.degree + 1], knots.values[knots.count() - 1]];
    [0, 1].map(|end| {
        let side = knots.domain()[end];
        if surface.is_pole(direction, end, noise) {
            side + (inner[end] - side) / 100.0
        } else {
            side
        }
    })
}

/// The greatest principal curvature near a sample, and its parameters.
fn peak(surface: &Surface, at: [f64; 2], limits: [[f64; 2]; 2]) -> (f64, [f64; 2]) {
    let steps = [0, 1].map(|k| {
        let (knots, span) = (&surface.knots[k].values, surface.knots[k].span(at[k]));
        (knots[span + 1] - knots[span]) / 8.0
    });
    let at = [0, 1].map(|k| at[k].clamp(limits[k][0], limits[k][1]));
    climb(at, steps, limits, |[u, v]| {
        let [least, most] = surface.curvatures(u, v);
        finite(most.max(-least)).unwrap_or(0.0)
    })
}
