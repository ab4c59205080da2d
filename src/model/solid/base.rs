//! Walls straight down from the edge of a surface to a flat floor.

use super::cap;
use crate::brep::{Coedge, Face, Sewing, Shell};
use crate::data::{Bounds, LARGEST_COORDINATE, Point};
use crate::fit::FitError;
use crate::model::ModelError;
use crate::model::ruled::ruled;
use crate::nurbs::{Curve, Surface};
use crate::validate::Known;
use std::sync::Arc;

/// The sewn faces, and what is known of them.
pub(super) fn base(surfaces: &[Arc<Surface>], floor: f64) -> Result<(Sewing, Known), ModelError> {
    FitError::check("base", floor, -LARGEST_COORDINATE..=LARGEST_COORDINATE, "a finite height")?;
    let mut sewing = Sewing::of(surfaces)?;
    let gap = sewing.gap;
    let edges: Vec<Curve> = sewing
        .free_loops()?
        .concat()
        .iter()
        .map(|coedge| sewing.shell.edges[coedge.edge].curve.clone())
        .collect();
    if edges.is_empty() {
        return Err(ModelError::NotSolid {
            near: surfaces[0].net.points[0],
            why: "the surface is closed already, so it has no edge for walls; leave out `base`",
        });
    }
    // A dome that stands on the floor needs no walls; it may touch the floor only with its edge.
    let stands =
        edges.iter().flat_map(Curve::control_points).all(|point| (point.z - floor).abs() <= gap);
    let too_high = |near: Point| {
        let size = Bounds::around(surfaces.iter().map(|surface| surface.bounds())).size();
        let step = 10.0_f64.powf((0.05 * size.z.max(0.01 * size.norm())).log10().floor());
        ModelError::FloorTooHigh { floor, near, fitting: ((near.z / step).floor() - 1.0) * step }
    };
    let level = if stands { floor - gap } else { floor + 2.0 * gap };
    let dips = surfaces.iter().filter_map(|surface| lowest_below(surface, level, gap));
    if let Some(near) = dips.min_by(|a, b| a.z.total_cmp(&b.z)) {
        return Err(too_high(near));
    }
    let lower = |point: Point| Point::new(point.x, point.y, floor);
    for edge in edges.into_iter().filter(|_| !stands) {
        let ([start, end], foot) = (edge.ends(), edge.clone().moved(lower));
        if is_straight(&foot, gap) {
            let corners = [end, lower(end), lower(start), start];
            let lines = corners.windows(2).map(|pair| Curve::line(pair[0], pair[1]));
            sewing.add_polygon(&std::iter::once(edge).chain(lines).collect::<Vec<_>>())?;
        } else {
            sewing.add_patch(ruled(&edge, &foot))?;
        }
    }
    // The floor is flat, so it needs no tolerance.
    cap::lids(&mut sewing, f64::INFINITY)?;
    let faces_up = match surfaces {
        [only] if !stands => height_field(only, gap),
        _ => None,
    };
    let Some(faces_up) = faces_up else { return Ok((sewing, Known::Nothing)) };
    if sewing.shell.faces[0].flipped == faces_up {
        sewing.shell.faces.iter_mut().for_each(|face| face.flip());
    }
    Ok((sewing, Known::Graph))
}

/// Whether the shell is, to round-off, what [`base`] makes of a height field.
pub(in crate::model) fn is_tile(shell: &Shell, surfaces: &[Arc<Surface>], floor: f64) -> bool {
    let Ok((mut sewing, Known::Graph)) = base(surfaces, floor) else { return false };
    let is_near = |a: &[Point], b: &[Point], gap| {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).norm() <= gap)
    };
    let outlines = |face: &Face| face.trims().map(Coedge::from).collect::<Vec<_>>();
    let is_same_face = |(a, b): (&Face, &Face)| {
        (a.flipped, a.flat, &a.surface.knots, a.surface.weights())
            == (b.flipped, b.flat, &b.surface.knots, b.surface.weights())
            && outlines(a) == outlines(b)
            && is_near(
                a.surface.control_points(),
                b.surface.control_points(),
                Shell::gap_for(&a.surface.bounds()),
            )
    };
    sewing.orient().is_ok()
        && sewing.shell.edges == shell.edges
        && sewing.shell.faces.len() == shell.faces.len()
        && sewing.shell.faces.iter().zip(&shell.faces).all(is_same_face)
}

/// Whether the curve runs along its chord without turning back.
fn is_straight(curve: &Curve, gap: f64) -> bool {
    let [start, end] = curve.ends();
    (end - start).try_normalize(gap).is_some_and(|along| {
        let goes_on = |pair: &[Point]| (pair[1] - pair[0]).dot(&along) >= -gap;
        curve
            .control_points()
            .windows(2)
            .all(|pair| goes_on(pair) && (pair[1] - start).cross(&along).norm() <= gap)
    })
}

/// If x and y of the net fill a lattice, the surface is a graph z(x, y) and cannot cross itself.
/// Then: whether ∂u × ∂v points up.
fn height_field(surface: &Surface, gap: f64) -> Option<bool> {
    let (net, columns) = (surface.control_points(), surface.size()[1]);
    crate::data::lattice_axes(net, columns, gap).filter(|_| surface.weights().is_none())?;
    Some((net[columns] - net[0]).cross(&(net[1] - net[0])).z > 0.0)
}

/// The lowest point of the surface, to within `gap`, if it is below `level`: branch and bound on
/// the control net.
fn lowest_below(surface: &Surface, level: f64, gap: f64) -> Option<Point> {
    let (mut lowest, [p, q], columns) =
        (Point::new(0.0, 0.0, level), surface.degree(), surface.size()[1]);
    let dips = |part: &Surface, lowest: &Point| part.bounds().min.z < lowest.z - gap / 2.0;
    if !dips(surface, &lowest) {
        return None;
    }
    let mut spans = Vec::new();
    for (row, column) in surface.knots[0]
        .spans()
        .flat_map(|row| surface.knots[1].spans().map(move |column| (row, column)))
    {
        let window = (row - p..=row).flat_map(|i| {
            &surface.control_points()[i * columns + column - q..=i * columns + column]
        });
        let least = window.fold(f64::MAX, |least, point| least.min(point.z));
        spans.extend((least < level).then_some((least, [row, column])));
    }
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (least, span) in spans {
        if least >= lowest.z - gap / 2.0 {
            break;
        }
        let ranges = [0, 1].map(|k| [0, 1].map(|end| surface.knots[k].values[span[k] + end]));
        let mut pending = vec![surface.between(ranges)];
        while let Some(part) = pending.pop() {
            let [us, vs] = part.domain();
            let corners = part.grid(&us, &vs).into_iter();
            lowest = corners
                .fold(lowest, |lowest, point| if point.z < lowest.z { point } else { lowest });
            // Once the floor is known to be too high, the lowest point is wanted only roughly.
            let slack = 1e-3 * (level - lowest.z);
            let cuts = [us, vs].map(|[low, high]| vec![f64::midpoint(low, high)]);
            let divisible = (0..2).all(|k| part.knots[k].check_inside(cuts[k][0]).is_ok());
            if divisible && dips(&part, &Point::new(0.0, 0.0, lowest.z - slack)) {
                pending.extend(part.cut(&cuts));
            }
        }
    }
    (lowest.z < level).then_some(lowest)
}
