//! A surface through sections that need not have the same number of points.
//!
//! Each section is fitted by the scheme, and the sections are turned and shifted so that they run
//! alike. If their points then line up, they are fitted as a grid. Otherwise they are put on one
//! knot vector, which is only as fine as the tolerance needs, and the scheme runs across them.

mod align;
mod resample;
mod section;
mod warp;

use super::{ModelError, Shell};
use crate::data::{Bounds, Grid, Note, Point, Points};
use crate::fit::{self, Closure, FitError, Fitted, Method, Options, Params};
use crate::nurbs::{Curve, Direction, Surface};
use crate::parallel;
use align::Track;
use section::Section;

/// The name of the figure that holds a loft's greatest distance from a point.
pub(crate) const LARGEST_MISS: &str = "largest miss";

/// Lofts the sections in their order; u runs across them and v along each.
///
/// Every point lies within the tolerance of the result, or of its region. The first and the last
/// section may be a single point, given twice. `closure` and `closure_v` both close the sections.
/// The greatest distance from a point is among the figures, as "largest miss".
pub fn loft(sections: &[Points], options: &Options) -> Result<Fitted<Surface>, ModelError> {
    let bounds = Bounds::around(sections.iter().map(Points::bounds));
    let is_point = |section: &Points| section.bounds().diagonal() <= Shell::gap_for(&bounds);
    let tips = [sections.first(), sections.last()]
        .map(|end| end.filter(|end| is_point(end)).map(|end| end.points()[0]));
    let first = usize::from(tips[0].is_some());
    let curved =
        sections.get(first..sections.len() - usize::from(tips[1].is_some())).unwrap_or_default();
    if sections.len() < 2 || curved.is_empty() {
        return Err(ModelError::TooFewSections { found: sections.len() });
    }
    if let Some(index) = curved.iter().position(is_point) {
        return Err(ModelError::PointSection { index: first + index });
    }
    if options.start_tangent.or(options.end_tangent).is_some() {
        return Err(FitError::NotApplicable {
            option: "start-tangent or --end-tangent",
            to: "a loft",
        }
        .into());
    }
    let tolerance = options.tolerance_for(&bounds)?;
    let closure =
        if options.closure == Closure::Auto { options.closure_v } else { options.closure };
    let along = Options {
        closure,
        closure_u: Closure::Auto,
        closure_v: Closure::Auto,
        tolerance: Some(tolerance),
        ..options.clone()
    };
    let fit_section = |index: usize| {
        fit::curve(&curved[index], &along)
            .map_err(|source| ModelError::Section { index: first + index, source })
    };
    let fits: Vec<Fitted<Curve>> = batches(curved.len(), curved[0].points().len(), fit_section)
        .into_iter()
        .collect::<Result<_, _>>()?;

    let closed = fits.iter().all(|fit| fit.shape.closed);
    let shapes = batches(fits.len(), curved[0].points().len(), |index| {
        Section::new(fits[index].shape.clone(), closed)
    });
    let tracks = align::align(shapes, closed, options.closure_u == Closure::Closed);
    let across = Options {
        closure: Closure::Auto,
        closure_v: closure,
        params: options.params.filter(|&params| params != Params::X),
        ..along
    };
    let across = Options { closure_u: options.closure_u, ..across };

    let mut fitted = match as_grid(curved, tips, &tracks, &across) {
        Some(fitted) => fitted,
        None => resampled(&tracks, tips, &fits, curved, across)?,
    };
    let reversed: Vec<String> = (0..tracks.len())
        .filter(|&at| tracks[at].reversed)
        .map(|at| (first + at + 1).to_string())
        .collect();
    if let Some(example) = reversed.first() {
        fitted.notes.push(Note::info(format!("reversed {} of the sections to run like the first; the first of them is section {example}", reversed.len())));
    }
    let mut warnings = fits.iter().enumerate().flat_map(|(at, fit)| {
        fit.notes.iter().filter(|note| note.is_warning()).map(move |note| (at, note))
    });
    fitted.notes.extend(
        warnings
            .next()
            .map(|(at, note)| Note::warning(format!("section {}: {note}", first + at + 1))),
    );
    Ok(fitted)
}

/// Maps each of `count` sections of about `points` points, on threads if that pays.
fn batches<R: Send>(
    count: usize,
    points: usize,
    work: impl Fn(usize) -> R + Sync + Send,
) -> Vec<R> {
    let runs =
        parallel::ranges(count, (4096 / points).max(1), |run| run.map(&work).collect::<Vec<R>>());
    runs.into_iter().flatten().collect()
}

