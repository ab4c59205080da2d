//! Decides which point of each section has which v, so that a loft does not twist.
//!
//! Each section takes its direction and its start from the one before. Corners are then tied to
//! common values of v, and so are tight bends that every section has.

use super::section::{SAMPLES, Section};
use super::warp::Warp;
use crate::data::{Point, Vector};
use nalgebra::Rotation3;

/// A section, with the map from v to its shares.
pub(super) struct Track {
    pub section: Section,
    pub reversed: bool,
    /// The values of v at which the loft has a crease; the same on every track.
    pub corners: Vec<f64>,
    by_tips: Warp,
    by_corners: Warp,
}

impl Track {
    pub fn point(&self, v: f64) -> Point {
        self.section.point(self.by_corners.forward(self.by_tips.forward(v)))
    }

    /// Nearly the v of a parameter of the section's curve.
    pub fn place(&self, t: f64) -> f64 {
        wrap(
            self.by_tips.backward(self.by_corners.backward(self.section.share(t))),
            self.section.closed,
        )
    }

    /// Nearly the v of each of the section's points.
    pub fn places(&self) -> Vec<f64> {
        self.section.curve.parameters().iter().map(|&t| self.place(t)).collect()
    }
}

fn wrap(at: f64, closed: bool) -> f64 {
    if closed { at.rem_euclid(1.0) % 1.0 } else { at.clamp(0.0, 1.0) }
}

/// From `b` to `a`, the short way round if closed.
fn offset(a: f64, b: f64, closed: bool) -> f64 {
    if closed { (a - b + 0.5).rem_euclid(1.0) - 0.5 } else { a - b }
}

/// The nearest of `others` to `own`, if it is within `reach` and has no nearer one among `peers`.
fn mutual_nearest(
    own: f64,
    peers: &[f64],
    others: &[f64],
    reach: f64,
    closed: bool,
) -> Option<f64> {
    let gap = |a: f64, b: f64| offset(a, b, closed).abs();
    let nearest = |to: f64, among: &[f64]| {
        among.iter().copied().min_by(|&a, &b| gap(a, to).total_cmp(&gap(b, to)))
    };
    nearest(own, others)
        .filter(|&other| gap(own, other) < reach && nearest(other, peers) == Some(own))
}

/// With `ring`, the loft returns from the last section to the first.
pub(super) fn align(given: Vec<Section>, closed: bool, ring: bool) -> Vec<Track> {
    let (mut sections, mut reversed, mut starts): (Vec<Section>, _, _) =
        (Vec::new(), Vec::new(), Vec::new());
    for mut section in given {
        let turn = sections.last().is_some_and(|before| runs_against(before, &section));
        if turn {
            section = Section::new(section.curve.reversed(), closed);
        }
        let shift =
            sections.last().filter(|_| closed).map_or(0.0, |before| best_shift(before, &section));
        starts.push(starts.last().unwrap_or(&0.0) + shift);
        reversed.push(turn);
        sections.push(section);
    }
    if closed && ring {
        // The shift that is left over after one lap is spread along the way.
        let count = sections.len();
        let left_over =
            offset(starts[count - 1] + best_shift(&sections[count - 1], &sections[0]), 0.0, true);
        starts
            .iter_mut()
            .enumerate()
            .for_each(|(at, start)| *start -= left_over * at as f64 / count as f64);
    }
    let (corners, warps) = tie_corners(&sections, &starts, closed);
    let tips = tie_tips(&sections, &warps, &corners, closed)
        .unwrap_or_else(|| vec![Warp::new(Vec::new(), closed); warps.len()]);
    let parts = sections.into_iter().zip(reversed).zip(warps.into_iter().zip(tips));
    parts
        .map(|((section, reversed), (by_corners, by_tips))| Track {
            section,
            reversed,
            corners: corners.clone(),
            by_tips,
            by_corners,
        })
        .collect()
}

