//! Sweeps and solids against closed forms, and the refusals.

mod common;

use common::meshes::*;
use common::*;
use loftsman::fit::{Ends, Options, Quadratic, Quartic, Subspline};
use loftsman::model::{self, Axis, Closing, ModelError};
use loftsman::{Curve, Model, Point, Solid, Surface, Vector, inspect, mesh, truck};
use std::f64::consts::{PI, TAU};

/// Makes the solid, checks all that holds for every solid, and returns its volume.
#[track_caller]
fn volume(surface: Surface, closing: Closing) -> f64 {
    let solid = Solid::new(surface, closing, None).unwrap();
    let report = inspect::solid(&solid);
    let (volume, area) = (report.volume.unwrap(), report.area.unwrap());
    let size = Model::from(solid.clone()).bounds().diagonal();
    for share in [0.3, 3e-3, 3e-4] {
        let mesh = mesh::solid(&solid, &mesh::Options::within(share * size)).unwrap();
        assert_eq!(open_edges(mesh.triangles()).len(), 0);
        assert!((mesh.volume() - volume).abs() <= area * mesh.bound() + 1e-9 * volume);
    }
    let theirs = truck::solid(&solid).unwrap();
    assert_eq!(theirs.face_iter().count(), solid.face_count());
    assert!(theirs.face_iter().all(|face| !face.boundaries().is_empty()));
    let mut text = Vec::new();
    let model = Model::from(solid);
    loftsman::write::to_writer(
        &model,
        loftsman::write::Format::Json,
        &Default::default(),
        &mut text,
    )
    .unwrap();
    let mut again = Vec::new();
    let reopened = Model::from_json(str::from_utf8(&text).unwrap()).unwrap();
    loftsman::write::to_writer(
        &reopened,
        loftsman::write::Format::Json,
        &Default::default(),
        &mut again,
    )
    .unwrap();
    assert!(text == again && reopened.surfaces.is_empty());
    volume
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not {expected}");
}

#[track_caller]
fn refusal(surface: Surface, closing: Closing) -> ModelError {
    Solid::new(surface, closing, None).map(|solid| solid.face_count()).unwrap_err()
}

fn revolve(profile: &Curve, degrees: f64) -> Surface {
    model::revolve(profile, Axis::Y, degrees).unwrap()
}

#[test]
fn closed_surfaces_are_solids_whichever_way_they_run() {
    let (arc, ring) = (circle([0.0; 2], 2.0, true), circle([3.0, 0.0], 1.0, false));
    for turn in [360.0, -360.0] {
        assert_close(volume(revolve(&arc, turn), Closing::Cap), 32.0 * PI / 3.0, 1e-9);
        assert_close(volume(revolve(&ring, turn), Closing::Cap), 6.0 * PI * PI, 1e-9);
    }
}

#[test]
fn parts_of_a_turn_get_flat_ends() {
    let block = polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 3.0], [0.0, 3.0], [0.0, 0.0]]);
    for degrees in [30.0, 180.0, 250.0, 360.0] {
        let share = degrees / 360.0;
        assert_close(
            volume(revolve(&circle([0.0; 2], 2.0, true), degrees), Closing::Cap),
            share * 32.0 * PI / 3.0,
            1e-9,
        );
        assert_close(
            volume(revolve(&circle([3.0, 0.0], 1.0, false), degrees), Closing::Cap),
            share * 6.0 * PI * PI,
            1e-9,
        );
        assert_close(volume(revolve(&block, degrees), Closing::Cap), share * 12.0 * PI, 1e-9);
    }
}

#[test]
fn lids_may_be_concave_or_rings() {
    let letter = polygon(&[
        [0.0, 0.0],
        [3.0, 0.0],
        [3.0, 1.0],
        [1.0, 1.0],
        [1.0, 2.0],
        [3.0, 2.0],
        [3.0, 3.0],
        [0.0, 3.0],
        [0.0, 0.0],
    ]);
    assert_close(
        volume(model::extrude(&letter, Vector::new(1.0, 0.5, -2.0)).unwrap(), Closing::Cap),
        14.0,
        1e-12,
    );
    let trough = polygon(&[[1.0, 1.0], [1.0, 0.0], [2.0, 0.0], [2.0, 1.0]]);
    assert_close(volume(revolve(&trough, 360.0), Closing::Cap), 3.0 * PI, 1e-9);
    let open_half = model::extrude(&circle([0.0; 2], 1.0, true), Vector::z() * 3.0).unwrap();
    assert_close(volume(open_half, Closing::Cap), 1.5 * PI, 1e-9);
}

