//! Questions about a shape, and changes to it: closest points, lengths, curvature, heights,
//! transforms, revolutions about any line, and splines from elsewhere.

mod common;

use common::{assert_near, circle, spread, walk};
use loftsman::fit::{self, Options, Subspline};
use loftsman::model::{self, Axis, Closing};
use loftsman::nurbs::Direction;
use loftsman::{
    Curve, Grid, Line, Point, Points, Solid, Surface, Transform, Vector, inspect, nalgebra,
};
use std::f64::consts::{PI, TAU};

fn torus() -> Surface {
    model::revolve(&circle([5.0, 0.0], 2.0, false), Axis::Y, 360.0).unwrap()
}

fn bezier(points: Vec<Point>) -> Curve {
    let order = points.len();
    Curve::new(order - 1, [vec![0.0; order], vec![1.0; order]].concat(), points).unwrap()
}

/// y = x² for x from 0 to 1, at any degree from 2.
fn parabola(degree: usize) -> Curve {
    let n = degree as f64;
    let control = |k: f64| Point::new(k / n, k * (k - 1.0) / (n * (n - 1.0)), 0.0);
    bezier((0..=degree).map(|k| control(k as f64)).collect())
}

fn parabola_length(x: f64) -> f64 {
    x * (1.0 + 4.0 * x * x).sqrt() / 2.0 + (2.0 * x).asinh() / 4.0
}

#[test]
fn no_sample_of_a_tangled_curve_is_closer_than_the_closest_point() {
    for seed in 0..12 {
        let options =
            if seed % 2 == 0 { Options::default() } else { Options::new(Subspline::with_order(5)) };
        let curve = common::curve(&walk(seed, 60), &options);
        let samples = curve.points_at(&spread(curve.domain(), 20_000));
        let targets = walk(seed + 100, 40);
        for (target, found) in targets.iter().zip(curve.closest_points(&targets).unwrap()) {
            let sampled = samples.iter().map(|at| (at - target).norm()).fold(f64::MAX, f64::min);
            assert!(found.distance <= sampled + 1e-12, "seed {seed}: {found:?} against {sampled}");
            assert_near(curve.point(found.parameter), found.point, 1e-12);
            assert!(((found.point - target).norm() - found.distance).abs() < 1e-12);
        }
        for t in spread(curve.domain(), 50) {
            assert!(curve.closest_point(curve.point(t)).unwrap().distance < 1e-12);
        }
    }
}

#[test]
fn no_sample_of_a_crumpled_surface_is_closer_than_the_closest_point() {
    for seed in 0..6 {
        let surface =
            common::surface(&Grid::new(7, 8, walk(seed, 56)).unwrap(), &Options::default());
        let [us, vs] = surface.domain().map(|domain| spread(domain, 300));
        let (samples, targets) = (surface.grid(&us, &vs), walk(seed + 100, 40));
        for (target, found) in targets.iter().zip(surface.closest_points(&targets).unwrap()) {
            let sampled = samples.iter().map(|at| (at - target).norm()).fold(f64::MAX, f64::min);
            assert!(found.distance <= sampled + 1e-12, "seed {seed}: {found:?} against {sampled}");
            assert_near(surface.point(found.parameter[0], found.parameter[1]), found.point, 1e-12);
        }
        let on_it = surface.closest_points(samples.iter().step_by(997)).unwrap();
        assert!(on_it.iter().all(|found| found.distance < 1e-11), "seed {seed}");
    }
}

