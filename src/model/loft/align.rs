//! Decides which point of each section has which v, so that a loft does not twist.
//!
//! There are three measures along a section: the parameter t of its curve, the *share* of its
//! length, and v, which is the same on all sections for points that are joined.
//!
//! 1. Each section takes its direction from the one before, and a ring its start.
//! 2. Corners are paired from section to section. Each chain of them is a crease, with one v. Where
//!    a section has no corner for a crease, the crease passes it smoothly, and may come back.
//! 3. The noses that every section has get one v too.

use super::noses;
use super::opening::open_rings;
use super::options::Matching;
use super::pairing::{Corner, Pairing};
use super::section::Section;
use super::turning::{best_shift, runs_against, tilt};
use super::warp::{Warp, offset, wrap};
use crate::data::Point;

/// A section, with the map from v to its shares.
pub(super) struct Track {
    pub section: Section,
    by_noses: Warp,
    by_corners: Warp,
}

impl Track {
    pub fn point(&self, v: f64) -> Point {
        self.section.point(self.by_corners.forward(self.by_noses.forward(v)))
    }

    /// Nearly the v of a parameter of the section's curve.
    pub fn place(&self, t: f64) -> f64 {
        let share = self.section.share(t);
        wrap(self.by_noses.backward(self.by_corners.backward(share)), self.section.closed)
    }

    /// Nearly the v of each of the section's points.
    pub fn places(&self) -> Vec<f64> {
        self.section.curve.parameters().iter().map(|&t| self.place(t)).collect()
    }
}

/// Sections that are ready to be joined.
pub(super) struct Aligned {
    pub tracks: Vec<Track>,
    /// The values of v at which the loft has a crease, ascending. A closed loft has its seam on
    /// the first.
    pub creases: Vec<f64>,
    /// The sections that now run backwards.
    pub reversed: Vec<usize>,
}

/// The rules by which sections are matched.
#[derive(Clone, Copy)]
pub(super) struct Aligner {
    pub matching: Matching,
    /// Whether the loft returns from the last section to the first.
    pub is_loop: bool,
    /// Whether rings may be cut open at a blunt edge.
    pub finds_edges: bool,
}

impl Aligner {
    pub fn align(&self, mut sections: Vec<Section>) -> Aligned {
        let reversed = self.orient(&mut sections);
        open_rings(&mut sections, self.matching, self.finds_edges);
        let (creases, warps) = self.tie_corners(&sections);
        let by_noses = noses::tie(&sections, &warps, &creases)
            .unwrap_or_else(|| vec![Warp::new(Vec::new(), sections[0].closed); warps.len()]);
        let parts = sections.into_iter().zip(warps.into_iter().zip(by_noses));
        let track = |(section, (by_corners, by_noses))| Track { section, by_noses, by_corners };
        Aligned { tracks: parts.map(track).collect(), creases, reversed }
    }

    /// Turns sections to run like the first, and says which.
    pub fn orient(&self, sections: &mut [Section]) -> Vec<usize> {
        let mut reversed = Vec::new();
        for at in (1..sections.len()).filter(|_| self.matching == Matching::Auto) {
            if runs_against(&sections[at - 1], &sections[at]) {
                sections[at] = sections[at].reversed();
                reversed.push(at);
            }
        }
        reversed
    }

    pub fn pairing(&self, before: &Section, after: &Section, trust: f64) -> Pairing {
        let (closed, given) = (before.closed && after.closed, self.matching == Matching::Given);
        Pairing {
            closed,
            shift: if closed && !given { best_shift(&before.figure, &after.figure) } else { 0.0 },
            tilt: if closed { tilt(&before.figure, &after.figure) } else { Default::default() },
            same_points: !closed && before.points.len() == after.points.len(),
            trust,
            given,
        }
    }

