//! The slopes of least bending that keep each line in its corridor.
//!
//! A Hermite cubic has least bending where each slope solves the C² equation of its site. Solving
//! these in turn, and moving each into its limits, is projected Gauss-Seidel. A site whose slopes
//! had to move is *held*. The limits switch on and off from line to line, so the change at a held
//! site is then feathered along the section, and the other sites are solved once more.

use super::corridor::Corridor;
use super::frames::to_axes;
use super::lines::SLACK;
use super::tightness::Tightness;
use crate::data::Vector;

/// Each sweep at least halves the error, so this many reach round-off.
const SWEEPS: usize = 52;

/// The sweeps that settle which slopes are held; their last digits do not matter.
const LIMITING_SWEEPS: usize = 12;

/// The reaches over which a change is feathered, as shares of a section. Each pass is followed by
/// the limits, and the next, shorter one rounds off the kinks that they leave.
const FEATHERS: [f64; 6] = [0.02, 0.02, 0.01, 0.01, 0.005, 0.0025];

/// A slope below this share of the chords' has stalled: the data turns a corner there.
const STALLED: f64 = 0.15;

/// The place of a row of slopes: a smooth site has one, and a crease has one for each side.
struct Joint {
    site: usize,
    /// The gaps before and after it.
    gaps: [Option<usize>; 2],
    /// For each line, the least and greatest slope, in the site's axes.
    limits: Vec<[Vector; 2]>,
    /// The slopes that a straight gap dictates.
    pinned: Option<Vec<Vector>>,
    /// Whether the slopes must be an affine function of position.
    whole: bool,
    /// Whether the two ends of a pinched section must leave it together. Otherwise they would
    /// cross, either before the section or after it.
    welded: bool,
    slopes: Vec<Vector>,
    held: bool,
}

pub(super) struct Slopes<'a> {
    corridor: &'a Corridor,
    tightness: &'a [Tightness],
    joints: Vec<Joint>,
    /// For each gap, its joints at the start and the end.
    of_gaps: Vec<[usize; 2]>,
    /// Sites at which no smooth spline keeps the shape. They need creases, and a new solve.
    pub kinks: Vec<usize>,
}

impl<'a> Slopes<'a> {
    pub fn new(corridor: &'a Corridor, tightness: &'a [Tightness], least_crease: f64) -> Self {
        let lines = &corridor.lines;
        let (joints, of_gaps) = (Vec::new(), vec![[0; 2]; lines.gaps()]);
        let mut all = Self { corridor, tightness, joints, of_gaps, kinks: Vec::new() };
        for (gap, end) in (0..lines.gaps()).flat_map(|gap| [(gap, 0), (gap, 1)]) {
            match (end, lines.neighbour(gap, end)) {
                (0, before) => all.add_joint(gap, [before, Some(gap)]),
                (_, None) => all.add_joint(lines.ends(gap)[1], [Some(gap), None]),
                _ => {}
            }
        }
        all.relax();
        let plain: Vec<Vec<Vector>> = all.joints.iter().map(|own| own.slopes.clone()).collect();
        let may_crease = |site: usize| corridor.straight.bends[site] > least_crease;
        (0..all.joints.len()).for_each(|joint| all.pin(joint, may_crease));
        for _ in 0..LIMITING_SWEEPS {
            (0..all.joints.len()).for_each(|joint| all.limit(joint));
        }
        for (joint, plain) in plain.iter().enumerate() {
            if all.has_stalled(joint) {
                let own = &mut all.joints[joint];
                all.kinks.extend(may_crease(own.site).then_some(own.site));
                own.held = false;
            } else if all.joints[joint].held {
                all.feather(joint, plain);
            }
        }
        all.relax();
        all
    }

    /// The slopes at the start (0) or the end (1) of a gap.
    pub fn at(&self, gap: usize, end: usize) -> &[Vector] {
        &self.joints[self.of_gaps[gap][end]].slopes
    }

    /// Whether the slopes at that end of the gap differ from a C² cubic's.
    pub fn is_held(&self, gap: usize, end: usize) -> bool {
        self.joints[self.of_gaps[gap][end]].held
    }

    /// Whether a straight gap dictates the slopes at that end of the gap.
    pub fn is_pinned(&self, gap: usize, end: usize) -> bool {
        self.joints[self.of_gaps[gap][end]].pinned.is_some()
    }

