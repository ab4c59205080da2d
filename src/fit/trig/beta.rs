//! Chooses a beta for each point.
//!
//! A span is linear in the betas at its ends, so a limit on its overshoot or its speed allows a
//! convex set of pairs, which holds (0, 0): the polygon. Both betas rise from there, each by half
//! of its room at a time, which cannot leave the set and favours neither end. The four betas of a
//! patch rise by a quarter.

use super::form::Form;
use super::room::{PatchSamples, SpanSamples, patch_room, span_room};
use crate::data::{Bounds, Note, Point, Vector};
use crate::fit::FitError;
use crate::fit::fitted::Kept;
use crate::parallel;

pub(super) const RANGE: std::ops::RangeInclusive<f64> = 0.0..=10.0;
pub(super) const RANGE_IN_WORDS: &str = "a beta from 0 to 10";

/// The overshoot that `auto` allows at the samples of a span and of a patch, as a share of the
/// range. The rest of 0.1% is for what lies between them.
const OVERSHOOT: [f64; 2] = [0.00094, 0.0008];

/// The least speed along a side that `fair` allows in mid-span, as a share of the mean. At no
/// speed at all, the slightest bend would be a kink.
const LEAST_SPEED: f64 = 0.05;

/// The rounds for each beta of a cell. They leave less than 1/e⁷ of its room unused.
const ROUNDS: usize = 7;

/// The spans or patches of one thread's task.
const CELLS_A_TASK: usize = 1 << 12;

pub(super) fn checked(given: &[f64], kept: &Kept) -> Result<Vec<f64>, FitError> {
    match given.iter().position(|beta| !RANGE.contains(beta)) {
        Some(at) => Err(FitError::ColumnValue {
            column: "beta",
            index: kept.input_index(at),
            value: given[at],
            allowed: RANGE_IN_WORDS,
        }),
        None => Ok(given.to_vec()),
    }
}

/// A span of a curve, or of a line of a grid.
struct Span {
    /// The three sides of its control polygon.
    sides: [Vector; 3],
    /// The places of its betas.
    ends: [usize; 2],
}

impl Form {
    fn spans_in(&self, direction: usize) -> usize {
        self.tracks[direction].starts.len() * self.tracks[1 - direction].count
    }

    fn span_count(&self) -> usize {
        self.directions().map(|direction| self.spans_in(direction)).sum()
    }

    /// The spans along the rows come first.
    fn span(&self, index: usize) -> Span {
        let (direction, index) = index.checked_sub(self.spans_in(1)).map_or((1, index), |i| (0, i));
        let (track, other) = (&self.tracks[direction], &self.tracks[1 - direction]);
        let (line, span) = (index / track.starts.len(), index % track.starts.len());
        // The last line of an open direction starts no span.
        let own = other.starts.get(line).map_or(other.width.saturating_sub(2), |start| start + 1);
        let point = |offset: usize| -> Point {
            self.controls
                [self.place(direction, own.min(other.width - 1), track.starts[span] + offset)]
        };
        Span {
            sides: [0, 1, 2].map(|side| point(side + 1) - point(side)),
            ends: track.ends(span).map(|at| self.beta_place(direction, line, at)),
        }
    }
}

/// Raises each beta towards `wanted`. `cell(index, betas)` gives the places of the `N` betas of a
/// span or patch, and how far each of them could rise alone.
fn raise<const N: usize>(
    cells: usize,
    wanted: &[f64],
    cell: impl Fn(usize, &[f64]) -> ([usize; N], [f64; N]) + Sync,
) -> Vec<f64> {
    let (mut betas, mut next) = (vec![0.0; wanted.len()], wanted.to_vec());
    // By convexity, a cell limits nothing if the shares of their room that its betas want sum to 1.
    let limits = |&index: &usize| {
        let (places, rooms) = cell(index, &betas);
        places.iter().zip(rooms).map(|(&place, room)| wanted[place] / room).sum::<f64>() > 1.0
    };
    let select = |all: std::ops::Range<usize>| all.filter(limits).collect::<Vec<_>>();
    let mut active = parallel::ranges(cells, CELLS_A_TASK, select).concat();
    for _ in 0..N * ROUNDS {
        let steps = parallel::map(active.chunks(CELLS_A_TASK), |part| {
            part.iter().map(|&index| cell(index, &betas)).collect::<Vec<_>>()
        });
        next.copy_from_slice(wanted);
        for (&place, room) in steps.iter().flatten().flat_map(|(at, rooms)| at.iter().zip(rooms)) {
            next[place] = next[place].min(betas[place] + room / N as f64);
        }
        std::mem::swap(&mut betas, &mut next);
        let is_short = |&place: &usize| betas[place] < wanted[place];
        let mut unsettled = steps.iter().flatten().map(|(places, _)| places.iter().any(is_short));
        active.retain(|_| unsettled.next() == Some(true));
    }
    betas
}

