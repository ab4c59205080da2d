//! Keeps a spline to the shape that its data implies.
//!
//! The same steps serve along one section and across all sections of a loft.
//!
//! | Term | Meaning |
//! |---|---|
//! | site | a parameter at which there is data: a point of a section, or a section of a loft |
//! | gap | the stretch from one site to the next |
//! | line | one point at each site; a section is one line, and a loft has many side by side |
//! | rise | the step of a line over a gap, in the data's own axes |
//! | corridor | where a line may go in a gap |
//! | slack | how far a line may leave its corridor before anything is done about it |
//!
//! 1. [`frames`] gives each site its own axes, so that the result follows a rotation of the data.
//! 2. [`corridor`] finds what the data implies. Each coordinate stays between its values at the
//!    ends of a gap, unless the second differences on both sides call for a bulge. [`straight`]
//!    finds the gaps that belong to straight runs. A spline that keeps to all this is left alone.
//! 3. Otherwise [`slopes`] finds the cubic spline of least bending whose slopes at the sites keep
//!    it in the corridor, as Hyman's filter does for one function.
//! 4. [`spline`] makes that C² again, with two more knots in each gap beside a limited slope.
//! 5. A gap that still strays, or in which a thin part crosses, is tightened step by step. The
//!    last step is the straight line.

mod corridor;
mod feather;
mod frames;
mod lines;
mod slopes;
mod spline;
mod straight;
mod tightness;

pub(crate) use corridor::{Corridor, Stray};
pub(crate) use lines::{Lines, SHARES};
pub(crate) use spline::Spline;
pub(crate) use tightness::Tightness;

use slopes::Slopes;
use std::f64::consts::PI;

/// Tension is kept for a gap that strays by this many slacks although its slopes are limited.
/// Less would put facets into a fair surface for the sake of what no one can see.
const TOO_FAR: f64 = 2.0;

/// The shape-preserving spline through some lines, and the means to tighten it.
pub(crate) struct Preserver {
    pub corridor: Corridor,
    pub gaps: Vec<Tightness>,
    /// The least turn, in radians, at which the data may get a crease that it was not given.
    least_crease: f64,
}

impl Preserver {
    pub fn new(corridor: Corridor, least_crease: f64) -> Self {
        // A last gap beyond a straight one, such as a wing's outer panel, has no reason to curve.
        let tightness = |gap: usize| {
            let is_panel = match [0, 1].map(|end| corridor.lines.neighbour(gap, end)) {
                [Some(next), None] | [None, Some(next)] => {
                    corridor.straight.gaps[next] && !corridor.straight.gaps[gap]
                }
                _ => false,
            };
            Tightness { whole: false, tension: if is_panel { Tightness::RULED - 1 } else { 0 } }
        };
        Self { gaps: (0..corridor.lines.gaps()).map(tightness).collect(), corridor, least_crease }
    }

    /// Tightens a gap by one step, unless it is straight already.
    pub fn tighten(&mut self, gap: usize) -> bool {
        let own = &mut self.gaps[gap];
        if own.is_ruled() {
            return false;
        }
        if own.whole || self.corridor.lines.width() == 1 {
            own.tension += 1;
        }
        own.whole = true;
        true
    }

    pub fn spline(&mut self) -> Spline {
        loop {
            let lines = &self.corridor.lines;
            let ruled = (0..lines.gaps()).filter(|&gap| self.gaps[gap].is_ruled());
            let ends = ruled.flat_map(|gap| lines.ends(gap));
            let mut creases: Vec<usize> = ends.filter(|&site| lines.is_smooth(site)).collect();
            if creases.is_empty() {
                let slopes = Slopes::new(&self.corridor, &self.gaps, self.least_crease);
                if slopes.kinks.is_empty() {
                    let spline = Spline::new(lines, &slopes, &self.gaps);
                    if !self.add_tension(&spline) {
                        return spline;
                    }
                    continue;
                }
                creases = slopes.kinks;
            }
            self.corridor.crease(&creases);
        }
    }

