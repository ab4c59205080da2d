//! The C² cubic B-spline with given slopes at its sites.
//!
//! A cubic with simple knots has, at a site, the blossom P + D(x + y)/3 + Mxy/6, where P, D and M
//! are its value and first two derivatives, and x and y are the offsets of two knots from the
//! site. With two more knots in a gap, each control point has a site among its three knots, so P, D
//! and M can be chosen freely at every site. A gap under tension has four more knots, close to its
//! ends, and the control points between them lie on a straight line.

use super::lines::Lines;
use super::slopes::Slopes;
use super::tightness::Tightness;
use crate::data::Point;
use crate::nurbs::Knots;

/// The share of a gap in which a curve that leaves a straight run gets its curvature. A third
/// would keep it on the tangent too long, and square the shoulder of a bottle.
const QUICK_ONSET: f64 = 0.1;

/// Splines side by side, on one knot vector.
pub(crate) struct Spline {
    pub knots: Knots,
    /// A row for each basis function, with a control point for each line.
    pub points: Vec<Point>,
}

impl Spline {
    pub(super) fn new(lines: &Lines, slopes: &Slopes, tightness: &[Tightness]) -> Self {
        let mut values = vec![lines.parameters[0]; 4];
        for (gap, own) in tightness.iter().enumerate() {
            let is_held =
                |end: usize| slopes.is_held(gap, end) && lines.neighbour(gap, end).is_some();
            let needs_knots = own.tension > 0 || is_held(0) || is_held(1);
            let reach = own.reach();
            let onset = |end: usize| if slopes.is_pinned(gap, end) { QUICK_ONSET } else { reach };
            let shares: &[f64] = match own.tension {
                _ if !needs_knots || own.is_ruled() => &[],
                0 => &[onset(0), 1.0 - onset(1)],
                _ => &[reach, 2.0 * reach, 1.0 - 2.0 * reach, 1.0 - reach],
            };
            values.extend(shares.iter().map(|t| lines.parameters[gap] + t * lines.step(gap)));
            let repeats = match gap + 1 {
                site if site == lines.gaps() => 4,
                site if lines.creases[site] => 3,
                _ => 1,
            };
            values.resize(values.len() + repeats, lines.parameters[gap + 1]);
        }
        let knots = Knots { degree: 3, values };

        let (mut points, mut gap) = (Vec::with_capacity(knots.count() * lines.width()), 0);
        for own in knots.values[1..knots.count() + 3].windows(3) {
            while gap + 1 < lines.gaps() && own[1] >= lines.parameters[gap + 1] && own[2] > own[1] {
                gap += 1;
            }
            let [start, end] = [0, 1].map(|end| lines.parameters[gap + end]);
            // The middle knot is the better site, since the other two are then next to it.
            let at_site = [1, 0, 2].into_iter().find(|&k| own[k] == start || own[k] == end);
            let control = |side: usize, x: f64, y: f64| {
                let moments = slopes.moments(gap, side);
                let jets = slopes.at(gap, side).iter().zip(moments);
                lines.row(lines.ends(gap)[side]).iter().zip(jets).map(
                    move |(point, (slope, moment))| {
                        point + slope * ((x + y) / 3.0) + moment * (x * y / 6.0)
                    },
                )
            };
            if let Some(k) = at_site {
                let [x, y] = [own[(k + 1) % 3] - own[k], own[(k + 2) % 3] - own[k]];
                points.extend(control(usize::from(own[k] == end), x, y));
            } else {
                let reach = tightness[gap].reach() * (end - start);
                let share =
                    (own.iter().sum::<f64>() / 3.0 - start - reach) / (end - start - 2.0 * reach);
                let ends = control(0, reach, 2.0 * reach).zip(control(1, -reach, -2.0 * reach));
                points.extend(ends.map(|(from, to)| from.lerp(&to, share)));
            }
        }
        Self { knots, points }
    }

    /// A row of points for each parameter.
    pub fn rows_at(&self, parameters: &[f64]) -> Vec<Point> {
        let width = self.points.len() / self.knots.count();
        let mut rows = vec![Point::origin(); parameters.len() * width];
        for (row, &t) in rows.chunks_mut(width).zip(parameters) {
            let basis = self.knots.basis::<1>(t);
            let net = self.points[basis.first * width..].chunks(width);
            for (controls, &[weight]) in net.zip(&basis.weights) {
                row.iter_mut().zip(controls).for_each(|(sum, at)| *sum += at.coords * weight);
            }
        }
        rows
    }
}