#[test]
fn closest_points_of_round_shapes_match_their_closed_forms() {
    let (ring, torus) = (circle([1.0, 2.0], 3.0, false), torus());
    let ball = model::revolve(&circle([0.0, 0.0], 2.0, true), Axis::Y, 360.0).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let target = Point::from(Vector::from_fn(|_, _| 16.0 * random.f64() - 8.0));
        let centre = Point::new(1.0, 2.0, 0.0);
        let on_ring = centre + (target - centre).xy().normalize().push(0.0) * 3.0;
        assert_near(ring.closest_point(target).unwrap().point, on_ring, 1e-11);
        let spine = Point::from(Vector::new(target.x, 0.0, target.z).normalize() * 5.0);
        let on_torus = spine + (target - spine).normalize() * 2.0;
        assert_near(torus.closest_point(target).unwrap().point, on_torus, 1e-10);
        assert_near(
            ball.closest_point(target).unwrap().point,
            target * (2.0 / target.coords.norm()),
            1e-10,
        );
    }
    // Whole curves and surfaces of equally close points, and a pole.
    assert!((ring.closest_point((1.0, 2.0)).unwrap().distance - 3.0).abs() < 1e-12);
    assert!((torus.closest_point([0.0; 3]).unwrap().distance - 3.0).abs() < 1e-12);
    assert!((ball.closest_point([0.0; 3]).unwrap().distance - 2.0).abs() < 1e-12);
    assert_near(
        ball.closest_point([0.0, 7.0, 0.0]).unwrap().point,
        Point::new(0.0, 2.0, 0.0),
        1e-12,
    );
    assert!(ring.closest_point([f64::NAN, 0.0]).is_err());
}

#[test]
fn lengths_match_their_closed_forms_at_any_degree() {
    assert!((circle([0.0, 0.0], 3.0, false).length() - 3.0 * TAU).abs() < 1e-11);
    for degree in [2, 3, 12, 13, 25, 45, 90] {
        let curve = parabola(degree);
        assert!((curve.length() - parabola_length(1.0)).abs() < 1e-12, "{degree}");
        let between = parabola_length(0.2) - parabola_length(0.7);
        assert!((curve.length_between(0.7, 0.2).unwrap() - between).abs() < 1e-12);
        let found = curve.parameters_at_lengths(&[parabola_length(0.3)]).unwrap();
        assert!((found[0] - 0.3).abs() < 1e-12);
    }
    // The cusp of (t², t³).
    let cusp = bezier(
        [[1.0, -1.0], [-1.0 / 3.0, 1.0], [-1.0 / 3.0, -1.0], [1.0, 1.0]]
            .map(|[x, y]| Point::new(x, y, 0.0))
            .into(),
    );
    assert!((cusp.length() - 2.0 * (13_f64.powf(1.5) - 8.0) / 27.0).abs() < 1e-10);
    assert!(cusp.parameters_at_lengths(&[9.0]).is_err() && cusp.length_between(0.0, 2.0).is_err());
}

#[test]
fn a_rough_curve_of_high_degree_is_measured_as_its_polyline_is() {
    for degree in [12, 13, 30, 45, 70] {
        let curve = bezier(walk(degree as u64, degree + 1));
        let points = curve.points_at(&spread([0.0, 1.0], 40_000));
        let polyline: f64 = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        for length in [curve.length(), inspect::curve(&curve, None).length] {
            assert!(
                (length / polyline - 1.0).abs() < 1e-6,
                "{degree}: {length} against {polyline}"
            );
        }
    }
}

#[test]
fn a_huge_weight_pulls_the_curve_onto_its_polygon() {
    let corner =
        bezier(vec![Point::origin(), Point::new(3.0, 0.0, 0.0), Point::new(3.0, 4.0, 0.0)]);
    for weight in [1e9, 1e20, 1e50] {
        let pulled = corner.clone().with_weights(vec![1.0, weight, 1.0]).unwrap();
        for length in [pulled.length(), inspect::curve(&pulled, None).length] {
            assert!((length - 7.0).abs() < 1e-6, "{weight}: {length}");
        }
    }
}

