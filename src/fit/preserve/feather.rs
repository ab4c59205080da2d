//! Smooths a value that each line has, along the section, so that no ripple shows.

use super::lines::Lines;
use crate::data::Vector;
use nalgebra::{Matrix3, Vector3};

impl Lines {
    /// The affine function of position in the section's plane that is nearest to the values.
    pub(super) fn affine_part(&self, site: usize, values: &[Vector]) -> Vec<Vector> {
        let offsets = self.centred(self.row(site), &self.frame(site));
        let size = self.typical(offsets.iter().copied()).max(f64::MIN_POSITIVE);
        let terms = |offset: &Vector| Vector3::new(1.0, offset.x / size, offset.y / size);
        // The small diagonal settles a section that has no thickness.
        let (mut normal, mut moments) = (Matrix3::identity() * 1e-13, Matrix3::zeros());
        for ((offset, value), &weight) in offsets.iter().zip(values).zip(&self.weights) {
            normal += terms(offset) * terms(offset).transpose() * weight;
            moments += value * terms(offset).transpose() * weight;
        }
        let map = moments * normal.try_inverse().unwrap_or_default();
        offsets.iter().map(|offset| map * terms(offset)).collect()
    }

    /// Gives the first and the last line the same value, and spreads the change evenly between.
    pub(super) fn weld(&self, values: &mut [Vector]) {
        let (last, mut share) = (values.len() - 1, 0.0);
        let apart = values[last] - values[0];
        for (value, spacing) in values.iter_mut().zip(&self.spacings) {
            *value += apart * (0.5 - share);
            share += spacing;
        }
        values[last] = values[0];
    }

    /// The values blurred by the kernel exp(−|distance| / `reach`), where distances are shares of
    /// a section and the values run straight from line to line.
    pub(super) fn blurred(&self, values: &[Vector], reach: f64) -> Vec<Vector> {
        let count = values.len();
        // A first lap round a ring brings in what lies beyond its seam.
        let laps = if self.spacings[count - 1] > 0.0 { 2 } else { 1 };
        let mut blurred = vec![Vector::zeros(); count];
        for backwards in [false, true] {
            let line = |at: usize| if backwards { count - 1 - at % count } else { at % count };
            let mut carried = values[line(0)];
            for at in 0..laps * count {
                if at > 0 {
                    let (from, to) = (line(at - 1), line(at));
                    let distance = self.spacings[if backwards { to } else { from }] / reach;
                    let kept = (-distance).exp();
                    let mean = if distance > 0.0 { -(-distance).exp_m1() / distance } else { 1.0 };
                    carried =
                        carried * kept + values[to] * (1.0 - mean) + values[from] * (mean - kept);
                }
                if at >= (laps - 1) * count {
                    blurred[line(at)] += carried / 2.0;
                }
            }
        }
        blurred
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Point;
    use std::f64::consts::TAU;

    #[test]
    fn a_wave_on_a_ring_shrinks_as_the_kernel_says() {
        let (count, reach) = (400, 0.02);
        let angles = || (0..count).map(|at| TAU * f64::from(at) / f64::from(count));
        let ring = |z| angles().map(move |t| Point::new(t.cos(), t.sin(), z));
        let spacings = vec![1.0 / f64::from(count); count as usize];
        let points = ring(0.0).chain(ring(1.0)).collect();
        let lines = Lines::across(points, spacings, vec![0.0, 1.0], vec![false; 2]);
        let wave: Vec<Vector> = angles().map(|t| Vector::x() * (3.0 * t).sin()).collect();
        let factor = 1.0 / (1.0 + (3.0 * TAU * reach).powi(2));
        let blurred = lines.blurred(&wave, reach);
        assert!(blurred.iter().zip(&wave).all(|(a, b)| (a - b * factor).norm() < 1e-3));
        assert!(lines.affine_part(0, &wave).iter().all(|part| part.norm() < 1e-9));
    }
}
