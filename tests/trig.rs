//! The trigonometric splines against closed forms, and their NURBS against the exact form.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{
    self, Beta, FitError, Options, Params, Trig, TrigBlend, TrigSpline, TrigSurface,
};
use loftsman::{Curve, Grid, Point, Points, Surface, Vector};
use std::f64::consts::{PI, TAU};

fn alpha(alpha: f64) -> Options {
    Options::new(Trig::with_alpha(alpha))
}

fn blend(beta: Beta) -> Options {
    Options::new(TrigBlend::with_beta(beta))
}

fn general(alpha: f64, beta: Beta, blend_order: usize) -> Options {
    let mut settings = Trig::with_alpha(alpha);
    (settings.beta, settings.blend_order) = (beta, blend_order);
    Options::new(settings)
}

fn within(tolerance: f64, mut options: Options) -> Options {
    options.tolerance = Some(tolerance);
    options
}

fn plane<const N: usize>(points: [[f64; 2]; N]) -> Points {
    Points::planar(points).unwrap()
}

fn random_betas(count: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(|_| 0.1 + 1.7 * random.f64()).collect()
}

/// A grid of the samples.
fn sample(name: &str) -> Grid {
    let path = format!("{}/samples/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let numbers =
        text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace);
    let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    let (rows, points) = (text.split("\n\n").count(), numbers.as_chunks::<3>().0);
    Grid::new(rows, points.len() / rows, points.iter().copied()).unwrap()
}

/// Checks that `error` vanishes all over an exact surface.
#[track_caller]
fn assert_on(surface: &Surface, degree: [usize; 2], error: impl Fn(Point) -> f64) {
    assert_eq!(surface.degree(), degree);
    let all = spread([0.0, 1.0], 41);
    assert!(surface.grid(&all, &all).into_iter().all(|point| error(point).abs() < 1e-13));
}

#[test]
fn matches_the_reference_values() {
    match_reference("--method trig --alpha 0.4 --closed", 1e-9, |points, _| {
        fit::curve(&points, &within(1e-10, closed(alpha(0.4)))).unwrap().shape
    });
    match_reference("--method trig-blend --closed", 1e-9, |points, case| {
        let betas = serde_json::from_value(case["beta_of_each_point"].clone()).unwrap();
        let points = points.with_column(Column::Beta, betas).unwrap();
        fit::curve(&points, &within(1e-10, closed(blend(Beta::Auto)))).unwrap().shape
    });
}

#[test]
fn joints_have_the_values_of_equations_7_and_19() {
    let (points, betas) = (walk(1, 6), random_betas(6));
    let input =
        Points::new(points.clone()).unwrap().with_column(Column::Beta, betas.clone()).unwrap();
    for a in [-3.0, 0.0, 0.4, 1.0, 3.0] {
        let form = TrigSpline::fit(&input, &closed(alpha(a))).unwrap();
        let nurbs = fit::curve(&input, &closed(alpha(a))).unwrap().shape;
        for (at, beta) in betas.iter().enumerate() {
            let [before, own, after] = [5, 0, 1].map(|offset| points[(at + offset) % 6].coords);
            let bend = (before - 2.0 * own + after) * *beta;
            let slope = (after - before) * *beta * (3.0 + (PI - 3.0) * a);
            let expected = [own + bend * (3.0 - a) / 12.0, slope, bend * 3.0 * PI * PI * a];
            for (order, expected) in expected.into_iter().enumerate() {
                let t = at as f64 / 6.0;
                assert!((form.derivative(t, order) - expected).norm() < 1e-10);
                assert!((nurbs.derivative(t, order) - expected).norm() < 1e-9);
            }
        }
    }
}

