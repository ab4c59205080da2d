//! The natural cubic spline on some of the points, kept as a value and a moment at each knot.
//!
//! Derivatives and energies are for the parameter scaled to [0, 1].

use crate::fit::axis::Axis;
use crate::linalg::{Row, Tridiagonal};
use crate::parallel;
use std::iter::StepBy;
use std::ops::Range;

/// The parameters of all points, and the joints: open ends and corners, which carry no moment.
pub(super) struct Track<'a> {
    /// One more than the points, if closed.
    pub parameters: &'a [f64],
    pub count: usize,
    pub closed: bool,
    pub joints: Vec<usize>,
    /// The inverse of the length of the domain.
    pub scale: f64,
}

impl<'a> Track<'a> {
    pub fn new(axis: &'a Axis) -> Self {
        let (parameters, count, closed) = (&axis.parameters[..], axis.count(), axis.closed);
        let joints = match closed {
            true => axis.corners.clone(),
            false => [&[0], &axis.corners[..], &[count - 1]].concat(),
        };
        let scale = 1.0 / (parameters[parameters.len() - 1] - parameters[0]);
        Self { parameters, count, closed, joints, scale }
    }

    /// The scaled parameter from one point on to another, past the seam if that is not later.
    #[inline(always)]
    pub fn gap(&self, from: usize, to: usize) -> f64 {
        let t = self.parameters;
        let length = match to > from {
            true => t[to] - t[from],
            false => (t[t.len() - 1] - t[from]) + (t[to] - t[0]),
        };
        length * self.scale
    }

    /// The strides of ever finer samples of the points, down to 1. Solving for each in turn makes
    /// contacts appear everywhere at once. Otherwise the first dense cluster swings the spline far
    /// off the data beside it, and grows by only a contact or two in a round. Powers of three are
    /// seldom in step with a period of the data.
    pub fn strides(&self) -> impl Iterator<Item = usize> + use<> {
        (0..=(self.count / 8).max(1).ilog(3)).rev().map(|level| 3_usize.pow(level))
    }

    /// The fewest knots that a spline can have: the joints, and on a loop at least two.
    pub fn joints_or_loop(&self) -> Vec<usize> {
        match self.joints[..] {
            [] | [0] => vec![0, self.count / 2],
            [joint] => vec![0, joint],
            _ => self.joints.clone(),
        }
    }
}

