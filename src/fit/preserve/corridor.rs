//! Where the data lets each line go between two sites, and how far a spline strays from that.
//!
//! In a gap, at share t of the way, a coordinate may follow any parabola Δt − qt(1 − t), where Δ
//! is its rise and q lies between 0 and its *bulge*. The bulge comes from the lesser of the second
//! differences at the gap's ends, and is 0 if they disagree in sign. The widths of the sections
//! have a corridor of their own, since a section can swell while each of its lines keeps rising.

use super::frames::{Frame, to_axes};
use super::lines::{Lines, SHARES, SLACK};
use super::straight::Straightness;
use crate::data::{Point, Vector};
use crate::fit::corners::{ROUNDING, TWINS};

/// The bulge is this many times what the lesser second difference gives. With 1, a smooth peak
/// between two sites would be cut off, since its curvature is greatest there.
const GENEROSITY: f64 = 2.0;

/// The greatest slope at the end of a gap, in mean slopes. A cubic is monotone up to 3, but then
/// comes in so flat at its other end that a keel has no thickness.
const STEEPEST: f64 = 2.0;

/// A stray counts by this share while the line stays within the extremes of both sections. Of the
/// many lines of a smooth loft, one will always just turn between two sites.
const INSIDE: f64 = 0.25;

/// The points that are examined at a time.
const BATCH: usize = 1 << 15;

/// How far a spline leaves the corridor in one gap.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stray {
    pub slacks: f64,
    pub distance: f64,
}

impl Stray {
    /// As a percentage of the data's extent.
    pub fn percent(&self) -> f64 {
        100.0 * SLACK * self.slacks
    }
}

pub(crate) struct Corridor {
    pub lines: Lines,
    pub(super) straight: Straightness,
    /// For each gap and line, in the axes of the gap's middle.
    rises: Vec<Vector>,
    bulges: Vec<Vector>,
    /// For rings, the corridor of the single line (width along the first axis, along the second, distance).
    pub(super) widths: Option<Box<Corridor>>,
}

impl Corridor {
    pub fn new(lines: Lines) -> Self {
        let mut rises = Vec::with_capacity(lines.gaps() * lines.width());
        for gap in 0..lines.gaps() {
            let into = to_axes(&lines.frame_in(gap, 0.5));
            rises.extend(lines.chords(gap).map(|chord| into * chord));
        }
        let straight = Straightness::of(&lines);
        let widths = lines.are_rings().then(|| Box::new(Self::new(widths(&lines, &straight))));
        let mut corridor = Self { lines, straight, rises, bulges: Vec::new(), widths };
        corridor.bulges = corridor.find_bulges();
        corridor
    }

    /// Whether a gap is less than a fiftieth as long as those that go on smoothly from it.
    pub fn is_sliver(&self, gap: usize) -> bool {
        let lengths = &self.straight.lengths;
        let neighbours = [0, 1].map(|end| self.lines.neighbour(gap, end));
        let shortest = neighbours.iter().flatten().map(|&other| lengths[other]).reduce(f64::min);
        shortest.is_some_and(|shortest| TWINS * lengths[gap] < shortest)
    }

    /// Whether the sections turn back at a site, and their lines by more than `least` radians.
    pub fn doubles_back(&self, site: usize, least: f64) -> bool {
        let shifts = self.lines.around(site).map(|gaps| gaps.map(|gap| self.lines.shift(gap)));
        shifts.is_some_and(|[before, after]| before.dot(&after) < 0.0)
            && self.straight.bends[site] > 2.0 * (least / 2.0).sin()
    }

    /// Lets the lines turn sharply at more sites.
    pub fn crease(&mut self, sites: &[usize]) {
        let mut lines = self.lines.clone();
        sites.iter().for_each(|&site| lines.creases[site] = true);
        *self = Self::new(lines);
    }

