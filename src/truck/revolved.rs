//! truck's surfaces of revolution, as exact NURBS.

use super::TruckError;
use crate::brep::{nearest, transposed};
use crate::data::{Line, Point, Transform};
use crate::model;
use crate::nurbs::{Curve, Surface};
use std::f64::consts::TAU;

/// A profile turned about an axis, and then placed.
pub(super) struct Revolved {
    pub profile: Curve,
    pub axis: Line,
    pub placing: Transform,
    /// Whether the angle is the first parameter.
    pub is_angle_first: bool,
}

impl Revolved {
    /// The surface between two angles, in radians. Its normal is truck's.
    pub fn between(&self, [from, to]: [f64; 2]) -> Result<Surface, TruckError> {
        let turn = Transform::rotation(self.axis, from.to_degrees());
        let profile = self.profile.clone().moved(|point| turn.apply(point));
        let mut surface = model::revolve(&profile, self.axis, (to - from).to_degrees().min(360.0))?;
        surface.transform(&self.placing);
        surface.net.check()?;
        let surface = if self.is_angle_first { surface } else { transposed(&surface) };
        Ok(Surface { flipped: false, ..surface })
    }

    /// Whether the profile lies on the axis, to within `reach`, so that it sweeps no area.
    pub fn is_void(&self, reach: f64) -> bool {
        self.profile.control_points().iter().all(|&at| (at - self.axis.foot(at)).norm() <= reach)
    }

    /// As much of a turn as a face with these edges needs, so that it has no seam. Points within
    /// `reach` of the axis have no angle.
    pub fn under(&self, edges: &[&Curve], reach: f64) -> Result<Surface, TruckError> {
        const SAMPLES: u8 = 32;
        let (whole, direction) =
            (model::revolve(&self.profile, self.axis, 360.0)?, self.axis.direction());
        let back = self
            .placing
            .linear
            .try_inverse()
            .ok_or(TruckError::Unsupported("a flattened surface"))?;
        let angle = |point: Point| {
            let point = Point::from(back * (point.coords - self.placing.offset));
            let start = self.profile.point(nearest(&whole, None, point).0.y);
            let [from, to] = [start, point].map(|at| at - self.axis.foot(at));
            // An angle of 0 may come out a little below it.
            let angle = from.cross(&to).dot(&direction).atan2(from.dot(&to));
            (to.norm() > 100.0 * reach).then_some(if angle < -1e-6 { angle + TAU } else { angle })
        };
        // Each angle, and whether its edge stays at it.
        let mut angles = Vec::new();
        for edge in edges {
            let [start, end] = edge.domain();
            let shares = (0..=SAMPLES).map(|step| f64::from(step) / f64::from(SAMPLES));
            let own: Vec<f64> = shares
                .filter_map(|share| angle(edge.point(start + share * (end - start))))
                .collect();
            let is_meridian = own.iter().all(|angle| (angle - own[0]).abs() < 1e-7);
            angles.extend(
                own.iter().map(|&angle| {
                    (if is_meridian { own[own.len() / 2] } else { angle }, is_meridian)
                }),
            );
        }
        angles.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(least, _)) = angles.first() else { return self.between([0.0, TAU]) };

        // The widest range without an edge is outside the face. Between two poles both ranges are
        // without one, and truck's faces start at 0.
        let width =
            |at: usize| angles.get(at + 1).map_or(least + TAU, |next| next.0) - angles[at].0;
        let last = angles.len() - 1;
        let widest = (0..=last).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(last);
        let outside = if least.abs() < 1e-6 && width(last) > 0.5 { last } else { widest };
        // Any edge but a meridian may reach a little further than its samples.
        let limit = |angle: f64, outwards: f64| {
            let meridian = angles
                .iter()
                .find(|(other, is_meridian)| *is_meridian && (other - angle).abs() < 1e-4);
            meridian.map_or(angle + outwards * (width(outside) / 4.0).min(0.1), |&(exact, _)| exact)
        };
        let (from, to) =
            (limit(angles[(outside + 1) % angles.len()].0, -1.0), limit(angles[outside].0, 1.0));
        self.between([from, if outside == last { to } else { to + TAU }])
    }
}
