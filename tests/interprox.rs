//! Interproximation of curves: the promise, the optimum, and the edge cases.

mod common;

use common::*;
use loftsman::data::{Column, DataError};
use loftsman::fit::{self, Closure, Ends, FitError, Fitted, Interprox, Options, Params, Region};
use loftsman::{Curve, Point, Points, Vector};
use std::f64::consts::TAU;

const HALF_WIDTHS: [Column; 3] = [Column::Dx, Column::Dy, Column::Dz];

fn figure(fitted: &Fitted<Curve>, name: &str) -> f64 {
    fitted.figures.iter().find(|(own, _)| *own == name).unwrap().1
}

fn with_boxes(points: Points, reach: &[Vector]) -> Points {
    (0..3).fold(points, |points, axis| {
        points.with_column(HALF_WIDTHS[axis], reach.iter().map(|r| r[axis]).collect()).unwrap()
    })
}

fn graph(settings: Interprox) -> Options {
    let mut options = Options::new(settings);
    options.params = Some(Params::X);
    options
}

fn noisy_sine(count: usize, waves: f64, noise: f64) -> Points {
    let mut random = fastrand::Rng::with_seed(7);
    let point = |x: f64| [x, (TAU * waves * x).sin() + noise * (2.0 * random.f64() - 1.0)];
    Points::planar(spread([0.0, 1.0], count).into_iter().map(point)).unwrap()
}

/// The spans of a curve, each with its second derivative at both ends.
fn spans(curve: &Curve) -> Vec<([f64; 2], [Vector; 2])> {
    let spans = curve.knots().windows(2).filter(|pair| pair[0] < pair[1]);
    let moments = |a: f64, b: f64| {
        let start = curve.derivative(a, 2);
        [start, start + curve.derivative(a, 3) * (b - a)]
    };
    spans.map(|pair| ([pair[0], pair[1]], moments(pair[0], pair[1]))).collect()
}

fn energy(curve: &Curve) -> f64 {
    let of_span = |([a, b], [m, n]): ([f64; 2], [Vector; 2])| {
        (b - a) * (m.dot(&m) + m.dot(&n) + n.dot(&n)) / 3.0
    };
    spans(curve).into_iter().map(of_span).sum()
}

/// Checks the promise, and returns the energy with a lower bound on that of every curve that
/// keeps it.
///
/// For any g that is linear between points and zero at ends and corners, the energy is at least
/// 2 Σ min(λ·y) − ∫g², with λ the turn of g at a point and y in its region. The bound is tight
/// just when the curve's own second derivative, taken as g, meets the optimality conditions.
fn certify(curve: &Curve, centres: &[Point], reach: &[Vector], region: Region) -> [f64; 2] {
    let met = curve.points_at(curve.parameters());
    let noise = 1e-13 * (curve.bounds().min.coords.amax() + curve.bounds().max.coords.amax());
    for (index, (met, centre)) in met.iter().zip(centres).enumerate() {
        let excess = match region {
            Region::Ball => (met - centre).norm() - reach[index].x,
            _ => ((met - centre).abs() - reach[index]).max(),
        };
        assert!(excess <= noise, "point {index} is missed by {excess:e}");
    }
    let mut turns = vec![Vector::zeros(); centres.len()];
    let point = |t: f64| curve.parameters().partition_point(|&own| own < t) % centres.len();
    for ([a, b], [m, n]) in spans(curve) {
        turns[point(a)] += (n - m) / (b - a);
        turns[point(b)] -= (n - m) / (b - a);
    }
    // Σ λ·met is the energy itself, so only what the regions could still give is summed.
    let slack = |index: usize| {
        let furthest = match region {
            Region::Ball => turns[index].norm() * reach[index].x,
            _ => turns[index].abs().dot(&reach[index]),
        };
        turns[index].dot(&(met[index] - centres[index])) + furthest
    };
    let energy = energy(curve);
    [energy, energy - 2.0 * (0..centres.len()).map(slack).sum::<f64>()]
}

