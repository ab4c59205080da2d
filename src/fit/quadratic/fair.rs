//! Slides the knots from halfway to where the strain energy is lower, and never higher.
//!
//! A knot's effect decays fast, so a long curve is cut into overlapping blocks. The knots of a
//! surface serve all its rows (columns), and lower the sum of their energies.

use super::Placement;
use super::energy::{Sides, Strain};
use super::operator::EndSlopes;
use crate::data::Point;
use crate::fit::Ends;
use crate::fit::linear::Piece;
use crate::linalg::Row;
use crate::parallel;
use std::ops::Range;

/// The least share of a side between its knot and either point.
const MARGIN: f64 = 0.1;

/// The sides of one block, and those added at each of its ends.
const BLOCK: usize = 1024;
const OVERLAP: usize = 32;

/// A fixed count of smooth steps keeps the knots a continuous function of the data.
const STEPS: usize = 30;

/// The most that a knot moves in one step, as a share of its side.
const STRIDE: f64 = 0.15;

/// The polygons of a grid that steer the search. All of them judge its result.
const STEERING: usize = 32;

/// A turn whose square is below this counts as straight, so that round-off moves no knot.
const STRAIGHT: f64 = 1e-14;

/// The polygons that share an axis.
pub(super) struct Polygons<'a> {
    pub points: &'a [Point],
    /// The place of each one's first point.
    pub starts: Vec<usize>,
    /// From each point of a polygon to its next.
    pub stride: usize,
    pub ends: Ends,
}

/// Some sides of a piece, with their overlap, as an open curve. A loop is unrolled.
struct Block<'a> {
    piece: &'a Piece<'a>,
    polygons: &'a Polygons<'a>,
    points: Range<isize>,
    /// The block's own sides among `steps`.
    own: Range<usize>,
    steps: Vec<f64>,
    ends: EndSlopes,
}

pub(super) fn place(piece: &Piece, polygons: &Polygons) -> Placement {
    let sides = piece.parameters.len() - 1;
    let search = |own| Block::new(piece, polygons, own).search();
    let shares = parallel::ranges(sides, BLOCK, search).concat();
    let judge = |own| Block::new(piece, polygons, own).energies(&shares);
    let energies = parallel::ranges(sides, BLOCK, judge);
    let [halfway, found] = [0, 1].map(|k| energies.iter().map(|pair| pair[k]).sum());
    match found < halfway {
        true => Placement { shares, objective: found },
        false => Placement { shares: vec![0.5; sides], objective: halfway },
    }
}

impl<'a> Block<'a> {
    fn new(piece: &'a Piece, polygons: &'a Polygons, own: Range<usize>) -> Self {
        let count = piece.count() as isize;
        let mut points = own.start as isize - OVERLAP as isize..(own.end + OVERLAP + 1) as isize;
        if !piece.closed {
            points = points.start.max(0)..points.end.min(count);
        }
        let parameters: Vec<f64> = points.clone().map(|at| piece.parameter(at)).collect();
        let reaches = [points.start == 0, points.end == count];
        let tangents = [0, 1].map(|end| piece.tangents[end].filter(|_| reaches[end]));
        let open = Piece { parameters: &parameters, closed: false, tangents, ..*piece };
        let ends = EndSlopes::new(&open, polygons.ends);
        let steps = parameters.windows(2).map(|side| side[1] - side[0]).collect();
        let first = (own.start as isize - points.start) as usize;
        Self { piece, polygons, points, own: first..first + own.len(), steps, ends }
    }

    /// The index on the piece of each point.
    fn indices(&self) -> impl Iterator<Item = usize> {
        self.points.clone().map(|at| at.rem_euclid(self.piece.count() as isize) as usize)
    }

    fn sides(&self, start: usize) -> Sides {
        let Polygons { points, stride, .. } = *self.polygons;
        let value = |at| Row(points[start + self.piece.on_axis(at) * stride].into());
        let values: Vec<Row<3>> = self.indices().map(value).collect();
        let [first, last] = self.ends.of(&values);
        let sides = values.windows(2).map(|side| side[1] - side[0]);
        Sides { rows: [first].into_iter().chain(sides).chain([last]).collect() }
    }

    /// The energy of the block's own points, with knots halfway and at `shares` of the piece.
    fn energies(&self, shares: &[f64]) -> [f64; 2] {
        let found = self.indices().take(self.steps.len()).map(|side| shares[side]).collect();
        let own = self.own.start..self.own.end + usize::from(self.own.end == self.steps.len());
        let (choices, mut sums) = ([vec![0.5; self.steps.len()], found], [0.0; 2]);
        for starts in self.polygons.starts.chunks(STEERING) {
            let polygons: Vec<Sides> = starts.iter().map(|&start| self.sides(start)).collect();
            for (sum, shares) in sums.iter_mut().zip(&choices) {
                let energies = Strain::new(&self.steps, shares, &polygons).energies;
                *sum += energies[own.clone()].iter().sum::<f64>();
            }
        }
        sums
    }

    /// Gradient steps. Energies differ by orders of magnitude along a curve, so each knot measures
    /// its slope against the energy beside it, and has its own rate, which grows while the slope
    /// keeps its sign.
    fn search(&self) -> Vec<f64> {
        let (starts, sides) = (&self.polygons.starts, self.steps.len());
        let count = starts.len().min(STEERING);
        let steering = |k: usize| self.sides(starts[(2 * k + 1) * starts.len() / (2 * count)]);
        let polygons: Vec<Sides> = (0..count).map(steering).collect();
        let floor = |side: usize| {
            let lengths = polygons.iter().map(|polygon| polygon.rows[side + 1].xyz().norm());
            STRAIGHT / lengths.fold(0.0, f64::max)
        };
        let floors: Vec<f64> = (0..sides).map(floor).collect();
        let (mut shares, mut rates) = (vec![0.5; sides], vec![0.1; sides]);
        let mut slopes = vec![0.0; sides];
        for _ in 0..STEPS {
            crate::cancel::checkpoint();
            let Strain { energies, gradient } = Strain::new(&self.steps, &shares, &polygons);
            for side in 0..sides {
                let slope = gradient[side] / (energies[side] + energies[side + 1] + floors[side]);
                let slope = if slope.is_finite() { slope } else { 0.0 };
                let last = std::mem::replace(&mut slopes[side], slope);
                let agreement = 2.0 * slope * last / (slope * slope + last * last + 1e-8);
                rates[side] = f64::min(rates[side] * (0.8 + 0.4 * agreement), 1.0);
                let wish = rates[side] * slope;
                let step = STRIDE * wish / (STRIDE + wish.abs());
                shares[side] = (shares[side] - step).clamp(MARGIN, 1.0 - MARGIN);
            }
        }
        shares[self.own.clone()].to_vec()
    }
}
