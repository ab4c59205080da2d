//! The subspline against its definition, evaluated by the algorithms of Aitken and de Boor.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{self, Ends, FitError, Options, Params, Subspline};
use loftsman::{Curve, Grid, Point, Points, Vector};

fn order(order: usize) -> Options {
    Options::new(Subspline::with_order(order))
}

fn uniform(mut options: Options) -> Options {
    options.params = Some(Params::Uniform);
    options
}

/// The definition (2.2) at `t`. `knots` has one more entry than `points` on a loop, and
/// `replaced` gives the control point of each window that has one.
fn direct(
    points: &[Vector],
    knots: &[f64],
    k: isize,
    t: f64,
    replaced: impl Fn(isize) -> Option<Vector>,
) -> Vector {
    let (spans, looped) = (knots.len() as isize - 1, knots.len() > points.len());
    let u = |i: isize| match looped {
        true => knots[i.rem_euclid(spans) as usize] + i.div_euclid(spans) as f64,
        false => knots[i.clamp(0, spans) as usize],
    };
    let aitken = |window: isize| {
        let first = if looped { window } else { window.clamp(0, spans - k) };
        let point = |j: isize| points[(first + j).rem_euclid(points.len() as isize) as usize];
        let mut table: Vec<Vector> = (0..=k).map(point).collect();
        for (level, i) in (1..=k).flat_map(|level| (0..=k - level).map(move |i| (level, i))) {
            let share = (t - u(first + i)) / (u(first + i + level) - u(first + i));
            table[i as usize] = table[i as usize].lerp(&table[i as usize + 1], share);
        }
        table[0]
    };
    let span = (0..spans).rfind(|&m| u(m) <= t).unwrap();
    let window = |v: isize| replaced(span - v).unwrap_or_else(|| aitken(span - v));
    let mut table: Vec<Vector> = (0..k).map(window).collect();
    for (level, v) in (1..k).flat_map(|level| (0..k - level).map(move |v| (level, v))) {
        let share = (t - u(span - v)) / (u(span - v + k - level) - u(span - v));
        table[v as usize] = table[v as usize + 1].lerp(&table[v as usize], share);
    }
    table[0]
}

fn vectors(points: &[Point]) -> Vec<Vector> {
    points.iter().map(|point| point.coords).collect()
}

fn breaks(curve: &Curve) -> Vec<f64> {
    curve.parameters().iter().copied().chain(curve.is_closed().then_some(1.0)).collect()
}

fn with_column(points: &[Point], column: Column, value: impl Fn(usize) -> f64) -> Points {
    let values = (0..points.len()).map(value).collect();
    Points::new(points.to_vec()).unwrap().with_column(column, values).unwrap()
}

#[test]
fn matches_the_reference_values() {
    for k in 2..=4 {
        for (flag, options) in [("", order(k)), (" --closed", closed(order(k)))] {
            match_reference(&format!("--method subspline --order {k}{flag}"), 1e-9, |points, _| {
                fit::curve(&points, &options).unwrap().shape
            });
        }
    }
}

#[test]
fn every_order_is_its_definition_with_knots_of_that_multiplicity() {
    for (k, count) in (2..=8).flat_map(|k| [(k, k + 1), (k, k + 2), (k, 23)]) {
        let points = walk(k as u64, count);
        for options in [order(k), closed(order(k))] {
            let fitted = fit::curve(&Points::new(points.clone()).unwrap(), &options).unwrap();
            let (curve, knots) = (&fitted.shape, breaks(&fitted.shape));
            assert_eq!((curve.degree(), fitted.continuity), (2 * k - 1, k - 1));
            assert_eq!(curve.control_points().len(), k * knots.len());
            for t in spread([0.0, 1.0], 97) {
                let expected = direct(&vectors(&points), &knots, k as isize, t, |_| None);
                assert_near(curve.point(t), expected.into(), 1e-10);
            }
        }
    }
}

#[test]
fn a_long_curve_in_windows_is_its_definition_too() {
    let points = walk(1, 9000);
    let (curve, all) = (curve(&points, &order(3)), vectors(&points));
    for span in [0, 1, 4094, 4095, 4096, 4097, 8191, 8192, 8998] {
        let t = curve.parameters()[span].midpoint(curve.parameters()[span + 1]);
        assert_near(curve.point(t), direct(&all, curve.parameters(), 3, t, |_| None).into(), 1e-10);
    }
}

#[test]
fn order_two_is_catmull_rom() {
    let points = walk(2, 8);
    let (curve, p) = (curve(&points, &uniform(closed(order(2)))), vectors(&points));
    for (span, t) in (0..8).flat_map(|span| [0.2, 0.5, 0.9].map(|t| (span, t))) {
        let [a, b, c, d] = [7, 0, 1, 2].map(|offset| p[(span + offset) % 8]);
        let cubic = (3.0 * (b - c) + d - a) * t + 2.0 * a - 5.0 * b + 4.0 * c - d;
        let expected = b + (cubic * t + c - a) * t / 2.0;
        assert_near(curve.point((span as f64 + t) / 8.0), expected.into(), 1e-13);
    }
}