#[test]
fn even_points_of_a_circle_are_at_even_angles() {
    let points = circle([0.0, 0.0], 2.0, false).even_points(15).unwrap();
    for (step, point) in points.into_iter().enumerate() {
        let angle = TAU * step as f64 / 14.0 - PI / 2.0;
        assert_near(point, Point::new(angle.cos(), angle.sin(), 0.0) * 2.0, 1e-11);
    }
    assert!(parabola(2).even_points(1).is_err());
    assert!(parabola(2).even_points(usize::MAX).unwrap_err().to_string().contains("memory"));
}

#[test]
fn tangents_and_curvatures_match_their_closed_forms() {
    for x in spread([0.0, 1.0], 9) {
        let slope = Vector::new(1.0, 2.0 * x, 0.0);
        assert!((parabola(3).tangent(x).unwrap() - slope.normalize()).norm() < 1e-14);
        assert!((parabola(3).curvature(x).unwrap() - 2.0 / slope.norm().powi(3)).abs() < 1e-13);
    }
    let ring = circle([1.0, 2.0], 3.0, false);
    assert_near(
        ring.point(0.7) + ring.curvature_vector(0.7).unwrap() * 9.0,
        Point::new(1.0, 2.0, 0.0),
        1e-13,
    );

    let [a, b] = [Point::origin(), Point::new(0.0, 2.0, 0.0)];
    let stalling = bezier(vec![a, a, b, b]);
    assert_eq!([0.0, 1.0].map(|t| stalling.tangent(t)), [Some(Vector::y()); 2]);
    assert_eq!([0.0, 0.5].map(|t| stalling.curvature(t)), [None, Some(0.0)]);
    assert_eq!(bezier(vec![b, b]).tangent(0.5), None);

    // A shear of the parameters must not change the curvatures: z = xy over x = u + v, y = v.
    let sheared = common::grid(3, 3, |u, v| [u + v, v, (u + v) * v]);
    let mut options = Options::default();
    (options.params, options.ends) = (Some(fit::Params::Uniform), Some(fit::Ends::NotAKnot));
    let [least, greatest] =
        common::surface(&sheared, &options).principal_curvatures(0.0, 0.0).unwrap();
    assert!((least + 1.0).abs() < 1e-12 && (greatest - 1.0).abs() < 1e-12);
    let torus = torus();
    for [u, v] in [[0.1, 0.3], [0.6, 1.0], [0.9, 3.2]] {
        let [least, greatest] = torus.principal_curvatures(u, v).unwrap();
        let off_axis = torus.point(u, v).xz().coords.norm();
        assert!((least * greatest - (off_axis - 5.0) / (4.0 * off_axis)).abs() < 1e-12);
    }
}

#[test]
fn a_height_grid_gives_its_heights_whichever_way_it_lies() {
    let height = |x: f64, y: f64| x * x * x - 2.0 * x * y + y * y;
    let (xs, ys) = ([0.0, 0.5, 1.5, 2.0, 3.0], [4.0, 3.0, 1.0, 0.5, 0.0]);
    let heights = Vec::from_iter(ys.iter().flat_map(|&y| xs.map(|x| height(x, y))));
    let mut options = Options::default();
    options.ends = Some(fit::Ends::NotAKnot);
    let upright = common::surface(&Grid::from_heights(&xs, &ys, &heights).unwrap(), &options);
    let far = Transform::rotation(Axis::Z, 30.0).then(Transform::translation([5e5, 4e6, 0.0]));
    let turned = upright.transformed(far).unwrap();
    for (x, y) in [(0.0, 0.0), (3.0, 4.0), (0.3, 2.2), (3.0, 0.7), (1.5, 1.0)] {
        assert!((upright.height_at(x, y).unwrap() - height(x, y)).abs() < 1e-12);
        let there = far.apply(Point::new(x, y, 0.0));
        assert!((turned.height_at(there.x, there.y).unwrap() - height(x, y)).abs() < 1e-7);
    }
    assert_eq!(upright.heights_at(&[[3.001, 1.0], [f64::NAN, 1.0], [1.0, -1e9]]), [None; 3]);

    let arch = circle([5.0, 0.0], 2.0, true)
        .transformed(Transform::rotation(Line::new([5.0, 0.0, 0.0], [1.0, 0.0, 1.0]), 180.0));
    let arch = arch
        .unwrap()
        .transformed(Transform::rotation(Line::new([5.0, 0.0, 0.0], [0.0, 0.0, 1.0]), 90.0));
    let half_torus = model::revolve(&arch.unwrap(), Axis::Z, 360.0).unwrap();
    for angle in spread([0.0, TAU], 20) {
        let found = half_torus.height_at(6.0 * angle.cos(), 6.0 * angle.sin()).unwrap();
        assert!((found - 3_f64.sqrt()).abs() < 1e-11);
    }
    assert_eq!(half_torus.height_at(1.0, 1.0), None);
}