/// The optimality conditions that the bound takes for granted: no moment at ends and corners, and
/// a smooth seam otherwise.
fn assert_natural(curve: &Curve, noise: f64) {
    let spans = spans(curve);
    let size = spans.iter().map(|(_, [m, n])| m.norm().max(n.norm())).fold(0.0, f64::max);
    let small = |moment: Vector| assert!(moment.norm() <= 1e-6 * size + noise, "{moment:?}");
    for pair in spans.windows(2) {
        if curve.knots().iter().filter(|&&knot| knot == pair[1].0[0]).count() == 3 {
            small(pair[0].1[1]);
            small(pair[1].1[0]);
        }
    }
    let [first, last] = [spans[0].1[0], spans[spans.len() - 1].1[1]];
    small(first - last);
    if !curve.is_closed() {
        small(first);
    }
}

#[test]
fn matches_the_reference() {
    for (name, closure) in
        [("--method interprox", Closure::Auto), ("--method interprox --closed", Closure::Closed)]
    {
        match_reference(name, 1e-9, |points, case| {
            let reach: Vec<f64> =
                serde_json::from_value(case["half_width_of_each_point"].clone()).unwrap();
            let reach: Vec<Vector> = reach.into_iter().map(Vector::repeat).collect();
            let mut options = Options::new(Interprox::default());
            options.closure = closure;
            let fitted = fit::curve(&with_boxes(points, &reach), &options).unwrap();
            let ratio = figure(&fitted, "energy after") / case["energy"].as_f64().unwrap();
            assert!((ratio - 1.0).abs() < 1e-9, "{ratio}");
            fitted.shape
        });
    }
}

/// Random data with exact points, overlapping regions, corners and loops. Half-widths span up to
/// nine orders of magnitude.
fn check_random_case(seed: u64, region: Region) {
    let mut random = fastrand::Rng::with_seed(seed);
    let count = random.usize(3..[8, 30, 200][seed as usize % 3]);
    let centres = walk(seed, count);
    let width = 10_f64.powf(3.0 * random.f64() - 2.0);
    let [orders, exact, sharp] = [9.0, 0.3, 0.2].map(|most| most * f64::from(random.u8(..3) == 0));
    let mut draw =
        || width * 10_f64.powf(-orders * random.f64()) * f64::from(random.f64() >= exact);
    let reach: Vec<Vector> = (0..count)
        .map(|_| match region {
            Region::Ball => Vector::repeat(draw()),
            _ => Vector::from_fn(|_, _| draw()),
        })
        .collect();
    let corners = (0..count).map(|_| f64::from(random.f64() < sharp)).collect();
    let points =
        Points::new(centres.clone()).unwrap().with_column(Column::Corner, corners).unwrap();
    let points = match region {
        Region::Ball => {
            points.with_column(Column::Radius, reach.iter().map(|r| r.x).collect()).unwrap()
        }
        _ => with_boxes(points, &reach),
    };
    let mut options = Options::new(Interprox::default());
    options.closure = if random.bool() { Closure::Closed } else { Closure::Open };
    let fitted = match fit::curve(&points, &options) {
        Ok(fitted) => fitted,
        Err(error) => {
            let could_shrink =
                options.closure == Closure::Closed && 4.0 * width > points.bounds().size().max();
            assert!(could_shrink && error.to_string().contains("single point"), "{seed}: {error}");
            return;
        }
    };
    let [energy, bound] = certify(&fitted.shape, &centres, &reach, region);
    let noise = 1e-12 * figure(&fitted, "energy before") + 1e-8;
    assert!(energy - bound <= 1e-6 * energy + noise, "{seed}: {energy} against {bound}");
    assert!((figure(&fitted, "energy after") - energy).abs() <= 1e-8 * energy + noise, "{seed}");
    assert_natural(&fitted.shape, 1e-7);
}

#[test]
fn random_boxes_give_the_optimum() {
    // The last seeds have a working set whose optimum is exactly 0.
    (0..1500).chain([4664, 9536]).for_each(|seed| check_random_case(seed, Region::Box));
}