#[test]
fn moving_a_point_changes_k_spans_on_each_side() {
    let points = walk(3, 41);
    let mut moved = points.clone();
    moved[20].z += 1.0;
    for k in 2..=8 {
        let [before, after] = [&points, &moved].map(|points| curve(points, &uniform(order(k))));
        for span in 0..40 {
            let t = (span as f64 + 0.5) / 40.0;
            let changed = before.point(t) != after.point(t);
            assert_eq!(changed, (20 - k..20 + k).contains(&span), "order {k}, span {span}");
        }
    }
}

#[test]
fn graphs_and_height_grids_reproduce_polynomials_of_degree_k() {
    let xs: Vec<f64> = (0..12).map(|i| 0.1 * f64::from(i) + 0.03 * f64::from(i).sin()).collect();
    for k in 2..=8 {
        let power = |x: f64| (x - 0.3).powi(k as i32) + x;
        let mut options = order(k);
        options.params = Some(Params::X);
        let points = Points::planar(xs.iter().map(|&x| [x, power(x)])).unwrap();
        let curve = fit::curve(&points, &options).unwrap().shape;
        let heights: Vec<f64> =
            xs.iter().flat_map(|&y| xs.iter().map(move |&x| power(x) * power(y))).collect();
        let surface = surface(&Grid::from_heights(&xs, &xs, &heights).unwrap(), &order(k));
        for x in spread([0.0, 1.0], 29) {
            assert_near(curve.point(x), Point::new(x, power(x), 0.0), 1e-12);
            let y = 1.0 - x;
            assert_near(surface.point(y, x), Point::new(x, y, power(x) * power(y)), 1e-11);
        }
    }
}

#[test]
fn few_points_lower_the_order_with_a_note() {
    for (count, degree) in [(2, 1), (3, 3), (5, 7)] {
        let fitted = fit::curve(&Points::new(walk(4, count)).unwrap(), &order(6)).unwrap();
        assert_eq!(fitted.shape.degree(), degree);
        let expected = format!("lowered the order to {}", count - 1);
        assert!(fitted.notes.iter().any(|note| note.to_string().starts_with(&expected)));
    }
}

#[test]
fn the_sweep_replaces_windows_by_their_middle_point() {
    let (points, marked) = (walk(5, 26), 8..=18);
    let input = with_column(&points, Column::Approximate, |at| marked.contains(&at).into());
    for (k, options) in (2..=8).flat_map(|k| [(k, order(k)), (k, closed(order(k)))]) {
        let fitted = fit::curve(&input, &options).unwrap();
        let (curve, k) = (&fitted.shape, k as isize);
        assert_eq!(fitted.continuity as isize, k - 2);
        let replaced =
            |i: isize| (i >= 7 && i + k <= 19).then(|| points[(i + k / 2) as usize].coords);
        for t in spread([0.0, 1.0], 131) {
            let expected = direct(&vectors(&points), &breaks(curve), k, t, replaced);
            assert_near(curve.point(t), expected.into(), 1e-9);
        }
        for (at, (&t, point)) in curve.parameters().iter().zip(&points).enumerate() {
            let missed = (curve.point(t) - point).norm() > 1e-10;
            // At order 3 the first marked point is the one control point that acts there.
            let expected = k > 2 && marked.contains(&at) && (k, at) != (3, 8);
            assert_eq!(missed, expected, "order {k}, point {at}");
        }
    }
}

#[test]
fn marking_every_point_gives_the_b_spline_at_its_own_degree() {
    let points = walk(6, 9);
    let input = with_column(&points, Column::Approximate, |_| 1.0);
    let ring = fit::curve(&input, &uniform(closed(order(4)))).unwrap().shape;
    assert_eq!((ring.degree(), ring.control_points().len()), (3, 12));
    for (at, &t) in ring.parameters().iter().enumerate() {
        let [a, b, c] = [8, 0, 1].map(|offset| points[(at + offset) % 9].coords);
        assert_near(ring.point(t), ((a + 4.0 * b + c) / 6.0).into(), 1e-13);
    }
    for k in 2..=8 {
        let open = fit::curve(&input, &order(k)).unwrap().shape;
        for (t, end, side) in [(0.0, 0, points[1] - points[0]), (1.0, 8, points[8] - points[7])] {
            assert_near(open.point(t), points[end], 1e-13);
            assert!(open.derivative(t, 1).normalize().dot(&side.normalize()) > 1.0 - 1e-9);
        }
    }
}

#[test]
fn a_lone_marked_point_is_approximated_too() {
    let points = walk(7, 9);
    let input = with_column(&points, Column::Approximate, |at| (at == 4).into());
    let curve = fit::curve(&input, &uniform(order(4))).unwrap().shape;
    let mut expected = vectors(&points);
    expected[4] = (expected[3] + 4.0 * expected[4] + expected[5]) / 6.0;
    for (&t, point) in curve.parameters().iter().zip(expected) {
        assert_near(curve.point(t), point.into(), 1e-13);
    }
}

