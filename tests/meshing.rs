//! Meshes and polylines against closed forms and dense sampling.

mod common;

use common::meshes::*;
use common::*;
use loftsman::fit::{Options, Quartic, Subspline};
use loftsman::mesh::{self, MeshError};
use loftsman::model::{self, Axis};
use loftsman::{Grid, Point, Surface, Vector};

/// The mesh, once points of the surface are found within its bound, and that within the tolerance.
/// The tests measure the other way, from the mesh to the surface.
#[track_caller]
fn within(surface: &Surface, tolerance: f64) -> mesh::Mesh {
    let mesh = mesh::surface(surface, &mesh::Options::within(tolerance)).unwrap();
    let mut random = fastrand::Rng::with_seed(7);
    let mut site = || surface.domain().map(|[start, end]| start + random.f64() * (end - start));
    let count = (4_000_000 / mesh.triangles().len()).clamp(20, 600);
    let farthest =
        farthest_from(&mesh, surface.points_at(&(0..count).map(|_| site()).collect::<Vec<_>>()));
    assert!(
        farthest <= mesh.bound() && mesh.bound() <= tolerance,
        "{farthest} and {}",
        mesh.bound()
    );
    mesh
}

/// The height of a point above a surface that was fitted as z(x, y), with rows along x.
fn above(surface: &Surface) -> impl Fn(Point) -> f64 {
    |point| point.z - surface.point(point.y, point.x).z
}

#[test]
fn height_fields_stay_within_the_bound_and_have_no_cracks() {
    let mut random = fastrand::Rng::with_seed(11);
    for round in 0..24 {
        let mut axis = |count: usize| -> Vec<f64> {
            (0..count)
                .scan(0.0, |at, _| {
                    *at += 0.05 + random.f64();
                    Some(*at)
                })
                .collect()
        };
        let (xs, ys) = (axis(2 + round), axis(3 + round % 7 * 4));
        let heights: Vec<f64> = (0..xs.len() * ys.len())
            .map(|_| if random.u8(..) < 40 { random.f64() } else { 0.002 * random.f64() })
            .collect();
        let mut options = [
            Options::default(),
            Options::new(Quartic::with_tension(4.0)),
            Options::new(Subspline::default()),
        ][round % 3]
            .clone();
        options.corners = (round % 4 == 3).then_some(70.0);
        let surface = surface(&Grid::from_heights(&xs, &ys, &heights).unwrap(), &options);
        let mesh = within(&surface, [0.003, 0.03, 0.1][round / 8]);

        assert!(deviation(&mesh, above(&surface)) <= mesh.bound() + 1e-12, "round {round}");
        let on_border = |at: usize| {
            [(&xs, 0), (&ys, 1)].iter().any(|(ends, k)| {
                [ends[0], ends[ends.len() - 1]]
                    .iter()
                    .any(|end| (mesh.positions()[at][*k] - end).abs() < 1e-9)
            })
        };
        assert!(open_edges(mesh.triangles()).iter().flatten().all(|&at| on_border(at)));
        let shadows: Vec<f64> =
            corners(&mesh).map(|[a, b, c]| (b - a).cross(&(c - a)).z / 2.0).collect();
        assert!(shadows.iter().all(|&area| area > 0.0), "a triangle faces down");
        assert!(
            (shadows.iter().sum::<f64>() - (xs[xs.len() - 1] - xs[0]) * (ys[ys.len() - 1] - ys[0]))
                .abs()
                < 1e-8
        );
    }
}

#[test]
fn one_narrow_bump_is_found_and_the_plain_stays_coarse() {
    let bump = |u: f64, v: f64| {
        [200.0 * v, 200.0 * u, f64::from((u - 0.365).abs() + (v - 0.615).abs() < 1e-9)]
    };
    let surface = surface(&grid(201, 201, bump), &Options::default());
    let mesh = within(&surface, 0.01);
    let [us, vs] = [73.0, 123.0].map(|middle| spread([middle - 3.0, middle + 3.0], 25));
    let near_bump = surface.grid(&us, &vs);
    assert!(near_bump.iter().any(|point| point.z > 0.99));
    assert!(farthest_from(&mesh, near_bump) <= mesh.bound());
    assert!(deviation(&mesh, above(&surface)) <= 0.01);
    assert!(mesh.triangles().len() < 4000, "{}", mesh.triangles().len());
}

#[test]
fn noise_below_the_tolerance_costs_no_triangles() {
    let (axis, mut random) = (spread([0.0, 199.0], 200), fastrand::Rng::with_seed(4));
    let heights: Vec<f64> =
        (0..40_000).map(|at| 0.5 * random.f64() + 1e-4 * f64::from(at % 200).powi(2)).collect();
    let surface =
        surface(&Grid::from_heights(&axis, &axis, &heights).unwrap(), &Options::default());
    let mesh = within(&surface, 1.2);
    assert!(mesh.triangles().len() < 8000, "{}", mesh.triangles().len());
    for [a, b, c] in corners(&mesh) {
        for (i, j) in (0..=20).flat_map(|i| (0..=20 - i).map(move |j| (f64::from(i), f64::from(j))))
        {
            assert!(above(&surface)(a + ((b - a) * i + (c - a) * j) / 20.0).abs() <= mesh.bound());
        }
    }
}

