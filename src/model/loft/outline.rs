//! A section's points, made ready for the scheme: which are distinct, whether they are a ring,
//! and which are corners.

use super::crossing::{area, touching};
use super::seam::Seam;
use crate::data::{Column, Point, Points, Vector};
use crate::fit::corners::{Polygon, ROUNDING, Sharpness};
use crate::fit::{self, Closure, FitError, Merge, Method, Options};

pub(super) struct Outline<'a> {
    pub input: &'a Points,
    /// Each input point, where it is after merging and parting.
    places: Vec<Point>,
    /// The input point of each distinct point. A ring does not repeat its first.
    pub kept: Vec<usize>,
    pub seam: Seam,
    pub closed: bool,
    /// For each distinct point.
    pub sharpness: Vec<Sharpness>,
    /// The input points that were merged into the one before, and those parted from another.
    pub merged: Vec<usize>,
    pub parted: Vec<usize>,
}

impl<'a> Outline<'a> {
    /// Merges the points that differ by rounding only, and looks at the seam.
    pub fn new(input: &'a Points, options: &Options) -> Result<Self, FitError> {
        let mut outline = Self {
            input,
            places: input.points().to_vec(),
            kept: fit::distinct_points(input, options)?,
            seam: Seam::Wide,
            closed: false,
            sharpness: Vec::new(),
            merged: Vec::new(),
            parted: Vec::new(),
        };
        if options.merge == Merge::Auto && input.column(Column::T).is_none() {
            let points = outline.points();
            let polygon = Polygon { points: &points, closed: false };
            let rounding = ROUNDING * polygon.size();
            let twins =
                polygon.twins().filter(|&at| (points[at] - points[at - 1]).norm() <= rounding);
            twins
                .collect::<Vec<usize>>()
                .into_iter()
                .rev()
                .for_each(|at| outline.merge(at, at - 1));
        }
        let points = outline.points();
        let gap = (points[0] - points[points.len() - 1]).norm();
        let returns = points.len() > 3 && gap <= options.merge.reach(&input.bounds());
        outline.seam = if returns { Seam::Repeated } else { Seam::of(&points) };
        Ok(outline)
    }

    /// The distinct points.
    pub fn points(&self) -> Vec<Point> {
        self.kept.iter().map(|&index| self.places[index]).collect()
    }

    /// Puts a distinct point, with its exact copies, onto another.
    fn merge(&mut self, distinct: usize, onto: usize) {
        let target = self.places[self.kept[onto]];
        let end = self.kept.get(distinct + 1).copied().unwrap_or(self.places.len());
        let index = self.kept.remove(distinct);
        if (self.places[index] - target).norm() > Merge::Auto.reach(&self.input.bounds()) {
            self.merged.push(index);
        }
        self.places[index..end].fill(target);
    }

    /// Whether the section runs back along itself all the way, as a ship's stem does.
    pub fn is_folded(&self) -> bool {
        let points = self.points();
        let near = touch(&points);
        points.len() > 2
            && points.iter().zip(points.iter().rev()).all(|(a, b)| (a - b).norm() <= near)
    }

    /// Makes the section a ring, if its seam or the user says so.
    pub fn close(&mut self, closure: Closure) {
        self.closed = match closure {
            Closure::Auto => matches!(self.seam, Seam::Repeated | Seam::Ring),
            other => other == Closure::Closed,
        };
        if self.closed && self.seam == Seam::Repeated {
            self.merge(self.kept.len() - 1, 0);
        }
    }

    /// Moves points that lie on another part of the section outwards by `half` a thickness: a
    /// solid cannot have none. `travel` is the way that the loft goes.
    pub fn part(&mut self, half: f64, travel: Vector) {
        let points = self.points();
        let polygon = Polygon { points: &points, closed: self.closed };
        let normal = area(&points).try_normalize(1e-9 * polygon.size().powi(2)).unwrap_or(travel);
        let mut ring = points.clone();
        ring.extend(self.closed.then_some(points[0]));
        for distinct in touching(&ring, touch(&points)) {
            let sides = polygon.sides(distinct).filter(|_| distinct < points.len());
            let tangent = sides.map(|[a, b]| a.normalize() + b.normalize());
            let Some(outwards) = tangent.and_then(|way| way.cross(&normal).try_normalize(0.0))
            else {
                continue;
            };
            let (index, own) = (self.kept[distinct], points[distinct]);
            let copies = self.places[index..].iter_mut().take_while(|place| **place == own);
            copies.for_each(|place| *place += outwards * half);
            self.parted.push(index);
        }
    }

