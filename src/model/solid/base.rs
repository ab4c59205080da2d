//! Walls straight down from the edge of a surface to a flat floor.

use super::cap;
use crate::brep::{Sewing, Shell};
use crate::data::{LARGEST_COORDINATE, Point};
use crate::fit::FitError;
use crate::model::ModelError;
use crate::model::ruled::ruled;
use crate::nurbs::{Curve, Surface};
use crate::validate::{closed, verified};
use std::sync::Arc;

pub(super) fn base(surface: &Arc<Surface>, floor: f64) -> Result<Shell, ModelError> {
    FitError::check("base", floor, -LARGEST_COORDINATE..=LARGEST_COORDINATE, "a finite height")?;
    let mut sewing = Sewing::of(surface)?;
    let gap = sewing.gap;
    let edges: Vec<Curve> = sewing
        .free_loops()?
        .concat()
        .iter()
        .map(|coedge| sewing.shell.edges[coedge.edge].curve.clone())
        .collect();
    if edges.is_empty() {
        return Err(ModelError::NotSolid {
            near: surface.net.points[0],
            why: "the surface is closed already, so it has no edge for walls; leave out --base",
        });
    }
    // A dome that stands on the floor needs no walls; it may touch the floor only with its edge.
    let stands =
        edges.iter().flat_map(Curve::control_points).all(|point| (point.z - floor).abs() <= gap);
    let too_high = |near: Point| {
        let size = surface.bounds().size();
        let step = 10.0_f64.powf((0.05 * size.z.max(0.01 * size.norm())).log10().floor());
        ModelError::FloorTooHigh { floor, near, fitting: ((near.z / step).floor() - 1.0) * step }
    };
    if let Some(near) =
        lowest_below(surface, if stands { floor - gap } else { floor + 2.0 * gap }, gap)
    {
        return Err(too_high(near));
    }
    let lower = |point: Point| Point::new(point.x, point.y, floor);
    for edge in edges.into_iter().filter(|_| !stands) {
        let ([start, end], foot) = (edge.ends(), edge.clone().moved(lower));
        if is_straight(&foot, gap) {
            let corners = [end, lower(end), lower(start), start];
            let lines = corners.windows(2).map(|pair| Curve::line(pair[0], pair[1]));
            sewing.add_polygon(std::iter::once(edge).chain(lines).collect())?;
        } else {
            sewing.add_patch(ruled(&edge, &foot))?;
        }
    }
    cap::lids(&mut sewing)?;
    let Some(faces_up) = height_field(surface, gap).filter(|_| !stands) else {
        return Ok(verified(
            sewing,
            "--base needs a surface that does not overhang its edge; try --thicken or --cap",
        )?);
    };
    let mut shell = closed(sewing)?;
    if shell.faces[0].flipped == faces_up {
        shell.faces.iter_mut().for_each(|face| face.flip());
    }
    Ok(shell)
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