#[test]
fn random_balls_give_the_optimum() {
    (0..300).chain([460, 991]).for_each(|seed| check_random_case(seed, Region::Ball));
}

#[test]
fn exact_points_give_the_cubic_spline() {
    let points = Points::new(walk(3, 25)).unwrap();
    for closure in [Closure::Open, Closure::Closed] {
        for settings in [Interprox::within(0.0), Interprox::balls(0.0)] {
            let [fitted, cubic] =
                [Options::new(settings), Options::default()].map(|mut options| {
                    (options.closure, options.corners) = (closure, Some(65.0));
                    fit::curve(&points, &options).unwrap()
                });
            assert!(fitted.corners > 0);
            for t in spread([0.0, 1.0], 200) {
                assert_near(fitted.shape.point(t), cubic.shape.point(t), 1e-11);
            }
            assert!((figure(&fitted, "energy before") / energy(&cubic.shape) - 1.0).abs() < 1e-9);
            assert_eq!(
                figure(&fitted, "control points before"),
                cubic.shape.control_points().len() as f64
            );
        }
    }
}

#[test]
fn a_line_that_fits_is_the_one_nearest_to_the_centres() {
    let xs = [0.0, 1.0, 2.0, 3.0, 4.0];
    let points =
        Points::planar(xs.into_iter().zip([0.0, 0.0, 0.0, 0.0, 1.0]).map(Into::into)).unwrap();
    // Least squares gives 0.2 x - 0.2. Held to at most 0.35 at x = 3, it turns about that point:
    // the slope is Σ (x - 3)(y - 0.35) / Σ (x - 3)² = 2.75 / 15.
    for (third, ends) in [(0.5, [-0.2, 0.6]), (0.35, [-0.2, 0.35 + 2.75 / 15.0])] {
        let points =
            points.clone().with_column(Column::Dy, vec![0.5, 0.5, 0.5, third, 0.5]).unwrap();
        let curve = fit::curve(&points, &graph(Interprox::default())).unwrap().shape;
        assert_eq!(curve.control_points().len(), 4);
        for x in xs {
            assert_near(
                curve.point(x),
                Point::new(x, ends[0] + (ends[1] - ends[0]) * x / 4.0, 0.0),
                1e-8,
            );
        }
    }
}

#[test]
fn dense_noise_leaves_dozens_of_control_points() {
    for (count, waves, noise, most) in [(20_000, 1.0, 0.05, 60), (300_000, 20.0, 0.05, 900)] {
        let points = noisy_sine(count, waves, noise);
        let fitted = fit::curve(&points, &graph(Interprox::within(0.06))).unwrap();
        let reach = vec![Vector::new(0.0, 0.06, 0.0); count];
        let [energy, bound] = certify(&fitted.shape, points.points(), &reach, Region::Box);
        assert!(energy - bound <= 1e-6 * energy, "{energy} against {bound}");
        assert!(energy < (TAU * waves).powi(4) / 2.0, "the sine itself fits");
        let kept = fitted.shape.control_points().len();
        assert!(kept < most, "{kept}");
        let words = format!("{kept} control points instead of {}", count + 2);
        assert!(fitted.notes.iter().any(|note| note.to_string().contains(&words)));
    }
}

#[test]
fn many_contacts_give_the_optimum_on_any_number_of_threads() {
    let centres = walk(5, 20_000);
    let points = Points::new(centres.clone()).unwrap();
    for options in
        [Options::new(Interprox::within(0.3)), closed(Options::new(Interprox::within(0.3)))]
    {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| fit::curve(&points, &options).unwrap())
        });
        assert_eq!((&one.shape, &one.figures), (&three.shape, &three.figures));
        let reach = vec![Vector::repeat(0.3); centres.len()];
        let [energy_after, bound] = certify(&one.shape, &centres, &reach, Region::Box);
        assert!(energy_after - bound <= 1e-6 * energy_after, "{energy_after} against {bound}");
        let mut cubic = Options::default();
        cubic.closure = options.closure;
        let ratio = figure(&one, "energy before") / energy(&curve(&centres, &cubic));
        assert!((ratio - 1.0).abs() < 1e-9, "{ratio}");
    }
}