#[test]
fn what_is_flat_or_straight_is_not_divided() {
    let uneven = grid(30, 40, |u, v| [u * u + v, 2.0 * v, 0.5 * u * u + v]);
    assert_eq!(within(&surface(&uneven, &Options::default()), 1e-6).triangles().len(), 2);
    let cylinder = model::extrude(&circle([0.0; 2], 1.0, false), Vector::z() * 500.0).unwrap();
    let mesh = within(&cylinder, 1e-3);
    assert!(
        mesh.positions().iter().all(|point| point.z.abs() < 1e-9 || (point.z - 500.0).abs() < 1e-9)
    );
    // A circle needs at least 71 chords.
    assert!(mesh.triangles().len() < 2 * 100);
}

#[test]
fn the_benchmark_surface_needs_few_triangles() {
    let surface = surface(&grid(50, 50, |u, v| waves(v, u)), &Options::default());
    let mesh = within(&surface, 0.01);
    let true_deviation = deviation(&mesh, above(&surface));
    assert!(true_deviation <= 0.01 && true_deviation > 0.005);
    assert!(mesh.triangles().len() < 57_000, "{}", mesh.triangles().len());
}

#[test]
fn spheres_and_tori_close_up_with_true_normals() {
    let ball = model::revolve(&circle([0.0; 2], 2.0, true), Axis::Y, 360.0).unwrap();
    let ring = model::revolve(&circle([3.0, 0.0], 1.0, false), Axis::Y, 360.0).unwrap();
    let from_spine =
        |point: Point| point.coords - Vector::new(point.x, 0.0, point.z).normalize() * 3.0;
    let arms: [fn(Point) -> Vector; 2] = [|point| point.coords, from_spine];
    let cases = [(&ball, arms[0], 2.0), (&ring, arms[1], 1.0)];
    for (surface, arm, radius) in cases {
        for tolerance in [10.0, 0.1, 0.01, 0.001] {
            let mesh = within(surface, tolerance);
            assert_watertight(&mesh);
            assert!(deviation(&mesh, |point| arm(point).norm() - radius) <= mesh.bound());
            for (point, normal) in corners(&mesh).flatten().zip(mesh.normals().flatten()) {
                assert_near(normal.into(), (arm(point) / radius).into(), 1e-9);
            }
            if tolerance < 1.0 {
                assert_sound(&mesh);
            }
        }
    }
}

#[test]
fn fitted_seams_and_poles_share_their_vertices() {
    for shape in [sphere, torus] {
        for options in [Options::default(), Options::new(Quartic::with_tension(6.0))] {
            let mesh = within(&surface(&grid(9, 12, shape), &options), 0.003);
            assert_watertight(&mesh);
            assert_sound(&mesh);
        }
    }
}

#[test]
fn each_side_of_a_crease_has_its_own_normal() {
    let roof =
        model::extrude(&polygon(&[[0.0, 0.0], [1.0, 1.0], [3.0, 0.0]]), Vector::z()).unwrap();
    let mesh = within(&roof, 1e-3);
    assert_eq!((mesh.positions().len(), open_edges(mesh.triangles()).len()), (6, 6));
    for ([a, b, c], normals) in corners(&mesh).zip(mesh.normals()) {
        normals.into_iter().for_each(|normal| {
            assert_near(normal.into(), (b - a).cross(&(c - a)).normalize().into(), 1e-12)
        });
    }
}

#[test]
fn too_fine_a_tolerance_is_refused_with_one_that_works() {
    let surface = surface(&grid(20, 20, waves), &Options::default());
    assert!(matches!(
        mesh::surface(&surface, &mesh::Options::within(1e-9)),
        Err(MeshError::TooFine { .. })
    ));
    assert!(matches!(
        mesh::surface(&surface, &mesh::Options::within(f64::NAN)),
        Err(MeshError::Tolerance { .. })
    ));
    let mut options = mesh::Options::within(1e-4);
    options.max_triangles = 20_000;
    let Err(MeshError::TooFine { coarser, .. }) = mesh::surface(&surface, &options) else {
        panic!()
    };
    options.tolerance = Some(coarser);
    assert!(mesh::surface(&surface, &options).unwrap().triangles().len() <= 20_000);
    assert!(matches!(
        mesh::polyline(&circle([0.0; 2], 1.0, false), &{
            options.tolerance = Some(1e-12);
            options
        }),
        Err(MeshError::TooFine { .. })
    ));
}

#[test]
fn polylines_stay_within_the_tolerance() {
    for curve in [
        circle([0.0; 2], 5.0, false),
        curve(&walk(3, 12), &Options::new(Quartic::with_tension(9.0))),
    ] {
        for tolerance in [0.1, 1e-2, 1e-4] {
            let line = mesh::polyline(&curve, &mesh::Options::within(tolerance)).unwrap();
            assert_eq!(line[0] == line[line.len() - 1], curve.is_closed());
            for point in curve.points_at(&spread(curve.domain(), 500)) {
                let gap = |ends: &[Point]| {
                    let (offset, chord) = (point - ends[0], ends[1] - ends[0]);
                    (offset - chord * (offset.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0))
                        .norm()
                };
                assert!(line.windows(2).any(|ends| gap(ends) <= tolerance));
            }
        }
    }
}

#[test]
fn the_thread_count_does_not_change_a_mesh() {
    let surface = surface(&grid(150, 150, waves), &Options::default());
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| within(&surface, 0.004))
    });
    assert!(one == three);
}