    /// The second derivatives at the start (0) or end (1) of a gap. At a held site the Hermite
    /// cubics on the two sides disagree, and the lesser counts.
    pub fn moments(&self, gap: usize, end: usize) -> Vec<Vector> {
        let (lines, joint) = (&self.corridor.lines, &self.joints[self.of_gaps[gap][end]]);
        let hermite = |gap: usize, end: usize| {
            let scale = if end == 0 { 2.0 } else { -2.0 } / lines.step(gap);
            let ends = self.at(gap, end).iter().zip(self.at(gap, 1 - end));
            lines.chords(gap).zip(ends).map(move |(chord, (near, far))| {
                (chord * (3.0 / lines.step(gap)) - near * 2.0 - far) * scale
            })
        };
        let other = lines.neighbour(gap, end);
        if joint.pinned.is_some() || (self.tightness[gap].tension > 0 && other.is_none()) {
            return vec![Vector::zeros(); lines.width()];
        }
        let Some(other) = other.filter(|_| joint.held) else { return hermite(gap, end).collect() };
        let into = to_axes(&lines.frame(joint.site));
        let both = hermite(gap, end).zip(hermite(other, 1 - end));
        let agreed = both.map(|(a, b)| into.tr_mul(&(into * a).zip_map(&(into * b), agreed)));
        self.kept_together(joint, agreed.collect())
    }

    fn add_joint(&mut self, site: usize, gaps: [Option<usize>; 2]) {
        let (corridor, tightness) = (self.corridor, self.tightness);
        let whole = gaps.iter().flatten().any(|&gap| tightness[gap].whole);
        let whole = whole && corridor.lines.width() > 1;
        let limits = limits(corridor, gaps);
        for (side, gap) in gaps.into_iter().enumerate() {
            gap.into_iter().for_each(|gap| self.of_gaps[gap][1 - side] = self.joints.len());
        }
        let slopes = vec![Vector::zeros(); limits.len()];
        // A gap with no neighbour has nothing to curve for.
        let lines = &corridor.lines;
        let is_alone = |gap: &usize| (0..2).all(|end| lines.neighbour(*gap, end).is_none());
        let alone = gaps.into_iter().flatten().find(is_alone);
        let pinned =
            alone.map(|gap| lines.chords(gap).map(|chord| chord / lines.step(gap)).collect());
        let whole = whole && pinned.is_none();
        let stays_pinched = |gap: usize| lines.ends(gap).iter().all(|&site| lines.is_pinched(site));
        let welded = match gaps {
            [Some(gap), None] | [None, Some(gap)] => stays_pinched(gap),
            _ => lines.is_pinched(site),
        };
        self.joints.push(Joint { site, gaps, limits, pinned, whole, welded, slopes, held: false });
    }

    /// The slopes that solve the joint's equation, given its neighbours'. An end is natural: it
    /// heads for the first control point of the gap's other end.
    fn smoothest(&self, joint: usize) -> Vec<Vector> {
        let (lines, gaps) = (&self.corridor.lines, self.joints[joint].gaps);
        let total: f64 = gaps.iter().flatten().map(|&gap| 1.0 / lines.step(gap)).sum();
        let mut slopes = vec![Vector::zeros(); lines.width()];
        for (side, gap) in gaps.into_iter().enumerate() {
            let Some(gap) = gap else { continue };
            let inverse = 1.0 / lines.step(gap);
            let reach = if gaps.contains(&None) { self.tightness[gap].reach() } else { 1.0 / 3.0 };
            let terms = lines.chords(gap).zip(self.at(gap, side));
            for (slope, (chord, far)) in slopes.iter_mut().zip(terms) {
                *slope += (chord * inverse - far * reach) * (inverse / total / (1.0 - reach));
            }
        }
        slopes
    }

    /// Solves the joints that are not held.
    fn relax(&mut self) {
        for _ in 0..SWEEPS {
            let mut settled = true;
            for joint in 0..self.joints.len() {
                if !self.joints[joint].held {
                    let slopes = self.smoothest(joint);
                    let same = |(a, b): (&Vector, &Vector)| (a - b).amax() <= 1e-14 * a.amax();
                    settled = settled && slopes.iter().zip(&self.joints[joint].slopes).all(same);
                    self.joints[joint].slopes = slopes;
                }
            }
            if settled {
                break;
            }
        }
    }

