//! The curves, the points, their regions and the control polygon. Curves come in page pixels.

use super::path::{Path, number};
use super::view::View;
use crate::data::{Point, Vector};
use crate::mesh;
use crate::nurbs::Curve;
use crate::write::{Marks, Sink, WriteError};
use std::io::{self, Write};

/// More marks, or more spans, than this are more than the eye can tell apart.
const MOST: usize = 4000;

pub(super) fn curve(
    curve: &Curve,
    view: &View,
    options: &mesh::Options,
    out: &mut Sink,
) -> Result<(), WriteError> {
    let is_long = curve.knots.spans().nth(MOST).is_some();
    let tolerance = match options.tolerance {
        Some(_) => options.tolerance_for(&view.bounds)? * view.least_magnification,
        // A short curve can afford to stay smooth under a deep zoom.
        None => options.tolerance_for(&curve.bounds())? / if is_long { 1.0 } else { 10.0 },
    };
    let mut path = Path::new(view.pixel, (tolerance / 10.0).clamp(1e-12, 0.01));
    if curve.degree() <= 3 && curve.weights().is_none() && !is_long {
        path.push('M', &curve.control_points()[..1]);
        let command = ['L', 'Q', 'C'][curve.degree() - 1];
        curve.beziers().for_each(|bezier| path.push(command, &bezier.control_points()[1..]));
    } else {
        let share = tolerance.max(4.0 * curve.bounds().round_off()) * 0.45;
        let points = mesh::polyline(curve, &mesh::Options { tolerance: Some(share), ..*options })?;
        path.polyline(without_scribbles(&points, share));
    }
    if curve.is_closed() {
        path.push('Z', &[]);
    }
    let width = number(view.pixel * if is_long { 1.0 } else { 2.0 });
    Ok(writeln!(
        out,
        r##"<path class="curve" stroke="#1f63c6" stroke-width="{width}" d="{path}"/>"##
    )?)
}

/// Of each run of points within `width` of one upright line, the ends, the top and the bottom.
/// That is all that shows of a dense and noisy signal.
fn without_scribbles(points: &[Point], width: f64) -> impl Iterator<Item = Point> {
    let column = move |point: &Point| (point.x / width).floor();
    points.chunk_by(move |a, b| column(a) == column(b)).flat_map(|run| {
        let by_height = |&a: &usize, &b: &usize| run[a].y.total_cmp(&run[b].y);
        let extremes = [(0..run.len()).min_by(by_height), (0..run.len()).max_by(by_height)];
        let mut kept = Vec::from_iter(extremes.into_iter().flatten().chain([0, run.len() - 1]));
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter().map(|index| run[index])
    })
}

/// One in this many of `count` marks is drawn.
fn stride(count: usize) -> usize {
    count.div_ceil(MOST).max(1)
}

/// Draws the points, and says so if they are thinned.
pub(super) fn points(
    marks: &Marks,
    view: &View,
    corner: [f64; 2],
    out: &mut Sink,
) -> io::Result<Option<String>> {
    let (count, stride) = (marks.points.len(), stride(marks.points.len()));
    let radius = (30.0 / (count as f64).sqrt()).clamp(0.8, 3.4);
    writeln!(out, r##"<g class="points" fill="#e2492f">"##)?;
    for &point in marks.points.iter().step_by(stride) {
        let at = view.place(point, corner);
        writeln!(out, r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.1}"/>"#, at.x, at.y)?;
    }
    writeln!(out, "</g>")?;
    Ok((stride > 1).then(|| format!("Of {count} points, 1 in {stride} is shown.")))
}

pub(super) fn regions(
    marks: &Marks,
    view: &View,
    corner: [f64; 2],
    out: &mut Sink,
) -> io::Result<()> {
    if marks.regions.is_empty() {
        return Ok(());
    }
    writeln!(out, r##"<g class="regions" fill="#f2a93b" fill-opacity="0.2" stroke="#e09422">"##)?;
    let pairs = marks.points.iter().zip(&marks.regions).step_by(stride(marks.points.len()));
    for (&point, region) in pairs.filter(|(_, region)| region.amax() > 0.0) {
        let at = view.place(point, corner);
        let arms = view.matrix * nalgebra::Matrix3::from_diagonal(region);
        let [rx, ry] = [0, 1].map(|k| arms.row(k).norm());
        if marks.round && rx > 0.0 && ry > 0.0 {
            let (x, y) = (at.x, at.y);
            writeln!(out, r#"<ellipse cx="{x:.2}" cy="{y:.2}" rx="{rx:.2}" ry="{ry:.2}"/>"#)?;
        } else {
            let mut path = Path::in_pixels();
            path.polyline(shadow(at, arms.column_iter().map(Vector::from).collect()));
            // A region of the height alone is drawn as an error bar.
            for end in [-ry, ry].into_iter().filter(|_| rx == 0.0) {
                path.polyline([-4.0, 4.0].map(|side| at + Vector::new(side, end, 0.0)));
            }
            writeln!(out, r#"<path d="{path}"/>"#)?;
        }
    }
    writeln!(out, "</g>")
}

/// The closed outline on the page of a box, given the vectors from its centre to three faces.
fn shadow(centre: Point, mut arms: Vec<Vector>) -> Vec<Point> {
    arms.retain(|arm| arm.x != 0.0 || arm.y != 0.0);
    arms.iter_mut().filter(|arm| (arm.y, arm.x) < (0.0, 0.0)).for_each(|arm| *arm = -*arm);
    arms.sort_by(|a, b| a.y.abs().atan2(a.x).total_cmp(&b.y.abs().atan2(b.x)));
    let mut corners = vec![centre - arms.iter().sum::<Vector>()];
    for side in [2.0, -2.0].into_iter().flat_map(|factor| arms.iter().map(move |arm| arm * factor))
    {
        corners.push(corners[corners.len() - 1] + side);
    }
    corners
}

/// Draws the control polygons, and says so if they are thinned.
pub(super) fn control_polygons(curves: &[Curve], out: &mut Sink) -> io::Result<Option<String>> {
    let stride = stride(curves.iter().map(|curve| curve.control_points().len()).sum());
    let (mut legs, mut squares) = (Path::in_pixels(), Path::in_pixels());
    for curve in curves {
        let shown = || curve.control_points().iter().copied().step_by(stride);
        legs.polyline(shown());
        let half = (25.0 / (shown().len() as f64).sqrt()).clamp(0.8, 2.6);
        let square = |at| shadow(at, vec![Vector::x() * half, Vector::y() * half]);
        shown().for_each(|at| squares.polyline(square(at)));
    }
    writeln!(
        out,
        r##"<g class="net" stroke="#6b7686" stroke-width="0.9">
<path stroke-dasharray="4 3" d="{legs}"/>
<path fill="#fff" d="{squares}"/>
</g>"##
    )?;
    Ok((stride > 1).then(|| format!("The control polygon shows 1 point in {stride}.")))
}
