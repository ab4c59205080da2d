//! The smoothest spline through a ball at each of its knots, by a primal-dual interior-point
//! method with Mehrotra's corrector. Every iterate lies strictly inside the balls.

use super::blocks::{Blocks, Link};
use super::cone::{Cone, Scaling};
use crate::data::Vector;
use nalgebra::{Matrix3, Matrix6, Vector6};

/// The share of the energy by which the answer may exceed the optimum.
const GAP: f64 = 1e-9;

/// Typical problems take 15 to 30.
pub(super) const STEPS: usize = 200;

/// One knot of the problem.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    pub centre: Vector,
    pub radius: f64,
    /// Whether the spline carries no moment here.
    pub hinge: bool,
    /// The length of the next span; infinite at an open end.
    pub step: f64,
    /// The stiffness of a spring, and the offset from the centre to which it draws.
    pub spring: (f64, Vector),
}

/// The unknowns at a knot, or a step in them.
#[derive(Clone, Copy, Debug, Default)]
struct Unknowns {
    /// From the centre, in radii.
    offset: Vector,
    moment: Vector,
    /// Its tail is the force of the ball, times the radius.
    dual: Cone,
}

impl Unknowns {
    fn slack(&self) -> Cone {
        Cone { head: 1.0, tail: self.offset }
    }

    fn moved(&self, change: &Self, share: f64) -> Self {
        Self {
            offset: self.offset + change.offset * share,
            moment: self.moment + change.moment * share,
            dual: self.dual + change.dual * share,
        }
    }
}

struct Solver<'a> {
    balls: &'a [Ball],
    state: Vec<Unknowns>,
}

/// The offset of the spline from each centre, in radii. `moments` are those of the spline through
/// the centres.
pub(super) fn solve(balls: &[Ball], moments: impl Iterator<Item = Vector>) -> Option<Vec<Vector>> {
    let state = moments.map(|moment| Unknowns { moment, ..Unknowns::default() }).collect();
    let mut solver = Solver { balls, state };
    let count = solver.inexact().count() as f64;
    let work = |index: usize| solver.imbalance(index)[0].norm() * balls[index].radius;
    // A bound on what the imbalance of the forces is worth in energy. Each step removes its share.
    let mut imbalance: f64 = solver.inexact().map(work).sum();
    let start = Cone { head: imbalance / count, tail: Vector::zeros() };
    solver.state.iter_mut().for_each(|unknowns| unknowns.dual = start);
    let links: Vec<Link> = (0..balls.len()).map(|index| solver.link(index)).collect();

    // The optimum can be exactly 0. This is far less than a spring gains from a shift by round-off.
    let narrowest = solver.inexact().map(|at| balls[at].radius).fold(f64::INFINITY, f64::min);
    let nothing = (1e-24 * narrowest).powi(2);

    for _ in 0..STEPS {
        crate::cancel::checkpoint();
        let gap = solver.gap(&solver.state, 0.0);
        // A slack cannot be told from zero below this share of its dual.
        let strongest = solver.inexact().map(|at| solver.state[at].dual.head).fold(0.0, f64::max);
        let goal = (GAP * solver.objective() + nothing).max(1e-13 * count * strongest);
        if gap.max(imbalance) <= goal {
            return Some(solver.state.iter().map(|unknowns| unknowns.offset).collect());
        }
        imbalance *= 1.0 - solver.advance(&links, gap / count, 0.5 * goal / count)?;
    }
    None
}