    /// Makes the lines leave a straight gap along it. A straight line does not mind its speed, so
    /// they take that of the other gap, or as much of it as its limits allow.
    fn pin(&mut self, joint: usize, may_crease: impl Fn(usize) -> bool) {
        let (lines, straight) = (&self.corridor.lines, &self.corridor.straight);
        let Joint { site, gaps: [Some(before), Some(after)], .. } = self.joints[joint] else {
            return;
        };
        // Inside a straight run the slopes come out right by themselves.
        let bend_beyond = |gap: usize, end: usize| straight.bends[lines.ends(gap)[end]];
        let ends_run = |gap: usize, end: usize| {
            straight.gaps[gap] && straight.bends[site] > 0.1 * bend_beyond(gap, end)
        };
        let (own, other) = match [ends_run(before, 0), ends_run(after, 1)] {
            [true, true] => return self.kinks.extend(may_crease(site).then_some(site)),
            [true, false] => (before, after),
            [false, true] => (after, before),
            [false, false] => return,
        };
        let pace = |gap: usize| straight.lengths[gap] / lines.step(gap);
        let scale = (pace(other) / pace(own)).min(1.5) / lines.step(own);
        let chords = || lines.chords(own).map(|chord| chord * scale);
        let into = to_axes(&lines.frame(site));
        let wanted = || chords().map(|slope| into * slope);
        let allowed =
            wanted().zip(&self.joints[joint].limits).map(|(at, limits)| clamp(at, limits));
        let overlap = lines.mean(allowed.zip(wanted()).map(|(a, b)| a.component_mul(&b)));
        let squares = lines.mean(wanted().map(|slope| slope.component_mul(&slope)));
        // A slope overshoots by at most 0.15 of itself times the step; less than a slack is nothing.
        let slack = lines.extent(other) * SLACK / (0.15 * lines.step(other));
        let axes = (0..3).filter(|&axis| squares[axis].sqrt() > slack[axis]);
        let speed = axes.map(|axis| overlap[axis] / squares[axis]).fold(1.0, f64::min);
        if speed < STALLED && may_crease(site) {
            self.kinks.push(site);
        }
        let speed = if speed < STALLED { 1.0 } else { speed };
        self.joints[joint].pinned = Some(chords().map(|slope| slope * speed).collect());
    }

    /// One step of the projected solve.
    fn limit(&mut self, joint: usize) {
        let (lines, own) = (&self.corridor.lines, &self.joints[joint]);
        let smoothest = self.smoothest(joint);
        // A natural end beside a section that moves as a whole keeps thin parts apart as it is.
        if own.whole && own.gaps.contains(&None) {
            self.joints[joint].slopes = smoothest;
            return;
        }
        let mut slopes = own.pinned.clone().unwrap_or_else(|| smoothest.clone());
        self.limit_widths(own, &mut slopes);
        self.limit_lines(own, &mut slopes);
        // A straight gap gives way by a hair, and no more: its neighbour can take tension instead.
        if let Some(pinned) = &own.pinned {
            let gap = own.gaps.into_iter().flatten().find(|&gap| self.corridor.straight.gaps[gap]);
            let hair = gap.map_or(0.0, |gap| SLACK * lines.extent(gap).max() / lines.step(gap));
            if slopes.iter().zip(pinned).any(|(a, b)| (a - b).norm() > hair) {
                slopes.clone_from(pinned);
            }
        }
        // A change far below any tolerance is not worth the knots that it would need.
        let gap = own.gaps[1].or(own.gaps[0]).unwrap_or(0);
        let least = 1e-7 * lines.extent(gap).max() / lines.step(gap);
        let moved = slopes.iter().zip(&smoothest).any(|(a, b)| (a - b).amax() > least);
        let own = &mut self.joints[joint];
        (own.slopes, own.held) = (slopes, moved || own.whole || own.welded || own.pinned.is_some());
    }

    fn limit_lines(&self, joint: &Joint, slopes: &mut [Vector]) {
        let into = to_axes(&self.corridor.lines.frame(joint.site));
        for (slope, limits) in slopes.iter_mut().zip(&joint.limits) {
            let own = into * *slope;
            *slope += into.tr_mul(&(clamp(own, limits) - own));
        }
    }