    fn find_bulges(&self) -> Vec<Vector> {
        let (lines, width) = (&self.lines, self.lines.width());
        let mut seconds = vec![Vector::zeros(); lines.sites() * width];
        for (site, row) in seconds.chunks_mut(width).enumerate() {
            let Some(gaps) = lines.around(site) else { continue };
            for (line, second) in row.iter_mut().enumerate() {
                let [before, after] = gaps.map(|gap| self.rises[gap * width + line]);
                let [a, b] = [before.norm(), after.norm()];
                if a.min(b) > 0.0 {
                    *second = (after / b - before / a) * (2.0 / (a + b));
                }
            }
        }
        let mut bulges = vec![Vector::zeros(); self.rises.len()];
        for (gap, row) in bulges.chunks_mut(width).enumerate() {
            // A gap at an end takes its evidence from the next sites, nearest first.
            let inwards = |end: usize| {
                let gaps = std::iter::successors(Some(gap), move |&gap| lines.neighbour(gap, end));
                let mut sites =
                    gaps.map(move |gap| lines.ends(gap)[end]).filter(|&site| lines.is_smooth(site));
                [sites.next(), sites.next(), sites.next()]
            };
            let (witnesses, is_inner) = match [0, 1].map(|end| lines.neighbour(gap, end)) {
                [Some(_), Some(_)] => ([Some(gap), Some(lines.ends(gap)[1]), None], true),
                [Some(_), None] => (inwards(0), false),
                [None, _] => (inwards(1), false),
            };
            let [Some(near), Some(far), third] = witnesses else { continue };
            let level = self.level_extremes(gap);
            let may_peak = is_inner && !self.straight.is_long(lines, gap);
            for (line, bulge) in row.iter_mut().enumerate() {
                let scale = GENEROSITY * self.rises[gap * width + line].norm_squared() / 2.0;
                for axis in 0..3 {
                    let second = |site: usize| seconds[site * width + line][axis];
                    let (a, mut b) = (second(near), second(far));
                    // Second differences that change steadily lead through an inflection to a crest.
                    if let Some(step) = third
                        .map(|third| b - second(third))
                        .filter(|step| step * (a - b) > 0.0 && step * a > 0.0)
                    {
                        b += step.abs().min((a - b).abs()).copysign(step);
                    }
                    let (least, most) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
                    // A smooth peak is exactly level only where it is symmetric.
                    let is_flat =
                        level[usize::from(a < 0.0)][axis] && !(may_peak && most < 1.5 * least);
                    if a * b > 0.0 && !is_flat {
                        bulge[axis] = scale * least.copysign(a);
                    }
                }
            }
        }
        bulges
    }

    /// Whether the data runs straight through a gap, or level in a coordinate that it spreads in.
    pub fn is_flat(&self, gap: usize) -> bool {
        self.straight.gaps[gap] || self.level_extremes(gap).iter().any(|level| level[0] || level[1])
    }

    /// The least and the greatest value of each coordinate at the start of a gap, and at its end.
    /// They are in the axes of its middle, measured from its first point.
    fn extremes(&self, gap: usize) -> [[Vector; 2]; 2] {
        let lines = &self.lines;
        let (into, origin) = (to_axes(&lines.frame_in(gap, 0.5)), lines.row(gap)[0]);
        lines.ends(gap).map(|site| {
            let start = into * (lines.row(site)[0] - origin);
            let offsets = lines.row(site)[1..].iter().map(|point| into * (point - origin));
            offsets.fold([start; 2], |[low, high], at| [low.inf(&at), high.sup(&at)])
        })
    }

    /// For the least and the greatest value of each coordinate: whether it is the same at both
    /// ends of the gap, as a keel on its baseline is.
    fn level_extremes(&self, gap: usize) -> [[bool; 3]; 2] {
        let (lines, [from, to]) = (&self.lines, self.extremes(gap));
        // Where the steps are short, every rise is small.
        let noise = (ROUNDING * lines.extent(gap).max()).min(1e-3 * self.straight.lengths[gap]);
        [0, 1].map(|side| (to[side] - from[side]).map(|rise| rise.abs() <= noise).into())
    }

    /// For each line, the least and greatest slope at the start (0) or end (1) of a gap, in the
    /// axes of that site.
    pub(super) fn slope_limits(&self, gap: usize, end: usize) -> impl Iterator<Item = [Vector; 2]> {
        let (lines, width) = (&self.lines, self.lines.width());
        let (into, step) = (to_axes(&lines.frame(lines.ends(gap)[end])), lines.step(gap));
        lines.chords(gap).enumerate().map(move |(line, chord)| {
            let (rise, bulge) = (self.rises[gap * width + line], self.bulges[gap * width + line]);
            // Where the axes turn, the chord itself is off the rise, and must be allowed too.
            let bow = (into * chord - rise).abs() * 1.3;
            let peaked = if end == 0 { rise - bulge } else { rise + bulge };
            // A loft must keep going along its normals, or it would stall and have no tangent.
            let slowest = Vector::new(0.0, 0.0, if width > 1 { 0.1 * rise.z } else { 0.0 });
            let steepest = rise * STEEPEST;
            let [low, high] =
                [slowest.inf(&steepest).inf(&peaked), slowest.sup(&steepest).sup(&peaked)];
            [(low - bow) / step, (high + bow) / step]
        })
    }

