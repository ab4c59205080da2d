//! The strain energy of an open quadratic spline in closed form, and its gradient in the knots.

use super::operator::Arc;
use crate::linalg::{Row, Tridiagonal};

/// What is added to 1 + cos of a parabola's turn, so that a cusp has a large and finite energy.
const CUSP: f64 = 1e-12;

/// One polygon.
pub(super) struct Sides {
    /// The derivative at the start, each side, and the derivative at the end.
    pub rows: Vec<Row<3>>,
}

/// The energies of some polygons on the same knots.
pub(super) struct Strain {
    /// Of the parabolas of each point.
    pub energies: Vec<f64>,
    /// The derivative of their sum with respect to each share.
    pub gradient: Vec<f64>,
}

/// The integral of curvature squared over arc length, along a parabola whose parameter has length
/// 1 and whose derivatives at the ends have the given directions and inverse lengths. Also its
/// gradient with respect to those derivatives.
///
/// With speeds 1/p and 1/q, and m = 1 - cos of the turn, it is
/// m (p + q) (p² - pq + q² + (p + q)² / (2 - m)) / (3pq).
#[inline(always)]
fn parabola((from, p): (Row<3>, f64), (to, q): (Row<3>, f64)) -> (f64, [Row<3>; 2]) {
    let turn = to - from;
    let m = 0.5 * turn.dot(turn);
    let (sum, wide) = (p + q, 1.0 / (0.5 * (to + from).dot(to + from) + CUSP));
    let scale = 1.0 / (3.0 * p * q);
    let cubes = p * p * p + q * q * q + sum * sum * sum * wide;
    let energy = m * cubes * scale;
    let by_turn = (cubes + m * sum * sum * sum * wide * wide) * scale;
    let by_speed =
        |own: f64| own * (energy - 3.0 * m * scale * own * (own * own + sum * sum * wide));
    let gradient = [
        from * by_speed(p) - (turn + from * m) * (by_turn * p),
        to * by_speed(q) + (turn - to * m) * (by_turn * q),
    ];
    (energy, gradient)
}

impl Strain {
    /// For sides whose parameters have lengths `steps`, with a knot at `shares` of each.
    pub fn new(steps: &[f64], shares: &[f64], polygons: &[Sides]) -> Self {
        let sides = steps.len();
        let before = |at: usize| if at > 0 { steps[at - 1] * (1.0 - shares[at - 1]) } else { 0.0 };
        let after = |at: usize| if at < sides { steps[at] * shares[at] } else { 0.0 };
        let arcs: Vec<Arc> = (0..=sides).map(|at| Arc::new(before(at), after(at))).collect();
        let equation = |row: usize| match row == 0 || row > sides {
            true => [0.0, 1.0, 0.0],
            false => arcs[row - 1].equation(&arcs[row]),
        };
        let system = Tridiagonal::new(sides + 2, false, equation);
        let transposed = Tridiagonal::new(sides + 2, false, |row| {
            [equation(row.saturating_sub(1))[2], equation(row)[1], equation(row + 1)[0]]
        });
        let inverses: Vec<f64> = arcs.iter().map(|arc| 1.0 / (arc.before + arc.after)).collect();
        // The gradient has a place for each end of the curve, which stay where they are.
        let (mut energies, mut gradient) = (vec![0.0; sides + 1], vec![0.0; sides + 2]);
        let (mut slopes, mut adjoint) = (Vec::new(), vec![Row::ZERO; sides + 2]);
        for polygon in polygons {
            slopes.clone_from(&polygon.rows);
            system.solve(&mut slopes);
            let polar = |slope: Row<3>| {
                let inverse = 1.0 / slope.dot(slope).sqrt();
                (slope * inverse, inverse)
            };
            let (mut from, mut carried) = (polar(slopes[0]), Row::ZERO);
            for (at, &inverse) in inverses.iter().enumerate() {
                let to = polar(slopes[at + 1]);
                let (energy, by_slopes) = parabola(from, to);
                // Where the curve stands still it has no curvature.
                let (energy, by_slopes) =
                    if energy.is_finite() { (energy, by_slopes) } else { (0.0, [Row::ZERO; 2]) };
                energies[at] += energy * inverse;
                gradient[at] += energy * inverse * inverse;
                gradient[at + 1] -= energy * inverse * inverse;
                adjoint[at] = carried + by_slopes[0] * inverse;
                (from, carried) = (to, by_slopes[1] * inverse);
            }
            transposed.solve(&mut adjoint);
            (adjoint[0], adjoint[sides + 1]) = (Row::ZERO, Row::ZERO);
            for (at, (arc, inverse)) in arcs.iter().zip(&inverses).enumerate() {
                let change = (slopes[at + 1] - slopes[at]) * *inverse;
                let by_pulls = [-adjoint[at].dot(change), adjoint[at + 1].dot(change)];
                let shared = by_pulls[0] * arc.pulls[0] + by_pulls[1] * arc.pulls[1];
                gradient[at] -= by_pulls[0] * arc.before - shared;
                gradient[at + 1] += by_pulls[1] * arc.after - shared;
            }
        }
        let gradient = gradient[1..].iter().zip(steps).map(|(slope, step)| slope * step).collect();
        Self { energies, gradient }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_has_the_energy_that_quadrature_gives() {
        let [from, to] = [Row([2.0, 0.5, 0.0]), Row([-0.4, 0.9, 0.7])];
        let density = |k: u32| {
            let velocity = (from + (to - from) * ((f64::from(k) + 0.5) / 1e4)).xyz();
            velocity.cross(&(to - from).xyz()).norm_squared() / velocity.norm().powi(5)
        };
        let polar = |row: Row<3>| (row * (1.0 / row.xyz().norm()), 1.0 / row.xyz().norm());
        let expected = (0..10_000).map(density).sum::<f64>() / 1e4;
        assert!((parabola(polar(from), polar(to)).0 / expected - 1.0).abs() < 1e-7);
    }

    #[test]
    fn the_gradient_is_that_of_the_energy() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut draw = |low: f64| (0..7).map(|_| low + 0.6 * random.f64()).collect::<Vec<_>>();
        let (steps, shares) = (draw(0.5), draw(0.2));
        let rows = (0..9).map(|_| Row([random.f64(), random.f64() - 0.5, random.f64()])).collect();
        let polygons = [Sides { rows }];
        for (side, slope) in Strain::new(&steps, &shares, &polygons).gradient.iter().enumerate() {
            let [less, more] = [-1e-6, 1e-6].map(|change| {
                let mut shares = shares.clone();
                shares[side] += change;
                Strain::new(&steps, &shares, &polygons).energies.iter().sum::<f64>()
            });
            assert!(((more - less) / 2e-6 - slope).abs() < 1e-6 * (1.0 + slope.abs()));
        }
    }
}