#[test]
fn each_derivative_is_the_slope_of_the_one_before() {
    let net = grid(5, 6, waves).with_column(Column::Beta, random_betas(30)).unwrap();
    let form = TrigSurface::fit(&net, &general(0.6, Beta::Auto, 3)).unwrap();
    let (u, v, step) = (0.33, 0.71, 1e-6);
    for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
        for (du, dv, next) in [(step, 0.0, [i + 1, j]), (0.0, step, [i, j + 1])] {
            let change =
                form.derivative(u + du, v + dv, [i, j]) - form.derivative(u - du, v - dv, [i, j]);
            let expected = form.derivative(u, v, next);
            assert!((change / (2.0 * step) - expected).norm() < 1e-6 * expected.norm());
        }
    }
}

#[test]
fn a_surface_is_equation_27() {
    let (net, betas) = (grid(4, 4, waves), random_betas(16));
    let form = TrigSurface::fit(
        &net.clone().with_column(Column::Beta, betas.clone()).unwrap(),
        &blend(Beta::Fair),
    );
    let (u, v) = (0.3, 0.8);
    let line = |points: Vec<Point>, t: f64| {
        let form = TrigSpline::fit(&Points::new(points).unwrap(), &alpha(3.0)).unwrap();
        form.point((1.0 + t) / 3.0)
    };
    let curved = line(net.points().chunks(4).map(|row| line(row.to_vec(), v)).collect(), u);
    let [su, sv] = [u, v].map(|t: f64| t.powi(3) * (10.0 - 15.0 * t + 6.0 * t * t));
    let corners =
        [(5, (1.0 - su) * (1.0 - sv)), (6, (1.0 - su) * sv), (9, su * (1.0 - sv)), (10, su * sv)];
    let straight: Vector = corners.iter().map(|&(at, share)| net.points()[at].coords * share).sum();
    let beta = corners.iter().map(|&(at, share)| betas[at] * share).sum();
    let expected = straight.lerp(&curved.coords, beta);
    assert_near(form.unwrap().point((1.0 + u) / 3.0, (1.0 + v) / 3.0), expected.into(), 1e-12);
}

#[test]
fn circles_ellipses_and_parabolas_are_exact() {
    let ellipse = plane([[4.5, 0.0], [0.0, 3.0], [-4.5, 0.0], [0.0, -3.0], [4.5, 0.0]]);
    for (points, [a, b]) in [(table("circle"), [20.0, 20.0]), (ellipse, [3.0, 2.0])] {
        let fitted = fit::curve(&points, &alpha(1.0)).unwrap();
        assert_eq!((fitted.shape.degree(), fitted.conversion_bound, fitted.corners), (2, 0.0, 0));
        for point in fitted.shape.points_at(&spread([0.0, 1.0], 101)) {
            assert!(((point.x / a).hypot(point.y / b) - 1.0).abs() < 1e-15);
        }
    }
    // Proposition 6, in the middle span.
    let triangle = plane([[0.0, 3.0], [-3.0, 0.0], [0.0, 3.0], [3.0, 0.0]]);
    let parabola = fit::curve(&triangle, &alpha(1.0)).unwrap().shape;
    assert_near(parabola.point(1.0 / 3.0), Point::new(-2.0, 1.0, 0.0), 1e-14);
    for point in parabola.points_at(&spread([1.0 / 3.0, 2.0 / 3.0], 31)) {
        assert!((point.y - 2.0 + point.x * point.x / 4.0).abs() < 1e-14);
    }
}

#[test]
fn the_rational_quartic_is_the_same_curve_on_another_parameter() {
    let points = Points::new(walk(2, 7)).unwrap();
    let nurbs = fit::curve(&points, &alpha(1.0)).unwrap().shape;
    let form = TrigSpline::fit(&points, &alpha(1.0)).unwrap();
    assert_eq!(nurbs.degree(), 4);
    for (span, s) in (0..6).flat_map(|span| [0.0, 0.1, 0.5, 0.8].map(|s| (f64::from(span), s))) {
        let t = 0.5 + ((2.0 * s - 1.0) * (PI / 8.0).tan()).atan() * 4.0 / PI;
        assert_near(nurbs.point((span + s) / 6.0), form.point((span + t) / 6.0), 1e-13);
    }
}

