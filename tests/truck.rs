//! The adapter, judged by truck's own evaluation and topology.

mod common;

use common::{
    assert_near, circle, curve, grid, meshes, polygon, sphere, spread, surface, torus, walk, waves,
};
use loftsman::fit::{Options, Params, Quartic};
use loftsman::model::{self, Axis, Closing};
use loftsman::truck::modeling::*;
use loftsman::truck::{self, TruckError};
use loftsman::write::{self, Format};
use loftsman::{Point, mesh};

fn ours(point: Point3) -> Point {
    Point::new(point.x, point.y, point.z)
}

#[test]
fn truck_evaluates_a_curve_of_two_million_points() {
    let points: Vec<Point> = spread([0.0, 4e4], 2_000_000)
        .iter()
        .map(|t| Point::new(t.cos(), t.sin(), 1e-3 * t))
        .collect();
    let fitted = curve(&points, &Options::default());
    let theirs = truck::curve(&fitted);
    let scale = theirs.range_tuple().1;
    for index in [0, 1, 777_777, 1_999_998, 1_999_999] {
        assert_near(ours(theirs.subs(fitted.parameters()[index] * scale)), points[index], 1e-9);
    }
}

#[test]
fn curves_and_surfaces_cross_both_ways() {
    let mut tiny = Options::default();
    tiny.params = Some(Params::X);
    let narrow = curve(&[0.0, 1e-9, 3e-9, 4e-9].map(|x| Point::new(x, x * x * 1e9, 0.0)), &tiny);
    for own in [common::closed(Options::new(Quartic::default()))]
        .map(|options| curve(&walk(1, 9), &options))
        .into_iter()
        .chain([circle([1.0, 2.0], 3.0, false), narrow])
    {
        let theirs = truck::curve(&own);
        let (back, scale) =
            (truck::from_curve(&theirs).unwrap(), theirs.range_tuple().1 / own.domain()[1]);
        for t in spread(own.domain(), 23) {
            assert_near(
                ours(theirs.subs(t * scale)),
                own.point(t),
                1e-13 * own.bounds().diagonal(),
            );
            assert_near(back.point(t * scale), own.point(t), 1e-13 * own.bounds().diagonal());
        }
        assert_eq!(back.is_closed(), own.is_closed());
    }
    for own in [
        surface(&grid(7, 9, torus), &Options::default()),
        model::revolve(&circle([3.0, 0.0], 1.0, true), Axis::Y, 100.0).unwrap(),
    ] {
        let theirs = truck::surface(&own);
        let back = truck::from_surface(&theirs).unwrap();
        for (u, v) in spread(own.domain()[0], 11)
            .into_iter()
            .zip(spread(own.domain()[1], 11).into_iter().rev())
        {
            assert_near(ours(theirs.subs(u, v)), own.point(u, v), 1e-12);
            assert_near(back.point(u, v), own.point(u, v), 1e-12);
            assert_near(ours(Point3::from_vec(theirs.normal(u, v))), own.normal(u, v).into(), 1e-9);
        }
    }
}

#[test]
fn unclamped_and_joined_splines_are_mended_and_bad_ones_refused() {
    let points: Vec<Point3> =
        (0..6).map(|at| Point3::new(f64::from(at), f64::from(at * at % 5), 0.0)).collect();
    let spline = |knots: &[f64], points: &[Point3]| {
        Curve::from(BSplineCurve::new_unchecked(knots.to_vec().into(), points.to_vec()))
    };
    let mut joined = points.clone();
    joined[3] = joined[2];
    let split = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0];
    for theirs in [spline(&spread([0.0, 9.0], 10), &points), spline(&split, &joined)] {
        let own = truck::from_curve(&theirs).unwrap();
        spread(own.domain(), 13)
            .into_iter()
            .for_each(|t| assert_near(own.point(t), ours(theirs.subs(t)), 1e-12));
    }
    let weighted = |weight: f64| {
        Curve::from(NurbsCurve::new(BSplineCurve::new(
            KnotVec::bezier_knot(1),
            vec![Vector4::unit_w(), Vector4::new(1.0, 0.0, 0.0, weight)],
        )))
    };
    for bad in [
        spline(&split, &points),
        spline(&[0.0; 9], &points),
        spline(&[], &[]),
        weighted(0.0),
        weighted(-1.0),
        weighted(f64::NAN),
    ] {
        assert!(matches!(truck::from_curve(&bad), Err(TruckError::Nurbs(_))));
    }
}

