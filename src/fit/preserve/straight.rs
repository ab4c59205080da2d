//! Finds the gaps that the data shows to be straight.
//!
//! The *bend* at a site is how much the lines turn there. A gap is straight in three cases:
//!
//! 1. It leads from a site with next to no bend to one with much more: the end of a straight run.
//! 2. It is long, and the curves beside it point along it: a side between two fillets.
//! 3. Its two sections are equal while those beside it differ, and it is long or at an end.

use super::lines::{Lines, SLACK};
use crate::data::Vector;

/// A site is on a straight run if it curves by less than this share of the next. Smooth data
/// changes its curvature that fast only at an inflection, which is told by its signs.
const CALM: f64 = 0.05;

/// The share where another straight run ends at the sharp site, or a loft is as calm there.
/// A curve that left that run smoothly would bend less there than at its next site, so this is a
/// kink, as on a cranked wing.
const CALM_AFTER_A_RUN: f64 = 0.2;

/// A gap is long from this many times its neighbours. Airfoil tables and cosine spacing double
/// their steps, and are not straight.
pub(super) const LONG: f64 = 2.5;

/// The greatest bend at which an arc leaves a straight side: that of a quarter circle in two steps.
const COARSEST: f64 = 0.4;

pub(super) struct Straightness {
    /// For each gap, whether it is straight.
    pub gaps: Vec<bool>,
    /// For each site, the bend in radians, roughly; 0 at an end or a crease.
    pub bends: Vec<f64>,
    /// For each gap, the typical length of its chords.
    pub lengths: Vec<f64>,
}

impl Straightness {
    pub fn of(lines: &Lines) -> Self {
        let bends = (0..lines.sites()).map(|site| lines.typical(turns(lines, site))).collect();
        let lengths = (0..lines.gaps()).map(|gap| lines.typical(lines.chords(gap))).collect();
        let mut found = Self { gaps: Vec::new(), bends, lengths };
        let changes: Vec<f64> = (0..lines.gaps()).map(|gap| change(lines, gap)).collect();
        let by_itself =
            |gap| found.lies_between_fillets(lines, gap) || found.is_prism(lines, gap, &changes);
        let mut gaps: Vec<bool> = (0..lines.gaps()).map(by_itself).collect();
        // A second pass settles the runs that are known by the runs beside them, such as a cone
        // between cylinders, which bends both ways like an inflection.
        for _ in 0..2 {
            let known = gaps.clone();
            for (gap, straight) in gaps.iter_mut().enumerate() {
                *straight |= (0..2).any(|end| found.ends_a_run(lines, gap, end, &known));
            }
        }
        found.gaps = gaps;
        found
    }

    /// Whether a gap is much longer than those that go on from it.
    pub fn is_long(&self, lines: &Lines, gap: usize) -> bool {
        let mut neighbours = (0..2).filter_map(|end| lines.neighbour(gap, end));
        neighbours.all(|other| self.lengths[gap] > LONG * self.lengths[other])
    }

    /// The share of its length by which a straight gap may bow: as much as its calmer end shows.
    pub fn leeway(&self, lines: &Lines, gap: usize) -> f64 {
        lines.ends(gap).map(|site| self.bends[site]).into_iter().fold(0.01, f64::min) / 2.0
    }

    fn curvature(&self, lines: &Lines, site: usize) -> Option<f64> {
        let [before, after] = lines.around(site)?;
        Some(2.0 * self.bends[site] / (self.lengths[before] + self.lengths[after]))
    }

    /// Whether a straight run goes through the gap, and ends at its start (0) or end (1).
    fn ends_a_run(&self, lines: &Lines, gap: usize, end: usize, known: &[bool]) -> bool {
        let (sharp, calm) = (lines.ends(gap)[end], lines.ends(gap)[1 - end]);
        let (Some(sharper), Some(calmer), Some(further)) = (
            self.curvature(lines, sharp),
            self.curvature(lines, calm),
            lines.neighbour(gap, 1 - end),
        ) else {
            return false;
        };
        let follows_a_run = lines.neighbour(gap, end).is_some_and(|other| {
            let beyond =
                self.curvature(lines, lines.ends(other)[end]).filter(|_| lines.width() > 1);
            known[other] || beyond.is_some_and(|own| own < CALM_AFTER_A_RUN * sharper)
        });
        let share = if follows_a_run { CALM_AFTER_A_RUN } else { CALM };
        if calmer >= share * sharper || self.bends[calm] >= (share + CALM) * self.bends[sharp] {
            return false;
        }
        let far = lines.ends(further)[1 - end];
        let pairs = turns(lines, sharp).zip(turns(lines, far)).zip(&lines.weights);
        let agreement: f64 = pairs.map(|((a, b), weight)| weight * a.dot(&b)).sum();
        let is_inflection = agreement < 0.0 && self.curvature(lines, far) > Some(0.1 * sharper);
        let outer = [lines.neighbour(gap, end), lines.neighbour(further, 1 - end)];
        !is_inflection || outer.iter().all(|gap| gap.is_some_and(|gap| known[gap]))
    }

    fn lies_between_fillets(&self, lines: &Lines, gap: usize) -> bool {
        // An arc that is tangent to the gap leaves it by half of what the arc turns in one step.
        let is_tangent = |end: usize| {
            let Some(next) = lines.neighbour(gap, end) else { return true };
            let arc = self.curvature(lines, lines.ends(next)[end]).unwrap_or(0.0);
            self.bends[lines.ends(gap)[end]] < (0.62 * arc * self.lengths[next]).min(COARSEST)
        };
        self.is_long(lines, gap) && (0..2).all(is_tangent)
    }

    fn is_prism(&self, lines: &Lines, gap: usize, changes: &[f64]) -> bool {
        let neighbours = [0, 1].map(|end| lines.neighbour(gap, end));
        let least = SLACK * lines.extent(gap).max();
        let is_short = |&other: &usize| lines.shift(gap).norm() > LONG * lines.shift(other).norm();
        let differs = |&other: &usize| changes[other] > least.max(10.0 * changes[gap]);
        neighbours.iter().flatten().all(differs)
            && (neighbours.contains(&None) || neighbours.iter().flatten().all(is_short))
    }
}

/// For each line, the change of its unit direction at a site; nothing at an end or a crease.
fn turns(lines: &Lines, site: usize) -> impl Iterator<Item = Vector> {
    let unit = |chord: Vector| chord.try_normalize(0.0);
    lines.around(site).into_iter().flat_map(move |[before, after]| {
        let pairs = lines.chords(before).map(unit).zip(lines.chords(after).map(unit));
        pairs.map(|(before, after)| after.zip(before).map_or(Vector::zeros(), |(a, b)| a - b))
    })
}

/// How much the two sections of a gap differ, apart from where they are.
fn change(lines: &Lines, gap: usize) -> f64 {
    let shift = lines.shift(gap);
    lines.typical(lines.chords(gap).map(|chord| chord - shift))
}
