//! The parameters of curves (126) and surfaces (128).

use super::records::Record;
use crate::inspect::plane_normal;
use crate::nurbs::{Curve, Net, Surface};

fn is_rational(net: &Net) -> bool {
    net.weights.as_ref().is_some_and(|weights| weights.iter().any(|&weight| weight != weights[0]))
}

pub(super) fn curve(curve: &Curve) -> Record {
    let (points, normal) =
        (curve.control_points(), plane_normal(curve.control_points(), &curve.bounds()));
    let mut record = Record::new(126);
    record.integers([points.len() - 1, curve.degree()]);
    record.integers(
        [normal.is_some(), curve.is_closed(), !is_rational(&curve.net), false].map(usize::from),
    );
    record.reals(curve.knots().len(), |at| curve.knots()[at]);
    record.reals(points.len(), |at| curve.net.weight(at));
    record.reals(3 * points.len(), |at| points[at / 3][at % 3]);
    record.reals(2, |end| curve.domain()[end]).reals(3, |axis| normal.unwrap_or_default()[axis]);
    record
}

pub(super) fn surface(surface: &Surface) -> Record {
    let ([rows, columns], [u_closed, v_closed]) = (surface.size(), surface.is_closed());
    let mut record = Record::new(128);
    record.integers([rows - 1, columns - 1]).integers(surface.degree());
    record
        .integers([u_closed, v_closed, !is_rational(&surface.net), false, false].map(usize::from));
    for knots in surface.knots() {
        record.reals(knots.len(), |at| knots[at]);
    }
    // IGES runs through u first.
    let place = |at: usize| at % rows * columns + at / rows;
    record.reals(rows * columns, |at| surface.net.weight(place(at)));
    record.reals(3 * rows * columns, |at| surface.control_points()[place(at / 3)][at % 3]);
    record.reals(4, |at| surface.domain()[at / 2][at % 2]);
    record
}
