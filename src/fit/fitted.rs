//! A fitted shape, with what the scheme has to say about it.

use crate::data::{Grid, Note, Point, Points};
use crate::nurbs::{Curve, Surface};
use crate::parallel;

/// The result of a fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted<T> {
    /// The curve or surface.
    pub shape: T,
    /// The number of continuous derivatives, away from corners.
    pub continuity: usize,
    /// The number of corners of a curve, or of creases of a surface. A sharp seam counts.
    pub corners: usize,
    /// A bound on the distance from the scheme's own form; 0 if the conversion is exact.
    pub conversion_bound: f64,
    /// Whether that bound is an estimate from samples, and not proven.
    pub conversion_estimated: bool,
    /// Figures that only this scheme has, by name.
    pub figures: Vec<(&'static str, f64)>,
    /// Choices that were made, and warnings.
    pub notes: Vec<Note>,
    pub(crate) kept: [Kept; 2],
}

/// Which input points (rows, columns) are left after merging: all, unless there is a list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kept(pub Option<Vec<usize>>);

impl Kept {
    /// The place in the input of a distinct point.
    pub fn input_index(&self, distinct: usize) -> usize {
        self.0.as_ref().and_then(|kept| kept.get(distinct).copied()).unwrap_or(distinct)
    }
}

impl<T> Fitted<T> {
    /// An exact result with nothing to remark.
    pub(crate) fn new(shape: T, continuity: usize) -> Self {
        Self {
            shape,
            continuity,
            corners: 0,
            conversion_bound: 0.0,
            conversion_estimated: false,
            figures: Vec::new(),
            notes: Vec::new(),
            kept: Default::default(),
        }
    }

    /// The same remarks about another shape.
    pub(crate) fn map<S>(self, change: impl FnOnce(T) -> S) -> Fitted<S> {
        let Self {
            shape,
            continuity,
            corners,
            conversion_bound,
            conversion_estimated,
            figures,
            notes,
            kept,
        } = self;
        Fitted {
            shape: change(shape),
            continuity,
            corners,
            conversion_bound,
            conversion_estimated,
            figures,
            notes,
            kept,
        }
    }
}

/// The evaluations that are held in memory at a time by one thread.
const BATCH: usize = 1 << 14;

impl Fitted<Curve> {
    /// The greatest distance from a distinct point to the curve at that point's parameter.
    /// `input` is the list that was fitted.
    pub fn largest_miss(&self, input: &Points) -> f64 {
        let parameters = self.shape.parameters();
        let misses = parallel::ranges(parameters.len(), BATCH, |range| {
            let met = self.shape.points_at(&parameters[range.clone()]);
            farthest(&met, range.map(|index| self.kept[0].input_index(index)), input.points())
        });
        misses.into_iter().fold(0.0, f64::max)
    }
}

impl Fitted<Surface> {
    /// The greatest distance from a distinct point to the surface at that point's parameters.
    /// `input` is the grid that was fitted.
    pub fn largest_miss(&self, input: &Grid) -> f64 {
        let [us, vs] = self.shape.parameters();
        let rows_a_batch = (BATCH / vs.len().max(1)).max(32);
        let misses = parallel::ranges(us.len(), rows_a_batch, |rows| {
            let met = self.shape.grid(&us[rows.clone()], vs);
            let indices = rows.flat_map(|row| {
                let first = self.kept[0].input_index(row) * input.size()[1];
                (0..vs.len()).map(move |column| first + self.kept[1].input_index(column))
            });
            farthest(&met, indices, input.points())
        });
        misses.into_iter().fold(0.0, f64::max)
    }
}

fn farthest(met: &[Point], indices: impl Iterator<Item = usize>, input: &[Point]) -> f64 {
    let pairs = met.iter().zip(indices).filter_map(|(met, index)| Some((met, input.get(index)?)));
    pairs.map(|(met, point)| (met - point).norm_squared()).fold(0.0, f64::max).sqrt()
}
