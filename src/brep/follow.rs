//! A spline that follows a curve which can only be found point by point.

use crate::data::Point;
use crate::nurbs::{Curve, Interpolation, Knots, Net};

/// Each round halves the spans that miss. A smooth curve gains four bits a round, so one that
/// still misses after these has a corner or noise, and more knots would be nearly equal.
const ROUNDS: usize = 12;

/// Interpolates on `knots`, and halves their spans until samples are within `tolerance`.
///
/// `correct(t, guess)` moves a point near the curve onto it; `guide` gives the first guesses.
/// `distance` is how much a miss counts. The result is the best that was reached, and proves nothing.
pub(crate) fn follow(
    mut knots: Knots,
    mut guide: Curve,
    tolerance: f64,
    correct: impl Fn(f64, Point) -> Point,
    distance: impl Fn(Point, Point) -> f64,
) -> Curve {
    let most = 4096 + 32 * knots.count();
    for _ in 0..ROUNDS {
        let fit = Interpolation::new(&knots, None);
        let values: Vec<Point> = fit.sites.iter().map(|&t| correct(t, guide.point(t))).collect();
        guide = Curve::from_parts(knots.clone(), Net::from(values).mapped(&fit));
        let misses = |range: &[f64]| {
            [0.2, 0.5, 0.8].map(|share| range[0] + share * (range[1] - range[0])).iter().any(|&t| {
                let at = guide.point(t);
                distance(at, correct(t, at)) > tolerance
            })
        };
        let parts: Vec<usize> =
            knots.breaks().windows(2).map(|range| 1 + usize::from(misses(range))).collect();
        if !parts.contains(&2) || knots.count() > most {
            break;
        }
        knots = knots.subdivided(|span| parts[span]);
    }
    guide
}
