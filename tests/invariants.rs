//! What every scheme promises. A new scheme joins by a line in `schemes`.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{
    self, Beta, Closure, EndKnots, Ends, Estimate, Fitted, Interprox, KnotRule, Method, Options,
    Params, Quadratic, Quartic, Rule, Subspline, Tension, Trig, TrigBlend,
};
use loftsman::{Curve, Grid, Point, Points, Vector};
use nalgebra::{Rotation3, Similarity3};

/// A scheme, and what its mathematics lets us expect.
struct Scheme {
    options: Options,
    continuity: usize,
    /// How far from its points it may pass, on data of size about 10.
    miss: f64,
    /// How closely two fits of the same shape agree.
    agreement: f64,
    follows_rotation: bool,
    follows_translation: bool,
}

fn scheme(method: impl Into<Method>, continuity: usize) -> Scheme {
    let options = Options::new(method);
    Scheme {
        options,
        continuity,
        miss: 0.0,
        agreement: 1e-9,
        follows_rotation: true,
        follows_translation: true,
    }
}

fn with<T: Default>(change: impl Fn(&mut T)) -> T {
    let mut settings = T::default();
    change(&mut settings);
    settings
}

fn schemes() -> Vec<Scheme> {
    let cubic =
        |change: fn(&mut Options)| Scheme { options: with(change), ..scheme(Method::Cubic, 2) };
    let quartic = |change: fn(&mut Quartic)| scheme(with(change), 2);
    let peak = |end_knots| {
        let mut settings = Quadratic::with_knots(KnotRule::Peak);
        settings.end_knots = end_knots;
        Scheme { agreement: 1e-6, ..scheme(settings, 1) }
    };
    // The default tolerance follows the bounding box, and so changes under rotation.
    let converted = |mut scheme: Scheme| {
        scheme.options.tolerance = Some(1e-5);
        scheme
    };
    let blend = |beta| converted(scheme(TrigBlend::with_beta(beta), 2));
    vec![
        cubic(|_| ()),
        cubic(|options| options.ends = Some(Ends::NotAKnot)),
        cubic(|options| options.params = Some(Params::Chord)),
        cubic(|options| options.params = Some(Params::Uniform)),
        scheme(Quartic::with_tension(5.0), 2),
        quartic(|settings| settings.estimate = Estimate::Quartic),
        Scheme { agreement: 1e-6, ..quartic(|settings| settings.tension = Tension::Auto) },
        Scheme { follows_rotation: false, ..quartic(|settings| settings.rule = Rule::Signs) },
        Scheme {
            follows_rotation: false,
            follows_translation: false,
            ..quartic(|settings| settings.rule = Rule::Cardinal)
        },
        scheme(Quadratic::with_knots(KnotRule::Halfway), 1),
        scheme(Quadratic::default(), 1),
        peak(EndKnots::Clamped),
        peak(EndKnots::Extended),
        scheme(Subspline::with_order(2), 1),
        scheme(Subspline::default(), 2),
        scheme(Subspline::with_order(5), 4),
        // These take the points as control points; tests/trig.rs checks where they pass.
        Scheme { miss: 5.0, ..scheme(Trig::default(), 1) },
        Scheme { miss: 5.0, ..converted(scheme(Trig::with_alpha(0.4), 2)) },
        blend(Beta::Fixed(1.0)),
        blend(Beta::Fixed(0.6)),
        blend(Beta::Fair),
        Scheme { follows_rotation: false, ..blend(Beta::Auto) },
        Scheme {
            miss: 0.05 * 3.0_f64.sqrt(),
            agreement: 1e-6,
            follows_rotation: false,
            ..scheme(Interprox::within(0.05), 2)
        },
        Scheme { miss: 0.05, agreement: 1e-5, ..scheme(Interprox::balls(0.05), 2) },
    ]
}

/// Each scheme, open and closed.
fn cases() -> impl Iterator<Item = Scheme> {
    let looped =
        schemes().into_iter().map(|scheme| Scheme { options: closed(scheme.options), ..scheme });
    schemes().into_iter().chain(looped).inspect(|scheme| println!("{:?}", scheme.options))
}

#[track_caller]
fn assert_joined(before: Vector, after: Vector, size: f64) {
    assert!((before - after).norm() <= 1e-6 * size, "{before:?} jumps to {after:?}");
}

/// Checks the first `continuity` derivatives at each knot but `corners`, and across the seam.
fn assert_smooth(curve: &Curve, continuity: usize, corners: &[f64]) {
    let [start, end] = curve.domain();
    for order in 0..=continuity {
        let size = spread([start, end], 50)
            .iter()
            .map(|&t| curve.derivative(t, order).norm())
            .fold(0.0, f64::max);
        for &knot in curve.knots().iter().filter(|knot| order == 0 || !corners.contains(knot)) {
            let before = if knot == start && curve.is_closed() { end } else { knot.next_down() };
            assert_joined(
                curve.derivative(before, order),
                curve.derivative(knot, order),
                size.max(1.0),
            );
        }
    }
}

