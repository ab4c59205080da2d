//! Solids both ways, judged by truck's own mesher, Booleans and STEP writer, and by closed forms.

mod common;

use common::{circle, curve, grid, meshes, polygon, sphere, spread, surface, waves};
use loftsman::fit::Options;
use loftsman::model::{self, Axis, Closing};
use loftsman::truck::{self, modeling::*};
use loftsman::write::{self, Format};
use loftsman::{Model, Point, Points, Vector, inspect, mesh};
use std::f64::consts::{PI, TAU};
use truck_meshalgo::prelude::{CalcVolume, MeshableShape, MeshedShape, OptimizingFilter};

fn capped(surface: loftsman::Surface) -> loftsman::Solid {
    loftsman::Solid::new(surface, Closing::Cap, None).unwrap()
}

fn volume(solid: &loftsman::Solid) -> f64 {
    inspect::solid(solid).volume.unwrap()
}

/// Takes a solid from truck, checks all that must hold of it, and returns its volume.
#[track_caller]
fn volume_back(theirs: &Solid) -> f64 {
    let solid = truck::from_solid(theirs).unwrap();
    let (report, model) = (inspect::solid(&solid), Model::from(solid));
    for share in [0.05, 2e-3, 1e-4] {
        let mesh = model.mesh(&mesh::Options::within(share * model.bounds().diagonal())).unwrap();
        meshes::assert_watertight(&mesh);
        assert!(
            (mesh.volume() - report.volume.unwrap()).abs()
                <= report.area.unwrap() * mesh.bound() + 1e-12
        );
    }
    let json = model.to_json();
    assert!(Model::from_json(&json).unwrap().to_json() == json);
    for format in [Format::Step, Format::Iges] {
        write::to_writer(&model, format, &Default::default(), Vec::new()).unwrap();
    }
    report.volume.unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not {expected}");
}

fn with_poles(size: f64) -> Vec<(&'static str, loftsman::Solid)> {
    let profile = [[0.0, 0.0], [0.8, 0.2], [1.0, 1.0], [0.5, 2.0], [0.7, 2.6]];
    let profile = curve(&profile.map(|[x, y]| Point::new(x, y, 0.0) * size), &Options::default());
    let ring = |radius: f64, z: f64| {
        let point =
            |t: f64| Point::new(radius * t.cos() + 0.1 * z * z, 0.6 * radius * t.sin(), z) * size;
        Points::new(spread([0.0, TAU], 13).into_iter().map(point)).unwrap()
    };
    let tip = Points::new([Point::new(0.5, 0.1, 2.0) * size; 2]).unwrap();
    let loft = model::loft(&[ring(1.0, 0.0), ring(0.8, 1.0), tip], &Options::default()).unwrap();
    let turned =
        |profile: &loftsman::Curve, degrees| model::revolve(profile, Axis::Y, degrees).unwrap();
    let fitted = grid(7, 9, |u, v| sphere(u, v).map(|at| at * size));
    vec![
        ("sphere", capped(turned(&circle([0.0; 2], size, true), 360.0))),
        ("wedge", capped(turned(&circle([0.0; 2], size, true), 100.0))),
        ("fitted sphere", capped(surface(&fitted, &Options::default()))),
        ("cone", capped(turned(&polygon(&[[size, 0.0], [0.0, 2.0 * size]]), 360.0))),
        ("plug", capped(turned(&profile, 360.0))),
        (
            "vase",
            loftsman::Solid::new(
                turned(&profile, 360.0),
                Closing::Thicken(0.1 * size),
                Some(1e-3 * size),
            )
            .unwrap(),
        ),
        ("loft to a tip", capped(loft.shape)),
    ]
}

/// Whether two triangles share every side. Their directions are not compared, since truck turns
/// each to the surface's normal, which for a sliver along an edge is chance.
fn is_closed(mesh: &truck::polymesh::PolygonMesh) -> bool {
    let sides = mesh.tri_faces().iter().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    let mut sides: Vec<_> = sides.map(|[a, b]| [a.pos.min(b.pos), a.pos.max(b.pos)]).collect();
    sides.sort_unstable();
    sides.chunk_by(|a, b| a == b).all(|users| users.len() == 2)
}

