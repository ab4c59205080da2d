//! Interproximation of grids: the promise, and the energy against a dense thin-plate optimum.

mod common;

use common::*;
use loftsman::data::Column;
use loftsman::fit::{self, Closure, Fitted, Interprox, Options};
use loftsman::{Curve, Grid, Point, Points, Surface};
use nalgebra::{DMatrix, DVector};

fn figure(fitted: &Fitted<Surface>, name: &str) -> f64 {
    fitted.figures.iter().find(|(own, _)| *own == name).unwrap().1
}

fn noisy(rows: usize, columns: usize, noise: f64, shape: fn(f64, f64) -> [f64; 3]) -> Grid {
    let mut random = fastrand::Rng::with_seed(rows as u64);
    let clean = grid(rows, columns, shape);
    let shaken =
        clean.points().iter().map(|point| point.map(|x| x + noise * (2.0 * random.f64() - 1.0)));
    Grid::new(rows, columns, shaken).unwrap()
}

fn heights(size: usize, noise: f64) -> Grid {
    let mut random = fastrand::Rng::with_seed(size as u64);
    let axis = spread([0.0, 1.0], size);
    let height = |at: usize| {
        let (x, y) = (axis[at % size], axis[at / size]);
        (5.0 * x + 0.7).sin() * (4.0 * y + 0.4).cos() + noise * (2.0 * random.f64() - 1.0)
    };
    Grid::from_heights(&axis, &axis, &(0..size * size).map(height).collect::<Vec<_>>()).unwrap()
}

/// The offset of the surface from each distinct point, with that point's index.
fn offsets(surface: &Surface, grid: &Grid) -> Vec<(usize, loftsman::Vector)> {
    let [us, vs] = surface.parameters();
    let offset = |at: usize| {
        let (row, column) = (at / vs.len(), at % vs.len());
        let index = row * grid.size()[1] + column;
        (index, surface.point(us[row], vs[column]) - grid.points()[index])
    };
    (0..us.len() * vs.len()).map(offset).collect()
}

/// For each order of derivative, the integrals of products of the given curves' heights.
fn integrals(curves: &[Curve]) -> [DMatrix<f64>; 3] {
    let mut nodes = Vec::new();
    for span in curves[0].knots().windows(2).filter(|pair| pair[0] < pair[1]) {
        let step = (span[1] - span[0]) / 200.0;
        nodes.extend((0..200).map(|k| (span[0] + step * (f64::from(k) + 0.5), step)));
    }
    [0, 1, 2].map(|order| {
        let table = DMatrix::from_fn(nodes.len(), curves.len(), |node, k| {
            curves[k].derivative(nodes[node].0, order).y * nodes[node].1.sqrt()
        });
        table.tr_mul(&table)
    })
}

fn thin_plate(across: &[Curve], along: &[Curve]) -> DMatrix<f64> {
    let (a, b) = (integrals(across), integrals(along));
    a[2].kronecker(&b[0]) + a[1].kronecker(&b[1]) * 2.0 + a[0].kronecker(&b[2])
}

fn splines(knots: &[f64]) -> Vec<Curve> {
    let count = knots.len() - 4;
    let unit = |k: usize| (0..count).map(|i| Point::new(0.0, f64::from(i == k), 0.0)).collect();
    (0..count).map(|k| Curve::new(3, knots.to_vec(), unit(k)).unwrap()).collect()
}

/// The cubic splines that are 1 at one point and 0 at the others.
fn cardinals(parameters: &[f64], closed: bool, corner: Option<usize>) -> Vec<Curve> {
    let count = parameters.len();
    let ts: Vec<f64> = parameters.iter().copied().chain(closed.then_some(1.0)).collect();
    let mut options = Options::default();
    options.closure = if closed { Closure::Closed } else { Closure::Open };
    let cardinal = |k: usize| {
        let points = (0..ts.len()).map(|i| [(i % count) as f64, f64::from(i % count == k)]);
        let marks = (0..ts.len()).map(|i| f64::from(Some(i) == corner)).collect();
        let points = Points::planar(points).unwrap().with_column(Column::T, ts.clone()).unwrap();
        fit::curve(&points.with_column(Column::Corner, marks).unwrap(), &options).unwrap().shape
    };
    (0..count).map(cardinal).collect()
}

