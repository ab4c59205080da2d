//! One coordinate through intervals, by a dual active-set method.
//!
//! The spline always interpolates a set of contacts, each of which pushes inwards, so it is the
//! exact optimum for those intervals. Each round adds the worst miss of every span and releases
//! the contacts that then pull. The energy rises with each round, and the first spline that
//! misses nothing is the optimum for all intervals.

use super::polyline;
use super::spline::{Knot, Role, Segment, Spline, Track};
use crate::linalg::Row;
use crate::parallel;
use std::ops::Range;

/// The stiffness of the spring at a joint, beside that of the piece next to it. It adds about its
/// square to the energy, and must show through the round-off of the forces.
const SPRING: f64 = 1e-7;

/// Rounds mostly halve the distance to a contact; dense data takes a few dozen.
const ROUNDS: usize = 400;

/// The most rounds for one sample of the points. With 5, dense noise is left unsettled.
const SAMPLE_ROUNDS: usize = 24;

/// The contacts that are settled together, in the cache, when there are many.
const WINDOW: usize = 256;

/// The contacts added at each end of a window, over which the effect of pinning it fades.
const MARGIN: usize = 16;

/// A knot, and what holds it.
#[derive(Clone, Copy, Debug)]
struct Contact {
    point: usize,
    /// 1 at the upper bound and -1 at the lower. 0 at an exact point, or at a joint that is free.
    side: f64,
    role: Role,
    /// How hard it pushed inwards in the last spline whose contacts all did.
    push: f64,
}

/// The spring that draws a joint to the nearest polyline.
struct Spring {
    rest: f64,
    stiffness: f64,
}

struct Problem<'a> {
    track: &'a Track<'a>,
    centres: &'a [f64],
    reach: &'a [f64],
    /// One for each joint.
    springs: Vec<Spring>,
    /// The largest size of a centre.
    size: f64,
}

/// The optimum for a set of contacts.
struct State {
    contacts: Vec<Contact>,
    spline: Spline<1>,
    /// With that of the springs.
    energy: f64,
}

/// The optimum, unless it is so nearly straight that the springs would show, or round-off stalls
/// the method.
pub(super) fn solve(track: &Track, centres: &[f64], reach: &[f64]) -> Option<Spline<1>> {
    let polyline = polyline::nearest(track, bytemuck::cast_slice::<f64, Row<1>>(centres));
    let size = centres.iter().fold(0.0, |size, centre| greater(size, centre.abs()));
    let problem = Problem { track, centres, reach, springs: springs(track, &polyline), size };
    if problem.misses(&polyline, 1).is_empty() {
        return Some(polyline);
    }
    let mut contacts = problem.first_contacts();
    if track.joints.len() < 2 {
        // Two contacts on a loop keep its system regular.
        let bound = |side: f64, point: usize| side * centres[point] + reach[point];
        let tightest =
            |side| (0..track.count).min_by(|&a, &b| bound(side, a).total_cmp(&bound(side, b)));
        let [floor, ceiling] = [tightest(-1.0)?, tightest(1.0)?];
        let (low, high) = (-bound(-1.0, floor), bound(1.0, ceiling));
        if low <= high {
            let level = polyline.knots[0].value.0[0].clamp(low, high);
            return Some(Spline::through(track, track.joints_or_loop(), |_| Row([level])));
        }
        let mut pair = [(floor, -1.0), (ceiling, 1.0)];
        pair.sort_by_key(|&(point, _)| point);
        contacts = problem.joined(&contacts, &pair);
    }
    let mut state = problem.release(contacts, track.closed, Release::Many)?;
    for stride in track.strides() {
        let many = state.contacts.len() > 2 * WINDOW;
        if many {
            let contacts = problem.settle_windows(&state.contacts, stride);
            state = problem.release(contacts, track.closed, Release::Many)?;
        }
        if !many || stride == 1 {
            state = problem.settle(state, stride)?;
        }
    }
    let State { spline, energy, .. } = state;
    let bending = spline.energy(track);
    (bending > energy - bending).then_some(spline)
}

fn springs(track: &Track, polyline: &Spline<1>) -> Vec<Spring> {
    let spring = |joint: &usize| {
        let index = polyline.knots.partition_point(|knot| knot.point < *joint);
        let steps = [polyline.beside(index)[0], index].map(|span| polyline.step(track, span));
        let length = steps.into_iter().filter(|step| step.is_finite()).fold(0.0, f64::max);
        Spring { rest: polyline.knots[index].value.0[0], stiffness: SPRING / length.powi(3) }
    };
    track.joints.iter().map(spring).collect()
}

/// How to let go of the contacts that pull.
#[derive(Clone, Copy, PartialEq)]
enum Release {
    /// In each neighbourhood, the first whose force changes sign. It nearly always gains.
    Many,
    /// Only the first of all, as Lawson and Hanson do. It always gains.
    One,
}