#[test]
fn spheres_cylinders_and_tori_are_exact() {
    let exact = |grid: &Grid| surface(grid, &alpha(1.0));
    let ball = exact(&sample("sphere"));
    assert_on(&ball, [2, 2], |point| point.coords.norm() - 20.0);
    assert_near(ball.point(0.0, 0.3), Point::new(0.0, 0.0, 20.0), 1e-14);
    assert_near(ball.point(1.0, 0.3), Point::new(0.0, 0.0, -20.0), 1e-14);
    assert_on(&exact(&sample("cylinder")), [1, 2], |point| point.coords.xy().norm() - 20.0);
    let net = sample("torus").transformed(Vector::new(1.5, 1.5, 1.0), Vector::zeros()).unwrap();
    assert_on(&exact(&net), [2, 2], |p| (p.coords.xy().norm() - 30.0).hypot(p.z) - 8.0);
}

#[test]
fn a_pole_is_rounded_unless_it_is_marked_as_a_corner() {
    let net = sample("sphere").with_column(Column::Beta, random_betas(15)).unwrap();
    for (grid, options) in [(sample("bowl"), alpha(1.0)), (net, alpha(0.3))] {
        let shape = surface(&grid, &options);
        for v in spread([0.0, 1.0], 9) {
            assert_eq!(shape.point(0.0, v), shape.point(0.0, 0.0));
            assert!(shape.normal(0.0, v).z.abs() > 1.0 - 1e-9);
        }
    }
    let marks = (0..15).map(|at| (at < 5).into()).collect();
    let drop = surface(&sample("sphere").with_column(Column::Corner, marks).unwrap(), &alpha(1.0));
    assert_near(drop.point(0.0, 0.4), Point::new(0.0, 0.0, 30.0), 1e-13);
}

#[test]
fn propositions_5_and_8_give_a_line_and_a_sine_curve() {
    for a in [0.0, 0.5, 1.0] {
        let line = fit::curve(&plane([0.0, 1.0, 3.5, 4.0].map(|x| [x, 2.0 * x + 1.0])), &alpha(a));
        let points = line.unwrap().shape.points_at(&spread([0.0, 1.0], 31));
        assert!(points.iter().all(|point| (point.y - 2.0 * point.x - 1.0).abs() < 1e-13));
    }
    let wave = plane([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [3.0, -1.0]]);
    let form = TrigSpline::fit(&wave, &alpha(0.0)).unwrap();
    let nurbs = fit::curve(&wave, &within(1e-11, alpha(0.0))).unwrap().shape;
    for t in spread([0.0, 1.0], 21) {
        let expected = Point::new(1.0 + t, 1.0 + (PI * t).sin() / PI, 0.0);
        assert_near(form.point((1.0 + t) / 3.0), expected, 1e-14);
        assert_near(nurbs.point((1.0 + t) / 3.0), expected, 1e-11);
    }
}