#[test]
fn curves_meet_their_points_and_are_as_smooth_as_stated() {
    for scheme in cases() {
        for count in [2, 3, 4, 5, 12, 40] {
            if count == 2 && scheme.options.closure == Closure::Closed {
                continue;
            }
            let points = Points::new(walk(count as u64, count)).unwrap();
            let fitted = fit::curve(&points, &scheme.options).unwrap();
            let curve = &fitted.shape;
            assert_eq!(curve.parameters().len(), count);
            for (&t, &point) in curve.parameters().iter().zip(points.points()) {
                assert_near(curve.point(t), point, scheme.miss + 1e-11);
            }
            assert!(fitted.largest_miss(&points) <= scheme.miss + 1e-11);
            assert!(count < 12 || fitted.continuity == scheme.continuity);
            assert_smooth(curve, fitted.continuity, &[]);
        }
    }
}

#[test]
fn curves_follow_rigid_motion_scaling_and_reversal() {
    let points = walk(7, 11);
    for scheme in cases() {
        let plain = curve(&points, &scheme.options);
        let turn = if scheme.follows_rotation {
            Rotation3::from_euler_angles(0.4, 1.1, -2.0)
        } else {
            Rotation3::identity()
        };
        let shift = Vector::new(50.0, -20.0, 7.0) * f64::from(scheme.follows_translation);
        for scale in [1e-6, 1.0, 1e9] {
            let motion = Similarity3::from_parts((shift * scale).into(), turn.into(), scale);
            let mut options = scheme.options.clone();
            options.tolerance = options.tolerance.map(|tolerance| tolerance * scale);
            if let Method::Interprox(settings) = &mut options.method {
                settings.within = settings.within.map(|widths| widths.map(|width| width * scale));
            }
            let moved =
                curve(&points.iter().map(|point| motion * point).collect::<Vec<_>>(), &options);
            for share in spread([0.0, 1.0], 37) {
                assert_near(
                    at_share(&moved, share),
                    motion * at_share(&plain, share),
                    scheme.agreement * scale,
                );
            }
        }
        let mut backwards = points.clone();
        backwards[usize::from(plain.is_closed())..].reverse();
        let backwards = curve(&backwards, &scheme.options);
        for share in spread([0.0, 1.0], 37) {
            assert_near(
                at_share(&backwards, 1.0 - share),
                at_share(&plain, share),
                scheme.agreement,
            );
        }
    }
}

#[test]
fn corners_are_sharp_and_nothing_else_is() {
    // A "D" that starts on its arc, so that a loop's seam is not a corner.
    let arc = |k: i32| {
        Point::new(
            3.0 * (0.3 * f64::from(k)).cos(),
            3.0 * (0.3 * f64::from(k)).sin(),
            0.1 * f64::from(k),
        )
    };
    let points: Vec<Point> = (0..=5).chain(-5..0).map(arc).collect();
    for mut scheme in cases() {
        scheme.options.corners = Some(60.0);
        let fitted = fit::curve(&Points::new(points.clone()).unwrap(), &scheme.options).unwrap();
        let curve = &fitted.shape;
        Curve::new(curve.degree(), curve.knots().to_vec(), curve.control_points().to_vec())
            .unwrap();
        let corners = &curve.parameters()[5..7];
        assert_eq!(fitted.corners, 2);
        assert_smooth(curve, fitted.continuity, corners);
        for &corner in corners {
            assert_eq!(
                curve.knots().iter().filter(|&&knot| knot == corner).count(),
                curve.degree()
            );
            assert!(
                curve.derivative(corner - 1e-4, 1).angle(&curve.derivative(corner + 1e-4, 1)) > 0.3
            );
        }
        curve
            .parameters()
            .iter()
            .zip(&points)
            .for_each(|(&t, &p)| assert_near(curve.point(t), p, scheme.miss + 1e-11));
    }
}

#[test]
fn duplicates_are_merged_with_a_note() {
    let points = walk(8, 9);
    let mut doubled = points.clone();
    doubled.insert(4, points[3] + Vector::repeat(1e-11));
    doubled.insert(0, points[0]);
    doubled.push(points[8]);
    for scheme in cases() {
        let fitted = fit::curve(&Points::new(doubled.clone()).unwrap(), &scheme.options).unwrap();
        assert!(
            fitted.notes.iter().any(|note| note.to_string().contains("merged 3 duplicate points"))
        );
        assert_eq!(fitted.shape, curve(&points, &scheme.options));
    }
}

fn uneven(shape: fn(f64, f64) -> [f64; 3]) -> Grid {
    let warp = |t: f64| t + 0.04 * (std::f64::consts::TAU * t).sin();
    grid(10, 13, |u, v| shape(warp(u), warp(v)))
}