    /// The v of every crease, and for each section the warp from v to its shares.
    fn tie_corners(&self, sections: &[Section]) -> (Vec<f64>, Vec<Warp>) {
        let closed = sections[0].closed;
        let mut shares: Vec<Vec<f64>> = sections.iter().map(|own| own.corners.clone()).collect();
        if closed && self.matching == Matching::Given && shares.iter().any(|own| !own.is_empty()) {
            // The starts must stay joined while the corners are.
            shares
                .iter_mut()
                .filter(|own| own.first() != Some(&0.0))
                .for_each(|own| own.insert(0, 0.0));
        }
        let counts = || shares.iter().map(Vec::len).filter(|&count| count > 0);
        let are_alike = counts().min() == counts().max();
        let trust = if are_alike && counts().count() == shares.len() { 1.0 } else { NEAR_ENOUGH };
        let mut pairings: Vec<Pairing> =
            sections.windows(2).map(|pair| self.pairing(&pair[0], &pair[1], trust)).collect();
        if closed && self.is_loop {
            // The shift that is left over after one lap is spread along the way.
            let last = self.pairing(&sections[sections.len() - 1], &sections[0], trust).shift;
            let left_over =
                offset(pairings.iter().map(|own| own.shift).sum::<f64>() + last, 0.0, true);
            pairings.iter_mut().for_each(|own| own.shift -= left_over / sections.len() as f64);
        }

        // Each crease has its v, and its corner on the section in hand.
        let mut creases: Vec<(f64, Corner)> =
            Corner::all(&sections[0], &shares[0]).into_iter().map(|own| (own.share, own)).collect();
        let mut warps = vec![Warp::new(Vec::new(), closed)];
        for (at, pairing) in (1..).zip(pairings) {
            let before: Vec<Corner> = creases.iter().map(|&(_, corner)| corner).collect();
            let after = Corner::all(&sections[at], &shares[at]);
            let pairs = pairing.pairs(&before, &after);
            let mut anchors: Vec<[f64; 2]> =
                pairs.iter().map(|&[a, b]| [before[a].share, after[b].share]).collect();
            anchors.extend((closed && pairs.is_empty()).then_some([0.0, pairing.shift]));
            let (step, previous) = (Warp::through(anchors, closed), &warps[at - 1]);

            for (_, corner) in &mut creases {
                *corner = Corner::faded(wrap(step.forward(corner.share), closed));
            }
            let mut is_new = vec![true; after.len()];
            for [a, b] in pairs {
                (creases[a].1, is_new[b]) = (after[b], false);
            }
            for (corner, _) in after.into_iter().zip(is_new).filter(|&(_, is_new)| is_new) {
                let v = wrap(previous.backward(step.backward(corner.share)), closed);
                match creases.iter_mut().find(|(other, _)| offset(v, *other, closed).abs() < SAME) {
                    Some(crease) if crease.1.is_faded() => crease.1 = corner,
                    _ => creases.push((v, corner)),
                }
            }
            creases.sort_by(|a, b| a.1.share.total_cmp(&b.1.share));
            let mut anchors: Vec<[f64; 2]> =
                creases.iter().map(|(v, own)| [*v, own.share]).collect();
            if closed && anchors.is_empty() {
                anchors.push([0.0, step.forward(previous.forward(0.0))]);
            }
            warps.push(Warp::through(anchors, closed));
        }

        let mut places: Vec<f64> = creases.into_iter().map(|(v, _)| v).collect();
        places.sort_by(f64::total_cmp);
        let seam = places.first().copied().filter(|_| closed).unwrap_or(0.0);
        places.iter_mut().for_each(|v| *v -= seam);
        (places, warps.into_iter().map(|warp| warp.started_at(seam)).collect())
    }
}

/// The share by which corners may move and still be paired in order, when
/// the sections of the loft do not all have as many. Farther off they are other lines.
pub(super) const NEAR_ENOUGH: f64 = 0.25;

/// A new crease this near in v to a faded one takes its place, and leaves no sliver between them.
const SAME: f64 = 2e-3;
