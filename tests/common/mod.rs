//! Data and measures that several test files share.
#![allow(dead_code, reason = "each test file uses its own part")]

#[cfg(feature = "cli")]
pub mod command;
pub mod meshes;

use loftsman::fit::{self, Closure, Options};
use loftsman::{Curve, Grid, Point, Points, Surface};
use std::f64::consts::{PI, TAU};

/// `count` values from `start` to `end`.
pub fn spread([start, end]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count).map(|k| start + (end - start) * k as f64 / (count - 1) as f64).collect()
}

/// An uneven walk in space that never turns sharply.
pub fn walk(seed: u64, count: usize) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut at, mut heading) = (Point::origin(), 0.0_f64);
    let step = |_| {
        heading += 2.0 * random.f64() - 0.7;
        let direction = loftsman::Vector::new(heading.cos(), heading.sin(), random.f64() - 0.5);
        at += direction * (0.3 + 2.0 * random.f64());
        at
    };
    (0..count).map(step).collect()
}

/// Samples `shape` at u and v from 0 to 1, both ends included.
pub fn grid(rows: usize, columns: usize, shape: impl Fn(f64, f64) -> [f64; 3]) -> Grid {
    let vs = spread([0.0, 1.0], columns);
    let us = spread([0.0, 1.0], rows);
    let points = us.iter().flat_map(|&u| vs.iter().map(move |&v| (u, v)));
    Grid::new(rows, columns, points.map(|(u, v)| shape(u, v))).unwrap()
}

/// Radii 3 and 1.
pub fn torus(u: f64, v: f64) -> [f64; 3] {
    let radius = 3.0 + (TAU * v).cos();
    [radius * (TAU * u).cos(), radius * (TAU * u).sin(), (TAU * v).sin()]
}

/// Radius 1; the last row is a pole only up to round-off.
pub fn sphere(u: f64, v: f64) -> [f64; 3] {
    let radius = (PI * u).sin();
    [radius * (TAU * v).cos(), radius * (TAU * v).sin(), (PI * u).cos()]
}

pub fn waves(u: f64, v: f64) -> [f64; 3] {
    [100.0 * u, 100.0 * v, 10.0 * (11.0 * u + 0.7).sin() * (8.0 * v + 0.4).cos()]
}

/// Each scheme that meets its points, with its defaults.
pub fn interpolating_methods() -> [fit::Method; 5] {
    [
        fit::Method::Cubic,
        fit::Quartic::default().into(),
        fit::Quadratic::default().into(),
        fit::Subspline::default().into(),
        fit::TrigBlend::default().into(),
    ]
}

pub fn closed(mut options: Options) -> Options {
    options.closure = Closure::Closed;
    options
}

pub fn curve(points: &[Point], options: &Options) -> Curve {
    fit::curve(&Points::new(points.iter().copied()).unwrap(), options).unwrap().shape
}

pub fn surface(grid: &Grid, options: &Options) -> Surface {
    fit::surface(grid, options).unwrap().shape
}

/// The point at a share of the domain.
pub fn at_share(curve: &Curve, share: f64) -> Point {
    let [start, end] = curve.domain();
    curve.point(start + share * (end - start))
}

#[track_caller]
pub fn assert_near(found: Point, expected: Point, tolerance: f64) {
    let gap = (found - expected).norm();
    assert!(gap <= tolerance, "{found} is {gap:e} from {expected}");
}

/// Checks `curve` against the entry for `options` of the values that were computed independently
/// from the definitions. `fit` is handed the points and the entry.
pub fn match_reference(
    options: &str,
    tolerance: f64,
    fit: impl Fn(Points, &serde_json::Value) -> Curve,
) {
    let file: serde_json::Value =
        serde_json::from_str(include_str!("../data/schemes.json")).unwrap();
    let points = |value: &serde_json::Value| -> Vec<[f64; 3]> {
        serde_json::from_value(value.clone()).unwrap()
    };
    let case =
        file["cases"].as_array().unwrap().iter().find(|case| case["options"] == options).unwrap();
    let curve = fit(Points::new(points(&file["points"])).unwrap(), case);
    for (share, expected) in file["at"].as_array().unwrap().iter().zip(points(&case["values"])) {
        assert_near(at_share(&curve, share.as_f64().unwrap()), expected.into(), tolerance);
    }
}

/// A published table of the samples, as x and y.
pub fn table(name: &str) -> Points {
    let text =
        std::fs::read_to_string(format!("{}/samples/{name}.txt", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    let pair = |line: &str| {
        let (x, y) = line.split_once(' ').unwrap();
        [x.parse().unwrap(), y.parse().unwrap()]
    };
    Points::planar(text.lines().filter(|line| !line.starts_with('#')).map(pair)).unwrap()
}

/// How far y leaves the range of each span's end values, as a share of the data's range.
pub fn overshoot(curve: &Curve, points: &Points) -> f64 {
    let spans = curve.parameters().windows(2).zip(points.points().windows(2));
    let excess = spans.flat_map(|(ts, ends)| {
        let (low, high) = (ends[0].y.min(ends[1].y), ends[0].y.max(ends[1].y));
        let heights = curve.points_at(&spread([ts[0], ts[1]], 200));
        heights.into_iter().map(move |point| (point.y - high).max(low - point.y))
    });
    excess.fold(0.0, f64::max) / points.bounds().size().y
}

pub fn sample(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(name)
}

/// The polygon through the points of the plane z = 0, as a curve with corners.
pub fn polygon(points: &[[f64; 2]]) -> Curve {
    let mut options = Options::default();
    options.corners = Some(1.0);
    fit::curve(&Points::planar(points.iter().copied()).unwrap(), &options).unwrap().shape
}

/// An exact circle in the plane z = 0, or with `half` the half of it from -y through +x to +y.
pub fn circle(centre: [f64; 2], radius: f64, half: bool) -> Curve {
    let square = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1]];
    let quarters = if half { 2 } else { 4 };
    let place = |[x, y]: [i32; 2]| {
        Point::new(centre[0] + radius * f64::from(x), centre[1] + radius * f64::from(y), 0.0)
    };
    let knots = (0..2 * quarters + 4)
        .map(|at: usize| (at.saturating_sub(1) / 2).min(quarters) as f64)
        .collect();
    let weights =
        (0..=2 * quarters).map(|at| if at % 2 == 1 { 0.5_f64.sqrt() } else { 1.0 }).collect();
    Curve::new(2, knots, square.map(place)[..=2 * quarters].to_vec())
        .unwrap()
        .with_weights(weights)
        .unwrap()
}
