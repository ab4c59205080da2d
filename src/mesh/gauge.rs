//! Bounds for any rectangle of a surface's parameters, wherever its knots are.
//!
//! A triangle with its corners on the surface, inside a rectangle of a by b, stays within
//! (a²|∂uu| + 2ab|∂uv| + b²|∂vv|)/8 of it, as in `plan`. Where the rectangle spans a joint at which
//! ∂u jumps by J, it may be a further aJ/4 away; likewise in v.

use super::bending::{Bending, Bendings};
use super::lattice::Lattice;
use super::sheet::closely_netted;
use crate::brep::{bound_from_samples, weight_spread};
use crate::data::{Bounds, Vector};
use crate::nurbs::Surface;

pub(super) struct Gauge<'a> {
    surface: &'a Surface,
    lattices: [Lattice; 2],
    bendings: Bendings,
    /// For each direction, its joints and a bound on the jump at each.
    jumps: [Vec<(f64, f64)>; 2],
}

impl<'a> Gauge<'a> {
    /// `size` is that of the whole model.
    pub fn new(surface: &'a Surface, size: f64) -> Self {
        let finer = closely_netted(surface);
        let lattices = finer.knots.each_ref().map(Lattice::new);
        let bendings = Bendings::new(&finer, &lattices, size);
        let jumps = [0, 1].map(|k| {
            surface.knots[k].joints().map(|joint| (joint, jump(surface, k, joint))).collect()
        });
        Self { surface, lattices, bendings, jumps }
    }

    /// Bounds on the second derivatives in a rectangle.
    pub fn bending(&self, within: &Bounds) -> Bending {
        self.bendings.over([0, 1].map(|k| {
            let breaks = &self.lattices[k].breaks;
            let inner = &breaks[1..breaks.len() - 1];
            let first = inner.partition_point(|&at| at <= within.min[k]);
            [first, inner.partition_point(|&at| at < within.max[k]).max(first) + 1]
        }))
    }

    /// For each direction, the sum of the jumps inside a rectangle.
    fn jumps(&self, within: &Bounds) -> [f64; 2] {
        [0, 1].map(|k| {
            let after = &self.jumps[k][self.jumps[k].partition_point(|at| at.0 <= within.min[k])..];
            after.iter().take_while(|at| at.0 < within.max[k]).map(|at| at.1).sum()
        })
    }

    /// The bound, given its `extent`, for any triangle or chord in a rectangle.
    pub fn sag(&self, within: &Bounds) -> impl Fn(Vector) -> f64 + use<> {
        let ([uu, uv, vv], [across, along]) = (self.bending(within), self.jumps(within));
        move |extent| {
            let (a, b) = (extent.x.abs(), extent.y.abs());
            (a * a * uu + 2.0 * a * b * uv + b * b * vv) / 8.0 + (a * across + b * along) / 4.0
        }
    }

    /// Bounds on |∂u| and |∂v| in a rectangle.
    pub fn speeds(&self, within: &Bounds) -> [f64; 2] {
        let (centre, half) = (within.center(), within.size() / 2.0);
        let [[_, along], [across, _]] = self.surface.jet(centre.x, centre.y);
        let ([uu, uv, vv], jumps) = (self.bending(within), self.jumps(within));
        [
            across.norm() + uu * half.x + uv * half.y + jumps[0],
            along.norm() + uv * half.x + vv * half.y + jumps[1],
        ]
    }
}

/// A bound on the jump of the derivative in direction `k` across a joint.
fn jump(surface: &Surface, k: usize, joint: f64) -> f64 {
    let (own, other) = (&surface.knots[k], &surface.knots[1 - k]);
    let degree = other.degree * if surface.weights().is_some() { 2 } else { 1 };
    let on_span = |span: usize| {
        let derivative = |own_span: usize, t: f64| match k {
            0 => surface.jet_on::<2>([own_span, span], [joint, t])[1][0],
            _ => surface.jet_on::<2>([span, own_span], [t, joint])[0][1],
        };
        bound_from_samples([other.values[span], other.values[span + 1]], degree, |t| {
            (derivative(own.span(joint), t) - derivative(own.span_before(joint), t)).norm()
        })
    };
    other.spans().map(on_span).fold(0.0, f64::max) * weight_spread(&surface.net).powi(2)
}