#[test]
fn a_sweep_along_a_line_never_doubles_back() {
    let mut random = fastrand::Rng::with_seed(8);
    for k in (2..=8).cycle().take(70) {
        // At an open end, a high order swings on uneven data with or without a sweep.
        let mut x = |at| f64::from(at) + 0.2 * random.f64() * f64::from((9..21).contains(&at));
        let points: Vec<Point> = (0..30).map(|at| Point::new(x(at), 0.0, 0.0)).collect();
        let (first, length) = (random.usize(0..20), random.usize(1..20));
        let input = with_column(&points, Column::Approximate, |at| {
            (at >= first && at < first + length).into()
        });
        let curve = fit::curve(&input, &order(k)).unwrap().shape;
        let xs = curve.points_at(&spread([0.0, 1.0], 600));
        assert!(xs.is_sorted_by(|a, b| a.x < b.x), "order {k}, {length} points from {first}");
    }
}

#[test]
fn a_surface_sweeps_over_any_region() {
    let net = grid(13, 15, torus);
    let inside = |i: usize, j: usize| (3..9).contains(&i) && (4..11).contains(&j);
    let marks = (0..13 * 15).map(|at| inside(at / 15, at % 15).into()).collect();
    let marked = net.clone().with_column(Column::Approximate, marks).unwrap();
    let fitted = fit::surface(&marked, &uniform(order(4))).unwrap();
    assert_eq!(fitted.continuity, 2);
    let [us, vs] = fitted.shape.parameters();
    for (i, j) in (0..12).flat_map(|i| (0..14).map(move |j| (i, j))) {
        let miss = (fitted.shape.point(us[i], vs[j]) - net.points()[15 * i + j]).norm();
        assert_eq!(miss > 1e-12, inside(i, j));
    }
    let share = |k: usize| [1.0, 4.0, 1.0][k] / 6.0;
    let near = (0..9)
        .map(|k| net.points()[15 * (4 + k / 3) + 6 + k % 3].coords * share(k / 3) * share(k % 3));
    assert_near(fitted.shape.point(us[5], vs[7]), near.sum::<Vector>().into(), 1e-13);
}

#[test]
fn weights_give_the_rational_curve_with_positive_control_weights() {
    let (points, mut refined) = (walk(9, 12), 0);
    let weight = |at: usize| if at == 5 { 9.0 } else { 1.0 + 0.1 * (at % 2) as f64 };
    for (k, options) in (2..=4).flat_map(|k| [(k, order(k)), (k, closed(order(k)))]) {
        let curve = fit::curve(&with_column(&points, Column::Weight, weight), &uniform(options));
        let curve = curve.unwrap().shape;
        assert!(curve.weights().unwrap().iter().all(|&weight| weight > 0.0));
        refined += usize::from(curve.control_points().len() > k * breaks(&curve).len());
        let above: Vec<Vector> = (0..12).map(|at| points[at].coords * weight(at)).collect();
        let below: Vec<Vector> = (0..12).map(|at| Vector::repeat(weight(at))).collect();
        for t in spread([0.0, 1.0], 101) {
            let [above, below] =
                [&above, &below].map(|all| direct(all, &breaks(&curve), k as isize, t, |_| None));
            assert_near(curve.point(t), (above / below.x).into(), 1e-10);
        }
    }
    assert!(refined > 0);
}

#[test]
fn weights_can_give_an_exact_sphere() {
    // The stereographic map is rational and biquadratic.
    let plane = |at: usize| [(at / 5) as f64 / 4.0, (at % 5) as f64 / 4.0];
    let weights = (0..25).map(plane).map(|[u, v]| 1.0 + u * u + v * v).collect();
    let ball =
        |u: f64, v: f64| [2.0 * u, 2.0 * v, 1.0 - u * u - v * v].map(|x| x / (1.0 + u * u + v * v));
    let patch = surface(
        &grid(5, 5, ball).with_column(Column::Weight, weights).unwrap(),
        &uniform(order(3)),
    );
    for t in spread([0.0, 1.0], 23) {
        assert_near(patch.point(t, t * t), ball(t, t * t).into(), 1e-14);
    }
}

#[test]
fn bad_options_and_weights_are_refused() {
    let points = walk(10, 12);
    let input = Points::new(points.clone()).unwrap();
    for k in [0, 1, 9, usize::MAX] {
        let error = fit::curve(&input, &order(k)).unwrap_err();
        assert!(error.is_usage() && error.to_string().contains("from 2 to 8"));
    }
    let mut options = order(3);
    options.ends = Some(Ends::NotAKnot);
    assert!(matches!(fit::curve(&input, &options), Err(FitError::NotApplicable { .. })));
    let steep = with_column(&points, Column::Weight, |at| if at == 5 { 50.0 } else { 1.0 });
    let error = fit::curve(&steep, &order(3)).unwrap_err();
    assert!(matches!(error, FitError::Impossible { index: 3..=7, .. }), "{error}");
}