    /// How far a spline strays in each gap. `rows_at` gives its rows at some parameters.
    pub fn strays(&self, rows_at: impl Fn(&[f64]) -> Vec<Point>) -> Vec<Stray> {
        let (lines, each) = (&self.lines, SHARES.len() * self.lines.width());
        let gaps: Vec<usize> = (0..lines.gaps()).collect();
        let mut strays = Vec::with_capacity(gaps.len());
        for batch in gaps.chunks((BATCH / each).max(1)) {
            let at = |&gap: &usize| lines.samples(gap);
            let rows = rows_at(&batch.iter().flat_map(at).collect::<Vec<f64>>());
            strays.extend(
                batch.iter().zip(rows.chunks(each)).map(|(&gap, own)| self.stray(gap, own)),
            );
        }
        strays
    }

    /// The stray in one gap, from a row at each of [`SHARES`].
    fn stray(&self, gap: usize, rows: &[Point]) -> Stray {
        let (lines, width) = (&self.lines, self.lines.width());
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|t| to_axes(&lines.frame_in(gap, t)));
        let [from, to] = self.extremes(gap);
        let outline = [from[0].inf(&to[0]), from[1].sup(&to[1])];
        let (mut beyond, mut aside) = (Vector::zeros(), 0.0_f64);
        for (line, (origin, chord)) in lines.row(gap).iter().zip(lines.chords(gap)).enumerate() {
            let [low, high] = self.range(gap * width + line);
            let place = middle * (origin - lines.row(gap)[0]);
            // Lines that follow turning axes bow away from their chords by this much.
            let bow = (end - start) * chord * 0.75;
            for (sample, t) in SHARES.into_iter().enumerate() {
                let offset = rows[sample * width + line] - origin;
                let (at, bow) = (middle * offset, bow * (t * (1.0 - t)));
                let [low, high] =
                    [low + bow.inf(&Vector::zeros()), high + bow.sup(&Vector::zeros())];
                let own = (low - at).sup(&(at - high));
                let outside = (outline[0] - place - at).sup(&(place + at - outline[1]));
                beyond = beyond.sup(&own.inf(&outside)).sup(&(own * INSIDE));
                if self.straight.gaps[gap] {
                    let off = offset.cross(&chord).norm() / chord.norm().max(f64::MIN_POSITIVE);
                    aside = aside.max(off - self.straight.leeway(lines, gap) * chord.norm());
                }
            }
        }
        let slack = lines.extent(gap) * SLACK;
        beyond = beyond.sup(&self.widths_beyond(gap, rows));
        Stray {
            slacks: beyond.component_div(&slack).max().max(aside / slack.max()),
            distance: beyond.max().max(aside),
        }
    }

    /// The least and greatest offset of each coordinate from the start of a gap.
    fn range(&self, index: usize) -> [Vector; 2] {
        let (rise, bulge) = (self.rises[index], self.bulges[index]);
        let peak = rise.zip_map(&bulge, |rise, bulge| match bulge.abs() - rise.abs() {
            excess if excess > 0.0 => -excess * excess / (4.0 * bulge),
            _ => 0.0,
        });
        let zero = Vector::zeros();
        [rise.inf(&zero) + peak.inf(&zero), rise.sup(&zero) + peak.sup(&zero)]
    }

    /// How far the widths of the rows leave their corridor, as a distance to each side.
    fn widths_beyond(&self, gap: usize, rows: &[Point]) -> Vector {
        let Some(widths) = &self.widths else { return Vector::zeros() };
        let lines = &self.lines;
        let [low, high] = widths.range(gap).map(|offset| widths.lines.points[gap].coords + offset);
        let mut beyond = Vector::zeros();
        for (row, t) in rows.chunks(lines.width()).zip(SHARES) {
            // Straight lines narrow a section that twists, and tightening could not mend that.
            let ruled =
                lines.row(gap).iter().zip(lines.chords(gap)).map(|(at, step)| at + step * t);
            let frame = lines.frame_in(gap, t);
            let (own, ruled) =
                (lines.widths(row, &frame), lines.widths(&ruled.collect::<Vec<_>>(), &frame));
            beyond = beyond.sup(&(low.inf(&ruled) - own)).sup(&(own - high.sup(&ruled)));
        }
        // The radius of a circle is √2 times its standard deviation.
        Vector::new(beyond.x, beyond.y, 0.0) * std::f64::consts::SQRT_2
    }
}

/// The line whose points are the two widths of each section and its distance along the loft.
fn widths(lines: &Lines, straight: &Straightness) -> Lines {
    let mut distance = 0.0;
    let point = |site: usize| {
        let widths = lines.widths(lines.row(site), &lines.frame(site));
        distance += site.checked_sub(1).map_or(0.0, |gap| straight.lengths[gap]);
        Point::new(widths.x, widths.y, distance)
    };
    let points = (0..lines.sites()).map(point).collect();
    let mut line =
        Lines::single(points, lines.parameters.clone(), lines.creases.clone(), Frame::identity());
    line.extents.clone_from(&lines.extents);
    line
}