#[test]
fn lids_that_are_not_flat_close_any_outline() {
    let round = |t: f64| [t.cos(), 0.6 * t.sin()];
    let star = |t: f64| [t.cos(), t.sin()].map(|at| at * (1.0 + 0.45 * (5.0 * t).cos()));
    let horseshoe = |t: f64| {
        [(2.4 * t.cos()).cos(), (2.4 * t.cos()).sin()].map(|at| at * (1.0 + 0.12 * t.sin()))
    };
    let outlines: [&dyn Fn(f64) -> [f64; 2]; 3] = [&round, &star, &horseshoe];
    for (outline, start) in
        outlines.into_iter().flat_map(|outline| [0.0, 0.7, 2.0].map(|start| (outline, start)))
    {
        for gap in [0.0, 0.02] {
            let ts = spread([start, start + TAU - gap], 81);
            let points: Vec<Point> = ts
                .iter()
                .map(|&t| outline(t))
                .map(|[x, y]| Point::new(x, y, 0.2 * x * x - 0.15 * x * y))
                .collect();
            let path = curve(&points, &Options::default());
            let shadow = path.points_at(&spread(path.domain(), 20_000));
            let area: f64 = shadow
                .iter()
                .zip(shadow.iter().cycle().skip(1))
                .map(|(a, b)| (a.x * b.y - a.y * b.x) / 2.0)
                .sum();
            // The two lids are alike, so the body is a prism on the outline's shadow.
            assert_close(
                volume(model::extrude(&path, Vector::z() * 2.0).unwrap(), Closing::Cap),
                2.0 * area.abs(),
                5e-3,
            );
        }
    }
}

#[test]
fn a_base_fills_down_to_the_floor() {
    let mut options = Options::default();
    options.ends = Some(Ends::NotAKnot);
    let hill = grid(7, 9, |u, v| [4.0 * v, 2.0 * u, 1.0 + u * u + v * v * v]);
    let mirrored = hill.clone().transformed(Vector::new(1.0, -1.0, 1.0), Vector::zeros()).unwrap();
    for grid in [hill, mirrored] {
        assert_close(
            volume(surface(&grid, &options), Closing::Base(-5.0)),
            8.0 * (6.0 + 1.0 / 3.0 + 0.25),
            1e-10,
        );
    }
    let dome = revolve(&circle([0.0; 2], 1.0, true).split(1.0).unwrap()[1], 360.0);
    let upright = |point: &Point| Point::new(point.x, point.z, point.y);
    let rows =
        dome.control_points().chunks(3).map(|row| row.iter().map(upright).collect()).collect();
    let dome = Surface::new([2, 2], dome.knots().map(<[f64]>::to_vec), rows)
        .unwrap()
        .with_weights(dome.weights().unwrap().to_vec())
        .unwrap();
    assert_close(volume(dome.clone(), Closing::Base(0.0)), 2.0 * PI / 3.0, 1e-9);
    assert_close(volume(dome, Closing::Base(-1.0)), 5.0 * PI / 3.0, 1e-9);
}

#[test]
fn a_floor_above_the_true_surface_is_refused_with_one_that_works() {
    // The lowest point is 1, between the data points.
    let mut options = Options::default();
    options.ends = Some(Ends::NotAKnot);
    let bowl = surface(
        &grid(4, 4, |u, v| [u, v, 1.0 + 9.0 * ((u - 0.5).powi(2) + (v - 0.5).powi(2))]),
        &options,
    );
    let ModelError::FloorTooHigh { near, fitting, .. } =
        refusal(bowl.clone(), Closing::Base(1.001))
    else {
        panic!()
    };
    assert_near(near, Point::new(0.5, 0.5, 1.0), 0.01);
    assert!(volume(bowl.clone(), Closing::Base(fitting)) > volume(bowl, Closing::Base(0.999)));
}

#[test]
fn walls_have_the_volume_of_their_closed_forms() {
    let ball = |radius: f64| 4.0 / 3.0 * PI * radius.powi(3);
    let arc = circle([0.0; 2], 2.0, true);
    assert_close(volume(revolve(&arc, 360.0), Closing::Thicken(0.4)), ball(2.2) - ball(1.8), 1e-6);
    assert_close(
        volume(revolve(&arc.split(1.0).unwrap()[0], 360.0), Closing::Thicken(0.4)),
        (ball(2.2) - ball(1.8)) / 2.0,
        1e-6,
    );
    let pipe = model::extrude(&circle([0.0; 2], 1.0, false), Vector::z() * 3.0).unwrap();
    assert_close(volume(pipe, Closing::Thicken(0.5)), 3.0 * PI, 1e-6);
    let plate = surface(&grid(2, 2, |u, v| [u, 2.0 * v, 0.0]), &Options::default());
    assert_close(volume(plate, Closing::Thicken(0.1)), 0.2, 1e-12);
}