/// The largest betas up to 1 that keep each span or patch near the range of its own points.
pub(super) fn auto(form: &Form, bounds: &Bounds) -> Vec<f64> {
    let wanted = vec![1.0; form.tracks[0].count * form.tracks[1].count];
    let margins = |share: f64| (bounds.size() * share).add_scalar(bounds.round_off());
    if form.directions().len() == 1 {
        let (samples, margins) = (SpanSamples::new(&form.basis, 0), margins(OVERSHOOT[0]));
        return raise(form.span_count(), &wanted, |index, betas| {
            let Span { sides, ends } = form.span(index);
            let coordinate = |k: usize| {
                let sides = sides.map(|side| side[k]);
                (sides, [sides[1].min(0.0) - margins[k], sides[1].max(0.0) + margins[k]])
            };
            (ends, span_room(&samples, &[0, 1, 2].map(coordinate), ends.map(|end| betas[end])))
        });
    }
    let (samples, margins) = (PatchSamples::new(&form.basis), margins(OVERSHOOT[1]));
    let [rows, columns] = form.tracks.each_ref().map(|track| track.starts.len());
    raise(rows * columns, &wanted, |index, betas| {
        let patch = [index / columns, index % columns];
        let [across, along] = [0, 1].map(|k| form.tracks[k].ends(patch[k]));
        let places = [0, 1, 2, 3].map(|k| form.beta_place(1, across[k / 2], along[k % 2]));
        let own = places.map(|place| betas[place]);
        (places, patch_room(&samples, form.controls_of(patch), margins, own))
    })
}

/// The betas of (36), lowered where the curve would run backwards.
pub(super) fn fair(form: &Form, bounds: &Bounds, notes: &mut Vec<Note>) -> Vec<f64> {
    let ([slope, bend], noise) = (form.basis.joint_factors(), bounds.round_off());
    let mut sums = vec![(0.0, 0.0); form.tracks[0].count * form.tracks[1].count];
    for Span { sides, ends } in (0..form.span_count()).map(|index| form.span(index)) {
        for (end, pair) in ends.into_iter().zip(sides.map(|side| side.norm()).windows(2)) {
            let length = pair[0] + pair[1];
            if length > noise {
                sums[end].0 += bend / (slope * slope) * (pair[0] / length) * (pair[1] / length);
                sums[end].1 += 1.0;
            }
        }
    }
    let mean = |(sum, count): (f64, f64)| if count > 0.0 { sum / count } else { 1.0 };
    let wanted: Vec<f64> = sums.into_iter().map(mean).collect();

    let samples = SpanSamples::of_spare_speed(&form.basis, LEAST_SPEED);
    let betas = raise(form.span_count(), &wanted, |index, betas| {
        let Span { sides, ends } = form.span(index);
        let length = sides[1].norm();
        if length <= noise {
            return (ends, [f64::INFINITY; 2]);
        }
        // Where the polygon itself turns back, the curve must start backwards for any beta.
        let along = sides.map(|side| (side.dot(&sides[1]) / length).max(0.0));
        (ends, span_room(&samples, &[(along, [0.0, f64::INFINITY])], ends.map(|end| betas[end])))
    });
    let lowered = betas.iter().zip(&wanted).filter(|(beta, wanted)| beta < wanted).count();
    if lowered > 0 {
        notes.push(Note::info(format!(
            "lowered the fair beta at {lowered} of {} points, where the shape would stall or run backwards",
            betas.len()
        )));
    }
    betas
}