/// The least y'Ky with y within `reach` of `centres`, by coordinate descent to a standstill.
fn dense_optimum(matrix: &DMatrix<f64>, centres: &DVector<f64>, reach: &[f64]) -> f64 {
    let (mut y, mut gradient) = (centres.clone(), matrix * centres);
    loop {
        let mut largest: f64 = 0.0;
        for i in 0..y.len() {
            let wish = y[i] - 1.8 * gradient[i] / matrix[(i, i)];
            let change = wish.clamp(centres[i] - reach[i], centres[i] + reach[i]) - y[i];
            y[i] += change;
            gradient.axpy(change, &matrix.column(i), 1.0);
            largest = largest.max(change.abs());
        }
        if largest < 1e-9 {
            return y.dot(&gradient);
        }
    }
}

/// Checks the promise and the reported energy, and returns that over the dense optimum.
fn ratio(
    grid: &Grid,
    reach: f64,
    mut options: Options,
    axes: &[usize],
    corner: Option<usize>,
) -> f64 {
    let count = grid.points().len();
    let reach: Vec<f64> = (0..count).map(|at| if at % 37 == 5 { 0.0 } else { reach }).collect();
    let marks = (0..count).map(|at| f64::from(Some(at / grid.size()[1]) == corner)).collect();
    let mut grid = grid.clone().with_column(Column::Corner, marks).unwrap();
    for &axis in axes {
        grid = grid.with_column([Column::Dx, Column::Dy, Column::Dz][axis], reach.clone()).unwrap();
    }
    options.method = Interprox::default().into();
    let fitted = fit::surface(&grid, &options).unwrap();
    let surface = &fitted.shape;
    for (index, offset) in offsets(surface, &grid) {
        let allowed = |axis| if axes.contains(&axis) { reach[index] } else { 0.0 };
        assert!((0..3).all(|axis| offset[axis].abs() <= allowed(axis) + 1e-13), "point {index}");
    }
    let own = thin_plate(&splines(surface.knots()[0]), &splines(surface.knots()[1]));
    let ([us, vs], closed) = (surface.parameters(), surface.is_closed());
    let dense = thin_plate(&cardinals(us, closed[0], corner), &cardinals(vs, closed[1], None));
    let (mut energy, mut optimum) = (0.0, 0.0);
    for &axis in axes {
        let column = |points: &[Point]| DVector::from_fn(points.len(), |at, _| points[at][axis]);
        energy += column(surface.control_points()).dot(&(&own * column(surface.control_points())));
        optimum += dense_optimum(&dense, &column(grid.points()), &reach);
    }
    assert!((figure(&fitted, "energy after") / energy - 1.0).abs() < 1e-3);
    assert!(figure(&fitted, "energy before") > energy);
    energy / optimum
}

#[test]
fn the_energy_is_near_the_dense_optimum() {
    let mut ring = Options::default();
    (ring.closure_u, ring.closure_v) = (Closure::Closed, Closure::Closed);
    let ring_grid = noisy(10, 8, 0.05, |u, v| torus(0.9 * u, 0.875 * v));
    let ratios = [
        ratio(&heights(4, 0.05), 0.1, Options::default(), &[2], None),
        ratio(&heights(12, 0.05), 0.03, Options::default(), &[2], None),
        ratio(&heights(16, 0.05), 0.06, Options::default(), &[2], None),
        ratio(&heights(16, 0.05), 0.3, Options::default(), &[2], None),
        ratio(&heights(12, 0.05), 0.1, Options::default(), &[2], Some(5)),
        ratio(&noisy(9, 13, 0.5, waves), 1.0, Options::default(), &[0, 1, 2], None),
        ratio(&ring_grid, 0.1, ring.clone(), &[0, 1, 2], None),
        ratio(&ring_grid, 0.1, ring, &[0, 1, 2], Some(4)),
    ];
    println!("{ratios:.4?}");
    assert!(ratios.iter().all(|ratio| (0.999..1.06).contains(ratio)), "{ratios:?}");
}