#[test]
fn surfaces_meet_their_points_and_are_as_smooth_across_seams_as_elsewhere() {
    let sheet = |u: f64, v: f64| [4.0 * u + v * v, 3.0 * v, (3.0 * u + 2.0 * v).sin()];
    let shapes =
        [(uneven(sheet), [false; 2]), (uneven(torus), [true; 2]), (uneven(sphere), [false, true])];
    for scheme in schemes() {
        println!("{:?}", scheme.options);
        for (grid, closed) in &shapes {
            let fitted = fit::surface(grid, &scheme.options).unwrap();
            let surface = &fitted.shape;
            assert_eq!(surface.is_closed(), *closed);
            let [us, vs] = surface.parameters();
            assert_eq!(
                [us.len(), vs.len()],
                [0, 1].map(|k| grid.size()[k] - usize::from(closed[k]))
            );
            for (row, &u) in grid.points().chunks(13).zip(us) {
                row.iter()
                    .zip(vs)
                    .for_each(|(&p, &v)| assert_near(surface.point(u, v), p, scheme.miss + 1e-11));
            }
            for (k, direction) in [loftsman::nurbs::Direction::U, loftsman::nurbs::Direction::V]
                .into_iter()
                .enumerate()
            {
                let [start, end] = surface.domain()[k];
                let line = surface.curve_at(direction, start + 0.37 * (end - start));
                assert_eq!(line.is_closed(), closed[1 - k]);
                assert_smooth(&line, scheme.continuity, &[]);
            }
        }
    }
}

#[test]
fn poles_stay_single_points_with_normals() {
    for scheme in
        schemes().into_iter().filter(|scheme| scheme.follows_translation && scheme.miss < 0.5)
    {
        println!("{:?}", scheme.options);
        let ball = surface(&uneven(sphere), &scheme.options);
        let ([top, bottom], vs) = (ball.domain()[0], spread(ball.domain()[1], 9));
        for (u, outward) in [(top, 1.0), (bottom, -1.0)] {
            for &v in &vs {
                assert_near(ball.point(u, v), ball.point(u, vs[0]), 1e-15);
                assert!(ball.normal(u, v).z * outward > 0.8);
            }
        }
    }
}

#[test]
fn degenerate_points_and_any_columns_give_a_valid_curve_or_an_error() {
    let (mut random, mut fitted) = (fastrand::Rng::with_seed(10), 0);
    for mut options in cases().flat_map(|scheme| vec![scheme.options; 30]) {
        // So small a lattice is full of repeats, straight runs and reversals.
        let count = random.usize(2..12);
        let point = |_| [f64::from(random.u8(0..3)), f64::from(random.u8(0..2))];
        let mut points = Points::planar((0..count).map(point)).unwrap();
        for column in [Column::Approximate, Column::Weight, Column::Beta, Column::Corner] {
            if random.u8(0..3) == 0 {
                let least = u8::from(column == Column::Weight);
                let values = (0..count).map(|_| f64::from(random.u8(least..3))).collect();
                points = points.with_column(column, values).unwrap();
            }
        }
        options.corners = random.bool().then_some(100.0);
        if let Ok(Fitted { shape, .. }) = fit::curve(&points, &options) {
            Curve::new(shape.degree(), shape.knots().to_vec(), shape.control_points().to_vec())
                .unwrap();
            fitted += 1;
        }
    }
    assert!(fitted > 45 * schemes().len());
}

#[test]
fn the_thread_count_does_not_change_a_bit() {
    let points = walk(9, 70_000);
    let grid = grid(300, 260, |u, v| torus(0.9 * u, v));
    let methods = [
        Method::Cubic,
        Quartic::default().into(),
        Quadratic::default().into(),
        Quadratic::with_knots(KnotRule::Peak).into(),
        Quadratic::with_knots(KnotRule::Halfway).into(),
        Subspline::default().into(),
        Trig::default().into(),
    ];
    for method in methods {
        let options = Options::new(method);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| (curve(&points, &options), surface(&grid, &options)))
        });
        assert!(one == three);
    }
}

#[test]
fn a_bad_value_on_a_closed_grid_is_named_by_its_place_in_the_input() {
    let methods: [(Method, _); 2] = [
        (Quartic::default().into(), Column::Tension),
        (fit::TrigBlend::default().into(), Column::Beta),
    ];
    for (method, column) in methods {
        let values = (0..130).map(|index| if index == 70 { -1.0 } else { 1.0 }).collect();
        let fault = fit::surface(
            &uneven(torus).with_column(column, values).unwrap(),
            &Options::new(method),
        );
        assert!(matches!(fault, Err(fit::FitError::ColumnValue { index: 70, .. })));
    }
}