#[test]
fn a_transform_moves_every_point_as_nalgebra_does() {
    let motion =
        nalgebra::Similarity3::new(Vector::new(1.0, 2.0, 3.0), Vector::new(0.3, -0.5, 0.8), 2.5);
    let (ring, torus) = (circle([1.0, 2.0], 3.0, false), torus());
    assert_near(ring.transformed(motion).unwrap().point(0.7), motion * ring.point(0.7), 1e-13);
    assert_near(
        torus.transformed(motion).unwrap().point(0.7, 1.2),
        motion * torus.point(0.7, 1.2),
        1e-13,
    );

    let (origin, axis, point) =
        (Point::new(1.0, 2.0, 3.0), Vector::new(2.0, -1.0, 2.0), Point::new(0.5, 7.0, -2.0));
    let turn = nalgebra::Rotation3::new(axis / 3.0 * 50_f64.to_radians());
    assert_near(
        Transform::rotation(Line::new(origin, axis), 50.0).apply(point),
        origin + turn * (point - origin),
        1e-14,
    );
    let mirror = Transform::mirror([0.0, 1.0, 0.0], [0.0, 3.0, 0.0]);
    assert_eq!(mirror.apply(point), Point::new(0.5, -5.0, -2.0));
    assert!(torus.transformed(mirror).unwrap().is_flipped());

    let ring_body = Solid::new(torus.clone(), Closing::Cap, None).unwrap();
    let squeezed =
        ring_body.transformed(Transform::scaling([2.0, -0.5, 3.0]).then(motion)).unwrap();
    let volume = 40.0 * PI * PI * 3.0 * 2.5_f64.powi(3);
    assert!((inspect::solid(&squeezed).volume.unwrap() / volume - 1.0).abs() < 1e-9);
    assert!(
        loftsman::mesh::solid(&squeezed, &Default::default()).unwrap().volume() > 0.99 * volume
    );

    let flat = Transform::scaling([1.0, 0.0, 1.0]);
    for bad in [flat, Transform::mirror(origin, [0.0; 3]), Transform::scaling([1e60; 3])] {
        assert!(ring.transformed(bad).is_err() && torus.transformed(bad).is_err());
    }
}

#[test]
fn a_revolution_about_any_line_has_the_volume_of_pappus() {
    let place =
        nalgebra::Isometry3::new(Vector::new(10.0, -20.0, 5.0), Vector::new(0.4, 0.9, -0.2));
    let axis = Line::new(place * Point::new(0.0, 3.0, 0.0), place * Vector::y() * 1e-3);
    let volume = |profile: Curve, degrees| {
        let surface = model::revolve(&profile.transformed(place).unwrap(), axis, degrees).unwrap();
        inspect::solid(&Solid::new(surface, Closing::Cap, None).unwrap()).volume.unwrap()
    };
    assert!((volume(circle([5.0, 0.0], 2.0, false), 90.0) - 4.0 * PI * 2.5 * PI).abs() < 1e-7);
    assert!((volume(circle([0.0, 1.0], 2.0, true), 360.0) - 32.0 * PI / 3.0).abs() < 1e-7);
    let no_line = Line::new([0.0; 3], [0.0; 3]);
    assert!(model::revolve(&parabola(2), no_line, 360.0).unwrap_err().is_usage());
}