impl Solver<'_> {
    fn inexact(&self) -> impl Iterator<Item = usize> {
        (0..self.balls.len()).filter(|&index| self.balls[index].radius > 0.0)
    }

    fn beside(&self, index: usize) -> [usize; 2] {
        let last = self.balls.len() - 1;
        [if index == 0 { last } else { index - 1 }, if index == last { 0 } else { index + 1 }]
    }

    /// Half the energy of the spline and the springs.
    fn objective(&self) -> f64 {
        let of_knot = |(index, ball): (usize, &Ball)| {
            let [a, b] = [index, self.beside(index)[1]].map(|at| self.state[at].moment);
            let length = if ball.step.is_finite() { ball.step } else { 0.0 };
            let stretch = self.state[index].offset * ball.radius - ball.spring.1;
            length * (a.dot(&a) + a.dot(&b) + b.dot(&b)) / 3.0
                + ball.spring.0 * stretch.norm_squared()
        };
        0.5 * self.balls.iter().enumerate().map(of_knot).sum::<f64>()
    }

    /// The duality gap after a share of `changes`.
    fn gap(&self, changes: &[Unknowns], share: f64) -> f64 {
        let moved = self.inexact().map(|index| self.state[index].moved(&changes[index], share));
        moved.map(|unknowns| unknowns.slack().dot(unknowns.dual)).sum()
    }

    /// The force of the spline and the spring at a knot, and the jump of the slope there.
    fn imbalance(&self, index: usize) -> [Vector; 2] {
        let ([before, after], ball, own) =
            (self.beside(index), &self.balls[index], &self.state[index]);
        let offset = own.offset * ball.radius;
        let (mut force, mut kink) = ((offset - ball.spring.1) * ball.spring.0, Vector::zeros());
        for (other, step) in [(before, self.balls[before].step), (after, ball.step)] {
            if step.is_finite() {
                let (far_ball, far) = (&self.balls[other], &self.state[other]);
                let rise =
                    (far_ball.centre - ball.centre) + (far.offset * far_ball.radius - offset);
                force += (far.moment - own.moment) / step;
                kink += rise / step - (own.moment * 2.0 + far.moment) * (step / 6.0);
            }
        }
        [force, kink]
    }

    /// 1 for the position and for the moment of a knot if it is unknown, and 0 if it is fixed.
    fn freedom(&self, index: usize) -> [f64; 2] {
        [self.balls[index].radius > 0.0, !self.balls[index].hinge].map(f64::from)
    }

    fn link(&self, index: usize) -> Link {
        let step = self.balls[index].step;
        if step.is_infinite() {
            return Link::zeros();
        }
        let [own, next] = [index, self.beside(index)[1]].map(|at| self.freedom(at));
        let whole = Link::new(0.0, 1.0 / step, 1.0 / step, -step / 6.0);
        Link::from_fn(|row, column| whole[(row, column)] * own[row] * next[column])
    }

    fn diagonal(&self, index: usize, scaling: &Scaling) -> Matrix6<f64> {
        let (ball, before) = (&self.balls[index], self.balls[self.beside(index)[0]].step);
        let mut block = Matrix6::identity();
        if ball.radius > 0.0 {
            let stiffness =
                scaling.stiffness() / ball.radius.powi(2) + Matrix3::identity() * ball.spring.0;
            block.fixed_view_mut::<3, 3>(0, 0).copy_from(&stiffness);
        }
        if !ball.hinge {
            let coupling = -(1.0 / before + 1.0 / ball.step) * self.freedom(index)[0];
            for lane in 0..3 {
                block[(lane + 3, lane + 3)] = -(before + ball.step) / 3.0;
                (block[(lane, lane + 3)], block[(lane + 3, lane)]) = (coupling, coupling);
            }
        }
        block
    }

    /// Takes one step from the mean gap `mean`, aiming no lower than `floor`, and returns the
    /// share of the full step that it was.
    fn advance(&mut self, links: &[Link], mean: f64, floor: f64) -> Option<f64> {
        let scalings: Vec<Scaling> = self
            .state
            .iter()
            .map(|unknowns| Scaling::new(unknowns.slack(), unknowns.dual))
            .collect();
        let cyclic = self.balls[self.balls.len() - 1].step.is_finite();
        let system = Blocks::new(links, cyclic, |index| self.diagonal(index, &scalings[index]))?;
        let predictor = self.newton(&system, &scalings, |_| Cone::default());
        let reached = self.room(&predictor).min(1.0);
        let ratio = self.gap(&predictor, reached) / self.gap(&predictor, 0.0);
        let target = (mean * ratio.powi(3)).max(floor);
        // A predictor that is cut short tells little of the second order.
        let trust = if target > floor { reached.min(0.5) * 2.0 } else { 0.0 };
        let changes = self.newton(&system, &scalings, |index| {
            let slack = self.state[index].slack();
            slack.inverse() * target
                + scalings[index].correction(slack, predictor[index].offset) * trust
        });
        let share = (0.98 * self.room(&changes)).min(1.0);
        for (unknowns, change) in self.state.iter_mut().zip(&changes) {
            *unknowns = unknowns.moved(change, share);
        }
        self.gap(&changes, 0.0).is_finite().then_some(share)
    }

    /// The Newton step after which each dual is its `aim`, less its answer to the move.
    fn newton(
        &self,
        system: &Blocks,
        scalings: &[Scaling],
        aim: impl Fn(usize) -> Cone,
    ) -> Vec<Unknowns> {
        let aims: Vec<Cone> = (0..self.balls.len()).map(aim).collect();
        let right_side = |(index, ball): (usize, &Ball)| {
            let [force, kink] = self.imbalance(index);
            let force = if ball.radius > 0.0 {
                aims[index].tail / ball.radius - force
            } else {
                Vector::zeros()
            };
            let kink = if ball.hinge { Vector::zeros() } else { -kink };
            Vector6::new(force.x, force.y, force.z, kink.x, kink.y, kink.z)
        };
        let mut rows: Vec<Vector6<f64>> = self.balls.iter().enumerate().map(right_side).collect();
        system.solve(&mut rows);
        let change = |(index, row): (usize, &Vector6<f64>)| {
            let (radius, moment) = (self.balls[index].radius, row.fixed_rows::<3>(3).into());
            if radius == 0.0 {
                return Unknowns { moment, ..Unknowns::default() };
            }
            let offset = row.xyz() / radius;
            let dual =
                aims[index] + (self.state[index].dual + scalings[index].twice(offset)) * -1.0;
            Unknowns { offset, moment, dual }
        };
        rows.iter().enumerate().map(change).collect()
    }

    /// The share of `changes` at which a slack or a dual first leaves its cone.
    fn room(&self, changes: &[Unknowns]) -> f64 {
        let inverse_room = |index: usize| {
            let (own, change) = (&self.state[index], &changes[index]);
            let slack = own.slack().inverse_room(Cone { head: 0.0, tail: change.offset });
            slack.max(own.dual.inverse_room(change.dual))
        };
        1.0 / self.inexact().map(inverse_room).fold(f64::MIN_POSITIVE, f64::max)
    }
}