#[test]
fn exact_points_give_the_bicubic_spline() {
    let points = noisy(7, 9, 0.5, waves);
    let [fitted, cubic] = [Options::new(Interprox::within(0.0)), Options::default()]
        .map(|options| surface(&points, &options));
    assert_eq!(fitted.size(), cubic.size());
    for (&found, &expected) in fitted.control_points().iter().zip(cubic.control_points()) {
        assert_near(found, expected, 1e-11);
    }
}

#[test]
fn dense_noise_loses_most_knot_lines() {
    let points = heights(80, 0.02);
    let fitted = fit::surface(&points, &Options::new(Interprox::within(0.05))).unwrap();
    assert!(
        offsets(&fitted.shape, &points).iter().all(|(_, offset)| offset.norm() <= 0.05 + 1e-13)
    );
    assert!(fitted.shape.control_points().len() < 80 * 80 / 4, "{:?}", fitted.shape.size());
    // The surface without noise fits, and has about (5² + 4²)² / 4.
    assert!(figure(&fitted, "energy after") < 420.0);
    assert!(!fitted.notes.iter().any(|note| note.is_warning()));
}

#[test]
fn a_plane_that_fits_is_the_least_squares_plane() {
    let axis = [0.0, 1.0, 2.0];
    let bump = [0.0, 1.0, 2.0, 0.0, 1.9, 2.0, 0.0, 1.0, 2.0];
    let plane = surface(
        &Grid::from_heights(&axis, &axis, &bump).unwrap(),
        &Options::new(Interprox::within(1.0)),
    );
    assert_eq!(plane.size(), [4, 4]);
    assert!(plane.control_points().iter().all(|point| (point.z - point.x - 0.1).abs() < 1e-14));
}

#[test]
fn a_sphere_in_balls_keeps_its_poles_and_its_seam() {
    let points = grid(21, 25, sphere);
    let ball = surface(&points, &Options::new(Interprox::balls(0.05)));
    let misses: Vec<f64> =
        offsets(&ball, &points).iter().map(|(_, offset)| offset.norm()).collect();
    assert!(
        misses.iter().all(|&miss| miss <= 0.05 + 1e-13) && misses.iter().any(|&miss| miss > 0.045)
    );
    let rows: Vec<&[Point]> = ball.control_points().chunks(ball.size()[1]).collect();
    assert!(
        [rows[0], rows[rows.len() - 1]].iter().all(|row| row.iter().all(|point| *point == row[0]))
    );
    for order in 0..3 {
        let [start, end] = [0.0, 1.0].map(|v| ball.derivative(0.4, v, [0, order]));
        assert!((start - end).norm() < 1e-9);
    }
}

#[test]
fn odd_grids_keep_the_promise() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [xs, ys] = [(); 2].map(|()| {
            let (mut at, unit) = (1e3, 10_f64.powf(2.0 * random.f64()));
            let step = |_| {
                at += unit * 10_f64.powf(-2.0 * random.f64());
                at
            };
            (0..2 + seed % 5 * (seed % 3)).map(step).collect::<Vec<f64>>()
        });
        let values: Vec<f64> = (0..xs.len() * ys.len()).map(|_| 1e4 + random.f64()).collect();
        let reach: Vec<f64> =
            values.iter().map(|_| 10_f64.powf(1.0 - 9.0 * random.f64().powi(3))).collect();
        let points = Grid::from_heights(&xs, &ys, &values)
            .unwrap()
            .with_column(Column::Dz, reach.clone())
            .unwrap();
        let fitted = fit::surface(&points, &Options::new(Interprox::default())).unwrap();
        assert!(
            offsets(&fitted.shape, &points)
                .iter()
                .all(|&(at, offset)| offset.norm() <= reach[at] + 1e-9)
        );
        assert!(
            figure(&fitted, "energy after") <= 1.05 * figure(&fitted, "energy before") + 1e-3,
            "{seed}"
        );
    }
}
