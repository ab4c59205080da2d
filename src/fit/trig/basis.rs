//! The functions of one span: exact derivatives of any order, and bounds on them.
//!
//! With B the basis (1), L = (0, 1 - s, s, 0) the polygon (15), and s₀ = 1 - s, s₁ = s the shares
//! of the two betas in (17), the blend (18) is the sum over both ends e of
//! βₑ sₑB + (1 - βₑ) sₑL, applied to four control points.

use crate::linalg::{Row, binomial};
use std::f64::consts::{FRAC_PI_2, PI};

/// The weights of a span's four control points, for each of its two ends.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Weights {
    /// sₑB.
    pub curved: [Row<4>; 2],
    /// sₑL.
    pub straight: [Row<4>; 2],
}

impl Weights {
    /// The weights of a direction that has only one line of control points, the second.
    pub const ONE_LINE: Self = {
        let own = [Row([0.0, 1.0, 0.0, 0.0]), Row::ZERO];
        Self { curved: own, straight: own }
    };

    /// All as one row, for sums.
    pub fn flat(self) -> Row<16> {
        bytemuck::cast(self)
    }

    pub fn from_flat(row: Row<16>) -> Self {
        bytemuck::cast(row)
    }

    /// The weights of the blend with the given betas.
    #[inline(always)]
    pub fn blended(&self, betas: [f64; 2]) -> Row<4> {
        let own =
            |end: usize| self.curved[end] * betas[end] + self.straight[end] * (1.0 - betas[end]);
        own(0) + own(1)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Basis {
    pub alpha: f64,
    /// The Bézier ordinates of s (13), and of each of its derivatives that is not zero.
    step: Vec<Vec<f64>>,
}

pub(super) fn bernstein(degree: usize, index: usize, t: f64) -> f64 {
    binomial(degree, index) * t.powi(index as i32) * (1.0 - t).powi((degree - index) as i32)
}

impl Basis {
    pub fn new(alpha: f64, blend_order: usize) -> Self {
        let ordinates = [vec![0.0; blend_order + 1], vec![1.0; blend_order + 1]].concat();
        let derive = |own: &Vec<f64>| {
            let degree = (own.len() - 1) as f64;
            (degree > 0.0).then(|| own.windows(2).map(|b| degree * (b[1] - b[0])).collect())
        };
        Self { alpha, step: std::iter::successors(Some(ordinates), derive).collect() }
    }

    /// l₃ and l₄ of (7): the factors of the first and second difference in the derivatives at a
    /// joint.
    pub fn joint_factors(&self) -> [f64; 2] {
        [(3.0 + (PI - 3.0) * self.alpha) / 6.0, PI * PI * self.alpha / 12.0]
    }

    /// A derivative of the basis (1).
    fn curved(&self, t: f64, order: usize) -> Row<4> {
        let wave = |rate: f64| {
            let (sin, cos) = (rate * t).sin_cos();
            let turned = [[sin, cos], [cos, -sin], [-sin, -cos], [-cos, sin]][order % 4];
            turned.map(|value| value * rate.powf(order as f64))
        };
        let ([sin, cos], [fast_sin, fast_cos]) = (wave(FRAC_PI_2), wave(PI));
        let [one, t] = [[1.0, t], [0.0, 1.0], [0.0, 0.0]][order.min(2)];
        let (alpha, rest) = (self.alpha, (1.0 - self.alpha) / 4.0);
        Row([1.0, 2.0 - alpha, 1.0, alpha]) * (one / 4.0)
            + Row([-1.0, -1.0, 1.0, 1.0]) * (rest * t)
            + Row([-sin, cos, sin, -cos]) * (alpha / 3.0)
            + Row([-1.0, 1.0, -1.0, 1.0]) * (alpha / 12.0 * fast_cos)
            + Row([-1.0, 1.0, 1.0, -1.0]) * (rest / PI * fast_sin)
    }

    /// A derivative of 1 - s and s.
    fn shares(&self, t: f64, order: usize) -> [f64; 2] {
        let own = self.step.get(order).map_or(&[][..], Vec::as_slice);
        let s: f64 = own.iter().enumerate().map(|(k, b)| b * bernstein(own.len() - 1, k, t)).sum();
        [f64::from(order == 0) - s, s]
    }

    /// A derivative of all weights, by Leibniz's rule.
    pub fn weights(&self, t: f64, order: usize) -> Weights {
        let mut sum = Weights::from_flat(Row::ZERO);
        for lower in 0..self.step.len().min(order.saturating_add(1)) {
            let (curved, [from, to]) =
                (self.curved(t, order - lower), self.shares(t, order - lower));
            for (end, share) in self.shares(t, lower).into_iter().enumerate() {
                let factor = binomial(order, lower) * share;
                sum.curved[end] += curved * factor;
                sum.straight[end] += Row([0.0, from, to, 0.0]) * factor;
            }
        }
        sum
    }

    /// Bounds on a derivative, summed over the four weights and for all t, of B, L, σB and σL,
    /// where σ = s - 1/2.
    pub fn bounds(&self, order: usize) -> [f64; 4] {
        let (alpha, rest) = (self.alpha.abs(), (1.0 - self.alpha).abs());
        let curved = |order: usize| {
            // Each weight of (1) is a wave of each rate, and a straight line.
            let fast = (alpha / 3.0).hypot(rest / PI) * PI.powi(order as i32);
            let slow = alpha * 8f64.sqrt() / 3.0 * FRAC_PI_2.powi(order as i32);
            let linear = [(2.0 + (2.0 - self.alpha).abs() + alpha) / 4.0 + rest, rest, 0.0];
            fast + slow + linear[order.min(2)]
        };
        let centered = |order: usize| match (order, self.step.get(order)) {
            (0, _) => 0.5,
            (_, own) => own.into_iter().flatten().fold(0.0, |most: f64, b| most.max(b.abs())),
        };
        let straight = |order: usize| 2.0 * centered(order);
        let product = |other: &dyn Fn(usize) -> f64| {
            (0..=order).map(|k| binomial(order, k) * centered(k) * other(order - k)).sum()
        };
        [curved(order), straight(order), product(&curved), product(&straight)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_hold_and_are_not_wild() {
        for (alpha, blend_order) in [(-3.0, 2), (0.0, 3), (0.4, 2), (1.0, 8), (3.0, 2)] {
            let basis = Basis::new(alpha, blend_order);
            for order in 0..=16 {
                let mut largest = [0.0_f64; 4];
                for k in 0..=100 {
                    let Weights { curved: [a, b], straight: [c, d] } =
                        basis.weights(f64::from(k) / 100.0, order);
                    let rows = [a + b, c + d, (b - a) * 0.5, (d - c) * 0.5];
                    for (largest, row) in largest.iter_mut().zip(rows) {
                        *largest = largest.max(row.0.iter().map(|weight| weight.abs()).sum());
                    }
                }
                let bounds = basis.bounds(order);
                for (found, bound) in largest.into_iter().zip(bounds) {
                    assert!(found <= bound + 1e-12 * bounds[3].max(bounds[2]), "{found} > {bound}");
                }
                assert!(bounds[2] < 1e3 * largest[2], "{bounds:?} against {largest:?}");
            }
        }
    }
}