/// What is known at a knot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// The value; the spline is C² there.
    Smooth,
    /// The value, and that there is no moment.
    Hinge,
    /// That there is no moment. A spring of this stiffness draws the value to where it starts.
    Sprung(f64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Knot<const W: usize> {
    pub point: usize,
    pub value: Row<W>,
    pub moment: Row<W>,
}

/// Two or more knots in the order of their points. An open spline may cover part of the track.
#[derive(Clone, Debug)]
pub(super) struct Spline<const W: usize> {
    pub knots: Vec<Knot<W>>,
    pub closed: bool,
}

/// The cubic on a run of points, in powers of the scaled parameter from the first of them.
#[derive(Clone, Debug)]
pub(super) struct Segment<const W: usize> {
    pub points: Range<usize>,
    pub terms: [Row<W>; 4],
    /// The scaled length of its span.
    pub length: f64,
}

impl<const W: usize> Segment<W> {
    #[inline(always)]
    pub fn value(&self, at: f64) -> Row<W> {
        let [a, b, c, d] = self.terms;
        a + (b + (c + d * at) * at) * at
    }

    /// The value at one of its points.
    #[inline(always)]
    pub fn value_at(&self, track: &Track, point: usize) -> Row<W> {
        self.value((track.parameters[point] - track.parameters[self.points.start]) * track.scale)
    }

    /// Those of its points whose index is a multiple of `stride`.
    #[inline(always)]
    pub fn sample(&self, stride: usize) -> StepBy<Range<usize>> {
        (self.points.start.next_multiple_of(stride)..self.points.end).step_by(stride)
    }

    /// The same cubic, in powers of the distance from `at`.
    #[inline(always)]
    fn terms_at(&self, at: f64) -> [Row<W>; 4] {
        let [_, b, c, d] = self.terms;
        [self.value(at), b + (c * 2.0 + d * (3.0 * at)) * at, c + d * (3.0 * at), d]
    }

    /// A bound on the round-off of a value, among coordinates up to `size`.
    #[inline(always)]
    pub fn noise(&self, size: f64) -> f64 {
        let sum = |sum: f64, term: &Row<W>| {
            sum * self.length + term.0.iter().map(|lane| lane.abs()).sum::<f64>()
        };
        4.0 * f64::EPSILON * (2.0 * size + self.terms.iter().rev().fold(0.0, sum))
    }
}

impl<const W: usize> Spline<W> {
    /// The spline through `value` at `points`, among which are all joints.
    pub fn through(track: &Track, points: Vec<usize>, value: impl Fn(usize) -> Row<W>) -> Self {
        Self::on_part(track, points, track.closed, value)
    }

    fn on_part(
        track: &Track,
        points: impl IntoIterator<Item = usize>,
        closed: bool,
        value: impl Fn(usize) -> Row<W>,
    ) -> Self {
        let knot = |point| Knot { point, value: value(point), moment: Row::ZERO };
        let mut spline = Self { knots: points.into_iter().map(knot).collect(), closed };
        let role = |knot: &Knot<W>| match track.joints.binary_search(&knot.point) {
            Ok(_) => Role::Hinge,
            Err(_) => Role::Smooth,
        };
        let mut roles: Vec<Role> = spline.knots.iter().map(role).collect();
        if !closed {
            (roles[0], roles[spline.knots.len() - 1]) = (Role::Hinge, Role::Hinge);
        }
        spline.solve(track, |index| roles[index]);
        spline
    }

    /// The knots before and after one; they wrap round, also on an open spline.
    #[inline(always)]
    pub fn beside(&self, index: usize) -> [usize; 2] {
        let last = self.knots.len() - 1;
        [if index == 0 { last } else { index - 1 }, if index == last { 0 } else { index + 1 }]
    }

    /// The length of the span after a knot. An open spline has an infinite one after its last,
    /// which carries no force.
    #[inline(always)]
    pub fn step(&self, track: &Track, index: usize) -> f64 {
        match self.beside(index)[1] {
            0 if !self.closed => f64::INFINITY,
            next => track.gap(self.knots[index].point, self.knots[next].point),
        }
    }

    /// Finds the moments and the sprung values, and returns the force that holds each knot: the
    /// jump of the third derivative, which is the gradient of half the energy.
    ///
    /// The shift of a sprung knot takes the place of its moment. The system stays tridiagonal and
    /// is quasi-definite, so no pivot suffers cancellation.
    pub fn solve(&mut self, track: &Track, role: impl Fn(usize) -> Role) -> Vec<Row<W>> {
        let count = self.knots.len();
        let steps: Vec<f64> = (0..count).map(|index| self.step(track, index)).collect();
        let inverses: Vec<f64> = steps.iter().map(|step| 1.0 / step).collect();
        // A loop is cut at a joint, since a spring alone is too weak a pivot for the border.
        let joint = (0..count).find(|&index| self.closed && role(index) != Role::Smooth);
        let shift = joint.map_or(0, |index| index + 1);
        let system = Tridiagonal::new(count, self.closed, |place| {
            let index = if place + shift < count { place + shift } else { place + shift - count };
            let ([before, after], own) = (self.beside(index), role(index));
            let link = |other: usize, span: usize| match (own, role(other)) {
                (Role::Smooth, Role::Smooth) => steps[span] * (1.0 / 6.0),
                (Role::Smooth, Role::Sprung(_)) | (Role::Sprung(_), Role::Smooth) => {
                    -inverses[span]
                }
                _ => 0.0,
            };
            let diagonal = match own {
                Role::Smooth => (steps[before] + steps[index]) * (1.0 / 3.0),
                Role::Hinge => 1.0,
                Role::Sprung(stiffness) => -stiffness,
            };
            [link(before, before), diagonal, link(after, index)]
        });
        let mut unknowns = self.turns(&inverses, |knot| knot.value);
        for index in (0..count).filter(|&index| role(index) != Role::Smooth) {
            unknowns[index] = Row::ZERO;
        }
        unknowns.rotate_left(shift);
        system.solve(&mut unknowns);
        unknowns.rotate_right(shift);
        for (index, &unknown) in unknowns.iter().enumerate() {
            self.knots[index].moment =
                if role(index) == Role::Smooth { unknown } else { Row::ZERO };
            let Role::Sprung(stiffness) = role(index) else { continue };
            self.knots[index].value += unknown;
            // Substitution gets this tiny moment as a difference of large numbers.
            let [before, after] = self.beside(index);
            if index > 0 && role(before) == Role::Smooth && role(after) != Role::Smooth {
                self.knots[before].moment = unknown * (-stiffness * steps[before]);
            }
        }
        self.turns(&inverses, |knot| knot.moment)
    }

    /// The change of slope at each knot of the polygon through `height`.
    #[inline(always)]
    fn turns(&self, inverse_steps: &[f64], height: impl Fn(&Knot<W>) -> Row<W>) -> Vec<Row<W>> {
        let slope = |span: usize| {
            let rise = height(&self.knots[self.beside(span)[1]]) - height(&self.knots[span]);
            rise * inverse_steps[span]
        };
        let mut arriving = slope(self.knots.len() - 1);
        let turn = |span| {
            let leaving = slope(span);
            leaving - std::mem::replace(&mut arriving, leaving)
        };
        (0..self.knots.len()).map(turn).collect()
    }

    /// The integral of the squared second derivative.
    pub fn energy(&self, track: &Track) -> f64 {
        self.energy_of(track, 0..self.knots.len() - usize::from(!self.closed))
    }

    fn energy_of(&self, track: &Track, spans: Range<usize>) -> f64 {
        let of_span = |span: usize| {
            let [a, b] = [span, self.beside(span)[1]].map(|index| self.knots[index].moment);
            self.step(track, span) * (a.dot(a) + a.dot(b) + b.dot(b))
        };
        spans.map(of_span).sum::<f64>() / 3.0
    }

    /// The segment that starts at a knot.
    #[inline(always)]
    fn segment(&self, track: &Track, index: usize) -> Segment<W> {
        let (from, to) = (self.knots[index], self.knots[self.beside(index)[1]]);
        let length = self.step(track, index);
        if length.is_infinite() {
            let terms = [from.value, Row::ZERO, Row::ZERO, Row::ZERO];
            return Segment { points: from.point..from.point + 1, terms, length: 0.0 };
        }
        let inverse = 1.0 / length;
        let slope = (to.value - from.value) * inverse
            - (from.moment * 2.0 + to.moment) * (length * (1.0 / 6.0));
        let third = (to.moment - from.moment) * (inverse * (1.0 / 6.0));
        let end = if to.point > from.point { to.point } else { track.count };
        let terms = [from.value, slope, from.moment * 0.5, third];
        Segment { points: from.point..end, terms, length }
    }

    /// Segments that hold each point once, in order.
    pub fn segments(&self, track: &Track) -> impl Iterator<Item = Segment<W>> {
        let (first, last) = (self.knots[0].point, self.knots.len() - 1);
        let past_seam = (self.closed && first > 0).then(|| {
            let whole = self.segment(track, last);
            let terms = whole.terms_at(track.gap(whole.points.start, track.count));
            Segment { points: 0..first, terms, ..whole }
        });
        past_seam.into_iter().chain((0..=last).map(|index| self.segment(track, index)))
    }

    /// The control points on clamped `knots`, given as points, among which are its own.
    pub fn ordinates(&self, track: &Track, knots: &[usize]) -> impl Iterator<Item = Row<W>> {
        let end = track.parameters.len() - 1;
        let mut segments = self.segments(track).filter(move |segment| segment.points.start < end);
        let mut current = segments.next().expect("a spline has a span");
        let mut previous = current.clone();
        knots[1..knots.len() - 1].windows(3).map(move |own| {
            while own[1] >= current.points.end
                && let Some(next) = segments.next()
            {
                previous = std::mem::replace(&mut current, next);
            }
            let from =
                |a: usize, b: usize| (track.parameters[b] - track.parameters[a]) * track.scale;
            let [before, after] = [from(own[0], own[1]), from(own[1], own[2])];
            let [value, mut slope, half_moment, _] =
                current.terms_at(from(current.points.start, own[1]));
            // At a corner each side has its own slope. Elsewhere the longer span knows it better.
            let at_knot = own[1] == current.points.start && before > 0.0;
            if at_knot && (after == 0.0 || previous.length > current.length) {
                slope = previous.terms_at(from(previous.points.start, own[1]))[1];
            }
            // The blossom at this knot and its two neighbours.
            value + slope * ((after - before) / 3.0) - half_moment * (before * after / 3.0)
        })
    }

    /// One coordinate of the spline.
    pub fn coordinate(&self, axis: usize) -> Spline<1> {
        let knot = |knot: &Knot<W>| Knot {
            point: knot.point,
            value: Row([knot.value.0[axis]]),
            moment: Row([knot.moment.0[axis]]),
        };
        Spline { knots: self.knots.iter().map(knot).collect(), closed: self.closed }
    }
}

/// The knots over which the effect of an end, which at least halves at each, falls to round-off.
const OVERLAP: usize = 64;

/// The energy of the spline with a knot at every point; a long one is summed in windows.
pub(super) fn energy_through_all(track: &Track, values: &[Row<3>]) -> f64 {
    const WINDOW: usize = 1 << 12;
    let count = track.count;
    if count <= 4 * WINDOW {
        return Spline::on_part(track, 0..count, track.closed, |at| values[at]).energy(track);
    }
    let parts = parallel::ranges(count - usize::from(!track.closed), WINDOW, |spans| {
        let [before, after] = match track.closed {
            true => [OVERLAP; 2],
            false => [spans.start, count - spans.end].map(|room| room.min(OVERLAP)),
        };
        let points = (count + spans.start - before..count + spans.end + after).map(|at| at % count);
        let window = Spline::on_part(track, points, false, |at| values[at]);
        window.energy_of(track, before..before + spans.len())
    });
    parts.iter().sum()
}
