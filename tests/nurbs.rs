//! The NURBS core against closed forms and the recursive definition of the basis.

mod common;

use common::{assert_near, spread};
use loftsman::nurbs::{Direction, NurbsError};
use loftsman::{Curve, Point, Surface, Vector};
use std::f64::consts::FRAC_1_SQRT_2;

fn cox_de_boor(knots: &[f64], index: usize, degree: usize, t: f64, order: usize) -> f64 {
    if degree == 0 {
        return f64::from(order == 0 && knots[index] <= t && t < knots[index + 1]);
    }
    let term = |index: usize, rising: bool| {
        let (low, high) = (knots[index], knots[index + degree]);
        let share = match (order, rising) {
            (0, true) => t - low,
            (0, false) => high - t,
            (_, true) => degree as f64,
            (_, false) => -(degree as f64),
        };
        let lower = cox_de_boor(knots, index, degree - 1, t, order.saturating_sub(1));
        if high > low { share / (high - low) * lower } else { 0.0 }
    };
    term(index, true) + term(index + 1, false)
}

fn random_knots(random: &mut fastrand::Rng, degree: usize, count: usize) -> Vec<f64> {
    let mut inner: Vec<f64> = (degree + 1..count).map(|_| 0.05 + 0.9 * random.f64()).collect();
    inner.sort_by(f64::total_cmp);
    if degree > 1 {
        inner[1] = inner[0];
    }
    [vec![0.0; degree + 1], inner, vec![1.0; degree + 1]].concat()
}

fn random_points(random: &mut fastrand::Rng, count: usize) -> Vec<Point> {
    (0..count).map(|_| Point::new(random.f64(), random.f64(), random.f64())).collect()
}

fn random_curve(degree: usize, rational: bool) -> Curve {
    let random = &mut fastrand::Rng::with_seed(degree as u64);
    let count = degree + 7;
    let curve =
        Curve::new(degree, random_knots(random, degree, count), random_points(random, count));
    let weights = (0..count).map(|_| 0.5 + random.f64()).collect();
    if rational { curve.unwrap().with_weights(weights).unwrap() } else { curve.unwrap() }
}

fn random_surface(degree: [usize; 2], rational: bool) -> Surface {
    let random = &mut fastrand::Rng::with_seed(5);
    let knots = [random_knots(random, degree[0], 9), random_knots(random, degree[1], 11)];
    let surface = Surface::new(degree, knots, (0..9).map(|_| random_points(random, 11)).collect());
    let weights = (0..99).map(|_| 0.5 + random.f64()).collect();
    if rational { surface.unwrap().with_weights(weights).unwrap() } else { surface.unwrap() }
}

#[test]
fn curves_follow_the_recursive_definition() {
    for degree in [1, 2, 3, 4, 5, 9] {
        let curve = random_curve(degree, false);
        for (t, order) in spread([0.0, 0.99], 12).into_iter().zip((0..4).cycle()) {
            let terms = curve.control_points().iter().enumerate();
            let expected: Vector = terms
                .map(|(i, p)| p.coords * cox_de_boor(curve.knots(), i, degree, t, order))
                .sum();
            assert!(
                (curve.derivative(t, order) - expected).norm() <= 1e-11 * (1.0 + expected.norm())
            );
        }
    }
}

#[test]
fn batches_agree_with_single_points_in_any_order() {
    let mut ts = spread([-0.1, 1.1], 200);
    for round in 0..2 {
        for curve in
            (1..8).flat_map(|degree| [random_curve(degree, false), random_curve(degree, true)])
        {
            for (found, &t) in curve.points_at(&ts).into_iter().zip(&ts) {
                assert_near(found, curve.point(t), 1e-13);
            }
        }
        for surface in [
            random_surface([3, 3], false),
            random_surface([2, 4], false),
            random_surface([5, 1], true),
        ] {
            let (us, vs) = (&ts[..20], &ts[20..]);
            let pairs: Vec<_> = us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v])).collect();
            for (found, expected) in surface.grid(us, vs).into_iter().zip(surface.points_at(&pairs))
            {
                assert_near(found, expected, 1e-13);
            }
        }
        fastrand::Rng::with_seed(round).shuffle(&mut ts);
    }
}

#[test]
fn rational_derivatives_are_the_limits_of_differences() {
    let (curve, surface, step) = (random_curve(4, true), random_surface([3, 4], true), 1e-6);
    let close = |found: Vector, ahead: Vector, behind: Vector| {
        assert!((found - (ahead - behind) / (2.0 * step)).norm() < 1e-6 * found.norm());
    };
    for order in 0..5 {
        let (u, v) = (0.013, 0.987);
        close(
            curve.derivative(u, order + 1),
            curve.derivative(u + step, order),
            curve.derivative(u - step, order),
        );
        let lower = |u, v| surface.derivative(u, v, [order / 2, order % 3]);
        close(
            surface.derivative(u, v, [order / 2 + 1, order % 3]),
            lower(u + step, v),
            lower(u - step, v),
        );
        close(
            surface.derivative(u, v, [order / 2, order % 3 + 1]),
            lower(u, v + step),
            lower(u, v - step),
        );
    }
}