    /// Adds the stretch along each axis that brings the rate of the section's width into its limits.
    fn limit_widths(&self, joint: &Joint, slopes: &mut [Vector]) {
        let Some(widths) = self.corridor.widths.as_ref().filter(|_| joint.pinned.is_none()) else {
            return;
        };
        let (lines, frame) = (&self.corridor.lines, self.corridor.lines.frame(joint.site));
        let (into, offsets) = (to_axes(&frame), lines.centred(lines.row(joint.site), &frame));
        let own = widths.lines.points[joint.site].coords;
        // A section with no thickness has nothing to stretch.
        let inverse =
            own.map(|width| if width > 1e-3 * own.xy().max() { 1.0 / width } else { 0.0 });
        let products =
            offsets.iter().zip(&*slopes).map(|(at, slope)| at.component_mul(&(into * slope)));
        let rates = lines.mean(products).component_mul(&inverse);
        let mut stretch =
            (clamp(rates, &limits(widths, joint.gaps)[0]) - rates).component_mul(&inverse);
        stretch.z = 0.0;
        for (slope, offset) in slopes.iter_mut().zip(&offsets) {
            *slope += into.tr_mul(&offset.component_mul(&stretch));
        }
    }

    fn has_stalled(&self, joint: usize) -> bool {
        let (lines, own) = (&self.corridor.lines, &self.joints[joint]);
        let [Some(before), Some(after)] = own.gaps else { return false };
        let [a, b] =
            [before, after].map(|gap| self.corridor.straight.lengths[gap] / lines.step(gap));
        own.held
            && !own.whole
            && !own.welded
            && lines.typical(own.slopes.iter().copied()) < STALLED * a.min(b)
    }

    /// Smooths the change from the `plain` slopes along the section.
    fn feather(&mut self, joint: usize, plain: &[Vector]) {
        let (lines, own) = (&self.corridor.lines, &self.joints[joint]);
        let mut slopes = own.slopes.clone();
        if !own.whole && own.pinned.is_none() && lines.width() > 1 {
            for reach in FEATHERS {
                let change: Vec<Vector> = slopes.iter().zip(plain).map(|(a, b)| a - b).collect();
                // The affine part is smooth as it is, and blurring it would round the section off.
                let affine = lines.affine_part(own.site, &change);
                let rest: Vec<Vector> = change.iter().zip(&affine).map(|(a, b)| a - b).collect();
                let parts = plain.iter().zip(affine).zip(lines.blurred(&rest, reach));
                slopes = parts.map(|((plain, affine), rest)| plain + affine + rest).collect();
                self.limit_lines(own, &mut slopes);
            }
        }
        self.joints[joint].slopes = self.kept_together(own, slopes);
    }

    /// Slopes or second derivatives that keep the thin parts of the joint's section together.
    fn kept_together(&self, joint: &Joint, mut values: Vec<Vector>) -> Vec<Vector> {
        if joint.whole {
            values = self.corridor.lines.affine_part(joint.site, &values);
        }
        if joint.welded {
            self.corridor.lines.weld(&mut values);
        }
        values
    }
}

/// The limits that the gaps before and after a site both allow.
fn limits(corridor: &Corridor, gaps: [Option<usize>; 2]) -> Vec<[Vector; 2]> {
    let mut all =
        vec![[Vector::repeat(f64::MIN), Vector::repeat(f64::MAX)]; corridor.lines.width()];
    for (side, gap) in gaps.into_iter().enumerate() {
        let own = gap.into_iter().flat_map(|gap| corridor.slope_limits(gap, 1 - side));
        for (all, [low, high]) in all.iter_mut().zip(own) {
            *all = [all[0].sup(&low), all[1].inf(&high)];
        }
    }
    all
}

/// The nearest slope within the limits. Where they leave no room, the one nearer to 0 counts.
fn clamp(slope: Vector, [low, high]: &[Vector; 2]) -> Vector {
    slope.zip_zip_map(low, high, |slope, low, high| match low <= high {
        true => slope.max(low).min(high),
        false => 0.0_f64.max(high).min(low),
    })
}

/// About the lesser of two values, and 0 if their signs differ. Unlike minmod it has no kink, which
/// would show as a line on the surface.
fn agreed(a: f64, b: f64) -> f64 {
    let ratio = a / b;
    if ratio > 0.0 { f64::midpoint(a, b) * (2.0 / (ratio + 1.0 / ratio)).powi(2) } else { 0.0 }
}
