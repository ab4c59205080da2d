//! Seeded values that are mostly ordinary, so that a call gets far, and now and then hostile.

use loftsman::data::Column;
use loftsman::fit::{self, *};
use loftsman::nurbs::Direction;
use loftsman::{Curve, Grid, Line, Point, Points, Surface, Transform, Vector, nalgebra};

const NUMBERS: [f64; 20] = [
    f64::NAN,
    f64::INFINITY,
    f64::MAX,
    f64::MIN_POSITIVE,
    f64::EPSILON,
    0.0,
    5e-324,
    1e-300,
    1e-160,
    1e-99,
    1e-49,
    1e-30,
    1e-15,
    1.0,
    1e15,
    1e30,
    1e49,
    1e50,
    1e100,
    1e300,
];

const COUNTS: [usize; 9] = [0, 1, 2, 45, 600, 1 << 40, usize::MAX / 2, usize::MAX - 1, usize::MAX];

pub struct Values(pub fastrand::Rng);

impl Values {
    pub fn one_in(&mut self, times: usize) -> bool {
        self.0.usize(..times) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())].clone()
    }

    pub fn hostile(&mut self) -> f64 {
        self.pick(&NUMBERS) * self.pick(&[1.0, 1.0, -1.0])
    }

    pub fn number(&mut self, usual: f64) -> f64 {
        if self.one_in(3) { self.hostile() } else { usual }
    }

    pub fn count(&mut self, usual: usize) -> usize {
        if self.one_in(3) { self.pick(&COUNTS) } else { usual }
    }

    pub fn maybe<T>(&mut self, value: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.one_in(6).then(|| value(self))
    }

    /// Now and then spoils one of the numbers, or puts it a hair beyond the one before.
    fn spoil(&mut self, numbers: &mut [f64]) {
        let at = self.0.usize(1..numbers.len());
        match self.0.usize(..8) {
            0 => numbers[at - self.0.usize(..2)] = self.hostile(),
            1 => numbers[at] = numbers[at - 1] + self.pick(&[5e-324, 1e-40, 1e-15, 1e-12, 1e-9]),
            _ => {}
        }
    }

    pub fn rising(&mut self, count: usize) -> Vec<f64> {
        let scale = if self.one_in(8) { self.hostile().abs() } else { 1.0 };
        let mut numbers = Vec::from_iter((0..count).map(|k| scale * k as f64));
        self.spoil(&mut numbers);
        numbers
    }

    /// A parameter: anywhere, on a knot, or a hair beside one.
    pub fn parameter(&mut self, knots: &[f64]) -> f64 {
        let [a, b] = [self.pick(knots), self.pick(knots)];
        let share = self.pick(&[0.0, 5e-324, 1e-15, 1e-12, 1e-8, 0.3, 0.5]);
        if self.one_in(6) { self.hostile() } else { a + share * (b - a) }
    }

    pub fn vector(&mut self) -> Vector {
        let mut numbers =
            [0.3, 0.5, 2.0].map(|usual| usual * if self.one_in(8) { 0.0 } else { 1.0 });
        self.spoil(&mut numbers);
        Vector::from(numbers) * if self.one_in(6) { self.hostile() } else { 1.0 }
    }

    pub fn direction(&mut self) -> Direction {
        self.pick(&[Direction::U, Direction::V])
    }

    pub fn line(&mut self) -> Line {
        if self.one_in(3) {
            Line::new(self.vector(), self.vector())
        } else {
            loftsman::model::Axis::Y.into()
        }
    }

    pub fn transform(&mut self) -> Transform {
        match self.0.usize(..5) {
            0 => Transform::scaling(self.vector()).then(Transform::translation(self.vector())),
            1 => Transform::rotation(self.line(), self.number(40.0)),
            2 => Transform::mirror(self.vector(), self.vector()),
            3 => nalgebra::Isometry3::new(self.vector(), self.vector()).into(),
            _ => Transform::new(nalgebra::Matrix3::new_scaling(self.number(2.0)), self.vector()),
        }
    }

    /// Rows of a bent sheet or a ring beside the y axis: tiny, huge, far away, or with repeats.
    pub fn rows(&mut self, rows: usize, columns: usize) -> Vec<Point> {
        let sweep = self.pick(&[1.0, 2.0, std::f64::consts::TAU]) / (columns - 1) as f64;
        let scale = if self.one_in(6) { self.hostile() } else { 1.0 };
        let shift = if self.one_in(10) { self.hostile() } else { 0.0 };
        let mut numbers = Vec::new();
        for index in 0..rows * columns {
            let (row, angle) = ((index / columns) as f64, sweep * (index % columns) as f64);
            let point = [4.0 + angle.cos() * (1.0 + 0.1 * row * row), angle.sin(), row];
            numbers.extend(point.map(|at| at * scale + shift));
        }
        self.spoil(&mut numbers);
        let mut points = Vec::from_iter(numbers.chunks(3).map(Point::from_slice));
        if self.one_in(5) {
            let at = self.0.usize(1..points.len());
            let near = points[at - 1] * self.pick(&[1.0, 1.0 + 1e-15, 1.0 + 1e-12]);
            points[at..]
                .iter_mut()
                .take(self.pick(&[1, 2, columns, 99]))
                .for_each(|point| *point = near);
        }
        points
    }

    fn column(&mut self, count: usize) -> (Column, Vec<f64>) {
        use Column::*;
        let column =
            self.pick(&[T, T, T, Tension, Beta, Weight, Approximate, Corner, Dx, Dy, Dz, Radius]);
        let mut values = if column == T { self.rising(count) } else { vec![0.5; count] };
        self.spoil(&mut values);
        (column, values)
    }

    pub fn points(&mut self) -> Option<Points> {
        let count = self.0.usize(2..9);
        let list = self.rows(1, count);
        let pairs = list.iter().map(|point| [point.x, point.y]);
        let points = match self.0.usize(..6) {
            0 => Points::planar(pairs),
            1 => Points::of(self.rising(count).into_iter().zip(list.iter().map(|point| point.y))),
            2 => Points::from_planar_boxes(pairs.map(|low| [low, low.map(|at| at + 0.1)])),
            3 => Points::from_boxes(
                list.iter().map(|&low| [low.into(), (low + self.vector() / 9.0).into()]),
            ),
            4 => Points::from_flat(
                &list.iter().flat_map(|at| [at.x, at.y, at.z]).collect::<Vec<_>>(),
                self.count(3),
            ),
            _ => Points::new(list),
        };
        let (column, values) = self.column(count);
        match self.0.usize(..6) {
            0 => points.ok()?.transformed(self.vector(), self.vector()).ok(),
            1 | 2 => points.ok()?.with_column(column, values).ok(),
            _ => points.ok(),
        }
    }

    pub fn grid(&mut self) -> Option<Grid> {
        let [rows, columns] = [self.0.usize(2..5), self.0.usize(2..7)];
        let list = self.rows(rows, columns);
        let heights = Vec::from_iter(list.iter().map(|point| point.x));
        let grid = match self.0.usize(..4) {
            0 => Grid::from_heights(&self.rising(columns), &self.rising(rows), &heights),
            1 => Grid::of(list.chunks(columns)),
            2 => Points::new(list).and_then(|list| Grid::from_points(self.count(rows), list)),
            _ => Grid::new(self.count(rows), columns, list),
        };
        let (column, values) = self.column(rows * columns);
        match self.0.usize(..8) {
            0 => grid.ok()?.transformed(self.vector(), self.vector()).ok(),
            1 => grid.ok()?.with_column(column, values).ok(),
            _ => grid.ok(),
        }
    }

    pub fn options(&mut self) -> fit::Options {
        let beta = self.number(0.8);
        let beta = self.pick(&[Beta::Fixed(beta), Beta::Fair, Beta::Auto]);
        let (mut trig, mut quartic) =
            (Trig::with_alpha(self.number(1.0)), Quartic::with_tension(self.number(2.0)));
        trig.blend_order = self.count(2);
        quartic.tension = self.pick(&[quartic.tension, Tension::Auto]);
        let methods = [
            Method::Cubic,
            Method::Cubic,
            Method::Cubic,
            Quadratic::with_knots(self.pick(&[KnotRule::Fair, KnotRule::Peak, KnotRule::Halfway]))
                .into(),
            Subspline::with_order(self.count(4)).into(),
            quartic.into(),
            Interprox::within(self.number(0.05)).into(),
            Interprox::boxes(self.vector().into()).into(),
            Interprox::balls(self.number(0.05)).into(),
            trig.into(),
            TrigBlend::with_beta(beta).into(),
        ];
        let mut options = fit::Options::new(self.pick(&methods));
        options.params =
            self.maybe(|own| own.pick(&[Params::Chord, Params::Uniform, Params::X, Params::X]));
        options.ends = self.maybe(|_| Ends::NotAKnot);
        options.corners = self.maybe(|own| own.number(40.0));
        options.find_corners = self.one_in(8);
        let merges = [Merge::None, Merge::Within(self.hostile())];
        options.merge = self.maybe(|own| own.pick(&merges)).unwrap_or_default();
        options.tolerance = self.maybe(Self::hostile);
        if self.one_in(3) {
            options.start_tangent = self.maybe(Self::vector);
            options.end_tangent = self.maybe(Self::vector);
            for closure in [&mut options.closure, &mut options.closure_u, &mut options.closure_v] {
                *closure = self
                    .maybe(|own| own.pick(&[Closure::Closed, Closure::Open]))
                    .unwrap_or_default();
            }
        }
        options
    }

    /// A degree, its number of control points, and knots that are clamped unless `loose`.
    fn knots(&mut self, highest: usize, loose: bool) -> (usize, usize, Vec<f64>) {
        let (degree, spans) = (self.pick(&[1, 2, 2, 3, 3, 3, 5, highest]), self.0.usize(1..4));
        let breaks = self.rising(spans + 1 + if loose { 2 * degree } else { 0 });
        let ends = [breaks[0], breaks[spans]].map(|end| vec![end; if loose { 0 } else { degree }]);
        (degree, degree + spans, [&ends[0][..], &breaks, &ends[1]].concat())
    }

    fn weights(&mut self, count: usize) -> Option<Vec<f64>> {
        let scale = if self.one_in(4) { self.hostile() } else { 1.0 };
        let mut weights = Vec::from_iter((0..count).map(|_| scale * (0.5 + self.0.f64())));
        self.spoil(&mut weights);
        self.one_in(3).then_some(weights)
    }

    pub fn curve(&mut self) -> Option<Curve> {
        let loose = self.one_in(4);
        let (degree, count, knots) = self.knots(45, loose);
        let (points, weights) = (self.rows(1, count), self.weights(count));
        if loose {
            return Curve::from_knots(knots, points, weights).ok();
        }
        let curve = Curve::new(self.count(degree), knots, points).ok()?;
        weights.into_iter().try_fold(curve, Curve::with_weights).ok()
    }

    pub fn surface(&mut self) -> Option<Surface> {
        let loose = self.one_in(4);
        let [(p, rows, us), (q, columns, vs)] = [self.knots(4, loose), self.knots(14, loose)];
        let (points, weights) = (self.rows(rows, columns), self.weights(rows * columns));
        if loose {
            return Surface::from_knots([us, vs], [self.count(rows), columns], points, weights)
                .ok();
        }
        let rows = points.chunks(columns).map(Vec::from).collect();
        let surface = Surface::new([p, self.count(q)], [us, vs], rows).ok()?;
        weights.into_iter().try_fold(surface, Surface::with_weights).ok()
    }
}