    /// Judges each point: by the `corner` column if `marks` holds, and by the user's angle or else
    /// by the data.
    pub fn find_corners(&mut self, options: &Options, marks: bool) {
        let points = self.points();
        let polygon = Polygon { points: &points, closed: self.closed };
        let noise = (ROUNDING * polygon.size()).max(fit::widest_region(self.input, options));
        // Control points turn sharply round a smooth curve, and y(x) has no angles.
        let has_angles = !matches!(options.method, Method::Trig(_)) && !options.is_graph();
        let mut found = match options.corners {
            Some(180.0..) => vec![Sharpness::Smooth; points.len()],
            _ if has_angles => polygon.sharpness(noise),
            _ => vec![Sharpness::Smooth; points.len()],
        };
        // `closed` asks for a smooth seam, unless the seam is just one corner among others.
        let inner = found.get(2..found.len() - 1).unwrap_or_default();
        if options.closure == Closure::Closed && !inner.contains(&Sharpness::Corner) {
            found.fill(Sharpness::Smooth);
        }
        if let Some(degrees) = options.corners.filter(|_| !options.find_corners) {
            found.iter_mut().for_each(|own| *own = Sharpness::Possible.min(*own));
            let is_above = |index: usize| polygon.turn(index) > Some(degrees.to_radians() + 1e-9);
            (0..found.len())
                .filter(|&at| is_above(at))
                .for_each(|at| found[at] = Sharpness::Corner);
        }
        let is_edge = self.input.has_sharp_seam() || polygon.turn(0) > Some(135_f64.to_radians());
        if self.closed && options.closure == Closure::Auto && is_edge {
            found[0] = Sharpness::Corner;
        }
        let column = self.input.column(Column::Corner).filter(|_| marks).unwrap_or_default();
        for index in (0..column.len()).filter(|&index| column[index] != 0.0) {
            let is_repeat = self.closed && self.places[index] == points[0];
            found[if is_repeat { 0 } else { self.distinct(index) }] = Sharpness::Corner;
        }
        if !self.closed {
            [0, points.len() - 1].iter().for_each(|&end| found[end] = Sharpness::Smooth);
        }
        self.sharpness = found;
    }

    /// The distinct point that an input point has become.
    pub fn distinct(&self, index: usize) -> usize {
        self.kept.partition_point(|&kept| kept <= index) - 1
    }

    /// Whether the points are too few to tell a polygon from a curve, and turn enough to matter.
    pub fn is_ambiguous(&self) -> bool {
        let points = self.points();
        let polygon = Polygon { points: &points, closed: self.closed };
        let is_rounded = |index: usize| {
            self.sharpness[index] == Sharpness::Possible
                && polygon.turn(index) > Some(20_f64.to_radians())
        };
        points.len() > 3 && polygon.is_ambiguous() && (0..points.len()).any(is_rounded)
    }

    /// The points and options from which the scheme fits the section as it was judged here.
    pub fn task(&self, options: &Options) -> (Points, Options) {
        let mut marks = vec![0.0; self.places.len()];
        for (&index, &own) in self.kept.iter().zip(&self.sharpness) {
            marks[index] = f64::from(u8::from(own == Sharpness::Corner));
        }
        let points = self
            .input
            .rearranged(self.places.iter().copied().enumerate())
            .with_valid_column(Column::Corner, marks);
        // A region would undo the parting.
        let points = fit::with_exact_points(points, options, &self.parted);
        let closure = if self.closed { Closure::Closed } else { Closure::Open };
        (points, Options { closure, corners: Some(180.0), find_corners: false, ..options.clone() })
    }
}

/// The distance within which two points of a section are in one place.
fn touch(points: &[Point]) -> f64 {
    1e-6 * Polygon { points, closed: false }.size()
}