#[test]
fn curves_are_within_each_tolerance_with_few_control_points() {
    let plain = Points::new(walk(3, 9)).unwrap();
    let varied = plain.clone().with_column(Column::Beta, random_betas(9)).unwrap();
    // With the most control points that a span may have at the finest tolerance.
    let cases = [
        (&plain, alpha(-3.0), 12),
        (&plain, closed(blend(Beta::Fixed(1.0))), 12),
        (&plain, general(0.6, Beta::Fixed(0.8), 2), 12),
        (&varied, closed(blend(Beta::Auto)), 26),
        (&varied, general(0.3, Beta::Auto, 8), 104),
    ];
    for (points, options, most) in cases {
        let form = TrigSpline::fit(points, &options).unwrap();
        for tolerance in (2..=10).map(|digits| 0.1f64.powi(digits)) {
            let fitted = fit::curve(points, &within(tolerance, options.clone())).unwrap();
            let (nurbs, ts) = (&fitted.shape, spread([0.0, 1.0], 700));
            let errors = ts.iter().map(|&t| (nurbs.point(t) - form.point(t)).norm());
            let error = errors.fold(0.0, f64::max);
            let count = nurbs.control_points().len();
            println!(
                "{tolerance:.0e}: degree {}, {count} points, {error:.1e} of {:.1e}",
                nurbs.degree(),
                fitted.conversion_bound
            );
            assert!(error <= fitted.conversion_bound && fitted.conversion_bound <= tolerance);
            assert!(nurbs.degree() <= 15 && count <= 9 * most + 3);
            let inner = &nurbs.knots()[nurbs.degree() + 1..count];
            assert!(inner.chunk_by(|a, b| a == b).all(|run| run.len() == nurbs.degree() - 2));
        }
    }
}

#[test]
fn surfaces_are_within_each_tolerance() {
    let plain = grid(6, 5, torus);
    let varied = grid(5, 6, sphere).with_column(Column::Beta, random_betas(30)).unwrap();
    for (grid, options) in
        [(&plain, alpha(0.6)), (&varied, blend(Beta::Fair)), (&varied, alpha(1.0))]
    {
        let form = TrigSurface::fit(grid, &options).unwrap();
        for tolerance in [1e-2, 1e-4, 1e-6, 1e-8, 1e-10] {
            let fitted = fit::surface(grid, &within(tolerance, options.clone())).unwrap();
            assert!(fitted.conversion_bound <= tolerance);
            for k in 0..=400 {
                let (u, v) = (f64::from(k) / 400.0, (f64::from(k) * 0.618).fract());
                assert_near(fitted.shape.point(u, v), form.point(u, v), fitted.conversion_bound);
            }
        }
    }
}

#[test]
fn beta_zero_is_a_corner() {
    let points = walk(4, 7);
    let betas = vec![0.0, 1.0, 0.7, 0.0, 1.0, 1.2, 1.0];
    let input = Points::new(points.clone()).unwrap().with_column(Column::Beta, betas).unwrap();
    for (options, corners) in [(blend(Beta::Auto), 1), (closed(alpha(0.5)), 2)] {
        let fitted = fit::curve(&input, &options).unwrap();
        let (curve, t) = (&fitted.shape, fitted.shape.parameters()[3]);
        Curve::new(curve.degree(), curve.knots().to_vec(), curve.control_points().to_vec())
            .unwrap();
        assert_eq!(fitted.corners, corners);
        assert_eq!(curve.knots().iter().filter(|&&knot| knot == t).count(), curve.degree());
        // No round-off may give the corner a tangent.
        assert_eq!(curve.control_points().iter().filter(|&&point| point == points[3]).count(), 5);
        assert!(curve.derivative(t - 1e-3, 1).angle(&curve.derivative(t + 1e-3, 1)) > 0.2);
    }
    let betas = (0..20).map(|at| f64::from(at / 5 != 1 && at != 12)).collect();
    let creased = grid(4, 5, waves).with_column(Column::Beta, betas).unwrap();
    let fitted = fit::surface(&creased, &blend(Beta::Auto)).unwrap();
    let on_crease = fitted.shape.knots()[0].iter().filter(|&&knot| knot == 1.0 / 3.0);
    assert_eq!((fitted.corners, on_crease.count()), (1, fitted.shape.degree()[0]));
}