/// The rows of the sections, with a row of one repeated point for each tip.
fn with_tips(rows: Vec<&[Point]>, tips: [Option<Point>; 2]) -> Option<Grid> {
    let columns = rows[0].len();
    let [first, last] = tips.map(|tip| tip.map_or_else(Vec::new, |tip| vec![tip; columns]));
    let points = [first, rows.concat(), last].concat();
    Grid::new(points.len() / columns, columns, points).ok()
}

/// The share of a section by which corresponding points of neighbours may be out of line.
const IN_LINE: f64 = 0.02;

/// The fit of the points as they are, if they line up from section to section.
fn as_grid(
    sections: &[Points],
    tips: [Option<Point>; 2],
    tracks: &[Track],
    options: &Options,
) -> Option<Fitted<Surface>> {
    let count = sections[0].points().len();
    let is_plain = |points: &Points| {
        points.points().len() == count && points.named_columns().present().next().is_none()
    };
    let line_up = |pair: &[Track]| {
        let apart = |(a, b): (&f64, &f64)| {
            if pair[0].section.closed {
                ((a - b).rem_euclid(1.0) - 0.5).abs() < 0.5 - IN_LINE
            } else {
                (a - b).abs() > IN_LINE
            }
        };
        let [own, next] = [0, 1].map(|at| pair[at].places());
        !pair[1].reversed && own.len() == next.len() && !own.iter().zip(&next).any(apart)
    };
    if !sections.iter().all(is_plain) || !tracks.windows(2).all(line_up) {
        return None;
    }
    let grid = with_tips(sections.iter().map(Points::points).collect(), tips)?;
    let mut fitted = fit::surface(&grid, options).ok()?;
    let sharp = fitted.shape.creases(Direction::V).len()
        + usize::from(fitted.shape.has_sharp_seam(Direction::V));
    fitted.figures.push((LARGEST_MISS, fitted.largest_miss(&grid)));
    (sharp == tracks[0].corners.len() && fitted.shape.closed[1] == tracks[0].section.closed)
        .then_some(fitted)
}

fn resampled(
    tracks: &[Track],
    tips: [Option<Point>; 2],
    fits: &[Fitted<Curve>],
    input: &[Points],
    mut options: Options,
) -> Result<Fitted<Surface>, ModelError> {
    // Beyond degree 5, simple knots on an uneven spacing gain nothing and amplify round-off.
    let degree = fits.iter().map(|fit| fit.shape.degree()).max().unwrap_or(3).clamp(2, 5);
    let rows = resample::on_common_knots(tracks, degree, options.tolerance.unwrap_or_default())?;
    let net = with_tips(rows.iter().map(Curve::control_points).collect(), tips)
        .ok_or(ModelError::TooFewSections { found: tracks.len() })?;
    if matches!(options.method, Method::Interprox(_)) {
        // The sections have spent their regions, so the way across them is exact.
        options.method = Method::Cubic;
    }
    let mut fitted = fit::across(&net, rows[0].knots.clone(), &options)?;
    fitted.shape.closed[1] = tracks[0].section.closed;
    fitted.continuity = fitted.continuity.min(degree - 1);
    fitted.corners += tracks[0].corners.len();
    fitted.conversion_bound += fits.iter().map(|fit| fit.conversion_bound).fold(0.0, f64::max);

    if tracks[0].section.closed {
        let seam = if tracks[0].corners.first() == Some(&0.0) { "sharp" } else { "smooth" };
        fitted.notes.push(Note::info(format!("closed the sections with a {seam} seam")));
    }
    let (surface, kept) = (&fitted.shape, &fitted.kept[0]);
    let misses = batches(surface.parameters[0].len(), input[0].points().len(), |row| {
        let Some(at) = kept
            .input_index(row)
            .checked_sub(usize::from(tips[0].is_some()))
            .filter(|&at| at < tracks.len())
        else {
            return 0.0;
        };
        let curve = surface.curve_at(Direction::U, surface.parameters[0][row]);
        let points = (0..).map(|index| input[at].points()[fits[at].kept[0].input_index(index)]);
        tracks[at]
            .places()
            .into_iter()
            .zip(points)
            .map(|(v, point)| resample::distance(&curve, v, point, 0.0))
            .fold(0.0, f64::max)
    });
    fitted.figures.push((LARGEST_MISS, misses.into_iter().fold(0.0, f64::max)));
    Ok(fitted)
}
