//! Tells from the gap between a section's last point and its first whether it is a ring.
//!
//! | The gap | Is |
//! |---|---|
//! | as small as the rounding of a table | none: the last point repeats the first |
//! | like the other steps, and the outline runs smoothly into it or out of it | one more step |
//! | one at whose two ends the outline turns sharply | a blunt edge, or a deck |
//! | much wider than any step | an opening |

use crate::data::Point;
use crate::fit::corners::{Polygon, ROUNDING};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Seam {
    Repeated,
    Ring,
    /// Smooth, but a little too wide for a step.
    Doubtful,
    Blunt,
    Wide,
}

/// The widest gap that is one more step, and the widest that may be, in longest steps. Two steps
/// are a ring with a point left out as well as a slit tube.
const WIDEST: [f64; 2] = [1.5, 3.0];

/// An outline runs smoothly through an end of the gap if it turns there by less than the first of
/// these, in degrees; or by less than the second, and not far more than at the next point. The
/// second lets a pentagon pass, and no square, which could be a channel.
const SMOOTH: [f64; 2] = [25.0, 75.0];

impl Seam {
    /// `points` are distinct, but for the last and the first.
    pub fn of(points: &[Point]) -> Self {
        let count = points.len();
        if count < 4 {
            return Self::Wide;
        }
        let (ring, last) = (Polygon { points, closed: true }, count - 1);
        let step = |index: usize| (points[(index + 1) % count] - points[index]).norm();
        let is_smooth = |ring: Polygon, end: usize, next: usize| {
            let [turn, next] = [end, next].map(|at| ring.turn(at).unwrap_or(0.0).to_degrees());
            turn < SMOOTH[0] || turn < SMOOTH[1].min(2.5 * next)
        };
        let (gap, beside) = (step(last), step(0).min(step(last - 1)));
        // A smooth ring has no use for a step so short, but a trailing edge may be that thin.
        let without_last = Polygon { points: &points[..last], closed: true };
        if gap <= (ROUNDING * ring.size()).min(0.1 * beside)
            || (gap <= 0.05 * beside && is_smooth(without_last, 0, 1))
        {
            return Self::Repeated;
        }
        let steps = gap / (0..last).map(step).fold(0.0, f64::max);
        let smooth_ends = [is_smooth(ring, 0, 1), is_smooth(ring, last, last - 1)];
        match smooth_ends {
            _ if steps > WIDEST[1] => Self::Wide,
            [false, false] if gap > 0.25 * ring.size() => Self::Wide,
            [false, false] => Self::Blunt,
            _ if steps <= WIDEST[0] => Self::Ring,
            [true, true] => Self::Doubtful,
            _ => Self::Wide,
        }
    }

    /// Lets the sections of one loft decide together: a narrow stern among open sections is no
    /// ring, and a long gap among rings is a step.
    pub fn settle(seams: &mut [Self]) {
        let count = |kinds: &[Self]| seams.iter().filter(|seam| kinds.contains(seam)).count();
        let (rings, wide) = (count(&[Self::Repeated, Self::Ring]), count(&[Self::Wide]));
        let are_rings = count(&[Self::Ring]) > 0 && rings > wide;
        for seam in seams {
            *seam = match *seam {
                Self::Ring if rings <= wide => Self::Wide,
                Self::Doubtful if are_rings => Self::Ring,
                other => other,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arc(steps: u32, of: f64) -> Vec<Point> {
        let angles = (0..=steps).map(|at| std::f64::consts::TAU * f64::from(at) / of);
        angles.map(|t| Point::new(t.cos(), t.sin(), 0.0)).collect()
    }

    #[test]
    fn gaps_are_told_apart() {
        assert_eq!(Seam::of(&arc(24, 24.0)), Seam::Repeated);
        assert_eq!(Seam::of(&arc(24, 23.99)), Seam::Repeated);
        assert_eq!(Seam::of(&arc(23, 24.0)), Seam::Ring);
        assert_eq!(Seam::of(&arc(22, 24.0)), Seam::Doubtful);
        assert_eq!(Seam::of(&arc(12, 24.0)), Seam::Wide);
        let wedge = [[1.0, 0.001], [0.9, 0.01], [0.0, 0.0], [0.9, -0.01], [1.0, -0.001]];
        assert_eq!(Seam::of(&wedge.map(|[x, y]| Point::new(x, y, 0.0))), Seam::Blunt);
    }
}