#[test]
fn fair_betas_are_equation_36_unless_the_curve_would_run_backwards() {
    let hexagon = (0..7).map(|k| TAU * f64::from(k % 6) / 6.0).map(|a| [a.cos(), a.sin()]);
    let form = TrigSpline::fit(&Points::planar(hexagon).unwrap(), &blend(Beta::Fair)).unwrap();
    assert!(form.betas().iter().all(|beta| (beta - 1.893).abs() < 1e-3));
    let mut random = fastrand::Rng::with_seed(5);
    for unevenness in [0.0, 0.2, 0.95] {
        let line = Points::planar((0..40).map(|k| [f64::from(k) + unevenness * random.f64(), 0.0]));
        let fitted = fit::curve(&line.unwrap(), &blend(Beta::Fair)).unwrap();
        assert!(fitted.notes.iter().any(|note| note.to_string().contains("lowered the fair beta")));
        assert!(fitted.shape.points_at(&spread([0.0, 1.0], 4000)).is_sorted_by(|a, b| a.x < b.x));
    }
}

#[test]
fn auto_betas_are_the_largest_that_do_not_overshoot() {
    let mut random = fastrand::Rng::with_seed(6);
    let noise = Points::planar((0..200).map(|k| [f64::from(k), random.f64().powi(3)])).unwrap();
    for points in [table("rpn14"), table("akima"), table("titanium"), noise] {
        let found = overshoot(&fit::curve(&points, &blend(Beta::Auto)).unwrap().shape, &points);
        let plain =
            overshoot(&fit::curve(&points, &blend(Beta::Fixed(1.0))).unwrap().shape, &points);
        println!("overshoot {found:.5} against {plain:.5}");
        assert!(found <= 0.001 && found >= plain.min(0.0009) * 0.999);
    }
    let points = table("rpn14");
    let betas = TrigSpline::fit(&points, &blend(Beta::Auto)).unwrap().betas().to_vec();
    assert!(betas.contains(&1.0) && betas.iter().all(|&beta| beta > 0.0 && beta <= 1.0));
    assert!(betas.iter().any(|&beta| beta < 0.8));
    for at in (0..betas.len()).filter(|&at| betas[at] < 0.8) {
        let mut raised = betas.clone();
        raised[at] *= 1.25;
        let raised = points.clone().with_column(Column::Beta, raised).unwrap();
        assert!(
            overshoot(&fit::curve(&raised, &blend(Beta::Auto)).unwrap().shape, &points) > 0.001
        );
    }
}

#[test]
fn auto_keeps_a_cliff_in_a_height_grid_from_ringing() {
    let cliff = grid(8, 9, |u, v| [u, v, f64::from(u > 0.5 && v > 0.4)]);
    let all = spread([0.0, 1.0], 113);
    let [auto, plain] = [Beta::Auto, Beta::Fixed(1.0)].map(|beta| {
        let heights = surface(&cliff, &blend(beta)).grid(&all, &all);
        heights.iter().map(|point| (point.z - 0.5).abs() - 0.5).fold(0.0, f64::max)
    });
    assert!(auto <= 0.001 && plain > 0.05, "{auto} and {plain}");
}

#[test]
fn bad_options_say_what_is_allowed() {
    let points = table("akima");
    let mut spaced = alpha(1.0);
    spaced.params = Some(Params::X);
    let cases = [
        (alpha(3.1), "from -3 to 3"),
        (alpha(f64::NAN), "from -3 to 3"),
        (blend(Beta::Fixed(-0.1)), "from 0 to 10"),
        (general(1.0, Beta::Auto, 1), "from 2 to 8"),
        (general(0.0, Beta::Fair, 2), "an alpha of 0 or less"),
        (spaced, "`params` does not apply"),
        (within(1e-17, alpha(0.5)), "give `tolerance = "),
    ];
    for (options, expected) in cases {
        let message = fit::curve(&points, &options).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let betas = (0..11).map(|at| if at == 4 { 11.0 } else { 1.0 }).collect();
    let error = fit::curve(&points.clone().with_column(Column::Beta, betas).unwrap(), &alpha(1.0));
    assert!(matches!(error, Err(FitError::ColumnValue { column: "beta", index: 4, .. })));
    assert!(TrigSpline::fit(&points, &Options::default()).unwrap_err().is_usage());
}