fn runs_against(before: &Section, section: &Section) -> bool {
    if !section.closed {
        let pairs =
            before.outline.iter().zip(section.outline.iter().zip(section.outline.iter().rev()));
        // A section that retraces itself, as at a ship's stem, has no direction to follow.
        return pairs
            .map(|(own, (forwards, backwards))| own.dot(&(forwards - backwards)))
            .sum::<f64>()
            < -1e-6;
    }
    // Planes that differ much are compared by how they face the way from one to the other.
    let (agreement, travel) = (before.normal.dot(&section.normal), section.centre - before.centre);
    let facing = before.normal.dot(&travel) * section.normal.dot(&travel);
    if agreement.abs() > 0.7 || facing == 0.0 { agreement < 0.0 } else { facing < 0.0 }
}

/// The greatest turn between neighbours that is taken as one shape twisting, and not as a change
/// of shape: just short of the 45 degrees at which a square could be turning either way.
const GREATEST_TWIST: f64 = 0.76;

/// The share of `section` that corresponds to the start of `before`.
fn best_shift(before: &Section, section: &Section) -> f64 {
    let tilt = Rotation3::rotation_between(&before.normal, &section.normal).unwrap_or_default();
    let own: Vec<Vector> = before.outline.iter().map(|point| tilt * point).collect();
    let turned: Vec<Vector> = own.iter().map(|point| section.normal.cross(point)).collect();
    let twice = section.outline.repeat(2);
    let likeness = |points: &[Vector], shift: usize| {
        points.iter().zip(&twice[shift..]).map(|(a, b)| a.dot(b)).sum::<f64>()
    };
    let plain: Vec<f64> = (0..SAMPLES).map(|shift| likeness(&own, shift)).collect();
    // The likeness after the best turn in the section's plane, where that turn is allowed.
    let twisted = |shift: usize| {
        let sideways = likeness(&turned, shift);
        if sideways.atan2(plain[shift]).abs() < GREATEST_TWIST {
            plain[shift].hypot(sideways)
        } else {
            -1.0
        }
    };
    let twisted: Vec<f64> = (0..SAMPLES).map(twisted).collect();
    let (least_twist, same_shape) = (peak(&plain), peak(&twisted));
    // Outlines have unit size, so 1 less the likeness measures how much their shapes differ.
    let at_least_twist =
        twisted[(least_twist.0 * SAMPLES as f64).round().rem_euclid(SAMPLES as f64) as usize];
    let is_clear =
        1.0 - at_least_twist > 1e-6 && 1.0 - same_shape.1 < 0.25 * (1.0 - at_least_twist);
    if is_clear { same_shape.0 } else { least_twist.0 }
}

/// The share at which cyclic values peak, by a parabola through the best three, and their best.
fn peak(values: &[f64]) -> (f64, f64) {
    let best = (0..SAMPLES).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
    let [left, middle, right] = [SAMPLES - 1, 0, 1].map(|step| values[(best + step) % SAMPLES]);
    let bend = 2.0 * middle - left - right;
    let nudge =
        if bend > 0.0 && left.min(right) > -1.0 { (right - left) / (2.0 * bend) } else { 0.0 };
    ((best as f64 + nudge) / SAMPLES as f64, middle + nudge * (right - left) / 4.0)
}

/// The share of a section within which a corner carries on a crease of the sections before.
const REACH: f64 = 0.1;