impl Problem<'_> {
    fn spring(&self, point: usize) -> Option<&Spring> {
        self.track.joints.binary_search(&point).ok().map(|joint| &self.springs[joint])
    }

    /// The contact at a bound; for `side` 0, at an exact point or a free joint.
    fn contact(&self, point: usize, side: f64) -> Contact {
        let exact = self.reach[point] == 0.0;
        let role = match self.spring(point) {
            Some(spring) if side == 0.0 && !exact => Role::Sprung(spring.stiffness),
            Some(_) => Role::Hinge,
            None => Role::Smooth,
        };
        Contact { point, side: if exact { 0.0 } else { side }, role, push: 0.0 }
    }

    /// The joints and the exact points, which are knots for good.
    fn first_contacts(&self) -> Vec<Contact> {
        let exact = (0..self.track.count).filter(|&point| self.reach[point] == 0.0);
        let exact: Vec<Contact> = exact.map(|point| self.contact(point, 0.0)).collect();
        self.joined(
            &exact,
            &self.track.joints.iter().map(|&joint| (joint, 0.0)).collect::<Vec<_>>(),
        )
    }

    /// `contacts` with one at each of the ascending points and sides of `more`.
    fn joined(&self, contacts: &[Contact], more: &[(usize, f64)]) -> Vec<Contact> {
        let mut all = Vec::with_capacity(contacts.len() + more.len());
        let mut old = contacts.iter().peekable();
        for &(point, side) in more {
            all.extend(std::iter::from_fn(|| old.next_if(|contact| contact.point < point)));
            old.next_if(|contact| contact.point == point);
            all.push(self.contact(point, side));
        }
        all.extend(old);
        all
    }

    /// One round: takes on the misses.
    fn improve(&self, state: &State, misses: &[(usize, f64)]) -> Option<State> {
        let attempt =
            |how| self.release(self.joined(&state.contacts, misses), state.spline.closed, how);
        // A gain can be smaller than the round-off of the sum.
        let gained =
            attempt(Release::Many).filter(|next| next.energy > state.energy * (1.0 - 1e-13));
        gained.or_else(|| attempt(Release::One))
    }

    /// Runs rounds until nothing is missed at every `stride` points. A sample is only a guess at
    /// the next, and need not get that far.
    fn settle(&self, mut state: State, stride: usize) -> Option<State> {
        for _ in 0..if stride == 1 { ROUNDS } else { SAMPLE_ROUNDS } {
            crate::cancel::checkpoint();
            let misses = self.misses(&state.spline, stride);
            if misses.is_empty() {
                return Some(state);
            }
            state = self.improve(&state, &misses)?;
        }
        (stride > 1).then_some(state)
    }

    /// A guess at the final contacts, from overlapping windows whose ends are pinned.
    fn settle_windows(&self, contacts: &[Contact], stride: usize) -> Vec<Contact> {
        let count = contacts.len();
        let windows = parallel::ranges(count, WINDOW, |own| {
            let mut window =
                contacts[own.start.saturating_sub(MARGIN)..count.min(own.end + MARGIN)].to_vec();
            for end in [0, window.len() - 1] {
                if window[end].role == Role::Smooth {
                    window[end].role = Role::Hinge;
                }
            }
            let end = contacts.get(own.end).map_or(usize::MAX, |contact| contact.point);
            let points = contacts[own.start].point..end;
            let start = self.release(window, false, Release::Many);
            match start.and_then(|state| self.settle(state, stride)) {
                Some(state) => {
                    let kept =
                        state.contacts.iter().filter(|contact| points.contains(&contact.point));
                    kept.map(|contact| self.contact(contact.point, contact.side)).collect()
                }
                None => contacts[own].to_vec(),
            }
        });
        windows.concat()
    }

    /// The spline through the contacts, and how hard each pushes inwards.
    fn interpolate(&self, contacts: &[Contact], closed: bool) -> (Spline<1>, Vec<f64>) {
        let knot = |&Contact { point, side, role, .. }: &Contact| {
            let value = match role {
                Role::Sprung(_) => self.spring(point).map_or(0.0, |spring| spring.rest),
                _ => self.centres[point] + side * self.reach[point],
            };
            Knot { point, value: Row([value]), moment: Row::ZERO }
        };
        let mut spline = Spline { knots: contacts.iter().map(knot).collect(), closed };
        let forces = spline.solve(self.track, |index| contacts[index].role);
        let push = |(index, Row([force])): (usize, Row<1>)| {
            let contact = &contacts[index];
            if contact.role == Role::Smooth {
                return -contact.side * force;
            }
            // The end of a window is no joint, and is never released.
            self.spring(contact.point).map_or(0.0, |spring| {
                let stretch = spline.knots[index].value.0[0] - spring.rest;
                -contact.side * (force + spring.stiffness * stretch)
            })
        };
        let pushes = forces.into_iter().enumerate().map(push).collect();
        (spline, pushes)
    }

    /// Releases contacts until none pulls.
    fn release(&self, mut contacts: Vec<Contact>, closed: bool, how: Release) -> Option<State> {
        while contacts.len() >= 2 {
            let (spline, pushes) = self.interpolate(&contacts, closed);
            // The share of the way from the old forces to the new at which each one vanishes.
            let crossing = |(contact, &push): (&Contact, &f64)| match push < 0.0 {
                true => contact.push / (contact.push - push),
                false => f64::INFINITY,
            };
            let crossings: Vec<f64> = contacts.iter().zip(&pushes).map(crossing).collect();
            let first = crossings.iter().fold(f64::INFINITY, |a, &b| if b < a { b } else { a });
            if first.is_infinite() {
                contacts.iter_mut().zip(pushes).for_each(|(contact, push)| contact.push = push);
                let energy = spline.energy(self.track) + self.spring_energy(&contacts, &spline);
                return energy.is_finite().then_some(State { contacts, spline, energy });
            }
            let mut indices = 0..;
            contacts.retain_mut(|contact| {
                let index = indices.next().unwrap_or_default();
                let own = crossings[index];
                let leaves = match how {
                    Release::One => {
                        contact.push =
                            (contact.push + first * (pushes[index] - contact.push)).max(0.0);
                        own == first
                    }
                    Release::Many => {
                        let near = index.saturating_sub(2)..crossings.len().min(index + 3);
                        own.is_finite() && crossings[near].iter().all(|&other| own <= other)
                    }
                };
                if leaves && contact.role == Role::Hinge {
                    *contact = self.contact(contact.point, 0.0);
                    return true;
                }
                !leaves
            });
        }
        None
    }

    fn spring_energy(&self, contacts: &[Contact], spline: &Spline<1>) -> f64 {
        let joints = contacts.iter().zip(&spline.knots).filter(|(at, _)| at.role != Role::Smooth);
        let energies = joints.filter_map(|(_, knot)| {
            let spring = self.spring(knot.point)?;
            Some(spring.stiffness * (knot.value.0[0] - spring.rest).powi(2))
        });
        energies.sum()
    }

    /// The worst miss of each segment at every `stride` points, and the side on which it passes.
    fn misses(&self, spline: &Spline<1>, stride: usize) -> Vec<(usize, f64)> {
        let mut misses = Vec::new();
        spline.segments(self.track).for_each(|segment| {
            let offset = |point| segment.value_at(self.track, point).0[0] - self.centres[point];
            let (mut worst, mut most) = (None, segment.noise(self.size));
            let points = if stride > 1 {
                segment.sample(stride)
            } else {
                self.worst_block(&segment).step_by(1)
            };
            for point in points {
                let excess = offset(point).abs() - self.reach[point];
                if excess > most {
                    (worst, most) = (Some(point), excess);
                }
            }
            misses.extend(worst.map(|point| (point, offset(point).signum())));
        });
        misses
    }

    /// A short run of the segment's points that holds their worst miss, if they have one.
    #[inline(always)]
    fn worst_block(&self, segment: &Segment<1>) -> Range<usize> {
        let points = segment.points.clone();
        if points.len() <= BLOCK {
            return points;
        }
        let Track { parameters, scale, .. } = *self.track;
        let arrays = [parameters, self.centres, self.reach].map(|all| &all[points.clone()]);
        let found = scan(segment, parameters[segment.points.start], scale, arrays);
        found.map_or(0..0, |start| points.start + start..points.start + start + BLOCK)
    }
}

const BLOCK: usize = 32;

/// The maximum in one instruction, which `f64::max` is not.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The start of the block of points with the greatest excess, if that is above zero.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn scan(
    segment: &Segment<1>,
    origin: f64,
    scale: f64,
    [parameters, centres, reach]: [&[f64]; 3],
) -> Option<usize> {
    const LANES: usize = 8;
    let last = parameters.len() - BLOCK;
    let (mut worst, mut most) = (None, 0.0);
    for start in (0..last).step_by(BLOCK).chain([last]) {
        let [at, centres, reach] =
            [parameters, centres, reach].map(|all| &all[start..start + BLOCK]);
        let mut excess = [0.0; BLOCK];
        for k in 0..BLOCK {
            let value = segment.value((at[k] - origin) * scale).0[0];
            excess[k] = (value - centres[k]).abs() - reach[k];
        }
        if excess.iter().fold(false, |any, &excess| any | (excess > most)) {
            let lanes = excess.as_chunks::<LANES>().0.iter();
            let lanes = lanes.fold(Row::ZERO, |most, &run| most.zip(Row(run), greater));
            (worst, most) = (Some(start), lanes.0.into_iter().fold(most, greater));
        }
    }
    worst
}