#[test]
fn closed_shapes_are_parted_into_faces_that_share_edges() {
    let tube = |u: f64, v: f64| torus(0.5 * u, v);
    type Shape<'a> = &'a dyn Fn(f64, f64) -> [f64; 3];
    let shapes: [(Shape, usize, ShellCondition); 4] = [
        (&torus, 4, ShellCondition::Closed),
        (&sphere, 2, ShellCondition::Closed),
        (&tube, 2, ShellCondition::Oriented),
        (&waves, 1, ShellCondition::Oriented),
    ];
    for (shape, faces, condition) in shapes {
        let shell = truck::shell(&surface(&grid(7, 9, shape), &Options::default())).unwrap();
        assert_eq!((shell.len(), shell.shell_condition()), (faces, condition));
        assert!(shell.edge_iter().all(|edge| edge.is_geometric_consistent()));
        let back = truck::from_shell(&shell).unwrap();
        assert!(
            write::to_writer(&back, Format::Obj, &Default::default(), Vec::new())
                .unwrap()
                .triangles
                > Some(100)
        );
    }
    assert!(truck::wire(&circle([0.0; 2], 1.0, false)).unwrap().is_closed());
    assert_eq!(
        truck::wire(&polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 0.0]])).unwrap().len(),
        3
    );
}

#[test]
fn solids_face_outwards_in_truck() {
    for height in [2.0, -2.0] {
        let can =
            model::extrude(&circle([0.0; 2], 1.0, false), loftsman::Vector::z() * height).unwrap();
        for face in truck::solid(&loftsman::Solid::new(can, Closing::Cap, None).unwrap())
            .unwrap()
            .face_iter()
        {
            let surface = face.oriented_surface();
            let (u, v) = match &surface {
                Surface::NurbsSurface(own) => (own.uknot(0) + 0.3, own.vknot(0) + 0.3),
                _ => (0.5, 0.5),
            };
            assert!(
                surface.normal(u, v).dot(surface.subs(u, v) - Point3::new(0.0, 0.0, height / 2.0))
                    > 0.99
            );
        }
    }
}

#[test]
fn solids_from_trucks_builder_are_meshed_and_turned_outwards() {
    for height in [2.0, -2.0] {
        let face =
            builder::try_attach_plane(&[truck::wire(&circle([0.0; 2], 1.0, false)).unwrap()])
                .unwrap();
        let solid = truck::from_solid(&builder::tsweep(&face, Vector3::unit_z() * height)).unwrap();
        let mesh = mesh::solid(&solid, &mesh::Options::within(1e-5)).unwrap();
        meshes::assert_watertight(&mesh);
        assert!((mesh.volume() - std::f64::consts::TAU).abs() < 2e-4);
    }
    let line = builder::line(
        &builder::vertex(Point3::new(1.0, 0.0, 0.0)),
        &builder::vertex(Point3::new(1.0, 0.0, 1.0)),
    );
    let revolved: Shell = builder::rsweep(&line, Point3::origin(), Vector3::unit_z(), Rad(1.0));
    let mesh = truck::from_shell(&revolved).unwrap().mesh(&mesh::Options::within(1e-4)).unwrap();
    assert!(meshes::deviation(&mesh, |at| at.coords.xy().norm() - 1.0) <= mesh.bound());
    let area: f64 =
        meshes::corners(&mesh).map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum();
    assert!((area - 1.0).abs() < 1e-4);
}

#[test]
fn trucks_own_surfaces_become_polygon_meshes() {
    let row = |u: i32| {
        (0..3)
            .map(|v| Point3::new(f64::from(u), f64::from(v), if u == 1 { 2.0 } else { 0.0 }))
            .collect()
    };
    let arch = BSplineSurface::new(
        (KnotVec::bezier_knot(2), KnotVec::bezier_knot(2)),
        (0..3).map(row).collect(),
    );
    let mesh = truck::mesh(&arch.into(), &mesh::Options::within(1e-4)).unwrap();
    assert!(mesh.tri_faces().len() >= 200);
    for corners in mesh.tri_faces() {
        let [a, b, c] = corners.map(|corner| mesh.positions()[corner.pos]);
        let middle = Point3::centroid(&[a, b, c]);
        assert!((middle.z - middle.x * (2.0 - middle.x)).abs() <= 1e-4);
        assert!(
            mesh.normals()[corners[0].nor.unwrap()]
                .near(&Vector3::new(2.0 * a.x - 2.0, 0.0, 1.0).normalize())
        );
    }
}