/// The distance to a surface that was fitted as z(x, y), with rows along x.
fn distance_to_graph(surface: &Surface, point: Point) -> f64 {
    let (mut u, mut v) = (point.y, point.x);
    for _ in 0..40 {
        let offset = point - surface.point(u, v);
        let [across, along] = [[1, 0], [0, 1]].map(|orders| surface.derivative(u, v, orders));
        (u, v) = (
            u + 0.7 * offset.dot(&across) / across.norm_squared(),
            v + 0.7 * offset.dot(&along) / along.norm_squared(),
        );
    }
    (point - surface.point(u, v)).norm()
}

#[test]
fn offsets_are_within_their_bound() {
    let hills = grid(6, 7, |u, v| [10.0 * v, 10.0 * u, (4.0 * u).sin() * (5.0 * v).cos()]);
    for (options, tolerance) in [
        (Options::default(), 1e-3),
        (Options::default(), 1e-6),
        (Options::new(Quadratic::default()), 1e-4),
    ] {
        let middle = surface(&hills, &options);
        let solid = Solid::new(middle.clone(), Closing::Thicken(0.8), Some(tolerance)).unwrap();
        assert!(solid.bound() <= tolerance);
        let mesh = mesh::solid(&solid, &mesh::Options::within(0.02)).unwrap();
        let inner = mesh
            .positions()
            .iter()
            .filter(|at| (0.5..9.5).contains(&at.x) && (0.5..9.5).contains(&at.y));
        let worst = inner
            .map(|&point| (distance_to_graph(&middle, point) - 0.4).abs())
            .reduce(f64::max)
            .unwrap();
        assert!(worst <= solid.bound(), "{worst} against {}", solid.bound());
    }
}

#[test]
fn a_fitted_bowl_thickens_through_its_pole() {
    let bowl = surface(&grid(8, 13, |u, v| sphere(0.5 * u, v)), &Options::default());
    assert_close(volume(bowl, Closing::Thicken(0.1)), 0.2 * PI, 3e-3);
}

#[test]
fn too_thick_a_wall_or_tube_is_refused_with_one_that_works() {
    let ring = revolve(&circle([3.0, 0.0], 1.0, false), 360.0);
    let ModelError::TooThick { radius, fitting, .. } = refusal(ring.clone(), Closing::Thicken(2.5))
    else {
        panic!()
    };
    assert_close(radius, 1.0, 1e-9);
    assert_close(volume(ring, Closing::Thicken(fitting)), 12.0 * PI * PI * fitting, 1e-6);
    let path = circle([0.0; 2], 1.0, false);
    let Err(ModelError::TooThick { fitting, .. }) = model::tube(&path, 1.2, 1e-6) else { panic!() };
    assert_close(
        volume(model::tube(&path, fitting, 1e-6).unwrap().shape, Closing::Cap),
        2.0 * PI * PI * fitting * fitting,
        1e-5,
    );
    let bent = polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]);
    assert!(
        matches!(model::tube(&bent, 0.1, 1e-6), Err(ModelError::Sharp { near, .. }) if near == Point::new(1.0, 0.0, 0.0))
    );
}

#[test]
fn impossible_bodies_are_refused() {
    let crosses = |error| matches!(error, ModelError::SelfIntersection { .. });
    assert!(crosses(
        model::revolve(&circle([0.5, 0.0], 1.0, false), Axis::Y, 360.0).map(drop).unwrap_err()
    ));
    let spindle = grid(12, 13, torus)
        .points()
        .iter()
        .map(|at| at - Vector::new(at.x, at.y, 0.0).normalize() * 2.5)
        .collect::<Vec<_>>();
    assert!(crosses(refusal(
        surface(&loftsman::Grid::new(12, 13, spindle).unwrap(), &Options::default()),
        Closing::Cap
    )));
    let eight: Vec<Point> = spread([0.1, 0.1 + TAU], 14)
        .iter()
        .map(|t| Point::new(t.sin(), (2.0 * t).sin(), 0.0))
        .collect();
    let eight = curve(&eight, &Options::default());
    assert!(crosses(refusal(model::extrude(&eight, Vector::z()).unwrap(), Closing::Cap)));
    assert!(crosses(refusal(model::tube(&eight, 0.05, 1e-4).unwrap().shape, Closing::Cap)));
    let coil: Vec<Point> =
        spread([0.0, 9.0], 30).iter().map(|t| Point::new(t.cos(), t.sin(), 0.05 * t)).collect();
    let coil = curve(&coil, &Options::default());
    assert!(crosses(refusal(model::tube(&coil, 0.16, 1e-4).unwrap().shape, Closing::Cap)));
    assert!(volume(model::tube(&coil, 0.155, 1e-4).unwrap().shape, Closing::Cap) > 0.0);

    let band = |u: f64, v: f64| {
        let radius = 3.0 + (v - 0.5) * (PI * u).cos();
        [radius * (TAU * u).cos(), radius * (TAU * u).sin(), (v - 0.5) * (PI * u).sin()]
    };
    assert!(matches!(
        refusal(surface(&grid(17, 4, band), &Options::default()), Closing::Thicken(0.1)),
        ModelError::OneSided { .. }
    ));
    let plate = surface(&grid(3, 3, |u, v| [u, v, 0.0]), &Options::default());
    assert!(matches!(refusal(plate, Closing::Cap), ModelError::NotSolid { .. }));
}