#[test]
fn a_dense_circle_in_balls_shrinks_by_their_radius() {
    let angles = (0..20_000).map(|k| TAU * f64::from(k) / 20_000.0);
    let points = Points::planar(angles.map(|angle| [angle.cos(), angle.sin()])).unwrap();
    let fitted = fit::curve(&points, &closed(Options::new(Interprox::balls(0.1)))).unwrap();
    let ratio = energy(&fitted.shape) / (0.81 * TAU.powi(4));
    assert!((ratio - 1.0).abs() < 1e-6, "{ratio}");
    assert!(fitted.largest_miss(&points) <= 0.1 + 1e-13);
    assert!(fitted.shape.control_points().len() < 2000);
    assert!(fitted.shape.control_points().iter().all(|point| point.z == 0.0));
}

#[test]
fn follows_scale_and_translation_and_balls_follow_rotation() {
    let centres = walk(11, 40);
    let turn = nalgebra::Rotation3::from_euler_angles(0.3, -1.1, 2.0);
    for scale in [1e-6, 1.0, 1e9] {
        let cases = [
            (Interprox::within as fn(f64) -> Interprox, nalgebra::Rotation3::identity()),
            (Interprox::balls, turn),
        ];
        for (settings, turn) in cases {
            let place = |point: Point| (turn * point + Vector::new(500.0, -70.0, 9.0)) * scale;
            let moved: Vec<Point> = centres.iter().map(|&centre| place(centre)).collect();
            let plain = curve(&centres, &Options::new(settings(0.4)));
            let moved = curve(&moved, &Options::new(settings(0.4 * scale)));
            for t in spread([0.0, 1.0], 50) {
                assert_near(moved.point(t), place(plain.point(t)), 1e-6 * scale);
            }
        }
    }
}

#[test]
fn boxes_by_their_corners_and_repeated_centres() {
    let boxes = [
        [[0.0, 0.0], [0.0, 0.0]],
        [[0.0, 1.0], [2.0, 5.0]],
        [[1.0, 2.0], [1.0, 4.0]],
        [[2.0, 0.0], [2.0, 0.0]],
    ];
    let points = Points::from_planar_boxes(boxes).unwrap();
    let curve = fit::curve(&points, &Options::new(Interprox::default())).unwrap().shape;
    assert_eq!(curve.parameters().len(), 3);
    assert_near(curve.point(0.5), Point::new(1.0, 2.0, 0.0), 1e-14);

    let inside_out = Points::from_boxes([[[0.0; 3], [1.0; 3]], [[2.0; 3], [3.0, 1.0, 3.0]]]);
    assert!(matches!(inside_out, Err(DataError::ColumnValue { column: Column::Dy, index: 1, .. })));
}

#[test]
fn refuses_what_has_no_meaning() {
    let points = Points::new(walk(1, 6)).unwrap();
    let error = |options: Options| fit::curve(&points, &options).unwrap_err();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let found = error(Options::new(Interprox::within(bad)));
        assert!(matches!(found, FitError::OutOfRange { option: "within", .. }));
        let column = points.clone().with_column(Column::Dz, vec![0.0, 0.0, bad, 0.0, 0.0, 0.0]);
        assert!(column.unwrap_err().to_string().starts_with("point 3 has dz"));
    }
    assert!(error(Options::new(Interprox::default())).to_string().contains("needs `within`"));
    let mut uneven = Interprox::boxes([1.0, 2.0, 1.0]);
    uneven.region = Some(Region::Ball);
    assert!(error(Options::new(uneven)).to_string().contains("one radius"));
    let mut options = Options::new(Interprox::within(0.1));
    options.ends = Some(Ends::NotAKnot);
    assert!(error(options).is_usage());
    for settings in [Interprox::within(100.0), Interprox::balls(100.0)] {
        assert!(error(closed(Options::new(settings))).to_string().contains("single point"));
    }
}
