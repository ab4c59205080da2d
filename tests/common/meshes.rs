//! Measures of a mesh that owe nothing to the mesher.

use loftsman::Point;
use loftsman::mesh::Mesh;
use std::collections::HashMap;

pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [Point; 3]> {
    mesh.triangles().map(|corners| corners.map(|at| mesh.positions()[at]))
}

/// The greatest value of `distance` at the middle and the mid-sides of any triangle.
pub fn deviation(mesh: &Mesh, distance: impl Fn(Point) -> f64) -> f64 {
    let probes = corners(mesh).flat_map(|[a, b, c]| {
        [a + (b - a) / 2.0, b + (c - b) / 2.0, c + (a - c) / 2.0, a + (b - a + (c - a)) / 3.0]
    });
    probes.map(|point| distance(point).abs()).fold(0.0, f64::max)
}

/// The edges that have one triangle. No edge may be run twice the same way, and no triangle may
/// be without area.
#[track_caller]
pub fn open_edges(triangles: impl Iterator<Item = [usize; 3]>) -> Vec<[usize; 2]> {
    let mut uses = HashMap::new();
    for [a, b, c] in triangles {
        assert!(a != b && b != c && c != a, "a triangle repeats a vertex");
        for edge in [[a, b], [b, c], [c, a]] {
            assert!(uses.insert(edge, ()).is_none(), "the edge {edge:?} is run twice the same way");
        }
    }
    uses.keys().filter(|&&[a, b]| !uses.contains_key(&[b, a])).copied().collect()
}

/// Checks that each triangle has an area, and faces the way of its normals.
#[track_caller]
pub fn assert_sound(mesh: &Mesh) {
    for ([a, b, c], normals) in corners(mesh).zip(mesh.normals()) {
        let area = (b - a).cross(&(c - a));
        assert!(area.norm() > 1e-9 * (b - a).norm() * (c - a).norm(), "no area at {a}");
        assert!(area.dot(&normals.iter().sum()) > 0.0, "turned over at {a}");
    }
}

#[track_caller]
pub fn assert_watertight(mesh: &Mesh) {
    assert_eq!(open_edges(mesh.triangles()).len(), 0);
    assert!(mesh.volume() > 0.0);
}

/// The greatest distance from any of the points to the mesh, by trying every triangle.
pub fn farthest_from(mesh: &Mesh, points: impl IntoIterator<Item = Point>) -> f64 {
    let to_triangle = |point: Point, [a, b, c]: [Point; 3]| {
        let (normal, sides) = ((b - a).cross(&(c - a)).normalize(), [[a, b], [b, c], [c, a]]);
        if sides.iter().all(|[from, to]| (to - from).cross(&(point - from)).dot(&normal) >= 0.0) {
            return (point - a).dot(&normal).abs();
        }
        let to_side = |[from, to]: [Point; 2]| {
            let share =
                ((point - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0);
            (point - from - (to - from) * share).norm()
        };
        sides.map(to_side).into_iter().fold(f64::MAX, f64::min)
    };
    let boxed: Vec<_> =
        corners(mesh).map(|[a, b, c]| (a.inf(&b).inf(&c), a.sup(&b).sup(&c), [a, b, c])).collect();
    let to_mesh = |point: Point| {
        boxed.iter().fold(f64::MAX, |least, (low, high, corners)| {
            let is_far = (point.sup(low).inf(high) - point).norm_squared() > least * least;
            if is_far { least } else { least.min(to_triangle(point, *corners)) }
        })
    };
    points.into_iter().map(to_mesh).fold(0.0, f64::max)
}