#[test]
fn a_split_beside_a_knot_leaves_parts_that_can_be_revolved() {
    let profile =
        Points::of([(10.0, 0.0), (14.0, 10.0), (8.0, 25.0), (11.0, 35.0), (9.0, 40.0)]).unwrap();
    let curve = fit::curve(&profile, &Options::default()).unwrap().shape;
    let volume = |part: &Curve| {
        let solid = Solid::new(model::revolve(part, Axis::Y, 360.0).unwrap(), Closing::Cap, None);
        inspect::solid(&solid.unwrap()).volume.unwrap()
    };
    for (power, sign) in (3..=16).flat_map(|power| [(power, 1.0), (power, -1.0)]) {
        let t = curve.parameters()[2] + sign * 10_f64.powi(-power);
        let [before, after] = curve.split(t).unwrap();
        assert_eq!([before.domain()[1], after.domain()[0]], [t, t]);
        assert_near(before.point(t), curve.point(t), 1e-7);
        assert!(((volume(&before) + volume(&after)) / volume(&curve) - 1.0).abs() < 1e-8, "{t}");
    }
}

#[test]
fn knots_and_orders_beyond_floating_point_are_refused_or_flagged() {
    let ring = circle([0.0, 0.0], 1.0, false);
    assert!(ring.with_knots_inserted(&[5e-324]).is_err() && ring.split(5e-324).is_err());
    assert!(Curve::new(1, vec![0.0, 0.0, 5e-324, 1.0, 1.0], walk(0, 3)).is_err());
    assert!(ring.derivative(0.5, usize::MAX).x.is_nan());
    assert!(torus().derivative(0.5, 0.5, [1, usize::MAX]).x.is_nan());
    assert_eq!(parabola(3).derivative(0.5, usize::MAX), Vector::zeros());
    assert!(torus().try_curve_at(Direction::U, f64::NAN).is_err());
    assert_eq!(torus().curve_at(Direction::U, f64::NAN), torus().curve_at(Direction::U, 0.0));
    assert!(parabola(3).to_cubics(f64::NAN).is_err() && model::tube(&ring, 0.1, f64::NAN).is_err());
}

#[test]
fn parameters_that_all_but_coincide_are_refused_or_flagged() {
    let heights = [0.0, 1.0, 0.3, 0.8, 0.1];
    for (gap, verdict) in [(1e-2, "clean"), (1e-7, "warned"), (1e-15, "refused")] {
        let xs = [0.0, 1.0, 1.0 + gap, 2.0, 3.0];
        let points = Points::of((0..5).map(f64::from).zip(heights)).unwrap();
        let points = points.with_column(loftsman::data::Column::T, xs.into()).unwrap();
        let grid = Grid::from_heights(&xs, &[0.0, 1.0], &[heights; 2].concat()).unwrap();
        let notes = [
            fit::curve(&points, &Options::default()).map(|fitted| fitted.notes),
            fit::surface(&grid, &Options::default()).map(|fitted| fitted.notes),
        ];
        for notes in notes {
            let found = match notes {
                Ok(notes) if notes.iter().any(|note| note.to_string().contains("near point 2")) => {
                    "warned"
                }
                Ok(_) => "clean",
                Err(error) if error.to_string().contains("near point 2") => "refused",
                Err(error) => panic!("{error}"),
            };
            assert_eq!(found, verdict, "{gap}");
        }
    }
}