#[test]
fn solids_with_poles_are_consistent_in_truck_and_mesh_closed_there() {
    let mut faults = Vec::new();
    for size in [0.1, 1.0, 40.0, 1000.0] {
        for (name, solid) in with_poles(size) {
            let theirs = truck::solid(&solid).unwrap();
            let mut mesh = theirs.triangulation(4e-3 * size).to_polygon();
            mesh.put_together_same_attrs(TOLERANCE).remove_degenerate_faces();
            let verdict = (
                theirs.is_geometric_consistent(),
                is_closed(&mesh),
                (mesh.volume() / volume(&solid) - 1.0).abs() < 0.03,
            );
            faults.extend((verdict != (true, true, true)).then_some((name, size, verdict)));
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn our_solids_come_back_unchanged() {
    let rim: Vec<Point> = spread([0.0, TAU], 17)
        .iter()
        .map(|t| Point::new(t.cos(), t.sin(), 0.2 * (2.0 * t).cos()))
        .collect();
    let saddle = capped(model::extrude(&curve(&rim, &Options::default()), Vector::z()).unwrap());
    assert!(truck::solid(&saddle).unwrap().is_geometric_consistent());
    for solid in with_poles(1.0).into_iter().map(|(_, solid)| solid).chain([saddle]) {
        assert_close(volume_back(&truck::solid(&solid).unwrap()), volume(&solid), 1e-6);
    }
}

#[test]
fn trucks_step_writer_takes_every_face() {
    use truck_stepio::out::{CompleteStepDisplay, StepModel};
    for (_, solid) in with_poles(1.0) {
        let compressed = truck::solid(&solid).unwrap().compress();
        let text =
            CompleteStepDisplay::new(StepModel::from(&compressed), Default::default()).to_string();
        assert_eq!(text.matches("FACE_SURFACE").count(), solid.face_count());
        assert!(!text.contains("NaN") && !text.contains("inf"));
    }
}

/// The face in the plane z = 0 with these corners.
fn flat(corners: &[[f64; 2]]) -> Face {
    let vertices: Vec<Vertex> =
        corners.iter().map(|&[x, y]| builder::vertex(Point3::new(x, y, 0.0))).collect();
    let sides =
        (0..corners.len()).map(|k| builder::line(&vertices[k], &vertices[(k + 1) % corners.len()]));
    builder::try_attach_plane(&[sides.collect()]).unwrap()
}

fn block(corner: [f64; 3], side: f64) -> Solid {
    let square = flat(&[[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]);
    builder::translated(&builder::tsweep(&square, Vector3::unit_z() * side), corner.into())
}

/// An upright rod from z = -20 to 20.
fn rod([x, y]: [f64; 2], radius: f64) -> Solid {
    let start = builder::vertex(Point3::new(x + radius, y, -20.0));
    let ring = builder::rsweep(&start, Point3::new(x, y, -20.0), Vector3::unit_z(), Rad(7.0));
    builder::tsweep(&builder::try_attach_plane(&[ring]).unwrap(), Vector3::unit_z() * 40.0)
}

fn drilled(body: &Solid, mut drill: Solid, tolerance: f64) -> Solid {
    drill.not();
    truck_shapeops::and(body, &drill, tolerance).unwrap()
}

#[test]
fn revolved_solids_come_back() {
    let turn = |face: &Face, angle: f64| {
        builder::rsweep(face, Point3::origin(), Vector3::unit_y(), Rad(angle))
    };
    let disc = builder::try_attach_plane(&[truck::wire(&circle([3.0, 0.0], 1.0, false)).unwrap()])
        .unwrap();
    let frame = flat(&[[1.0, 0.0], [2.0, 0.0], [2.0, 3.0], [1.0, 3.0]]);
    // truck sweeps an edge on the axis into faces without area.
    let touching = flat(&[[0.0, 0.0], [2.0, 0.0], [0.0, 3.0]]);
    for (face, whole) in [(disc, 6.0 * PI * PI), (frame, 9.0 * PI), (touching, 4.0 * PI)] {
        for angle in [7.0, -7.0, 1.0, -4.0_f64] {
            assert_close(
                volume_back(&turn(&face, angle)),
                whole * (angle.abs() / TAU).min(1.0),
                1e-7,
            );
        }
        let squashed = builder::scaled(
            &turn(&face, 7.0),
            Point3::new(1.0, 2.0, 3.0),
            Vector3::new(-2.0, 1.0, 0.25),
        );
        assert_close(
            volume_back(&builder::rotated(
                &squashed,
                Point3::origin(),
                Vector3::unit_x(),
                Rad(1.0),
            )),
            whole / 2.0,
            1e-7,
        );
    }
    let meridian = truck::wire(&circle([0.0; 2], 2.0, true)).unwrap();
    let ball = Solid::new(vec![builder::cone(&meridian, Vector3::unit_y(), Rad(7.0))]);
    assert_close(volume_back(&ball), 32.0 * PI / 3.0, 1e-7);
}

#[test]
fn booleans_come_back_with_their_holes() {
    assert_close(
        volume_back(&drilled(&block([0.0; 3], 1.0), rod([0.5, 0.45], 0.25), 0.05)),
        1.0 - PI / 16.0,
        1e-6,
    );

    // The trough z = 2 + x²/8 over a square, which a cubic spline meets exactly.
    let mut options = Options::default();
    options.ends = Some(loftsman::fit::Ends::NotAKnot);
    let trough = grid(5, 5, |u, v| [4.0 * v - 2.0, 4.0 * u - 2.0, 2.0 + 2.0 * (v - 0.5).powi(2)]);
    let tile = loftsman::Solid::new(surface(&trough, &options), Closing::Base(0.0), None).unwrap();
    let ([x, y], radius) = ([0.4, -0.3], 0.7_f64);
    let pierced = drilled(&truck::solid(&tile).unwrap(), rod([x, y], radius), 0.02);
    let plug = PI * radius.powi(2) * (2.0 + (x * x + radius.powi(2) / 4.0) / 8.0);
    assert_close(volume_back(&pierced), volume(&tile) - plug, 1e-6);

    let solid = truck::from_solid(&pierced).unwrap();
    let height = |x: f64| 2.0 + x * x / 8.0;
    let from_axis = |at: Point| (at.x - x).hypot(at.y - y);
    for tolerance in [1e-2, 1e-3] {
        let mesh = mesh::solid(&solid, &mesh::Options::within(tolerance)).unwrap();
        assert!(mesh.bound() <= tolerance);
        let depth = |at: Point| {
            let below_top = (height(at.x) - at.z) / (at.x / 4.0).hypot(1.0);
            [below_top, from_axis(at) - radius, at.z, 2.0 - at.x.abs(), 2.0 - at.y.abs()]
                .into_iter()
                .fold(f64::MAX, f64::min)
        };
        assert!(meshes::deviation(&mesh, depth) <= mesh.bound());
        let rings = spread([0.0, TAU], 90).into_iter().flat_map(|t| {
            [1.0, 1.01, 1.4, 2.0].map(|r| [t.cos(), t.sin()].map(|at| at * r * radius))
        });
        let on_top = rings.map(|[dx, dy]| Point::new(x + dx, y + dy, height(x + dx)));
        assert!(meshes::farthest_from(&mesh, on_top) <= mesh.bound());
    }
}

#[test]
fn a_face_may_have_both_a_pole_and_a_hole() {
    let spoke = polygon(&[[0.0, 0.0], [3.0, 0.0]]);
    let mut half =
        truck::shell(&model::revolve(&spoke, Axis::Z, 180.0).unwrap()).unwrap()[0].clone();
    let hole = truck::wire(&circle([0.3, 1.2], 1.0, false)).unwrap();
    half.add_boundary(if half.oriented_surface().normal(0.5, 0.5).z > 0.0 {
        hole.inverse()
    } else {
        hole
    });
    let model = truck::from_shell(&vec![half].into()).unwrap();
    for tolerance in [0.3, 1e-3] {
        let mesh = model.mesh(&mesh::Options::within(tolerance)).unwrap();
        let area: f64 =
            meshes::corners(&mesh).map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum();
        assert!((area - 3.5 * PI).abs() <= 5.0 * PI * mesh.bound());
        // A ring has as many triangles as it has vertices, with those inside counted twice.
        assert_eq!(
            mesh.triangles().len() + meshes::open_edges(mesh.triangles()).len(),
            2 * mesh.positions().len()
        );
    }
}

#[test]
fn shells_are_bodies_or_cavities_by_where_they_lie() {
    let together = |blocks: &[Solid]| {
        Solid::new(blocks.iter().flat_map(|block| block.boundaries().clone()).collect())
    };
    let volumes = |blocks: &[Solid]| {
        let model = Model::from(truck::from_solid(&together(blocks)).unwrap());
        model.solids.iter().map(|solid| volume(solid).round()).collect::<Vec<_>>()
    };
    assert_eq!(volumes(&[block([0.0; 3], 2.0), block([5.0; 3], 1.0)]), [8.0, 1.0]);
    assert_eq!(volumes(&[block([0.5; 3], 1.0), block([0.0; 3], 2.0)]), [7.0]);
    assert_eq!(
        volumes(&[block([0.0; 3], 5.0), block([2.0; 3], 1.0), block([1.0; 3], 3.0)]),
        [98.0, 1.0]
    );
    assert_close(volume_back(&together(&[block([0.0; 3], 2.0), block([5.0; 3], 1.0)])), 9.0, 1e-12);

    // A block in the hole of a ring is within its box, but not within the ring.
    let frame = flat(&[[2.0, -2.0], [3.0, -2.0], [3.0, 2.0], [2.0, 2.0]]);
    let ring = builder::rsweep(&frame, Point3::origin(), Vector3::unit_y(), Rad(7.0));
    assert_eq!(volumes(&[ring, block([0.0; 3], 1.0)]), [(20.0 * PI).round(), 1.0]);

    let crossed =
        truck::from_solid(&together(&[block([0.0; 3], 2.0), block([1.1, 1.2, 1.3], 2.0)]));
    assert!(crossed.unwrap_err().to_string().contains("passes through itself"));
    let stacked = together(&[block([0.0; 3], 2.0), block([0.3, 0.4, 2.0], 1.0)]);
    assert!(truck::from_solid(&stacked).unwrap_err().to_string().contains("passes through itself"));
    let loose = block([0.0; 3], 1.0);
    loose
        .face_iter()
        .next()
        .unwrap()
        .set_surface(block([0.1; 3], 1.0).face_iter().next().unwrap().surface());
    assert!(
        truck::from_solid(&loose).unwrap_err().to_string().contains("does not lie on its faces")
    );
}

#[test]
fn parameters_map_to_trucks_and_a_height_grid_faces_up() {
    let narrow = grid(6, 8, |u, v| waves(v, u).map(|at| at * 1e-5));
    let hills = surface(&narrow, &Options::default());
    assert!(hills.is_flipped());
    let ((oriented, map), plain) = (truck::oriented_surface(&hills), truck::surface(&hills));
    for (u, v) in
        spread(hills.domain()[0], 7).into_iter().zip(spread(hills.domain()[1], 7).into_iter().rev())
    {
        let [(s, t), (a, b)] = [map, truck::Parameters::of(&hills)].map(|map| map.to_truck(u, v));
        for at in [oriented.subs(s, t), plain.subs(a, b)] {
            common::assert_near(Point::new(at.x, at.y, at.z), hills.point(u, v), 1e-15);
        }
        assert!(oriented.normal(s, t).z > 0.0 && map.to_ours(s, t) == (u, v));
    }
    let edge = hills.curve_at(loftsman::nurbs::Direction::U, 0.0);
    assert!(truck::curve_scale(&edge) > 1.0);
    assert_eq!(truck::curve(&edge).range_tuple().1, edge.domain()[1] * truck::curve_scale(&edge));
    let face = &truck::shell(&hills).unwrap()[0];
    assert!(face.oriented_surface().normal(0.0, 0.0).z > 0.0);
}