    /// Raises the tension of the gaps in which the spline strays. Only one that still strays
    /// three times too far is made straight, which takes two creases.
    fn add_tension(&mut self, spline: &Spline) -> bool {
        let strays = self.corridor.strays(|parameters| spline.rows_at(parameters));
        let mut raised = false;
        for (own, stray) in self.gaps.iter_mut().zip(strays) {
            let may_crease = stray.slacks > 3.0 * TOO_FAR && self.least_crease < PI / 4.0;
            let most = if may_crease { Tightness::RULED } else { Tightness::RULED - 1 };
            if stray.slacks > TOO_FAR && own.tension < most {
                own.tension += 1;
                raised = true;
            }
        }
        raised
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Point;
    use crate::fit::{self, Options};
    use crate::nurbs::Curve;

    /// The plain cubic, how many slacks it strays, and the shape-preserving curve.
    fn fits(points: &[[f64; 2]]) -> (Curve, f64, Curve) {
        let input = crate::Points::planar(points.iter().copied()).unwrap();
        let plain = fit::curve(&input, &Options::default()).unwrap().shape;
        let corridor = Corridor::new(Lines::along(&plain));
        let strays = corridor.strays(|parameters| plain.points_at(parameters));
        let most = strays.iter().map(|stray| stray.slacks).fold(0.0, f64::max);
        let Spline { knots, points, .. } = Preserver::new(corridor, 0.3).spline();
        (plain, most, Curve::from_parts(knots, points.into()))
    }

    fn samples(curve: &Curve) -> Vec<Point> {
        curve.points_at(&curve.knots.subdivided(|_| 16).breaks())
    }

    #[test]
    fn smooth_data_gives_the_plain_cubic() {
        let arc: Vec<[f64; 2]> =
            [0.0, 0.3, 0.8, 1.1, 1.5, 2.0, 2.4].map(|t: f64| [t.cos(), t.sin()]).into();
        let (plain, slacks, kept) = fits(&arc);
        assert!(slacks < 1.0);
        assert_eq!(plain.knots, kept.knots);
        assert!(samples(&plain).iter().zip(samples(&kept)).all(|(a, b)| (a - b).norm() < 1e-12));
    }

    #[test]
    fn a_step_does_not_overshoot_and_stays_twice_differentiable() {
        let half = [[-9., 0.], [-6., 0.], [-3., 0.], [-2., 4.]];
        let step: Vec<[f64; 2]> =
            half.into_iter().chain(half.iter().rev().map(|&[x, y]| [-x, y])).collect();
        let (plain, slacks, kept) = fits(&step);
        assert!(slacks > 1.0 && samples(&plain).iter().any(|point| point.y < -0.1));
        assert!(samples(&kept).iter().all(|point| point.y > -1e-12));
        assert!(kept.knots.distinct().all(|(_, count)| count == 1 || count == 4));
        for (&t, &[x, y]) in plain.parameters().iter().zip(&step) {
            assert!((kept.point(t) - Point::new(x, y, 0.0)).norm() < 1e-12);
        }
    }

    #[test]
    fn long_sides_that_run_into_an_arc_are_straight() {
        let arc = (0..=8).map(|k| (f64::from(k) * std::f64::consts::PI / 16.0).sin_cos());
        let mut elbow: Vec<[f64; 2]> = arc.map(|(s, c)| [20.0 * s, 20.0 - 20.0 * c]).collect();
        elbow.insert(0, [-200.0, 0.0]);
        elbow.push([20.0, 220.0]);
        let (plain, _, kept) = fits(&elbow);
        assert!(samples(&plain).iter().any(|point| point.x < 0.0 && point.y.abs() > 0.1));
        assert!(samples(&kept).iter().all(|point| point.x > 0.0 || point.y.abs() < 1e-9));
    }
}
