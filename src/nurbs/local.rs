//! Tangents and curvature: what a shape is like near one point, whatever its parameters.

use super::{Curve, Surface};
use crate::data::{Vector, unit};

impl Curve {
    /// The unit tangent at `t`; at a corner, the one on the right. Where the parameter stalls, as
    /// on repeated control points, it is the limit. None where the curve stays at one point.
    pub fn tangent(&self, t: f64) -> Option<Vector> {
        let t = self.knots.clamp(t);
        let span = self.knots.span(t);
        let (width, noise) = (self.knots()[span + 1] - self.knots()[span], self.noise_on(span));
        let is_end = t == self.domain()[1];
        // Near t the curve moves as its first derivative that is not zero. The end is approached
        // from the left, where the even ones point backwards.
        let moves = |order: usize| {
            let step = self.derivative(t, order) * width.powi(order as i32);
            (step.norm() > noise)
                .then(|| if is_end && order.is_multiple_of(2) { -step } else { step })
        };
        (1..=self.degree()).find_map(moves).map(unit).filter(|tangent| tangent.x.is_finite())
    }

    /// The curvature at `t`: one over the radius, and 0 where the curve is straight. None where
    /// the parameter stalls, as at a cusp.
    pub fn curvature(&self, t: f64) -> Option<f64> {
        self.curvature_vector(t).map(|vector| vector.norm())
    }

    /// The vector that points at the centre of curvature, and whose length is the curvature.
    pub fn curvature_vector(&self, t: f64) -> Option<Vector> {
        let span = self.knots.span(t);
        let width = self.knots()[span + 1] - self.knots()[span];
        let [_, velocity, acceleration] = self.jet(t);
        let (speed, tangent) = (velocity.norm(), unit(velocity));
        let bend = (acceleration - tangent * tangent.dot(&acceleration)) / speed / speed;
        (speed * width > self.noise_on(span) && bend.norm().is_finite()).then_some(bend)
    }

    /// The round-off of a derivative on `span`, in units of the span's width. Derivatives are
    /// taken from differences of control points, so it does not grow with their distance from 0.
    fn noise_on(&self, span: usize) -> f64 {
        let points = &self.net.points[span - self.degree()..=span];
        let reach = points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
        let width = self.knots()[span + 1] - self.knots()[span];
        // A span far narrower than its neighbours crosses only that share of its control polygon.
        let support = self.knots()[span + self.degree()] - self.knots()[span + 1 - self.degree()];
        256.0 * f64::EPSILON * reach * (width / support)
    }
}

impl Surface {
    /// The least and the greatest curvature at (u, v), positive where the surface bends towards
    /// [`Self::normal`]. Their product is the Gaussian curvature. None at a pole, and wherever else
    /// the two tangents do not span a plane.
    pub fn principal_curvatures(&self, u: f64, v: f64) -> Option<[f64; 2]> {
        let [[_, along], [across, _]] = self.jet::<2>(u, v);
        // Below this sine between the tangents, half the digits of the normal are lost.
        let is_regular = unit(across).cross(&unit(along)).norm() > 1e-8;
        Some(self.curvatures(u, v)).filter(|both| is_regular && (both[0] + both[1]).is_finite())
    }

    /// As [`Self::principal_curvatures`], but not finite where the surface is singular.
    pub(crate) fn curvatures(&self, u: f64, v: f64) -> [f64; 2] {
        let [[_, along, along_twice], [across, twist, _], [across_twice, ..]] = self.jet::<3>(u, v);
        // The second fundamental form in an orthonormal frame of the tangent plane, whose first
        // axis is ∂u. Its eigenvalues then need no difference of nearly equal squares.
        let (first, normal) = (unit(across), unit(unit(across).cross(&unit(along))));
        let (length, slant, height) =
            (across.norm(), first.dot(&along), first.cross(&along).norm());
        let [l, m, n] = [across_twice, twist, along_twice].map(|second| second.dot(&normal));
        let shear = slant / length;
        let a = l / length / length;
        let b = (m - shear * l) / length / height;
        let c = (n - shear * (2.0 * m - shear * l)) / height / height;
        let (mean, spread) = ((a + c) / 2.0, ((a - c) / 2.0).hypot(b));
        [mean - spread, mean + spread]
    }
}
