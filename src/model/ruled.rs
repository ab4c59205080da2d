//! The surface of straight lines between two curves.

use crate::nurbs::{Curve, Knots, Net, Surface};

/// Knots of two curves that are this close, on a domain of length 1, are made one. A narrower
/// span would serve no one, and moving a knot so little stays within the sewing gap.
const SAME_KNOT: f64 = 1e-10;

/// u runs from `from` to `to`, and v along them in proportion to their parameters.
pub(super) fn ruled(from: &Curve, to: &Curve) -> Surface {
    if from.knots != to.knots {
        let [from, to] = on_common_knots([from, to]);
        return ruled(&from, &to);
    }
    let weights = (from.weights().is_some() || to.weights().is_some()).then(|| {
        [from, to]
            .iter()
            .flat_map(|curve| (0..curve.knots.count()).map(|at| curve.net.weight(at)))
            .collect()
    });
    let net = Net { points: [from.control_points(), to.control_points()].concat(), weights };
    Surface::from_parts([Knots::clamped(1, &[0.0, 1.0], 1), from.knots.clone()], net)
}

fn on_common_knots(curves: [&Curve; 2]) -> [Curve; 2] {
    let degree = curves[0].degree().max(curves[1].degree());
    let [first, mut second] = curves.map(|curve| {
        Curve::from_parts(curve.knots.rescaled([0.0, 1.0]), curve.net.clone()).elevated(degree)
    });
    let count = second.knots.count();
    let inner = &first.knots()[degree + 1..first.knots.count()];
    for knot in &mut second.knots.values[degree + 1..count] {
        let near = inner.get(inner.partition_point(|&other| other < *knot - SAME_KNOT));
        *knot = near.copied().filter(|&other| other <= *knot + SAME_KNOT).unwrap_or(*knot);
    }
    let mut runs: Vec<(f64, usize)> =
        first.knots.distinct().chain(second.knots.distinct()).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    runs.dedup_by_key(|run| run.0);
    let values =
        runs.into_iter().flat_map(|(knot, count)| std::iter::repeat_n(knot, count)).collect();
    let knots = Knots { degree, values };
    [first, second].map(|curve| curve.in_form(knots.clone()))
}