#[test]
fn a_tube_keeps_its_radius_and_closes_up_without_twisting() {
    let knot = |t: &f64| {
        Point::new(
            t.sin() + 2.0 * (2.0 * t).sin(),
            t.cos() - 2.0 * (2.0 * t).cos(),
            -(3.0 * t).sin(),
        )
    };
    let path =
        curve(&spread([0.0, TAU], 25).iter().map(knot).collect::<Vec<_>>(), &Options::default());
    for tolerance in [1e-3, 1e-7] {
        let tube = model::tube(&path, 0.3, tolerance).unwrap();
        assert!(tube.bound <= tolerance && tube.shape.is_closed() == [true; 2]);
        for (u, v) in spread([0.0, 1.0], 400).into_iter().zip(spread([0.0, 37.0], 400)) {
            let (point, mut t) = (tube.shape.point(u, v.fract()), u);
            (0..30).for_each(|_| {
                t = (t
                    + (point - path.point(t)).dot(&path.derivative(t, 1))
                        / path.derivative(t, 1).norm_squared())
                .rem_euclid(1.0)
            });
            assert!(((point - path.point(t)).norm() - 0.3).abs() <= tube.bound);
            // Half a turn over the whole length is the most that closing up can need.
            let round = tube.shape.derivative(u, v.fract(), [0, 1]).normalize();
            assert!(tube.shape.derivative(u, v.fract(), [1, 0]).dot(&round).abs() < 0.3 * PI * 1.5);
        }
        let [start, end] = [0.0, 1.0].map(|u| tube.shape.derivative(u, 0.3, [1, 0]));
        assert!((start - end).norm() < 1e-8 * start.norm());
    }
    let length = inspect::curve(&path, None).length;
    assert_close(
        volume(model::tube(&path, 0.3, 1e-7).unwrap().shape, Closing::Cap),
        PI * 0.09 * length,
        1e-4,
    );
}

#[test]
fn refinement_does_not_creep_along_an_even_helix() {
    let points: Vec<Point> = spread([0.0, 6.0 * TAU], 120)
        .iter()
        .map(|t| Point::new(t.cos(), t.sin(), 0.1 * t))
        .collect();
    let path = curve(&points, &Options::default());
    for tolerance in spread([-7.0, -4.0], 12).into_iter().map(|power| 10.0_f64.powf(power)) {
        assert!(model::tube(&path, 0.2, tolerance).unwrap().bound <= tolerance);
    }
}

#[test]
fn a_stem_that_folds_onto_itself_is_sewn_up() {
    let hull = |u: f64, v: f64| [10.0 * u, 4.0 * u * (1.0 - u) * (PI * v).cos(), -(PI * v).sin()];
    // Half an ellipse for each section.
    assert_close(
        volume(surface(&grid(17, 17, hull), &Options::default()), Closing::Cap),
        10.0 * PI / 3.0,
        2e-3,
    );
}

#[test]
fn cubics_are_within_their_bound_and_still_meet_the_points() {
    let points = walk(5, 9);
    let fitted = [
        Options::new(Subspline::default()),
        closed(Options::new(Quartic::with_tension(7.0))),
        Options::new(Quadratic::default()),
    ];
    for curve in
        fitted.iter().map(|options| curve(&points, options)).chain([circle([1.0, 2.0], 3.0, false)])
    {
        for tolerance in [1e-2, 1e-5, 1e-8] {
            let cubics = curve.to_cubics(tolerance).unwrap();
            let (shape, knots) = (&cubics.shape, cubics.shape.knots());
            assert!(cubics.bound <= tolerance && shape.degree() == 3 && shape.weights().is_none());
            assert!(
                knots[3..knots.len() - 3].is_sorted_by(|a, b| a < b)
                    && shape.is_closed() == curve.is_closed()
            );
            spread(curve.domain(), 3000)
                .into_iter()
                .for_each(|t| assert_near(shape.point(t), curve.point(t), cubics.bound));
            shape
                .parameters()
                .iter()
                .zip(&points)
                .for_each(|(&t, &point)| assert_near(shape.point(t), point, 1e-12));
        }
    }
    let can = revolve(&polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]), 360.0)
        .to_cubics(1e-5)
        .unwrap()
        .shape;
    assert!(can.degree() == [3, 3] && can.weights().is_none());
    assert_close(volume(can, Closing::Cap), TAU, 2e-5);
}
