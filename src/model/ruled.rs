//! The surface of straight lines between two curves.

use crate::nurbs::{Curve, Knots, Net, Surface};

/// u runs from `from` to `to`, and v along them. They have the same knots.
pub(super) fn ruled(from: &Curve, to: &Curve) -> Surface {
    debug_assert_eq!(from.knots, to.knots);
    let weights = (from.weights().is_some() || to.weights().is_some()).then(|| {
        [from, to]
            .iter()
            .flat_map(|curve| (0..curve.knots.count()).map(|at| curve.net.weight(at)))
            .collect()
    });
    let net = Net { points: [from.control_points(), to.control_points()].concat(), weights };
    Surface::from_parts([Knots::clamped(1, &[0.0, 1.0], 1), from.knots.clone()], net)
}