#[test]
fn edits_keep_a_curve() {
    for curve in [1, 3, 6]
        .into_iter()
        .flat_map(|degree| [random_curve(degree, false), random_curve(degree, true)])
    {
        let mut forms =
            vec![curve.with_knots_inserted(&[0.3; 9]).unwrap(), curve.reversed().reversed()];
        forms.extend(curve.split(0.4).unwrap());
        forms.extend(curve.split(curve.knots()[curve.degree() + 1]).unwrap());
        forms.extend(
            curve
                .beziers()
                .inspect(|part| assert_eq!(part.control_points().len(), curve.degree() + 1)),
        );
        for form in forms {
            Curve::new(form.degree(), form.knots().to_vec(), form.control_points().to_vec())
                .unwrap();
            spread(form.domain(), 9)
                .into_iter()
                .for_each(|t| assert_near(form.point(t), curve.point(t), 1e-13));
        }
        assert_near(curve.reversed().point(0.2), curve.point(0.8), 1e-13);
    }
}

#[test]
fn edits_keep_a_surface() {
    for surface in [random_surface([3, 2], false), random_surface([1, 4], true)] {
        let mut forms: Vec<Surface> = surface.beziers().collect();
        for direction in [Direction::U, Direction::V] {
            forms.push(surface.with_knots_inserted(direction, &[0.2, 0.2, 0.7]).unwrap());
            forms.extend(surface.split(direction, 0.45).unwrap());
        }
        for form in forms {
            let [us, vs] = form.domain().map(|range| spread(range, 4));
            for (found, expected) in form.grid(&us, &vs).into_iter().zip(surface.grid(&us, &vs)) {
                assert_near(found, expected, 1e-13);
            }
        }
        assert_near(surface.curve_at(Direction::V, 0.3).point(0.6), surface.point(0.6, 0.3), 1e-13);
    }
}

#[test]
fn a_rational_octant_is_round_and_has_its_normal_at_the_pole() {
    let arc = [([0.0, 1.0], 1.0), ([1.0, 1.0], FRAC_1_SQRT_2), ([1.0, 0.0], 1.0)];
    let rows = arc.map(|([r, z], _)| arc.map(|([y, x], _)| Point::new(r * x, r * y, z)).to_vec());
    let weights = arc.iter().flat_map(|(_, a)| arc.map(|(_, b)| a * b)).collect();
    let knots = [0; 2].map(|_| vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let octant = Surface::new([2, 2], knots, rows.to_vec()).unwrap().with_weights(weights).unwrap();
    for (u, v) in [(0.0, 0.0), (0.0, 0.4), (0.0, 1.0), (1e-12, 0.7), (0.3, 0.8), (1.0, 1.0)] {
        assert!((octant.point(u, v).coords.norm() - 1.0).abs() < 1e-14);
        assert_near(octant.normal(u, v).into(), octant.point(u, v), 1e-10);
    }
}

#[test]
fn bad_parts_are_refused() {
    let points = || vec![Point::origin(), Point::new(1.0, 0.0, 0.0), Point::new(1.0, 1.0, 0.0)];
    let fault = |degree, knots: &[f64]| Curve::new(degree, knots.to_vec(), points()).unwrap_err();
    assert!(matches!(fault(0, &[0.0; 4]), NurbsError::Degree { .. }));
    assert!(matches!(fault(usize::MAX, &[]), NurbsError::Degree { .. }));
    assert!(matches!(fault(1, &[0.0; 4]), NurbsError::Count { expected: 5, .. }));
    assert!(matches!(fault(1, &[0.0, 0.0, 2.0, 1.0, 1.0]), NurbsError::KnotOrder { index: 3, .. }));
    assert!(matches!(
        fault(1, &[0.0, 0.0, f64::NAN, 1.0, 1.0]),
        NurbsError::KnotOrder { index: 2, .. }
    ));
    assert!(matches!(fault(1, &[0.0, 1.0, 2.0, 3.0, 4.0]), NurbsError::Multiplicity { .. }));
    assert!(matches!(fault(1, &[0.0; 5]), NurbsError::Multiplicity { .. }));
    let good = Curve::new(1, vec![0.0, 0.0, 0.5, 1.0, 1.0], points()).unwrap();
    assert!(matches!(good.split(1.0), Err(NurbsError::Parameter { .. })));
    assert!(matches!(
        good.with_weights(vec![1.0, 0.0, 1.0]),
        Err(NurbsError::Weight { index: 1, .. })
    ));
}