#[test]
fn a_tolerance_below_round_off_is_refused_with_one_that_works() {
    let advice = |error| match error {
        model::ModelError::Tolerance { reached, .. } => reached,
        other => panic!("{other}"),
    };
    let (ring, path) = (circle([0.0, 0.0], 1.0, false), parabola(3));
    assert!(ring.to_cubics(advice(ring.to_cubics(1e-30).unwrap_err())).is_ok());
    assert!(model::tube(&path, 0.1, advice(model::tube(&path, 0.1, 1e-30).unwrap_err())).is_ok());
    assert!(advice(torus().to_cubics(1e-30).unwrap_err()) < 1e-4);
}

#[test]
fn unclamped_and_periodic_splines_keep_their_shape() {
    // A uniform cubic B-spline is (a + 4b + c) / 6 at each knot.
    let ring = walk(3, 6);
    let wrapped = Vec::from_iter(ring.iter().cycle().take(9).copied());
    let knots = || Vec::from_iter((0..13).map(f64::from));
    let curve = Curve::from_knots(knots(), wrapped.clone(), None).unwrap();
    assert_eq!((curve.degree(), curve.domain(), curve.is_closed()), (3, [3.0, 9.0], true));
    let at_knot = |k: usize| {
        Point::from((wrapped[k].coords + wrapped[k + 1].coords * 4.0 + wrapped[k + 2].coords) / 6.0)
    };
    (0..=6).for_each(|k| assert_near(curve.point(3.0 + k as f64), at_knot(k), 1e-14));

    let rows = [0.0, 1.0].iter().flat_map(|&z| wrapped.iter().map(move |at| at + Vector::z() * z));
    let tube =
        Surface::from_knots([vec![0.0, 0.0, 1.0, 1.0], knots()], [2, 9], rows.collect(), None)
            .unwrap();
    assert_eq!(tube.is_closed(), [false, true]);
    assert_near(tube.point(0.5, 5.0), at_knot(2) + Vector::z() * 0.5, 1e-14);

    // The domain may start and end on double knots, with unused points beyond them.
    let padded = Curve::from_knots(vec![0.0, 1.0, 1.0, 2.0, 2.0, 3.0], walk(1, 4), None).unwrap();
    assert_eq!((padded.domain(), padded.control_points()), ([1.0, 2.0], &walk(1, 4)[1..3]));
    let torn = vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0];
    assert!(Curve::from_knots(torn, walk(1, 4), None).is_err());
}

#[test]
fn points_come_in_any_form() {
    use loftsman::truck::modeling::{Point2, Point3};
    let flat = Points::planar([[0.0, 1.0], [2.0, 3.0]]).unwrap();
    assert_eq!(Points::of([(0, 1), (2, 3)]).unwrap(), flat);
    assert_eq!(Points::of(&[[0.0_f32, 1.0], [2.0, 3.0]][..]).unwrap(), flat);
    assert_eq!(Points::of([Point2::new(0.0, 1.0), Point2::new(2.0, 3.0)]).unwrap(), flat);
    assert_eq!(
        Points::of([nalgebra::Point2::new(0.0, 1.0), nalgebra::Point2::new(2.0, 3.0)]).unwrap(),
        flat
    );
    let spatial = Points::of([Point3::new(0.0, 1.0, 0.0), Point3::new(2.0, 3.0, 0.0)]).unwrap();
    assert!(!spatial.is_planar() && spatial.points() == flat.points());
    let ragged = Points::of([0.0, 1.0, 2.0, 3.0, 4.0].chunks(3)).unwrap_err();
    assert!(ragged.to_string().contains("point 2 has 2 coordinates"));

    let rows = vec![vec![(0, 0, 0), (1, 0, 0)], vec![(0, 1, 0), (1, 1, 5)]];
    assert_eq!(
        Grid::of(&rows).unwrap(),
        Grid::from_heights(&[0.0, 1.0], &[0.0, 1.0], &[0.0, 0.0, 0.0, 5.0]).unwrap()
    );
    assert!(Grid::of([&rows[0][..], &rows[1][..1]]).unwrap_err().to_string().contains("row 2"));
}