/// The v of every crease, and for each section the warp that puts its corners on them.
fn tie_corners(sections: &[Section], starts: &[f64], closed: bool) -> (Vec<f64>, Vec<Warp>) {
    let mut creases: Vec<f64> = Vec::new();
    let mut all: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut previous = Warp::new(Vec::new(), closed);
    for (section, &start) in sections.iter().zip(starts) {
        // The v of each corner, if this section were warped like the last one that had corners.
        let mut own: Vec<[f64; 2]> = section
            .corners
            .iter()
            .map(|share| [wrap(previous.backward(share - start), closed), *share])
            .collect();
        own.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if own.len() == creases.len() {
            let cost = |turn: &usize| {
                own.iter()
                    .zip(creases.iter().cycle().skip(*turn))
                    .map(|(a, &b)| offset(a[0], b, closed).powi(2))
                    .sum::<f64>()
            };
            let turn = (0..if closed { own.len() } else { 1 })
                .min_by(|a, b| cost(a).total_cmp(&cost(b)))
                .unwrap_or(0);
            own.iter_mut()
                .zip(creases.iter().cycle().skip(turn))
                .for_each(|(corner, &crease)| corner[0] = crease);
        } else {
            let (found, known) =
                (own.iter().map(|corner| corner[0]).collect::<Vec<_>>(), creases.clone());
            for corner in &mut own {
                match mutual_nearest(corner[0], &found, &known, REACH, closed) {
                    Some(crease) => corner[0] = crease,
                    None => creases.push(corner[0]),
                }
            }
            creases.sort_by(f64::total_cmp);
        }
        if !own.is_empty() {
            previous = Warp::new(
                ascending(own.iter().map(|&[v, share]| [v, share - start]).collect(), closed),
                closed,
            );
        } else if closed {
            own.push([0.0, previous.forward(0.0) + start]);
        }
        all.push(own);
    }
    // A closed loft has its seam on a crease, if it has any.
    let seam = if closed { creases.first().copied().unwrap_or(0.0) } else { 0.0 };
    let warp = |own: Vec<[f64; 2]>| {
        Warp::new(
            ascending(own.into_iter().map(|[v, share]| [v - seam, share]).collect(), closed),
            closed,
        )
    };
    (creases.iter().map(|crease| crease - seam).collect(), all.into_iter().map(warp).collect())
}

/// Sorts anchors by v and, if closed, counts their shares on from the first without wrapping.
fn ascending(mut anchors: Vec<[f64; 2]>, closed: bool) -> Vec<[f64; 2]> {
    anchors.sort_by(|a, b| a[0].total_cmp(&b[0]));
    if let Some(&[v, first]) = anchors.first().filter(|_| closed) {
        let start = v + offset(first, v, true);
        anchors
            .iter_mut()
            .for_each(|anchor| anchor[1] = start + (anchor[1] - first).rem_euclid(1.0));
    }
    anchors
}

/// A tip nearer than this to a crease or an end is held in line by that.
const CLEARANCE: f64 = 0.05;

/// For each section the gentle warp that puts the tips that all have on those of the first.
fn tie_tips(
    sections: &[Section],
    warps: &[Warp],
    creases: &[f64],
    closed: bool,
) -> Option<Vec<Warp>> {
    let fixed = || {
        creases
            .iter()
            .copied()
            .chain(if closed { None } else { Some([0.0, 1.0]) }.into_iter().flatten())
    };
    let tips = |at: usize| {
        let places = sections[at].tips.iter().map(|&share| wrap(warps[at].backward(share), closed));
        let is_free =
            |&tip: &f64| fixed().all(|other| offset(tip, other, closed).abs() > CLEARANCE);
        places.filter(is_free).collect::<Vec<f64>>()
    };
    // Each chain follows one tip from section to section, for as long as it has a near successor.
    let mut chains: Vec<Vec<f64>> = tips(0).into_iter().map(|tip| vec![tip]).collect();
    for own in (1..sections.len()).map(tips) {
        let lasts: Vec<f64> = chains.iter().map(|chain| chain[chain.len() - 1]).collect();
        chains.retain_mut(|chain| {
            let last = chain[chain.len() - 1];
            let next = mutual_nearest(last, &lasts, &own, 2.0 * REACH, closed);
            chain.extend(next.map(|tip| last + offset(tip, last, closed)));
            next.is_some()
        });
    }
    let warp = |at: usize| {
        let mut anchors: Vec<[f64; 2]> = chains.iter().map(|chain| [chain[0], chain[at]]).collect();
        anchors.extend(creases.iter().map(|&crease| [crease; 2]));
        anchors.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Warp::new(anchors, closed).smoothed(4.0).filter(|_| !chains.is_empty())
    };
    (0..sections.len()).map(warp).collect()
}
